#pragma once

#include "core/foundation/model/rock.h"

namespace stopewright {

// The rules that look at one stope alone. They only change or remove a candidate, so bounds still hold.
struct StopeLimits {
    static constexpr double on_the_limit =
        -1e-9;  // a margin that lets a stope exactly on a limit pass, however it is summed

    // A fixed cost that no stope can pay, for the zones that are solved in another framework.
    static constexpr double closing_cost = 1e18;

    std::optional<double> head_grade, max_waste;
    double fixed_cost = 0;
    double mining_recovery = 1;
    double extra_cost = 0;  // per tonne, over the job's own costs
    bool has_cap = false;
    bool overrides_field = false;  // `head_grade` is a zone's or the drives' own, and holds in place of a field's
    double fill_cost = 0;          // for each unit of volume, whether its rock is recovered or not

    // With a confidence: in how many of the simulations a stope must meet its cut-off. Otherwise 0.
    int simulations_needed = 0;
    double cost_of_waste = 1;  // of a tonne; the scale of a margin of value, as the head grade is of one of grade

    double unfilled_value(const Contents& c) const { return mining_recovery * (c.value - extra_cost * c.tonnes); }
    double rock_value(const Contents& c) const { return unfilled_value(c) - fill_cost * c.volume; }
    double worth(const Contents& c) const { return rock_value(c) - fixed_cost; }

    // Drives in ore have no fixed cost and no fill, and may have a head grade of their own.
    StopeLimits for_drives(std::optional<double> own_head_grade, const Rock& rock) const {
        StopeLimits limits = *this;
        if (!is_closed()) limits.fixed_cost = 0;
        limits.fill_cost = 0;
        if (!own_head_grade) return limits;
        limits.head_grade = own_head_grade;
        limits.overrides_field = rock.has_own_head_grades();
        return limits;
    }

    bool is_closed() const { return fixed_cost >= closing_cost; }
    bool needs_confidence() const { return simulations_needed > 0; }
    bool has_limits() const { return head_grade || max_waste || has_cap || needs_confidence(); }

    // Tonnes x grade, as it is compared with `head_grade`.
    double graded(const Contents& c) const { return overrides_field ? c.graded + c.extra_head_grade : c.graded; }

    // The cut-off that a confidence is about is the head grade; or if there is none, that the rock pays. This is the
    // least departure from the estimate, in Contents::graded or else in Contents::value, at which a stope meets it.
    double least_departure(const Contents& c, double margin = on_the_limit) const {
        if (head_grade) return (*head_grade + margin * std::abs(*head_grade)) * c.tonnes - graded(c);
        return margin * cost_of_waste * c.tonnes - rock_value(c) / mining_recovery;
    }

    bool is_confident(const Contents& c, double margin = on_the_limit) const {
        return !needs_confidence() || -(head_grade ? c.graded_at_risk : c.value_at_risk) >= least_departure(c, margin);
    }

    // How much volume a stope has to spare on its head grade, its waste limit and its cap on a class. Each is negative
    // past the limit, and 0 if there is no such limit. They add up, like contents. A confidence counts with the
    // head grade, so that a search which mends the one mends the other.
    std::array<double, 3> spare_on_each(const Contents& c, double density) const {
        std::array<double, 3> volumes{};
        if (head_grade) {
            const double excess = graded(c) - std::max(0.0, c.graded_at_risk) - *head_grade * c.tonnes;
            volumes[0] = excess / (density * std::max(1e-9, std::abs(*head_grade)));
        } else if (needs_confidence()) {
            volumes[0] = -(c.value_at_risk + least_departure(c, 0)) / (density * cost_of_waste);
        }
        if (max_waste) volumes[1] = *max_waste * c.volume - c.waste;
        if (has_cap) volumes[2] = -c.over_cap / density;
        return volumes;
    }

    double spare(const Contents& c, double density) const {
        const auto [on_grade, on_waste, on_cap] = spare_on_each(c, density);
        return on_grade + on_waste + on_cap;
    }

    bool has_its_grade(const Contents& c, double margin) const {
        return !head_grade || graded(c) >= (*head_grade + margin * std::abs(*head_grade)) * c.tonnes;
    }

    // A positive `margin` asks for that share to spare.
    bool admits(const Contents& c, double margin = on_the_limit) const {
        if (!has_its_grade(c, margin) || !is_confident(c, margin)) return false;
        if (has_cap && c.over_cap > -margin * c.tonnes) return false;
        return !max_waste || c.waste <= (*max_waste - margin) * c.volume;
    }
};

}  // namespace stopewright
