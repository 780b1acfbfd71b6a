#include "core/methods/slices/bound/wall_worth.h"

#include "core/foundation/base/wide_vectors.h"

namespace stopewright::slices {
namespace {

// For each right angle, the triangle's corners. It is tabled under the first, and the last lies along the rows.
constexpr std::array<std::array<int, 3>, 4> corners_of{{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}}};

std::array<Window, 4> corner_ranges(int position, const CellBox& box) {
    return {{{position, position},
             {box.low[0], box.high[0] - 1},
             {box.low[1], box.high[1] - 1},
             {box.low[2], box.high[2] - 1}}};
}

// For each position of its first corner, a table with room for every shape that a triangle takes there.
std::vector<WallBlock> empty_tables(std::span<const CellBox> boxes, int right_angle) {
    const auto [first, second, third] = corners_of[right_angle];
    std::vector<CellBox> needed(boxes.size());
    for (int position = 0; position < std::ssize(boxes); ++position) {
        if (boxes[position].empty()) continue;
        const std::array<Window, 4> in = corner_ranges(position, boxes[position]);
        for (int at = in[first].least; at <= in[first].most; ++at)
            needed[at] = hull(needed[at], {{0, in[second].least - at, in[third].least - at},
                                           {2, in[second].most + 1 - at, in[third].most + 1 - at}});
    }
    std::vector<WallBlock> tables;
    for (const CellBox& box : needed) tables.emplace_back(box, no_wall);
    return tables;
}

Extent extent_of(std::span<const CellBox> boxes) {
    Extent extent{{Window::endless, 0}, {}};
    for (int position = 0; position < std::ssize(boxes); ++position) {
        if (boxes[position].empty()) continue;
        const std::array<Window, 4> in = corner_ranges(position, boxes[position]);
        for (int corner = 0; corner < 4; ++corner) {
            extent.corners = {std::min(extent.corners.least, in[corner].least),
                              std::max(extent.corners.most, in[corner].most)};
            for (int way = 0; way < 2; ++way)
                extent.reach[way] = std::max(extent.reach[way], in[corner].most - in[corner ^ (1 << way)].least);
        }
    }
    return extent;
}

Interval depths_of(const CornerLattice& lattice, const WallBoxes& boxes) {
    return {lattice.depth(0, extent_of(boxes[0]).corners.least), lattice.depth(1, extent_of(boxes[1]).corners.most)};
}

class Tabler {
public:
    Tabler(const CornerLattice& lattice, int side, const WallBoxes& boxes, const Valuing& valuing, const Ground& ground,
           const Watch& watch)
        : lattice_(lattice),
          side_(side),
          paying_(ground.paying),
          sums_(lattice, side, valuing, extent_of(boxes[side]), watch),
          drawn_back_(drawing_back(lattice)),
          barred_(ground.barred.deeper_than(lattice.pitch() - drawn_back_, depths_of(lattice, boxes))) {
        // The price of a barred point must rule a stope out, and yet leave the sums their precision.
        constexpr double most_in_all = 200;  // times the value
        const int points = barred_.count();
        price_ = points == 0 ? 0 : valuing.most_value * std::min(1.0, most_in_all / points);
        // A wall is a sum of many terms in single precision, and is raised by more than their errors come to.
        const double rounding = 2e-6 * sums_.magnitude() + 3e-7 * price_ * points;
        more_ = (rounding - side * lattice.terms().fixed_cost) / 2;
    }

    void fill(std::span<WallBlock> tables, int right_angle, const Watch& watch) const {
        constexpr int stretch = 64;  // of positions, over which much the same shapes are needed
        for (int start = 0; start < std::ssize(tables); ++start) {
            if (tables[start].empty()) continue;
            int end = start;
            CellBox shapes{};
            for (; end < std::min<int>(start + stretch, static_cast<int>(tables.size())) && !tables[end].empty(); ++end)
                shapes = hull(shapes, tables[end].box());
            shapes.high[0] = 1;
            bool is_late = false;
            for_each_cell(shapes, [&](Cell shape) {
                // Reading the clock takes longer than passing over a shape.
                if (shape[2] == shapes.low[2]) is_late = watch.expired();
                if (!is_late) fill_shape(tables, right_angle, shape, {start, end - 1});
            });
            start = end - 1;
        }
    }

private:
    // Drawn back by a pitch at each wall, a rounded stope holds no barred point. One too narrow for that is drawn back
    // less, and the barred ground by the rest.
    static double drawing_back(const CornerLattice& lattice) {
        const double narrowest = lattice.depth(1, 0) - lattice.depth(0, 0);
        return std::clamp(narrowest / 2 - lattice.pitch() / 4, 0.0, lattice.pitch());
    }

    void fill_shape(std::span<WallBlock> tables, int right_angle, Cell shape, Window positions) const {
        std::array<int, 4> offsets{};
        offsets[corners_of[right_angle][1]] = shape[1];
        offsets[corners_of[right_angle][2]] = shape[2];
        const int along = offsets[right_angle ^ 1] - offsets[right_angle],
                  up = offsets[right_angle ^ 2] - offsets[right_angle];
        if (!lattice_.allows_triangle(side_, along, right_angle < 2 ? up : -up)) return;
        const double pitch = lattice_.pitch(), inwards = side_ == 0 ? 1 : -1;
        std::optional<Interval> paying;
        RaySums::Run run{};
        for (int at = positions.least, run_start = at - RaySums::run; at <= positions.most; ++at) {
            const CellBox& box = tables[at].box();
            if (shape[1] < box.low[1] || shape[1] >= box.high[1] || shape[2] < box.low[2] || shape[2] >= box.high[2])
                continue;
            if (!paying) paying = paying_.depths(right_angle, along * pitch, up * pitch);
            if (at >= run_start + RaySums::run) {
                run_start = at;
                run = sums_.sums({right_angle, at + offsets[right_angle], along, up});
            }
            const double depth = lattice_.depth(side_, at + offsets[right_angle]);
            double worth = run[at - run_start] + more_;
            if (price_ > 0)
                worth += inwards * price_ *
                         barred_.before(right_angle, depth + inwards * drawn_back_, along * pitch, up * pitch);
            *tables[at].at(0, shape[1], shape[2]) = static_cast<float>(worth);
            if (side_ == 0 ? depth - pitch < paying->high : depth + pitch > paying->low)
                *tables[at].at(1, shape[1], shape[2]) = 0;
        }
    }

    const CornerLattice& lattice_;
    int side_;
    const PayingReach& paying_;
    RaySums sums_;
    double drawn_back_;
    BarredPoints barred_;
    double price_ = 0, more_ = 0;  // of a barred point, and for each triangle
};

// One row of each layer of a table.
struct Triangles {
    Triangles(const WallBlock& table, int second, int third)
        : worth(table.at(0, second, third)), pays(table.at(1, second, third)) {}

    const float *worth, *pays;
};

}  // namespace

WallWorth::WallWorth(const CornerLattice& lattice, int side, const WallBoxes& boxes, const Valuing& valuing,
                     const Ground& ground, const Watch& watch)
    : boxes_(boxes[side]), most_warp_(lattice.most_warp()) {
    if (const Extent extent = extent_of(boxes_); extent.corners.least > extent.corners.most) return;
    const Tabler tabler(lattice, side, boxes, valuing, ground, watch);
    for (int right_angle = 0; right_angle < 4 && !watch.expired(); ++right_angle) {
        triangles_[right_angle] = empty_tables(boxes_, right_angle);
        tabler.fill(triangles_[right_angle], right_angle, watch);
    }
}

BothDiagonals WallWorth::at(int position) const {
    const CellBox& box = boxes_[position];
    BothDiagonals worth{WallBlock(box), WallBlock(box)};
    const int start = box.low[2], count = box.high[2] - start;
    with_widest_vectors([&] {
        for (int first = box.low[0]; first < box.high[0]; ++first) {
            for (int second = box.low[1]; second < box.high[1]; ++second) {
                const Triangles at_0(triangles_[0][position], first - position, second - position),
                    at_1(triangles_[1][position], first - position, start - position),
                    at_2(triangles_[2][position], second - position, start - position),
                    at_3(triangles_[3][first], second - first, start - first);
                float *plain = worth[0].at(first, second, start), *flipped = worth[1].at(first, second, start);
                const float worth_0 = *at_0.worth, pays_0 = *at_0.pays;
                write_row(plain, count, [=](std::ptrdiff_t n) {
                    return at_1.worth[n] + at_2.worth[n] + greater(at_1.pays[n], at_2.pays[n]);
                });
                write_row(flipped, count,
                          [=](std::ptrdiff_t n) { return worth_0 + at_3.worth[n] + greater(pays_0, at_3.pays[n]); });
                const int unwarped = first + second - position - start;
                const int from = std::clamp(unwarped - most_warp_, 0, count),
                          to = std::clamp(unwarped + most_warp_ + 1, 0, count);
                for (float* row : {plain, flipped}) {
                    std::fill(row, row + from, no_wall);
                    std::fill(row + to, row + count, no_wall);
                }
            }
        }
    });
    return worth;
}

}  // namespace stopewright::slices
