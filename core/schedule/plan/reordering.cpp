#include "core/schedule/plan/search.h"

namespace stopewright::planning {
namespace {

// Reads a list of goals under plain links.
class Packer final : public ListReader {
public:
    // No task is put after the first `life` periods.
    Packer(const SearchSpace& space, double overdraft, int life)
        : space_(space),
          programme_(space.programme),
          jobs_(space.jobs),
          starts_(programme_.tasks.size(), never),
          room_(space, overdraft),
          failed_at_(starts_.size(), never) {
        for (Job& job : jobs_) job.latest = std::min(job.latest, life - job.duration);
    }

    Reading read(const Goals& goals, std::size_t first_changed) override {
        const std::size_t from = std::min(first_changed, marks_.size());
        if (from < marks_.size()) take_back_to(marks_[from]);
        marks_.resize(from);
        for (; !failed_.empty() && failed_at_[failed_.back()] >= static_cast<int>(from); failed_.pop_back())
            failed_at_[failed_.back()] = never;
        for (const Goal& goal : std::span(goals).subspan(from)) {
            marks_.push_back(placed_.size());
            if (goal.is_wanted && starts_[goal.task] == never && !place_with_needs(goal.task))
                take_back_to(marks_.back());
        }
        return with_costs_put_off();
    }

    std::vector<double> turns_of(const Goals& goals) const override {
        std::vector<double> of_task(starts_.size(), -1), turns;
        for (std::size_t at = 0; at < placed_.size(); ++at) of_task[placed_[at]] = static_cast<double>(at);
        for (std::size_t n = 0; n < goals.size(); ++n)
            turns.push_back(of_task[goals[n].task] >= 0 ? of_task[goals[n].task]
                                                        : static_cast<double>(marks_[n]) - 0.5);
        return turns;
    }

    const Starts& starts() const { return late_; }

private:
    // Each task that costs money is put off as far as it can be.
    Reading with_costs_put_off() {
        late_ = starts_;
        late_room_ = room_;
        double npv = 0;
        int mandatory = 0;
        for (auto at = placed_.rbegin(); at != placed_.rend(); ++at) {
            const Job& job = jobs_[*at];
            int& start = late_[*at];
            if (job.is_a_cost) {
                int last = job.latest;
                for (const Neighbours::Arc& arc : space_.after.of(*at))
                    last = std::min(last, late_[arc.task] - arc.wait);
                if (last > start) {
                    late_room_.give_back(job, start);
                    while (last > start && !late_room_.fits(job, last)) --last;
                    start = last;
                    late_room_.take(job, start);
                }
            }
            mandatory += job.is_mandatory ? 1 : 0;
            npv += space_.discounts.of(programme_.tasks[*at], start);
        }
        work += std::ssize(placed_) / 2 + 1;
        Reading reading{npv, mandatory_ - mandatory + late_room_.shortfall()};
        if (programme_.is_sum_over_tasks()) return reading;
        whole_.clear();
        for (const int task : placed_) whole_.add(task, late_[task]);
        whole_.settle();
        return {reading.npv + whole_.value(), reading.shortfall + space_.shortfall_of(whole_)};
    }

    void take_back_to(std::size_t count) {
        for (; placed_.size() > count; placed_.pop_back()) {
            room_.give_back(jobs_[placed_.back()], starts_[placed_.back()]);
            starts_[placed_.back()] = never;
        }
    }

    // What fails is not tried again for a later goal, when there is less room still.
    bool place_with_needs(int goal) {
        for (stack_.assign(1, goal); !stack_.empty();) {
            const int task = stack_.back();
            const Job& job = jobs_[task];
            int start = failed_at_[task] == never ? job.earliest : never, lacking = -1;
            for (const Neighbours::Arc& arc : space_.before.of(task)) {
                if (starts_[arc.task] != never) {
                    start = std::max(start, starts_[arc.task] + arc.wait);
                } else if (lacking < 0 || failed_at_[arc.task] != never) {
                    lacking = arc.task;
                }
            }
            ++work;
            if (lacking >= 0 && start <= job.latest) {
                stack_.push_back(lacking);
                continue;
            }
            const bool waits_for_the_mill = task == goal && job.ore > 0;
            while (start <= job.latest &&
                   ((waits_for_the_mill && room_.is_mill_full(start)) || !room_.fits(job, start)))
                ++start;
            if (start > job.latest) return fail();
            starts_[task] = start;
            room_.take(job, start);
            placed_.push_back(task);
            stack_.pop_back();
        }
        return true;
    }

    bool fail() {
        for (const int task : stack_) {
            if (failed_at_[task] != never) continue;
            failed_at_[task] = static_cast<int>(marks_.size()) - 1;
            failed_.push_back(task);
        }
        return false;
    }

    const SearchSpace& space_;
    const Programme& programme_;
    std::vector<Job> jobs_;
    Starts starts_, late_;
    Room room_, late_room_ = room_;  // that those two leave
    WholeMine whole_{programme_};
    std::vector<int> placed_, stack_;
    std::vector<std::size_t> marks_;  // how many were placed before each goal
    std::vector<int> failed_at_, failed_;
    int mandatory_ = static_cast<int>(std::ranges::count(programme_.tasks, true, &Task::is_mandatory));
};

std::vector<Goal> goals_of(const SearchSpace& space, const Starts& starts) {
    std::vector<Goal> goals;
    for (int n = 0; n < space.programme.size(); ++n)
        if (const Task& task = space.programme.tasks[n]; task.value > 0 || task.is_mandatory)
            goals.push_back({n, starts[n] != never || space.relaxed.started(n).back() > 0.3});
    std::ranges::stable_sort(goals, {}, [&](const Goal& goal) { return starts[goal.task]; });
    return goals;
}

}  // namespace

Trial reordered(const SearchSpace& space, const Trial& start, std::int64_t moves, double heat, Random random,
                const Watch& watch) {
    constexpr double work_in_a_move = 12;  // so that both searches take about as long
    Packer packer(space, random.below(2) * 1.5, space.programme.periods_open(start.starts));
    const ListAnnealing how{.work = work_in_a_move * static_cast<double>(moves), .heat = heat};
    const Goals best = annealed_list(space.programme, goals_of(space, start.starts), packer, how, random, watch);
    if (packer.read(best, 0).shortfall > 0) return start;
    Trial found = space.judged(packer.starts());
    return found.beats(start) ? found : start;
}

}  // namespace stopewright::planning
