// The members of Rock that know the simulations of its grades.
#include "core/foundation/base/text.h"
#include "core/foundation/model/rock.h"

namespace stopewright {
namespace {

// What is seen by setting the simulations of a field beside its estimate.
struct Comparison {
    std::size_t gaps = 0;  // values that a simulation lacks and the estimate has
    double estimated = 0, simulated = 0;
    const Column *first_with_gap = nullptr, *first_with_negative = nullptr;

    void add(const Column& estimate, const Column& simulation, std::size_t rows) {
        for (std::size_t row = 0; row < rows; ++row) {
            if (is_absent(estimate[row])) continue;
            if (is_absent(simulation[row])) {
                if (gaps++ == 0) first_with_gap = &simulation;
                continue;
            }
            estimated += std::abs(estimate[row]);
            simulated += std::abs(simulation[row]);
            if (simulation[row] < 0 && first_with_negative == nullptr) first_with_negative = &simulation;
        }
    }
};

void warn_of(const Comparison& found, const Column& estimate, bool is_grade, Warnings& warnings) {
    if (found.gaps > 0)
        warnings.push_back(
            fmt::format("the simulations of {} lack {} values, first in {}; the estimate stands there, with no risk",
                        estimate.name, grouped(found.gaps), found.first_with_gap->name));
    if (is_grade && found.first_with_negative != nullptr)
        warnings.push_back(
            fmt::format("{} has negative grades, which are taken as written; if they mark absent values, list them in "
                        "model.absent",
                        found.first_with_negative->name));
    constexpr double plausible_ratio = 2;
    if (found.estimated > 0 &&
        (found.simulated > plausible_ratio * found.estimated || plausible_ratio * found.simulated < found.estimated))
        warnings.push_back(fmt::format("the simulations of {} average {:.4g} times the estimate; check their unit",
                                       estimate.name, found.simulated / found.estimated));
}

}  // namespace

void Rock::simulate(const std::vector<SimulatedField>& fields, const Economics& economics, Warnings& warnings) {
    for (const SimulatedField& given : fields) {
        Simulated& field = simulated_.emplace_back(Simulated{&grade_field(model_, given.field)});
        const auto metal = std::ranges::find_if(
            economics.metals, [&](const Metal& each) { return &grade_field(model_, each.field) == field.estimate; });
        const bool is_metal = metal != economics.metals.end();
        const bool values_rock = !economics.field.empty() && &grade_field(model_, economics.field) == field.estimate;
        const bool is_of_cutoff =
            field.estimate == cutoff_field_ || (cutoff_charge_ && field.estimate == cutoff_charge_->field);
        if (!is_metal && !values_rock && !is_of_cutoff)
            refuse(
                "simulations." + given.field,
                "neither the economics nor a cut-off uses this field; name the estimate that the simulations are of");
        if (is_metal) field.revenue_per_grade = revenue_per_grade(*metal, model_.units);
        if (values_rock) {
            field.revenue_per_grade = 1;
            field.is_per_block = economics.field_kind == Economics::FieldKind::value_per_block;
            field.is_net_value = field.is_per_block || economics.field_kind == Economics::FieldKind::value_per_tonne;
        }

        Comparison comparison;
        for (const std::string& name : given.simulations) {
            const Column& simulation = *field.simulations.emplace_back(&grade_field(model_, name));
            if (is_metal) check_grades(model_.table, simulation, metal->unit, warnings);
            comparison.add(*field.estimate, simulation, model_.table.rows);
        }
        warn_of(comparison, *field.estimate, !values_rock, warnings);
    }
}

double Rock::grade_departure(const Simulated& field, std::size_t row, std::size_t simulation) const {
    const Column& simulated = *field.simulations[simulation];
    if (row == missing || is_absent(simulated[row])) return 0;
    return grade(simulated, row) - grade(*field.estimate, row);
}

double Rock::revenue_per_grade_in(const Simulated& field, std::size_t row) const {
    if (field.is_net_value && is_absent((*field.estimate)[row])) return 0;  // the row is waste, whatever is simulated
    if (!field.is_per_block) return field.revenue_per_grade;
    // A block's value already allows for its barren part, which grade() takes off again.
    const double ore_tonnes = model_.blocks[row].volume() * density(row) * ore_share(row);
    return ore_tonnes > 0 ? 1 / ore_tonnes : 0;
}

double Rock::departure_in(const Column& field, std::size_t row, std::size_t simulation) const {
    const auto found = std::ranges::find(simulated_, &field, &Simulated::estimate);
    return found != simulated_.end() ? grade_departure(*found, row, simulation) : 0;
}

Departure Rock::departure(std::size_t row, std::size_t simulation) const {
    double revenue = 0, in_cutoff_field = 0, in_charged_field = 0;
    for (const Simulated& field : simulated_) {
        const double more = grade_departure(field, row, simulation);
        if (more == 0) continue;
        revenue += more * revenue_per_grade_in(field, row);
        if (field.estimate == cutoff_field_) in_cutoff_field = more;
        if (cutoff_charge_ && field.estimate == cutoff_charge_->field) in_charged_field = more;
    }
    double value = revenue * share_after_royalty_;
    if (cutoff_charge_) value += charge_in_value(row) - charge_with(row, revenue, in_charged_field);
    return {.revenue = revenue,
            .value = value,
            .graded = undiluted_share_ * (cutoff_field_ != nullptr ? in_cutoff_field : revenue)};
}

}  // namespace stopewright
