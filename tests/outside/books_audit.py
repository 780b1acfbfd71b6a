"""Works out every line of a plan's cash flow from the job, the model, the solids and the days, as the manual says to.

    books_audit.py JOB RESULTS

It reads no tonnes, grades or values from the results, but for the cost of opening a level or a raise. It is for first
plans of models that are priced by their metals, and that have a density in every row.
"""
import json
import sys
from pathlib import Path

import numpy as np
import pandas

from mixed_checks import PERIODS_A_YEAR, fills_of, job_zone, methods_of, rules_of, solids_of
from tetrahedra import Solid

GRAMS = {"t": 1e6, "kg": 1e3, "g": 1, "oz": 31.1034768, "lb": 453.59237, "ton": 907184.74}
SHARE_OF_MASS = {"%": 1e-2, "g/t": 1e-6, "ppm": 1e-6}
AT_THE_MILL = ["REVENUE", "ROYALTY", "PROCESSING", "SUSTAINING", "ORE_TONNES", "DEVELOPMENT_ORE"]
OF_TASKS = ["MINING", "FILL", "DEVELOPMENT", "STOPE_COST", "HAULAGE", "WASTE"]


class Rock:
    """The model's rows as boxes in its own axes, with their tonnes and revenue."""

    def __init__(self, job, folder):
        model = job["model"]
        rows = pandas.read_csv(folder / model["file"])
        turn = np.radians(model.get("rotation", {}).get("angles", [0])[0])
        self.axes = np.array([[np.cos(turn), np.sin(turn), 0], [-np.sin(turn), np.cos(turn), 0], [0, 0, 1]])
        centres = rows[["X", "Y", "Z"] if "X" in rows else ["XC", "YC", "ZC"]].to_numpy(float)
        self.origin = centres[0] * (1, 1, 0)
        size_names = ["DX", "DY", "DZ"] if "DX" in rows else ["XINC", "YINC", "ZINC"]
        sizes = rows[size_names].to_numpy(float) if size_names[0] in rows else np.array(model["row_size"])
        self.low, self.high = self.local(centres) - sizes / 2, self.local(centres) + sizes / 2

        is_feet = model.get("units") == "feet"
        self.mass = GRAMS["ton" if is_feet else "t"]
        self.to_density = 1e6 * 0.3048**3 / self.mass if is_feet else 1
        self.density = rows["SG" if "SG" in rows else "DENSITY"].to_numpy(float) * self.to_density
        self.waste_density = model["waste_density"] * self.to_density

        self.is_barred = np.zeros(len(rows), bool)
        self.grades = rows.select_dtypes("number").fillna(0)
        for rule in job["stopes"].get("include", []):
            is_outside = ~rows[rule["field"]].isin(rule["values"])
            if rule.get("as_waste"):
                self.grades[is_outside] = 0
            else:
                self.is_barred |= is_outside.to_numpy()
        self.metals = job["economics"]["metals"]
        self.revenue = np.asarray(self.revenue_of(self.grades))

    def local(self, points):
        return (points - self.origin) @ self.axes

    def revenue_of(self, grades):
        return sum(grades.get(metal["field"], 0) * SHARE_OF_MASS[metal["unit"]] * self.mass / GRAMS[metal["per"]]
                   * metal.get("recovery", 1) * (metal["price"] - metal.get("refining_cost", 0))
                   for metal in self.metals)

    def within(self, solid):
        """The tonnes of each row; and those of all the solid, with their moment about the level 0."""
        volumes, moments = solid.in_boxes(self.low, self.high)
        tonnes = volumes * self.density
        uncovered, uncovered_moment = solid.volumes().sum() - volumes.sum(), solid.moment() - moments.sum()
        return (tonnes, tonnes.sum() + uncovered * self.waste_density,
                moments @ self.density + uncovered_moment * self.waste_density)


def legs_of(triangles, line):
    """A heading's solid leg by leg: (solid, the chainages of its ends, the profiles there)."""
    sides = (len(triangles) + 4) // (2 * len(line))
    caps = 2 * (sides - 2)
    chainages = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
    walls = triangles[caps:].reshape(len(line) - 1, sides, 2, 3, 3)
    is_reversed = sides == 8 and line[-1, 2] < line[0, 2]  # a raise's solid is built upwards
    for number, wall in enumerate(walls):
        # The first half of the walls start on the near profile, and the rest one corner on.
        near = np.array([wall[n, 0, 0] if n < sides // 2 else wall[n, 1, 2] for n in range(sides)])
        far = np.array([wall[n, 1, 2] if n < sides // 2 else wall[n, 0, 2] for n in range(sides)])
        ends = [[near[0], near[n], near[n - 1]] for n in range(2, sides)]
        ends += [[far[0], far[n - 1], far[n]] for n in range(2, sides)]
        solid = Solid.inside(np.concatenate([wall.reshape(-1, 3, 3), ends]))
        if is_reversed:
            number, near, far = len(walls) - 1 - number, far, near
        yield solid, chainages[number:number + 2], (near, far)


def part_of(legs, start, end):
    part = Solid()
    for solid, (first, last), (near, far) in legs:
        if min(end, last) <= max(start, first) + 1e-4:
            continue
        for chainage, way in ((start, -1), (end, 1)):
            if first + 1e-4 < chainage < last - 1e-4:
                profile = near + (far - near) * (chainage - first) / (last - first)
                normal = np.cross(profile[1] - profile[0], profile[2] - profile[0])
                solid = solid.behind(profile[0], way * normal * np.sign(normal @ (far.mean(0) - near.mean(0))))
        part += solid
    return part


class Neighbourhood:
    """Some solids, and which of them may meet another."""

    def __init__(self, solids):
        self.solids = solids
        self.low, self.high = np.array([solid.bounds() for solid in solids]).transpose(1, 0, 2)

    def near(self, solid):
        low, high = solid.bounds()
        return np.flatnonzero(((self.low < high) & (self.high > low)).all(1))


def shares_of_fill(methods, stages, upward):
    """How much of the fill at a contact falls into each of its stopes. `upward` is of the first one's normal."""
    if "room_and_pillar" in methods:
        return np.zeros(2)
    upper = int(upward > 0)
    if abs(upward) > 0.75 and methods[upper] == "cut_and_fill":
        return np.eye(2)[upper]
    return np.eye(2)[stages.index("secondary")] if set(stages) == {"primary", "secondary"} else np.full(2, 0.5)


def contacts_of(surfaces, methods, stages):
    """For each stope, its share of the area over which others touch it, and the moment of that about the level 0."""
    areas, moments = np.zeros(len(surfaces)), np.zeros(len(surfaces))
    widest_gap = 5e-3  # between two faces that touch
    outwards = []
    for triangles in surfaces:
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        outwards.append(normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12))
    for own, triangles in enumerate(surfaces):
        for other, theirs in enumerate(surfaces):
            apart = np.maximum(triangles.min((0, 1)) - theirs.max((0, 1)), theirs.min((0, 1)) - triangles.max((0, 1)))
            if other <= own or apart.max() > widest_gap:
                continue
            gaps = np.maximum(triangles.min(1)[:, None] - theirs.max(1), theirs.min(1) - triangles.max(1)[:, None])
            may_touch = (outwards[own] @ outwards[other].T < -0.999) & (gaps.max(2) <= widest_gap)
            for n, m in zip(*np.nonzero(may_touch)):
                normal, polygon = outwards[other][m], list(triangles[n])
                for a, b in zip(theirs[m], np.roll(theirs[m], -1, 0)):
                    polygon = polygon_behind(polygon, a, np.cross(b - a, normal))
                if any(abs((point - theirs[m, 0]) @ normal) > widest_gap for point in polygon):
                    continue
                shares = shares_of_fill((methods[own], methods[other]), (stages[own], stages[other]), -normal[2])
                for b, c in zip(polygon[1:], polygon[2:]):
                    area = shares * np.linalg.norm(np.cross(b - polygon[0], c - polygon[0])) / 2
                    areas[[own, other]] += area
                    moments[[own, other]] += area * (polygon[0] + b + c)[2] / 3
    return areas, moments


def polygon_behind(polygon, point, normal):
    kept = []
    for a, b in zip(polygon, polygon[1:] + polygon[:1]):
        start, end = (a - point) @ normal, (b - point) @ normal
        if start <= 0:
            kept.append(a)
        if start * end < 0:
            kept.append(a + (b - a) * start / (start - end))
    return kept


class TaskBooks:
    """What each task that is done puts in the books."""

    def __init__(self, job, folder, out):
        self.job, self.rock, self.rules = job, Rock(job, folder), rules_of(job, "plan")
        self.money, self.finance = job["economics"], job.get("finance", {})
        self.ore_rule = job.get("access", {}).get("ore")
        self.stopes = pandas.read_csv(out / "stopes.csv").set_index("STOPE")
        surfaces = [self.rock.local(triangles) for triangles in solids_of(out / "stopes.obj")]
        self.voids = Neighbourhood([Solid.inside(triangles) for triangles in surfaces])
        self.methods, self.fills = list(methods_of(self.stopes)), fills_of(job, self.stopes)
        self.stages = list(self.stopes.get("STAGE", [""] * len(surfaces)))
        self.contacts = np.zeros((2, len(surfaces)))
        if "backfill_dilution" in job["stopes"]:
            self.contacts = contacts_of(surfaces, self.methods, self.stages)
        self.taken = np.zeros((len(surfaces), 2))  # by the headings from each stope: tonnes, and revenue
        tasks = pandas.read_csv(out / "tasks.csv")
        self.entries = {}
        if "access" in job:
            self.add_headings(out, tasks)
        for task in tasks[tasks.START_DAY.notna()].itertuples():
            if task.KIND in ("stope", "drive_in_ore"):
                self.entries[task.Index] = self.entry_of_stope(task.STOPE, task.KIND == "stope")
            elif task.KIND == "opening":
                self.entries[task.Index] = {"DEVELOPMENT": task.VALUE}
        self.done = tasks[tasks.START_DAY.notna()]

    def milling(self, tonnes, revenue, processing_cost):
        return {"ORE_TONNES": tonnes, "REVENUE": revenue, "ROYALTY": -revenue * self.finance.get("royalty", 0),
                "PROCESSING": -tonnes * processing_cost,
                "SUSTAINING": -tonnes * self.finance.get("sustaining_per_tonne", 0)}

    def is_ore(self):
        rule, rock = self.ore_rule, self.rock
        if "cutoff" in rule:
            passes = np.asarray(rock.grades[rule["field"]] if "field" in rule else rock.revenue) >= rule["cutoff"]
        else:
            cash = self.milling(1, rock.revenue, self.money.get("processing_cost", 0))
            passes = cash["REVENUE"] + cash["ROYALTY"] + cash["PROCESSING"] + cash["SUSTAINING"] > 0
        return passes & ~rock.is_barred

    def add_headings(self, out, tasks):
        self.headings = pandas.read_csv(out / "headings.csv").set_index("HEADING")
        self.reaches = pandas.read_csv(out / "stope_access.csv").set_index("STOPE")
        lines = pandas.read_csv(out / "development.csv").groupby("HEADING")
        legs = [list(legs_of(self.rock.local(triangles), self.rock.local(line[["X", "Y", "Z"]].to_numpy(float))))
                for triangles, (_, line) in zip(solids_of(out / "headings.obj"), lines)]
        wholes = Neighbourhood([part_of(own, -np.inf, np.inf) for own in legs])
        turns = [(status != "mined", number) for number, status in enumerate(self.headings.STATUS)]

        def own_part(number, solid):
            for other in wholes.near(solid):
                if turns[other] < turns[number]:
                    solid -= wholes.solids[other]
            return solid

        for number in np.flatnonzero(self.headings.STATUS == "mined") if self.ore_rule is not None else []:
            self.take_from_stopes(own_part(number, wholes.solids[number]))
        for task in tasks[tasks.HEADING.notna()].itertuples():
            number = int(task.HEADING) - 1
            solid = own_part(number, part_of(legs[number], task.FROM_CHAINAGE, task.TO_CHAINAGE))
            if task.KIND == "attack_ramp":
                solid = self.without_lifts_beneath(solid, lines.Z.last()[task.HEADING])
            self.entries[task.Index] = self.entry_of_heading(task, solid)

    def without_lifts_beneath(self, solid, floor):
        """They are mined before the ramp to this floor is slashed."""
        for stope in self.voids.near(solid):
            if self.methods[stope] == "cut_and_fill" and self.voids.low[stope, 2] < floor - 1:
                solid -= self.voids.solids[stope]
        return solid

    def take_from_stopes(self, solid):
        """Returns the tonnes."""
        all_tonnes = 0
        for stope in self.voids.near(solid):
            by_row, tonnes, _ = self.rock.within(solid & self.voids.solids[stope])
            self.taken[stope] += tonnes, by_row @ self.rock.revenue
            all_tonnes += tonnes
        return all_tonnes

    def entry_of_heading(self, task, solid):
        access = self.job["access"]
        kind = access["decline"] if task.KIND == "decline" else access["drives"]
        if task.KIND == "raise" and access.get("raises"):
            kind = access["raises"][0]
        entry = {"DEVELOPMENT": -(task.TO_CHAINAGE - task.FROM_CHAINAGE) * kind["cost_per_metre"]}
        by_row, tonnes, _ = self.rock.within(solid)
        in_stopes = self.take_from_stopes(solid)
        if self.ore_rule is None:
            return entry | {"WASTE": tonnes - in_stopes}
        ore = by_row * self.is_ore()
        entry |= self.milling(ore.sum(), ore @ self.rock.revenue, self.money.get("processing_cost", 0))
        return entry | {"DEVELOPMENT_ORE": ore.sum(), "WASTE": tonnes - ore.sum()}

    def haul_of(self, stope):
        heading, haul = self.reaches.FLOOR_HEADING[stope], self.reaches.FLOOR_CHAINAGE[stope]
        while not pandas.isna(self.headings.PARENT[heading]):
            heading, haul = self.headings.PARENT[heading], haul + self.headings.CHAINAGE[heading]
        return haul

    def entry_of_stope(self, stope, is_filled):
        row, rules = self.stopes.index.get_loc(stope), self.job["stopes"]
        zone = [own for own in rules.get("zones", []) if own["name"] == job_zone(self.stopes.ZONE[stope])]
        zone_name = str(self.stopes.get("ZONE", {}).get(stope))
        is_in_secondary = zone_name == "SECONDARY" or zone_name.endswith("_S")  # as a drive in one is too
        stage = rules.get("sections", {}).get("secondary" if is_in_secondary else "primary", {})
        terms = self.money | rules | stage | (zone[0] if zone else {})
        solid = self.voids.solids[row]
        volume = solid.volumes().sum()
        by_row, tonnes, moment = self.rock.within(solid)
        revenue = by_row @ self.rock.revenue
        if self.ore_rule is not None:
            tonnes, revenue = tonnes - self.taken[row, 0], revenue - self.taken[row, 1]
            moment -= self.taken[row, 0] * solid.moment() / volume

        fill = rules.get("backfill_dilution", {"thickness": 0, "density": 0})
        fill_on_area = fill["thickness"] * fill["density"] * self.rock.to_density
        tonnes, moment = tonnes + fill_on_area * self.contacts[0][row], moment + fill_on_area * self.contacts[1][row]
        flat = rules.get("flat_dilution", {"share": 0})
        revenue += flat["share"] * tonnes * self.rock.revenue_of(flat.get("grades", {}))
        recovery = terms.get("mining_recovery", 1)
        delivered, moment = (recovery * (1 + flat["share"]) * figure for figure in (tonnes, moment))

        depth = self.money.get("depth_cost", {"per_metre": 0, "surface": 0})
        entry = self.milling(delivered, recovery * revenue, terms.get("processing_cost", 0))
        tonne_metres_down = delivered * depth["surface"] - moment
        entry["MINING"] = -delivered * terms["mining_cost"] - depth["per_metre"] * tonne_metres_down
        if is_filled:
            entry["FILL"] = -volume * self.fills[row].get("cost_per_volume", 0)
            entry["STOPE_COST"] = -terms.get("fixed_cost", 0)
        if "access" in self.job:
            entry["HAULAGE"] = -delivered * self.haul_of(stope) * self.job["access"].get("haulage_cost", 0) / 1000
        return entry


def through_stockpile(flow, rules):
    """Puts the lines of the mill in the periods in which the ore is milled, and adds the cost of rehandling."""
    limit = np.atleast_1d(rules["limits"]["ORE_TONNES"]["max"])
    held = pandas.Series(0.0, AT_THE_MILL)
    for period in flow.index:
        mined = flow.loc[period, AT_THE_MILL]
        room = limit[min(period, len(limit) - 1)] - mined.ORE_TONNES
        if room < -1e-7 * limit.max():
            moved = mined * room / mined.ORE_TONNES
        else:
            moved = held * np.clip(room / held.ORE_TONNES, 0, 1) if held.ORE_TONNES > 1e-6 * limit.max() else 0 * held
            flow.loc[period, "REHANDLING"] = -moved.ORE_TONNES * rules["stockpile"].get("rehandling_cost", 0)
        held -= moved
        flow.loc[period, AT_THE_MILL] = mined + moved


def add_finance(flow, finance, rules, life):
    a_year = PERIODS_A_YEAR[rules["period"]]

    def at_our_rate(item):
        if "at_rate" not in item:
            return item["cost"]
        rate = a_year * np.max(rules["limits"]["ORE_TONNES"]["max"])
        return item["cost"] * (rate / item["at_rate"]) ** item.get("exponent", 1)

    flow.loc[:life - 1, "YEARLY"] = -sum(map(at_our_rate, finance.get("yearly", []))) / a_year
    for item in finance.get("capital", []):
        first, last = item.get("periods", [1, 1])
        flow.loc[first - 1:last - 1, "CAPITAL"] -= at_our_rate(item) / (last - first + 1)
    if life:
        flow.loc[life - 1, "CLOSURE"] = -finance.get("closure", 0)
    flow["PRE_TAX"] = flow.drop(columns=["ORE_TONNES", "DEVELOPMENT_ORE", "WASTE"]).sum(axis=1)

    tax = finance.get("tax", {"rate": 0})
    parts = max(1, round(tax.get("depreciation_years", 0) * a_year))
    depreciation = np.zeros(len(flow))
    for spent, capital in enumerate(-flow.CAPITAL):
        for period in range(spent, spent + parts):
            depreciation[max(spent, min(period, life - 1))] += capital / parts
    # With losses carried forward, tax is due whenever the profit so far passes its highest yet.
    profit_so_far = np.cumsum(flow.PRE_TAX - flow.CAPITAL - depreciation)
    flow["TAX"] = -tax["rate"] * np.diff(np.maximum.accumulate(np.r_[0, profit_so_far]))
    flow["POST_TAX"] = flow.PRE_TAX + flow.TAX


def cash_flow_of(job, folder, out):
    """By period, from 0: the columns of cash_flow.csv, and the tonnes of ore and waste."""
    books = TaskBooks(job, folder, out)
    rules = books.rules
    days = 365.25 / PERIODS_A_YEAR[rules["period"]]
    columns = AT_THE_MILL + OF_TASKS + ["YEARLY", "CAPITAL", "REHANDLING", "CLOSURE", "OTHER"]
    sums, life = {name: np.zeros(rules["periods"]) for name in columns}, 0
    for task in books.done.itertuples():
        first = int(task.START_DAY / days + 1e-9)
        count = max(1, int(np.ceil((task.END_DAY - task.START_DAY) / days - 1e-9)))
        life = max(life, first + count)
        for name, amount in books.entries.get(task.Index, {}).items():
            sums[name][first:first + count] += amount / count
    flow = pandas.DataFrame(sums)
    if "stockpile" in rules:
        through_stockpile(flow, rules)
        life = max([life, *(flow.index[flow.ORE_TONNES > 0] + 1)])
    add_finance(flow, job.get("finance", {}), rules, life)
    return flow


def differences(job, folder, out):
    """For each column, the greatest difference from ours in any period, as a share of its greatest figure."""
    theirs = cash_flow_of(job, folder, out)
    ours = pandas.read_csv(out / "cash_flow.csv").drop(columns="PERIOD")
    ours = ours.join(pandas.read_csv(out / "periods.csv")[["ORE_TONNES", "DEVELOPMENT_ORE", "WASTE"]])
    assert set(ours) == set(theirs)
    sizes = np.maximum(ours.abs().max(), 1)
    sizes[["PRE_TAX", "TAX", "POST_TAX"]] = sizes.max()  # which are differences of the other lines
    sizes[["DEVELOPMENT_ORE", "WASTE"]] = np.maximum(sizes[["DEVELOPMENT_ORE", "WASTE"]], sizes.ORE_TONNES)
    # What is rehandled is the difference of the tonnes mined and milled.
    rehandling_cost = job["plan"].get("stockpile", {}).get("rehandling_cost", 0)
    sizes["REHANDLING"] = max(sizes.REHANDLING, rehandling_cost * sizes.ORE_TONNES)
    return (ours - theirs).abs().max() / sizes


def check_books(job, folder, out):
    for name, share in differences(job, folder, out).items():
        if not share <= 1e-6:
            yield "books-" + name.lower(), f"off by {share:.1e}"


if __name__ == "__main__":
    results = Path(sys.argv[2])
    found = differences(json.loads((results / "summary.json").read_text())["job"], Path(sys.argv[1]).parent, results)
    print(found.to_string())
    sys.exit(int(not found.max() <= 1e-6))
