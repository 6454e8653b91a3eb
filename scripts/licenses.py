"""Gathers the licences of the jars that the archive ships."""

from __future__ import annotations

import re
import shutil
import zipfile
from pathlib import Path

import toolchain
from toolchain import ROOT, Failure

TEXTS = ROOT / "src" / "archive" / "licenses"
CARRIED = re.compile(r"(META-INF/)?(LICEN[SC]E|NOTICE|COPYING|AL2|LGPL)[^/]*", re.IGNORECASE)


def gather(jar: Path, folder: Path) -> None:
    """Fills a new folder for a jar in a Maven repository."""
    import tomllib  # Here, so that an older Python gets as far as being told that it is too old.

    supplied = tomllib.loads(toolchain.read(TEXTS / "supplied.toml"))
    version, artifact = jar.parent.name, jar.parent.parent.name
    folder.mkdir(parents=True)
    with zipfile.ZipFile(jar) as packed:
        for name in filter(CARRIED.fullmatch, packed.namelist()):
            (folder / Path(name).name).write_bytes(packed.read(name))
    for name in supplied["texts"].get(artifact, []):
        shutil.copy(TEXTS / name, folder)
    if all("NOTICE" in file.name.upper() for file in folder.iterdir()):
        raise Failure(f"{jar.name} carries no licence: name one in {TEXTS / 'supplied.toml'}")
    if artifact in supplied["sources"]:
        source = f"{supplied['sources'][artifact]}:{artifact}:{version}:jar:sources"
        toolchain.maven("dependency:copy", f"-Dartifact={source}", f"-DoutputDirectory={folder}")
