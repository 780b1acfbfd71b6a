// A schedule's days against the limit on how many stopes are mined at once. It knows nothing of the plan's crews.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/foundation/base/text.h"
#include "stopewright/schedule.h"

namespace stopewright {

std::vector<Fault> check(const PlanRules& rules, const Schedule& schedule) {
    constexpr double a_moment = 1e-4;  // in days
    const auto limit = std::ranges::find_if(rules.limits, [](const PeriodLimit& each) {
        return same_letters(each.quantity, "ACTIVE_STOPES") && each.per.empty() && !each.max.empty();
    });
    if (limit == rules.limits.end()) return {};
    std::vector<const ScheduledWork*> stopes;
    for (const ScheduledWork& work : schedule.work)
        if (work.activity.kind == Activity::Kind::stope && work.end_day > work.start_day + 2 * a_moment)
            stopes.push_back(&work);

    std::vector<Fault> faults;
    for (const ScheduledWork* starting : stopes) {
        const double day = starting->start_day + a_moment;
        const auto in_work = std::ranges::count_if(
            stopes, [&](const ScheduledWork* other) { return other->start_day < day && other->end_day > day; });
        const auto periods_so_far = static_cast<std::size_t>(day / rules.period_days()) + 1;
        const double most = std::ranges::max(std::span(limit->max).first(std::min(periods_so_far, limit->max.size())));
        if (static_cast<double>(in_work) > std::ceil(most))
            faults.push_back({"schedule.active_stopes",
                              fmt::format("when it starts, {} stopes are being mined, and {:g} may be", in_work, most),
                              starting->activity.stope});
    }
    return faults;
}

}  // namespace stopewright
