#include "core/schedule/plan/plan.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/random.h"
#include "support/random_problem.h"
#include "support/scratch.h"

namespace stopewright::test {
namespace {

using namespace planning;

Programme random_programme(Random& random, int count, int periods) {
    Programme programme{periods, random.below(5) == 0 ? 1 : 0.85, {}, {}, {}};
    const bool is_plain = random.below(3) == 0;  // which more can be cut from
    for (int n = 0; n < count; ++n) {
        Task task{std::to_string(n), 1.0 * random.between(-12, 20), is_plain ? 1 : 1 + random.below(5) / 3};
        if (random.below(5) == 0) task.earliest = random.below(periods);
        if (random.below(5) == 0) task.latest = task.earliest + random.below(2);
        task.is_mandatory = !is_plain && random.below(12) == 0;
        programme.tasks.push_back(task);
        for (int link = random.below(3); link > 0 && n > 0; --link)
            programme.links.push_back({random.below(n), n, random.below(5) / 2});
    }
    const auto amounts = [&](int size, int least, int most) {
        std::vector<double> found;
        for (int n = 0; n < size; ++n) found.push_back(random.between(least, most));
        return found;
    };
    const int share = 3 * count / periods + 3;
    for (int n = random.between(1, 2); n > 0; --n)
        programme.limits.push_back({"A.max", amounts(count, 0, 8), {}, {}, amounts(periods, share / 2, share + 3)});
    if (!is_plain && random.below(3) == 0)
        programme.limits.push_back({"B.min", amounts(count, -6, 0), {}, {}, amounts(periods, -2, 1)});
    if (!is_plain && random.below(3) == 0)
        programme.limits.push_back({"C.max", amounts(count, 0, 12), amounts(count, -3, -1), amounts(periods, 3, 5),
                                    std::vector<double>(periods)});
    return programme;
}

// None if the plan breaks a rule.
std::optional<double> worth_of(const Programme& programme, const Starts& starts) {
    for (const planning::Link& link : programme.links)
        if (starts[link.to] != never && starts[link.to] < starts[link.from] + link.wait) return std::nullopt;
    double sum = 0;
    for (int n = 0; n < programme.size(); ++n) {
        const Task& task = programme.tasks[n];
        if (starts[n] == never
                ? task.is_mandatory
                : starts[n] < task.earliest || starts[n] > task.latest || starts[n] + task.duration > programme.periods)
            return std::nullopt;
    }
    for (int period = 0; period < programme.periods; ++period) {
        const auto part = [&](int n) {
            return starts[n] <= period && period < starts[n] + programme.tasks[n].duration
                       ? 1.0 / programme.tasks[n].duration
                       : 0;
        };
        for (int n = 0; n < programme.size(); ++n)
            sum += part(n) * programme.tasks[n].value * std::pow(programme.discount, period);
        for (const Limit& limit : programme.limits) {
            double load = 0;
            for (int n = 0; n < programme.size(); ++n)
                load += part(n) * (limit.use[n] + (limit.base.empty() ? 0 : limit.base[n] * limit.factor[period]));
            if (load > limit.most[period] + 1e-9) return std::nullopt;
        }
    }
    return sum;
}

std::optional<double> best_of_all(const Programme& programme, Starts& starts) {
    if (std::ssize(starts) == programme.size()) return worth_of(programme, starts);
    std::optional<double> best;
    for (int start = 0; start <= programme.periods; ++start) {
        starts.push_back(start == programme.periods ? never : start);
        best = std::max(best, best_of_all(programme, starts));
        starts.pop_back();
    }
    return best;
}

TEST(Plan, EqualsBruteForceAndTheBoundIsNeverBelowIt) {
    int feasible = 0, refused = 0, with_gap = 0;
    for (int seed = 0; seed < seeds(300); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const int count = random.between(2, 7);
        const Programme programme = random_programme(random, count, random.between(2, 4));
        Starts none;
        const std::optional<double> best = best_of_all(programme, none);
        Watch watch;
        watch.gap = 0;
        if (!best) {
            EXPECT_THROW(best_plan(programme, watch), BadInput);
            ++refused;
            continue;
        }
        const Planned planned = best_plan(programme, watch);
        EXPECT_NEAR(worth_of(programme, planned.starts).value(), *best, 1e-9);
        EXPECT_NEAR(planned.npv, *best, 1e-9);
        EXPECT_GE(planned.bound, *best - 1e-9);
        ++feasible;
        with_gap += planned.bound > *best + 0.1 ? 1 : 0;
    }
    EXPECT_GT(feasible, 150);
    EXPECT_GT(refused, 20);
    EXPECT_GT(with_gap, 30);
}

// Over 30 tasks, the search does not enumerate. Chains keep the slow way quick: each of their tasks can only follow the
// last, so with a tight limit few plans exist.
class ChainsByBruteForce {
public:
    explicit ChainsByBruteForce(const Programme& programme) : programme_(programme), room_(programme.limits[0].most) {}

    double best_from(int task, int not_before) {
        if (task == programme_.size()) return 0;
        int next_chain = task + 1;
        while (next_chain < programme_.size() && !starts_a_chain(next_chain)) ++next_chain;
        double best = best_from(next_chain, 0);
        const double use = programme_.limits[0].use[task];
        for (int period = not_before; period < programme_.periods; ++period) {
            if (room_[period] < use) continue;
            room_[period] -= use;
            const double own = programme_.tasks[task].value * std::pow(programme_.discount, period);
            best = std::max(best, own + remembered(task + 1, task + 1 == next_chain ? 0 : period));
            room_[period] += use;
        }
        return best;
    }

private:
    bool starts_a_chain(int task) const { return std::ranges::count(programme_.links, task, &planning::Link::to) == 0; }

    double remembered(int task, int not_before) {
        const auto key = std::tuple(task, not_before, room_);
        if (const auto known = best_.find(key); known != best_.end()) return known->second;
        return best_[key] = best_from(task, not_before);
    }

    const Programme& programme_;
    std::vector<double> room_;
    std::map<std::tuple<int, int, std::vector<double>>, double> best_;
};

TEST(Plan, NearlyEqualsBruteForceWhereItDoesNotEnumerate) {
    int equal = 0;
    const int count = seeds(8);
    for (int seed = 0; seed < count; ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        Programme programme{3, 0.8, {}, {}, {{"T.max", {}, {}, {}, std::vector<double>(3, 14)}}};
        for (int n = 0; n < 48; ++n) {
            programme.tasks.push_back({std::to_string(n), n % 12 < 3 ? -random.uniform(1, 9) : random.uniform(1, 20)});
            programme.limits[0].use.push_back(random.between(1, 4));
            if (n % 12 != 0) programme.links.push_back({n - 1, n, 0});
        }
        ASSERT_GT(tightened(programme).programme.size(), 30);
        const double best = ChainsByBruteForce(programme).best_from(0, 0);
        const Planned planned = best_plan(programme, {});
        EXPECT_NEAR(worth_of(programme, planned.starts).value(), planned.npv, 1e-9);
        EXPECT_GT(planned.npv, 0.99 * best);
        EXPECT_GE(planned.bound, best - 1e-9);
        equal += planned.npv > best - 1e-9 ? 1 : 0;
    }
    EXPECT_GE(equal, count * 3 / 4);
}

// The mill takes half of the ore behind a decline. The plain relaxation drives half of the decline for that.
TEST(Plan, CutsMakeTheWholeDeclinePayForAFullMill) {
    Programme programme{2, 1, {{"decline", -60}}, {}, {{"T.max", {0}, {}, {}, {5, 5}}}};
    for (int n = 1; n <= 20; ++n) {
        programme.tasks.push_back({std::to_string(n), 10});
        programme.links.push_back({0, n, 0});
        programme.limits[0].use.push_back(1);
    }
    EXPECT_NEAR(relax(tightened(programme).programme, {}).bound, 100 - 30, 1e-3);
    const Planned planned = best_plan(programme, {});
    EXPECT_EQ(planned.npv, 100 - 60);
    EXPECT_NEAR(planned.bound, 100 - 60, 0.05);
}

// "No plan can" must be true whenever it is said.
TEST(Plan, ALimitThatOnlyADearTaskCanKeepIsNotCalledImpossible) {
    for (const double tonnes : {10.0, 0.1}) {
        Programme programme{
            1, 0.9, {{"rich", 5e6}, {"dear", -3e6}}, {}, {{"T.min", {tonnes - 1e6, -tonnes}, {}, {}, {-1e6}}}};
        EXPECT_NEAR(best_plan(programme, {}).npv, 2e6, 1e-3);
        programme.limits[0].most[0] -= 10;
        EXPECT_GE(relax(tightened(programme).programme, {}).broken_row, 0);
    }
}

TEST(Plan, IsTheSameAtAnyNumberOfThreads) {
    Random random(3);
    Programme programme = random_programme(random, 40, 8);
    for (Task& task : programme.tasks) task.is_mandatory = false;
    programme.limits.resize(1);
    std::array<Planned, 2> plans;
    for (const int threads : {1, 4}) with_threads(threads, [&] { plans[threads / 4] = best_plan(programme, {}); });
    EXPECT_GT(plans[0].bound, plans[0].npv);
    EXPECT_EQ(plans[0].starts, plans[1].starts);
    EXPECT_EQ(plans[0].bound, plans[1].bound);
}

// Tasks of one tonne are worth 10, 9 and so on down to 1. With 2.5 tonnes and then 2.7, more in the second
// period would go to the sixth, at 5 x 0.5; and more in the first would also bring the
// third forward.
TEST(Plan, PricesAreWhatOneMoreUnitAddsToTheBound) {
    Programme programme{2, 0.5, {}, {}, {{"T.max", std::vector<double>(10, 1), {}, {}, {2.5, 2.7}}}};
    for (int n = 0; n < 10; ++n) programme.tasks.push_back({std::to_string(n), 10.0 - n});
    const Planned planned = best_plan(programme, {});
    EXPECT_NEAR(planned.bound, 10 + 9 + 4 + 0.5 * (4 + 7 + 6 + 0.2 * 5), 1e-6);
    EXPECT_NEAR(planned.npv, 10 + 9 + 0.5 * (8 + 7), 1e-9);
    EXPECT_NEAR(planned.prices[1], 2.5, 1e-6);
    EXPECT_NEAR(planned.prices[0], 2.5 + 4, 1e-6);
}

}  // namespace
}  // namespace stopewright::test
