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

    double unfilled_value(const Contents& c) const { return mining_recovery * (c.value - extra_cost * c.tonnes); }
    double rock_value(const Contents& c) const { return unfilled_value(c) - fill_cost * c.volume; }
    double worth(const Contents& c) const { return rock_value(c) - fixed_cost; }

    bool is_closed() const { return fixed_cost >= closing_cost; }
    bool has_limits() const { return head_grade || max_waste || has_cap; }

    // Tonnes x grade, as it is compared with `head_grade`.
    double graded(const Contents& c) const { return overrides_field ? c.graded + c.extra_head_grade : c.graded; }

    // How much volume a stope has to spare on its head grade, its waste limit and its cap on a class. Each is negative
    // past the limit, and 0 if there is no such limit. They add up, like contents.
    std::array<double, 3> spare_on_each(const Contents& c, double density) const {
        std::array<double, 3> volumes{};
        if (head_grade)
            volumes[0] = (graded(c) - *head_grade * c.tonnes) / (density * std::max(1e-9, std::abs(*head_grade)));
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
        if (!has_its_grade(c, margin)) return false;
        if (has_cap && c.over_cap > -margin * c.tonnes) return false;
        return !max_waste || c.waste <= (*max_waste - margin) * c.volume;
    }
};

}  // namespace stopewright
