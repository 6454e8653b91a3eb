"""The archive that needs only Java, and the parsed classes that it starts from."""

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
sys.path.insert(0, str(ROOT / "scripts"))
from test_outside import LAUNCHER, Commands  # noqa: E402
from test_reproduce import jdks_25  # noqa: E402

import licenses  # noqa: E402
from toolchain import Failure  # noqa: E402


class Archive(Commands):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="a b ")))
        built = subprocess.check_output([LAUNCHER, "dist", "."], cwd=folder, text=True)
        cls.archive = folder / built.strip()

    def setUp(self):
        super().setUp()
        with zipfile.ZipFile(self.archive) as zipped:
            for entry in zipped.infolist():
                Path(zipped.extract(entry, self.folder)).chmod(entry.external_attr >> 16)
        self.home = self.folder / self.archive.stem
        self.launcher = self.home / "bin" / "gliopinn"
        self.only_java = self.path_with("java", "dirname")

    def test_it_has_its_sources_and_licences(self):
        names = " ".join(map(str, self.home.rglob("*")))
        for part in ("-sources.jar", "-javadoc.jar", "LICENSE", "CITATION.cff", "CHANGELOG.md"):
            self.assertIn(part, names)
        self.assertNotIn("pytorch", names)
        for jar in self.home.glob("lib/*.jar"):
            if not jar.name.startswith("gliopinn"):
                texts = (self.home / "licenses" / jar.stem).iterdir()
                self.assertRegex(
                    b"".join(map(Path.read_bytes, texts)), b"Apache License|MIT|GNU|Permission"
                )
        self.assertRegex(names, r"VectorGraphics2D-[\d.]+-sources.jar")

    def test_it_needs_only_java_and_no_folder_that_it_can_write(self):
        launcher, only_java = self.launcher, self.only_java
        # Root can write in a read-only folder, but not under a file.
        (self.home / "classes").touch()
        self.home.chmod(0o555)
        self.addCleanup(self.home.chmod, 0o755)
        self.assertFalse(self.starts_from_parsed_classes(launcher, **only_java))
        self.assert_optimizes(launcher, **only_java)
        model = self.home / "models" / "predator-prey.model"
        done = self.call(launcher, "simulate", "--model", model, "--json", **only_java)
        self.assertAlmostEqual(1.18146959209, json.loads(done.stdout)["final"]["x"], delta=1e-9)
        for training in (["--training", "paper"], ["--training=reduced"]):
            done = self.call(
                launcher, "simulate", "--solver=hcs", "--epochs=2", *training, **only_java
            )
            self.assertIn("jdk.incubator.vector", done.stderr)
            self.assertNotIn("the Vector API is off", done.stderr)
        refused = self.call(
            launcher, "simulate", "--solver=hcs", "--engine=torch", status=2, **only_java
        )
        self.assertIn("pytorch-engine", refused.stderr)

    def test_parsed_classes_that_do_not_match_are_left_aside_and_made_anew(self):
        # Java 17 would leave our classes out of its archive if their path had a space.
        self.home = self.home.rename(Path(self.enterContext(tempfile.TemporaryDirectory()), "kit"))
        self.launcher = self.home / "bin" / "gliopinn"

        def renewed(**env):
            began = time.time()
            self.assertFalse(self.starts_from_parsed_classes(self.launcher, **env))
            file = self.next_class_archive(self.home, began)
            self.assertTrue(self.starts_from_parsed_classes(self.launcher, **env))
            return file

        file = renewed(**self.only_java)
        os.utime(next(self.home.glob("lib/gliopinn-*.jar")), (1e9, 1e9))
        self.assertEqual(file, renewed(**self.only_java))

        file.chmod(0o644)
        os.truncate(file, file.stat().st_size // 2)
        self.assertEqual(file, renewed(**self.only_java))

        # An upgrade puts another Java in the same place.
        java = Path(self.only_java["PATH"], "java")
        others = {home / "bin/java" for home in jdks_25()}
        for other in sorted(others - {java.resolve()})[:1]:
            java.unlink()
            java.symlink_to(other)
            self.assertEqual(file, renewed(**self.only_java))

    def test_a_jar_without_a_licence_is_not_shipped(self):
        jar = self.folder / "new" / "1.0" / "new-1.0.jar"
        jar.parent.mkdir(parents=True)
        with zipfile.ZipFile(jar, "w") as packed:
            packed.writestr("META-INF/NOTICE", "Made by others")
        self.assertRaisesRegex(Failure, "new-1.0.jar", licenses.gather, jar, self.folder / "out")
