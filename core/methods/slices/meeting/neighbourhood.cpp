#include "core/methods/slices/meeting/neighbourhood.h"

#include <set>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/search/verify.h"

namespace stopewright::slices {
namespace {

double overlap_of(Interval a, Interval b) { return std::max(0.0, std::min(a.high, b.high) - std::max(a.low, b.low)); }

}  // namespace

Neighbourhood Neighbourhood::with(int tube, const Slices& instead) const {
    Neighbourhood changed = *this;
    changed.changed_tube_ = tube;
    changed.instead_ = &instead;
    return changed;
}

std::vector<int> Neighbourhood::tubes_around(int tube) const {
    std::vector<int> around = sheet_.beside[tube];
    if (!sheet_.rules().parts.empty()) around.push_back(tube);
    return around;
}

Joint Neighbourhood::joint_at(const Facing& facing, double along_edge, int own_side, int other_side) {
    const SharedEdge& edge = facing.edge;
    Joint joint{{facing.own, own_side, edge.here, along_edge}, {facing.other, other_side, edge.there, along_edge}, {}};
    if (edge.way == up_the_side) {
        std::swap(joint.own.u, joint.own.v);
        std::swap(joint.other.u, joint.other.v);
    }
    return joint;
}

// Whether they are two ways to pair one stope, with stopes of one part.
bool Neighbourhood::are_rivals(const Facing& one, const Facing& other) const {
    if (one.own == other.own) return face_of(one.other).part == face_of(other.other).part;
    return one.other == other.other && face_of(one.own).part == face_of(other.own).part;
}

// Near ties all count as neighbours, so that no rounding of the written corners can show one that was overlooked.
std::vector<Neighbourhood::Facing> Neighbourhood::facings_between(int tube, int other_tube) const {
    constexpr double near_tie = 0.01;
    std::vector<Facing> facings;
    for (int own = 0; own < std::ssize(slices_in(tube)); ++own) {
        for (int other = 0; other < std::ssize(slices_in(other_tube)); ++other) {
            const std::optional<SharedEdge> edge =
                shared_edge(face_of({tube, own}), face_of({other_tube, other}), sheet_.rules());
            if (!edge || sheet_.rules().max_step[edge->way] == infinity) continue;
            Facing& facing = facings.emplace_back(Facing{{tube, own}, {other_tube, other}, *edge});
            for (const int end : {0, 1}) {
                const double along_edge = end == 0 ? edge->extent.low : edge->extent.high;
                const Joint near = joint_at(facing, along_edge, near_side, near_side),
                            far = joint_at(facing, along_edge, far_side, far_side);
                facing.own_walls[end] = {wall_at(near.own), wall_at(far.own)};
                facing.other_walls[end] = {wall_at(near.other), wall_at(far.other)};
                facing.overlap += overlap_of(facing.own_walls[end], facing.other_walls[end]);
            }
        }
    }
    for (Facing& facing : facings) {
        const auto is_wider = [&](const Facing& rival) {
            return rival.overlap > facing.overlap + near_tie && are_rivals(facing, rival);
        };
        facing.are_neighbours = facing.overlap > 0 && std::ranges::none_of(facings, is_wider);
    }
    return facings;
}

// At the two ends of the edge, and wherever either wall bends along it.
std::vector<Joint> Neighbourhood::steps_of(const Facing& facing) const {
    const Interval extent = facing.edge.extent;
    std::vector places{extent.low, extent.high};
    for (const StopeNumber stope : {facing.own, facing.other}) {
        for (const Band& band : std::span(face_of(stope).bands).subspan(1)) {
            const bool is_on_edge =
                facing.edge.way == along_strike && band.v.low > extent.low && band.v.low < extent.high;
            if (is_on_edge && std::ranges::count(places, band.v.low) == 0) places.push_back(band.v.low);
        }
    }
    const double max_step = sheet_.rules().max_step[facing.edge.way];
    std::vector<Joint> joints;
    for (const double place : places) {
        for (const int side : {near_side, far_side}) {
            Joint& joint = joints.emplace_back(joint_at(facing, place, side, side));
            joint.apart = {-max_step, max_step};
            joint.is_step = true;
        }
    }
    return joints;
}

double Neighbourhood::greatest_excess(std::span<const Joint> joints) const {
    double excess = 0;
    for (const Joint& joint : joints) {
        const double apart = wall_at(joint.other) - wall_at(joint.own);
        excess = std::max({excess, joint.apart.low - apart, apart - joint.apart.high});
    }
    return excess;
}

// At each end of the edge, they part whichever way is the shorter.
std::array<Joint, 2> Neighbourhood::partings_of(const Facing& facing) {
    constexpr double least_gap = 1e-5;  // so that rounding cannot make them touch
    std::array<Joint, 2> partings;
    for (const int end : {0, 1}) {
        const Interval own = facing.own_walls[end], other = facing.other_walls[end];
        const double along_edge = end == 0 ? facing.edge.extent.low : facing.edge.extent.high;
        if (other.low + other.high > own.low + own.high) {
            partings[end] = joint_at(facing, along_edge, far_side, near_side);
            partings[end].apart = {least_gap, infinity};
        } else {
            partings[end] = joint_at(facing, along_edge, near_side, far_side);
            partings[end].apart = {-infinity, -least_gap};
        }
    }
    return partings;
}

std::vector<Neighbourhood::Mismatch> Neighbourhood::mismatches(int tube, int other_tube) const {
    std::vector<Mismatch> found;
    for (const Facing& facing : facings_between(tube, other_tube)) {
        const double metres = std::min(greatest_excess(steps_of(facing)), greatest_excess(partings_of(facing)));
        if (metres > 0) found.push_back({facing.own, facing.other, metres});
    }
    return found;
}

std::vector<Joint> Neighbourhood::joints_between(int tube, int other_tube) const {
    const std::vector<Facing> facings = facings_between(tube, other_tube);
    std::vector<Joint> joints;
    std::vector<const Facing*> meeting;
    for (const Facing& facing : facings) {
        if (!facing.are_neighbours) continue;
        const std::vector<Joint> steps = steps_of(facing);
        if (greatest_excess(steps) > greatest_excess(partings_of(facing))) continue;
        joints.insert(joints.end(), steps.begin(), steps.end());
        meeting.push_back(&facing);
    }
    // A stope that meets another can touch a third only over a lesser width.
    for (const Facing& facing : facings)
        if (std::ranges::none_of(meeting, [&](const Facing* other) { return are_rivals(facing, *other); }))
            std::ranges::copy(partings_of(facing), std::back_inserter(joints));
    return joints;
}

Slices Neighbourhood::tied(int tube) const {
    Slices slices = slices_in(tube);
    for (Slice& slice : slices) slice.ties.clear();
    for (const int other_tube : tubes_around(tube)) {
        for (const auto& [own, other, apart, is_step] : joints_between(tube, other_tube)) {
            Interval across{wall_at(other) - apart.high, wall_at(other) - apart.low};
            // Two part-stopes of the tube may both move, so each has only half of the room between them.
            if (other_tube == tube) across = {(across.low + wall_at(own)) / 2, (across.high + wall_at(own)) / 2};
            slices[own.stope.slice].ties.push_back({own.side, own.u, own.v, across});
        }
    }
    return slices;
}

std::vector<std::array<StopeNumber, 2>> Neighbourhood::offenders(int tube) const {
    constexpr double rounding = 1e-6;
    std::vector<std::array<StopeNumber, 2>> found;
    for (const int other_tube : tubes_around(tube))
        for (const Facing& facing : facings_between(tube, other_tube))
            if (facing.are_neighbours && greatest_excess(steps_of(facing)) > rounding)
                found.push_back({facing.own, facing.other});
    return found;
}

void drop_offenders(const Sheet& sheet, SheetStopes& stopes) {
    const Neighbourhood around(sheet, stopes);
    const auto is_own_the_poorer = [&](const std::array<StopeNumber, 2>& pair) {
        return stopes[pair[0].tube][pair[0].slice].value <= stopes[pair[1].tube][pair[1].slice].value;
    };
    std::set<int> waiting;
    for (int tube = 0; tube < sheet.size(); ++tube) waiting.insert(tube);
    while (!waiting.empty()) {
        const int tube = waiting.extract(waiting.begin()).value();
        const std::vector<std::array<StopeNumber, 2>> offenders = around.offenders(tube);
        const auto lost = std::ranges::find_if(offenders, is_own_the_poorer);
        if (lost == offenders.end()) continue;
        stopes[tube].erase(stopes[tube].begin() + (*lost)[0].slice);
        Slices rest = around.tied(tube);
        verify(*sheet.tubes[tube], rest);  // which gives a wall that is no longer shared its skin
        stopes[tube] = std::move(rest);
        waiting.insert(tube);
        waiting.insert(sheet.beside[tube].begin(), sheet.beside[tube].end());
    }
}

std::vector<int> try_in_tubes(const Sheet& sheet, SheetStopes& stopes, std::span<const int> tubes,
                              const std::function<std::optional<Slices>(int)>& attempt) {
    std::vector<std::optional<Slices>> trials(tubes.size());
    in_parallel(tubes.size(), [&](std::size_t n) {
        std::optional<Slices> trial = attempt(tubes[n]);
        if (trial && Neighbourhood(sheet, stopes).with(tubes[n], *trial).is_tidy(tubes[n]))
            trials[n] = std::move(trial);
    });
    std::vector<int> changed;
    for (std::size_t n = 0; n < tubes.size(); ++n) {
        std::optional<Slices>& trial = trials[n];
        if (!trial) continue;
        stopes[tubes[n]] = std::move(*trial);
        changed.push_back(tubes[n]);
    }
    return changed;
}

}  // namespace stopewright::slices
