// Shares the effort of a proof among the tubes, by one price for work in all of them.
#include <mutex>
#include <numeric>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/bound/prove_tube.h"

namespace stopewright::slices {
namespace {

// Of the gap. Tubes that get there stop a little within it, which makes up for those that do not.
constexpr double share_of_gap = 0.8;
// For a gap of 1 %, a second's work must take this share of the mean tube's value off the bound.
constexpr double worth_of_a_second = 0.125;
constexpr double usual_gap = 0.01, least_gap = 0.0025;  // a smaller one buys no more work, for little would come of it
constexpr double after_meeting = 3.5;  // times the price: making walls meet has had much of a planner's patience
// A deposit of fewer tubes spends more on each, down to a number at which the tubes' own sizes take over.
constexpr double many_tubes = 200, few_tubes = 40;
constexpr double least_memory = 700e6, memory_for_thread = 100e6;  // bytes, for all the passes that run at once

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
                 std::span<TubeProof> proofs, double gap, const Watch& watch) {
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
    const double for_gap = std::max(gap, least_gap) / usual_gap,
                 for_size = std::clamp<double>(static_cast<double>(count), few_tubes, many_tubes) / many_tubes;
    const double price = 1e-9 * worth_of_a_second * mean * for_gap * for_size * (rules.limits_steps() ? after_meeting : 1);
    const std::size_t stride = stride_for(count);
    Pace pace(count, watch);
    MemoryGate memory(std::max(least_memory, memory_for_thread * thread_count()));
    std::mutex reporting;
    double gained = 0;
    in_order_until(watch, count, 0, [&](std::size_t turn) {
        const std::size_t n = turn * stride % count;
        TubeProof& proof = proofs[n];
        const double value_before = total_value(proof.layout), bound_before = proof.bound;
        const double slack = share_of_gap * gap * (value / static_cast<double>(count) + value_before) / 2;
        tighten(site, rules, places[n], {slack, price * pace.haste_for_next(), memory}, proof, watch);
        const std::scoped_lock lock(reporting);
        gained += total_value(proof.layout) - value_before;
        bound += proof.bound - bound_before;
        watch.report(value + gained, bound);
    });
}

}  // namespace stopewright::slices
