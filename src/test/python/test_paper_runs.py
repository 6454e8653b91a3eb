"""reproduce --full, on a budget of four epochs."""

import contextlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import unittest
from dataclasses import replace
from pathlib import Path
from unittest import mock

from test_reproduce import ROOT, InAFolder, printed

import paper_runs
import reproduce
from toolchain import Failure

TINY = 4


def by_hand(run, *more):
    command = [sys.executable, ROOT / "scripts/launcher.py", *run.arguments(), "--threads=1", *more]
    subprocess.run(command, check=True, capture_output=True)
    return stored(run)


def stored(run):
    return json.loads((run.folder / "run.json").read_bytes())


def files(folder):
    return {f: (f.read_bytes(), f.stat().st_mtime_ns) for f in folder.rglob("*") if f.is_file()}


class Plan(unittest.TestCase):
    def test_the_runs_are_those_whose_commands_notebook_5_lists(self):
        book = json.loads((ROOT / "notebooks/5-experiment-1.ipynb").read_bytes())
        shown = [o.get("data", {}) for cell in book["cells"] for o in cell.get("outputs", [])]
        text = "".join("".join(data.get("text/plain", "")) for data in shown)
        runs = paper_runs.published(Path("data/runs"))
        self.assertEqual(6, len(runs))
        self.assertEqual(
            re.findall(r"gliopinn (optimize .*?) \| (\d+)", text),
            [(" ".join(r.arguments()).replace(os.sep, "/"), str(r.published_stop)) for r in runs],
        )

    def test_every_core_that_can_be_used_has_one_thread(self):
        for cores in range(1, 40):
            for count in range(1, 7):
                runs = paper_runs.published(Path())[:count]
                threads = [*paper_runs.shares(runs, cores).values()]
                self.assertEqual(min(cores, count), len(threads))
                self.assertEqual(min(cores, 4 * count), sum(threads))
                self.assertLessEqual(max(threads) - min(threads), 1)

    def test_the_forecast_shares_the_work_until_the_longest_run_decides(self):
        for left, cores, expected in (
            ([20, 40, 60], 1, "20 hours"),
            ([20, 40, 60], 2, "10 hours"),
            ([18, 42, 60], 64, "10 hours"),
            ([9], 2, "90 minutes"),
        ):
            self.assertEqual(expected, paper_runs.forecast(left, 600, cores))

    def test_the_pace_leaves_out_the_time_that_java_takes_to_start(self):
        clock = [0]

        def advance(runs, cores, trial):
            clock[0] += 5 + 0.012 * runs[0].epochs

        with (
            mock.patch("paper_runs.advance", advance),
            mock.patch("paper_runs.time.monotonic", lambda: clock[0]),
        ):
            pace = paper_runs.pace(paper_runs.published(Path()), 2)
        self.assertAlmostEqual(1.25 * 0.012 * 40_000, pace)


class Full(InAFolder):
    def setUp(self):
        super().setUp()
        self.log = self.enterContext(contextlib.redirect_stderr(io.StringIO()))
        self.parent = self.root / "data" / "runs"
        self.runs = paper_runs.published(self.parent, TINY)

    def test_what_is_missing_is_run_or_resumed_and_then_the_notebooks(self):
        finished, begun = self.runs[:2]
        by_hand(finished)
        self.assertEqual(1, by_hand(begun, "--max-iterations=1")["iterations"])
        unbroken = by_hand(replace(begun, parent=self.root / "unbroken"))
        before = files(finished.folder)
        stops = """Arrays.stream(new File("../data/runs").listFiles())
            .filter(f -> Result.load(f.toPath()).stop() == Stop.STABLE_COST).count()"""
        book = self.book("1-a", stops)

        reproduce.run(["--full", "1"], self.root, TINY)
        self.assertEqual("6", printed(book)[0])
        self.assertEqual(before, files(finished.folder))
        penalties = [stored(run)["settings"].get("penalty") for run in self.runs]
        self.assertEqual(["10", "10", None, None, None, None], penalties)
        self.assertEqual(unbroken["history"], stored(begun)["history"])
        first, _, then = self.log.getvalue().partition("This will take about")
        self.assertIn("scs1-constant-penalty10: at iteration 1;", first)
        self.assertIn("hcs4-early: not begun", first)
        self.assertNotIn("J =", first)
        self.assertRegex(then, "hcs4-early: warning .* cannot be trusted")

        before = files(self.parent)
        paper_runs.complete(self.parent, TINY)
        self.assertEqual(before, files(self.parent))
        self.assertEqual(1, self.log.getvalue().count("This will take"))

    def test_the_headline_run_counts_as_stored_and_no_other_run_does_in_its_place(self):
        scs4, _, hcs4, *_ = paper_runs.published(self.parent)
        shutil.copytree(ROOT / "data/runs" / hcs4.name, hcs4.folder)
        self.assertEqual((96, True), paper_runs.progress(hcs4))
        hcs4.folder.rename(scs4.folder)
        checkpoint = scs4.folder / "checkpoint.json"
        for text, cause in (
            (checkpoint.read_bytes(), "other settings: solver was hcs"),
            (b'{"run": [', "damaged"),
        ):
            checkpoint.write_bytes(text)
            before = files(self.parent)
            with self.assertRaisesRegex(Failure, cause) as refusal:
                reproduce.run(["--full"], self.root)
            self.assertIn(str(scs4.folder), str(refusal.exception))
            self.assertEqual(2, refusal.exception.status)
            self.assertEqual(before, files(self.parent))

    def test_a_wrong_notebook_is_refused_before_any_run(self):
        self.assertRaisesRegex(Failure, "notebook '0'", reproduce.run, ["--full", "0"], self.root)
        self.assertFalse(self.parent.exists())

    def test_a_run_that_fails_holds_up_no_other(self):
        failing, other = self.runs[:2]
        failing.folder.mkdir(parents=True)
        (failing.folder / "trajectory.csv").write_text("mine")
        self.assertRaisesRegex(
            Failure, "^scs4-constant-penalty10 failed", paper_runs.advance, [failing, other], 1
        )
        self.assertRegex(self.log.getvalue(), "scs4-constant-penalty10: error: .*trajectory.csv")
        self.assertEqual("stable-cost", stored(other)["stop"])

    @unittest.skipIf(sys.platform == "win32", "it sends a signal")
    def test_ending_the_command_ends_its_runs(self):
        code = (
            "import paper_runs, pathlib, sys;"
            "paper_runs.advance(paper_runs.published(pathlib.Path(sys.argv[1]), 200), 2)"
        )
        command = [sys.executable, "-B", "-c", code, self.parent]
        with subprocess.Popen(
            command, cwd=ROOT / "scripts", stderr=subprocess.PIPE, text=True, process_group=0
        ) as job:
            self.assertIn("iteration", job.stderr.readline())
            job.terminate()
            self.assertEqual(143, job.wait(60))
        self.assertRaises(ProcessLookupError, os.killpg, job.pid, 0)
