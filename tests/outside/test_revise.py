"""Going on from earlier results: revise, diff, a plan made again from a date, and a sweep over a fixed design."""
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import jsonschema
import numpy as np
import pandas

import harness
import small_mine
from harness import PROGRAM, ROOT, SHARED
from mixed_revisions import check_changes, check_nothing_changed, is_same_solid, scaled, solids_by_name, write_solids

VEIN, MINE = ROOT / "samples/vein/job.yaml", ROOT / "samples/panel/mine.yaml"
QUICKLY = ("output.formats=[csv, obj]", "plan.gap=0.2")
AS_OPTIONS = [word for change in QUICKLY for word in ("--set", change)]


class RevisionCase(harness.Case):
    def table(self, name):
        return pandas.read_csv(self.folder / name)

    def changes(self, out):
        return self.table(f"{out}/changes.csv").set_index("NAME").CHANGE

    def steps(self, out):
        return self.table(f"{out}/reserve_changes.csv").set_index("STEP")

    def solids(self, out, stem="stopes"):
        return solids_by_name(self.folder / out, stem)

    def assert_changes_agree(self, earlier, later):
        self.assertEqual(list(check_changes(self.folder / earlier, self.folder / later)), [])
        jsonschema.validate(self.summary(later), json.loads((ROOT / "schemas/summary.schema.json").read_text()))

    def assert_nothing_changed(self, earlier, later):
        self.assertEqual(list(check_nothing_changed(self.folder / earlier, self.folder / later)), [])


class TwelveBlocks(RevisionCase):
    """Each block is a stope of 3,000 t, which is worth 3,000 x (50 x its grade - 80)."""

    def setUp(self):
        super().setUp()
        self.write_grades({})
        self.write("job.yaml", small_mine.job())
        self.solve("job.yaml", out="march")

    def write_grades(self, by_row):
        rows = [[*row[:-1], by_row.get(n, 4)] for n, row in enumerate(small_mine.ROWS)]
        self.write("model.csv", [small_mine.NAMES, *rows])

    def name_of_row(self, row, out="march"):
        stopes = self.table(f"{out}/stopes.csv").set_index(["XCENTRE", "YCENTRE", "ZCENTRE"])
        return stopes.NAME[tuple(small_mine.ROWS[row][:3])]

    def revise(self, *changes, earlier="march", out="june"):
        return self.solve("job.yaml", f"revise.from={earlier}", *changes, out=out)

    def test_each_step_of_the_reserve_is_as_worked_out_by_hand(self):
        mined, poor, dropped = (self.name_of_row(row) for row in (0, 1, 2))
        write_solids(self.folder / "survey.obj", {"CMS": self.solids("march")[mined]})
        self.write_grades({1: 1, 5: 6})
        changes = ("revise.mined.solids=survey.obj", f"revise.drop=[{dropped}]", "economics.mining_cost=90")
        self.revise(*changes)

        self.assertEqual(self.changes("june")[[mined, poor, dropped]].tolist(), ["mined", "dropped", "dropped"])
        value = {"BEFORE": 12 * 120, "MINED": -120, "MODEL": -150 + 100, "PRICES": -11 * 10, "DESIGN": 40 - 110}
        value["AFTER"] = 8 * 110 + 210
        steps = self.steps("june")
        self.assertEqual((steps.VALUE / 3000).round(6).to_dict(), value)
        self.assertEqual((steps.TONNES / 3000).round(6).tolist(), [12, -1, 0, 0, -2, 9])
        self.assertEqual((steps.AU_METAL / 3000).round(6).tolist(), [48, -4, -1, 0, -5, 38])
        self.assertEqual(set(self.solids("june", "removed")), {mined, poor, dropped})
        self.assert_changes_agree("march", "june")

        self.stopewright("diff", "march", "june")
        for name in ("changes.csv", "reserve_changes.csv"):
            pandas.testing.assert_frame_equal(self.table(f"changes/{name}"), self.table(f"june/{name}"))

    def test_a_name_is_never_used_again(self):
        self.write_grades({0: 1})
        self.revise()
        self.write_grades({})
        self.revise(earlier="june", out="september")
        self.assertEqual(self.name_of_row(0, "september"), "STOPE_13")
        for row in range(1, 12):
            self.assertEqual(self.name_of_row(row, "september"), self.name_of_row(row))
        flags = self.table("september/blocks.csv").STOPE
        self.assertEqual([f"STOPE_{number}" for number in flags], [self.name_of_row(n, "september") for n in range(12)])

    def test_keep_and_drop_hold_until_they_are_released(self):
        kept, dropped = self.name_of_row(0), self.name_of_row(1)
        self.revise(f"revise.keep=[{kept}]", f"revise.drop=[{dropped}]")
        self.assertIn("revise.drop", self.table("june/missed_ore.csv").RULE.tolist())
        self.write_grades({0: 1})
        self.assertEqual(self.revise(earlier="june", out="september")["value"], 3000 * (10 * 120 - 30))
        released = self.revise(f"revise.release=[{kept}, {dropped}]", earlier="september", out="december")
        self.assertEqual(released["value"], 3000 * 11 * 120)
        self.assertEqual(self.name_of_row(1, "december"), dropped)

    def test_a_grade_that_has_a_new_name_is_the_same_metal(self):
        self.write("model.csv", [[*small_mine.NAMES[:-1], "AU_2027"], *small_mine.ROWS])
        self.revise("economics.metals.0.field=AU_2027")
        self.assertEqual(self.steps("june").AU_2027_METAL.tolist(), [144000, 0, 0, 0, 0, 144000])

    def test_the_verdict_says_if_its_bound_is_only_for_the_earlier_framework(self):
        self.assertNotIn("earlier design's", self.revise()["verdict"])
        self.assertIn("earlier design's azimuth", self.revise("stopes.levels={height: 10, base: auto}")["verdict"])

    def test_a_kept_stope_that_breaks_a_rule_is_reported_and_stays(self):
        kept = self.name_of_row(0)
        self.write_grades({0: 2, 1: 2})
        summary = self.revise(f"revise.keep=[{kept}]", "stopes.cutoff={field: AU, grade: 3}")
        self.assertEqual((summary["stopes"], summary["faults"], summary["kept_faults"]), (11, 0, 1))
        self.assertEqual(self.table("june/faults.csv")[["NAME", "RULE"]].values.tolist(), [[kept, "cutoff"]])

    def test_diff_pairs_the_stopes_of_two_fresh_runs_by_their_ground(self):
        self.write_grades({0: 1})
        self.solve("job.yaml", out="fresh")
        self.stopewright("diff", "march", "fresh")
        self.assertEqual(self.changes("changes").value_counts().to_dict(), {"same": 11, "dropped": 1})
        self.assertEqual(self.steps("changes").VALUE[["MODEL", "DESIGN"]].tolist(), [-450000, 90000])

        (self.folder / "model.csv").unlink()
        self.assertIn("is not to hand", self.stopewright("diff", "march", "fresh").stderr)
        self.assertFalse(self.summary("changes")["revision"]["steps_are_exact"])
        self.assertEqual(self.steps("changes").VALUE.DESIGN, -360000)

    def test_results_that_cannot_be_used_are_an_error_that_says_why(self):
        design = (self.folder / "march/design.json").read_text()
        for folder, text in [("short", design[: len(design) // 2]), ("edited", design.replace("STOPE_1", "STOPE_X")),
                             ("newer", design.replace('"version": 1', '"version": 2', 1)), ("lost", None)]:
            shutil.copytree(self.folder / "march", self.folder / folder)
            file = self.folder / folder / "design.json"
            file.write_text(text) if text else file.unlink()
        (self.folder / "empty").mkdir()
        self.write("far.csv", [small_mine.NAMES, *([row[0] + 9000, *row[1:]] for row in small_mine.ROWS)])
        self.solve("job.yaml", "model.file=far.csv", out="far")
        for folder, words in [("nowhere", "no results"), ("empty", "no design.json"), ("short", "cut short"),
                              ("edited", "changed since"), ("newer", "newer Stopewright"), ("lost", "is missing"),
                              ("far", "another mine")]:
            self.assertIn(words, self.refusal("run", "job.yaml", "--from", folder, "-o", "june"))
            self.assertFalse((self.folder / "june/summary.json").exists())
        self.assertIn("two mines", self.refusal("diff", "march", "far"))

    def test_a_revision_that_cannot_be_carried_out_is_refused_at_its_key(self):
        for change, words in [("keep=[STOPE_99]", "no stope STOPE_99"), ("mined.periods=2", "no schedule"),
                              ("least_gain=2", "least_gain"), ("mined={until: 2028-01-01, periods: 1}", "not both")]:
            self.assertIn(words, self.refusal("run", "job.yaml", "--from", "march", "--set", f"revise.{change}"))
        both = "revise={keep: [STOPE_1], drop: [1]}"
        self.assertIn("revise.keep too", self.refusal("run", "job.yaml", "--from", "march", "--set", both))

    def test_the_earlier_results_may_be_the_output_folder_and_survive_a_failure(self):
        files = {file: file.read_bytes() for file in (self.folder / "march").iterdir()}
        self.refusal("run", "job.yaml", "--from", "march", "-o", "march", "--set", "revise.keep=[STOPE_99]")
        self.assertIn("would replace", self.refusal("diff", "march", "march", "-o", "march"))
        self.assertEqual({file: file.read_bytes() for file in (self.folder / "march").iterdir()}, files)
        self.revise("revise.drop=[STOPE_2]", out="march")
        self.assertEqual(self.changes("march").STOPE_2, "dropped")
        self.assertEqual(self.revise(out="march")["revision"]["stopes"]["same"], 11)

    def test_a_sweep_over_a_fixed_design_changes_no_stope(self):
        sweep = "sweep={mode: one_at_a_time, economics.mining_cost: [70, 250], economics.metals.AU.price: [45, 55]}"
        for option, design in [("--from", "march"), ("--solids", "march/stopes.obj")]:
            self.stopewright("sweep", "job.yaml", option, design, "--set", sweep, "-o", option[2:])
            self.assertEqual(set(self.table(f"{option[2:]}/sweep.csv").STOPES), {12})
            tornado = self.table(f"{option[2:]}/tornado.csv").set_index("KEY")
            self.assertEqual((tornado[["LOW", "BASE", "HIGH"]] / small_mine.TONNES).round(6).T.to_dict("list"),
                             {"economics.mining_cost": [-50, 120, 130], "economics.metals.AU.price": [100, 120, 140]})
            self.assertEqual(tornado.LOW_SETTING.tolist(), [250, 45])


class SlopingWalls(RevisionCase):
    def test_the_rest_is_optimised_around_a_drafted_stope_and_keeps_its_steps(self):
        quickly = ("solver.gap=1", "output.formats=[csv, obj]")
        self.solve(VEIN, *quickly, out="march")
        name = self.table("march/stopes.csv").query("LEVELID == 2 and QUAD == 4").NAME.iloc[0]
        drafted = self.solids("march")[name] + (0, 1.5, 0)
        write_solids(self.folder / "drafted.obj", {"mine": drafted})
        self.write("job.yaml", VEIN.read_text().replace("model.csv", json.dumps(str(VEIN.with_name("model.csv")))))
        summary = self.solve("job.yaml", *quickly, "revise={from: march, keep: [{solids: drafted.obj}]}", out="june")

        self.assertTrue(is_same_solid(self.solids("june")[name], drafted))
        self.assertEqual((summary["faults"], summary.get("kept_faults", 0)), (0, 0))
        neighbours = self.table("march/stopes.csv").query("abs(LEVELID - 2) + abs(QUAD - 4) == 1").NAME
        self.assertEqual(self.changes("june")[neighbours].tolist(), ["reshaped"] * 4)
        self.stopewright("evaluate", "job.yaml", "--solids", "june/stopes.obj", "-o", "checked")
        self.assertEqual(self.summary("checked")["faults"], 0)
        self.assert_changes_agree("march", "june")

    def test_a_design_that_was_valued_at_another_price_is_revised_at_the_jobs_own(self):
        self.solve(VEIN, "solver.gap=1", out="march")
        self.stopewright("evaluate", VEIN, "--solids", "march", "--set", "solver.gap=1",
                         "--set", "economics.metals.AU.price=900", "-o", "slump")
        self.stopewright("run", VEIN, "--from", "slump", "--set", "solver.gap=1")
        self.assert_nothing_changed("march", "out")

    def test_a_model_that_differs_only_in_its_last_digits_has_not_changed(self):
        self.solve(VEIN, "solver.gap=1", out="march")
        model = pandas.read_csv(VEIN.with_name("model.csv"))
        (model * (1 + 1e-14)).to_csv(self.folder / "saved again.csv", index=False)
        self.stopewright("run", VEIN, "--from", "march", "--set", "solver.gap=1",
                         "--set", f"model.file={self.folder / 'saved again.csv'}")
        self.assertEqual(self.summary()["figures"]["tubes_changed"], 0)

    def test_a_local_estimate_on_a_real_lode_changes_only_the_stopes_near_it(self):
        if not SHARED.is_dir():
            self.skipTest("the reference data is not beside the project")
        job, quickly = SHARED / "cases/real/lode.yaml", "output.formats=[csv, obj]"
        self.solve(job, quickly, out="march")
        self.stopewright("run", job, "--set", quickly, "--from", "march", "-o", "same")
        self.assert_nothing_changed("march", "same")

        model = pandas.read_csv(SHARED / "data/open-stope-orebodies/OreBody3.txt", sep="\t")
        is_deep = model.z <= model.z.quantile(0.05)
        model.loc[is_deep, "g"] *= 0.6
        model.to_csv(self.folder / "new.csv", index=False)
        changes = ("--set", quickly, "--set", f"model.file={self.folder / 'new.csv'}")
        self.stopewright("run", job, *changes, "-o", "fresh")
        self.stopewright("run", job, *changes, "--from", "march", "-o", "june")
        changed = self.table("june/changes.csv").query("CHANGE != 'same'")
        self.assertGreater(len(changed), 0)
        self.assertLess(changed.ZCENTRE.max(), model.z[is_deep].max() + 3 * 15)
        self.assertGreater(self.summary("june")["value"], 0.99 * self.summary("fresh")["value"])
        self.assert_changes_agree("march", "june")


class PlanningAgain(RevisionCase):
    """Each test has a copy of the sample mine, and of its results in `first`."""

    @classmethod
    def setUpClass(cls):
        cls.planned = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        shutil.copytree(MINE.parent, cls.planned, dirs_exist_ok=True)
        subprocess.run([PROGRAM, "plan", "mine.yaml", *AS_OPTIONS, "-o", "first"], cwd=cls.planned, check=True,
                       capture_output=True)

    def setUp(self):
        super().setUp()
        shutil.copytree(self.planned, self.folder, dirs_exist_ok=True)

    def plan(self, *changes, out):
        return self.solve("mine.yaml", *QUICKLY, *changes, command="plan", out=out)

    def test_its_own_results_give_the_same_stopes_headings_and_plan(self):
        self.plan("revise.from=first", out="same")
        self.assert_nothing_changed("first", "same")
        self.stopewright("plan", "mine.yaml", *AS_OPTIONS, "--solids", "first/stopes.obj", "-o", "held")
        for name in ("headings.csv", "periods.csv"):
            pandas.testing.assert_frame_equal(self.table(f"held/{name}"), self.table(f"first/{name}"))
        self.assertEqual(*(self.table(f"{out}/stopes.csv").LEVELID.tolist() for out in ("held", "first")))

    def test_after_two_years_the_rest_of_the_plan_stands(self):
        later = self.plan("revise={from: first, mined: {until: 2029-01-01}}", out="later")
        before, after = self.table("first/periods.csv")[8:], self.table("later/periods.csv")
        self.assertEqual(after.iloc[0].filter(like="DATE").tolist(), before.iloc[0].filter(like="DATE").tolist())
        for quantity in ("CASH", "ORE_TONNES", "METRES", "FILL"):
            np.testing.assert_allclose(after[quantity][: len(before)], before[quantity], rtol=1e-6, atol=1e-3)
        self.assertAlmostEqual(later["plan"]["npv"] / (before.DISCOUNTED.sum() * 1.08**2), 1, 6)
        self.assertEqual(later["plan"]["stopes_moved"], 0)
        stopes = self.table("first/tasks.csv").query("KIND == 'stope'")
        changes = self.changes("later")
        self.assertEqual(set(changes.index[changes == "mined"]), set(stopes.NAME[stopes.END <= 8]))
        self.assert_changes_agree("first", "later")

        self.plan("revise={from: first, mined: {periods: 4}}", out="one year")
        self.plan("revise={from: one year, mined: {periods: 8}}", out="two years")
        pandas.testing.assert_frame_equal(self.table("two years/periods.csv"), after, rtol=1e-6)

    def test_fill_that_is_under_way_carries_over_and_its_neighbours_wait_for_the_cure(self):
        tasks, start = self.table("first/tasks.csv"), pandas.Timestamp("2027-01-01")
        fill = tasks.query("KIND == 'fill' and DAYS > 4").sort_values("START_DAY").iloc[3]
        day = int(fill.START_DAY) + 2
        date = (start + pandas.Timedelta(days=day)).date()
        self.plan("revise.from=first", f"revise.mined.until={date}", out="later")

        self.assertEqual(self.changes("later")[fill.NAME], "mined")
        later = self.table("later/tasks.csv").set_index("ID")
        rest = later.query("KIND == 'fill' and NAME == @fill.NAME")
        self.assertEqual(rest.START_DAY.item(), 0)
        self.assertAlmostEqual(rest.END_DAY.item(), fill.END_DAY - day, 3)
        self.assertAlmostEqual(rest.FILL.item(), fill.FILL * (fill.END_DAY - day) / fill.DAYS, 1)
        stopes = self.table("first/stopes.csv").set_index("NAME")
        along, up = (abs(stopes[axis] - stopes[axis][fill.NAME]) for axis in ("XCENTRE", "ZCENTRE"))
        beside = stopes.index[(along == 20) & (up == 0) & (stopes.YCENTRE == stopes.YCENTRE[fill.NAME])]
        waiting = later[(later.KIND == "stope") & later.NAME.isin(beside)].START_DAY
        self.assertGreater(len(waiting), 0)
        self.assertGreaterEqual(waiting.min(), rest.END_DAY.item() + 28 - 1e-3)

    def test_a_survey_says_which_stopes_and_headings_are_mined(self):
        name = self.table("first/stopes.csv").query("ORDER == 1").NAME.item()
        write_solids(self.folder / "voids.obj", {"CMS 1": scaled(self.solids("first")[name], 1.04)})
        shutil.copy(self.folder / "first/centre_lines.dxf", self.folder)
        later = self.plan("revise={from: first, mined: {solids: voids.obj, lines: centre_lines.dxf}}", out="later")
        self.assertEqual(self.changes("later").value_counts().to_dict(), {"same": later["stopes"], "mined": 1})
        self.assertEqual(self.changes("later")[name], "mined")
        self.assertEqual((later["access"]["metres"], set(self.table("later/headings.csv").STATUS)), (0, {"mined"}))

    def survey_part(self, name, low, high):
        """The part of a stope between these shares of its height."""
        corners = self.solids("first")[name].copy()
        floor, back = corners[..., 2].min(), corners[..., 2].max()
        corners[..., 2] = floor + (back - floor) * np.where(corners[..., 2] == floor, low, high)
        return "revise.mined.solids=" + write_solids(self.folder / f"survey {low} {high}.obj", {"CMS": corners})

    def test_surveys_of_one_stope_add_up_over_the_quarters(self):
        stope = self.table("first/stopes.csv").query("ORDER == 1").iloc[0]

        def tonnes_left(out):
            return self.table(f"{out}/tasks.csv").query(f"KIND == 'stope' and NAME == '{stope.NAME}'").ORE_TONNES.sum()

        self.plan("revise.from=first", self.survey_part(stope.NAME, 0, 0.2), out="one")
        self.plan("revise.from=one", self.survey_part(stope.NAME, 0, 0.3), out="two")
        self.plan("revise.from=two", self.survey_part(stope.NAME, 0.3, 0.6), out="three")
        np.testing.assert_allclose([tonnes_left(out) / stope.TONNES for out in ("one", "two", "three")], [0.8, 0.7, 0])
        self.assertEqual(self.changes("three")[stope.NAME], "mined")

        model = self.table("model.csv")
        model.loc[(abs(model.X - stope.XCENTRE) < 10) & (model.Z == stope.ZSTOPE + 5), "AU"] = 0
        model.to_csv(self.folder / "depleted.csv", index=False)
        later = self.plan("revise.from=two", "model.file=depleted.csv", out="depleted")
        self.assertIn("takes that ore off twice", " ".join(later["warnings"]))

    def test_a_stope_that_is_late_or_dropped_is_not_taken_as_mined(self):
        stopes = self.table("first/stopes.csv").query("PERIOD == 8").sort_values("ORDER")
        late, dropped = stopes.NAME.iloc[-1], stopes.NAME.iloc[-2]
        revise = {"from": "first", "drop": [dropped], "mined": {"periods": 8, "except": [late]}}
        later = self.plan(f"revise={json.dumps(revise)}", out="later")
        self.assertEqual(self.changes("later")[[late, dropped]].tolist(), ["same", "dropped"])
        self.assertGreater(self.table("later/stopes.csv").set_index("NAME").PERIOD[late], 0)
        self.assertIn("Taken as done: 8 quarters of the earlier plan, up to 2029-01-01.", later["notes"])

    def test_a_stope_that_a_survey_has_cut_off_is_named(self):
        column = self.table("first/stopes.csv").query("PERIOD > 0 and QUAD == QUAD.median()").sort_values("ZCENTRE")
        lower, upper = column.NAME.iloc[-2:]
        later = self.plan("revise.from=first", self.survey_part(lower, 0, 1), out="later")
        self.assertRegex(" ".join(later["warnings"]), "can no longer be mined")
        self.assertIn(upper, later["plan"]["left_out"])

    def test_a_revision_of_the_stopes_alone_hands_on_what_is_driven(self):
        later = self.plan("revise={from: first, mined: {periods: 4}}", out="later")
        self.solve("mine.yaml", "revise.from=later", "access=", out="stopes alone")
        again = self.plan("revise.from=stopes alone", out="again")
        self.assertAlmostEqual(again["access"]["metres"], later["access"]["metres"], 3)
        self.assertAlmostEqual(again["plan"]["npv"] / later["plan"]["npv"], 1, 6)

    def test_a_poor_new_stope_does_not_move_the_decline(self):
        self.solve("mine.yaml", QUICKLY[0], "revise.from=first", "economics.metals.AU.price=3500", out="later")
        self.assertIn("not worth laying that out again", " ".join(self.table("later/unpaid_stopes.csv").REASON))
        self.assertEqual(set(self.table("later/heading_changes.csv").CHANGE) - {"new"}, {"same"})

    def test_a_stope_that_was_left_out_is_forgotten_once_it_no_longer_pays(self):
        self.assertGreater(len(self.summary("first")["access"]["left_out"]), 0)
        later = self.plan("revise.from=first", "economics.mining_cost=200", out="later")
        self.assertFalse(set(self.summary("first")["access"]["left_out"]) & set(later["access"]["left_out"]))

    def test_a_sequence_keeps_its_order_unless_another_gains_enough(self):
        self.solve("job.yaml", QUICKLY[0], "sequence.solver=greedy", command="sequence", out="greedy")
        for least_gain in (1, 0):
            self.solve("job.yaml", QUICKLY[0], f"revise={{from: greedy, least_gain: {least_gain}}}",
                       command="sequence", out=f"gain {least_gain}")
        self.assertEqual(*(self.table(f"{out}/stopes.csv").ORDER.tolist() for out in ("greedy", "gain 1")))
        self.assertIn("Keeping to the earlier order", " ".join(self.summary("gain 1")["notes"]))
        self.assertGreater(*(self.summary(out)["sequence"]["npv"] for out in ("gain 0", "greedy")))

    def test_a_sweep_of_prices_holds_the_plan(self):
        sweep = "sweep={economics.metals.AU.price: [1500, 2000]}"
        settings = ("--set", sweep, "--set", "sequence=", "--set", QUICKLY[0])
        self.stopewright("sweep", "mine.yaml", "--from", "first", *settings)
        periods = [self.table(f"{out}/stopes.csv").PERIOD.tolist() for out in ("first", "out/scenario_001")]
        self.assertEqual(*periods)
        self.assertAlmostEqual(self.table("out/tornado.csv").HIGH.item() / self.summary("first")["plan"]["npv"], 1, 9)


class EarlierReleases(RevisionCase):
    def revise(self, commit, name, *changes, command="run"):
        shutil.copytree(ROOT / "tests/released" / commit, self.folder, dirs_exist_ok=True)
        return self.solve(f"{name}.yaml", f"revise.from={name}", *changes, command=command)

    def test_stopes_with_skins_keep_their_names(self):
        self.revise("1faae9c", "boxes")
        self.assertEqual(set(self.changes("out")), {"same"})
        before, after = (self.table(f"{out}/stopes.csv")[["NAME", "LEVELID", "VALUE"]] for out in ("boxes", "out"))
        pandas.testing.assert_frame_equal(before, after)

    def test_a_plan_goes_on_from_a_date_with_its_headings(self):
        self.revise("f6d0ac7", "mine", "revise.mined.until=2027-10-01", command="plan")
        stopes = self.table("mine/tasks.csv").query("KIND == 'stope'")
        changes = self.changes("out")
        self.assertEqual(set(changes.index[changes == "mined"]), set(stopes.NAME[stopes.END <= 3]))
        self.assertEqual(set(changes), {"same", "mined"})
        self.assertEqual(set(self.table("out/heading_changes.csv").CHANGE), {"same", "mined"})

    def test_sloping_walls_are_read_from_their_tables_and_any_format_of_wireframes(self):
        self.solve(VEIN, "solver.gap=1", "output.formats=[csv, datamine]", out="march")
        for name in ("design.json", ".stopewright-files", "undilutedtr.dm"):
            (self.folder / "march" / name).unlink()
        self.stopewright("run", VEIN, "--set", "solver.gap=1", "--from", "march")
        self.assert_nothing_changed("march", "out")
        np.testing.assert_allclose(*(self.table(f"{out}/stopes.csv").U_TONNES for out in ("march", "out")), rtol=1e-5)

    def test_a_table_may_be_saved_with_semicolons_but_not_lose_a_grade(self):
        value = self.revise("1faae9c", "boxes")["value"]
        stopes = self.table("boxes/stopes.csv")
        stopes.to_csv(self.folder / "boxes/stopes.csv", sep=";", index=False)
        self.assertEqual(self.solve("boxes.yaml", "revise.from=boxes")["value"], value)
        stopes.assign(CU=stopes.CU.where(stopes.index != 1)).to_csv(self.folder / "boxes/stopes.csv", index=False)
        self.assertIn("line 3: CU is missing", self.refusal("run", "boxes.yaml", "--from", "boxes"))

    def test_results_without_their_wireframes_are_refused(self):
        shutil.copytree(ROOT / "tests/released/1faae9c", self.folder, dirs_exist_ok=True)
        self.assertIn("restore those wireframes", self.refusal("run", "slices.yaml", "--from", "slices"))


class Manual(RevisionCase):
    def test_the_example_of_the_quarterly_update_gives_the_table_that_is_shown(self):
        page = (ROOT / "docs/revise.md").read_text()
        shutil.copytree(MINE.parent, self.folder / "samples/panel")
        for line in re.search(r"## An example.*?```sh\n(.*?)```", page, re.S)[1].replace("\\\n", "").splitlines():
            printed = self.stopewright(*line.split()[1:]).stdout
        self.assertIn(re.search(r"```text\n(.*?)```", page, re.S)[1], printed.replace("\r", ""))


if __name__ == "__main__":
    harness.main()
