"""Jobs written for each release, beside the results that it stored for them.

tests/released has a folder for each, named for its commit. Nothing in it is ever changed. To keep it small, most
solids and block files are left out, but .stopewright-files still lists them.
"""
import json
import shutil

import pandas

import harness
from harness import ROOT

VERSION = json.loads((ROOT / "vcpkg.json").read_text())["version"]
WORDING = {"seconds", "bound_seconds", "bound_covers", "SECONDS"}


class Release(harness.Case):
    """A copy of one release's folder, and ways to compare today's results with it."""

    commit = None

    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/released" / self.commit, self.folder, dirs_exist_ok=True)

    def assert_holds(self, old, new, where, same):
        """Every key is still there, with the same kind of value, and if `same` the same value."""
        if isinstance(old, dict):
            for key in old:
                self.assertIn(key, new, where)
                is_release = key == "version" and isinstance(old[key], str)  # and not the job's version
                expected = VERSION if is_release else old[key]
                self.assert_holds(expected, new[key], f"{where}/{key}", same and key not in WORDING)
        elif isinstance(old, (int, float)):
            self.assertAlmostEqual(new, old, delta=1e-9 * abs(old) + 1e-9 if same else float("inf"), msg=where)
        elif isinstance(old, list) and where.endswith("/notes"):
            self.assertTrue(not same or set(old) <= set(new), where)
        else:
            self.assertEqual(new if same else type(new), old if same else type(old), where)

    def assert_same_table(self, old_file, new_file, same):
        old, new = pandas.read_csv(old_file), pandas.read_csv(new_file)
        self.assertEqual(list(new.columns[:len(old.columns)]), list(old.columns), old_file)
        if same:
            columns = [name for name in old.columns if name not in WORDING]
            pandas.testing.assert_frame_equal(new[columns], old[columns], rtol=1e-9, obj=str(old_file))

    def assert_same_results(self, old, new, same):
        """Every file, column and key is still there, and if `same` every figure is as it was."""
        for listing in old.rglob(".stopewright-files"):
            for name in listing.read_text().split():
                self.assertTrue((new / listing.parent.relative_to(old) / name).exists(), name)
        for file in old.rglob("*.csv"):
            self.assert_same_table(file, new / file.relative_to(old), same)
        for file in old.rglob("*.json"):
            now = json.loads((new / file.relative_to(old)).read_text())
            self.assert_holds(json.loads(file.read_text()), now, str(file), same)


class Release1faae9c(Release):
    commit = "1faae9c"
    # Boxes with no pillar may touch, and max_step designs lodes. Every other job must give the same figures.
    better = {"skins", "slices"}

    def test_every_job_gives_its_files_columns_keys_and_figures(self):
        for job in sorted(self.folder.glob("*.yaml")):
            with self.subTest(job.stem):
                old, new, same = self.folder / job.stem, self.folder / "new" / job.stem, job.stem not in self.better
                summary = self.solve(job.name, command=self.summary(old)["command"], out=new)
                self.assertGreaterEqual(summary["value"], self.summary(old)["value"] * (1 - 1e-12 if same else 1.001))
                self.assert_same_results(old, new, same)

    def test_a_stored_sweep_is_run_again_and_says_why(self):
        stored = (self.folder / "sweep/sweep.csv").read_text()
        said = self.stopewright("sweep", "sweep.yaml", "-o", "sweep").stderr
        self.assertRegex(said, "(?s)2 of 2 scenarios were stored by another build.*version 0.1.0.*Running 2 of 2")
        self.assertEqual((self.folder / "sweep/sweep.csv").read_text(), stored)
        self.assertEqual(self.summary("sweep/scenario_001")["version"], VERSION)

    def test_a_stored_sweep_is_collected_or_taken_up_on_request_and_marked(self):
        stored, reuse = (self.folder / "sweep/sweep.csv").read_text().splitlines(), ("--set", "sweep.reuse=any_build")
        marked = [stored[0] + ",OTHER_BUILD", *(row + ",version 0.1.0" for row in stored[1:])]
        self.assertIn("version 0.1.0", self.stopewright("sweep", "sweep.yaml", "-o", "sweep", "--collect").stderr)
        self.assertEqual((self.folder / "sweep/sweep.csv").read_text().splitlines(), marked)
        self.assertIn("Running 0 of 2", self.stopewright("sweep", "sweep.yaml", "-o", "sweep", *reuse).stderr)
        self.assertEqual((self.folder / "sweep/sweep.csv").read_text().splitlines(), marked)
        more = self.stopewright("sweep", "sweep.yaml", "-o", "sweep", "--set",
                                "sweep={economics.mining_cost: [40, 60, 70]}", *reuse)
        self.assertIn("Running 1 of 3", more.stderr)

    def test_stored_solids_are_worth_what_they_were_and_pass_the_check(self):
        for solids in ("stopes.obj", "stopes.dtm", "stopestr.dm"):
            self.stopewright("evaluate", "boxes.yaml", "--solids", f"boxes/{solids}")
            self.assertAlmostEqual(self.summary()["value"], self.summary("boxes")["value"], delta=0.01)
            self.assertEqual(self.summary()["faults"], 0)

    def test_a_stored_table_of_stopes_gives_its_schedule(self):
        summary = self.solve("sequence.yaml", "sequence.table=sequence/stopes.csv", command="sequence")
        self.assertAlmostEqual(summary["sequence"]["npv"], self.summary("sequence")["sequence"]["npv"], delta=0.01)

    def test_a_run_into_a_stored_folder_replaces_just_its_files(self):
        (self.folder / "sequence/notes.txt").write_text("mine")
        self.solve("boxes.yaml", out="sequence")
        self.assertFalse((self.folder / "sequence/schedule.csv").exists())
        self.assertEqual((self.folder / "sequence/notes.txt").read_text(), "mine")


class Releasef6d0ac7(Release):
    """`drawn` and `tables` read the centre lines and the task tables that were stored for `mine`."""

    commit = "f6d0ac7"

    def test_a_mine_has_the_same_development_and_a_plan_that_is_no_worse(self):
        # That release took no trouble to keep a ventilation raise in one line.
        summary = self.solve("mine.yaml", "access.raises.0.detour=0", command="plan", out="new")
        stored = self.summary("mine")
        self.assert_same_results(self.folder / "mine", self.folder / "new", same=False)
        self.assert_holds(stored["access"], summary["access"], "access", same=True)
        self.assertGreaterEqual(summary["plan"]["npv"], stored["plan"]["npv"] - 0.01)

    def test_its_job_as_it_stands_has_the_same_files_and_earns_no_less(self):
        summary, stored = self.solve("mine.yaml", command="plan", out="new"), self.summary("mine")
        self.assert_same_results(self.folder / "mine", self.folder / "new", same=False)
        self.assertGreaterEqual(summary["access"]["net_value"], stored["access"]["net_value"])
        self.assertGreaterEqual(summary["plan"]["npv"], stored["plan"]["npv"])

    def test_stored_centre_lines_give_the_same_mine_in_every_format(self):
        for number, lines in enumerate(("mine/centre_lines.str", "mine/centre_lines.dm", "mine/centre_lines.dxf",
                                        "mine/stopes.omf, element: centre_lines")):
            with self.subTest(lines):
                summary = self.solve("drawn.yaml", f"access.lines=[{{strings: {lines}}}]", out=f"new{number}")
                self.assertAlmostEqual(summary["access"]["net_value"], self.summary("drawn")["access"]["net_value"],
                                       delta=1)
        self.assert_same_results(self.folder / "drawn", self.folder / "new0", same=True)

    def test_stored_task_tables_give_the_same_plan(self):
        self.solve("tables.yaml", command="plan", out="new")
        self.assert_same_results(self.folder / "tables", self.folder / "new", same=True)

    def test_stored_omf_flags_lie_in_their_stopes(self):
        self.stopewright("convert", "mine/stopes.omf", "flags.csv")
        cells = pandas.read_csv(self.folder / "flags.csv").query("STOPE > 0").groupby("STOPE")[["XC", "YC", "ZC"]]
        stopes = pandas.read_csv(self.folder / "mine/stopes.csv")
        self.assertEqual(cells.mean().values.tolist(), stopes[["XCENTRE", "YCENTRE", "ZCENTRE"]].values.tolist())

    def test_stored_omf_solids_are_worth_what_they_were_and_pass_the_check(self):
        self.stopewright("evaluate", "mine.yaml", "--solids", "mine/stopes.omf")
        self.assertAlmostEqual(self.summary()["value"], self.summary("mine")["value"], delta=0.01)
        self.assertEqual(self.summary()["faults"], 0)


if __name__ == "__main__":
    harness.main()
