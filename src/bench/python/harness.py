"""What every benchmark needs: the contenders' processes, their turns, and a row of the report."""

from __future__ import annotations

import functools
import json
import math
import shlex
import shutil
import subprocess
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import distribution
import toolchain

Answer = dict[str, Any]
# Making an archive of classes takes some ten seconds.
ARCHIVE_SECONDS = 120


class Worker:
    """A process that answers requests, one line each."""

    def __init__(self, command: list[str]) -> None:
        self.command = command
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def ask(self, request: str) -> Answer:
        assert self.process.stdin and self.process.stdout
        print(request, file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        if not line:
            raise toolchain.Failure(f"the benchmark '{request}' failed; its messages are above")
        answer: Answer = json.loads(line)
        return answer

    def megabytes(self, field: str = "VmHWM") -> float:
        """Peak or present memory; NaN where there is no /proc."""
        for line in toolchain.read(Path(f"/proc/{self.process.pid}/status")).splitlines():
            if line.startswith(field):
                return int(line.split()[1]) / 1024
        return math.nan

    def __enter__(self) -> Worker:
        return self

    def __exit__(self, *failure: object) -> None:
        self.process.kill()
        self.process.wait()


class Process:
    """A new process for each request, timed from its start to its end."""

    def __init__(self, command: list[str], reads: bool = False) -> None:
        """The request is more arguments or, if it reads, a line of its input."""
        self.command, self.reads = command, reads

    def ask(self, request: str) -> Answer:
        command = self.command if self.reads else [*self.command, *shlex.split(request)]
        began = time.perf_counter()
        done = subprocess.run(command, input=request, capture_output=True, text=True)
        if done.returncode != 0:
            raise toolchain.Failure(f"the benchmark '{request}' failed:\n{done.stderr}")
        return {"seconds": time.perf_counter() - began}


def archive_of_classes(home: Path) -> None:
    """Waits until the archive that a first command has begun is made."""
    for _ in range(ARCHIVE_SECONDS):
        time.sleep(1)
        if any(home.glob("classes/**/*.jsa")) and not any(home.glob("classes/**/*.work")):
            return
    raise toolchain.Failure(f"Java has made no archive of classes in {home / 'classes'}")


@functools.cache
def command_line() -> Process:
    """The launcher of the archive that needs only Java, after its first use."""
    folder = toolchain.HOME / "bench-archive"
    shutil.rmtree(folder, ignore_errors=True)
    packed = distribution.build(folder, torch=False)
    shutil.unpack_archive(packed, folder)
    launcher = Process(["sh", str(folder / packed.stem / "bin" / "gliopinn")])
    launcher.ask("--version")
    archive_of_classes(folder / packed.stem)
    return launcher


def whole_processes(arguments: str, peer: Worker | None, name: str, request: str) -> None:
    """Reports a command by each solver, beside a new Python process that answers a request."""
    entries = {
        solver: (command_line(), f"{arguments} --solver {solver}")
        for solver in ("classical", "hcs")
    }
    if peer:
        entries[name] = (Process(peer.command, reads=True), request)
    best = race(entries, 15)
    for each, answer in best.items():
        speed = best[name]["seconds"] / answer["seconds"] if peer else math.nan
        row(f"a whole process, {each}; speed", f"{answer['seconds']:.2f} s", speed)


@functools.cache
def worker_classes() -> Path:
    """Compiles our side of the benchmarks, which is no part of the library."""
    folder = toolchain.HOME / "bench"
    sources = (toolchain.ROOT / "src" / "bench" / "java").rglob("*.java")
    command = [toolchain.jdk_tool("javac"), *toolchain.VECTOR_OPTIONS, "-encoding", "UTF-8"]
    command += ["-cp", toolchain.classpath([]), "-d", str(folder), *map(str, sources)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        raise toolchain.Failure(f"the benchmarks do not compile:\n{done.stderr}")
    return folder


def ours(large: bool = False, torch: bool = False) -> Worker:
    options = toolchain.VECTOR_OPTIONS + toolchain.LARGE_NETWORK_OPTIONS if large else []
    profiles = toolchain.torch_profile() if torch else []
    return Worker([*toolchain.java(profiles, options, worker_classes()), "gliopinn.bench.Worker"])


def race(entries: Mapping[str, tuple[Worker | Process, str]], rounds: int) -> dict[str, Answer]:
    best: dict[str, Answer] = {}
    for _ in range(rounds):
        for name, (worker, request) in entries.items():
            answer = worker.ask(request)
            if name not in best or answer["seconds"] < best[name]["seconds"]:
                best[name] = answer
    return best


def warm(worker: Worker, request: str) -> Answer:
    """The fastest of at least three rounds and six seconds, so small tasks get compiled too."""
    answers: list[Answer] = []
    while len(answers) < 3 or sum(answer["seconds"] for answer in answers) < 6:
        answers.append(worker.ask(request))
    return min(answers, key=lambda answer: answer["seconds"])


def row(what: str, value: str = "", ratio: float = math.nan) -> None:
    times = "" if math.isnan(ratio) else f"{ratio:.3g}x"
    print(f"  {what:<52}{value:>22}  {times}".rstrip(), flush=True)
