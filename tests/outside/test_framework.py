"""The ore's attitude, the job that `init` makes of it, and the azimuths, ribs and levels that the solver chooses."""
import json

import numpy as np
import pandas
import yaml
from scipy.spatial import KDTree

from harness import ROOT, main
from lodes import Lodes, Solid

PRICES = ("economics.metals.AU.price=2000", "economics.mining_cost=100", "output.formats=[csv]")


class Attitude(Lodes):
    def test_inspect_measures_a_slab(self):
        for strike, dip, background in ((0, 90, 0), (35, 70, 0), (112, 50, 0.1), (160, 15, 0)):
            with self.subTest(strike=strike):
                model = self.lode(strike, dip, background=background)
                done = self.stopewright("inspect", model, "--field", "AU", "--json")
                body, = json.loads(done.stdout)["ore"]["bodies"]
                self.assertAlmostEqual((body["strike"] - strike + 90) % 180, 90, delta=3)
                self.assertAlmostEqual(body["dip"], dip, delta=2)
                self.assertAlmostEqual(body["thickness"], 6, delta=1)
                self.assertAlmostEqual(body["length"], 120, delta=8)
                if dip < 90:
                    self.assertAlmostEqual(body["dip_direction"], strike + 90, delta=3)

    def test_init_writes_the_wall_rules_that_suit_the_thickness(self):
        for thickness, wanted in ((3, {"max_step"}), (8, {"max_step", "max_side_ratio"}),
                                  (26, {"inner_walls", "max_side_ratio"})):
            with self.subTest(thickness):
                self.stopewright("init", self.lode(0, 75, (140, 110, thickness)), "--force")
                stopes = yaml.safe_load((self.folder / "job.yaml").read_text())["stopes"]
                self.assertEqual(stopes.keys() & {"max_step", "max_side_ratio", "inner_walls"}, wanted)
        summary = self.solve("job.yaml", *PRICES, "solver.gap=1")
        self.assertGreater(summary["value"], 0.9 * summary["figures"]["paying_rock_value"])

    def test_init_writes_a_job_that_takes_most_of_the_ore(self):
        for lode, wanted in (((35, 70), dict(method="slices", strike_axis="y")),
                             ((90, 80), dict(method="slices", strike_axis="x")),
                             ((160, 15), dict(method="slices", orientation="flat")),
                             ((0, 90, (80, 80, 64)), dict(method="packing"))):
            with self.subTest(lode):
                self.stopewright("init", self.lode(*lode), "--force")
                stopes = yaml.safe_load((self.folder / "job.yaml").read_text())["stopes"]
                self.assertEqual({key: stopes.get(key) for key in wanted}, wanted)
                summary = self.solve("job.yaml", *PRICES, f"solver.gap={1 if 'width' in stopes else 0.01}")
                tonnes = 2.8 * 8 * len(pandas.read_csv(self.folder / "model.csv"))
                self.assertGreater(summary["value"], 0.7 * tonnes * (5.5 * 2000 / 31.1035 - 100))


class Azimuth(Lodes):
    def test_auto_finds_the_strike_whichever_axis_is_named(self):
        for strike, axis, pillar in ((35, "y", [5, 0, 0]), (128, "x", [0, 5, 0])):
            with self.subTest(strike):
                self.lode(strike, 75)
                rules, azimuth = dict(strike_axis=axis, pillar=pillar), strike - (90 if axis == "x" else 0)
                known = self.solve(self.job(azimuth=azimuth, **rules))
                found = self.solve(self.job(azimuth="auto", **rules))
                self.assertAlmostEqual(found["figures"]["azimuth"], azimuth, delta=10)
                self.assertGreater(found["value"], 0.99 * known["value"])
                self.assertEqual(found["proof"]["azimuths_tried"], len(self.table("azimuths.csv")))
                again = self.solve(self.job(azimuth=found["figures"]["azimuth"], **rules))
                self.assertEqual(again["value"], found["value"])


class Fold(Lodes):
    """Two upright limbs, 6 m thick, that strike 40 degrees to each side of north and meet at y = 0."""

    def setUp(self):
        super().setUp()
        x, y, z = np.mgrid[-9:80:2, -79:80:2, 1:40:2].reshape(3, -1)
        rows = pandas.DataFrame(dict(XC=x, YC=y, ZC=z, XINC=2, YINC=2, ZINC=2, DENSITY=2.8, AU=5.5, LIMB=1 + (y > 0)))
        rows[abs(x * np.cos(np.radians(40)) - abs(y) * np.sin(np.radians(40))) < 3].to_csv(
            self.folder / "model.csv", index=False)
        self.levels = dict(height=20, base=0)

    def test_an_azimuth_for_each_limb_beats_the_best_single_one(self):
        single = max(self.solve(self.job(azimuth=azimuth, levels=self.levels))["value"]
                     for azimuth in ("auto", -40, 0, 40))
        zones = [dict(name=f"BODY{n}", where=dict(field="LIMB", values=[n]), azimuth="auto") for n in (1, 2)]
        for rule in (dict(zones=zones), dict(azimuth="by_body")):
            with self.subTest(rule):
                summary = self.solve(self.job(levels=self.levels, **rule), "output.formats=[csv, obj]")
                self.assertGreater(summary["value"], 1.2 * single)
                self.assertEqual(summary["proof"]["frameworks"], 2)
                found = sorted(summary["figures"][f"BODY{n}.azimuth"] for n in (1, 2))
                np.testing.assert_allclose(found, [-40, 40], atol=10)
                solids = Solid.all_in(self.folder / "out/stopes.obj")
                one, other = (np.concatenate([solid.spots() for solid in solids if solid.name.startswith(name)])
                              for name in ("BODY1", "BODY2"))
                self.assertTrue(4.998 < KDTree(one).query(other)[0].min() < 15)
        self.assert_that_bodies_serve_as_zones(summary)

    def test_bodies_keep_the_planners_own_zones(self):
        zones = [dict(name="DEEP", where=dict(box=dict(min=[-1e4, -1e4, -1e4], max=[1e4, 1e4, 20])),
                      fixed_cost=1000)]
        plain = self.solve(self.job(levels=self.levels, azimuth="by_body"))
        summary = self.solve(self.job(levels=self.levels, azimuth="by_body", zones=zones))
        self.assertEqual(summary["proof"]["frameworks"], 2)
        stopes = self.table("stopes.csv")
        self.assertEqual(set(stopes.ZONE), {"BODY1", "BODY2", "BODY1_DEEP", "BODY2_DEEP"})
        is_deep = stopes.ZONE.str.endswith("DEEP")
        self.assertEqual(list(is_deep), list(stopes.ZCENTRE < 20))
        self.assertAlmostEqual((summary["value"] + 1000 * is_deep.sum()) / plain["value"], 1, delta=0.03)

    def test_frameworks_share_the_levels_that_are_found_or_placed(self):
        zones = [dict(name=f"LIMB{n}", where=dict(field="LIMB", values=[n]), azimuth=azimuth)
                 for n, azimuth in ((1, -40), (2, 40))]
        for levels in (dict(height=15, base="auto"), dict(height=dict(min=10, max=20, step=10), cost=100000)):
            with self.subTest(levels):
                summary = self.solve(self.job(levels=levels, zones=zones))
                stopes = self.table("stopes.csv")
                self.assertEqual(set(stopes.ZONE), {"LIMB1", "LIMB2"})
                floors = stopes.groupby("LEVELID").ZSTOPE
                self.assertEqual(set(floors.nunique()), {1})
                self.assertTrue(floors.first().is_monotonic_increasing)
                self.assertEqual(len(floors), stopes.ZSTOPE.nunique())
                cost = levels.get("cost", 0) * len(floors)
                self.assertEqual(summary["figures"].get("development_cost", 0), cost)
                self.assertAlmostEqual(summary["gap"], 1 - (summary["value"] - cost) / summary["bound"], places=6)

    def assert_that_bodies_serve_as_zones(self, first):
        zones = [dict(name=f"BODY{n}", where=dict(strings="out/bodies.csv", element=f"BODY{n}"),
                      azimuth=first["figures"][f"BODY{n}.azimuth"]) for n in (1, 2)]
        self.stopewright("evaluate", self.job(zones=zones, levels=self.levels), "--solids", "out/stopes.obj",
                         "-o", "again")
        self.assertEqual(self.summary("again")["faults"], 0)
        self.assertAlmostEqual(self.summary("again")["value"] / first["value"], 1, places=6)

    def test_the_end_of_a_vein_is_no_limb(self):
        summary = self.solve(ROOT / "samples/vein/job.yaml", "stopes.azimuth=by_body", "solver.gap=1",
                             "solver.time_limit=2", "output.formats=[csv]")
        self.assertNotIn("BODY2.azimuth", summary["figures"])

    def test_one_straight_lode_is_one_body(self):
        self.lode(35, 75)
        self.assertEqual(self.solve(self.job(azimuth="by_body"))["value"],
                         self.solve(self.job(azimuth="auto"))["value"])


class Placed(Lodes):
    def test_stopes_fill_the_divisions_of_the_framework_table(self):
        self.lode(0, 90, (120, 80, 8))
        summary = self.solve(self.job(
            sections=dict(length=dict(min=20, max=30, step=10)), pillar=[5, 4, 0],
            levels=dict(height=dict(min=10, max=20, step=10), cost=5000, sills=dict(thickness=10, max_spacing=30))))
        planes, stopes = self.table("framework.csv"), self.table("stopes.csv")
        for axis, half in (("Y", stopes.BOXLEN / 2), ("Z", stopes.BOXHT / 2)):
            stopes[f"{axis}MIN"], stopes[f"{axis}MAX"] = stopes[f"{axis}BOX"] - half, stopes[f"{axis}BOX"] + half
        both = stopes.merge(planes, on=["LEVELID", "QUAD"], validate="many_to_one")
        self.assertEqual(len(both), len(stopes))
        np.testing.assert_allclose(both[["YMIN", "YMAX", "ZMIN", "ZMAX"]] + [0, 4, 0, 0],
                                   both[["SECTION_FROM", "SECTION_TO", "LEVEL_FROM", "LEVEL_TO"]], atol=1e-3)
        self.assertEqual(summary["figures"]["development_cost"], 5000 * stopes.LEVELID.nunique())
        self.assertAlmostEqual(summary["gap"], 1 - summary["figures"]["profit"] / summary["bound"], places=6)
        mined = "".join("#" if ((stopes.ZMIN < z) & (stopes.ZMAX > z)).any() else " " for z in range(945, 1060, 10))
        self.assertEqual(mined.strip(), "## ## ##", "two stacks of 30 would earn as much, on one more level")

    def test_the_cost_of_a_level_counts_everywhere(self):
        self.lode(0, 90, (120, 80, 8))
        levels = dict(height=dict(min=20, max=20, step=20))
        plain = self.solve(self.job(levels=levels))["value"]
        job = self.job(levels={**levels, "cost": 0.24 * plain})
        self.assertAlmostEqual(self.solve(job)["figures"]["profit"] / plain, 0.04, places=3)
        self.solve(job, "output.formats=[obj]")
        self.assertIn("no notice of stopes.levels.cost",
                      self.stopewright("evaluate", job, "--solids", "out/stopes.obj", "-o", "again").stderr)
        filled = self.solve(job, "stopes.backfill_dilution={thickness: 3, density: 2}")
        self.assertGreaterEqual(filled["figures"]["profit"], 0)
        self.solve(job, "stopes.azimuth=auto")
        self.assertLess(self.table("azimuths.csv").VALUE.max(), 0.1 * plain)
        self.solve(job, f"stopes.levels.cost={plain}", "output.formats=[missed]")
        self.assertEqual(set(self.table("missed_ore.csv").RULE), {"levels"})
        self.stopewright("sweep", job, "-o", "study", "--set", "sweep={stopes.levels.cost: [1000]}")
        study = pandas.read_csv(self.folder / "study/sweep.csv")
        self.assertAlmostEqual((study.VALUE - study.PROFIT)[0], 4000, places=1)

    def test_the_top_of_the_model_ends_a_stack_of_levels(self):
        self.lode(0, 90, (120, 80, 8))
        levels = dict(height=dict(min=30, max=30, step=30), base=960)
        whole = self.solve(self.job(levels=levels), "model.margin=0")["value"]
        job = self.job(levels={**levels, "sills": dict(thickness=10, max_spacing=80)})
        self.assertEqual(self.solve(job, "model.margin=0")["value"], whole)

    def test_contradictions_are_refused_with_what_to_change(self):
        self.lode(0, 90, (120, 80, 8))
        lengths = dict(min=10, max=20, step=5)
        for stopes, words in (
                (dict(sections=dict(length=dict(min=20, max=10, step=5))), "sections.length"),
                (dict(sections=dict(length=lengths), pillar=[5, 10, 0]), "includes the pillar"),
                (dict(sections=dict(length=lengths, aligned=False), max_step=1), "line up"),
                (dict(sections=dict(length=lengths, base="auto")), "already tries"),
                (dict(levels=dict(height=20, cost=1)), "min, max and step"),
                (dict(levels=dict(height=lengths, sills=dict(thickness=5, max_spacing=8))), "lowest stope"),
                (dict(levels=dict(height=lengths), method="packing", size=dict(min=[4, 10, 10])), "only for slices"),
                (dict(levels=dict(height={**lengths, "step": 0.5}), sections=dict(length={**lengths, "step": 0.5})),
                 "larger step"),
                (dict(azimuth="auto", sections=dict(positions=[950, 1000])), "known azimuth")):
            with self.subTest(words):
                self.assertIn(words, self.refusal("run", self.job(**stopes), "-o", "out"))


if __name__ == "__main__":
    main()
