"""The reserve, categories, flags that add up, the reconciliation and the ore that is left, against counts by hand."""
import itertools
import unittest

import numpy
import openpyxl
import pandas

import harness
from small_mine import NAMES, ROWS, job, with_column

FACES = (0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)
SLICES = "method: slices, levels: {height: 10}, sections: {length: 10}, width: {min: 3, max: 6}"
LODE = """version: 1
model: {file: model.csv, block_size: [5, 5, 5], waste_density: 2.5}
economics: {metals: [{field: AU, unit: g/t, price: 50, per: g, recovery: 0.9}], mining_cost: 60}
stopes: {%s}
output: {reserves: {by: [CLASS, ROCK]}, formats: [default, split]}
solver: {gap: 0.2}
"""


def lode():
    """Cells of 5 m with a few missing, and a lode that leans."""
    random = numpy.random.default_rng(1)
    rows = [[5 * i + 2.5, 5 * j + 2.5, 5 * k + 2.5, 5, 5, 5, random.uniform(2.5, 3.5),
             random.uniform(3, 9) if abs(j - 2.5 - k / 3) < 1.3 else random.uniform(0, 1), 1 + (i + k) % 3,
             "=ox" if k > 2 else "fresh"] for i, j, k in itertools.product(range(8), range(8), range(6))]
    return pandas.DataFrame([row for n, row in enumerate(rows) if n % 23 != 11], columns=NAMES + ["CLASS", "ROCK"])


def boxes_as_obj(**boxes):
    text = ""
    for n, (name, (low, high)) in enumerate(boxes.items()):
        text += f"o {name}\n" + "".join(f"v {x} {y} {z}\n"
                                        for z, y, x in itertools.product(*zip(low[::-1], high[::-1])))
        text += "".join("f " + " ".join(str(8 * n + corner + 1) for corner in face) + "\n" for face in FACES)
    return text


def volumes_in(model, low, high):
    centres = model[["XC", "YC", "ZC"]].to_numpy()
    return (numpy.minimum(centres + 2.5, high) - numpy.maximum(centres - 2.5, low)).clip(0).prod(axis=1)


class Case(harness.Case):
    def table(self, name):
        return pandas.read_csv(self.folder / f"out/{name}.csv")

    def on_lode(self, stopes):
        self.model = lode()
        self.model.to_csv(self.folder / "model.csv", index=False)
        return self.write("job.yaml", LODE % stopes)

    def assertClose(self, found, wanted, share=1e-7):
        numpy.testing.assert_allclose(found, wanted, rtol=share, atol=1e-6)


class Reserves(Case):
    def test_each_class_and_step_equals_a_count(self):
        summary = self.solve(self.on_lode(
            "size: {min: [10, 10, 10]}, pillar: [1, 1, 1], cutoff: {field: AU, grade: 2}, mining_recovery: 0.9, "
            "dilution: {hangingwall: 1, footwall: 1, floor: 0.5, back: 0.5, ends: 0.25}, "
            "flat_dilution: {share: 0.1, grades: {AU: 0.5}}"))
        model, lines, skin = self.model, self.table("reserves"), numpy.array([0.25, 1, 0.5])
        whole = bare = 0
        for stope in self.table("stopes").itertuples():
            centre = numpy.array([stope.XBOX, stope.YBOX, stope.ZBOX])
            model["T"] = volumes_in(model, centre - 5 - skin, centre + 5 + skin) * model.DENSITY
            whole, bare = whole + model["T"], bare + volumes_in(model, centre - 5, centre + 5) * model.DENSITY
            count = model.assign(M=model["T"] * model.AU)[model["T"] > 0].groupby(["CLASS", "ROCK"])[["T", "M"]].sum()
            own = lines[(lines.STOPE == stope.STOPE) & (lines.COVERED == 1)]
            self.assertEqual(list(zip(own.CLASS, own.ROCK.str.lstrip("'"))), list(count.index))
            self.assertClose(own[["TONNES", "AU_METAL"]], count)
            self.assertClose(lines[lines.STOPE == stope.STOPE].TONNES.sum(), stope.TONNES)
            by_class = count["T"].groupby("CLASS").sum()
            self.assertEqual(stope.CLASS, by_class.idxmax())
            self.assertClose(stope.CLASS_SHARE, by_class.max() / stope.TONNES, 1e-5)
        self.assertTrue(lines[lines.COVERED == 0][["CLASS", "ROCK"]].isna().all(axis=None))

        gap = 2.5 * (summary["stopes"] * numpy.prod(10 + 2 * skin) - (whole / model.DENSITY).sum())
        parts = [bare * (model.AU >= 2), bare * (model.AU < 2), whole - bare]
        tonnes, gold = whole.sum() + gap, (whole * model.AU).sum()
        fed = numpy.array([1.1 * tonnes, gold + 0.05 * tonnes])
        steps = self.table("reserves_statement").set_index("STEP")[["TONNES", "AU_METAL"]]
        self.assertGreater(gap, 0)
        self.assertClose(steps, [
            *([part.sum(), (part * model.AU).sum()] for part in parts), [whole.sum(), gold], [gap, 0], [tonnes, gold],
            [0, 0], [0.1 * tonnes, 0.05 * tonnes], -0.1 * fed, 0.9 * fed, [numpy.nan, -0.09 * fed[1]],
            [numpy.nan, 0.81 * fed[1]]])
        self.assertClose(summary["value"], 50 * 0.81 * fed[1] - 60 * 0.9 * fed[0])
        self.assertClose(summary["metal"]["AU"]["recovered"], summary["reserve"]["recovered"]["metal"]["AU"])
        for name in "reserves", "reserves_levels", "reserves_total":
            self.assertClose(self.table(name)[["R_TONNES", "R_AU_METAL"]].sum(), 0.9 * fed)
        by_step = self.table("reserves_steps").groupby("STEP").AU_METAL.sum()
        self.assertClose(by_step, steps.AU_METAL[by_step.index])

    def test_a_skin_between_two_stopes_is_ore_and_their_fill_is_a_step(self):
        rows = [[5, 2.5 + 5 * j, 5, 10, 5, 10, 2, 8 if 0 < j < 4 else 0, 1, "A"] for j in range(5)]
        self.write("model.csv", [NAMES + ["CLASS", "ROCK"], *rows])
        rest = ", dilution: {hangingwall: 1, footwall: 1}, backfill_dilution: {thickness: 0.1, density: 2}"
        self.write("job.yaml", LODE % ("size: {min: [10, 5, 10]}" + rest))
        steps = self.solve("job.yaml")["reserve"]
        self.assertClose([steps[step]["tonnes"] for step in ("ore", "skins", "backfill")], [3000, 400, 40])
        walls = SLICES.replace("min: 3, max: 6", "min: 3, max: 3") + ", max_strike_angle: 0"
        self.write("job.yaml", LODE % (walls + ", min_dip: {footwall: 90, hangingwall: 90}" + rest))
        summary = self.solve("job.yaml")
        self.assertClose(summary["undiluted"]["tonnes"], 1800, 1e-3)
        self.assertClose([summary["reserve"][step]["tonnes"] for step in ("ore", "skins", "backfill")], [2600, 400, 40],
                         1e-3)

    @unittest.skipUnless(harness.built_with("XLSXWRITER"), "workbooks need libxlsxwriter")
    def test_the_workbook_holds_the_tables_and_text_stays_text(self):
        self.solve(self.on_lode("size: {min: [10, 10, 10]}"))
        book = openpyxl.load_workbook(self.folder / "out/reserves.xlsx")
        self.assertEqual(book.sheetnames, ["Statement", "By class", "Steps by class", "By level", "By stope", "Basis",
                                           "By class of stope"])
        heading, *rows = book["By stope"].rows
        self.assertEqual([cell.value for cell in heading[3:7]],
                         ["VOLUME (m³)", "TONNES (t)", "AU (g/t)", "AU_METAL (g)"])
        self.assertClose([row[4].value for row in rows], self.table("reserves").TONNES)
        self.assertEqual({row[2].data_type for row in rows if row[2].value == "=ox"}, {"s"})
        self.assertEqual((rows[0][4].number_format, book["Statement"]["B7"].font.bold), ("#,##0", True))

    def test_slips_of_unit_and_sign_are_refused(self):
        self.on_lode("size: {min: [10, 10, 10]}")
        for change, said in (("stopes.backfill_dilution={thickness: 0.4, density: 2000}", "ten times"),
                             ("stopes.flat_dilution={share: 0.1, grades: {AU: -1}}", "at least 0"),
                             ("output.reserves.metals=[{field: AU, unit: '%', per: t}]", "AU has a price")):
            self.assertIn(said, self.refusal("run", "job.yaml", "--set", change))

    def test_a_thickness_in_distant_waste_changes_no_skin(self):
        self.on_lode(SLICES + ", dilution: {hangingwall_field: ELOS}")
        volumes = []
        for in_waste in 1, 50:
            thickness = numpy.where(self.model.AU > 1.2, 0.5 + self.model.XC / 40, in_waste)
            self.model.assign(ELOS=thickness).to_csv(self.folder / "model.csv", index=False)
            volumes.append(self.solve("job.yaml")["volume"])
        self.assertEqual(volumes[0], volumes[1])

    def test_codes_are_never_averaged(self):
        self.write("job.yaml", job().replace("min: [10, 10, 10]", "min: [30, 20, 20]"))
        for name, values, main in ("ZONE", [1, 1, 1, 5], 1), ("LITO", [20, 7, 20, 20], 20), ("R", [*"BBB", 1], "B"):
            self.write("model.csv", with_column(name, values))
            self.assertEqual(self.solve("job.yaml", f"output.fields=[{name}]")["grades"].get(name, "B"), main)
            self.assertEqual(list(self.table("stopes").loc[0, [name, name + "_SHARE"]]), [main, 0.75])
        self.write("model.csv", with_column("AG", [1, 1, 1, 5]))
        self.assertEqual(self.solve("job.yaml", "output.fields=[AG]")["grades"]["AG"], 2)
        self.write("model.csv", with_column("Q", [1, 1, 1, 5]))
        self.assertEqual(self.solve("job.yaml", "output.fields=[Q]", "output.categories=[]")["grades"]["Q"], 2)

    def test_a_code_listed_among_the_grades_keeps_its_columns(self):
        self.write("job.yaml", job().replace("min: [10, 10, 10]", "min: [30, 20, 20]"))
        self.write("model.csv", with_column("ZONE", [2, 2, 2, 5]))
        rates = "sequence={discount_rate: 0.1, development: {metres_per_day: 6}, mining: {tonnes_per_day: 3000}}"
        for command, table, *changes in (("compare", "compare"), ("sequence", "periods", rates),
                                         ("sweep", "sweep", "sweep={solver.seed: [1]}")):
            self.stopewright(command, "job.yaml", "-o", command,
                             *(f"--set={change}" for change in ["output.fields=[ZONE]", *changes]))
            self.assertEqual(set(pandas.read_csv(self.folder / command / f"{table}.csv").ZONE.dropna()), {2})


class Flags(Case):
    def test_shares_and_a_split_model_add_up_to_each_stope(self):
        for stopes in (SLICES + ", dilution: {hangingwall: 0.4}", SLICES + ", azimuth: 20",
                       "size: {min: [10, 5, 10]}, azimuth: 30"):
            self.solve(self.on_lode(stopes))
            figures = self.table("stopes").set_index("STOPE")
            shares = self.table("shares")
            rows = self.model.iloc[shares.ROW - 1].reset_index()
            self.assertClose(shares[["X", "Y", "Z"]], rows[["XC", "YC", "ZC"]])
            gold = (shares.SHARE * 125 * rows.DENSITY * rows.AU).groupby(shares.STOPE).sum()
            self.assertClose(gold, figures.TONNES * figures.AU, 1e-6)

            cells = self.table("split")
            cells["T"] = cells.XINC * cells.YINC * cells.ZINC * cells.DENSITY
            cells["M"] = cells["T"] * cells.AU
            report = cells[cells.STOPE > 0].groupby("STOPE")[["T", "M"]].sum()
            self.assertClose(report, numpy.transpose([figures.TONNES, figures.TONNES * figures.AU]), 1e-3)
            self.assertClose(cells["M"].sum(), (125 * self.model.DENSITY * self.model.AU).sum(), 1e-6)
            own = cells[cells.STOPE > 0]
            centres = own[["XC", "YC", "ZC"]].mul(own.XINC * own.YINC * own.ZINC, axis=0).groupby(own.STOPE).sum()
            self.assertLess(
                abs(
                    centres.div(figures.VOLUME, axis=0).to_numpy() -
                    figures[["XCENTRE", "YCENTRE", "ZCENTRE"]].to_numpy()).max(), 0.5)
            seen = self.inspect("out/split.dm")
            self.assertEqual(seen["warnings"], [])
            self.assertClose(seen["tonnes"], cells["T"].sum(), 1e-6)


class Evaluate(Case):
    def test_a_survey_against_its_design(self):
        self.on_lode("")
        design, survey = ((5, 10, 5), (15, 18, 25)), ((5, 11, 5), (15, 20, 26))
        self.write("design.obj", boxes_as_obj(A=design, B=((15, 10, 5), (25, 18, 25))))
        self.write("survey.obj", boxes_as_obj(S=survey, FAR=((30, 30, 5), (35, 35, 10))))
        said = self.stopewright("evaluate", "job.yaml", "--solids", "survey.obj", "--against", "design.obj").stdout
        self.assertIn("1 designs have no survey, and 1 surveys no design", said)
        table = self.table("reconciliation").fillna({"SURVEY": "", "DESIGN": ""})
        self.assertEqual(list(zip(table.SURVEY, table.DESIGN)), [("S", "A"), ("FAR", ""), ("", "B")])
        row, both = table.iloc[0], volumes_in(self.model, (5, 11, 5), (15, 18, 25))
        for part, box, volume in ("OVER", survey, 490), ("UNDER", design, 200):
            rest = volumes_in(self.model, *box) - both
            tonnes = (rest * self.model.DENSITY).sum() + 2.5 * (volume - rest.sum())
            self.assertClose([row[part + "_VOLUME"], row[part + "_TONNES"], row[part + "_AU"]],
                             [volume, tonnes, (rest * self.model.DENSITY * self.model.AU).sum() / tonnes])
        self.assertClose(row.ELOS, 490 / 880)
        numpy.testing.assert_allclose([row.ELOS_HW, row.ELOS_FW, row.ELOS_BACK, row.ELOS_FLOOR], [2.05, 0, 0.95, 0],
                                      atol=0.15)

    def test_solids_that_would_count_twice_are_refused(self):
        self.on_lode("")
        self.write("one.obj", boxes_as_obj(A=((5, 10, 5), (15, 18, 25))))
        self.write("two.obj", boxes_as_obj(B=((5, 10, 5), (12, 18, 25)), C=((10, 10, 5), (15, 18, 25))))
        for survey, design, kind in ("one.obj", "two.obj", "designs"), ("two.obj", "one.obj", "surveys"):
            self.assertIn(f"the {kind} B and C share a volume of 320",
                          self.refusal("evaluate", "job.yaml", "--solids", survey, "--against", design))

    def test_skins_come_back_as_overbreak_on_their_own_walls(self):
        self.solve(self.on_lode(SLICES + ", dilution: {hangingwall: 1, footwall: 0.3}"), out="run")
        self.stopewright("evaluate", "job.yaml", "--solids", "run/stopes.dtm", "--against", "run/undiluted.dtm")
        table = self.table("reconciliation")
        self.assertTrue(len(table) > 3 and (table.ELOS_HW > 2 * table.ELOS_FW).all())

    def test_open_solids_are_skipped_only_on_request(self):
        self.on_lode("")
        whole = boxes_as_obj(A=((5, 10, 5), (15, 18, 25)), B=((20, 10, 5), (25, 18, 25)))
        self.write("drawn.obj", "".join(whole.splitlines(True)[:-1]))
        self.assertIn("--skip-open", self.refusal("evaluate", "job.yaml", "--solids", "drawn.obj"))
        self.assertIn("the solid B is open",
                      self.stopewright("evaluate", "job.yaml", "--solids", "drawn.obj", "--skip-open").stderr)
        self.assertEqual((self.summary()["stopes"], self.summary()["skipped"]), (1, ["B"]))


class MissedOre(Case):
    def test_the_pieces_add_up_to_the_ore_that_is_left(self):
        for stopes in (SLICES + ", pillar: [2, 4, 1]", SLICES + ", azimuth: 20", "size: {min: [10, 10, 15]}",
                       "method: mvn, size: {min: [15, 15, 15]}"):
            summary = self.solve(self.on_lode(stopes))
            self.assertClose(self.table("missed_ore").VALUE.sum(), summary["missed_ore_value"], 1e-4)

    def test_a_pillar_is_blamed_for_no_more_than_it_holds(self):
        self.solve(self.on_lode(SLICES.replace("min: 3, max: 6", "min: 2, max: 3") + ", pillar: [0, 30, 0]"))
        self.assertEqual(self.table("stopes").PASSSEQ.max(), 1)
        rules = set(self.table("missed_ore").RULE)
        self.assertTrue("width" in rules and "pillar" not in rules, rules)

    def test_ore_lost_to_the_frame_or_the_schedule_says_so(self):
        self.write("model.csv",
                   [NAMES, *([5 + 10 * i, 5, 5 + 10 * k, 10, 10, 10, 3, 4] for i in (0, 1) for k in (0, 1))])
        self.write("job.yaml", job())
        self.solve("job.yaml", "stopes.dilution={back: 0.3}", "stopes.levels={height: 10}")
        self.assertEqual(set(self.table("missed_ore").RULE), {"model"})
        self.solve("job.yaml",
                   "sequence={discount_rate: 0.1, leave_out_unpaying: true, mining: {tonnes_per_day: 3000}, "
                   "ore_passes: [[500, 500]], development: {metres_per_day: 6, cost_per_metre: 1e6}}",
                   command="sequence")
        self.assertEqual(set(self.table("missed_ore").RULE), {"leave_out_unpaying"})

    def test_each_rule_that_alone_keeps_ore_out_is_named(self):
        # One rich cell and one poor in each stope's worth of the western half; the eastern half is all rich.
        rows = [[
            5 + 10 * i, 5 + 10 * j, 5, 10, 10, 10, 3, 0 if i == 2 else 4 if j == 0 or i > 2 else 1, 2 if i < 2 else 1
        ] for i in range(5) for j in range(2)]
        self.write("model.csv", [NAMES + ["CLASS"], *rows])
        for rule, key in (("cutoff", "cutoff: {field: AU, grade: 3}"), ("max_waste", "max_waste: 0.4"),
                          ("fixed_cost", "fixed_cost: 600000"), ("exclude", "exclude: [{field: CLASS, values: [2]}]"),
                          ("max_share", "max_share: {field: CLASS, values: [2], share: 0.3}"),
                          ("include", "include: [{box: {min: [25, -1, -1], max: [60, 30, 30]}}]"),
                          ("standoff", "exclude: [{box: {min: [-9, 0, 0], max: [-1, 20, 10]}, standoff: 21}]"),
                          ("unpaying", "flat_dilution: {share: 0.6}")):
            text = job(stopes=", " + key).replace("min: [10, 10, 10]", "min: [20, 20, 10]")
            self.assertEqual(self.solve(self.write("job.yaml", text))["stopes"], 1, rule)
            self.assertEqual(set(self.table("missed_ore").RULE), {rule})
        self.write("model.csv", [NAMES, *ROWS])
        self.solve(self.write("job.yaml", job(stopes=", pillar: [10, 0, 0]")))
        self.assertEqual(set(self.table("missed_ore").RULE), {"pillar"})


if __name__ == "__main__":
    harness.main()
