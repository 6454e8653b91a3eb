"""Finds the tools, and builds whatever is stale. All that it makes lives in .gliopinn/."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".gliopinn"
CONFIG = ROOT / "scripts" / "config"

# Where Homebrew installs, on Apple's processors and on Intel's.
HOMEBREW_PREFIXES = ["/opt/homebrew", "/usr/local"]
INSTALL_JDK = (
    "install a JDK, version 17 or newer (adoptium.net, or brew install openjdk), "
    "or set JAVA_HOME to one that you have"
)

# DJL reports to its makers unless it is told not to.
JAVA_OPTIONS = [
    "-DOPT_OUT_TRACKING=true",
    "-Dai.djl.offline=true",
    "-Djava.awt.headless=true",
    "-Dfile.encoding=UTF-8",
    "--enable-native-access=ALL-UNNAMED",
    "-XX:+UseSerialGC",
    "-Xmn16m",
    # Java starts with a 64th of the machine's memory, and fills that before it collects old
    # garbage. From a small start the heap grows only with what is in use.
    "-Xms64m",
]
ARCHIVE_OPTIONS = [
    # Java would say on standard output that an archive of classes does not match.
    "-Xlog:all=off:stdout",
    # Mapping it at a random address would take a tenth of a short command.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:ArchiveRelocationMode=0",
]
VECTOR_OPTIONS = ["--add-modules=jdk.incubator.vector"]
# Puts the rows of large networks on cache lines. It wastes memory on small objects.
ALIGNED_OPTIONS = ["-XX:ObjectAlignmentInBytes=64"]
LARGE_NETWORK_OPTIONS = [*ALIGNED_OPTIONS]
if sys.platform == "linux":
    LARGE_NETWORK_OPTIONS.append("-XX:+UseTransparentHugePages")


class Failure(Exception):
    """Ends the launcher with one line, and an exit status."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(main: Callable[[], None]) -> None:
    """Runs a command. A failure ends it with one line, and so does output that was not written."""
    try:
        main()
        sys.stdout.flush()
    except (Failure, OSError) as failure:
        say(f"error: {failure}")
        # Python would try the unwritten output again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(failure.status if isinstance(failure, Failure) else 1)
    except KeyboardInterrupt:
        sys.exit(130)


def jdk_tool(name: str) -> str:
    """A tool of JAVA_HOME or the PATH. If that is no JDK 17, then of Homebrew, which links none."""
    java_home = os.environ.get("JAVA_HOME")
    found = java_home and shutil.which(name, path=str(Path(java_home, "bin")))
    found = found or shutil.which(name)
    prefixes = filter(None, [os.environ.get("HOMEBREW_PREFIX"), *HOMEBREW_PREFIXES])
    brewed = [str(t) for p in prefixes for t in sorted(Path(p).glob(f"opt/openjdk*/bin/{name}"))]
    if brewed:
        found = next((t for t in [found, *brewed] if t and java_version(t) >= 17), found)
    if not found:
        raise Failure(f"{name} is missing: {INSTALL_JDK}")
    return found


def java_version(tool: str) -> int:
    """It is 0 if the tool does not run, as with the stand-ins of macOS when it knows of no JDK."""
    shown = subprocess.run([tool, "-version"], capture_output=True, text=True)
    version = re.search(r'(?:javac |version ")(\d+)', shown.stdout + shown.stderr)
    return int(version[1]) if version and shown.returncode == 0 else 0


def checked_jdk() -> dict[str, str]:
    """An environment that leads Maven to the JDK that was found."""
    javac = jdk_tool("javac")
    version = java_version(javac)
    if version < 17:
        raise Failure(f"{javac} {'is too old' if version else 'finds no JDK'}: {INSTALL_JDK}")
    home = Path(javac).resolve().parents[1]
    # A script that stands in for the tool lies in no JDK, and there Maven follows it too.
    return {**os.environ, **({"JAVA_HOME": str(home)} if (home / "release").is_file() else {})}


def maven(*arguments: str, doing: str = "", quiet: bool = True) -> None:
    """Runs Maven. With every version pinned, it goes online only for what it has not yet got."""
    mvn = shutil.which("mvn")
    if not mvn:
        raise Failure("Maven is missing: install Maven 3.8 or newer (maven.apache.org)")
    env = checked_jdk()
    # Maven's own work is too short to repay Java's optimising compiler. The tests keep it.
    env["MAVEN_OPTS"] = "-XX:TieredStopAtLevel=1 " + env.get("MAVEN_OPTS", "")
    if doing:
        say(doing + "...")
    command = [mvn, "--batch-mode", "--no-transfer-progress", *arguments]
    output = subprocess.PIPE if quiet else None
    errors = output and subprocess.STDOUT
    done = subprocess.run(command, cwd=ROOT, env=env, stdout=output, stderr=errors)
    if done.returncode != 0:
        say((done.stdout or b"").decode(errors="replace")[-6000:])
        raise Failure("Maven failed; its messages are above")


@contextlib.contextmanager
def exclusive() -> Iterator[None]:
    """Lets one launcher at a time set up, as when a job array starts."""
    HOME.mkdir(exist_ok=True)
    with open(HOME / "lock", "w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def digest(*paths: Path) -> str:
    """Changes when any file in or under these paths does, or when the checkout moves."""
    sha = hashlib.sha256()
    for path in paths:
        # Not by pathlib, which takes several times as long. Every command waits for this.
        inside = [os.path.join(top, name) for top, _, names in os.walk(path) for name in names]
        for file in filter(os.path.isfile, [str(path), *sorted(inside)]):
            with open(file, "rb", buffering=0) as content:
                sha.update(os.fsencode(file) + content.read())
    return sha.hexdigest()


def read(file: Path) -> str:
    return file.read_text(encoding="utf-8") if file.exists() else ""


def library() -> Path:
    """The library's jar, built if the sources have changed."""
    jar, stamp, build = HOME / "gliopinn.jar", HOME / "gliopinn.stamp", HOME / "build"
    sources = ("pom.xml", "src/main", "data/published")
    wanted = digest(*(ROOT / source for source in sources))
    if not jar.exists() or read(stamp) != wanted:
        with exclusive():
            if not jar.exists() or read(stamp) != wanted:
                shutil.rmtree(build, ignore_errors=True)
                maven(
                    f"-Dbuild.folder={build}",
                    "-Dmaven.test.skip",
                    "package",
                    doing="Building the library",
                )
                # A rename, so that a run in progress keeps the jar that it opened.
                next(build.glob("gliopinn-*.jar")).replace(jar)
                stamp.write_text(wanted, encoding="utf-8")
    return jar


def dependencies(*profiles: str) -> list[str]:
    """The jars that the library needs under these Maven profiles, downloaded if need be."""
    name = "-".join(["classpath", *profiles])
    listing, stamp = HOME / f"{name}.txt", HOME / f"{name}.stamp"
    wanted = digest(ROOT / "pom.xml")

    def jars() -> list[str]:
        found = read(listing).strip().split(os.pathsep)
        fresh = read(stamp) == wanted and all(os.path.isfile(jar) for jar in found)
        return found if fresh else []

    if not jars():
        with exclusive():
            if not jars():
                maven(
                    *[f"-P{profile}" for profile in profiles],
                    "dependency:build-classpath",
                    "-DincludeScope=runtime",
                    "-DoutputEncoding=UTF-8",
                    f"-Dmdep.outputFile={listing}",
                    doing="Fetching dependencies" + (", with PyTorch" * ("torch" in profiles)),
                )
                stamp.write_text(wanted, encoding="utf-8")
    return jars()


def torch_profile() -> list[str]:
    """PyTorch for Java is built for every common platform but Intel Macs."""
    return [] if sys.platform == "darwin" and os.uname().machine == "x86_64" else ["torch"]


def classpath(profiles: list[str], *more: Path) -> str:
    # The kernel's jar goes last, because it bundles an old Gson.
    jars = sorted(dependencies(*profiles), key=lambda jar: "ijava" in Path(jar).name)
    return os.pathsep.join([*map(str, more), str(library()), *jars])


def java(profiles: list[str], options: list[str], *more: Path) -> list[str]:
    """The start of a command that runs a class of the library, or of these other folders."""
    return [jdk_tool("java"), *JAVA_OPTIONS, *options, "-cp", classpath(profiles, *more)]


def class_archive() -> list[str]:
    """The options for an archive of classes, one for each Java. ClassArchive.java makes it."""
    java = hashlib.sha256(os.fsencode(os.path.realpath(jdk_tool("java")))).hexdigest()[:8]
    file = HOME / "classes" / f"{java}.jsa"
    options = [f"-Dgliopinn.classes={file}"]
    # Given a file that is missing, Java would not use its own archive either.
    with contextlib.suppress(FileNotFoundError):
        made = os.stat(f"{file}.made")
        if made.st_size and file.stat().st_mtime <= made.st_mtime:
            options += [f"-XX:SharedArchiveFile={file}", *ARCHIVE_OPTIONS]
    return options


def command(arguments: list[str]) -> list[str]:
    """What runs simulate, optimize or the like, with the options of Java that suit it."""

    def chosen(option: str, value: str) -> bool:
        return f"{option}={value}" in arguments or (option, value) in zip(
            arguments, arguments[1:], strict=False
        )

    options = []
    # Java announces the Vector API at every start, so only the trainings that use it switch it on.
    if chosen("--training", "paper") or chosen("--training", "reduced"):
        options += VECTOR_OPTIONS
    if chosen("--training", "paper"):
        options += LARGE_NETWORK_OPTIONS
    profiles = torch_profile() if chosen("--engine", "torch") else []
    if not options and not profiles:
        options = class_archive()
    return [*java(profiles, options), "gliopinn.cli.Main", *arguments]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def environment(name: str) -> str:
    """The Python of a private environment that holds the packages of scripts/config/NAME.txt."""
    folder, pins = HOME / name, CONFIG / f"{name}.txt"
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    with exclusive():
        if not python.exists() or read(folder / "stamp") != digest(pins):
            say(f"Installing {pins.relative_to(ROOT)} into .gliopinn/{name}...")
            made = subprocess.run(
                [sys.executable, "-m", "venv", "--clear", folder], capture_output=True
            )
            if made.returncode != 0:
                raise Failure("Python's venv module is missing: install the package python3-venv")
            install = [str(python), "-m", "pip", "install", "--quiet", "--requirement", str(pins)]
            if subprocess.run(install, stdout=sys.stderr).returncode != 0:
                raise Failure(f"pip could not install {pins.name}; its messages are above")
            (folder / "stamp").write_text(digest(pins), encoding="utf-8")
    return str(python)


def become(command: list[str], env: dict[str, str] | None = None) -> None:
    """Replaces this process, so that a signal reaches the command itself."""
    if sys.platform == "win32":
        sys.exit(subprocess.run(command, env=env).returncode)
    os.execve(command[0], command, env or os.environ)
