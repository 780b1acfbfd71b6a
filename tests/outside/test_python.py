"""The Python package, beside the program and as pip installs it."""
import email
import io
import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import tarfile
import threading
import time
import unittest
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy
import pandas
import yaml

import small_mine
from harness import BUILD, ROOT, Case, main
from notice_checks import assert_notices, sources_used

IS_BUILT = any((BUILD / "python/stopewright").glob("_native*.so"))
if IS_BUILT:
    sys.path.insert(0, str(BUILD / "python"))
    import stopewright

LENS, MINE = ROOT / "samples/lens/job.yaml", ROOT / "samples/panel/mine.yaml"


def small_job():
    return yaml.safe_load(small_mine.job())


def small_model():
    return pandas.DataFrame(small_mine.ROWS, columns=small_mine.NAMES)


def volume_of(solid):
    a, b, c = (solid.points - solid.points[0])[solid.triangles.T]
    return numpy.einsum("ij,ij", a, numpy.cross(b, c)) / 6


@unittest.skipUnless(IS_BUILT, "the package is not built")
class Package(Case):
    def test_a_strategy_equals_the_command(self):
        changes = {"access": None, "strategy.rate": None, "plan.gap": 0.05}
        result = stopewright.strategy(ROOT / "samples/panel/strategy.yaml", set=changes)
        summary = self.solve(ROOT / "samples/panel/strategy.yaml", "access=", "strategy.rate=", "plan.gap=0.05",
                             command="strategy")
        self.assertEqual((result.npv, result.summary["strategy"]), (summary["plan"]["npv"], summary["strategy"]))
        self.assertEqual([solid.name for solid in result.nested], list(result.tables["nested"].NAME))
        result.write(self.folder / "written")
        for name in ("hill.csv", "nested.dxf", "best.yaml"):
            self.assertEqual((self.folder / "written" / name).read_bytes(), (self.folder / "out" / name).read_bytes())

    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", stopewright.InputWarning)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)

    def assert_as_file(self, table, file):
        written = pandas.read_csv(self.folder / file)
        held = pandas.read_csv(io.StringIO(table.to_csv(index=False)))
        pandas.testing.assert_frame_equal(held, written[held.columns], check_dtype=False, rtol=1e-5, atol=0.006,
                                          obj=file)


class Results(Package):
    def test_a_table_and_a_dict_give_the_figures_known_by_hand_and_touch_no_file(self):
        model = small_model().set_axis([f"b{n}" for n in range(12)]).iloc[::-1].astype({"AU": "float32", "XC": "Int64"})
        result = stopewright.run(small_job(), model=model)
        self.assertAlmostEqual(result.value, small_mine.VALUE, 3)
        self.assertAlmostEqual(result.stopes.TONNES.sum(), small_mine.TONNES)
        self.assertAlmostEqual(result.gap, 0)
        self.assertEqual(list(result.blocks.index), list(model.index))
        for (_, block), stope in zip(model.iterrows(), result.blocks.STOPE):
            numpy.testing.assert_allclose(result.solids[stope - 1].points.mean(axis=0), block[:3].astype(float))
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_every_table_and_solid_of_a_plan_is_the_commands(self):
        changes = {"plan.gap": 0.2, "stopes.dilution.hangingwall": 0.5, "output.reserves.by": [],
                   "output.formats": ["csv", "obj", "blocks", "shares", "missed"]}
        summary = self.solve(MINE, *(f"{key}={json.dumps(value)}" for key, value in changes.items()), command="plan")
        result = stopewright.plan(MINE, set=changes)
        self.assertEqual((result.value, result.summary["plan"]["npv"]), (summary["value"], summary["plan"]["npv"]))
        self.assertLessEqual({"stopes", "periods", "headings", "reserves"}, set(result.tables))
        for name, table in result.tables.items():
            self.assert_as_file(table, f"out/{name}.csv")
        numpy.testing.assert_allclose([volume_of(solid) for solid in result.solids], result.stopes.VOLUME)
        self.assertEqual(len(result.undiluted), len(result.solids))
        self.assertEqual([heading.name for heading in result.headings], list(result.centre_lines))
        for file in result.write("again"):
            if file.name not in ("summary.json", "reserves.xlsx"):  # which hold times
                self.assertEqual(file.read_bytes(), (self.folder / "out" / file.name).read_bytes(), file.name)

    def test_a_table_is_read_as_its_file_is(self):
        model = pandas.read_csv(LENS.parent / "model.csv")
        model.loc[::7, "AU"] = None
        model["ZONE"] = numpy.where(model.ZC > model.ZC.median(), "Réef", None)
        model.to_csv("model.csv", index=False)
        self.solve(LENS, f"model.file={self.folder / 'model.csv'}", "output.reserves.by=[ZONE]")
        result = stopewright.run(LENS, model=model, set={"output.reserves.by": ["ZONE"]})
        self.assertIn("Réef", set(result.tables["reserves"].ZONE))
        for name in ("stopes", "reserves", "blocks"):
            self.assert_as_file(result.tables[name], f"out/{name}.csv")

    def test_a_columns_type_does_not_change_what_it_means(self):
        first = numpy.arange(12) < 1
        for column, rule in ((numpy.where(first, 0.7, 0).astype("float32"), {"min": 0.7}),
                             (pandas.array(numpy.where(first, 0.1, 0), "Float32"), {"values": [0.1]}),
                             (first, {"values": [True]}),
                             (pandas.array([True] + [None] * 11, "boolean"), {"values": [True]}),
                             (numpy.array([1.125, "2,5"] + [1125] * 10, object), {"max": 2})):
            result = stopewright.run(small_job(), model=small_model().assign(M=column),
                                     set={"stopes.exclude": [{"field": "M", **rule}], "model.decimal_mark": ","})
            self.assertEqual(list(result.blocks.STOPE == 0), list(first), rule)

    def test_tasks_as_tables_give_the_plan_known_by_hand(self):
        plan = {"tasks": pandas.DataFrame({"ID": ["drive", "stope"], "VALUE": [-100, 330]}), "period": "year",
                "links": pandas.DataFrame({"FROM": ["drive"], "TO": ["stope"]}), "periods": 3, "discount_rate": 0.1}
        result = stopewright.plan({"version": 1, "plan": plan})
        self.assertEqual(repr(result), "<stopewright plan: NPV 200 of at most 200>")
        self.assertEqual(list(result.tables["tasks"].START), [1, 2])
        self.assertFalse(hasattr(result, "stopes"))

    def test_a_geopackage_takes_fields_named_as_its_own_columns(self):
        result = stopewright.run(small_job(), model=small_model().assign(fid=0.5, geom=2),
                                 set={"output": {"fields": ["fid", "geom"], "formats": ["gpkg"]}})
        result.write("out")
        with closing(sqlite3.connect("out/stopes.gpkg")) as package:
            self.assertEqual(package.execute("select fid, geom from stopes").fetchall(), [(0.5, 2)] * 12)

    def test_solids_as_arrays_are_valued_as_they_were_designed(self):
        designed = stopewright.run(LENS)
        self.assertAlmostEqual(stopewright.evaluate(LENS, designed.solids).value / designed.value, 1, 9)
        name, points, triangles = designed.solids[0]
        for solid, pattern in (((name, points, triangles + 1), "uses point 8"),
                               ((name, points[:, :2], triangles), "three"),
                               ((name, points * numpy.nan, triangles), "nan"),
                               ((name, points, triangles[3:]), "open|closed")):
            with self.assertRaisesRegex(stopewright.InputError, pattern):
                stopewright.evaluate(LENS, [solid])

    def test_a_result_is_revised_compared_and_swept_with_no_file(self):
        job, model = small_job(), small_model()
        march = stopewright.run(job, model=model)
        poorer = model.assign(AU=[1] + [4] * 11)
        june = stopewright.run(job, model=poorer, revise_from=march, set={"revise.drop": ["STOPE_12"]})
        self.assertEqual(june.stopes.NAME.tolist(), march.stopes.NAME[1:11].tolist())
        self.assertEqual(([solid.name for solid in june.removed], june.changed), (["STOPE_1", "STOPE_12"], []))
        self.assertEqual(june.tables["reserve_changes"].VALUE.tolist(), [4320000, 0, -450000, 0, -270000, 3600000])
        apart = stopewright.diff(march, june, model=poorer)
        for name in ("changes", "reserve_changes"):
            pandas.testing.assert_frame_equal(apart.tables[name], june.tables[name])
        swept = stopewright.sweep(job | {"sweep": {"economics.mining_cost": [80, 250]}}, solids=june, model=poorer)
        self.assertEqual(swept.tables["sweep"].VALUE.tolist(), [3600000, -1500000])
        self.assertEqual(os.listdir(), [])

        june.write("june")
        self.assertEqual(set(stopewright.run(job, model=poorer, revise_from="june").changes.CHANGE), {"same"})
        with self.assertRaisesRegex(stopewright.InputError, "no results here"):
            stopewright.run(job, model=model, revise_from="nowhere")

    def test_bad_input_raises_the_commands_own_message(self):
        with self.assertRaises(stopewright.InputError) as caught:
            stopewright.run(LENS, set={"economics.metals.0.field": "ZN"})
        self.assertIn(str(caught.exception), self.refusal("run", LENS, "--set", "economics.metals.0.field=ZN"))
        for model, changes, pattern in (
                (small_model().assign(AU=["1"] * 11 + ["high"]), {}, "AU.*high|high.*AU"),
                (small_model().assign(XC=numpy.inf), {}, "XC"),
                (small_model().iloc[:0], {}, "no (rows|blocks)"),
                (small_model(), {"stopes.sise": 3}, "sise"),
                (small_model(), {"stopes.pilar": None}, "did you mean pillar"),
                (small_model(), {"stopes.size": small_model()}, "a table can stand only for")):
            with self.assertRaisesRegex(stopewright.InputError, pattern):
                stopewright.run(small_job(), model=model, set=changes)

    def test_a_warning_is_pythons_own(self):
        with self.assertWarnsRegex(stopewright.InputWarning, "AU"):
            stopewright.run(small_job(), model=small_model().assign(AU=[4] * 11 + [-99]))


class Threads(Package):
    def test_several_solve_at_once(self):
        def value_at(cost):
            return stopewright.run(LENS, set={"economics.mining_cost": cost}).value
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(value_at, range(30, 70, 5))), list(map(value_at, range(30, 70, 5))))

    def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_solver(self):
        """Were the interpreter's lock held, or the signal not seen, this would run until the test is taken for hung."""
        self.call(sys.executable, "-B", ROOT / "tests/bench/deposits.py", "copper", self.folder, "--seed", "4")

        def interrupt(start):
            while time.process_time() < start + 2:
                time.sleep(0.05)
            os.kill(os.getpid(), signal.SIGINT)
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Thread(target=interrupt, args=[time.process_time()]).start()
        with self.assertRaises(KeyboardInterrupt):
            stopewright.run("a.yaml", set={"solver": {"gap": 0, "time_limit": 100_000}})
        self.assertGreater(stopewright.run(LENS).value, 0)


class Installed(Package):
    def test_the_manuals_examples_run_and_type_check_from_the_wheel(self):
        wheel = self.call(sys.executable, "-B", ROOT / "python/wheel_backend.py", BUILD, self.folder).strip()
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "env")
        python = self.folder / "env/bin/python"
        self.call(python, "-m", "pip", "install", "--no-index", wheel)
        (self.folder / "samples").symlink_to(ROOT / "samples")
        examples = "".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S))
        self.write("examples.py", examples + "assert values[55] > values[65] == result.value > values[75]\n"
                                             "assert loss > 0 and set(flagged.STOPE) == {0, *result.stopes.STOPE}\n")
        self.assertRegex(self.call(python, "examples.py"), "(?s)Proved.*ORE_TONNES.*CU")
        self.assertTrue((self.folder / "out/stopes.dtm").exists())

        self.write("wrong.py", "import stopewright\nname: int = stopewright.run('job.yaml').solids[0].name\n")
        checked = subprocess.run([python, "-m", "mypy", "--ignore-missing-imports", "examples.py", "wrong.py"],
                                 cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertRegex(checked.stdout, r'^wrong.py:2: error: .* type "str".*\nFound 1 error')

    def test_the_wheel_carries_the_notices_of_all_that_is_in_it(self):
        wheel = self.call(sys.executable, "-B", ROOT / "python/wheel_backend.py", BUILD, self.folder).strip()
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(self.folder / "wheel")
            about, = (self.folder / "wheel").glob("*.dist-info")
            self.assertEqual({line.split(",")[0] for line in (about / "RECORD").read_text().splitlines()},
                             set(archive.namelist()))
        module, = (self.folder / "wheel/stopewright").glob("_native*.so")
        assert_notices(self, about / "licenses", sources_used(self, "stopewright_python", module))


@unittest.skipUnless((ROOT / ".git").exists(), "git lists the sources")
class SourceDistribution(Case):
    def unpacked_sdist_of(self, project, folder):
        folder.mkdir()
        hook = "import sys, wheel_backend; print(wheel_backend.build_sdist(sys.argv[1]))"
        name = self.call(sys.executable, "-B", "-c", hook, folder, cwd=project / "python").strip()
        with tarfile.open(folder / name) as archive:
            archive.extractall(folder)
            return folder / name.removesuffix(".tar.gz"), sorted(archive.getnames())

    def test_it_has_the_metadata_of_the_standard_and_can_be_packed_again_without_git(self):
        project, names = self.unpacked_sdist_of(ROOT, self.folder / "first")
        metadata = email.message_from_string((project / "PKG-INFO").read_text())
        self.assertEqual(metadata["Metadata-Version"], "2.2")
        self.assertEqual(project.name, f"{metadata['Name']}-{metadata['Version']}")
        self.assertIn("numpy>=1.21", metadata.get_all("Requires-Dist"))
        self.assertTrue((project / "pyproject.toml").exists() and (project / "packaging/notices.py").exists())
        self.assertEqual(self.unpacked_sdist_of(project, self.folder / "second")[1], names)


if __name__ == "__main__":
    main()
