"""Runs the notebooks, puts their figures and tables in place, and says what has changed."""

from __future__ import annotations

import shutil
import tempfile
import time
from pathlib import Path

import changes
import notebooks
import paper_runs
import verdict
from toolchain import ROOT, Failure, say

FOLDERS = ("figures", "data/results")


def names(books: list[Path]) -> str:
    return ", ".join(f"{book.parent.name}/{book.name}" for book in books)


def differs(source: Path, target: Path) -> bool:
    return not target.exists() or changes.content(source) != changes.content(target)


def replace(source: Path, target: Path) -> None:
    """Copies a file so that a crash leaves the old one whole."""
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target.with_name(f".{target.name}.part")).replace(target)


def install(books: list[Path], scratch: Path, root: Path) -> dict[Path, bool]:
    """Puts what these notebooks published under the root: each file, and whether it changed."""
    made = {}
    for folder in (notebooks.output(book, scratch) for book in books):
        found = sorted(file for name in FOLDERS for file in (folder / name).rglob("*"))
        files = [file.relative_to(folder) for file in found if file.is_file()]
        # The forms of one figure or table are replaced together.
        new = {file.with_suffix("") for file in files if differs(folder / file, root / file)}
        for file in files:
            made[file] = file.with_suffix("") in new and (root / file).exists()
            if file.with_suffix("") in new:
                replace(folder / file, root / file)
    return made


def refresh(books: list[Path], root: Path) -> dict[Path, bool]:
    """Runs notebooks in place. One that fails keeps its old outputs, figures and tables."""
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        failed = notebooks.execute(books, scratch)
        done = [book for book in books if book not in failed]
        made = install(done, scratch, root)
        for book in done:
            if differs(notebooks.output(book, scratch) / book.name, book):
                replace(notebooks.output(book, scratch) / book.name, book)
    say(f"Ran {len(done)} notebook{'s' * (len(done) != 1)} in {time.monotonic() - began:.0f} s")
    if failed:
        print(whereabouts(made, root))
        raise Failure(f"{names(failed)} failed; the messages are above")
    return made


def whereabouts(made: dict[Path, bool], root: Path) -> str:
    lines = []
    for folder, kind, ending in zip(FOLDERS, ("Figures", "Tables"), (".pdf", ".tex"), strict=True):
        files = [file for file in made if file.is_relative_to(folder)]
        changed = sorted({file.name.split(".")[0] for file in files if made[file]})
        if files:
            count = sum(file.suffix == ending for file in files)
            lines.append(f"{kind}: {count} in {root / folder}")
            lines.append(f"  changed by this run: {', '.join(changed) or 'none'}")
    return "\n".join(lines)


def run(arguments: list[str], root: Path = ROOT, epochs: int = paper_runs.EPOCHS) -> None:
    numbers = [word for word in arguments if word not in ("--solutions", "--full")]
    folder = "notebooks/solutions" if "--solutions" in arguments else "notebooks"
    books = notebooks.choose(numbers, root / folder)
    if "--full" in arguments:
        paper_runs.complete(root / "data" / "runs", epochs)
    made = refresh(books, root)
    if folder == "notebooks":
        try:
            verdict.judge(root, [*made], complete=not numbers)
        finally:
            print(whereabouts(made, root))
