"""The project as it is met from outside its checkout."""

import fcntl
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
sys.path.insert(0, str(ROOT / "scripts"))
import notebooks  # noqa: E402

LAUNCHER = ROOT / "gliopinn"


class Commands(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a b ")))

    def call(self, *command, status=0, cwd=None, **env):
        done = subprocess.run(
            command,
            cwd=cwd or self.folder,
            env={**os.environ, **env},
            capture_output=True,
            text=True,
        )
        self.assertEqual(status, done.returncode, done.stdout + done.stderr)
        return done

    def path_with(self, *tools):
        """A PATH that has these tools and no others."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        for tool in tools:
            (folder / tool).symlink_to(sys.executable if tool == "python3" else shutil.which(tool))
        return {"PATH": str(folder), "JAVA_HOME": ""}

    def assert_optimizes(self, launcher, **env):
        done = self.call(
            launcher, "optimize", "--solver", "hcs", "--json", "--out", "my run", **env
        )
        self.assertAlmostEqual(15.034027, json.loads(done.stdout)["verifiedCost"], delta=1e-6)
        self.assertTrue((self.folder / "my run" / "figure.svg").exists())

    def starts_from_parsed_classes(self, launcher, **env):
        """Simulates, checks the answer, and says whether the library came from a class archive."""
        (self.folder / "loaded").unlink(missing_ok=True)
        env["JAVA_TOOL_OPTIONS"] = "-Xlog:class+load:file=loaded"
        done = self.call(launcher, "simulate", "--schedule=constant", "--json", **env)
        self.assertAlmostEqual(40.303177, json.loads(done.stdout)["cost"], delta=1e-6)
        self.assertNotRegex(done.stderr, r"(?i)warning|error|exception")
        return "cli.Main source: shared objects file" in (self.folder / "loaded").read_text()

    def next_class_archive(self, home, since):
        """Waits until the process in the background has made one, and has ended."""
        for _ in range(3000):
            for file in home.glob("classes/**/*.jsa"):
                if file.stat().st_mtime > since:
                    with open(f"{file}.lock", "w") as lock:
                        fcntl.lockf(lock, fcntl.LOCK_EX)
                    return file
            time.sleep(0.1)
        self.fail("no archive of classes was made")


class Outside(Commands):
    @unittest.skipUnless((ROOT / ".git").exists(), "this copy is not a git checkout")
    def test_a_clone_says_what_is_missing_then_builds_once_and_without_pytorch(self):
        # Java 17 would leave our classes out of its archive if their path had a space.
        clone = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.call("git", "clone", "--quiet", ROOT.as_uri(), clone)
        launcher = clone / "gliopinn"
        for missing, tools in {
            "Python": [],
            "JDK": ["python3"],
            "Maven": ["python3", "java", "javac"],
        }.items():
            message = self.call(launcher, "simulate", status=1, **self.path_with(*tools)).stderr
            self.assertRegex(message, rf"\Aerror: .*install.*{missing}.*\n\Z")
        began = time.time()
        self.assert_optimizes(launcher)
        self.assertNotIn("pytorch", (launcher.parent / ".gliopinn" / "classpath.txt").read_text())
        classes = self.next_class_archive(launcher.parent / ".gliopinn", began)
        # Set up, it needs no Maven, and so no network.
        bare = self.path_with("python3", "java")
        self.assertTrue(self.starts_from_parsed_classes(launcher, **bare))
        classes.chmod(0o644)
        os.truncate(classes, classes.stat().st_size // 2)
        began = time.time()
        self.assertFalse(self.starts_from_parsed_classes(launcher, **bare))
        self.next_class_archive(launcher.parent / ".gliopinn", began)
        source = launcher.parent / "src/main/java/gliopinn/cli/Main.java"
        source.write_bytes(source.read_bytes().replace(b"clinical use", b"clinical USE"))
        began = time.time()
        done = self.call(launcher, "--version", "--help")
        self.assertIn("Building", done.stderr)
        self.assertIn("clinical USE", done.stdout)
        self.next_class_archive(launcher.parent / ".gliopinn", began)

    @unittest.skipUnless((ROOT / ".git").exists(), "this copy is not a git checkout")
    def test_the_lecturers_handout_runs_the_class_without_pytorch(self):
        page = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
        pack = next(line for line in page.splitlines() if line.startswith("    git archive"))
        self.call("sh", "-c", pack.replace("-o ", f'-o "{self.folder}"/'), cwd=ROOT)
        self.call("jar", "xf", "gliopinn.zip")
        kit = self.folder / "gliopinn"
        self.assertFalse((kit / "notebooks" / "solutions").exists())
        data = {"JUPYTER_DATA_DIR": str(self.folder / "jupyter")}
        self.call("sh", kit / "gliopinn", "kernel", "add", **data)
        run = [*notebooks.jupyter("nbconvert"), "--execute", "--to=markdown", "--stdout"]
        shown = self.call(*run, kit / "notebooks" / "0-short-course.ipynb", **data).stdout
        self.assertIn("15.034027", shown)
        self.assertEqual([], list((kit / ".gliopinn").glob("*torch*")))
        (kit / "gliopinn").chmod(0o755)
        began = time.time()
        self.assert_optimizes(kit / "gliopinn")
        self.next_class_archive(kit / ".gliopinn", began)
        self.assert_optimizes(kit / "gliopinn")

    @unittest.skipUnless(shutil.which("micromamba"), "micromamba is not on the PATH")
    @unittest.skipUnless((ROOT / ".git").exists(), "this copy is not a git checkout")
    def test_binders_environment_runs_notebooks(self):
        kit, tools = self.folder / "kit", Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.call("git", "clone", "--quiet", ROOT, kit)
        wanted = ["--prefix", tools / "conda", "--file", kit / ".binder" / "environment.yml"]
        self.call("micromamba", "create", "--yes", "--quiet", *wanted)
        # As in the dev container, it is on the PATH without having been activated.
        env = {"PATH": f"{tools}/conda/bin:/usr/bin:/bin", "JAVA_HOME": ""}
        env["JUPYTER_DATA_DIR"] = str(tools / "jupyter")
        self.call(kit / ".binder" / "postBuild", cwd=kit, **env)
        kernel = json.loads((tools / "jupyter/kernels/gliopinn/kernel.json").read_bytes())
        self.assertTrue(Path(kernel["argv"][0]).is_relative_to(tools))
        run = [tools / "conda/bin/jupyter", "nbconvert", "--execute", "--to=markdown", "--stdout"]
        for name, result in {"0-short-course": "15.034027", "3-pinns": "4.4945898"}.items():
            self.assertIn(result, self.call(*run, kit / f"notebooks/{name}.ipynb", **env).stdout)
        self.assertTrue((kit / "drafts" / "figures" / "first-pinn.pdf").exists())
        self.assertFalse((kit / ".gliopinn" / "jupyter").exists())

    def test_the_launcher_refuses_bad_commands_and_fetches_torch_when_asked(self):
        for words in (
            ["optimise"],
            ["reproduce", "99"],
            ["kernel"],
            ["test", "x"],
            ["bench", "x"],
            ["book", "--repository", "github.com/a/b"],
            ["book", "--out", ROOT / "docs"],
            ["simulate", "--mesh", "0"],
        ):
            self.assertNotIn("Traceback", self.call(LAUNCHER, *words, status=2).stderr)
        brief = ["simulate", "--solver", "hcs", "--training", "paper", "--epochs", "2", "--json"]
        costs = [
            json.loads(self.call(LAUNCHER, *brief, "--engine", engine).stdout)["cost"]
            for engine in ("vector", "torch")
        ]
        self.assertAlmostEqual(*costs, delta=1e-8)

    def test_the_launcher_looks_past_an_old_python(self):
        self.call(LAUNCHER, "--version")
        env = self.path_with("java")
        old = Path(env["PATH"], "python3")
        # This Python, taking itself for 3.9, and unable to run the launcher.
        pretend = "import sys; sys.version_info = (3, 9, 0); exec(sys.argv[-1])"
        old.write_text(f'#!/bin/sh\nexec "{sys.executable}" -c "{pretend}" "$@"\n')
        old.chmod(0o755)
        self.assertIn("too old", self.call(LAUNCHER, "--version", status=1, **env).stderr)
        further = {**env, "PATH": env["PATH"] + os.pathsep + self.path_with("python3")["PATH"]}
        self.assertIn("GlioPINN", self.call(LAUNCHER, "--version", **further).stdout)
        old.with_name("python3.12").symlink_to(sys.executable)
        self.assertIn("GlioPINN", self.call(LAUNCHER, "--version", **env).stdout)

    def test_the_launcher_goes_to_the_python_that_it_found_for_as_long_as_that_is_there(self):
        home = self.folder / "kit"
        (home / ".gliopinn").mkdir(parents=True)
        (home / "scripts").mkdir()
        (home / "scripts" / "launcher.py").write_text("import sys; print(sys.executable)")
        launcher = shutil.copy(LAUNCHER, home)
        env = self.path_with()
        manager = Path(env["PATH"], "python3")
        for name in ("first", "second"):
            python = self.folder / name
            python.symlink_to(Path(sys.executable).resolve())
            manager.write_text(f'#!/bin/sh\necho >> asked; exec "{python}" "$@"\n')
            manager.chmod(0o755)
            for _ in range(2):
                self.assertEqual(f"{python}\n", self.call(launcher, "simulate", **env).stdout)
            python.unlink()
        self.assertEqual("\n\n", (self.folder / "asked").read_text())

    def test_the_launcher_finds_homebrews_jdk_behind_the_stand_ins_of_macos(self):
        self.call(LAUNCHER, "--version")
        env = self.path_with("python3")
        for tool in ("java", "javac", "mvn"):
            stand_in = Path(env["PATH"], tool)
            stand_in.write_text("#!/bin/sh\necho Unable to locate a Java Runtime. >&2; exit 1\n")
            stand_in.chmod(0o755)
        stand_in.write_text('#!/bin/sh\necho "Maven in $JAVA_HOME."; exit 1\n')
        if not any(map(Path.exists, map(Path, ["/opt/homebrew", "/usr/local/opt"]))):
            message = self.call(LAUNCHER, "install", status=1, **env).stderr
            self.assertRegex(message, "finds no JDK: .*brew install openjdk")
        jdk = Path(shutil.which("javac")).resolve().parents[1]
        (self.folder / "opt").mkdir()
        (self.folder / "opt" / "openjdk@17").symlink_to(jdk)
        env["HOMEBREW_PREFIX"] = str(self.folder)
        self.assertIn("GlioPINN", self.call(LAUNCHER, "--version", **env).stdout)
        self.assertIn(f"Maven in {jdk}.", self.call(LAUNCHER, "install", status=1, **env).stderr)

    @unittest.skipUnless(Path("/dev/full").exists(), "this system has no /dev/full")
    def test_output_that_cannot_be_written_exits_1(self):
        run = ROOT / "data" / "runs" / "hcs4-constant"
        for words in (["simulate", "--json"], ["gather", run], ["--version"], ["--help"]):
            done = self.call("sh", "-c", '"$@" > /dev/full', "-", LAUNCHER, *words, status=1)
            self.assertRegex(done.stderr, r"error: .*No space left on device\n\Z")

    @unittest.skipUnless(sys.platform == "linux", "other systems count memory in other units")
    def test_a_run_on_a_large_machine_stays_small(self):
        self.call(LAUNCHER, "--version")
        measure = (
            "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)"
        )
        run = "optimize --solver hcs --training paper --rules published --epochs 1 --windows 16"
        large = {"JAVA_TOOL_OPTIONS": "-XX:MaxRAM=256g"}
        done = self.call(sys.executable, "-c", measure, LAUNCHER, *run.split(), **large)
        self.assertLess(int(done.stdout.split()[-1]), 400)

    def test_a_maven_project_depends_on_the_library(self):
        self.call(LAUNCHER, "install")
        release = ROOT / ".gliopinn" / "release"
        pom = (release / ".flattened-pom.xml").read_text(encoding="utf-8")
        self.assertRegex(pom, r"(?s)<name>GlioPINN.*<description>.*<license>.*hipparchus-core")
        self.assertNotRegex(pom, r"\$\{|<build>|<profile>")
        for kind, entry in {
            "": "META-INF/LICENSE",
            "-sources": "gliopinn/control/Problem.java",
            "-javadoc": "gliopinn/gliopinn/control/Problem.html",
        }.items():
            with zipfile.ZipFile(min(release.glob(f"gliopinn-*[0-9]{kind}.jar"))) as jar:
                self.assertIn(entry, jar.namelist())
        project = shutil.copytree(ROOT / "docs" / "maven-project", self.folder / "project")
        done = self.call("mvn", "--batch-mode", "--quiet", "compile", "exec:java", cwd=project)
        self.assertIn("J = 0.7615", done.stdout)
        self.assertTrue((project / "target" / "best.pdf").exists())

    def test_the_kernel_joins_and_leaves_a_users_jupyter(self):
        data = self.folder / "jupyter"
        (data / "kernels" / "java").mkdir(parents=True)
        self.call(LAUNCHER, "kernel", "add", JUPYTER_DATA_DIR=str(data))
        source = "gliopinn.control.Descent.converged().solve(gliopinn.model.Glioblastoma.paper())"
        cell = {
            "cell_type": "code",
            "source": source,
            "metadata": {},
            "outputs": [],
            "execution_count": None,
        }
        kernel = {"kernelspec": {"name": "gliopinn", "display_name": "Java"}}
        book = {"cells": [cell], "metadata": kernel, "nbformat": 4, "nbformat_minor": 4}
        (self.folder / "mine.ipynb").write_text(json.dumps(book))
        convert = [
            *notebooks.jupyter("nbconvert"),
            "--execute",
            "--to=markdown",
            "--stdout",
            "mine.ipynb",
        ]
        self.assertIn("J = 15.034027", self.call(*convert, JUPYTER_DATA_DIR=str(data)).stdout)
        self.call(LAUNCHER, "kernel", "remove", JUPYTER_DATA_DIR=str(data))
        self.assertEqual(["java"], [kernel.name for kernel in (data / "kernels").iterdir()])
