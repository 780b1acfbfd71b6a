"""Puts other mining methods, stages and services into a random mixed job."""


def span(frame, low, high):
    return {"min": frame.length(low), "max": frame.length(high)}


def lifts(pick, frame):
    given = {"lift": frame.length(pick.choice([4, 5, 10])), "ramp_gradient": pick.choice([0.15, 0.2])}
    if pick.random() < 0.4:
        given["drift_width"] = frame.length(pick.choice([5, 8]))
    if pick.random() < 0.3:
        given["lifts_per_ramp"] = 3
    if pick.random() < 0.6:
        given["tonnes_per_day"] = 400 * frame.mass
    return {"cut_and_fill": given, "width": span(frame, 4, pick.choice([15, 30]))}


def rooms(pick, frame):
    given = {
        "room_width": frame.length(pick.choice([6, 8])),
        "pillar": frame.length(pick.choice([4, [8, 4]])),
        "height": span(frame, 3, pick.choice([6, 10])),
        "max_gradient": pick.choice([0.1, 0.2]),
        "pillars_per_panel": pick.choice([2, 4]),
    }
    return {"room_and_pillar": given}


def boxes(frame):
    return {"method": "packing", "size": {"min": frame.length([15, 5, 20]), "max": frame.length([20, 15, 20])},
            "levels": {"height": frame.length(20), "base": frame.z(0)}, "pillar": frame.length([5, 5, 0])}


def other_levels(frame):
    return {"levels": {"height": frame.length(25), "base": frame.z(5)}}


def fill_of(frame, cost, cure_days):
    return {"volume_per_day": 600 * frame.unit**3, "cost_per_volume": cost / frame.unit**3, "cure_days": cure_days}


def make_the_whole_mine(stopes, method):
    kept = ("strike_axis azimuth mining_recovery fixed_cost cutoff max_waste max_share exclude include flat_dilution "
            "sill_pillars zones").split()
    if "cut_and_fill" in method:
        kept += ["pillar", "backfill_dilution"]
    walls = {key: value for key, value in stopes.get("dilution", {}).items() if key in ("hangingwall", "footwall")}
    for key in set(stopes) - set(kept):
        del stopes[key]
    stopes |= method | {"method": next(iter(method))} | ({"dilution": walls} if walls else {})


def add_zone(stopes, pick, frame, own):
    east = {"name": "EAST", "where": {"field": "ZONE", "values": [2]}}
    stopes["zones"] = [(stopes.get("zones") or [east])[0] | own]
    if pick.random() < 0.25:
        stopes["zone_pillar"] = frame.length(pick.choice([0, 6]))


def add_stages(stopes, frame):
    stopes["sections"] = {
        "primary": {"length": frame.length(20)},
        "secondary": {"length": frame.length(30), "dilution": {"hangingwall": frame.length(1)},
                      "mining_recovery": 0.85},
    } | ({"tie_boxes": True} if stopes["method"] == "packing" else {})


def add_services(access, pick, frame):
    if pick.random() < 0.4:
        raises = access.setdefault("raises", [])
        if raises and raises[0]["use"] == "ventilation" and pick.random() < 0.5:
            raises[0]["ladderway"] = True
        else:
            raises.append({"use": "escapeway", "diameter": frame.length(1.5), "cost_per_metre": 2000 / frame.unit})
    for key in ("stockpile_bays", "sumps"):
        if pick.random() < 0.3:
            access[key] = {"length": frame.length(pick.choice([8, 15])),
                           "spacing": frame.length(pick.choice([90, 200]))}


def add_methods(job, pick, frame):
    """A job of boxes or of slices gets one of these: another method for all of it, for a zone, or for whichever
    earns more there; other levels for a zone; or primaries and secondaries."""
    stopes = job["stopes"]
    if stopes["method"] not in ("slices", "packing"):
        return
    is_flat = stopes.get("orientation") == "flat"
    entered = rooms(pick, frame) if is_flat or pick.random() < 0.15 else lifts(pick, frame)
    kind = pick.choices(["whole", "zone", "contest", "longhole", "stages"], [25, 35, 12, 14, 14])[0]
    if kind == "whole":
        make_the_whole_mine(stopes, entered)
    elif kind == "zone" or (is_flat and kind == "longhole"):
        add_zone(stopes, pick, frame, entered)
    elif kind == "contest":
        add_zone(stopes, pick, frame, entered | {"mining_cost": pick.choice([70, 110]) / frame.mass})
        stopes["zones"].append({"name": "BULK", "where": stopes["zones"][0]["where"]})
    elif kind == "longhole":
        add_zone(stopes, pick, frame, boxes(frame) if stopes["method"] == "slices" else other_levels(frame))
    else:
        add_stages(stopes, frame)

    scheduler = job.get("plan", job.get("sequence", {}))
    has_fill = "backfill" in scheduler or "backfill" in job.get("operations", {})
    if kind in ("zone", "contest") and "cut_and_fill" in entered and (not has_fill or pick.random() < 0.4):
        stopes["zones"][0]["backfill"] = fill_of(frame, 20, 7)
    if kind == "whole" and "cut_and_fill" in entered and scheduler and not has_fill:
        scheduler["backfill"] = fill_of(frame, 20, 7)
    if "access" in job:
        add_services(job["access"], pick, frame)
