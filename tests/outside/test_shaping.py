"""Each rule on a stope's shape, in a job where it binds, measured on the solids as they are written."""
import numpy as np

from harness import main
from lodes import Shapes, widths

WALL = 1e-3  # a triangle is of a wall if its normal has more than this across strike


def radius(solid, faces):
    """Area over the length of the edges that only one of these triangles has."""
    edges = [frozenset((t[n], t[n - 1])) for t in solid.triangles[faces].tolist() for n in range(3)]
    rim = [tuple(edge) for edge in edges if edges.count(edge) == 1]
    return solid.areas[faces].sum() / sum(np.linalg.norm(solid.points[a] - solid.points[b]) for a, b in rim)


def radii(solid):
    """For a lode that strikes north and dips east."""
    x, y, z = solid.normals.T
    return dict(hangingwall=radius(solid, x > WALL), footwall=radius(solid, x < -WALL), back=radius(solid, z > 0.99),
                ends=max(radius(solid, y > 0.9999), radius(solid, y < -0.9999)))


def dips(solid):
    return np.degrees(np.arccos(abs(solid.normals[abs(solid.normals[:, 0]) > WALL, 2])))


class Radii(Shapes):
    def test_each_face_keeps_its_limit_and_is_reported(self):
        self.vein()
        free = [radii(solid) for solid in self.design()]
        for face, limit, column in (("hangingwall", 4.33, "SHR_HW"), ("footwall", 4.33, "SHR_FW"),
                                    ("back", 2.1, "SHR_BACK"), ("ends", 2.2, "SHR_ENDS")):
            with self.subTest(face):
                measures = [radii(solid)[face] for solid in self.design(max_hydraulic_radius={face: limit})]
                self.assert_binds(measures, limit, [each[face] for each in free])
                np.testing.assert_allclose(self.table("stopes.csv")[column], measures, atol=1e-3)
                self.assertIn("max_hydraulic_radius", self.last["proof"]["relaxed_rules"])

    def test_a_zone_or_a_field_sets_the_limit_with_the_skins_on(self):
        self.vein(SPAN=lambda y, z: np.where(y > 30, 2.2, np.nan))
        north = dict(name="NORTH", where=dict(field="SPAN", min=0), max_hydraulic_radius=dict(back=2.2))
        for rule in (dict(zones=[north]), dict(max_hydraulic_radius=dict(back=9, back_field="SPAN"))):
            with self.subTest(rule):
                solids = self.design(dilution=dict(hangingwall=0.5, footwall=0.5), **rule)
                self.assert_binds([radii(s)["back"] for s in solids if s.middle[1] > 30], 2.2,
                                  [radii(s)["back"] for s in solids if s.middle[1] < 30])

    def test_boxes_shorten_to_keep_it(self):
        self.vein(lambda y, z: 0)
        boxes = dict(method="packing", size=dict(min=[8, 10, 20], max=[8, 30, 20]), fixed_cost=1e4, sections=None)
        free = [radii(solid)["hangingwall"] for solid in self.design("solver.gap=0", **boxes)]
        solids = self.design("solver.gap=0", max_hydraulic_radius=dict(hangingwall=5), **boxes)
        self.assert_binds([radii(solid)["hangingwall"] for solid in solids], 5, free)
        self.assertEqual((len(solids), self.last["gap"]), (6, 0))

    def test_placed_sections_shorten_to_keep_it(self):
        self.vein(lambda y, z: 0)
        placed = dict(sections=dict(length=dict(min=10, max=30, step=10), base=0), fixed_cost=1e4)
        self.assertEqual(len(self.design(**placed)), 4)
        self.assertEqual(len(self.design(max_hydraulic_radius=dict(hangingwall=5.1), **placed)), 6)


class Outlines(Shapes):
    def test_more_points_follow_a_vein_that_bends_within_a_level(self):
        self.vein(lambda y, z: 4 * np.sin(np.pi * z / 20), thickness=5)
        values = {}
        for points in (4, 6, 8):
            solids = self.design(outline_points=points, min_dip=dict(footwall=60, hangingwall=60))
            values[points] = self.last["value"]
            self.assertEqual(max(len(solid.points) for solid in solids), 2 * points)
            self.assertGreater(min(dips(solid).min() for solid in solids), 59.95)
            self.assertGreater(min(widths(solid).min() for solid in solids), 2.998)
        self.assertGreater(values[6], 1.05 * values[4])
        self.assertGreaterEqual(values[8], values[6])

    def test_a_straight_vein_keeps_four(self):
        self.vein(lambda y, z: 0)
        self.assertEqual({len(solid.points) for solid in self.design(outline_points=8)}, {8})


class Widths(Shapes):
    def test_a_true_width_is_square_to_the_walls(self):
        self.vein(lambda y, z: 10 - 0.75 * z, thickness=10)
        for rule, along_tube in ((dict(), 6), (dict(true_width=True), 7.5)):
            solids = self.design(width=dict(min=3, max=6, **rule), pillar=[20, 0, 0])
            self.assertAlmostEqual(np.median([widths(solid).mean() for solid in solids]), along_tube, delta=0.6)
        true = [2 * solid.volume / solid.areas[abs(solid.normals[:, 0]) > WALL].sum() for solid in solids]
        self.assertTrue(5.8 < np.median(true) < 6.1, true)
        np.testing.assert_allclose(self.table("stopes.csv").STRUEWID, true, atol=1e-3)

    def test_fields_set_the_widths_and_the_dip(self):
        self.vein(LEAST=lambda y, z: np.where(y > 30, 10, np.nan), MOST=lambda y, z: np.where(y > 30, 5, np.nan),
                  DIP=lambda y, z: np.where(y > 30, 75, np.nan))
        width = dict(min=3, max=12)
        for rule, measure, limit in (
                (dict(width=dict(width, min_field="LEAST")), lambda solid: -widths(solid).min(), -10),
                (dict(width=dict(width, max_field="MOST")), lambda solid: widths(solid).max(), 5),
                (dict(min_dip=dict(footwall_field="DIP", hangingwall_field="DIP")), lambda s: -dips(s).min(), -75)):
            with self.subTest(rule):
                solids = self.design(**rule)
                self.assert_binds([measure(s) for s in solids if s.middle[1] > 30], limit,
                                  [measure(s) for s in solids if s.middle[1] < 30])

    def test_a_field_sets_the_cut_off(self):
        self.vein(CUT=lambda y, z: np.where(y > 30, 6, np.nan))
        for key in ("grade", "head_grade"):
            solids = self.design(cutoff={"field": "AU", key: 2, f"{key}_field": "CUT"})
            self.assertEqual((len(solids), max(solid.points[:, 1].max() for solid in solids)), (4, 30))


class Levels(Shapes):
    def test_floors_and_backs_rise_at_the_grade(self):
        self.vein()
        for solid in self.design(gradient=dict(grade=0.05, at=30)):
            _, y, z = solid.points.T
            np.testing.assert_allclose((z - 0.05 * (y - 30) + 10) % 20, 10, atol=1e-4)
        self.assertEqual(len(self.table("stopes.csv")), 8)

    def test_floors_and_backs_follow_strings(self):
        self.vein()
        along, floors = [-30, 30, 90], [[2, -1, 1], [17, 22, 19], [40, 38, 44]]
        self.write("floors.csv", ["XP YP ZP PTN PVALUE".split(), *(
            [0, y, z, n + 1, number + 1] for number, floor in enumerate(floors)
            for n, (y, z) in enumerate(zip(along, floor)))])
        solids = self.design(levels=None, gradient=dict(strings="floors.csv"))
        for solid in solids:
            _, y, z = solid.points.T
            self.assertLess(np.min([abs(z - np.interp(y, along, floor)) for floor in floors], axis=0).max(), 1e-4)
        self.assertEqual(len(solids), 8)

    def test_drives_take_ore_that_is_too_low_for_a_stope(self):
        self.vein(lambda y, z: np.where((y < 30) | (z < 4), 0, 99), thickness=4)
        rules = dict(cutoff=dict(field="AU", grade=3), dilution=dict(hangingwall=0.3, footwall=0.3))
        self.design(**rules)
        without = self.last["value"]
        drives = self.design(drives=dict(width=4, height=4), **rules)
        drives = [solid for solid in drives if solid.name.startswith("DRIVE")]
        self.assertEqual(len(drives), 2)
        for solid in drives:
            np.testing.assert_allclose(np.ptp(solid.points, axis=0), [4, 15, 4], atol=0.01)
            self.assertEqual(solid.points[:, 2].min(), 0)
        worth = 30 * 16 * 2.8 * (5.5 * 2000 / 31.1035 - 100)
        self.assertAlmostEqual((self.last["value"] - without) / worth, 1, places=2)
        self.assertAlmostEqual(self.last["proof"]["drive_value"], self.last["value"] - without, delta=1)


class Structure(Shapes):
    def test_a_wall_near_a_fault_snaps_to_it(self):
        self.vein()
        self.write("fault.obj", "".join(f"v {4.7 - z / 2} {y} {z}\n" for y in (-30, 90) for z in (-30, 70))
                   + "f 1 2 4\nf 1 4 3\n")

        def off_the_fault(solids):
            return np.concatenate([abs(solid.points @ [1, 0, 0.5] - 4.7) for solid in solids])
        self.assertEqual((off_the_fault(self.design()) < 0.01).sum(), 0)
        apart = off_the_fault(self.design(structure=dict(surface="fault.obj", distance=2.5)))
        self.assertEqual(((apart < 0.002).mean(), (apart > 2.498).mean()), (0.5, 0.5))


class Refusals(Shapes):
    def test_contradictions_are_refused_with_what_to_change(self):
        self.vein(BAD=lambda y, z: np.where(y > 30, -1, 20))
        self.write("far.obj", "v 900 0 0\nv 900 9 0\nv 900 0 9\nf 1 2 3\n")
        for stopes, words in (
                (dict(max_hydraulic_radius=2), "max_hydraulic_radius"),
                (dict(max_hydraulic_radius=dict(back_field="BAD")), "cannot be a hydraulic radius"),
                (dict(width=dict(min=3, max=12, min_field="AU", max_field="BAD")), "cannot be a width"),
                (dict(width=dict(min=3, max=5, min_field="AU")), "above the greatest"),
                (dict(outline_points=5), "4, 6 or 8"),
                (dict(max_side_ratio=0.5), "at least 1"),
                (dict(max_step=dict(down=1)), "along_strike"),
                (dict(inner_walls="upright", orientation="flat", levels=None, max_strike_angle=None,
                      panels=dict(length=10)), "one over another"),
                (dict(drives=dict(width=4, height=20)), "less than the height of a level"),
                (dict(structure=dict(surface="far.obj", distance=2)), "wholly outside"),
                (dict(cutoff=dict(field="AU", head_grade=1, grade_field="AU")), "give grade too")):
            with self.subTest(words):
                self.assertIn(words, self.refusal("run", self.job(**stopes), "-o", "out"))


if __name__ == "__main__":
    main()
