"""The reproduce command, its verdict and its kernel, on notebooks made for the purpose."""

import contextlib
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from unittest import mock

ROOT = Path(__file__).resolve().parents[3]
sys.path.insert(0, str(ROOT / "scripts"))
import notebooks  # noqa: E402
import reproduce  # noqa: E402
import toolchain  # noqa: E402
import verdict  # noqa: E402
from toolchain import Failure  # noqa: E402


def jdks_25():
    """The homes of those that are installed beside the usual Java."""
    installed = Path(shutil.which("java")).resolve().parents[2]
    tools = {javac.resolve() for javac in installed.glob("*25*/bin/javac")}
    return sorted(javac.parents[1] for javac in tools if toolchain.java_version(javac) == 25)


def sources(book, kind):
    cells = json.loads(book.read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == kind]


def printed(book):
    """What each cell has shown, as text."""
    return [
        "".join(
            "".join(o.get("text") or o.get("traceback") or o["data"]["text/plain"])
            for o in cell["outputs"]
        )
        for cell in json.loads(book.read_bytes())["cells"]
    ]


def write_book(path, *code):
    cells = [
        {
            "cell_type": "code",
            "source": source,
            "metadata": {"tags": ["raises-exception"] * source.endswith("// fails")},
            "outputs": [],
            "execution_count": None,
        }
        for source in code
    ]
    kernel = {"kernelspec": {"name": "gliopinn", "display_name": "Java (GlioPINN)"}}
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        json.dumps({"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 4})
    )
    return path


class InAFolder(unittest.TestCase):
    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a b ")))
        self.said = self.enterContext(contextlib.redirect_stdout(io.StringIO()))

    def book(self, name, *code):
        return write_book(self.root / "notebooks" / f"{name}.ipynb", *code)


class Verdict(InAFolder):
    def judge(self, file="", old="", new=""):
        made = [Path(source[0]) for source in verdict.SOURCES]
        for path in made:
            text = (ROOT / path).read_text(encoding="utf-8")
            if file in path.name:
                self.assertIn(old, text)
                text = text.replace(old, new)
            (self.root / path).parent.mkdir(parents=True, exist_ok=True)
            (self.root / path).write_text(text, encoding="utf-8")
        verdict.judge(self.root, made, complete=True)

    def test_the_committed_results_agree_where_they_must(self):
        self.judge()
        self.assertRegex(self.said.getvalue(), r"classical +15.350898 at 118 +15.350898 at 118 +ag")
        self.assertRegex(self.said.getvalue(), r"4 windows, penalty 5 +15.878714 .* differs \(-2")

    def test_a_stored_run_is_shown_apart_once_it_has_stopped(self):
        line = r"(?s)stored, paper budget +verdict.*hard, 4 windows +15.450080 at 79 +15.398898 at"
        self.judge("table6", 'paper budget",15.3988', 'paper budget, unfinished",15.3988')
        self.assertNotRegex(self.said.getvalue(), "15.398898|nan")
        self.judge()
        self.assertRegex(self.said.getvalue(), line + r".*computed live +verdict")

    def test_each_penalty_has_a_line_and_false_states_have_none(self):
        old = '"soft, 1 window","stored, paper budget, penalty 5'
        other = '"soft, 1 window","stored, paper budget, penalty 20",15.6,15.6,0,50,1\n'
        self.judge("table6", old, other + old)
        stored = self.said.getvalue().partition("computed live")[0]
        self.assertRegex(stored, r"1 window, penalty 20 +15.623673 at 56 +15.600000 at 50 +alike")
        self.assertRegex(stored, r"1 window, penalty 5 +15.623673 at 56 +15.939306 at 48 +differs")
        self.assertEqual(["c", "s"], re.findall(r"1 window, penalty 5, (\w+)", stored))
        self.assertEqual(["c", "s", "u", "sigma"], re.findall(r"hard, 1 window, (\w+)", stored))

    def test_a_classical_result_that_is_off_or_missing_fails(self):
        for change in (
            ("table6", "classical,live,15.35089", "classical,live,15.35090"),
            ("table8", ",0,162", ",0,163"),
            ("table8", "sinusoidal,classical,live", "sinusoidal,other,live"),
            ("classical-curve", ",17.979", ",17.978"),
        ):
            with self.subTest(change):
                self.assertRaisesRegex(Failure, "must agree", self.judge, *change)
        self.assertRaisesRegex(Failure, "table6.csv", verdict.judge, self.root, [], complete=True)

    def test_a_pinn_that_is_off_is_shown_and_does_not_fail(self):
        costs = "15.396511176765372,15.394043971986832"
        self.judge("table6", costs, "16.3965,16.3940")
        self.assertRegex(self.said.getvalue(), r"hard, 4 windows +15.450080 .* differs \(\+6.1%")
        self.judge("table6", f'budget",{costs}', 'budget, failed",15.45,15.45')
        self.assertRegex(self.said.getvalue(), r"15.450000 at 94 +differs .*training failed")
        self.assertRegex(self.said.getvalue(), r"15.939306 at 48 +differs \(\+2.0%.*failed")
        self.assertNotIn("1.120050", self.said.getvalue())


class Reproduce(InAFolder):
    TABLE = 'publish("{}", Tables.of("", List.of("x"), List.of(List.of({}))));'

    def test_notebooks_share_a_run_and_nothing_else(self):
        run = 'live(() -> Descent.published().solve(Glioblastoma.paper().with("kappa", {})))'
        run += ".seconds()"
        # More notebooks than kernels, so that some follow another.
        books = [
            self.book(f"{n}-a", "mine // fails", "int mine;", run.format(2 + (n == 1)))
            for n in range(1, min(os.cpu_count(), 6) + 4)
        ]
        reproduce.run([book.name[0] for book in books], self.root)
        origins, seconds = zip(
            *(re.fullmatch(r"(.*[se])([\d.]+)", printed(book)[2]).groups() for book in books),
            strict=True,
        )
        self.assertEqual(2, sum(origin.startswith("computed live in") for origin in origins))
        self.assertEqual(len(books) - 2, sum("beside this one" in origin for origin in origins))
        self.assertEqual(1, len({*seconds[1:]}))
        self.assertNotEqual(seconds[0], seconds[1])
        for book in books:
            self.assertIn("cannot find symbol", printed(book)[0])

    def test_changes_are_named_and_a_notebook_that_fails_changes_nothing(self):
        self.book("1-a", self.TABLE.format("same", 1), self.TABLE.format("moved", 1))
        self.book("2-b", self.TABLE.format("kept", 1))
        reproduce.run(["1", "2"], self.root)
        self.assertIn("changed by this run: none", self.said.getvalue())
        self.book("1-a", self.TABLE.format("same", 1), self.TABLE.format("moved", 2))
        failing = self.book("2-b", self.TABLE.format("kept", 2), "assert 1 > 2;")
        before = failing.read_bytes()
        self.assertRaisesRegex(Failure, "2-b.ipynb failed", reproduce.run, [], self.root)
        self.assertIn("changed by this run: moved\n", self.said.getvalue())
        self.assertEqual(before, failing.read_bytes())
        self.assertEqual(["x", "1"], (self.root / "data/results/kept.csv").read_text().split())

    def test_a_file_is_replaced_only_if_more_than_its_timings_has_changed(self):
        numbers = self.root / "notebooks" / "numbers"
        book = self.book(
            "1-a",
            'var all = Files.readAllLines(Path.of("numbers"))'
            ".stream().map(Double::valueOf).toList();",
            "import static java.util.concurrent.locks.LockSupport.parkNanos;"
            "live(() -> { parkNanos((long) (all.get(1) * 1e8)); return 1; });",
            'publish("timed", Tables.of("", List.of("J", "seconds"), List.of(all.subList(0, 2))));',
            'publish("data", Tables.of("", List.of("x", "seconds"), List.of(all.subList(2, 4))));',
        )
        files = [book, *(self.root / "data/results" / f"{name}.csv" for name in ("timed", "data"))]
        files.append(files[1].with_suffix(".tex"))
        before = []
        for values, expected in {
            "15 1 0 1": None,
            "15 2.25 0 1": [False, False, False, False],
            "15.1 2.25 0 1": [True, True, False, True],
            "15.1 2.25 0 2": [True, False, True, False],
        }.items():
            numbers.write_text(values.replace(" ", "\n"))
            reproduce.run(["1"], self.root)
            now = [file.read_bytes() for file in files]
            if expected:
                self.assertEqual(expected, [a != b for a, b in zip(before, now, strict=True)])
            before = now

    def test_a_figure_is_replaced_if_its_drawing_has_changed_and_not_for_its_pixels(self):
        line = 'Panel.of("x", "y").withLine("a", 0, 1, x -> x * x)'
        figure = f'Figure.of({line}).withColour("a", Files.readString(Path.of("colour")))'
        book = self.book("1-a", f'publish("f", {figure});')
        png, colour = self.root / "figures" / "f.png", book.with_name("colour")
        colour.write_text("#000000")
        reproduce.run(["1"], self.root)
        png.write_bytes(png.read_bytes() + b"other pixels")
        book.write_bytes(book.read_bytes().replace(b'"iVBOR', b'"other pixels'))
        for value, kept in {"#000000": True, "#FF0000": False}.items():
            colour.write_text(value)
            reproduce.run(["1"], self.root)
            self.assertEqual([kept] * 2, [b"other pixels" in f.read_bytes() for f in (png, book)])

    @unittest.skipIf(sys.platform == "win32", "it uses shell scripts")
    def test_a_jupyter_on_an_old_python_is_passed_over(self):
        pinned = toolchain.environment("jupyter")
        for version, chosen in {"3, 10": pinned, "3, 11": str(self.root / "python")}.items():
            pretend = f"import sys, nbclient; sys.version_info = ({version}, 0); exec(sys.argv[-1])"
            for name in ("python", "jupyter"):
                (self.root / name).write_text(f'#!/bin/sh\nexec "{pinned}" -c "{pretend}" "$@"\n')
                (self.root / name).chmod(0o755)
            with mock.patch.dict(os.environ, PATH=str(self.root)):
                self.assertEqual(chosen, notebooks.client_python())

    def test_a_claim_that_is_false_fails(self):
        book = self.book("1-a", "int answer = 41;")
        (self.root / "notebooks" / "1-a.jsh").write_text("assert answer == 42;")
        self.assertEqual([book], notebooks.execute([book], self.root / "scratch", self.root))

    @unittest.skipIf(sys.platform == "win32", "it sends a signal")
    def test_progress_is_shown_and_an_interrupt_ends_the_kernels(self):
        pid = 'try (var to = new PrintWriter("pid")) { to.print(ProcessHandle.current().pid()); }'
        forever = 'live(() -> { while (true) progress("iteration 7, J = 1.5"); });'
        self.book("1-a", pid, forever)
        code = "import reproduce, sys, pathlib; reproduce.run([], pathlib.Path(sys.argv[1]))"
        command = [sys.executable, "-B", "-c", code, self.root]
        with subprocess.Popen(
            command, cwd=ROOT / "scripts", stderr=subprocess.PIPE, text=True, process_group=0
        ) as job:
            self.assertTrue(any("cell 2 of 2; iteration 7, J = 1.5" in line for line in job.stderr))
            os.killpg(job.pid, signal.SIGINT)
            job.stderr.read()
        time.sleep(0.5)
        kernel = int((self.root / "notebooks" / "pid").read_text())
        self.assertRaises(ProcessLookupError, os.kill, kernel, 0)


class Kernel(InAFolder):
    CELLS = (
        ("var a = 2.0; var b = a * 3; var c = List.of(b); String none = null; double[] later;", ""),
        ("var a = 5.0;", ""),
        ("var a = List.of(7.0).stream().mapToDouble(x -> x).sum();", ""),
        ("Arrays.asList(a, b, c, none, later)", r"\[7.0, 6.0, \[6.0], null, null]"),
        ('var a = "no number";', "Put aside.*: b, c\n"),
        ("b // fails", ".*cannot find symbol.*"),
        ("var a = 1.0; c", r"\[6.0]"),
        ('double z = Double.parseDouble("?"); // fails', "No value.*: z\n.*parseDouble.*"),
        ("z + 1 // fails", ".*cannot find symbol.*"),
        ("record P(int x) {} P p = new P(1);", ""),
        ("record P(int x) { void more() {} }", "No value.*: p\n"),
        ("int f() { return 1; } var one = f(); int f() { return 2; } one + f()", "3"),
        ("Map.of(1, new int[][] {{2}, {}})", r"\{1=\[\[2], \[]]}"),
        ("%setup nowhere.ipynb // fails", ".*nowhere.ipynb.*"),
        ('Files.writeString(Path.of("more.jsh"), "int loaded = 4;");', ".*more.jsh"),
        ("%load more.jsh", ""),
        ("loaded", "4"),
        ("int big = 1000; Integer boxed = big; assert big == boxed && big / 3 == 333;", ""),
        (
            "double[] y = {1.5}; assert big > 0 && Math.abs(y[0] - 1) < 0.1; // fails",
            r".{,9}This check failed: big > 0 && .* < 0.1\n  big is 1000\n  y\[0] is 1.5.{,9}",
        ),
        (
            'void all(int... xs) { assert IntStream.of(xs).allMatch(x -> x < 3) : "why"; }\n'
            "all(1, 7, 2) // fails",
            ".*x is 7\nwhy.{,9}",
        ),
        ('assert "a\\"b".strip().equals("c"); // fails', '.*strip.. is a"b.{,9}'),
        ("int calls = 0; try { assert ++calls < 0; } catch (AssertionError e) {} calls", "1"),
        ("assert none.size() > 0; // fails", r"(?!.*noted).*assert .*cannot find symbol.*"),
        ('Problem.parse("x\' = -kapa*x; x(0) = 1; T = 1") // fails', r"(?!.*(\tat|Exc)).*kapa'.*"),
        ("int at(int i) { return (int) y[i]; } at(2) // fails", r".*OutOfBounds.*\tat .at\(.*"),
        ("int at(int i, int j) { return at(i); } at(0, 0) // fails", "(.*rename one.*|1)"),
        ("var brief = Descent.published().withMaxIterations(1);", ""),
        ("var paper = Glioblastoma.paper();", ""),
        (
            'var e = expecting(() -> Batch.map(List.of(1, 2), i -> brief.solve(paper)), "limit");',
            r"Note \(classical\): [^\n]*limit[^\n]*",
        ),
        ('var end = expecting(() -> brief.solve(paper), "other");', r"warning \(classical\).*"),
        (
            'var kept = Descent.converged().storedIn(Files.createTempDirectory(Path.of(""), "a"));',
            "",
        ),
        (
            'var first = live(() -> kept.solve(paper.withStatements("u(T) <= 2")));',
            "computed live.*",
        ),
        ('first = live(() -> kept.solve(paper.withStatements("u(T) <= 2")));', "read or resumed.*"),
    )

    def test_a_variable_keeps_its_value_or_is_gone_with_a_notice(self):
        java = Path(shutil.which("java")).resolve().parents[1]
        for home in [java, *jdks_25()[:1]]:
            book = self.book("1-a", *(code for code, _ in self.CELLS))
            notebooks.private_kernel()  # Built by the usual Java, whichever then runs it.
            with mock.patch.dict(os.environ, JAVA_HOME=str(home)):
                reproduce.run(["1"], self.root)
            for (code, expected), shown in zip(self.CELLS, printed(book), strict=True):
                with self.subTest(java=home.name, cell=code):
                    self.assertRegex(shown, rf"(?s)\A{expected}\Z")


class Course(unittest.TestCase):
    BOOKS = notebooks.choose([], ROOT / "notebooks")

    def test_every_exercise_has_a_solution_that_checks_its_answer(self):
        for book in self.BOOKS:
            *_, exercises, learnt = sources(book, "markdown")
            self.assertEqual(3, learnt.count("\n- "), book.name)
            text = "\n".join(sources(book, "markdown"))
            # A class has its exercises on the way, and any other notebook at its end.
            on_the_way = re.findall(r"### Exercise \d\n\n(.*)", text)
            self.assertEqual(0 if on_the_way else 1, text.count("## Exercises"), book.name)
            questions = on_the_way or re.findall(r"(?m)^\d+\. (.*)", exercises)
            cells = json.loads((book.parent / "solutions" / book.name).read_bytes())["cells"]
            parts = "\n".join("".join(cell["source"]) for cell in cells).split("## Exercise ")[1:]
            self.assertGreater(len(questions), 1, book.name)
            for question, solution in zip(questions, parts, strict=True):
                self.assertIn(question, solution)
                self.assertIn("assert ", solution, question)
            self.assertTrue((ROOT / "src/test/claims/notebooks" / f"{book.stem}.jsh").exists())

    def test_a_solution_has_its_own_copy_of_what_it_builds_on(self):
        edited = 'Problem.read(bundled("models/glioblastoma.model"))'
        for book in self.BOOKS:
            cells = json.loads(book.read_bytes())["cells"]
            setup = [
                "".join(c["source"]) for c in cells if "setup" in c["metadata"].get("tags", [])
            ]
            code = sources(book.parent / "solutions" / book.name, "code")
            copied = "\n\n".join(setup).replace(edited, "Glioblastoma.paper()")
            self.assertEqual(copied, code[0].partition("\n")[2], book.name)
            self.assertNotIn("%setup ..", "".join(code))

    def test_each_ends_with_links_to_its_solutions_and_the_next(self):
        for book, following in zip(self.BOOKS, [*self.BOOKS[1:], None], strict=True):
            end = sources(book, "markdown")[-1]
            solved = sources(book.parent / "solutions" / book.name, "markdown")[-1]
            self.assertIn(f"(solutions/{book.name})", end)
            self.assertIn(f"(../{book.name})", solved)
            if following:
                self.assertIn(f"({following.name})", end)
                self.assertIn(f"(../{following.name})", solved)

    def test_nothing_is_red(self):
        for book in (ROOT / "notebooks").glob("**/[0-9]*.ipynb"):
            if ".ipynb_checkpoints" not in book.parts:
                self.assertNotIn('"name": "stderr"', book.read_text(encoding="utf-8"), book.name)

    def test_links_lead_to_files(self):
        for book in [*self.BOOKS, *notebooks.choose([], ROOT / "notebooks" / "solutions")]:
            for link in re.findall(r"]\((?!https:)([^)#]+)", "".join(sources(book, "markdown"))):
                self.assertTrue((book.parent / link).exists(), f"{book.name}: {link}")

    def test_only_table_6_has_times(self):
        tables = (ROOT / "data" / "results").glob("*.csv")
        timed = [table.stem for table in tables if "seconds" in verdict.rows(table)[0]]
        self.assertEqual(["table6"], timed)

    def test_a_number_takes_in_the_notebooks_split_from_it(self):
        for numbers, chosen in {"2": ["2", "2b"], "2b": ["2b"]}.items():
            books = notebooks.choose([numbers], ROOT / "notebooks")
            self.assertEqual(chosen, [book.name.split("-")[0] for book in books])
