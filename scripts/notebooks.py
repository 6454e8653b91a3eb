"""Jupyter: the kernel, JupyterLab, and running the notebooks."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import string
import subprocess
import sys
from pathlib import Path

import toolchain
from toolchain import CONFIG, HOME, ROOT, Failure, say

KERNEL = "gliopinn"
KERNEL_OPTIONS = [
    # An assert in a cell is checked.
    "-ea:REPL...",
    # PyTorch takes its threads from whoever loads it first. On several, small networks are many
    # times slower.
    "-Dai.djl.pytorch.num_threads=1",
    "-Dai.djl.pytorch.num_interop_threads=1",
    # Java would spend a fifth of a notebook's time on optimising code that is only lukewarm, such
    # as its own compiler. These are 5 to 10 times its usual counts.
    "-XX:Tier4InvocationThreshold=50000",
    "-XX:Tier4MinInvocationThreshold=6000",
    "-XX:Tier4CompileThreshold=150000",
    "-XX:Tier4BackEdgeThreshold=200000",
    # Optimising what compiles cells, reads jars and draws would take longer than it saves.
    "-XX:+UnlockDiagnosticVMOptions",
    f"-XX:CompilerDirectivesFile={CONFIG / 'kernel-compiler.json'}",
    # Compiling a cell makes much garbage and many classes. With less room, Java would collect the
    # whole heap several times before the first figure.
    "-Xmn64m",
    "-Xms256m",
    "-XX:MetaspaceSize=128m",
]


# PyTorch picks its code by the processor, and so its rounding. These pick the same on each.
PORTABLE_TORCH = {"ATEN_CPU_CAPABILITY": "default", "MKL_CBWR": "COMPATIBLE"}
RUNNER_NEEDS = (
    "import sys, nbclient; nbclient.NotebookClient.coalesce_streams; "
    "sys.exit(sys.version_info < (3, 11))"
)


def jupyter(command: str) -> list[str]:
    """A Jupyter command from the PATH if it works there, or else from a pinned environment."""
    found = shutil.which("jupyter")
    if found and subprocess.run([found, command, "--version"], capture_output=True).returncode == 0:
        return [found, command]
    module = {"lab": "jupyterlab", "nbconvert": "nbconvert"}[command]
    return [toolchain.environment("jupyter"), "-m", module]


def kernel_spec(torch: bool) -> str:
    profiles = ["kernel", *(toolchain.torch_profile() if torch else [])]
    options = [*toolchain.VECTOR_OPTIONS, *KERNEL_OPTIONS, f"-javaagent:{toolchain.library()}"]
    options.append(f"-Dgliopinn.home={ROOT}")
    spec = {
        "argv": [*toolchain.java(profiles, options), "gliopinn.kernel.Main", "{connection_file}"],
        "display_name": "Java (GlioPINN)",
        "language": "java",
        "interrupt_mode": "message",
    }
    return json.dumps(spec, indent=2)


def write_kernel(data_folder: Path, spec: str) -> Path:
    file = data_folder / "kernels" / KERNEL / "kernel.json"
    with toolchain.exclusive():
        if toolchain.read(file) != spec:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(spec, encoding="utf-8")
    return file.parent


def private_kernel(torch: bool = True) -> dict[str, str]:
    """An environment in which Jupyter finds our kernel, with nothing written among the user's."""
    spec = kernel_spec(torch)
    # A folder for each, so that a command does not change the kernel of one that is running.
    folder = HOME / "share" / hashlib.sha256(spec.encode()).hexdigest()[:8]
    write_kernel(folder, spec)
    paths = [str(folder), os.environ.get("JUPYTER_PATH", "")]
    return {**os.environ, "JUPYTER_PATH": os.pathsep.join(filter(None, paths))}


def user_data_folder() -> Path:
    """Where the user's own Jupyter looks for kernels."""
    found = shutil.which("jupyter")
    asked = found and subprocess.run([found, "--data-dir"], capture_output=True, text=True)
    if asked and asked.returncode == 0:
        return Path(asked.stdout.strip())
    if os.environ.get("JUPYTER_DATA_DIR"):
        return Path(os.environ["JUPYTER_DATA_DIR"])
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Jupyter"
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "jupyter")
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share", "jupyter")


def install_kernel(torch: bool) -> None:
    folder = write_kernel(user_data_folder(), kernel_spec(torch))
    say(f'Added the kernel "Java (GlioPINN)" in {folder}')


def remove_kernel() -> None:
    folder = user_data_folder() / "kernels" / KERNEL
    if folder.exists():
        shutil.rmtree(folder)
        say(f"Removed {folder}")
    else:
        say(f"There is no kernel in {folder}")


def lab(arguments: list[str], torch: bool) -> None:
    environment = private_kernel(torch)
    # JupyterLab would otherwise ask whether to fetch news.
    config = HOME / "etc" / "labconfig" / "page_config.json"
    config.parent.mkdir(parents=True, exist_ok=True)
    disabled = {"@jupyterlab/apputils-extension:announcements": True}
    config.write_text(json.dumps({"disabledExtensions": disabled}), encoding="utf-8")
    paths = [str(HOME / "etc"), os.environ.get("JUPYTER_CONFIG_PATH", "")]
    environment["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, paths))
    options = ["--ip=127.0.0.1", f"--MappingKernelManager.default_kernel_name={KERNEL}"]
    if not any("root_dir" in argument or "notebook-dir" in argument for argument in arguments):
        first = "--LabApp.default_url=/lab/tree/notebooks/0-short-course.ipynb"
        options += [f"--ServerApp.root_dir={ROOT}", first]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")
    # JupyterLab would otherwise look online for news, updates and extensions.
    options += [
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    toolchain.become([*jupyter("lab"), *options, *arguments], environment)


def choose(numbers: list[str], folder: Path) -> list[Path]:
    """The notebooks with these numbers, or all of them. Number 2 takes in 2b."""
    books = sorted(folder.glob("[0-9]*.ipynb"), key=lambda book: (book.name[1].isdigit(), book))
    found = {book.name.split("-")[0]: book for book in books}
    for number in numbers:
        if number not in found:
            raise Failure(f"unknown notebook '{number}'. Allowed: {', '.join(found)}", 2)
    return [
        book
        for number, book in found.items()
        if not numbers or {number, number.rstrip(string.ascii_lowercase)} & {*numbers}
    ]


def client_python() -> str:
    """The Python of the user's Jupyter if it is new enough for the runner, or else a pinned one."""
    found = shutil.which("jupyter")
    for python in [str(Path(found).resolve().with_name("python")), sys.executable] if found else []:
        check = [python, "-c", RUNNER_NEEDS]
        if shutil.which(python) and subprocess.run(check, capture_output=True).returncode == 0:
            return python
    return toolchain.environment("jupyter")


def execute(books: list[Path], scratch: Path, claims: Path | None = None) -> list[Path]:
    """Runs notebooks side by side, and returns those that failed. Only the scratch folder changes.

    There output(book, scratch) holds what each has published and, if it ran to its end, the
    notebook itself. After each comes the code of the same name in the folder of claims.
    """
    runner = [client_python(), "-B", str(ROOT / "scripts" / "runner.py"), str(scratch)]
    job = [*runner, *map(str, books), *([f"--claims={claims}"] if claims else [])]
    with subprocess.Popen(job, env=private_kernel() | PORTABLE_TORCH) as running:
        try:
            running.wait()
        finally:
            running.terminate()
            running.wait()
    return [book for book in books if not (output(book, scratch) / book.name).exists()]


def output(book: Path, scratch: Path) -> Path:
    return scratch / book.parent.name / book.stem
