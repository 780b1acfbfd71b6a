"""Going on from earlier results: how far a local change reaches, what stability costs, and how long it takes."""
import shutil
from pathlib import Path

import numpy as np
import pandas
from numpy.typing import NDArray
from scipy.spatial import cKDTree

import rig
import veins
from rig import Run, report, solve

Points = NDArray[np.float64]

EARLIER, OUT, NEW_MODEL = rig.WORK / "earlier", rig.WORK / "out", rig.WORK / "new estimate.csv"
CENTRE = ["XCENTRE", "YCENTRE", "ZCENTRE"]
SECTION_LENGTH = 15  # in both real cases


def solve_and_keep(job: Path, *changes: str, command: str = "run") -> Run:
    run = solve(job, *changes, command=command)
    shutil.rmtree(EARLIER, ignore_errors=True)
    OUT.rename(EARLIER)
    return run


def estimate_again(model: pandas.DataFrame, grades: list[str], middle: Points, factor: float) -> Points:
    """Writes the model with its grades scaled within 30 m of a point. Returns the centres of those blocks."""
    centres = model.iloc[:, :3].to_numpy()
    is_near = np.linalg.norm(centres - middle, axis=1) < 30
    changed = model.copy()
    changed.loc[is_near, grades] *= factor
    changed.to_csv(NEW_MODEL, index=False)
    return centres[is_near]


def centre_of_stope(share_of_the_way: float) -> Points:
    stopes = pandas.read_csv(EARLIER / "stopes.csv")
    return stopes[CENTRE].to_numpy()[int(share_of_the_way * len(stopes))]


def local_changes(case: str, model: pandas.DataFrame, grades: list[str]) -> None:
    job = rig.SHARED / f"cases/real/{case}.yaml"
    first = solve_and_keep(job)
    same = solve(job, f"revise.from={EARLIER}")
    unchanged, count = same.summary["revision"]["stopes"]["same"], first.summary["stopes"]
    report(f"{case}, nothing new", f"{unchanged} of {count} the same; solve {same.solve:.2f} s", "all",
           unchanged == count)
    for place, factor in ((0.1, 0.5), (0.5, 0.7), (0.5, 1.5), (0.9, 2)):
        blocks = estimate_again(model, grades, centre_of_stope(place), factor)
        fresh = solve(job, f"model.file={NEW_MODEL}")
        revised = solve(job, f"model.file={NEW_MODEL}", f"revise.from={EARLIER}")
        changed = pandas.read_csv(OUT / "changes.csv").query("CHANGE != 'same'")
        sections = max(cKDTree(blocks).query(changed[CENTRE])[0], default=0) / SECTION_LENGTH
        share = revised.summary["value"] / fresh.summary["value"]
        report(f"  {len(blocks)} rows times {factor}", f"{len(changed)} stopes change, within {sections:.1f} sections; "
               f"{100 * share:.2f} % of a fresh run; solve {revised.solve:.1f} s against {fresh.solve:.1f} s",
               "3 sections, 99 %", sections <= 3 and share >= 0.99)


def a_year_later() -> None:
    job, quarters = rig.SHARED / "cases/real/mine-plan.yaml", 4
    solve_and_keep(job, command="plan")
    cash = pandas.read_csv(EARLIER / "periods.csv").CASH[quarters:].to_numpy()
    remaining_npv = (cash / 1.08 ** (np.arange(len(cash)) / quarters)).sum()
    later = solve(job, f"revise.from={EARLIER}", "revise.mined.until=2028-01-01", command="plan")
    before, after = (pandas.read_csv(folder / "stopes.csv").set_index("NAME").PERIOD for folder in (EARLIER, OUT))
    expected = (before[after.index] - quarters).clip(lower=1).where(before[after.index] > 0, 0)
    moved, npv = (after != expected).sum(), later.summary["plan"]["npv"]
    report("mine-plan, a year later", f"NPV {npv:,.0f} against {remaining_npv:,.0f} that remained; {moved} of "
           f"{len(after)} stopes move; {later.seconds:.0f} s", "no loss, under 10 %",
           npv >= remaining_npv * (1 - 1e-6) and moved < len(after) / 10)


def on_the_reef() -> None:
    job = veins.reef_job(2000)
    solve_and_keep(job)
    estimate_again(pandas.read_csv(job.with_name("model.csv")), ["AU"], centre_of_stope(0.5), 0.6)
    for name, formats in (("all files", "[default]"), ("tables and wireframes", "[csv, surpac]")):
        changes = (f"model.file={NEW_MODEL}", f"output.formats={formats}")
        fresh, revised = solve(job, *changes, repeats=3), solve(job, *changes, f"revise.from={EARLIER}", repeats=3)
        report(f"reef, {name}", f"solve {revised.solve:.2f} s against {fresh.solve:.1f} s; "
               f"{100 * revised.summary['value'] / fresh.summary['value']:.2f} % of the value",
               "a fifth", revised.solve < fresh.solve / 5)
        report("  the whole command", f"{revised.seconds:.1f} s against {fresh.seconds:.1f} s", "a fifth",
               revised.seconds < fresh.seconds / 5)


def revise() -> None:
    """A new estimate in one part of a mine, and a plan made again after a year, beside fresh runs."""
    on_the_reef()
    data = rig.SHARED / "data"
    if not data.exists():
        return report("real cases", "skipped: the reference data is not beside the project")
    local_changes("lode", pandas.read_csv(data / "open-stope-orebodies/OreBody3.txt", sep="\t"), ["g"])
    local_changes("mine", pandas.read_csv(data / "datamine-tutorial/_vsbmeco.csv"), ["CU", "AU", "AG"])
    a_year_later()
