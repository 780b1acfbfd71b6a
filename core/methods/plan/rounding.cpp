#include <numeric>

#include "core/methods/plan/search.h"

namespace stopewright::plan {

Landscape::Landscape(const Programme& of, const Relaxed& by)
    : programme(of),
      relaxed(by),
      before(of.size(), of.links, Neighbours::Way::before),
      after(of.size(), of.links, Neighbours::Way::after),
      discounts(of),
      tolerances(of.tolerances()) {
    for (const Limit& limit : of.limits) {
        double sum = 0, count = 0;
        for (int n = 0; n < of.size(); ++n) {
            sum += std::abs(limit.used(n, 0)) / of.tasks[n].duration;
            count += limit.used(n, 0) != 0 ? 1 : 0;
        }
        usual_uses.push_back(count > 0 ? sum / count : 1);
        for (int period = 0; period < of.periods; ++period)
            factors.push_back(limit.base.empty() ? 0 : limit.factor[period]);
    }
    for (int n = 0; n < of.size(); ++n) {
        const Task& task = of.tasks[n];
        const auto first = static_cast<int>(uses.size());
        for (int number = 0; number < std::ssize(of.limits); ++number) {
            const Limit& limit = of.limits[number];
            const Use use{number * of.periods, limit.use[n] / task.duration,
                          limit.base.empty() ? 0 : limit.base[n] / task.duration};
            if (use.amount != 0 || use.base != 0) uses.push_back(use);
        }
        jobs.push_back({task.earliest, task.latest, task.duration, first, static_cast<int>(uses.size()), task.value < 0,
                        task.is_mandatory});
    }
}

Trial Landscape::judged(Starts starts) const {
    const std::vector<double> loads = programme.loads(starts);
    Trial trial{{}, programme.npv(starts)};
    for (int row = programme.rows() - 1; row >= 0; --row) {
        const int limit = row / programme.periods;
        if (loads[row] <= programme.most(row) + tolerances[limit]) continue;
        trial.excess += (loads[row] - programme.most(row)) / usual_uses[limit];
        trial.broken_row = row;
    }
    trial.starts = std::move(starts);
    return trial;
}

Trial pruned(const Landscape& landscape, const Trial& trial) {
    Starts starts = trial.starts;
    for (int n = landscape.programme.size() - 1; n >= 0; --n) {
        const Task& task = landscape.programme.tasks[n];
        const auto is_done = [&](const Neighbours::Arc& arc) { return starts[arc.task] != never; };
        if (task.value < 0 && !task.is_mandatory && std::ranges::none_of(landscape.after.of(n), is_done))
            starts[n] = never;
    }
    Trial found = landscape.judged(std::move(starts));
    return found.beats(trial) ? found : trial;
}

Trial rounded(const Landscape& landscape, std::optional<double> share, double least) {
    const Programme& programme = landscape.programme;
    const int periods = programme.periods;
    std::vector<double> turns(programme.tasks.size());
    std::vector<int> order;
    for (int n = 0; n < programme.size(); ++n) {
        const Task& task = programme.tasks[n];
        const std::span<const float> started = landscape.relaxed.started(n);
        const double whole = task.is_mandatory ? 1 : started.back();
        double mean = task.earliest + (1 - whole) * (periods - task.latest), reached = task.earliest;
        for (const float part : started) {
            mean += 1 - part;
            reached += part < share ? 1 : 0;
        }
        turns[n] = share ? reached + mean / (periods + 2) : mean;
        for (const Neighbours::Arc& arc : landscape.before.of(n)) turns[n] = std::max(turns[n], turns[arc.task]);
        if (whole >= least || task.is_mandatory) order.push_back(n);
    }
    std::ranges::stable_sort(order, {}, [&](int n) { return turns[n]; });

    std::vector<int> plain;
    for (int n = 0; n < std::ssize(programme.limits); ++n)
        if (programme.limits[n].is_plain()) plain.push_back(n);
    std::vector<double> loads(programme.rows());
    const auto fits = [&](int n, int start) {
        for (const int number : plain) {
            const Limit& limit = programme.limits[number];
            for (int period = start; period < start + programme.tasks[n].duration; ++period)
                if (limit.use[n] > 0 &&
                    loads[number * periods + period] + limit.use[n] / programme.tasks[n].duration > limit.most[period])
                    return false;
        }
        return true;
    };
    Starts starts(programme.tasks.size(), never);
    for (const int n : order) {
        const Task& task = programme.tasks[n];
        int first = task.earliest;
        for (const Neighbours::Arc& arc : landscape.before.of(n)) first = std::max(first, starts[arc.task] + arc.wait);
        // What the relaxation has not begun is not begun more than a period sooner, since that may be what it gains by.
        const std::span<const float> started = landscape.relaxed.started(n);
        const int begun =
            task.earliest + static_cast<int>(std::ranges::count_if(started, [](float part) { return part < 1e-6; }));
        int start = std::max(first, std::min(task.latest, begun - 1));
        while (start <= task.latest && !fits(n, start)) ++start;
        if (start > task.latest && !task.is_mandatory) continue;
        starts[n] = start > task.latest ? first : start;
        for (const int number : plain)
            for (int period = starts[n]; period < starts[n] + task.duration; ++period)
                loads[number * periods + period] += programme.limits[number].use[n] / task.duration;
    }
    return pruned(landscape, landscape.judged(std::move(starts)));
}

}  // namespace stopewright::plan
