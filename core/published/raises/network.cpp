#include "core/published/raises/network.h"

#include "core/foundation/base/closure.h"

namespace stopewright::raises {
namespace {

int steps_in(double length, double step) { return static_cast<int>(std::clamp(std::round(length / step), 1.0, 1e6)); }

// A block needs the three nearer ones, so what it needs spreads by a sector for each ring: a petal. This is the
// number of sectors at which the petal of an outermost block is as wide as the rules ask.
int sector_count(int rings, double width_share) {
    Interval turn{0, 3};  // of the petal's edge, from the rim to the raise
    for (int n = 0; n < 20; ++n) {
        const double middle = (turn.low + turn.high) / 2;
        double widest = 0;
        for (int r = 1; r < 16; ++r) widest = std::max(widest, r / 8.0 * std::sin(middle * (1 - r / 16.0)));
        (widest < width_share ? turn.low : turn.high) = middle;
    }
    return std::max(8, steps_in(2 * std::numbers::pi * rings, turn.high));
}

}  // namespace

Ground::Ground(const ValueGrid& grid, Cell coarsening)
    : origin(grid.lattice.bounds().low), cell(grid.lattice.box(Cell{}).size()) {
    Cell shape{};
    for (int a = 0; a < 3; ++a) {
        cell[a] *= coarsening[a];
        shape[a] = (grid.value.shape[a] - 1) / coarsening[a] + 1;
    }
    value = Grid<float>(shape);
    for_each_cell(grid.value.all(), [&](Cell c) {
        value[{c[0] / coarsening[0], c[1] / coarsening[1], c[2] / coarsening[2]}] +=
            !grid.barred.empty() && grid.barred[c] != 0 ? barred : static_cast<float>(grid.value[c]);
    });
}

Cell Ground::cell_at(Vec3 point) const {
    // Shifted so that the cast rounds down just outside the grid too.
    const auto index = [&](int a) { return static_cast<int>((point[a] - origin[a]) / cell[a] + 65536) - 65536; };
    return {index(0), index(1), index(2)};
}

double RadialNetwork::block_count(double radius, double height, const RaiseRules& rules, double step) {
    return 1.0 * steps_in(radius, step) * sector_count(steps_in(radius, step), rules.width_share) *
           steps_in(height, step);
}

RadialNetwork::RadialNetwork(const Ground& ground, const CellSet& mined, const Raise& raise, const RaiseRules& rules,
                             double step)
    : ground_(ground),
      raise_(raise),
      rings_(steps_in(raise.radius, step)),
      sectors_(sector_count(rings_, rules.width_share)),
      layers_(steps_in(raise.top - raise.bottom, step)),
      ring_width_(raise.radius / rings_),
      layer_height_((raise.top - raise.bottom) / layers_) {
    link_spokes(rules);
    value_blocks(mined);
}

// A wall may draw in by a set amount from one layer to the next. That is rarely a whole number of rings, so it is
// dealt out along the layers as a line is drawn in pixels: any angle is then kept to within one ring. A leaning
// raise carries its blocks with it, and the amount changes to match, so angles are still from the horizontal.
void RadialNetwork::link_spokes(const RaiseRules& rules) {
    const double hanging = 1 / std::tan(radians(rules.hangingwall_dip)),
                 foot = 1 / std::tan(radians(rules.footwall_dip));
    links_.resize(std::size_t{1} * layers_ * sectors_);
    for (int sector = 0; sector < sectors_; ++sector) {
        const double outward = raise_.lean_x * std::cos(bearing(sector)) + raise_.lean_y * std::sin(bearing(sector));
        const auto rings_above = [&](int layer, double slope) {
            const double each = std::max(0.0, slope) * layer_height_ / ring_width_ + 1e-9;
            return static_cast<int>(each * (layer + 1)) - static_cast<int>(each * layer);
        };
        for (int layer = 0; layer < layers_; ++layer) {
            const int spoke = layer * sectors_ + sector;
            const auto link = [&](int to_layer, int to_sector, int inward) {
                const int other = to_layer * sectors_ + (to_sector + sectors_) % sectors_;
                return to_layer < 0 || to_layer >= layers_ ? Link{}
                                                           : Link{(other - spoke) * rings_ - inward, other * rings_};
            };
            links_[spoke] = {link(layer - 1, sector, rings_above(layer - 1, foot - outward)),
                             link(layer + 1, sector, rings_above(layer, hanging + outward)), link(layer, sector - 1, 1),
                             link(layer, sector + 1, 1), link(layer, sector, 1)};
        }
    }
}

void RadialNetwork::value_blocks(const CellSet& mined) {
    std::vector<float> worth;
    worth.reserve(links_.size() * rings_);
    double paying = 1e-30;
    for (int layer = 0; layer < layers_; ++layer) {
        const Vec3 axis = raise_.at(raise_.bottom + (layer + 0.5) * layer_height_);
        for (int sector = 0; sector < sectors_; ++sector) {
            const Vec3 way = Vec3{std::cos(bearing(sector)), std::sin(bearing(sector)), 0} * ring_width_;
            for (int ring = 0; ring < rings_; ++ring) {
                const Cell c = ground_.cell_at(axis + way * (ring + 0.5));
                const float value = !ground_.value.all().holds(c)     ? Ground::barred
                                    : !mined.empty() && mined[c] != 0 ? 0
                                                                      : ground_.value[c];
                paying += std::max(0.0F, worth.emplace_back(value * (static_cast<float>(ring) +
                                                                     0.5F)));  // a block's volume goes as its radius
            }
        }
    }
    // Whole numbers make the flow exact. No block need cost more than all the ore can pay.
    constexpr double all_ore = 1e12;
    values_.reserve(worth.size());
    for (const float value : worth)
        values_.push_back(static_cast<std::int64_t>(std::max(-2 * all_ore, value * (all_ore / paying))));
}

std::vector<int> RadialNetwork::best_stope() const {
    const std::vector<std::uint8_t> taken = Closure(values_, *this).solve();
    Box reach;
    for (const double z : {raise_.bottom, raise_.top})
        for (const double side : {-raise_.radius, raise_.radius}) reach.add(raise_.at(z) + Vec3{side, side, 0});
    std::vector<int> cells;
    for_each_cell(
        common({ground_.cell_at(reach.low), ground_.cell_at(reach.high) + Cell{1, 1, 1}}, ground_.value.all()),
        [&](Cell c) {
            const Vec3 centre = ground_.centre(c), out = centre - raise_.at(centre.z);
            const int ring = static_cast<int>(length(out) / ring_width_);
            if (ring >= rings_ || centre.z <= raise_.bottom || centre.z >= raise_.top ||
                ground_.value[c] == Ground::barred)
                return;
            const int sector =
                static_cast<int>((std::atan2(out.y, out.x) / (2 * std::numbers::pi) + 1) * sectors_) % sectors_;
            const int layer = std::min(layers_ - 1, static_cast<int>((centre.z - raise_.bottom) / layer_height_));
            if (taken[(layer * sectors_ + sector) * rings_ + ring] != 0)
                cells.push_back(static_cast<int>(ground_.value.index(c)));
        });
    return cells;
}

}  // namespace stopewright::raises
