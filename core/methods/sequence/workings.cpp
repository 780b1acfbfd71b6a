#include "core/methods/sequence/workings.h"

#include <set>

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/clipper.h"
#include "core/problem/access_rules.h"

namespace stopewright::sequence {
namespace {

constexpr double same_place = 1e-3;

// The point so far along a heading, and the way that it faces there.
std::pair<Vec3, Vec3> point_at(const Heading& heading, double chainage) {
    for (std::size_t n = 1;; ++n) {
        const Vec3 from = coordinates(heading.points[n - 1]), leg = coordinates(heading.points[n]) - from;
        const Vec3 ahead = leg * (1 / std::max(1e-9, length(leg)));
        if (chainage <= length(leg) || n + 1 == heading.points.size()) return {from + ahead * chainage, ahead};
        chainage -= length(leg);
    }
}

using Contacts = std::map<int, double>;  // for each stope, how far along a segment it is first touched

class Voids {
public:
    explicit Voids(const Design& design) {
        std::vector<Box> boxes;
        for (const stopewright::Stope& stope : design.stopes)
            boxes.push_back(solids_.emplace_back(coordinates(stope.solid)).bounds());
        index_ = BoxIndex(boxes);
    }

    // By upright rods in the middle of the heading and by each wall, which start just beneath its floor.
    Contacts touched_by(const Heading& heading, const Segment& segment) const {
        constexpr double pitch = 0.25, rod = 0.01, beneath = 0.1;
        Contacts contacts;
        const int steps = 1 + static_cast<int>((segment.end - segment.start) / pitch);
        for (int step = 0; step <= steps; ++step) {
            const double along = (segment.end - segment.start) * step / steps;
            const auto [middle, ahead] = point_at(heading, segment.start + along);
            for (const double side : {0.0, -0.45, 0.45}) {
                const Vec3 foot = middle + Vec3{-ahead.y, ahead.x, 0} * (side * heading.profile.width);
                const Box box{foot - Vec3{rod, rod, beneath}, foot + Vec3{rod, rod, heading.profile.height - beneath}};
                index_.near(box, [&](int n) {
                    if (!contacts.contains(n) && solids_[n].inside(box).volume > 1e-7) contacts[n] = along;
                });
            }
        }
        return contacts;
    }

private:
    std::vector<Clipper> solids_;
    BoxIndex index_;
};

class Cutter {
public:
    Cutter(const Development& development, const Placement& from_world)
        : headings_(development.headings), cuts_(headings_.size()) {
        std::vector<std::set<double>> wanted(headings_.size());
        for (const Heading& heading : headings_)
            if (heading.parent >= 0) wanted[heading.parent].insert(heading.parent_chainage);
        for (const Reach& reach : development.reaches)
            for (const Chainage place : {reach.floor, reach.back.value_or(reach.floor)})
                wanted[place.heading].insert(place.metres);
        std::map<double, int> levels;
        for (int n = 0; n < std::ssize(headings_); ++n) {
            const Heading& heading = headings_[n];
            const int level =
                heading.level ? levels.try_emplace(std::round(*heading.level), levels.size()).first->second : -2;
            const bool is_there = heading.status == Heading::Status::mined;
            wanted[n].insert(heading.metres);
            double start = 0;
            int parent = heading.parent >= 0 ? ending_at({heading.parent, heading.parent_chainage}) : -1;
            cuts_[n][0] = parent;
            for (const double end : wanted[n]) {
                if (end < start + same_place) continue;
                const double metres = is_there ? 0 : end - start;
                segments.push_back({parent,
                                    level,
                                    from_world(point_at(heading, start).first),
                                    from_world(point_at(heading, end).first),
                                    metres,
                                    heading.cost * metres / heading.metres,
                                    {},
                                    n,
                                    start,
                                    end});
                cuts_[n][end] = parent = static_cast<int>(segments.size()) - 1;
                start = end;
            }
        }
    }

    int ending_at(Chainage place) const {
        return std::prev(cuts_[place.heading].upper_bound(place.metres + 1e-9))->second;
    }

    std::vector<Segment> segments;

private:
    const std::vector<Heading>& headings_;
    std::vector<std::map<double, int>> cuts_;
};

// Those that the way in touches before it does the stope itself; and any beneath the stope, which its floor stands on.
std::vector<int> stopes_before(int stope, int end, std::span<const Segment> segments,
                               std::span<const Contacts> contacts, std::span<const Stope> stopes) {
    std::map<int, double> from_end;  // how far before the end each is first touched
    double behind = 0;
    for (int at = end; at >= 0; at = segments[at].parent) {
        behind += segments[at].end - segments[at].start;
        for (const auto& [other, along] : contacts[at]) from_end[other] = behind - along;
    }
    const double own = from_end.contains(stope) ? from_end[stope] : -1;
    std::vector<int> before;
    for (const auto& [other, metres] : from_end)
        if (metres > own + same_place || stopes[other].box.centre().z < stopes[stope].box.low.z)
            before.push_back(other);
    return before;
}

void share_out_the_rest(Workings& workings, std::span<const Stope> stopes) {
    std::vector<bool> is_needed(workings.segments.size());
    const auto need = [&](int end) {
        for (int at = end; at >= 0 && !is_needed[at]; at = workings.segments[at].parent) is_needed[at] = true;
    };
    for (const Route& route : workings.routes) {
        std::ranges::for_each(route.access, need);
        std::ranges::for_each(route.also, need);
    }
    for (int n = static_cast<int>(is_needed.size()) - 1; n >= 0 && !stopes.empty(); --n) {
        if (is_needed[n] || workings.segments[n].metres == 0) continue;
        const auto nearest = std::ranges::min_element(
            stopes, {}, [&](const Stope& stope) { return length(stope.box.centre() - workings.segments[n].to); });
        workings.routes[nearest - stopes.begin()].also.push_back(n);
        need(n);
    }
}

}  // namespace

Workings workings_of(const Design& design, std::span<const Stope> stopes, const Placement& from_world,
                     double per_tonne_km) {
    const Development& development = *design.development;
    if (development.headings.empty()) return {{}, std::vector<Route>(stopes.size())};
    const Cutter cutter(development, from_world);
    Workings workings{cutter.segments, {}};
    std::vector<Segment>& segments = workings.segments;
    const Voids voids(design);
    std::vector<Contacts> contacts(segments.size());
    in_parallel(segments.size(), [&](std::size_t n) {
        contacts[n] = voids.touched_by(development.headings[segments[n].heading], segments[n]);
    });
    for (std::size_t n = 0; n < segments.size(); ++n) {
        std::vector<int>& through = segments[n].through;
        if (segments[n].parent >= 0) through = segments[segments[n].parent].through;
        for (const auto& contact : contacts[n])
            if (std::ranges::count(through, contact.first) == 0) through.push_back(contact.first);
    }
    for (int n = 0; n < std::ssize(stopes); ++n) {
        const Reach& reach = development.reaches[n];
        Route& route = workings.routes.emplace_back();
        route.access = {cutter.ending_at(reach.floor), reach.back ? cutter.ending_at(*reach.back) : -1};
        for (const Chainage end : reach.raises) route.also.push_back(cutter.ending_at(end));
        route.hauled_through = stopes_before(n, route.access[0], segments, contacts, stopes);
        route.haulage_cost = haulage_cost(per_tonne_km, stopes[n].tonnes * reach.haul);
        for (int at = route.access[0];
             at >= 0 && development.headings[segments[at].heading].kind != HeadingKind::decline;
             at = segments[at].parent)
            route.tram += segments[at].end - segments[at].start;
    }
    share_out_the_rest(workings, stopes);
    return workings;
}

}  // namespace stopewright::sequence
