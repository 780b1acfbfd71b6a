"""Runs the program and its peers for the benchmarks, and prints each figure beside its target."""
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "build/bench"
PROGRAM = ROOT / "build/bin/stopewright"
KERNELS = ROOT / "build/bin/stopewright_kernels"
SHARED = ROOT.parent / "shared"


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    summary: dict[str, Any]

    @property
    def solve(self) -> float:
        return self.summary["seconds"]["solve"]


def measure(*command: object) -> Run:
    WORK.mkdir(parents=True, exist_ok=True)
    with (WORK / "output.txt").open("w+") as output, (WORK / "errors.txt").open("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status != 0:
        raise SystemExit(f"{command} failed:\n{(WORK / 'errors.txt').read_text()}")
    return Run(seconds, usage.ru_maxrss / 1024, (WORK / "output.txt").read_text(), {})


def solve(job: Path, *changes: str, command: str = "run", threads: int = 2, repeats: int = 1) -> Run:
    """The run with the middle solve time."""
    runs = []
    for _ in range(repeats):
        run = measure(PROGRAM, command, job, "-o", WORK / "out", "--threads", threads,
                      *(word for change in changes for word in ("--set", change)))
        run.summary = json.loads((WORK / "out/summary.json").read_text())
        runs.append(run)
    return sorted(runs, key=lambda run: run.solve)[repeats // 2]


def deposit(name: str, seed: int = 1, scale: float = 1) -> Path:
    folder = WORK / f"{name}-{seed}-{scale}"
    if not any(folder.glob("*.yaml")):
        measure(sys.executable, "-B", HERE / "deposits.py", name, folder, "--seed", seed, "--scale", scale)
    return folder


def thesis(case: str) -> Path | None:
    job = SHARED / f"cases/thesis/{case}.yaml"
    return job if job.exists() else None


@cache
def highs(job: Path, seconds: float = 120) -> dict[str, Any]:
    """HiGHS can run minutes past its own limit, so it is stopped from outside as well."""
    try:
        done = subprocess.run([sys.executable, "-B", HERE / "peer.py", job, "--seconds", str(seconds)],
                              stdout=subprocess.PIPE, check=True, timeout=seconds + 20)
    except subprocess.TimeoutExpired:
        return {"optimal": False, "seconds": seconds}
    return json.loads(done.stdout)["highs"]


def yardstick() -> float:
    """H: what HiGHS takes on thesis case a, or about 6 s where that data is absent."""
    job = thesis("a")
    return highs(job)["seconds"] if job else 6.0


def report(name: str, figures: str, target: str = "", met: bool = True) -> None:
    print(f"{name:<28}{figures}" + (f"  [{target}: {'met' if met else 'NOT MET'}]" if target else ""), flush=True)


def outcome(run: Run) -> str:
    gap = "" if run.summary["gap"] is None else f", gap {100 * run.summary['gap']:.4f} %"
    return f"value {run.summary['value']:,.0f}{gap}, solve {run.solve:.3f} s, {run.megabytes:.0f} MB"
