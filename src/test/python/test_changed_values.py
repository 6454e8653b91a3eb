"""A value that a reader changes in a notebook drives the cells that follow."""

import shutil

from test_reproduce import ROOT, InAFolder, notebooks, sources, write_book

PAPER = "Glioblastoma.paper()"
CHANGED = PAPER + '.with(Map.of("kappa", 3.0, "cMax", 0.5, "T", 1.5, "u0", 0.8, "b", 0.7))'

# For each notebook: the text of the last cell to run, what is replaced, and what must then hold.
CASES = {
    "1-model": (
        "var forever",
        {},
        """assert Math.abs(logistic - untreated.finalStates().get("u")) < 1e-7;
        assert Math.abs(end.get("u") - 5) < 1e-6 && cSigma == 21 && even == 0.5;
        assert Arrays.stream(outward(alpha, cSigma)).allMatch(rate -> rate <= 0);
        assert Glioblastoma.paper().get("alpha") == 4;""",
    ),
    "2-control": (
        "var reference",
        {
            "4, rhoHat = 3.5, b = 1, kappa = 2": "3, rhoHat = 3, b = 0.7, kappa = 3",
            "0.15, kOx = 0.1, beta = 1, perSv = 0.1, sC = 0.4": "0.2, kOx = 0.3, beta = 1.1, "
            "perSv = 0.2, sC = 0.5",
            "k1 = 1, k2 = 1, k3 = 1, k4 = 1": "k1 = 2, k2 = 3, k3 = 4, k4 = 5",
            "l1 = 10, l2 = 10": "l1 = 6, l2 = 7",
            "0.6, sigma0 = 1, cMax = 0.75, T = 2": "0.8, sigma0 = 1.2, cMax = 0.5, T = 1.5",
            "n = 250": "n = 200",
        },
        """assert Math.abs(cost(start) / first.cost() - 1) < 1e-7;
        for (int i = 0; i <= n; i++) for (int j = 0; j < 2; j++)
            assert Math.abs(g[i][j] - first.column("gradient_" + "cs".charAt(j))[i]) < 1e-5;
        assert Math.abs(slopes[0] / slopes[1] - 1) < 1e-3;
        assert Math.abs(gap(reference.schedule()) - reference.optimalityGap()) < 1e-4;""",
    ),
    "2b-descent": (
        "int[] shown",
        {PAPER: CHANGED, "n = 250": "n = 50"},
        """assert apart(printed, Descent.printed()) < 1e-10;
        assert byHand.size() == kept.history().length;
        assert Math.abs(byHand.get(kept.iterations()) - kept.cost()) < 1e-6;""",
    ),
    "3-pinns": (
        "var library",
        {"0.875, alpha = 4, u0 = 0.6": "0.5, alpha = 3, u0 = 1", "[1500]": "[600]"},
        """assert Math.abs(hard2.at(2) - exact(2)) < 0.01;
        assert Math.abs(classical.finalStates().get("u") - exact(2)) < 1e-7;
        assert Math.abs(early.at(0) / classical.column("p1")[0] - 1) < 0.01;""",
    ),
    "4-error-bound": (
        "double bound",
        {PAPER: CHANGED},
        "assert Math.abs(bound / soft.errorBound().theorem() - 1) < 0.01;",
    ),
    "10-from-measurements": (
        "double[] history = live",
        {PAPER: CHANGED, "learnKappa(1000)": "learnKappa(800)"},
        "assert Math.abs(history[799] - 3) < 0.1;",
    ),
}


class ChangedValues(InAFolder):
    def test_the_work_by_hand_and_the_librarys_both_follow(self):
        shutil.copytree(ROOT / "models", self.root / "models")
        model = self.root / "models" / "glioblastoma.model"
        text = model.read_text(encoding="utf-8")
        text = text.replace("alpha = 4;", "alpha = 5;").replace("T = 2;", "T = 1.5;")
        model.write_text(text, encoding="utf-8")
        books = []
        for name, (last, changes, check) in CASES.items():
            cells = sources(ROOT / "notebooks" / f"{name}.ipynb", "code")
            cells = cells[: 1 + next(i for i, cell in enumerate(cells) if last in cell)]
            for old, new in changes.items():
                self.assertIn(old, "".join(cells), name)
                cells = [cell.replace(old, new) for cell in cells]
            books.append(write_book(self.root / "notebooks" / f"{name}.ipynb", *cells, check))
        self.assertEqual([], notebooks.execute(books, self.root / "out"))
