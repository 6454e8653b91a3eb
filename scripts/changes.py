"""What is compared to tell whether a file has changed: all but timings and rendered pixels."""

from __future__ import annotations

import csv
import json
import re
from pathlib import Path
from typing import Any

# A table of results has both, and the second is the time that each run took.
HEADINGS = {"J", "seconds"}
# What live() leaves when its work is done.
LIVE = re.compile(r"computed live(?: in [\d.]+ \w+|, here or .*)")
DIGITS = re.compile(r"[\d.]")
# The bytes of a PNG file up to its width and height.
PNG_HEADER = 24


def content(file: Path) -> object:
    if file.suffix == ".ipynb":
        return json.loads(file.read_bytes(), object_hook=output)
    if file.suffix == ".csv":
        return without_timings(read_csv(file))
    # Each Java shades a few pixels in its own way, and the SVG has the same drawing.
    if file.suffix == ".png" and file.with_suffix(".svg").exists():
        return file.read_bytes()[:PNG_HEADER]
    if file.suffix == ".tex" and file.with_suffix(".csv").exists():
        rows = read_csv(file.with_suffix(".csv"))
        if without_timings(rows) != rows:
            # The numbers are compared in the CSV. Phantom digits keep their points in line.
            head, _, body = file.read_text(encoding="utf-8").partition("\\begin{tabular}")
            return head, DIGITS.sub("", re.sub(r"\\phantom\{[\d.]*}", "", body))
    return file.read_bytes()


def output(part: dict[str, Any]) -> object:
    """Any object in a notebook, of which only what a cell has displayed is altered."""
    if part.get("output_type") != "display_data":
        return part
    plain = "".join(part["data"].get("text/plain", ""))
    rows = [line.split(" | ") for line in plain.splitlines()]
    if "drawing" in part["metadata"].get("image/png", {}):
        return part["metadata"]
    if without_timings(rows) != rows:
        return without_timings(rows), DIGITS.sub("", "".join(part["data"].get("text/html", "")))
    return "computed live" if LIVE.fullmatch(plain) else part


def without_timings(rows: list[list[str]]) -> list[list[str]]:
    for first, heading in enumerate(rows):
        if HEADINGS <= {*heading}:
            at = heading.index("seconds")
            return rows[:first] + [row[:at] + row[at + 1 :] for row in rows[first:]]
    return rows


def read_csv(file: Path) -> list[list[str]]:
    return [*csv.reader(file.read_text(encoding="utf-8", errors="replace").splitlines())]
