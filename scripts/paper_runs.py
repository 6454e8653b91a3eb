"""Runs or resumes the paper's six PINN descents at its full budget, on all the cores."""

from __future__ import annotations

import contextlib
import json
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, replace
from pathlib import Path

import toolchain
import verdict
from toolchain import ROOT, Failure, say

# Table 4: the epochs of one solve, over all its windows.
EPOCHS = 40_000
# Table 4 gives a penalty of 5, but the authors' commands run with the default of their code.
AUTHORS_PENALTY = "10"
# One network's points are shared among no more threads than this.
MOST_THREADS = 4
# The work of an iteration, in pairs of a state and an adjoint solve. A refused step costs another
# state solve, which is a quarter of a pair, and the stored headline run has one an iteration.
PAIRS = 1.25
# The iterations that are counted for a run which is near its published stop, or past it.
FEWEST_LEFT = 10


@dataclass(frozen=True)
class Run:
    solver: str
    windows: int
    start: str
    published_stop: int
    parent: Path
    epochs: int

    @property
    def name(self) -> str:
        penalty = f"-penalty{AUTHORS_PENALTY}" if self.solver == "scs" else ""
        return f"{self.solver}{self.windows}-{self.start}{penalty}"

    @property
    def folder(self) -> Path:
        return self.parent / self.name

    def arguments(self) -> list[str]:
        words = f"optimize --solver {self.solver} --windows {self.windows} --training paper"
        words += f" --rules published --start {self.start}"
        words += f" --penalty {AUTHORS_PENALTY}" if self.solver == "scs" else ""
        words += " --keep-iterates"
        if self.epochs != EPOCHS:
            words += f" --epochs {max(1, self.epochs // self.windows)}"
        return [*words.split(), "--out", str(self.folder)]


def published(parent: Path, epochs: int = EPOCHS) -> list[Run]:
    """The runs of Tables 6 and 8, in the paper's order."""
    return [
        Run(r["solver"], int(r["windows"]), r["start"], int(r["stop_iteration"]), parent, epochs)
        for r in verdict.rows(ROOT / "data/published/results.csv")
        if r["solver"] != "classical"
    ]


def progress(run: Run) -> tuple[int, bool]:
    """The iterations that are stored, and whether the descent has come to its own stop."""
    checkpoint = run.folder / "checkpoint.json"
    if not checkpoint.exists():
        return 0, False
    done, stopped = 0, False
    with contextlib.suppress(ValueError, LookupError, TypeError):
        stored = json.loads(checkpoint.read_bytes())["run"]
        done, stopped = stored["iterations"], stored["stop"] == "stable-cost"
    # Only the solver can tell that a folder is whole and holds this very run. With no iteration
    # to add it trains nothing, but it would write, so it is given a copy.
    with tempfile.TemporaryDirectory() as name:
        copy = replace(run, parent=Path(name))
        shutil.copytree(run.folder, copy.folder, ignore=shutil.ignore_patterns(".*"))
        command = toolchain.command([*copy.arguments(), f"--max-iterations={done}"])
        check = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if check.returncode != 0:
        cause = check.stderr.rpartition("error: ")[2].strip().replace(name, str(run.parent))
        raise Failure(f"{cause}. To begin {run.name} anew, move its folder out of {run.parent}", 2)
    return done, stopped


def shares(runs: list[Run], cores: int) -> dict[Run, int]:
    """The runs whose turn it is, with their threads. None has to wait for a core."""
    first = runs[:cores]
    return {run: min(MOST_THREADS, len(range(i, cores, len(first)))) for i, run in enumerate(first)}


class Job:
    """One run's process. It passes on each new iteration, and any warning or error."""

    def __init__(self, run: Run, threads: int, trial: bool) -> None:
        self.run, self.threads, self.trial = run, threads, trial
        options = [f"--threads={threads}", *["--max-iterations=0"] * trial]
        self.process = subprocess.Popen(
            toolchain.command([*run.arguments(), *options]),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self.reader = threading.Thread(target=self.relay)
        self.reader.start()

    def relay(self) -> None:
        last = ""
        for line in self.process.stdout or ():
            iteration = re.match(r"iteration \d+, J = [\d.]+", line)
            news = iteration[0] if iteration else line.rstrip()
            routine = re.search(r"incubator modules|, epoch \d+/", news)
            if news != last and not routine and (not self.trial or news.startswith("error")):
                say(f"  {self.run.name}: {news}")
                last = news

    def end(self) -> None:
        with self.process:
            self.process.terminate()
            self.reader.join()


def advance(runs: list[Run], cores: int, trial: bool = False) -> None:
    """Takes the runs to their stops. One that fails does not hold up the others."""
    left, failed = [*runs], []
    jobs: dict[Run, Job] = {}
    usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        while left:
            for run, threads in shares(left, cores).items():
                # To take up a core that has come free, a run starts again from its checkpoint.
                if run in jobs and jobs[run].threads < threads and not trial:
                    jobs.pop(run).end()
                if run not in jobs:
                    jobs[run] = Job(run, threads, trial)
            time.sleep(0.05 if trial else 0.5)
            for run in [run for run, job in jobs.items() if job.process.poll() is not None]:
                failed += [run.name] * (jobs[run].process.returncode != 0)
                jobs.pop(run).end()
                left.remove(run)
    finally:
        for job in jobs.values():
            job.end()
        signal.signal(signal.SIGTERM, usual)
    if failed:
        raise Failure(f"{', '.join(failed)} failed; the messages are above. What is stored is kept")


def pace(runs: list[Run], cores: int) -> float:
    """The seconds of an iteration, while as many runs share the machine as will."""
    seconds = []
    # The difference of two trials leaves out Java's start and its warming up.
    for percent in (1, 3):
        with tempfile.TemporaryDirectory() as name:
            trials = [replace(r, parent=Path(name), epochs=r.epochs * percent // 100) for r in runs]
            began = time.monotonic()
            advance(trials[:cores], cores, trial=True)
            seconds.append(time.monotonic() - began)
    return PAIRS * max(0, seconds[1] - seconds[0]) * 100 / (3 - 1)


def forecast(left: list[int], seconds: float, cores: int) -> str:
    """How long runs with so many iterations left will take, at so many seconds for each."""
    # Those that go on take over the cores of those that end, as far as they can use them.
    threads = min(MOST_THREADS, max(1, cores // len(left)))
    rounds = max(sum(left) / min(cores, len(left)), max(left) * threads / MOST_THREADS)
    minutes = rounds * seconds / 60
    return f"{minutes / 60:.0f} hours" if minutes >= 120 else f"{max(2, minutes):.0f} minutes"


def complete(parent: Path, epochs: int = EPOCHS) -> None:
    """Says how long the runs that are missing from this folder will take, and then makes them."""
    left: dict[Run, int] = {}
    say(f"The paper's runs in {parent}:")
    for run in published(parent, epochs):
        done, stopped = progress(run)
        state = f"stopped at {done}" if stopped else f"at iteration {done}" if done else "not begun"
        say(f"  {run.name}: {state}; the published run stopped at {run.published_stop}")
        if not stopped:
            left[run] = max(run.published_stop - done, FEWEST_LEFT)
    if not left:
        return
    cores = toolchain.cores()
    say("Timing this machine...")
    duration = forecast([*left.values()], pace([*left], cores), cores)
    say(
        f"This will take about {duration} on {cores} core{'s' * (cores != 1)}, if each run stops "
        "where the paper's did. Its random weights may stop it much sooner, or later.\n"
        "Every iteration is stored: Ctrl-C stops, and the same command goes on."
    )
    advance([*left], cores)
