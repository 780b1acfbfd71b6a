// Cut-and-fill. Each drift has its own height and width. The other rules are about whole lifts, which are put together
// again from the drifts that touch.
#include <set>

#include "core/check/entered.h"
#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

// Where the line across strike through a point is inside a solid. Pieces that touch are joined.
std::vector<Interval> spans_across(const Inspection& in, const Body& solid, Vec3 point) {
    std::vector<Interval> spans;
    int depth = 0;
    for (const Crossing& crossing : crossings(solid, point, in.axes.across)) {
        const bool goes_on = !spans.empty() && crossing.at - spans.back().high < 3 * slack;
        if (depth == 0 && !goes_on) spans.push_back({crossing.at, crossing.at});
        spans.back().high = crossing.at;
        depth += crossing.way;
    }
    return spans;
}

// Halfway up, and just to each side of every corner along strike.
std::vector<Vec3> places_to_measure(const Inspection& in, const Subject& stope) {
    const double aside = stope.is_drawn ? slack : slack / 20;
    const Box& box = stope.solid.box();
    std::set<double> stations;
    for (const Vec3& corner : stope.mesh.points)
        stations.insert(std::round(corner[in.axes.strike] / (slack / 100)) * (slack / 100));
    std::vector<Vec3> places;
    for (const double station : stations) {
        for (const double along : {station - aside, station + aside}) {
            if (along < box.low[in.axes.strike] || along > box.high[in.axes.strike]) continue;
            Vec3& place = places.emplace_back(Vec3{0, 0, std::lerp(box.low.z, box.high.z, 0.4637)});
            place[in.axes.strike] = along;
        }
    }
    return places;
}

double skins_of(const Inspection& in, const Subject& stope) { return in.site.skins.on_both_walls(stope.zone, {}); }

void check_drift(Inspection& in, const CutAndFillMethod& method, const Subject& drift) {
    const double height = drift.solid.box().size().z;
    if (std::abs(height - method.lift) > slack)
        in.add(drift, "cut_and_fill.lift", "it is {:.4g} high, and a lift is {:g}", height, method.lift);
    const auto leans = [](const Face& face) {
        const double upward = std::abs(unit_normal(face).z);
        return upward > 1e-3 && upward < 1 - 1e-6;
    };
    if (!drift.is_drawn && std::ranges::any_of(drift.solid.faces(), leans))
        in.add(drift, "cut_and_fill", "its floor and back are not level, or its walls are not upright");
    if (!method.drift_width) return;
    // A drawn solid does not say which part of it is skin.
    const double widest = *method.drift_width + (drift.undiluted ? 0 : skins_of(in, drift));
    for (const Vec3& place : places_to_measure(in, drift))
        for (const Interval span : spans_across(in, drift.as_designed(), place))
            if (span.length() > widest + slack)
                return in.add(drift, "cut_and_fill.drift_width", "it is {:.4g} wide, and may be {:g}", span.length(),
                              widest);
}

void check_walls_of_lift(Inspection& in, const CutAndFillMethod& method, const Subject& lift) {
    const Range bare = lift.zone > 0 ? in.rules.zones[lift.zone - 1].width.value_or(method.width) : method.width;
    const double skins = skins_of(in, lift);
    const Range allowed{bare.min + (lift.is_drawn ? 0 : skins), bare.max + skins};
    const double steepest = std::tan(radians(method.max_strike_angle + angle_slack));
    std::optional<std::pair<double, Interval>> last;  // a place along strike, and the walls there

    // The ends of a drawn lift may be rounded, and may lean so that they are not there halfway up.
    const std::vector<Vec3> places = places_to_measure(in, lift);
    Interval ends{infinity, -infinity};
    for (const Vec3& place : places)
        if (lift.is_drawn && !spans_across(in, lift.solid, place).empty())
            ends = {std::min(ends.low, place[in.axes.strike]), std::max(ends.high, place[in.axes.strike])};
    const auto is_near_an_end = [&](Vec3 place) {
        return place[in.axes.strike] < ends.low + bare.min || place[in.axes.strike] > ends.high - bare.min;
    };
    for (const Vec3& place : places) {
        if (lift.is_drawn && is_near_an_end(place)) continue;
        const std::vector<Interval> spans = spans_across(in, lift.solid, place);
        if (spans.size() != 1) return in.add(lift, "cut_and_fill", "its lift is not in one piece across strike");
        const Interval walls = spans[0];
        if (walls.length() < allowed.min - 2 * slack || walls.length() > allowed.max + 2 * slack)
            in.add(lift, "width", "its lift is {:.4g} wide with its skins, and must be from {:g} to {:g}",
                   walls.length(), allowed.min, allowed.max);
        const double along = place[in.axes.strike];
        const double swing =
            last ? std::max(std::abs(walls.low - last->second.low), std::abs(walls.high - last->second.high)) : 0;
        if (last && swing > steepest * (along - last->first) + 5 * slack)
            in.add(lift, "max_strike_angle", "a wall of its lift turns by {:.1f} degrees, and may by {:g}",
                   degrees(std::atan2(swing, along - last->first)), method.max_strike_angle);
        last = {along, walls};
    }
}

// Side by side they keep the pillar across strike, and end to end that along it.
void check_pillar_between_lifts(Inspection& in, const Subject& lift, const Subject& other) {
    const Vec3 shared = common(lift.solid.box(), other.solid.box()).size();
    const double along = in.pillar[in.axes.strike], across = in.pillar[in.axes.across];
    if (shared.z < slack || shared[in.axes.strike] < slack - along) return;
    double least =
        distance(lift.solid, other.solid, std::min(along, across)) < std::min(along, across) - slack ? 0 : infinity;
    for (const Vec3& place : places_to_measure(in, lift))
        for (const Interval own : spans_across(in, lift.solid, place))
            for (const Interval theirs : spans_across(in, other.solid, place))
                least = std::min(least, std::max(own.low - theirs.high, theirs.low - own.high));
    if (least < across - 2 * slack)
        in.add(lift, "pillar", "its lift is too near that of {}", in.design.stopes[other.number].name);
}

}  // namespace

void check_lifts(Inspection& in) {
    const CutAndFillMethod& method = in.shape.cut_and_fill.value();
    in_parallel(in.stopes.size(), [&](std::size_t n) { check_drift(in, method, in.stopes[n]); });

    std::vector<Stope> drifts;
    for (const Subject& drift : in.stopes) {
        drifts.push_back(in.design.stopes[drift.number]);
        drifts.back().method = MiningMethod::cut_and_fill;
    }
    const std::vector<int> firsts = first_of_each_group(stopes_opening_into(drifts));
    Design lifts;
    std::map<int, int> lift_of_first;
    for (std::size_t n = 0; n < drifts.size(); ++n) {
        if (lift_of_first.try_emplace(firsts[n], lifts.stopes.size()).second) {
            lifts.stopes.push_back(drifts[n]);
            lifts.stopes.back().undiluted = {};
            continue;
        }
        Stope& lift = lifts.stopes[lift_of_first.at(firsts[n])];
        Mesh whole = coordinates(lift.solid);
        whole.append(coordinates(drifts[n].solid));
        lift.solid = world_mesh(whole);
        lift.is_drawn = lift.is_drawn || drifts[n].is_drawn;
    }

    Inspection of_lifts(in.problem, lifts);
    std::vector<Box> boxes;
    for (const Subject& lift : of_lifts.stopes) boxes.push_back(lift.solid.box());
    const BoxIndex index(boxes);
    in_parallel(boxes.size(), [&](std::size_t n) {
        check_walls_of_lift(of_lifts, method, of_lifts.stopes[n]);
        index.near(boxes[n].grown(std::max(in.pillar.x, in.pillar.y)), [&](std::size_t other) {
            if (other != n) check_pillar_between_lifts(of_lifts, of_lifts.stopes[n], of_lifts.stopes[other]);
        });
    });
    check_rock(of_lifts);
    for (const Fault& fault : of_lifts.take_faults())
        for (std::size_t n = 0; n < drifts.size(); ++n)
            if (lift_of_first.at(firsts[n]) == fault.stope) in.add({fault.rule, fault.detail, in.stopes[n].number});
}

}  // namespace stopewright::checking
