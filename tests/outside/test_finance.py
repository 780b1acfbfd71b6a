"""The books of a plan: development ore, finance, the stockpile and the cash flow, judged on the files."""
import itertools
import json

import jsonschema
import numpy as np
import pandas
import yaml
from numpy.testing import assert_allclose

import books_audit
from harness import ROOT, Case, main

STUDY = ROOT / "samples/panel/study.yaml"
QUICK = ("plan.gap=1", "access.feedback=false")
MONEY = 1e-3
GOLD = dict(field="AU", unit="g/t", price=50, per="g", recovery=1)


class Books(Case):
    def table(self, name, out="out"):
        return pandas.read_csv(self.folder / out / f"{name}.csv")


class OwnTasks(Books):
    def job(self, tasks, finance, **plan):
        self.write("tasks.csv", tasks)
        plan = dict(tasks="tasks.csv", period="year", periods=5, discount_rate=0.1) | plan
        return self.write("job.yaml", yaml.safe_dump(dict(version=1, plan=plan, finance=finance)))

    def test_the_tax_example_of_the_manual(self):
        tasks = "ID,VALUE,EARLIEST,LATEST,MANDATORY\n" + "".join(
            f"{year},{value},{year},{year},1\n" for year, value in enumerate([-10, 50, 120, 100], 1))
        finance = dict(yearly=[dict(cost=10)], capital=[dict(cost=100)], closure=20,
                       tax=dict(rate=0.3, depreciation_years=5))
        accounts = self.solve(self.job(tasks, finance), command="plan")["accounts"]
        tax, flow = self.table("tax"), self.table("cash_flow")
        self.assertEqual(list(flow.PRE_TAX), [-120, 40, 110, 70, 0])
        self.assertEqual(list(tax.DEPRECIATION), [20, 20, 20, 40, 0])
        self.assertEqual(list(tax.PROFIT), [-40, 20, 90, 30, 0])
        self.assertEqual(list(tax.LOSSES_CARRIED), [40, 20, 0, 0, 0])
        assert_allclose(flow.TAX, [0, 0, -21, -9, 0])
        self.assertAlmostEqual(accounts["after_tax"]["npv"], -120 + 40 / 1.1 + 89 / 1.21 + 61 / 1.331)
        self.assertAlmostEqual(accounts["before_tax"]["payback_years"], 2 + 80 / 110)
        self.assertIn("| 3 | 110 | 20 | 90 | 20 | 70 | 21 |", (ROOT / "docs/finance.md").read_text())

    def test_costs_go_by_the_highest_rate_of_the_mill(self):
        finance = dict(yearly=[dict(cost=8, at_rate=200)],
                       capital=[dict(cost=10, at_rate=100, exponent=0.5, periods=[2, 3])])
        job = self.job("ID,VALUE,ORE_TONNES\na,100,50\n", finance, period="quarter",
                       limits=dict(ORE_TONNES=dict(max=[50, 100, 70])))
        self.solve(job, command="plan")
        flow = self.table("cash_flow")
        self.assertEqual((list(flow.YEARLY), list(flow.CAPITAL)), ([-4, 0, 0, 0, 0], [0, -10, -10, 0, 0]))

    def test_tasks_that_are_valued_by_the_economics_pay_the_royalty_and_have_their_lines(self):
        self.write("tasks.csv", "ID,TONNES,AU\nrich,1000,4\npoor,1000,0.5\n")
        economics = dict(metals=[GOLD], mining_cost=40, processing_cost=25)
        plan = dict(tasks="tasks.csv", period="year", periods=2, discount_rate=0)
        job = dict(version=1, economics=economics, plan=plan, finance=dict(royalty=0.05, sustaining_per_tonne=2))
        totals = self.solve(self.write("job.yaml", yaml.safe_dump(job)), command="plan")["accounts"]["totals"]
        self.assertEqual({name: cash for name, cash in totals.items() if cash},
                         dict(revenue=200000, royalty=-10000, mining=-40000, processing=-25000, sustaining=-2000))

    def test_a_mine_that_cannot_pay_its_yearly_costs_is_not_opened_and_one_with_none_is_warned_of(self):
        job = self.job("ID,VALUE\na,5\nb,1\n", dict(yearly=[dict(cost=9)], capital=[dict(cost=3)], closure=4))
        plan = self.solve(job, command="plan")["plan"]
        self.assertEqual((plan["npv"], plan["tasks_done"]), (-3, 0))
        self.assertIn("do not pay the yearly costs", plan["binding"])
        without = self.solve(job, "finance.yearly=", command="plan")
        self.assertIn("gains by keeping the mine open", without["warnings"][0])


class Refusals(Books):
    def test_a_cost_in_the_wrong_unit_is_refused_with_its_likely_meaning(self):
        for change, advice in [
                ("finance.royalty=3", "for 3 %, write 0.03"),
                ("finance.royalty=0.5", "for 0.5 %, write 0.005"),
                ("finance.royalty=3%", "for 3 %, write 0.03"),
                ("finance.tax.rate=30", "for 30 %, write 0.3"),
                ("operations.discount_rate=8", "for 8 %, write 0.08"),
                ("finance.closure=-3000000", "no minus sign"),
                ("economics.processing_cost=-30", "no minus sign"),
                ("finance.closure=3", "for 3 million, write 3000000"),
                ("finance.yearly.site.cost=6.5", "for 6.5 million, write 6500000"),
                ("finance.capital.plant.at_rate=800", "tonnes a year"),
                ("finance.capital.plant.exponent=60", "for 60 %, write 0.6"),
                ("finance.capital.plant.periods=[2027, 2028]", "from 1 to the plan's 32"),
                ("finance.yearly.site.exponent=0.6", "give at_rate too"),
                ("finance.sustaining_per_tonne=2000000", "divide it by the year's tonnes"),
                ("plan.stockpile.rehandling_cost=50000", "divide it by the year's tonnes"),
                ("plan.limits.ORE_TONNES=", "give plan.limits.ORE_TONNES.max"),
                ("access.ore.cutoff=", "give the cutoff too")]:
            with self.subTest(change):
                self.assertIn(advice, self.refusal("plan", STUDY, "-o", "out", "--set", change))
                self.assertFalse((self.folder / "out/summary.json").exists())


class FourStopes(Books):
    """Stopes of 3,000 t that stand apart, with 8, 5, 2.2 and 1.9 g/t, and so are worth 50 x grade - 80 a tonne."""
    GRADES = [8, 5, 2.2, 1.9]

    def job(self, **sections):
        rows = [[5 + 30 * n, 5, 5, 3, grade] for n, grade in enumerate(self.GRADES)]
        self.write("model.csv", ["X Y Z SG AU".split(), *rows])
        economics = dict(metals=[GOLD], mining_cost=60, processing_cost=20)
        job = dict(version=1, model=dict(file="model.csv", block_size=[10] * 3, row_size=[10] * 3, waste_density=3),
                   economics=economics, stopes=dict(method="packing", size=dict(min=[10] * 3)))
        return self.write("job.yaml", yaml.safe_dump(job | sections))

    def test_royalty_and_fill_are_in_the_design_only_with_finance_and_are_charged_once(self):
        operations = dict(discount_rate=0, stope_tonnes_per_day=100, backfill=dict(cost_per_volume=40))
        job = self.job(operations=operations, plan=dict(period="year", periods=2))
        plain = self.solve(job, command="plan")
        self.assertEqual(plain["stopes"], 4)
        self.assertAlmostEqual(plain["accounts"]["totals"]["fill"], -4 * 40_000)
        for method in ("packing", "envelope"):
            summary = self.solve(job, "finance.royalty=0.1", f"stopes.method={method}", command="plan")
            value = sum(3000 * (45 * grade - 80) - 40_000 for grade in self.GRADES[:3])  # the fourth no longer pays
            assert_allclose([summary["value"], summary["bound"], summary["plan"]["npv"]], value, 1e-6)
            self.assertAlmostEqual(summary["accounts"]["totals"]["fill"], -3 * 40_000)

    def test_the_closing_date_and_the_stockpile_equal_brute_force(self):
        mill = [2000, 4000, 4000, 4000]

        def npv_of(years, yearly, capacity):
            heap = margin_in_heap = npv = life = 0
            for year, room in enumerate(mill):
                grades = [grade for grade, own in zip(self.GRADES, years) if own == year]
                tonnes, margin = 3000 * len(grades), sum(3000 * (50 * grade - 20) for grade in grades)
                moved = max(tonnes - room, -heap)
                margin_moved = moved and moved * (margin / tonnes if moved > 0 else margin_in_heap / heap)
                heap, margin_in_heap = heap + moved, margin_in_heap + margin_moved
                if heap > capacity:
                    return -np.inf, 0
                npv += (margin - margin_moved - 60 * tonnes + 2 * min(moved, 0)) / 1.1**year
                life = year + 1 if tonnes or moved else life
            return -np.inf if heap else npv - sum(yearly / 1.1**year for year in range(life)), life

        lives = set()
        for yearly, capacity in itertools.product([20_000, 120_000], [0, 2500]):
            plan = dict(period="year", periods=4, discount_rate=0.1, stope_tonnes_per_day=100, gap=0,
                        limits=dict(ORE_TONNES=dict(max=mill)))
            if capacity:
                plan["stockpile"] = dict(capacity=capacity, rehandling_cost=2)
            summary = self.solve(self.job(plan=plan, finance=dict(yearly=[dict(cost=yearly)])), command="plan")
            npv, life = max(npv_of(years, yearly, capacity) for years in itertools.product(range(5), repeat=4))
            self.assertAlmostEqual(summary["plan"]["npv"], npv, 3)
            self.assertEqual(summary["accounts"]["last_period"], life)
            self.assertGreaterEqual(summary["plan"]["bound"], npv - MONEY)
            lives.add(life)
        self.assertGreater(len(lives), 1)

    def test_a_stope_goes_whole_to_the_class_of_most_of_its_rock(self):
        job = self.job(output=dict(reserves=dict(by=["CLASS"])))
        rows = [[5, 5, 5, 3, 6, "MEAS"], [15, 5, 5, 3, 6, "MEAS"], [25, 5, 5, 3, 3, "INF"]]
        self.write("model.csv", ["X Y Z SG AU CLASS".split(), *rows])
        self.solve(job, "stopes.size.min=[30, 10, 10]", "stopes.flat_dilution.share=0.25")
        self.assertEqual(self.table("reserves_classes")[["CLASS", "R_STOPES", "R_TONNES", "R_AU"]].values.tolist(),
                         [["MEAS", 1, 11250, 4]])
        self.assertEqual(dict(self.table("reserves")[["CLASS", "IS_MAIN"]].values), dict(INF=0, MEAS=1))


class Study(Books):
    def plan(self, *changes, out="out"):
        return self.solve(STUDY, *QUICK, *changes, command="plan", out=out)

    def test_every_line_can_be_worked_out_from_the_solids_and_every_table_agrees(self):
        summary = self.plan("output.reserves={}")
        jsonschema.validate(summary, json.loads((ROOT / "schemas/summary.schema.json").read_text()))
        self.assertLess(books_audit.differences(summary["job"], STUDY.parent, self.folder / "out").max(), 1e-6)
        flow, periods, reserve = self.table("cash_flow"), self.table("periods"), summary["reserve"]
        self.assertTrue(flow["ROYALTY FILL YEARLY SUSTAINING REHANDLING CLOSURE TAX".split()].any().all())
        assert_allclose(flow.loc[:, "REVENUE":"OTHER"].sum(axis=1), flow.PRE_TAX, atol=MONEY)
        assert_allclose([periods.ORE_TONNES.sum(), periods.AU_METAL.sum(), periods.DISCOUNTED.sum()],
                        [reserve["scheduled"]["tonnes"], reserve["scheduled"]["metal"]["AU"], summary["plan"]["npv"]])
        assert_allclose(periods.LATERAL_METRES + periods.RAISE_METRES, periods.METRES, atol=1e-6)
        self.assertEqual((periods.ORE_TONNES[:4].sum(), periods.PEAK_STOPES.max()), (0, 3))
        self.assertGreater(periods.STOCKPILE[3], 0)

        blocks, shares = self.table("blocks"), self.table("shares")
        tonnes = blocks.DX * blocks.DY * blocks.DZ * blocks.SG
        assert_allclose([blocks.DEVFRAC @ tonnes, shares.TONNES[shares.HEADING > 0].sum()],
                        reserve["development_ore"]["tonnes"], 1e-4)
        outside = blocks[(blocks.STOPE == 0) & (blocks.DEVFRAC > 0)]
        self.assertTrue((outside.MINEFRAC == outside.DEVFRAC).all() and outside.PERIOD.any() and outside.HEADING.all())

    def test_a_plan_that_goes_on_from_a_date_keeps_the_rest_of_the_same_books(self):
        """After two periods the capital is half spent. After four, there is a stockpile and losses to carry."""
        self.plan(out="first")
        for passed in (2, 4):
            with self.subTest(passed):
                summary = self.plan("revise.from=" + str(self.folder / "first"), f"revise.mined.periods={passed}")
                earlier = self.table("cash_flow", "first").drop(columns="PERIOD")[passed:]
                assert_allclose(self.table("cash_flow").drop(columns="PERIOD"), earlier, rtol=1e-6, atol=1)
                assert_allclose(summary["reserve"]["scheduled"]["tonnes"],
                                self.table("periods", "first").ORE_TONNES[passed:].sum(), 1e-6)
        self.assertGreater(self.table("periods", "first").STOCKPILE[3], 0)

    def test_a_date_inside_a_period_loses_no_ore_and_spends_no_capital_twice(self):
        """The mill has not started, so all that has been mined is on the stockpile."""
        whole = self.plan(out="first")
        for date, days in (("2027-12-01", 334), ("2027-12-30", 363)):
            rest = self.plan("revise.from=" + str(self.folder / "first"), f"revise.mined.until={date}")
            reserve = {step: figures["tonnes"] for step, figures in rest["reserve"].items()}
            self.assertGreater(reserve["opening_stockpile"], 1000)
            assert_allclose(reserve["delivered"] + reserve["mined_already"] + reserve["opening_stockpile"],
                            whole["reserve"]["delivered"]["tonnes"], 1e-6)
            assert_allclose(rest["accounts"]["totals"]["capital"],
                            whole["accounts"]["totals"]["capital"] * (1 - days / 365.25))

    def test_a_later_run_that_drops_the_development_ore_or_the_stockpile_says_so(self):
        self.plan(out="first")
        later = ["revise.from=" + str(self.folder / "first"), "revise.mined.periods=4"]
        summary = self.solve(STUDY, *QUICK, *later, "access.ore=", "sequence={solver: greedy}", command="sequence")
        self.assertRegex("".join(summary["warnings"]), "count again the ore.*of ore on its stockpile")

    def test_a_mine_that_has_closed_pays_no_closure_again(self):
        closed = self.plan(out="first")["accounts"]["last_period"]
        later = self.plan("revise.from=" + str(self.folder / "first"), f"revise.mined.periods={closed + 1}")
        self.assertEqual(later["plan"]["npv"], 0)

    def test_the_ore_that_is_hoisted_may_be_limited_apart_from_the_mill(self):
        self.plan("plan.limits.MINED_ORE.max=60000")
        periods = self.table("periods")
        self.assertTrue(periods.MINED_ORE.max() <= 60000 < periods.ORE_TONNES.max())

    def test_a_change_from_metals_to_their_nsr_is_no_change_of_the_model(self):
        model = pandas.read_csv(STUDY.with_name("model.csv"))
        model.assign(NSR=model.AU * 2000 * 0.92 / 31.1034768).to_csv(self.folder / "model.csv", index=False)
        job = self.write("job.yaml", STUDY.read_text())
        self.solve(job, "access=", out="first")
        self.solve(job, "access=", "economics.metals=", "economics.nsr.field=NSR", "revise.from=first")
        assert_allclose(self.table("reserve_changes").VALUE[1:-1], 0, atol=1)

    def test_its_tasks_can_be_given_back_for_the_same_cash_flow(self):
        self.plan(out="first")
        job = yaml.safe_load(STUDY.read_text())
        plan = job["plan"] | dict(tasks="first/tasks.csv", links="first/links.csv", discount_rate=0.08, gap=1)
        again = self.write("again.yaml", yaml.safe_dump(dict(version=1, plan=plan, finance=job["finance"])))
        self.assertEqual(self.solve(again, command="plan")["warnings"], [])
        assert_allclose(self.table("cash_flow"), self.table("cash_flow", "first"), atol=MONEY)

    def test_a_sequence_has_the_development_ore_and_says_what_it_leaves_out(self):
        summary = self.solve(STUDY, *QUICK, "sequence={solver: greedy}", command="sequence")
        assert_allclose(self.table("periods").TONNES.sum(), summary["reserve"]["delivered"]["tonnes"], 1e-6)
        assert_allclose(self.table("periods").CASH.sum(), summary["access"]["net_value"], 1e-6)
        self.assertIn("no notice is taken of finance.yearly, finance.capital", summary["warnings"][-1])


if __name__ == "__main__":
    main()
