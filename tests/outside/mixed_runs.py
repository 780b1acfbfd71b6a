"""Runs seeded random jobs that mix features, and checks what comes out.

    mixed_runs.py --seeds 0:400 [--program build/bin/stopewright] [--keep DIR] [--twins]

Besides the checks of its files, each run's solids go to `evaluate`, and some plans' tables go back to `plan`. Its
results are revised, with nothing changed and with a quarter's changes. --twins
also runs the same mine moved, turned, shuffled or in feet, or with a rule eased. --keep leaves the folders of seeds
that had something to report. The last line has the counts; the status is 1 if there was any fault.
"""
import argparse
import json
import random
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import pandas
import yaml

from books_audit import check_books
from harness import PROGRAM
from mixed_checks import Network, check_headings, check_plan, check_sequence, check_totals, differ, rules_of
from mixed_cutoffs import check_hill, check_risk
from mixed_jobs import LIMIT, Frame, make
from mixed_revisions import Quarter, check_changes, check_decisions, check_nothing_changed
from project_file import check_project

NO_FAULTS = {"refused", "empty", "revised-refused"}


class Ended(Exception):
    """A run that gave no results: (kind, detail)."""


def run(program, folder, command, out, *more, job="job.yaml"):
    try:
        done = subprocess.run(
            [program, command, job, "-o", out, "--threads", "1", *more],
            cwd=folder,
            text=True,
            errors="replace",
            capture_output=True,
            timeout=1200,
        )
    except subprocess.TimeoutExpired:
        raise Ended("hang", command) from None
    (folder / f"{out}.log").write_text(done.stderr + done.stdout)
    if done.returncode:
        kind = {2: "refused", 1: "status-1", 124: "hang"}.get(done.returncode, "crash")
        raise Ended(kind if out == "out" else f"{out}-{kind}", " ".join(done.stderr.splitlines()[-1:])[:300])
    return json.loads((folder / out / "summary.json").read_text())


def was_hurried(s):
    return s["stop_reason"] == "time_limit" or any(re.search("time|hurr", note) for note in s["notes"])


def check_results(seed, command, job, out, s):
    yield from check_totals(job, out, s)
    net = Network(out, Frame(seed, None).unit) if "access" in s else None
    if net:
        yield from check_headings(job, s["notes"], net)
    if command == "sequence":
        yield from check_sequence(job, out, s)
    if command == "plan":
        yield from check_plan(job, out, s, net)
    if command != "run":
        yield from check_project(out, s)


def named(prefix, findings):
    return ((f"{prefix}-{kind}", detail) for kind, detail in findings)


def revisions(program, seed, folder, command, job, out, s):
    if not was_hurried(s):
        run(program, folder, command, "same", "--from", str(out))
        yield from named("same", check_nothing_changed(out, folder / "same"))

    quarter, revised = Quarter(seed, folder, job, out), folder / "revised"
    (folder / "revised.yaml").write_text(yaml.safe_dump(quarter.job, default_flow_style=None, sort_keys=False))
    later = run(program, folder, command, "revised", job="revised.yaml")
    if not later["stopes"]:
        return
    yield from named("revised", check_results(seed, command, quarter.job, revised, later))
    yield from named("revised", check_changes(out, revised))
    yield from named("revised", check_decisions(quarter, revised))
    if not was_hurried(later):
        run(program, folder, command, "again", "--from", "revised", job="revised.yaml")
        yield from named("again", check_nothing_changed(revised, folder / "again"))


def trial(program, seed, folder, twins):
    command, job = make(seed, folder)
    s, out, rules = run(program, folder, command, "out"), folder / "out", job["stopes"]
    if not s["stopes"]:
        raise Ended("empty", s["verdict"])
    if command == "sweep":
        last = pandas.read_csv(out / "sweep.csv").iloc[-1]
        command, out = "plan", out / "scenario_002"
        s = json.loads((out / "summary.json").read_text())
        yield from differ("sweep-value", last.VALUE, s["value"])
        yield from differ("sweep-npv", last.NPV, s["plan"]["npv"])
    if command == "strategy":  # from here on, it is the plan of the job that it wrote
        yield from check_hill(out, s)
        shutil.copy(out / "best.yaml", folder / "job.yaml")
        job = yaml.safe_load((folder / "job.yaml").read_text())
        command, rules, twins = "plan", job["stopes"], False
    yield from check_results(seed, command, job, out, s)
    if "simulations" in job:
        yield from check_risk(job, out, s)
    if command == "plan":
        yield from check_books(job, folder, out)
    has_access = "access" in s
    if command == "plan" and seed % 3 == 0:
        plan = {key: rules_of(job, "plan")[key] for key in ("period", "periods", "discount_rate", "limits", "gap")}
        plan |= {name: str(out.relative_to(folder) / f"{name}.csv") for name in ("tasks", "links")}
        plan |= {key: job["plan"][key] for key in ["stockpile"] if key in job["plan"]}
        finance = {key: job[key] for key in ["finance"] if key in job}
        (folder / "tables.yaml").write_text(
            yaml.safe_dump({"version": 1, "plan": plan, "solver": {"time_limit": LIMIT}} | finance)
        )
        again = run(program, folder, "plan", "tables", job="tables.yaml")["plan"]
        hurried = "time_limit" in (again["stop_reason"], s["plan"]["stop_reason"])
        yield from differ("tables-npv", again["npv"], s["plan"]["npv"], 0.03 if hurried else 1e-9)
    if rules.get("azimuth") != "by_body" or "azimuth" in s["figures"]:
        found = ["--set", f"stopes.azimuth={s['figures']['azimuth']}"] if isinstance(rules.get("azimuth"), str) else []
        for number, zone in enumerate(rules.get("zones", [])):
            if found and f"{zone['name']}.azimuth" in s["figures"]:
                found += ["--set", f"stopes.zones.{number}.azimuth={s['figures'][zone['name'] + '.azimuth']}"]
        again = run(
            program,
            folder,
            "evaluate",
            "evaluate",
            "--solids",
            str(out / "stopes.obj"),
            "--set",
            "output.formats=[csv]",
            *found,
            *(["--set", "access="] if seed % 4 and has_access else []),
        )
        yield from differ("evaluate-value", again["value"], s["value"], 1e-4)
        if again["faults"]:
            yield "evaluate-faults", " ".join(map(str, pandas.read_csv(folder / "evaluate/faults.csv").iloc[0]))
    if twins and not was_hurried(s):
        twin = random.Random(f"twin {seed}").choice(["moved", "turned", "shuffled", "feet", "eased"])
        make(seed, folder / twin, twin)
        other = run(program, folder / twin, "run", twin)
        ours, theirs = (
            t["access"]["net_value"] if has_access else t["figures"].get("profit", t["value"]) for t in (s, other)
        )
        if not was_hurried(other):
            change = ours - theirs if twin == "eased" else abs(ours - theirs)
            if change > (1e-6 if twin == "shuffled" else 0.02) * s["value"]:
                yield twin + "-differs", f"{theirs:.8g} against {ours:.8g}"
    if rules["method"] in ("slices", "packing", "cut_and_fill", "room_and_pillar"):
        yield from revisions(program, seed, folder, command, job, out, s)


def findings_of(program, seed, twins=False, keep=None):
    """The first detail of each kind."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, found = Path(scratch) / str(seed), {}
        try:
            for kind, detail in trial(program, seed, folder, twins):
                found.setdefault(kind, detail)
        except Ended as ended:
            found.setdefault(*ended.args)
        if found and keep:
            shutil.copytree(folder, keep / str(seed), dirs_exist_ok=True)
        return found


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=PROGRAM)
    parser.add_argument("--seeds", default="0:20", help="from A up to, but not including, B")
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--twins", action="store_true")
    args = parser.parse_args()
    seeds, counts, faulty = range(*map(int, args.seeds.split(":"))), Counter(), 0
    for seed in seeds:
        found = findings_of(args.program.resolve(), seed, args.twins, args.keep)
        for kind, detail in found.items():
            print(f"{seed} {kind}: {detail}", flush=True)
        counts.update(found.keys())
        faulty += bool(set(found) - NO_FAULTS)
    print(
        f"{len(seeds)} jobs, {faulty} with faults"
        + "".join(f"; {kind} {count}" for kind, count in counts.most_common())
    )
    raise SystemExit(bool(faulty))


if __name__ == "__main__":
    main()
