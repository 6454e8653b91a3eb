"""What the launcher took in a release it still takes, and the manual's scripts do what it says."""

import contextlib
import importlib.util
import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
import zipfile
from pathlib import Path
from unittest import mock

ROOT = Path(__file__).resolve().parents[3]
sys.path[:0] = [str(ROOT / "scripts"), str(ROOT / "src/bench/python")]
import checks  # noqa: E402
import launcher  # noqa: E402
import licenses  # noqa: E402
from toolchain import Failure  # noqa: E402


class Launcher(unittest.TestCase):
    def take(self, line):
        """Reads a command line as the launcher does, with the work behind it left out."""
        spec = importlib.util.spec_from_file_location("run", ROOT / "src/bench/python/run.py")
        bench = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(bench)
        work = mock.MagicMock()

        def become(command):
            work()
            if str(spec.origin) in command:
                with mock.patch("sys.argv", command[command.index(spec.origin) :]):
                    bench.main()

        with contextlib.ExitStack() as stack:
            for name in (
                "toolchain.maven toolchain.java toolchain.environment toolchain.say "
                "reproduce.refresh verdict.judge notebooks.lab notebooks.install_kernel "
                "notebooks.remove_kernel distribution.build checks.format_code checks.say"
            ).split():
                stack.enter_context(mock.patch(name, work))
            work.return_value.__enter__().ask.return_value = {"machine": "", "java": 0, "bits": 0}
            stack.enter_context(mock.patch.multiple(bench, Worker=work, ours=work))
            stack.enter_context(mock.patch("toolchain.become", become))
            for parts in (checks.PARTS, bench.PARTS):
                stack.enter_context(mock.patch.dict(parts, dict.fromkeys(parts, work)))
            printed = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            launcher.main(line.split())
        self.assertTrue(work.called or "usage" in printed.getvalue())

    def test_every_released_command_and_flag_is_taken(self):
        for line in (ROOT / "src/test/resources/released/launcher.txt").read_text().splitlines():
            with self.subTest(line):
                self.take(line)

    def test_others_are_not(self):
        for line in ("kernel add --gpu", "dist --gpu", "test speed", "reproduce 0", "publish"):
            self.assertRaises(Failure, self.take, line)
        with contextlib.redirect_stderr(io.StringIO()):
            self.assertRaises(SystemExit, self.take, "bench --gpu")

    def test_a_jar_without_a_licence_is_not_shipped(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        jar = folder / "new" / "1.0" / "new-1.0.jar"
        jar.parent.mkdir(parents=True)
        with zipfile.ZipFile(jar, "w") as packed:
            packed.writestr("META-INF/NOTICE", "Made by others")
        self.assertRaisesRegex(Failure, "new-1.0.jar", licenses.gather, jar, folder / "out")


class Manual(unittest.TestCase):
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
