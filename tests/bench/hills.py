"""The search for the cut-off and the rate, beside grids of sweeps; and the cost of designing over many simulations."""
import subprocess
import sys
from pathlib import Path
from shutil import rmtree
from typing import Any

import numpy as np
import pandas
import yaml
from scipy.ndimage import gaussian_filter

import rig
from rig import Run, report, solve, yardstick

STUDY = rig.SHARED / "cases/real/mine-study.yaml"
PANEL = rig.ROOT / "samples/panel/strategy.yaml"
NO_TIME_LIMIT = "solver.time_limit=10000"  # so that two scenarios side by side are as good as each alone
SKIPPED = "skipped: the reference data is not beside the project"


def afresh(job: Path, *changes: str, command: str) -> Run:
    rmtree(rig.WORK / "out", ignore_errors=True)  # or its stored cases would be used
    return solve(job, *changes, command=command)


def best_in_words(run: Run) -> str:
    found = run.summary["strategy"]
    return (f"NPV {run.summary['plan']['npv']:,.0f} at cut-off {found['cutoff']:g} and rate {found['rate']:,.0f}; "
            f"{found['cases']} cases, varying the cut-off gains {found['gain_by_varying']:,.0f}; "
            f"break-even {found['break_even']['npv']:,.0f}; {run.seconds:.0f} s, {run.megabytes:.0f} MB")


def steep_lode() -> Path:
    """A public model with sloping walls and a head grade, for which the development and the costs are our own."""
    job: dict[str, Any] = yaml.safe_load((STUDY.parent / "orebody3.yaml").read_text())
    job["model"]["file"] = str(STUDY.parent / job["model"]["file"])
    job["access"] = dict(portal=[100, 0, 330], decline=dict(cost_per_metre=5000), drives=dict(cost_per_metre=3500))
    job["plan"] = dict(period="quarter", periods=48, discount_rate=0.08, heading_metres_per_day=6,
                       stope_tonnes_per_day=500, backfill=dict(cost_per_volume=15, cure_days=21), direction="bottom_up",
                       limits=dict(ORE_TONNES=dict(max=50000)))
    job["finance"] = dict(yearly=[dict(cost=6e6)], capital=[dict(cost=25e6, at_rate=2e5, exponent=0.6)])
    job["strategy"] = dict(cutoff=dict(min=105, max=265), rate=dict(min=1e5, max=5.8e5))
    path = rig.WORK / "steep.yaml"
    path.write_text(yaml.safe_dump(job))
    return path


def against_a_grid(name: str, job: Path, cutoffs: str, limit_key: str, limits: str, field: str = "") -> None:
    ours = afresh(job, command="strategy")
    report(name, best_in_words(ours))
    cutoff = f"stopes.design_cutoff={{value: 0{field and ', field: ' + field}}}"
    grid = afresh(job, NO_TIME_LIMIT, cutoff, "output.formats=[csv]",
                  f"sweep={{stopes.design_cutoff.value: {cutoffs}, {limit_key}: {limits}}}", command="sweep")
    npvs = pandas.read_csv(rig.WORK / "out/sweep.csv").NPV
    share, time = ours.summary["plan"]["npv"] / npvs.max(), ours.seconds / grid.seconds
    report("  a grid of sweeps", f"best of {len(npvs)}: {npvs.max():,.0f} in {grid.seconds:.0f} s; the strategy has "
           f"{100 * share:.1f} % of that in {100 * time:.0f} % of the time", "99 %, 20 %", share >= 0.99 and time < 0.2)


def simulated_tutorial_mine() -> Path:
    """Its model with 50 outcomes of its gold: the estimate times a smooth random field, of mean 1."""
    rows = pandas.read_csv(rig.SHARED / "data/datamine-tutorial/_vsbmeco.csv")
    cells = tuple(((rows[axis] - rows[axis].min()) // 5).astype(int) for axis in ("XC", "YC", "ZC"))
    rng, gold = np.random.default_rng(1), pandas.to_numeric(rows.AU, errors="coerce")
    for number in range(1, 51):
        field = gaussian_filter(rng.normal(size=[axis.max() + 1 for axis in cells]), 3)
        rows[f"AU_{number}"] = (gold * np.exp(0.5 * field[cells] / field.std() - 0.125)).round(3)
    rows.to_csv(rig.WORK / "simulated.csv", index=False)
    return rig.WORK / "simulated.csv"


def strategy() -> None:
    """The cut-off and the rate of the tutorial mine, and its design to a confidence over 50 simulations."""
    if not STUDY.exists():
        return report("tutorial mine", SKIPPED)
    run = afresh(STUDY, command="strategy")
    audit = subprocess.run([sys.executable, "-B", rig.SHARED / "tools/order_audit.py", STUDY, rig.WORK / "out"],
                           capture_output=True, check=False)
    report("tutorial mine", f"{best_in_words(run)}, {run.seconds / yardstick():.1f} H; "
           f"the audit of its order {'fails' if audit.returncode else 'passes'}", "146 M, 40 H, 2 GB",
           run.summary["plan"]["npv"] >= 146e6 and run.seconds <= 40 * yardstick() and run.megabytes < 2048
           and audit.returncode == 0)

    common = [f"model.file={simulated_tutorial_mine()}", "access=", "stopes.design_cutoff.value=110"]
    boxes = "stopes={method: packing, strike_axis: y, size: {min: [10, 10, 15], max: [30, 20, 25]}, pillar: [5, 5, 0]}"
    for name, method in (("boxes", [boxes, "solver.gap=0.01"]), ("sloping walls", ["solver.gap=1"])):
        one, fifty = (solve(STUDY, *method, *common, "stopes.confidence=0.8",
                            f"simulations={{AU: {{from: AU_1, to: AU_{count}}}}}", repeats=3) for count in (1, 50))
        plain = solve(STUDY, *method, *common)
        report(f"confidence, {name}", f"{fifty.seconds:.2f} s and {fifty.megabytes:.0f} MB for 50 simulations, "
               f"{one.seconds:.2f} s for one; value {fifty.summary['value']:,.0f}, of {plain.summary['value']:,.0f} "
               "with no confidence", "5x", fifty.seconds <= 5 * one.seconds)


def hills() -> None:
    """Strategies beside full grids of sweeps, on three mines. It takes about half an hour."""
    against_a_grid("panel", PANEL, "{from: 2, to: 6, step: 0.5}", "plan.limits.ORE_TONNES.max.4",
                   "{from: 25000, to: 175000, step: 25000}", field="AU")
    if not STUDY.exists():
        return report("real cases", SKIPPED)
    against_a_grid("steep lode", steep_lode(), "{from: 105, to: 225, step: 20}", "plan.limits.ORE_TONNES.max",
                   "{from: 40000, to: 140000, step: 20000}")
    against_a_grid("tutorial mine", STUDY, "[85, 100, 115, 130]", "plan.limits.ORE_TONNES.max",
                   "{from: 200000, to: 400000, step: 50000}")
