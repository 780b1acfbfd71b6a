#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/layout/cell_layout.h"
#include "core/foundation/site/value_grid.h"
#include "core/foundation/site/zoning.h"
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

// The cells of one stope that the shaper keeps, and what they hold.
class Trimming {
public:
    Trimming(const Site& site, const ValueGrid& grid, int zone)
        : site_(site), grid_(grid), zone_(zone), kept_(grid.value.shape), in_zones_(grid.zone_volume.size()) {}

    const CellSet& kept() const { return kept_; }
    double value_of(Cell c) const { return limits().rock_value(grid_.contents(c)); }

    void keep(Cell c) {
        kept_[c] = 1;
        contents_.add(grid_.contents(c));
        for (std::size_t zone = 0; zone < in_zones_.size(); ++zone) in_zones_[zone] += grid_.zone_volume[zone][c];
    }

    bool keeps_rules() const {
        const auto in_zone = [&](std::size_t zone) { return in_zones_[zone]; };
        return limits().admits(contents_) &&
               (in_zones_.empty() || main_zone(in_zones_.size(), contents_.volume, in_zone) == zone_);
    }

    // What a cell does for the limits, for each unit of value that it loses.
    double merit(Cell c) const {
        return limits().spare(grid_.contents(c), site_.rock.waste_density()) / std::max(1e-9, -value_of(c));
    }

private:
    const StopeLimits& limits() const { return site_.zones[zone_].limits; }

    const Site& site_;
    const ValueGrid& grid_;
    int zone_;
    CellSet kept_;
    Contents contents_;
    std::vector<double> in_zones_;
};

// Keeps the paying cells, and then as many of the rest as the stope needs to keep its limits and its zone. The whole
// box keeps them, so that always ends. Returns the gain.
double trim(const Site& site, const Rows& rows, PlacedStope& stope) {
    const ValueGrid grid = regularise(site, site.framework.lattice(*stope.cells), rows, true);
    Trimming trimming(site, grid, stope.zone);
    std::vector<Cell> losing;
    for_each_cell(grid.value.all(), [&](Cell c) {
        if (trimming.value_of(c) > 0) {
            trimming.keep(c);
        } else {
            losing.push_back(c);
        }
    });
    std::ranges::stable_sort(losing, {}, [&](Cell c) { return trimming.merit(c); });
    for (; !losing.empty() && !trimming.keeps_rules(); losing.pop_back()) trimming.keep(losing.back());

    Mesh trimmed_solid;
    for (const Mesh& piece : mesh_cells(trimming.kept(), grid.lattice)) trimmed_solid.append(piece);
    // Cells do not know the simulations, so a stope that would lose its confidence stays a box.
    const StopeLimits& limits = site.zones[stope.zone].limits;
    if (limits.needs_confidence() && !limits.is_confident(contents_of(site, trimmed_solid, rows))) return 0;
    stope.solid = std::move(trimmed_solid);
    stope.cells.reset();
    double gain = 0;
    for (const Cell c : losing) gain -= trimming.value_of(c);
    return gain;
}

}  // namespace

void shape_stopes(const Site& site, const BoxRules& rules, Layout& layout) {
    std::vector<Box> boxes;
    for (const PlacedStope& stope : layout.stopes) boxes.push_back(site.framework.box(*stope.cells));
    const BoxIndex index(boxes);
    const std::vector<Rows> rows = rows_in(site, boxes);
    const Vec3 reach = site.framework.corner(BoxValuer::spacing(site.framework, rules)) - site.framework.origin +
                       site.framework.cell * 0.5;
    std::vector<double> gains(boxes.size());
    in_parallel(boxes.size(), [&](std::size_t n) {
        if (!is_enclosed(boxes, index, n, reach)) gains[n] = trim(site, rows[n], layout.stopes[n]);
    });
    const double gain = std::accumulate(gains.begin(), gains.end(), 0.0);
    layout.value += gain;
    layout.proof.reset();
    if (layout.stop_reason == StopReason::optimal || layout.stop_reason == StopReason::gap_reached)
        layout.stop_reason = StopReason::finished;
    layout.figures.push_back({"shaper_gain", gain});
    layout.notes.push_back(
        fmt::format("The shaper gained {} by trimming waste from boundary stopes; the minimum size no longer holds.",
                    grouped(gain)));
}

}  // namespace stopewright
