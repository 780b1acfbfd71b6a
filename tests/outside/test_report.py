"""Opens each kind of report in headless Chromium, and runs the tutorial."""
import html
import json
import os
import re
import shutil
import subprocess
import sys

import pandas

import harness
from harness import PROGRAM, ROOT

CHROMIUM = shutil.which("chromium")
LENS = ROOT / "samples/lens/job.yaml"

# Added to the page to use it as a reader would. A blocked request is logged to the console by the page's own policy.
PROBE = """<script>{
const seen = {}, find = selector => document.querySelector(selector), picked = () => find('#picked').textContent;
const clickUntilPicked = canvas => {
  const before = picked(), frame = canvas.getBoundingClientRect();
  for (let n = 0; n < 400 && !(picked() !== before && picked().includes(': value ')); ++n)
    canvas.dispatchEvent(new MouseEvent('click', {clientX: frame.left + frame.width * (0.3 + n % 20 / 50),
                                                  clientY: frame.top + frame.height * (0.3 + n / 1000)}));
  return picked();
};
const section = find('#section-view canvas'), title = () => find('#section-view .title').textContent;
const changes = action => { const before = section.toDataURL(); action(); return section.toDataURL() !== before; };
seen.inSection = clickUntilPicked(section);
seen.pickedIn = ['#section-view canvas', '#plan-view canvas', '#long-view canvas', '#solid-view']
  .map(view => find(view).dataset.picked).concat(find('#stope-table [aria-selected=true] td').textContent);
seen.inSolid = clickUntilPicked(find('#solid-view'));
find('#stope-table tbody tr').click();
seen.inTable = [picked(), section.dataset.picked];
seen.titles = [];
Object.assign(find('#section-view input'), {value: 0}).dispatchEvent(new Event('input'));
for (let n = 0; n < 3; ++n) { seen.titles.push(title()); find('#section-view [title=Next]').click(); }
find('#stope-table tbody tr').click();
seen.changes = [() => find('#section-view [title="Zoom in"]').click(),
                () => section.dispatchEvent(new PointerEvent('pointermove', {buttons: 1, movementX: 30})),
                () => find('#section-view [title="Show it all"]').click(),
                () => Object.assign(find('#layer'), {value: 1}).dispatchEvent(new Event('change')),
                () => find('#fillsStopes').click()].map(changes);
find('#piece-table tbody tr')?.click();
seen.piece = picked();
find('#all-sheets').click();
seen.sheets = document.querySelectorAll('#sheets canvas').length;
const headings = [...document.querySelectorAll('#stope-table th')];
const place = headings.findIndex(heading => heading.textContent === 'TONNES');
headings[place].click();
seen.largest = find('#stope-table tbody tr').cells[place].textContent;
if (find('#period')) Object.assign(find('#period'), {value: 6}).dispatchEvent(new Event('input'));
seen.byPeriod6 = find('#solid-view').dataset.shown;
seen.requests = performance.getEntriesByType('resource').length;
document.body.dataset.seen = JSON.stringify(seen);
}</script>"""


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
        self.seen = seen = json.loads(html.unescape(re.search('data-seen="([^"]*)"', dom)[1]))
        self.assertEqual((seen["requests"], seen["changes"]), (0, [True] * 5))
        figures = {key: summary[key] for key in ("value", "tonnes", "stopes")}
        figures |= {"grade": next(iter(summary["grades"].values()))}
        figures |= {"npv": summary["sequence"]["npv"]} if "sequence" in summary else {}
        for key, figure in figures.items():
            text = re.search(f'data-figure="{key}">([^<]*)<', dom)[1]
            self.assertAlmostEqual(float(text.replace(",", "")), figure, delta=0.51 if figure >= 100 else 0.001)
        for section in ("The reserve", "Assumptions", "Where the value went", *sections):
            self.assertIn(f"<h2>{section}</h2>", dom)
        number = re.match(r"STOPE_(\d+): value", seen["inSection"])[1]
        self.assertEqual([text.replace(",", "") for text in seen["pickedIn"]], [number] * 5)
        self.assertRegex(seen["inSolid"], r"^STOPE_\d+: value")
        self.assertEqual((seen["inTable"][0].split(":")[0], seen["inTable"][1]), ("STOPE_1", "1"))
        self.assertEqual([title.split(" of ")[0] for title in seen["titles"]], ["Section 1", "Section 2", "Section 3"])
        self.assertGreater(seen["sheets"], 4)
        return dom

    def test_run_and_evaluate(self):
        dom = self.open_report(self.solve(LENS), "Why is there no stope here?")
        self.assertEqual(re.findall("<h2>([^<]*)</h2>", dom)[0], "The reserve")
        stopes = pandas.read_csv(self.folder / "out/stopes.csv")
        self.assertEqual(self.seen["largest"], f"{stopes.TONNES.max():,.0f}")
        stope = stopes.iloc[int(self.seen["pickedIn"][0]) - 1]
        self.assertIn(f"value {stope.VALUE:,.0f}, {stope.TONNES:,.0f} t", self.seen["inSection"])
        self.assertIn(pandas.read_csv(self.folder / "out/missed_ore.csv").REASON[0], self.seen["piece"])
        shutil.copy(self.folder / "out/stopes.obj", self.folder)
        self.stopewright("evaluate", LENS, "--solids", "stopes.obj", "--against", "stopes.obj")
        self.open_report(self.summary(), "The survey against its design")

    def test_compare(self):
        self.open_report(self.solve(LENS, command="compare"), "The methods side by side")

    def test_sequence(self):
        summary = self.solve(ROOT / "samples/panel/job.yaml", "sequence.solver=greedy", command="sequence")
        self.open_report(summary, "The order of mining")

    def test_plan(self):
        summary = self.solve(ROOT / "samples/panel/mine.yaml", "plan.gap=0.1", "access.leave_out_unpaying=false",
                             command="plan")
        self.open_report(summary, "The development", "The plan")
        periods = pandas.read_csv(self.folder / "out/stopes.csv").PERIOD
        self.assertEqual(self.seen["byPeriod6"], str(periods.between(1, 6).sum()))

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
