"""The LaTeX check fails when it should, and says when it is skipped."""

import contextlib
import io
import os
import shutil
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

ROOT = Path(__file__).resolve().parents[3]
sys.path.insert(0, str(ROOT / "scripts"))
import typesetting  # noqa: E402
from toolchain import Failure  # noqa: E402


class Typesetting(unittest.TestCase):
    @unittest.skipUnless(typesetting.has_tex(), "TeX is not installed")
    def test_a_wide_table_an_error_and_a_broken_figure_each_fail(self):
        for name, text, cause in [
            ("data/results/bad.tex", r"\noindent\rule{346pt}{1pt}", "bad.tex: Overfull"),
            ("data/results/bad.tex", r"\nonsense", "bad.tex: ! Undefined"),
            ("figures/bad.pdf", "no PDF", "pdfTeX error"),
        ]:
            root = Path(self.enterContext(tempfile.TemporaryDirectory()))
            for good in ("data/results/table1.tex", "figures/figure1.pdf"):
                (root / good).parent.mkdir(parents=True)
                shutil.copy(ROOT / good, root / good)
            (root / name).write_text(text)
            self.assertRaisesRegex(Failure, cause, typesetting.check, root)

    def test_without_tex_it_says_that_it_is_skipped(self):
        said = io.StringIO()
        with (
            mock.patch.dict(os.environ, {"PATH": "", "CI": ""}),
            contextlib.redirect_stdout(said),
            contextlib.redirect_stderr(said),
        ):
            typesetting.check(ROOT)
        self.assertIn("Skipped the LaTeX check", said.getvalue())
