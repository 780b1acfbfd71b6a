"""Our files as other people's programs read them: .dm and OMF in ParaView, and the workbook in LibreOffice.

`./dev readers` installs those programs and runs this. They are large, so `./dev test` does not.
"""
import shutil
from pathlib import Path

import numpy
import pandas
import yaml
from numpy.testing import assert_allclose, assert_array_equal
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters

import harness
import omf_file
from harness import ROOT

LENS, MINE = ROOT / "samples/lens/job.yaml", ROOT / "samples/panel/mine.yaml"
SINGLE = 2.0**-23  # ParaView holds points in single precision, and so to this share of their coordinates

# Grades with a pod in one corner of an uneven grid, so that no wrong order of cells gives the same flags.
POD = numpy.zeros((7, 5, 4))
POD[3:, :2, 1:] = 9


def setUpModule():
    plugin, = Path("/usr/lib").glob("*/paraview-*/plugins/Datamine/Datamine.so")
    simple.LoadPlugin(str(plugin), remote=False, ns=vars(simple))


def output_of(reader):
    reader.UpdatePipeline()
    return reader.GetClientSideObject().GetOutputDataObject(0)


def read_dm(path, kind):
    """With every field. ParaView chooses its reader by the file's fields, and must choose that of this kind."""
    reader = simple.OpenDataFile(str(path))
    assert reader.GetXMLName() == f"DataMine{kind}Reader", reader.GetXMLName()
    fields = reader.PointArrays if kind == "BlockModel" else reader.Properties
    fields.SelectAll()
    return output_of(reader)


def read_omf(path, z_fastest=True):
    """Its elements by name."""
    project = output_of(simple.OMFReader(FileName=str(path), ColumnMajorOrdering=int(z_fastest)))
    return {project.GetMetaData(n).Get(project.NAME()): project.GetPartition(n, 0)
            for n in range(project.GetNumberOfPartitionedDataSets())}


def points_of(data):
    return vtk_to_numpy(data.GetPoints().GetData()).astype(float)


def field_of(data, name):
    return vtk_to_numpy(data.GetCellData().GetArray(name) or data.GetPointData().GetArray(name))


def corners_of(data, cells, count):
    """For each triangle or segment, the places of its corners."""
    return points_of(data)[vtk_to_numpy(cells.GetConnectivityArray()).reshape(-1, count)]


def volume_of(triangles):
    """Positive if they run anticlockwise, seen from outside."""
    return numpy.linalg.det(triangles - triangles[0, 0]).sum() / 6


def length_of(lines):
    ends = corners_of(lines, lines.GetLines(), 2)
    return numpy.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum()


def centres_of(grid):
    centres = vtkCellCenters()
    centres.SetInputData(grid)
    centres.Update()
    return points_of(centres.GetOutput())


def nearest(places, among):
    """For each place, the index of the nearest of the others."""
    return numpy.array([numpy.argmin(((among - place)**2).sum(axis=1)) for place in places])


class Reading(harness.Case):
    def table(self, name):
        return pandas.read_csv(self.folder / "out" / name)

    def plan_mine(self):
        self.solve(MINE, "plan.gap=0.2", "output.formats=[default, omf]", command="plan")

    def assert_rows_match(self, places, fields, rows, axes):
        """Each place is one of the rows' centres, none is missed, and `fields` have that row's values."""
        centres = rows[axes].to_numpy()
        found = nearest(places, centres)
        assert_array_equal(numpy.sort(found), numpy.arange(len(rows)))
        assert_allclose(places, centres[found], rtol=SINGLE, atol=1e-5)
        for name, values in fields.items():
            assert_allclose(values, rows[name].to_numpy()[found], rtol=1e-6, err_msg=name)


class Datamine(Reading):
    def assert_model_matches(self, file, rows, names):
        model = read_dm(self.folder / file, "BlockModel")
        fields = {name: field_of(model, name) for name in ["XINC", "YINC", "ZINC", *names]}
        self.assert_rows_match(points_of(model), fields, rows, ["XC", "YC", "ZC"])
        return fields

    def test_the_flags_of_a_sub_celled_model_lie_on_the_mined_cells_and_weigh_what_the_stopes_do(self):
        summary = self.solve(LENS)
        mined = self.table("blocks.csv").query("STOPE > 0")
        flags = self.assert_model_matches("out/flags.dm", mined, ["STOPE", "MINEFRAC", "IJK"])
        volume = (flags["XINC"] * flags["YINC"] * flags["ZINC"] * flags["MINEFRAC"]).sum()
        self.assertAlmostEqual(volume, summary["volume"] - summary["uncovered_volume"], delta=0.01)

    def test_a_split_model_gives_each_stopes_tonnes(self):
        self.solve(LENS, "output.formats=[csv, split]")
        cells = self.assert_model_matches("out/split.dm", self.table("split.csv"), ["STOPE", "DENSITY"])
        tonnes = numpy.bincount(cells["STOPE"].astype(int),
                                cells["XINC"] * cells["YINC"] * cells["ZINC"] * cells["DENSITY"])
        assert_allclose(tonnes[1:], self.table("stopes.csv").TONNES, rtol=1e-6)

    def test_a_converted_model_has_every_cell(self):
        self.stopewright("convert", LENS.parent / "model.csv", "model.dm")
        self.assert_model_matches("model.dm", pandas.read_csv(LENS.parent / "model.csv"), ["DENSITY", "IJK"])

    def assert_solids_match(self, stem, volumes, rtol):
        """Each row of the table of that name has a group of triangles, with its tonnes and with this volume."""
        solids, table = read_dm(self.folder / f"out/{stem}tr.dm", "WireFrame"), self.table(f"{stem}.csv")
        triangles, groups = corners_of(solids, solids.GetPolys(), 3), field_of(solids, "GROUP").astype(int)
        self.assertEqual(set(groups), set(table.index + 1))
        found = [-volume_of(triangles[groups == row + 1]) for row in table.index]  # Datamine's solids run clockwise
        assert_allclose(found, volumes, rtol=rtol)
        assert_allclose(field_of(solids, "TONNES"), table.TONNES[groups - 1], rtol=1e-6)
        return triangles, groups

    def test_sloping_stopes_have_their_volumes_and_figures(self):
        self.solve(ROOT / "samples/vein/job.yaml", "solver.gap=1", "stopes.max_step=")
        self.assert_solids_match("stopes", self.table("stopes.csv").VOLUME, rtol=1e-3)

    def test_a_mine_has_its_stopes_in_place_and_its_headings_outlines_and_centre_lines(self):
        self.plan_mine()
        stopes, headings = self.table("stopes.csv"), self.table("headings.csv")
        triangles, groups = self.assert_solids_match("stopes", stopes.VOLUME, rtol=1e-6)
        for stope in stopes.itertuples():
            corners = triangles[groups == stope.STOPE].reshape(-1, 3)
            assert_allclose((corners.min(axis=0) + corners.max(axis=0)) / 2, [stope.XBOX, stope.YBOX, stope.ZBOX])
        # A heading's VOLUME leaves out the rock of its junctions, so its solid is held to its length and profile.
        areas = headings.KIND.map({"decline": 5 * 5.5, "raise": numpy.pi * 1.5**2}).fillna(4.5 * 4.5)
        self.assert_solids_match("headings", headings.METRES * areas, rtol=0.02)  # a decline's profile is upright

        outlines = read_dm(self.folder / "out/outlines.dm", "Perimeter")
        lines = read_dm(self.folder / "out/centre_lines.dm", "Perimeter")
        self.assertAlmostEqual(length_of(outlines), 4 * (stopes.BOXLEN + stopes.BOXWID).sum(), delta=0.01)
        self.assertAlmostEqual(length_of(lines), headings.METRES.sum(), delta=0.05)
        drawn, read = self.table("development.csv")[["X", "Y", "Z"]].to_numpy(), points_of(lines)
        assert_allclose(read[nearest(drawn, read)], drawn, atol=1e-3)


class OpenMiningFormat(Reading):
    def solve_pod(self, model, *changes):
        job = {key: value for key, value in yaml.safe_load(MINE.read_text()).items() if key in ("version", "economics")}
        job |= {"model": {"file": model, "block_size": [10, 10, 10]}, "output": {"formats": ["flags", "omf"]},
                "stopes": {"method": "packing", "size": {"min": [20, 10, 30]}}}
        self.assertEqual(self.solve(self.write("job.yaml", yaml.safe_dump(job)), *changes)["stopes"], 4)

    def assert_flags_match(self, z_fastest):
        grid = read_omf(self.folder / "out/stopes.omf", z_fastest)["flags"]
        fields = {name: field_of(grid, name) for name in ("STOPE", "MINEFRAC")}
        flags = self.table("flags.csv").rename(columns=str.upper)
        self.assert_rows_match(centres_of(grid), fields, flags, ["X", "Y", "Z"])

    def test_a_grid_needs_column_major_ordering(self):
        rows = ([*(1005 + 10 * index for index in cell), 3, grade] for cell, grade in numpy.ndenumerate(POD))
        self.solve_pod(self.write("model.csv", [["X", "Y", "Z", "SG", "AU"], *rows]))
        self.assert_flags_match(z_fastest=True)
        with self.assertRaisesRegex(AssertionError, "STOPE"):
            self.assert_flags_match(z_fastest=False)

    def test_a_turned_grid_that_came_with_x_fastest_needs_no_setting(self):
        fields = {"SG": numpy.full(POD.size, 3.0), "AU": POD.ravel("F")}
        model = omf_file.volume("pod", [[10] * count for count in POD.shape], fields,
                                axes=[[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]], origin=(1000, 2000, 100))
        omf_file.write(self.folder / "model.omf", [model])
        self.solve_pod("model.omf", "model.cell_order=xyz")
        self.assert_flags_match(z_fastest=False)

    def test_the_flags_of_a_sub_celled_model_are_points(self):
        self.solve(LENS, "output.formats=[blocks, omf]")
        points = read_omf(self.folder / "out/stopes.omf")["flags"]
        fields = {name: field_of(points, name) for name in ("STOPE", "MINEFRAC")}
        self.assert_rows_match(points_of(points), fields, self.table("blocks.csv"), ["XC", "YC", "ZC"])

    def test_a_mine_has_its_stopes_with_their_figures_and_its_lines(self):
        self.plan_mine()
        elements, stopes = read_omf(self.folder / "out/stopes.omf"), self.table("stopes.csv")
        self.assertEqual(set(elements), {*stopes.NAME, "outlines", "centre_lines", "flags"})
        for _, stope in stopes.iterrows():
            surface = elements[stope.NAME]
            assert_allclose(volume_of(corners_of(surface, surface.GetPolys(), 3)), stope.VOLUME, rtol=1e-6)
            assert_allclose(surface.GetCenter(), [stope.XBOX, stope.YBOX, stope.ZBOX])
            for name in ("TONNES", "VALUE", "AU", "PERIOD"):
                assert_allclose(field_of(surface, name), stope[name], rtol=1e-9)
        self.assertAlmostEqual(length_of(elements["outlines"]), 4 * (stopes.BOXLEN + stopes.BOXWID).sum(), delta=0.01)
        self.assertAlmostEqual(length_of(elements["centre_lines"]), self.table("headings.csv").METRES.sum(), delta=0.05)
        self.assert_flags_match(z_fastest=True)


class Workbook(Reading):
    SHEETS = {"Statement": "reserves_statement", "By class": "reserves_total", "Steps by class": "reserves_steps",
              "By level": "reserves_levels", "By stope": "reserves", "By class of stope": "reserves_classes"}
    # Commas, quotes, UTF-8 and US English; each number whole, and not as its cell shows it; and every sheet.
    AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1"

    def test_every_sheet_has_its_tables_figures_and_the_stopes_add_up(self):
        summary = self.solve(LENS, "output.reserves.by=[]")
        shutil.copy(self.folder / "out/reserves.xlsx", self.folder / "book.xlsx")
        self.call("soffice", "--headless", f"-env:UserInstallation={(self.folder / 'profile').as_uri()}",
                  "--convert-to", self.AS_CSV, "book.xlsx")
        sheets = {file.stem.removeprefix("book-"): pandas.read_csv(file) for file in self.folder.glob("book-*.csv")}
        self.assertEqual(set(sheets), {*self.SHEETS, "Basis"})
        for name, table in self.SHEETS.items():
            with self.subTest(name):
                read = sheets[name].rename(columns=lambda title: title.split(" (")[0])
                stated = self.table(f"{table}.csv").drop(columns="IS_SUM", errors="ignore")
                pandas.testing.assert_frame_equal(read, stated, check_dtype=False, rtol=1e-9)
        self.assertAlmostEqual(sheets["By stope"]["TONNES (t)"].sum(), summary["tonnes"], delta=0.01)
        self.assertAlmostEqual(sheets["By level"]["VOLUME (m³)"].sum(), summary["volume"], delta=0.01)
        self.assertIn(f"Stopewright {summary['version']}", list(sheets["Basis"].Detail))


if __name__ == "__main__":
    harness.main()
