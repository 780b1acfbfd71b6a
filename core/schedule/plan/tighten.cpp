#include <numeric>

#include "core/foundation/base/closure.h"
#include "core/foundation/base/input_error.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/schedule/plan/ancestry.h"

namespace stopewright::planning {
namespace {

void refuse_too_large(const Programme& programme) {
    constexpr double most_nodes = 2e7;  // about 70 bytes each
    constexpr int most_needed = 60'000;
    double nodes = 0;
    for (const Task& task : programme.tasks)
        nodes += std::max(0, std::min(task.latest, programme.periods - task.duration) - task.earliest + 1);
    if (nodes > most_nodes)
        refuse("plan.periods",
               "the tasks have {} possible starts, and {} is the most; use longer or fewer periods, or larger tasks",
               grouped(nodes), grouped(most_nodes));
    std::vector<int> needs(programme.tasks.size());
    for (const Link& link : programme.links)
        if (++needs[link.to] > most_needed)
            refuse("plan.links", "task {} needs over {} others; gather them under milestones",
                   programme.tasks[link.to].name, grouped(most_needed));
}

Tightened only(const Tightened& from, const std::vector<int>& kept) {
    const Programme& whole = from.programme;
    Tightened part{{whole.periods, whole.discount, {}, {}, {}, whole.life_costs, whole.stockpile}, {}};
    std::vector<int> places(whole.tasks.size(), -1);
    for (const int n : kept) {
        places[n] = part.programme.size();
        part.programme.tasks.push_back(whole.tasks[n]);
        part.originals.push_back(from.originals[n]);
    }
    for (const Link& link : whole.links)
        if (places[link.to] >= 0) part.programme.links.push_back({places[link.from], places[link.to], link.wait});
    const auto keep_those_of_the_part = [&](std::vector<double>& by_task) {
        std::vector<double> of_part;
        if (!by_task.empty())
            for (const int n : kept) of_part.push_back(by_task[n]);
        by_task = std::move(of_part);
    };
    part.programme.limits = whole.limits;
    for (Limit& limit : part.programme.limits) {
        keep_those_of_the_part(limit.use);
        keep_those_of_the_part(limit.base);
    }
    if (part.programme.stockpile) keep_those_of_the_part(part.programme.stockpile->margins);
    return part;
}

struct Needs {
    Neighbours before;

    int degree(int task) const { return static_cast<int>(before.of(task).size()); }
    int head(int task, int arc) const { return before.of(task)[arc].task; }
};

// Where every task takes one period and only uses up its limits, the tasks outside the best closure that are done by
// any period cannot have a positive sum. So leaving them all out loses nothing, and frees what they used.
std::vector<int> worth_doing(const Programme& programme) {
    std::vector<int> kept(programme.tasks.size());
    std::iota(kept.begin(), kept.end(), 0);
    if (!programme.has_only_plain_limits() || programme.gains_by_staying_open() ||
        std::ranges::any_of(programme.tasks, [](const Task& task) { return task.duration > 1 || task.is_mandatory; }))
        return kept;
    double sum = 1e-9;
    for (const Task& task : programme.tasks) sum += std::abs(task.value);
    std::vector<std::int64_t> values;
    for (const Task& task : programme.tasks)
        values.push_back(static_cast<std::int64_t>(std::ceil(task.value / sum * 0x1p60)));
    const Needs needs{{programme.size(), programme.links, Neighbours::Way::before}};
    const std::vector<std::uint8_t> taken = Closure(values, needs).solve();
    std::erase_if(kept, [&](int n) { return taken[n] == 0; });
    return kept;
}

// An idle task has no value, uses no limit and is needed by nothing, as fill often is. It can be added to any plan.
// `lost` is set to words on any that pay and are barred only by way of their links.
std::vector<int> without_barred_or_idle(const Programme& programme, std::string& lost) {
    const Neighbours before(programme.size(), programme.links, Neighbours::Way::before);
    std::vector<bool> is_barred(programme.tasks.size()), is_needed(programme.tasks.size());
    for (int n = 0; n < programme.size(); ++n) {
        is_barred[n] = programme.tasks[n].is_barred;
        for (const Neighbours::Arc& arc : before.of(n)) is_barred[n] = is_barred[n] || is_barred[arc.task];
        if (is_barred[n] && programme.tasks[n].is_mandatory)
            refuse("plan.tasks", "task {} is mandatory, but it or a task that it needs is BARRED",
                   programme.tasks[n].name);
    }
    std::vector<int> paying;
    for (int n = 0; n < programme.size(); ++n)
        if (is_barred[n] && !programme.tasks[n].is_barred && programme.tasks[n].value > 0) paying.push_back(n);
    if (!paying.empty())
        lost = fmt::format(
            "{} tasks that pay can never be done, first {}, since they need one that is BARRED; to leave out only that "
            "one, "
            "clear BARRED and set its VALUE and its quantities to 0",
            paying.size(), programme.tasks[paying[0]].name);

    const bool may_drop_idle = !programme.gains_by_staying_open();
    std::vector<int> kept;
    for (int n = programme.size() - 1; n >= 0; --n) {
        const Task& task = programme.tasks[n];
        const auto is_used = [&](const Limit& limit) {
            return limit.use[n] != 0 || (!limit.base.empty() && limit.base[n] != 0);
        };
        const bool is_idle =
            task.value == 0 && !task.is_mandatory && !is_needed[n] && std::ranges::none_of(programme.limits, is_used);
        if (is_barred[n] || (is_idle && may_drop_idle)) continue;
        kept.push_back(n);
        for (const Neighbours::Arc& arc : before.of(n)) is_needed[arc.task] = true;
    }
    std::ranges::reverse(kept);
    return kept;
}

class Windows {
public:
    explicit Windows(Programme& programme)
        : programme_(programme), tasks_(programme.tasks), tolerances_(programme.tolerances()), reasons_(tasks_.size()) {
        for (int n = 0; n < std::ssize(programme.limits); ++n)
            if (programme.limits[n].is_plain()) plain_.push_back(n);
        for (Task& task : tasks_) task.latest = std::min(task.latest, programme.periods - task.duration);
    }

    // A task cannot start until the limits have allowed a period's work on it and on all that it needs.
    void wait_for_all_that_is_needed() {
        if (!Ancestry::can_hold(programme_) || plain_.empty()) return;
        const Ancestry ancestry(programme_);
        for (const int number : plain_) {
            const Limit& limit = programme_.limits[number];
            in_parallel(tasks_.size(), [&](std::size_t task) {
                double sum = 0;
                ancestry.for_each_of(static_cast<int>(task),
                                     [&](int needed) { sum += limit.use[needed] / tasks_[needed].duration; });
                int period = 0;
                for (sum *= 1 - 1e-8; period < programme_.periods && sum > limit.most[period]; ++period)
                    sum -= limit.most[period];
                delay(static_cast<int>(task), period, {number, -1, true});
            });
        }
    }

    // Returns the tasks that can be done.
    std::vector<int> follow_links() {
        const Neighbours before(programme_.size(), programme_.links, Neighbours::Way::before);
        std::vector<int> possible;
        for (int n = 0; n < programme_.size(); ++n) {
            Task& task = tasks_[n];
            for (const Neighbours::Arc& arc : before.of(n))
                delay(n, is_possible(arc.task) ? tasks_[arc.task].earliest + arc.wait : never, {-1, arc.task});
            while (is_possible(n) && limit_broken(n) >= 0) delay(n, task.earliest + 1, {limit_broken(n)});
            if (is_possible(n)) {
                possible.push_back(n);
            } else if (task.is_mandatory) {
                refuse("plan.tasks", "task {} is mandatory, but cannot be done: {}", task.name, why_not(n));
            }
        }
        for (int n = programme_.size() - 1; n >= 0; --n) {
            for (const Neighbours::Arc& arc :
                 tasks_[n].is_mandatory ? before.of(n) : std::span<const Neighbours::Arc>()) {
                tasks_[arc.task].is_mandatory = true;
                tasks_[arc.task].latest = std::min(tasks_[arc.task].latest, tasks_[n].latest - arc.wait);
            }
        }
        return possible;
    }

    std::string impossible() const {
        std::vector<int> lost;
        for (int n = 0; n < programme_.size(); ++n)
            if (tasks_[n].value > 0 && !is_possible(n)) lost.push_back(n);
        if (lost.empty()) return "";
        return fmt::format("{} tasks that pay can never be done, first {}: {}", lost.size(), tasks_[lost[0]].name,
                           why_not(lost[0]));
    }

private:
    struct Reason {
        int limit = -1, task = -1;
        bool is_with_all = false;
    };

    bool is_possible(int task) const { return tasks_[task].earliest <= tasks_[task].latest; }

    void delay(int task, int until, Reason reason) {
        if (until > tasks_[task].earliest && is_possible(task))
            std::tie(tasks_[task].earliest, reasons_[task]) = std::pair(until, reason);
    }

    // By the task alone, at its earliest.
    int limit_broken(int n) const {
        const Task& task = tasks_[n];
        for (const int number : plain_) {
            const Limit& limit = programme_.limits[number];
            for (int period = task.earliest; period < task.earliest + task.duration; ++period)
                if (limit.use[n] / task.duration > limit.most[period] + tolerances_[number]) return number;
        }
        return -1;
    }

    std::string why_not(int n) const {
        std::string needs;
        while (reasons_[n].task >= 0 && !is_possible(reasons_[n].task)) {
            n = reasons_[n].task;
            needs = fmt::format("it needs {}, which cannot be done: ", tasks_[n].name);
        }
        const Reason reason = reasons_[n];
        if (reason.limit >= 0)
            return needs + fmt::format(
                               "plan.limits.{} is too low for it{} in every period that it may start in; raise that, "
                               "or cut the task smaller, as plan.heading_length does for a heading",
                               programme_.limits[reason.limit].name,
                               reason.is_with_all ? " and all that it needs" : "");
        if (tasks_[n].latest < 0) return needs + "the duration is longer than the plan; raise plan.periods";
        return needs +
               fmt::format(
                   "the earliest start is period {}{}, and the latest is {}; move LATEST, or raise plan.periods",
                   tasks_[n].earliest + 1, reason.task >= 0 ? ", after " + tasks_[reason.task].name : "",
                   tasks_[n].latest + 1);
    }

    Programme& programme_;
    std::vector<Task>& tasks_;
    std::vector<double> tolerances_;
    std::vector<int> plain_;
    std::vector<Reason> reasons_;  // for each task's earliest start
};

}  // namespace

Tightened tightened(const Programme& whole) {
    refuse_too_large(whole);
    Tightened all{whole, std::vector<int>(whole.tasks.size())};
    std::iota(all.originals.begin(), all.originals.end(), 0);
    all = only(all, in_order_of_need(whole));
    std::string impossible;
    all = only(all, without_barred_or_idle(all.programme, impossible));
    Windows alone(all.programme);
    const std::vector<int> possible = alone.follow_links();
    if (impossible.empty()) impossible = alone.impossible();
    all = only(all, possible);
    all = only(all, worth_doing(all.programme));
    Windows windows(all.programme);
    windows.wait_for_all_that_is_needed();
    const std::vector<int> in_time = windows.follow_links();
    if (impossible.empty()) impossible = windows.impossible();
    all = only(all, in_time);
    all.impossible = std::move(impossible);
    return all;
}

}  // namespace stopewright::planning
