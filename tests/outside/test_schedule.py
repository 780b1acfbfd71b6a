"""Every schedule is checked from its files alone, by code that shares nothing with the simulator."""
import csv
import itertools
import math
import random

import yaml

import harness
from harness import ROOT

EPS = 1e-6


def rows(path):
    def number(text):
        try:
            return float(text)
        except ValueError:
            return text
    with path.open() as file:
        return [{key: number(text) for key, text in row.items()} for row in csv.DictReader(file)]


def overlap(a, b):
    return min(a["END"], b["END"]) - max(a["START"], b["START"]) > EPS


def shared(a, b):
    sizes = (("XCENTRE", "SLENGTH"), ("YCENTRE", "SAVGWID"), ("ZCENTRE", "SHEIGHT"))
    return [(a[size] + b[size]) / 2 - abs(a[at] - b[at]) for at, size in sizes]


class Schedule(harness.Case):
    def check(self, summary, stopes):
        job, out = summary["job"]["sequence"], self.folder / "out"
        stopes = {stope["STOPE"]: stope for stope in stopes if stope["NAME"] not in summary["sequence"]["left_out"]}
        work = {kind: [row for row in rows(out / "activities.csv") if row["ACTIVITY"] == kind]
                for kind in ("development", "preparation", "extraction")}
        jobs = {number: [row for row in work["extraction"] if row["STOPE"] == number] for number in stopes}
        self.check_access(job, stopes, work, jobs)
        self.check_crews(job, work)
        self.check_ground(job, stopes, work, jobs)

        rate, npv = math.log(1 + job["discount_rate"]) / 365.25, 0
        unit_cost = job["preparation"]["cost_per_volume"] + job["backfill"]["cost_per_volume"]
        for row in work["development"] + work["extraction"]:
            stope, days = stopes[row["STOPE"]], row["END"] - row["START"]
            if row["ACTIVITY"] == "extraction":
                cash = (stope["VALUE"] - unit_cost * stope["VOLUME"]) / len(jobs[row["STOPE"]])
            else:
                cash = -days * job["development"]["metres_per_day"] * job["development"]["cost_per_metre"]
            npv += cash * (math.exp(-rate * row["START"]) - math.exp(-rate * row["END"])) / (rate * days)
        self.assertAlmostEqual(summary["sequence"]["npv"], npv, delta=0.05)
        self.assertGreaterEqual(summary["sequence"]["bound"], npv - 0.05)
        for table in ("schedule.csv", "periods.csv"):
            self.assertAlmostEqual(sum(row["DISCOUNTED"] for row in rows(out / table)), npv, delta=0.05)

    def check_access(self, job, stopes, work, jobs):
        def reached(point):
            if any(math.dist(point[:2], ore_pass) < 0.1 for ore_pass in job["ore_passes"]):
                return 0
            return min(row["END"] for row in work["development"]
                       if math.dist(point, (row["TO_ALONG"], row["TO_ACROSS"], row["ELEVATION"])) < 0.1)
        for row in work["development"]:
            start, end = (row["FROM_ALONG"], row["FROM_ACROSS"]), (row["TO_ALONG"], row["TO_ACROSS"])
            self.assertGreaterEqual(row["START"], reached((*start, row["ELEVATION"])) - EPS)
            self.assertAlmostEqual((row["END"] - row["START"]) * job["development"]["metres_per_day"],
                                   math.dist(start, end))
        for number, stope in stopes.items():
            (prepared,) = [row for row in work["preparation"] if row["STOPE"] == number]
            for side in (-0.5, 0.5):
                point = (stope["XCENTRE"], stope["YCENTRE"], stope["ZCENTRE"] + side * stope["SHEIGHT"])
                self.assertGreaterEqual(prepared["START"], reached(point) - EPS)
            self.assertAlmostEqual(prepared["END"] - prepared["START"],
                                   stope["VOLUME"] / job["preparation"]["volume_per_day"])
            self.assertGreaterEqual(jobs[number][0]["START"], prepared["END"] - EPS)
            self.assertEqual(len(jobs[number]), 1 if job["rules"]["whole_stopes"] else 2)
            if haulage := job["mining"].get("haulage"):
                km = min(abs(stope["XCENTRE"] - x) + abs(stope["YCENTRE"] - y) for x, y in job["ore_passes"]) / 1000
                hours = ((haulage["load_minutes"] + haulage["dump_minutes"]) / 60
                         + km / haulage["loaded_speed"] + km / haulage["empty_speed"])
                daily = haulage["loaders"] * haulage["load_tonnes"] * haulage["hours_per_day"] / hours
            else:
                daily = job["mining"]["tonnes_per_day"]
            self.assertAlmostEqual(sum(row["END"] - row["START"] for row in jobs[number]), stope["TONNES"] / daily)

    def check_crews(self, job, work):
        rules = job["rules"]
        for kind, section in (("development",) * 2, ("preparation",) * 2, ("extraction", "mining")):
            for crew in {row["CREW"] for row in work[kind]}:
                self.assertLessEqual(crew, job[section]["crews"])
                own = [row for row in work[kind] if row["CREW"] == crew]
                for n, row in enumerate(own[1:], 1):
                    idle = row["START"] - max(before["END"] for before in own[:n])
                    if kind != "development" or rules["one_heading"]:
                        self.assertGreaterEqual(idle, -EPS)
                    if kind != "preparation":
                        self.assertLessEqual(idle, rules.get("max_idle", math.inf) + EPS)
        for n, row in enumerate(work["extraction"][1:], 1):
            if rules["unbroken_feed"]:
                self.assertLessEqual(row["START"], max(before["END"] for before in work["extraction"][:n]) + EPS)

    def check_ground(self, job, stopes, work, jobs):
        rules, fill = job["rules"], job["backfill"]
        for a, b in itertools.permutations(stopes, 2):
            common = shared(stopes[a], stopes[b])
            if min(common) < -0.5 or sorted(common)[1] < 0.01:
                continue
            if rules["backfill"] and jobs[a][0]["START"] <= jobs[b][0]["START"]:
                cured = jobs[a][-1]["END"] + stopes[a]["VOLUME"] / fill["volume_per_day"] + fill["cure_days"]
                self.assertGreaterEqual(jobs[b][0]["START"], cured - EPS)
            if common[2] > 0.01:
                continue
            if rules["direction"] == ("bottom_up" if stopes[a]["ZCENTRE"] < stopes[b]["ZCENTRE"] else "top_down"):
                self.assertGreaterEqual(jobs[b][0]["START"], jobs[a][-1]["END"] - EPS)
            others = jobs[b] + [row for row in work["preparation"] if row["STOPE"] == b]
            self.assertFalse(rules["clear_above_below"] and any(overlap(x, y) for x in jobs[a] for y in others))
        for drive, mining in itertools.product(work["development"], work["extraction"]):
            if overlap(drive, mining):
                stope = stopes[mining["STOPE"]]
                line = {"ZCENTRE": drive["ELEVATION"], "SHEIGHT": 0}
                for at, size, axis in (("XCENTRE", "SLENGTH", "ALONG"), ("YCENTRE", "SAVGWID", "ACROSS")):
                    ends = drive["FROM_" + axis], drive["TO_" + axis]
                    line |= {at: sum(ends) / 2, size: abs(ends[0] - ends[1])}
                x, y, z = shared(stope, line)
                self.assertFalse(rules["quiet_levels"] and drive["ELEVATION"] == mining["ELEVATION"])
                self.assertFalse(rules["clear_above_below"] and min(x, y) > EPS and z > -stope["SHEIGHT"] - EPS)

    def write_panel(self, rng, rules, **more):
        stopes = [{"STOPE": n + 1, "NAME": f"S{n + 1}", "XCENTRE": 10 + 20 * (n % 4), "YCENTRE": rng.choice([0, 8]),
                   "ZCENTRE": 15 + 30 * (n // 4), "SLENGTH": 20, "SAVGWID": 10, "SHEIGHT": 30, "VOLUME": 6000,
                   "TONNES": rng.randint(15000, 20000), "VALUE": rng.randint(200_000, 900_000),
                   "BINDESC": "DILUTED_TOTAL"} for n in range(11)]
        stopes[3]["VALUE"] = 30_000
        with (self.folder / "mso.csv").open("w") as file:
            writer = csv.DictWriter(file, stopes[0])
            writer.writeheader()
            writer.writerows(stopes + [stope | {"BINDESC": "DILUTED_WASTE"} for stope in stopes])
        job = {"table": "mso.csv", "discount_rate": 0.1, "ore_passes": [[0, 0], [90, 4]][:rng.randint(1, 2)],
               "development": {"metres_per_day": 6, "cost_per_metre": 2500, "crews": rng.randint(1, 2)},
               "preparation": {"volume_per_day": 600, "cost_per_volume": 1, "crews": rng.randint(1, 2)},
               "mining": {"tonnes_per_day": 600, "crews": rng.randint(1, 2)},
               "backfill": {"volume_per_day": 900, "cure_days": 14, "cost_per_volume": 2}, "rules": rules}
        (self.folder / "job.yaml").write_text(yaml.safe_dump({"version": 1, "sequence": job | more}))
        return stopes

    def test_every_solver_keeps_random_mixes_of_rules(self):
        switches = ("whole_stopes", "one_heading", "backfill", "clear_above_below", "quiet_levels")
        for seed in range(32):
            with self.subTest(seed=seed):
                rng, solver = random.Random(seed), ("best", "greedy", "annealing", "pdm")[seed % 4]
                rules = {name: rng.random() < 0.5 for name in switches}
                rules["direction"] = rng.choice(["any", "bottom_up", "top_down"])
                if solver == "best":
                    rules |= {"unbroken_feed": not rules["backfill"], "max_idle": 150}
                stopes = self.write_panel(rng, rules, solver=solver, leave_out_unpaying=seed % 3 == 0, lead_days=80)
                self.check(self.solve("job.yaml", command="sequence"), stopes)

    def test_a_stope_that_does_not_pay_for_its_access_is_named(self):
        self.write_panel(random.Random(1), {}, leave_out_unpaying=True, ore_passes=[[0, 0]], start="2027-02-27")
        self.assertEqual(self.solve("job.yaml", command="sequence")["sequence"]["left_out"], ["S4"])
        self.assertEqual(rows(self.folder / "out/periods.csv")[0]["END_DATE"], "2028-02-27")

    def test_an_impossible_rule_is_named_with_its_stope(self):
        self.write_panel(random.Random(1), {"unbroken_feed": True}, development={"metres_per_day": 0.05})
        message = self.stopewright("sequence", "job.yaml", status=2).stderr
        self.assertRegex(message, r"unbroken_feed: no feasible order exists.*blocks S\d+")
        self.assertFalse((self.folder / "out").exists())

    def test_the_sample_panel_goes_from_block_model_to_schedule(self):
        summary = self.solve(ROOT / "samples/panel/job.yaml", command="sequence")
        stopes = rows(self.folder / "out/stopes.csv")
        self.assertTrue(summary["job"]["sequence"]["rules"]["backfill"])
        self.assertEqual(len({stope["LEVELID"] for stope in stopes}), 8)
        self.assertEqual(sorted(stope["ORDER"] for stope in stopes), list(range(1, len(stopes) + 1)))
        self.check(summary, stopes)
        self.assertTrue((self.folder / "out/blocks.csv").read_text().splitlines()[0].endswith("ORDER,PERIOD"))


if __name__ == "__main__":
    harness.main()
