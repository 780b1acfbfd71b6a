#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/layout/cell_layout.h"
#include "core/foundation/site/value_grid.h"
#include "core/methods/packing/box_valuer.h"
#include "core/published/boxes/boxes.h"

namespace stopewright {
namespace {

// True if on each of its four sides another stope faces it, no more than a pillar away.
bool is_enclosed(const std::vector<Box>& boxes, const BoxIndex& index, std::size_t stope, Vec3 reach) {
    for (int side = 0; side < 4; ++side) {
        const int axis = side / 2;
        Box beside = boxes[stope].grown(-1e-6);
        beside.low[axis] = side % 2 == 0 ? boxes[stope].low[axis] - reach[axis] : boxes[stope].high[axis] + 1e-6;
        beside.high[axis] = beside.low[axis] + reach[axis] - 1e-6;
        bool is_faced = false;
        index.near(beside, [&](int) { is_faced = true; });
        if (!is_faced) return false;
    }
    return true;
}

}  // namespace

void shape_stopes(const Site& site, const BoxRules& rules, Layout& layout) {
    std::vector<Box> boxes;
    for (const Stope& stope : layout.stopes) boxes.push_back(site.framework.box(*stope.cells));
    const BoxIndex index(boxes);
    const std::vector<Rows> rows = rows_in(site, boxes);
    const Vec3 reach = site.framework.corner(BoxValuer::spacing(site.framework, rules)) - site.framework.origin +
                       site.framework.cell * 0.5;
    std::vector<double> gains(boxes.size());
    in_parallel(boxes.size(), [&](std::size_t n) {
        if (is_enclosed(boxes, index, n, reach)) return;
        Stope& stope = layout.stopes[n];
        const ValueGrid grid = regularise(site, site.framework.lattice(*stope.cells), rows[n], true);
        CellSet paying(grid.value.shape);
        for_each_cell(paying.all(), [&](Cell c) {
            const double value = site.zones[stope.zone].limits.rock_value({0, grid.tonnes[c], grid.value[c]});
            paying[c] = value > 0 ? 1 : 0;
            gains[n] -= std::min(0.0, value);
        });
        stope.solid = {};
        stope.cells.reset();
        for (const Mesh& piece : mesh_cells(paying, grid.lattice)) stope.solid.append(piece);
    });
    const double gain = std::accumulate(gains.begin(), gains.end(), 0.0);
    layout.value += gain;
    layout.bound.reset();
    if (layout.stop_reason == StopReason::optimal || layout.stop_reason == StopReason::gap_reached)
        layout.stop_reason = StopReason::finished;
    layout.figures.push_back({"shaper_gain", gain});
    layout.notes.push_back(
        fmt::format("The shaper gained {} by trimming waste from boundary stopes; the minimum size no longer holds.",
                    grouped(gain)));
}

}  // namespace stopewright
