"""The life-of-mine plan, from given tasks and from a design, judged on its files."""
import sys

import ezdxf
import jsonschema
import numpy as np
import pandas
import yaml

import voids
from harness import ROOT, Case, main
from test_access import Mine

sys.path.insert(0, str(ROOT / "tests/bench"))
import plans  # noqa: E402

RATES = dict(period="month", periods=60, discount_rate=0.1, heading_metres_per_day=5, stope_tonnes_per_day=600,
             gap=0.05, limits=dict(ORE_TONNES=dict(max=20000), METRES=dict(max=300)))
FILL = dict(volume_per_day=500, cure_days=21, cost_per_volume=10)


def by_period(tasks, name, periods):
    return np.array([(tasks[name] / tasks.DURATION)[(tasks.START <= p) & (p <= tasks.END)].sum()
                     for p in range(1, periods + 1)])


class Given(Case):
    def job(self, tasks, links=None, **plan):
        self.write("tasks.csv", tasks)
        if links:
            plan["links"] = self.write("links.csv", links)
        plan = {**dict(tasks="tasks.csv", period="year", periods=3, discount_rate=0.25), **plan}
        return self.write("job.yaml", yaml.safe_dump(dict(version=1, plan=plan)))

    def table(self, name):
        return pandas.read_csv(self.folder / "out" / name)

    def test_a_plan_that_can_be_worked_out_by_hand(self):
        tasks = ("ID,VALUE,DURATION,EARLIEST,MANDATORY,T,NOTE\ndrive,-10,,,,,=x\nrich,100,2,,,20,\n"
                 "poor,8,,,,10,\nloss,-5,,2,yes,,\nheavy,900,,,,11,\n")
        job = self.job(tasks, "FROM,TO,TYPE,LAG\ndrive,rich,,\ndrive,poor,SS,0\n", start="2028-02-29",
                       limits=dict(T=dict(max=10)))
        summary = self.solve(job, command="plan")
        jsonschema.validate(summary, yaml.safe_load((ROOT / "schemas/summary.schema.json").read_text()))
        self.assertEqual(list(self.table("tasks.csv").START.fillna(0)), [1, 2, 1, 3, 0])
        self.assertAlmostEqual(summary["plan"]["npv"], -10 + 8 + 50 * 0.8 + 45 * 0.64)
        periods = self.table("periods.csv")
        self.assertEqual((list(periods.CASH), list(periods["T"])), ([-2, 50, 45], [10, 10, 10]))
        self.assertRegex(summary["warnings"][0], "never be done, first heavy: plan.limits.T.max")
        self.assertEqual(periods.START_DATE[1], "2029-02-28")

    def test_a_least_and_a_head_grade_bind(self):
        rows = [[n, 10 * (grade - 1.5), 1, grade] for n, grade in enumerate([4, 4, 3, 1, 1, 1])]
        limits = dict(T=dict(min=[0, 0, 2], max=2), M=dict(per="T", min=1.5, max=2.5))
        self.solve(self.job(["ID VALUE T M".split(), *rows], limits=limits), command="plan")
        self.assertEqual(list(self.table("periods.csv").M), [5, 5, 4])
        self.assertEqual(list(self.table("limits.csv").query("LIMIT == 'M.max'").PLANNED), [2.5, 2.5, 2])

    def test_the_bound_is_no_higher_than_highs_finds_and_the_plan_is_as_good(self):
        random = np.random.default_rng(2)
        tasks = pandas.DataFrame(dict(ID=range(40), VALUE=random.integers(-20, 40, 40), T=random.integers(0, 9, 40),
                                      DURATION=random.integers(1, 3, 40), EARLIEST=random.integers(1, 3, 40)))
        links = pandas.DataFrame([[random.integers(n), n, "SS", random.integers(2)] for n in range(1, 40)],
                                 columns="FROM TO TYPE LAG".split())
        job = self.folder / self.job(tasks.to_csv(index=False), links.to_csv(index=False), periods=6,
                                     limits=dict(T=dict(max=16)))
        plan = self.solve(job, command="plan")["plan"]
        self.assertLessEqual(plan["bound"], plans.by_highs(job, False, 60)["npv"] * (1 + 1e-5))
        self.assertAlmostEqual(plan["npv"] / plans.by_highs(job, True, 60)["npv"], 1, delta=1e-4)

    def test_faults_are_named(self):
        tasks = "ID,VALUE,T,MANDATORY\nA,1,5,\nB,1,1,\nC,1,1,1\n"
        for arguments, plan, words in (
                ((tasks, "FROM,TO\nA,B\nB,C\nC,A\n"), {}, r"cycle, in which (\w) needs \w needs \w needs \1"),
                ((tasks, "FROM,TO\nA,B\nB,D\n"), {}, 'links.csv, line 3: TO is "D"'),
                ((tasks, "FROM,TO\nA,B\nB,C\n"), dict(limits=dict(T=dict(max=4))), "C is mandatory.* needs A.*T.max"),
                ((tasks, "FROM,TO,LAG\nA,C,3\n"), {}, "C is mandatory.*period 5, after A"),
                ((tasks, "FROM,TO,TYPE\nA,C,FF\n"), {}, "must be FS or SS"),
                ((tasks + "A,1,1,\n",), {}, "line 5: ID A is listed twice"),
                (("ID,VALUE,DURATION\nA,1,0.5\n",), {}, "line 2: DURATION is 0.5"),
                ((tasks,), dict(limits=dict(T=dict(min=3))), "T.min: no plan can"),
                ((tasks,), dict(limits=dict(TONNES=dict(max=3))), "no quantity TONNES; they have VALUE, T"),
                ((tasks,), dict(limits=dict(T=dict(max=[3, 3]))), "2 numbers, but there are 3 periods")):
            with self.subTest(words):
                self.assertRegex(self.refusal("plan", self.job(*arguments, **plan)), words)
                self.assertFalse((self.folder / "out").exists())

    def test_lists_are_read_as_schedulers_write_them(self):
        tasks = "Export of May\r\nid;Value;t\r\n1.1;-1.250,5;\r\n;;\r\n1.10;4000;1\r\n007;-7;1\r\n"
        summary = self.solve(self.job(tasks, "from\tto\n1.1\t1.10\n"), command="plan")
        self.assertAlmostEqual(summary["plan"]["npv"], -1250.5 + 4000 * 0.8)
        written = pandas.read_csv(self.folder / "out/tasks.csv", dtype=dict(id=str))
        self.assertEqual(list(written["id"]), ["1.1", "1.10", "007"])
        self.assertIn("plan.decimal_mark", self.refusal("plan", self.job("ID;VALUE\nA;1,250\n")))
        self.assertIn("line 3: Total", self.refusal("plan", self.job("ID,VALUE\nA,1\nTotal,1\n")))

    def test_sweep_takes_its_keys(self):
        job = self.job("ID,VALUE,T\nA,10,1\nB,10,1\n", limits=dict(T=dict(max=1)))
        self.solve(job, "sweep={plan.limits.T.max: [1, 2]}", command="sweep")
        self.assertEqual(list(self.table("sweep.csv").NPV), [18, 20])


class Designed(Mine):
    def planned(self, *changes, formats=("csv", "obj"), command="plan", **plan):
        job = self.folder / self.job(formats=formats)
        job.write_text(job.read_text() + yaml.safe_dump(dict(plan=dict(RATES, **plan))))
        return self.solve(job, "access.feedback=false", *changes, command=command)

    def day_by_day(self, tasks, cure_days):
        """Each task as early as its period and the days of all that it is linked to allow."""
        needs, days = self.table("links.csv").groupby("TO").FROM.apply(list), {}
        for task in tasks.itertuples():
            before = [days[n][1] + (cure_days if tasks.KIND[n - 1] == "fill" else 0) for n in needs.get(task.ID, [])]
            start = max([(task.START - 1) * 365.25 / 12, *before])
            days[task.ID] = start, start + task.DAYS
            self.assertLess(days[task.ID][1], task.END * 365.25 / 12 + 1e-6)
        return np.array(list(days.values()))

    def test_the_plan_keeps_its_limits_its_rates_and_out_of_voids(self):
        for style, plan in (("transverse", dict(backfill=FILL, direction="bottom_up")), ("longitudinal", {}),
                            ("longitudinal", dict(backfill=FILL, order="retreat"))):
            with self.subTest(style=style, plan=plan):
                summary = self.planned(f"access.drives.style={style}", **plan)
                tasks, cure = self.table("tasks.csv"), FILL["cure_days"] if plan else 0
                self.assertFalse(tasks.START.isna().any())
                self.assertAlmostEqual(tasks.METRES.sum(), summary["access"]["metres"], 2)
                self.assertAlmostEqual(tasks.VALUE.sum() + 10 * tasks.FILL.sum(), summary["access"]["net_value"], 0)
                self.assertLessEqual(by_period(tasks, "ORE_TONNES", 60).max(), 20000)
                self.assertLessEqual(by_period(tasks, "METRES", 60).max(), 300 + 1e-6)
                self.assertAlmostEqual(by_period(tasks, "VALUE", 60) @ 1.1 ** (-np.arange(60) / 12),
                                       summary["plan"]["npv"], 1)
                days = self.day_by_day(tasks, cure)
                work = tasks.assign(START=days[:, 0], END=days[:, 1] + cure * (tasks.KIND == "fill"),
                                    ACTIVITY=tasks.KIND.map(dict(stope="extraction", fill="backfill")))
                work.fillna(dict(ACTIVITY="development")).to_csv(self.out / "activities.csv", index=False)
                self.assertEqual(voids.trespasses(self.out, bool(plan))[0] + voids.undriven(self.out), [])

    def test_primaries_go_first_and_stopes_go_up(self):
        self.rows.AU = np.where((self.rows.XC == 1005) & self.rows.YC.between(1000, 1100), 9, 0)
        self.rows.to_csv(self.folder / "model.csv", index=False)
        self.planned("access.drives.style=transverse", backfill=FILL, direction="bottom_up", order="primary_secondary")
        stopes = self.table("stopes.csv")
        period = stopes.set_index(["XCENTRE", "YCENTRE", "ZCENTRE"]).PERIOD
        for (x, y, z), own in period.items():
            self.assertLess(period.get((x, y, z - 20), 0), own)
            if y in (1030, 1070):
                self.assertGreater(own, max(period[x, y - 20, z], period[x, y + 20, z]))

    def test_the_period_is_on_stopes_flags_and_lines(self):
        self.planned(formats=["default"], limits=dict(AU=dict(per="ORE_TONNES", min=8), **RATES["limits"]))
        tasks, stopes, blocks = (self.table(name) for name in ("tasks.csv", "stopes.csv", "blocks.csv"))
        self.assertEqual(list(tasks[tasks.KIND == "stope"].sort_values("STOPE").START), list(stopes.PERIOD))
        mined = blocks[blocks.STOPE > 0]
        self.assertEqual(list(mined.PERIOD), list(stopes.PERIOD[mined.STOPE - 1]))
        self.assertEqual(set(self.table("periods.csv").AU.dropna()), {9})
        metres = {}
        for line in ezdxf.readfile(self.out / "lines_by_period.dxf").modelspace():
            own = np.linalg.norm(np.diff([tuple(point) for point in line.points()], axis=0), axis=1).sum()
            metres[int(line.dxf.layer[7:])] = metres.get(int(line.dxf.layer[7:]), 0) + own
        for period, own in tasks[tasks.METRES > 0].groupby("START").METRES.sum().items():
            self.assertAlmostEqual(metres[period], own, 2)

    def test_a_narrow_range_of_head_grade_is_blended(self):
        plan = self.solve(ROOT / "samples/panel/mine.yaml", "access.feedback=false", "plan.gap=0.1",
                          "plan.limits.AU={per: ORE_TONNES, min: 5.2, max: 5.6}", command="plan")["plan"]
        self.assertLess(plan["gap"], 0.1)
        self.assertTrue(self.table("periods.csv").AU.dropna().between(5.2, 5.6).all())

    def test_its_own_tables_pose_the_same_problem(self):
        first = self.planned(backfill=FILL)["plan"]
        plan = {key: RATES[key] for key in ("period", "periods", "discount_rate", "limits", "gap")}
        self.write("own.yaml", yaml.safe_dump(dict(version=1, plan=dict(plan, tasks="out/tasks.csv",
                                                                        links="out/links.csv"))))
        again = self.solve("own.yaml", command="plan", out="again")["plan"]
        self.assertEqual((again["npv"], again["bound"]), (first["npv"], first["bound"]))

    def test_sweep_plans_each_scenario(self):
        self.planned("sweep={plan.limits.ORE_TONNES.max: [12000, 48000]}", command="sweep")
        slow, fast = self.table("sweep.csv").NPV
        self.assertGreater(fast, 1.02 * slow)


if __name__ == "__main__":
    main()
