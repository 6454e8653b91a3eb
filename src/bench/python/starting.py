"""The benchmark of what a user waits for before any solve: the launcher, and the kernel."""

from __future__ import annotations

import subprocess
from pathlib import Path

from harness import Process, Worker, archive_of_classes, race, row

import notebooks
import toolchain
from toolchain import ROOT

ROUNDS = 10


def start(peer: Worker | None) -> None:
    print("The start of a command in the checkout, and of a kernel")
    launcher = Process([str(ROOT / "gliopinn")])
    launcher.ask("--version")
    archive_of_classes(toolchain.HOME)
    alone = Process(toolchain.command([]))
    best = race({"all": (launcher, "--version"), "Java": (alone, "--version")}, 3 * ROUNDS)
    row("./gliopinn --version", f"{best['all']['seconds']:.3f} s")
    row("  the launcher's share", f"{best['all']['seconds'] - best['Java']['seconds']:.3f} s")
    script = Path(__file__).with_name("first_figure.py")
    timing = [notebooks.client_python(), "-B", str(script), str(ROOT / "notebooks/1-model.ipynb")]
    kernel = notebooks.private_kernel()
    seconds = min(float(subprocess.check_output(timing, env=kernel)) for _ in range(ROUNDS))
    row("from the kernel's start to notebook 1's first figure", f"{seconds:.2f} s")
