"""A new user's first minutes in JupyterLab, in a real browser."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from playwright.sync_api import expect, sync_playwright
from test_reproduce import write_book

ROOT = Path(__file__).resolve().parents[3]
BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
MINE = [
    "long n = 0;",
    "var problem = Glioblastoma.paper();",
    'var run = Simulation.classical().run(problem, problem.start("constant"));\n'
    "var cost = run.cost();",
    "List.of(run, cost)",
    'publish("mine", Tables.results("Mine", Map.of("mine", run)));',
]
SLOW_TO_STOP = """live(() -> {
  try { while (true) progress("working"); }
  finally { com.google.common.util.concurrent.Uninterruptibles
      .sleepUninterruptibly(2, TimeUnit.SECONDS); }
});"""


@unittest.skipUnless(BROWSER or os.environ.get("CI"), "neither Chromium nor Chrome is on the PATH")
class Lab(unittest.TestCase):
    def start_lab(self, in_checkout=False):
        folder = self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in ("notebooks", "models"):
            shutil.copytree(ROOT / name, folder / name)
        write_book(folder / "notebooks" / "mine.ipynb", *MINE)
        # Every cell is then in the page, and not only those in view.
        settings = folder / ".jupyter/lab/user-settings/@jupyterlab/notebook-extension"
        settings.mkdir(parents=True)
        (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
        private = {
            name: str(folder / ".jupyter")
            for name in ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
        }
        log = self.enterContext(open(folder / "log", "w"))
        command = [ROOT / "gliopinn", "lab", "--no-browser"]
        command += [] if in_checkout else [f"--ServerApp.root_dir={folder}"]
        lab = subprocess.Popen(command, env={**os.environ, **private}, stdout=log, stderr=log)
        self.addCleanup(lab.wait)
        self.addCleanup(lab.terminate)
        while "is running at" not in (folder / "log").read_text():
            self.assertIsNone(lab.poll(), (folder / "log").read_text())
            time.sleep(0.2)
        return json.loads(next((folder / ".jupyter").glob("jpserver-*.json")).read_text())

    def open_page(self, server):
        self.assertEqual("127.0.0.1", server["hostname"])
        browser = self.enterContext(sync_playwright()).chromium.launch(
            executable_path=BROWSER, args=OFFLINE
        )
        page = browser.new_page(viewport={"width": 1300, "height": 1600})
        page.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        elsewhere = self.elsewhere = []
        page.on(
            "request",
            lambda sent: (
                re.match(r"https?://(?!127\.0\.0\.1)", sent.url) and elsewhere.append(sent.url)
            ),
        )
        self.assertEqual(403, page.request.get(server["url"] + "api/contents").status)

        self.page = page
        return page

    def open_book(self, name):
        server = self.start_lab()
        page = self.open_page(server)
        page.goto(f"{server['url']}lab/tree/notebooks?token={server['token']}")
        with page.expect_websocket(lambda socket: "/kernels/" in socket.url) as kernel:
            page.locator(".jp-DirListing-item", has_text=name).dblclick()
        kernel.value.wait_for_event(
            "framereceived", lambda frame: "kernel_info_reply" in str(frame)
        )
        return page

    def run_cell(self, index, code=None):
        """Runs a code cell, after typing over it if there is code, and waits for it to end."""
        cell = self.page.locator(".jp-CodeCell").nth(index)
        before = cell.locator(".jp-InputPrompt").inner_text()
        cell.locator(".cm-content").click()
        if code is not None:
            self.page.keyboard.press("Control+A")
            self.page.keyboard.insert_text(code)
        self.page.keyboard.press("Control+Enter")
        expect(cell.locator(".jp-InputPrompt")).not_to_have_text(before)
        expect(cell.locator(".jp-InputPrompt")).to_have_text(re.compile(r"\[\d+]"))
        return cell.locator(".jp-OutputArea")

    def run_all(self):
        self.page.locator(".lm-MenuBar-item", has_text="Run").click()
        self.page.locator(".lm-Menu [data-command='runmenu:run-all']").click()

    def test_variables_survive_run_all_stops_and_values_show_themselves(self):
        page = self.open_book("mine.ipynb")
        prompts, outputs = page.locator(".jp-InputPrompt"), page.locator(".jp-OutputArea")
        self.run_all()
        expect(outputs.nth(3)).to_contain_text("40.303177")
        expect(prompts.nth(4)).to_have_text("[5]:")
        published = self.folder / "drafts" / "data" / "results" / "mine.csv"
        self.assertIn("40.303177", published.read_text())

        self.run_cell(1, 'var problem = Glioblastoma.paper().with("kappa", 4);')
        expect(self.run_cell(3)).to_contain_text(re.compile(r"J = 40.303177 .*, 40.303177"))
        self.run_cell(2)
        expect(self.run_cell(3)).not_to_contain_text("40.303177")

        published.unlink()
        self.run_cell(1, 'var problem = Glioblastoma.paper().with("kapa", 4);')
        self.run_all()
        expect(prompts.nth(1)).to_have_text("[12]:")
        expect(outputs.nth(1)).to_contain_text("Did you mean kappa?")
        for index in (2, 3, 4):
            expect(prompts.nth(index)).to_have_text("[ ]:")
        self.assertFalse(published.exists())

        self.run_cell(1, MINE[1])
        page.locator(".jp-CodeCell .cm-content").nth(2).click()
        page.keyboard.press("Control+A")
        page.keyboard.insert_text('live(() -> { while (true) progress("working"); });')
        self.run_all()
        expect(outputs.nth(2)).to_contain_text("working")
        page.locator("[data-command='notebook:interrupt-kernel']").click()
        expect(prompts.nth(4)).to_have_text("[ ]:")
        self.assertFalse(published.exists())

        for code, shown in {
            "Figures.schedule(run)": "img",
            'problem.start("early")': "img",
            "Paper.table2()": "table",
            "problem": "mjx-container",
        }.items():
            expect(self.run_cell(3, code).locator(shown).first).to_be_visible()
        expect(self.run_cell(3, "new double[][] {{1, 0.5}}")).to_have_text("[[1, 0.5]]")

    def test_it_opens_at_the_short_course_with_java_first_and_asks_nothing(self):
        server = self.start_lab(in_checkout=True)
        page = self.open_page(server)
        page.goto(f"{server['url']}?token={server['token']}")
        expect(page.locator(".jp-Notebook h1")).to_contain_text("0. The paper in 90 minutes")
        page.locator("[data-command='launcher:create']").first.click()
        first = page.locator(".jp-LauncherCard[data-category='Notebook']:visible").first
        expect(first).to_contain_text("Java (GlioPINN)")
        page.wait_for_load_state("networkidle")
        self.assertEqual(0, page.locator(".Toastify__toast, .jp-Dialog").count())
        self.assertEqual([], self.elsewhere)

    def test_a_slider_is_a_still_until_its_cell_has_run(self):
        page = self.open_book("2b-descent")
        stored = page.locator(".gliopinn-animation").first
        expect(stored).to_contain_text(re.compile(r"γ = 0.30.*This is a still.*run the cell"))
        self.assertGreater(stored.locator("img").evaluate("image => image.naturalWidth"), 0)
        self.assertEqual(0, page.locator(".gliopinn-animation input").count())

        code = """Animation.of(List.of(1, 2, 3), k -> "$5 or $10, and $x^" + k + "$",
            k -> Figure.of(Panel.of("x", "y").withLine("", 0, 1, x -> Math.pow(x, k))))"""
        output = self.run_cell(0, code)
        expect(output).to_contain_text("Frame 3 of 3: $5 or $10, and x3")
        last = output.locator("img").get_attribute("src")
        output.get_by_role("slider").click(position={"x": 3, "y": 10})
        expect(output).to_contain_text("Frame 1 of 3")
        page.keyboard.press("ArrowUp")
        expect(output).to_contain_text("Frame 2 of 3")
        self.assertNotEqual(last, output.locator("img").get_attribute("src"))
        page.keyboard.press("Shift+Tab")
        page.keyboard.press("Enter")
        expect(output).to_contain_text("Frame 3 of 3")
        self.assertEqual(last, output.locator("img").get_attribute("src"))
        self.assertEqual(0, output.locator("mjx-container").count())
        self.assertEqual([], self.elsewhere)

    def test_a_stored_slider_moves_once_its_notebook_is_trusted(self):
        page = self.open_book("2b-descent")
        stored = page.locator(".gliopinn-animation").first
        expect(stored).to_contain_text("This is a still")
        page.keyboard.press("Control+Shift+C")
        page.keyboard.type("Trust Notebook")
        page.get_by_role("menuitem", name="Trust Notebook").click()
        page.get_by_role("dialog").get_by_role("button", name="Trust").click()
        stored.get_by_role("slider").press("Home")
        expect(stored).to_contain_text("Frame 1 of")

    def test_a_student_is_told_when_an_exercise_is_right(self):
        self.open_book("0-short-course")
        cells = json.loads((ROOT / "notebooks/0-short-course.ipynb").read_bytes())["cells"]
        code = [cell for cell in cells if cell["cell_type"] == "code"]
        starters = [i for i, c in enumerate(code) if "exercise" in c["metadata"].get("tags", [])]
        self.run_all()
        last = self.page.locator(".jp-CodeCell").nth(len(code) - 1).locator(".jp-InputPrompt")
        expect(last).to_have_text("[*]:")
        expect(last).to_have_text(f"[{len(code)}]:")
        answers = [
            ("cFrom = 0, sFrom = 0", "cFrom = 1.25, sFrom = 1.5"),
            ("TODO", "1 - 0.4 * u(t) * p2(t)"),
            ("TODO", "slope(t) - uHat(t) * (0.875 * (4 - uHat(t)) - 0.75 * sigmaHat(t))"),
        ]
        for index, answer in zip(starters, answers, strict=True):
            expect(self.page.locator(".jp-CodeCell").nth(index)).to_contain_text("Not ")
            solved = "".join(code[index]["source"]).replace(*answer)
            expect(self.run_cell(index, solved)).to_contain_text("Right.")

    def test_help_errors_and_loops_that_are_interrupted(self):
        page = self.open_book("mine.ipynb")
        self.run_cell(0)
        self.run_cell(1)
        cell = page.locator(".jp-CodeCell").nth(2)
        output = cell.locator(".jp-OutputArea")

        def write(code):
            cell.locator(".cm-content").click()
            page.keyboard.press("Control+A")
            page.keyboard.insert_text(code)

        def interrupt(code):
            write(f'{{ show("begun"); {code} }}')
            page.keyboard.press("Control+Enter")
            expect(cell.locator(".jp-InputPrompt")).to_have_text("[*]:")
            expect(output).to_have_text("begun")
            page.locator("[data-command='notebook:interrupt-kernel']").click()
            expect(output).to_contain_text("Evaluation interrupted")
            # Until it has ended, the error would cancel the next cell too.
            expect(cell.locator(".jp-InputPrompt")).to_have_text(re.compile(r"\[\d+]"))

        for code in ("problem.withDose", "int one() { return 1; }\nvoid f() { problem.withDose"):
            write(code + "Budget(1")
            page.keyboard.press("Shift+Tab")
            expect(page.locator(".jp-Tooltip")).to_contain_text(
                re.compile(r"withDoseBudget\(double total\).*another limit on the total", re.S)
            )
            page.keyboard.press("Escape")

        typo = self.run_cell(2, 'Problem.parse("x\' = -kapa*x;  x(0) = 1;  kappa = 2;  T = 1")')
        expect(typo).to_contain_text("Did you mean kappa?")
        self.assertNotRegex(typo.inner_text(), r"Exception|\.java")

        for loop in (
            "while (true) { n++; }",
            "while (true) try { Thread.sleep(1); n++; } catch (Exception e) {}",
            "LongStream.range(0, Long.MAX_VALUE).parallel().forEach(i -> n++);",
        ):
            interrupt(loop)
            read = "long before = n; Thread.sleep(200); n == before"
            expect(self.run_cell(3, read)).to_have_text("true")
        expect(self.run_cell(3, "n > 0")).to_have_text("true")

        interrupt("new Semaphore(0).acquireUninterruptibly();")
        expect(output).to_contain_text("Java cannot stop")
        expect(self.run_cell(3, "1 + 1")).to_contain_text(re.compile("still running.*2", re.S))
        output.get_by_role("button", name="Restart the kernel").click()
        expect(page.locator(".jp-Dialog")).to_contain_text("Restart Kernel?")

    def test_training_repeats_and_a_changed_notebook_writes_only_drafts(self):
        page = self.open_book("3-pinns.ipynb")
        cells = json.loads((ROOT / "notebooks" / "3-pinns.ipynb").read_bytes())["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        training = next(i for i, source in enumerate(code) if "var soft = " in source)
        for index in range(training):
            self.run_cell(index)

        def trained(source=None):
            table = self.run_cell(training, source).locator("table")
            expect(table).to_be_visible()
            return table.inner_text()

        first = trained()
        self.assertEqual(first, trained())
        self.assertNotEqual(first, trained(code[training].replace("u0", "0.7")))
        self.run_cell(training + 1)
        expect(self.run_cell(training + 2).locator("img")).to_be_visible()
        self.assertTrue((self.folder / "drafts" / "figures" / "first-pinn.pdf").exists())
        self.assertFalse((self.folder / "figures").exists())
        self.assertEqual(0, page.locator("mjx-merror, [mathcolor=red]").count())

    def test_run_watch_interrupt_change_and_run_again(self):
        page = self.open_book("5-experiment-1")
        self.run_cell(0)
        training = page.locator(".jp-CodeCell").nth(1)
        output = training.locator(".jp-OutputArea")
        training.locator(".cm-content").click()
        page.keyboard.press("Control+Enter")
        expect(output).to_contain_text(re.compile(r"run 1 of 4: iteration \d+, J = .* left"))

        page.locator("[data-command='notebook:interrupt-kernel']").click()
        expect(output).to_contain_text("stopped after")
        expect(page.get_by_text("Java (GlioPINN) | Idle")).to_be_visible()

        editor = training.locator(".cm-content")
        source = "\n".join(training.locator(".cm-line").all_inner_texts())
        changed = source.replace("Descent.published()", "Descent.published().withMaxIterations(2)")

        def run(code):
            editor.click()
            page.keyboard.press("Control+A")
            page.keyboard.insert_text(code)
            page.keyboard.press("Control+Enter")

        # The cell ends only when this work has stopped.
        run(SLOW_TO_STOP)
        expect(output).to_contain_text("working")
        page.locator("[data-command='notebook:interrupt-kernel']").click()
        expect(output).to_contain_text("stopped after")
        expect(page.get_by_text("Java (GlioPINN) | Idle")).to_be_visible()

        run(changed + "\nshow(runs.get(2)); show(comparison.table7()); show(comparison.figure(5));")
        expect(output).to_contain_text("computed live in")
        expect(output).to_contain_text("max-iterations at iteration 2")
        expect(output.locator("table")).to_contain_text("live, reduced budget")
        expect(output.locator("img")).to_be_visible()
        density = output.locator("img").evaluate("image => image.naturalWidth / image.width")
        self.assertGreater(density, 1.9)
        expect(output.locator("details")).to_contain_text("Panel (a) shows chemotherapy c")

        run("show(problem); show(problem.adjointSystem()); show(problem.hamiltonian());")
        expect(output.locator("mjx-container")).to_have_count(3)
        expect(output.locator("mjx-container mjx-mfrac").first).to_be_visible()
        expect(output.locator("table")).to_contain_text("carrying capacity")
        self.assertEqual(0, output.locator("mjx-merror, [mathcolor=red]").count())
        self.assertEqual([], self.elsewhere)
        if os.environ.get("GLIOPINN_SCREENSHOT"):
            page.screenshot(path=os.environ["GLIOPINN_SCREENSHOT"])
