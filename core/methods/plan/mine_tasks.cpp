#include "core/methods/plan/mine_tasks.h"

#include <queue>
#include <tuple>
#include <utility>

#include "core/methods/plan/ranking.h"

namespace stopewright::plan {
namespace {

using sequence::Panel;
using Kind = MineTask::Kind;

struct Need {
    int task = 0;
    double days = 0;  // after its end
};

class TaskMaker {
public:
    TaskMaker(const Panel& panel, const MineRules& rules)
        : panel_(panel),
          rules_(rules),
          drawn_(panel.stopes.size(), -1),
          filled_(panel.stopes.size(), -1),
          driven_(panel.segments.size(), unseen),
          passing_(panel.stopes.size()) {
        for (const int stope : ranked(panel, rules)) add_stope(stope);
    }

    // Each task's ancestors are taken latest first. One gets a link of its own if the days from its start to this
    // task's end come to more periods than the links so far make sure of. That is also enough for every task to fall
    // within its periods, since a task can only be late by way of some chain.
    MineTasks finish() {
        MineTasks made{std::move(tasks_), {}};
        std::vector<std::vector<Neighbours::Arc>> waits(made.tasks.size());
        std::vector<double> days(made.tasks.size());  // from each task's end to this one's
        std::vector<int> sure(made.tasks.size()), seen(made.tasks.size(), -1);
        for (int last = 0; last < std::ssize(made.tasks); ++last) {
            std::priority_queue<int> queue;
            const auto meet = [&](int task) {
                if (std::exchange(seen[task], last) == last) return;
                std::tie(days[task], sure[task]) = std::pair(0.0, -1);
                queue.push(task);
            };
            for (meet(last); !queue.empty();) {
                const int task = queue.top();
                queue.pop();
                const double whole = days[task] + made.tasks[task].days;
                const int wait = periods_of(whole) - made.tasks[last].duration;
                if (task != last && wait > sure[task]) {
                    made.links.push_back({task, last, sure[task] = wait});
                    waits[last].push_back({task, wait});
                }
                for (const Need& need : needs_[task]) {
                    meet(need.task);
                    days[need.task] = std::max(days[need.task], whole + need.days);
                }
                for (const Neighbours::Arc& arc : waits[task]) {
                    meet(arc.task);
                    sure[arc.task] = std::max(sure[arc.task], sure[task] + arc.wait);
                }
            }
        }
        return made;
    }

private:
    static constexpr int unseen = -2;

    int periods_of(double days) const {
        return std::max(1, static_cast<int>(std::min(1e5, std::ceil(days / rules_.period_days - 1e-9))));
    }

    int add(MineTask task, std::vector<Need> needs) {
        task.duration = periods_of(task.days);
        tasks_.push_back(task);
        std::erase_if(needs, [](const Need& need) { return need.task < 0; });
        needs_.push_back(std::move(needs));
        return static_cast<int>(tasks_.size()) - 1;
    }

    Need cured(int stope) const {
        return rules_.is_filled ? Need{filled_[stope], rules_.cure_days} : Need{drawn_[stope]};
    }

    // A stope whose ore passes through others waits for those that are ranked before it, and the others wait for it.
    void wait_for(std::span<const int> stopes, std::vector<Need>& needs) const {
        for (const int stope : stopes)
            if (drawn_[stope] >= 0) needs.push_back(cured(stope));
    }
    void hold_back(std::span<const int> stopes, int task) {
        for (const int stope : stopes)
            if (drawn_[stope] < 0) passing_[stope].push_back({task});
    }

    // Returns its last task; negative if there is nothing to drive up to there.
    int drive(int number) {
        if (number < 0) return -1;
        if (driven_[number] != unseen) return driven_[number];
        const sequence::Segment& segment = panel_.segments[number];
        int last = drive(segment.parent);
        const int count = static_cast<int>(std::ceil(segment.metres / rules_.heading_length));
        for (int n = 0; n < count; ++n) {
            last = add({Kind::heading, segment.heading, std::lerp(segment.start, segment.end, 1.0 * n / count),
                        std::lerp(segment.start, segment.end, (n + 1.0) / count),
                        segment.metres / count / rules_.metres_per_day, -segment.cost / count},
                       {{last}});
        }
        if (count > 0) hold_back(segment.through, last);
        return driven_[number] = last;
    }

    std::vector<Need> headings_for(int stope) {
        std::vector<Need> needs;
        for (const int end : panel_.work[stope].access) needs.push_back({drive(end)});
        for (const int end : panel_.work[stope].also) needs.push_back({drive(end)});
        return needs;
    }

    void add_stope(int stope) {
        const sequence::Work& work = panel_.work[stope];
        std::vector<Need> needs = headings_for(stope);
        for (const int other : work.leads_to) headings_for(other);  // so that none has to wait for this one
        wait_for(work.hauled_through, needs);
        wait_for(rules_.is_filled ? work.neighbours : work.stacked, needs);
        needs.insert(needs.end(), passing_[stope].begin(), passing_[stope].end());
        const int task = add({Kind::stope, stope, 0, 0, work.extraction_days, work.cash}, std::move(needs));
        hold_back(work.hauled_through, task);
        drawn_[stope] = task;
        if (rules_.is_filled) filled_[stope] = add({Kind::fill, stope, 0, 0, work.fill_days}, {{task}});
    }

    const Panel& panel_;
    const MineRules& rules_;
    std::vector<MineTask> tasks_;
    std::vector<std::vector<Need>> needs_;
    std::vector<int> drawn_, filled_, driven_;  // the tasks of each stope, and the last of each segment
    std::vector<std::vector<Need>> passing_;    // through each stope, before it
};

}  // namespace

MineTasks tasks_of(std::vector<sequence::Stope> stopes, sequence::Workings workings, const MineRules& rules) {
    sequence::Rules rates;
    rates.tonnes_per_day = rules.tonnes_per_day;
    rates.filled_per_day = rules.filled_per_day;
    rates.fill_cost = rules.fill_cost;
    rates.neighbour_distance = rules.neighbour_distance;
    rates.backfill = true;  // so that a circle is refused here, in the plan's words
    const Panel panel(std::move(stopes), rates, std::move(workings));
    return TaskMaker(panel, rules).finish();
}

}  // namespace stopewright::plan
