#include "core/methods/slices/bound/corner_lattice.h"

#include <tuple>

namespace stopewright::slices {
namespace {

constexpr double no_pitch = 1e-7;        // a limit this near a whole number of pitches is one
constexpr double most_pitches = 20'000;  // along a tube

// How often a layout is on each limit: the least width, the greatest, the pillar, and the steepest edges along and up.
// Each counts a little anyway. An edge counts less than a corner, for turning a wall does not add to the stope.
std::array<double, 5> binding(const Terms& terms, Slices layout) {
    constexpr double edge = 0.5;
    const double near_enough = terms.width.low / 20;
    const std::array steepest{terms.rules.strike_slope() * terms.along, terms.rules.up_slope() * terms.up};
    std::ranges::sort(layout, {}, &Slice::middle);
    std::array<double, 5> counts{0.5, 0.5, 0.5, 0, 0};
    for (std::size_t n = 0; n < layout.size(); ++n) {
        const auto& [near, far] = layout[n].walls;
        for (int corner = 0; corner < 4; ++corner) {
            const double width = far[corner] - near[corner];
            if (width < terms.width.low + near_enough) ++counts[0];
            if (width > terms.width.high - near_enough) ++counts[1];
            if (n > 0 && near[corner] - layout[n - 1].walls[1][corner] < terms.pillar + near_enough) ++counts[2];
            for (int way = 0; way < 2; ++way)
                for (const Wall& wall : {near, far})
                    if (wall[corner] - wall[corner ^ (1 << way)] > steepest[way] - near_enough) counts[3 + way] += edge;
        }
    }
    return counts;
}

}  // namespace

CornerLattice::CornerLattice(const Terms& terms, double pitch, double far_shift)
    : terms_(&terms),
      pitch_(pitch),
      origin_(terms.span.low - 2 * pitch),
      far_shift_(far_shift),
      strike_slope_(terms.rules.strike_slope()),
      up_slope_(terms.rules.up_slope()),
      footwall_slope_(1 / std::tan(radians(terms.rules.footwall_dip))),
      hangingwall_slope_(1 / std::tan(radians(terms.rules.hangingwall_dip))) {
    far_shift_ += at_most(terms.width.low - far_shift) * pitch_;  // so that the least width is 0 pitches
    reach_ = {at_least(std::min(terms.span.length(), strike_slope_ * terms.along)),
              at_least(std::min(terms.span.length(), up_slope_ * terms.up))};
}

std::optional<CornerLattice> CornerLattice::near_pitch(const Terms& terms, double pitch, const Slices& layout) {
    constexpr double range = 1.15;    // either way
    constexpr double straying = 1.0;  // the loosening, in pitches, that is as bad as a pitch e times too long or short
    if (!(terms.span.length() / pitch < most_pitches)) return std::nullopt;
    const std::array<double, 3> limits{terms.width.low, terms.width.high, -terms.pillar};
    const std::array<double, 5> weights = binding(terms, layout);
    std::vector<double> pitches{pitch};
    for (const double length : {limits[1] - limits[0], limits[1] - limits[2], limits[0] - limits[2]})
        for (int n = static_cast<int>(length / pitch / range) + 1; n <= length / pitch * range; ++n)
            pitches.push_back(length / n);

    std::optional<CornerLattice> best;
    double least = infinity;
    for (const double tried : pitches) {
        for (const double far_shift : limits) {
            const CornerLattice lattice(terms, tried, far_shift);
            const LatticeRules rules = lattice.rules();
            if (rules.pillar.corners.least < 1) continue;
            const auto loosened = [&](double length, int whole) { return std::abs(length / tried - whole); };
            const double shift = lattice.far_shift_;
            const std::array by{loosened(limits[0] - shift, rules.width.corners.least),
                                loosened(limits[1] - shift, rules.width.corners.most),
                                loosened(shift - limits[2], rules.pillar.corners.least),
                                loosened(lattice.strike_slope_ * terms.along, rules.reach[0]),
                                loosened(lattice.up_slope_ * terms.up, rules.reach[1])};
            double cost = 0;
            for (int n = 0; n < 5; ++n) cost += weights[n] * (by[n] + straying * std::abs(std::log(tried / pitch)));
            if (cost < least) std::tie(least, best) = std::pair(cost, lattice);
        }
    }
    return best;
}

int CornerLattice::at_most(double length) const { return static_cast<int>(std::floor(length / pitch_ + no_pitch)); }

Wall CornerLattice::wall(int side, const LatticeWall& wall) const {
    Wall placed{.is_flipped = {wall.flipped}};
    for (int n = 0; n < 4; ++n) placed[n] = depth(side, wall.corners[n]);
    return placed;
}

// The sum of two corners is rounded by less than two pitches, so a centre may be half a pitch past its limit.
LatticeRules CornerLattice::rules() const {
    const double narrowest = terms_->width.low - far_shift_, widest = terms_->width.high - far_shift_,
                 pillar = terms_->pillar + far_shift_;
    return {{{at_most(narrowest), at_least(widest)}, {at_most(2 * narrowest) - 1, at_least(2 * widest) + 1}},
            {{.least = at_most(pillar)}, {.least = at_most(2 * pillar) - 1}},
            reach_};
}

// A true triangle's differences are less than a pitch from these.
bool CornerLattice::allows_triangle(int side, int along, int up) const {
    if (std::abs(along) > reach_[0] || std::abs(up) > reach_[1]) return false;
    const auto least_slope = [&](int difference, double length) {
        return difference == 0 ? 0 : (std::abs(difference) - 1 + no_pitch) * pitch_ / length;
    };
    const double least_along = least_slope(along, terms_->along), least_up = least_slope(up, terms_->up);
    if (terms_->rules.is_flat())
        return least_along * least_along + least_up * least_up <= strike_slope_ * strike_slope_;
    const double most_along = std::min(strike_slope_, (std::abs(along) + 1) * pitch_ / terms_->along);
    const double limit = (up > 0) != (side == 1) ? hangingwall_slope_ : footwall_slope_;
    return least_along <= strike_slope_ && least_up * least_up <= limit * limit * (1 + most_along * most_along);
}

// The triangles' normals (along, up, 1) differ by no more than the sine of their angle times their lengths.
int CornerLattice::most_warp() const {
    if (!terms_->rules.max_twist) return Window::endless;
    const double longest_squared = 1 + strike_slope_ * strike_slope_ + up_slope_ * up_slope_;
    const double warp =
        std::sin(radians(*terms_->rules.max_twist)) * longest_squared / std::hypot(1 / terms_->along, 1 / terms_->up);
    return at_least(std::min(warp, 2 * terms_->span.length())) + 1;
}

Window CornerLattice::corners(int side) const {
    const double spare = terms_->width.low;
    return {at_most(terms_->span.low + side * spare - depth(side, 0)),
            at_least(terms_->span.high - (1 - side) * spare - depth(side, 0))};
}

WallBoxes CornerLattice::all_walls() const {
    const auto [along, up] = reach_;
    const Cell reach{along, up, along + up};
    const Interval ore = terms_->ore;
    WallBoxes boxes;
    for (int side = 0; side < 2; ++side) {
        const auto [first, last] = corners(side);
        // Some corner is past the start of the ore, less a stope's width for a near wall, and some before its end.
        const int start = at_most(ore.low - (1 - side) * terms_->width.high - depth(side, 0)),
                  end = at_least(ore.high + side * terms_->width.high - depth(side, 0));
        boxes[side].resize(std::max(corners(0).most, corners(1).most) + 1);
        for (int position = first; position <= last; ++position) {
            CellBox box{Cell{position, position, position} - reach,
                        Cell{position + 1, position + 1, position + 1} + reach};
            if (position + reach[2] < start || position - reach[2] > end) continue;
            if (position + std::max(along, up) < start) box.low[2] = std::max(box.low[2], start);
            if (position - std::max(along, up) > end) box.high[2] = std::min(box.high[2], end + 1);
            boxes[side][position] = common(box, {{first, first, first}, {last + 1, last + 1, last + 1}});
        }
    }
    return boxes;
}

WallBoxes CornerLattice::walls_near(const CornerLattice& other, const WallBoxes& boxes) const {
    WallBoxes near = all_walls();
    for (int side = 0; side < 2; ++side) {
        const auto first = [&](int corner) { return at_most(other.depth(side, corner - 1) - depth(side, 0)); };
        const auto last = [&](int corner) { return at_least(other.depth(side, corner + 1) - depth(side, 0)); };
        std::vector<CellBox> reached(near[side].size());
        for (int position = 0; position < std::ssize(boxes[side]); ++position) {
            CellBox box = boxes[side][position];
            if (box.empty()) continue;
            for (int axis = 0; axis < 3; ++axis)
                std::tie(box.low[axis], box.high[axis]) = std::pair(first(box.low[axis]), last(box.high[axis] - 1) + 1);
            for (int at = std::max(0, first(position)); at <= last(position) && at < std::ssize(reached); ++at)
                reached[at] = hull(reached[at], box);
        }
        for (std::size_t at = 0; at < reached.size(); ++at) near[side][at] = common(near[side][at], reached[at]);
    }
    return near;
}

}  // namespace stopewright::slices
