#include "core/design/districts.h"

#include "core/design/development_tables.h"
#include "core/design/neighbours.h"
#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/distance.h"

namespace stopewright {
namespace {

// From the place where someone would stand.
double distance_from_entry(const Stope& stope, Vec3 entry) {
    const Mesh solid = coordinates(stope.solid);
    double least = infinity;
    for (const Triangle& triangle : solid.triangles)
        least = std::min(least, distance_to(solid.corners(triangle), entry));
    return least;
}

// Of two that touch. A lift touches those on the floors over and under it too, if only along an edge.
bool open_into_each_other(const Stope& one, const Stope& other) {
    const Box first = bounds(coordinates(one.solid).points), second = bounds(coordinates(other.solid).points);
    const double shared_height = std::min(first.high.z, second.high.z) - std::max(first.low.z, second.low.z);
    return one.method == other.method && shared_height > std::min(first.size().z, second.size().z) / 20;
}

}  // namespace

Districts districts_of(const Design& design) {
    const std::size_t count = design.stopes.size();
    Districts districts{std::vector<int>(count, -1), {}, std::vector<std::vector<int>>(count)};
    if (std::ranges::none_of(design.stopes, &Stope::is_entered)) return districts;

    DisjointSets sets(count);
    for (const NeighbourPair& pair : neighbours_in(design, 0, &Stope::is_entered)) {
        if (pair.contact == NeighbourPair::Contact::stacked) continue;
        if (!open_into_each_other(design.stopes[pair.first], design.stopes[pair.second])) continue;
        districts.beside[pair.first].push_back(pair.second);
        districts.beside[pair.second].push_back(pair.first);
        sets.join(pair.first, pair.second);
    }
    for (int stope = 0; stope < std::ssize(design.stopes); ++stope) {
        if (!design.stopes[stope].is_entered()) continue;
        const bool is_first = sets.find(stope) == stope;
        if (is_first) districts.members.emplace_back();
        districts.of_stope[stope] =
            is_first ? static_cast<int>(districts.members.size()) - 1 : districts.of_stope[sets.find(stope)];
        districts.members[districts.of_stope[stope]].push_back(stope);
    }
    return districts;
}

std::vector<int> stopes_entered_through(const Design& design, const Districts& districts,
                                        std::span<const std::optional<Vec3>> entries) {
    std::vector<int> through(design.stopes.size(), -1);
    std::vector<bool> is_found(through.size());
    for (const std::vector<int>& members : districts.members) {
        std::vector<int> found;
        std::vector<Vec3> tried;
        const auto add = [&](int stope, int from) {
            if (is_found[stope]) return;
            is_found[stope] = true;
            through[stope] = from;
            found.push_back(stope);
        };
        for (const int stope : members) {
            const std::optional<Vec3>& entry = entries[stope];
            if (!entry || std::ranges::count(tried, *entry) > 0) continue;
            tried.push_back(*entry);
            add(std::ranges::min(members, {},
                                 [&](int n) { return distance_from_entry(design.stopes[n], tried.back()); }),
                -1);
        }
        for (std::size_t next = 0; next < found.size(); ++next)
            for (const int other : districts.beside[found[next]]) add(other, found[next]);
    }
    return through;
}

std::vector<std::vector<int>> needs_within_districts(const Design& design, std::span<const int> entered_through) {
    std::vector<std::vector<int>> needs(design.stopes.size());
    for (int stope = 0; stope < std::ssize(needs); ++stope) {
        const int before = entered_through[stope];
        if (before < 0) continue;
        needs[stope].push_back(before);
        if (design.stopes[stope].method == MiningMethod::cut_and_fill) needs[before].push_back(stope);
    }
    return needs;
}

std::vector<int> stopes_entered_through(const Design& design, const Development& development) {
    std::vector<std::optional<Vec3>> entries(design.stopes.size());
    for (std::size_t n = 0; n < entries.size(); ++n) {
        const Stope& stope = design.stopes[n];
        if (!stope.is_entered() || stope.status == Stope::Status::mined || development.headings.empty()) continue;
        const Chainage floor = development.reaches[n].floor;
        const Heading& heading = development.headings[floor.heading];
        const std::vector<Vec3> way = part_of(heading, 0, floor.metres);
        entries[n] = way.empty() ? coordinates(heading.points[0]) : way.back();
    }
    return stopes_entered_through(design, districts_of(design), entries);
}

}  // namespace stopewright
