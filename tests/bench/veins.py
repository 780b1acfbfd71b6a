"""Benchmarks of sloping walls."""
import json
import sys
from pathlib import Path

import numpy as np
import yaml

import deposits
import rig
from rig import deposit, outcome, report, solve, yardstick

TURN = 35.0
RULES = {"method": "slices", "strike_axis": "y", "sections": {"length": 15}, "width": {"min": 3, "max": 20},
         "pillar": [5, 0, 0],
         "min_dip": {"footwall": 60, "hangingwall": 60}, "dilution": {"hangingwall": 0.5, "footwall": 0.5}}


def write_turned_vein(folder: Path) -> None:
    """The vein turned clockwise about its origin, and sampled afresh on unrotated cells of 0.5 x 0.5 x 2.5 m."""
    folder.mkdir(parents=True, exist_ok=True)
    cell, _, field, grade, density, jobs = deposits.vein(np.random.default_rng(1), 1)
    sine, cosine, south = np.sin(np.radians(TURN)), np.cos(np.radians(TURN)), 180
    east, north = np.meshgrid(np.arange(0.25, 340, 0.5), np.arange(0.25 - south, 140, 0.5), indexing="ij")
    along = np.floor((east * cosine - north * sine) / cell[0]).astype(int)
    across = np.floor((east * sine + north * cosine) / cell[1]).astype(int)
    inside = (along >= 0) & (along < grade.shape[0]) & (across >= 0) & (across < grade.shape[1])
    turned = grade[along[inside], across[inside]].round(3)
    column, layer = np.nonzero(turned)
    centres = np.column_stack([east[inside][column], north[inside][column], (layer + 0.5) * cell[2]])
    np.savetxt(folder / "model.csv", np.column_stack([centres + deposits.ORIGIN, turned[column, layer]]),
               fmt="%.10g", delimiter=",", header=f"XC,YC,ZC,{field}", comments="")
    content = jobs["slices"]
    content["model"].update(density=float(density.max()), row_size=[0.5, 0.5, 2.5], parent_size=[5, 5, 5],
                            origin=(deposits.ORIGIN - [5, south, 0]).tolist(), parents=[70, 64, 40])
    content["stopes"].update(azimuth=TURN, origin=deposits.ORIGIN.tolist())
    (folder / "slices.yaml").write_text(yaml.safe_dump(content))


def turned_vein() -> Path:
    job = rig.WORK / "vein-turned/slices.yaml"
    if not job.exists():
        # In a process of its own, because a child's peak memory starts from its parent's.
        rig.measure(sys.executable, "-B", __file__, job.parent)
    return job


def real_job(name: str, field: str, cost: float, base: float) -> Path | None:
    model = rig.SHARED / f"data/datamine-tutorial/{name}.csv"
    if not model.exists():
        return None
    job = rig.WORK / f"{name}.yaml"
    content = deposits.job(field, "%", 8000, "t", 0.9, cost, 0, (0.5, 2.5, 2.5),
                           {**RULES, "levels": {"height": 30, "base": base}})
    content["model"].update(file=str(model), waste_density=2.7)
    job.write_text(yaml.safe_dump(content))
    return job


def share(run: rig.Run) -> str:
    ceiling = run.summary["figures"]["paying_rock_value"]
    return f"{run.summary['stopes']} stopes, {100 * run.summary['value'] / ceiling:.1f} % of the paying rock"


def slices() -> None:
    """Sloping walls on synthetic veins, straight and turned, and on two real models."""
    job = deposit("vein") / "slices.yaml"
    plain = solve(job)
    value = plain.summary["value"]
    report("vein/slices", f"{outcome(plain)}; {share(plain)}")
    for seed in (2, 3, 4):
        run = solve(deposit("vein", seed) / "slices.yaml")
        report(f"vein/slices, seed {seed}", f"{outcome(run)}; {share(run)}", "about 87 %, taken as 86.5",
               run.summary["value"] >= 0.865 * run.summary["figures"]["paying_rock_value"])

    def beside_plain(name: str, run: rig.Run, target: str = "") -> None:
        change = run.summary["value"] / value - 1
        report(name, f"{outcome(run)}; {100 * change:+.2f} %", target, abs(change) <= 0.02)

    rotation = f"model.rotation={{angles: [{TURN}, 0, 0], origin: {deposits.ORIGIN.tolist()}, coordinates: local}}"
    beside_plain("model rotated 35 degrees", solve(job, rotation), "within 2 %")
    beside_plain("vein turned 35 degrees", solve(turned_vein()), "within 2 %")
    beside_plain("half-height, half-length", solve(job, "stopes.part_stopes=[half_height, half_length]"))
    beside_plain("steps within 1 m", solve(job, "stopes.max_step=1"))
    beside_plain("levels' base auto", solve(job, "stopes.levels.base=auto"))

    for name, real in (("_vb_mod1", real_job("_vb_mod1", "CU", 60, -100)),
                       ("_vsbmeco", real_job("_vsbmeco", "CUEQV", 110, -390))):
        if real is None:
            report(name, "skipped: the reference data is not beside the project")
            continue
        run = solve(real)
        rig.measure(rig.PROGRAM, "evaluate", real, "--solids", rig.WORK / "out/stopes.dtm", "-o", rig.WORK / "again")
        again = json.loads((rig.WORK / "again/summary.json").read_text())
        error = max(abs(again[key] / run.summary[key] - 1) for key in ("value", "tonnes"))
        report(name, f"{outcome(run)}; {share(run)}; evaluate differs by {error:.0e}", "the same figures", error < 1e-6)


def proofs() -> None:
    """The gap with free walls, beside that of the first layout, and under short time limits."""
    real = rig.SHARED / "cases/real"
    vein = deposit("vein") / "slices.yaml"
    for job, most in ((vein, 2), (real / "orebody3.yaml", 5), (real / "vb-mod1.yaml", 2), (real / "vsbmeco.yaml", 2),
                      (real / "mine.yaml", 5)):
        if not job.exists():
            report(job.stem, "skipped: the reference data is not beside the project")
            continue
        first, run = solve(job, "solver.gap=1"), solve(job)
        report(f"{job.stem}, by rays alone", outcome(first))
        report(job.stem, outcome(run), f"{most} %, 5 H, 1 GB",
               100 * run.summary["gap"] <= most and run.solve <= 5 * yardstick() and run.megabytes < 1000)
    for limit in (2, 5, 10):
        report(f"vein, in {limit} s", outcome(solve(vein, f"solver.time_limit={limit}")))


def lodes() -> None:
    """Walls that meet within 0.5 m and twist by at most 15 degrees, beside the same job with free walls."""
    real = rig.SHARED / "cases/real"
    limits = ("stopes.max_step=0.5", "stopes.max_twist=15")
    for job, changes, least in ((deposit("vein") / "slices.yaml", limits, 262.35e6),
                                (real / "orebody3.yaml", limits, 143.93e6), (real / "vb-mod1.yaml", limits, 336.88e6),
                                (real / "vsbmeco.yaml", limits, 188.08e6), (real / "mine.yaml", limits, 392.61e6),
                                (real / "lode.yaml", (), 187.17e6)):
        if not job.exists():
            report(job.stem, "skipped: the reference data is not beside the project")
            continue
        for name, run in ((job.stem, solve(job, *changes)),
                          (f"{job.stem}, in 1 H", solve(job, *changes, f"solver.time_limit={yardstick()}"))):
            kept = 100 * run.summary["value"] / run.summary["figures"]["free_walls_value"]
            report(name, f"{outcome(run)}, {run.solve / yardstick():.2f} H; {kept:.1f} % of free walls",
                   f"99.8 % of {least:,.0f}", run.summary["value"] >= 0.998 * least)


def panels() -> None:
    """Upright inner walls in thick ore, beside pillars and beside walls that are all upright."""
    job = rig.SHARED / "cases/real/mine.yaml"
    if not job.exists():
        return report("mine", "skipped: the reference data is not beside the project")
    pillar, upright = "stopes.pillar=[5, 0, 0]", "stopes.inner_walls=upright"
    run = solve(job, pillar, upright)
    report("mine, panels", outcome(run), "420 M", run.summary["value"] >= 420e6)
    for name, changes in (("pillars alone", (pillar,)),
                          ("all walls upright", ("stopes.min_dip={footwall: 90, hangingwall: 90}",)),
                          ("panels, ratio 2", (pillar, upright, "stopes.max_side_ratio=2")),
                          ("panels, steps along", (pillar, upright, "stopes.max_step={along_strike: 0.5}")),
                          ("panels, steps up", (pillar, upright, "stopes.max_step={up: 0.5}")),
                          ("panels, all steps", (pillar, upright, "stopes.max_step=0.5"))):
        report(name, outcome(solve(job, *changes, "solver.gap=1")))


def reef_job(length: int, seed: int = 1) -> Path:
    folder = rig.WORK / f"reef-{seed}-{length}"
    if not (folder / "job.yaml").exists():
        rig.measure(sys.executable, "-B", rig.HERE / "reef.py", folder, "--length", length, "--seed", seed)
    return folder / "job.yaml"


def reef() -> None:
    """A mine 2 km long whose walls must meet: by default, under short limits, and at other lengths."""
    whole = solve(reef_job(2000))
    value = whole.summary["value"]
    report("reef", f"{outcome(whole)}, {whole.solve / yardstick():.2f} H; the whole command {whole.seconds:.1f} s",
           "4,786 M, 4 H, 1 GB", value >= 4786e6 and whole.solve <= 4 * yardstick() and whole.megabytes < 1000)
    for limit, threads in ((1, 2), (1, 1), (2, 2), (0.5, 2)):
        run = solve(reef_job(2000), f"solver.time_limit={limit * yardstick()}", threads=threads)
        report(f"in {limit} H on {threads} threads", f"{outcome(run)}; {100 * run.summary['value'] / value:.2f} %",
               "97 %" if limit >= 1 else "", run.summary["value"] >= 0.97 * value)
    report("reef, seed 2", outcome(solve(reef_job(2000, 2))))
    short = solve(reef_job(200))
    long = solve(reef_job(20000), "solver.time_limit=1000", "output.formats=[csv]")
    for name, run, ratio in (("a tenth of the length", short, whole.solve / short.solve),
                             ("ten times the length", long, long.solve / whole.solve)):
        report(name, f"{outcome(run)}; {ratio:.1f} times apart", "12", ratio <= 12)


def framework() -> None:
    """Ribs, levels and azimuths that the solver chooses, beside fixed ones."""
    known, found = (solve(turned_vein(), "solver.gap=1", f"stopes.azimuth={azimuth}") for azimuth in (TURN, "auto"))
    unturned = solve(deposit("vein") / "slices.yaml", "solver.gap=1").summary["value"]
    report("vein turned 35 degrees, given", outcome(known))
    report("vein turned 35 degrees, auto", f"{outcome(found)}; at {found.summary['figures']['azimuth']}",
           f"within 2 % of {unturned:,.0f}", found.summary["value"] >= 0.98 * unturned)
    real = rig.SHARED / "cases/real"
    if not real.exists():
        return report("real cases", "skipped: the reference data is not beside the project")
    across = solve(real / "vsbmeco.yaml", "solver.gap=1", "stopes.azimuth=auto", "stopes.strike_axis=x",
                   "stopes.pillar=[0, 5, 0]", "model.block_size=[2.5, 0.5, 2.5]")
    report("vsbmeco, wrong axis, auto", f"{outcome(across)}; at {across.summary['figures']['azimuth']}",
           "within 1 % of 213.77 M", across.summary["value"] >= 0.99 * 213.77e6)
    for azimuth in ("auto", "by_body"):
        run = solve(real / "vsbmeco.yaml", "solver.gap=1", "solver.time_limit=180", f"stopes.azimuth={azimuth}",
                    "stopes.max_strike_angle=10")
        report(f"vsbmeco, within 10 degrees, {azimuth}", outcome(run))
    job, pillar = real / "orebody3.yaml", "stopes.pillar=[5, 7, 0]"
    ribs = "stopes.sections.length={min: 15, max: 25, step: 5}"
    for length in (15, 20, 25):
        report(f"orebody3, sections of {length}",
               outcome(solve(job, pillar, f"stopes.sections={{length: {length}, base: auto}}", "solver.gap=1")))
    report("ribs lined up", outcome(solve(job, pillar, ribs, "stopes.sections.aligned=true", "solver.gap=1")))
    first = solve(job, pillar, ribs, "solver.gap=1")
    report("ribs placed", outcome(first), "140.0 M, 10 H",
           first.summary["value"] >= 140e6 and first.solve <= 10 * yardstick())
    report("ribs placed, and proved", outcome(solve(job, pillar, ribs)))


def shapes() -> None:
    """What each rule on a stope's shape earns or costs, by itself."""
    real = rig.SHARED / "cases/real"
    if not real.exists():
        return report("real cases", "skipped: the reference data is not beside the project")
    for name in ("orebody3", "vsbmeco"):
        for rule in ("outline_points=4", "outline_points=6", "outline_points=8", "width.true_width=true",
                     "gradient=0.02", "max_hydraulic_radius={back: 3.5, hangingwall: 5.2}",
                     "drives={width: 4, height: 4.5}"):
            report(f"{name}, {rule}", outcome(solve(real / f"{name}.yaml", "solver.gap=1", f"stopes.{rule}")))


if __name__ == "__main__":
    write_turned_vein(Path(sys.argv[1]))
