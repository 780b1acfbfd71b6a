#include "core/schedule/plan/order_search.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/vec3.h"
#include "core/schedule/plan/closing_date.h"

namespace stopewright::planning {

OrderSearch::OrderSearch(const Network& network, const Programme& programme, double period_days)
    : programme_(programme), lists_(network, period_days), loads_(programme) {}

bool OrderSearch::Candidate::beats(const Candidate& other) const {
    return std::pair(-reading.shortfall, reading.npv) > std::pair(-other.reading.shortfall, other.reading.npv);
}

OrderSearch::Candidate OrderSearch::judged(Goals goals, double overdraft, int life) const {
    DayReader reader(lists_, loads_, overdraft, life);
    const ListReader::Reading reading = reader.read(goals, 0);
    int last_end = 0;
    for (int task = 0; task < programme_.size(); ++task)
        if (const Timing& timing = reader.timings()[task]; timing.is_done())
            last_end = std::max(last_end, timing.period + programme_.tasks[task].duration);
    return {std::move(goals), overdraft, life, reading, last_end};
}

void OrderSearch::keep_best_of(std::vector<Candidate> candidates) {
    for (Candidate& candidate : candidates)
        if (!best_ || candidate.beats(*best_)) best_ = std::move(candidate);
}

double OrderSearch::npv() const { return best_ && best_->reading.shortfall == 0 ? best_->reading.npv : -infinity; }

void OrderSearch::try_closing_at_once() { keep_best_of({judged({}, 0, 0)}); }

Timings OrderSearch::timings() const {
    DayReader reader(lists_, loads_, best_ ? best_->overdraft : 0, best_ ? best_->life : programme_.periods);
    reader.read(best_ ? best_->goals : Goals(), 0);
    return reader.timings();
}

void OrderSearch::follow(const Tightened& part, const Relaxed& relaxed) {
    std::vector<int> in_part(programme_.tasks.size(), -1);
    for (int n = 0; n < part.programme.size(); ++n) in_part[part.originals[n]] = n;
    struct Way {
        std::optional<double> share;  // of a stope that has started, by its turn; none for its mean start
        double least = 0;             // of it that is done, if it is wanted
    };
    std::vector<Way> ways;
    for (const double least : {0.02, 0.3, 0.5, 0.7, 0.95}) {
        ways.push_back({std::nullopt, least});
        for (const double share : {0.1, 0.5, 0.9}) ways.push_back({share * least, least});
    }
    std::vector<Candidate> candidates(ways.size());
    in_parallel(ways.size(), [&](std::size_t way) {
        Goals goals;
        std::vector<std::pair<double, double>> turns(in_part.size());
        for (int task = 0; task < programme_.size(); ++task) {
            if (!lists_.activities[task].is_goal || lists_.activities[task].is_under_way) continue;
            const int own = in_part[task];
            goals.push_back({task, own >= 0 && relaxed.started(own).back() >= ways[way].least});
            const double turn = own >= 0 ? turn_in(relaxed, part.programme, own, ways[way].share) : programme_.periods;
            turns[task] = {turn, -programme_.tasks[task].value};
        }
        std::ranges::stable_sort(goals, {}, [&](const Goal& goal) { return turns[goal.task]; });
        candidates[way] = judged(std::move(goals), 0, best_ ? best_->life : programme_.periods);
    });
    keep_best_of(std::move(candidates));
    if (!programme_.life_costs.empty()) try_each_life(best_.value().goals, relaxed.life);
}

void OrderSearch::follow(std::span<const double> order, const Relaxed& relaxed) {
    for (const bool wants_all : {false, true}) {
        Goals goals;
        for (int task = 0; task < programme_.size(); ++task)
            if (lists_.activities[task].is_goal && !lists_.activities[task].is_under_way)
                goals.push_back({task, order[task] < infinity || (wants_all && programme_.tasks[task].value > 0)});
        std::ranges::stable_sort(goals, {}, [&](const Goal& goal) {
            return std::pair(order[goal.task], -programme_.tasks[goal.task].value);
        });
        keep_best_of({judged(goals, 0, programme_.periods)});
        if (!programme_.life_costs.empty()) try_each_life(goals, relaxed.life);
    }
}

// A list that is not yet annealed may lose at every life, and would then do best with hardly any. So only lives of
// at least half the relaxation's are tried.
void OrderSearch::try_each_life(const Goals& goals, double life_in_relaxation) {
    constexpr int most_lives = 40;
    const int shortest = std::max(1, static_cast<int>(life_in_relaxation / 2));
    const int step = 1 + (programme_.periods - shortest) / most_lives;
    std::vector<Candidate> candidates(1 + (programme_.periods - shortest) / step);
    in_parallel(candidates.size(),
                [&](std::size_t n) { candidates[n] = judged(goals, 0, shortest + static_cast<int>(n) * step); });
    keep_best_of(std::move(candidates));
}

// Each life that is tried starts from the same list, so that they can be compared.
void OrderSearch::choose_life(const ListAnnealing& how, int steps_in_a_life, const Watch& watch) {
    constexpr int first_stream = 100;  // beyond those of the main rounds
    const Candidate start = best_.value();
    const int step = std::max(1, start.last_end / steps_in_a_life);
    const double seconds = watch.seconds_left() / most_rounds_for_life / (thread_count() > 1 ? 1 : 2);
    std::vector<Candidate> by_life(programme_.periods + 1, start);
    best_life(start.last_end, step, programme_.periods, [&](int life) {
        Watch own = watch.step(1);
        own.time_limit_s = std::min(own.time_limit_s, seconds);
        DayReader reader(lists_, loads_, 0, life);
        Random random(watch.seed, first_stream + life);
        by_life[life] = judged(annealed_list(programme_, start.goals, reader, how, random, own), 0, life);
        // A plan that ends sooner by itself is no reason to look further this way.
        const bool is_of_this_life = by_life[life].reading.shortfall == 0 && by_life[life].last_end >= life;
        return is_of_this_life ? by_life[life].reading.npv : -infinity;
    });
    keep_best_of(std::move(by_life));
}

// Each round anneals two chains from the best list so far, the second three times as hot as the first.
void OrderSearch::anneal(double enough, double bound, const Watch& watch, double share_of_usual_work) {
    constexpr double blending_overdraft = 1.5;  // which the second chain may use
    constexpr double share_of_swaps = 0.3;
    struct Round {
        double share_of_work = 0, heat = 0;
        // If not 0, closing dates are tried before the round, starting with a step of the mine's life / this.
        int steps_in_a_life = 0;
    };
    constexpr std::array<Round, 3> rounds{{{.share_of_work = 0.15, .heat = 0.15, .steps_in_a_life = 16},
                                           {.share_of_work = 0.55, .heat = 0.15},
                                           {.share_of_work = 0.3, .heat = 0.04, .steps_in_a_life = 48}}};
    constexpr double share_for_a_life = 0.04, share_for_all_lives = 0.1;  // of the work, each time
    constexpr double most_work = 6e8, work_for_a_goal = 8e5;
    if (!best_) return;
    const bool chooses_life = !programme_.life_costs.empty();
    const double all_work = share_of_usual_work * (chooses_life ? 1 - 2 * share_for_all_lives : 1) *
                            std::min(most_work, work_for_a_goal * static_cast<double>(best_->goals.size()));
    double share_left = 1;
    for (int stream = 0; const Round& round : rounds) {
        if (npv() > -infinity) watch.report(npv(), bound);
        if (npv() >= enough || watch.expired()) return;
        if (chooses_life && round.steps_in_a_life > 0)
            choose_life({all_work * share_for_a_life, round.heat, enough, share_of_swaps}, round.steps_in_a_life,
                        watch.within(2 * share_for_all_lives / share_left));
        const double seconds = watch.seconds_left() * round.share_of_work / share_left;
        std::vector<Candidate> chains(2);
        in_parallel(chains.size(), [&](std::size_t n) {
            Watch own = watch.step(1);
            own.time_limit_s = std::min(own.time_limit_s, thread_count() > 1 ? seconds : seconds / 2);
            const double overdraft = n == 0 ? 0 : blending_overdraft;
            DayReader reader(lists_, loads_, overdraft, best_->life);
            Random random(watch.seed, stream + n);
            const ListAnnealing how{.work = all_work * round.share_of_work,
                                    .heat = round.heat * (n == 0 ? 1 : 3),
                                    .enough = enough,
                                    .share_of_swaps = share_of_swaps};
            chains[n] =
                judged(annealed_list(programme_, best_->goals, reader, how, random, own), overdraft, best_->life);
        });
        keep_best_of(std::move(chains));
        share_left -= round.share_of_work;
        stream += 2;
    }
}

}  // namespace stopewright::planning
