#include "core/schedule/plan/chosen_order.h"

#include <queue>
#include <stdexcept>

#include "core/foundation/geometry/vec3.h"

namespace stopewright::planning {
namespace {

// Each after all that it follows, and otherwise by its day.
std::vector<int> in_order_of_days(const Followers& followers, const Timings& timings) {
    std::vector<int> waits(followers.size()), order;
    for (const std::vector<int>& own : followers)
        for (const int follower : own) ++waits[follower];
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> ready;
    const auto add_if_ready = [&](int activity) {
        if (waits[activity] == 0)
            ready.emplace(timings[activity].is_done() ? timings[activity].start : infinity, activity);
    };
    for (int activity = 0; activity < std::ssize(waits); ++activity) add_if_ready(activity);
    while (!ready.empty()) {
        order.push_back(ready.top().second);
        ready.pop();
        for (const int follower : followers[order.back()]) {
            --waits[follower];
            add_if_ready(follower);
        }
    }
    if (order.size() < waits.size()) throw std::logic_error("the plan's order of mining goes round");
    return order;
}

class OrderChooser {
public:
    OrderChooser(const Timings& timings, const Network& network, std::span<const int> stopes_at_once)
        : followers(timings.size()),
          is_barred(timings.size()),
          earliest(timings.size()),
          timings_(timings),
          network_(network) {
        for (std::size_t n = 0; n < is_barred.size(); ++n) is_barred[n] = network.activities[n].is_barred;
        for (const Relation& relation : network.relations)
            if (relation.kind == Relation::Kind::after_if_both && !is_done(relation.first) && is_done(relation.second))
                is_barred[relation.first] = true;
        for (const Relation& relation : network.relations) {
            if (relation.kind != Relation::Kind::needs) continue;
            followers[relation.first].push_back(relation.second);
            if (is_barred[relation.first]) is_barred[relation.second] = true;
        }
        for (const Relation& relation : network.relations)
            if (relation.kind == Relation::Kind::after_if_both && !is_barred[relation.first]) link(relation, false);
        choose_among_those_apart();
        if (!stopes_at_once.empty()) share_among_crews(stopes_at_once);
    }

    Followers followers;
    std::vector<bool> is_barred;
    std::vector<int> earliest;

private:
    bool is_done(int activity) const { return timings_[activity].is_done(); }

    // A stope's fill is the activity after it.
    void link(const Relation& relation, bool is_reversed) {
        const int first = is_reversed ? relation.second : relation.first;
        const bool until_cured = is_reversed ? relation.second_until_cured : relation.first_until_cured;
        followers[until_cured ? first + 1 : first].push_back(is_reversed ? relation.first : relation.second);
    }

    // Those that are left out take any order that the other relations allow.
    void choose_among_those_apart() {
        std::vector<int> ranks(followers.size());
        for (int rank = 0; const int activity : in_order_of_days(followers, timings_)) ranks[activity] = rank++;
        for (const Relation& relation : network_.relations) {
            if (relation.kind != Relation::Kind::apart || is_barred[relation.first] || is_barred[relation.second])
                continue;
            const Timing &first = timings_[relation.first], &second = timings_[relation.second];
            // Work that takes no time may start on the very day that a stope opens, so ends count as well as starts.
            const bool second_is_sooner = first.is_done() && second.is_done()
                                              ? second.start + second.end < first.start + first.end
                                              : ranks[relation.second] < ranks[relation.first];
            link(relation, second_is_sooner);
        }
    }

    // There is a crew for each stope that may be mined at once, and each crew's stopes follow each other. Those that
    // are left out are dealt round, after the rest.
    void share_among_crews(std::span<const int> stopes_at_once) {
        constexpr double same_day = 1e-6;
        const int crews = stopes_at_once.back();
        std::vector<int> last_stope(crews, -1);
        int left_out = 0;
        for (const int stope : in_order_of_days(followers, timings_)) {
            if (!is_stope_in_work(network_.activities[stope]) || is_barred[stope] || crews == 0) continue;
            const auto is_free = [&](int last) {
                return last < 0 || timings_[last].end <= timings_[stope].start + same_day;
            };
            const auto crew =
                is_done(stope) ? std::ranges::find_if(last_stope, is_free) - last_stope.begin() : left_out++ % crews;
            if (crew == crews) throw std::logic_error("the plan mines more stopes at once than it may");
            if (last_stope[crew] >= 0) followers[last_stope[crew]].push_back(stope);
            last_stope[crew] = stope;
            earliest[stope] = static_cast<int>(std::ranges::upper_bound(stopes_at_once, crew) - stopes_at_once.begin());
        }
    }

    const Timings& timings_;
    const Network& network_;
};

}  // namespace

ChosenOrder order_chosen_by(const Timings& timings, const Network& network, double period_days,
                            std::span<const int> stopes_at_once, std::span<const double> ranks) {
    const OrderChooser chooser(timings, network, stopes_at_once);
    Timings by_rank = timings;
    for (std::size_t n = 0; n < ranks.size(); ++n) by_rank[n].start = ranks[n];
    ChosenOrder chosen{in_order_of_days(chooser.followers, by_rank), {}, {}};
    std::vector<int> tasks(timings.size());
    for (int task = 0; const int activity : chosen.activities) tasks[activity] = task++;
    std::vector<double> days, rest_days;
    Followers leaders(timings.size());
    for (const int activity : chosen.activities) {
        const Activity& own = network.activities[activity];
        days.push_back(own.days);
        rest_days.push_back(own.kind == Activity::Kind::fill ? network.cure_days_of(own) : 0);
        chosen.is_barred.push_back(chooser.is_barred[activity]);
        chosen.earliest.push_back(chooser.earliest[activity]);
        for (const int follower : chooser.followers[activity]) leaders[tasks[follower]].push_back(tasks[activity]);
    }
    chosen.graph = graph_of(period_days, std::move(days), leaders, rest_days);
    return chosen;
}

}  // namespace stopewright::planning
