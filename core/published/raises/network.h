#pragma once

#include "core/foundation/geometry/cell_mesh.h"
#include "core/foundation/site/value_grid.h"
#include "core/published/raises/raises.h"

namespace stopewright::raises {

// Cartesian cells, on which stopes are joined and valued.
struct Ground {
    static constexpr float barred = -std::numeric_limits<float>::infinity();

    Vec3 origin, cell;
    Grid<float> value;

    Ground() = default;
    Ground(const ValueGrid& grid, Cell coarsening);
    Vec3 centre(Cell c) const {
        return origin + Vec3{(c[0] + 0.5) * cell.x, (c[1] + 0.5) * cell.y, (c[2] + 0.5) * cell.z};
    }
    Cell cell_at(Vec3 point) const;
};

// The cylindrical blocks about one raise, and what each needs to be mined before it. Rings run fastest, then
// sectors, then layers.
class RadialNetwork {
public:
    // Cells in `mined` (which may be empty) are open already, and so are worth nothing.
    RadialNetwork(const Ground& ground, const CellSet& mined, const Raise& raise, const RaiseRules& rules, double step);

    static double block_count(double radius, double height, const RaiseRules& rules, double step);

    const std::vector<std::int64_t>& values() const { return values_; }
    static int degree(int /*node*/) { return 5; }
    int head(int node, int arc) const {
        const Link& link = links_[static_cast<unsigned>(node) / rings_][arc];
        return node + link.offset >= link.first ? node + link.offset : -1;
    }

    // The cells whose centres lie in the best stope.
    std::vector<int> best_stope() const;

private:
    struct Link {
        int offset = 0, first = INT32_MAX;  // to the block needed, and the innermost block on that spoke
    };
    void link_spokes(const RaiseRules& rules);
    void value_blocks(const CellSet& mined);
    double bearing(int sector) const { return (sector + 0.5) * 2 * std::numbers::pi / sectors_; }

    const Ground& ground_;
    Raise raise_;
    int rings_, sectors_, layers_;
    double ring_width_, layer_height_;
    std::vector<std::array<Link, 5>> links_;  // for each spoke
    std::vector<std::int64_t> values_;
};

}  // namespace stopewright::raises
