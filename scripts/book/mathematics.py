"""A Sphinx extension that has KaTeX set each formula as the book is built, so pages need no script.

sphinxcontrib-katex can do that too, but on a busy machine it connects to its server too early.
"""

from __future__ import annotations

import json
import subprocess
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator


def setup(app: Sphinx) -> None:
    command = ["node", str(Path(__file__).with_name("katex.js"))]
    katex = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
    )

    def visit(page: HTML5Translator, formula: nodes.Element) -> None:
        assert katex.stdin and katex.stdout
        displayed = isinstance(formula, nodes.math_block)
        print(json.dumps([formula.astext(), displayed]), file=katex.stdin, flush=True)
        answer = json.loads(katex.stdout.readline())
        if "error" in answer:
            logging.getLogger(__name__).warning(answer["error"], location=formula)
        elif displayed:  # The theme lets a wide one scroll, by keyboard too.
            page.body.append(f'<div class="pst-scrollable-table-container">{answer["html"]}</div>')
        else:
            page.body.append(f'<span class="formula">{answer["html"]}</span>')
        raise nodes.SkipNode

    app.add_html_math_renderer("katex", (visit, None), (visit, None))
    app.add_css_file("katex.min.css")
    app.connect("build-finished", lambda *_: katex.communicate())
