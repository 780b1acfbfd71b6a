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


def built_with(library):
    cache = Path(PROGRAM).parents[1] / "CMakeCache.txt"
    return f"STOPEWRIGHT_WITH_{library}:BOOL=OFF" not in cache.read_text()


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

    def inspect(self, file, *changes):
        sets = (word for change in changes for word in ("--set", change))
        return json.loads(self.stopewright("inspect", file, "--json", *sets).stdout)

    def refusal(self, *arguments):
        return self.stopewright(*arguments, status=2).stderr

    def write(self, name, content, encoding="utf-8"):
        """Text, or rows to be parted by commas."""
        text = content if isinstance(content, str) else "".join(",".join(map(str, row)) + "\n" for row in content)
        (self.folder / name).write_bytes(text.encode(encoding))
        return name

    def summary(self, out="out"):
        return json.loads((self.folder / out / "summary.json").read_text())


def main(needs_shared=False):
    if needs_shared and not SHARED.is_dir():
        print("skipped: the reference data is not beside the project")
        sys.exit(77)
    unittest.main()
