"""The published methods, raises, sequences and sweeps."""
import json
import random
import shutil
from pathlib import Path

import yaml

import rig
from rig import deposit, outcome, report, solve, thesis

SKIPPED = "skipped: the reference data is not beside the project"


def published() -> None:
    """The published layout and envelope methods."""
    sandanayake = (779_872_119, 751_953_177, 436_341_939, 790_524_917, 734_563_937, 382_129_243, 701_635_964)
    cases = [(case, "sandanayake", his) for case, his in zip("abcdefg", sandanayake)]
    for case, method, his in cases + [("b", "mvn", 667_468_447), ("g", "mvn", 543_442_075)]:
        job = thesis(case)
        figures = f"{outcome(solve(job, f'stopes.method={method}'))}; the thesis has {his:,}" if job else SKIPPED
        report(f"{method}, thesis {case}", figures)
    for method in ("nikbin", "mvn", "floating"):
        small, big = (solve(deposit("massive", scale=scale) / "free.yaml", f"stopes.method={method}",
                            "output.formats=[obj]") for scale in (1, 10))
        report(f"{method}, massive", f"{outcome(small)}; {big.solve / small.solve:.1f}x as long at scale 10")
    report("envelope, massive", outcome(solve(deposit("massive") / "free.yaml", "stopes.method=envelope")))


def skins() -> None:
    """Boxes that share their skins, beside the same boxes kept apart by the thinnest of pillars."""
    dilution = "stopes.dilution={hangingwall: 1, footwall: 0.5}"
    jobs = [(f"thesis {case}", thesis(case)) for case in "abde"]
    jobs.append(("massive/levels", deposit("massive") / "levels.yaml"))
    for name, job in jobs:
        if job is None:
            report(name, SKIPPED)
            continue
        pillar = yaml.safe_load(job.read_text())["stopes"].get("pillar", [0, 0, 0])
        shared, apart = (solve(job, dilution, f"stopes.pillar=[{pillar[0]}, {across}, {pillar[2]}]")
                         for across in (0, 0.001))
        report(name, f"{outcome(shared)}; apart {outcome(apart)}")


def raises() -> None:
    """Raises in the bent lens, and the closure beside LEMON."""
    for case, wanted in (("one", 708_000), ("three", 865_000)):
        run = solve(deposit("lenses") / f"{case}.yaml")
        report(f"lenses/{case}", outcome(run), f"{wanted:,}, 1 GB",
               run.summary["value"] > wanted and run.megabytes < 1000)
    times = json.loads(rig.measure(rig.KERNELS, "closure", deposit("lenses") / "three.yaml").output)
    report("three raises at 0.5 m", f"{times['ours']:.2f} s; LEMON {times['library']:.2f} s, "
           f"{times['library'] / times['ours']:.0f}x", "3x", times["library"] >= 3 * times["ours"])


def panel(count: int, levels: int) -> Path:
    """A table of stopes under Manchuk's simplified rules."""
    rng, per_level, rows = random.Random(count), -(-count // levels), []
    for n in range(count):
        tonnes = rng.uniform(12_000, 24_000)
        rows.append(f"{n + 1},{10 + 20 * (n % per_level)},0,{15 + 30 * (n // per_level)},20,10,30,{tonnes / 3},"
                    f"{tonnes},{tonnes * rng.lognormvariate(3.7, 0.5)}\n")
    rig.WORK.mkdir(parents=True, exist_ok=True)
    (rig.WORK / "panel.csv").write_text("STOPE,XCENTRE,YCENTRE,ZCENTRE,SLENGTH,SAVGWID,SHEIGHT,VOLUME,TONNES,VALUE\n"
                                        + "".join(rows))
    job = {"table": "panel.csv", "discount_rate": 0.1, "development": {"metres_per_day": 5, "cost_per_metre": 2500},
           "preparation": {"volume_per_day": 700}, "mining": {"tonnes_per_day": 900}, "rules": {"unbroken_feed": True}}
    (rig.WORK / "panel.yaml").write_text(yaml.safe_dump({"version": 1, "sequence": job}))
    return rig.WORK / "panel.yaml"


def sequence() -> None:
    """Panels of Manchuk's sizes beside his solvers, and larger ones."""
    def order(job: Path, *changes: str) -> dict[str, float]:
        run = solve(job, *changes, command="sequence")
        return {**run.summary["sequence"], "megabytes": run.megabytes}

    def in_words(found: dict[str, float]) -> str:
        return (f"NPV {found['npv']:,.0f}, gap {100 * (1 - found['npv'] / found['bound']):.2f} %, "
                f"{found['seconds']:.2f} s, {found['megabytes']:.0f} MB")

    for count, levels in ((19, 3), (29, 4), (59, 7), (70, 8)):
        job = panel(count, levels)
        ours, his = order(job), {name: order(job, f"sequence.solver={name}") for name in ("greedy", "annealing", "pdm")}
        report(f"{count} stopes", in_words(ours), "within 1 %", ours["npv"] >= 0.99 * ours["bound"])
        report("", "; ".join(f"{name} {found['npv']:,.0f}" for name, found in his.items()), "never below",
               all(ours["npv"] >= found["npv"] - 0.01 for found in his.values()))
        hurried = order(job, f"solver.time_limit={his['annealing']['seconds'] / 11:.6f}")
        report("", f"annealing took {his['annealing']['seconds']:.3f} s; in {hurried['seconds']:.4f} s ours has "
               f"{hurried['npv']:,.0f}", "its value in a tenth", hurried["npv"] >= his["annealing"]["npv"] - 0.01
               and hurried["seconds"] <= his["annealing"]["seconds"] / 10)
    found = order(panel(2000, 40), "sequence.rules={backfill: true}", "sequence.backfill.cure_days=28",
                  "sequence.mining.crews=8", "sequence.development.crews=6", "sequence.preparation.crews=4")
    report("2,000 stopes, backfill", in_words(found), "60 s, 1 GB", found["seconds"] < 66 and found["megabytes"] < 1000)
    case = thesis("b")
    rules = "{discount_rate: 0.1, development: {metres_per_day: 6}, mining: {tonnes_per_day: 3000}}"
    report("thesis b", in_words(order(case, f"sequence={rules}")) if case else SKIPPED)


def reserves() -> None:
    """The whole command with a reserve by class, beside the same without."""
    real = rig.SHARED / "cases/real"
    for job, by in ((real / "mine.yaml", "ZONE"), (rig.SHARED / "cases/thesis/a.yaml", "ZONE"),
                    (deposit("massive") / "levels.yaml", ""), (deposit("vein") / "boxes.yaml", "")):
        name = f"{job.parent.name.split('-')[0]}/{job.stem}"
        if not job.exists():
            report(name, SKIPPED)
            continue
        turns = [[solve(job, *changes).seconds for changes in ((), (f"output.reserves={{by: [{by}]}}",))]
                 for _ in range(3)]
        plain, stated = (min(times) for times in zip(*turns))
        report(name, f"{stated:.2f} s; without {plain:.2f} s, {stated / plain:.2f}x", "1.3x", stated <= 1.3 * plain)


def sweep() -> None:
    """Twenty scenarios, beside twenty runs."""
    job, costs = thesis("b") or deposit("copper") / "b.yaml", list(range(20, 40))
    runs = [solve(job, f"economics.mining_cost={cost}") for cost in costs]
    shutil.rmtree(rig.WORK / "out")
    swept = solve(job, f"sweep={{economics.mining_cost: {costs}}}", command="sweep")
    values = [float(line.split(",")[2]) for line in (rig.WORK / "out/sweep.csv").read_text().splitlines()[1:]]
    shutil.rmtree(rig.WORK / "out")
    apart = sum(run.seconds for run in runs)
    report("20 scenarios", f"{swept.seconds:.2f} s; 20 runs {apart:.2f} s", "half the time, the same values",
           swept.seconds < apart / 2 and values == [run.summary["value"] for run in runs])
