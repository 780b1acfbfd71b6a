#include "core/methods/lifts/best_lift.h"

#include <numeric>

namespace stopewright::lifts {
namespace {

// Raises each of `best` to the sum of the two numbers in its place, if that is greater. Most of the time is spent here.
void keep_greater_sums(const double* one, const double* other, int count, double* best) {
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        const double sum = one[n] + other[n];
        best[n] = sum > best[n] ? sum : best[n];
    }
}

// Offsets are counted from the first of the window throughout this class.
class LongestPath {
public:
    LongestPath(const LiftFloor& floor, const Sums& weights, const CellBox& window)
        : floor_(floor),
          grid_(floor.grid()),
          weights_(weights),
          window_(window),
          offsets_(window.shape()[1]),
          most_width_(std::min(grid_.most_width, offsets_ - 1)) {
        double most_to_gain = 1, in_a_cell = 0;
        for (int strip = window.low[0]; strip < window.high[0]; ++strip) {
            for (int offset = 1; offset < offsets_; ++offset) {
                const double worth = weighed(strip, offset, offset) - weighed(strip, offset - 1, offset - 1);
                most_to_gain += std::abs(worth);
                in_a_cell = std::max(in_a_cell, -worth);
            }
        }
        penalty_for_barred_cell_ = 4 * most_to_gain;
        // Far too little to cost anything, but where the rock is even a wall then runs straight.
        penalty_for_swing_ = 1e-3 * in_a_cell;
    }

    Lift find() {
        double best = 0;
        int last_station = -1;
        Walls last_walls;
        ending_at_.assign(1, Table(size_of_table(), 0));
        for (int strip = window_.low[0]; strip < window_.high[0]; ++strip) {
            ending_at_.push_back(advanced(strip, ending_at_.back()));
            const Table& here = ending_at_.back();
            const auto greatest = std::ranges::max_element(here);
            if (greatest == here.end() || *greatest <= best) continue;
            best = *greatest;
            last_station = strip + 1;
            const auto place = static_cast<int>(greatest - here.begin());
            last_walls = {place % offsets_, place % offsets_ + place / offsets_ + grid_.least_width};
        }
        return last_station < 0 ? Lift() : traced_back(last_station, last_walls);
    }

private:
    // For each width, and within that each offset of the near wall: the best lift that ends so at one station. It is
    // never below 0, which stands for a lift that starts there.
    using Table = std::vector<double>;

    std::size_t size_of_table() const {
        return std::max(0, most_width_ - grid_.least_width + 1) * std::size_t{1} * offsets_;
    }
    std::size_t place_of(Walls walls) const {
        return (walls.far - walls.near - grid_.least_width) * std::size_t{1} * offsets_ + walls.near;
    }

    double weighed(int strip, int from, int to) const {
        const Sums& sums = floor_.behind(strip, window_.low[1] + from, window_.low[1] + to);
        return std::inner_product(sums.begin(), sums.end(), weights_.begin(), 0.0);
    }

    // What each wall adds to a strip. Together they are charged for every barred cell that the strip touches.
    double worth_of_near_wall(int strip, int from, int to) const {
        const int barred = floor_.barred_before(strip, window_.low[1] + std::min(from, to));
        return -weighed(strip, from, to) + penalty_for_barred_cell_ * barred - penalty_for_swing_ * std::abs(to - from);
    }
    double worth_of_far_wall(int strip, int from, int to) const {
        const int barred = floor_.barred_before(strip, window_.low[1] + std::max(from, to));
        return weighed(strip, from, to) - penalty_for_barred_cell_ * barred - penalty_for_swing_ * std::abs(to - from);
    }

    // The walls are moved one after the other, which takes two short loops in place of one over every pair of swings.
    Table advanced(int strip, const Table& before) const {
        const int swing_most = grid_.most_swing, least = grid_.least_width;
        const int widths = most_width_ - least + 1;
        std::vector<double> worths(offsets_);

        // By the distance from the new near wall to the old far wall, which may be beyond the limits by a swing.
        Table half_moved(std::max(0, widths + 2 * swing_most) * std::size_t{1} * offsets_, -infinity);
        for (int swing = -swing_most; swing <= swing_most; ++swing) {
            const int first = std::max(0, -swing), end = offsets_ - std::max(0, swing);
            for (int from = first; from < end; ++from) worths[from] = worth_of_near_wall(strip, from, from + swing);
            for (int width = 0; width < widths; ++width) {
                const double* old = before.data() + width * std::size_t{1} * offsets_;
                double* moved = half_moved.data() + (width - swing + swing_most) * std::size_t{1} * offsets_;
                const int last = std::min(end, offsets_ - least - width);
                if (first < last)
                    keep_greater_sums(old + first, worths.data() + first, last - first, moved + first + swing);
            }
        }
        Table after(size_of_table(), 0);
        for (int swing = -swing_most; swing <= swing_most; ++swing) {
            const int first = std::max(0, swing), end = offsets_ - std::max(0, -swing);
            for (int to = first; to < end; ++to) worths[to] = worth_of_far_wall(strip, to - swing, to);
            for (int width = 0; width < widths; ++width) {
                const double* moved = half_moved.data() + (width - swing + swing_most) * std::size_t{1} * offsets_;
                double* best = after.data() + width * std::size_t{1} * offsets_;
                const int apart = least + width, near = std::max(0, first - apart), count = end - apart - near;
                if (count > 0) keep_greater_sums(moved + near, worths.data() + near + apart, count, best + near);
            }
        }
        return after;
    }

    // The walls at the station before, on the best lift that has these at `station`.
    Walls walls_before(int station, Walls walls) const {
        const int strip = station - 1, swing = grid_.most_swing;
        const Table& before = ending_at_[strip - window_.low[0]];
        double best = -infinity;
        Walls found;
        for (int near = std::max(0, walls.near - swing); near <= walls.near + swing; ++near) {
            for (int far = std::max(walls.far - swing, near + grid_.least_width);
                 far <= std::min({walls.far + swing, near + most_width_, offsets_ - 1}); ++far) {
                const double worth = before[place_of({near, far})] + worth_of_near_wall(strip, near, walls.near) +
                                     worth_of_far_wall(strip, far, walls.far);
                if (worth <= best) continue;
                best = worth;
                found = {near, far};
            }
        }
        return found;
    }

    Lift traced_back(int station, Walls walls) const {
        Lift lift{station, {walls}};
        while (ending_at_[lift.first_station - window_.low[0]][place_of(lift.walls.back())] > 0)
            lift.walls.push_back(walls_before(lift.first_station--, lift.walls.back()));
        std::ranges::reverse(lift.walls);
        for (Walls& each : lift.walls) each = {each.near + window_.low[1], each.far + window_.low[1]};
        return lift;
    }

    const LiftFloor& floor_;
    const LiftGrid& grid_;
    Sums weights_;
    CellBox window_;
    int offsets_, most_width_;
    double penalty_for_barred_cell_ = 0, penalty_for_swing_ = 0;
    std::vector<Table> ending_at_;  // each station of the window
};

// Half of an offset is the unit here, since a wall is known by where it crosses the middle of the strip.
double bound_on_strip(const LiftFloor& floor, int strip, int pillar) {
    const LiftGrid& grid = floor.grid();
    const int places = 2 * grid.offsets - 1;
    std::vector<Interval> behind(places, {infinity, -infinity});  // the least and the most, of the walls at each place
    for (int from = 0; from < grid.offsets; ++from) {
        for (int to = std::max(0, from - grid.most_swing); to <= std::min(grid.offsets - 1, from + grid.most_swing);
             ++to) {
            const double value = floor.behind(strip, from, to)[0];
            behind[from + to] = {std::min(behind[from + to].low, value), std::max(behind[from + to].high, value)};
        }
    }
    std::vector<double> best_up_to(places);
    for (int far = 1; far < places; ++far) {
        best_up_to[far] = best_up_to[far - 1];
        for (int near = far - 2 * grid.least_width; near >= std::max(0, far - 2 * grid.most_width); --near) {
            if (floor.barred_before(strip, (far + 1) / 2) > floor.barred_before(strip, near / 2)) break;
            const double earlier = near >= pillar ? best_up_to[near - pillar] : 0;
            best_up_to[far] = std::max(best_up_to[far], earlier + behind[far].high - behind[near].low);
        }
    }
    return best_up_to.back();
}

}  // namespace

Lift best_lift(const LiftFloor& floor, const Sums& weights) {
    const CellBox window = floor.open_ore();
    return window.empty() ? Lift() : LongestPath(floor, weights, window).find();
}

Lift best_lift_within_limits(const LiftFloor& floor, double value_of_a_volume) {
    constexpr int most_tries = 16, tries_once_kept = 4;
    Sums is_priced{};  // 1 for each limit that some lift has broken
    Interval prices{0, infinity};
    Lift best;
    for (int tries = 0, refinements = 0; tries < most_tries && refinements < tries_once_kept; ++tries) {
        const double doubled = std::max(2 * prices.low, value_of_a_volume / 8);
        const double price = prices.high < infinity ? (prices.low + prices.high) / 2 : doubled;
        Lift lift = best_lift(floor, {1, price * is_priced[1], price * is_priced[2], price * is_priced[3]});
        const Sums sums = floor.sums_in(lift);
        bool keeps_limits = true;
        for (std::size_t limit = 1; limit < sums.size(); ++limit) {
            if (sums[limit] >= 0) continue;
            keeps_limits = false;
            is_priced[limit] = 1;
        }
        if (keeps_limits && tries == 0) return lift;
        if (keeps_limits && sums[0] > floor.sums_in(best)[0]) best = lift;
        if (tries > 0) (keeps_limits ? prices.high : prices.low) = price;
        if (prices.high < infinity) ++refinements;
    }
    return best;
}

double bound_on_lifts(const LiftFloor& floor, double pillar) {
    const CellBox window = floor.open_ore();
    const int in_half_offsets = static_cast<int>(std::ceil(2 * pillar / floor.grid().offset_step - 1e-6));
    double bound = 0;
    for (int strip = window.low[0]; strip < window.high[0]; ++strip)
        bound += bound_on_strip(floor, strip, in_half_offsets);
    return bound;
}

}  // namespace stopewright::lifts
