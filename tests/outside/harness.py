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
BUILD = Path(PROGRAM).parents[1]
UNDER_WINE = Path(PROGRAM + ".exe").exists()
linux_only = unittest.skipIf(UNDER_WINE, "it needs a Linux program")


def built_with(library):
    return f"STOPEWRIGHT_WITH_{library}:BOOL=OFF" not in (BUILD / "CMakeCache.txt").read_text()


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="mine é 矿 ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def stopewright(self, *arguments, status=0, **options):
        done = subprocess.run([PROGRAM, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True,
                              check=False, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def call(self, *command, **options):
        """Any other program, which must succeed. Returns what it printed."""
        done = subprocess.run(command, **{"cwd": self.folder} | options, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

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
