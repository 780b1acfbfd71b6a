"""Files that real hosts wrote, against figures that were measured without this program."""
import csv
import json
import lzma
import re
import subprocess
import sys

import pandas

from harness import SHARED, Case, main

DATA = SHARED / "data"

# Each: the file, its extent (X, Y and Z, low then high), other figures, and the means of its fields.
MODELS = [
    (name, (5610, 6610, 4600, 5600, -100, 246.036),
     dict(rows=47052, volume=283049964.700, tonnes=783198443.026, parent_size=[20, 20, 20]),
     dict(CU=1.591658, AU=1.811603)) for name in ("_vb_mod1.csv", "_vb_mod1.dmx")
] + [
    ("_vsbmeco.csv", (5910, 6285, 4030, 4585, -365, -225),
     dict(rows=15066, volume=3612099.487, tonnes=12588885.228, parent_size=[10, 10, 10]),
     dict(CU=0.530656, AG=58.937547, AU=2.906444, CO=0.053576, CUEQV=1.782871)),
    ("_ubm5g.csv.xz", (5910, 6285, 4030, 4585, -365, -225), dict(rows=28924, volume=3615500, tonnes=12566763.647),
     dict(CU=0.508204, AU=2.862658)),
    ("Bm_ls_2.csv.xz", (310971.5, 311182, 8807627, 8808080, 4141.875, 4190),
     dict(rows=757168, volume=114402.905, tonnes=445004.185, parent_size=[8, 8, 10]),
     dict(ZN=10.761723, PB=0.081677, CU=0.607528, AG_GPT=20.283697)),
    ("OPDemo3PB.dmx", None, dict(rows=18981), dict(AU=0.485695)),
    ("_vsbmmin.dmx", None, dict(rows=74837, volume=9354625, tonnes=26945199.561), {}),
    ("marvin_bm_from_csv.omf", (3475, 5305, 6480, 8280, 285, 795), dict(rows=61 * 60 * 17), {}),
    ("OreBody1.txt", (92.5, 362.5, 152.5, 262.5, 2.5, 287.5), dict(rows=4292, volume=536500), dict(g=98801.915155)),
    ("OreBody2.txt", (67.5, 467.5, 132.5, 297.5, 2.5, 287.5), dict(rows=7361, volume=920125), dict(g=317.853683)),
    ("OreBody3.txt", (72.5, 447.5, 172.5, 257.5, 7.5, 287.5), dict(rows=4357, volume=544625), dict(g=387.099483)),
    ("bunny_blocks.csv", (-1962.910, 1431.462, -1247.348, 1463.367, -373, 2727),
     dict(rows=5123, volume=24576000000), {}),
    ("block_model_test.csv", (24212, 24996, 21708, 25784, 3592, 4008),
     dict(rows=70932, volume=290537472, tonnes=871545077.760), dict(Cut=0.270540)),
    ("block_model.csv", (640850, 642450, 8424100, 8428200, 100, 1000), dict(rows=2594, volume=162125000),
     dict(FE=53.877134)),
    ("bmodel.csv", (0, 180, 0, 200, 25, 85), dict(rows=5572, volume=696500), dict(Au_OK=1.169269)),
    ("kt3d.out", (0, 50, 0, 50, 0, 1), dict(rows=2500), dict(Estimate=2.393868)),
    ("regular-bm-named-columns.csv", (10550, 10750, 100550, 100750, 400, 600), dict(rows=8000, volume=8000000),
     dict(LMS1_Pct=8.747063)),
]
SHAPES = [
    ("_vspillars.csv", (5942.970, 6232.884, 4019.674, 4309.588, -360, -230),
     dict(points=20, strings=4, closed=4, length=2479.996)),
    ("_vsdevc.csv _vsdevc.dmx", (5822.586, 6202.100, 4220.432, 4308.977, -360, -229.334),
     dict(points=550, strings=88, closed=0, length=3612.657)),
    ("_vsorest.csv", (5906.477, 6285.919, 4029.088, 4587.286, -365, -225),
     dict(points=1228, strings=68, closed=9, length=14052.744)),
    ("_vb_designpt.csv _vb_designtr.csv", (60010.102, 60054.461, 9417.979, 9462.522, 783.652, 887.516),
     dict(points=53, triangles=102, volume=36614.913, area=8449.606)),
    ("_vb_cmspt.csv _vb_cmstr.csv", (60007.422, 60056.469, 9415.066, 9462.459, 780.886, 889.886),
     dict(points=3830, triangles=7656, volume=47100.205, area=9749.707)),
    ("test310text.str test310binary.str", (477741.121, 478534.812, 6771783.893, 6772392.832, 310, 310),
     dict(points=417, strings=21, closed=20, string_numbers=1)),
    ("blastholestext.str blastholesbinary.str", (478030.764, 478197.487, 6771929.381, 6772102.174, 224.5, 238),
     dict(points=1476, strings=738)),
    ("24m-west-wall-presplits.dtm 24m-west-wall-presplits.dxf",
     (477743.285, 478342.248, 6771812.573, 6772382.417, 310, 334),
     dict(points=219, triangles=292, open_edges=144, area=22172.438, volume=None)),
    ("mka_pd_stg4_202406_v1.dtm", (477581.494, 478656.273, 6770716.413, 6772553.682, 238, 424.369),
     dict(points=12677, points_used=10654, triangles=18528, open_edges=2778, area=1519248.354)),
    ("mka_pd_stg4_202406_v1.str", None, dict(points=12677, strings=281, string_numbers=9)),
    ("box.dtm", (0, 100) * 3, dict(points=10, points_used=8, triangles=12, volume=1000000, area=60000)),
    ("box.str", (0, 100) * 3, dict(points=10, closed=2)),
    ("eng.dtm", None, dict(points=3, triangles=1, area=3508.572, volume=None)),
    ("outlines_1.str", (-13.466, 42.588, -23.658, 22.066, 0, 0), dict(points=35, closed=6, string_numbers=6)),
    ("400_605.str", (75201.194, 75283.839, 186219.200, 186363.659, 400, 400), dict(points=33, closed=1)),
    ("cpybopt.dm", (537695.976, 539020.976, 976674.591, 977650.024, -529.585, 88.492), dict(points=592)),
    ("_vscafspt.dmx _vscafstr.dmx", None, dict(triangles=4409, solids=64, open_surfaces=1, volume=635727.241)),
    ("_vscaf5tr.dmx", None, dict(solids=9)),
    ("_vsdevtr.dmx", None, dict(triangles=16062)),
    ("_vsdeclc.dmx", None, dict(strings=16)),
    ("_vsudesign.dmx", None, dict(strings=75)),
    ("lineset_v1.omf", None, dict(length=286.426)),
    ("omf1.omf", None, dict(triangles=14, area=1.586747)),
    ("caseron.dxf", (73698.643, 73772.146, 57474.126, 57543.077, 350.183, 376.217),
     dict(points=12, triangles=20, volume=68380.187, area=10392.201)),
]


class RealFiles(Case):
    def find(self, name):
        path = next(DATA.glob("*/" + name))
        if path.suffix != ".xz":
            return path
        (self.folder / path.stem).write_bytes(lzma.decompress(path.read_bytes()))
        return self.folder / path.stem

    def inspect(self, name, *more):
        return json.loads(self.stopewright("inspect", self.find(name), "--json", *more).stdout)

    def check(self, found, extent, figures):
        if extent:
            for got, expected in zip(found["min"] + found["max"], extent[0::2] + extent[1::2]):
                self.assertAlmostEqual(got, expected, delta=6e-4)
        for key, expected in figures.items():
            self.assertAlmostEqual(found[key], expected, delta=6e-4, msg=key)

    def test_models(self):
        for name, extent, figures, means in MODELS:
            with self.subTest(name):
                found = self.inspect(name)
                self.check(found, extent, figures)
                for field, mean in means.items():
                    self.assertAlmostEqual(found["fields"][field]["mean"], mean, delta=6e-7, msg=field)

    def test_strings_and_solids(self):
        for names, extent, figures in SHAPES:
            for name in names.split():
                with self.subTest(name):
                    self.check(self.inspect(name), extent, figures)

    def test_absent_values_are_counted_in_each_spelling(self):
        for name, field, count in (("_vb_mod1.dmx", "CU", 41194), ("_vb_mod1.csv", "AU", 41194),
                                   ("block_model.csv", "FE", 232), ("block_model.csv", "G1", 960),
                                   ("bmodel.csv", "Au_OK", 64)):
            self.assertEqual(self.inspect(name)["fields"][field]["absent"], count, name)

    def test_omf_cells_lie_where_their_own_fields_say(self):
        self.stopewright("convert", self.find("marvin_bm_from_csv.omf"), "marvin.csv")
        marvin = pandas.read_csv(self.folder / "marvin.csv")
        self.assertAlmostEqual(marvin.copper.mean(), 0.060549, delta=6e-7)
        self.assertAlmostEqual((marvin.copper * marvin.XC).sum() / marvin.copper.sum(), 4209.9, delta=0.06)
        self.stopewright("convert", self.find("rotated_block_model_ijk.omf"), "turned.csv")
        turned = pandas.read_csv(self.folder / "turned.csv")
        self.assertEqual(turned[["XC", "YC", "ZC"]].values.tolist(), (turned[["i", "j", "k"]] * 10 + 5).values.tolist())

    def test_dmx_agrees_with_its_publishers_csv(self):
        ours, theirs = (self.inspect("_vb_collars." + ending) for ending in ("dmx", "csv"))
        self.assertEqual((ours["rows"], len(ours["fields"])), (26, 9))
        for name, field in theirs["fields"].items():
            self.assertEqual(ours["fields"][name].get("texts"), field.get("texts"))
            self.assertAlmostEqual(ours["fields"][name]["mean"], field["mean"], delta=1e-7)

    def test_what_is_odd_is_named(self):
        strays = " ".join(self.inspect("block_model_test.csv")["warnings"])
        for line in (8, 12, 16, 20):
            self.assertRegex(strays, rf"line {line}\b")
        self.assertRegex(self.inspect("bunny_blocks.csv")["warnings"][0], r"rotated by about -10\.0")
        turned = self.inspect("bunny_blocks.csv", "--set", "model.rotation={angles: [-10], origin: [-1662,-1340,-423]}")
        self.assertEqual((turned["warnings"], turned["frame"]["parents"]), ([], [8, 6, 8]))
        for name, cause in (("table.STR", "Micromine"), ("variable-octree-bm-named-columns.csv", "no coordinates")):
            self.assertIn(cause, self.stopewright("inspect", self.find(name), status=2).stderr)

    def test_bins_match_datamines_own_reports(self):
        for model, report, field, step in (("_vsbmeco.csv", "_vsres2.csv", "CU", 0.5),
                                           ("_ubm5g.csv.xz", "_geres4.csv", "AU", 2)):
            bins = self.inspect(model, "--field", field, "--step", step)["bins"]
            rows = list(csv.DictReader(self.find(report).read_text().splitlines()))
            for row in rows:
                low = float(row.pop("COGSTEP"))
                ours = [b for b in bins if b["tonnes"] and (b["from"] >= low if row is rows[-1] else b["from"] == low)]
                tonnes, volume = (sum(b[key] for b in ours) for key in ("tonnes", "volume"))
                figures = dict(TONNES=tonnes, VOLUME=volume, DENSITY=tonnes / volume)
                for key, theirs in row.items():
                    got = figures.get(key) or sum(b["tonnes"] * b["grades"][key] for b in ours) / tonnes
                    self.assertAlmostEqual(got / float(theirs), 1, delta=1e-4, msg=f"{report} {low} {key}")

    def test_init_then_run(self):
        for name, metal, price in (("_vb_mod1.dmx", "CU", 8000), ("_vsbmeco.csv", "AU", 2000),
                                   ("Bm_ls_2.csv.xz", "ZN", 2800), ("OPDemo3PB.dmx", "CU", 8000),
                                   ("marvin_bm_from_csv.omf", "copper", 8000), ("OreBody1.txt", "g", 3000)):
            with self.subTest(name):
                self.stopewright("init", self.find(name), "--force")
                job = self.folder / "job.yaml"
                text = job.read_text()
                self.assertEqual(re.findall(r"^ +- {field: '(\w+)'", text, re.M), [metal])
                self.assertNotIn("'ZINC'", text)
                self.assertNotIn("keep_first", text)
                for key, value in dict(price=price, mining_cost=60, density=2.8).items():
                    text = text.replace(f" {key}: FILL_IN", f" {key}: {value}")
                job.write_text(text)
                quick = ("solver.gap=1", "stopes.max_step=") if "max_step" in text else ("solver.gap=0.05",)
                self.assertGreater(self.solve(job, *quick, "output.formats=[csv]")["stopes"], 0)

    def test_init_cuts_a_thick_lode_into_panels_which_can_be_made_to_meet(self):
        self.stopewright("init", self.find("OreBody3.txt"), "--method", "slices")
        job = self.folder / "job.yaml"
        text = job.read_text()
        for key, value in dict(price=700000, mining_cost=99, density=2.8).items():
            text = text.replace(f" {key}: FILL_IN", f" {key}: {value}")
        job.write_text(text)
        self.assertIn("inner_walls: upright", text)
        self.assertNotRegex(text, r"(?m)^ *max_step:")
        # The script measures along the world's axes.
        self.solve(job, "output.formats=[obj]", "stopes.azimuth=90", "stopes.strike_axis=y", "solver.gap=1",
                   "stopes.max_step=0.5")
        walls = json.loads(subprocess.check_output(
            [sys.executable, "-B", SHARED / "tools/walls.py", self.folder / "out", "x"]))
        self.assertGreater(walls["meetings"], 50)
        self.assertLessEqual(walls["worst_step"], 0.5)
        self.assertLessEqual(walls["worst_twist"], 15)

    def test_ribs_placed_along_each_level(self):
        summary = self.solve(SHARED / "cases/real/orebody3.yaml", "stopes.pillar=[5, 7, 0]", "solver.gap=1",
                             "stopes.sections.length={min: 15, max: 25, step: 5}", "output.formats=[csv]")
        self.assertGreater(summary["value"], 140e6)

    def test_thesis_cases_pass_the_audit(self):
        for job in (SHARED / "cases/thesis" / name for name in ("c.yaml", "g.yaml")):
            self.solve(job)
            audit = subprocess.run([sys.executable, "-B", SHARED / "tools/audit.py", job, self.folder / "out",
                                    "--hosts"], capture_output=True, text=True, check=False)
            self.assertEqual(audit.returncode, 0, audit.stderr)


if __name__ == "__main__":
    main(needs_shared=True)
