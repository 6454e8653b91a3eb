"""The book: a static site that Sphinx makes of the committed notebooks and the manual."""

from __future__ import annotations

import argparse
import contextlib
import functools
import http.server
import os
import re
import shutil
import subprocess
import tempfile
import time
import webbrowser
from pathlib import Path

import toolchain
from book import javadoc, links, sources
from toolchain import CONFIG, HOME, ROOT, Failure, say

HERE = Path(__file__).parent
# The files of a built book, which the next build may remove. It leaves any others.
MANIFEST = ".gliopinn-book"
REPOSITORY = re.compile(r"(https://github\.com/[\w-]+/[\w.-]+?)(?:\.git)?/?")


def node_modules() -> Path:
    """The packages of scripts/config/package.json, installed if need be."""
    folder, pins = HOME / "node", CONFIG / "package.json"
    npm = shutil.which("npm")
    if not npm or not shutil.which("node"):
        raise Failure("Node.js is missing: install it, with npm (nodejs.org), for the mathematics")
    with toolchain.exclusive():
        if toolchain.read(folder / "stamp") != toolchain.digest(pins):
            say(f"Installing {pins.relative_to(ROOT)} into .gliopinn/node...")
            folder.mkdir(exist_ok=True)
            shutil.copy(pins, folder)
            options = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"]
            if subprocess.run([npm, "install", *options], cwd=folder).returncode != 0:
                raise Failure(f"npm could not install {pins.name}; its messages are above")
            (folder / "stamp").write_text(toolchain.digest(pins), encoding="utf-8")
    return folder / "node_modules"


def sphinx(source: Path, site: Path, katex: Path) -> None:
    """Any warning fails it, such as one for a link to a page or a heading that is not there."""
    command = [toolchain.environment("book"), "-B", "-m", "sphinx", "--quiet", "--fail-on-warning"]
    command += [f"--conf-dir={HERE}", f"--doctree-dir={source.with_name('doctrees')}"]
    env = {**os.environ, "KATEX": str(katex / "dist" / "katex.min.js")}
    if subprocess.run([*command, source, site], env=env).returncode != 0:
        raise Failure("Sphinx failed; its messages are above")
    for template in site.glob("_static/*.html"):  # The theme's own, which no page uses.
        template.unlink()
    shutil.copytree(katex / "dist" / "fonts", site / "_static" / "fonts")
    shutil.copy(katex / "dist" / "katex.min.css", site / "_static")
    shutil.copy(katex / "LICENSE", site / "_static" / "katex.LICENSE.txt")


def check_folder(out: Path) -> None:
    if out.exists() and not (out / MANIFEST).exists():
        if not out.is_dir() or any(not file.name.startswith(".") for file in out.iterdir()):
            raise Failure(f"{out} holds something other than a book: give --out a new folder", 2)


def install(site: Path, out: Path) -> None:
    """Replaces an earlier book, and no file of anyone else's."""
    files = {file.relative_to(site).as_posix() for file in site.rglob("*") if file.is_file()}
    earlier = {*toolchain.read(out / MANIFEST).splitlines()}
    present = {file.relative_to(out).as_posix() for file in out.rglob("*") if file.is_file()}
    if taken := sorted(files & (present - earlier)):
        raise Failure(f"the book would replace {out / taken[0]}, which it did not write", 2)
    for name in earlier & (present - files):
        (out / name).unlink()
    out.mkdir(parents=True, exist_ok=True)
    (out / MANIFEST).write_text("\n".join(sorted(files)), encoding="utf-8")
    shutil.copytree(site, out, dirs_exist_ok=True)


def build(out: Path, repository: str = "", root: Path = ROOT) -> None:
    """Builds the book of the kit under a root. If that fails, the folder stays as it was."""
    check_folder(out)
    katex, api = node_modules() / "katex", javadoc.make()
    toolchain.environment("book")
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        classes = javadoc.classes(api)
        downloads = sources.Sources(root, source, classes, repository).write()
        sphinx(source, site, katex)
        javadoc.link_classes(site, classes)
        javadoc.add(api, site / "api")
        for name in downloads:
            (site / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, site / name)
        links.check(site)
        install(site, out)
    say(f"Built the book in {time.monotonic() - began:.0f} s: {out / 'index.html'}")


def serve(folder: Path) -> None:
    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_: object) -> None:
            pass

    handler = functools.partial(Quiet, directory=str(folder))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        host, port = server.socket.getsockname()
        address = f"http://{host}:{port}/"
        say(f"The book is at {address} until you press Ctrl-C")
        with contextlib.suppress(KeyboardInterrupt):
            webbrowser.open(address)
            server.serve_forever()


def run(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser("gliopinn book", allow_abbrev=False)
    parser.add_argument("--out", type=Path, default=ROOT / "book", metavar="DIR")
    parser.add_argument("--repository", default="", metavar="URL")
    parser.add_argument("--serve", action="store_true")
    given = parser.parse_args(arguments)
    repository = REPOSITORY.fullmatch(given.repository)
    if given.repository and not repository:
        raise Failure("--repository takes an address like https://github.com/OWNER/NAME", 2)
    build(given.out, repository[1] if repository else "")
    if given.serve:
        serve(given.out)
