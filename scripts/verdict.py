"""Sets the paper's numbers beside those in the tables that the notebooks have just written."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from toolchain import ROOT, Failure

Row = dict[str, str]

# The paper gives J to six decimals, and its integrator is not ours.
COST = 2e-6
CURVE = 2e-5
# A PINN's run ends where its random weights let it, so these two only say what is alike.
PINN_SHARE = 0.01
PINN_FACTOR = 2

# The sources in our tables. A stored run says more if it is unfinished, or has another seed.
LIVE = "live.*"
STORED = r"stored, paper budget(?:, penalty \d+)?(?:, failed)?"

NOTES = f"""\
* must agree: J to {COST:.6f}, the curve to {CURVE:.5f}, and the stop exactly.
Our PINNs have other random weights than the paper's, and the live ones the reduced budget,
so they need not. They are called alike within {PINN_SHARE:.0%} in J, or a factor of {PINN_FACTOR} \
in a distance.
See docs/paper.md."""


@dataclass(frozen=True)
class Line:
    what: str
    published: str
    ours: str
    agrees: bool
    must: bool
    remark: str = ""

    def cells(self) -> list[str]:
        words = ("DISAGREES *", "agrees *") if self.must else ("differs", "alike")
        return [self.what, self.published, self.ours, words[self.agrees] + self.remark]


def rows(file: Path) -> list[Row]:
    with open(file, encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def solver(published: Row) -> str:
    """As our tables call it."""
    kind, windows = {"scs": "soft", "hcs": "hard"}.get(published["solver"]), published["windows"]
    return f"{kind}, {windows} window{'s' * (windows != '1')}" if kind else "classical"


def failed(ours: Row) -> bool:
    return ours.get("source", "").endswith(", failed")


def pairs(table: Path, number: int, source: str) -> Iterator[tuple[str, Row, Row]]:
    """Each published run of a table with each of ours. A live one that is missing is empty."""
    found = [row for row in rows(table) if re.fullmatch(source, row["source"])]
    for theirs in rows(ROOT / "data/published/results.csv"):
        name, start = solver(theirs), theirs["start"]
        # Table 8 also repeats two rows of Table 6, and Table 7 measures from the classical run.
        tables = (8,) if start != "constant" else (6,) if name == "classical" else (6, 7)
        if number in tables:
            own = [r for r in found if (r["solver"], r.get("start", "constant")) == (name, start)]
            for ours in own or [{}] * (source == LIVE):
                penalty = "".join(re.findall(r", penalty \d+", ours.get("source", "")))
                what = f"Table {number}: {name}{penalty}" + f", {start} start" * (number == 8)
                yield what, theirs, ours


def costs(table: Path, number: int, source: str) -> Iterator[Line]:
    for what, theirs, ours in pairs(table, number, source):
        published, cost = float(theirs["cost"]), float(ours.get("J", "nan"))
        stops = float(theirs["stop_iteration"]), float(ours.get("iterations", "nan"))
        texts = f"{published:.6f} at {stops[0]:.0f}", f"{cost:.6f} at {stops[1]:.0f}"
        if theirs["solver"] == "classical":
            yield Line(what, *texts, abs(cost - published) <= COST and stops[0] == stops[1], True)
        else:
            share = cost / published - 1
            remark = f" ({share:+.1%}{', verified: its training failed' * failed(ours)})"
            yield Line(what, *texts, abs(share) <= PINN_SHARE and not failed(ours), False, remark)


def distances(table: Path, number: int, source: str) -> Iterator[Line]:
    for what, theirs, ours in pairs(table, number, source):
        # The states of a failed training are false, so only its controls are compared.
        columns = {"c": "c", "s": "s"} | ({} if failed(ours) else {"u": "u", "sigma": "σ"})
        for name, column in columns.items():
            published, distance = float(theirs[f"l2_{name}"]), float(ours.get(column, "nan"))
            alike = 1 / PINN_FACTOR <= distance / published <= PINN_FACTOR
            yield Line(f"{what}, {name}", f"{published:.4f}", f"{distance:.4f}", alike, False)


def curve(figure: Path, number: int, source: str) -> Iterator[Line]:
    """The classical cost at every iteration. The line shows the one that is furthest off."""
    if source != LIVE:
        return
    drawn = rows(figure)
    column = next(c for c in drawn[0] if c.startswith("(a)") and "our run" in c and "cost" in c)
    ours = [float(row[column]) for row in drawn if row[column]]
    history = rows(ROOT / "data/published/cost-history.csv")
    published = [float(row["classical"]) for row in history if row["classical"]]
    apart = [abs(a - b) for a, b in zip(ours, published, strict=False)]
    k = apart.index(max(apart))
    what = f"Figure {number}: classical, at its worst"
    agrees = len(ours) == len(published) and all(distance <= CURVE for distance in apart)
    yield Line(what, f"{published[k]:.6f} at {k}", f"{ours[k]:.6f} at {k}", agrees, True)


SOURCES: list[tuple[str, Callable[[Path, int, str], Iterator[Line]], int]] = [
    ("figures/classical-curve.csv", curve, 4),
    ("data/results/table6.csv", costs, 6),
    ("data/results/table8.csv", costs, 8),
    ("data/results/table7.csv", distances, 7),
]


def show(lines: list[Line], source: str) -> None:
    table = [["J at an iteration, or an L2 distance", "published", source, "verdict"]]
    table += [line.cells() for line in lines]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    print()
    for cells in table:
        print("  ".join(map(str.ljust, cells, widths)).rstrip())


def compare(root: Path, made: list[Path], complete: bool) -> tuple[list[Line], list[Line]]:
    """The lines of the live results, and of the stored, in the files just made under the root."""
    lines: list[Line] = []
    stored: list[Line] = []
    for file, lines_of, number in SOURCES:
        if Path(file) in made:
            lines += lines_of(root / file, number, LIVE)
            stored += lines_of(root / file, number, STORED)
        elif complete:
            lines.append(Line(file, "", "not written", False, True))
    return lines, stored


def conclusion(lines: list[Line]) -> str:
    """It fails if a result that must agree does not."""
    musts = [line for line in lines if line.must]
    if wrong := [line.what for line in musts if not line.agrees]:
        raise Failure(f"these must agree with the paper, and do not: {'; '.join(wrong)}")
    return f"Every result that must agree with the paper does ({len(musts)} checked)."


def judge(root: Path, made: list[Path], complete: bool) -> None:
    """Prints the verdict on the files just made under the root, and fails if it is bad."""
    lines, stored = compare(root, made, complete)
    if not lines:
        print("These notebooks have no number to compare with the paper's; 2b, 5 and 6 do.")
        return
    if stored:
        show(stored, "stored, paper budget")
    show(lines, "computed live")
    print(f"\n{NOTES}\n")
    print(conclusion(lines))
