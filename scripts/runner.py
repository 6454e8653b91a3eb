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
import tempfile
import time
from collections.abc import AsyncIterator
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelClient, AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from notebooks import KERNEL, output
from toolchain import cores, say

# These train for the longest, so they start first.
LONG = ("5-", "6-", "7b-")
# A cell that hangs fails its notebook after so long.
CELL_SECONDS = 3600
# The start of a line that live() shows.
PROGRESS = re.compile(r"(run \d+ of \d+: )?(iteration \d+, J = [\d.]+|.*?epoch [\d/]+|waiting.*)")


class Board:
    """Where each running notebook is: redrawn on a terminal, and now and then in a log."""

    def __init__(self) -> None:
        self.running: dict[str, tuple[str, nbformat.NotebookNode]] = {}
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
        loop, task = asyncio.get_running_loop(), asyncio.current_task()

        def cancel(*_: object) -> None:
            """Only once, so that a second signal does not keep the kernels from being ended."""
            if task and not task.cancelling():
                task.cancel()
                loop.call_soon_threadsafe(lambda: None)

        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, cancel)
        board = asyncio.create_task(self.board.show())
        try:
            async with asyncio.TaskGroup() as lanes:
                for lane in range(max(2, cores())):
                    lanes.create_task(self.lane(-(lane % 2)))
        finally:
            board.cancel()
            self.board.erase()

    async def lane(self, end: int) -> None:
        """Runs notebooks from one end of those waiting, so that a kernel gets those of one kind.

        A kernel goes on to the next notebook of its folder: Java is much faster once warm.
        """
        while self.waiting:
            book, first = self.waiting.pop(end), True
            async with self.kernel(book) as (manager, client):
                while await self.notebook(book, manager, client, first):
                    if not self.waiting or self.waiting[end].parent != book.parent:
                        break
                    book, first = self.waiting.pop(end), False

    @contextlib.asynccontextmanager
    async def kernel(
        self, book: Path
    ) -> AsyncIterator[tuple[AsyncKernelManager, AsyncKernelClient]]:
        manager = AsyncKernelManager(kernel_name=KERNEL)
        with contextlib.ExitStack() as stack:
            log = stack.enter_context(tempfile.TemporaryFile("w+", errors="replace"))
            await manager.start_kernel(cwd=str(book.parent), stdout=log, stderr=log)
            try:
                client = manager.client()
                client.start_channels()
                stack.callback(client.stop_channels)
                await client.wait_for_ready(timeout=300)
                yield manager, client
            finally:
                if not await manager.is_alive():
                    log.seek(0)
                    self.board.say(f"The kernel has ended, and said:\n{log.read()[-4000:]}")
                await manager.shutdown_kernel(now=True)

    async def notebook(
        self, path: Path, manager: AsyncKernelManager, client: AsyncKernelClient, first: bool
    ) -> bool:
        """Runs one, with a few cells of our own around it, and stores it if all went well."""
        began, name = time.monotonic(), f"{path.parent.name}/{path.name}"
        book, folder = nbformat.read(path, 4), output(path, self.scratch)
        settings = {"gliopinn.output": folder, "gliopinn.shared": self.scratch / "shared"}
        properties = [
            f'System.setProperty("{k}", {json.dumps(str(v))});' for k, v in settings.items()
        ]
        claims = self.claims and self.claims / path.parent.name / f"{path.stem}.jsh"
        before = [*([] if first else ["%reset"]), "".join(properties)]
        after = [claims.read_text(encoding="utf-8")] if claims and claims.exists() else []
        own = [cell for cell in book.cells if cell.cell_type == "code"]
        steps = [
            *(("starting", 0, nbformat.v4.new_code_cell(code)) for code in before),
            *((f"cell {n} of {len(own)}", n, cell) for n, cell in enumerate(own, 1)),
            *(("its claims", 0, nbformat.v4.new_code_cell(code)) for code in after),
        ]
        everything = nbformat.v4.new_notebook()
        everything.cells = [cell for _, _, cell in steps]
        cells = NotebookClient(
            everything, km=manager, timeout=CELL_SECONDS, record_timing=False, coalesce_streams=True
        )
        cells.kc = client
        try:
            for index, (place, count, cell) in enumerate(steps):
                self.board.running[name] = (place, cell)
                await cells.async_execute_cell(cell, index, execution_count=count)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            traces = [line for shown in cell.outputs for line in shown.get("traceback", [])]
            self.board.say(f"{name} failed in {place}:")
            self.board.say(re.sub(r"\x1b\[[\d;]*m", "", "\n".join(traces)) or str(error))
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
    with contextlib.suppress(asyncio.CancelledError):
        asyncio.run(Runner(given.books, given.scratch, given.claims).run())


if __name__ == "__main__":
    main()
