"""Simulated grades: the confidence of each stope and the spread of a plan, worked out again from the files."""
import numpy as np
import pandas

import harness
from harness import ROOT

STUDY, COUNT = ROOT / "samples/panel/study.yaml", 12
NAMES = [f"AU_S{number:02}" for number in range(1, COUNT + 1)]


class Risk(harness.Case):
    def setUp(self):
        super().setUp()
        rng = np.random.default_rng(1)
        self.model = pandas.read_csv(ROOT / "samples/panel/model.csv")
        east = self.model.iloc[:, 0]
        for name in NAMES:
            trend = np.exp(0.7 * np.sin(east / rng.uniform(20, 60) + rng.uniform(0, 6)) - 0.12)
            self.model[name] = (self.model.AU * trend * rng.lognormal(0, 0.2, len(east))).round(3)
        self.save()

    def save(self):
        self.model.to_csv(self.folder / "model.csv", index=False)
        self.changes = [f"model.file={self.folder / 'model.csv'}", "simulations={AU: {from: AU_S01, to: AU_S12}}"]

    def table(self, name, out="out"):
        return pandas.read_csv(self.folder / out / f"{name}.csv")

    def test_each_stope_has_its_head_grade_in_the_stated_share(self):
        values = []
        for confidence in ("", 0.75, 1):
            summary = self.solve(STUDY, *self.changes, "access=", "stopes.cutoff={field: AU, head_grade: 2.5}",
                                 f"stopes.confidence={confidence}")
            blocks = self.table("blocks").query("STOPE > 0")  # of one size, and each wholly in a stope
            tonnes = blocks.SG.groupby(blocks.STOPE).sum()
            grades = blocks[NAMES].mul(blocks.SG, axis=0).groupby(blocks.STOPE).sum().div(tonnes, axis=0)
            shares = (grades >= 2.5).mean(axis=1)
            np.testing.assert_allclose(self.table("stopes").CONFIDENCE, shares)
            self.assertGreaterEqual(shares.min(), confidence or 0)
            values.append(summary["value"])
        self.assertTrue(values[0] > values[1] > values[2] > 0, values)

    def test_the_spread_is_that_of_the_same_plan_valued_on_each_simulation(self):
        # The headings' ore goes by another field, so that it is the same rock in every simulation.
        self.model["CONTROL"] = self.model.AU
        self.save()
        changes = [*self.changes, "access.ore.field=CONTROL", "plan.gap=0.1", "stopes.mining_recovery=0.9"]
        summary = self.solve(STUDY, *changes, command="plan")
        sweep = [*changes, "simulations=", f"sweep={{simulated: {NAMES}}}", "output.formats=[csv]"]
        self.stopewright("sweep", STUDY, "--from", "out", "-o", "each",
                         *(word for change in sweep for word in ("--set", change)))
        npvs = self.table("sweep", "each").NPV
        np.testing.assert_allclose(self.table("risk").NPV, npvs, rtol=1e-7)
        np.testing.assert_allclose([summary["risk"]["npv"][key] for key in ("p10", "p50", "p90", "sd")],
                                   [*npvs.quantile([0.1, 0.5, 0.9]), npvs.std()], rtol=1e-6)
        periods = self.table("risk_periods")
        metal = np.array([self.table("periods", f"each/scenario_{n + 1:03}")[f"{name}_METAL"][:len(periods)]
                          for n, name in enumerate(NAMES)])
        for column, share in [("MIN", 0), ("P10", 0.1), ("P90", 0.9)]:
            np.testing.assert_allclose(periods[f"AU_METAL_{column}"], np.quantile(metal, share, axis=0), 1e-7, 1e-6)

    def test_simulations_that_are_at_fault_are_refused_or_warned_of(self):
        for change, words in [
            ("simulations={AU: {from: AU_S01, to: AU_S13}}", "AU_S13"),
            ("simulations={AU: {from: AU_S01, to: CU_S12}}", "differ only in their last number"),
            ("simulations={AU: [AU_S01, au_s01]}", "listed twice"),
            ("simulations={AU_S02: [AU_S01]}", "neither the economics nor a cut-off uses this field"),
            ("simulations={AU: [AU_S01], AU_S02: [AU_S03, AU_S04]}", "as many of each"),
            ("stopes.confidence=80", "for 80 %, write 0.8"),
        ]:
            with self.subTest(change):
                self.assertIn(words, self.refusal("run", STUDY, "--set", self.changes[0], "--set", change))
        self.assertIn("list them in simulations", self.refusal("run", STUDY, "--set", "stopes.confidence=0.8"))

        self.model[NAMES] = self.model[["AU"] * COUNT].to_numpy()
        self.model.loc[::2, NAMES[3]] = np.nan
        self.save()
        summary = self.solve(STUDY, *self.changes, "access=", "stopes.confidence=1")
        self.assertIn("first in AU_S04; the estimate stands there", " ".join(summary["warnings"]))
        self.assertEqual(summary["value"], self.solve(STUDY, "access=")["value"])
        self.model[NAMES] *= 1000
        self.save()
        self.assertIn("check their unit", " ".join(self.solve(STUDY, *self.changes, "access=")["warnings"]))


if __name__ == "__main__":
    harness.main()
