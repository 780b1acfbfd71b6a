"""Small jobs that have been answered wrongly, each in a folder of tests/answers with the right result.

A case's `commands` run in a copy of its folder. `right` is an expression on the last of them, in the names below.
"""
import json
import re
import shlex
import shutil
import subprocess

import numpy
import pandas
import yaml

import harness
from harness import PROGRAM, ROOT


class Answers(harness.Case):
    def holds(self, source):
        shutil.copytree(source, self.folder, dirs_exist_ok=True)
        case = yaml.safe_load((source / "case.yaml").read_text())
        for command in case["commands"]:
            done = subprocess.run([PROGRAM, *shlex.split(command)], cwd=self.folder, capture_output=True, text=True,
                                  check=False)
        has_summary = done.returncode == 0 and (self.folder / "out/summary.json").exists()
        names = {"status": done.returncode,
                 "np": numpy,
                 "says": lambda pattern: bool(re.search(pattern, done.stdout + done.stderr, re.I)),
                 "text": lambda name: (self.folder / name).read_text(),
                 "summary": self.summary,
                 "s": json.loads(done.stdout) if "--json" in command else self.summary() if has_summary else None,
                 "table": lambda name: pandas.read_csv(self.folder / name),
                 "near": lambda a, b: numpy.allclose(a, b, rtol=1e-5, atol=1e-6)}
        self.assertTrue(eval(case["right"], names), f"{case['wrong']}\n{done.stdout}{done.stderr}")


for folder in sorted((ROOT / "tests/answers").iterdir()):
    setattr(Answers, "test_" + folder.name.replace("-", "_"), lambda self, source=folder: self.holds(source))

if __name__ == "__main__":
    harness.main()
