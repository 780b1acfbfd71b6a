// A design's network, its plan, and the check of a schedule, through the library's own header.
#include "stopewright/schedule.h"

#include <fmt/core.h>

#include "core/foundation/base/random.h"
#include "support/problems.h"
#include "support/random_problem.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

using Direction = Operations::Direction;

// A wall of stopes 20 long, 10 wide and 20 high, of 4,000 t each, listed along strike and then up.
Design wall_of_stopes(int along, const std::vector<double>& values_of_a_tonne) {
    const int up = static_cast<int>(values_of_a_tonne.size()) / along;
    const Blocks blocks =
        blocks_of({along, 1, up}, {20, 10, 20}, [&](Cell c) { return values_of_a_tonne[c[0] + along * c[2]]; });
    std::vector<Stope> stopes;
    for (int n = 0; n < along * up; ++n) {
        const int level = n / along;
        const Vec3 low{20.0 * (n % along), 0, 20.0 * level};
        stopes.push_back(box_stope({low, low + Vec3{20, 10, 20}}));
        stopes.back().name = fmt::format("S{}", n);
    }
    return evaluate({Model(blocks), by_value(), on_cells({20, 10, 20}), Drawn{}}, stopes);
}

Design with_ore_drives(const Design& design) {
    Access access{.portal = WorldPoint{-150, 5, 30}};
    access.decline.cost_per_metre = access.drives.cost_per_metre = 100;
    access.drives.style = DriveRules::Style::longitudinal;
    return develop(design, access);
}

Operations filled(Direction direction) {
    return {.discount_rate = 0.2,
            .heading_metres_per_day = 10,
            .stope_tonnes_per_day = 100,
            .backfill = Backfill{.volume_per_day = 400, .cure_days = 28},
            .direction = direction};
}

// Tries every period for every stope of a wall, and within those, every order of each two neighbours. It works from the
// stopes' places in the wall, and shares nothing with the network or the search.
class EveryOrder {
public:
    EveryOrder(int along, std::vector<double> values, const Operations& operations, const PlanRules& rules)
        : along_(along), values_(std::move(values)), operations_(operations), rules_(rules), periods_(values_.size()) {}

    double best_npv() {
        descend(0, 0);
        return best_;
    }

private:
    static constexpr int left_out = -1;
    static constexpr double tonnes = 4000;

    bool may_follow(int first, int second) const {
        const int rise = second / along_ - first / along_;
        if (first % along_ != second % along_ || std::abs(rise) != 1 || operations_.direction == Direction::any)
            return true;
        return (rise > 0) == (operations_.direction == Direction::bottom_up);
    }
    bool touch(int a, int b) const {
        return std::abs(a % along_ - b % along_) + std::abs(a / along_ - b / along_) == 1;
    }

    // Each stope of `order` in turn, as early as its period and its neighbours before it allow.
    bool has_days(const std::vector<int>& order) const {
        const double period = rules_.period_days(), mining = tonnes / operations_.stope_tonnes_per_day;
        const Backfill fill = operations_.backfill.value_or(Backfill());
        const double filling = tonnes / fill.volume_per_day;
        std::vector<double> cured(values_.size());
        for (std::size_t n = 0; n < order.size(); ++n) {
            double start = periods_[order[n]] * period;
            for (const int before : std::span(order).first(n)) {
                if (!may_follow(before, order[n])) return false;
                if (touch(before, order[n])) start = std::max(start, cured[before]);
            }
            const double end = start + mining, end_of_period = (periods_[order[n]] + 1) * period;
            if (end > end_of_period) return false;
            cured[order[n]] = (end + filling <= end_of_period ? end : end_of_period) + filling + fill.cure_days;
        }
        return true;
    }

    bool has_an_order() const {
        std::vector<int> order;
        for (int stope = 0; stope < std::ssize(values_); ++stope)
            if (periods_[stope] != left_out) order.push_back(stope);
        const auto by_period = [&](int a, int b) { return std::pair(periods_[a], a) < std::pair(periods_[b], b); };
        std::ranges::sort(order, by_period);
        // As an odometer, with a wheel for the order within each period.
        for (auto first = order.begin(); !has_days(order);) {
            for (first = order.begin(); first != order.end();) {
                const auto last =
                    std::find_if(first, order.end(), [&](int n) { return periods_[n] != periods_[*first]; });
                if (std::next_permutation(first, last)) break;
                first = last;
            }
            if (first == order.end()) return false;
        }
        return true;
    }

    void descend(int stope, double npv) {
        double most = npv;
        for (const double value : std::span(values_).subspan(stope)) most += std::max(0.0, tonnes * value);
        if (most <= best_) return;
        if (stope == std::ssize(values_)) {
            if (has_an_order()) best_ = npv;
            return;
        }
        for (int period = 0; period < rules_.periods; ++period) {
            const auto already = std::count(periods_.begin(), periods_.begin() + stope, period);
            if (tonnes * static_cast<double>(already + 1) > rules_.limits[0].max[0]) continue;
            periods_[stope] = period;
            const double years = 1.0 * period / rules_.periods_a_year;
            descend(stope + 1, npv + tonnes * values_[stope] * std::pow(1 + operations_.discount_rate, -years));
        }
        periods_[stope] = left_out;
        descend(stope + 1, npv);
    }

    int along_;
    std::vector<double> values_;
    const Operations& operations_;
    const PlanRules& rules_;
    std::vector<int> periods_;
    double best_ = 0;
};

// The search for the order never enumerates, at any size.
TEST(MinePlan, EqualsBruteForceOverEveryOrderWhichNeverBeatsTheBound) {
    int with_some_left_out = 0, with_bound_lowered_by_order = 0;
    for (int seed = 0; seed < seeds(40); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const int along = random.between(2, 4);
        std::vector<double> values(along * (along == 2 ? 4 : 2));
        for (double& value : values) value = random.uniform(-20, 100);
        Operations operations = filled(static_cast<Direction>(random.below(3)));
        operations.stope_tonnes_per_day = random.uniform(60, 300);
        const PlanRules rules{
            random.between(2, 4), 4, {{.quantity = "ORE_TONNES", .max = {4000.0 * random.between(2, 4)}}}};

        const Design design = wall_of_stopes(along, values);
        const Schedule schedule = plan(network_of(design, operations), rules, {.gap = 0});
        const double best = EveryOrder(along, values, operations, rules).best_npv();
        EXPECT_EQ(in_words(schedule.faults), "");
        EXPECT_NEAR(schedule.npv, best, 1e-6 * best);
        EXPECT_GE(schedule.bound, best * (1 - 1e-9));

        with_some_left_out +=
            std::ranges::any_of(schedule.left_out, [&](int stope) { return values[stope] > 0; }) ? 1 : 0;
        const Operations free{
            .discount_rate = 0.2, .stope_tonnes_per_day = operations.stope_tonnes_per_day, .direction = Direction::any};
        with_bound_lowered_by_order += schedule.bound < 0.999 * plan(network_of(design, free), rules).npv ? 1 : 0;
    }
    EXPECT_GT(with_some_left_out, 10);
    EXPECT_GT(with_bound_lowered_by_order, 10);
}

TEST(MinePlan, IsTheSameAtAnyNumberOfThreads) {
    const Network network =
        network_of(with_ore_drives(wall_of_stopes(3, {50, 90, 20, 70, 5, 60})), filled(Direction::bottom_up));
    const PlanRules rules{12, 4, {{.quantity = "ORE_TONNES", .max = {4000, 8000}}}};
    const Schedule alone = plan(network, rules, {.gap = 0, .threads = 1}), together = plan(network, rules, {.gap = 0});
    EXPECT_GT(alone.bound, alone.npv);
    EXPECT_EQ(std::pair(alone.npv, alone.bound), std::pair(together.npv, together.bound));
}

TEST(Network, HoldsEveryCostAndEachKindOfRelation) {
    const Design design = with_ore_drives(wall_of_stopes(3, std::vector<double>(6, 50)));
    Operations operations = filled(Direction::bottom_up);
    operations.backfill = Backfill{.cost_per_volume = 2};
    const Network network = network_of(design, operations);
    double value = 0;
    for (const Activity& activity : network.activities) value += activity.value;
    EXPECT_NEAR(value, design.value - design.development->cost() - 2 * 6 * 4000, 1e-3);

    const auto pairs_by = [&](Relation::Kind kind, Relation::Rule rule) {
        std::set<std::string> pairs;
        for (const Relation& relation : network.relations)
            if (relation.kind == kind && relation.rule == rule)
                pairs.insert(network.activities[relation.first].name + network.activities[relation.second].name);
        return pairs;
    };
    using Pairs = std::set<std::string>;
    EXPECT_EQ(pairs_by(Relation::Kind::after_if_both, Relation::Rule::direction), (Pairs{"S0S3", "S1S4", "S2S5"}));
    EXPECT_EQ(pairs_by(Relation::Kind::apart, Relation::Rule::neighbours), (Pairs{"S0S1", "S1S2", "S3S4", "S4S5"}));
    // On each level, every stope goes before those that lie between it and the way in.
    Pairs retreat;
    for (const int first : {0, 3}) {
        const auto haul = [&](int stope) { return design.development->reaches[stope].haul; };
        const int entered = first + (haul(first) < haul(first + 1) ? 0 : haul(first + 2) < haul(first + 1) ? 2 : 1);
        for (int stope = first; stope < first + 3; ++stope)
            for (int passed = std::min(stope, entered); passed <= std::max(stope, entered); ++passed)
                if (passed != stope) retreat.insert(fmt::format("S{}S{}", stope, passed));
    }
    EXPECT_EQ(pairs_by(Relation::Kind::after_if_both, Relation::Rule::haulage), retreat);
}

TEST(Network, RulesThatGoRoundAreNamed) {
    const Design design = with_ore_drives(wall_of_stopes(3, std::vector<double>(6, 50)));
    Operations operations = filled(Direction::bottom_up);
    operations.order = Operations::Order::primary_secondary;
    const std::vector<Warning> warnings = network_of(design, operations).warnings;
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_EQ(warnings[0].key, "plan.order");
    operations = filled(Direction::bottom_up);
    operations.backfill.reset();
    try {
        network_of(design, operations);
        ADD_FAILURE() << "ore crosses the backs of stopes that are never filled";
    } catch (const BadInput& error) {
        EXPECT_NE(std::string(error.what()).find("for the direction"), std::string::npos) << error.what();
        EXPECT_NE(std::string(error.what()).find("its ore passes through or over"), std::string::npos) << error.what();
    }
}

TEST(ScheduleCheck, PassesBothSchedulersAndFindsEachKindOfDamage) {
    const Design design = with_ore_drives(wall_of_stopes(3, std::vector<double>(6, 500)));
    const Operations operations = filled(Direction::bottom_up);
    const Network network = network_of(design, operations);
    EXPECT_EQ(in_words(sequence(network, {.mining_crews = 2}).faults), "");
    const Schedule schedule = plan(network, {.periods = 6}, {.gap = 0.1});
    ASSERT_EQ(in_words(schedule.faults), "");
    ASSERT_TRUE(schedule.left_out.empty());

    const auto start_of = [&](int stope) {
        const auto is_it = [&](const ScheduledWork& work) {
            return work.activity.kind == Activity::Kind::stope && work.activity.stope == stope;
        };
        return std::ranges::find_if(schedule.work, is_it)->start_day;
    };
    const auto after_moving = [&](int stope, std::optional<Activity::Kind> only, double days) {
        Schedule damaged = schedule;
        for (ScheduledWork& work : damaged.work) {
            if (work.activity.stope != stope || work.activity.kind != only.value_or(work.activity.kind)) continue;
            work.start_day += days;
            work.end_day += days;
        }
        return rules_in(check(design, operations, damaged));
    };
    using Names = std::set<std::string>;
    EXPECT_EQ(after_moving(0, {}, 5000), Names{"schedule.direction"});
    EXPECT_EQ(after_moving(3, Activity::Kind::fill, -1), Names{"schedule.fill"});
    EXPECT_TRUE(after_moving(2, {}, -start_of(2)).contains("schedule.access"));
    const Names together = after_moving(4, {}, start_of(3) - start_of(4));
    EXPECT_TRUE(together.contains("schedule.void") && together.contains("schedule.neighbours"));
    Schedule hurried = schedule;
    hurried.work[0].end_day -= 1;
    EXPECT_EQ(rules_in(check(design, operations, hurried)), Names{"schedule.rate"});
}

}  // namespace
}  // namespace stopewright::test
