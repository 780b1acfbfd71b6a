"""Reads schedule.xml as a scheduler would, and judges it against the other files of its run."""
import datetime
import graphlib
import re
from xml.etree import ElementTree

import numpy as np
import pandas

from mixed_checks import solids_of

MINUTE = datetime.timedelta(minutes=1)
DAY = datetime.timedelta(days=1)


def read(path):
    """Its start, a row for each task by UID, and the links as (from, to, type, lag)."""
    root = ElementTree.fromstring(path.read_text().replace(' xmlns="http://schemas.microsoft.com/project"', ""))
    aliases = {field.findtext("FieldID"): field for field in root.find("ExtendedAttributes")}
    rows, links = {}, []
    for task in root.find("Tasks"):
        hours, minutes = map(int, re.fullmatch(r"PT(\d+)H(\d+)M0S", task.findtext("Duration")).groups())
        row = dict(Name=task.findtext("Name"), Duration=(60 * hours + minutes) * MINUTE)
        for key in ("Start", "Finish", "ConstraintDate"):
            row[key] = datetime.datetime.fromisoformat(task.findtext(key))
        for value in task.iterfind("ExtendedAttribute"):
            field, text = aliases[value.findtext("FieldID")], value.findtext("Value")
            row[field.findtext("Alias")] = float(text) if field.findtext("FieldName").startswith("Number") else text
        rows[int(task.findtext("UID"))] = row
        links += [(int(link.findtext("PredecessorUID")), int(task.findtext("UID")), int(link.findtext("Type")),
                   int(link.findtext("LinkLag")) / 10 * MINUTE) for link in task.iterfind("PredecessorLink")]
    return datetime.datetime.fromisoformat(root.findtext("StartDate")), pandas.DataFrame(rows.values(), rows), links


def moved_by_a_scheduler(tasks, links):
    """The tasks whose dates change when they are worked out from the constraints, durations and links alone."""
    into = {uid: [] for uid in tasks.index}
    for link in links:
        into[link[1]].append(link)
    starts, lengths = dict(tasks.ConstraintDate), dict(tasks.Duration)
    for uid in graphlib.TopologicalSorter({uid: [link[0] for link in own] for uid, own in into.items()}).static_order():
        for first, _, kind, lag in into[uid]:
            reached = starts[first] + lag + lengths[first] * int(kind in (0, 1)) - lengths[uid] * int(kind in (0, 2))
            starts[uid] = max(starts[uid], reached)
    return [task.Index for task in tasks.itertuples()
            if (starts[task.Index], starts[task.Index] + task.Duration) != (task.Start, task.Finish)]


def volumes_in(path):
    """Of each solid of an OBJ file, by its name."""
    names = re.findall(r"^o (\S+)", path.read_text(), re.M)
    return {name: np.linalg.det(corners - corners[0, 0]).sum() / 6 for name, corners in zip(names, solids_of(path))}


def check_project(out, summary):
    """Yields (kind, detail) for each fault."""
    start, tasks, links = read(out / "schedule.xml")
    if tasks.empty:
        return
    if moved := moved_by_a_scheduler(tasks, links):
        yield "project-dates-move", f"tasks {moved[:5]}"
    if len({link[:2] for link in links}) < len(links):
        yield "project-links-twice", ""
    if "plan" in summary:
        done = pandas.read_csv(out / "tasks.csv").rename(lambda row: row + 1).dropna(subset="START")
        if list(done.index) != list(tasks.index) or not np.allclose(
                [(tasks.Start - start) / DAY, (tasks.Finish - start) / DAY], [done.START_DAY, done.END_DAY], 0, 1e-3):
            yield "project-days", "they are not those of tasks.csv"
    if "plan" in summary:
        cash = summary["plan"]["value_of_tasks"] - summary["plan"]["value_left_out"]
    else:
        cash = pandas.read_csv(out / "activities.csv").CASH.sum()
    if not np.isclose(tasks.VALUE.sum(), cash, 1e-9, 0.01):
        yield "project-value", f"{tasks.VALUE.sum()} against {cash}"
    if (out / "tasks.obj").exists():
        volumes = volumes_in(out / "tasks.obj")
        if set(volumes) != set(tasks.SOLID.dropna()) or min(volumes.values()) <= 0:
            yield "project-solids", f"{len(volumes)} for {tasks.SOLID.count()} tasks, the least {min(volumes.values())}"
