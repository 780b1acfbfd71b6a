// The rules between two stopes.
#include <set>

#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

constexpr double nudge = 1e-4;  // inside an edge: well over the rounding of its corners, and well under the slack

Vec3 gaps_between(const Box& a, const Box& b) { return highest(a.low - b.high, b.low - a.high); }

// How far apart two solids are along an axis wherever they lie in line, with either one first.
Spread facing(const Body& a, const Body& b, int axis, double least_tilt) {
    const Spread forwards = spread(a, b, axis, 1, least_tilt), backwards = spread(b, a, axis, 1, least_tilt);
    if (forwards.area == 0 || backwards.area == 0) return forwards.area > 0 ? forwards : backwards;
    return forwards.least > backwards.least ? forwards : backwards;
}

// Two stopes must be the pillar apart along some axis. Boxes and the sides of tubes show that by their bounds.
// Sloping walls show it across strike, ray by ray, and where they share only an edge, along that edge. Solids of any
// other shape are measured along the axis on which they face each other most.
void check_pillar(Inspection& in, const Subject& a, const Subject& b) {
    if (std::ranges::count(a.shares_wall_with, b.number) > 0) return;
    Vec3 pillar = in.pillar;
    const int across = in.axes.across;
    for (int axis = 0; axis < 3; ++axis)
        if (in.may_meet[axis]) pillar[axis] = -in.most_skin[axis];
    const Vec3 gaps = gaps_between(a.solid.box(), b.solid.box());
    Vec3 closing;
    for (int axis = 0; axis < 3; ++axis) {
        if (gaps[axis] >= pillar[axis] - slack) return;
        const double way = a.solid.box().centre()[axis] < b.solid.box().centre()[axis] ? -1 : 1;
        if (axis != across && gaps[axis] > -slack) closing[axis] = way * (gaps[axis] + nudge);
    }
    int axis = across;
    const double least_tilt = std::min(a.least_wall_tilt, b.least_wall_tilt);
    Spread found = facing(a.solid, Body(placed(b.mesh, Placement{.shift = closing})), across, least_tilt);
    const Vec3 size = lowest(a.solid.box().size(), b.solid.box().size());
    const bool walls_face =
        closing == Vec3{} ? found.area > size[in.axes.strike] * size[in.axes.up] / 5 : found.area > 0;
    for (const int other : {in.axes.strike, in.axes.up}) {
        if (walls_face) break;
        if (const Spread along = facing(a.solid, b.solid, other, least_tilt); along.area > found.area)
            std::tie(found, axis) = std::pair(along, other);
    }
    if (found.least >= pillar[axis] - slack) return;
    if (found.least < -slack && closing == Vec3{}) return;  // they interlock, or overlap, which has a fault of its own
    double apart = std::max(0.0, found.least);
    for (const int other : {in.axes.strike, in.axes.up})
        if (closing[other] != 0 && found.least <= 0)
            std::tie(apart, axis) = std::pair(std::max(0.0, gaps[other]), other);
    for (const auto& [stope, other] : {std::pair(&a, &b), {&b, &a}})
        in.add(*stope, "pillar", "it is too near {}: {:.4g} along {}, where the pillar is {:g}",
               in.design.stopes[other->number].name, apart, "XYZ"[axis], in.pillar[axis]);
}

// Lifts and rooms have pillars of their own kinds, and outlines have none.
bool keeps_pillars_between_stopes(const Inspection& in) {
    return makes_separate_stopes(in.problem.method()) &&
           mining_method_of(in.problem.method()) == MiningMethod::open_stope;
}

void check_pair(Inspection& in, const Subject& a, const Subject& b) {
    const bool is_a_smaller = a.solid.faces().size() <= b.solid.faces().size();
    const Body &small = is_a_smaller ? a.solid : b.solid, &large = is_a_smaller ? b.solid : a.solid;
    const bool may_overlap = !common(small.box(), large.box()).grown(-nudge).empty();
    const double shared = may_overlap ? shared_volume(small, large, small.box()) : 0;
    const bool is_drawn = a.is_drawn || b.is_drawn;
    if (shared > std::min(Inspection::volume_slack(small, is_drawn), Inspection::volume_slack(large, is_drawn))) {
        in.add(a, "overlap", "it shares a volume of {:.2f} with {}", shared, in.design.stopes[b.number].name);
        in.add(b, "overlap", "it shares a volume of {:.2f} with {}", shared, in.design.stopes[a.number].name);
    } else if (keeps_pillars_between_stopes(in)) {
        check_pillar(in, a, b);
    }
}

// Where two stopes meet along an edge of their tubes.
struct Meeting {
    int other = 0, edge = 0;
    double width = 0, step = 0;  // the overlap is summed over the two ends of the edge
};

std::optional<Interval> walls_at(const Inspection& in, const Body& solid, Vec3 point) {
    const std::vector<Crossing> found = crossings(solid, point, in.axes.across);
    if (found.size() < 2) return std::nullopt;
    return Interval{found.front().at, found.back().at};
}

// The greatest step between two ends at the height of any of their corners.
double step_at_bends(const Inspection& in, const Body& own, const Body& other, Vec3 here, Vec3 there) {
    const int up = in.axes.up;
    const Box shared = common(own.box(), other.box());
    std::set<double> heights;
    for (const Body* solid : {&own, &other})
        for (const Face& face : solid->faces())
            for (const Vec3& corner : face) heights.insert(std::round(corner[up] / nudge) * nudge);
    double step = 0;
    for (const double height : heights) {
        here[up] = there[up] = std::clamp(height, shared.low[up] + nudge, shared.high[up] - nudge);
        const std::optional<Interval> mine = walls_at(in, own, here), theirs = walls_at(in, other, there);
        if (mine && theirs)
            step = std::max({step, std::abs(mine->low - theirs->low), std::abs(mine->high - theirs->high)});
    }
    return step;
}

std::optional<Meeting> meeting_of(const Inspection& in, const Body& own, const Body& other) {
    for (int edge = 0; edge < 4; ++edge) {
        const int axis = edge < 2 ? in.axes.strike : in.axes.up, along = in.axes.strike + in.axes.up - axis;
        const double way = edge % 2 == 0 ? -1 : 1;
        Vec3 here, there;
        here[axis] = way > 0 ? own.box().high[axis] : own.box().low[axis];
        there[axis] = way > 0 ? other.box().low[axis] : other.box().high[axis];
        const double gap = way * (there[axis] - here[axis]);
        const Box shared = common(own.box(), other.box());
        if (gap < -nudge || gap > in.rules.pillar[axis] + nudge / 10 || shared.size()[along] < slack) continue;
        here[axis] -= way * nudge;
        there[axis] += way * nudge;
        Meeting meeting{0, edge};
        for (const double end : {shared.low[along] + nudge, shared.high[along] - nudge}) {
            here[along] = there[along] = end;
            const std::optional<Interval> mine = walls_at(in, own, here), theirs = walls_at(in, other, there);
            if (!mine || !theirs) continue;
            meeting.width += std::max(0.0, std::min(mine->high, theirs->high) - std::max(mine->low, theirs->low));
            meeting.step =
                std::max({meeting.step, std::abs(mine->low - theirs->low), std::abs(mine->high - theirs->high)});
        }
        if (meeting.width == 0) continue;
        if (edge < 2 && in.shape.shaping.outline_points > 4)
            meeting.step = std::max(meeting.step, step_at_bends(in, own, other, here, there));
        return meeting;
    }
    return std::nullopt;
}

// Two are neighbours if each meets the other over a greater width than it does any third across that edge.
void check_steps(Inspection& in, const BoxIndex& index, double reach) {
    const std::array<double, 2> limits = step_limits(in.shape);
    std::vector<std::vector<Meeting>> meetings(in.stopes.size());
    in_parallel(meetings.size(), [&](std::size_t n) {
        index.near(in.stopes[n].solid.box().grown(reach), [&](int other) {
            if (in.stopes[n].is_drive || in.stopes[other].is_drive) return;
            std::optional<Meeting> meeting = meeting_of(in, in.stopes[n].solid, in.stopes[other].solid);
            if (meeting) meetings[n].emplace_back(*meeting).other = other;
        });
    });
    const auto is_widest = [&](std::size_t stope, int other, int edge, double width) {
        return std::ranges::none_of(meetings[stope], [&](const Meeting& rival) {
            return rival.other != other && rival.edge == edge && rival.width > width - slack;
        });
    };
    for (int n = 0; n < std::ssize(meetings); ++n) {
        for (const auto& [other, edge, width, step] : meetings[n]) {
            const int their_edge = edge % 2 == 0 ? edge + 1 : edge - 1;
            const double limit = limits[edge / 2];
            if (width < slack || step <= limit + slack) continue;
            if (is_widest(n, other, edge, width) && is_widest(other, n, their_edge, width))
                in.add(in.stopes[n], "max_step", "a wall is {:.4g} from that of {}, and may be {:g}", step,
                       in.design.stopes[in.stopes[other].number].name, limit);
        }
    }
}

}  // namespace

void check_neighbours(Inspection& in) {
    const bool is_separate = keeps_pillars_between_stopes(in);
    const double reach = slack + (is_separate ? std::max({in.pillar.x, in.pillar.y, in.pillar.z}) : 0);
    std::vector<Box> boxes;
    for (const Subject& stope : in.stopes) boxes.push_back(stope.solid.box());
    const BoxIndex index(boxes);
    if (in.shape.shaping.inner_walls == InnerWalls::upright) find_shared_walls(in, index);
    in_parallel(boxes.size(), [&](std::size_t n) {
        index.near(boxes[n].grown(reach), [&](std::size_t other) {
            if (other > n) check_pair(in, in.stopes[n], in.stopes[other]);
        });
    });
    if (is_separate && !in.is_drawn() && in.site.skins.any()) check_skins(in, index);
    if (limits_steps(in.shape)) check_steps(in, index, reach);
}

}  // namespace stopewright::checking
