#include "core/methods/plan/ranking.h"

#include <set>

#include "core/foundation/base/input_error.h"

namespace stopewright::plan {
namespace {

using sequence::Panel;

class Ranker {
public:
    Ranker(const Panel& panel, const MineRules& rules)
        : panel_(panel),
          rules_(rules),
          count_(static_cast<int>(panel.stopes.size())),
          followers_(count_),
          waits_(count_),
          ready_(count_),
          tails_(count_, -1) {
        for (const sequence::Stope& stope : panel.stopes) first_x_ = std::min(first_x_, stope.box.low.x);
        for (int n = 0; n < count_; ++n) {
            const sequence::Work& work = panel.work[n];
            for (const int other : work.hauled_through)
                if (!rules.is_filled || !is_beneath(other, n)) precede(n, other);
            for (const int other : work.stacked)
                if (is_beneath(other, n)) rules.is_bottom_up ? precede(other, n) : precede(n, other);
            for (const int other : work.neighbours)
                if (!is_beneath(other, n) && !is_beneath(n, other) && goes_first(n, other)) precede(n, other);
            for (const int end : work.access)
                ready_[n] = std::max(ready_[n], haul_from(end, true) / rules.metres_per_day);
            turn_ += cycle_of(n) / count_ / 2;
        }
        for (int n = 0; n < count_; ++n) queue_.insert(entry(n));
    }

    // Where the rules go round, fill breaks the circle.
    std::vector<int> run() {
        std::vector<int> order;
        while (!queue_.empty()) {
            const int next = std::get<4>(queue_.extract(queue_.begin()).value());
            if (waits_[next] > 0 && !rules_.is_filled)
                refuse("plan",
                       "with no fill, no ore can pass through or over a mined stope, and that leaves no turn for {}; "
                       "give plan.backfill{}",
                       panel_.stopes[next].name, rules_.is_bottom_up ? ", or direction: top_down" : "");
            order.push_back(next);
            const sequence::Work& work = panel_.work[next];
            const double drawn = ready_[next] + work.extraction_days, cured = ready_[next] + cycle_of(next);
            for (const int other : followers_[next]) change(other, 1, drawn);
            for (const int other : work.hauled_through) change(other, 0, drawn);
            for (const int other : work.carries) change(other, 0, cured);
            for (const int other : rules_.is_filled ? work.neighbours : work.stacked) change(other, 0, cured);
        }
        return order;
    }

private:
    using Entry = std::tuple<bool, double, double, double, int>;

    bool is_beneath(int lower, int upper) const {
        return panel_.stopes[lower].box.centre().z < panel_.stopes[upper].box.low.z;
    }
    double cycle_of(int n) const {
        return panel_.work[n].extraction_days + panel_.work[n].fill_days + rules_.cure_days;
    }

    double haul_from(int end, bool only_new) const {
        double metres = 0;
        for (int at = end; at >= 0; at = panel_.segments[at].parent)
            metres += only_new ? panel_.segments[at].metres : panel_.segments[at].end - panel_.segments[at].start;
        return metres;
    }

    // Of two neighbours on a level, by the job's `order`. One behind the other is left to the retreat.
    bool goes_first(int n, int other) const {
        const Box &own = panel_.stopes[n].box, &beside = panel_.stopes[other].box;
        if (rules_.order == MineRules::Order::soonest || common(own, beside).size().x > 1e-3) return false;
        if (rules_.order == MineRules::Order::retreat)
            return std::pair(haul_from(panel_.work[n].access[0], false), own.low.x) >
                   std::pair(haul_from(panel_.work[other].access[0], false), beside.low.x);
        const auto is_primary = [&](const Box& box) {
            return std::fmod(std::floor((box.centre().x - first_x_) / box.size().x), 2) == 0;
        };
        return is_primary(own) && !is_primary(beside);
    }

    void precede(int first, int second) {
        followers_[first].push_back(second);
        ++waits_[second];
    }

    // The days of the longest chain that must follow it.
    double tail_of(int n) {
        if (tails_[n] >= 0) return tails_[n];
        tails_[n] = 0;
        double longest = 0;
        for (const int other : followers_[n]) longest = std::max(longest, tail_of(other));
        return tails_[n] = longest + cycle_of(n);
    }

    // Of those that can start in about the same turn, that with the most behind it; and then the richest.
    Entry entry(int n) {
        return {waits_[n] > 0, std::floor(ready_[n] / turn_), -std::round(tail_of(n) / turn_),
                -panel_.work[n].cash / panel_.stopes[n].tonnes, n};
    }

    void change(int n, int fewer_waits, double not_before) {
        if (queue_.erase(entry(n)) == 0) return;
        waits_[n] -= fewer_waits;
        ready_[n] = std::max(ready_[n], not_before);
        queue_.insert(entry(n));
    }

    const Panel& panel_;
    const MineRules& rules_;
    int count_;
    std::vector<std::vector<int>> followers_;
    std::vector<int> waits_;
    std::vector<double> ready_, tails_;  // days
    double first_x_ = infinity;
    double turn_ = 1e-9;  // half of a usual stope's days, from its start until it has cured
    std::set<Entry> queue_;
};

}  // namespace

std::vector<int> ranked(const Panel& panel, const MineRules& rules) { return Ranker(panel, rules).run(); }

}  // namespace stopewright::plan
