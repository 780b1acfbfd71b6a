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

    double rock_value(const Contents& c) const { return mining_recovery * (c.value - extra_cost * c.tonnes); }
    double worth(const Contents& c) const { return rock_value(c) - fixed_cost; }

    bool is_closed() const { return fixed_cost >= closing_cost; }
    bool has_limits() const { return head_grade || max_waste || has_cap; }

    // How much volume a stope has to spare on its limits; negative if it is past them. It adds up, like contents.
    double spare(const Contents& c, double density) const {
        return (head_grade ? (c.graded - *head_grade * c.tonnes) / (density * std::max(1e-9, std::abs(*head_grade)))
                           : 0) +
               (max_waste ? *max_waste * c.volume - c.waste : 0) - (has_cap ? c.over_cap / density : 0);
    }

    // The volume that would have to be ore, and is not, to keep each limit with that share to spare.
    double shortfall(const Contents& c, double density, double margin) const {
        StopeLimits grade, waste;
        if (head_grade) grade.head_grade = *head_grade + margin * std::abs(*head_grade);
        if (max_waste) waste.max_waste = std::max(0.0, *max_waste - margin);
        return std::max(0.0, -grade.spare(c, density)) + std::max(0.0, -waste.spare(c, density)) +
               (has_cap ? std::max(0.0, c.over_cap + margin * c.tonnes) / density : 0);
    }

    // A positive `margin` asks for that share to spare.
    bool admits(const Contents& c, double margin = on_the_limit) const {
        if (head_grade && c.graded < (*head_grade + margin * std::abs(*head_grade)) * c.tonnes) return false;
        if (has_cap && c.over_cap > -margin * c.tonnes) return false;
        return !max_waste || c.waste <= (*max_waste - margin) * c.volume;
    }
};

}  // namespace stopewright
