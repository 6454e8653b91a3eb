"""Prints the seconds from starting a kernel to the first figure of a notebook."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time

import nbformat
from jupyter_client.manager import run_kernel


def main() -> None:
    book = nbformat.read(sys.argv[1], 4)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    began = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as folder,
        run_kernel(kernel_name="gliopinn", cwd=folder, **quiet) as client,
    ):
        for cell in book.cells:
            if cell.cell_type == "code":
                client.execute(cell.source)
        while "image/png" not in client.get_iopub_msg(timeout=60)["content"].get("data", {}):
            pass
        print(time.perf_counter() - began)


if __name__ == "__main__":
    main()
