"""cash_flow.xlsx. Its formulas are worked out by LibreOffice if that is installed, as `./dev readers` sees to."""
import shutil
import unittest

import openpyxl
import pandas
from numpy.testing import assert_allclose

from harness import ROOT, Case, built_with, main

STUDY = ROOT / "samples/panel/study.yaml"


@unittest.skipUnless(built_with("XLSXWRITER"), "this build writes no workbooks")
class CashWorkbook(Case):
    def plan(self, *changes, out="out"):
        return self.solve(STUDY, "plan.gap=1", "access.feedback=false", *changes, command="plan", out=out)

    def book(self, **options):
        return openpyxl.load_workbook(self.folder / "out/cash_flow.xlsx", **options)

    def recalculated(self, book):
        """A book that openpyxl saves has its formulas, and none of our figures for them."""
        book.save(self.folder / "bare.xlsx")
        self.call("soffice", f"-env:UserInstallation={(self.folder / 'profile').as_uri()}", "--headless",
                  "--convert-to", "xlsx", "--outdir", "worked", "bare.xlsx")
        return openpyxl.load_workbook(self.folder / "worked/bare.xlsx", data_only=True)

    def test_it_has_the_figures_of_the_table_with_formulas_for_the_totals_and_names_as_text(self):
        accounts = self.plan("finance.yearly.0.name='=1+1'")["accounts"]
        figures, formulas = self.book(data_only=True), self.book()
        titles, *rows, _ = figures["Cash flow"].values
        flow = pandas.read_csv(self.folder / "out/cash_flow.csv")
        self.assertEqual(list(titles), list(flow))
        assert_allclose(rows, flow, atol=1e-6)
        assert_allclose([cell.value for cell in figures["Summary"][2][1:]],
                        [accounts[key]["npv"] for key in ("before_tax", "after_tax")])
        for cell in [*formulas["Summary"][2][1:], *formulas["Cash flow"][len(flow) + 2][1:]]:
            self.assertEqual(cell.data_type, "f")
        self.assertEqual([cell.data_type for cell in formulas["Inputs"]["A"] if cell.value == "=1+1"], ["s"])

    @unittest.skipUnless(shutil.which("soffice"), "LibreOffice is not installed")
    def test_libreoffice_gets_our_figure_for_every_formula_also_in_a_later_plan(self):
        self.plan(out="first")
        for changes in ([], [f"revise.from={self.folder / 'first'}", "revise.mined.until=2027-11-20"]):
            self.plan(*changes)
            ours, theirs = self.book(data_only=True), self.recalculated(self.book())
            formulas = [cell for sheet in self.book() for row in sheet for cell in row if cell.data_type == "f"]
            self.assertGreater(len(formulas), 500)
            for cell in formulas:
                own, other = (book[cell.parent.title][cell.coordinate].value for book in (ours, theirs))
                self.assertAlmostEqual(own, other, delta=1e-6 + 1e-9 * abs(own), msg=f"{cell}: {cell.value}")

    @unittest.skipUnless(shutil.which("soffice"), "LibreOffice is not installed")
    def test_a_change_to_an_input_reaches_the_npv(self):
        cash = self.plan()["accounts"]["before_tax"]["cash"]
        book = self.book()
        book["Inputs"]["B2"] = 0  # the discount rate
        self.assertAlmostEqual(self.recalculated(book)["Summary"]["B2"].value, cash, delta=1e-3)


if __name__ == "__main__":
    main()
