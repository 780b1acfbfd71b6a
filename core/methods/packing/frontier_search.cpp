#include "core/methods/packing/frontier_search.h"

#include <bit>
#include <limits>
#include <numeric>
#include <tuple>
#include <utility>

namespace stopewright::packing {
namespace {

using Word = std::uint64_t;
constexpr Word bit(int box) { return Word{1} << (static_cast<unsigned>(box) % 64); }

struct Bits {
    int word = 0;
    Word mask = 0;
};

void add_box(std::vector<Bits>& set, int box) {
    if (set.empty() || set.back().word != box / 64) set.push_back({box / 64, 0});
    set.back().mask |= bit(box);
}

// A cell with a price, and the boxes over it. The price can be earned for as long as one of them is open.
struct PricedCell {
    double price = 0;
    std::vector<Bits> boxes;
};

struct State {
    double value = 0, promise = 0;
    int trail = -1;           // the last box taken
    std::uint32_t words = 0;  // where its open boxes are stored
};

// The states whose first open box is the same.
struct Bucket {
    std::vector<State> states;
    std::vector<Word> words;
    double floor = 0;  // once it has overflowed, the least promise that is worth adding
};

class Search {
public:
    Search(Candidates boxes, const Prices& prices, double to_beat, std::size_t width)
        : boxes_(std::move(boxes)),
          count_(static_cast<int>(boxes_.size())),
          width_(width),
          best_(to_beat),
          buckets_(count_) {
        sort_boxes();
        price_cells(prices);
    }

    Found run(const Watch& watch) {
        open_.assign(count_ / 64 + 1, ~Word{0});
        open_.back() = bit(count_) - 1;
        all_open_ = after_ = open_;
        store(0, {0, first_bound_}, open_);
        for (int box = 0; box < count_; ++box) {
            if (buckets_[box].states.empty()) continue;
            if (watch.expired()) return {{}, first_bound_};
            expand(box);
            buckets_[box] = {};
        }
        Found found{{}, std::max(best_, dropped_)};
        for (int at = best_trail_; at >= 0; at = trails_[at].first) found.layout.push_back(boxes_[trails_[at].second]);
        return found;
    }

private:
    // Sweeping along the longest axis keeps the frontier small.
    void sort_boxes() {
        const Cell shape = bounds(boxes_).shape(), size = boxes_[0].box().shape();
        std::array axes{0, 1, 2};
        std::ranges::stable_sort(axes, {}, [&](int a) { return -1.0 * shape[a] / size[a]; });
        std::ranges::sort(boxes_, {}, [&](const Candidate& b) {
            return std::tuple(b.low[axes[0]], b.low[axes[1]], b.low[axes[2]], b.high);
        });
        for (int box = 0, end = 0; box < count_; ++box) {
            while (end < count_ && boxes_[end].low[axes[0]] < boxes_[box].high[axes[0]]) ++end;
            reach_.push_back(end);
        }
    }

    void price_cells(const Prices& prices) {
        const Cliques cliques(boxes_);
        const Grid<double> grid = cliques.spread(prices);
        Grid<int> number(grid.shape, -1);
        cells_of_.resize(count_);
        for (int box = 0; box < count_; ++box) {
            double surplus = boxes_[box].value;
            for_each_cell(cliques.box(boxes_[box]), [&](Cell c) {
                if (grid[c] <= 0) return;
                if (number[c] < 0) {
                    number[c] = static_cast<int>(cells_.size());
                    cells_.push_back({grid[c], {}});
                    first_bound_ += grid[c];
                }
                add_box(cells_[number[c]].boxes, box);
                cells_of_[box].push_back(number[c]);
                surplus -= grid[c];
            });
            surplus_.push_back(surplus);
            first_bound_ += std::max(0.0, surplus);
        }
        seen_.assign(cells_.size(), -1);
    }

    // Boxes before the first open one are closed, and those beyond the reach of any earlier one are open.
    std::size_t word_count(int box) const { return std::min(reach_[box] / 64, count_ / 64) - box / 64 + 1; }

    bool is_alive(int cell, const std::vector<Word>& open) const {
        const std::vector<Bits>& boxes = cells_[cell].boxes;
        return std::any_of(boxes.rbegin(), boxes.rend(), [&](const Bits& b) { return (open[b.word] & b.mask) != 0; });
    }

    bool is_hopeless(double promise) {
        if (promise > best_ + 1e-13 * first_bound_) return false;
        dropped_ = std::max(dropped_, promise);
        return true;
    }

    void store(int from, State state, const std::vector<Word>& open) {
        std::size_t word = from / 64;
        while (word < open.size() && open[word] == 0) ++word;
        if (word == open.size()) {
            if (state.value > best_) std::tie(best_, best_trail_) = std::pair(state.value, state.trail);
            return;
        }
        const int box = static_cast<int>(word) * 64 + std::countr_zero(open[word]);
        Bucket& bucket = buckets_[box];
        if (state.promise <= bucket.floor) return;
        state.words = static_cast<std::uint32_t>(bucket.words.size());
        bucket.states.push_back(state);
        bucket.words.insert(bucket.words.end(), &open[word], &open[word] + word_count(box));
        if (bucket.states.size() >= 3 * width_) thin(box);
    }

    // Keeps the best of each set of equal states, and of those the `width` most promising.
    void thin(int box) {
        const Bucket full = std::exchange(buckets_[box], {});
        Bucket& kept = buckets_[box];
        kept.floor = full.floor;
        const std::size_t words = word_count(box);
        std::vector<int> slots(std::bit_ceil(2 * full.states.size()), -1);
        for (const State& state : full.states) {
            const Word* open = &full.words[state.words];
            Word hash = 0;
            for (std::size_t n = 0; n < words; ++n) hash = std::rotl((hash ^ open[n]) * 0x9E3779B97F4A7C15U, 29);
            std::size_t slot = (hash * 0x9E3779B97F4A7C15U >> 32U) & (slots.size() - 1);
            while (slots[slot] >= 0 && !std::equal(open, open + words, &full.words[kept.states[slots[slot]].words]))
                slot = (slot + 1) & (slots.size() - 1);
            if (slots[slot] < 0) {
                slots[slot] = static_cast<int>(kept.states.size());
                kept.states.push_back(state);
            } else if (state.value > kept.states[slots[slot]].value) {
                kept.states[slots[slot]] = state;
            }
        }
        if (kept.states.size() > width_) {
            std::ranges::sort(kept.states, {}, [](const State& s) { return std::pair(-s.promise, s.words); });
            kept.floor = std::max(kept.floor, kept.states[width_].promise);
            dropped_ = std::max(dropped_, kept.floor);
            kept.states.resize(width_);
        }
        for (State& state : kept.states) {
            const Word* open = &full.words[std::exchange(state.words, kept.words.size())];
            kept.words.insert(kept.words.end(), open, open + words);
        }
    }

    void expand(int box) {
        thin(box);
        std::vector<Bits> clashes;  // itself included
        for (int other = box; other < reach_[box]; ++other)
            if (overlap(boxes_[box].box(), boxes_[other].box())) add_box(clashes, other);

        const std::size_t first = box / 64, words = word_count(box);
        for (auto* open : {&open_, &after_}) {
            std::fill_n(open->begin(), first, 0);
            std::copy(&all_open_[first], &all_open_.back() + 1, &(*open)[first]);
        }
        std::vector<int> nearby;
        for (const Bits& clash : clashes)
            for (Word rest = clash.mask; rest != 0; rest &= rest - 1)
                for (const int cell : cells_of_[clash.word * 64 + std::countr_zero(rest)])
                    if (std::exchange(seen_[cell], box) != box && !outlives(cell, box)) nearby.push_back(cell);

        const Bucket& bucket = buckets_[box];
        for (const State& state : bucket.states) {
            if (is_hopeless(state.promise)) continue;
            std::copy_n(&bucket.words[state.words], words, &open_[first]);
            if (!is_hopeless(state.promise + std::min(0.0, surplus_[box]))) take(box, state, clashes, nearby);
            open_[first] &= ~bit(box);
            State left = state;
            left.promise -= std::max(0.0, surplus_[box]);
            for (const int cell : cells_of_[box]) left.promise -= is_alive(cell, open_) ? 0 : cells_[cell].price;
            if (!is_hopeless(left.promise)) store(box, left, open_);
        }
    }

    // True if the cell's last box is one that nothing up to `box` can have closed.
    bool outlives(int cell, int box) const {
        const Bits& last = cells_[cell].boxes.back();
        return last.word * 64 + 63 - std::countl_zero(last.mask) >= reach_[box];
    }

    void take(int box, State state, const std::vector<Bits>& clashes, const std::vector<int>& nearby) {
        std::copy_n(&open_[box / 64], word_count(box), &after_[box / 64]);
        state.value += boxes_[box].value;
        state.promise += boxes_[box].value;
        for (const Bits& clash : clashes) {
            for (Word closed = after_[clash.word] & clash.mask; closed != 0; closed &= closed - 1)
                state.promise -= std::max(0.0, surplus_[clash.word * 64 + std::countr_zero(closed)]);
            after_[clash.word] &= ~clash.mask;
        }
        for (const int cell : nearby)
            if (!is_alive(cell, after_) && is_alive(cell, open_)) state.promise -= cells_[cell].price;
        if (is_hopeless(state.promise)) return;
        trails_.emplace_back(state.trail, box);
        state.trail = static_cast<int>(trails_.size()) - 1;
        store(box, state, after_);
    }

    Candidates boxes_;
    int count_;
    std::size_t width_;
    double best_, first_bound_ = 0, dropped_ = 0;
    int best_trail_ = -1;
    std::vector<int> reach_;  // one past the last box that this or an earlier one can clash with
    std::vector<double> surplus_;
    std::vector<PricedCell> cells_;
    std::vector<std::vector<int>> cells_of_;
    std::vector<int> seen_;
    std::vector<Bucket> buckets_;
    std::vector<std::pair<int, int>> trails_;  // the trail before, and the box taken
    std::vector<Word> all_open_, open_, after_;
};

}  // namespace

Found frontier_search(Candidates boxes, const Prices& prices, double to_beat, std::size_t width, const Watch& watch) {
    return Search(std::move(boxes), prices, to_beat, width).run(watch);
}

}  // namespace stopewright::packing
