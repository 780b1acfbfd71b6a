"""Several mining methods in one mine, judged from the files: zones, lifts, rooms, stages and the ways out."""
import numpy as np
import pandas
import yaml
from scipy import ndimage
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

import harness
from books_audit import check_books
from mixed_checks import inside, solids_of

LIFTS = {"cut_and_fill": {"lift": 5, "tonnes_per_day": 300}, "width": {"min": 4, "max": 20}}
ROOMS = {"room_and_pillar": {"room_width": 8, "pillar": 4, "height": {"min": 4, "max": 6}, "pillars_per_panel": 3}}
BOXES = {"method": "packing", "size": {"min": [20, 12, 20]}, "levels": {"height": 20, "base": 0}}
ACCESS = {"portal": [-150, -150, 110], "feedback": False, "decline": {"cost_per_metre": 3000},
          "drives": {"style": "transverse", "standoff": 15, "cost_per_metre": 2000}}
PLAN = {"period": "quarter", "periods": 40, "discount_rate": 0.1, "heading_metres_per_day": 6, "gap": 0.05,
        "stope_tonnes_per_day": 900, "direction": "bottom_up", "limits": {"ORE_TONNES": {"max": 1e5}},
        "backfill": {"volume_per_day": 800, "cost_per_volume": 10, "cure_days": 28}}


def zone_of(name, code, **keys):
    return {"name": name, "where": {"field": "ZONE", "values": [code]}} | keys


class Mine(harness.Case):
    """Three bodies: a thick steep one (ZONE 1), a thin steep one that bends (2), and a level reef (3)."""

    def setUp(self):
        super().setUp()
        axes = np.arange(2, 300, 4), np.arange(2, 200, 4), np.arange(-18, 80, 4)
        x, y, z = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
        zones = np.select([(x > 20) & (x < 120) & (y > 24) & (y < 36) & (z > 0) & (z < 60),
                           (x > 160) & (x < 260) & (abs(y - 30 - 8 * np.sin(x / 25)) < 2) & (z > 0) & (z < 40),
                           (x > 60) & (x < 180) & (y > 100) & (y < 180) & (z > 20) & (z < 24)], [1, 2, 3])
        gold = np.array([0, 8, 22, 12])[zones] * np.random.default_rng(1).lognormal(0, 0.4, x.size)
        rows = pandas.DataFrame({"X": x, "Y": y, "Z": z, "ZONE": zones, "AU": gold.round(2), "SG": 2.8})
        rows[zones > 0].to_csv(self.folder / "model.csv", index=False)

    def job(self, stopes, **sections):
        cell = [4, 4, 4]
        self.given = {
            "version": 1,
            "model": {"file": "model.csv", "block_size": cell, "row_size": cell, "parent_size": cell,
                      "origin": [0, 0, -20], "parents": [75, 50, 25], "waste_density": 2.8},
            "economics": {"metals": [{"field": "AU", "unit": "g/t", "price": 2000, "per": "oz", "recovery": 0.9}],
                          "mining_cost": 60, "processing_cost": 30},
            "stopes": stopes} | sections
        return self.write("job.yaml", yaml.safe_dump(self.given))

    def table(self, name):
        return pandas.read_csv(self.folder / "out" / f"{name}.csv")

    def three_methods(self, **sections):
        thin = zone_of("THIN", 2, **LIFTS, mining_cost=100, backfill={"cost_per_volume": 25, "cure_days": 7})
        return self.job(BOXES | {"zones": [thin, zone_of("REEF", 3, **ROOMS, tonnes_per_day=500)]}, **sections)


class Zones(Mine):
    def test_one_plan_has_three_methods_each_at_its_own_rate_and_with_its_own_fill(self):
        job = self.three_methods(access=ACCESS | {"ore": {}}, plan=PLAN, finance={"royalty": 0.03})
        summary = self.solve(job, command="plan")
        self.assertEqual((summary["faults"], summary["proof"]["layouts"]), (0, "several_methods"))
        self.assertGreaterEqual(summary["bound"], summary["value"])
        tasks = self.table("tasks").merge(self.table("stopes")[["STOPE", "METHOD"]], on="STOPE")
        mining = tasks[tasks.KIND == "stope"]
        rates = (mining.ORE_TONNES / mining.DAYS).round().groupby(mining.METHOD).agg(set).to_dict()
        self.assertEqual(rates, {"packing": {900}, "cut_and_fill": {300}, "room_and_pillar": {500}})
        self.assertEqual(set(tasks.METHOD[tasks.KIND == "fill"]), {"packing", "cut_and_fill"})
        self.assertEqual(list(check_books(self.given, self.folder, self.folder / "out")), [])

    def test_a_zone_has_its_own_levels_and_keeps_the_pillar_from_the_rest(self):
        east = {"name": "EAST", "where": {"box": {"min": [60, 0, -20], "max": [140, 60, 80]}},
                "levels": {"height": 28, "base": 4}, "size": {"min": [20, 12, 28]}}
        self.solve(self.job(BOXES | {"zones": [east], "zone_pillar": 8, "include": [{"field": "ZONE", "values": [1]}]}))
        is_east = (self.table("stopes").ZONE == "EAST").to_numpy()
        corners = np.array([(own.min((0, 1)), own.max((0, 1))) for own in solids_of(self.folder / "out/stopes.obj")])
        self.assertEqual(set(corners[is_east, 0, 2]), {4, 32})
        self.assertEqual(set(corners[~is_east, 0, 2]), {0, 20, 40})
        self.assertGreaterEqual(corners[is_east, 0, 0].min() - corners[~is_east, 1, 0].max(), 8)

    def test_each_body_takes_the_method_that_earns_most(self):
        zones = [{"name": "BULK", "method": "packing"}, {"name": "LIFTS", "mining_cost": 130} | LIFTS]
        self.solve(self.job(BOXES | {"zones": zones}, access=ACCESS))
        contests = self.table("contests")
        chosen = contests[contests.CHOSEN == 1].set_index("BODY")
        self.assertEqual(chosen.ZONE[chosen.XCENTRE.idxmin()], "BULK")
        self.assertEqual(chosen.ZONE[chosen.XCENTRE.idxmax()], "LIFTS")
        self.assertEqual(list(chosen.NET_VALUE), list(contests.groupby("BODY").NET_VALUE.max()))

    def test_zones_may_be_chosen_by_dip_and_thickness(self):
        zones = [{"name": "FLAT", "suits": {"dip": {"max": 15}}} | ROOMS,
                 {"name": "THIN", "suits": {"dip": {"min": 50}, "thickness": {"max": 9}}} | LIFTS]
        self.solve(self.job(BOXES | {"zones": zones}))
        stopes = self.table("stopes")
        body = np.select([stopes.YCENTRE > 80, stopes.XCENTRE > 140], ["reef", "thin"], "thick")
        self.assertEqual(set(zip(body, stopes.METHOD)),
                         {("reef", "room_and_pillar"), ("thin", "cut_and_fill"), ("thick", "packing")})

    def test_a_zone_that_cannot_be_mined_is_named_with_the_reason(self):
        slices = {"method": "slices", "sections": {"length": 20}, "width": {"min": 4, "max": 8},
                  "min_dip": {"footwall": 60, "hangingwall": 60}, "mining_cost": 400}
        zones = [zone_of("DEAR", 2, **LIFTS, mining_cost=1e5), zone_of("REEF", 3, **slices)]
        printed = self.stopewright("run", self.job(BOXES | {"zones": zones}), "-o", "out").stdout
        self.assertIn("Zone DEAR: cut_and_fill mines nothing, since none of its rock pays at its costs", printed)
        self.assertIn("REEF: slices mines nothing, since the ore dips at 0 degrees, and min_dip asks for 60", printed)

    def test_primaries_and_secondaries_have_their_own_lengths_skins_and_recovery(self):
        stages = {"base": 20, "primary": {"length": 12},
                  "secondary": {"length": 20, "dilution": {"hangingwall": 1}, "mining_recovery": 0.8}}
        stopes = {"method": "slices", "levels": {"height": 20, "base": 0}, "sections": stages,
                  "width": {"min": 6, "max": 16}, "exclude": [{"field": "ZONE", "values": [2, 3]}]}
        self.solve(self.job(stopes, plan=PLAN), command="plan")
        stopes = self.table("stopes").merge(self.table("tasks").query("KIND == 'stope'")[["STOPE", "START_DAY"]])
        kinds = zip(stopes.STAGE, stopes.SLENGTH.round(3), (stopes.RTONNES / stopes.TONNES).round(3))
        self.assertEqual(set(kinds), {("primary", 12, 1), ("secondary", 20, 0.8)})
        for own in stopes[stopes.STAGE == "secondary"].itertuples():
            beside = stopes[(stopes.LEVELID == own.LEVELID) & (abs(abs(stopes.XCENTRE - own.XCENTRE) - 16) < 4)]
            self.assertLess(beside.START_DAY.max(), own.START_DAY)

    def test_a_lift_is_never_mined_over_a_void(self):
        upper = {"name": "UP", "where": {"box": {"min": [0, 0, 40], "max": [140, 60, 80]}},
                 "backfill": PLAN["backfill"]}
        stopes = BOXES | {"zones": [upper | LIFTS], "exclude": [{"field": "ZONE", "values": [2, 3]}]}
        unfilled = {key: value for key, value in PLAN.items() if key != "backfill"} | {"direction": "top_down"}
        done = self.stopewright("plan", self.job(stopes, plan=unfilled), "-o", "out")
        self.assertIn("which is never filled", done.stderr)
        tasks = self.table("tasks").merge(self.table("stopes")[["STOPE", "METHOD", "ZSTOPE"]], on="STOPE")
        lowest_lift = tasks[(tasks.METHOD == "cut_and_fill") & (tasks.ZSTOPE == 40)]
        self.assertLess(lowest_lift.END_DAY.max(), tasks.START_DAY[tasks.METHOD == "packing"].min())

    def test_a_sequence_that_goes_downward_still_fills_the_stopes_beneath_a_lift_first(self):
        upper = {"name": "UP", "where": {"box": {"min": [0, 0, 40], "max": [140, 60, 80]}}} | LIFTS
        stopes = BOXES | {"zones": [upper], "exclude": [{"field": "ZONE", "values": [2, 3]}]}
        shared = ("discount_rate", "heading_metres_per_day", "stope_tonnes_per_day", "backfill")
        operations = {key: PLAN[key] for key in shared} | {"direction": "top_down"}
        self.solve(self.job(stopes, operations=operations, sequence={}, solver={"time_limit": 2}), command="sequence")
        work = self.table("schedule")[["STOPE", "START", "END"]].merge(self.table("stopes"), on="STOPE")
        self.assertLess(work.END[work.ZSTOPE == 20].max(), work.START[work.METHOD == "cut_and_fill"].min())

    def test_mistakes_are_refused_at_the_zones_own_key(self):
        for keys, words in [
            ({"cut_and_fill": {"lift": 5}}, "stopes.zones.0: width is missing"),
            (LIFTS | {"cut_and_fill": {"lift": 5, "ramp_gradient": 15}}, "write 15 % as 0.15"),
            (LIFTS | {"cut_and_fill": {"lift": 0.1}}, "stopes.zones.0.cut_and_fill.lift"),
            (LIFTS | ROOMS, "say which with method"),
            (LIFTS | {"backfill": False}, "has no fill"),
            (ROOMS | {"backfill": {"cure_days": 3}}, "rooms stay open"),
        ]:
            with self.subTest(words):
                job = self.job(BOXES | {"zones": [zone_of("THIN", 2, **keys)]}, plan=PLAN)
                self.assertIn(words, self.refusal("plan", job, "-o", "out"))


class Development(Mine):
    def test_lifts_share_attack_ramps_that_keep_their_gradient(self):
        lifts = {"cut_and_fill": {"lift": 5, "ramp_gradient": 0.18, "lifts_per_ramp": 4}, "width": LIFTS["width"]}
        self.solve(self.job(lifts | {"exclude": [{"field": "ZONE", "values": [1, 3]}]}, access=ACCESS))
        self.assertEqual(len(self.table("stopes")), 8)
        ramps = self.table("development").query("KIND == 'attack_ramp'").groupby("HEADING")
        starts, ends = (rows[["X", "Y", "Z"]].to_numpy() for rows in (ramps.first(), ramps.last()))
        self.assertEqual(sorted(ends[:, 2]), list(range(0, 40, 5)))
        self.assertEqual(np.unique(starts.round(2), axis=0, return_counts=True)[1].max(), 4)
        gradients = abs(ends - starts)[:, 2] / np.linalg.norm((ends - starts)[:, :2], axis=1)
        self.assertTrue(0.1 < gradients.max() <= 0.18 + 1e-6, gradients)

    def test_every_room_can_be_reached_and_the_share_extracted_is_that_of_the_solids(self):
        self.solve(self.job(ROOMS | {"exclude": [{"field": "ZONE", "values": [1, 2]}]}, access=ACCESS))
        x, y = np.meshgrid(np.arange(41, 200, 2.0), np.arange(81, 200, 2.0), indexing="ij")
        points = np.c_[x.ravel(), y.ravel(), np.full(x.size, 22.0)]
        is_open = np.any([inside(own, points) for own in solids_of(self.folder / "out/stopes.obj")], axis=0)
        self.assertEqual(ndimage.label(is_open.reshape(x.shape))[1], 1)
        ends = self.table("development").groupby("HEADING").last()[["X", "Y", "Z"]].to_numpy()
        self.assertLess(cKDTree(points[is_open]).query(ends)[0].min(), 3.5)
        in_reef = (points[:, 0] > 60) & (points[:, 0] < 180) & (points[:, 1] > 100) & (points[:, 1] < 180)
        reef = pandas.read_csv(self.folder / "model.csv").query("ZONE == 3")
        methods = self.table("methods").iloc[0]
        extracted = methods.EXTRACTED * methods.PAYING_TONNES / (len(reef) * 64 * 2.8)
        self.assertAlmostEqual(extracted, is_open[in_reef].mean(), delta=0.01)

    def stopes_cut_off_without_the_decline(self):
        """Walks the centre lines of all but the declines, from the raises that reach the portal's elevation."""
        points, headings, edges = [], [], []
        lines = self.table("development").query("KIND != 'decline'")
        for number, rows in lines.groupby("HEADING"):
            line = rows[["X", "Y", "Z"]].to_numpy()
            along = np.vstack([np.linspace(a, b, int(np.linalg.norm(b - a) * 2) + 2) for a, b in zip(line, line[1:])])
            points.append(along)
            headings += [number] * len(along)
        points, headings = np.vstack(points), np.array(headings)
        edges = cKDTree(points).query_pairs(0.6, output_type="ndarray")
        graph = coo_matrix((np.ones(len(edges)), edges.T), shape=(len(points),) * 2)
        group = connected_components(graph, directed=False)[1]
        has_way_out = set(headings[np.isin(group, group[points[:, 2] > ACCESS["portal"][2] - 1])])
        return (~self.table("stope_access").FLOOR_HEADING.isin(has_way_out)).sum()

    def test_an_escapeway_gives_every_level_a_second_way_out(self):
        self.solve(self.three_methods(access=ACCESS))
        self.assertEqual(self.stopes_cut_off_without_the_decline(), len(self.table("stopes")))
        summary = self.solve(self.three_methods(access=ACCESS | {"raises": [{"use": "escapeway", "diameter": 1.5}]}))
        self.assertEqual(self.stopes_cut_off_without_the_decline(), 0)
        self.assertTrue(any("has a second way out" in note for note in summary["notes"]), summary["notes"])

    def test_raises_and_bays_stay_when_the_panel_that_was_entered_is_dropped(self):
        services = {"raises": [{"use": "escapeway"}], "stockpile_bays": {"length": 15, "spacing": 150}}
        job = self.job(ROOMS | {"exclude": [{"field": "ZONE", "values": [1, 2]}]}, access=ACCESS | services)
        self.solve(job)
        before, stopes = self.table("headings").KIND.value_counts(), self.table("stopes")
        entry = self.table("development").query("KIND == 'crosscut'").iloc[-1]
        entered = stopes.NAME[np.hypot(stopes.XCENTRE - entry.X, stopes.YCENTRE - entry.Y).idxmin()]
        (self.folder / "out").rename(self.folder / "first")
        self.solve(job, f"revise={{from: first, drop: [{entered}]}}")
        after = self.table("headings").KIND.value_counts()
        self.assertEqual((after["raise"], after["stockpile_bay"]), (before["raise"], before["stockpile_bay"]))

    def test_ventilation_stays_in_one_line_and_the_decline_has_its_bays_and_sumps(self):
        services = {"raises": [{"use": "ventilation"}], "stockpile_bays": {"length": 15, "spacing": 150},
                    "sumps": {"length": 8, "spacing": 400}}
        self.solve(self.job(BOXES | {"exclude": [{"field": "ZONE", "values": [2, 3]}]}, access=ACCESS | services))
        raises, headings = self.table("development").query("KIND == 'raise'"), self.table("headings")
        self.assertGreater(raises.HEADING.nunique(), 2)
        self.assertEqual(len(raises[["X", "Y"]].round(1).drop_duplicates()), 1)
        decline = headings.METRES[headings.KIND == "decline"].sum()
        for kind, length, spacing in [("stockpile_bay", 15, 150), ("sump", 8, 400)]:
            own = headings[headings.KIND == kind]
            self.assertEqual(set(zip(own.METRES.round(2), own.COST.round())), {(length, 2000 * length)})
            self.assertAlmostEqual(len(own), decline / spacing, delta=1)


if __name__ == "__main__":
    harness.main()
