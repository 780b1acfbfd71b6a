#include "core/schedule/plan/day_reader.h"

#include <cassert>

#include "core/foundation/geometry/vec3.h"

namespace stopewright::planning {
namespace {

constexpr double rounding_in_periods = 1e-9;  // as whole_periods allows

}  // namespace

RelationLists::RelationLists(const Network& network, double days_in_a_period) : period_days(days_in_a_period) {
    for (const Activity& activity : network.activities)
        activities.push_back(
            {.days = activity.days,
             .is_goal = activity.kind == Activity::Kind::stope || activity.kind == Activity::Kind::drive_in_ore,
             .is_stope_in_work = is_stope_in_work(activity),
             .is_under_way = activity.is_under_way,
             .is_barred = activity.is_barred,
             .cure_days = network.cure_days_of(activity)});
    for (const Relation& relation : network.relations) {
        OfActivity &first = activities[relation.first], &second = activities[relation.second];
        const Other first_seen_by_second{relation.first, relation.second_until_cured, relation.first_until_cured};
        if (relation.kind == Relation::Kind::needs) {
            second.needs.push_back(relation.first);
            second.is_fill = relation.rule == Relation::Rule::fill;
            if (second.is_fill) first.fill = relation.second;
        } else if (relation.kind == Relation::Kind::after_if_both) {
            second.after.push_back(first_seen_by_second);
        } else {
            second.apart.push_back(first_seen_by_second);
            first.apart.push_back({relation.second, relation.first_until_cured, relation.second_until_cured});
        }
    }
}

DayReader::DayReader(const RelationLists& lists, const TaskLoads& loads, double overdraft, int life)
    : lists_(lists),
      loads_(loads),
      life_(life),
      states_(lists.activities.size()),
      is_wanted_(states_.size()),
      early_(states_.size()),
      room_(loads, overdraft),
      late_room_(room_),
      whole_(loads.programme) {
    if (!loads.programme.stopes_at_once.empty()) in_work_.emplace(loads.programme.stopes_at_once, lists.period_days);
    std::vector<int> stopes;
    for (int activity = 0; activity < std::ssize(lists.activities); ++activity) {
        const RelationLists::OfActivity& own = lists.activities[activity];
        if (own.is_under_way) record(activity, {0, 0, own.days, infinity});
        if (own.is_under_way && own.fill >= 0) stopes.push_back(activity);
    }
    for (const int stope : stopes) go_on_with(stope);
}

// A stope that is under way is in every plan, and so its fill is placed before any list is read.
void DayReader::go_on_with(int stope) {
    const int fill = lists_.activities[stope].fill;
    if (states_[fill] == State::untried) record(fill, first_fit(fill, early_[stope].end));
    early_[stope].cured = cured_after(fill, early_[fill]);
}

double DayReader::cured_after(int activity, const Timing& fill) const {
    return fill.is_done() ? fill.end + lists_.activities[activity].cure_days : infinity;
}

ListReader::Reading DayReader::read(const Goals& goals, std::size_t first_changed) {
    if (note_what_is_wanted(goals)) first_changed = 0;  // since an earlier goal may have to wait for it
    first_changed = std::min(first_changed, marks_.size());
    if (first_changed < marks_.size()) take_back_to(marks_[first_changed]);
    marks_.resize(first_changed);
    for (const Goal& goal : std::span(goals).subspan(first_changed)) {
        marks_.push_back(tried_.size());
        if (goal.is_wanted && states_[goal.task] == State::untried) place(goal.task);
    }
    return finish();
}

std::vector<double> DayReader::turns_of(const Goals& goals) const {
    std::vector<double> of_activity(states_.size(), -1), turns;
    for (std::size_t at = 0; at < tried_.size(); ++at) of_activity[tried_[at]] = static_cast<double>(at);
    for (std::size_t n = 0; n < goals.size(); ++n)
        turns.push_back(goals[n].is_wanted ? of_activity[goals[n].task] : static_cast<double>(marks_[n]) - 0.5);
    return turns;
}

// Returns whether that has changed.
bool DayReader::note_what_is_wanted(const Goals& goals) {
    if (std::ranges::all_of(goals, [&](const Goal& goal) { return goal.is_wanted == (is_wanted_[goal.task] != 0); }))
        return false;
    std::ranges::fill(is_wanted_, 0);
    for (const Goal& goal : goals) is_wanted_[goal.task] = goal.is_wanted ? 1 : 0;
    for (std::size_t activity = is_wanted_.size(); activity-- > 0;)
        for (const int needed : lists_.activities[activity].needs) is_wanted_[needed] |= is_wanted_[activity];
    return true;
}

void DayReader::take_back_to(std::size_t count) {
    for (; tried_.size() > count; tried_.pop_back()) {
        const int activity = tried_.back();
        if (const Timing& timing = early_[activity]; timing.is_done()) {
            room_.give_back(loads_.jobs[activity], timing.period);
            if (in_work_ && lists_.activities[activity].is_stope_in_work)
                in_work_->remove_last({timing.start, timing.end});
        }
        early_[activity].period = never;
        states_[activity] = State::untried;
    }
}

void DayReader::record(int activity, const Timing& timing) {
    early_[activity] = timing;
    states_[activity] = timing.is_done() ? State::placed : State::failed;
    if (timing.is_done()) {
        room_.take(loads_.jobs[activity], timing.period);
        if (in_work_ && lists_.activities[activity].is_stope_in_work) in_work_->add({timing.start, timing.end});
    }
    tried_.push_back(activity);
    ++work;
}

// Returns the day by which they are all done; infinity if one cannot be. A chain of headings may be thousands long, so
// it is walked with a stack of its own.
double DayReader::place_needs(int activity) {
    double ready = 0;
    for (const int needed : lists_.activities[activity].needs) {
        const std::size_t depth = chain_.size();
        for (int at = needed; at >= 0 && states_[at] == State::untried;) {
            chain_.push_back(at);
            const std::vector<int>& needs = lists_.activities[at].needs;
            at = needs.empty() ? -1 : needs[0];
        }
        for (; chain_.size() > depth; chain_.pop_back()) place(chain_.back());
        if (!early_[needed].is_done()) return infinity;
        ready = std::max(ready, early_[needed].end);
    }
    return ready;
}

// From `day` on, within its whole periods and the limits.
Timing DayReader::first_fit(int activity, double day) const {
    const Job& job = loads_.jobs[activity];
    const double days = lists_.activities[activity].days, period_days = lists_.period_days;
    day = std::max(day, lists_.activities[activity].held_at.value_or(0));
    const int latest = std::min(job.latest, life_ - job.duration);
    if (day >= (latest + 1) * period_days || lists_.activities[activity].is_barred) return {};
    const bool waits_for_the_mill = job.ore > 0 && lists_.activities[activity].is_goal;
    for (auto period = static_cast<int>(day / period_days); period <= latest; ++period) {
        if (waits_for_the_mill && room_.is_mill_full(period)) continue;
        const double start = std::max(day, period * period_days);
        if (start + days <= (period + job.duration + rounding_in_periods) * period_days && room_.fits(job, period))
            return {period, start, start + days, infinity};
    }
    return {};
}

// The day until which it would have to wait for those that it must be apart from, or for another stope to end; 0 if
// there is no clash.
double DayReader::end_of_clash(int activity, const Timing& timing) const {
    // In an earlier plan one task starts just as another ends, and rounding must not make those two clash.
    const double rounding = lists_.activities[activity].held_at ? rounding_in_periods * lists_.period_days : 0;
    double latest = 0;
    for (const RelationLists::Other& other : lists_.activities[activity].apart) {
        const Timing& theirs = early_[other.activity];
        const double until = theirs.until(other.other_until_cured);
        if (theirs.is_done() && until > timing.start + rounding &&
            theirs.start + rounding < timing.until(other.own_until_cured))
            latest = std::max(latest, until);
    }
    if (latest == 0 && in_work_ && lists_.activities[activity].is_stope_in_work)
        return in_work_->end_of_crowding({timing.start, timing.end});
    return latest;
}

void DayReader::place(int activity) {
    const RelationLists::OfActivity& own = lists_.activities[activity];
    double day = 0;
    for (const RelationLists::Other& first : own.after) {
        if (is_wanted_[first.activity] != 0 && states_[first.activity] == State::untried) place(first.activity);
        if (early_[first.activity].is_done())
            day = std::max(day, early_[first.activity].until(first.other_until_cured));
    }
    work += std::ssize(own.after) / 16 + std::ssize(own.apart) / 8;
    const std::size_t before_needs = tried_.size();
    if (day < life_ * lists_.period_days) day = std::max(day, place_needs(activity));

    Timing timing, fill;
    while (true) {
        timing = first_fit(activity, day);
        if (!timing.is_done()) break;
        if (own.fill >= 0) fill = first_fit(own.fill, timing.end);
        timing.cured = cured_after(own.fill, fill);
        day = end_of_clash(activity, timing);
        if (in_work_ && own.is_stope_in_work) work += 2;
        if (day == 0) break;
    }
    if (own.is_goal && !timing.is_done()) take_back_to(before_needs);
    record(activity, timing);
    // A limit on days or on value counts both, so the fill's place was only a guess while the stope was not yet
    // counted.
    if (timing.is_done() && fill.is_done() && room_.fits(loads_.jobs[own.fill], fill.period)) {
        record(own.fill, fill);
    } else if (timing.is_done() && fill.is_done()) {
        place_fill_again(activity);
    }
}

// If the later fill would keep the stope open into another's days, the stope fails.
void DayReader::place_fill_again(int stope) {
    const int activity = lists_.activities[stope].fill;
    const Timing fill = first_fit(activity, early_[stope].end);
    early_[stope].cured = cured_after(activity, fill);
    if (end_of_clash(stope, early_[stope]) == 0) return record(activity, fill);
    take_back_to(tried_.size() - 1);
    record(stope, {});
}

// To the last days that the limits allow, without passing any stope that it must be apart from.
void DayReader::put_off(int activity, double deadline) {
    const Job& job = loads_.jobs[activity];
    const RelationLists::OfActivity& own = lists_.activities[activity];
    Timing& timing = late_[activity];
    for (const RelationLists::Other& other : own.apart)
        if (const Timing& theirs = late_[other.activity]; theirs.is_done() && theirs.start >= timing.end)
            deadline = std::min(deadline, theirs.start);
    work += std::ssize(own.apart) / 16;

    int period = std::min(job.latest, static_cast<int>((deadline - own.days) / lists_.period_days));
    if (period > timing.period) {
        late_room_.give_back(job, timing.period);
        while (period > timing.period && !late_room_.fits(job, period)) --period;
        late_room_.take(job, period);
        timing.period = period;
    }
    timing.end = std::max(timing.end, std::min(deadline, (timing.period + job.duration) * lists_.period_days));
    timing.start = std::max(timing.start, timing.end - own.days);
}

ListReader::Reading DayReader::finish() {
    late_ = early_;
    late_room_ = room_;
    deadlines_.assign(states_.size(), infinity);
    is_needed_.assign(states_.size(), 0);
    double npv = 0;
    for (auto at = tried_.rbegin(); at != tried_.rend(); ++at) {
        const RelationLists::OfActivity& own = lists_.activities[*at];
        Timing& timing = late_[*at];
        if (!timing.is_done() || own.is_fill) continue;
        if (!own.is_goal && is_needed_[*at] == 0) {
            late_room_.give_back(loads_.jobs[*at], timing.period);
            timing.period = never;
            continue;
        }
        if (!own.is_goal && !own.held_at) put_off(*at, deadlines_[*at]);
        for (const int needed : own.needs) {
            is_needed_[needed] = 1;
            deadlines_[needed] = std::min(deadlines_[needed], timing.start);
        }
        for (const RelationLists::Other& first : own.after)
            deadlines_[first.activity] = std::min(deadlines_[first.activity], timing.start);
        npv += loads_.discounts.of(loads_.programme.tasks[*at], timing.period);
    }
    work += std::ssize(tried_) / 2 + std::ssize(states_) / 16 + 4;
    const Reading of_tasks{npv, late_room_.shortfall()};
    return loads_.programme.is_sum_over_tasks() ? of_tasks : with_whole_mine(of_tasks);
}

ListReader::Reading DayReader::with_whole_mine(Reading of_tasks) {
    whole_.clear();
    for (const int activity : tried_) whole_.add(activity, late_[activity].period);
    whole_.settle();
    if (loads_.programme.stockpile) work += std::ssize(tried_) / 2 + loads_.programme.periods / 2;
    return {of_tasks.npv + whole_.value(), of_tasks.shortfall + loads_.shortfall_of(whole_)};
}

}  // namespace stopewright::planning
