"""Longhole and cut-and-fill on Datamine's tutorial mine, and our lifts against its own hand design."""
import pandas

import harness
from harness import SHARED

CASE, HAND_DESIGN = SHARED / "cases/real/two-methods.yaml", SHARED / "data/datamine-tutorial/_vscafstr.dmx"


class TutorialMine(harness.Case):
    def test_two_methods_give_one_sound_plan_with_few_headings(self):
        summary = self.solve(CASE, "solver={gap: 1, time_limit: 600}", "access.feedback=false", "plan.gap=0.1",
                             "output.formats=[csv]", command="plan")
        self.assertEqual(summary["faults"], 0)
        self.assertLess(summary["access"]["metres"], 25e3)
        methods = pandas.read_csv(self.folder / "out/methods.csv").set_index("METHOD")
        self.assertGreater(methods.VALUE["cut_and_fill"], 90e6)
        self.assertAlmostEqual(methods.VALUE.sum(), summary["value"], delta=1)

    def test_lifts_within_the_hand_design_earn_more_than_it_does(self):
        costs = ["access=", "plan=", "economics.mining_cost=90",
                 "stopes={azimuth: 135, strike_axis: y, mining_recovery: 0.97, cut_and_fill: {lift: 5}, "
                 "levels: {height: 25, base: -365}, width: {min: 5, max: 60}}"]
        self.stopewright("evaluate", CASE, "--solids", HAND_DESIGN, "--skip-open", "-o", "hand",
                         *(word for change in costs for word in ("--set", change)))
        ours = self.solve(CASE, *costs, f"stopes.include=[{{solids: '{self.folder / 'hand/stopes.obj'}'}}]")
        self.assertGreater(ours["value"], self.summary("hand")["value"])


if __name__ == "__main__":
    harness.main(needs_shared=True)
