"""The book: how it is built, and a reader's way through it in a real browser."""

import contextlib
import functools
import http.server
import io
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import unittest
import urllib.request
from pathlib import Path
from unittest import mock

from playwright.sync_api import expect, sync_playwright
from test_lab import BROWSER, OFFLINE
from test_reproduce import ROOT, Failure, jdks_25, notebooks, verdict

import book  # isort: skip
from book import javadoc, links  # isort: skip

NEEDS_NPM = unittest.skipUnless(shutil.which("npm") or os.environ.get("CI"), "npm is missing")
CHAPTERS = notebooks.choose([], ROOT / "notebooks")
REPOSITORY = "https://github.com/example/gliopinn"
LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE_IN_THE_DARK = {"viewport": {"width": 360, "height": 740}, "color_scheme": "dark"}


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@NEEDS_NPM
@unittest.skipUnless(BROWSER or os.environ.get("CI"), "neither Chromium nor Chrome is on the PATH")
class Reading(unittest.TestCase):
    """It is built by the workflow's command, and served from a subfolder."""

    @classmethod
    def setUpClass(cls):
        top = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="a b ")))
        cls.site = top / "courses" / "glio"
        workflow = (ROOT / ".github/workflows/book.yml").read_text(encoding="utf-8")
        command = re.search(r"run: (\./gliopinn book.*)", workflow)[1] + f' --out "{cls.site}"'
        env = {"GITHUB_SERVER_URL": "https://github.com", "GITHUB_REPOSITORY": "example/gliopinn"}
        subprocess.run(["sh", "-c", command], cwd=ROOT, env={**os.environ, **env}, check=True)
        handler = functools.partial(Quiet, directory=top)
        server = cls.enterClassContext(http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.shutdown)
        cls.base = f"http://127.0.0.1:{server.server_port}/courses/glio/"

    def setUp(self):
        chromium = self.enterContext(sync_playwright()).chromium
        self.browser = chromium.launch(executable_path=BROWSER, args=OFFLINE)
        expect.set_options(timeout=60_000)
        self.faults = []

    def tearDown(self):
        self.assertEqual([], self.faults)

    def open(self, path, **options):
        page = self.browser.new_page(**{**LAPTOP, **options})
        page.set_default_timeout(60_000)

        def refuse(route):
            self.faults.append(f"asked for {route.request.url}")
            route.abort()

        page.route(re.compile(f"^(?!{re.escape(self.base)})http"), refuse)
        page.on("response", lambda got: got.status >= 400 and self.faults.append(got.url))
        page.on("pageerror", lambda error: self.faults.append(f"{page.url}: {error}"))
        page.goto(self.base + path)
        return page

    def inspect(self, page):
        """With all unfolded: every picture is there, nothing is too wide, and axe is content."""
        page.evaluate("document.querySelectorAll('main details').forEach(d => d.open = true)")
        page.evaluate(
            "Promise.all([document.fonts.ready, ...[...document.images].map(i => i.decode())])"
        )
        self.assertEqual(
            0, page.evaluate("document.documentElement.scrollWidth - innerWidth"), page.url
        )
        page.add_script_tag(path=book.node_modules() / "axe-core" / "axe.min.js")
        # Each token of code and of mathematics would be measured, and those of a kind are alike.
        page.evaluate("""() => {
            const seen = new Set();
            for (const token of document.querySelectorAll("pre span, .katex-html")) {
                const kind = token.className + token.parentElement.tagName;
                if (seen.has(kind) && !token.children.length) token.replaceWith(token.textContent);
                seen.add(kind);
            }
        }""")
        # The theme makes what scrolls focusable a moment after its size has changed.
        page.wait_for_function("""
            [...document.querySelectorAll("pre, .pst-scrollable-table-container")]
            .every(e => e.scrollWidth <= e.clientWidth || e.tabIndex === 0)""")
        for found in page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]:
            if found["impact"] in ("serious", "critical"):
                self.faults.append(f"{page.url}: {found['id']}: {found['nodes'][0]['html'][:200]}")

    def read_through(self, **options):
        page = self.open("index.html", **options)
        read = []
        while True:
            read.append(page.url.removeprefix(self.base))
            self.inspect(page)
            self.assertNotRegex(page.locator("article").inner_text(), r"Saved as (figures|data)/")
            if not page.locator("a.right-next").count():
                break
            with page.expect_navigation():
                page.locator("a.right-next").click()
        chapters = [f"notebooks/{chapter.stem}.html" for chapter in CHAPTERS]
        self.assertEqual(chapters, [path for path in read if path.startswith("notebooks/")])
        manual = {f"docs/{file.stem}.html" for file in ROOT.glob("docs/*.md")}
        self.assertLess(manual | {"results.html", "verdict.html"}, {*read})
        for path in (
            "search.html",
            "solutions.html",
            "figures/projection.html",
            "src/main/java/gliopinn/pinn/SequentialTraining.java.html",
            "api/index.html",
            "api/gliopinn/control/Descent.html",
            "api/src-html/gliopinn/algorithm/ProjectedDescent.html",
        ):
            page.goto(self.base + path)
            self.inspect(page)

    def test_from_the_first_page_to_the_last_on_a_laptop(self):
        self.read_through()

    def test_from_the_first_page_to_the_last_on_a_phone_in_the_dark(self):
        self.read_through(**PHONE_IN_THE_DARK)

    def test_the_front_page_fits_a_screen_and_says_what_the_verdict_does(self):
        page = self.open("index.html")
        expect(page.get_by_role("link", name="install the kit")).to_be_in_viewport(ratio=1)
        said = page.locator("article").inner_text()
        costs = [float(row["J"]) for row in verdict.rows(ROOT / "data/results/optimum.csv")]
        for number in (
            f"{costs[0]:.6f}",
            f"{costs[1]:.6f}",
            f"{100 * (costs[0] / costs[1] - 1):.1f} %",
        ):
            self.assertIn(number, said)
        page.locator("article").get_by_role("link", name="The verdict").click()
        expect(page.locator("#the-classical-solver")).to_contain_text("15.350898 at 118")
        of_costs = page.locator("#pinns-at-the-paper-s-budget tbody").first
        stored = of_costs.locator("tr").all_inner_texts()
        six = [row for row in stored if "penalty 5" not in row]
        self.assertEqual(2, sum("penalty 5" in row and "failed" in row for row in stored))
        self.assertRegex(said, "Five of its six PINN runs .* and one, with soft .* failed")
        self.assertEqual((6, 5), (len(six), sum("alike" in row for row in six)))
        self.assertRegex(next(row for row in six if "alike" not in row), r"(?s)soft.*failed")

    def test_search_mathematics_and_the_names_of_classes(self):
        page = self.open("index.html")
        page.keyboard.press("Control+K")
        page.keyboard.type("Armijo bisection")
        page.keyboard.press("Enter")
        page.locator("#search-results").get_by_role("link", name="2b. Projection").first.click()
        expect(page.locator(".katex-display .katex-html").first).to_contain_text("c=clip(v−γμ)")
        page.wait_for_function(
            "[...document.fonts].some(f => f.family == 'KaTeX_Math' && f.status == 'loaded')"
        )
        self.assertNotIn("$", "".join(page.locator("section > p").all_inner_texts()))
        page.locator("pre a", has_text="Simulation").first.click()
        expect(page.locator("h1")).to_have_text("Class Simulation")
        page.get_by_role("link", name="The GlioPINN book").click()
        page.goto(self.base + "docs/map.html")
        page.get_by_role("link", name="SequentialTraining").click()
        expect(page.locator("pre")).to_contain_text("Step 5: train")
        page.goto(self.base + "notebooks/3-pinns.html")
        self.assertNotIn("Optimizer", page.locator("pre a").all_inner_texts(), "that one is DJL's")

    def test_each_exercise_has_its_solution_folded_beneath_it(self):
        for chapter in CHAPTERS:
            solved = (chapter.parent / "solutions" / chapter.name).read_text(encoding="utf-8")
            built = (self.site / "notebooks" / f"{chapter.stem}.html").read_text(encoding="utf-8")
            numbers = re.findall(r"## Exercise (\d)", solved)
            order = re.findall(r"(?:<strong>|<h3>|Solution to )([Ee]xercise \d)", built)
            self.assertEqual([f"{e}xercise {n}" for n in numbers for e in "Ee"], order)
        page = self.open("notebooks/2b-descent.html")
        answer = page.get_by_text("The coarse mesh stops after 34 iterations")
        expect(answer).to_be_hidden()
        page.get_by_text("Solution to exercise 3").press("Enter")
        expect(answer).to_be_visible()
        expect(page.get_by_text("At about")).to_be_hidden()

    def test_the_papers_tables_and_figures_and_what_a_chapter_offers(self):
        page = self.open("results.html")
        for kind, last in (("Table", "CSV"), ("Figure", "data")):
            for number in range(1, 9):
                page.get_by_role("link", name=f"{kind} {number}").click()
                expect(page.locator(":target")).to_be_in_viewport()
                address = page.locator(":target").get_by_role("link", name=last, exact=True)
                self.assertTrue(
                    address.get_attribute("href").endswith(f"{kind.lower()}{number}.csv")
                )
                page.go_back()
        page.goto(self.base + "notebooks/6-experiment-2.html")
        for name, file in {
            "Download the notebook": "notebooks/6-experiment-2.ipynb",
            "PDF": "figures/figure8.pdf",
            "SVG": "figures/figure8.svg",
        }.items():
            with page.expect_download() as download:
                page.get_by_role("link", name=name, exact=True).first.click()
            self.assertEqual((ROOT / file).read_bytes(), download.value.path().read_bytes())
        self.assertIn("Panel (a)", page.locator("#figures-figure8 img").get_attribute("alt"))
        expect(page.get_by_role("link", name="Run it on Binder")).to_have_attribute(
            "href",
            "https://mybinder.org/v2/gh/example/gliopinn/HEAD"
            "?urlpath=lab/tree/notebooks/6-experiment-2.ipynb",
        )
        expect(page.get_by_role("link", name="Source on GitHub")).to_have_attribute(
            "href", f"{REPOSITORY}/blob/HEAD/notebooks/6-experiment-2.ipynb"
        )

    def test_a_slider_by_mouse_by_keyboard_and_without_scripts(self):
        page = self.open("notebooks/2b-descent.html")
        figure = page.locator("#figures-classical-descent")
        slider, button = figure.get_by_role("slider"), figure.get_by_role("button")
        expect(figure).to_contain_text("Frame 119 of 119: iteration 118, J = 15.350898")
        slider.scroll_into_view_if_needed()
        last, box = figure.locator("img").screenshot(), slider.bounding_box()
        page.mouse.move(box["x"] + box["width"] - 8, box["y"] + box["height"] / 2)
        page.mouse.down()
        page.mouse.move(box["x"] - 20, box["y"], steps=5)
        page.mouse.up()
        expect(figure).to_contain_text("Frame 1 of 119: iteration 0, J = 40.303177")
        self.assertNotEqual(last, figure.locator("img").screenshot())
        page.keyboard.press("ArrowRight")
        expect(slider).to_have_attribute(
            "aria-valuetext", re.compile("Frame 2 of 119: iteration 1")
        )
        page.keyboard.press("End")
        self.assertEqual(last, figure.locator("img").screenshot())

        page.clock.install()
        page.clock.pause_at(2e9)
        page.keyboard.press("Shift+Tab")
        page.keyboard.press("Space")
        page.clock.run_for(1050)
        expect(button).to_have_text("Pause")
        button.click()
        page.clock.run_for(5000)
        expect(figure).to_contain_text("Frame 11 of 119")
        button.click()
        page.clock.run_for(20_000)
        expect(figure).to_contain_text("Frame 119 of 119")
        expect(button).to_have_text("Play")
        self.assertEqual(self.base + "notebooks/2b-descent.html", page.url)

        page = self.open("notebooks/2b-descent.html", java_script_enabled=False)
        figure = page.locator("#figures-classical-descent")
        expect(figure).to_contain_text("iteration 118, J = 15.350898. This is a still")
        self.assertEqual(0, figure.get_by_role("slider").count())
        self.assertGreater(figure.locator("img").bounding_box()["height"], 400)

    def test_each_saved_animation_is_small_and_plays_from_the_disk(self):
        files = sorted(ROOT.glob("figures/*.html"))
        self.assertGreater(len(files), 6)
        page = self.open("index.html")
        for file in files:
            self.assertLess(file.stat().st_size, 500_000, file.name)
            page.goto(file.as_uri())
            page.get_by_role("slider").press("Home")
            expect(page.locator("main")).to_contain_text("Frame 1 of")
            page.locator("img").evaluate("image => image.decode()")


@NEEDS_NPM
class Building(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a b ")))
        self.enterContext(contextlib.redirect_stderr(io.StringIO()))

    def write(self, **files):
        site = Path(tempfile.mkdtemp(dir=self.folder))
        for name, text in files.items():
            (site / name.replace("_", ".")).write_text(text, encoding="utf-8")
        return site

    def test_it_is_served_on_this_machine_only_and_has_no_links_to_launch(self):
        command = [ROOT / "gliopinn", "book", "--serve", "--out", self.folder]
        env = {**os.environ, "BROWSER": "true"}
        # Under a background job the server would inherit that Ctrl-C is ignored.
        heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        server = self.enterContext(
            subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True, preexec_fn=heed)
        )
        self.addCleanup(server.kill)
        said = next(line for line in server.stderr if "The book is at" in line)
        bound = re.search(r"http://127\.0\.0\.1:\d+/", said)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        front = direct.open(bound[0]).read().decode()
        server.send_signal(signal.SIGINT)
        self.assertEqual(0, server.wait(timeout=120))
        chapter = (self.folder / "notebooks" / "1-model.html").read_text(encoding="utf-8")
        self.assertIn("Download the notebook", chapter)
        self.assertNotRegex(front + chapter, r"mybinder|codespaces|github\.com")

    def test_it_builds_with_the_javadoc_of_java_25(self):
        homes = jdks_25() or self.skipTest("no JDK 25")
        with mock.patch.dict(os.environ, JAVA_HOME=str(homes[0])):
            book.build(self.folder / "out")
        page = (self.folder / "out/api/gliopinn/control/Descent.html").read_text(encoding="utf-8")
        self.assertIn("javadoc (25", page)
        self.assertIn("The GlioPINN book", page)

    def test_a_fault_in_the_sources_fails_the_build_and_writes_nothing(self):
        kit = self.folder / "kit"
        shutil.copytree(ROOT, kit, ignore=shutil.ignore_patterns(".*", "book", "target", "runs"))
        model, solved = "notebooks/1-model.ipynb", "notebooks/solutions/1-model.ipynb"
        for name, old, new, message in (
            ("docs/map.md", "Shape.java", "Shap.java", "docs/map.md links to .*Shap.java"),
            ("docs/map.md", "fitting.md#method", "fitting.md#way", "Sphinx failed"),
            (model, "Saved as figures/untreated", "", "1-model.ipynb shows a figure"),
            (model, "## The biology", r"$\\nothing$", "Sphinx failed"),
            (solved, "## Exercise 2", "Two", "no solution to exercise 2"),
            ("data/results/table6.csv", "live,15.35089", "live,15.35190", "must agree"),
        ):
            text = (kit / name).read_text(encoding="utf-8")
            self.assertIn(old, text)
            (kit / name).write_text(text.replace(old, new), encoding="utf-8")
            with self.subTest(new), self.assertRaisesRegex(Failure, message):
                book.build(self.folder / "out", root=kit)
            (kit / name).write_text(text, encoding="utf-8")
            self.assertFalse((self.folder / "out").exists())

    def test_every_kind_of_broken_link_is_found(self):
        good = '<a id="é" href="a.html?x#%C3%A9"></a><a href="https://example.org"></a>'
        good += '<img src="data:,">'
        links.check(self.write(a_html=good, a_css="p { background: url('a.html') }"))
        (self.folder / "outside.html").write_text("")
        for files, message in (
            ({"a_html": '<a href="b.html">'}, "b.html, which is not in"),
            ({"a_html": '<a href="/a.html">'}, "/a.html, which is not in"),
            ({"a_html": '<a href="../outside.html">'}, "outside.html, which is not in"),
            ({"a_html": '<a href="#b">'}, "no such anchor"),
            ({"a_html": '<img src="b.png">'}, "b.png, which is not in"),
            ({"a_html": '<script src="//example.org/a.js"></script>'}, "from another host"),
            ({"a_css": "@import url(https://example.org/a.css);"}, "from another host"),
        ):
            self.assertRaisesRegex(Failure, message, links.check, self.write(**files))

    def test_a_build_replaces_only_an_earlier_books_files(self):
        out = self.folder / "out"
        book.install(self.write(a_html="1", old_html="1"), out)
        (out / "CNAME").write_text("mine")
        (out / "mine.html").write_text("mine")
        book.check_folder(out)
        book.install(self.write(a_html="2"), out)
        kept = {"a.html": "2", "CNAME": "mine", "mine.html": "mine"}
        with self.assertRaisesRegex(Failure, "mine.html, which it did not write"):
            book.install(self.write(b_html="3", mine_html="3"), out)
        self.assertEqual(kept, {file.name: file.read_text() for file in out.glob("[!.]*")})
        for other in (self.write(a_html="mine"), out / "CNAME"):
            self.assertRaisesRegex(Failure, "other than a book", book.check_folder, other)

    def test_a_class_is_linked_once_and_not_where_a_page_has_its_own(self):
        code = '<code class="literal"><span class="pre">Fit.problem()</span></code>'
        link = functools.partial(javadoc.linked, addresses={"Fit": "api/Fit.html"}, top="../")
        self.assertEqual(f'<a class="class" href="../api/Fit.html">{code}</a>', link(code))
        for page in (link(code), code.replace("Fit", "Fits"), f"<pre>record Fit()</pre>{code}"):
            self.assertEqual(page, link(page))

    def test_the_repositorys_address_is_read_as_people_copy_it(self):
        for given in (REPOSITORY, f"{REPOSITORY}/", f"{REPOSITORY}.git"):
            with mock.patch("book.build") as build:
                book.run(["--repository", given])
            build.assert_called_once_with(ROOT / "book", REPOSITORY)
        self.assertRaises(Failure, book.run, ["--repository", f'{REPOSITORY}"><b>'])

    def test_the_dev_container_takes_binders_files(self):
        settings = json.loads((ROOT / ".devcontainer" / "devcontainer.json").read_bytes())
        steps = (ROOT / ".devcontainer" / settings["build"]["dockerfile"]).read_text()
        context = ROOT / ".devcontainer" / settings["build"]["context"]
        self.assertTrue((context / re.search(r"COPY (\S+)", steps)[1]).is_file())
        self.assertTrue(os.access(ROOT / settings["postCreateCommand"].split()[-1], os.X_OK))
