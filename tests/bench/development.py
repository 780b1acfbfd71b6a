"""The development: its value, its decline, and how its time grows."""
import itertools

import numpy as np
import pandas
import yaml

import rig
from rig import Run, report, solve, yardstick


def outcome(run: Run) -> str:
    access = run.summary["access"]
    return (f"{run.summary['stopes']} stopes, net {access['net_value']:,.0f}, {access['metres']:,.0f} m, decline "
            f"{access['decline']['metres']:,.0f} m (least {access['decline']['least']:,.0f}), "
            f"access {access['seconds']:.2f} s, {run.megabytes:.0f} MB")


def two_lodes(sections: int, levels: int) -> Run:
    """A box for each section of each level in each of two wavy lodes, of uneven grade."""
    random, rows = np.random.default_rng(1), []
    for section, level, lode in itertools.product(range(sections), range(levels), (0, 40)):
        across = 10 * round(3 * np.sin(section / 7) - level / 2) + lode
        rows.append([15 * section + 7.5, across + 5, 20 * level + 10, 15, 10, 20, 2.8, random.lognormal(4.8, 0.7)])
    rig.WORK.mkdir(parents=True, exist_ok=True)
    model = pandas.DataFrame(rows, columns="XC YC ZC XINC YINC ZINC DENSITY V".split())
    model.to_csv(rig.WORK / "two.csv", index=False)
    job = rig.WORK / "two.yaml"
    job.write_text(yaml.safe_dump(dict(
        version=1, model=dict(file="two.csv", block_size=[15, 10, 20]),
        economics=dict(value=dict(field="V", per="tonne", waste_cost=50)),
        stopes=dict(method="packing", size=dict(min=[15, 10, 20]), levels=dict(height=20)),
        access=dict(portal=[0, 400, 20 * levels + 60], decline=dict(cost_per_metre=6000),
                    drives=dict(style="transverse", cost_per_metre=4500)))))
    return solve(job)


def access() -> None:
    """Declines and levels for the real mines, and for ten times the stopes."""
    small, large = two_lodes(25, 6), two_lodes(100, 15)
    times = large.summary["access"]["seconds"] / small.summary["access"]["seconds"]
    report("two lodes", outcome(small))
    report("ten times the stopes", f"{outcome(large)}; {times:.1f}x", "15x, 1 GB",
           times <= 15 and large.megabytes < 1024)
    real = rig.SHARED / "cases/real"
    if not real.exists():
        return report("real cases", "skipped: the reference data is not beside the project")
    run = solve(real / "mine-plan.yaml")
    report("mine-plan", outcome(run), "330 M, 3 H",
           run.summary["access"]["net_value"] >= 330e6 and run.summary["access"]["seconds"] <= 3 * yardstick())
    for change in ("side=cheaper", "style=longitudinal", "drilled_from_below=true", "cross_exclusions=false"):
        report(f"{change} ", outcome(solve(real / "mine-plan.yaml", "solver.gap=1", f"access.drives.{change}")))
    report("orebody3, along the lode", outcome(solve(
        real / "orebody3.yaml", "solver.gap=1", "access={portal: [100, 600, 380], decline: {cost_per_metre: 6000}, "
        "drives: {style: longitudinal, cost_per_metre: 4500}}")))
