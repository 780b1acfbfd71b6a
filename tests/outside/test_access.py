"""The development, measured on the files that are written; and the order of mining on it."""
import itertools

import ezdxf
import jsonschema
import numpy as np
import pandas
import yaml
from scipy.spatial import KDTree

import voids
from harness import ROOT, Case, main
from lodes import Solid

ACCESS = dict(portal=[700, 1100, 1130], decline=dict(cost_per_metre=3000), drives=dict(cost_per_metre=2000))
SEQUENCE = dict(discount_rate=0.1, development=dict(metres_per_day=5, crews=3), preparation=dict(volume_per_day=500),
                mining=dict(tonnes_per_day=600, crews=3))
FILL = dict(backfill=dict(volume_per_day=300, cure_days=28))


class Mine(Case):
    """Two lodes, 10 m thick and 20 m apart, that strike north for 100 m and dip east over three levels."""

    def setUp(self):
        super().setUp()
        x, y, z = np.mgrid[945:1100:10, 985:1120:10, 1005:1060:10].reshape(3, -1)
        across = x - 1000 - 10 * ((1060 - z) // 20)
        is_ore = ((across == 5) | (across == 35)) & (y > 1000) & (y < 1100)
        self.rows = pandas.DataFrame(dict(XC=x, YC=y, ZC=z, XINC=10, YINC=10, ZINC=10, DENSITY=3,
                                          AU=np.where(is_ore, 9, np.where(across == -5, 1, 0))))
        self.rows.to_csv(self.folder / "model.csv", index=False)
        self.out = self.folder / "out"

    def job(self, access=ACCESS, sequence=None, formats=("csv", "obj"), **stopes):
        job = dict(version=1, model=dict(file="model.csv", block_size=[10, 10, 10], waste_density=2.5),
                   economics=dict(metals=[dict(field="AU", unit="g/t", price=50, per="g")], mining_cost=60,
                                  processing_cost=20),
                   stopes=dict(method="packing", strike_axis="y", size=dict(min=[10, 20, 20]),
                               levels=dict(height=20, base=1000), **stopes),
                   access=access, sequence=sequence, output=dict(formats=list(formats)))
        return self.write("job.yaml", yaml.safe_dump({key: value for key, value in job.items() if value}))

    def table(self, name):
        return pandas.read_csv(self.out / name)

    def points_of(self, *kinds):
        kind_of = self.table("headings.csv").set_index("HEADING").KIND
        return np.vstack([voids.along(line)[1] for n, line in voids.lines_in(self.out).items() if kind_of[n] in kinds])

    def nearest_stope(self, *kinds):
        walls = KDTree(np.vstack([solid.spots(40) for solid in Solid.all_in(self.out / "stopes.obj")]))
        return walls.query(self.points_of(*kinds))[0].min()

    def strings(self, name, lines):
        rows = [[n, k, *point] for n, line in enumerate(lines, 1) for k, point in enumerate(line, 1)]
        return self.write(name, ["PVALUE PTN XP YP ZP".split(), *rows])


class Levels(Mine):
    def test_each_style_reaches_every_floor_and_back_and_the_cheaper_is_chosen(self):
        costs = {}
        for style in ("transverse", "longitudinal", "cheaper"):
            summary = self.solve(self.job(), f"access.drives.style={style}")
            costs[style], kinds = summary["access"]["cost"], summary["access"]["by_kind"]
            self.assertEqual((summary["stopes"], summary["faults"]), (30, 0))
            self.assertAlmostEqual(summary["access"]["net_value"], summary["value"] - costs[style], 3)
            by_hand = 2000 * summary["access"]["metres"] + 1000 * kinds["decline"]["metres"]
            self.assertAlmostEqual(costs[style], by_hand, 2)
            self.assertAlmostEqual(self.table("development_by_level.csv").COST.sum() / costs[style], 1, 6)
            self.assertGreaterEqual(self.nearest_stope("decline"), 40)
            self.assertGreaterEqual(self.nearest_stope("drive", "access"), 20)
            points = self.points_of("crosscut", "ore_drive")
            for solid in Solid.all_in(self.out / "stopes.obj"):
                low, high = solid.points.min(0), solid.points.max(0)
                over = points[((points > low - 1.6) & (points < high + 1.6))[:, :2].all(axis=1), 2]
                self.assertTrue({low[2], high[2]} <= set(over), solid.name)
            if style == "transverse":
                self.assertLess(self.points_of("drive")[:, 0].max(), 1000)  # in the footwall
                self.assertNotIn("ore_drive", kinds)
        self.assertEqual(costs["cheaper"], min(costs["transverse"], costs["longitudinal"]))

    def test_the_side_the_backs_and_the_bearing_are_as_asked(self):
        self.solve(self.job(), "access.drives={style: transverse, side: hangingwall, drilled_from_below: true}",
                   "access.portal_bearing=180")
        self.assertGreater(self.points_of("drive")[:, 0].min(), 1040)
        self.assertEqual(set(self.points_of("crosscut")[:, 2]), {1000, 1020, 1040})
        east, north, _ = np.diff(voids.lines_in(self.out)[1][:2], axis=0)[0]
        self.assertLess(abs(np.degrees(np.arctan2(east, -north))), 5)

    def test_the_cheaper_side_allows_for_what_is_in_the_way(self):
        job = self.job(dict(ACCESS, avoid=[dict(box=dict(min=[800, 900, 0], max=[965, 1200, 1100]))]))
        costs = [self.solve(job, "access.drives.style=transverse", f"access.drives.side={side}")["access"]["cost"]
                 for side in ("footwall", "hangingwall", "cheaper")]
        self.assertNotEqual(costs[0], costs[1])
        self.assertEqual(costs[2], min(costs[:2]))

    def test_the_decline_is_level_where_each_access_leaves(self):
        summary = self.solve(self.job(), "access.decline.landing=16")
        headings, lines = self.table("headings.csv"), voids.lines_in(self.out)
        chainages, points = voids.along(lines[1])
        accesses = headings[(headings.KIND == "access") & (headings.PARENT == 1)]
        self.assertEqual(len(accesses), 4)
        for access in accesses.itertuples():
            np.testing.assert_allclose(points[abs(chainages - access.CHAINAGE) < 7.9, 2], access.LEVEL)
        self.assertAlmostEqual(summary["access"]["decline"]["least"], 130 * np.hypot(1, 0.143) / 0.143 + 3.5 * 16, 4)
        self.assertLess(summary["access"]["decline"]["metres"], 1.02 * summary["access"]["decline"]["least"])

    def test_a_cost_of_haulage_shortens_the_haul(self):
        def tonne_kilometres(*changes):
            summary = self.solve(self.job(), "access.portal=[700, 400, 1130]", "access.drives.style=transverse",
                                 *changes)
            return summary["access"], self.table("stope_access.csv").HAUL @ self.table("stopes.csv").TONNES / 1000
        _, plain = tonne_kilometres()
        access, charged = tonne_kilometres("access.haulage_cost=60")
        self.assertLess(charged, plain)
        self.assertAlmostEqual(access["haulage_cost"] / (60 * charged), 1, 6)

    def test_headings_stay_beneath_a_valley_and_out_of_what_they_must_avoid(self):
        self.write("topo.obj", "v 600 0 1130\nv 800 0 1130\nv 900 0 1085\nv 1400 0 1200\n"
                               "v 600 3000 1130\nv 800 3000 1130\nv 900 3000 1085\nv 1400 3000 1200\n"
                               "f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\n")
        self.solve(self.job(), "access.surface.file=topo.obj",
                   "access.avoid=[{box: {min: [900, 1000, 0], max: [960, 1100, 2000]}}]")
        x, y, z = self.points_of("decline", "access", "drive").T
        depth = np.interp(x, [600, 800, 900, 1400], [1130, 1130, 1085, 1200]) - z
        self.assertGreater(depth[np.hypot(x - 700, y - 1100) > 240].min(), 15.49)
        self.assertFalse(((x > 897.7) & (x < 962.3) & (y > 1000) & (y < 1100)).any())

    def test_raises_join_each_level_to_the_next(self):
        summary = self.solve(self.job(), "access.raises=[{use: ventilation, cost_per_metre: 900}, {use: ore_pass}]")
        headings, lines = self.table("headings.csv"), voids.lines_in(self.out)
        for name, tops in (("VENT", [1020, 1040, 1060, 1130]), ("ORE_PASS", [1020, 1040, 1060])):
            own = [lines[n] for n in headings.HEADING[headings.NAME.str.startswith(name)]]
            self.assertEqual(sorted(line[-1, 2] for line in own), tops)
            underground = [line[-1] for line in own if line[-1, 2] < 1100]
            self.assertLess(KDTree(self.points_of("access")).query(underground)[0].max(), 1e-5)
        self.assertLess(np.ptp(np.vstack(own)[:, :2], axis=0).max(), 1e-5)  # the ore pass is straight
        self.assertAlmostEqual(summary["access"]["by_kind"]["raise"]["cost"], 130 * 900)
        self.assertGreaterEqual(self.nearest_stope("raise"), 20)

    def test_feedback_takes_fewer_stopes_where_each_needs_a_dear_crosscut(self):
        self.rows.loc[(self.rows.AU == 9) & self.rows.YC.isin([1025, 1075]), "AU"] = 1.598  # which just loses
        self.rows.to_csv(self.folder / "model.csv", index=False)
        changes = ("stopes.size={min: [10, 10, 20], max: [10, 50, 20]}", "access.drives.style=transverse")
        plain = self.solve(self.job(), *changes, "access.feedback=false")
        fed = self.solve(self.job(), *changes)
        self.assertLess(fed["stopes"], plain["stopes"])
        self.assertLess(fed["value"], plain["value"])
        self.assertGreater(fed["access"]["feedback_gain"], 1e5)
        gain = fed["access"]["net_value"] - plain["access"]["net_value"]
        self.assertAlmostEqual(fed["access"]["feedback_gain"], gain, 3)


class Files(Mine):
    def test_solids_and_strings_read_back_in_every_format(self):
        summary = self.solve(self.job(formats=["default"]), "access.raises=[{use: ore_pass}]")
        jsonschema.validate(summary, yaml.safe_load((ROOT / "schemas/summary.schema.json").read_text()))
        headings, lines = self.table("headings.csv"), voids.lines_in(self.out)
        solids = Solid.all_in(self.out / "headings.obj")
        for heading, solid in zip(headings.itertuples(), solids, strict=True):
            edges = [(t[n], t[(n + 1) % 3]) for t in solid.triangles for n in range(3)]
            self.assertEqual(sorted(edges), sorted(edge[::-1] for edge in edges))
            run = np.linalg.norm(np.diff(lines[heading.HEADING][:, :2], axis=0), axis=1).sum()
            volume = dict(decline=27.5 * run).get(heading.KIND, 20.25 * run or np.pi * 2.25 * heading.METRES)
            self.assertAlmostEqual(solid.volume / volume, 1, 4)
        strings = ezdxf.readfile(self.out / "centre_lines.dxf").modelspace()
        drawn = [[tuple(point) for point in line.points()] for line in strings]
        self.assertEqual(drawn, [list(map(tuple, line)) for line in lines.values()])
        for file in ("headings.dtm", "headingstr.dm", "headings.dxf", "centre_lines.str", "centre_lines.dm"):
            self.stopewright("inspect", self.out / file)

    def test_rock_is_counted_once(self):
        changes = ("access.drives.style=transverse", "access.portal=[900, 1100, 1061]")
        rock = self.solve(self.job(), *changes)["access"]["rock"]
        headings, stopes = Solid.all_in(self.out / "headings.obj"), Solid.all_in(self.out / "stopes.obj")
        random, volume, ore_value, whole = np.random.default_rng(1), 0, 0, 0
        grade = self.rows.set_index(["XC", "YC", "ZC"]).AU
        for n, solid in enumerate(headings):
            # Points of the solid, from those in the upright prisms over its floor.
            floor = solid.points[solid.triangles[solid.normals[:, 2] < -0.5]]
            shares = (solid.areas * -solid.normals[:, 2])[solid.normals[:, 2] < -0.5]
            count = int(4 * solid.volume ** 0.75) + 2000
            chosen = floor[random.choice(len(floor), count, p=shares / shares.sum())]
            points = np.einsum("nk,nkc->nc", random.dirichlet([1, 1, 1], count), chosen)
            points[:, 2] += random.uniform(0, solid.volume / shares.sum(), count)
            for other in stopes + headings[:n]:
                points = points[~voids.holds(other, points)]
            each = solid.volume / count
            grades = grade.reindex(list(map(tuple, (points // 10 * 10 + 5).astype(int)))).fillna(0)
            volume, whole = volume + each * len(points), whole + solid.volume
            ore_value += each * 3 * (50 * grades - 20).clip(lower=0).sum()
        self.assertLess(volume, 0.92 * whole)
        self.assertAlmostEqual(rock["volume"] / volume, 1, delta=0.004)
        self.assertAlmostEqual(rock["ore_value"] / ore_value, 1, delta=0.03)

    def test_what_cannot_work_is_refused_with_what_to_change(self):
        for change, words in (("access.portal=", "give a portal, or lines"), ("access.decline.gradient=7", "0.143"),
                              ("access.portal=[990, 1050, 1070]", "access.decline.standoff"),
                              ("access.portal=[500000, 7000000, 1130]", "check its grid"),
                              ("access.decline.radius=3", "access.decline.radius"),
                              ("access.avoid=[{field: AU, min: 1}]", "give a box, strings or solids"),
                              ("access.decline.through=[[1005, 1050, 1050]]", "from the stopes")):
            with self.subTest(change):
                self.assertIn(words, self.refusal("run", self.job(), "--set", change))
                self.assertFalse(self.out.exists())


class OwnLines(Mine):
    def test_our_own_network_needs_nothing_added(self):
        first = self.solve(self.job(), "access.drives.style=transverse")
        self.strings("own.csv", voids.lines_in(self.out).values())
        for mined in (False, True):
            again = self.solve(self.job(dict(ACCESS, lines=[dict(strings="own.csv", mined=mined)])))
            self.assertEqual(set(self.table("headings.csv").STATUS), {"mined" if mined else "planned"})
            self.assertAlmostEqual(again["access"]["metres"], 0 if mined else first["access"]["metres"], delta=15)

    def test_only_what_is_missing_is_added_and_what_is_loose_is_named(self):
        drives = [[[975 + (1060 - z) / 2, y, z] for y in (990, 1110)] for z in (1000, 1020, 1040, 1060)]
        self.strings("own.csv", [*drives, [[500, 500, 900], [550, 500, 900]]])
        summary = self.solve(self.job(dict(ACCESS, lines=[dict(strings="own.csv")])), "access.drives.style=transverse")
        kinds = self.table("headings.csv").groupby(["STATUS", "KIND"]).METRES.sum()
        self.assertAlmostEqual(kinds["planned", "drive"], 480)
        self.assertEqual(set(kinds["designed"].index), {"decline", "access", "crosscut"})
        self.assertEqual(summary["stopes"], 30)
        self.assertRegex(" ".join(summary["notes"]), r"are left out: .*\(500, 500, 900\)")

    def test_a_loose_decline_is_joined_to_the_portal_and_not_designed_again(self):
        first = self.solve(self.job())["access"]["decline"]["metres"]
        self.strings("own.csv", [voids.lines_in(self.out)[1][30:]])
        summary = self.solve(self.job(dict(ACCESS, lines=[dict(strings="own.csv")])))
        self.assertIn("are joined", " ".join(summary["notes"]))
        self.assertLess(summary["access"]["by_kind"]["decline"]["metres"], 1.03 * first)
        self.assertLess(summary["access"]["decline"]["metres"], first - 300)
        self.assertEqual(summary["stopes"], 30)

    def test_a_mined_line_that_stands_alone_does_not_replace_the_portal(self):
        self.strings("own.csv", [[[940, 1040, 1000], [940, 1060, 1000]]])
        summary = self.solve(self.job(dict(ACCESS, lines=[dict(strings="own.csv", mined=True)])))
        self.assertEqual(list(voids.lines_in(self.out)[1][0]), ACCESS["portal"])
        self.assertEqual(self.table("headings.csv").PARENT.isna().sum(), 1)
        self.assertIn("not connected", " ".join(summary["notes"]))

    def test_a_decline_goes_on_from_workings_that_are_there(self):
        self.strings("own.csv", [[[500, 1050, 1130], [920, 1050, 1070]]])
        summary = self.solve(self.job(dict(ACCESS, lines=[dict(strings="own.csv", mined=True)])), "access.portal=")
        self.assertEqual(summary["stopes"], 30)
        self.assertLess(summary["access"]["decline"]["metres"], 1.1 * (70 * 7.07 + 35))
        self.assertEqual(list(self.table("headings.csv").query("PARENT != PARENT").STATUS), ["mined"])


class Sequence(Mine):
    def test_nothing_is_driven_or_hauled_through_a_void(self):
        for style, fill, halves in itertools.product(("transverse", "longitudinal"), ({}, FILL), (False, True)):
            with self.subTest(style=style, fill=fill, halves=halves):
                summary = self.solve(self.job(sequence=dict(SEQUENCE, **fill)), f"access.drives.style={style}",
                                     f"sequence.rules.whole_stopes={not halves}", "solver.gap=0.05",
                                     "access.raises=[{use: ventilation, cost_per_metre: 900}]", command="sequence")
                found, passages = voids.trespasses(self.out, bool(fill))
                self.assertEqual(found + voids.undriven(self.out), [])
                self.assertGreater(passages, 50)
                self.assertAlmostEqual(self.table("activities.csv").CASH.sum() / summary["access"]["net_value"], 1, 6)

    def test_the_checker_sees_a_stope_that_is_drawn_too_soon(self):
        self.solve(self.job(sequence=SEQUENCE), "solver.gap=0.05", command="sequence")
        work = self.table("activities.csv")
        work.loc[(work.ACTIVITY == "extraction") & (work.END == work.END.max()), "START"] = 0
        work.to_csv(self.out / "activities.csv", index=False)
        self.assertTrue(voids.trespasses(self.out, False)[0] and voids.undriven(self.out))

    def test_without_access_the_backfill_rule_keeps_headings_out_of_voids(self):
        slow = dict(SEQUENCE, development=dict(metres_per_day=1), ore_passes=[[900, 990]], **FILL)
        crossings = {}
        for rule in (False, True):
            self.solve(self.job(None, slow), f"sequence.rules.backfill={rule}", command="sequence")
            work = self.table("activities.csv")
            times, drives = voids.void_times(work, True), work[work.ACTIVITY == "development"]
            crossings[rule] = 0
            for stope, solid in enumerate(Solid.all_in(self.out / "stopes.obj"), 1):
                low, high = solid.points.min(0), solid.points.max(0)
                is_in_it = ((drives.TO_ACROSS > low[0]) & (drives.FROM_ACROSS < high[0])
                            & drives.TO_ALONG.between(low[1], high[1]) & drives.ELEVATION.between(low[2], high[2]))
                is_then = (drives.START < times[stope][1] - 1e-6) & (drives.END > times[stope][0] + 1e-6)
                crossings[rule] += (is_in_it & is_then).sum()
        self.assertEqual((crossings[False] > 0, crossings[True]), (True, 0))

    def test_drawn_solids_get_a_network_and_an_order(self):
        job = self.job(sequence=dict(SEQUENCE, **FILL))
        designed = self.solve(job, "solver.gap=0.05", command="sequence", out="first")
        self.stopewright("sequence", "job.yaml", "--solids", "first/stopes.obj", "--set", "solver.gap=0.05")
        self.assertAlmostEqual(self.summary()["sequence"]["npv"] / designed["sequence"]["npv"], 1, 6)
        self.assertEqual(voids.trespasses(self.out, True)[0], [])

    def test_going_up_with_no_fill_is_refused(self):
        said = self.refusal("sequence", self.job(sequence=dict(SEQUENCE, rules=dict(direction="bottom_up"))),
                            "--set", "stopes.size.min=[20, 20, 20]")
        self.assertRegex(said, "sequence.rules.direction: no order exists.*STOPE_1 must go before.*give backfill")


if __name__ == "__main__":
    main()
