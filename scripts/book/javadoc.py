"""Makes the Javadoc, puts it into the book, and links the names of classes to it."""

from __future__ import annotations

import html
import re
import shutil
from pathlib import Path

import toolchain
from toolchain import HOME, ROOT

STYLE = Path(__file__).with_suffix(".css")
# A name that opens some code in the text, or stands in a cell. Those in a link are passed over.
NAME = re.compile(
    r'(?s)<a .*?</a>|<code [^>]*><span class="pre">(?P<text>[A-Z]\w+).*?</code>'
    r'|(?<!">\.</span>)<span class="n">(?P<cell>[A-Z]\w+)</span>'
)
# What a page declares, or imports by name, is not the library's class of that name.
OTHERS = re.compile(r"\b(?:record|class|interface) (\w+)|import (?!gliopinn)[\w.]+\.(\w+);")


def make() -> Path:
    """This JDK's Javadoc with its sources, made anew if those have changed."""
    folder = HOME / "javadoc" / str(toolchain.java_version(toolchain.jdk_tool("javac")))
    wanted = toolchain.digest(ROOT / "pom.xml", ROOT / "src/main/java")
    with toolchain.exclusive():
        if toolchain.read(folder / "stamp") != wanted:
            shutil.rmtree(folder, ignore_errors=True)
            options = [f"-Dbuild.folder={folder}", "-Prelease", "-Dlinksource", "-Dlocale=en"]
            toolchain.maven(*options, "javadoc:javadoc-no-fork", doing="Making the Javadoc")
            (folder / "stamp").write_text(wanted, encoding="utf-8")
    return folder / "reports" / "apidocs"


def add(made: Path, api: Path) -> None:
    """Its pages get a way back to the book, and styles for a phone and for the dark."""
    shutil.copytree(made, api)
    style = api / "stylesheet.css"
    style = style if style.exists() else api / "resource-files" / "stylesheet.css"
    # The style sheet imports fonts that are not written.
    css = re.sub(r"@import url\('(resources/)?fonts/.*", "", style.read_text(encoding="utf-8"))
    style.write_text(css + STYLE.read_text(encoding="utf-8"), encoding="utf-8")
    for page in api.rglob("*.html"):
        top = "../" * len(page.relative_to(api).parts)
        text = page.read_text(encoding="utf-8")
        # The pages of sources name no encoding.
        head = f'<head><meta charset="utf-8"><link rel="icon" href="{top}_static/icon.svg">'
        text = text.replace("<head>", head, 1)
        back = f'<p class="book"><a href="{top}index.html">← The GlioPINN book</a></p>'
        page.write_text(text.replace('<main role="main">', f"<main>{back}"), encoding="utf-8")


def classes(javadoc: Path) -> dict[str, str]:
    """The address in the book of each documented class, by its name."""
    return {
        page.stem: f"api/{page.relative_to(javadoc).as_posix()}"
        for page in javadoc.glob("gliopinn/*/[A-Z]*.html")
        if "." not in page.stem
    }


def link_classes(site: Path, addresses: dict[str, str]) -> None:
    for page in site.rglob("*.html"):
        top = "../" * (len(page.relative_to(site).parts) - 1)
        page.write_text(linked(page.read_text(encoding="utf-8"), addresses, top), encoding="utf-8")


def linked(page: str, addresses: dict[str, str], top: str) -> str:
    code = re.sub(r"<[^>]*>", "", "\n".join(re.findall(r"(?s)<pre>(.*?)</pre>", page)))
    others = {name for found in OTHERS.findall(html.unescape(code)) for name in found}

    def link(found: re.Match[str]) -> str:
        name = found["text"] or found["cell"]
        if name not in addresses or name in others:
            return found[0]
        # The Tab key would otherwise stop hundreds of times in the cells of a chapter.
        skipped = ' tabindex="-1"' if found["cell"] else ""
        return f'<a class="class" href="{top}{addresses[name]}"{skipped}>{found[0]}</a>'

    return NAME.sub(link, page)
