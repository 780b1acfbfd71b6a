"""Puts a design cut-off, simulations, a confidence or a strategy into a random mixed job, and checks what they give."""
import numpy as np
import pandas

from mixed_checks import PERIODS_A_YEAR, differ, rules_of

SIMULATIONS = 8
RICHER = 1.1  # the second simulation is the estimate times this, and the first is the estimate itself


def add_simulations(job, folder, pick):
    """Each row's noise goes by its grade, so that the same mine has the same simulations however it is written."""
    rows = pandas.read_csv(folder / "model.csv")
    rows = rows.assign(AU_01=rows.AU, AU_02=rows.AU * RICHER)
    for number in range(3, SIMULATIONS + 1):
        trend = pick.uniform(0.6, 1.3) ** (rows.ZONE - rows.CLASS / 2)
        rows[f"AU_{number:02}"] = (rows.AU * trend * np.exp(0.5 * np.sin(rows.AU * pick.uniform(50, 99)))).round(3)
    rows.to_csv(folder / "model.csv", index=False)
    job["simulations"] = {"AU": {"from": "AU_01", "to": f"AU_{SIMULATIONS:02}"}}


def design_cutoff(pick, frame):
    if pick.random() < 0.4:
        return {"field": "AU", "value": pick.choice([1, 2.5, 3.5])}
    cutoff = {"value": pick.choice([120, 160, 220]) / frame.mass}
    if pick.random() < 0.5:
        places = [[pick.uniform(0, 120), pick.uniform(0, 100), pick.uniform(0, 80)] for _ in range(5)]
        cutoff["places"] = [[*frame.world(place), pick.uniform(-60, 60) / frame.mass] for place in places]
    return cutoff


def add_cutoffs(job, folder, pick, frame):
    if pick.random() < 0.7:
        job["stopes"]["design_cutoff"] = design_cutoff(pick, frame)
    if pick.random() < 0.7:
        add_simulations(job, folder, pick)
        if pick.random() < 0.75:
            job["stopes"]["confidence"] = pick.choice([0.5, 0.75, 1])


def add_strategy(job, pick, frame):
    """To a job with a plan."""
    plant = {"name": "plant", "cost": 4e6, "at_rate": 4e5 * frame.mass, "exponent": 0.6}
    job["finance"] = job.get("finance", {}) | {"yearly": [{"name": "site", "cost": 2e6}], "capital": [plant]}
    job["strategy"] = pick.choice([
        {"cutoff": {"min": 100 / frame.mass, "max": 300 / frame.mass}},
        {"cutoff": {"field": "AU", "min": 1.5, "max": 5}, "vary": pick.choice(["level", "zone"])},
        {"rate": {"min": 1e5 * frame.mass, "max": 8e5 * frame.mass}, "choices": {"stopes.fixed_cost": [0, 2e4]}},
    ])


def check_hill(out, s):
    hill, strategy = pandas.read_csv(out / "hill.csv"), s["strategy"]
    top = hill[hill.MARK.astype(str).str.startswith("top")]
    yield from differ("hill-top", top.NPV.sum(), strategy["top_npv"])
    if hill.TONNES[hill.NPV.notna()].isna().any():
        yield "hill-without-tonnes", ""
    if (hill.NPV > hill.NPV_BOUND + 1e-9 * hill.NPV.abs()).any():
        yield "hill-above-bound", ""
    if (hill.NPV[~hill.MARK.astype(str).str.contains("break-even")] > top.NPV.max()).any():
        yield "hill-above-top", ""


def check_risk(job, out, s):
    rules = job["stopes"]
    stopes = pandas.read_csv(out / "stopes.csv")
    # The drifts of a lift are judged together, and the program's own check does that.
    keeps_confidence = rules["method"] in ("slices", "packing", "sens-topal", "room_and_pillar")
    if keeps_confidence and "METHOD" not in stopes and stopes.CONFIDENCE.min() < rules.get("confidence", 0):
        yield "confidence", f"{stopes.CONFIDENCE.min()} < {rules['confidence']}"
    if "plan" not in s:
        return
    npvs, flow = pandas.read_csv(out / "risk.csv").NPV, pandas.read_csv(out / "cash_flow.csv")
    plan = rules_of(job, "plan")
    yield from differ("risk-as-estimated", npvs[0], s["plan"]["npv"])
    if "grades" not in rules.get("flat_dilution", {}):
        discounts = (1 + plan["discount_rate"]) ** ((1 - flow.PERIOD) / PERIODS_A_YEAR[plan["period"]])
        gain = (RICHER - 1) * (flow.REVENUE + flow.ROYALTY) @ discounts
        yield from differ("risk-richer", npvs[1] - npvs[0], gain, 1e-5)
