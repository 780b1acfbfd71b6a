// The closing date and the stockpile, against trying every plan.
#include "core/foundation/base/random.h"
#include "core/schedule/plan/plan.h"
#include "core/schedule/plan/plan_accounts.h"
#include "support/random_problem.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

// A mine by years, in the terms of a job.
struct TinyMine {
    struct Work {
        double cost = 0, tonnes = 0, metal = 0;  // the metal is worth 1 a unit at the mill
        int years = 1;
        int follows = -1;  // an earlier one, which must have ended
    };

    std::vector<Work> work{};
    std::vector<double> mill{};  // for each year
    std::optional<double> least_grade{};
    double discount_rate = 0, yearly = 0, capital = 0, closure = 0;
    std::optional<StockpileRules> stockpile{};

    int years() const { return static_cast<int>(mill.size()); }
};

TinyMine random_tiny_mine(Random& random) {
    TinyMine mine{.discount_rate = random.below(4) * 0.1,
                  .yearly = 3.0 * random.below(4),
                  .capital = 5.0 * random.below(3),
                  .closure = random.below(3) == 0 ? 20.0 : 0};
    for (int year = random.between(3, 4); year > 0; --year) mine.mill.push_back(random.between(3, 7));
    if (random.below(3) == 0) mine.mill[0] = 0;
    for (int n = 0, count = random.between(3, 5); n < count; ++n) {
        const double tonnes = random.between(0, 8);
        mine.work.push_back({.cost = 1.0 * random.between(0, 8),
                             .tonnes = tonnes,
                             .metal = tonnes * random.between(0, 7),
                             .years = 1 + random.below(5) / 4,
                             .follows = random.below(2) == 0 ? random.below(n + 1) - 1 : -1});
    }
    if (random.below(3) > 0) mine.stockpile = {1.0 * random.between(2, 9), 0.25 * random.below(4)};
    if (random.below(4) == 0) mine.least_grade = 2.53;
    return mine;
}

struct TinyOutcome {
    double npv = 0, reclaimed = 0;
    int life = 0;
};

// Year by year, as the manual tells it. None if the starts break a rule.
std::optional<TinyOutcome> outcome_of(const TinyMine& mine, const planning::Starts& starts) {
    for (std::size_t n = 0; n < starts.size(); ++n) {
        const TinyMine::Work& work = mine.work[n];
        if (starts[n] == planning::never) continue;
        if (starts[n] + work.years > mine.years()) return std::nullopt;
        if (work.follows >= 0 && starts[n] < starts[work.follows] + mine.work[work.follows].years) return std::nullopt;
    }
    const StockpileRules stockpile = mine.stockpile.value_or(StockpileRules());
    const auto today = [&](int year) { return std::pow(1 + mine.discount_rate, -year); };
    TinyOutcome outcome{.npv = -mine.capital};
    double heap = 0, metal_in_heap = 0;
    for (int year = 0; year < mine.years(); ++year) {
        double tonnes = 0, metal = 0, spent = 0;
        for (std::size_t n = 0; n < starts.size(); ++n) {
            const TinyMine::Work& work = mine.work[n];
            if (year < starts[n] || year >= starts[n] + work.years) continue;
            tonnes += work.tonnes / work.years;
            metal += work.metal / work.years;
            spent += work.cost / work.years;
            outcome.life = year + 1;
        }
        const double to_heap =
            tonnes > mine.mill[year] ? tonnes - mine.mill[year] : -std::min(heap, mine.mill[year] - tonnes);
        double metal_to_heap = 0;
        if (to_heap > 0) metal_to_heap = to_heap * metal / tonnes;
        if (to_heap < 0) {
            metal_to_heap = to_heap * metal_in_heap / heap;
            spent -= to_heap * stockpile.rehandling_cost;
            outcome.reclaimed -= to_heap;
            outcome.life = year + 1;
        }
        heap += to_heap;
        metal_in_heap += metal_to_heap;
        const bool is_too_poor = metal - metal_to_heap < mine.least_grade.value_or(0) * (tonnes - to_heap) - 1e-9;
        if (heap > stockpile.capacity || is_too_poor) return std::nullopt;
        outcome.npv += today(year) * (metal - metal_to_heap - spent);
    }
    if (heap > 0) return std::nullopt;
    for (int year = 0; year < outcome.life; ++year) outcome.npv -= today(year) * mine.yearly;
    if (outcome.life > 0) outcome.npv -= today(outcome.life - 1) * mine.closure;
    return outcome;
}

double best_npv_of(const TinyMine& mine, planning::Starts& starts) {
    if (starts.size() == mine.work.size()) return outcome_of(mine, starts).value_or(TinyOutcome{-infinity}).npv;
    double best = -infinity;
    for (int year = 0; year <= mine.years(); ++year) {
        starts.push_back(year < mine.years() ? year : planning::never);
        best = std::max(best, best_npv_of(mine, starts));
        starts.pop_back();
    }
    return best;
}

struct TinyPlan {
    planning::Planned planned;
    Accounts accounts;
};

TinyPlan plan_of(const TinyMine& mine) {
    PlanRules rules{
        .periods = mine.years(),
        .limits = {{.quantity = "ORE_TONNES", .max = mine.mill}},
        .finance =
            Finance{.yearly = {{.cost = mine.yearly}}, .capital = {{.cost = mine.capital}}, .closure = mine.closure},
        .stockpile = mine.stockpile};
    if (mine.least_grade)
        rules.limits.push_back({.quantity = "CASH_REVENUE", .min = {*mine.least_grade}, .per = "ORE_TONNES"});
    std::vector<planning::Quantity> quantities{{.name = "ORE_TONNES", .amounts = {}, .goes_with_ore = true},
                                               {.name = "CASH_REVENUE", .amounts = {}, .goes_with_ore = true}};
    for (const TinyMine::Work& work : mine.work) {
        quantities[0].amounts.push_back(work.tonnes);
        quantities[1].amounts.push_back(work.metal);
    }
    planning::Programme programme = programme_under(rules, mine.discount_rate, quantities);
    for (const TinyMine::Work& work : mine.work) {
        if (work.follows >= 0)
            programme.links.push_back({work.follows, programme.size(), mine.work[work.follows].years});
        programme.tasks.push_back({std::to_string(programme.size()), work.metal - work.cost, work.years});
    }
    Watch watch;
    watch.gap = 0;
    const planning::Planned planned = best_plan(programme, watch);
    return {planned, accounts_of(programme, planned.starts, quantities, rules, mine.discount_rate)};
}

TEST(Closing, TheDateAndTheStockpileEqualBruteForceAndTheBoundIsNeverBelowIt) {
    int closed_early = 0, used_stockpile = 0, with_gap = 0;
    for (int seed = 0; seed < seeds(120); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const TinyMine mine = random_tiny_mine(random);
        planning::Starts none;
        const double best = best_npv_of(mine, none);

        const auto [planned, accounts] = plan_of(mine);
        const TinyOutcome outcome = outcome_of(mine, planned.starts).value();
        EXPECT_NEAR(outcome.npv, best, 1e-9);
        EXPECT_NEAR(planned.npv, best, 1e-9);
        EXPECT_GE(planned.bound, best - 1e-9);
        EXPECT_EQ(accounts.life, outcome.life);
        EXPECT_NEAR(std::accumulate(accounts.reclaimed.begin(), accounts.reclaimed.end(), 0.0), outcome.reclaimed,
                    1e-9);
        closed_early += outcome.life > 0 && outcome.life < mine.years() ? 1 : 0;
        used_stockpile += outcome.reclaimed > 0 ? 1 : 0;
        with_gap += planned.bound > best + 0.1 ? 1 : 0;
    }
    EXPECT_GT(closed_early, 25);
    EXPECT_GT(used_stockpile, 20);
    EXPECT_GT(with_gap, 20);
}

// The mill takes four of forty tasks a year, worth 40 down to 1. A year costs 60, so the four from 20 to 17 pay for
// theirs, and the four from 16 to 13 do not. That is too many tasks for every plan to be tried.
TEST(Closing, TheMineClosesWhenAYearNoLongerPaysForItself) {
    TinyMine mine{.mill = std::vector<double>(12, 4), .discount_rate = 0.1, .yearly = 60};
    for (int n = 1; n <= 40; ++n) mine.work.push_back({.tonnes = 1, .metal = 1.0 * n});
    double npv = 0;
    for (int year = 0; year < 6; ++year) npv += (154 - 16 * year - 60) * std::pow(1.1, -year);
    const auto [planned, accounts] = plan_of(mine);
    EXPECT_EQ(accounts.life, 6);
    EXPECT_NEAR(planned.npv, npv, 1e-9);
    EXPECT_LT(planned.bound, 1.02 * npv);
}

TEST(Returns, TheRateOfReturnAndThePaybackAreThoseWorkedByHand) {
    const Returns yearly = returns_of(std::vector{-100.0, 60.0, 72.0}, 0.2, 1);
    EXPECT_NEAR(yearly.npv, 0, 1e-12);
    EXPECT_NEAR(yearly.rate_of_return.value(), 0.2, 1e-12);
    EXPECT_NEAR(yearly.payback_years.value(), 2 + 40.0 / 72, 1e-12);

    const Returns quarterly = returns_of(std::vector{0.0, -100.0, 110.0}, 0, 4);
    EXPECT_NEAR(quarterly.rate_of_return.value(), std::pow(1.1, 4) - 1, 1e-12);
    EXPECT_NEAR(quarterly.payback_years.value(), (2 + 100.0 / 110) / 4, 1e-12);

    const Returns losing = returns_of(std::vector{-100.0, 90.0}, 0.1, 1);
    EXPECT_NEAR(losing.rate_of_return.value(), -0.1, 1e-12);
    EXPECT_FALSE(losing.payback_years);

    EXPECT_FALSE(returns_of(std::vector{50.0, 10.0}, 0.1, 1).rate_of_return);
    EXPECT_NEAR(returns_of(std::vector{-10.0, 20.0, -30.0, 40.0}, 0.1, 1).payback_years.value(), 3.5, 1e-12);
}

TEST(StopesAtOnce, TheCheckNamesAStopeThatStartsWhileTooManyAreMined) {
    const PlanRules rules{.periods = 3, .limits = {{.quantity = "ACTIVE_STOPES", .max = {1, 2}}}};
    Schedule schedule;
    const auto add_stope = [&](double start, double end) {
        schedule.work.push_back(
            {{.kind = Activity::Kind::stope, .stope = static_cast<int>(schedule.work.size())}, start, end});
    };
    add_stope(0, 100);
    add_stope(100, 500);
    add_stope(400, 450);  // in the second year, which allows two
    EXPECT_TRUE(check(rules, schedule).empty());
    add_stope(300, 320);
    const std::vector<Fault> faults = check(rules, schedule);
    ASSERT_EQ(faults.size(), 1);
    EXPECT_EQ(faults[0].stope, 3);
}

}  // namespace
}  // namespace stopewright::test
