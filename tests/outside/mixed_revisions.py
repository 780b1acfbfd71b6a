"""Revises the results of a random job, as a planner would a quarter later, and judges the revision from its files."""
import random

import numpy as np
import pandas
import yaml

from mixed_checks import differ, inside, solids_of
from mixed_jobs import SIZE, Frame, write_strings

STEPS = ["MINED", "MODEL", "PRICES", "DESIGN"]


def solids_by_name(out, stem="stopes"):
    path = out / f"{stem}.obj"
    if not path.exists():
        return {}
    names = [line[2:] for line in path.read_text().splitlines() if line.startswith("o ")]
    return dict(zip(names, solids_of(path)))


def is_same_solid(one, other):
    return one.shape == other.shape and np.allclose(
        np.sort(one.reshape(-1, 3), axis=0), np.sort(other.reshape(-1, 3), axis=0), rtol=0, atol=1e-3
    )


def write_solids(path, solids):
    """Each is a name and its triangles' corners. Returns the file's name."""
    lines, count = [], 0
    for name, corners in solids.items():
        points, faces = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
        lines += [f"o {name}", *("v %.6f %.6f %.6f" % tuple(point) for point in points)]
        lines += ["f %d %d %d" % tuple(face) for face in faces.reshape(-1, 3) + count + 1]
        count += len(points)
    path.write_text("\n".join(lines) + "\n")
    return path.name


def scaled(corners, times):
    middle = corners.mean((0, 1))
    return middle + (corners - middle) * times


class Quarter:
    """What has happened since the results in `out`: a new estimate, new prices and rules, drafting, and mining."""

    def __init__(self, seed, folder, job, out):
        self.pick, self.frame = random.Random(f"revision {seed}"), Frame(seed, None)
        self.folder, self.out = folder, out
        self.job = yaml.safe_load(yaml.safe_dump(job))
        self.job.pop("sweep", None)
        self.revise = self.job["revise"] = {"from": str(out.relative_to(folder))}
        self.earlier = solids_by_name(out)
        self.kept, self.dropped = {}, {}

        stopes = pandas.read_csv(out / "stopes.csv")
        self.untouched = list(stopes.NAME[stopes.PASSTYPE != 3])
        self.pick.shuffle(self.untouched)
        for chance, happen in [
            (0.35, self.mine_by_the_plan),
            (0.15, self.survey),
            (0.6, self.estimate_again),
            (0.35, self.change_prices),
            (0.2, self.change_a_rule),
            (0.3, self.keep_by_name),
            (0.25, self.keep_as_drafted),
            (0.3, self.drop_by_name),
            (0.15, self.drop_ground),
            (0.25, lambda: self.revise.update(least_gain=self.pick.choice([0, 0.1, 1]))),
        ]:
            if self.pick.random() < chance and self.untouched:
                happen()

    def estimate_again(self):
        rows = pandas.read_csv(self.folder / "model.csv")
        middle = self.frame.world([self.pick.random() * SIZE[0], SIZE[1] / 2, self.pick.random() * SIZE[2]])
        is_near = np.linalg.norm(rows[["X", "Y", "Z"]] - middle, axis=1) < self.frame.length(35)
        rows.loc[is_near, "AU"] = (rows.AU[is_near] * self.pick.choice([0.2, 0.7, 2.5])).round(3)
        rows.to_csv(self.folder / "new model.csv", index=False)
        self.job["model"]["file"] = "new model.csv"

    def change_prices(self):
        self.job["economics"]["mining_cost"] *= self.pick.choice([0.6, 1.05, 1.8])

    def change_a_rule(self):
        stopes = self.job["stopes"]
        if self.pick.random() < 0.5:
            stopes["cutoff"] = {"field": "AU", "grade": 2.5, "head_grade": 4}
        else:
            stopes.setdefault("pillar", [0, 0, 0])[1] = self.frame.length(15)

    def keep_by_name(self):
        name = self.untouched.pop()
        self.kept[name] = self.earlier[name]
        self.revise.setdefault("keep", []).append(name)

    def keep_as_drafted(self):
        name = self.untouched.pop()
        self.kept[name] = scaled(self.earlier[name], self.pick.choice([0.9, 1.1]))
        file = write_solids(self.folder / "drafted.obj", {"DRAFT": self.kept[name]})
        self.revise.setdefault("keep", []).append({"solids": file})

    def drop_by_name(self):
        name = self.untouched.pop()
        self.dropped[name] = self.earlier[name]
        self.revise.setdefault("drop", []).append(name)

    def drop_ground(self):
        self.dropped["ground"] = scaled(self.earlier[self.untouched.pop()], 0.5)
        file = write_solids(self.folder / "bad ground.obj", {"FAULT": self.dropped["ground"]})
        self.revise.setdefault("drop", []).append({"solids": file})

    def mine_by_the_plan(self):
        if "plan" not in self.job:
            return
        tasks = pandas.read_csv(self.out / "tasks.csv")
        starts = tasks.START[tasks.KIND == "stope"].dropna()
        periods = int(starts.quantile(0.3)) if len(starts) else 1
        self.revise["mined"] = {"periods": periods}
        if self.pick.random() < 0.25:
            self.revise["mined"]["except"] = list(tasks.NAME[(tasks.KIND == "stope") & (tasks.START <= periods)])[-2:]
        self.untouched = [name for name in self.untouched if name not in set(tasks.NAME[tasks.START <= periods])]

    def survey(self):
        """Of the stope that the plan takes next, since another may have to wait for its neighbours."""
        stopes = pandas.read_csv(self.out / "stopes.csv").set_index("NAME")
        name = stopes.ORDER[self.untouched].fillna(np.inf).idxmin() if "ORDER" in stopes else self.untouched[-1]
        self.untouched.remove(name)
        mined = self.revise.setdefault("mined", {})
        mined["solids"] = write_solids(self.folder / "survey.obj", {"CMS": scaled(self.earlier[name], 1.03)})
        if "access" in self.job and self.pick.random() < 0.5:
            first = pandas.read_csv(self.out / "development.csv").query("HEADING == 1")[["X", "Y", "Z"]].to_numpy()
            mined["lines"] = write_strings(self.folder / "survey.str", [first[: len(first) // 2 + 1]])


def check_nothing_changed(earlier, later):
    """Between some results and those of the same job, run from them."""
    changes = pandas.read_csv(later / "changes.csv")
    if (changes.CHANGE != "same").any():
        yield "stopes-change", " ".join(changes.NAME[changes.CHANGE != "same"])
    for name, columns in [
        ("stopes", ["STOPE", "NAME", "LEVELID", "QUAD", "TONNES", "VALUE", "PERIOD"]),
        ("headings", ["NAME", "METRES", "COST"]),
        ("periods", ["CASH"]),
    ]:
        if not (earlier / f"{name}.csv").exists():
            continue
        before, after = (pandas.read_csv(out / f"{name}.csv").filter(columns) for out in (earlier, later))
        try:
            pandas.testing.assert_frame_equal(before, after, check_dtype=False, rtol=1e-5, atol=0.01)
        except AssertionError as difference:
            yield f"{name}-table-changes", " ".join(str(difference).split())[:200]


def check_changes(earlier, later):
    """The tables of changes and the changed solids, against the two designs' own files."""
    changes = pandas.read_csv(later / "changes.csv").set_index("NAME")
    steps = pandas.read_csv(later / "reserve_changes.csv").set_index("STEP")
    before, after = (pandas.read_csv(out / "stopes.csv").set_index("NAME") for out in (earlier, later))
    for amount in ("TONNES", "VALUE"):
        yield from differ("steps-before", steps[amount].BEFORE, before[amount].sum())
        yield from differ("steps-after", steps[amount].AFTER, after[amount].sum())
        mined = changes[f"{amount}_BEFORE"][changes.CHANGE == "mined"]
        yield from differ("steps-mined", steps[amount].MINED, -mined.sum())
    for amount in steps.columns.drop("MEANING"):
        yield from differ("steps-sum", steps[amount].BEFORE + steps[amount][STEPS].sum(), steps[amount].AFTER)

    was, now = solids_by_name(earlier), solids_by_name(later)
    for name in was.keys() | now.keys():
        if name in was and name in now:
            expected = {"same" if is_same_solid(was[name], now[name]) else "reshaped"}
            if before.STOPE[name] != after.STOPE[name]:
                yield "number-changes", name
        else:
            expected = {"new"} if name in now else {"dropped", "mined"}
        if changes.CHANGE.get(name) not in expected:
            yield "wrong-change", f"{name} is {changes.CHANGE.get(name)}"
    if set(after.STOPE[after.index.difference(before.index)]) & set(before.STOPE):
        yield "number-used-again", ""
    if set(solids_by_name(later, "changed")) != set(changes.index[changes.CHANGE.isin(["new", "reshaped"])]):
        yield "changed-solids", ""


def check_decisions(quarter, later):
    now = solids_by_name(later)
    for name, solid in quarter.kept.items():
        if not any(is_same_solid(solid, other) for other in now.values()):
            yield "kept-stope-lost", name
    mined = pandas.read_csv(later / "changes.csv").query("CHANGE == 'mined'").NAME
    for name, solid in (quarter.dropped | {name: quarter.earlier[name] for name in mined}).items():
        points = np.unique(scaled(solid, 0.4917).reshape(-1, 3), axis=0)  # so that none is on the wall of a bent drift
        points = points[inside(solid, points)]
        for other, corners in now.items():
            if other not in quarter.kept and inside(corners, points).any():
                yield "stope-in-closed-ground", f"{other} in {name}"
