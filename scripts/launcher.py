"""GlioPINN: optimal therapy for a glioblastoma model. For research, not for clinical use.

usage: gliopinn COMMAND [OPTIONS]

  reproduce [N...]       run every notebook, or those numbered; write figures/ and data/results/,
                         and compare with the paper. --solutions runs the exercises' solutions.
                         --full first completes the paper's six runs at its budget, which takes days
  lab [--no-torch] ...   open the notebooks in JupyterLab, which takes any other options
  book [--out DIR]       build the notebooks and the manual as a web site, in book/ unless told
                         otherwise. --serve opens it; --repository URL adds links to GitHub
  simulate ...           solve the states for one schedule (see simulate --help)
  optimize ...           find the best schedule (see optimize --help)
  fit ...                estimate parameters from measurements (see fit --help)
  gather DIR...          print stored runs as one table
  kernel add [--torch]   add the Java kernel to your own Jupyter
  kernel remove          take it out again
  install                put the library in your Maven repository, with sources and Javadoc
  dist [--torch] [DIR]   build an archive that needs only Java, in dist/ unless told otherwise
  bench [--peers] ...    the benchmarks; --peers installs PyTorch, CasADi and DeepXDE (6 GB)
  test [PART...]         run every check, or some of: style, latex, java, notebooks, outside.
                         "test quick" is a part of them that takes a minute
  format                 format the code
"""

from __future__ import annotations

import sys
from pathlib import Path

import toolchain
from toolchain import ROOT, Failure

SOLVING = ("simulate", "optimize", "fit", "gather", "--version")
OTHERS = ("reproduce", "lab", "book", "kernel", "install", "dist", "bench", "test", "format")


def flag(arguments: list[str], name: str) -> bool:
    """Takes a flag out of the arguments."""
    present = name in arguments
    arguments[:] = [argument for argument in arguments if argument != name]
    return present


def main(arguments: list[str]) -> None:
    command, rest = (arguments[0], arguments[1:]) if arguments else ("--help", [])
    if command in SOLVING:
        toolchain.become(toolchain.command(arguments))
    # Only now, since a solve would wait as long for these as for all else in the launcher.
    import book
    import checks
    import distribution
    import notebooks
    import reproduce

    if command == "bench":
        toolchain.become([sys.executable, "-B", str(ROOT / "src/bench/python/run.py"), *rest])
    elif command in ("--help", "-h", "help") or (command in OTHERS and {"--help", "-h"} & {*rest}):
        print(__doc__)
    elif command == "reproduce":
        reproduce.run(rest)
    elif command == "lab":
        torch = not flag(rest, "--no-torch")
        notebooks.lab(rest, torch)
    elif command == "book":
        book.run(rest)
    elif command == "test":
        checks.run(rest)
    elif command == "kernel" and rest in (["add"], ["add", "--torch"]):
        notebooks.install_kernel("--torch" in rest)
    elif command == "kernel" and rest == ["remove"]:
        notebooks.remove_kernel()
    elif command == "install" and not rest:
        build = toolchain.HOME / "release"
        toolchain.maven(f"-Dbuild.folder={build}", "-Prelease", "-Dmaven.test.skip", "install")
        toolchain.say("Installed gliopinn:gliopinn in your Maven repository")
    elif command == "dist" and all(not word.startswith("-") or word == "--torch" for word in rest):
        torch = flag(rest, "--torch")
        print(distribution.build(Path(rest[0]) if rest else ROOT / "dist", torch))
    elif command == "format" and not rest:
        checks.format_code()
    elif command in OTHERS:
        usage = [line.strip() for line in __doc__.splitlines() if line.startswith(f"  {command} ")]
        allowed = "; ".join(line.split("  ")[0] for line in usage)
        raise Failure(f"cannot run '{' '.join(arguments)}'. Allowed: {allowed}", 2)
    else:
        raise Failure(f"unknown command '{command}'. Allowed: {', '.join(SOLVING + OTHERS)}", 2)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("error: this Python is too old: install Python 3.11 or newer (python.org)")
    toolchain.run(lambda: main(sys.argv[1:]))
