#include "core/schedule/plan/programme.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/foundation/base/input_error.h"
#include "core/foundation/base/text.h"
#include "core/schedule/plan/whole_mine.h"

namespace stopewright::planning {

bool Limit::is_plain() const {
    const auto is_negative = [](double amount) { return amount < 0; };
    return place == Place::mine && base.empty() && std::ranges::none_of(use, is_negative) &&
           std::ranges::none_of(most, is_negative);
}

bool Programme::has_blend() const {
    return std::ranges::any_of(limits, [&](const Limit& limit) {
        const bool is_a_capacity = stockpile && (&limit == &mill() || limit.place == Limit::Place::stockpile);
        return !limit.is_plain() && !is_a_capacity;
    });
}

int Programme::life(const Starts& starts) const { return WholeMine(*this, starts).life(); }

bool Programme::keeps_links_and_windows(const Starts& starts) const {
    for (int n = 0; n < size(); ++n) {
        const Task& task = tasks[n];
        const bool is_in_window =
            starts[n] >= task.earliest && starts[n] <= std::min(task.latest, periods - task.duration);
        if (starts[n] == never ? task.is_mandatory : task.is_barred || !is_in_window) return false;
    }
    return std::ranges::all_of(links, [&](const Link& link) {
        return starts[link.to] == never || starts[link.to] >= starts[link.from] + link.wait;
    });
}

double Programme::npv(const Starts& starts) const {
    const Discounts discounts(*this);
    double sum = fixed_value;
    for (int n = 0; n < size(); ++n) sum += discounts.of(tasks[n], starts[n]);
    return is_sum_over_tasks() ? sum : sum + WholeMine(*this, starts).value();
}

std::vector<double> Programme::loads(const Starts& starts) const {
    std::vector<double> sums(rows());
    for (int n = 0; n < size(); ++n)
        if (starts[n] != never) for_each_load(n, starts[n], [&](int row, double load) { sums[row] += load; });
    if (stockpile) WholeMine(*this, starts).for_each_load([&](int row, double load) { sums[row] = load; });
    return sums;
}

std::vector<double> Programme::tolerances() const {
    std::vector<double> found;
    for (const Limit& limit : limits) {
        double largest = 0;
        for (int n = 0; n < size(); ++n) largest = std::max(largest, std::abs(limit.used(n, 0)) / tasks[n].duration);
        for (const double most : limit.most)
            if (most > 0) largest = std::min(largest, most);
        found.push_back(5e-10 * largest);
    }
    return found;
}

Neighbours::Neighbours(int tasks, std::span<const Link> links, Way way) : first_(tasks + 1), arcs_(links.size()) {
    for (const Link& link : links) ++first_[way == Way::before ? link.to : link.from];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (const Link& link : links)
        arcs_[--first_[way == Way::before ? link.to : link.from]] = {way == Way::before ? link.from : link.to,
                                                                     link.wait};
}

Discounts::Discounts(const Programme& programme) : sums_{0} {
    for (int period = 0; period < programme.periods; ++period)
        sums_.push_back(sums_.back() + std::pow(programme.discount, period));
}

std::vector<int> in_order_of_need(const Programme& programme) {
    constexpr std::size_t most_named = 12;
    const Neighbours after(programme.size(), programme.links, Neighbours::Way::after);
    std::vector<int> waits(programme.tasks.size()), order;
    for (const Link& link : programme.links) ++waits[link.to];
    for (int n = 0; n < programme.size(); ++n)
        if (waits[n] == 0) order.push_back(n);
    for (std::size_t at = 0; at < order.size(); ++at)
        for (const Neighbours::Arc& arc : after.of(order[at]))
            if (--waits[arc.task] == 0) order.push_back(arc.task);
    if (order.size() == waits.size()) return order;

    std::vector<int> waited_for(waits.size(), -1);
    for (const Link& link : programme.links)
        if (waits[link.from] > 0) waited_for[link.to] = link.from;
    int at = std::ranges::max(waited_for);
    for (std::size_t n = 0; n < waits.size(); ++n) at = waited_for[at];  // which ends on a cycle
    std::vector<std::string> names{programme.tasks[at].name};
    for (int next = waited_for[at]; names.size() < most_named; next = waited_for[next]) {
        names.push_back(programme.tasks[next].name);
        if (next == at) break;
    }
    refuse("plan.links", "they go round in a cycle, in which {}{}; remove one of those links", joined(names, " needs "),
           names.front() == names.back() ? "" : " and so on");
}

}  // namespace stopewright::planning
