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
SLOW_TO_STOP = """live(() -> {
  try { while (true) progress("working"); }
  finally { for (long end = System.nanoTime() + 2_000_000_000L; System.nanoTime() < end; ) {} }
});"""


@unittest.skipUnless(BROWSER or os.environ.get("CI"), "neither Chromium nor Chrome is on the PATH")
class Lab(unittest.TestCase):
    def start_lab(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "notebooks", folder / "notebooks")
        private = {
            name: str(folder / ".jupyter")
            for name in ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
        }
        log = self.enterContext(open(folder / "log", "w"))
        command = [ROOT / "gliopinn", "lab", "--no-browser", f"--ServerApp.root_dir={folder}"]
        lab = subprocess.Popen(command, env={**os.environ, **private}, stdout=log, stderr=log)
        self.addCleanup(lab.wait)
        self.addCleanup(lab.terminate)
        while "is running at" not in (folder / "log").read_text():
            self.assertIsNone(lab.poll(), (folder / "log").read_text())
            time.sleep(0.2)
        return json.loads(next((folder / ".jupyter").glob("jpserver-*.json")).read_text())

    def test_run_watch_interrupt_change_and_run_again(self):
        server = self.start_lab()
        self.assertEqual("127.0.0.1", server["hostname"])
        browser = self.enterContext(sync_playwright()).chromium.launch(
            executable_path=BROWSER, args=OFFLINE
        )
        page = browser.new_page(viewport={"width": 1300, "height": 1600})
        page.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        elsewhere = []
        page.on(
            "request",
            lambda sent: (
                re.match(r"https?://(?!127\.0\.0\.1)", sent.url) and elsewhere.append(sent.url)
            ),
        )
        self.assertEqual(403, page.request.get(server["url"] + "api/contents").status)

        page.goto(f"{server['url']}lab/tree/notebooks?token={server['token']}")
        with page.expect_websocket(lambda socket: "/kernels/" in socket.url) as kernel:
            page.locator(".jp-DirListing-item", has_text="5-experiment-1").dblclick()
        kernel.value.wait_for_event(
            "framereceived", lambda frame: "kernel_info_reply" in str(frame)
        )
        imports, training = (page.locator(".jp-CodeCell").nth(i) for i in (0, 1))
        output = training.locator(".jp-OutputArea")
        for cell in (imports, training):
            cell.locator(".cm-content").click()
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

        # The kernel ends an interrupted cell at once, before this work has stopped.
        run(SLOW_TO_STOP)
        expect(output).to_contain_text("working")
        page.locator("[data-command='notebook:interrupt-kernel']").click()
        expect(output).to_contain_text("stopped after")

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
        self.assertEqual([], elsewhere)
        if os.environ.get("GLIOPINN_SCREENSHOT"):
            page.screenshot(path=os.environ["GLIOPINN_SCREENSHOT"])
