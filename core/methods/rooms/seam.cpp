#include "core/methods/rooms/seam.h"

#include "core/foundation/base/closure.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/site/zoning.h"

namespace stopewright::rooms {
namespace {

constexpr double rounding_in_elevation = 1e-9;

// The rock in one upright column.
struct RockColumn {
    // What one row adds to barren rock, spread evenly between two elevations.
    struct Layer {
        double low = 0, high = 0, value = 0;
    };

    std::vector<Layer> layers;
    double barren_value = 0;  // of a unit of height
    Interval best;            // its own best room, with no regard to its neighbours
    double best_value = 0;

    // Differences of this are values.
    double value_below(double elevation) const {
        double value = barren_value * elevation;
        for (const Layer& layer : layers)
            value += layer.value * std::clamp((elevation - layer.low) / (layer.high - layer.low), 0.0, 1.0);
        return value;
    }
    double value_in(Interval room) const { return value_below(room.high) - value_below(room.low); }
};

// Only the rock around that room is kept, since the seam gains nothing from the rest.
void find_best_room(Interval heights, RockColumn& column) {
    Interval ore{infinity, -infinity};
    for (const RockColumn::Layer& layer : column.layers)
        if (layer.value + column.barren_value * (layer.high - layer.low) > 0)
            ore = {std::min(ore.low, layer.low), std::max(ore.high, layer.high)};

    constexpr int steps_in_least_height = 4;
    const double step = heights.low / steps_in_least_height;
    const int most_steps = static_cast<int>(heights.high / step + rounding_in_elevation);
    std::vector<double> below;
    for (int n = 0; ore.low + n * step < ore.high + 2 * heights.low + step; ++n) {
        const double back = ore.low - heights.low + n * step;
        below.push_back(column.value_below(back));
        for (int steps = steps_in_least_height; steps <= std::min(n, most_steps); ++steps) {
            if (below[n] - below[n - steps] <= column.best_value) continue;
            column.best_value = below[n] - below[n - steps];
            column.best = {back - steps * step, back};
        }
    }
    if (column.best_value == 0) column.layers = {};
    std::erase_if(column.layers, [&](const RockColumn::Layer& layer) {
        return layer.high < column.best.low - heights.high || layer.low > column.best.high + heights.high;
    });
}

// The ore of a zone with another method counts as barren, and rock that must stay as far worse.
Grid<RockColumn> columns_of(const Site& site, const RoomRules& rules, const Lattice& lattice, const Rows& rows) {
    constexpr double times_barren_if_barred = 10;
    const StopeLimits& limits = site.zones[rules.main_zone].limits;
    const double elevation = site.framework.to_world(lattice.bounds().centre()).elevation;
    const double barren = limits.rock_value(site.rock.piece(Rock::missing, 1, elevation));
    const Vec3 size = lattice.box(Cell{}).size();
    Grid<RockColumn> columns(lattice.shape(), {.layers = {}, .barren_value = barren * size.x * size.y, .best = {}});

    const LatticeCutter cutter(lattice, site.model_to_framework);
    for (const std::uint32_t row : rows) {
        if (site.could_pay(row) && !is_in_open_zone(site, row)) continue;
        const double own = site.bars_row(row) ? times_barren_if_barred * barren
                                              : limits.rock_value(site.rock.piece(row, 1, elevation));
        const Box reach = site.reach_of(row);
        cutter.cut(site.block(row), columns.all(), [&](Cell column, double volume, Vec3) {
            columns[column].layers.push_back({reach.low.z, reach.high.z, (own - barren) * volume});
        });
    }
    in_batches(columns.cells.size(), 1024, [&](std::size_t, std::size_t begin, std::size_t end) {
        for (std::size_t n = begin; n < end; ++n) find_best_room(rules.heights(), columns.cells[n]);
    });
    return columns;
}

// Node 2n is the floor of column n, and the next is its back.
class SeamFitter {
public:
    // `rise` is the most from one column to the next, along X and along Y.
    SeamFitter(const Grid<RockColumn>& columns, Interval heights, Interval bounds, Vec3 rise)
        : columns_(columns), heights_(heights), bounds_(bounds), rise_(rise), elevations_(2 * columns.cells.size()) {}

    Grid<Interval> fit() {
        constexpr int most_jumps = 8, halvings = 5, most_moves_of_one_size = 12;
        start_from_the_best_rooms();
        for (int jump = most_jumps; jump > 0; --jump)
            for (const double way : {1, -1}) move_by(way * jump * heights_.low);
        for (int halving = 1; halving <= halvings; ++halving) {
            const double step = std::ldexp(heights_.low, -halving);
            for (int moves = 0; moves < most_moves_of_one_size; ++moves) {
                const bool has_risen = move_by(step);
                if (!move_by(-step) && !has_risen) break;
            }
        }
        Grid<Interval> rooms(columns_.shape);
        for (std::size_t n = 0; n < rooms.cells.size(); ++n)
            rooms.cells[n] = {elevations_[2 * n], elevations_[2 * n + 1]};
        return rooms;
    }

    // For the closure: the nodes that must move if this one does. Four arcs are to its neighbours, and one is between
    // the floor and the back.
    static int degree(int /*node*/) { return 5; }
    int head(int node, int arc) const {
        const double moved = elevations_[node] + step_;
        if (arc == 4) {
            const int other = is_back(node) ? node - 1 : node + 1;
            const double height = is_back(node) ? moved - elevations_[other] : elevations_[other] - moved;
            const bool is_allowed =
                height > heights_.low - rounding_in_elevation && height < heights_.high + rounding_in_elevation;
            return is_allowed ? -1 : other;
        }
        const int axis = arc / 2;
        const Cell beside = stopewright::moved(columns_.cell_at(node / 2), axis, arc % 2 == 0 ? -1 : 1);
        if (!columns_.all().holds(beside)) return -1;
        const int other = 2 * static_cast<int>(columns_.index(beside)) + node % 2;
        return std::abs(moved - elevations_[other]) < rise_[axis] + rounding_in_elevation ? -1 : other;
    }

private:
    static bool is_back(int node) { return node % 2 == 1; }

    // The surface within the gradient that lies nearest beneath all of the best rooms' middles (`way` 1), or over them.
    Grid<double> envelope_of_best_rooms(double way) const {
        Grid<double> surface(columns_.shape, infinity);
        for (std::size_t n = 0; n < surface.cells.size(); ++n)
            if (const RockColumn& column = columns_.cells[n]; column.best_value > 0)
                surface.cells[n] = way * (column.best.low + column.best.high) / 2;
        const auto count = static_cast<int>(surface.cells.size());
        for (const int direction : {1, -1}) {
            for (int turn = 0; turn < count; ++turn) {
                const Cell here = surface.cell_at(direction > 0 ? turn : count - 1 - turn);
                for (const int axis : {0, 1})
                    if (const Cell before = moved(here, axis, -direction); surface.all().holds(before))
                        surface[here] = std::min(surface[here], surface[before] + rise_[axis]);
            }
        }
        for (double& elevation : surface.cells) elevation = elevation < infinity ? way * elevation : bounds_.low;
        return surface;
    }

    // Stray ore far above or below would pull one envelope away from the seam, so each is tried, and their mean.
    void start_from_the_best_rooms() {
        const Grid<double> beneath = envelope_of_best_rooms(1), over = envelope_of_best_rooms(-1);
        double best = -infinity;
        for (const double share : {0.5, 0.0, 1.0}) {
            std::vector<double> elevations;
            double value = 0;
            for (std::size_t n = 0; n < beneath.cells.size(); ++n) {
                const double middle = std::lerp(beneath.cells[n], over.cells[n], share);
                const double floor =
                    std::max(bounds_.low, std::min(middle - heights_.low / 2, bounds_.high - heights_.low));
                elevations.insert(elevations.end(), {floor, floor + heights_.low});
                value += std::max(0.0, columns_.cells[n].value_in({floor, floor + heights_.low}));
            }
            if (value <= best) continue;
            best = value;
            elevations_ = std::move(elevations);
        }
    }

    // Returns whether any elevation moved.
    bool move_by(double step) {
        constexpr double weight_of_barren_columns = 0.01;  // few of them will be mined
        step_ = step;
        std::vector<double> gains(elevations_.size());
        double scale = 0;
        for (int node = 0; node < std::ssize(gains); ++node) {
            const RockColumn& column = columns_.cells[node / 2];
            const double weight = column.best_value > 0 ? 1 : weight_of_barren_columns;
            const double gain = weight * column.value_in({elevations_[node], elevations_[node] + step});
            gains[node] = is_back(node) ? gain : -gain;
            scale += std::abs(gain);
        }
        if (scale == 0) return false;
        constexpr double all_gains = 1e11;  // in whole numbers; one node that leaves the bounds loses twice as much
        std::vector<std::int64_t> whole;
        for (std::size_t node = 0; node < gains.size(); ++node) {
            const double moved = elevations_[node] + step;
            const bool is_within =
                moved > bounds_.low - rounding_in_elevation && moved < bounds_.high + rounding_in_elevation;
            // Rounded down, so that what is only the noise of the sums never pays for a move.
            whole.push_back(
                static_cast<std::int64_t>(is_within ? std::floor(gains[node] / scale * all_gains) : -2 * all_gains));
        }
        const std::vector<std::uint8_t> moves = Closure(whole, *this).solve();
        for (std::size_t node = 0; node < moves.size(); ++node) elevations_[node] += moves[node] != 0 ? step : 0;
        return std::ranges::count(moves, 1) > 0;
    }

    const Grid<RockColumn>& columns_;
    Interval heights_, bounds_;
    Vec3 rise_;
    std::vector<double> elevations_;
    double step_ = 0;  // of the move that is being chosen
};

// A place on a row of `count` points, as the point before it and the share of the way to the next.
std::pair<int, double> between_points(double place, int count) {
    const double within = std::clamp(place, 0.0, count - 1.0);
    const int before = std::max(0, std::min(static_cast<int>(within), count - 2));
    return {before, within - before};
}

template <class Read>
double interpolated(Cell shape, double x, double y, Read&& read) {
    const auto [i, along_x] = between_points(x, shape[0]);
    const auto [j, along_y] = between_points(y, shape[1]);
    const int next_i = std::min(i + 1, shape[0] - 1), next_j = std::min(j + 1, shape[1] - 1);
    return std::lerp(std::lerp(read(Cell{i, j, 0}), read(Cell{i, next_j, 0}), along_y),
                     std::lerp(read(Cell{next_i, j, 0}), read(Cell{next_i, next_j, 0}), along_y), along_x);
}

}  // namespace

Seam::Seam(const Site& site, const RoomRules& rules, const Box& ground, const Rows& rows) : ground_(ground) {
    constexpr double most_columns = 60'000;
    const Vec3 cell = site.framework.cell, size = ground.size();
    const double cells_in_a_side = std::ceil(std::sqrt(size.x / cell.x * size.y / cell.y / most_columns));
    Lattice lattice;
    for (const int axis : {0, 1}) {
        const int count = std::max(1, static_cast<int>(std::lround(size[axis] / cell[axis] / cells_in_a_side)));
        lattice.planes[axis] = even_planes(ground.low[axis], ground.high[axis], count);
        column_size_[axis] = size[axis] / count;
    }
    lattice.planes[2] = {ground.low.z, ground.high.z};

    const Grid<RockColumn> columns = columns_of(site, rules, lattice, rows);
    const Vec3 rise = column_size_ * rules.method.max_gradient;
    elevations_ = SeamFitter(columns, rules.heights(), {ground.low.z, ground.high.z}, rise).fit();

    value_before_ = Grid<double>(columns.shape + Cell{1, 1, 0});
    for_each_cell(columns.all(), [&](Cell column) {
        value_before_[column + Cell{1, 1, 0}] = columns[column].value_in(elevations_[column]);
    });
    value_before_.accumulate();
}

Interval Seam::at(double x, double y) const {
    const double i = (x - ground_.low.x) / column_size_.x - 0.5, j = (y - ground_.low.y) / column_size_.y - 0.5;
    return {interpolated(elevations_.shape, i, j, [&](Cell column) { return elevations_[column].low; }),
            interpolated(elevations_.shape, i, j, [&](Cell column) { return elevations_[column].high; })};
}

double Seam::rough_value_before(double x, double y) const {
    return interpolated(value_before_.shape, (x - ground_.low.x) / column_size_.x, (y - ground_.low.y) / column_size_.y,
                        [&](Cell corner) { return value_before_[corner]; });
}

double Seam::rough_value_in(const Box& box) const {
    return rough_value_before(box.high.x, box.high.y) - rough_value_before(box.low.x, box.high.y) -
           rough_value_before(box.high.x, box.low.y) + rough_value_before(box.low.x, box.low.y);
}

}  // namespace stopewright::rooms
