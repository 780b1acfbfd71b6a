"""What every run must keep, judged from its files alone. Each check yields (kind, detail) for what it finds."""
import re
from collections import Counter

import numpy as np
import pandas
from scipy.spatial import cKDTree

SAME_DAY = 1e-3
PERIODS_A_YEAR = {"year": 1, "quarter": 4, "month": 12}


def rules_of(job, scheduler):
    return job.get("operations", {}) | job[scheduler]


def methods_of(stopes):
    return stopes.get("METHOD", pandas.Series("", stopes.index))


def job_zone(zone):
    """Without the ending that marks its secondaries."""
    return str(zone).removesuffix("_S")


def fills_of(job, stopes):
    """The keys of each stope's fill; none for drives in ore and for rooms, which stay open."""
    of_the_mine = (job.get("operations", {}) | job.get("plan", job.get("sequence", {}))).get("backfill", {})
    of_zones = {zone["name"]: zone.get("backfill", {}) for zone in job["stopes"].get("zones", [])}
    zones = stopes.get("ZONE", pandas.Series("", stopes.index))
    stays_open = (stopes.PASSTYPE == 3) | (methods_of(stopes) == "room_and_pillar")
    return [{} if is_open else of_the_mine | of_zones.get(job_zone(zone), {})
            for zone, is_open in zip(zones, stays_open)]


def cost_of_fill(job, out):
    stopes = pandas.read_csv(out / "stopes.csv")
    return stopes.VOLUME @ np.array([fill.get("cost_per_volume", 0) for fill in fills_of(job, stopes)])


def fill_not_in_value(job, out):
    return 0 if "finance" in job else cost_of_fill(job, out)


def differ(kind, a, b, share=1e-6):
    if not abs(a - b) <= share * max(abs(a), abs(b)) + 1e-2:
        yield kind, f"{a:.8g} against {b:.8g}"


def solids_of(path):
    points, faces = [], []
    for words in filter(None, map(str.split, path.read_text().splitlines())):
        if words[0] == "o":
            faces.append([])
        elif words[0] == "v":
            points.append(words[1:4])
        elif words[0] == "f":
            faces[-1].append([int(word.split("/")[0]) - 1 for word in words[1:4]])
    return [np.array(points, float)[np.array(own)] for own in faces]


def inside(corners, points):
    """By the winding number."""
    near = ((points > corners.min((0, 1))) & (points < corners.max((0, 1)))).all(1)
    if near.any():
        a, b, c = (corners[None, :, n] - points[near, None] for n in range(3))
        la, lb, lc = (np.linalg.norm(v, axis=2) for v in (a, b, c))
        turn = np.arctan2(
            (a * np.cross(b, c)).sum(2), la * lb * lc + (a * b).sum(2) * lc + (b * c).sum(2) * la + (c * a).sum(2) * lb
        )
        near[near] = abs(turn.sum(1)) > 5
    return near


def check_totals(job, out, s):
    for path in out.glob("*.csv"):
        if re.search(r"(^|,)-?(nan|inf)(,|$)", path.read_text(), re.I | re.M):
            yield "nan", path.name
    earned = s["figures"].get("profit", s["value"])  # a loss, if the stopes that are kept lose
    if s["bound"] is not None and s["bound"] < earned - 1e-9 * abs(earned):
        yield "bound-below-value", f"{s['bound']} < {s['value']}"
    stopes, reserves, steps = pandas.read_csv(out / "stopes.csv"), pandas.read_csv(out / "reserves.csv"), s["reserve"]
    yield from differ("stopes-value", stopes.VALUE.sum(), s["value"])
    in_headings, development_ore = (steps.get(step, {"tonnes": 0})["tonnes"]
                                    for step in ("in_headings", "development_ore"))
    yield from differ("stopes-tonnes", stopes.TONNES.sum(), s["tonnes"])
    yield from differ("reserves-tonnes", reserves.TONNES.sum(), s["tonnes"] + in_headings + development_ore)
    from_stopes = stopes.get("RTONNES", stopes.TONNES).sum()
    yield from differ("delivered-tonnes", from_stopes + development_ore, steps["delivered"]["tonnes"])
    classes = pandas.read_csv(out / "reserves_classes.csv")
    for prefix, step in [("R_", "delivered"), ("S_", "scheduled")]:
        if step in steps:
            yield from differ("class-tonnes", classes[prefix + "TONNES"].sum(), steps[step]["tonnes"])
            yield from differ("class-metal", classes[prefix + "AU_METAL"].sum(), steps[step]["metal"]["AU"])
    yield from differ("delivered-metal", reserves.R_AU_METAL.sum(), steps["delivered"]["metal"]["AU"])
    yield from differ("recovered-metal", s["metal"]["AU"]["recovered"], steps["recovered"]["metal"]["AU"])
    in_rows = steps["in_model"]["tonnes"] + development_ore
    if in_headings:
        in_rows = reserves.TONNES[reserves.COVERED == 1].sum()
    yield from differ("shares-tonnes", pandas.read_csv(out / "shares.csv").TONNES.sum(), in_rows, 1e-5)
    yield from differ("missed-ore", pandas.read_csv(out / "missed_ore.csv").VALUE.sum(), s["missed_ore_value"], 1e-4)
    money, rules, finance = job["economics"], job["stopes"], job.get("finance", {})
    ore = s.get("access", {}).get("ore", {"value": 0, "value_taken_from_stopes": 0})
    gain_of_ore = ore["value"] - ore["value_taken_from_stopes"]
    if "zones" not in rules and "depth_cost" not in money:
        revenue = 2000 * steps["recovered"]["metal"]["AU"] * (1 - finance.get("royalty", 0))
        milling = steps["delivered"]["tonnes"] * (money["processing_cost"] + finance.get("sustaining_per_tonne", 0))
        stoping = from_stopes * money["mining_cost"] + rules.get("fixed_cost", 0) * (stopes.PASSTYPE != 3).sum()
        fill = cost_of_fill(job, out) - fill_not_in_value(job, out)
        yield from differ("value-from-reserve", revenue - milling - stoping - fill, s["value"] + gain_of_ore, 1e-5)
    if (out / "split.csv").exists() and not stopes.FAULTS.astype(str).str.contains("model|overlap").any():
        split = pandas.read_csv(out / "split.csv").query("STOPE > 0")
        yield from differ("split-volume", (split.XINC * split.YINC * split.ZINC).sum(), s["volume"], 1e-4)
    if "access" in s:
        headings, access = pandas.read_csv(out / "headings.csv"), s["access"]
        yield from differ("heading-cost", headings.COST.sum(), access["driving_cost"])
        to_drive = (headings.METRES - headings.get("DRIVEN", 0))[headings.STATUS != "mined"]
        yield from differ("heading-metres", to_drive.sum(), access["metres"])
        yield from differ(
            "level-cost", pandas.read_csv(out / "development_by_level.csv").COST.sum(), access["driving_cost"]
        )
        yield from differ("net-value", s["figures"].get("profit", s["value"]) - access["cost"] + gain_of_ore,
                          access["net_value"])
        hauled = pandas.read_csv(out / "stope_access.csv").HAUL @ stopes.get("RTONNES", stopes.TONNES)
        yield from differ("haulage", hauled * job["access"].get("haulage_cost", 0) / 1000, access["haulage_cost"], 1e-5)


class Network:
    """Points every metre along the centre lines, and the stopes that hold them or lie under them."""

    def __init__(self, out, unit):
        self.headings = pandas.read_csv(out / "headings.csv").set_index("HEADING")
        self.reach = pandas.read_csv(out / "stope_access.csv").set_index("STOPE")
        parts = []
        for number, rows in pandas.read_csv(out / "development.csv").groupby("HEADING"):
            line = rows[["X", "Y", "Z"]].to_numpy(float)
            chain = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
            at = np.linspace(0, chain[-1], int(chain[-1] / unit) + 2)
            parts.append(np.c_[np.full(at.size, number), at, np.array([np.interp(at, chain, a) for a in line.T]).T])
        whole = np.vstack(parts)
        self.heading, self.chainage, self.points, self.unit = whole[:, 0].astype(int), whole[:, 1], whole[:, 2:], unit
        solids = solids_of(out / "stopes.obj")
        self.within = np.array([inside(corners, self.points + (0, 0, 2 * unit)) for corners in solids])
        self.over = np.array([inside(corners, self.points - (0, 0, 0.08 * unit)) for corners in solids])

    def route(self, heading, chainage):
        """Which points lie between there and the way in."""
        taken = np.zeros(len(self.points), bool)
        while not pandas.isna(heading):
            taken |= (self.heading == heading) & (self.chainage <= chainage)
            heading, chainage = self.headings.PARENT[heading], self.headings.CHAINAGE[heading]
        return taken


def check_headings(job, notes, net):
    own = net.headings.loc[net.heading]
    kind, ours, names = own.KIND.to_numpy(), (own.STATUS == "designed").to_numpy(), own.NAME.to_numpy()
    cut = net.within.any(0) & ours & np.isin(kind, ["decline", "drive", "raise", "access"])
    if cut.sum() > 2:
        yield "heading-cuts-stope", " ".join(sorted(set(names[cut])))
    pillar = job["access"].get("pillar", 2.25 * net.unit) / net.unit
    a, b = cKDTree(net.points).query_pairs((7 + 2 * pillar) * net.unit, output_type="ndarray").T
    rise = abs(net.points[a, 2] - net.points[b, 2]) / net.unit
    plan = np.linalg.norm(net.points[a, :2] - net.points[b, :2], axis=1) / net.unit
    rock = np.maximum(rise, plan) - 4.5
    if any(note.startswith("Some floors and backs") for note in notes):
        is_in_ore = np.isin(kind, ["crosscut", "ore_drive"])
        rock += pillar * (is_in_ore[a] & is_in_ore[b])
    hit = (ours[a] | ours[b]) & (kind[a] != "raise") & (kind[b] != "raise") & (rise > 3) & (rock < pillar - 0.35)
    starts = pandas.DataFrame(net.points).groupby(net.heading).transform("first").to_numpy()
    is_ramp = kind == "attack_ramp"
    hit &= ~(is_ramp[a] & is_ramp[b] & (np.linalg.norm(starts[a] - starts[b], axis=1) < 0.1))  # the passes of one ramp
    if hit.any():
        n = np.flatnonzero(hit)[0]
        yield "headings-collide", f"{names[a[n]]} and {names[b[n]]}, floors {rise[n]:.1f} m apart"


def has_work_under_way(job):
    """A plan then has only what is left of some stopes, and the fill of others that are no longer in the reserve."""
    return "mined" in job.get("revise", {})


def check_plan_figures(job, out, s):
    rules, plan = rules_of(job, "plan"), s["plan"]
    tasks, periods = (pandas.read_csv(out / f"{name}.csv") for name in ("tasks", "periods"))
    done, a_year = tasks[tasks.START.notna()], PERIODS_A_YEAR[rules["period"]]
    discounts = (1 + rules["discount_rate"]) ** ((1 - periods.PERIOD) / a_year)
    yield from differ("npv", (periods.CASH * discounts).sum(), plan["npv"])
    flow = pandas.read_csv(out / "cash_flow.csv")
    of_the_mine = flow[["YEARLY", "CAPITAL", "CLOSURE", "REHANDLING"]].to_numpy().sum()
    if not s["reserve"]["opening_stockpile"]["tonnes"]:
        yield from differ("plan-cash", done.VALUE.sum() + of_the_mine, periods.CASH.sum())
    yield from differ("cash-flow", flow.PRE_TAX @ discounts, plan["npv"])
    yield from differ("scheduled-tonnes", periods.ORE_TONNES.sum(), s["reserve"]["scheduled"]["tonnes"])
    yield from differ("scheduled-metal", periods.AU_METAL.sum(), s["reserve"]["scheduled"]["metal"]["AU"])
    if "stockpile" in rules and periods.STOCKPILE.max() > rules["stockpile"]["capacity"] * (1 + 1e-6):
        yield "limit-broken", "STOCKPILE"
    if "ACTIVE_STOPES" in rules["limits"]:
        stopes = done[(done.KIND == "stope") & (done.DAYS > 2 * SAME_DAY)]
        days = (stopes.START_DAY + SAME_DAY).to_numpy()[:, None]
        in_work = ((stopes.START_DAY.to_numpy() < days) & (days < stopes.END_DAY.to_numpy())).sum(1)
        yield from differ("peak-stopes", in_work.max(initial=0), periods.PEAK_STOPES.max())
        periods = periods.assign(ACTIVE_STOPES=periods.PEAK_STOPES)
    yield from differ(
        "plan-metres", tasks.METRES[tasks.HEADING.notna()].sum(), s.get("access", {}).get("metres", 0), 1e-4
    )
    if not has_work_under_way(job):
        yield from differ("plan-tonnes", tasks.ORE_TONNES.sum(), s["reserve"]["delivered"]["tonnes"])
        yield from differ("plan-metal", tasks.AU_METAL.sum(), s["reserve"]["delivered"]["metal"]["AU"])
        net_value = s["access"]["net_value"] if "access" in s else s["figures"].get("profit", s["value"])
        yield from differ("plan-money", tasks.VALUE.sum(), net_value - fill_not_in_value(job, out))
    if plan["bound"] < plan["npv"]:
        yield "bound-below-npv", ""
    for name, limit in rules["limits"].items():
        most = np.atleast_1d(limit.get("max", np.inf))
        periods_mined = job.get("revise", {}).get("mined", {}).get("periods", 0)
        most = most[np.minimum(periods.index + periods_mined, len(most) - 1)]
        if (periods[name] > most * (1 + 1e-6)).any() or periods[name].min() < limit.get("min", 0) * (1 - 1e-6):
            yield "limit-broken", name
    days = 365.25 / a_year
    is_within = (done.START_DAY >= (done.START - 1) * days - SAME_DAY) & (done.END_DAY <= done.END * days + SAME_DAY)
    if not (is_within & (abs(done.END_DAY - done.START_DAY - done.DAYS) < SAME_DAY)).all():
        yield "days-outside-periods", ""
    if done.BARRED.any():
        yield "barred-task-done", ""


class Turns:
    """Whether one task goes before another: by its links, since any plan that keeps those may be given back, and by
    its days. A task that is barred is never done, and so is in nobody's way."""

    def __init__(self, out, job):
        self.tasks, self.links = (pandas.read_csv(out / f"{name}.csv") for name in ("tasks", "links"))
        stopes = pandas.read_csv(out / "stopes.csv")
        self.methods = methods_of(stopes)
        self.cure_days = {number: fill.get("cure_days", 0) for number, fill in zip(stopes.STOPE, fills_of(job, stopes))}
        self.is_linked = np.eye(len(self.tasks), dtype=bool)
        for source, target in self.links.sort_values("TO")[["FROM", "TO"]].to_numpy(int) - 1:
            self.is_linked[:, target] |= self.is_linked[:, source]
        rows = {number: row for row, number in stopes.STOPE.items()}
        of_stopes = self.tasks[self.tasks.STOPE.isin(rows)]
        self.mining, self.drives, self.filling = (
            {rows[number]: task for task, number in of_stopes.STOPE[of_stopes.KIND == kind].items()}
            for kind in ("stope", "drive_in_ore", "fill")
        )

    def precedes(self, first, second):
        one, other = self.tasks.iloc[first], self.tasks.iloc[second]
        rest = self.cure_days.get(one.STOPE, 0) if one.KIND == "fill" else 0
        is_in_time = np.isnan(other.START) or one.END_DAY + rest <= other.START_DAY + SAME_DAY
        return bool(one.BARRED or other.BARRED or self.is_linked[first, second] and is_in_time)

    def follows_stope(self, task, stope):
        return self.precedes(self.filling.get(stope, self.mining[stope]), task)

    def keeps_out_of(self, task, stope):
        if self.methods[stope] == "room_and_pillar":
            return True
        return self.precedes(task, self.mining[stope]) or stope in self.filling and self.follows_stope(task, stope)

    def keeps_links(self):
        by_id = self.tasks.set_index("ID")
        first, second = by_id.loc[self.links.FROM], by_id.START[self.links.TO].to_numpy()
        earliest = np.where(self.links.TYPE == "FS", first.END + 1, first.START) + self.links.LAG
        return (np.isnan(second) | (second >= earliest)).all()


def check_neighbours(rules, out, turns):
    solids, unit = solids_of(out / "stopes.obj"), rules["heading_length"] / 50
    for own, task in turns.mining.items():
        corners = solids[own]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        areas = np.linalg.norm(normals, axis=1, keepdims=True) / 2
        normals /= 2 * areas + 1e-12
        outside, is_large = corners.mean(1) + 0.1 * unit * normals, areas[:, 0] > 4 * unit**2
        for other, its_task in turns.mining.items():
            touched = inside(solids[other], outside) & is_large
            methods = {turns.methods[own], turns.methods[other]}
            if other == own or not touched.any() or "room_and_pillar" in methods:
                continue
            names = f"{turns.tasks.NAME[task]} and {turns.tasks.NAME[its_task]}"
            goes_first, goes_second = turns.follows_stope(its_task, own), turns.follows_stope(task, other)
            if own in turns.filling and other in turns.filling and not (goes_first or goes_second):
                yield "open-together", names
            direction = rules["direction"]
            if "cut_and_fill" in methods:
                direction = "bottom_up" if len(methods) == 1 else "any"
            keeps_direction = {"top_down": goes_first, "bottom_up": goes_second, "any": True}[direction]
            if (touched & (normals[:, 2] < -0.95)).any() and not keeps_direction:
                yield "stacked-out-of-order", names


def check_ways(net, turns):
    tasks, driving = turns.tasks, np.full(len(net.points), -1)
    for task in tasks[tasks.HEADING.notna()].itertuples():
        is_on_it = (
            (net.heading == task.HEADING) & (net.chainage > task.FROM_CHAINAGE) & (net.chainage <= task.TO_CHAINAGE)
        )
        driving[is_on_it] = task.Index
    for stope, row in enumerate(net.reach.itertuples()):
        task = (turns.mining | turns.drives)[stope]
        haul = net.route(row.FLOOR_HEADING, row.FLOOR_CHAINAGE - 0.01)
        needed = driving[haul | net.route(row.BACK_HEADING, row.BACK_CHAINAGE - 0.01)]
        if not all(turns.precedes(heading, task) for heading in set(needed[needed >= 0])):
            yield "stope-before-access", tasks.NAME[task]
        for other in np.flatnonzero(((net.within | net.over) & haul).sum(1) > 2):
            if other != stope and other in turns.mining and not turns.keeps_out_of(task, other):
                yield "hauled-through-void", f"{tasks.NAME[task]} through or over {tasks.NAME[turns.mining[other]]}"
        for heading, count in Counter(driving[net.within[stope] | net.over[stope]]).items():
            if heading >= 0 and count > 2 and stope in turns.mining and not turns.keeps_out_of(heading, stope):
                yield "driven-through-void", f"{tasks.NAME[heading]} through or over {tasks.NAME[task]}"


def check_plan(job, out, s, net):
    rules = rules_of(job, "plan")
    yield from check_plan_figures(job, out, s)
    turns = Turns(out, job)
    if not turns.keeps_links():
        yield "link-broken", ""
    yield from check_neighbours(rules, out, turns)
    if net:
        yield from check_ways(net, turns)


def check_sequence(job, out, s):
    schedule, periods = pandas.read_csv(out / "schedule.csv"), pandas.read_csv(out / "periods.csv")
    yield from differ("sequence-npv", schedule.DISCOUNTED.sum(), s["sequence"]["npv"])
    yield from differ("sequence-cash", schedule.CASH.sum(), periods.CASH.sum())
    yield from differ("sequence-tonnes", periods.TONNES.sum(), s["reserve"]["delivered"]["tonnes"])
    if s["sequence"]["bound"] < s["sequence"]["npv"]:
        yield "bound-below-npv", ""
    if "access" in s:
        fill = fill_not_in_value(job, out)
        yield from differ("sequence-money", schedule.CASH.sum(), s["access"]["net_value"] - fill)
