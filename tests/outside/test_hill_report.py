"""The hill of value and the risk in the report's page."""
import pandas

import report_case
from report_case import ReportCase
from test_strategy import PANEL, QUICK

MARKS = "[...document.querySelectorAll('#hill .chart [data-mark]')].map(mark => mark.dataset.mark)"


class Hill(ReportCase):
    def test_the_map_has_every_case_and_its_top_is_in_the_shaded_region(self):
        summary = self.solve(PANEL, *QUICK, "simulations={AU: [AU]}", command="strategy")
        self.open_page()
        marks = self.ask(MARKS)
        self.assertEqual(len(marks) - 2, summary["strategy"]["cases"])
        self.assertEqual((marks.count("top"), marks.count("break-even")), (1, 1))
        self.assertGreater(self.ask("document.querySelectorAll('#hill .contour').length"), 4)
        is_shaded = self.ask("""[...document.querySelectorAll('#hill .chart circle:not([data-mark=top])')].map(
            dot => document.querySelector('#hill .near-top').isPointInFill(
                new DOMPoint(dot.cx.baseVal.value + 0.013, dot.cy.baseVal.value + 0.007)))""")
        below_top = 1 - pandas.read_csv(self.folder / "out/hill.csv").NPV / summary["strategy"]["top_npv"]
        shaded = below_top[is_shaded]
        self.assertEqual(shaded.min().round(9), 0)
        self.assertLess(shaded.max(), 0.04)
        self.assertEqual(self.ask("document.querySelectorAll('#hill-prices [data-mark=top]').length"), 2)
        text = self.ask("document.body.innerText")
        for finding in summary["strategy"]["findings"]:
            self.assertIn(finding, text)
        self.assertIn(f"{summary['risk']['npv']['p90']:,.0f}", self.ask("document.querySelector('#risk').innerText"))

    def test_a_case_that_is_cut_short_is_never_a_plain_point(self):
        for change in ("strategy.rate=", "strategy.vary=none"):  # a line, and a map
            summary = self.solve(PANEL, *QUICK, change, "solver.time_limit=1.0e-9", command="strategy")
            self.open_page()
            self.assertGreater(summary["strategy"]["cut_short"], 0)
            self.assertEqual(self.ask(MARKS).count("cut short"), summary["strategy"]["cut_short"])


if __name__ == "__main__":
    report_case.main()
