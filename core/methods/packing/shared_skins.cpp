#include "core/methods/packing/shared_skins.h"

#include <numeric>
#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/backfill.h"
#include "core/foundation/geometry/cell_mesh.h"

namespace stopewright {
namespace {

constexpr double same_plane = 1e-7;     // well under the micrometre that solids are written to
constexpr double on_the_limit = -1e-7;  // clipping and summed tables agree on a box's grade to better than this

struct Claim {
    Box box, skinned;
};

// The least has the point: a box before any skin, the skin of a face before that of an edge, and then the nearer box.
auto rank_at(const Claim& claim, Vec3 point, int across) {
    int outside = claim.skinned.holds(point) ? 0 : 4;
    for (int a = 0; a < 3; ++a) outside += point[a] < claim.box.low[a] || point[a] > claim.box.high[a] ? 1 : 0;
    return std::tuple(outside, claim.box.low[across], claim.box.low.z, claim.box.low[1 - across]);
}

// The box, and as much of its skins as the others leave.
Mesh remainder(const Claim& own, const std::vector<const Claim*>& others, int across) {
    if (others.empty()) return box_mesh(own.skinned);
    Lattice lattice;
    for (int a = 0; a < 3; ++a) {
        std::vector<double>& planes = lattice.planes[a];
        planes = {own.skinned.low[a], own.skinned.high[a], own.box.low[a], own.box.high[a]};
        for (const Claim* other : others)
            for (const double plane :
                 {other->box.low[a], other->box.high[a], other->skinned.low[a], other->skinned.high[a]})
                planes.push_back(std::clamp(plane, own.skinned.low[a], own.skinned.high[a]));
        std::ranges::sort(planes);
        const auto is_same = [](double first, double second) { return second - first < same_plane; };
        planes.erase(std::unique(planes.begin(), planes.end(), is_same), planes.end());
    }
    CellSet kept(lattice.shape());
    CellBox around;
    std::size_t count = 0;
    for_each_cell(kept.all(), [&](Cell c) {
        const Vec3 centre = lattice.box(c).centre();
        const auto wins = [&, rank = rank_at(own, centre, across)](const Claim* other) {
            return rank_at(*other, centre, across) < rank;
        };
        if (std::ranges::any_of(others, wins)) return;
        kept[c] = 1;
        ++count;
        around.add({c, c + Cell{1, 1, 1}});
    });
    if (count == cell_count(around.shape())) return box_mesh(lattice.box(around));
    Mesh solid;
    for (const Mesh& piece : mesh_cells(kept, lattice)) solid.append(piece);
    return solid;
}

}  // namespace

std::vector<CellBox> share_skins(const Site& site, const BoxRules& rules, Layout& layout) {
    std::vector<CellBox> removed;
    std::ptrdiff_t losing = 0;
    for (bool is_settled = false; !is_settled;) {
        std::vector<PlacedStope>& stopes = layout.stopes;
        std::vector<Claim> claims;
        std::vector<Box> skinned;
        for (const PlacedStope& stope : stopes) {
            if (stope.is_fixed()) {
                claims.push_back(
                    {bounds(stope.without_skins().points), skinned.emplace_back(bounds(stope.solid.points))});
                continue;
            }
            Vec3 below = rules.low_skin, above = rules.high_skin;
            below[rules.across_axis] = stope.wall_skins[0];
            above[rules.across_axis] = stope.wall_skins[1];
            const Box box = site.framework.box(*stope.cells);
            claims.push_back({box, skinned.emplace_back(Box{box.low - below, box.high + above})});
        }
        const BoxIndex index(skinned);
        const std::vector<Rows> rows = rows_in(site, skinned);
        std::vector<double> values(stopes.size());
        in_parallel(stopes.size(), [&](std::size_t n) {
            std::vector<const Claim*> others;
            index.near(skinned[n].grown(-same_plane), [&](std::size_t other) {
                if (other != n) others.push_back(&claims[other]);
            });
            if (!stopes[n].is_fixed()) stopes[n].solid = remainder(claims[n], others, rules.across_axis);
            const Contents contents = contents_of(site, stopes[n].solid, rows[n]);
            const StopeLimits& limits = site.zones[stopes[n].zone].limits;
            const bool may_stay = stopes[n].is_fixed() || limits.admits(contents, on_the_limit);
            values[n] = may_stay ? limits.worth(contents) : -infinity;
        });

        // A box that goes gives its neighbours their skins back, so of two that fail side by side, one stays for now.
        std::vector<bool> goes(stopes.size());
        std::vector<PlacedStope> kept;
        for (std::size_t n = 0; n < stopes.size(); ++n) {
            bool may_recover = false;
            index.near(skinned[n].grown(-same_plane), [&](int other) { may_recover = may_recover || goes[other]; });
            goes[n] = values[n] == -infinity && !may_recover;
            if (goes[n]) {
                removed.push_back(*stopes[n].cells);
            } else {
                kept.push_back(std::move(stopes[n]));
            }
        }
        is_settled = kept.size() == stopes.size();
        stopes = std::move(kept);
        layout.value = std::accumulate(values.begin(), values.end(), 0.0);
        losing = std::ranges::count_if(values, [](double value) { return value < 0; });
    }
    if (losing > 0)
        layout.notes.push_back(
            fmt::format("Of the stopes, {} would pay with whole skins, and show a loss only because a neighbour is "
                        "credited with the ore in them.",
                        losing));
    return removed;
}

std::vector<CellBox> let_boxes_touch(const Site& site, const BoxRules& rules, Layout& layout) {
    const bool shares = rules.skins_may_meet();
    std::vector<CellBox> removed = shares ? share_skins(site, rules, layout) : std::vector<CellBox>();
    // A box that went would give its neighbours their skins back.
    if (site.fill_per_area > 0)
        shares ? charge_backfill(site, layout) : charge_backfill(site, layout, [](const PlacedStope&) { return true; });
    return removed;
}

}  // namespace stopewright
