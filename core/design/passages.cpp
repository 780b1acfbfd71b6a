#include "core/design/passages.h"

#include <set>

#include "core/design/districts.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/clipper.h"

namespace stopewright {
namespace {

constexpr double same_chainage = 1e-3;

// The point so far along a heading, and the way that it faces there.
std::pair<Vec3, Vec3> point_along(const Heading& heading, double chainage) {
    for (std::size_t n = 1;; ++n) {
        const Vec3 from = coordinates(heading.points[n - 1]), leg = coordinates(heading.points[n]) - from;
        const Vec3 ahead = leg * (1 / std::max(1e-9, length(leg)));
        if (chainage <= length(leg) || n + 1 == heading.points.size()) return {from + ahead * chainage, ahead};
        chainage -= length(leg);
    }
}

// How a stretch meets one stope.
struct Touch {
    double first_at = 0;                         // where its profile first does, from its own start
    double metres_through = 0, metres_over = 0;  // of its centre line
};
using Touches = std::map<int, Touch>;  // by stope

class StopeSolids {
public:
    explicit StopeSolids(const Design& design) {
        std::vector<Box> boxes;
        for (const Stope& stope : design.stopes)
            boxes.push_back(solids_.emplace_back(coordinates(stope.solid)).bounds());
        index_ = BoxIndex(boxes);
    }

    Vec3 centre_of(int stope) const { return solids_[stope].bounds().centre(); }

    // Tried by upright rods, in the middle of the heading and by each wall. They start a quarter of its height beneath
    // its floor, since so little rock over a void carries nothing.
    Touches touched_by(const Heading& heading, const Stretch& stretch) const {
        constexpr double pitch = 0.25;
        const double height = heading.profile.height;
        const int steps = 1 + static_cast<int>((stretch.end - stretch.start) / pitch);
        const double step = (stretch.end - stretch.start) / steps;
        Touches touches;
        for (int n = 0; n <= steps; ++n) {
            const std::pair<Vec3, Vec3> place = point_along(heading, stretch.start + n * step);
            const Vec3 middle = place.first,
                       left = Vec3{-place.second.y, place.second.x, 0} * (0.45 * heading.profile.width);
            const auto rod = [&](Vec3 foot, double from, double to) {
                return Box{foot + Vec3{-0.01, -0.01, from * height}, foot + Vec3{0.01, 0.01, to * height}};
            };
            const std::array whole_rods{rod(middle, -0.25, 0.98), rod(middle + left, -0.25, 0.98),
                                        rod(middle - left, -0.25, 0.98)};
            Box profile;
            for (const Box& each : whole_rods) profile.add(each);
            index_.near(profile, [&](int stope) {
                const auto meets = [&](const Box& box) { return solids_[stope].inside(box).volume > 1e-7; };
                if (!touches.contains(stope) && std::ranges::none_of(whole_rods, meets)) return;
                Touch& touch = touches.try_emplace(stope, Touch{n * step}).first->second;
                if (n == 0) return;  // which is the end of the stretch before
                if (meets(rod(middle, 0.3, 0.6))) {
                    touch.metres_through += step;
                } else if (meets(rod(middle, -0.25, 0.3))) {
                    touch.metres_over += step;
                }
            });
        }
        return touches;
    }

private:
    std::vector<Clipper> solids_;
    BoxIndex index_;
};

// Cuts the headings wherever another leaves, or a stope is reached.
class HeadingCutter {
public:
    explicit HeadingCutter(const Development& development) : cuts_(development.headings.size()) {
        const std::vector<Heading>& headings = development.headings;
        std::vector<std::set<double>> wanted(headings.size());
        for (const Heading& heading : headings)
            if (heading.parent >= 0) wanted[heading.parent].insert(heading.parent_chainage);
        for (const Reach& reach : development.reaches)
            for (const Chainage place : {reach.floor, reach.back.value_or(reach.floor)})
                wanted[place.heading].insert(place.metres);
        for (int number = 0; number < std::ssize(headings); ++number) {
            wanted[number].insert({headings[number].driven, headings[number].metres});
            cut(headings[number], number, wanted[number]);
        }
    }

    int ending_at(Chainage place) const {
        return std::prev(cuts_[place.heading].upper_bound(place.metres + 1e-9))->second;
    }

    std::vector<Stretch> stretches;

private:
    void cut(const Heading& heading, int number, const std::set<double>& ends) {
        int parent = heading.parent >= 0 ? ending_at({heading.parent, heading.parent_chainage}) : -1;
        cuts_[number][0] = parent;
        double start = 0;
        for (const double end : ends) {
            if (end < start + same_chainage) continue;
            const bool is_driven = heading.status == Heading::Status::mined || end < heading.driven + same_chainage;
            const double metres = is_driven ? 0 : end - start;
            stretches.push_back({.parent = parent,
                                 .heading = number,
                                 .start = start,
                                 .end = end,
                                 .from = point_along(heading, start).first,
                                 .to = point_along(heading, end).first,
                                 .metres = metres,
                                 .cost = is_driven ? 0 : heading.cost * metres / heading.metres_to_drive()});
            parent = static_cast<int>(stretches.size()) - 1;
            cuts_[number][end] = parent;
            start = end;
        }
    }

    std::vector<std::map<double, int>> cuts_;  // for each heading, the stretch that ends at each chainage
};

// What the whole way from a stope's floor meets, with `first_at` counted back from that floor, and so negative.
Touches touched_on_the_way(int last, std::span<const Stretch> stretches, std::span<const Touches> touches) {
    Touches all;
    double behind = 0;
    for (int at = last; at >= 0; at = stretches[at].parent) {
        behind += stretches[at].end - stretches[at].start;
        for (const auto& [stope, touch] : touches[at]) {
            Touch& sum = all[stope];
            sum = {touch.first_at - behind, sum.metres_through + touch.metres_through,
                   sum.metres_over + touch.metres_over};
        }
    }
    return all;
}

// Ore passes a stope wherever the centre line does. It also passes one that only the heading's wall breaks into before
// the heading has reached its own stope, unless the ore of that one must in turn pass this.
void find_stopes_hauled_past(Passages& passages, const Design& design, std::span<const Touches> touches) {
    constexpr double least_metres = 1;  // less is the corner of a stope
    std::vector<Touches> on_the_way(passages.routes.size());
    in_parallel(on_the_way.size(), [&](std::size_t n) {
        on_the_way[n] = touched_on_the_way(passages.routes[n].access[0], passages.stretches, touches);
    });
    const auto crosses = [&](int from, int stope) {
        const auto touch = on_the_way[from].find(stope);
        return touch != on_the_way[from].end() &&
               touch->second.metres_through + touch->second.metres_over > least_metres;
    };
    for (int own = 0; own < std::ssize(on_the_way); ++own) {
        const double arrives_at = on_the_way[own].contains(own) ? on_the_way[own].at(own).first_at : 1;
        Route& route = passages.routes[own];
        for (const auto& [stope, touch] : on_the_way[own]) {
            const bool is_broken_into = touch.first_at < arrives_at - same_chainage && !crosses(stope, own);
            if (stope == own || design.stopes[stope].is_passable() || !(crosses(own, stope) || is_broken_into))
                continue;
            (touch.metres_through > least_metres ? route.hauled_through : route.hauled_over).push_back(stope);
        }
    }
}

void list_stopes_passed(Passages& passages, const Design& design, std::span<const Touches> touches) {
    for (std::size_t n = 0; n < passages.stretches.size(); ++n) {
        Stretch& stretch = passages.stretches[n];
        if (stretch.parent >= 0) stretch.passed = passages.stretches[stretch.parent].passed;
        for (PassedStope& passed : stretch.passed) passed.chainage = -infinity;
        for (const auto& [stope, touch] : touches[n]) {
            passages.routes[stope].metres_within += touch.metres_through + touch.metres_over;
            if (!design.stopes[stope].is_passable() &&
                std::ranges::count(stretch.passed, stope, &PassedStope::stope) == 0)
                stretch.passed.push_back({stope, stretch.start + touch.first_at});
        }
    }
}

// The ramps of one fan all start at one point.
void list_lifts_beneath_ramps(Passages& passages, const Design& design, const Development& development) {
    constexpr double same_point = 0.01;
    const std::vector<Heading>& headings = development.headings;
    for (Stretch& stretch : passages.stretches) {
        const Heading& ramp = headings[stretch.heading];
        if (ramp.kind != HeadingKind::attack_ramp) continue;
        for (int stope = 0; stope < std::ssize(design.stopes); ++stope) {
            const Heading& other = headings[development.reaches[stope].floor.heading];
            if (other.kind != HeadingKind::attack_ramp || design.stopes[stope].method != MiningMethod::cut_and_fill)
                continue;
            const bool is_same_fan = length(coordinates(other.points[0]) - coordinates(ramp.points[0])) < same_point;
            if (is_same_fan && other.points.back().elevation < ramp.points.back().elevation - same_point)
                stretch.lifts_beneath.push_back(stope);
        }
    }
}

void give_unneeded_stretches_to_nearest(Passages& passages, const Design& design, const StopeSolids& solids) {
    const auto is_void = [&](int stope) { return design.stopes[stope].status == Stope::Status::mined; };
    std::vector<bool> is_needed(passages.stretches.size());
    const auto need = [&](int last) {
        for (int at = last; at >= 0 && !is_needed[at]; at = passages.stretches[at].parent) is_needed[at] = true;
    };
    for (const Route& route : passages.routes) {
        std::ranges::for_each(route.access, need);
        std::ranges::for_each(route.also, need);
    }
    for (int n = static_cast<int>(is_needed.size()) - 1; n >= 0 && !passages.routes.empty(); --n) {
        if (is_needed[n] || passages.stretches[n].metres == 0) continue;
        const auto distance = [&](int stope) { return length(solids.centre_of(stope) - passages.stretches[n].to); };
        int nearest = 0;
        for (int stope = 1; stope < std::ssize(passages.routes) && !is_void(stope); ++stope)
            if (distance(stope) < distance(nearest)) nearest = stope;
        passages.routes[nearest].also.push_back(n);
        need(n);
    }
}

}  // namespace

Passages passages_of(const Design& design, const Development& development) {
    if (development.headings.empty()) return {{}, std::vector<Route>(design.stopes.size())};
    const HeadingCutter cutter(development);
    Passages passages{cutter.stretches, {}};
    const std::vector<Stretch>& stretches = passages.stretches;
    for (const Reach& reach : development.reaches) {
        Route& route = passages.routes.emplace_back(Route{.haul = reach.haul, .haulage_cost = reach.haulage_cost});
        route.access = {cutter.ending_at(reach.floor), reach.back ? cutter.ending_at(*reach.back) : -1};
        for (const Chainage end : reach.raises) route.also.push_back(cutter.ending_at(end));
        for (int at = route.access[0]; at >= 0; at = stretches[at].parent) {
            if (development.headings[stretches[at].heading].kind == HeadingKind::decline) break;
            route.tram += stretches[at].end - stretches[at].start;
        }
    }
    const StopeSolids solids(design);
    std::vector<Touches> touches(stretches.size());
    in_parallel(stretches.size(), [&](std::size_t n) {
        touches[n] = solids.touched_by(development.headings[stretches[n].heading], stretches[n]);
    });
    list_stopes_passed(passages, design, touches);
    find_stopes_hauled_past(passages, design, touches);
    give_unneeded_stretches_to_nearest(passages, design, solids);
    list_lifts_beneath_ramps(passages, design, development);
    for (std::size_t n = 0; const int through : stopes_entered_through(design, development))
        passages.routes[n++].entered_through = through;
    return passages;
}

}  // namespace stopewright
