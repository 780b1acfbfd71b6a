#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/methods/packing/box_field.h"
#include "core/methods/packing/part.h"
#include "core/published/boxes/boxes.h"

namespace stopewright {
namespace {

using namespace packing;

// Only a set's last few stopes can clash with boxes still to come. The rest are shared as a trail.
struct Set {
    double value = 0;

    int trail = -1;
    std::vector<int> live;
};

class SetFamily {
public:
    SetFamily(const Candidates& boxes, int axis, std::size_t cap) : boxes_(boxes), axis_(axis), cap_(cap), sets_(1) {}

    void offer(int box) {
        if (box > 0 && boxes_[box].low[axis_] != boxes_[box - 1].low[axis_]) retire_before(boxes_[box].low[axis_]);
        const auto clashes = [&, cells = boxes_[box].box()](int other) { return overlap(cells, boxes_[other].box()); };
        const double least = sets_.size() >= cap_ ? sets_.back().value : 0;
        const auto count = std::ssize(sets_);
        for (int n = 0; n < count && sets_[n].value + boxes_[box].value > least; ++n) {
            if (std::ranges::any_of(sets_[n].live, clashes)) continue;
            Set larger = sets_[n];
            larger.value += boxes_[box].value;
            larger.live.push_back(box);
            sets_.push_back(std::move(larger));
        }
        std::ranges::inplace_merge(sets_, sets_.begin() + count, std::greater(), &Set::value);
        sets_.resize(std::min(sets_.size(), cap_));
    }

    Candidates best() const {
        Candidates chosen;
        for (const int box : sets_[0].live) chosen.push_back(boxes_[box]);
        for (int at = sets_[0].trail; at >= 0; at = trails_[at].first) chosen.push_back(boxes_[trails_[at].second]);
        return chosen;
    }

private:
    void retire_before(int position) {
        for (Set& set : sets_) {
            std::erase_if(set.live, [&](int box) {
                if (boxes_[box].high[axis_] > position) return false;
                trails_.emplace_back(set.trail, box);
                set.trail = static_cast<int>(trails_.size()) - 1;
                return true;
            });
        }
    }

    const Candidates& boxes_;
    int axis_;
    std::size_t cap_;
    std::vector<Set> sets_;
    std::vector<std::pair<int, int>> trails_;
};

// Boxes that the time limit leaves unseen are added greedily.
Candidates search_sets(Candidates boxes, Cell order, std::size_t cap, const Watch& watch) {
    SetFamily family(boxes, order[0], cap);
    const auto position = [&](const Candidate& b) {
        return std::tuple(b.low[order[0]], b.low[order[1]], b.low[order[2]], b.high);
    };
    for (int box = 0, sorted = 0; box < std::ssize(boxes); ++box) {
        if (watch.expired()) {
            Candidates best = family.best();
            boxes.erase(boxes.begin(), boxes.begin() + box);
            return fill_greedily(std::move(boxes), std::move(best));
        }
        if (box == sorted) {
            // An eighth at a time, since sorting millions would overrun the limit.
            sorted = static_cast<int>(std::min(std::ssize(boxes), box + 10'000 + std::ssize(boxes) / 8));
            std::ranges::nth_element(boxes.begin() + box, boxes.begin() + sorted, boxes.end(), {}, position);
            std::ranges::sort(boxes.begin() + box, boxes.begin() + sorted, {}, position);
        }
        family.offer(box);
    }
    return family.best();
}

void keep_top_share(std::vector<Candidates>& bodies, double share) {
    std::vector<double> values;
    for (const Candidates& boxes : bodies)
        for (const Candidate& box : boxes) values.push_back(box.value);
    if (values.empty()) return;
    const auto last =
        values.begin() + static_cast<std::ptrdiff_t>(std::ceil(share * static_cast<double>(values.size()))) - 1;
    std::ranges::nth_element(values, last, std::greater());
    for (Candidates& boxes : bodies) std::erase_if(boxes, [&](const Candidate& box) { return box.value < *last; });
}

}  // namespace

Layout solve_sandanayake(const Site& site, const BoxRules& rules, const SetSearch& search, const Watch& watch) {
    BoxField field(site, rules, BoxField::Keep::all, watch);
    const Watch searching = watch.sparing(0.7 * watch.clock.seconds());  // to finish greedily
    std::vector<Candidates> bodies = field.take_candidates();
    if (search.top_share < 1) keep_top_share(bodies, search.top_share);

    std::vector<Layout> layouts(search.orders.size());
    layouts.resize(in_order_until(searching, layouts.size(), 1, [&](std::size_t n) {
        std::vector<Candidates> chosen;
        for (Candidates& boxes : bodies)
            chosen.push_back(search_sets(search.orders.size() == 1 ? std::move(boxes) : boxes, search.orders[n],
                                         search.sets, searching));
        layouts[n] = field.layout(chosen);
        if (search.orders.size() > 1)
            layouts[n].notes.push_back(fmt::format("The best order was {}{}{}.", "xyz"[search.orders[n][0]],
                                                   "xyz"[search.orders[n][1]], "xyz"[search.orders[n][2]]));
    }));
    return std::ranges::max(layouts, {}, &Layout::value);
}

}  // namespace stopewright
