#include "core/schedule/sequence/simulator.h"

#include <tuple>
#include <utility>

namespace stopewright::sequencing {

Simulator::Simulator(const Panel& panel)
    : panel_(panel),
      daily_rate_(std::log1p(panel.rules.discount_rate) / 365.25),
      clocks_(1),
      free_{std::vector<double>(panel.rules.development_crews, -1),
            std::vector<double>(panel.rules.preparation_crews, -1), std::vector<double>(panel.rules.mining_crews, -1)},
      driven_(panel.segments.size(), -1),
      jobs_done_(panel.stopes.size()),
      drawn_(panel.stopes.size()),
      opened_(panel.stopes.size()),
      days_(2 * panel.stopes.size(), -1) {
    for (const Work& work : panel.work) longest_job_ = std::max(longest_job_, work.extraction_days);
}

double Simulator::discount(double start, double end) const {
    const double span = daily_rate_ * (end - start);
    const double spread =
        span < 0.02 ? 1 + span * span / 24 * (1 + span * span / 80) : std::sinh(span / 2) / (span / 2);
    return std::exp(-daily_rate_ * (start + end) / 2) * spread;
}

bool Simulator::may_start(int stope) const {
    const Work& work = panel_.work[stope];
    const auto is_open = [&](int other) { return jobs_done_[other] > 0 && jobs_left(other) > 0; };
    const auto goes_first = [&](int other) {
        return jobs_left(other) > 0 &&
               panel_.rules.direction * (panel_.stopes[stope].box.low.z - panel_.stopes[other].box.low.z) > 0;
    };
    const auto is_unfinished = [&](int other) { return jobs_left(other) > 0; };
    const auto is_open_until_filled = [&](int other) { return panel_.work[other].has_fill && is_open(other); };
    if (std::ranges::any_of(work.follows, is_unfinished)) return false;
    if (!work.has_fill && std::ranges::any_of(work.carries, is_unfinished)) return false;
    if (!panel_.rules.whole_stopes &&
        std::ranges::any_of(jobs_done_[stope] == 0 ? work.reached_through : work.hauled_through, is_open_until_filled))
        return false;
    return jobs_left(stope) > 0 && (panel_.rules.direction == 0 || std::ranges::none_of(work.stacked, goes_first)) &&
           (panel_.rules.whole_stopes || std::ranges::none_of(work.waits_for, is_open));
}

bool Simulator::disturbs(const Activity& work, int mined) const {
    if (work.task == Task::preparation)
        return panel_.rules.clear_above_below && std::ranges::count(panel_.work[mined].stacked, work.stope) > 0;
    const Segment& segment = panel_.segments[work.segment];
    if (panel_.rules.quiet_levels && segment.level == panel_.work[mined].floor_level) return true;
    // Over or under it in plan, and within its own height.
    const Box& box = panel_.stopes[mined].box;
    const Vec3 low = lowest(segment.from, segment.to), high = highest(segment.from, segment.to);
    return panel_.rules.clear_above_below && low.x < box.high.x && high.x > box.low.x && low.y < box.high.y &&
           high.y > box.low.y && std::abs(low.z - box.centre().z) <= 1.5 * box.size().z + 0.1;
}

void Simulator::start_when_clear(Activity& work) const {
    if (!panel_.rules.clear_above_below && !panel_.rules.quiet_levels) return;
    auto next = std::ranges::lower_bound(extractions_, work.start - longest_job_, {},
                                         [&](std::size_t n) { return activities_[n].start; });
    for (; next != extractions_.end() && activities_[*next].start < work.end; ++next) {
        const Activity& mining = activities_[*next];
        if (mining.end <= work.start || !disturbs(work, mining.stope)) continue;
        work.end += mining.end - work.start;
        work.start = mining.end;
    }
}

double Simulator::cured(int stope) const {
    return drawn_[stope][jobs_done_[stope]] + panel_.work[stope].fill_days + panel_.work[stope].cure_days;
}

void Simulator::set_day(std::size_t which, double day) {
    changes_.emplace_back(which, std::exchange(days_[which], day));
    clocks_.back().changes = changes_.size();
}

void Simulator::start_when_safe(Activity& work, std::span<const int> through) {
    for (bool has_moved = true; std::exchange(has_moved, false);) {
        if (work.task != Task::extraction) start_when_clear(work);
        for (const int other : through) {
            if (jobs_done_[other] == 0 || work.end <= opened_[other] || work.start >= cured(other)) continue;
            work.end += cured(other) - work.start;
            work.start = cured(other);
            has_moved = true;
        }
    }
    for (const int other : through)
        if (const std::size_t in_use = panel_.stopes.size() + other; jobs_done_[other] == 0 && days_[in_use] < work.end)
            set_day(in_use, work.end);
}

int Simulator::first_free(Task task) const {
    return static_cast<int>(std::ranges::min_element(crews(task)) - crews(task).begin());
}

void Simulator::breach(const char* rule, int stope, double days) {
    if (days <= 1e-7) return;
    Clock& now = clocks_.back();
    now.score.excess += days;
    if (now.broken_rule == nullptr) std::tie(now.broken_rule, now.blocked_stope) = std::pair(rule, stope);
}

void Simulator::record(const Activity& activity) {
    double& free = free_[static_cast<int>(activity.task)][activity.crew];
    if (panel_.rules.max_idle && activity.task != Task::preparation && free >= 0)
        breach("max_idle", activity.stope, activity.start - free - *panel_.rules.max_idle);
    crew_was_free_.push_back(std::exchange(free, std::max(free, activity.end)));
    activities_.push_back(activity);
    if (activity.cash != 0) clocks_.back().score.npv += activity.cash * discount(activity.start, activity.end);
}

// Returns when the segment is finished. A crew that may work several headings takes all of a stope's at once.
double Simulator::develop(int stope, int segment, int& crew, double not_before) {
    if (segment < 0) return 0;
    if (driven_[segment] >= 0) return driven_[segment];
    const double reached = develop(stope, panel_.segments[segment].parent, crew, not_before),
                 metres = panel_.metres(segment);
    if (metres == 0 && panel_.segments[segment].cost == 0) return reached;
    if (panel_.rules.one_heading) {
        crew = first_free(Task::development);
        not_before = crews(Task::development)[crew];
    }
    double start = std::max(reached, not_before);
    for (const int lift : panel_.segments[segment].follows) start = std::max(start, cured(lift));
    Activity drive{Task::development,
                   stope,
                   segment,
                   crew,
                   start,
                   start + metres / panel_.rules.metres_per_day,
                   panel_.segments[segment].gain - panel_.segments[segment].cost};
    start_when_safe(drive, panel_.segments[segment].through);
    record(drive);
    clocks_.back().metres += metres;
    clocks_.back().development_cost += panel_.segments[segment].cost;
    clocks_.back().development_gain += panel_.segments[segment].gain;
    return driven_[segment] = drive.end;
}

// Returns when its headings are driven and it is prepared.
double Simulator::make_ready(int stope) {
    if (days_[stope] >= 0) return days_[stope];
    const Work& work = panel_.work[stope];
    int crew = first_free(Task::development);
    const double not_before = crews(Task::development)[crew];
    double ready = 0;
    for (const int end : work.access) ready = std::max(ready, develop(stope, end, crew, not_before));
    for (const int end : work.also) ready = std::max(ready, develop(stope, end, crew, not_before));
    for (const int other : work.follows) ready = std::max(ready, cured(other));
    if (work.preparation_days > 0) {
        crew = first_free(Task::preparation);
        ready = std::max(ready, crews(Task::preparation)[crew]);
        Activity preparation{Task::preparation, stope, -1, crew, ready, ready + work.preparation_days, 0};
        start_when_safe(preparation, panel_.has_network ? std::span(work.reached_through) : std::span<const int>());
        record(preparation);
        ready = preparation.end;
    }
    set_day(stope, ready);
    return ready;
}

void Simulator::push(int stope) {
    const Rules& rules = panel_.rules;
    const Work& work = panel_.work[stope];
    clocks_.push_back(clocks_.back());
    const int part = jobs_done_[stope];
    double start = std::max({rules.lead_days, clock().last_start, drawn_[stope][part]});
    if (part == 0) {
        start = std::max(start, make_ready(stope));
        for (const int other : work.has_fill ? std::span<const int>() : std::span(work.leads_to)) make_ready(other);
        start = std::max(start, days_[panel_.stopes.size() + stope]);
    }
    for (const int other : work.follows) start = std::max(start, cured(other));
    for (const int other : work.waits_for)
        if (jobs_left(other) == 0) start = std::max(start, cured(other));
    for (const int other :
         rules.clear_above_below || rules.direction != 0 ? std::span(work.stacked) : std::span<const int>())
        start = std::max(start, drawn_[other][jobs_done_[other]]);

    const int crew = first_free(Task::extraction);
    start = std::max(start, crews(Task::extraction)[crew]);
    Activity job{Task::extraction,          stope, -1, crew, start, start + work.extraction_days / panel_.parts(),
                 work.cash / panel_.parts()};
    start_when_safe(job, work.hauled_through);
    start = job.start;
    const double end = drawn_[stope][++jobs_done_[stope]] = job.end;
    if (part == 0) opened_[stope] = start;
    if (rules.unbroken_feed && !order_.empty()) breach("unbroken_feed", stope, start - clock().feed_end);
    extractions_.push_back(activities_.size());
    record(job);
    order_.push_back(stope);
    clocks_.back().last_start = start;
    clocks_.back().feed_end = std::max(end, clock().feed_end);
    clocks_.back().activities = activities_.size();
}

void Simulator::rewind(std::size_t jobs) {
    if (jobs >= order_.size()) return;
    for (; order_.size() > jobs; order_.pop_back()) --jobs_done_[order_.back()];
    clocks_.resize(jobs + 1);
    extractions_.resize(jobs);
    for (; changes_.size() > clock().changes; changes_.pop_back())
        days_[changes_.back().first] = changes_.back().second;
    for (; activities_.size() > clock().activities; activities_.pop_back(), crew_was_free_.pop_back()) {
        const Activity& undone = activities_.back();
        free_[static_cast<int>(undone.task)][undone.crew] = crew_was_free_.back();
        if (undone.segment >= 0) driven_[undone.segment] = -1;
    }
}

std::optional<Score> Simulator::play(std::span<const int> order, std::size_t from) {
    rewind(from);
    for (const int stope : order.subspan(order_.size())) {
        if (!may_start(stope)) return std::nullopt;
        push(stope);
    }
    return clock().score;
}

}  // namespace stopewright::sequencing
