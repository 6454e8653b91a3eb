"""Makes a chapter of a notebook: solutions folded under exercises, and downloads under figures."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from toolchain import Failure

Cell = dict[str, Any]

# What publish leaves under a figure or a table.
SAVED = re.compile(r"Saved as ((?:figures|data/results)/[\w/-]+)\.(\w+).*")
FORMS = {
    "pdf": {"pdf": "PDF", "svg": "SVG", "csv": "data"},
    "html": {"html": "web page", "pdf": "still as PDF", "svg": "its SVG", "csv": "its data"},
    "tex": {"csv": "CSV", "tex": "LaTeX"},
}
QUESTION = re.compile(r"(?m)^(\d+)\. (.*)")


@dataclass(frozen=True)
class Published:
    """A figure or a table: its path without an ending, its files, and its HTML in the chapter."""

    path: str
    files: list[str]
    anchor: str
    caption: str
    html: str


def text(cell: Cell) -> str:
    return "".join(cell["source"])


def markdown(source: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def folded(summary: str, cells: list[Cell]) -> list[Cell]:
    opening = markdown(f'<details class="folded"><summary>{summary}</summary>')
    return [opening, *cells, markdown("</details>")]


def shown(output: Cell, kind: str) -> str:
    return "".join(output.get("data", {}).get(kind, ""))


class Chapter:
    """A notebook of notebooks/. The function rewrites the links in Markdown from a given file."""

    def __init__(self, root: Path, name: str, relink: Callable[[str, str], str]) -> None:
        self.name, self.path = name, f"notebooks/{name}"
        self.solutions = f"notebooks/solutions/{name}"
        self.published: list[Published] = []
        self.book = json.loads((root / self.path).read_bytes())
        self.title = text(self.book["cells"][0]).partition("\n")[0].removeprefix("# ")
        own = self.prepared(self.book["cells"], self.path, relink)
        if not (root / self.solutions).exists():
            raise Failure(f"the book has each exercise's solution, and {self.solutions} is missing")
        # The last cell of the solutions only leads back.
        solved = json.loads((root / self.solutions).read_bytes())["cells"][:-1]
        self.cells = [*self.with_solutions(own, self.prepared(solved, self.solutions, relink))]

    def notebook(self, offers: str) -> str:
        """As JSON, with a line of links under the title."""
        title, _, rest = text(self.cells[0]).partition("\n")
        cells = [markdown(f'{title}\n\n<p class="offers">{offers}</p>\n{rest}'), *self.cells[1:]]
        cells = [{key: cell[key] for key in cell if key != "id"} for cell in cells]
        return json.dumps({**self.book, "cells": cells, "nbformat_minor": 4})

    def prepared(
        self, cells: list[Cell], path: str, relink: Callable[[str, str], str]
    ) -> list[Cell]:
        for cell in cells:
            if cell["cell_type"] == "markdown":
                cell["source"] = relink(text(cell), path)
            elif cell["cell_type"] == "code":
                cell["outputs"] = self.outputs(cell["outputs"], path)
        return cells

    def outputs(self, given: list[Cell], path: str) -> list[Cell]:
        outputs: list[Cell] = []
        for output in given:
            if "<table>" in (table := shown(output, "text/html")):
                # The theme lets a wide one scroll, by keyboard too.
                output["data"]["text/html"] = (
                    f'<div class="pst-scrollable-table-container">{table}</div>'
                )
            if saved := SAVED.fullmatch(shown(output, "text/plain")):
                # A figure is its picture and its caption, and a table is one output.
                count = 1 if saved[2] == "tex" else 2
                outputs, parts = outputs[:-count], outputs[-count:]
                self.published.append(self.publish(saved[1], saved[2], parts))
                output = {**output, "data": {"text/html": self.published[-1].html}}
            outputs.append(output)
        if any(shown(output, "image/png") for output in outputs):
            raise Failure(f"{path} shows a figure that has no files to offer: use publish for it")
        return outputs

    def publish(self, path: str, kind: str, parts: list[Cell]) -> Published:
        offers = " · ".join(
            f'<a href="../{path}.{ending}" download>{name}</a>'
            for ending, name in FORMS[kind].items()
        )
        offers = f'<p class="offers">Download: {offers}</p>'
        files = [f"{path}.{ending}" for ending in FORMS[kind]]
        anchor = re.sub(r"\W+", "-", path.removeprefix("data/"))
        caption, body = (
            shown(parts[-1], "text/plain").partition("\n")[0],
            shown(parts[0], "text/html"),
        )
        if kind == "tex":
            return Published(
                path, files, anchor, caption, f'<div id="{anchor}">{body}{offers}</div>'
            )
        if kind == "pdf":
            about = parts[0]["metadata"]["image/png"]
            image = f'src="../{path}.png" width="{about["width"]}"'
            body = f'<a href="../{path}.svg"><img {image} alt="{html.escape(about["alt"])}"></a>'
            files.append(f"{path}.png")
        # Without the advice for JupyterLab.
        body = re.sub(r"(scripts do not run here\.)[^<]*", r"\1", body, count=1)
        below = f"<figcaption>{shown(parts[1], 'text/html')}{offers}</figcaption>"
        return Published(
            path, files, anchor, caption, f'<figure id="{anchor}">{body}{below}</figure>'
        )

    def with_solutions(self, cells: list[Cell], solved: list[Cell]) -> Iterator[Cell]:
        """An exercise is an item under "Exercises", or a heading with a starter cell after it."""
        solutions: dict[str, list[Cell]] = {}
        for cell in solved:
            if heading := re.match(r"## Exercise (\d+)", text(cell)):
                solutions[heading[1]] = []
            elif solutions:
                [*solutions.values()][-1].append(cell)

        def solution(number: str) -> list[Cell]:
            if number not in solutions:
                raise Failure(f"{self.solutions} has no solution to exercise {number}")
            return folded(f"Solution to exercise {number}", solutions.pop(number))

        number = ""
        for cell in cells:
            if text(cell).startswith("## Exercises"):
                yield markdown(QUESTION.split(text(cell))[0])
                for number, question in QUESTION.findall(text(cell)):
                    yield markdown(f"**Exercise {number}.** {question}")
                    yield from solution(number)
                continue
            hidden = cell["metadata"].get("jupyter", {}).get("source_hidden")
            yield from folded("The folded cell", [cell]) if hidden else [cell]
            if heading := re.match(r"### Exercise (\d+)", text(cell)):
                number = heading[1]
            elif "exercise" in cell["metadata"].get("tags", []):
                yield from solution(number)
        if solutions:
            raise Failure(f"{self.path} has no exercise {min(solutions)}, which has a solution")
