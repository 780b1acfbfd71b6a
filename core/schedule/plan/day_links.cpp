#include "core/schedule/plan/day_links.h"

#include <cassert>
#include <queue>
#include <utility>

#include "core/foundation/model/table.h"

namespace stopewright::planning {
namespace {

// A task's ancestors are taken latest first. One gets a link of its own if the days from its start to this task's end
// come to more periods than the links so far make sure of.
class LinkMaker {
public:
    explicit LinkMaker(const DayGraph& graph)
        : graph_(graph),
          leaders_(without_implied(graph.leaders)),
          waits_(leaders_.size()),
          ancestors_(leaders_.size()) {}

    void add_links_to(int last, std::vector<Link>& links) {
        std::priority_queue<int> waiting;
        const auto meet = [&](int task) -> Ancestor& {
            if (ancestors_[task].met_for != last) {
                ancestors_[task] = {.met_for = last};
                waiting.push(task);
            }
            return ancestors_[task];
        };
        const int own_periods = graph_.periods_of(last);
        for (meet(last).sure_wait = 0; !waiting.empty();) {
            const int task = waiting.top();
            waiting.pop();
            Ancestor& ancestor = ancestors_[task];
            const double whole_days = ancestor.days_after + graph_.days[task];
            if (const int wait = whole_periods(whole_days, graph_.period_days) - own_periods;
                wait > ancestor.sure_wait) {
                ancestor.sure_wait = wait;
                links.push_back({task, last, wait});
                waits_[last].push_back({task, wait});
            }
            for (const int leader : leaders_[task]) {
                Ancestor& earlier = meet(leader);
                earlier.days_after = std::max(earlier.days_after, whole_days + graph_.rest_days[leader]);
            }
            for (const Neighbours::Arc& arc : waits_[task]) {
                Ancestor& earlier = meet(arc.task);
                earlier.sure_wait = std::max(earlier.sure_wait, ancestor.sure_wait + arc.wait);
            }
        }
    }

private:
    struct Ancestor {
        int met_for = -1;       // the task whose ancestors were being taken
        int sure_wait = -1;     // periods from its start to that task's, by the links so far
        double days_after = 0;  // from its end to that task's end
    };

    const DayGraph& graph_;
    Followers leaders_;
    std::vector<std::vector<Neighbours::Arc>> waits_;  // the links to each task
    std::vector<Ancestor> ancestors_;
};

}  // namespace

int whole_periods(double days, double period_days) {
    return std::max(1, static_cast<int>(std::min(1e5, std::ceil(days / period_days - 1e-9))));
}

Followers without_implied(const Followers& leaders) {
    Followers kept(leaders.size());
    std::vector<int> implied_for(leaders.size(), -1);
    for (int task = 0; task < std::ssize(leaders); ++task) {
        std::vector<int> own = leaders[task];
        std::ranges::sort(own, std::greater());
        for (const int leader : own) {
            assert(leader < task);
            if (std::exchange(implied_for[leader], task) == task) continue;
            kept[task].push_back(leader);
            for (const int earlier : leaders[leader]) implied_for[earlier] = task;
        }
    }
    return kept;
}

std::vector<Link> links_of(const DayGraph& graph) {
    LinkMaker maker(graph);
    std::vector<Link> links;
    for (int task = 0; task < std::ssize(graph.days); ++task) maker.add_links_to(task, links);
    return links;
}

std::vector<double> start_days_of(const DayGraph& graph, const Starts& starts) {
    std::vector<double> days(starts.size(), absent);
    for (int task = 0; task < std::ssize(starts); ++task) {
        if (starts[task] == never) continue;
        days[task] = starts[task] * graph.period_days;
        for (const int leader : graph.leaders[task])
            days[task] = std::max(days[task], days[leader] + graph.days[leader] + graph.rest_days[leader]);
        assert(days[task] + graph.days[task] <= (starts[task] + graph.periods_of(task) + 1e-6) * graph.period_days);
    }
    return days;
}

}  // namespace stopewright::planning
