"""Real runs, checked by the reference audit, which shares no code with the program."""
import subprocess
import sys

import harness
from harness import ROOT, SHARED


class Audit(harness.Case):
    def audited(self, job, *changes):
        summary = self.solve(job, *changes)
        audit = subprocess.run([sys.executable, "-B", SHARED / "tools/audit.py", job, self.folder / "out", "--hosts"],
                               capture_output=True, text=True, check=False)
        self.assertEqual(audit.returncode, 0, f"{job}: {audit.stderr}")
        return summary

    def deposit(self, name):
        subprocess.run([sys.executable, "-B", ROOT / "tests/bench/deposits.py", name, self.folder], check=True)

    def test_the_published_cases(self):
        for case in "abcdefg":
            self.assertLessEqual(self.audited(SHARED / f"cases/thesis/{case}.yaml")["gap"], 1e-4)

    def test_the_copper_cases(self):
        self.deposit("copper")
        for case in "abcdefgh":
            self.assertLessEqual(self.audited(self.folder / f"{case}.yaml")["gap"], 1e-4)

    def test_slices_through_the_veins(self):
        self.deposit("vein")
        self.assertGreater(self.audited(self.folder / "slices.yaml", "solver.gap=1")["value"], 262e6)


if __name__ == "__main__":
    harness.main(needs_shared=True)
