#include "core/schedule/plan/search.h"

namespace stopewright::planning {
namespace {

// Depth first, in order of need.
class Exhaustion {
public:
    Exhaustion(const SearchSpace& space, Trial start)
        : best(std::move(start)),
          space_(space),
          programme_(space.programme),
          starts_(programme_.tasks.size(), never),
          loads_(programme_.rows()),
          most_to_come_(starts_.size() + 1) {
        most_to_come_.back() = most_of_the_whole_mine();
        for (int n = programme_.size() - 1; n >= 0; --n) {
            const Task& task = programme_.tasks[n];
            most_to_come_[n] = most_to_come_[n + 1] + std::max(0.0, space.discounts.of(task, task.earliest));
        }
        for (const Limit& limit : programme_.limits) is_plain_.push_back(limit.is_plain());
    }

    void descend(int n, double npv) {
        constexpr int most_steps = 3'000'000;
        if (++steps_ > most_steps || (best.excess == 0 && npv + most_to_come_[n] <= best.npv)) return;
        if (n == programme_.size()) return finish();
        const Task& task = programme_.tasks[n];
        int first = task.earliest;
        for (const Neighbours::Arc& arc : space_.before.of(n)) first = std::max(first, starts_[arc.task] + arc.wait);
        for (starts_[n] = first; starts_[n] <= task.latest; ++starts_[n]) {
            if (shift_loads(n, 1)) descend(n + 1, npv + space_.discounts.of(task, starts_[n]));
            shift_loads(n, -1);
        }
        starts_[n] = never;
        if (!task.is_mandatory) descend(n + 1, npv);
    }

    Trial best;

private:
    // A stockpile can gain only by putting off the milling of ore that loses.
    double most_of_the_whole_mine() const {
        double most = programme_.life_costs.empty() ? 0 : -std::ranges::min(programme_.life_costs);
        if (const std::optional<Stockpile>& stockpile = programme_.stockpile) {
            for (const double margin : stockpile->margins) most += std::max(0.0, -margin);
            most += std::max(0.0, stockpile->opening_margin);
        }
        return most;
    }

    bool is_broken(int row) const {
        return loads_[row] > programme_.most(row) + space_.tolerances[row / programme_.periods];
    }

    // False if that breaks a limit that no later task could mend.
    bool shift_loads(int n, double sign) {
        bool fits = true;
        programme_.for_each_load(n, starts_[n], [&](int row, double load) {
            loads_[row] += sign * load;
            if (is_plain_[row / programme_.periods] && is_broken(row)) fits = false;
        });
        return fits;
    }

    void finish() {
        for (int row = 0; row < programme_.rows(); ++row)
            if (programme_.limits[row / programme_.periods].place == Limit::Place::mine && is_broken(row)) return;
        if (Trial found = space_.judged(starts_); found.beats(best)) best = std::move(found);
    }

    const SearchSpace& space_;
    const Programme& programme_;
    Starts starts_;
    std::vector<double> loads_, most_to_come_;
    std::vector<bool> is_plain_;
    int steps_ = 0;
};

}  // namespace

Trial exhausted(const SearchSpace& space, Trial best) {
    constexpr int most_tasks = 30;
    if (space.programme.size() > most_tasks) return best;
    Exhaustion search(space, std::move(best));
    search.descend(0, 0);
    return std::move(search.best);
}

}  // namespace stopewright::planning
