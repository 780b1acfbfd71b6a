"""Several mining methods in one mine: the real case, a hand design, and a large flat reef."""
from pathlib import Path

import numpy as np
import pandas
import yaml

import rig
from rig import Run, report, solve, yardstick

CASE = rig.SHARED / "cases/real/two-methods.yaml"
HAND_DESIGN = rig.SHARED / "data/datamine-tutorial/_vscafstr.dmx"


def plan_in_words(run: Run) -> str:
    summary = run.summary
    return (f"{summary['stopes']} stopes, value {summary['value']:,.0f} (gap {100 * summary['gap']:.1f} %), "
            f"{summary['access']['metres']:,.0f} m, NPV {summary['plan']['npv']:,.0f} "
            f"(bound {summary['plan']['bound']:,.0f}), {run.seconds:.0f} s, {run.megabytes:.0f} MB")


def flat_reef() -> Path:
    """A rolling reef of 1,200 by 800 m and 2 to 6 m thick, with rich shoots, in blocks of 5 by 5 by 1 m."""
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(2.5, 1200, 5), np.arange(2.5, 800, 5)))
    middle = 20 + 0.04 * x + 4 * np.sin(y / 70) + 2 * np.sin(x / 45)
    thickness = 4 + 2 * np.sin(x / 130) * np.cos(y / 90)
    grade = 3 * np.exp(np.sin(x / 85 + y / 160) * np.cos(y / 55)) * np.random.default_rng(1).lognormal(0, 0.5, x.size)
    layers = []
    for above in range(-3, 4):
        z = np.floor(middle) + above + 0.5
        layers.append(pandas.DataFrame({"X": x, "Y": y, "Z": z, "AU": grade.round(2)})[abs(z - middle) < thickness / 2])
    pandas.concat(layers).to_csv(rig.WORK / "flat.csv", index=False)
    job = rig.WORK / "flat.yaml"
    job.write_text(yaml.safe_dump(dict(
        version=1, model=dict(file="flat.csv", block_size=[5, 5, 1], density=2.8, waste_density=2.8, margin=10),
        economics=dict(metals=[dict(field="AU", unit="g/t", price=2000, per="oz", recovery=0.9)],
                       mining_cost=70, processing_cost=30),
        stopes=dict(room_and_pillar=dict(room_width=10, pillar=5, height=dict(min=3, max=6), pillars_per_panel=6)),
        access=dict(portal=[-300, 400, 120], decline=dict(cost_per_metre=6000), drives=dict(cost_per_metre=4500)),
        plan=dict(period="year", periods=20, discount_rate=0.08, heading_metres_per_day=5, stope_tonnes_per_day=600,
                  limits=dict(ORE_TONNES=dict(max=8e5))))))
    return job


def lifts_against_the_hand_design() -> None:
    costs = ["access=", "plan=", "economics.mining_cost=90", "stopes={azimuth: 135, strike_axis: y, mining_recovery: "
             "0.97, cut_and_fill: {lift: 5}, levels: {height: 25, base: -365}, width: {min: 5, max: 60}}"]
    rig.measure(rig.PROGRAM, "evaluate", CASE, "--solids", HAND_DESIGN, "--skip-open", "-o", rig.WORK / "hand",
                *(word for change in costs for word in ("--set", change)))
    theirs = pandas.read_csv(rig.WORK / "hand/stopes.csv").VALUE
    ours = solve(CASE, *costs, f"stopes.include=[{{solids: '{rig.WORK / 'hand/stopes.obj'}'}}]")
    report("hand design", f"value {theirs.sum():,.0f}; its {(theirs > 0).sum()} lifts that pay, "
           f"{theirs[theirs > 0].sum():,.0f}")
    report("our lifts within it", rig.outcome(ours), "the hand design", ours.summary["value"] >= theirs.sum())


def zones() -> None:
    """Longhole with cut-and-fill on the tutorial mine, lifts against a hand design, and rooms in a large reef."""
    rooms = solve(flat_reef(), command="plan")
    report("rooms in a flat reef", plan_in_words(rooms))
    if not CASE.exists():
        return report("real cases", "skipped: the reference data is not beside the project")
    pillars = yaml.safe_load(CASE.read_text())["stopes"]["exclude"][0]
    alone = solve(CASE, "stopes.zones=", f"stopes.exclude=[{pillars}, {{field: ZONE, values: [2, 3], as_waste: true}}]",
                  command="plan")
    report("zone 1 alone", plan_in_words(alone))
    both = solve(CASE, command="plan")
    report("two methods", f"{plan_in_words(both)}, {both.seconds / yardstick():.1f} H", "more NPV, 25 km, 15 H, 1 GB",
           both.summary["plan"]["npv"] > alone.summary["plan"]["npv"] and both.summary["access"]["metres"] < 25e3
           and both.seconds <= 15 * yardstick() and both.megabytes < 1024)
    lifts_against_the_hand_design()
