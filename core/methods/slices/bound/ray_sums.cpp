#include "core/methods/slices/bound/ray_sums.h"

#include "core/foundation/base/wide_vectors.h"
#include "core/foundation/geometry/lattice.h"

namespace stopewright::slices {
namespace {

// What the rows put in one cell, as worth over that of missing rock.
struct Mix {
    double worth = 0, filled = 0;
    // For a unit of volume.
    float least = std::numeric_limits<float>::max(), most = std::numeric_limits<float>::lowest();
    bool is_layered = true;  // it varies only across strike

    // Rows that overlap by a hair can put the mean outside the range.
    Uneven uneven(double area, double length) const {
        const bool has_missing = filled < area * length * (1 - 1e-9);
        const double low = has_missing ? std::min(0.0F, least) : least,
                     high = has_missing ? std::max(0.0F, most) : most;
        if (high <= low) return {};
        return {std::abs(high * length - worth / area), std::abs(worth / area - low * length)};
    }
};

// The cells of one column along strike and all those above it, each column's together.
std::vector<Mix> mixes_in(const Terms& terms, const Lattice& cells, int column, const ForLimits& prices) {
    const int u = terms.rules.strike_axis, v = terms.rules.up_axis, w = terms.rules.across_axis;
    const Cell shape = cells.shape();
    std::vector<Mix> mixes(std::size_t{1} * shape[v] * shape[w]);
    CellBox among{{}, shape};
    std::tie(among.low[u], among.high[u]) = std::pair(column, column + 1);
    const double missing = terms.worth(Rock::missing, prices), start = cells.planes[u][column],
                 end = cells.planes[u][column + 1];
    const LatticeCutter cutter(cells, terms.site.model_to_framework);
    const bool is_square = terms.site.model_to_framework.is_unturned();
    for (const std::uint32_t row : terms.place.rows) {
        const Box reach = terms.site.reach_of(row), loose = reach.grown(2 * same_face);
        if (reach.high[u] <= start || reach.low[u] >= end) continue;
        const double worth = terms.worth(row, prices) - missing;
        if (worth == 0) continue;
        const bool spans_along = is_square && loose.low[u] < start && loose.high[u] > end;
        cutter.cut(terms.site.block(row), among, [&](Cell c, double volume, Vec3) {
            Mix& mix = mixes[std::size_t{1} * c[v] * shape[w] + c[w]];
            mix.worth += worth * volume;
            mix.filled += volume;
            mix.least = std::min(mix.least, static_cast<float>(worth));
            mix.most = std::max(mix.most, static_cast<float>(worth));
            mix.is_layered = mix.is_layered && spans_along && loose.low[v] < cells.planes[v][c[v]] &&
                             loose.high[v] > cells.planes[v][c[v] + 1];
        });
    }
    return mixes;
}

// How a wall moves across one ray, in nodes.
struct Spreads {
    std::array<double, 2> sides{};
    double mixing = 0, mixing_reach = 0;  // see allow_for_mixing()

    Spreads(const Cuts& along, const Cuts& up, double node)
        : sides{along.widest_spread / node, up.widest_spread / node} {
        const std::array follows{along.follows_rows, up.follows_rows};
        for (int way = 0; way < 2; ++way) {
            mixing += follows[way] ? 0 : sides[way];
            mixing_reach += follows[way] ? sides[way] / 2 : sides[way];
        }
    }
};

// For a unit of area. It starts from `before`, and `missing` is for each cell.
std::vector<double> raised_sums(std::span<const Mix> cells, double area, double node, double before, double missing,
                                int side, const Spreads& spreads) {
    const std::size_t count = cells.size();
    std::vector<double> sums(count + 1, before), layered(count + 1);
    std::vector<Uneven> mixed;
    for (std::size_t n = 0; n < count; ++n) {
        sums[n + 1] = sums[n] + missing + cells[n].worth / area;
        const Uneven uneven = cells[n].uneven(area, node);
        if (uneven.above + uneven.below == 0) continue;
        if (cells[n].is_layered) {
            layered[n + 1] = uneven.most();
            layered[n] = std::max(layered[n], layered[n + 1]);
        } else {
            mixed.resize(count);
            mixed[n] = side == 1 ? uneven : Uneven{uneven.below, uneven.above};
        }
    }
    for (std::size_t n = 0; n <= count; ++n) sums[n] = (2 * side - 1) * sums[n] + layered[n];
    allow_for_slope(sums, spreads.sides);
    if (!mixed.empty()) allow_for_mixing(sums, mixed, spreads.mixing, spreads.mixing_reach);
    return sums;
}

}  // namespace

RaySums::RaySums(const CornerLattice& lattice, int side, const Valuing& valuing, const Extent& extent,
                 const Watch& watch) {
    const Terms& terms = lattice.terms();
    const SliceRules& rules = terms.rules;
    const auto& [corners, reach] = extent;
    const int u = rules.strike_axis, v = rules.up_axis, w = rules.across_axis;
    const double pitch = lattice.pitch(), node = pitch / nodes_in_pitch;
    // A true wall lies among its roundings, so it is no steeper than they are.
    const Cuts along(terms, 0, std::min(rules.strike_slope(), reach[0] * pitch / terms.along), pitch),
        up(terms, 1, std::min(rules.up_slope(), reach[1] * pitch / terms.up), pitch);
    for (int corner = 0; corner < 4; ++corner) rays_[corner] = rays_in_triangle(along, up, corner);
    const Spreads spreads(along, up, node);
    // The margins at a node come from this many pitches away.
    const int spare = 3 + static_cast<int>(1.5 * (spreads.sides[0] + spreads.sides[1]) / nodes_in_pitch);
    const int pitches = corners.most - corners.least + 2 * spare;
    first_ = corners.least - spare;
    row_length_ = pitches;
    // A run may end after its row.
    sums_.resize(std::size_t{1} * along.count() * up.count() * (nodes_in_pitch + 1) * row_length_ + run);

    // The first cell holds all the rock before the others, so that both sides' sums start from one place.
    Lattice cells;
    cells.planes[u] = along.columns;
    cells.planes[v] = up.columns;
    cells.planes[w] =
        even_planes(lattice.depth(side, first_), lattice.depth(side, first_ + pitches), pitches * nodes_in_pitch);
    cells.planes[w].insert(cells.planes[w].begin(), std::min(cells.planes[w][0] - pitch, terms.rows_start));
    const std::size_t length = cells.shape()[w];
    const double missing = terms.worth(Rock::missing, valuing.prices),
                 before = missing * (cells.planes[w][1] - (terms.span.low + terms.span.high) / 2);
    for (int column_along = 0; column_along < along.count() && !watch.expired(); ++column_along) {
        const std::vector<Mix> mixes = mixes_in(terms, cells, column_along, valuing.prices);
        for (int column_up = 0; column_up < up.count(); ++column_up) {
            const std::span column(&mixes[column_up * length], length);
            const double area = along.length(column_along) * up.length(column_up);
            std::vector<double> sums = raised_sums(column.subspan(1), area, node, before + column[0].worth / area,
                                                   missing * node, side, spreads);
            allow_for_rounding(sums, valuing.raising);
            store(column_along * up.count() + column_up, sums);
            magnitude_ += area * std::max(std::ranges::max(sums), -std::ranges::min(sums));
        }
    }
}

void RaySums::store(int column, std::span<const double> sums) {
    float* row = &sums_[std::size_t{1} * column * (nodes_in_pitch + 1) * row_length_];
    for (int node = 0; node <= nodes_in_pitch; ++node, row += row_length_)
        for (int n = 0; n < row_length_; ++n) row[n] = static_cast<float>(sums[n * nodes_in_pitch + node]);
}

RaySums::Run RaySums::sums(const LatticeTriangle& triangle) const {
    const int least = std::min({0, triangle.along, triangle.up});
    const auto start = static_cast<float>(-least * nodes_in_pitch),
               along = static_cast<float>(triangle.along * nodes_in_pitch),
               up = static_cast<float>(triangle.up * nodes_in_pitch);
    const float* table = sums_.data() + (triangle.position + least - first_);
    const std::vector<Ray>& rays = rays_[triangle.right_angle];
    Run total{};
    with_widest_vectors([&] {
        constexpr int batch = 64;
        std::array<int, batch> places;
        std::array<float, batch> early, late;
        Run from_early{}, from_late{};
        const int row_length = row_length_;
        for (std::size_t first = 0; first < rays.size(); first += batch) {
            const int count = static_cast<int>(std::min<std::size_t>(batch, rays.size() - first));
            const Ray* ray = &rays[first];
#pragma omp simd
            for (int n = 0; n < count; ++n) {
                const float depth = start + along * ray[n].at[0] + up * ray[n].at[1];
                const int node = static_cast<int>(depth);
                const auto whole = static_cast<unsigned>(node);
                late[n] = ray[n].area * (depth - static_cast<float>(node));
                early[n] = ray[n].area - late[n];
                places[n] =
                    static_cast<int>((ray[n].column * (nodes_in_pitch + 1) + whole % nodes_in_pitch) * row_length +
                                     whole / nodes_in_pitch);
            }
            for (int n = 0; n < count; ++n) {
                const float *before = table + places[n], *after = before + row_length;
#pragma omp simd
                for (int l = 0; l < run; ++l) {
                    from_early[l] += early[n] * before[l];
                    from_late[l] += late[n] * after[l];
                }
            }
        }
        for (int l = 0; l < run; ++l) total[l] = from_early[l] + from_late[l];
    });
    return total;
}

}  // namespace stopewright::slices
