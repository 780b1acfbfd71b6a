#include "core/methods/slices/bound/prove_tube.h"

#include <utility>

#include "core/methods/slices/bound/passes.h"
#include "core/methods/slices/bound/pricing.h"
#include "core/methods/slices/bound/wall_worth.h"
#include "core/methods/slices/search/design_tube.h"

namespace stopewright::slices {
namespace {

constexpr double usual_power = 1.7;       // the lattice's error falls as the pitch to between 1 and 2
constexpr double blur_in_pitches = 0.03;  // the thickness of rock over a tube's face that the lattice misjudges
constexpr int most_repricings = 4;        // on one lattice
// Shares of the lattice's gap that new prices should save: to be worth the same pass again, and to count at all.
constexpr double large_saving = 0.25, small_saving = 0.1;

class Prover {
public:
    Prover(const Terms& terms, const Effort& effort, TubeProof& proof, const Watch& watch)
        : terms_(terms),
          effort_(effort),
          proof_(proof),
          watch_(watch),
          tube_(terms.site, terms.rules, terms.place),
          ground_(terms),
          pricing_(tube_, std::max(std::abs(terms.worth(Rock::missing, {})),
                                   proof.bound / (terms.along * terms.up * terms.width.high))) {
        pricing_.add(proof.layout);
        valuing_.most_value = 2 * proof.bound;  // a coarse lattice finds more in the rock than there is
    }

    void run(std::optional<Pass> pass) {
        while (pass) pass = make(*pass);
    }

private:
    struct Result {
        double pitch, best, bound, prices;
    };

    double value() const { return total_value(proof_.layout); }
    double enough() const { return std::max(ruled_out_, value() + effort_.slack); }

    // Returns the pass to make next, if any.
    std::optional<Pass> make(const Pass& pass) {
        const MemoryGate::Hold hold(effort_.memory, pass.bytes);
        const CornerLattice& lattice = pass.lattice;
        ruled_out_ = std::max(ruled_out_, value() + pass.floor);
        for (int repricings = 0;; ++repricings) {
            const auto worth_of = [&](int side) {
                return WallWorth(lattice, side, pass.boxes, valuing_, ground_, watch_);
            };
            const std::array worth{worth_of(0), worth_of(1)};
            LongestPath path(lattice.rules(), pass.boxes,
                             [&](int side, int position) { return worth[side].at(position); });
            const std::optional<double> best = path.solve(pass.keeps, watch_);
            if (!best) return std::nullopt;
            // Rays alone bound a vein well, and a coarse lattice badly.
            if (!latest_ && *best - value() > 2 * (proof_.bound - value()))
                valuing_.raising = Raising::keeping_peaks_low;
            proof_.bound = std::min(proof_.bound, std::max(*best, ruled_out_));
            if (!pass.keeps || proof_.bound <= enough()) return std::nullopt;
            learn_from(lattice, path.best_run());
            if (proof_.bound <= enough() || (takes_ore_of_lifts_or_rooms_ && latest_)) return std::nullopt;

            const ForLimits used = std::exchange(
                valuing_.prices, pricing_.best(blur_in_pitches * terms_.along * terms_.up * lattice.pitch()));
            const double worth_repeating = std::max(large_saving * (*best - value()), 4 * effort_.price * pass.work);
            if (repricings < most_repricings && pricing_.saves(used, valuing_.prices, worth_repeating)) continue;

            const Standing standing =
                standing_after({lattice.pitch(), *best, proof_.bound, used[0] + used[1]},
                               pricing_.saves(used, valuing_.prices, small_saving * (*best - value())));
            if (!may_pay_to_go_on(pass, standing)) return std::nullopt;
            std::vector<double> values = floors_to_try(standing);
            for (double& floor : values) floor += value();
            const std::vector<WallBoxes> walls = path.walls_above(values, watch_);
            return walls.empty() ? std::nullopt : next_pass(terms_, proof_.layout, pass, walls, standing);
        }
    }

    void learn_from(const CornerLattice& lattice, const std::vector<LatticeWall>& run) {
        Slices start;
        takes_ore_of_lifts_or_rooms_ = false;
        for (std::size_t n = 0; n < run.size(); n += 2) {
            Slice& slice = start.emplace_back(Slice{0, {lattice.wall(0, run[n]), lattice.wall(1, run[n + 1])}});
            slice.zone = tube_.sampled_zone(slice);
            if (terms_.site.zones[slice.zone].method != MiningMethod::open_stope) takes_ore_of_lifts_or_rooms_ = true;
        }
        pricing_.add(start);
        if (search_again(tube_, std::move(start), lattice.pitch(), proof_.layout, watch_)) pricing_.add(proof_.layout);
    }

    // A bound that has stopped falling with the pitch is held up by something else, unless new prices will lower it.
    // Higher prices add to a lattice's error, and so hide the fall.
    Standing standing_after(const Result& now, bool has_better_prices) {
        constexpr double much_higher = 2;
        double power = usual_power;
        if (latest_ && !has_better_prices && latest_->best <= latest_->bound &&
            now.prices <= much_higher * latest_->prices) {
            const double found =
                std::log((latest_->best - value()) / (now.best - value())) / std::log(latest_->pitch / now.pitch);
            power = std::clamp(found, 0.0, usual_power);
        }
        latest_ = now;
        return {proof_.bound - value(), enough() - value(), now.best - value(), power, effort_.price};
    }

    const Terms& terms_;
    const Effort& effort_;
    TubeProof& proof_;
    const Watch& watch_;
    const Tube tube_;
    const Ground ground_;
    Pricing pricing_;
    Valuing valuing_;
    double ruled_out_ = 0;  // no layout that the passes no longer cover is worth more
    std::optional<Result> latest_;
    // The last lattice's best layout does. No stope may, so finer lattices would never bring the bound near the value.
    bool takes_ore_of_lifts_or_rooms_ = false;
};

}  // namespace

void tighten(const Site& site, const SliceRules& rules, const TubePlace& place, const Effort& effort, TubeProof& proof,
             const Watch& watch) {
    const double to_gain = proof.bound - total_value(proof.layout) - effort.slack;
    if (to_gain <= 0 || watch.expired()) return;
    const Terms terms(site, rules, place);
    std::optional<Pass> pass = first_pass(terms, proof.layout);
    proof.is_too_large = !pass;
    if (pass && to_gain > effort.price * pass->work) Prover(terms, effort, proof, watch).run(std::move(pass));
}

}  // namespace stopewright::slices
