#pragma once

#include <span>

#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/clipper.h"
#include "core/foundation/geometry/grid.h"
#include "core/foundation/geometry/polygon.h"

namespace stopewright {

// Cells between three lists of rising, not necessarily even, planes.
struct Lattice {
    std::array<std::vector<double>, 3> planes;

    Cell shape() const {
        return {static_cast<int>(planes[0].size()) - 1, static_cast<int>(planes[1].size()) - 1,
                static_cast<int>(planes[2].size()) - 1};
    }
    Vec3 corner(Cell c) const { return {planes[0][c[0]], planes[1][c[1]], planes[2][c[2]]}; }
    Box box(const CellBox& cells) const { return {corner(cells.low), corner(cells.high)}; }
    Box box(Cell c) const { return box({c, c + Cell{1, 1, 1}}); }
    Box bounds() const { return box({{}, shape()}); }

    // The cells that share volume with `box`.
    CellBox cells_in(const Box& box) const {
        CellBox cells;
        for (int a = 0; a < 3; ++a) {
            const std::vector<double>& p = planes[a];
            cells.low[a] = static_cast<int>(std::upper_bound(p.begin() + 1, p.end(), box.low[a]) - p.begin()) - 1;
            cells.high[a] = static_cast<int>(std::lower_bound(p.begin(), p.end() - 1, box.high[a]) - p.begin());
        }
        return cells;
    }
};

// `count` equal cells from `low` to `high`.
inline std::vector<double> even_planes(double low, double high, int count) {
    std::vector<double> planes(count + 1, high);
    for (int n = 0; n < count; ++n) planes[n] = low + (high - low) * n / count;
    return planes;
}

// Shares the model's rows among a lattice's cells, exactly.
class LatticeCutter {
public:
    LatticeCutter(const Lattice& lattice, const ModelToFramework& transform)
        : lattice_(lattice), transform_(transform), upright_(transform.is_upright()) {}

    // Calls `visit(cell, volume, centroid)` for each cell of `among` that shares volume with `box`.
    template <class Visit>
    void cut(const ModelBox& box, const CellBox& among, Visit&& visit) const {
        const Box reach = bounds(box, transform_);
        if (reach.high.x <= lattice_.planes[0][among.low[0]] || reach.low.x >= lattice_.planes[0][among.high[0]])
            return;
        const CellBox cells = common(lattice_.cells_in(reach), among);
        if (cells.empty()) return;
        if (transform_.is_unturned()) {
            for_each_cell(cells, [&](Cell c) {
                const Box piece = common(reach, lattice_.box(c));
                visit(c, piece.volume(), piece.centre());
            });
        } else if (upright_) {
            cut_upright(box, reach, cells, visit);
        } else {
            const Clipper clipper(placed(box, transform_));
            for_each_cell(cells, [&](Cell c) {
                const Bulk piece = clipper.inside(lattice_.box(c));
                if (piece.volume > 0) visit(c, piece.volume, piece.centroid());
            });
        }
    }

private:
    // Turned in plan only: each column of cells takes one piece of the footprint.
    template <class Visit>
    void cut_upright(const ModelBox& box, const Box& reach, const CellBox& cells, Visit&& visit) const {
        const auto& [xs, ys, zs] = lattice_.planes;
        Polygon footprint;
        for (const unsigned corner : {0U, 1U, 3U, 2U})
            footprint.points[footprint.count++] = transform_.placement()(box.in_model_axes().corner(corner));
        for (int x = cells.low[0]; x < cells.high[0]; ++x) {
            Polygon strip = footprint;
            strip.keep_between<0>(xs[x], xs[x + 1]);
            for (int y = cells.low[1]; y < cells.high[1]; ++y) {
                Polygon piece = strip;
                piece.keep_between<1>(ys[y], ys[y + 1]);
                Bulk plan;
                piece.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c, double plan_area) {
                    plan.volume += plan_area;
                    plan.moment += (a + b + c) * (plan_area / 3);
                });
                for (int z = cells.low[2]; z < cells.high[2] && plan.volume > 0; ++z) {
                    const double low = std::max(reach.low.z, zs[z]), high = std::min(reach.high.z, zs[z + 1]);
                    visit(Cell{x, y, z}, plan.volume * (high - low),
                          Vec3{plan.centroid().x, plan.centroid().y, (low + high) / 2});
                }
            }
        }
    }

    const Lattice& lattice_;
    ModelToFramework transform_;
    bool upright_;
};

}  // namespace stopewright
