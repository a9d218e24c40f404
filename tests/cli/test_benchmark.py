"""The speed benchmark, without its peers."""
import json
import math
import sys
import unittest
from dataclasses import replace

import harness
from harness import DDELM, EXAMPLES, output_of, report_of

BENCH = EXAMPLES.parent / "bench"
sys.path.insert(0, str(BENCH))
from race.cases import PAIRS, RACES  # noqa: E402
from race.grids import Axis  # noqa: E402
from race.ours import Solve  # noqa: E402
from race.references import Exact  # noqa: E402
from race.result import FAILED, GAVE_UP, MISSED, REACHED, Race, Result  # noqa: E402
from race.search import RATIOS, Search, is_supported  # noqa: E402
from race.settings import BEST, SOLVERS, Settings  # noqa: E402
from race.tables import race_table, verdict  # noqa: E402


class Judging(harness.TestCase):
    def solve(self, case):
        return Solve(case, self.folder / "solve", 1, 60).once()

    def test_a_right_answer_has_a_time(self):
        result = self.solve(replace(RACES["t4"], accuracy=1e-4))
        self.assertEqual(result.outcome, REACHED)
        self.assertGreater(result.time(), 0)

    def test_a_wrong_answer_has_none(self):
        result = self.solve(replace(RACES["waves"], accuracy=1e-2,
                                    reference=Exact(2, lambda x, y: 1)))
        self.assertEqual((result.outcome, result.time()), (MISSED, None))

    def test_a_refusal_has_none(self):
        result = self.solve(replace(RACES["t4"], problem=lambda folder: folder / "absent.yaml"))
        self.assertEqual((result.outcome, result.time()), (FAILED, None))
        self.assertIn("absent.yaml", result.message)

    def test_the_hot_spot_counts_by_itself(self):
        reference = RACES["board"].reference
        values = [row[-1] for row in reference.rows]
        values[values.index(max(values))] *= 1.01
        self.assertAlmostEqual(reference.error(values), 0.01)

    def test_a_point_that_a_peer_lost_is_a_miss(self):
        reference = RACES["t4"].reference
        for lost in (math.nan, -math.inf, -1e300):
            self.assertGreater(reference.error([lost] + [row[-1] for row in reference.rows[1:]]), 1)

    def test_the_derived_problems_are_read(self):
        for name, pair in PAIRS.items():
            if name.endswith(("-flux", "-convection")):
                easier, harder = (report_of("check", case.problem(self.folder))
                                  for case in (pair.easier, pair.harder))
                section = "boundary" if name.endswith("-flux") else "equation"
                self.assertNotEqual(easier[section], harder[section], name)

    def test_a_case_without_its_peer_is_skipped(self):
        results = self.folder / "results.json"
        output_of(sys.executable, "-B", BENCH / "speed.py", "floor", "grf32-flux", "--peers",
                  self.folder, "--results", results, env={"DDELM": DDELM})
        written = json.loads(results.read_text("utf-8"))
        self.assertEqual(written["races"], [])
        self.assertEqual([each["harder"]["outcome"] for each in written["comparisons"]], [REACHED])


class Tables(unittest.TestCase):
    PEERS = [Result("slow", REACHED, 8, 1e-4), Result("fast", REACHED, 2, 1e-4),
             Result("wrong", MISSED, 0.1, 1)]

    def race(self, outcome, seconds):
        return Race("part", 1e-3, Result("ddelm", outcome, seconds, 1e-4), self.PEERS)

    def test_the_fastest_accurate_peer_counts(self):
        self.assertEqual(verdict(self.race(REACHED, 1)), "2.0× faster")
        self.assertEqual(verdict(self.race(REACHED, 6)), "**3.0× slower**")

    def test_giving_up_shows_no_time(self):
        text = race_table([self.race(GAVE_UP, 0.77)])
        self.assertIn("gave up", text)
        self.assertNotIn("0.77", text)
        self.assertNotIn("faster", text)


class Searching(unittest.TestCase):
    def test_layers_close_in_on_a_singular_break(self):
        self.assertEqual(Axis([0, 1, 3], [1], [3]).cuts(1, 2, 1, 0.25),
                         [0, 0.75, 0.9375, 1, 1.125, 1.5, 2.5, 3])

    def test_it_finds_the_best_of_a_model(self):
        def model(settings, limit=math.inf):
            error = (2 / settings.cells)**(settings.order + 1)
            seconds = settings.cells**2 * settings.order**4 * (1 + (settings.solver != "mumps"))
            return Result("model", REACHED if error <= 1e-8 else MISSED, seconds, error)

        found = Search(RACES["waves"], model).run(Settings("DOLFINx", 6, "cholmod", cells=25))
        least = min(model(Settings("DOLFINx", order, "mumps", cells=cells)).time() or math.inf
                    for order in range(1, 21) for cells in range(1, 60))
        self.assertLessEqual(model(found).time(), 1.2 * least)

    def test_every_race_has_settings_from_which_a_search_can_start(self):
        self.assertEqual(list(BEST), list(RACES))
        for name, entries in BEST.items():
            for settings in entries:
                self.assertIn(settings.solver, SOLVERS[settings.peer])
                self.assertIn(settings.ratio, (0, *RATIOS))
                self.assertTrue(is_supported(settings, RACES[name]))
