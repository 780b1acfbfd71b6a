#include "core/schedule/sequence/earlier_order.h"

#include <map>

namespace stopewright::sequencing {
namespace {

// A stope that is drawn in two halves is listed by its start, and again by its end. Two that start on the same day
// keep their places in the earlier schedule.
Order earlier_order_of(const Panel& panel, const EarlierSchedule& schedule, const Order& found) {
    std::map<std::string, const EarlierWork*> by_name;
    for (const EarlierWork& work : schedule.work)
        if (work.kind == EarlierWork::Kind::stope) by_name[work.name] = &work;
    struct Turn {
        double day = infinity;
        std::ptrdiff_t earlier_place = 0;
        int stope = 0;
    };
    std::vector<Turn> turns;
    std::vector<bool> is_begun(panel.stopes.size());
    for (const int stope : found) {
        const auto earlier = by_name.find(panel.stopes[stope].name);
        constexpr double moment = 1e-6;  // so that a stope ends before the next one starts
        Turn& turn = turns.emplace_back(Turn{.stope = stope});
        if (earlier != by_name.end()) {
            turn.day = is_begun[stope] ? earlier->second->end_day - moment : earlier->second->start_day;
            turn.earlier_place = earlier->second - schedule.work.data();
        }
        is_begun[stope] = true;
    }
    std::ranges::stable_sort(turns, {}, [](const Turn& turn) { return std::pair(turn.day, turn.earlier_place); });
    Order order;
    for (const Turn& turn : turns) order.push_back(turn.stope);
    return order;
}

}  // namespace

double keep_earlier_order(const Panel& panel, const History& history, Ordering& ordering) {
    if (!history.schedule) return 0;
    Sequence& found = ordering.found;
    const Order earlier = earlier_order_of(panel, *history.schedule, found.order);
    const std::optional<Score> score = Simulator(panel).play(earlier);
    if (earlier == found.order || !score || score->excess > 0) return 0;

    double value_moved = 0;
    for (std::size_t n = 0; n < earlier.size(); ++n)
        if (earlier[n] != found.order[n]) value_moved += std::abs(panel.stopes[earlier[n]].value) / panel.parts();
    const double gain = found.score.npv - score->npv;
    if (!history.holds_plan && gain > history.least_gain * value_moved) return 0;

    found.order = earlier;
    found.score = *score;
    ordering.bound = std::max(ordering.bound, score->npv);  // which rounding alone could make it pass
    if (ordering.stop_reason == StopReason::optimal && score->npv < ordering.bound)
        ordering.stop_reason = StopReason::finished;
    return std::max(0.0, gain);
}

}  // namespace stopewright::sequencing
