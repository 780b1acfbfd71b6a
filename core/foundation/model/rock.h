#pragma once

#include <tuple>

#include "core/foundation/base/input_error.h"
#include "core/foundation/model/economics.h"
#include "stopewright/rules.h"

namespace stopewright {

// What some volume of rock holds. Everything here adds up, so it can be tabulated and subtracted.
struct Contents {
    double volume = 0, tonnes = 0, value = 0;
    double graded = 0;    // tonnes x grade, in the cut-off's field, after any flat dilution, less extra_head_grade
    double waste = 0;     // volume below the cut-off
    double over_cap = 0;  // tonnes of the capped class, less its share of all the tonnes
    double extra_head_grade = 0;  // tonnes x what a field adds to the job's head grade

    // Known only for a whole solid, and only with a confidence, since they do not add up: by how much `value` and
    // `graded` are above the least that they reach in that share of the simulations.
    double value_at_risk = 0, graded_at_risk = 0;

    void add(const Contents& other, double times = 1) {
        volume += times * other.volume;
        tonnes += times * other.tonnes;
        value += times * other.value;
        graded += times * other.graded;
        waste += times * other.waste;
        over_cap += times * other.over_cap;
        extra_head_grade += times * other.extra_head_grade;
    }
};

// What a design cut-off adds to the cost of a tonne.
struct CutoffCharge {
    double usual = 0;              // where there is no row, and everywhere if `by_row` is empty
    std::vector<double> by_row{};  // either may be negative, since the charge is raised to 0 only at the end

    // If the cut-off is a grade, a tonne is taken to earn that grade times `revenue_per_grade`.
    const Column* field = nullptr;
    double revenue_per_grade = 1;

    bool is_in_value = false;  // if not, it is only counted beside the value
};

// By how much a tonne of rock differs in one simulation from what Rock::piece gives.
struct Departure {
    double revenue = 0;
    double value = 0;   // at the design cut-off
    double graded = 0;  // in its head grade
};

// The model's rows, priced.
class Rock {
public:
    static constexpr std::size_t missing = SIZE_MAX;  // the "row" of space that no row covers

    // Rows flagged in `barren` (which may be empty) keep their tonnes and lose their grades.
    Rock(const BlockModel& model, const Economics& economics, const Cutoff& cutoff, std::optional<double> waste_density,
         std::vector<bool> barren, Warnings& warnings);

    // From now on each tonne brings this much more with it, in value and in head grade.
    void dilute(const FlatDilution& flat, const Economics& economics);
    const FlatDilution& flat() const { return flat_; }
    double flat_grade(const Column& field) const;
    double flat_revenue() const { return flat_revenue_; }  // of a tonne of that dilution

    void cap(std::vector<bool> rows, double share) { std::tie(capped_, cap_) = std::pair(std::move(rows), share); }
    bool is_capped(std::size_t row) const { return row != missing && !capped_.empty() && capped_[row]; }

    void charge(CutoffCharge cutoff) { cutoff_charge_ = std::move(cutoff); }
    // For a tonne. It is never negative, so no cut-off makes rock pay that does not.
    double cutoff_charge(std::size_t row) const { return cutoff_charge_ ? charge_with(row, 0, 0) : 0; }
    bool is_charged() const { return cutoff_charge_ && cutoff_charge_->is_in_value; }
    double charge_in_value(std::size_t row) const { return is_charged() ? cutoff_charge(row) : 0; }

    // Where a simulation has no value, the estimate stands. Call this after charge().
    void simulate(const std::vector<SimulatedField>& fields, const Economics& economics, Warnings& warnings);
    std::size_t simulation_count() const { return simulated_.empty() ? 0 : simulated_[0].simulations.size(); }
    Departure departure(std::size_t row, std::size_t simulation) const;
    double departure_in(const Column& field, std::size_t row, std::size_t simulation) const;  // of its grade

    double density(std::size_t row) const {
        return row == missing || is_absent(model_.density[row]) ? waste_density_ : model_.density[row];
    }
    double waste_density() const { return waste_density_; }
    double grade(const Column& field, std::size_t row) const {
        return row == missing || is_absent(field[row]) || (!barren_.empty() && barren_[row])
                   ? 0
                   : field[row] * ore_share(row);
    }
    double cutoff_grade(std::size_t row) const {
        return cutoff_field_ != nullptr ? grade(*cutoff_field_, row) : nsr(row);
    }
    // By how much a field raises a row's cut-off and head grade over the job's numbers. The second is taken off what
    // the row adds to `graded`, so that one head grade serves every solver and bound.
    double extra_cutoff(std::size_t row) const { return own_cutoff_.extra(row); }
    double extra_head_grade(std::size_t row) const { return own_head_grade_.extra(row); }
    bool has_own_head_grades() const { return own_head_grade_.field != nullptr; }
    double nsr(std::size_t row) const { return row == missing ? barren_revenue_ : revenue_[row]; }
    double value_per_tonne(std::size_t row, double elevation) const {
        return nsr(row) * share_after_royalty_ - cost_ - cost_per_depth_ * (surface_ - elevation);
    }

    Contents piece(std::size_t row, double volume, double elevation) const {
        const double tonnes = volume * density(row), each = value_per_tonne(row, elevation), grade = cutoff_grade(row);
        // The ore of a percent model is judged by its own grade, and the rest of its row is waste.
        const double share = ore_share(row), barren = value_per_tonne(missing, middle_of(row, elevation));
        const bool is_waste =
            cutoff_grade_ ? grade - (1 - share) * cutoff_grade(missing) < (*cutoff_grade_ + extra_cutoff(row)) * share
                          : value_per_tonne(row, middle_of(row, elevation)) - (1 - share) * barren <= 0;
        return {volume,
                tonnes,
                tonnes * (each - charge_in_value(row)),
                tonnes * (head_grade(grade) - extra_head_grade(row)),
                is_waste ? volume : volume * (1 - share),
                tonnes * ((is_capped(row) ? 1 : 0) - cap_),
                tonnes * extra_head_grade(row)};
    }

    // Of the part of a percent model's row that has no grades.
    Contents barren_piece(std::size_t row, double volume, double elevation) const {
        const double tonnes = volume * density(row);
        return {volume, tonnes, tonnes * value_per_tonne(missing, elevation),
                tonnes * head_grade(cutoff_grade(missing)), volume};
    }

private:
    struct OwnGrade {
        const Column* field = nullptr;
        double usual = 0;

        double extra(std::size_t row) const {
            return field == nullptr || row == missing || is_absent((*field)[row]) ? 0 : (*field)[row] - usual;
        }
    };

    struct Simulated {
        const Column* estimate = nullptr;
        std::vector<const Column*> simulations{};
        double revenue_per_grade = 0;
        bool is_net_value = false, is_per_block = false;  // of `economics.value`
    };

    double grade_departure(const Simulated& field, std::size_t row, std::size_t simulation) const;
    double revenue_per_grade_in(const Simulated& field, std::size_t row) const;
    double charge_with(std::size_t row, double more_revenue, double more_grade) const;
    double head_grade(double grade) const { return grade * undiluted_share_ + diluting_grade_; }
    double ore_share(std::size_t row) const {
        return row == missing || model_.ore_share.empty() ? 1 : model_.ore_share[row];
    }
    // A row is ore or waste as a whole, however it is cut.
    double middle_of(std::size_t row, double otherwise) const {
        return cost_per_depth_ == 0 || row == missing ? otherwise : model_.placement(model_.blocks[row].centre()).z;
    }
    void price_field(const Economics& economics, Warnings& warnings);

    const BlockModel& model_;
    std::vector<bool> barren_;
    std::vector<double> revenue_;  // per tonne
    double barren_revenue_ = 0, cost_ = 0, cost_per_depth_ = 0, surface_ = 0, waste_density_ = 0;
    double share_after_royalty_ = 1, flat_revenue_ = 0;
    const Column* cutoff_field_ = nullptr;
    std::optional<double> cutoff_grade_;
    OwnGrade own_cutoff_, own_head_grade_;
    FlatDilution flat_;
    double undiluted_share_ = 1, diluting_grade_ = 0;
    std::vector<bool> capped_;
    double cap_ = 0;
    std::optional<CutoffCharge> cutoff_charge_;
    std::vector<Simulated> simulated_;
};

// The named column, checked to be numeric and not one of the model's coordinates or sizes.
const Column& grade_field(const BlockModel& model, const std::string& name);

// Refuses a grade that is more than the whole of the rock, and warns of one that is likelier a mark for an absent
// value.
void check_grades(const Table& table, const Column& field, GradeUnit unit, Warnings& warnings);

// The median of the numbers that are present; absent if there are none.
double median(std::vector<double> numbers);

}  // namespace stopewright
