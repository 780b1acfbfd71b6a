"""Development and plans for the tutorial mine and for MineLib's problems, under the reference audits."""
import subprocess
import sys

import pandas

import books_audit
import voids
from harness import SHARED, Case, main

JOB, DATA = SHARED / "cases/real/mine-plan.yaml", SHARED / "data/datamine-tutorial"
QUICK = ("solver.gap=1", "output.formats=[csv, obj]", "access.feedback=false")


class Tutorial(Case):
    def test_it_passes_the_audit_and_is_mined_through_no_void(self):
        summary = self.solve(JOB, *QUICK, "sequence={discount_rate: 0.08, development: {metres_per_day: 5, crews: 3}, "
                             "mining: {tonnes_per_day: 900, crews: 3}, backfill: {volume_per_day: 800, cure_days: 28}, "
                             "rules: {backfill: true, direction: bottom_up}}", command="sequence")
        out = self.folder / "out"
        audit = subprocess.run([sys.executable, "-B", SHARED / "tools/access_audit.py", JOB, out],
                               capture_output=True, text=True, check=False)
        self.assertEqual(audit.returncode, 0, audit.stderr)
        self.assertGreater(summary["access"]["net_value"], 344e6)
        found, passages = voids.trespasses(out, True)
        self.assertEqual(found + voids.undriven(out), [])
        self.assertGreater(passages, 500)

    def test_its_drawn_lines_are_joined_and_used(self):
        summary = self.solve(JOB, *QUICK, f"access.lines=[{{strings: {DATA}/_vsdeclc.dmx, mined: true}}, "
                             f"{{strings: {DATA}/_vsudesign.dmx}}, {{strings: {DATA}/_vsdevc.dmx}}]")
        headings = pandas.read_csv(self.folder / "out/headings.csv")
        self.assertEqual(set(headings.STATUS), {"mined", "planned", "designed"})
        self.assertEqual(headings.PARENT.isna().sum(), 1)
        self.assertLess(summary["access"]["decline"]["metres"], 300)


class Plans(Case):
    def audited(self, job, *changes):
        plan = self.solve(job, *changes, command="plan")["plan"]
        audit = subprocess.run([sys.executable, "-B", SHARED / "tools/plan_audit.py", job, self.folder / "out"],
                               capture_output=True, text=True, check=False)
        self.assertEqual(audit.returncode, 0, audit.stderr)
        return plan

    def test_newman1_is_near_its_proved_optimum(self):
        plan = self.audited(SHARED / "data/minelib/newman1/job.yaml", "plan.gap=0.0064")
        self.assertTrue(0.999 * 24_176_865 < plan["npv"] <= 24_176_865.5 <= plan["bound"] <= 24_486_184, plan)

    def test_marvin_beats_the_best_known(self):
        plan = self.audited(SHARED / "data/minelib/marvin/job.yaml", "plan.gap=0.03")
        self.assertTrue(825_510_852 < plan["npv"] and plan["bound"] <= 1.001 * 863_916_131, plan)

    def test_the_tutorial_mine_feeds_its_mill_steadily(self):
        plan = self.audited(JOB, *QUICK, "plan.gap=0.03")  # from a bound for every order
        self.assertLess(plan["gap"], 0.03)
        self.assertGreater(plan["npv"], 221e6)
        self.call(sys.executable, "-B", SHARED / "tools/order_audit.py", JOB, self.folder / "out")
        feed = pandas.read_csv(self.folder / "out/periods.csv").ORE_TONNES
        full = feed[feed > 200_000].index
        self.assertGreater(feed[full[0]:full[-1]].min(), 200_000)
        self.assertGreater(feed[full].sum(), 0.9 * feed.sum())

    def test_the_books_of_the_study_can_be_worked_out_from_its_solids(self):
        study = SHARED / "cases/real/mine-study.yaml"
        summary = self.solve(study, *QUICK, "plan.gap=1", command="plan")
        self.assertLess(books_audit.differences(summary["job"], study.parent, self.folder / "out").max(), 1e-6)
        scheduled = pandas.read_csv(self.folder / "out/periods.csv").ORE_TONNES.sum()
        self.assertAlmostEqual(scheduled / summary["reserve"]["scheduled"]["tonnes"], 1, 6)
        self.assertLess(scheduled, 0.9 * summary["reserve"]["delivered"]["tonnes"])  # it closes with poor ore left


if __name__ == "__main__":
    main(needs_shared=True)
