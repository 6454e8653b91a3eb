"""Every check of the project, in the order of their cost."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import notebooks
import reproduce
import toolchain
import typesetting
import verdict
from toolchain import CONFIG, ROOT, Failure, say

PYTHON_SOURCE = ["scripts", "src/bench/python"]
PYTHON_TESTS = "src/test/python"


def python_tool(*arguments: str) -> None:
    command = [toolchain.environment("checks"), "-B", "-m", *arguments]
    if subprocess.run(command, cwd=ROOT).returncode != 0:
        raise Failure(f"{' '.join(arguments[:2])} failed; its messages are above")


def ruff(*arguments: str) -> None:
    options = ["--no-cache", f"--config={CONFIG / 'ruff.toml'}"]
    python_tool("ruff", *arguments, *options, *PYTHON_SOURCE, PYTHON_TESTS)


def format_code() -> None:
    ruff("check", "--select=I", "--fix")
    ruff("format")
    toolchain.maven("spotless:apply")


def style() -> None:
    ruff("format", "--check")
    ruff("check")
    python_tool("mypy", f"--config-file={CONFIG / 'mypy.ini'}", *PYTHON_SOURCE)
    toolchain.maven("spotless:check", "checkstyle:check")


def java() -> None:
    # From nothing, so that Error Prone sees every file. Tests are compiled without it.
    shutil.rmtree(ROOT / "target", ignore_errors=True)
    profiles = [f"-P{profile}" for profile in toolchain.torch_profile()]
    toolchain.maven("-Pchecks", *profiles, "verify", quiet=False)


def quick() -> None:
    """For before a commit: the style, and the Java tests that are not tagged as slow."""
    profiles = [f"-P{profile}" for profile in toolchain.torch_profile()]
    build = f"-Dbuild.folder={toolchain.HOME / 'quick'}"
    with ThreadPoolExecutor() as pool:
        tests = pool.submit(toolchain.maven, build, *profiles, "-DexcludedGroups=slow", "test")
        style()
        tests.result()


def books() -> None:
    """Runs the notebooks, their claims and their solutions. The checkout stays as it is."""
    lessons = notebooks.choose([], ROOT / "notebooks")
    every = lessons + notebooks.choose([], ROOT / "notebooks" / "solutions")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        failed = notebooks.execute(every, scratch, ROOT / "src" / "test" / "claims")
        if failed:
            raise Failure(f"{reproduce.names(failed)} failed; the messages are above")
        root = scratch / "published"
        made = reproduce.install(every, scratch, root)
        for folder in reproduce.FOLDERS:
            committed = {file.relative_to(ROOT) for file in (ROOT / folder).rglob("[!.]*.*")}
            if missing := sorted(map(str, committed - {*made})):
                raise Failure(f"no notebook writes {', '.join(missing)}")
        verdict.judge(root, [*made], complete=True)
        typesetting.check(root)


def latex() -> None:
    typesetting.check(ROOT)


def outside() -> None:
    # Each process may have a browser and several kernels open, so memory limits their number.
    share = [f"--numprocesses={min(toolchain.cores(), 4)}", "--dist=worksteal"]
    python_tool("pytest", "--verbose", "--durations=8", "-pno:cacheprovider", *share, PYTHON_TESTS)


PARTS = {"style": style, "latex": latex, "java": java, "notebooks": books, "outside": outside}
# It repeats some of the others, so it runs only when it is named.
PARTS["quick"] = quick


def run(parts: list[str]) -> None:
    for part in parts:
        if part not in PARTS:
            raise Failure(f"unknown part '{part}'. Allowed: {', '.join(PARTS)}", 2)
    for part in parts or [part for part in PARTS if part != "quick"]:
        say(f"== {part}")
        PARTS[part]()
    say("All checks passed.")
