#include "core/foundation/geometry/topology.h"

#include <map>
#include <unordered_map>
#include <utility>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/geometry/clipper.h"

namespace stopewright {
namespace {

struct EdgeUse {
    std::pair<int, int> ends;  // the lower first
    int triangle = 0, side = 0;
};

// Calls `visit` with the uses of each edge.
template <class Visit>
void for_each_edge(const Mesh& mesh, Visit&& visit) {
    std::vector<EdgeUse> uses;
    for (int t = 0; t < std::ssize(mesh.triangles); ++t)
        for (int side = 0; side < 3; ++side)
            uses.push_back({std::minmax(mesh.triangles[t][side], mesh.triangles[t][(side + 1) % 3]), t, side});
    std::ranges::stable_sort(uses, {}, &EdgeUse::ends);
    for (std::size_t first = 0, end = 0; first < uses.size(); first = end) {
        while (end < uses.size() && uses[end].ends == uses[first].ends) ++end;
        visit(std::span(uses).subspan(first, end - first));
    }
}

Mesh subset(const Mesh& mesh, std::span<const Triangle> triangles) {
    std::map<int, int> renumbered;
    for (const Triangle& t : triangles)
        for (const int point : t) renumbered[point];
    Mesh result;
    for (auto& [old, number] : renumbered) {
        number = static_cast<int>(result.points.size());
        result.points.push_back(mesh.points[old]);
    }
    for (const Triangle& t : triangles)
        result.triangles.push_back({renumbered[t[0]], renumbered[t[1]], renumbered[t[2]]});
    return result;
}

bool runs_along(const Triangle& t, int from, int to) {
    return (t[0] == from && t[1] == to) || (t[1] == from && t[2] == to) || (t[2] == from && t[0] == to);
}

// For each triangle, the first later one before which the same edges are open, so that those between them are closed; 0
// if there is none. A set of edges is known by the exclusive-or of a well-mixed number for each.
std::vector<std::size_t> closing_ends(const Mesh& mesh) {
    std::vector<std::size_t> ends(mesh.triangles.size() + 1);
    std::unordered_map<std::uint64_t, std::size_t> latest{{0, 0}};
    std::uint64_t open = 0;
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        for (int side = 0; side < 3; ++side) {
            const auto [low, high] = std::minmax(mesh.triangles[t][side], mesh.triangles[t][(side + 1) % 3]);
            std::uint64_t mixed = static_cast<std::uint64_t>(low) << 32U | static_cast<std::uint64_t>(high);
            for (int round = 0; round < 3; ++round) mixed = (mixed ^ mixed >> 31U) * 0x9E3779B97F4A7C15U;
            open ^= mixed ^ mixed >> 29U;
        }
        if (const auto [entry, is_new] = latest.try_emplace(open, t + 1); !is_new)
            ends[std::exchange(entry->second, t + 1)] = t + 1;
    }
    return ends;
}

// Stopes that touch share faces once they are welded. Files list them one after another, so a solid is a run of
// triangles that closes. What lies between such runs comes last.
std::vector<Mesh> closed_runs(const Mesh& mesh) {
    constexpr std::size_t largest_face = 64;  // triangles
    const std::vector<std::size_t> ends = closing_ends(mesh);
    const auto is_flat = [](const Mesh& run) {
        return std::abs(bulk(shells(run)[0]).volume) < 1e-9 || open_edge_count(shells(run)[0]) > 0;
    };
    std::vector<Mesh> runs;
    std::vector<Triangle> rest;
    bool follows_open = false;
    for (std::size_t first = 0; first < mesh.triangles.size();) {
        const std::size_t count = ends[first] == 0 ? 0 : ends[first] - first;
        Mesh run = subset(mesh, std::span(mesh.triangles).subspan(first, count));
        // The last face of an open stope and the first of its neighbour may be the same, and close on each other.
        follows_open = count == 0 || (follows_open && count <= largest_face && is_flat(run));
        if (follows_open) {
            rest.push_back(mesh.triangles[first++]);
        } else {
            runs.push_back(std::move(run));
            first += count;
        }
    }
    if (!rest.empty()) runs.push_back(subset(mesh, rest));
    return runs;
}

// A cavity lies wholly inside its solid, with rock on both sides of its faces.
bool is_cavity_in(const Mesh& inner, const Clipper& outer) {
    if (!outer.bounds().holds(bounds(inner.points).grown(1e-6))) return false;
    return std::ranges::all_of(inner.triangles, [&](const Triangle& t) {
        const auto [a, b, c] = inner.corners(t);
        const Box probe = Box{(a + b + c) * (1.0 / 3), (a + b + c) * (1.0 / 3)}.grown(1e-3);
        return outer.inside(probe).volume > 0.99 * probe.volume();
    });
}

}  // namespace

Mesh without_unused_points(const Mesh& mesh) { return subset(mesh, mesh.triangles); }

Mesh welded(const Mesh& mesh) {
    std::map<Vec3, int> first_at;
    std::vector<Triangle> triangles;
    for (Triangle t : mesh.triangles) {
        for (int& point : t) {
            const Vec3 p = mesh.points[point] * 1e6;
            point = first_at.try_emplace({std::round(p.x), std::round(p.y), std::round(p.z)}, point).first->second;
        }
        if (t[0] != t[1] && t[1] != t[2] && t[2] != t[0]) triangles.push_back(t);
    }
    return subset(mesh, triangles);
}

std::size_t open_edge_count(const Mesh& mesh) {
    std::size_t count = 0;
    for_each_edge(mesh, [&](std::span<const EdgeUse> uses) { count += uses.size() % 2; });
    return count;
}

Vec3 smallest_hole(const Mesh& mesh) {
    DisjointSets rims(mesh.points.size());
    std::vector<int> on_rim;
    for_each_edge(mesh, [&](std::span<const EdgeUse> uses) {
        if (uses.size() % 2 == 0) return;
        rims.join(uses[0].ends.first, uses[0].ends.second);
        on_rim.insert(on_rim.end(), {uses[0].ends.first, uses[0].ends.second});
    });
    std::map<int, Box> holes;
    for (const int point : on_rim) holes[rims.find(point)].add(mesh.points[point]);
    return std::ranges::min_element(holes, {}, [](const auto& hole) { return length(hole.second.size()); })
        ->second.centre();
}

std::vector<Triangle> neighbours(const Mesh& mesh) {
    std::vector<Triangle> across(mesh.triangles.size(), {-1, -1, -1});
    for_each_edge(mesh, [&](std::span<const EdgeUse> uses) {
        if (uses.size() != 2) return;
        across[uses[0].triangle][uses[0].side] = uses[1].triangle;
        across[uses[1].triangle][uses[1].side] = uses[0].triangle;
    });
    return across;
}

std::vector<Mesh> shells(const Mesh& mesh) {
    const std::vector<Triangle> across = neighbours(mesh);
    std::vector<Triangle> wound = mesh.triangles;
    std::vector<bool> reached(wound.size());
    std::vector<Mesh> pieces;
    for (int seed = 0; seed < std::ssize(wound); ++seed) {
        if (reached[seed]) continue;
        reached[seed] = true;
        std::vector<int> members{seed};
        for (std::size_t n = 0; n < members.size(); ++n) {
            const Triangle& own = mesh.triangles[members[n]];
            for (int side = 0; side < 3; ++side) {
                const int other = across[members[n]][side], from = own[side], to = own[(side + 1) % 3];
                if (other < 0 || reached[other]) continue;
                reached[other] = true;
                members.push_back(other);
                if (runs_along(wound[other], from, to) == runs_along(wound[members[n]], from, to))
                    std::swap(wound[other][1], wound[other][2]);
            }
        }
        std::ranges::sort(members);
        std::vector<Triangle> triangles;
        triangles.reserve(members.size());
        for (const int member : members) triangles.push_back(wound[member]);
        pieces.push_back(subset(mesh, triangles));
    }
    return pieces;
}

std::vector<Mesh> assemble_solids(const Mesh& soup, std::size_t* hollow) {
    const auto is_loose = [](const Triangle& t) { return std::ranges::min(t) < 0; };
    const bool is_manifold = std::ranges::none_of(neighbours(soup), is_loose);  // then welding could only do harm
    std::vector<Mesh> closed;
    Mesh open;
    for (const Mesh& run : is_manifold ? std::vector{soup} : closed_runs(welded(soup))) {
        for (Mesh& shell : shells(run)) {
            if (open_edge_count(shell) > 0) {
                open.append(shell);
            } else if (const double volume = bulk(shell).volume; volume != 0) {
                if (volume < 0) shell.turn_inside_out();
                closed.push_back(std::move(shell));
            } else if (hollow != nullptr) {
                ++*hollow;
            }
        }
    }
    std::vector<Box> boxes;
    boxes.reserve(closed.size());
    for (const Mesh& shell : closed) boxes.push_back(bounds(shell.points));
    std::vector<std::size_t> by_size(closed.size());
    for (std::size_t n = 0; n < closed.size(); ++n) by_size[n] = n;
    std::ranges::stable_sort(by_size, {}, [&](std::size_t n) { return -boxes[n].volume(); });
    const BoxIndex index(boxes);
    for (const std::size_t inner : by_size) {
        index.near(boxes[inner], [&](std::size_t outer) {
            if (outer == inner || closed[inner].points.empty() || !boxes[outer].holds(boxes[inner]) ||
                !is_cavity_in(closed[inner], Clipper(closed[outer])))
                return;
            closed[inner].turn_inside_out();
            closed[outer].append(std::exchange(closed[inner], {}));
        });
    }
    std::erase_if(closed, [](const Mesh& solid) { return solid.points.empty(); });
    if (!open.points.empty()) closed.push_back(welded(open));
    return closed;
}

std::vector<std::vector<Vec3>> section(const Mesh& solid, double z) {
    using Edge = std::pair<int, int>;
    std::map<Edge, Edge> next;
    for (const Triangle& t : solid.triangles) {
        Edge rising{-1, -1}, falling;
        for (int side = 0; side < 3; ++side) {
            const int from = t[side], to = t[(side + 1) % 3];
            if (solid.points[from].z < z && solid.points[to].z >= z) rising = {from, to};
            if (solid.points[from].z >= z && solid.points[to].z < z) falling = {to, from};
        }
        if (rising.first >= 0) next[rising] = falling;
    }
    std::vector<std::vector<Vec3>> rings;
    while (!next.empty()) {
        std::vector<Vec3> ring;
        for (auto step = next.begin(); step != next.end();) {
            const Vec3 a = solid.points[step->first.first], b = solid.points[step->first.second];
            ring.push_back(a + (b - a) * ((z - a.z) / (b.z - a.z)));
            const Edge following = step->second;
            next.erase(step);
            step = next.find(following);
        }
        // A diagonal of a flat wall adds a point that is no corner.
        for (std::size_t n = 0; n < ring.size() && ring.size() >= 3;) {
            const Vec3 before = ring[(n + ring.size() - 1) % ring.size()], chord = ring[(n + 1) % ring.size()] - before;
            if (length(cross(ring[n] - before, chord)) > 1e-6 * length(chord)) {
                ++n;
            } else {
                ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(n));
            }
        }
        if (ring.size() >= 3) rings.push_back(std::move(ring));
    }
    return rings;
}

}  // namespace stopewright
