"""Reserves and reconciliation on Datamine's tutorial mine, against its own reports."""
import itertools

import numpy
import pandas

import harness
from harness import SHARED

CASES, DATA = SHARED / "cases/real", SHARED / "data/datamine-tutorial"


class TutorialMine(harness.Case):
    def table(self, name):
        return pandas.read_csv(self.folder / f"{name}.csv")

    def datamines(self, name):
        self.stopewright("convert", DATA / f"{name}.dmx", "report.csv")
        return self.table("report")

    def test_reserves_by_zone_and_the_split_model_add_up_to_each_stope(self):
        self.solve(CASES / "mine.yaml", "solver.gap=1", "output={reserves: {by: [ZONE]}, formats: [csv, split]}")
        stopes, lines, cells = map(self.table, ("out/stopes", "out/reserves", "out/split"))
        self.assertEqual(set(stopes.ZONE), {1, 2, 3})
        sums = lines.groupby("STOPE").sum(numeric_only=True)
        numpy.testing.assert_allclose(sums.TONNES, stopes.TONNES, rtol=1e-6)
        numpy.testing.assert_allclose(sums.CU_METAL, stopes.TONNES * stopes.CU / 100, rtol=1e-6)
        numpy.testing.assert_allclose(sums.AU_METAL, stopes.TONNES * stopes.AU / 31.1034768, rtol=1e-6)
        cells = cells[cells.STOPE > 0]
        tonnes = cells.XINC * cells.YINC * cells.ZINC * cells.DENSITY
        numpy.testing.assert_allclose(tonnes.groupby(cells.STOPE).sum(), stopes.TONNES, rtol=1e-3)
        numpy.testing.assert_allclose((tonnes * cells.AU).groupby(cells.STOPE).sum(), stopes.TONNES * stopes.AU,
                                      rtol=1e-3)

    def test_seven_of_nine_stopes_have_datamines_tonnes(self):
        self.stopewright("evaluate", CASES / "drawn.yaml", "--solids", DATA / "_vscaf5tr.dmx")
        theirs = self.datamines("_geres2").groupby("BLOCKID").TONNES.sum().to_numpy()
        errors = abs(self.table("out/stopes").TONNES.to_numpy() / theirs - 1)
        # Its volumes for the second and third are not those of their wireframes.
        self.assertEqual(list(errors < 1e-5), [True, False, False] + [True] * 6)
        self.assertLess(errors.max(), 0.016)

    def test_the_open_stope_is_skipped_and_named(self):
        done = self.stopewright("evaluate", CASES / "drawn.yaml", "--solids", DATA / "_vscafstr.dmx", "--skip-open")
        summary = self.summary()
        self.assertEqual((summary["stopes"], len(summary["skipped"])), (64, 1))
        self.assertAlmostEqual(summary["volume"], 635727.241, 1)
        self.assertIn(f"{summary['skipped'][0]} is open", done.stderr)

    def test_the_ore_wireframe_gives_datamines_report(self):
        done = self.stopewright("evaluate", CASES / "mine.yaml", "--set", "stopes=", "--solids", DATA / "_vsoretr.dmx")
        ours, bins = self.summary()["reserve"]["in_model"], self.datamines("_vsres1")
        self.assertAlmostEqual(ours["tonnes"] / bins.TONNES.sum(), 1, 5)
        for field in "CU", "AU", "AG":
            self.assertAlmostEqual(ours["grades"][field] / numpy.average(bins[field], weights=bins.TONNES), 1, 5)
        self.assertRegex(done.stdout, r"In the model's rows +12,137,77\d +0.5291 +2.9082")

    def test_overbreak_less_underbreak_is_the_difference_of_the_volumes(self):
        corners = itertools.product((60010, 60030, 60050), (9410, 9430, 9450, 9470), range(790, 900, 20))
        self.write("model.csv", [["X", "Y", "Z", "CU"], *([*corner, corner[2] / 800] for corner in corners)])
        self.write(
            "job.yaml", "{version: 1, model: {file: model.csv, block_size: [5, 5, 5], density: 3, waste_density: 3},"
            " economics: {nsr: {field: CU}, mining_cost: 1}}")
        rows = []
        for survey, design in ("cms", "design"), ("design", "cms"):
            self.stopewright("evaluate", "job.yaml", "--solids", DATA / f"_vb_{survey}tr.csv", "--against",
                             DATA / f"_vb_{design}tr.csv")
            rows.append(self.table("out/reconciliation").iloc[0])
        self.assertAlmostEqual(rows[0].OVER_VOLUME - rows[0].UNDER_VOLUME, 47100.205 - 36614.913, 2)
        self.assertAlmostEqual(rows[0].ELOS, rows[0].OVER_VOLUME / 8449.606, 5)
        self.assertAlmostEqual(rows[0].OVER_CU, rows[1].UNDER_CU, 6)
        self.assertAlmostEqual(rows[0].UNDER_VOLUME / self.by_rays(), 1, 2)

    def by_rays(self):
        """The underbreak, from where vertical lines half a metre apart cross each solid."""
        x, y = (grid.ravel()
                for grid in numpy.meshgrid(numpy.arange(60005.13, 60060, 0.5), numpy.arange(9412.17, 9465, 0.5)))
        heights = numpy.arange(778.05, 892, 0.1)
        inside = []
        for name in "cms", "design":
            points = pandas.read_csv(DATA / f"_vb_{name}pt.csv").set_index("PID")[["XP", "YP", "ZP"]]
            triangles = pandas.read_csv(DATA / f"_vb_{name}tr.csv")
            crossings = numpy.zeros((len(x), len(heights) + 1), numpy.int8)
            for a, b, c in zip(*(points.loc[triangles[f"PID{n}"]].to_numpy() for n in (1, 2, 3))):
                u, v, w = ((p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x) for p, q in ((b, c), (c, a), (a, b)))
                hit = numpy.flatnonzero((u * v > 0) & (v * w > 0))
                height = (u[hit] * a[2] + v[hit] * b[2] + w[hit] * c[2]) / (u + v + w)[hit]
                crossings[hit, numpy.searchsorted(heights, height)] += 1
            inside.append(crossings.cumsum(axis=1, dtype=numpy.int8) % 2 == 1)
        return (inside[1] & ~inside[0]).sum() * 0.5 * 0.5 * 0.1


if __name__ == "__main__":
    harness.main(needs_shared=True)
