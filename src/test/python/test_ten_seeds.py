"""The table of state solves over ten seeds, on a budget of a few epochs."""

import contextlib
import io
import math
from collections import Counter
from dataclasses import astuple
from unittest import mock

from test_reproduce import InAFolder

import ten_seeds
from ten_seeds import Solve
from toolchain import Failure
from verdict import rows


class TenSeeds(InAFolder):
    def setUp(self):
        super().setUp()
        self.enterContext(contextlib.redirect_stderr(io.StringIO()))
        self.table = self.root / "new" / "table.csv"

    def test_nine_pinns_have_ten_seeds_each(self):
        solves = ten_seeds.plan()
        self.assertEqual([10] * 9, [*Counter(astuple(solve)[:-1] for solve in {*solves}).values()])

    def test_the_distance_is_that_of_a_closed_form(self):
        times = [i / 500 for i in range(1001)]
        ours = [{"t": t, "u": 1 + 3 * t, "sigma": 4 * t} for t in times]
        exact = [{"t": t, "u": 1, "sigma": 0} for t in times]
        self.assertAlmostEqual(math.sqrt(25 * 8 / 3), ten_seeds.distance(ours, exact), 4)

    def test_a_table_that_is_resumed_is_that_of_an_unbroken_run(self):
        solves = [Solve("scs", "10", "4", "250", "1"), Solve("hcs", "", "1", "1000", "0")]
        unbroken = self.root / "unbroken.csv"
        ten_seeds.complete(unbroken, solves, epochs=8)
        ten_seeds.complete(self.table, solves[:1], epochs=8)
        ten_seeds.complete(self.table, solves, epochs=8)
        with mock.patch("ten_seeds.simulate", side_effect=AssertionError("solved again")):
            ten_seeds.complete(self.table, solves)
        self.assertEqual(unbroken.read_bytes(), self.table.read_bytes())
        hard, soft = rows(self.table)
        self.assertEqual(
            ("0.0", "", "1"), (hard["soft constraint"], hard["loss 2"], hard["failed"])
        )
        losses = sum(float(soft[loss]) for loss in ten_seeds.LOSSES)
        self.assertTrue(0 < float(soft["soft constraint"]) < losses)
        self.assertAlmostEqual(15.399578, float(soft["verified J"]), 6)
        self.assertAlmostEqual(1, float(hard["estimate"]) / float(hard["error"]), 1)

    def test_another_file_is_left_as_it_is_and_a_solve_that_fails_is_named(self):
        mine = self.root / "mine.csv"
        for text in ("t,x\n1,2\n", "a note\n"):
            mine.write_text(text)
            self.assertRaisesRegex(Failure, "something else", ten_seeds.complete, mine, [])
            self.assertEqual(text, mine.read_text())
        wrong = [Solve("scs", "-1", "4", "250", "0")]
        self.assertRaisesRegex(
            Failure, "penalty=-1.*above 0", ten_seeds.complete, self.table, wrong
        )
        self.assertFalse(self.table.exists())
