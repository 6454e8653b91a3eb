"""Runs notebooks side by side and shows their progress. It needs a Python with nbclient."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import json
import os
import re
import shutil
import signal
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.manager import start_new_async_kernel
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from notebooks import KERNEL, output
from toolchain import say

# These train for the longest, so they start first.
LONG = ("5-", "6-")
# The start of a line that live() shows.
PROGRESS = re.compile(r"(run \d+ of \d+: )?(iteration \d+, J = [\d.]+|.*?epoch [\d/]+|waiting.*)")


class Board:
    """Where each running notebook is: redrawn on a terminal, and now and then in a log."""

    def __init__(self) -> None:
        self.running: dict[str, tuple[str, Any]] = {}
        self.drawn = 0

    def erase(self) -> None:
        sys.stderr.write("\x1b[F\x1b[K" * self.drawn)
        self.drawn = 0

    def say(self, message: str) -> None:
        self.erase()
        say(message)

    def lines(self) -> list[str]:
        lines = []
        for name, (place, cell) in self.running.items():
            shown = cell.outputs[-1].get("data", {}) if cell.outputs else {}
            status = shown["text/plain"].splitlines() if [*shown] == ["text/plain"] else []
            news = [found[0] for line in status if (found := PROGRESS.match(line))]
            lines.append("; ".join([f"  {name}: {place}", *news]))
        return lines

    async def show(self) -> None:
        terminal = sys.stderr.isatty() and os.environ.get("TERM", "dumb") != "dumb"
        while True:
            await asyncio.sleep(0.5 if terminal else 15)
            self.erase()
            size = shutil.get_terminal_size()
            lines = self.lines()[: size.lines - 1] if terminal else self.lines()
            for line in lines:
                say(line[: size.columns - 1] if terminal else line)
            self.drawn = len(lines) if terminal else 0


class Runner:
    def __init__(self, books: list[Path], scratch: Path, claims: Path | None) -> None:
        self.waiting = sorted(books, key=lambda b: (b.parent.name, not b.name.startswith(LONG)))
        self.scratch, self.claims, self.board = scratch, claims, Board()

    async def run(self) -> None:
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
        board = asyncio.create_task(self.board.show())
        try:
            # One more than the cores, since a notebook cannot always use one to the full.
            async with asyncio.TaskGroup() as lanes:
                for _ in range(cores + 1):
                    lanes.create_task(self.lane())
        finally:
            board.cancel()
            self.board.erase()

    async def lane(self) -> None:
        """A kernel goes on to the next notebook of its folder: Java is much faster once warm."""
        while self.waiting:
            book = self.waiting.pop(0)
            log = self.scratch / f"{book.parent.name}-{book.stem}.log"
            try:
                with open(log, "w") as into:
                    manager, client = await start_new_async_kernel(
                        300, KERNEL, cwd=str(book.parent), stdout=into, stderr=into
                    )
            except RuntimeError as error:
                self.board.say(f"{error}\n{log.read_text(errors='replace')[-4000:]}")
                continue
            try:
                while await self.notebook(book, manager, client):
                    if not self.waiting or self.waiting[0].parent != book.parent:
                        break
                    book = self.waiting.pop(0)
            finally:
                client.stop_channels()
                await manager.shutdown_kernel(now=True)

    async def notebook(self, path: Path, manager: Any, client: Any) -> bool:
        """Runs one, with a few cells of our own around it, and stores it if all went well."""
        began, name = time.monotonic(), f"{path.parent.name}/{path.name}"
        book, folder = nbformat.read(path, 4), output(path, self.scratch)
        settings = {"gliopinn.output": folder, "gliopinn.shared": self.scratch / "shared"}
        properties = [
            f'System.setProperty("{k}", {json.dumps(str(v))});' for k, v in settings.items()
        ]
        claims = self.claims and self.claims / path.parent.name / f"{path.stem}.jsh"
        after = [claims.read_text(encoding="utf-8")] if claims and claims.exists() else []
        own = [cell for cell in book.cells if cell.cell_type == "code"]
        steps = [
            *(
                ("starting", 0, nbformat.v4.new_code_cell(c))
                for c in ("%reset", "".join(properties))
            ),
            *((f"cell {n} of {len(own)}", n, cell) for n, cell in enumerate(own, 1)),
            *(("its claims", 0, nbformat.v4.new_code_cell(code)) for code in after),
        ]
        everything = nbformat.v4.new_notebook()
        everything.cells = [cell for _, _, cell in steps]
        cells = NotebookClient(everything, km=manager, record_timing=False, coalesce_streams=True)
        cells.kc = client
        try:
            for index, (place, count, cell) in enumerate(steps):
                self.board.running[name] = (place, cell)
                await cells.async_execute_cell(cell, index, execution_count=count)
        except (CellExecutionError, DeadKernelError) as error:
            traces = [line for shown in cell.outputs for line in shown.get("traceback", [])]
            self.board.say(f"{name} failed in {place}:\n{cell.source}\n")
            self.board.say("\n".join(traces) or str(error))
            return False
        finally:
            del self.board.running[name]
        folder.mkdir(parents=True, exist_ok=True)
        nbformat.write(book, folder / path.name)
        self.board.say(f"{name} ran in {time.monotonic() - began:.0f} s")
        return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("books", type=Path, nargs="+")
    parser.add_argument("--claims", type=Path)
    given = parser.parse_args()
    # Either signal cancels the work, which then ends its kernels.
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(Runner(given.books, given.scratch, given.claims).run())


if __name__ == "__main__":
    main()
