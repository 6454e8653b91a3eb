"""The Java, commands, options and scripts that the manual shows."""

import contextlib
import importlib.util
import io
import json
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

from test_reproduce import printed, write_book

ROOT = Path(__file__).resolve().parents[3]
sys.path[:0] = [str(ROOT / "scripts"), str(ROOT / "src/bench/python")]
import checks  # noqa: E402
import launcher  # noqa: E402
import notebooks  # noqa: E402
from toolchain import Failure, cores  # noqa: E402

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# Between backticks, or else to the end of the line and of the lines that continue it.
COMMAND = re.compile(r"(?<=`)\./gliopinn[^`]*|(?<![\w.])\./gliopinn(?:.*\\\n)*.*")
# The paper's training takes hours, so its commands are run with these added.
BRIEF = "--epochs 1 --max-iterations 0"


def commands(page):
    found = COMMAND.findall(page.read_text(encoding="utf-8"))
    return [" ".join(line.replace("\\\n", " ").split()).removesuffix(" &") for line in found]


def solves(line):
    return any(word in launcher.SOLVING for word in line.split()[1:2])


class Java(unittest.TestCase):
    def test_each_page_runs_as_pasted_into_a_new_notebook_anywhere(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        books = {}
        for page in PAGES:
            if blocks := re.findall(r"(?s)```java\n(.*?)```", page.read_text(encoding="utf-8")):
                books[write_book(folder / "mine" / f"{page.stem}.ipynb", *blocks)] = blocks
        self.assertGreater(len(books), 5)
        self.assertEqual([], notebooks.execute([*books], folder / "out"))
        for book, blocks in books.items():
            shown = printed(notebooks.output(book, folder / "out") / book.name)
            for block, text in zip(blocks, shown, strict=True):
                self.assertEqual(block.count("publish("), text.count("Saved as "), block)
                self.assertNotRegex(text, r"(?m)^warning\b")


class Commands(unittest.TestCase):
    def workplace(self):
        """A new folder with the launcher, and the files that the manual takes a reader to have."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "gliopinn").symlink_to(ROOT / "gliopinn")
        shutil.copytree(ROOT / "models", folder / "models")
        shutil.copy(ROOT / "src/test/resources/schedules/clean.csv", folder / "plan.csv")
        part = PAGES[0].read_text(encoding="utf-8").split("## Your own model")[1]
        model = re.search(r"(?m)(?:^    .*\n)+", part)[0]
        # The data have r = 0.3, which the fit has to find from 0.5.
        (folder / "tumour.model").write_text(model.replace("0.3", "0.5"), encoding="utf-8")
        rows = [f"{t},{0.975 ** math.exp(-0.3 * t)}" for t in range(1, 9)]
        (folder / "sizes.csv").write_text("\n".join(["t,x", *rows]), encoding="utf-8")
        return folder

    def execute(self, line, folder=ROOT):
        """Runs a line in a shell that has the variables of the Slurm script."""
        env = {**os.environ, "start": "early", "seed": "1"}
        # These runs are too short to repay Java's optimising compiler.
        env["JAVA_TOOL_OPTIONS"] = "-XX:TieredStopAtLevel=1"
        done = subprocess.run(
            ["sh", "-uc", line], cwd=folder, env=env, capture_output=True, text=True, timeout=600
        )
        self.assertEqual(0, done.returncode, f"{line}\n{done.stderr}")
        return done.stdout

    def parse(self, line):
        """Reads a command line as the launcher does, with the work behind it left out."""
        spec = importlib.util.spec_from_file_location("run", ROOT / "src/bench/python/run.py")
        bench = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(bench)
        work = mock.MagicMock()

        def become(command):
            with mock.patch("sys.argv", command[command.index(spec.origin) :]):
                bench.main()

        with contextlib.ExitStack() as stack:
            for name in (
                "toolchain.maven toolchain.environment toolchain.say paper_runs.complete "
                "reproduce.refresh verdict.judge notebooks.lab notebooks.install_kernel "
                "notebooks.remove_kernel distribution.build checks.format_code checks.say "
                "book.build book.serve"
            ).split():
                stack.enter_context(mock.patch(name, work))
            work.return_value.__enter__().ask.return_value = {"machine": "", "java": 0, "bits": 0}
            stack.enter_context(mock.patch.multiple(bench, Worker=work, ours=work))
            stack.enter_context(mock.patch("toolchain.become", become))
            for parts in (checks.PARTS, bench.PARTS):
                stack.enter_context(mock.patch.dict(parts, dict.fromkeys(parts, work)))
            shown = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            launcher.main(shlex.split(line, comments=True)[1:])
        self.assertTrue(work.called or "usage" in shown.getvalue())

    def test_the_commands_that_solve_run_in_their_pages_order(self):
        def follow(page, folder):
            lines = [line for line in commands(page) if solves(line)]
            for line in lines:
                self.execute(line.replace("--training paper", f"--training paper {BRIEF}"), folder)
            return len(lines)

        with ThreadPoolExecutor(cores()) as pool:
            counts = pool.map(follow, PAGES, [self.workplace() for _ in PAGES])
            self.assertGreater(sum(counts), 0)

    def test_the_commands_that_install_or_take_minutes_are_parsed(self):
        lines = {line for page in PAGES for line in commands(page) if not solves(line)}
        self.assertTrue(lines)
        for line in sorted(lines):
            with self.subTest(line):
                self.parse(line)

    def test_the_parser_refuses_other_commands(self):
        for line in ("kernel add --gpu", "dist --gpu", "test speed", "reproduce 99", "publish"):
            self.assertRaises(Failure, self.parse, f"./gliopinn {line}")
        with contextlib.redirect_stderr(io.StringIO()):
            self.assertRaises(SystemExit, self.parse, "./gliopinn bench --gpu")

    def test_the_readmes_model_is_fitted_and_solved_by_its_commands(self):
        folder = self.workplace()
        for line in commands(PAGES[0]):
            if "--model" in line:
                shown = self.execute(f"{line} --json", folder)
        # Lenhart and Workman's problem, whose optimum is 20.5733 without the mesh's error.
        self.assertAlmostEqual(20.5733, json.loads(shown)["verifiedCost"], delta=5e-3)

    def test_every_option_in_a_table_exists(self):
        known = {"launcher": re.findall(r"--[\w-]+", launcher.__doc__)}
        for command in ("simulate", "optimize", "fit"):
            usage = self.execute(f"./gliopinn {command} --help")
            known[command] = re.findall(r"(?m)^ {2}(?:-\w,| {3}) (--[\w-]+)", usage)
        for page, usual in {"command-line": ["simulate", "optimize"], "fitting": ["fit"]}.items():
            text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
            rows = re.findall(r"(?m)^\| (.*) \|$", text)
            self.assertTrue(any(row.startswith("`--") for row in rows), page)
            for row in rows:
                first, *_, last = row.split(" | ")
                with self.subTest(page=page, row=first):
                    for option in re.findall(r"--\w[\w-]*", row):
                        self.assertTrue(any(option in each for each in known.values()), option)
                    # The last cell may name the only command that takes the row's option.
                    for option in re.findall(r"--\w[\w-]*", first):
                        for command in [last] if last in usual else usual:
                            self.assertIn(option, known[command])


class Scripts(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def script(self, language):
        page = (ROOT / "docs" / "runs.md").read_text(encoding="utf-8")
        file = self.folder / language
        file.write_text(re.search(f"(?s)```{language}\n(.*?)```", page)[1], encoding="utf-8")
        return file

    def test_the_checksum_can_be_checked_without_java(self):
        schedule = self.folder / 'a "σ" \\ b.csv'
        schedule.write_text("t,c,s\n0,0,0\n2,0,0\n")
        run = [ROOT / "gliopinn", "simulate", "--solver=hcs", "--schedule", schedule]
        subprocess.run([*run, "--out", self.folder], check=True, capture_output=True)
        files = [*self.folder.glob("*.json"), *ROOT.glob("src/test/resources/format-1/**/*.json")]
        self.assertEqual(45, len(files))
        for file in files:
            found = subprocess.check_output([sys.executable, self.script("python"), file])
            self.assertEqual(json.loads(file.read_bytes())["checksum"], found.decode().strip())

    def start_job(self, gliopinn):
        for name, body in {"gliopinn": gliopinn, "scontrol": 'echo "$@" > requeued'}.items():
            (self.folder / name).write_text(f"#!/bin/sh\n{body}\n")
            (self.folder / name).chmod(0o755)
        slurm = {"SLURM_ARRAY_JOB_ID": "70", "SLURM_ARRAY_TASK_ID": "4"}
        env = {**os.environ, **slurm, "PATH": f"{self.folder}:{os.environ['PATH']}"}
        job = subprocess.Popen(["bash", self.script("bash")], cwd=self.folder, env=env)
        self.addCleanup(job.kill)
        return job

    def test_a_slurm_job_near_its_time_limit_frees_its_folder_and_requeues_itself(self):
        job = self.start_job('echo "$$ $@" > draft; mv draft started; exec sleep 60')
        while not (self.folder / "started").exists():
            self.assertIsNone(job.poll())
            time.sleep(0.05)
        job.send_signal(signal.SIGUSR1)
        job.wait(30)
        pid, arguments = (self.folder / "started").read_text().split(" ", 1)
        self.assertIn("--start early --seed 1 --out runs/early-1", arguments)
        self.assertEqual("requeue 70_4\n", (self.folder / "requeued").read_text())
        self.assertRaises(ProcessLookupError, os.kill, int(pid), 0)

    def test_a_slurm_job_that_fails_says_so_and_is_not_requeued(self):
        self.assertEqual(2, self.start_job("exit 2").wait(30))
        self.assertFalse((self.folder / "requeued").exists())
