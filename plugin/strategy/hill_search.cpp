#include "plugin/strategy/hill_search.h"

namespace stopewright::strategy {
namespace {

// On the two scales.
struct Position {
    int cutoff = 0, rate = 0;
};

// For each cut-off, a chain through the rates.
std::vector<Chain> first_grid(const Strategy& strategy, const std::vector<int>& choices) {
    std::vector<Chain> chains;
    for (int cutoff = 0; cutoff <= strategy.cutoffs.last(); cutoff += Strategy::first_step) {
        Chain& chain = chains.emplace_back();
        for (int rate = 0; rate <= strategy.rates.last(); rate += Strategy::first_step)
            chain.cases.push_back({choices, strategy.cutoffs.at(cutoff), strategy.rates.at(rate)});
    }
    return chains;
}

int nearest_position(const Scale& scale, std::optional<double> value) {
    int nearest = 0;
    const auto distance = [&](int position) { return std::abs(scale.at(position).value() - value.value()); };
    for (int position = 1; position <= scale.last(); ++position)
        if (distance(position) < distance(nearest)) nearest = position;
    return nearest;
}

class HillSearch {
public:
    HillSearch(const Strategy& strategy, CaseRunner& runner) : strategy_(strategy), runner_(runner) {}

    Summit run() {
        const std::vector<int> first(strategy_.choices.size());
        survey(first);
        try_other_choices();
        if (top_->of.choices != first) survey(top_->of.choices);
        for (int step = Strategy::first_step / 2; step >= 1; step /= 2) {
            while (step_to_a_neighbour(step)) continue;
            if (is_flat_around_top(step)) break;
        }
        if (!strategy_.cutoffs.is_searched()) return {top_};
        const CutoffFormula formula(runner_.problem_of(top_->of));  // since a choice may change the costs
        const TriedCase* break_even = try_break_even(formula);
        const TriedCase* varied = strategy_.vary == Vary::none ? nullptr : vary_cutoff(formula);
        return {.top = top_, .break_even = break_even, .varied = varied, .cutoff_of_costs = formula.for_price(0)};
    }

private:
    void survey(const std::vector<int>& choices) {
        constexpr std::size_t most_to_refine = 2;
        std::vector<const TriedCase*> grid = try_chains(first_grid(strategy_, choices));
        std::ranges::stable_sort(grid, [](const TriedCase* one, const TriedCase* other) { return one->beats(*other); });
        if (top_ == nullptr)
            throw InputError("no case has a plan. With {}: {}", strategy_.in_words(grid[0]->of), grid[0]->failure);
        grid.resize(std::min(grid.size(), most_to_refine));
        refine_unless_ruled_out(grid);
    }

    // No plan of a case's stopes can beat its bound, so more care would be wasted on one whose bound is under the top.
    void refine_unless_ruled_out(std::span<const TriedCase* const> rough) {
        std::vector<Chain> chains;
        for (const TriedCase* tried : rough)
            if (tried->has_plan() && tried->plan.bound >= top_->plan.npv && !is_tried(tried->of, Effort::careful))
                chains.push_back({{tried->of}, Effort::careful, tried});
        try_chains(chains);
    }

    void try_other_choices() {
        for (std::size_t key = 0; key < strategy_.choices.size(); ++key) {
            std::vector<Chain> chains;
            for (int value = 0; value < std::ssize(strategy_.choices[key].values); ++value) {
                Case other = top_->of;
                other.choices[key] = value;
                if (!is_tried(other, Effort::rough)) chains.push_back({{other}, Effort::rough, top_});
            }
            refine_unless_ruled_out(try_chains(chains));
        }
    }

    std::vector<Case> neighbours_of_top(int step) const {
        const Position top{nearest_position(strategy_.cutoffs, top_->of.cutoff),
                           nearest_position(strategy_.rates, top_->of.rate)};
        std::vector<Case> found;
        for (const Position by : {Position{-step, 0}, {step, 0}, {0, -step}, {0, step}}) {
            const Position next{top.cutoff + by.cutoff, top.rate + by.rate};
            if (next.cutoff < 0 || next.cutoff > strategy_.cutoffs.last()) continue;
            if (next.rate < 0 || next.rate > strategy_.rates.last()) continue;
            found.push_back({top_->of.choices, strategy_.cutoffs.at(next.cutoff), strategy_.rates.at(next.rate)});
        }
        return found;
    }

    // Returns whether the top has moved.
    bool step_to_a_neighbour(int step) {
        const std::string before = top_->of.name();
        std::vector<Chain> chains;
        for (const Case& next : neighbours_of_top(step)) {
            const auto rough = tried_.find({next.name(), Effort::rough});
            const bool is_ruled_out = rough != tried_.end() && !(rough->second->plan.bound >= top_->plan.npv);
            if (!is_ruled_out && !is_tried(next, Effort::careful)) chains.push_back({{next}, Effort::careful, top_});
        }
        try_chains(chains);
        return top_->of.name() != before;
    }

    // On a smooth hill, half a step from the top loses a quarter of what a whole step does. So if the neighbours are
    // this near, a finer step could gain no more than the plans differ by chance.
    bool is_flat_around_top(int step) const {
        constexpr double most_lost = 0.01;
        return std::ranges::all_of(neighbours_of_top(step), [&](const Case& next) {
            const auto careful = tried_.find({next.name(), Effort::careful});
            return careful != tried_.end() &&
                   careful->second->plan.npv >= top_->plan.npv - most_lost * std::abs(top_->plan.npv);
        });
    }

    // At the job's own rate, as a planner who made no search would have it.
    const TriedCase* try_break_even(const CutoffFormula& formula) {
        Case of = top_->of;
        if (const double own = strategy_.rate_of({}); of.rate && own > 0) of.rate = strategy_.rates.clamped(own);
        of.cutoff = strategy_.cutoffs.finely_rounded(formula.break_even(strategy_.job_for(of)));
        if (!is_tried(of, Effort::careful)) try_chains({{{of}, Effort::careful, top_}});
        return tried_.at({of.name(), Effort::careful});
    }

    // The prices know the limits, but not what the order of mining and the development cost. So they are tried as they
    // are, and also shifted so that their mean is the best single cut-off. That is repeated while it gains.
    const TriedCase* vary_cutoff(const CutoffFormula& formula) {
        constexpr int most_rounds = 3;
        if (std::ranges::count(top_->plan.turns, 0, &PlanRecord::Turn::period) == std::ssize(top_->plan.turns))
            return nullptr;  // it mines no stope
        const auto lowest = std::ranges::min_element(runner_.tried(), {}, [&](const TriedCase& tried) {
            return tried.has_plan() && tried.of.choices == top_->of.choices ? tried.of.cutoff.value() : infinity;
        });
        const DesignRecord widest = runner_.design_of(lowest->of);
        const double closing_cutoff = formula.break_even(strategy_.job_for(top_->of));
        int attempts = 0;
        const auto chain_from = [&](const TriedCase& start, bool is_shifted) {
            const double shift = is_shifted ? top_->of.cutoff.value() - mean_cutoff_by_price(start.plan, formula) : 0;
            Case of = top_->of;
            of.variation = ++attempts;
            of.places =
                places_by_price(start.plan, widest, formula,
                                {strategy_.vary, top_->of.cutoff.value(), closing_cutoff, shift}, strategy_.cutoffs);
            return Chain{{std::move(of)}, Effort::careful, &start};
        };
        const TriedCase* best = nullptr;
        for (int round = 1; round <= most_rounds; ++round) {
            const TriedCase& start = best != nullptr ? *best : *top_;
            const std::vector<const TriedCase*> ways = runner_.run({chain_from(start, false), chain_from(start, true)});
            const TriedCase* found = ways[ways[1]->clearly_beats(*ways[0]) ? 1 : 0];
            if (best != nullptr && !found->beats(*best)) break;
            best = found;
            if (!best->clearly_beats(start)) break;
        }
        return best->has_plan() ? best : nullptr;
    }

    bool is_tried(const Case& of, Effort effort) const { return tried_.contains({of.name(), effort}); }

    std::vector<const TriedCase*> try_chains(const std::vector<Chain>& chains) {
        std::vector<const TriedCase*> found = runner_.run(chains);
        for (const TriedCase* tried : found) {
            tried_[{tried->of.name(), tried->effort}] = tried;
            const bool may_be_top = tried->has_plan() && strategy_.cutoffs.holds(tried->of.cutoff);
            if (may_be_top && (top_ == nullptr || tried->beats(*top_))) top_ = tried;
        }
        return found;
    }

    const Strategy& strategy_;
    CaseRunner& runner_;
    std::map<std::pair<std::string, Effort>, const TriedCase*> tried_;  // by the names of the cases
    const TriedCase* top_ = nullptr;
};

}  // namespace

Summit climb_hill(const Strategy& strategy, CaseRunner& runner) { return HillSearch(strategy, runner).run(); }

void run_shard(const Strategy& strategy, CaseRunner& runner, Shard shard) {
    const std::vector<Chain> grid = first_grid(strategy, std::vector<int>(strategy.choices.size()));
    std::vector<Chain> own;
    for (std::size_t n = shard.index; n < grid.size(); n += shard.count) own.push_back(grid[n]);
    runner.run(own);
}

}  // namespace stopewright::strategy
