"""The benchmarks. Contenders take turns, and each is given its fastest round, because on a shared
machine noise only ever adds time. Run nothing else meanwhile."""

from __future__ import annotations

import argparse
import json
import math
import shlex
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "scripts"))
from fits import fit, inverse  # noqa: E402
from harness import Answer, Worker, ours, race, row, warm, whole_processes  # noqa: E402
from starting import start  # noqa: E402

import toolchain  # noqa: E402

NETWORKS = {"states": (4, 100), "adjoint": (5, 150)}
PEERS = ("torch", "casadi", "deepxde", "scipy")
WAYS = ("autograd", "jvp", "hand")


def epoch(peer: Worker | None) -> None:
    with ours(large=True) as vector, ours(torch=True) as torch:
        for network, (depth, width) in NETWORKS.items():
            count = 200 if network == "states" else 100
            entries = {
                "peak": (vector, "peak"),
                "one": (vector, f"epochs VECTOR {network} 1 {count}"),
                "two": (vector, f"epochs VECTOR {network} 2 {count}"),
                "torch": (torch, f"epochs TORCH {network} 1 {count // 4}"),
            }
            if peer:
                entries |= {way: (peer, f"epochs {way} {network} {count // 4}") for way in WAYS}
            best = race(entries, 15)
            ms = {
                name: 1e3 * best[name]["seconds"] / int(request.split()[-1])
                for name, (_, request) in entries.items()
                if name != "peak"
            }
            peak = best["peak"]["operations"] / best["peak"]["seconds"] / 1e9
            # Three products a layer, on 500 rows; padding, tanh, the equations and Adam count as 0.
            gflops = 6 * 500 * ((depth - 1) * width**2 + 3 * width) / ms["one"] / 1e6
            print(f"An epoch of the {depth}x{width} network, 250 points, float64")
            row("vector, one thread", f"{ms['one']:.2f} ms")
            row("  its share of the FMA peak", f"{gflops / peak:.0%} of {peak:.0f} GFLOPS")
            row("vector, two threads; speed-up", f"{ms['two']:.2f} ms", ms["one"] / ms["two"])
            row("torch", f"{ms['torch']:.2f} ms")
            if peer:
                for way in WAYS:
                    row(f"Python PyTorch, d/dt by {way}", f"{ms[way]:.2f} ms")
                python = min(ms[way] for way in WAYS)
                row("fastest Python / vector", "", python / ms["one"])
                row("Python by autograd / torch", "", ms["autograd"] / ms["torch"])
                row("fastest Python / torch", "", python / ms["torch"])


def memory(peer: Worker | None) -> None:
    print("Memory of the torch engine over 40,000 epochs of the 4x100 network")
    with ours(torch=True) as torch:
        training = threading.Thread(target=torch.ask, args=["epochs TORCH states 1 40000"])
        training.start()
        samples = []
        while training.is_alive():
            samples.append(torch.megabytes("VmRSS"))
            time.sleep(1)
    early, late = samples[len(samples) // 4], samples[-2]
    row(
        "a quarter of the way, and at the end",
        f"{early:.0f}, {late:.0f} MB",
        late / early,
    )


def optimum(peer: Worker | None) -> None:
    print("The optimum of the paper's problem, from stating it to having it")
    with ours() as classical, ours() as pinn:
        entries = {
            "classical": (classical, "optimum classical 250 2"),
            "PINN": (pinn, "optimum pinn 250 2"),
        }
        if peer:
            peer.ask("load casadi")
            entries["IPOPT, MX"] = (peer, "ipopt MX")
        best = race(entries, 150)
        if peer:  # Expanding to SX makes each iteration faster, but takes long to set up.
            best |= race({"IPOPT, SX": (peer, "ipopt SX")}, 3)
        for name, answer in best.items():
            row(f"{name}: J = {answer['cost']:.7f}", f"{answer['seconds']:.3f} s")
            if "solve" in answer:
                row("  of which inside IPOPT", f"{answer['solve']:.3f} s")
        row("PINN, peak memory", f"{pinn.megabytes():.0f} MB")
    if peer:
        ipopt = min(best["IPOPT, SX"]["seconds"], best["IPOPT, MX"]["seconds"])
        row("faster IPOPT / classical", "", ipopt / best["classical"]["seconds"])
        row("faster IPOPT / PINN", "", ipopt / best["PINN"]["seconds"])
    whole_processes("optimize", peer, "Python with CasADi", "ipopt MX")


def ceiling(peer: Worker | None) -> None:
    print("The optimum under u <= 3: J within 1e-4 of 15.81248, and u at most 3e-5 over, by SciPy")

    def audited(judge: Worker, answer: Answer) -> Answer:
        return judge.ask("audit " + json.dumps(answer["schedule"], separators=(",", ":")))

    def enough(judge: Worker, mesh: int) -> bool:
        found = audited(judge, judge.ask(f"ceiling MX {mesh}"))
        return bool(abs(found["cost"] - 15.81248) <= 1e-4 and found["over"] <= 3e-5)

    with ours() as classical, ours() as pinn:
        entries = {"classical": (classical, "ceiling classical"), "PINN": (pinn, "ceiling pinn")}
        mesh = next(n for n in range(50, 2001, 25) if enough(peer, n)) if peer else 0
        if peer:
            entries[f"IPOPT, MX, {mesh} intervals"] = (peer, f"ceiling MX {mesh}")
        best = race(entries, 60)
        if peer:
            best |= race({f"IPOPT, SX, {mesh} intervals": (peer, f"ceiling SX {mesh}")}, 3)
    for name, answer in best.items():
        row(name, f"{answer['seconds']:.3f} s")
        if peer:
            row("  J = {cost:.6f}, over by {over:.1e}".format(**audited(peer, answer)))
        if "solve" in answer:
            row("  of which inside IPOPT", f"{answer['solve']:.3f} s")
    if peer:
        ipopt = min(answer["seconds"] for answer in best.values() if "solve" in answer)
        for name in ("classical", "PINN"):
            row(f"faster IPOPT / {name}", "", ipopt / best[name]["seconds"])
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "ceiling.model")
        model.write_bytes((toolchain.ROOT / "models/glioblastoma.model").read_bytes() + b"u <= 3")
        arguments = shlex.join(["optimize", "--model", str(model)])
        whole_processes(arguments, peer, "Python with CasADi", f"ceiling MX {mesh}")


def error(answer: Answer, peer: Worker) -> float:
    """The L2 distance of an answer's states from SciPy's."""
    pairs = zip(answer["states"], peer.ask("exact")["states"], strict=True)
    return math.sqrt(2 * statistics.fmean(math.dist(a, b) ** 2 for a, b in pairs))


def states(peer: Worker | None) -> None:
    print("One state solve for the constant schedule; L2 error against SciPy")
    with ours() as pinn:
        answers = {"fast training, first call in a new JVM": pinn.ask("states")}
    if not peer:
        row(
            "fast training, first call in a new JVM",
            f"{next(iter(answers.values()))['seconds']:.2f} s",
        )
        return
    peer.ask("load deepxde")
    answers["DeepXDE, Adam then L-BFGS"] = peer.ask("deepxde")
    for name, answer in answers.items():
        answer["error"] = error(answer, peer)
        row(name, f"{answer['error']:.1e} in {answer['seconds']:.2f} s")
    fast, theirs = answers.values()
    row("DeepXDE's error / ours", "", theirs["error"] / fast["error"])
    row("DeepXDE's time / ours", "", theirs["seconds"] / fast["seconds"])


def training(peer: Worker | None) -> None:
    print("Adam, then L-BFGS, on one 3x50 network: L2 error against time, the medians of 3 seeds")
    if not peer:
        row("left out, since the errors are measured by SciPy")
        return

    def point(name: str, worker: Worker, request: str, epochs: int) -> tuple[float, float]:
        answers = [worker.ask(f"{request} {epochs} {seed}") for seed in range(3)]
        seconds = statistics.median(answer["seconds"] for answer in answers)
        reached = statistics.median(error(answer, peer) for answer in answers)
        row(f"{name}, {epochs} epochs", f"{reached:.1e} in {seconds:.2f} s")
        return seconds, reached

    with ours(large=True) as pinn:
        warm(pinn, "training 500 0")
        budgets = [round(125 * 2 ** (k / 2)) for k in range(11)]
        curve = [point("ours", pinn, "training", epochs) for epochs in budgets]
    peer.ask("deepxde 50")
    for epochs in (250, 500, 1000, 2000, 4000):
        seconds, reached = point("DeepXDE", peer, "deepxde", epochs)
        quickest = min((time for time, other in curve if other <= reached), default=math.inf)
        row("  its time / ours for no larger an error", "", seconds / quickest)


def scaling(peer: Worker | None) -> None:
    print("Growth with ten times the mesh, and ten times the horizon; linear growth is 10")
    # Each size, and those it is set against. The optimum has singular arcs at T = 20 and 200.
    sizes: dict[tuple[int, int], list[tuple[int, int]]] = {
        (250, 2): [],
        (2500, 2): [(250, 2)],
        (250, 20): [(250, 2)],
        (2500, 20): [(250, 20), (2500, 2), (250, 2)],
        (250, 200): [(250, 20)],
        (2500, 200): [(250, 20)],
    }
    for solver in ("classical", "pinn"):
        for task in ("gradient", "optimum"):
            row(f"{solver} {task}")
            taken: dict[tuple[int, int], tuple[float, float]] = {}
            for (mesh, horizon), smaller in sizes.items():
                with ours() as worker:
                    best = warm(worker, f"{task} {solver} {mesh} {horizon}")
                    seconds, megabytes = best["seconds"], worker.megabytes()
                taken[mesh, horizon] = (seconds, megabytes)
                steps = f", {best['stop']} at {best['iterations']}" if task == "optimum" else ""
                row(f"  mesh {mesh}, T = {horizon}{steps}", f"{seconds:.3f} s, {megabytes:.0f} MB")
                for other in smaller:
                    growth = max(seconds / taken[other][0], megabytes / taken[other][1])
                    row(f"    against mesh {other[0]}, T = {other[1]}", "", growth)


def doses(peer: Worker | None) -> None:
    print("A simulation with ten times the doses; linear growth is 10")
    for solver in ("classical", "pinn"):
        with ours() as worker:
            few, many = (warm(worker, f"doses {solver} {n}")["seconds"] for n in (2000, 20000))
        row(f"{solver}, 2,000 and 20,000 tablets", f"{few:.2f} s, {many:.2f} s", many / few)


PARTS = {
    f.__name__: f
    for f in (
        start,
        epoch,
        optimum,
        ceiling,
        states,
        training,
        fit,
        inverse,
        scaling,
        doses,
        memory,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="gliopinn bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of: {', '.join(PARTS)}")
    parser.add_argument("--peers", action="store_true", help="install PyTorch, CasADi and DeepXDE")
    given = parser.parse_args()
    if set(given.parts) - set(PARTS):
        parser.error(f"PART must be one of: {', '.join(PARTS)}")
    peer = None
    if given.peers or (toolchain.HOME / "peers" / "stamp").exists():
        peer = Worker(
            [toolchain.environment("peers"), "-B", str(Path(__file__).with_name("peers.py"))]
        )
    else:
        toolchain.say("No peers are installed. To compare with them, add --peers (6 GB on Linux).")
    with ours(large=True) as worker:
        print("{machine}, Java {java}, {bits}-bit vectors".format(**worker.ask("machine")))
    if peer:
        print(", ".join(f"{name} {peer.ask(f'version {name}')['version']}" for name in PEERS))
    for part in given.parts or PARTS:
        PARTS[part](peer)


if __name__ == "__main__":
    toolchain.run(main)
