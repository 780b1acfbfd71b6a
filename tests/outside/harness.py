"""What the tests that drive the built program have in common."""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
PROGRAM = os.environ.get("STOPEWRIGHT", str(ROOT / "build/bin/stopewright"))


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def stopewright(self, *arguments, status=0, **options):
        done = subprocess.run([PROGRAM, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True,
                              check=False, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def solve(self, job, *changes, command="run", out="out"):
        self.stopewright(command, job, "-o", out, *(word for change in changes for word in ("--set", change)))
        return self.summary(out)

    def summary(self, out="out"):
        return json.loads((self.folder / out / "summary.json").read_text())


def main(needs_shared=False):
    if needs_shared and not SHARED.is_dir():
        print("skipped: the reference data is not beside the project")
        sys.exit(77)
    unittest.main()
