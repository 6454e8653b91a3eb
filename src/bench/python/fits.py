"""The benchmarks of fits."""

from __future__ import annotations

import itertools
import json
import random
import shlex
import tempfile
from pathlib import Path

from harness import Answer, Worker, ours, race, row, warm, whole_processes

SCIPY_SETTINGS = (["trf", "lm"], ["RK45", "DOP853", "LSODA"], [f"1e-{n}" for n in range(3, 11)])
TUMOUR = (
    "--estimate kappa,rhoHat,aOx --schedule constant --set kappa=1 --set rhoHat=2 --set aOx=0.3"
)
# Pairs of sizes, each of subjects and their rows.
FIT_SIZES = ([(1, 2000), (1, 20000)], [(20, 20), (200, 20)])


def table(folder: str, model: str, subjects: list[list[list[float]]]) -> str:
    """Writes each subject's rows of a time and the states, and returns the request for a fit."""
    lines = ["id,t," + ("u,sigma" if model == "tumour" else "a,b,c,d,e")]
    lines += [",".join(map(repr, [k, *r])) for k, rows in enumerate(subjects) for r in rows]
    file = Path(folder, f"{model}-{len(subjects)}-{len(lines)}.csv")
    file.write_text("\n".join(lines), encoding="utf-8")
    return f"{model} {file}"


def noisy(rows: list[list[float]], size: float, seed: int = 0) -> list[list[float]]:
    noise = random.Random(seed)
    return [[t, *(y + noise.gauss(0, size) for y in states)] for t, *states in rows]


def error(answer: Answer, reference: Answer) -> float:
    pairs = zip(answer["estimates"], reference["estimates"], strict=True)
    return float(max(abs(found / right - 1) for found, right in pairs))


def fit(peer: Worker | None) -> None:
    if not peer:
        print("The benchmark of fits needs the peers")
        return
    print("A fit, against SciPy's fastest setting whose estimates are within 1e-5 of its best")
    for model, count, size in (("tumour", 20, 0.02), ("chain", 8, 0.7)):
        rows = noisy(peer.ask(f"truth {model} {count}")["rows"], size)
        text = json.dumps(rows, separators=(",", ":"))
        exact = peer.ask(f"least_squares {model} lm DOP853 1e-13 {text}")
        ways = map(" ".join, itertools.product(*SCIPY_SETTINGS))
        tried = race({w: (peer, f"least_squares {model} {w} {text}") for w in ways}, 2)
        good = [way for way in tried if error(tried[way], exact) < 1e-5]
        way = min(good, key=lambda way: tried[way]["seconds"])
        with tempfile.TemporaryDirectory() as folder, ours() as classical, ours() as pinn:
            data = table(folder, model, [rows])
            entries = {"classical": (classical, f"fit classical {data}")}
            best = race(entries | {"SciPy": (peer, f"least_squares {model} {way} {text}")}, 200)
            best["PINN"] = warm(pinn, f"fit pinn {data}")
        row(f"{model}; SciPy with {way}")
        best["SciPy's defaults"] = tried["trf RK45 1e-3"]
        best["SciPy's defaults at rtol 1e-8"] = tried["trf RK45 1e-8"]
        for name, answer in best.items():
            value = f"{error(answer, exact):.0e} off, {answer['seconds']:.4f} s"
            row(f"  {name}; speed", value, best["SciPy"]["seconds"] / answer["seconds"])
        if model == "tumour":
            with tempfile.TemporaryDirectory() as folder:
                file = shlex.quote(table(folder, model, [rows]).partition(" ")[2])
                request = f"least_squares {model} {way} {text}"
                whole_processes(f"fit --data {file} {TUMOUR}", peer, "Python with SciPy", request)
    print("A fit with ten times the rows, and the subjects; linear growth is 10")
    for solver, sizes in itertools.product(("classical", "pinn"), FIT_SIZES):
        seconds = []
        for subjects, count in sizes:
            rows = peer.ask(f"truth tumour {count}")["rows"]
            with tempfile.TemporaryDirectory() as folder, ours() as worker:
                data = table(folder, "tumour", [noisy(rows, 0.02, k) for k in range(subjects)])
                seconds.append(warm(worker, f"fit {solver} {data}")["seconds"])
        what = " and ".join(f"{subjects} x {count}" for subjects, count in sizes)
        row(
            f"{solver}, {what} rows", "{:.2f} s, {:.2f} s".format(*seconds), seconds[1] / seconds[0]
        )


def inverse(peer: Worker | None) -> None:
    if not peer:
        print("The benchmark of inverse PINNs needs the peers")
        return
    print("kappa, rhoHat and aOx from 20 times without noise; the largest relative error")
    true = peer.ask("truth tumour 20")
    with tempfile.TemporaryDirectory() as folder, ours() as pinn:
        found = pinn.ask("fit pinn " + table(folder, "tumour", [true["rows"]]))
    peer.ask("load deepxde")
    theirs = peer.ask("inverse_pinn " + json.dumps(true["rows"], separators=(",", ":")))
    for name, answer in {"PINN, first call in a new JVM": found, "DeepXDE": theirs}.items():
        row(name, f"{error(answer, true):.1e} in {answer['seconds']:.2f} s")
    row("DeepXDE's error / ours", "", error(theirs, true) / error(found, true))
