"""Checks every link of a built book, and all that its pages load."""

from __future__ import annotations

import os
import re
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from toolchain import Failure

IN_STYLE = re.compile(r"""url\(\s*["']?([^"')]+)""")


class Page(HTMLParser):
    """A page's anchors, where its links lead, and what it loads."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.anchors: set[str] = set()
        self.links: set[str] = set()
        self.loads: set[str] = set()
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self.anchors.add(given.get("id", ""))
        for name in {"href", "src", "action"} & {*given}:
            (self.links if tag == "a" else self.loads).add(given[name])


def check(site: Path) -> None:
    """Fails on a link to nothing, and on anything loaded from another host."""
    site = site.resolve()
    pages = {file: Page(file.read_text(encoding="utf-8")) for file in site.rglob("*.html")}
    for file in site.rglob("*.css"):
        pages[file] = Page("")
        pages[file].loads = {*IN_STYLE.findall(file.read_text(encoding="utf-8"))}
    faults = []
    for file, page in pages.items():
        name = file.relative_to(site)
        for address in sorted(page.links | page.loads):
            url = urlsplit(address)
            path = Path(os.path.normpath(file.parent / unquote(url.path))) if url.path else file
            if url.scheme or url.netloc:
                if address in page.loads and url.scheme != "data":
                    faults.append(f"{name} loads {address} from another host")
            elif not path.is_relative_to(site) or not path.is_file():
                faults.append(f"{name} links to {address}, which is not in the book")
            elif (
                path in pages and url.fragment and unquote(url.fragment) not in pages[path].anchors
            ):
                faults.append(f"{name} links to {address}, which has no such anchor")
    if faults:
        raise Failure("the book has faults:\n" + "\n".join(sorted(faults)))
