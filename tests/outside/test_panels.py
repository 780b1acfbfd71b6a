"""Upright inner walls, the ratio of widths, steps by direction, and pairs of rules that once refused each other.

Everything is measured on the solids as they are written.
"""
from collections import defaultdict

import numpy as np
import pandas

from harness import main
from lodes import Shapes, Solid, widths


def walls(solid):
    """Where its near and far walls lie across strike, as [end, floor or back, near or far]."""
    ranked = solid.points.round(4)
    return solid.points[np.lexsort((ranked[:, 0], ranked[:, 2], ranked[:, 1])), 0].reshape(2, 2, 2)


def by_tube(solids):
    """The walls of each tube's stopes, from near to far, by where its section and its level start."""
    tubes = defaultdict(list)
    for solid in sorted(solids, key=lambda solid: solid.middle[0]):
        tubes[tuple(solid.points[:, 1:].min(axis=0).round())].append(walls(solid))
    return tubes


def pairs_in_tubes(solids):
    return [(before[..., 1], after[..., 0]) for tube in by_tube(solids).values()
            for before, after in zip(tube, tube[1:])]


class InnerWalls(Shapes):
    SKINS = dict(hangingwall=1, footwall=0.4)

    def thick(self, *changes, **stopes):
        """Ore that is three stopes thick, and dips at 68 degrees."""
        self.vein(lambda y, z: 8 - 0.4 * z, thickness=30)
        return self.design(*changes, **{"inner_walls": "upright", "dilution": self.SKINS, **stopes})

    def assert_shared_or_apart(self, solids, pillar):
        """Returns how many walls are shared."""
        shared = 0
        for far, near in pairs_in_tubes(solids):
            if (near - far).min() < pillar - 1e-4:
                np.testing.assert_allclose(near, far, atol=1e-5)
                np.testing.assert_allclose(far[:, 0], far[:, 1], atol=1e-5)
                shared += 1
        return shared

    def test_thick_ore_is_cut_into_panels_whose_outer_walls_follow_it(self):
        solids = self.thick()
        self.assertGreaterEqual(self.assert_shared_or_apart(solids, 5), 16)
        ore = 60 * 40 * 30
        self.assertLess(self.last["missed_ore_value"], 0.03 * self.last["figures"]["paying_rock_value"])
        self.assertLess(self.last["volume"], 1.05 * ore)
        self.assertIn("inner_walls", self.last["proof"]["relaxed_rules"])
        panels = self.last["value"]
        self.thick(inner_walls="free")
        self.assertLess(self.last["value"], 0.9 * panels)

    def test_only_outer_walls_have_skins(self):
        diluted = by_tube(self.thick())
        designed = by_tube(Solid.all_in(self.folder / "out/undiluted.obj"))
        for place, tube in diluted.items():
            skins = [(inner - outer).mean(axis=(0, 1)) * [1, -1] for outer, inner in zip(tube, designed[place])]
            np.testing.assert_allclose(np.ravel(skins), [0.4] + [0] * (2 * len(tube) - 2) + [1], atol=1e-5)

    def test_with_no_pillar_no_two_leaning_walls_touch(self):
        self.assertGreater(self.assert_shared_or_apart(self.thick(pillar=[0, 0, 0]), 3), 0)

    def test_inner_walls_stand_over_those_below_where_the_widths_allow(self):
        self.vein(lambda y, z: 2 - 0.1 * z, thickness=30)
        tubes = by_tube(self.design(inner_walls="upright"))
        for section in (0, 15, 30, 45):
            below, above = ([stope[:, 0, 1] for stope in tubes[section, level][:-1]] for level in (0, 20))
            np.testing.assert_allclose(above, below, atol=1e-5)

    def test_panels_keep_a_limit_on_steps_and_bend(self):
        self.assertGreater(self.assert_shared_or_apart(self.thick(max_step=dict(along_strike=0.5)), 5), 8)
        along_strike = self.last["value"]
        self.thick(max_step=0.5, outline_points=6)
        self.assertGreater(self.last["value"], 0.8 * along_strike)

    def test_a_panel_that_is_left_out_gives_its_neighbour_a_skin_again(self):
        self.vein(lambda y, z: 0 * z, thickness=24)
        rows = pandas.read_csv(self.folder / "model.csv")
        rows.loc[(rows.XC > 0) & (rows.YC > 45), "AU"] = 1.6  # which pays, but not for its haulage
        rows.to_csv(self.folder / "model.csv", index=False)
        access = dict(portal=[-300, 30, 90], decline=dict(cost_per_metre=100), drives=dict(cost_per_metre=100),
                      haulage_cost=20)
        solids = self.design(f"access={access}", inner_walls="upright", dilution=self.SKINS)
        self.assertGreater(len(self.table("unpaid_stopes.csv")), 0)
        designed = by_tube(Solid.all_in(self.folder / "out/undiluted.obj"))
        for place, tube in by_tube(solids).items():
            outer_skins = (designed[place][0] - tube[0])[..., 0] + (tube[-1] - designed[place][-1])[..., 1]
            np.testing.assert_allclose(outer_skins, 1.4, atol=1e-5)

    def test_evaluate_names_a_leaning_wall_that_is_shared(self):
        self.thick(inner_walls="free", pillar=[0, 0, 0], dilution=None)
        self.stopewright("evaluate", "job.yaml", "--solids", "out/stopes.obj", "-o", "drawn",
                         "--set", "stopes.inner_walls=upright")
        self.assertIn("inner_walls", set(pandas.read_csv(self.folder / "drawn/faults.csv").RULE))


class SideRatio(Shapes):
    def test_a_lode_that_swells_is_held_to_the_ratio(self):
        x, y, z = np.mgrid[-19.5:20, 0.5:60, 0.5:40].reshape(3, -1)
        rows = pandas.DataFrame(dict(XC=x, YC=y, ZC=z, XINC=1, YINC=1, ZINC=1, DENSITY=2.8, AU=5.5))
        rows[abs(x) < 1.5 + 4.5 * abs(z - 20) / 20].to_csv(self.folder / "model.csv", index=False)

        def ratios(**stopes):
            self.design(dilution=dict(hangingwall=0.5), **stopes)
            return [widths(s).max() / widths(s).min() for s in Solid.all_in(self.folder / "out/undiluted.obj")]

        free = ratios()
        self.assert_binds(ratios(max_side_ratio=2), 2, free)
        self.assertIn("max_side_ratio", self.last["proof"]["relaxed_rules"])
        self.assert_binds(ratios(max_side_ratio=2, max_step=0.5), 2, free)
        np.testing.assert_allclose(ratios(max_side_ratio=1), [1] * len(free), atol=1e-5)


class Steps(Shapes):
    def test_each_direction_has_its_own_limit(self):
        self.vein(lambda y, z: 2.0 * (y // 15 % 2) + 3.0 * (z // 20))

        def steps(limit):
            tubes = {place: tube[0] for place, tube in by_tube(self.design(max_step=limit)).items()}
            self.assertEqual(len(tubes), 8)
            along = [abs(tubes[y + 15, z][0] - tubes[y, z][1]).max() for y in (0, 15, 30) for z in (0, 20)]
            up = [abs(tubes[y, 20][:, 0] - tubes[y, 0][:, 1]).max() for y in (0, 15, 30, 45)]
            return max(along), max(up)

        along, up = steps(dict(along_strike=0.5))
        self.assertAlmostEqual(along, 0.5, delta=1e-5)
        self.assertGreater(up, 2.9)
        along, up = steps(dict(up=1))
        self.assertAlmostEqual(up, 1, delta=1e-5)
        self.assertGreater(along, 1.9)
        np.testing.assert_allclose(steps(dict(along_strike=0.5, up=1)), (0.5, 1), atol=0.02)
        self.assertIn("within 0.5 along strike and 1 up", " ".join(self.last["notes"]))

    def test_the_verdict_leads_with_the_two_parts_of_the_gap(self):
        self.vein(lambda y, z: 4.0 * (y // 15 % 2))
        self.design(max_step=0.5)
        free = self.last["figures"]["free_walls_value"]
        words = self.last["verdict"].split()
        self.assertEqual(words[0], "Within")
        first, second = (float(words[n - 1]) for n, word in enumerate(words) if word == "%")
        self.assertAlmostEqual(first, 100 * (1 - self.last["value"] / free), delta=0.1)
        self.assertAlmostEqual(second, 100 * (1 - free / self.last["bound"]), delta=0.1)


class Pairs(Shapes):
    def test_part_stopes_bend_slope_and_take_skins(self):
        self.vein(lambda y, z: np.where(z < 30, abs(z % 10 - 5), 99), ELOS=lambda y, z: np.where(z < 10, 0.8, 0.2))
        parts = dict(part_stopes=["half_height", "half_length"], fixed_cost=1000)
        self.design(**parts)
        straight = self.last["value"]
        self.assertTrue(any(len(solid.points) == 12 and np.ptp(solid.points[:, 2]) == 10
                            for solid in self.design(**parts, outline_points=6)))
        self.assertGreater(self.last["value"], 1.05 * straight)
        self.design(**parts, gradient=0.02)
        self.assertIn(2, set(self.table("stopes.csv").PASSTYPE))
        self.design(**parts, dilution=dict(hangingwall_field="ELOS"))
        stopes = self.table("stopes.csv").query("SHEIGHT == 10")
        skins = (stopes.VOLUME - stopes.U_VOLUME) / stopes.SLENGTH / stopes.SHEIGHT
        np.testing.assert_allclose(skins, np.where(stopes.ZSTOPE == 0, 0.8, 0.2), atol=1e-4)
        self.design(**parts, dilution=dict(back=0.5, ends=0.3), pillar=[5, 2, 2])
        self.assertIn(2, set(self.table("stopes.csv").PASSTYPE))

    def test_sloping_levels_stop_at_a_sill_and_take_skins_from_a_field(self):
        self.vein(ELOS=lambda y, z: np.where(y < 30, 0.8, 0.2))
        solids = self.design(gradient=dict(grade=0.05, at=0), sill_pillars=[dict(bottom=28, top=32)],
                             dilution=dict(hangingwall_field="ELOS"))
        heights = [(solid.points[:, 2].min(), solid.points[:, 2].max()) for solid in solids]
        self.assertFalse([1 for low, high in heights if low < 32 - 1e-5 and high > 28 + 1e-5])
        self.assertEqual(sum(abs(high - 28) < 1e-5 for _, high in heights), 4)
        self.assertEqual(sum(abs(low - 32) < 1e-5 for low, _ in heights), 4)
        stopes = self.table("stopes.csv")
        skins = (stopes.VOLUME - stopes.U_VOLUME) / stopes.SLENGTH / stopes.SHEIGHT
        np.testing.assert_allclose(skins, np.where(stopes.YCENTRE < 30, 0.8, 0.2), atol=1e-3)

    def test_a_sill_pillar_counts_among_the_sills_that_are_placed(self):
        self.vein()
        levels = dict(height=dict(min=5, max=15, step=5), base=0, sills=dict(thickness=5, max_spacing=20))
        self.design(levels=levels, sill_pillars=[dict(bottom=15, top=20)])
        stopes = self.table("stopes.csv")
        self.assertEqual(set(stopes.groupby("QUAD").SHEIGHT.sum()), {35}, "all the ore outside that sill")
        self.assertIn("levels.sills", self.last["proof"]["relaxed_rules"])

    def test_a_zone_keeps_its_own_head_grade_beside_a_field(self):
        self.vein(CUT=lambda y, z: np.where(z < 20, 4.0, 6.0), SIDE=lambda y, z: 1 + y // 30)
        cutoff = dict(field="AU", grade=1, head_grade=4, head_grade_field="CUT")
        for method in (dict(), dict(method="packing", size=dict(min=[2, 10, 4]), width=None, sections=None,
                                    levels=None, max_strike_angle=None)):
            self.design(cutoff=cutoff, zones=[dict(name="N", where=dict(field="SIDE", values=[2]), head_grade=5)],
                        **method)
            stopes = self.table("stopes.csv")
            self.assertEqual(set(stopes[stopes.ZONE == "N"].HEADGRADE), {5})
            high = stopes[stopes.ZSTOPE >= 20]
            self.assertEqual(set(high.ZONE), {"N"})


if __name__ == "__main__":
    main()
