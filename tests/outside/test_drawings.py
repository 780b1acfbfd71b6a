"""Drawings and wireframes as CAD programs and hosts write them. ezdxf makes the drawings, and says where things lie."""
import itertools
import math

import ezdxf
import ezdxf.path
import numpy
import pandas
from ezdxf.render import forms
from scipy.interpolate import CubicSpline

import harness
from small_mine import NAMES, ROWS, VALUE, job

CUBE_FACES = [(0, 2, 3, 1), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5), (4, 5, 7, 6)]


def farthest_from(line, points):
    steps, offsets = numpy.diff(line, axis=0), points[:, None] - line[:-1]
    shares = ((offsets * steps).sum(axis=2) / (steps**2).sum(axis=1).clip(1e-20)).clip(0, 1)
    return numpy.linalg.norm(offsets - shares[..., None] * steps, axis=2).min(axis=1).max()


class Drawings(harness.Case):
    def setUp(self):
        super().setUp()
        self.drawing = ezdxf.new("R2010")
        self.space = self.drawing.modelspace()

    def saved(self):
        self.drawing.saveas(self.folder / "a.dxf")
        return "a.dxf"

    def strings(self):
        self.stopewright("convert", self.saved(), "a.csv")
        return [
            part[["XP", "YP", "ZP"]].to_numpy() for _, part in pandas.read_csv(self.folder / "a.csv").groupby("PVALUE")
        ]

    def test_every_kind_of_curve_lies_where_ezdxf_puts_it(self):
        corners = [(500000, 7000000, 0), (500040, 7000000, 0.5), (500040, 7000030, -0.3)]
        for n, normal in enumerate([(0, 0, 1), (0, 0, -1), (0.3, -0.5, 0.8)]):
            plane = {"extrusion": normal}
            self.space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={**plane, "elevation": 120})
            self.space.add_polyline2d(corners, "xyb", dxfattribs={**plane, "elevation": (0, 0, -75)})
            self.space.add_circle((10, 20, 30), 8, dxfattribs=plane)
            self.space.add_arc((10, 20, 40), 8, 300, 45, dxfattribs=plane)
            self.space.add_ellipse((5, 5, 50), ezdxf.math.OCS(normal).ux * 20, 0.4, 1, 5, dxfattribs=plane)
        bends = [(0, 0, 1), (30, 20, 2), (50, -10, 5), (80, 10, 3), (90, 40, 0)]
        self.space.add_polyline3d(bends, close=True)
        self.space.add_rational_spline(bends, [1, 3, 1, 0.5, 1])
        self.space.add_spline(bends)
        found = self.strings()
        self.assertEqual(len(found), len(self.space))
        for entity, points in zip(self.space, found):
            if entity.dxftype() != "SPLINE":
                exact = ezdxf.path.make_path(entity).flattening(0.001, 400)
            elif entity.control_point_count():
                exact = entity.construction_tool().approximate(4000)
            else:
                chords = numpy.cumsum([0, *numpy.linalg.norm(numpy.diff(bends, axis=0), axis=1)])
                exact = CubicSpline(chords, bends, bc_type="natural")(numpy.linspace(0, chords[-1], 4000))
            exact = numpy.array([tuple(point) for point in exact])
            with self.subTest(entity.dxftype()):
                self.assertLess(farthest_from(exact, points), 0.02)
                lengths = [numpy.linalg.norm(numpy.diff(run, axis=0), axis=1).sum() for run in (points, exact)]
                self.assertAlmostEqual(lengths[0] / lengths[1], 1, delta=0.002)

    def test_nested_blocks_with_every_part_of_their_transform(self):
        cube = self.drawing.blocks.new("CUBE", base_point=(1, 2, 3))
        forms.cube(center=False).scale(10, 10, 10).render_mesh(cube)
        pair = self.drawing.blocks.new("PAIR")
        pair.add_blockref("CUBE", (100, 0, 0), {"rotation": 90, "xscale": 2, "zscale": -3}).grid((2, 3), (50, 40))
        insert = self.space.add_blockref("PAIR", (4000, 5000, 60), {
            "rotation": 30,
            "extrusion": (0, 0, -1),
            "layer": "S1"
        })
        corners = numpy.array([tuple(insert.matrix44().transform(one.matrix44().transform(corner)))
                               for one in pair[0].multi_insert() for corner in itertools.product((0, 10), repeat=3)])
        seen = self.inspect(self.saved(), "model.element=S1")
        self.assertEqual((seen["solids"], round(seen["volume"], 4)), (6, 6 * 6000))
        numpy.testing.assert_allclose([seen["min"], seen["max"]], [corners.min(axis=0), corners.max(axis=0)], atol=1e-6)
        cube.add_blockref("PAIR", (0, 0, 0))
        self.assertIn("blocks nest more than 16 deep", self.refusal("inspect", self.saved()))

    def test_concave_faces_and_polygon_meshes(self):
        outline = [(0, 0), (30, 0), (30, 30), (20, 30), (20, 10), (10, 10), (10, 30), (0, 30)]
        with self.space.add_mesh().edit_data() as mesh:
            mesh.vertices = [(x, y, z) for z in (0, 5) for x, y in outline]
            mesh.faces = [list(range(7, -1, -1)), list(range(8, 16))] + [[n, (n + 1) % 8, (n + 1) % 8 + 8, n + 8]
                                                                         for n in range(8)]
        seen = self.inspect(self.saved())
        self.assertEqual((seen["volume"], seen["area"]), (3500, 2 * 700 + 160 * 5))
        self.space.delete_all_entities()
        self.space.add_3dface([(0, 0, 0), (10, 4, 0), (20, 0, 0), (10, 10, 0)])
        grid = self.space.add_polymesh((3, 4))
        for m, n in itertools.product(range(3), range(4)):
            grid.set_mesh_vertex((m, n), (m * 10, n * 10, 50))
        self.assertEqual(self.inspect(self.saved())["area"], 60 + 600)

    def test_only_model_space_and_names_in_the_drawings_code_page(self):
        self.drawing = ezdxf.new("R2000")
        self.drawing.encoding = "cp1250"
        self.space = self.drawing.modelspace()
        self.space.add_line((0, 0), (10, 0), {"layer": "Złoże_北"})
        self.space.add_arc((10, 5), 5, 270, 90, dxfattribs={"layer": "Złoże_北"})
        self.space.add_line((10, 10), (0, 0), {"layer": "Złoże_北"})
        self.space.add_text("plan")
        for sheet in self.drawing.layout(), self.drawing.layouts.new("Second"):
            sheet.add_polyline2d([(0, 0), (420, 0), (420, 297)], close=True)
            sheet.add_3dface([(0, 0, 0), (1, 0, 0), (1, 1, 0)])
        seen = self.inspect(self.saved(), "model.element=złoże_北")
        self.assertEqual((seen["strings"], seen["closed"]), (1, 1))
        self.assertAlmostEqual(self.inspect("a.dxf")["length"], 10 + 5 * math.pi + math.sqrt(200), 1)

    def test_centre_lines_are_excluded_by_their_true_distance(self):
        self.write("model.csv", [NAMES, *ROWS])
        self.space.add_polyline3d([(511990, 7339997, 1196), (512014, 7339997, 1196)])
        self.space.add_lwpolyline([(512026, 7340016), (512028, 7340016), (512028, 7340018)], close=True,
                                  dxfattribs={"layer": "P"})
        rule = f", exclude: [{{strings: {self.saved()}, standoff: %g}}]"
        for standoff, lost in (4.9, 2), (5.1, 4):
            summary = self.solve(self.write("job.yaml", job(stopes=rule % standoff)))
            self.assertEqual(summary["value"], VALUE * (12 - lost) / 12)
            self.assertIn("1 strings of a.dxf are open, so they are centre lines", summary["warnings"][0])
        self.assertEqual(self.solve("job.yaml", "stopes.exclude.0.element=P")["stopes"], 10)
        self.assertIn("is open", self.refusal("run", "job.yaml", "--set", "stopes.exclude.0.top=1300"))

    def test_an_outline_that_just_fails_to_close_is_no_centre_line(self):
        self.write("model.csv", [NAMES, *ROWS])
        self.space.add_lwpolyline([(511900, 7339900), (512100, 7339900), (512100, 7340100), (511900, 7340100),
                                   (511900, 7339900.2)])
        self.write("job.yaml", job(stopes=f", exclude: [{{strings: {self.saved()}, standoff: 5}}]"))
        self.assertIn("ends 0.2 from its start", self.refusal("run", "job.yaml"))


class Wireframes(harness.Case):
    def write_lifts(self, points_name, triangles_name, missing=()):
        """Five cubes of 10 m, one on another, which share their faces."""
        points = [(n + 1, 10 * (n % 2), 10 * (n // 2 % 2), 10 * (n // 4)) for n in range(24)]
        triangles = [[4 * lift + face[corner] + 1 for corner in half]
                     for lift in range(5) for face in CUBE_FACES for half in ((0, 1, 2), (0, 2, 3))]
        self.write(points_name, [["PID", "XP", "YP", "ZP"], *points])
        self.write(triangles_name,
                   [["PID1", "PID2", "PID3"], *(t for n, t in enumerate(triangles) if n not in missing)])

    def test_whichever_triangle_is_missing_the_other_stopes_stay(self):
        for missing in range(60):
            self.write_lifts("apt.csv", "atr.csv", [missing])
            seen = self.inspect("atr.csv")
            self.assertGreaterEqual(seen["volume"], 4000 - 1e-6, missing)
            self.assertEqual(seen["open_edges"], 3, missing)
        self.write_lifts("apt.csv", "atr.csv", [26])
        self.write("model.csv", [NAMES, *ROWS])
        self.assertIn("near (5.00, 0.00, 25.00)",
                      self.refusal("evaluate", self.write("job.yaml", job()), "--solids", "atr.csv"))

    def test_points_and_triangles_under_any_names(self):
        for pair in ("Ore_Points.csv", "Ore_Triangles.csv"), ("pt_vein.csv", "tr_vein.csv"), ("v2_p.csv", "v2_t.csv"):
            self.write_lifts(*pair)
            for name in pair:
                self.assertAlmostEqual(self.inspect(name)["volume"], 5000)
        (self.folder / "alone").mkdir()
        self.write_lifts("alone/a.csv", "alone/b.csv")
        self.assertIn("a.csv is taken for the points", self.inspect("alone/b.csv")["warnings"][0])
        self.write("alone/a.csv", [["PID", "XP", "YP", "ZP"], *([n, n, n * n, n % 7] for n in range(1, 60))])
        self.assertIn("35 of those are in no triangle", self.refusal("inspect", "alone/b.csv"))
        self.write_lifts("alone/c.csv", "alone/d.csv")
        self.assertIn("cannot be told", self.refusal("inspect", "alone/b.csv"))


if __name__ == "__main__":
    harness.main()
