#include "core/schedule/plan/start_nodes.h"

#include <cmath>

#include "core/foundation/base/closure.h"

namespace stopewright::planning {

StartNodes::StartNodes(const Programme& programme)
    : first{0}, before_(programme.size(), programme.links, Neighbours::Way::before) {
    for (int n = 0; n < programme.size(); ++n) {
        const Task& task = programme.tasks[n];
        spans_.push_back({first.back() - task.earliest, task.latest, task.is_mandatory});
        first.push_back(first.back() + task.latest - task.earliest + (task.is_mandatory ? 0 : 1));
        task_of_.resize(first.back(), n);
    }
}

StartNodes::BestClosure StartNodes::best_closure(std::vector<double> worths) const {
    double unit = 1e-9;
    for (const double worth : worths) unit += std::abs(worth);
    unit *= 0x1p-61;
    std::vector<std::int64_t> values;
    values.reserve(worths.size());
    for (const double worth : worths) values.push_back(static_cast<std::int64_t>(std::ceil(worth / unit)));
    worths = std::vector<double>();  // the closure needs the memory

    std::vector<std::uint8_t> taken = Closure(values, *this).solve();
    std::int64_t sum = 0;
    for (std::size_t node = 0; node < taken.size(); ++node) sum += taken[node] != 0 ? values[node] : 0;
    return {std::move(taken), static_cast<double>(sum) * unit};
}

}  // namespace stopewright::planning
