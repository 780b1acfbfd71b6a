"""`strategy`: against Lane's formulas and a grid of sweeps; killed, shared out and revised; and its files."""
import os
import signal
import subprocess

import numpy as np
import pandas
import yaml

import harness
import lane_mine
from harness import PROGRAM, ROOT, linux_only
from mixed_checks import inside, solids_of

PANEL = ROOT / "samples/panel/strategy.yaml"
QUICK = ("plan.gap=0.05", "plan.period=year", "plan.periods=12", "plan.limits={ORE_TONNES: {max: [0, 300000]}}",
         "finance.capital.0.periods=", "access=", "plan.stockpile=")
RESULTS = ("hill.csv", "stopes.csv", "tasks.csv", "nested.csv", "cutoffs.csv", "best.yaml")


def flags(*changes):
    return [word for change in changes for word in ("--set", change)]


class StrategyCase(harness.Case):
    def table(self, name, out="out"):
        return pandas.read_csv(self.folder / out / f"{name}.csv")

    def strategy(self, *changes, out="out"):
        return self.solve(PANEL, *QUICK, *changes, command="strategy", out=out)


class Lane(StrategyCase):
    def test_the_cutoffs_are_lanes_and_fall_through_the_life(self):
        self.write("model.csv", lane_mine.rows())
        self.write("job.yaml", yaml.safe_dump(lane_mine.job()))
        summary = self.solve("job.yaml", command="strategy")
        lanes, npv = lane_mine.lanes_cutoffs()
        self.assertAlmostEqual(summary["plan"]["npv"] / npv, 1, delta=0.004)
        self.assertAlmostEqual(summary["strategy"]["top_npv"] / lane_mine.best_single_npv(), 1, delta=0.004)
        self.assertEqual(summary["strategy"]["varies_by"], "stope")
        lanes_gain = npv - lane_mine.best_single_npv()
        self.assertAlmostEqual(summary["strategy"]["gain_by_varying"] / lanes_gain, 1, delta=0.25)

        # By the walls themselves: each stands on the face of a cell, and revenue falls by 4 from one to the next.
        stopes = self.table("stopes")
        at_the_walls = (300 - 4 * stopes.BOXWID).groupby(stopes.PERIOD).mean()
        self.assertAlmostEqual(len(at_the_walls), len(lanes), delta=1)
        for period, cutoff in at_the_walls.items():
            self.assertAlmostEqual(cutoff, lanes[min(period, len(lanes)) - 1], delta=8, msg=f"period {period}")
        # The last two years' ore shares the stockpile, so either may be mined first.
        self.assertTrue(at_the_walls.iloc[:-1].is_monotonic_decreasing, at_the_walls)
        self.assertGreater(at_the_walls.iloc[0] - at_the_walls.iloc[-1], 80)
        by_price = self.table("cutoffs").CUTOFF_BY_PRICE
        # Whole stopes make the life a part of a year longer, so the prices may lag his by that much.
        fall_in_a_year = -np.diff(lanes).min()
        np.testing.assert_allclose(by_price[:len(lanes) - 1], lanes[:-1], atol=0.75 * fall_in_a_year)


class Search(StrategyCase):
    def test_the_best_is_within_a_hundredth_of_a_grid_of_sweeps_and_its_job_gives_the_same_stopes(self):
        summary = self.strategy("strategy.vary=none")
        grid = ("sweep={stopes.design_cutoff.value: {from: 2, to: 6, step: 0.5}, "
                "plan.limits.ORE_TONNES.max.1: {from: 1.0e5, to: 7.0e5, step: 1.0e5}}")
        self.stopewright("sweep", PANEL, "-o", "grid",
                         *flags(*QUICK, "stopes.design_cutoff={field: AU, value: 2}", "output.formats=[csv]", grid))
        self.assertGreater(summary["plan"]["npv"], 0.99 * self.table("sweep", "grid").NPV.max())

        hill, found = self.table("hill"), summary["strategy"]
        top = hill.loc[hill.NPV.idxmax()]
        self.assertEqual((top.CUTOFF, top.RATE, top.MARK), (found["cutoff"], found["rate"], "top"))
        scheduled = summary["reserve"]["scheduled"]
        np.testing.assert_allclose([top.TONNES, top.AU], [scheduled["tonnes"], scheduled["grades"]["AU"]], rtol=0.03)
        self.assertEqual(top.LIFE, summary["accounts"]["last_period"])
        self.assertFalse(hill.duplicated(["CUTOFF", "RATE"]).any())
        self.assertEqual(list(hill.MARK.astype(str).str.contains("ruled out")), list(hill.NPV_BOUND < top.NPV))
        self.assertEqual(summary["job"]["plan"]["limits"]["ORE_TONNES"]["max"], [0, top.RATE])
        self.assertIn("it is not proved that no other cut-off", " ".join(found["findings"]))
        again = self.solve("out/best.yaml", command="plan", out="again")
        self.assertEqual(again["warnings"], summary["warnings"])
        self.assertEqual((self.folder / "again/stopes.obj").read_text(), (self.folder / "out/stopes.obj").read_text())

        # A tonne costs 104, its fill 12 / 2.8, and the site 6 M a year. Each g/t earns 59.16, less the royalty.
        break_even = (104 + 12 / 2.8 + 6e6 / 3e5) / (0.97 * 59.157)
        self.assertAlmostEqual(found["break_even"]["cutoff"], break_even, delta=0.01)

        # The plan that is held at a lower price has lost what the hill says.
        price = "economics.metals.AU.price"
        self.stopewright("sweep", "out/best.yaml", "--from", "out", "-o", "low", *flags(f"sweep={{{price}: [1600]}}"))
        loss = summary["plan"]["npv"] - self.table("sweep", "low").NPV[0]
        self.assertAlmostEqual(loss / (top.NPV - top.NPV_LOW), 1, delta=0.01)

    def test_nested_stopes_say_the_highest_cutoff_that_holds_them(self):
        self.strategy("strategy.rate=", "output.formats=[csv, obj, flags]")
        nested, curve = self.table("nested"), self.table("grade_tonnage")
        self.assertTrue(curve.TONNES.is_monotonic_decreasing and curve.AU.dropna().is_monotonic_increasing)
        np.testing.assert_allclose(nested.groupby("CUTOFF").TONNES.sum(), curve.TONNES[curve.STOPES > 0])
        blocks = self.table("nested_flags")
        highest = np.zeros(len(blocks))
        for cutoff, solid in zip(nested.CUTOFF, solids_of(self.folder / "out/nested.obj"), strict=True):
            highest[inside(solid, blocks[["X", "Y", "Z"]].to_numpy(float))] = cutoff
        np.testing.assert_array_equal(blocks.comes_in, highest)
        self.assertGreater(len(set(highest[highest > 0])), 3)
        for stope, solid in zip(self.table("stopes").itertuples(), solids_of(self.folder / "out/stopes.obj")):
            own = highest[inside(solid, blocks[["X", "Y", "Z"]].to_numpy(float))]
            self.assertGreaterEqual((own >= stope.COMES_IN).mean(), 0.5)

    def test_another_key_is_chosen_and_has_the_hill_to_itself(self):
        summary = self.strategy("strategy.rate=", "strategy.choices={economics.mining_cost: [90, 60, 75]}")
        self.assertEqual(summary["strategy"]["choices"], {"economics.mining_cost": 60})
        self.assertEqual(summary["job"]["economics"]["mining_cost"], 60)
        break_even = (94 + 12 / 2.8 + 6e6 / 3e5) / (0.97 * 59.157)  # at the mining cost that is chosen
        self.assertAlmostEqual(summary["strategy"]["break_even"]["cutoff"], break_even, delta=0.01)
        hill = self.table("hill")
        self.assertEqual(set(hill["economics.mining_cost"]), {60, 75, 90})
        self.assertEqual(set(hill["economics.mining_cost"][hill.IS_CHOSEN == 1]), {60})
        self.assertLessEqual({2, 3, 4, 5, 6}, set(hill.CUTOFF[hill.IS_CHOSEN == 1]))

    def test_a_case_that_is_cut_short_or_has_no_plan_is_marked(self):
        summary = self.strategy("solver.time_limit=1.0e-9")
        statuses = self.table("hill").STATUS
        self.assertGreater(summary["strategy"]["cut_short"], 0)
        self.assertEqual(statuses.str.startswith("cut short").sum(), summary["strategy"]["cut_short"])
        self.assertIn("The time limit cut", " ".join(summary["strategy"]["findings"]))

        summary = self.strategy("plan.limits.AU_METAL={min: [0, 0, 30000, 0]}")
        failed = self.table("hill").query("STATUS != 'done'")
        self.assertEqual(len(failed), summary["strategy"]["failed"])
        self.assertTrue(len(failed) and failed.NPV.isna().all() and failed.STATUS.str.contains("no plan").all())
        self.assertIn("no case has a plan", self.refusal(
            "strategy", PANEL, *flags(*QUICK, "plan.limits.AU_METAL={min: 1.0e7}")))

    def test_a_range_that_leaves_out_a_better_break_even_case_says_so(self):
        found = self.strategy("strategy.rate=", "strategy.cutoff.min=5")["strategy"]
        self.assertGreater(found["break_even"]["npv"], found["top_npv"])
        self.assertIn("move the range to take it in", " ".join(found["findings"]))
        self.assertEqual(self.table("hill").MARK[0], "break-even")
        self.assertGreaterEqual(found["low_price"]["cutoff"], 5)

    def test_a_design_cutoff_that_is_likely_a_slip_is_warned_of(self):
        for cutoff, words in [("{value: 3}", "if it is a grade, give field too"),
                              ("{field: SG, value: 2.8}", "no price")]:
            summary = self.solve(PANEL, *QUICK, f"stopes.design_cutoff={cutoff}")
            self.assertIn(words, " ".join(summary["warnings"]))

    def test_a_mine_that_cannot_pay_says_so(self):
        for changes in (["finance.yearly.0.cost=1.0e9"], ["stopes.fixed_cost=1.0e9", "strategy.vary=level"]):
            summary = self.strategy("strategy.rate=", *changes)
            self.assertIn("No case in these ranges pays", summary["strategy"]["findings"][0])
            self.assertIsNone(summary["strategy"]["gain_by_varying"])

    def test_a_job_with_no_hill_is_refused_with_the_keys_that_it_lacks(self):
        for change, words in [
            ("finance.yearly=", "no hill of value.*Give finance.yearly,"),
            ("finance.capital=", "no hill of value.*Give finance.capital,"),
            ("finance=", "Give finance.yearly and finance.capital"),
            ("strategy=", "strategy is missing"),
            ("plan=", "plan is missing"),
            ("strategy.rate.max=", "line .*strategy.rate: max is missing"),
            ("strategy.cutoff.min=7", "min is above max"),
            ("strategy.rate.min=1000", "strategy: the case with cut-off 2 AU, rate 1,000 .a rate is in ore tonnes a"),
            ("strategy.cutoff={min: 2, max: 6}", "if they are grades, give field too"),
            ("strategy.cutoff={field: AU, min: 100, max: 250}", "no rock reaches a cut-off of 100.*remove field"),
            ("strategy.cutoff.field=NONE", "NONE"),
            ("strategy.choices={stopes.levels.hight: [30]}", "did you mean height"),
            ("strategy.prices=[1.2, 0.8]", "the low price and then the high"),
        ]:
            with self.subTest(change):
                self.assertRegex(self.refusal("strategy", PANEL, "--set", change), words)
                self.assertFalse((self.folder / "out").exists())


@linux_only
class SecondRun(StrategyCase):
    def results(self, out):
        return {name: (self.folder / out / name).read_text() for name in RESULTS}

    def test_shards_an_interrupt_and_one_thread_give_the_same_results(self):
        self.strategy(out="whole")
        arguments = ["strategy", PANEL, *flags(*QUICK)]
        self.stopewright(*arguments, "-o", "it's $hared", "--slurm", 3)
        for script, shard in [("shards", "1"), ("shards", "3"), ("shards", "2"), ("collect", "")]:
            said = subprocess.run(["sh", self.folder / f"it's $hared/{script}.sbatch"], check=True, capture_output=True,
                                  text=True, env=os.environ | {"STOPEWRIGHT": PROGRAM, "SLURM_ARRAY_TASK_ID": shard})
        self.assertEqual(said.stderr.count("rough, stored"), 20)
        self.assertEqual(self.results("it's $hared"), self.results("whole"))

        with subprocess.Popen([PROGRAM, *map(str, arguments), "--threads", "1"], cwd=self.folder, text=True,
                              stderr=subprocess.PIPE) as process:
            next(line for line in process.stderr if line.startswith("Case 3,"))
            process.send_signal(signal.SIGINT)
            self.assertIn("the same command goes on", process.stderr.read())
        self.assertEqual(process.returncode, 1)
        self.assertFalse((self.folder / "out/summary.json").exists())
        damaged = self.folder / "out/cases/cutoff_2_rate_100000_rough.json"
        damaged.write_text(damaged.read_text().replace('"npv":', '"npv":9', 1))
        self.assertGreaterEqual(self.stopewright(*arguments).stderr.count("stored"), 2)
        self.assertEqual(self.results("out"), self.results("whole"))

    def test_a_changed_model_or_job_undoes_the_stored_cases(self):
        model = (ROOT / "samples/panel/model.csv").read_text()
        arguments = ["strategy", PANEL, *flags(*QUICK, "strategy.rate=", f"model.file={self.folder / 'model.csv'}")]
        for text, changes, is_stored in [(model, [], False), (model, [], True), (model + "\n", [], False),
                                         (model + "\n", ["finance.closure=4000000"], False)]:
            self.write("model.csv", text)
            cases = [line for line in self.stopewright(*arguments, *flags(*changes)).stderr.splitlines()
                     if line.startswith("Case")]
            self.assertEqual({"stored" in line for line in cases}, {is_stored})

    def test_a_mine_that_is_under_way_keeps_what_it_has_mined(self):
        self.solve(PANEL, *QUICK, command="plan", out="first")
        changes = flags(*QUICK, "strategy.rate=", "revise.mined.periods=2")
        self.assertIn("would replace the results",
                      self.refusal("strategy", PANEL, "--from", "first", "-o", "first", *changes))
        self.stopewright("strategy", PANEL, "--from", "first", *changes)
        mined = self.summary()["revision"]["stopes"]["mined"]
        self.assertGreater(mined, 3)
        self.assertEqual(self.solve("out/best.yaml", command="plan", out="again")["revision"]["stopes"]["mined"], mined)


if __name__ == "__main__":
    harness.main()
