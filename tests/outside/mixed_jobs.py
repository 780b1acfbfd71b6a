"""Seeded random jobs that mix features. A seed makes one small deposit, one job and one command."""
import json
import random

import numpy as np
import pandas
import yaml

from mixed_cutoffs import add_cutoffs, add_strategy
from mixed_methods import add_methods

LIMIT = 2  # seconds, for each solve
SIZE = np.array([120.0, 100.0, 80.0])
FEET, SHORT_TONS = 3.28, 1.10231  # to a metre and a tonne; rounded, so that lengths in feet end after two decimals


class Frame:
    """Where the mine lies and in what units. The job is drawn in local metres, and converted by this."""

    def __init__(self, seed, twin):
        pick = random.Random(f"frame {seed}")
        self.origin = np.array(
            pick.choice([(1000.0, 2000.0, 0.0), (512300.0, 7104200.0, -400.0), (-300.0, -50.0, 1200.0)])
        )
        self.azimuth = pick.choice([0, 0, 0, 30, 117.5])
        self.feet = (pick.random() < 0.15) != (twin == "feet")
        if twin == "moved":
            self.origin = self.origin + (40000.25, -1234.5, 333.0)
        if twin == "turned":
            self.azimuth += 49
        self.unit, self.mass = (FEET, SHORT_TONS) if self.feet else (1.0, 1.0)

    def length(self, metres):
        return (np.array(metres, float) * self.unit).round(6).tolist()

    def z(self, height):
        return self.length(self.origin[2] + np.array(height))

    def world(self, points):
        c, s = np.cos(np.radians(self.azimuth)), np.sin(np.radians(self.azimuth))
        return self.length(np.array(points, float) @ np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]]) + self.origin)


def write_model(folder, pick, frame, cell, is_flat, twin):
    rng = np.random.default_rng(pick.randrange(10**9))
    x, y, z = (a.ravel() for a in np.meshgrid(*[np.arange(c / 2, n, c) for n, c in zip(SIZE, cell)], indexing="ij"))
    thickness, lean = pick.choice([5, 8, 14, 25]), pick.choice([0, 0.2, -0.35, 0.6])
    middle = (
        45
        + lean * (z - 40)
        + pick.choice([0, 0, 0.15, -0.3]) * (x - 60)
        + pick.choice([0, 0, 0.5]) * (abs(x - 60) - 30)
    )
    away = z - 40 - 0.2 * lean * (y - 50) if is_flat else y - middle
    ore = abs(away) < thickness / 2
    if pick.random() < 0.35:
        ore |= (abs(away - pick.choice([18, 30])) < 3) & (x > pick.choice([0, 60]))
    if pick.random() < 0.25:
        ore &= abs(x - 60) > 20
    ore &= (abs(x - 60) < 55) & (abs(z - 40) < 36) & (abs(y - 50) < (25 if is_flat else 45))
    rich = np.exp(0.6 * np.sin(x / 17 + rng.random() * 6) * np.cos(z / 13 + rng.random() * 6))
    gold = np.where(ore, pick.choice([4, 7, 12]) * rich * rng.lognormal(0, 0.3, x.size), 0.05).round(3)
    rows = (
        pandas.DataFrame(frame.world(np.c_[x, y, z]), columns=list("XYZ"))
        .round(6)
        .assign(
            AU=gold,
            AG=(gold * 3 + 1).round(2),
            SG=np.where(ore, 3.0, 2.7),
            CLASS=1 + (z < 40) + (z < 20).astype(int),
            ZONE=1 + (x > 60).astype(int),
            ROCK=np.where(ore, "QV", "BAS"),
            ELOS=np.where(x > 40, 0.8, 0.3) * frame.unit,
        )
    )
    if pick.random() < 0.6:
        rows = rows[ore]
    if twin == "shuffled":
        rows = rows.sample(frac=1, random_state=1)
    rows.to_csv(folder / "model.csv", index=False)
    size = frame.length(cell)
    model = {
        "file": "model.csv",
        "block_size": size,
        "row_size": size,
        "parent_size": size,
        "waste_density": 2.7,
        "parents": [int(n) for n in SIZE / cell],
        "origin": frame.world([0, 0, 0]),
        "density_unit": "t/m3",
    }
    if frame.azimuth:
        model["rotation"] = {"angles": [frame.azimuth, 0, 0], "origin": model["origin"], "coordinates": "world"}
    return model | ({"units": "feet"} if frame.feet else {})


def write_strings(path, lines):
    rows = [
        f"{n}, {y:.4f}, {x:.4f}, {z:.4f},\n" + ("0, 0, 0, 0,\n" if at == len(line) - 1 else "")
        for n, line in enumerate(lines, 1)
        for at, (x, y, z) in enumerate(line)
    ]
    path.write_text("lines,01-Jan-27,,\n0, 0, 0, 0, 0, 0, 0\n" + "".join(rows) + "0, 0, 0, 0, END\n")
    return path.name


def write_sheet(path, corners):
    path.write_text("o sheet\n" + "".join("v %f %f %f\n" % tuple(p) for p in corners) + "f 1 2 3\nf 1 3 4\n")
    return path.name


def stopes_of(folder, pick, frame, method):
    length, maybe = frame.length, lambda chance: pick.random() < chance

    def span(*numbers):
        return dict(zip(("min", "max", "step"), length(numbers)))

    stopes = {"method": method.replace("flat", "slices"), "strike_axis": "x"}
    levels = {"height": length(20), "base": frame.z(0)}
    if method == "raises":
        return stopes | {"raises": 2, "height": span(15, 40), "max_radius": length(20)}
    if method in ("envelope", "nikbin", "sens-topal"):
        return stopes | {"size": {"min": length([20, 10, 20])}, "levels": levels}
    pillar = [pick.choice([0, 0, 5]), pick.choice([0, 5, 10]), pick.choice([0, 0, 0, 5])]
    placed = maybe(0.2)
    if method == "packing":
        high = 20 - pillar[2]
        stopes["size"] = {
            "min": length([15, 5, high]),
            "max": length([pick.choice([15, 20]), pick.choice([5, 15]), high]),
        }
        if maybe(0.9):
            stopes["levels"] = levels
        if placed or maybe(0.15):
            stopes["sections"] = {
                "length": span(20, 30, 5) if placed else length(30),
                "tie_boxes": True,
                "aligned": placed,
            }
    else:
        stopes |= {
            "sections": {"length": span(20, 30, 10) if placed else length(pick.choice([20, 30]))},
            "width": span(pick.choice([3, 4]), pick.choice([12, 20])),
        }
        if method == "flat":
            stopes |= {"orientation": "flat", "panels": {"length": length(20)}}
        else:
            stopes["levels"] = levels
            if maybe(0.15):
                stopes["levels"] = {"height": span(20, 30, 10), "cost": pick.choice([0, 300000])}
                if maybe(0.4):
                    stopes["levels"]["sills"] = {"thickness": length(10), "max_spacing": length(40)}
            elif maybe(0.15):
                stopes["gradient"] = pick.choice([0.02, -0.05, 0.1])
            elif maybe(0.1):
                stopes["part_stopes"] = [pick.choice(["half_height", "half_length"])]
            if maybe(0.15) and "part_stopes" not in stopes:
                stopes["outline_points"] = pick.choice([6, 8])
            if maybe(0.15):
                stopes["drives"] = {"width": length(4), "height": length(4.5)}
            if maybe(0.08):
                sheet = frame.world([(-10, 40, -10), (130, 44, -10), (130, 56, 90), (-10, 52, 90)])
                stopes["structure"] = {"surface": write_sheet(folder / "fault.obj", sheet), "distance": length(2)}
        if maybe(0.2):
            stopes["max_step"] = length(0.5)
        if maybe(0.3):
            stopes["max_twist"] = pick.choice([0, 15])
        if maybe(0.15):
            stopes["width"]["true_width"] = True
    stopes["pillar"] = length(pillar)
    if stopes.get("levels") is levels and maybe(0.1):
        stopes["levels"] = pick.choice([levels | {"base": "auto"}, {"elevations": frame.z([0, 20, 45, 65])}])
    if maybe(0.15):
        stopes["azimuth"] = pick.choice(["auto", "by_body", frame.azimuth + 10])
    if maybe(0.4):
        stopes["dilution"] = {"hangingwall": length(0.6), "footwall": length(0.3)}
        if maybe(0.25) and not {"gradient", "part_stopes"} & set(stopes):
            stopes["dilution"]["hangingwall_field"] = "ELOS"
        if pillar[0] and "part_stopes" not in stopes and maybe(0.5):
            stopes["dilution"]["ends"] = length(0.25)
        if pillar[2] and method != "flat" and "part_stopes" not in stopes and maybe(0.7):
            stopes["dilution"] |= {"floor": length(0.3), "back": length(0.4)}
    for chance, key, value in [
        (0.15, "backfill_dilution", {"thickness": length(0.4), "density": 2.0}),
        (0.2, "flat_dilution", {"share": 0.07, "grades": {"AU": 0.3}}),
        (0.3, "mining_recovery", 0.9),
        (0.3, "fixed_cost", 40000),
        (0.25, "cutoff", {"field": "AU", "grade": 2.5, "head_grade": 3}),
        (0.1, "max_waste", 0.4),
        (0.08, "max_share", {"field": "CLASS", "values": [3], "share": 0.3}),
        (0.12, "max_hydraulic_radius", length(6.5)),
    ]:
        if maybe(chance):
            stopes[key] = value
    if maybe(0.12) and not {"gradient"} & set(stopes) and "sills" not in stopes.get("levels", {}):
        stopes["sill_pillars"] = [dict(zip(("bottom", "top"), frame.z([35, 40])))]
    if maybe(0.15):
        ring = frame.world([(51, 21, 0), (62, 21, 0), (62, 69, 0), (51, 69, 0), (51, 21, 0)])
        stopes["exclude"] = [
            {"strings": write_strings(folder / "pillar.str", [ring]), "bottom": frame.z(0), "top": frame.z(40)}
            | ({"standoff": length(5)} if maybe(0.5) else {})
        ]
    if maybe(0.1):
        stopes["include"] = [{"field": "CLASS", "values": [1, 2], "as_waste": maybe(0.5)}]
    if maybe(0.25) and stopes.get("azimuth") != "by_body":
        stopes["zones"] = [
            {"name": "EAST", "where": {"field": "ZONE", "values": [2]}}
            | pick.choice(
                [
                    {"mining_cost": 95 / frame.mass},
                    {"mining_recovery": 0.8},
                    {"fixed_cost": 90000},
                    {"azimuth": frame.azimuth + 15},
                    {"dilution": {"hangingwall": length(1.2)}},
                    {"processing_cost": 50 / frame.mass},
                ]
            )
        ]
    return stopes


def access_of(folder, pick, frame):
    length, maybe, unit = frame.length, lambda chance: pick.random() < chance, frame.unit
    portal = pick.choice([(-80, -70, 110), (60, 220, 100), (260, 50, 130), (60, -120, 40)])
    access = {
        "portal": frame.world(portal),
        "feedback": maybe(0.3),
        "leave_out_unpaying": maybe(0.8),
        "cover": length(10),
        "decline": {
            "gradient": pick.choice([0.125, 0.143]),
            "radius": length(pick.choice([15, 25])),
            "landing": length(10),
            "standoff": length(pick.choice([25, 40])),
            "profile": length([5, 5.5]),
            "cost_per_metre": 4000 / unit,
        },
        "drives": {
            "style": pick.choice(["cheaper", "transverse", "longitudinal"]),
            "standoff": length(pick.choice([12, 20])),
            "side": pick.choice(["footwall", "hangingwall", "cheaper"]),
            "profile": length([4.5, 4.5]),
            "cost_per_metre": 3000 / unit,
            "drilled_from_below": maybe(0.25),
        },
    }
    if maybe(0.4):
        access["haulage_cost"] = 2 / frame.mass / unit
    if maybe(0.45):
        access["raises"] = [
            {"use": use, "diameter": length(3), "cost_per_metre": 2000 / unit}
            for use in pick.choice([["ventilation"], ["ore_pass"], ["ventilation", "ore_pass"]])
        ]
    if maybe(0.15):
        sheet = frame.world([(x, y, portal[2]) for x, y in [(-900, -900), (900, -900), (900, 900), (-900, 900)]])
        if portal[2] > 100:
            access["surface"] = {"file": write_sheet(folder / "surface.obj", sheet)}
    if maybe(0.12):
        ring = frame.world([(20, -40, 0), (50, -40, 0), (50, -15, 0), (20, -15, 0), (20, -40, 0)])
        access["avoid"] = [{"strings": write_strings(folder / "avoid.str", [ring]), "standoff": length(5)}]
    if maybe(0.25):
        lines = [[(-150, -45, 95), (-10, -45, 78), (130, -45, 60)], [(130, -45, 60), (130, -5, 60), (0, -5, 60)]]
        lines += [[(130, -5, 60), (130, 45, 60), (10, 45, 60)]] * maybe(0.4) + [[(0, -20, 20), (120, -20, 20)]] * maybe(
            0.4
        )
        access["lines"] = [
            {"strings": write_strings(folder / "lines.str", map(frame.world, lines)), "mined": maybe(0.6)}
        ]
        access["portal"] = frame.world(lines[0][0])
        if maybe(0.5):
            del access["portal"]
    return access


def plan_of(pick, frame, has_access):
    period, periods, days = pick.choice([("year", 8, 365), ("quarter", 24, 91), ("month", 60, 30)])
    plan = {
        "period": period,
        "periods": periods,
        "discount_rate": 0.1,
        "heading_metres_per_day": frame.length(6),
        "gap": 0.05,
        "heading_length": frame.length(50),
        "neighbour_distance": frame.length(0.5),
        "stope_tonnes_per_day": 700 * frame.mass,
        "direction": pick.choice(["top_down", "bottom_up"]),
        "limits": {"ORE_TONNES": {"max": pick.choice([800, 1500]) * days * frame.mass}},
    }
    if pick.random() < 0.65:
        plan["backfill"] = {
            "volume_per_day": 800 * frame.unit**3,
            "cost_per_volume": 12 / frame.unit**3,
            "cure_days": 28,
        }
        plan["order"] = pick.choice(["soonest", "retreat", "primary_secondary"])
    elif pick.random() < 0.8:
        plan["direction"] = "top_down"
    if has_access and pick.random() < 0.6:
        plan["limits"]["METRES"] = {"max": frame.length(10 * days)}
    if pick.random() < 0.15:
        plan["limits"]["AU"] = {"per": "ORE_TONNES", "min": 2.5}
    return plan


def sequence_of(pick, frame):
    sequence = {
        "discount_rate": 0.1,
        "mining": {"tonnes_per_day": 700 * frame.mass, "crews": pick.choice([1, 2])},
        "development": {"metres_per_day": frame.length(6), "cost_per_metre": 3000 / frame.unit, "crews": 2},
        "neighbour_distance": frame.length(0.5),
        "rules": {},
    }
    if pick.random() < 0.6:
        sequence["backfill"] = {
            "volume_per_day": 800 * frame.unit**3,
            "cost_per_volume": 12 / frame.unit**3,
            "cure_days": 28,
        }
        sequence["rules"] = {"backfill": True, "direction": pick.choice(["any", "bottom_up", "top_down"])}
    return sequence


def vary_the_operations(job, pick, frame):
    """The keys that both schedulers share, the choice of order, and the pillar between headings."""
    plan = job.get("plan", {})
    if "order" in plan and pick.random() < 0.5:
        plan["order"] = "best"
    if plan and pick.random() < 0.15:
        plan["direction"] = "any"
    if plan and pick.random() < 0.3:
        most = plan["limits"]["ORE_TONNES"]["max"]
        plan["limits"]["ORE_TONNES"]["max"] = [most / 2, most]
    if plan and pick.random() < 0.4:
        shared = ("discount_rate", "heading_metres_per_day", "stope_tonnes_per_day", "backfill", "direction")
        job["operations"] = {key: plan.pop(key) for key in shared if key in plan}
    if "sequence" in job and pick.random() < 0.4:
        job["operations"] = {
            key: job["sequence"].pop(key) for key in ("discount_rate", "backfill") if key in job["sequence"]
        }
    if "access" in job and pick.random() < 0.2:
        job["access"]["pillar"] = frame.length(pick.choice([1, 4]))


def add_the_books(job, pick, frame):
    """Development ore, finance, a stockpile, and the limits on waste, raises and stopes in work."""
    maybe, plan = lambda chance: pick.random() < chance, job.get("plan")
    if "access" in job and maybe(0.8):
        job["access"]["ore"] = pick.choice([{}, {"cutoff": 45 / frame.mass}, {"cutoff": 3.1415, "field": "AU"}])
    if maybe(0.8):
        choices = {
            "royalty": 0.04,
            "sustaining_per_tonne": 3 / frame.mass,
            "yearly": [{"name": "site", "cost": pick.choice([4e5, 3e6])}],
            "capital": [{"name": "plant", "cost": 4e6, "periods": [1, pick.choice([1, 3])]}, {"cost": 1e6}],
            "closure": 1e6,
            "tax": {"rate": 0.3, "depreciation_years": pick.choice([0, 2, 7])},
        }
        job["finance"] = {key: value for key, value in choices.items() if maybe(0.7)}
        if plan and "capital" in job["finance"]:
            job["finance"]["capital"][0] |= {"at_rate": 4e5 * frame.mass, "exponent": 0.6}
    if not plan:
        return
    limits, days = plan["limits"], {"year": 365, "quarter": 91, "month": 30}[plan["period"]]
    if maybe(0.45):
        plan["stockpile"] = {"capacity": pick.choice([5e3, 2e5]) * frame.mass, "rehandling_cost": 2 / frame.mass}
        if maybe(0.6):
            limits["ORE_TONNES"]["max"] = [0] * (365 // days) + np.atleast_1d(limits["ORE_TONNES"]["max"]).tolist()
    if maybe(0.35):
        limits["ACTIVE_STOPES"] = {"max": pick.choice([1, 2, [1, 1, 3]])}
    if "access" in job and maybe(0.3):
        limits["WASTE"] = {"max": 400 * days * frame.mass}
    if "access" in job and maybe(0.3):
        limits[pick.choice(["RAISE_METRES", "DECLINE_METRES", "LATERAL_METRES"])] = {"max": frame.length(5 * days)}


def make(seed, folder, twin=None):
    """Writes the files of a seed, and returns its command and its job."""
    folder.mkdir(parents=True)
    pick, frame = random.Random(seed), Frame(seed, twin)
    method = pick.choices(
        ["slices", "packing", "flat", "envelope", "nikbin", "sens-topal", "raises"], [48, 36, 7, 2, 2, 2, 3]
    )[0]
    cell = {"slices": (5, 2.5, 5), "flat": (5, 5, 2.5)}.get(method, (5, 5, 5))
    job = {
        "version": 1,
        "model": write_model(folder, pick, frame, cell, method == "flat", twin),
        "economics": {
            "metals": [{"field": "AU", "unit": "g/t", "price": 2000, "per": "oz", "recovery": 0.92}],
            "mining_cost": 70 / frame.mass,
            "processing_cost": 30 / frame.mass,
        },
        "stopes": stopes_of(folder, pick, frame, method),
        "solver": {"time_limit": LIMIT, "gap": 0.01 if method == "packing" else 1},
        "output": {
            "fields": ["AG"],
            "reserves": {"by": pick.choice([[], ["CLASS"], ["CLASS", "ROCK"]])},
            "formats": ["default", "split"] if pick.random() < 0.25 else ["csv", "obj", "shares", "missed"],
        },
    }
    if pick.random() < 0.15:
        job["economics"]["depth_cost"] = {"per_metre": 0.05 / frame.unit / frame.mass, "surface": frame.z(100)}
    if pick.random() < 0.85:
        job["access"] = access_of(folder, pick, frame)
    command = pick.choices(["plan", "run", "sequence", "sweep"], [60, 20, 14, 6])[0]
    if command in ("plan", "sweep"):
        job["plan"] = plan_of(pick, frame, "access" in job)
    if command == "sequence":
        job["sequence"] = sequence_of(pick, frame)
    if command != "run":
        job["output"]["formats"].append("msproject")
    if command == "sweep":
        job["sweep"] = {"economics.metals.AU.price": [1700, 2000]}
    vary_the_operations(job, random.Random(f"operations {seed}"), frame)
    if seed % 7 in (0, 1, 5, 6):
        add_the_books(job, random.Random(f"books {seed}"), frame)
    if seed % 11 in (0, 3, 6, 9):
        add_methods(job, random.Random(f"methods {seed}"), frame)
    if seed % 13 in (0, 3, 6, 8, 11):
        add_cutoffs(job, folder, random.Random(f"cut-offs {seed}"), frame)
    if seed % 13 == 11 and command == "plan" and twin is None:
        add_strategy(job, random.Random(f"strategy {seed}"), frame)
        command = "strategy"
    if twin == "eased":
        rules = [
            key
            for key in (
                "cutoff",
                "max_waste",
                "max_share",
                "max_hydraulic_radius",
                "exclude",
                "include",
                "max_step",
                "max_twist",
                "structure",
                "sill_pillars",
                "fixed_cost",
            )
            if key in job["stopes"]
        ]
        if rules:
            del job["stopes"][pick.choice(rules)]
    (folder / "job.yaml").write_text(
        yaml.safe_dump(json.loads(json.dumps(job)), default_flow_style=None, sort_keys=False)
    )
    return command, job
