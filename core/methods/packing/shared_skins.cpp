#include "core/methods/packing/shared_skins.h"

#include <cassert>
#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/geometry/cell_mesh.h"

namespace stopewright {
namespace {

constexpr double same_plane = 1e-7;     // well under the micrometre that solids are written to
constexpr double on_the_limit = -1e-7;  // clipping and summed tables agree on a box's grade to better than this

// `whole` without what lies in any of `taken`.
Mesh remainder(const Box& whole, const std::vector<Box>& taken) {
    if (taken.empty()) return box_mesh(whole);
    Lattice lattice;
    for (int a = 0; a < 3; ++a) {
        std::vector<double>& planes = lattice.planes[a];
        planes = {whole.low[a], whole.high[a]};
        for (const Box& box : taken) planes.insert(planes.end(), {box.low[a], box.high[a]});
        std::ranges::sort(planes);
        const auto is_same = [](double first, double second) { return second - first < same_plane; };
        planes.erase(std::unique(planes.begin(), planes.end(), is_same), planes.end());
    }
    CellSet kept(lattice.shape(), 1);
    for (const Box& box : taken) for_each_cell(lattice.cells_in(box.grown(-same_plane)), [&](Cell c) { kept[c] = 0; });
    std::vector<Mesh> pieces = mesh_cells(kept, lattice);
    assert(pieces.size() == 1);  // no skin is thicker than a box, so none reaches past one
    return std::move(pieces[0]);
}

// What the other boxes take of the skins of `boxes[own]`, which reach to `skinned[own]`.
std::vector<Box> taken_from(std::size_t own, const std::vector<Box>& boxes, const std::vector<Box>& skinned,
                            const BoxIndex& index, int across) {
    std::vector<Box> taken;
    index.near(skinned[own], [&](std::size_t other) {
        if (other == own) return;
        Box theirs = boxes[other];
        if (theirs.low[across] < boxes[own].low[across])
            theirs.high[across] = std::min(skinned[other].high[across], boxes[own].low[across]);
        if (const Box lost = common(theirs, skinned[own]); !lost.grown(-same_plane).empty()) taken.push_back(lost);
    });
    return taken;
}

}  // namespace

std::vector<CellBox> share_skins(const Site& site, const BoxRules& rules, Layout& layout) {
    std::vector<CellBox> removed;
    std::ptrdiff_t losing = 0;
    for (bool is_settled = false; !is_settled;) {
        std::vector<PlacedStope>& stopes = layout.stopes;
        std::vector<Box> boxes, skinned;
        for (const PlacedStope& stope : stopes) {
            Box& box = skinned.emplace_back(boxes.emplace_back(site.framework.box(*stope.cells)));
            box.low[rules.across_axis] -= rules.near_skin();
            box.high[rules.across_axis] += rules.far_skin();
        }
        const BoxIndex index(skinned);
        const std::vector<Rows> rows = rows_in(site, skinned);
        std::vector<double> values(stopes.size());
        in_parallel(stopes.size(), [&](std::size_t n) {
            stopes[n].solid = remainder(skinned[n], taken_from(n, boxes, skinned, index, rules.across_axis));
            const Contents contents = contents_of(site, stopes[n].solid, rows[n]);
            const StopeLimits& limits = site.zones[stopes[n].zone].limits;
            values[n] = limits.admits(contents, on_the_limit) ? limits.worth(contents) : -infinity;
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

}  // namespace stopewright
