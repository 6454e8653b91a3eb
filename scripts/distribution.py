"""Builds the archive that needs only Java."""

from __future__ import annotations

import shutil
import tempfile
import zipfile
from pathlib import Path

import licenses
import toolchain
from toolchain import ALIGNED_OPTIONS, ARCHIVE_OPTIONS, JAVA_OPTIONS, ROOT, VECTOR_OPTIONS

# The scripts in src/archive/bin hand these lists to Java, as argument files.
OPTIONS = {
    "plain": JAVA_OPTIONS,
    "vector": JAVA_OPTIONS + VECTOR_OPTIONS,
    "large": JAVA_OPTIONS + VECTOR_OPTIONS + ALIGNED_OPTIONS,
    "classes": ARCHIVE_OPTIONS,
}


def build(folder: Path, torch: bool) -> Path:
    """Writes the archive: the library, its sources and Javadoc, the manual, models and licences."""
    profiles = toolchain.torch_profile() if torch else []
    with tempfile.TemporaryDirectory() as scratch:
        toolchain.maven(f"-Dbuild.folder={scratch}", "-Prelease", "-Dmaven.test.skip", "package")
        jars = sorted(Path(scratch).glob("gliopinn-*.jar"), key=lambda jar: len(jar.name))
        name = jars[0].stem
        others = [*map(Path, toolchain.dependencies(*profiles))]
        files = {f"lib/{jar.name}": jar for jar in [jars[0], *others]}
        for jar in others:
            texts = Path(scratch, "licenses", jar.stem)
            licenses.gather(jar, texts)
            files |= {f"licenses/{jar.stem}/{text.name}": text for text in texts.iterdir()}
        files |= {jar.name: jar for jar in jars[1:]}
        files |= {f"bin/{script.name}": script for script in ROOT.glob("src/archive/bin/*")}
        for kind, options in OPTIONS.items():
            files[f"lib/{kind}.options"] = listed = Path(scratch, f"{kind}.options")
            listed.write_text("\n".join(options) + "\n", encoding="utf-8")
        for file in [
            ROOT / "README.md",
            ROOT / "CHANGELOG.md",
            ROOT / "LICENSE",
            ROOT / "CITATION.cff",
            *ROOT.glob("docs/*.md"),
            *ROOT.glob("models/*"),
        ]:
            files[file.relative_to(ROOT).as_posix()] = file
        draft = Path(scratch, f"{name}.zip")
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for inside, file in files.items():
                archive.write(file, f"{name}/{inside}")
        folder.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(draft, folder))
