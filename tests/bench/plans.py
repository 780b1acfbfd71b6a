"""The life-of-mine plan, beside HiGHS on the same tasks."""
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import yaml
from scipy import optimize, sparse

import rig
from rig import Run, report, solve
from veins import reef_job


# The stopes are designed as if they cost 35 a tonne less, which their fill then takes back.
MUCH_DOES_NOT_PAY = ("economics.mining_cost=30", "stopes.cutoff=", "stopes.max_waste=",
                     "access.leave_out_unpaying=false", "plan.backfill.cost_per_volume=120")


def outcome(run: Run) -> str:
    plan = run.summary["plan"]
    return (f"{plan['tasks']} tasks, NPV {plan['npv']:,.0f}, bound {plan['bound']:,.0f} "
            f"in {plan['bound_seconds']:.2f} s{'' if plan['has_linear_bound'] else ' (not settled)'}, "
            f"gap {100 * plan['gap']:.2f} %, {plan['seconds']:.1f} s, {run.megabytes:.0f} MB")


def by_highs(job: Path, is_whole: bool, seconds: float) -> dict[str, Any]:
    """Over whether each task has started by each period that its own window and its links allow."""
    rules = yaml.safe_load(job.read_text())["plan"]
    tasks, links = (pandas.read_csv(job.parent / rules[name]) for name in ("tasks", "links"))
    count, periods = len(tasks), rules["periods"]

    def column(name: str, usual: int) -> Any:
        return (tasks[name].fillna(usual).to_numpy(int) if name in tasks else np.full(count, usual))[:, None]

    starts, durations, nodes = np.arange(periods), column("DURATION", 1), np.arange(count * periods).reshape(count, -1)
    may_start = (starts + 1 >= column("EARLIEST", 1)) & (starts < column("LATEST", periods))
    may_start &= starts + durations <= periods
    begins = sparse.kron(sparse.eye(count), sparse.eye(periods) - sparse.eye(periods, k=-1)).tocsr()
    spread = sparse.vstack([sparse.csr_matrix(((starts <= p) & (p < starts + durations)) / durations).reshape(1, -1)
                            for p in starts]).tocsr()

    def by_period(name: str) -> Any:
        return spread.multiply(np.repeat(tasks[name].to_numpy(), periods)) @ begins

    first, second = (pandas.Index(tasks.ID).get_indexer(links[name]) for name in ("FROM", "TO"))
    waits = np.array(links.get("LAG", 0) + np.where(links.get("TYPE", "FS") == "SS", 0, durations[first, 0]))[:, None]
    is_late_enough, own = starts >= waits, sparse.eye(count * periods).tocsr()
    highest = np.ones(count * periods)
    highest[nodes[second][~is_late_enough]] = 0
    limits = [optimize.LinearConstraint(begins, 0, may_start.ravel().astype(float)), optimize.LinearConstraint(
        own[nodes[second][is_late_enough]] - own[(nodes[first] - waits)[is_late_enough]], -np.inf, 0)]
    limits += [optimize.LinearConstraint(by_period(name), -np.inf, limit["max"])
               for name, limit in rules["limits"].items()]
    years = starts / dict(year=1, quarter=4, month=12)[rules["period"]]
    worths = (1 + rules["discount_rate"]) ** -years @ by_period("VALUE")
    start = time.perf_counter()
    found = optimize.milp(-worths, constraints=limits, bounds=optimize.Bounds(0, highest),
                          integrality=np.full(count * periods, int(is_whole)), options=dict(time_limit=seconds))
    return dict(npv=None if found.fun is None else -found.fun, seconds=time.perf_counter() - start)


def peer(job: Path, is_whole: bool, seconds: float) -> dict[str, Any]:
    """HiGHS can run minutes past its own limit, so it is stopped from outside as well."""
    try:
        done = subprocess.run([sys.executable, "-B", __file__, job, str(int(is_whole)), str(seconds)],
                              stdout=subprocess.PIPE, check=True, timeout=seconds + 15)
    except subprocess.TimeoutExpired:
        return dict(npv=None, seconds=seconds)
    return json.loads(done.stdout)


def beside_highs(name: str, job: Path) -> None:
    run = solve(job, command="plan")
    report(name, outcome(run))
    plan = run.summary["plan"]
    linear, whole = peer(job, False, max(10, 12 * plan["bound_seconds"])), peer(job, True, plan["seconds"])
    said = ["nothing" if each["npv"] is None else f"{each['npv']:,.0f}" for each in (linear, whole)]
    report("  HiGHS", f"relaxation {said[0]} in {linear['seconds']:.1f} s; plan {said[1]} in {whole['seconds']:.1f} s",
           "10x, no worse", linear["seconds"] >= 10 * plan["bound_seconds"] and (whole["npv"] or 0) <= plan["npv"] + 1)


def write_job(name: str, tasks: Any, links: Any, **rules: object) -> Path:
    folder = rig.WORK / name
    folder.mkdir(parents=True, exist_ok=True)
    tasks.to_csv(folder / "tasks.csv", index=False)
    links.to_csv(folder / "links.csv", index=False)
    plan = dict(tasks="tasks.csv", links="links.csv", discount_rate=0.1, **rules)
    (folder / "job.yaml").write_text(yaml.safe_dump(dict(version=1, plan=plan)))
    return folder / "job.yaml"


def tasks_of(job: Path, *changes: str) -> tuple[Any, Any]:
    solve(job, *changes, "solver.gap=1", "access.feedback=false", "plan.gap=1", command="plan")
    return pandas.read_csv(rig.WORK / "out/tasks.csv"), pandas.read_csv(rig.WORK / "out/links.csv")


def with_windows(tasks: Any, periods: int) -> Any:
    """A tenth of the stopes may not start at once, and another tenth not late."""
    random, is_stope = np.random.default_rng(1), tasks.KIND == "stope"
    draw = random.random(len(tasks))
    early, late = random.integers(1, periods // 2, len(tasks)), random.integers(periods // 2, periods, len(tasks))
    return tasks.drop(columns="START").assign(EARLIEST=np.where(is_stope & (draw < 0.1), early, 1),
                                              LATEST=np.where(is_stope & (draw > 0.9), late, periods))


def many_mines(tasks: Any, links: Any, count: int) -> tuple[Any, Any]:
    """Copies of uneven worth."""
    random, size = np.random.default_rng(1), len(tasks)
    return (pandas.concat(tasks.assign(ID=tasks.ID + n * size, VALUE=tasks.VALUE * random.uniform(0.7, 1.3, size))
                          for n in range(count)),
            pandas.concat(links.assign(FROM=links.FROM + n * size, TO=links.TO + n * size) for n in range(count)))


def plan() -> None:
    """MineLib's problems, the tutorial mine, and underground problems with tight limits on development."""
    real = rig.SHARED / "cases/real/mine-plan.yaml"
    if not real.exists():
        return report("real cases", "skipped: the reference data is not beside the project")
    beside_highs("newman1", rig.SHARED / "data/minelib/newman1/job.yaml")
    report("marvin", outcome(solve(rig.SHARED / "data/minelib/marvin/job.yaml", command="plan")))
    quick = ("solver.gap=1", "access.feedback=false")
    run = solve(real, *quick, command="plan")
    figures = run.summary["plan"]
    report("mine-plan", outcome(run), "223 M, 3 %", figures["npv"] >= 223e6 and figures["gap"] <= 0.03)
    report("  at a low cut-off", outcome(solve(real, *quick, *MUCH_DOES_NOT_PAY, command="plan")))
    quarters, months = tasks_of(real), tasks_of(real, "plan.period=month", "plan.heading_length=10")
    for period, periods, (tasks, links), most in (
            ("quarter", 40, quarters, dict(ORE_TONNES=150000, METRES=500)),
            ("month", 60, months, dict(ORE_TONNES=70000, METRES=250, FILL=20000))):
        job = write_job(period, with_windows(tasks, periods), links, period=period, periods=periods,
                        limits={name: dict(max=own) for name, own in most.items()})
        beside_highs(f"{period}s, {most['METRES']} m", job)
    count = 100_000 // len(quarters[0]) + 1
    job = write_job("many", *many_mines(*quarters, count), period="quarter", periods=30,
                    limits=dict(ORE_TONNES=dict(max=150000 * count), METRES=dict(max=600 * count)))
    report(f"{count} mines", outcome(solve(job, command="plan")))


def finance() -> None:
    """The study of the tutorial mine with its finance and without, and then with a stockpile and a limit on stopes."""
    study = rig.SHARED / "cases/real/mine-study.yaml"
    if not study.exists():
        return report("mine-study", "skipped: the reference data is not beside the project")
    plain, whole = solve(study, "finance=", command="plan"), solve(study, command="plan")
    report("without finance", f"{outcome(plain)}; {plain.seconds:.1f} s in all")
    report("with finance", f"{outcome(whole)}; {whole.seconds:.1f} s in all")
    ratios = whole.seconds / plain.seconds, whole.summary["plan"]["seconds"] / plain.summary["plan"]["seconds"]
    report("  times as long", "{:.2f} in all, {:.2f} for the plan alone".format(*ratios), "1.3", max(ratios) <= 1.3)
    late_mill = "plan.limits.ORE_TONNES.max=[0, 0, 0, 0, 0, 0, 250000]"
    for name, changes in (("mill from quarter 7", [late_mill]),
                          ("  with a stockpile", [late_mill, "plan.stockpile={capacity: 300000, rehandling_cost: 2}"]),
                          ("3 stopes at once", ["plan.limits.ACTIVE_STOPES.max=3"])):
        report(name, outcome(solve(study, *changes, command="plan")))


def exchange() -> None:
    """A real schedule from EPS, with prices and limits of our own, since it has no money in it."""
    source = rig.SHARED / "data/eps/schedule.exf"
    if not source.exists():
        return report("EPS schedule", "skipped: the reference data is not beside the project")
    metals = [dict(field="Au", unit="g/t", price=1800, per="oz", recovery=0.9)]
    job = rig.WORK / "exchange.yaml"
    for period, in_a_year in (("year", 1), ("month", 12)):
        limits = dict(ORE_TONNES=dict(max=1.5e6 / in_a_year), Metres=dict(max=22000 / in_a_year))
        job.write_text(json.dumps(dict(
            version=1, economics=dict(metals=metals, mining_cost=90, processing_cost=30),
            plan=dict(tasks=str(source), cost_per_metre=4500, period=period, periods=35 * in_a_year,
                      discount_rate=0.08, limits=limits))))
        report(f"EPS schedule, by {period}", outcome(solve(job, command="plan")))


def whole_mine() -> None:
    """The reef, from its model to its plan, with the default limits on time."""
    access = dict(portal=[1000, 450, 650], decline=dict(cost_per_metre=5000), drives=dict(cost_per_metre=3500),
                  raises=[dict(use="ventilation", cost_per_metre=2500)])
    rules = dict(period="quarter", periods=100, discount_rate=0.08, heading_metres_per_day=6, stope_tonnes_per_day=700,
                 backfill=dict(volume_per_day=800, cost_per_volume=12, cure_days=28),
                 limits=dict(ORE_TONNES=dict(max=400_000), METRES=dict(max=3000)))
    for style in ("cheaper", "transverse"):
        run = solve(reef_job(2000), f"access={json.dumps(access)}", f"access.drives.style={style}",
                    f"plan={json.dumps(rules)}", command="plan")
        summary = run.summary
        stopes_seconds = run.solve - summary["access"]["seconds"] - summary["plan"]["seconds"]
        report(f"reef, {style}", f"{run.seconds:.0f} s in all, {run.megabytes:.0f} MB", "2 GB", run.megabytes < 2048)
        report("  stopes", f"{summary['value']:,.0f}, gap {100 * summary['gap']:.1f} %, {stopes_seconds:.0f} s")
        report("  access", f"net {summary['access']['net_value']:,.0f}, {summary['access']['seconds']:.0f} s")
        report("  plan", outcome(run))


if __name__ == "__main__":
    print(json.dumps(by_highs(Path(sys.argv[1]), sys.argv[2] == "1", float(sys.argv[3]))))
