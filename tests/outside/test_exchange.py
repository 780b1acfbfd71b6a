"""Open Mining Format, and what the hosts need of the files that we write."""
import os
import sqlite3
import subprocess
import unittest

import numpy
import pandas
from scipy.spatial.transform import Rotation

import harness
import omf_file
from small_mine import NAMES, ROWS, TONNES, job, with_column


def lens(shape):
    """Rich in one corner, and so unlike itself in any other order."""
    i, j, k = numpy.indices(shape)
    return 9 * numpy.exp(-((i - 1)**2 / 9 + (j - 2)**2 / 4 + k**2 / 2))


class Omf(harness.Case):
    def model(self, shape, order, **placing):
        fields = {"AU": lens(shape).ravel("F" if order == "xyz" else "C"), "SG": numpy.full(numpy.prod(shape), 3.0)}
        return omf_file.volume("ore", [[10.0] * count for count in shape], fields, **placing)

    def richest_centre(self):
        self.solve(self.write("job.yaml", job(file="a.omf")))
        best = pandas.read_csv(self.folder / "out/stopes.csv").nlargest(1, "AU")
        return best[["XCENTRE", "YCENTRE", "ZCENTRE"]].to_numpy()[0]

    def test_either_order_under_any_rotation_and_hand(self):
        for seed in range(6):
            axes = Rotation.from_euler("z", 67 * seed, degrees=True).as_matrix() * [[1], [1], [(-1)**(seed // 2)]]
            order = ("xyz", "zyx")[seed % 2]
            omf_file.write(self.folder / "a.omf", [self.model((8, 5, 3), order, axes=axes, origin=(1, 2, 3))],
                           (1000, 0, 0))
            self.assertIn(f"cells in order {order}", self.inspect("a.omf")["read_as"][0])
            numpy.testing.assert_allclose(self.richest_centre(), [1001, 2, 3] + numpy.array([15, 25, 5]) @ axes,
                                          atol=1e-5)
        for seed in range(6):
            axes = Rotation.random(random_state=seed).as_matrix()
            omf_file.write(self.folder / "a.omf", [self.model((8, 5, 3), "xyz", axes=axes)])
            corners = numpy.array([[x, y, z] for x in (0, 80) for y in (0, 50) for z in (0, 30)]) @ axes
            seen = self.inspect("a.omf")
            numpy.testing.assert_allclose([seen["min"], seen["max"]],
                                          [corners.min(axis=0), corners.max(axis=0)], atol=1e-6)

    def test_a_doubt_about_order_or_element_is_left_to_the_job(self):
        omf_file.write(self.folder / "a.omf", [self.model((5, 6, 5), "xyz")])
        self.assertIn("model.cell_order", self.refusal("inspect", "a.omf"))
        self.assertEqual(self.inspect("a.omf", "model.cell_order=xyz")["rows"], 150)
        uneven = omf_file.volume("uneven", [[5, 10, 20], [10], [10]], {"SG": [2, 3, numpy.nan]})
        omf_file.write(self.folder / "a.omf", [self.model((8, 5, 3), "xyz"), uneven])
        self.assertIn("ore, uneven; name one", self.refusal("inspect", "a.omf"))
        self.assertEqual(self.inspect("a.omf", "model.element=uneven")["tonnes"], 4000)

    def test_a_gridded_surface_beside_the_model_is_a_rule(self):
        grid = {"__class__": "SurfaceGridGeometry", "origin": [0, 0, 0], "tensor_u": [40, 40], "tensor_v": [50],
                "axis_u": [1, 0, 0], "axis_v": [0, 1, 0], "offset_w": omf_file.array([10.0, 10, 50] * 2)}
        model = self.model((8, 5, 3), "zyx")
        omf_file.write(self.folder / "a.omf",
                       [model, {
                           "__class__": "SurfaceElement",
                           "name": "topo",
                           "geometry": grid
                       }])
        self.assertAlmostEqual(self.inspect("a.omf", "model.element=topo")["area"], 50 * 40 * (1 + 2**0.5))
        summary = self.solve(
            self.write("job.yaml", job(file="a.omf", stopes=", include: [{below: a.omf, element: topo}]")))
        self.assertAlmostEqual(summary["value"], 3000 * numpy.maximum(0, 50 * lens((8, 5, 3))[:, :, 0] - 80).sum(), 3)

    def test_damage_is_refused(self):
        long = self.model((8, 5, 3), "xyz")
        long["data"][0]["array"] = omf_file.array(numpy.zeros(20_000_000))
        huge = omf_file.volume("huge", [[1] * 400] * 3, {})
        for element, words in (long, "unpacks to more than 960 bytes"), (huge, "more than 50,000,000 cells"):
            omf_file.write(self.folder / "a.omf", [element])
            self.assertIn(words, self.refusal("inspect", "a.omf"))
        (self.folder / "a.omf").write_bytes((self.folder / "a.omf").read_bytes()[:-40])
        self.assertIn("cut short", self.refusal("inspect", "a.omf"))
        for name, start, words in (("b.omf", b"PK\3\4", "version 2"), ("b.dat", b"PAR1", "Parquet"),
                                   ("b.duf", b"x", "Deswik"), ("b.msh", b"%ARANZ-1.0", "Leapfrog")):
            (self.folder / name).write_bytes(start + bytes(99))
            self.assertRegex(self.refusal("inspect", name), words + ".*export")

    def test_stopes_outlines_and_flags_as_another_reader_finds_them(self):
        omf_file.write(self.folder / "a.omf", [self.model((8, 5, 3), "xyz", origin=(500000, 7000000, 0))])
        summary = self.solve(self.write("job.yaml", job(file="a.omf")), "output.formats=[csv, omf]")
        *stopes, outlines, flags = omf_file.read(self.folder / "out/stopes.omf")["elements"]
        table = pandas.read_csv(self.folder / "out/stopes.csv")
        self.assertEqual([stope["name"] for stope in stopes], list(table.NAME))
        for stope, value in zip(stopes, table.VALUE):
            points = stope["geometry"]["vertices"]["array"].reshape(-1, 3)
            triangles = (points - points[0])[stope["geometry"]["triangles"]["array"].reshape(-1, 3)]
            self.assertAlmostEqual(numpy.linalg.det(triangles).sum() / 6, 1000)
            self.assertAlmostEqual({d["name"]: d["array"]["array"][0] for d in stope["data"]}["VALUE"], value, 4)
        self.assertEqual(len(outlines["geometry"]["segments"]["array"]), 2 * 8 * len(stopes))
        self.assertEqual(flags["geometry"]["origin"], [500000, 7000000, 0])
        numpy.testing.assert_array_equal(flags["data"][1]["array"]["array"], lens((8, 5, 3)).ravel("F") > 1.6)
        self.stopewright("evaluate", "job.yaml", "--solids", "out/stopes.omf", "-o", "again")
        self.assertAlmostEqual(self.summary("again")["value"], summary["value"], 3)

    def test_a_model_goes_there_and_back_with_its_categories(self):
        self.stopewright("convert", self.write("model.csv", with_column("ROCK", ["Руда", 7, ""])), "a.omf")
        seen = self.inspect("a.omf")
        self.assertEqual((seen["tonnes"], seen["fields"]["ROCK"]),
                         (TONNES, self.inspect("model.csv")["fields"]["ROCK"]))

    def test_feet_go_there_and_back(self):
        self.write("model.csv", with_column("ROCK", ["A"]))
        self.stopewright("convert", "model.csv", "a.omf", "--set", "model.units=feet")
        self.assertEqual(self.inspect("a.omf")["tonnes"], self.inspect("model.csv", "model.units=feet")["tonnes"])
        self.assertIn("needs model.units: feet", self.stopewright("convert", "a.omf", "a.dm").stderr)


class Hosts(harness.Case):
    def test_no_cell_of_a_dm_crosses_its_parent(self):
        rows = [[5, 5, 7, 10, 10, 6, 3, 1], [5, 5, 15, 10, 10, 10, 3, 2], [5, 5, 25, 10, 10, 10, 3, 3],
                [15, 5, 21, 10, 10, 6, 3, 4]]
        self.assertIn("adds 1 rows",
                      self.stopewright("convert", self.write("model.csv", [NAMES, *rows]), "a.dm").stderr)
        self.stopewright("convert", "a.dm", "back.csv")
        back = pandas.read_csv(self.folder / "back.csv")
        self.assertEqual(list(zip(back.IJK, back.ZC, back.ZINC)), [(0, 7, 6), (1, 15, 10), (2, 25, 10), (4, 19, 2),
                                                                   (5, 22, 4)])

    def test_an_ijk_past_datamines_limit(self):
        self.write("model.csv", [NAMES, *ROWS])
        frame = "model.parent_size=[10,10,10]", "model.origin=[512000,7340000,1200]", "model.parents=[2000,2000,537]"
        self.assertIn("IJK ends at",
                      self.refusal("convert", "model.csv", "a.dm", *(w for key in frame for w in ("--set", key))))
        self.assertIn("flags.dm is not written", self.solve(self.write("job.yaml", job()), *frame)["warnings"][0])
        self.assertFalse((self.folder / "out/flags.dm").exists())

    def test_the_datamine_macros_read_no_stale_file(self):
        self.write("model.csv", [NAMES, *ROWS])
        self.solve(self.write("job.yaml", job()))
        for macro in self.folder / "out/load_datamine.mac", harness.ROOT / "plugin/macros/stopewright.mac":
            lines = [line.split("&& ")[-1] for line in macro.read_text().splitlines()]
            self.assertIn("!LOCDBOFF", lines)
            deleted = set()
            for words in (line.replace("(", " ").replace(")", " ").split() for line in lines):
                deleted |= set(words[1:]) if words[:1] == ["del"] else set()
                if "copy" in words[:4] and words[0] in ("copy", "if"):
                    self.assertIn(words[words.index("copy") + 2] + "x", deleted)

    @unittest.skipUnless(harness.built_with("GDAL") and harness.built_with("ASSIMP"), "these need GDAL and Assimp")
    def test_stl_normals_and_a_geopackage_with_no_system(self):
        self.solve(harness.ROOT / "samples/vein/job.yaml", "output.formats=[stl, gpkg]", "solver.gap=1",
                   "stopes.max_step=")
        facets = numpy.fromfile(self.folder / "out/stopes.stl", [("n", "<f4", 3), ("p", "<f4", (3, 3)), ("", "<u2")],
                                offset=84)
        normals = numpy.cross(facets["p"][:, 1] - facets["p"][:, 0], facets["p"][:, 2] - facets["p"][:, 0])
        numpy.testing.assert_allclose(facets["n"], normals / numpy.linalg.norm(normals, axis=1)[:, None], atol=1e-3)
        self.assertEqual(
            sqlite3.connect(self.folder / "out/stopes.gpkg").execute("select srs_id from gpkg_contents").fetchall(),
            [(-1, )])

    def test_a_table_with_msos_meanings(self):
        self.write("model.csv", [NAMES, *(row[:7] + [9 if row[1] < 7340010 else 1] for row in ROWS)])
        self.write("job.yaml", job(stopes=", dilution: {hangingwall: 2, footwall: 0}"))
        self.solve("job.yaml", "output.formats=[csv, mso]", "stopes.pillar=[0, 5, 0]")
        ours, table = (pandas.read_csv(self.folder / f"out/{name}.csv") for name in ("stopes", "stopes_mso"))
        self.assertEqual(list(table.STOPE[::3]), list(ours.NAME))
        self.assertEqual(table[["BINDESC", "VOLUME", "TONNES", "VALUE"]][:3].values.tolist(),
                         [["DILUTED_TOTAL", 1200, 3600, 3000 * 370 - 600 * 30], ["DILUTED_WASTE", 200, 600, -600 * 30],
                          ["UNDILUTED_WASTE", 0, 0, 0]])
        self.assertEqual(table.AU[1], 1)
        self.write(
            "job.yaml",
            "version: 1\nsequence: {table: out/stopes_mso.csv, discount_rate: 0.1, mining: {tonnes_per_day: "
            "400}, development: {metres_per_day: 5, cost_per_metre: 10}}")
        self.solve("job.yaml", command="sequence", out="order")
        self.assertEqual(set(pandas.read_csv(self.folder / "order/schedule.csv").NAME), set(ours.NAME))

    def test_a_slurm_array_stays_within_1000_and_runs_every_shard(self):
        self.write("model.csv", [NAMES, *ROWS])
        self.write("job.yaml", job() + "sweep: {economics.mining_cost: [70, 80]}")
        self.stopewright("sweep", "job.yaml", "-o", "study", "--slurm", 2500)
        script = next(self.folder.rglob("shards.sbatch"))
        self.assertIn("--array=1-1000\n", script.read_text())
        done = subprocess.run(["sh", script], env={**os.environ, "STOPEWRIGHT": "echo", "SLURM_ARRAY_TASK_ID": "500"},
                              capture_output=True, text=True, check=True)
        self.assertEqual([line.split()[-1] for line in done.stdout.splitlines()],
                         ["500/2500", "1500/2500", "2500/2500"])


if __name__ == "__main__":
    harness.main()
