#include "core/schedule/plan/earlier_plan.h"

#include <map>

#include "core/foundation/base/fingerprint.h"
#include "core/schedule/plan/day_links.h"

namespace stopewright::planning {
namespace {

std::optional<EarlierWork::Kind> earlier_kind_of(const Activity& activity) {
    switch (activity.kind) {
        case Activity::Kind::heading:
            // A sequence lays out drifts of its own for a design with no development.
            return activity.heading >= 0 ? std::optional(EarlierWork::Kind::heading) : std::nullopt;
        case Activity::Kind::drive_in_ore:
        case Activity::Kind::stope:
            return EarlierWork::Kind::stope;
        case Activity::Kind::fill:
            return EarlierWork::Kind::fill;
        case Activity::Kind::opening:
            return EarlierWork::Kind::opening;
        case Activity::Kind::preparation:
            break;
    }
    return std::nullopt;
}

bool is_mining(const Activity& activity) { return earlier_kind_of(activity) == EarlierWork::Kind::stope; }

}  // namespace

EarlierPlan::EarlierPlan(const EarlierSchedule& earlier, const Network& network, const Programme& needs,
                         double period_days)
    : earlier_(earlier), network_(network), needs_(needs), period_days_(period_days) {
    std::map<std::pair<EarlierWork::Kind, std::string>, std::vector<const EarlierWork*>> by_name;
    for (const EarlierWork& work : earlier.work) by_name[{work.kind, work.name}].push_back(&work);
    for (const Activity& activity : network.activities) {
        const double middle = (activity.from_chainage + activity.to_chainage) / 2;
        const std::vector<const EarlierWork*>& namesakes = by_name[{earlier_kind_of(activity).value(), activity.name}];
        const auto found = std::ranges::find_if(namesakes, [&](const EarlierWork* work) {
            return work->from_chainage <= middle && middle <= work->to_chainage;
        });
        work_of_.push_back(found != namesakes.end() ? *found : nullptr);
    }
}

int EarlierPlan::earlier_period_of(int activity) const {
    const EarlierWork& work = *work_of_[activity];
    const bool has_same_periods = earlier_.periods_a_year > 0 && earlier_.period_days() == period_days_;
    return has_same_periods ? work.period : static_cast<int>(work.start_day / period_days_ + 1e-9);
}

// If the mine's life costs anything, it closes no later than it did.
int EarlierPlan::earlier_life() const {
    if (needs_.life_costs.empty()) return needs_.periods;
    int life = 0;
    for (int activity = 0; activity < needs_.size(); ++activity)
        if (work_of_[activity] != nullptr)
            life = std::max(life, earlier_period_of(activity) + needs_.tasks[activity].duration);
    return std::min(life, needs_.periods);
}

Timings EarlierPlan::read(const RelationLists& lists, int life) const {
    Goals goals;
    for (int task = 0; task < needs_.size(); ++task) {
        const Activity& activity = network_.activities[task];
        if (!lists.activities[task].is_goal || activity.is_under_way) continue;
        const bool is_new = work_of_[task] == nullptr && !earlier_.left_out.contains(activity.name);
        goals.push_back({task, work_of_[task] != nullptr || (is_new && activity.value > 0)});
    }
    std::ranges::stable_sort(goals, {}, [&](const Goal& goal) {
        const EarlierWork* work = work_of_[goal.task];
        return work != nullptr ? std::pair(work->start_day, 1.0 * (work - earlier_.work.data()))
                               : std::pair(infinity, -needs_.tasks[goal.task].value);
    });
    // A blend is kept by a period's tasks together, and so may be broken until the last of them is placed.
    const TaskLoads loads(needs_);
    DayReader reader(lists, loads, Room::any_overdraft, life);
    reader.read(goals, 0);
    return reader.timings();
}

Timings EarlierPlan::on_its_days() const {
    RelationLists lists(network_, period_days_);
    for (int activity = 0; activity < needs_.size(); ++activity) {
        if (work_of_[activity] == nullptr) continue;
        // Just inside its period, so that rounding cannot put it in the one before.
        const double period_start = earlier_period_of(activity) * period_days_ * (1 + 1e-14);
        lists.activities[activity].held_at = std::max(period_start, work_of_[activity]->start_day);
        // A heading may have been driven for its own ore, with no stope behind it.
        if (network_.activities[activity].ore_tonnes > 0) lists.activities[activity].is_goal = true;
    }
    return read(lists, earlier_life());
}

Timings EarlierPlan::in_its_order() const { return read(RelationLists(network_, period_days_), earlier_life()); }

std::vector<double> EarlierPlan::ranks_for(const Timings& timings) const {
    std::vector<double> ranks;
    for (std::size_t activity = 0; activity < timings.size(); ++activity) {
        if (timings[activity].is_done() && work_of_[activity] == nullptr) return {};
        ranks.push_back(work_of_[activity] != nullptr ? 1.0 * (work_of_[activity] - earlier_.work.data()) : 0);
    }
    return ranks;
}

EarlierPlan::Moves EarlierPlan::moves_in(const Starts& by_activity) const {
    Moves moves;
    for (int activity = 0; activity < needs_.size(); ++activity) {
        if (work_of_[activity] == nullptr || !is_mining(network_.activities[activity])) continue;
        const int period = earlier_period_of(activity);
        if (by_activity[activity] == period) continue;
        ++moves.stopes;
        moves.value += std::abs(needs_.tasks[activity].value) * std::pow(needs_.discount, period);
    }
    return moves;
}

bool EarlierPlan::was_searched_for_the_same() const { return earlier_.fingerprint == fingerprint_of(network_, needs_); }

std::uint64_t fingerprint_of(const Network& network, const Programme& needs) {
    Fingerprint print;
    for (const auto& [name, zone] : network.operations.zones)
        if (zone.backfill) print.add(zone.backfill->cure_days);
    print.add(needs.discount).add_bits(needs.periods).add(network.operations.backfill.value_or(Backfill()).cure_days);
    for (const Limit& limit : needs.limits) {
        print.add(limit.name);
        for (const std::vector<double>* numbers : {&limit.most, &limit.factor})
            for (const double number : *numbers) print.add(number);
    }
    for (const double cost : needs.life_costs) print.add_roughly(cost);
    if (needs.stockpile) print.add(needs.stockpile->rehandling_cost).add_roughly(needs.stockpile->opening_margin);
    // How a heading is cut into tasks may differ, so only each one's whole is counted.
    std::map<std::pair<Activity::Kind, std::string>, std::array<double, 2>> totals;
    for (const Activity& activity : network.activities) {
        std::array<double, 2>& total = totals[{activity.kind, activity.name}];
        total = {total[0] + activity.value, total[1] + activity.days};
    }
    for (const auto& [key, total] : totals) print.add(key.second).add_roughly(total[0]).add_roughly(total[1]);
    const Operations& operations = network.operations;
    print.add_bits(static_cast<int>(operations.direction)).add_bits(static_cast<int>(operations.order));
    return print.add(operations.neighbour_distance).add(operations.heading_length).value();
}

EarlierSchedule as_earlier(const Network& network, std::span<const ScheduledWork> work, std::span<const int> periods,
                           int periods_a_year) {
    EarlierSchedule schedule{periods_a_year, network.operations.backfill.value_or(Backfill()).cure_days};
    std::map<std::string, std::size_t> place_of_stope;  // among the work; a sequence may draw a stope in two parts
    for (std::size_t n = 0; n < work.size(); ++n) {
        const auto& [activity, start_day, end_day] = work[n];
        const std::optional<EarlierWork::Kind> kind = earlier_kind_of(activity);
        if (!kind) continue;
        if (is_mining(activity) && !place_of_stope.try_emplace(activity.name, schedule.work.size()).second) {
            schedule.work[place_of_stope.at(activity.name)].end_day = end_day;
            continue;
        }
        EarlierWork& own = schedule.work.emplace_back(
            EarlierWork{*kind, activity.name, activity.from_chainage, activity.to_chainage, start_day, end_day});
        if (*kind == EarlierWork::Kind::fill && activity.stope >= 0) {
            const std::optional<Backfill> fill =
                network.operations.in_zone_of(network.design.stopes[activity.stope]).backfill;
            if (fill) own.cure_days = fill->cure_days;
        }
        if (periods.empty()) continue;
        own.ore_tonnes = activity.ore_tonnes;
        own.period = periods[n];
        own.periods = whole_periods(activity.days, schedule.period_days());
    }
    for (const Stope& stope : network.design.stopes)
        if (!place_of_stope.contains(stope.name) && stope.status != Stope::Status::mined)
            schedule.left_out.insert(stope.name);
    return schedule;
}

}  // namespace stopewright::planning
