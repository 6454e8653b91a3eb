"""Checks that the tables and figures go into a LaTeX article as they are."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from toolchain import Failure, say

PREAMBLE = "\\documentclass{article}\n\\usepackage{booktabs,graphicx}\n\\begin{document}\n"
FAULT = re.compile(r"^(?:!|Overfull|Missing character|.*(?:too large|multiply defined)).*", re.M)


def check(root: Path) -> None:
    """Sets every table and PDF figure under a folder in one document."""
    if not has_tex():
        if os.environ.get("CI"):
            raise Failure("the LaTeX check needs pdflatex with booktabs")
        say("Skipped the LaTeX check: pdflatex with booktabs is not installed.")
        return
    tables = sorted((root / "data" / "results").glob("*.tex"))
    figures = sorted((root / "figures").rglob("*.pdf"))
    if not tables or not figures:
        raise Failure(f"there are no tables or no figures under {root}")
    pages = [f"\\input{{{table.name}}}" for table in tables]
    pages += [f"\\noindent\\includegraphics[width=\\linewidth]{{{pdf.name}}}" for pdf in figures]
    with tempfile.TemporaryDirectory() as scratch:
        for file in tables + figures:
            shutil.copy(file, scratch)
        document = PREAMBLE + "\n\\clearpage\n".join(pages) + "\n\\end{document}\n"
        Path(scratch, "_all.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "_all.tex"]
        for _ in range(2):  # The second run reads the labels.
            status = subprocess.run(command, cwd=scratch, capture_output=True).returncode
        log = Path(scratch, "_all.log").read_text(encoding="utf-8", errors="replace")
    faults = [f"{source(log[: fault.start()])}: {fault[0]}" for fault in FAULT.finditer(log)]
    if faults or status != 0:
        raise Failure("LaTeX objects:\n" + "\n".join(faults or [log[-2000:]]))
    say(f"LaTeX set {len(tables)} tables and {len(figures)} figures.")


def has_tex() -> bool:
    if not shutil.which("pdflatex") or not shutil.which("kpsewhich"):
        return False
    return subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).returncode == 0


def source(log: str) -> str:
    """The file that LaTeX opened last."""
    return str(["_all.tex", *re.findall(r"\./([\w-]+\.(?:tex|pdf))", log)][-1])
