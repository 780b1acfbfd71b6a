"""Models and tables that have been through a spreadsheet, and models that are not plain blocks."""
import datetime
import itertools
import zipfile

import openpyxl
import pandas

import harness
from small_mine import NAMES, ROWS, TONNES, VALUE, job, with_column

STOPE_NAMES = "STOPE TONNES VOLUME VALUE XCENTRE YCENTRE ZCENTRE SLENGTH SAVGWID SHEIGHT".split()
SEQUENCE = """version: 1
sequence:
  table: %s
  discount_rate: 0.1
  development: {metres_per_day: 5, cost_per_metre: 3000}
  mining: {tonnes_per_day: 400}
"""


def stope_rows(values, tonnes=12500):
    return [[f"S{n}", tonnes, 900, value, 100 + 30 * n, 50, 15, 20, 10, 30] for n, value in enumerate(values)]


class Sheets(harness.Case):
    def test_totals_and_notes_under_the_rows(self):
        sums = [sum(column) for column in zip(*ROWS)]
        for footer in ([["", "", "", "", "", "", 36, 48]], [sums], [["Grand Total", *sums[1:]]],
                       [["Итого:"] + [""] * 6 + [48]], [["Average", "", "", 10, 10, 10, 3, 4], [], ["Checked on site"],
                                                        ["", "", "see memo"] + [""] * 5]):
            with self.subTest(footer):
                self.write("model.csv", [NAMES, *ROWS, *footer])
                summary = self.solve(self.write("job.yaml", job()))
                self.assertEqual(summary["value"], VALUE)
                self.assertRegex(summary["warnings"][0], "line 14.*totals")
                self.assertEqual(sorted(pandas.read_csv(self.folder / "out/blocks.csv").STOPE.dropna()),
                                 list(range(1, 13)))

    def test_a_labelled_total_that_has_a_position(self):
        means = [sum(column) / len(ROWS) for column in zip(*ROWS)]
        rows = [["ID", *NAMES], *([f"B{n}", *row] for n, row in enumerate(ROWS))]
        for footer in [["Average", *means]], [["Média", *means]], [["Total", 0, 0, 0, *means[3:]], ["Mean", *means]]:
            summary = self.solve(self.write("job.yaml", job(file=self.write("model.csv", rows + footer))))
            self.assertEqual(summary["value"], VALUE)
            self.assertRegex(summary["warnings"][0], "line 14.*totals")
        rows[-1][0] = "Ley media"
        seen = self.inspect(self.write("model.csv", rows))
        self.assertEqual((seen["tonnes"], seen["warnings"]), (TONNES, []))
        rows[3][0] = "Level 2 total"
        self.assertIn("line 4 is labelled like totals", self.inspect(self.write("model.csv", rows))["warnings"][0])

    def test_a_row_that_lost_its_position_is_no_total(self):
        for rows, line in (([*ROWS[:5], ["", "", "", 10, 10, 10, 3, 4],
                             *ROWS[5:]], 7), ([*ROWS[:5], ["note"], *ROWS[5:]], 7), ([*ROWS, ["#REF!"] * 8], 14),
                           ([*ROWS, [512035, "", "", 10, 10, 10, 3, 4]], 14)):
            self.assertIn(f"line {line}:", self.refusal("inspect", self.write("model.csv", [NAMES, *rows])))
        self.write("model.csv", [NAMES, *ROWS[:6], ["Level 1200 Total"] + [""] * 6 + [24], *ROWS[6:]])
        self.assertEqual(self.inspect("model.csv")["tonnes"], TONNES)

    def test_notes_beside_the_rows_but_not_a_split_number(self):
        rows = [row + ["", "ask geology" if n == 3 else ""] for n, row in enumerate(ROWS)]
        self.write("model.csv", [NAMES + ["", ""], *rows])
        self.assertEqual(self.solve(self.write("job.yaml", job()))["value"], VALUE)
        self.assertEqual(pandas.read_csv(self.folder / "out/blocks.csv").MINEFRAC.sum(), 12)
        shifted = [*rows[:5], [*ROWS[5][:7], "", 4, ""], *rows[6:]]
        self.assertIn("line 7 has a number just past the last column, AU",
                      self.inspect(self.write("model.csv", [NAMES + ["", ""], *shifted]))["warnings"][0])
        rows[5][7] = "4,5"
        self.assertIn("line 7", self.refusal("inspect", self.write("model.csv", [NAMES + ["", ""], *rows])))

    def test_below_detection_and_percentages(self):
        seen = self.inspect(self.write("model.csv", with_column("CU", ["<0.01", "< 0.005", "BDL", "2.5%", 1.5, "TR"])))
        self.assertAlmostEqual(seen["fields"]["CU"]["mean"], 4 / 6)
        self.assertEqual(seen["warnings"], ["CU is below detection in 6 rows, which count as 0"])
        self.assertEqual(
            self.inspect(self.write("model.csv", with_column("R", ["<1", "OX"])))["fields"]["R"]["type"], "text")

    def test_money_and_every_way_of_grouping(self):
        for mark, cells in ((".", [
                "1,234,567.5", "12,34,567.5", "1'234'567.5", "1 234 567.5", "$1,234,567.50", "A$ 1234567.5"
        ]), (",", ["1.234.567,5", "1\u00a0234\u00a0567,5", "1 234 567,5", "R$ 1.234.567,50", "1234567,5 €"])):
            for cell, sign in [(cell, 1) for cell in cells] + [(f"({cells[-1]})", -1), (f"-{cells[-1]}", -1)]:
                lines = [NAMES + ["V"], *(row[:6] + [f"2{mark}75", 4, cell] for row in ROWS)]
                self.write("model.csv", "".join(";".join(map(str, line)) + "\n" for line in lines))
                self.assertEqual(self.inspect("model.csv")["fields"]["V"]["max"], sign * 1234567.5, cell)

    def test_a_table_of_stopes_is_read_alike(self):
        self.write("plain.csv", [STOPE_NAMES, *stope_rows([950000, 720000])])
        npv = self.solve(self.write("job.yaml", SEQUENCE % "plain.csv"), command="sequence")["sequence"]["npv"]
        header = "STOPE,Tonnes (t),VOLUME [m³],VALUE ($),XCENTRE,YCENTRE,ZCENTRE,SLENGTH (m),SAVGWID,SHEIGHT"
        rows = [*stope_rows([950000, 720000]), ["Total", 25000, 1800, 1670000, 115, 50, 15, 20, 10, 30]]
        self.write("plain.csv", [[header], *rows])
        self.assertEqual(self.solve("job.yaml", command="sequence")["sequence"]["npv"], npv)
        for usual, other in ("(m)", "(ft)"), ("(t)", "(kt)"), ("($)", "(k$)"):
            self.write("plain.csv", [[header.replace(usual, other)], *rows])
            self.assertIn(f"{other}, but the job needs that in {usual[1]}", self.refusal("sequence", "job.yaml"))
        rows = [STOPE_NAMES, *stope_rows(["950.000", "720.000"], "12.500"), ["Total", "25.000"] + [""] * 8]
        self.write("plain.csv", "".join(";".join(map(str, row)) + "\n" for row in rows))
        self.assertIn("sequence.decimal_mark", self.refusal("sequence", "job.yaml"))
        self.assertEqual(self.solve("job.yaml", "sequence.decimal_mark=,", command="sequence")["sequence"]["npv"], npv)

    def test_digits_lost_to_scientific_notation(self):
        self.write("model.csv", [NAMES, *([row[0], f"{row[1]:.2E}", *row[2:7], n] for n, row in enumerate(ROWS))])
        self.assertRegex(self.refusal("run", self.write("job.yaml", job())),
                         "YC is 7.34E.06 on line 2.*lost its last digits")
        self.assertNotIn("keep_first", self.stopewright("init", "model.csv", "-o", "-").stdout)
        self.write("model.csv", [NAMES, *([row[0], f"{row[1]:.2E}", *row[2:]] for row in ROWS)])
        self.assertIn("lost its last digits", self.refusal("run", "job.yaml"))
        self.write("model.csv", [NAMES, *([f"{cell:.6E}" for cell in row] for row in ROWS)])
        self.assertEqual(self.inspect("model.csv")["warnings"], [])


class Workbooks(harness.Case):
    def save(self, **sheets):
        book = openpyxl.Workbook()
        book.active.append(["Notes on this estimate"])
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(self.folder / "model.xlsx")
        return book

    def test_a_model_with_a_title_totals_and_other_sheets(self):
        header, *rows = with_column("ROCK", ['Руда, "A"', "B"])
        self.save(Prices=[["Au", "Cu"], [50, 8]], Model=[["Resource 2026"], [], header, *rows, [], ["Total", None, 1]],
                  Old=[NAMES, [*ROWS[0][:6], 2.123456789012, 1], [*ROWS[1][:6], 2.123456789012, 1]])
        summary = self.solve(self.write("job.yaml", job(file="model.xlsx")))
        self.assertEqual(summary["value"], VALUE)
        self.assertRegex(" ".join(summary["warnings"]), "Old has coordinates too.*line 17 holds totals")
        flagged = pandas.read_csv(self.folder / "out/blocks.csv", skiprows=2)
        self.assertEqual((flagged.ROCK[0], flagged.MINEFRAC.sum()), ('Руда, "A"', 12))
        self.assertAlmostEqual(self.inspect("model.xlsx", "model.element=old")["tonnes"], 4246.913578024, 8)
        self.assertIn("Prices, Model, Old", self.refusal("inspect", "model.xlsx", "--set", "model.element=New"))

    def test_a_fault_names_its_row_and_percentages_are_pointed_out(self):
        book = self.save(Model=[[], NAMES, *ROWS])
        book["Model"]["H5"].number_format = "0.00%"
        book.save(self.folder / "model.xlsx")
        self.assertIn("formatted as percentages", self.inspect("model.xlsx")["warnings"][0])
        book["Model"]["H9"] = "pending"
        book.save(self.folder / "model.xlsx")
        self.assertIn('line 9: AU is "pending"', self.refusal("run", self.write("job.yaml", job(file="model.xlsx"))))

    def test_a_date_is_no_grade_but_a_number_with_a_unit_is(self):
        book = self.save(Model=[NAMES, *ROWS])
        cell = book["Model"]["H3"]
        for shown in '0.00 "days"', r"0.0\ \m", "[Red]#,##0.00_);[$SFr.-807] 0", "0.00E+00", "General":
            cell.number_format = shown
            book.save(self.folder / "model.xlsx")
            self.assertEqual(self.inspect("model.xlsx")["fields"]["AU"]["mean"], 4, shown)
        cell.value = datetime.date(2026, 5, 1)
        for shown in "mm-dd-yy", "d-mmm", "[$-407]d. mmm", "yyyy-mm-dd":
            cell.number_format = shown
            book.save(self.folder / "model.xlsx")
            self.assertIn('line 3: AU is "2026/05/01"',
                          self.refusal("run", self.write("job.yaml", job(file="model.xlsx"))))

    def test_a_formula_with_no_result_is_pointed_out(self):
        self.save(Model=[NAMES, *ROWS[:-1], [*ROWS[-1][:7], "=2*2"]])
        self.assertIn("1 formulas of sheet Model (first H13)", self.inspect("model.xlsx")["warnings"][0])

    def pack(self, sheet, strings=""):
        """As programs other than Excel may write it: with prefixes, absolute targets and cells that give no place."""
        with zipfile.ZipFile(self.folder / "model.xlsx", "w") as book:
            book.writestr("xl/workbook.xml", '<x:workbook><x:sheet name="C" r:id="c"/><x:sheet name="S" r:id="s"/>'
                          "</x:workbook>")
            book.writestr("xl/_rels/workbook.xml.rels", '<Relationships><Relationship Id="c" Type="x/chartsheet"/>'
                          '<Relationship Id="s" Type="x/worksheet" Target="/xl/S.xml"/></Relationships>')
            book.writestr("xl/sharedStrings.xml", f"<sst>{strings}</sst>")
            book.writestr("xl/s.xml", sheet if sheet.startswith("<!") else f"<x:worksheet>{sheet}</x:worksheet>")
        return "model.xlsx"

    def test_every_way_that_a_cell_may_be_stored(self):
        header = "".join(f'<x:c t="inlineStr"><x:is><x:t>{name}</x:t></x:is></x:c>' for name in NAMES[:-1])
        rows = "".join("<x:row>" + "".join(f"<x:c><x:f>A1</x:f><x:v>{cell}</x:v></x:c>" for cell in row) + "</x:row>"
                       for row in ROWS)
        runs = "<si><r><t>A</t></r><r><t>U</t></r><rPh><t>kin</t></rPh></si>"
        seen = self.inspect(self.pack(f'<x:row>{header}<x:c r="H1" t="s"><x:v>0</x:v></x:c></x:row>{rows}', runs))
        self.assertEqual((seen["tonnes"], seen["fields"]["AU"]["mean"], seen["warnings"]), (TONNES, 4, []))

    def test_a_sheet_that_contradicts_itself_or_would_fill_the_memory(self):
        for sheet in ('<row r="2"/><row r="1"/>', '<row><c r="B1"/><c r="A1"/></row>', "<c/>", "<row>",
                      '<row><c t="s"><v>0</v></c></row>', '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'):
            self.assertIn("damaged", self.refusal("inspect", self.pack(sheet)), sheet)
        self.assertIn("unpacks to more than", self.refusal("inspect", self.pack('<row r="60000000"/>')))

    def test_a_hidden_sheet_comes_last(self):
        book = self.save(Old=[NAMES, *ROWS[:4]], Model=[NAMES, *ROWS])
        book["Old"].sheet_state = "hidden"
        book.save(self.folder / "model.xlsx")
        self.assertEqual(self.inspect("model.xlsx")["tonnes"], TONNES)
        self.assertEqual(self.inspect("model.xlsx", "model.element=Old")["tonnes"], TONNES / 3)

    def test_a_decimal_comma_is_only_that_of_texts(self):
        self.save(Model=[NAMES, *([*row[:6], 2.875, "2,500"] for row in ROWS)])
        seen = self.inspect("model.xlsx", "model.decimal_mark=,")
        self.assertEqual((seen["tonnes"], seen["fields"]["AU"]["max"]), (12000 * 2.875, 2.5))

    def test_a_table_of_stopes(self):
        self.save(Stopes=[STOPE_NAMES, *stope_rows([950000, 720000])])
        self.solve(self.write("job.yaml", SEQUENCE % "model.xlsx"), command="sequence")
        self.assertEqual(sorted(pandas.read_csv(self.folder / "out/schedule.csv").NAME), ["S0", "S1"])

    def test_one_that_unpacks_too_far_or_is_cut_short(self):
        self.save(Model=[NAMES, *ROWS])
        whole = (self.folder / "model.xlsx").read_bytes()
        (self.folder / "cut.xlsx").write_bytes(whole[:len(whole) // 2])
        self.assertIn("damaged", self.refusal("inspect", "cut.xlsx"))
        with zipfile.ZipFile(self.folder / "model.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
            with book.open("xl/worksheets/sheet9.xml", "w") as sheet:
                for _ in range(501):
                    sheet.write(b" " * 1_000_000)
        self.assertIn("unpacks to more than 500,000,000", self.refusal("inspect", "model.xlsx"))


class Models(harness.Case):
    def test_tonnes_in_other_units(self):
        for name, each, tonnes in (("Mass (kt)", 2.5, 2500), ("Масса, тыс. т", 2.5, 2500), ("TONS_ST", 1000, 907.18474),
                                   ("Mass [kg]", 2.5e6, 2500)):
            self.write("model.csv", with_column(f'"{name}"', [each]))
            self.assertAlmostEqual(self.inspect("model.csv", f"model.columns.tonnes='{name}'")["tonnes"], 12 * tonnes)
        self.write("model.csv", with_column("MASS", [2.5]))
        self.assertIn("as heavy as rock", self.refusal("inspect", "model.csv", "--set", "model.columns.tonnes=MASS"))

    def test_one_slip_does_not_make_fractions_percentages(self):
        for slip in 1.05, 35:
            self.write("model.csv", with_column("P", [0.5] * 11 + [slip]))
            self.assertIn(f"line 13: P is {slip}",
                          self.refusal("inspect", "model.csv", "--set", "model.columns.proportion=P"))

    def test_indexes_from_0_or_1_and_in_a_turned_model(self):
        keys = "model.columns.index=[I,J,K]", "model.row_size=[10,20,5]", "model.origin=[1000,2000,300]"
        for first in 0, 1:
            cells = itertools.product(range(first, first + 3), repeat=3)
            self.write("model.csv", [["I", "J", "K", "SG"], *([*cell, 2] for cell in cells)])
            self.assertIn("model.columns.index", self.refusal("inspect", "model.csv"))
            seen = self.inspect("model.csv", *keys)
            self.assertEqual((seen["min"], seen["max"]), ([1000, 2000, 300], [1030, 2060, 315]))
        self.assertEqual(self.inspect("model.csv", *keys, "model.first_index=0")["min"], [1010, 2020, 305])
        turned = self.inspect("model.csv", *keys, "model.rotation={angles: [90]}")
        self.assertEqual([round(at, 6) for at in turned["min"] + turned["max"]], [1000, 1970, 300, 1060, 2000, 315])

    def test_blocks_that_a_boundary_cuts(self):
        for name, values, key in ("TON", [3000, 600, 0], "tonnes"), ("VOL", [1000, 200, 0], "volume"):
            self.write("model.csv", with_column(name, values))
            summary = self.solve(self.write("job.yaml", job(model=f", columns: {{{key}: {name}}}")))
            self.assertEqual((summary["stopes"], summary["tonnes"], summary["value"]), (8, 14400, 14400 * 120))
        self.write("model.csv", with_column("VOL", [1000, 1200]))
        self.assertIn("line 3: VOL is 1200, but the whole block is 1000", self.refusal("run", "job.yaml"))

    def test_a_percent_model(self):
        for shares in [100, 50, 25], [1, 0.5, 0.25]:
            self.write("model.csv", with_column("P", shares))
            summary = self.solve(self.write("job.yaml", job(model=", columns: {proportion: P}")))
            self.assertEqual((summary["stopes"], summary["value"]), (8, 12000 * (120 + 20)))
            table = pandas.read_csv(self.folder / "out/stopes.csv")
            self.assertEqual(set(zip(table.AU, table.WASFRAC)), {(4, 0), (2, 0.5)})
            self.assertEqual(self.solve("job.yaml", "stopes.max_waste=0.4")["stopes"], 4)
            self.assertEqual(self.inspect("model.csv", "model.columns.proportion=P")["ore_tonnes"], 21000)
        self.write("job.yaml", job(model=", columns: {proportion: P}").split("economics")[0] + "economics: {value: "
                   "{field: AU, per: tonne, waste_cost: 2}}\nstopes: {method: packing, size: {min: [10, 10, 10]}}")
        self.assertEqual(self.solve("job.yaml")["value"], 12000 * (4 + 1))

    def test_overlaps_that_are_only_rounding_lose_no_row_and_count_no_rock_twice(self):
        cuts = [0, 3.333, 4.448, 10]
        rows = [[5 + 10 * n, 5, round((low + high) / 2, 2), 10, 10, round(high - low + 0.004, 2), 3, 4]
                for n in range(2) for low, high in itertools.pairwise(cuts)]
        self.write("model.csv", [NAMES, *rows])
        self.assertNotIn("overlaps", self.stopewright("init", "model.csv", "-o", "-").stdout)
        summary = self.solve(self.write("job.yaml", job()))
        self.assertEqual(summary["warnings"], [])
        self.assertTrue(5995 < summary["tonnes"] <= 6000)
        rows[1][5] += 0.2
        self.write("model.csv", [NAMES, *rows])
        self.assertIn("overlapping rows: line 3", self.refusal("run", "job.yaml"))

    def test_one_parent_among_sub_cells_with_no_sizes(self):
        cells = [c for c in itertools.product((2.5, 7.5, 12.5, 17.5), repeat=3) if min(c) < 10]
        self.write("model.csv", [["X", "Y", "Z", "SG", "AU"], *([*c, 3, 4] for c in [*cells, (15, 15, 15)])])
        self.assertIn("line 58 is a larger block among sub-cells", self.refusal("run", self.write("job.yaml", job())))

    def test_vulcan_offsets_give_the_bearing_and_flags_go_back_in_its_form(self):
        names = "xcentre ycentre zcentre xworld yworld zworld xlength ylength zlength Density AU rock".split()
        rows = [[
            x, y, 5, 7000 + 0.8 * x + 0.6 * y, 9000 - 0.6 * x + 0.8 * y, 305, 10, 10, 10, 3, 4 if x < 20 else -9, "ox"
        ] for x in (5, 15, 25) for y in (5, 15)]
        headings = [[f"Variable {label}:"] + [""] * 8 + cells
                    for label, cells in (("descriptions", ["sg", "gold", ""]), ("types", ["float", "float", "name"]),
                                         ("defaults", [2.7, -9, "air"]))]
        self.write("model.csv", [names, *headings, *rows])
        seen = self.inspect("model.csv")
        self.assertAlmostEqual(seen["frame"]["angles"][0], 36.8698976, 5)
        self.assertEqual((seen["fields"]["AU"]["absent"], seen["fields"]["Density"]["absent"]), (2, 0))
        self.assertAlmostEqual(self.solve(self.write("job.yaml", job()))["value"], VALUE / 3, 3)
        back = pandas.read_csv(self.folder / "out/blocks_vulcan.csv", dtype=str)
        self.assertEqual(list(back.columns[6:]), "volume density au rock stope minefrac".split())
        self.assertEqual(list(back.iloc[1, 7:]), "float float name integer float".split())
        self.assertEqual(list(back.iloc[2, 7:]), "2.7 -9 air 0 0".split())
        self.assertEqual(list(back.iloc[-1]), "7029 8997 305 10 10 10 1000 3 -9 ox 0 0".split())


if __name__ == "__main__":
    harness.main()
