// Shares the effort of a proof among the tubes, by one price for work in all of them.
#include <mutex>
#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/bound/prove_tube.h"

namespace stopewright::slices {
namespace {

// Of the gap. Tubes that get there stop a little within it, which makes up for those that do not.
constexpr double share_of_gap = 0.7;
constexpr double least_memory = 700e6, memory_for_thread = 100e6;  // bytes, for all the passes that run at once

// The share of the mean tube's value that a nanosecond of work must take off the bound.
double price_of_work(const SliceRules& rules, double gap, double tubes) {
    constexpr double usual_price = 0.105e-9, usual_gap = 0.01, usual_tubes = 200;
    constexpr double least_gap = 0.0025;  // a smaller one buys no more work, for little would come of it
    const double price = usual_price * std::max(gap, least_gap) / usual_gap;
    // The layout is then finished, and the proof cannot better it; so it gets much less of a planner's patience.
    constexpr double after_the_layout = 25;
    if (rules.limits_steps()) return price * after_the_layout * std::max(1.0, tubes / usual_tubes);
    // A deposit of fewer tubes spends more on each, down to a number at which the tubes' own sizes take over.
    constexpr double least_factor = 0.2;
    return price * std::clamp(std::pow(tubes / usual_tubes, 1.8), least_factor, 1.0);
}

double paying_value(const Site& site, const TubePlace& place) {
    double sum = 0;
    for (const std::uint32_t row : place.rows) sum += site.paying_value(row);
    return sum;
}

// Neighbours are alike, so tubes are taken in strides: then those that are done show how long the rest will take.
std::size_t stride_for(std::size_t count) {
    std::size_t stride = count * 5 / 8 + 1;
    while (std::gcd(stride, count) > 1) ++stride;
    return stride;
}

// Raises the price of work if the tubes that are left would not otherwise be reached in time.
class Pace {
public:
    Pace(std::size_t tubes, const Watch& watch) : tubes_(static_cast<double>(tubes)), watch_(watch) {}

    double haste_for_next() {
        constexpr double share_to_judge_by = 0.05;  // of the time
        const std::scoped_lock lock(mutex_);
        const double taken = clock_.seconds(), left = watch_.seconds_left();
        const double needed = taken * (tubes_ - started_) / std::max(1.0, started_);
        ++started_;
        if (needed < left || taken < share_to_judge_by * left || left <= 0) return 1;
        *watch_.hurried = true;
        return 2 * std::pow(needed / left, 2);  // work falls about as the root of its price
    }

private:
    double tubes_, started_ = 0;
    const Watch& watch_;
    Stopwatch clock_;
    std::mutex mutex_;
};

}  // namespace

void prove_tubes(const Site& site, const SliceRules& rules, std::span<const TubePlace> places,
                 std::size_t tubes_in_mine, std::span<TubeProof> proofs, double gap, const Watch& watch) {
    const std::size_t count = places.size();
    in_parallel(count, [&](std::size_t n) {
        proofs[n].bound = watch.expired() ? paying_value(site, places[n]) : ray_bound(site, rules, places[n], watch);
    });
    if (!rules.suits_lattice() || count == 0) return;
    double value = 0, bound = 0;
    for (const TubeProof& proof : proofs) {
        value += total_value(proof.layout);
        bound += proof.bound;
    }
    if (bound - value <= gap * bound) return;
    // With few stopes or none, what is at stake is in the bound.
    const double mean = std::max(value, bound / 10) / static_cast<double>(count);
    const double price = price_of_work(rules, gap, static_cast<double>(tubes_in_mine)) * mean;
    const std::size_t stride = stride_for(count);
    Pace pace(count, watch);
    MemoryGate memory(std::max(least_memory, memory_for_thread * thread_count()));
    std::mutex reporting;
    const double first_value = value, first_bound = bound;
    const auto tube_of = [&](std::size_t turn) -> std::size_t { return turn * stride % count; };
    const auto take_turn = [&](std::size_t turn) {
        TubeProof& proof = proofs[tube_of(turn)];
        const double value_before = total_value(proof.layout), bound_before = proof.bound;
        const double slack = share_of_gap * gap * (first_value / static_cast<double>(count) + value_before) / 2;
        tighten(site, rules, places[tube_of(turn)], {slack, price * pace.haste_for_next(), memory}, proof, watch);
        const std::scoped_lock lock(reporting);
        value += total_value(proof.layout) - value_before;
        bound += proof.bound - bound_before;
        watch.report(value, bound);
    };

    // In a large mine of narrow veins, no lattice that is worth its work beats the rays. A sample of the tubes shows
    // that.
    constexpr std::size_t least_sample = 40, tubes_for_each_sampled = 25;
    constexpr double least_closing = 0.1;  // of the sample's share of the gap
    const std::size_t sample =
        rules.limits_steps() ? std::min(count, std::max(least_sample, count / tubes_for_each_sampled)) : count;
    in_order_until(watch, sample, 0, take_turn);
    const double share_of_tubes = static_cast<double>(sample) / static_cast<double>(count);
    if (first_bound - bound < least_closing * share_of_tubes * (first_bound - first_value)) return;
    in_order_until(watch, count - sample, 0, [&](std::size_t turn) { take_turn(sample + turn); });
}

}  // namespace stopewright::slices
