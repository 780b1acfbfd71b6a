#include <tuple>

#include "core/methods/plan/search.h"

namespace stopewright::plan {
namespace {

// A task that pays or is mandatory.
struct Goal {
    int task = 0;
    bool is_wanted = true;
};

// Puts goals in turn where they first fit, and can take back the last ones. A task fits if it breaks no limit by more
// than `overdraft` of a usual task; that is for blending, where a later task may mend it, and plain limits have none.
class Packer {
public:
    Packer(const Landscape& landscape, double overdraft)
        : landscape_(landscape),
          programme_(landscape.programme),
          starts_(programme_.tasks.size(), never),
          failed_at_(starts_.size(), never) {
        for (int row = 0; row < programme_.rows(); ++row)
            room_.push_back(programme_.most(row) + landscape.tolerances[row / programme_.periods] / 2);
        for (int number = 0; number < std::ssize(programme_.limits); ++number) {
            const double own = programme_.limits[number].is_plain() ? 0 : overdraft * landscape.usual_uses[number];
            overdrafts_.insert(overdrafts_.end(), programme_.periods, own);
        }
    }

    std::int64_t work = 0;  // about a twentieth of a microsecond each

    // The goals before `from` are as they were last time.
    void pack(std::span<const Goal> goals, std::size_t from) {
        from = std::min(from, marks_.size());
        if (from < marks_.size()) take_back_to(marks_[from]);
        marks_.resize(from);
        for (; !failed_.empty() && failed_at_[failed_.back()] >= static_cast<int>(from); failed_.pop_back())
            failed_at_[failed_.back()] = never;
        for (const Goal& goal : goals.subspan(from)) {
            marks_.push_back(placed_.size());
            if (goal.is_wanted && starts_[goal.task] == never && !place_with_needs(goal.task))
                take_back_to(marks_.back());
        }
    }

    // With each task that costs money then put off as far as it can be.
    double worth() {
        late_ = starts_;
        spare_ = room_;
        double sum = 0;
        int mandatory = 0;
        for (auto at = placed_.rbegin(); at != placed_.rend(); ++at) {
            const Job& job = jobs_[*at];
            int& start = late_[*at];
            if (job.is_a_cost) {
                int last = job.latest;
                for (const Neighbours::Arc& arc : landscape_.after.of(*at))
                    last = std::min(last, late_[arc.task] - arc.wait);
                if (last > start) {
                    use(spare_, job, start, -1);
                    while (last > start && !fits(spare_, job, last)) --last;
                    use(spare_, job, start = last, 1);
                }
            }
            mandatory += job.is_mandatory ? 1 : 0;
            sum += landscape_.discounts.of(programme_.tasks[*at], start);
        }
        work += std::ssize(placed_) / 2 + 1;
        missing_ = mandatory_ - mandatory;
        for (int row = 0; row < programme_.rows(); ++row)
            if (spare_[row] < 0) missing_ += 0.1 - spare_[row] / landscape_.usual_uses[row / programme_.periods];
        return sum;
    }

    double missing() const { return missing_; }
    const Starts& starts() const { return late_; }

    // The goals in the order in which they were placed, so that a run of them is a part of the mine.
    void tidy(std::vector<Goal>& goals) {
        std::vector<double> turns(starts_.size(), -1);
        for (std::size_t at = 0; at < placed_.size(); ++at) turns[placed_[at]] = static_cast<double>(at);
        for (std::size_t n = 0; n < goals.size(); ++n)
            if (turns[goals[n].task] < 0) turns[goals[n].task] = static_cast<double>(marks_[n]) - 0.5;
        std::ranges::stable_sort(goals, {}, [&](const Goal& goal) { return turns[goal.task]; });
    }

private:
    double amount(const Use& own, int period) const { return own.amount + own.base * factors_[own.first_row + period]; }

    bool fits(const std::vector<double>& room, const Job& job, int start) const {
        for (int at = job.first_use; at < job.last_use; ++at)
            for (int period = start; period < start + job.duration; ++period)
                if (amount(uses_[at], period) >
                    std::max(0.0, room[uses_[at].first_row + period] + overdrafts_[uses_[at].first_row]))
                    return false;
        return true;
    }

    void use(std::vector<double>& room, const Job& job, int start, double sign) const {
        for (int at = job.first_use; at < job.last_use; ++at)
            for (int period = start; period < start + job.duration; ++period)
                room[uses_[at].first_row + period] -= sign * amount(uses_[at], period);
    }

    void take_back_to(std::size_t count) {
        for (; placed_.size() > count; placed_.pop_back()) {
            use(room_, jobs_[placed_.back()], starts_[placed_.back()], -1);
            starts_[placed_.back()] = never;
        }
    }

    // What fails is not tried again for a later goal, when there is less room still.
    bool place_with_needs(int goal) {
        for (stack_.assign(1, goal); !stack_.empty();) {
            const int task = stack_.back();
            const Job& job = jobs_[task];
            int start = failed_at_[task] == never ? job.earliest : never, lacking = -1;
            for (const Neighbours::Arc& arc : landscape_.before.of(task)) {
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
            while (start <= job.latest && !fits(room_, job, start)) ++start;
            if (start > job.latest) return fail();
            use(room_, job, starts_[task] = start, 1);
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

    const Landscape& landscape_;
    const Programme& programme_;
    std::span<const Job> jobs_ = landscape_.jobs;
    std::span<const Use> uses_ = landscape_.uses;
    std::span<const double> factors_ = landscape_.factors;
    Starts starts_, late_;
    std::vector<double> room_, spare_;  // in each row, for those two
    std::vector<double> overdrafts_;
    std::vector<int> placed_, stack_;
    std::vector<std::size_t> marks_;  // how many were placed before each goal
    std::vector<int> failed_at_, failed_;
    int mandatory_ = static_cast<int>(std::ranges::count(programme_.tasks, true, &Task::is_mandatory));
    double missing_ = 0;  // mandatory tasks, and tasks' worth of what the limits are broken by
};

std::vector<Goal> goals_of(const Landscape& landscape, const Starts& starts) {
    std::vector<Goal> goals;
    for (int n = 0; n < landscape.programme.size(); ++n)
        if (const Task& task = landscape.programme.tasks[n]; task.value > 0 || task.is_mandatory)
            goals.push_back({n, starts[n] != never || landscape.relaxed.started(n).back() > 0.3});
    std::ranges::stable_sort(goals, {}, [&](const Goal& goal) { return starts[goal.task]; });
    return goals;
}

// Moves a run of goals, mostly a short one and not far; or takes it in or out. Returns the first place that changed.
std::size_t rearrange(std::vector<Goal>& goals, const Programme& programme, Random& random) {
    const int count = static_cast<int>(goals.size()), first = random.below(count);
    const auto some = [&](int most) { return static_cast<int>(std::pow(most + 1.0, random.uniform())); };
    const int run = random.below(3) == 0 ? 1 : some(std::min(count - first, 1 + count / 8)), last = first + run;
    const int kind = random.below(10);
    if (kind == 0 || run == count) {
        const bool is_wanted = !goals[first].is_wanted;
        for (Goal& goal : std::span(goals).subspan(first, run))
            goal.is_wanted = is_wanted || programme.tasks[goal.task].is_mandatory;
        return first;
    }
    if (last == count || (kind < 6 && first > 0)) {
        const int to = first - some(first);
        goals[first].is_wanted = true;
        std::rotate(goals.begin() + to, goals.begin() + first, goals.begin() + last);
        return to;
    }
    std::rotate(goals.begin() + first, goals.begin() + last, goals.begin() + last + some(count - last));
    return first;
}

}  // namespace

Trial reordered(const Landscape& landscape, const Trial& start, std::int64_t moves, double heat, Random random,
                const Watch& watch) {
    constexpr double work_in_a_move = 12, cooling = 0.03;  // the first so that both searches take about as long
    const Programme& programme = landscape.programme;
    std::vector<Goal> goals = goals_of(landscape, start.starts), tried;
    if (goals.empty()) return start;
    double all = 1e-9;
    for (const Goal& goal : goals) all += std::abs(programme.tasks[goal.task].value);
    const double first_heat = heat * all / static_cast<double>(goals.size()) * std::max(0.01, 1 - programme.discount);
    Packer packer(landscape, random.below(2) * 1.5);
    // It ends as all that there is to earn, so that the last orders keep the limits.
    const auto fine_at = [&](double progress) {
        return all * std::pow(static_cast<double>(goals.size()), 1.3 * (progress - 1));
    };
    packer.pack(goals, 0);
    double worth = packer.worth(), missing = packer.missing(), best_worth = -std::numeric_limits<double>::infinity();
    Starts best;
    const Pace pace(watch);
    std::size_t agreed = goals.size();  // how many of the goals the packer holds
    for (double progress = 0; progress < 1;) {
        progress = pace.at(static_cast<double>(packer.work) / work_in_a_move / static_cast<double>(moves));
        tried = goals;
        const std::size_t from = rearrange(tried, programme, random);
        packer.pack(tried, std::min(from, agreed));
        agreed = from;
        const double found = packer.worth();
        if (found - fine_at(progress) * (packer.missing() - missing) <
            worth + first_heat * std::pow(cooling, progress) * std::log(1 - random.uniform()))
            continue;
        if (found > best_worth && packer.missing() == 0) std::tie(best_worth, best) = std::pair(found, packer.starts());
        goals = tried;
        if (found != worth) packer.tidy(goals);
        agreed = std::ranges::mismatch(goals, tried, {}, &Goal::task, &Goal::task).in1 - goals.begin();
        std::tie(worth, missing) = std::pair(found, packer.missing());
    }
    if (best.empty()) return start;
    Trial found = landscape.judged(std::move(best));
    return found.beats(start) ? found : start;
}

}  // namespace stopewright::plan
