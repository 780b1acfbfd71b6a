"""The program as a process: its schemas, its help, signals and a disk that fills."""
import json
import os
import pty
import resource
import signal
import subprocess
import sys

import jsonschema
import yaml

import harness
from harness import PROGRAM, ROOT, linux_only

LENS = ROOT / "samples/lens/job.yaml"


def schema(name):
    loaded = json.loads((ROOT / f"schemas/{name}.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(loaded)
    return jsonschema.Draft202012Validator(loaded)


class Program(harness.Case):
    def test_every_sample_and_its_summary_agree_with_the_schemas(self):
        for job in sorted(ROOT.glob("samples/*/job.yaml")):
            with self.subTest(job.parent.name):
                given = yaml.safe_load(job.read_text())
                schema("job").validate(given)
                summary = self.solve(job, "solver.time_limit=3", command="sequence" if "sequence" in given else "run")
                schema("summary").validate(summary)
                schema("job").validate(summary["job"])
                self.assertGreater(summary["stopes"], 0)

    def test_the_manual_names_every_key_of_the_job(self):
        def keys(node):
            if isinstance(node, dict):
                yield from node.get("properties", {})
                for child in node.values():
                    yield from keys(child)
        manual = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
        self.assertEqual({key for key in keys(schema("job").schema) if key not in manual}, set())

    def test_every_command_explains_itself(self):
        self.assertRegex(self.stopewright("--version").stdout, r"^stopewright \d+\.\d+\.\d+")
        commands = self.stopewright("--help").stdout.split("Subcommands:\n")[1].split("\n\n")[0]
        for line in commands.splitlines():
            self.assertIn("Example: stopewright", self.stopewright(line.split()[0], "--help").stdout)
        self.stopewright("run", status=2)

    @linux_only
    def test_a_write_that_fails_leaves_earlier_results_whole(self):
        self.solve(LENS)
        before = {file.name: file.read_bytes() for file in (self.folder / "out").iterdir()}
        failed = self.stopewright("run", LENS, "--set", "economics.mining_cost=20", status=2,
                                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
        self.assertIn("cannot be written", failed.stderr)
        self.assertNotIn("Files in", failed.stdout)
        self.assertEqual({file.name: file.read_bytes() for file in (self.folder / "out").iterdir()}, before)

    @linux_only
    def test_ctrl_c_at_the_live_bar_writes_the_best_layout_so_far(self):
        subprocess.run([sys.executable, "-B", ROOT / "tests/bench/deposits.py", "copper", self.folder, "--seed", "4"],
                       check=True)
        screen, terminal = pty.openpty()
        process = subprocess.Popen([PROGRAM, "run", "a.yaml", "--set", "solver={gap: 0, time_limit: 1000}"],
                                   cwd=self.folder, stdout=subprocess.DEVNULL, stderr=terminal)
        os.close(terminal)
        shown = b""
        while b" gap " not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 0)
        os.close(screen)
        summary = json.loads((self.folder / "out/summary.json").read_text())
        self.assertIn(b"\rpacking [", shown)
        self.assertEqual(summary["stop_reason"], "interrupted")
        self.assertAlmostEqual(summary["gap"], 1 - summary["value"] / summary["bound"])
        self.assertGreater(summary["gap"], 0)


if __name__ == "__main__":
    harness.main()
