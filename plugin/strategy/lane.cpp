#include "plugin/strategy/lane.h"

#include "core/foundation/geometry/box_index.h"
#include "plugin/job/plan_reader.h"

namespace stopewright::strategy {
namespace {

double mean_density_of_ore(const Site& site) {
    double volume = 0, tonnes = 0;
    for (std::size_t row = 0; row < site.rows(); ++row) {
        if (!site.could_pay(row)) continue;
        volume += site.block(row).volume();
        tonnes += site.block(row).volume() * site.rock.density(row);
    }
    return tonnes > 0 ? tonnes / volume : site.rock.waste_density();
}

struct WeightedMean {
    double weight = 0, sum = 0;

    void add(double value, double by) {
        weight += by;
        sum += by * value;
    }
    double value_or(double otherwise) const { return weight > 0 ? sum / weight : otherwise; }
};

double cutoff_in_its_period(const PlanRecord::Turn& turn, const PlanRecord& plan, const CutoffFormula& formula) {
    return formula.for_price(plan.mill_prices.at(turn.period - 1));
}

// The stopes that share a cut-off.
std::pair<std::string, int> group_of(const PlanRecord::Turn& turn, std::size_t stope, Vary by) {
    if (by == Vary::stope) return {"", static_cast<int>(stope)};
    return {turn.zone, by == Vary::level ? turn.level : 0};
}

WorldPoint place_at(Vec3 point) {
    constexpr double steps_in_a_unit = 10;  // so that the job that lists them can be read
    const auto round = [](double at) { return std::round(at * steps_in_a_unit) / steps_in_a_unit; };
    return {round(point.x), round(point.y), round(point.z)};
}

}  // namespace

CutoffFormula::CutoffFormula(const Problem& problem) {
    const DesignCutoff& cutoff = problem.rules().design_cutoff.value();
    const double tonnes_milled_of_a_volume =
        mean_density_of_ore(problem.site()) * (1 + problem.rules().flat_dilution.share);
    cost_per_tonne_ = cutoff.cost_per_tonne + cutoff.fill_cost / tonnes_milled_of_a_volume;
    earned_per_unit_ = cutoff.revenue_per_grade * (1 - problem.economics().royalty);
}

double CutoffFormula::break_even(const Job& job) const {
    const PlanRules rules = plan_rules(job);
    const std::optional<double> rate = planning::yearly_rate(rules);
    double yearly = 0;
    for (const Overheads::Item& item : planning::overheads_under(rules).yearly) yearly += item.amount;
    return for_price(rate > 0.0 ? yearly / *rate : 0);
}

double mean_cutoff_by_price(const PlanRecord& plan, const CutoffFormula& formula) {
    WeightedMean mean;
    for (const PlanRecord::Turn& turn : plan.turns)
        if (turn.period > 0) mean.add(cutoff_in_its_period(turn, plan, formula), turn.tonnes);
    return mean.value_or(formula.for_price(0));
}

std::vector<DesignCutoff::Place> places_by_price(const PlanRecord& plan, const DesignRecord& widest,
                                                 const CutoffFormula& formula, const Variation& variation,
                                                 const Scale& cutoffs) {
    const auto added_for = [&](double cutoff) {
        return cutoffs.finely_rounded(cutoffs.clamped(cutoff + variation.shift) - variation.single_cutoff) + 0.0;
    };
    std::map<std::pair<std::string, int>, WeightedMean> means;
    for (std::size_t n = 0; n < plan.turns.size(); ++n)
        if (const PlanRecord::Turn& turn = plan.turns[n]; turn.period > 0)
            means[group_of(turn, n, variation.by)].add(cutoff_in_its_period(turn, plan, formula), turn.tonnes);

    std::vector<DesignCutoff::Place> places;
    std::vector<Box> boxes;
    for (std::size_t n = 0; n < plan.turns.size(); ++n) {
        const PlanRecord::Turn& turn = plan.turns[n];
        const double cutoff = means[group_of(turn, n, variation.by)].value_or(variation.closing_cutoff);
        // The walls of a wide stope may be nearer to the middle of its neighbour than to its own.
        const Vec3 middle = boxes.emplace_back(turn.box).centre();
        for (const Vec3 point : {middle - turn.to_wall, middle, middle + turn.to_wall})
            places.push_back({place_at(point), added_for(cutoff)});
    }
    // The other ground of a level or a zone takes its cut-off from the nearest stope, which is most often its own.
    if (variation.by != Vary::stope || boxes.empty()) return places;
    const BoxIndex index(boxes);
    for (const DesignRecord::Shape& stope : widest.stopes) {
        const Box box = bounds(stope.solid.points);
        bool is_in_the_plan = false;
        index.near({box.centre(), box.centre()}, [&](int /*stope*/) { is_in_the_plan = true; });
        if (!is_in_the_plan) places.push_back({place_at(box.centre()), added_for(variation.closing_cutoff)});
    }
    return places;
}

}  // namespace stopewright::strategy
