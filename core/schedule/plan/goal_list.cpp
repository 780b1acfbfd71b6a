#include "core/schedule/plan/goal_list.h"

#include <array>
#include <cassert>
#include <numeric>

namespace stopewright::planning {
namespace {

// Whether to take goals in or out, or to move them. Where the limits set the pace it is moving that gains, and where
// the order does it is leaving out, so each has a share of the tries by what it has gained of late.
class ChoiceOfMove {
public:
    bool next_is_a_switch(Random& random) {
        const double share = gains_[1] / (gains_[0] + gains_[1] + 1e-300);
        is_switch_ = random.uniform() < std::clamp(share, 0.1, 0.8);
        return is_switch_;
    }

    void note_gain(double gain) {
        constexpr double memory = 0.995;
        double& own = gains_[is_switch_ ? 1 : 0];
        own = memory * own + std::max(0.0, gain) + 1e-9;
    }

private:
    std::array<double, 2> gains_{};  // of moves, and of switches
    bool is_switch_ = false;
};

// From 1 to `most`, evenly on a logarithmic scale.
int mostly_small(int most, Random& random) { return static_cast<int>(std::pow(most + 1.0, random.uniform())); }

// Moves a run of goals, mostly a short one and not far; or takes it in or out. Returns the first place that changed.
std::size_t rearrange(Goals& goals, const Programme& programme, bool is_switch, Random& random) {
    const int count = static_cast<int>(goals.size()), first = random.below(count);
    const int run = random.below(3) == 0 ? 1 : mostly_small(std::min(count - first, 1 + count / 8), random);
    const int last = first + run;
    if (is_switch || run == count) {
        const bool is_wanted = !goals[first].is_wanted;
        for (Goal& goal : std::span(goals).subspan(first, run))
            goal.is_wanted = is_wanted || programme.tasks[goal.task].is_mandatory;
        return first;
    }
    if (last == count || (random.below(9) < 5 && first > 0)) {
        const int to = first - mostly_small(first, random);
        goals[first].is_wanted = true;
        std::rotate(goals.begin() + to, goals.begin() + first, goals.begin() + last);
        return to;
    }
    std::rotate(goals.begin() + first, goals.begin() + last, goals.begin() + last + mostly_small(count - last, random));
    return first;
}

// Two goals change places, mostly near ones. Unlike a move, that leaves the periods between them about as full as they
// were. Returns the first place that changed.
std::size_t swap_two(Goals& goals, Random& random) {
    const int count = static_cast<int>(goals.size()), one = random.below(count);
    const int distance = mostly_small(count, random);
    const int other = std::clamp(random.below(2) == 0 ? one - distance : one + distance, 0, count - 1);
    std::swap(goals[one], goals[other]);
    return std::min(one, other);
}

// The same plan, with each goal listed where it was placed, so that a run of goals is a part of the mine.
Goals in_order_of_placing(const Goals& goals, const ListReader& reader) {
    const std::vector<double> turns = reader.turns_of(goals);
    std::vector<std::size_t> places(goals.size());
    std::iota(places.begin(), places.end(), 0);
    std::ranges::stable_sort(places, {}, [&](std::size_t n) { return turns[n]; });
    Goals sorted;
    for (const std::size_t n : places) sorted.push_back(goals[n]);
    return sorted;
}

// Reading only from the first goal that has changed is a shortcut.
[[maybe_unused]] bool is_same_from_the_start(const ListReader::Reading& found, const Goals& goals, ListReader& reader) {
    const std::int64_t work = reader.work;
    const ListReader::Reading afresh = reader.read(goals, 0);
    reader.work = work;
    return std::abs(afresh.npv - found.npv) <= 1e-9 * std::abs(found.npv) &&
           std::abs(afresh.shortfall - found.shortfall) < 1e-6;
}

}  // namespace

Goals annealed_list(const Programme& programme, Goals goals, ListReader& reader, const ListAnnealing& how,
                    Random& random, const Watch& watch) {
    constexpr double cooling = 0.03;  // the last heat, as a share of the first
    if (goals.empty()) return goals;
    const auto count = static_cast<double>(goals.size());
    double all_value = 1e-9;
    for (const Goal& goal : goals) all_value += std::abs(programme.tasks[goal.task].value);
    const double first_heat = how.heat * all_value / count * programme.cost_of_delay();
    // It ends as all that there is to earn, so that the last lists keep the limits.
    const auto penalty_at = [&](double progress) { return all_value * std::pow(count, 1.3 * (progress - 1)); };

    ListReader::Reading current = reader.read(goals, 0);
    double best_npv = current.shortfall == 0 ? current.npv : -std::numeric_limits<double>::infinity();
    Goals best = current.shortfall == 0 ? goals : Goals();
    Goals tried;
    ChoiceOfMove choice;
    const Pace pace(watch);
    std::size_t agreed = goals.size();  // how many of the goals are as the reader last had them
    for (double progress = 0; progress < 1 && best_npv < how.enough;) {
        progress = pace.at(static_cast<double>(reader.work) / how.work);
        tried = goals;
        const bool is_switch = choice.next_is_a_switch(random);
        const bool is_swap = !is_switch && how.share_of_swaps > 0 && random.uniform() < how.share_of_swaps;
        const std::size_t first_changed =
            is_swap ? swap_two(tried, random) : rearrange(tried, programme, is_switch, random);
        const ListReader::Reading found = reader.read(tried, std::min(first_changed, agreed));
        assert(first_changed % 16 != 1 || is_same_from_the_start(found, tried, reader));
        agreed = first_changed;
        const double gain = found.npv - current.npv - penalty_at(progress) * (found.shortfall - current.shortfall);
        choice.note_gain(found.shortfall == 0 ? found.npv - std::max(current.npv, best_npv) : 0);
        if (gain < first_heat * std::pow(cooling, progress) * std::log(1 - random.uniform())) continue;
        if (found.npv > best_npv && found.shortfall == 0) {
            best_npv = found.npv;
            best = tried;
        }
        goals = found.npv == current.npv ? tried : in_order_of_placing(tried, reader);
        agreed = std::ranges::mismatch(goals, tried, {}, &Goal::task, &Goal::task).in1 - goals.begin();
        current = found;
    }
    return best.empty() ? goals : best;
}

}  // namespace stopewright::planning
