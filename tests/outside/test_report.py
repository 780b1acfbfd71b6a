"""Opens each kind of report in headless Chromium, and runs the tutorial."""
import os
import re
import shutil
import subprocess
import sys

import harness
from harness import PROGRAM, ROOT

CHROMIUM = shutil.which("chromium")
LENS = ROOT / "samples/lens/job.yaml"

# Added to the page to use it as a reader would. A blocked request is logged to the console by the page's own policy.
PROBE = """<script>
const view = document.getElementById('solid-view'), frame = view?.getBoundingClientRect();
for (let n = 0; view && n < 25 && !document.getElementById('picked').textContent.includes('value '); ++n)
  view.onclick({clientX: frame.left + frame.width * (0.4 + n % 5 / 20), clientY: frame.top + 200 + 7 * n});
const last = [...document.querySelectorAll('table')].at(-1), headings = [...last.querySelectorAll('th')];
const place = headings.findIndex(heading => heading.textContent === 'TONNES');
headings[place].click();
document.body.dataset.largest = last.tBodies[0].rows[0].cells[place].textContent;
document.body.dataset.requests = performance.getEntriesByType('resource').length;
</script>"""


class Report(harness.Case):
    def open_report(self, summary, *sections):
        page = self.folder / "probed.html"
        page.write_text((self.folder / "out/report.html").read_text() + PROBE)
        flags = ("--headless --use-angle=swiftshader --enable-unsafe-swiftshader --disable-quic --no-first-run "
                 "--disable-background-networking --disable-component-update --disable-sync --no-proxy-server "
                 "--enable-logging=stderr --dump-dom").split() + ["--no-sandbox"] * (os.geteuid() == 0)
        shown = subprocess.run([CHROMIUM, *flags, "--host-resolver-rules=MAP * ~NOTFOUND",
                                f"--user-data-dir={self.folder / 'profile'}", page.as_uri()],
                               capture_output=True, text=True, check=True, timeout=300)
        self.assertEqual([line for line in shown.stderr.splitlines()
                          if ":CONSOLE" in line and "GPU stall" not in line], [])
        dom = shown.stdout
        self.assertIn('data-ready="yes"', dom)
        self.assertIn('data-requests="0"', dom)
        figures = {key: summary[key] for key in ("value", "tonnes", "stopes")}
        figures |= {"grade": next(iter(summary["grades"].values()))}
        figures |= {"npv": summary["sequence"]["npv"]} if "sequence" in summary else {}
        for key, figure in figures.items():
            text = re.search(f'data-figure="{key}">([^<]*)<', dom)[1]
            self.assertAlmostEqual(float(text.replace(",", "")), figure, delta=0.51 if figure >= 100 else 0.001)
        for section in ("Assumptions and warnings", "Plans, from the top down", "Where the value went", *sections):
            self.assertIn(f"<h2>{section}</h2>", dom)
        self.assertRegex(dom, r'id="picked"[^>]*>STOPE_\d+: value')
        return dom

    def test_run_and_evaluate(self):
        dom = self.open_report(self.solve(LENS))
        tonnes = [float(line.split(",")[2]) for line in (self.folder / "out/stopes.csv").read_text().splitlines()[1:]]
        self.assertIn(f'data-largest="{max(tonnes):,.0f}"', dom)
        shutil.copy(self.folder / "out/stopes.obj", self.folder)
        self.stopewright("evaluate", LENS, "--solids", "stopes.obj")
        self.open_report(self.summary())

    def test_compare(self):
        self.open_report(self.solve(LENS, command="compare"), "The methods side by side")

    def test_sequence(self):
        summary = self.solve(ROOT / "samples/panel/job.yaml", "sequence.solver=greedy", command="sequence")
        self.open_report(summary, "The order of mining")

    def test_sweep(self):
        summary = self.solve(LENS, "sweep={economics.mining_cost: [30, 50], stopes.method: [packing, mvn]}",
                             command="sweep")
        self.open_report(summary, "Scenarios")

    def test_five_thousand_stopes_with_names_that_look_like_code(self):
        name = "=</script><img src=x onerror=alert(1)>"
        rows = [f"{x},{y},{z},{1 + (x * y + z) % 7}" for x in range(25) for y in range(20) for z in range(10)]
        (self.folder / "model.csv").write_text("\n".join([f"X,Y,Z,{name}", *rows]) + "\n")
        (self.folder / "job.yaml").write_text(
            "{version: 1, model: {file: model.csv, block_size: [1, 1, 1], density: 3},"
            f" economics: {{nsr: {{field: '{name}'}}, mining_cost: 0.5}}, stopes: {{size: {{min: [1, 1, 1]}}}}}}")
        summary = self.solve("job.yaml")
        self.assertEqual(summary["stopes"], 5000)
        self.assertLess((self.folder / "out/report.html").stat().st_size, 15e6)
        self.assertIn("=&lt;/script&gt;&lt;img", self.open_report(summary))
        self.assertIn(f",'{name},", (self.folder / "out/stopes.csv").read_text())

    def test_the_tutorial_runs_as_written(self):
        commands = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S))
        shutil.copytree(ROOT / "samples", self.folder / "samples")
        done = subprocess.run(["sh", "-e", "-c", commands], cwd=self.folder, capture_output=True, text=True,
                              env=os.environ | {"PATH": os.path.dirname(PROGRAM) + os.pathsep + os.environ["PATH"]})
        self.assertEqual(done.returncode, 0, done.stderr)
        for file in re.findall(r"`(out/[\w.]+)`", (ROOT / "docs/tutorial.md").read_text()):
            self.assertTrue((self.folder / file).exists(), file)


if __name__ == "__main__":
    if CHROMIUM is None:
        print("skipped: chromium is not on the PATH")
        sys.exit(77)
    harness.main()
