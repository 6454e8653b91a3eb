"""Writes what Sphinx reads. Each page keeps the path that its source has in the kit."""

from __future__ import annotations

import html
import posixpath
import re
import string
from pathlib import Path

import notebooks
import verdict
from book.chapters import Chapter, Published
from toolchain import Failure

PAGES = Path(__file__).with_name("pages")
# A link of Markdown. Code comes first, so that what looks like a link in it is passed over.
LINK = re.compile(r"(?s)```.*?```|`[^`]*`|\[((?:[^\[\]`]|`[^`]*`)*)]\(([^)\s]+)\)")
LANGUAGES = {".java": "java", ".cff": "yaml"}
# The chapters from this one on go beyond the paper.
BEYOND = "7-"
# The animation on the front page.
FRONT = "figures/classical-descent"
TABLES_AND_FIGURES = 8


class Sources:
    def __init__(self, root: Path, folder: Path, classes: dict[str, str], repository: str) -> None:
        self.root, self.folder, self.classes, self.repository = root, folder, classes, repository
        self.downloads: set[str] = set()
        self.written: set[str] = set()

    def write(self) -> set[str]:
        """Writes all pages, and returns the files of the kit that they link to as they are."""
        readme = (self.root / "README.md").read_text(encoding="utf-8")
        manual = re.findall(r"(?m)^\| \[[^]]*]\(([\w/-]+\.md)\)", readme)
        self.written |= {"README.md", *manual}
        for path in ["README.md", *manual]:
            self.page(path)
        books = notebooks.choose([], self.root / "notebooks")
        chapters = [self.chapter(book.name) for book in books]
        published = {each.path: (c, each) for c in chapters for each in c.published}
        split = next(i for i, c in enumerate(chapters) if c.name.startswith(BEYOND))
        parts = {
            "The paper": [c.path for c in chapters[:split]] + ["results.md", "verdict.md"],
            "Beyond the paper": [c.path for c in chapters[split:]],
            "Manual": ["Overview <README.md>", *manual, "javadoc.md"],
        }
        contents = "".join(
            f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"
            for caption, pages in parts.items()
        )
        animation = published[FRONT][1].html.replace('"../figures/', '"figures/')
        self.fill("index.md", animation=raw(animation), contents=contents, launch=self.launch())
        self.fill(
            "results.md",
            tables=listing("data/results/table", published),
            figures=listing("figures/figure", published),
        )
        self.fill("verdict.md", **verdict_parts(self.root))
        self.fill("javadoc.md", packages=self.packages())
        exercises = [f"- [{c.title}]({c.path}#{self.exercises(c.path)})" for c in chapters]
        self.fill("solutions.md", chapters="\n".join(exercises))
        return self.downloads

    def put(self, path: str, content: str) -> None:
        self.written.add(path)
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_text(content, encoding="utf-8")

    def fill(self, name: str, **parts: str) -> None:
        self.put(
            name, string.Template((PAGES / name).read_text(encoding="utf-8")).substitute(parts)
        )

    def page(self, path: str, front_matter: str = "") -> None:
        self.written.add(path)
        text = self.relink((self.root / path).read_text(encoding="utf-8"), path, path)
        self.downloads |= {*re.findall(r'<img src="(figures/[^"]+)"', text)}
        text = text if text.startswith("# ") else f"# {Path(path).stem}\n\n{text}"
        if self.repository:
            text += f'\n<p class="offers">{self.source_link(path)}</p>\n'
        self.put(path, front_matter + text)

    def chapter(self, name: str) -> Chapter:
        page = f"notebooks/{name}"
        chapter = Chapter(self.root, name, lambda text, path: self.relink(text, path, page))
        offers = [
            f'<a href="{name}" download>Download the notebook</a>',
            f'<a href="solutions/{name}" download>its solutions</a>',
        ]
        if self.repository:
            offers += [
                f'<a href="{self.binder(page)}">Run it on Binder</a>',
                self.source_link(page),
            ]
        self.put(page, chapter.notebook(" · ".join(offers)))
        self.downloads |= {page, chapter.solutions}
        self.downloads |= {file for each in chapter.published for file in each.files}
        return chapter

    def source_link(self, path: str) -> str:
        return f'<a href="{self.repository}/blob/HEAD/{path}">Source on GitHub</a>'

    def binder(self, path: str) -> str:
        name = self.repository.removeprefix("https://github.com/")
        return f"https://mybinder.org/v2/gh/{name}/HEAD?urlpath=lab/tree/{path}"

    def launch(self) -> str:
        if not self.repository:
            return ""
        codespace = self.repository.replace("github.com", "codespaces.new", 1)
        return (
            f"Or launch [Binder]({self.binder('notebooks/0-short-course.ipynb')}) or "
            f"[a codespace]({codespace}), from [the repository]({self.repository})."
        )

    def exercises(self, chapter: str) -> str:
        """The heading of a chapter's first exercise."""
        on_the_way = "### Exercise 1" in (self.root / chapter).read_text(encoding="utf-8")
        return "exercise-1" if on_the_way else "exercises"

    def relink(self, text: str, origin: str, page: str) -> str:
        """Rewrites the links in Markdown from one file of the kit, for a page of the book."""

        def rewritten(link: re.Match[str]) -> str:
            if not link[2] or re.match(r"\w+:|#", link[2]):
                return link[0]
            name, mark, anchor = link[2].partition("#")
            path = posixpath.normpath(posixpath.join(posixpath.dirname(origin), name))
            if path.startswith(("..", "/")) or not (self.root / path).exists():
                raise Failure(f"{origin} links to {link[2]}, which is not in the kit")
            path, more, own = self.target(path).partition("#")
            relative = posixpath.relpath(path, posixpath.dirname(page) or ".")
            address = relative + (more + own or mark + anchor)
            if path.endswith((".md", ".ipynb")):
                return f"[{link[1]}]({address})"
            return f'<a href="{address}">{link[1]}</a>'

        return LINK.sub(rewritten, text)

    def target(self, path: str) -> str:
        """What stands for a file or a folder of the kit in the book."""
        name = posixpath.basename(path)
        if path == "notebooks/solutions":
            return "solutions.md"
        if path.startswith("notebooks/solutions/"):
            return f"notebooks/{name}#{self.exercises(f'notebooks/{name}')}"
        if (self.root / path / "README.md").exists():
            path += "/README.md"
        if path.endswith(".md") and path not in self.written:
            self.page(path, "---\norphan: true\n---\n")
        if path.endswith((".md", ".ipynb")):
            return path
        documented = self.classes.get(name.removesuffix(".java"), "")
        if documented == path.replace("src/main/java", "api").replace(".java", ".html"):
            return documented
        if (self.root / path).is_dir():
            raise Failure(f"the book cannot link to the folder {path}, which has no README.md")
        self.downloads.add(path)
        return path if path.startswith("figures/") else self.listed(path)

    def listed(self, path: str) -> str:
        """A page that shows a text file."""
        name, content = posixpath.basename(path), (self.root / path).read_text(encoding="utf-8")
        offers = [f'<a href="{name}" download>Download {path}</a>']
        offers += [self.source_link(path)] if self.repository else []
        self.put(
            f"{path}.md",
            f"---\norphan: true\nnosearch: true\n---\n# {name}\n\n"
            f'<p class="offers">{" · ".join(offers)}</p>\n\n'
            f"````{LANGUAGES.get(Path(path).suffix, 'text')}\n{content}````\n",
        )
        return f"{path}.md"

    def packages(self) -> str:
        found: dict[str, list[str]] = {}
        for name, address in sorted(self.classes.items()):
            found.setdefault(posixpath.dirname(address), []).append(f"`{name}`")
        return "\n".join(
            f'| <a href="{folder}/package-summary.html">{posixpath.basename(folder)}</a> '
            f"| {', '.join(names)} |"
            for folder, names in sorted(found.items())
        )


def raw(content: str) -> str:
    return f"````{{raw}} html\n{content}\n````"


def listing(prefix: str, published: dict[str, tuple[Chapter, Published]]) -> str:
    """The rows of the paper's tables, or of its figures."""
    rows = []
    for number in range(1, TABLES_AND_FIGURES + 1):
        if f"{prefix}{number}" not in published:
            raise Failure(f"no notebook publishes {prefix}{number}")
        chapter, each = published[f"{prefix}{number}"]
        name = f"{posixpath.basename(prefix).capitalize()}&nbsp;{number}"
        place = f"{chapter.path.removesuffix('.ipynb')}.html#{each.anchor}"
        first = re.sub(r"^Table \d\. ", "", each.caption).partition(". ")[0].rstrip(".")
        first = first.replace("^2", "²")
        rows.append(
            f'| <a href="{place}">{name}</a> | {html.escape(first)} '
            f"| [{chapter.title}]({chapter.path}) |"
        )
    return "\n".join(rows)


def verdict_parts(root: Path) -> dict[str, str]:
    """The verdict on the results as they are committed."""
    live, stored = verdict.compare(root, [Path(source[0]) for source in verdict.SOURCES], True)

    def rows(lines: list[verdict.Line]) -> str:
        return "\n".join(f"| {' | '.join(line.cells())} |".replace(" *", "") for line in lines)

    def pinns(lines: list[verdict.Line], distances: bool) -> str:
        own = [line for line in lines if line.what.startswith("Table 7") == distances]
        return rows([line for line in own if not line.must])

    return {
        "conclusion": verdict.conclusion(live),
        "classical": rows([line for line in live if line.must]),
        "stored_costs": pinns(stored, distances=False),
        "stored_distances": pinns(stored, distances=True),
        "costs": pinns(live, distances=False),
        "distances": pinns(live, distances=True),
        "cost": f"{verdict.COST:.6f}",
        "curve": f"{verdict.CURVE:.5f}",
        "share": f"{100 * verdict.PINN_SHARE:.0f} %",
        "factor": str(verdict.PINN_FACTOR),
    }
