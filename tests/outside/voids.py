"""Finds work that passes through a void, from the files of `sequence` alone."""
import numpy as np
import pandas

from lodes import Solid

PITCH = 0.5


def holds(solid, points):
    """By the angle that its surface subtends."""
    inside = ((points > solid.points.min(0)) & (points < solid.points.max(0))).all(axis=1)
    a, b, c = (solid.points[solid.triangles][None] - points[inside][:, None, None]).transpose(2, 0, 1, 3)
    la, lb, lc = (np.linalg.norm(v, axis=2) for v in (a, b, c))
    below = la * lb * lc + (a * b).sum(2) * lc + (b * c).sum(2) * la + (c * a).sum(2) * lb
    inside[inside.copy()] = abs(np.arctan2((a * np.cross(b, c)).sum(2), below).sum(1)) > np.pi
    return inside


def along(line, pitch=PITCH):
    """Chainages, and the points at them."""
    ends = np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]
    chainages = np.linspace(0, ends[-1], int(ends[-1] / pitch) + 2)
    return chainages, np.column_stack([np.interp(chainages, ends, line[:, axis]) for axis in range(3)])


def lines_in(out):
    points = pandas.read_csv(out / "development.csv")
    return {number: rows[["X", "Y", "Z"]].to_numpy(float) for number, rows in points.groupby("HEADING")}


def void_times(work, is_filled):
    ends = work[work.ACTIVITY.isin(["extraction", "backfill"])].groupby("STOPE")
    return {stope: (rows.START.min(), rows.END.max() if is_filled else np.inf) for stope, rows in ends}


def trespasses(out, is_filled):
    """Each as the activity's row and the stope; and how many passages through other stopes there are in all."""
    solids, lines = Solid.all_in(out / "stopes.obj"), lines_in(out)
    headings = pandas.read_csv(out / "headings.csv", index_col="HEADING")
    reaches = pandas.read_csv(out / "stope_access.csv", index_col="STOPE")
    work = pandas.read_csv(out / "activities.csv")
    voids, first_met = void_times(work, is_filled), {}
    for number, line in lines.items():
        chainages, points = along(line)
        first_met[number] = {}
        for stope, solid in enumerate(solids, 1):
            met = holds(solid, points + [0.003, 0.002, 0.05]) | holds(solid, points + [0.003, 0.002, -0.05])
            if met.any():
                first_met[number][stope] = chainages[met][0]

    def passed(number, chainage):
        """The stopes on the way there, and how far from the way in each is first met."""
        if np.isnan(number):
            return {}, 0
        before, start = passed(headings.PARENT[number], headings.CHAINAGE[number])
        own = {stope: start + at for stope, at in first_met[number].items() if at < chainage - 0.01}
        return {**own, **before}, start + chainage

    found, passages = [], 0
    for row in work[work.ACTIVITY != "backfill"].itertuples():
        if row.ACTIVITY == "development":
            through = set(passed(row.HEADING, row.TO_CHAINAGE)[0])
        else:
            reach = reaches.loc[row.STOPE]
            met = passed(reach.FLOOR_HEADING, reach.FLOOR_CHAINAGE)[0]
            through = {stope for stope, at in met.items() if at < met.get(row.STOPE, np.inf) - 2 * PITCH}
            if row.ACTIVITY == "preparation":
                through |= set(passed(reach.BACK_HEADING, reach.BACK_CHAINAGE)[0]) - {row.STOPE}
        passages += len(through)
        found += [(row.Index, stope) for stope in through
                  if row.START < voids[stope][1] - 1e-6 and row.END > voids[stope][0] + 1e-6]
    return found, passages


def undriven(out):
    """Headings that are not driven whole, or are driven before what they start from; and stopes drawn too soon."""
    headings = pandas.read_csv(out / "headings.csv", index_col="HEADING")
    work = pandas.read_csv(out / "activities.csv")
    driven = work[work.ACTIVITY == "development"]

    def reached(number, chainage):
        if np.isnan(number):
            return 0
        ends = driven[(driven.HEADING == number) & (driven.FROM_CHAINAGE < chainage - 0.002)].END
        return max([*ends, reached(headings.PARENT[number], headings.CHAINAGE[number])])

    metres = (driven.TO_CHAINAGE - driven.FROM_CHAINAGE).groupby(driven.HEADING).sum()
    found = [name for number, name in headings.NAME[headings.STATUS != "mined"].items()
             if abs(metres.get(number, 0) - headings.METRES[number]) > 0.01]
    found += [row.Index for row in driven.itertuples() if row.START < reached(row.HEADING, row.FROM_CHAINAGE) - 1e-6]
    starts = work[work.ACTIVITY == "extraction"].groupby("STOPE").START.min()
    return found + [row.NAME for row in pandas.read_csv(out / "stope_access.csv").itertuples()
                    if starts[row.STOPE] < max(reached(row.FLOOR_HEADING, row.FLOOR_CHAINAGE),
                                               reached(row.BACK_HEADING, row.BACK_CHAINAGE)) - 1e-6]
