"""One state solve at the paper's budget for each of ten seeds and nine PINNs, as a table.

The schedule is the one at which the stored headline run stopped. A row is stored as soon as it is
solved, and the same command goes on with those that the table lacks.
"""

from __future__ import annotations

import argparse
import csv
import itertools
import json
import math
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import astuple, dataclass
from pathlib import Path

import toolchain
from paper_runs import AUTHORS_PENALTY, EPOCHS
from toolchain import ROOT, Failure, say
from verdict import Row, rows

SCHEDULE = ROOT / "data/runs/hcs4-constant/trajectory.csv"
# Table 4's penalty, and that of the authors' code. Hard constraints have none.
CONSTRAINTS = [("hcs", ""), ("scs", "5"), ("scs", AUTHORS_PENALTY)]
# Windows, and the points on each. The first has the points of four windows, and takes longest.
PARTITIONS = [("1", "1000"), ("1", "250"), ("4", "250")]
SETTINGS = ["solver", "penalty", "windows", "points", "seed"]
RESULTS = ["J", "verified J", "failed", "error", "estimate", "bound", "soft constraint"]
LOSSES = [f"loss {window}" for window in range(1, 5)]


@dataclass(frozen=True)
class Solve:
    solver: str
    penalty: str
    windows: str
    points: str
    seed: str

    def settings(self) -> Row:
        return dict(zip(SETTINGS, astuple(self), strict=True))


def plan(seeds: int = 10) -> list[Solve]:
    """The longest first, and then seed by seed, so that an unfinished table is balanced."""
    product = itertools.product(PARTITIONS, range(seeds), CONSTRAINTS)
    return [Solve(*kind, *partition, str(seed)) for partition, seed, kind in product]


def distance(ours: list[Row], exact: list[Row]) -> float:
    """In L², over both states, by the trapezoid rule on the mesh."""
    squares = [
        (float(a["t"]), sum((float(a[state]) - float(b[state])) ** 2 for state in ("u", "sigma")))
        for a, b in zip(ours, exact, strict=True)
    ]
    return math.sqrt(sum((t - s) * (x + y) / 2 for (s, x), (t, y) in itertools.pairwise(squares)))


def simulate(folder: Path, *options: str) -> list[Row]:
    arguments = ["simulate", f"--schedule={SCHEDULE}", f"--out={folder}", *options]
    command = toolchain.command(arguments)
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode != 0:
        raise Failure(f"{' '.join(arguments)}: {done.stderr.rpartition('error: ')[2].strip()}")
    return rows(folder / "trajectory.csv")


def measure(solve: Solve, exact: list[Row], epochs: int) -> Row:
    options = [f"--{name}={value}" for name, value in solve.settings().items() if value]
    options += ["--training=paper", f"--epochs={epochs // int(solve.windows)}", "--threads=1"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        error = distance(simulate(folder, *options), exact)
        run = json.loads((folder / "run.json").read_bytes())
        kept = [row for row in rows(folder / "losses.csv") if row["kept"] == "1"]
    failed = int(run.get("failedTraining", False))
    soft = sum(float(row.get("soft constraint", 0)) for row in kept)
    results = [run["cost"], run["verifiedCost"], failed, error, run["errorEstimate"]]
    results += [run["errorBound"], soft, *(row["loss"] for row in kept)]
    cells = ["" if value is None else str(value) for value in results]
    return solve.settings() | dict(zip(RESULTS + LOSSES, cells, strict=False))


def store(table: Path, done: dict[Solve, Row]) -> None:
    """In one order whichever core was first, and so that a crash leaves the old table whole."""
    part = table.with_name(f".{table.name}.part")
    with open(part, "w", encoding="utf-8", newline="") as text:
        writer = csv.DictWriter(text, SETTINGS + RESULTS + LOSSES, lineterminator="\n")
        writer.writeheader()
        writer.writerows(done[solve] for solve in sorted(done, key=astuple))
    part.replace(table)


def complete(table: Path, solves: list[Solve], epochs: int = EPOCHS) -> None:
    """Adds the solves that the table lacks, one on each core."""
    stored = rows(table) if table.exists() else []
    if table.exists() and not (stored and [*stored[0]] == SETTINGS + RESULTS + LOSSES):
        raise Failure(f"{table} holds something else; name another file", 2)
    done = {Solve(*(row[name] for name in SETTINGS)): row for row in stored}
    left = [solve for solve in solves if solve not in done]
    say(f"{len(solves) - len(left)} of {len(solves)} solves are in {table}")
    if not left:
        return
    table.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        exact = simulate(Path(name))
    pool = ThreadPoolExecutor(toolchain.cores())
    try:
        jobs = {pool.submit(measure, solve, exact, epochs): solve for solve in left}
        for job in as_completed(jobs):
            row = done[jobs[job]] = job.result()
            store(table, done)
            settings = ", ".join(f"{name} {row[name]}" for name in SETTINGS if row[name])
            say(f"{settings}: error {float(row['error']):.2g}")
    finally:
        pool.shutdown(cancel_futures=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="the CSV file to make or complete")
    given = parser.parse_args()
    toolchain.run(lambda: complete(given.table, plan()))
