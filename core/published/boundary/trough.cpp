// A stope is two half cross-sections, one on each side of the trough, between two end walls. The rock in a half
// before a wall is integrated exactly, once for each pair, and every stope is then four look-ups.
#include <tuple>

#include "core/published/boundary/boundary.h"

namespace stopewright {
namespace {

// Lengths here are in the block's own axes: along strike, across it and up, from its low corner.
struct Half {
    double trough = 0, side = 0, slope = 0;  // where the trough and the side wall lie; the spread for each metre up

    double shoulder() const { return (side - trough) / slope; }
    double edge(double z) const { return trough + slope * std::min(z, shoulder()); }
};

struct EndWall {
    double foot = 0, lean = 0;

    double at(double z) const { return foot + lean * z; }
};

class Block {
public:
    Block(const ValueGrid& grid, int strike) : strike_(strike), box_(grid.lattice.bounds()) {
        const Cell shape = grid.value.shape;
        count_ = {shape[strike], shape[1 - strike], shape[2]};
        size_ = {box_.size()[strike], box_.size()[1 - strike], box_.size().z};
        cell_ = {size_.x / count_[0], size_.y / count_[1], size_.z / count_[2]};
        sums_ = Grid<double>(count_ + Cell{2, 2, 0});
        for_each_cell({{}, count_}, [&](Cell c) {
            const double own = grid.value[{c[strike], c[1 - strike], c[2]}] / cell_.z;
            sums_[c + Cell{1, 1, 0}] = own + sums_[c + Cell{0, 1, 0}] + sums_[c + Cell{1, 0, 0}] - sums_[c];
        });
    }

    Vec3 size() const { return size_; }
    Cell count() const { return count_; }

    // Between the places where an edge meets a cell's face the integrand is quadratic, so two Gauss points are exact.
    double value_before(const Half& half, const EndWall& wall) const {
        std::vector<double> cuts{std::min(half.shoulder(), size_.z)};
        for (int n = 0; n <= count_[2]; ++n) cuts.push_back(n * cell_.z);
        for (const auto& [axis, start, slope] : {std::tuple(0, wall.foot, wall.lean), {1, half.trough, half.slope}})
            for (int n = 0; n <= count_[axis] && slope != 0; ++n)
                if (const double z = (n * cell_[axis] - start) / slope; z > 0 && z < size_.z) cuts.push_back(z);
        std::ranges::sort(cuts);
        double sum = 0;
        for (std::size_t n = 1; n < cuts.size(); ++n) {
            const double middle = (cuts[n] + cuts[n - 1]) / 2, reach = (cuts[n] - cuts[n - 1]) / 2;
            const int layer = std::min(count_[2] - 1, static_cast<int>(middle / cell_.z));
            for (const double z : {middle - reach * std::numbers::inv_sqrt3, middle + reach * std::numbers::inv_sqrt3})
                sum += reach * (within(wall.at(z), half.edge(z), layer) - within(wall.at(z), half.trough, layer));
        }
        return half.slope > 0 ? sum : -sum;
    }

    Mesh solid(const Half& near, const Half& far, const EndWall& start, const EndWall& end) const {
        std::vector<std::pair<double, double>> outline{{near.trough, 0}};
        if (far.shoulder() < size_.z - 1e-6) outline.emplace_back(far.side, far.shoulder());
        outline.emplace_back(far.edge(size_.z), size_.z);
        outline.emplace_back(near.edge(size_.z), size_.z);
        if (near.shoulder() < size_.z - 1e-6) outline.emplace_back(near.side, near.shoulder());
        const int count = static_cast<int>(outline.size());
        Mesh mesh;
        for (const EndWall& wall : {start, end})
            for (const auto& [across, z] : outline)
                mesh.points.push_back(box_.low +
                                      (strike_ == 0 ? Vec3{wall.at(z), across, z} : Vec3{across, wall.at(z), z}));
        for (int n = 0; n < count; ++n) {
            mesh.add_face(std::array{n, (n + 1) % count, count + (n + 1) % count, count + n});
            if (n >= 2) mesh.triangles.insert(mesh.triangles.end(), {{0, n, n - 1}, {count, count + n - 1, count + n}});
        }
        if (strike_ == 1) mesh.turn_inside_out();
        return mesh;
    }

private:
    // The value in each metre of a layer's height, up to a point in plan.
    double within(double along, double across, int layer) const {
        const double u = std::clamp<double>(along / cell_.x, 0, count_[0]),
                     v = std::clamp<double>(across / cell_.y, 0, count_[1]);
        const int i = static_cast<int>(u), j = static_cast<int>(v);
        const auto row = [&](int at) {
            return sums_[{at, j, layer}] * (j + 1 - v) + sums_[{at, j + 1, layer}] * (v - j);
        };
        return row(i) * (i + 1 - u) + row(i + 1) * (u - i);
    }

    int strike_;
    Box box_;
    Cell count_{};
    Vec3 size_, cell_;
    Grid<double> sums_;
};

// `way` is -1 at the start and 1 at the end. A wall's outermost edge lies on one of the positions.
std::vector<EndWall> end_walls(const Block& block, const std::vector<double>& angles, int way) {
    std::vector<EndWall> walls;
    for (const double position : even_planes(0, block.size().x, std::min(block.count()[0], 12))) {
        for (const double angle : angles) {
            const double lean = angle == 90 ? 0 : way / std::tan(radians(angle));
            const EndWall wall{position - (angle < 90 ? lean * block.size().z : 0), lean};
            if (std::abs(wall.at(angle < 90 ? 0 : block.size().z) - block.size().x / 2) <= block.size().x / 2 + 1e-9)
                walls.push_back(wall);
        }
    }
    return walls;
}

struct Side {
    std::vector<Half> halves;
    std::vector<std::vector<double>> before;  // for each wall, the value of each half

    std::pair<double, std::size_t> best_between(std::size_t start, std::size_t end) const {
        std::pair<double, std::size_t> best{-infinity, 0};
        for (std::size_t n = 0; n < halves.size(); ++n)
            if (const double value = before[end][n] - before[start][n]; value > best.first) best = {value, n};
        return best;
    }
};

}  // namespace

std::optional<std::pair<Mesh, double>> best_trough_stope(const ValueGrid& grid, const BoundaryRules& rules) {
    const Block block(grid, rules.strike_axis);
    std::vector<EndWall> walls = end_walls(block, rules.wall_angles, -1);
    const std::size_t starts = walls.size();
    std::ranges::copy(end_walls(block, rules.wall_angles, 1), std::back_inserter(walls));
    const std::vector<double> positions = even_planes(0, block.size().y, std::clamp(block.count()[1], 2, 10));

    std::optional<std::pair<Mesh, double>> best;
    for (const double trough :
         rules.trough_position ? std::vector{*rules.trough_position * block.size().y} : positions) {
        std::array<Side, 2> sides;
        for (const double side : positions)
            for (const double angle : rules.trough_angles)
                if (std::abs(side - trough) > 1e-6)
                    sides[side > trough ? 1 : 0].halves.push_back(
                        {trough, side, (side > trough ? 1 : -1) / std::tan(radians(angle))});
        if (sides[0].halves.empty() || sides[1].halves.empty()) continue;
        for (Side& side : sides) {
            for (const EndWall& wall : walls) {
                std::vector<double>& values = side.before.emplace_back();
                for (const Half& half : side.halves) values.push_back(block.value_before(half, wall));
            }
        }
        for (std::size_t start = 0; start < starts; ++start) {
            for (std::size_t end = starts; end < walls.size(); ++end) {
                const double shortest = std::min(walls[end].foot - walls[start].foot,
                                                 walls[end].at(block.size().z) - walls[start].at(block.size().z));
                if (shortest < 0.01 * block.size().x) continue;
                const auto near = sides[0].best_between(start, end), far = sides[1].best_between(start, end);
                if (near.first + far.first > (best ? best->second * (1 + 1e-12) : 0))
                    best = {block.solid(sides[0].halves[near.second], sides[1].halves[far.second], walls[start],
                                        walls[end]),
                            near.first + far.first};
            }
        }
    }
    return best;
}

}  // namespace stopewright
