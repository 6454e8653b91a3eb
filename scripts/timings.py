"""Tells a file whose results have changed from one in which only the timings have."""

from __future__ import annotations

import csv
import json
import re
from pathlib import Path

# A table of results has both, and the second is the time that each run took.
HEADINGS = {"J", "seconds"}
# What live() leaves when its work is done.
LIVE = re.compile(r"computed live(?: in [\d.]+ \w+|, here or .*)")
NUMBER = re.compile(r"[\d.]+")


def without_column(rows: list[list[str]]) -> list[list[str]]:
    """A table without its timings."""
    heading = next((row for row in rows if HEADINGS <= {*row}), None)
    if heading is None:
        return rows
    at = heading.index("seconds")
    return [row[:at] + row[at + 1 :] for row in rows]


def output(shown: dict[str, list[str]]) -> object:
    """A timed table's numbers are compared in its plain text, and the rest of it in its HTML."""
    plain = "".join(shown.get("text/plain", ""))
    rows = [line.split(" | ") for line in plain.splitlines()]
    if without_column(rows) != rows:
        return without_column(rows), NUMBER.sub("", "".join(shown.get("text/html", "")))
    return LIVE.fullmatch(plain) is not None or shown


def content(file: Path) -> object:
    """All that a file holds but its timings."""
    if file.suffix == ".ipynb":
        return json.loads(
            file.read_bytes(),
            object_hook=lambda part: output(part) if "text/plain" in part else part,
        )
    if file.suffix == ".csv":
        return without_column(read_csv(file))
    if file.suffix == ".tex" and file.with_suffix(".csv").exists():
        rows = read_csv(file.with_suffix(".csv"))
        if without_column(rows) != rows:
            head, _, body = file.read_text(encoding="utf-8").partition("\\begin{tabular}")
            # Digits that are not printed keep the decimal points in line.
            return head, re.sub(r"\\phantom\{[\d.]*}|[\d.]", "", body), without_column(rows)
    return file.read_bytes()


def read_csv(file: Path) -> list[list[str]]:
    return [*csv.reader(file.read_text(encoding="utf-8", errors="replace").splitlines())]
