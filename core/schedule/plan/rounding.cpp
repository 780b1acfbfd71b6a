#include <numeric>

#include "core/schedule/plan/search.h"

namespace stopewright::planning {

SearchSpace::SearchSpace(const Programme& of, const Relaxed& by)
    : TaskLoads(of),
      relaxed(by),
      before(of.size(), of.links, Neighbours::Way::before),
      after(of.size(), of.links, Neighbours::Way::after) {}

Trial SearchSpace::judged(Starts starts) const {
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

Trial pruned(const SearchSpace& space, const Trial& trial) {
    Starts starts = trial.starts;
    for (int n = space.programme.size() - 1; n >= 0; --n) {
        const Task& task = space.programme.tasks[n];
        const auto is_done = [&](const Neighbours::Arc& arc) { return starts[arc.task] != never; };
        if (task.value < 0 && !task.is_mandatory && std::ranges::none_of(space.after.of(n), is_done)) starts[n] = never;
    }
    Trial found = space.judged(std::move(starts));
    return found.beats(trial) ? found : trial;
}

std::optional<Trial> closed_after(const SearchSpace& space, const Trial& trial, int life) {
    Starts starts = trial.starts;
    for (int n = 0; n < space.programme.size(); ++n) {
        const auto is_left_out = [&](const Neighbours::Arc& arc) { return starts[arc.task] == never; };
        if (starts[n] + space.jobs[n].duration <= life && std::ranges::none_of(space.before.of(n), is_left_out))
            continue;
        if (space.jobs[n].is_mandatory) return std::nullopt;
        starts[n] = never;
    }
    return pruned(space, space.judged(std::move(starts)));
}

Trial rounded(const SearchSpace& space, std::optional<double> share, double least) {
    const Programme& programme = space.programme;
    const int periods = programme.periods;
    std::vector<double> turns(programme.tasks.size());
    std::vector<int> order;
    for (int n = 0; n < programme.size(); ++n) {
        const Task& task = programme.tasks[n];
        const double whole = task.is_mandatory ? 1 : space.relaxed.started(n).back();
        turns[n] = turn_in(space.relaxed, programme, n, share);
        for (const Neighbours::Arc& arc : space.before.of(n)) turns[n] = std::max(turns[n], turns[arc.task]);
        if (whole >= least || task.is_mandatory) order.push_back(n);
    }
    std::ranges::stable_sort(order, {}, [&](int n) { return turns[n]; });

    std::vector<int> plain;
    for (int n = 0; n < std::ssize(programme.limits); ++n)
        if (programme.limits[n].is_plain()) plain.push_back(n);
    std::vector<double> loads(programme.rows());
    StockpileRoom stockpile(programme);
    const auto fits = [&](int n, int start) {
        for (const int number : plain) {
            const Limit& limit = programme.limits[number];
            for (int period = start; period < start + programme.tasks[n].duration; ++period)
                if (limit.use[n] > 0 &&
                    loads[number * periods + period] + limit.use[n] / programme.tasks[n].duration > limit.most[period])
                    return false;
        }
        return stockpile.fits(space.jobs[n], start);
    };
    Starts starts(programme.tasks.size(), never);
    for (const int n : order) {
        const Task& task = programme.tasks[n];
        int first = task.earliest;
        for (const Neighbours::Arc& arc : space.before.of(n)) first = std::max(first, starts[arc.task] + arc.wait);
        // What the relaxation has not begun is not begun more than a period sooner, since that may be what it gains by.
        const std::span<const float> started = space.relaxed.started(n);
        const int begun =
            task.earliest + static_cast<int>(std::ranges::count_if(started, [](float part) { return part < 1e-6; }));
        int start = std::max(first, std::min(task.latest, begun - 1));
        while (start <= task.latest && !fits(n, start)) ++start;
        if (start > task.latest && !task.is_mandatory) continue;
        starts[n] = start > task.latest ? first : start;
        stockpile.add(space.jobs[n], starts[n], 1);
        for (const int number : plain)
            for (int period = starts[n]; period < starts[n] + task.duration; ++period)
                loads[number * periods + period] += programme.limits[number].use[n] / task.duration;
    }
    return pruned(space, space.judged(std::move(starts)));
}

}  // namespace stopewright::planning
