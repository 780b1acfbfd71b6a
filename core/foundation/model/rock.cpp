#include "core/foundation/model/rock.h"

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

void report_absent(const BlockModel& model, const Column& field, bool is_grade, Warnings& warnings) {
    std::size_t absents = 0, negatives = 0, first_negative = 0;
    for (std::size_t row = 0; row < model.table.rows; ++row) {
        absents += is_absent(field[row]) ? 1 : 0;
        if (field[row] < 0 && negatives++ == 0) first_negative = row;
    }
    if (absents > 0)
        warnings.push_back(fmt::format("{} is absent in {} of {} rows, which count as barren", field.name,
                                       grouped(absents), grouped(model.table.rows)));
    if (is_grade && negatives > 0)
        warnings.push_back(
            fmt::format("{} is negative in {} rows (first {} on {}) and is taken as written; if that marks an absent "
                        "value, list it "
                        "in model.absent",
                        field.name, grouped(negatives), field[first_negative], model.table.row_name(first_negative)));
}

double choose_waste_density(const BlockModel& model, std::optional<double> stated, Warnings& warnings) {
    const double density = stated ? *stated : median(model.density);
    if (is_absent(density))
        throw InputError(
            "{}: no row has a density; give one with model.density, or name its column in model.columns.density",
            model.table.source);
    if (!stated)
        warnings.push_back(fmt::format(
            "model.waste_density is not given, so space that no row covers takes the median density, {:.4g}", density));
    if (const auto count = std::ranges::count_if(model.density, is_absent); count > 0)
        warnings.push_back(
            fmt::format("{} rows have no density and take the waste density, {:.4g}; model.density sets another",
                        grouped(count), density));
    return density;
}

}  // namespace

// No grade passes the whole of the rock. One such as 9999 is possible, but far above all others it is likelier a mark.
void check_grades(const Table& table, const Column& field, GradeUnit unit, Warnings& warnings) {
    constexpr std::array pure_metal{100.0, 1e6, 1e6, 29'166.67};  // by GradeUnit
    const auto unit_number = static_cast<std::size_t>(unit);
    std::optional<std::size_t> first_nines;
    double greatest_other = 0;
    for (std::size_t row = 0; row < table.rows; ++row) {
        const double grade = field[row];
        if (grade > pure_metal[unit_number])
            throw InputError(
                "{}: {} is {}, which cannot be {}; correct it or the metal's unit, or if it marks an absent value, "
                "list it in model.absent",
                table.place(row), field.name, grade,
                unit == GradeUnit::percent ? "a percentage"
                                           : fmt::format("a grade in {}", grade_unit_names[unit_number]));
        if (!(grade > greatest_other)) continue;
        if (grade != 999 && grade != 9999 && grade != 99'999 && grade != 999'999) {
            greatest_other = grade;
        } else if (!first_nines) {
            first_nines = row;
        }
    }
    if (first_nines && field[*first_nines] > 10 * greatest_other)
        warnings.push_back(
            fmt::format("{} is {} on {}, far above the other grades, and is taken as written; if that marks an absent "
                        "value, list it in model.absent",
                        field.name, field[*first_nines], table.row_name(*first_nines)));
}

double median(std::vector<double> numbers) {
    std::erase_if(numbers, is_absent);
    if (numbers.empty()) return absent;
    const auto middle = numbers.begin() + std::ssize(numbers) / 2;
    std::ranges::nth_element(numbers, middle);
    return *middle;
}

const Column& grade_field(const BlockModel& model, const std::string& name) {
    const Column& field = model.table.numbers(name);
    if (std::ranges::count(model.geometry_fields, field.name) > 0)
        throw InputError("{}: {} gives the blocks' position or size, and is not a grade{}", model.table.source,
                         field.name,
                         same_letters(name, "ZINC") ? "; zinc is usually called ZN" : "; name another column");
    return field;
}

Rock::Rock(const BlockModel& model, const Economics& economics, const Cutoff& cutoff,
           std::optional<double> waste_density, std::vector<bool> barren, Warnings& warnings)
    : model_(model),
      barren_(std::move(barren)),
      revenue_(model.table.rows),
      cost_(economics.mining_cost + economics.processing_cost + economics.sustaining_per_tonne),
      cost_per_depth_(economics.cost_per_depth),
      surface_(economics.surface.value_or(model.placement.bounds(model.frame).high.z)),
      waste_density_(choose_waste_density(model, waste_density, warnings)),
      share_after_royalty_(1 - economics.royalty),
      cutoff_grade_(cutoff.grade) {
    if (const double top = model.placement.bounds(model.frame).high.z;
        economics.mining_cost + cost_per_depth_ * (surface_ - top) < -1e-9)
        throw InputError(
            "economics.depth_cost: the mining cost would be negative at the top of the model, {:g}; raise the surface, "
            "or lower per_metre",
            top);
    if (!cutoff.field.empty()) cutoff_field_ = &grade_field(model, cutoff.field);
    const auto own_grade = [&](const std::string& name, double usual) {
        const Column& field = grade_field(model, name);
        for (std::size_t row = 0; row < model.table.rows; ++row)
            if (field[row] < 0 && usual >= 0)
                throw InputError(
                    "{}: {} is {}, which cannot be a cut-off; if that marks an absent value, list it in model.absent",
                    model.table.place(row), field.name, field[row]);
        return OwnGrade{&field, usual};
    };
    if (!cutoff.grade_field.empty()) own_cutoff_ = own_grade(cutoff.grade_field, *cutoff.grade);
    if (!cutoff.head_grade) own_head_grade_ = own_cutoff_;
    if (!cutoff.head_grade_field.empty()) own_head_grade_ = own_grade(cutoff.head_grade_field, *cutoff.head_grade);
    if (!economics.field.empty()) {
        price_field(economics, warnings);
        return;
    }
    for (const Metal& metal : economics.metals) {
        const Column& field = grade_field(model, metal.field);
        const double per_grade = revenue_per_grade(metal, model.units);
        check_grades(model.table, field, metal.unit, warnings);
        for (std::size_t row = 0; row < revenue_.size(); ++row) revenue_[row] += grade(field, row) * per_grade;
        report_absent(model, field, true, warnings);
    }
}

double Rock::flat_grade(const Column& field) const {
    for (const auto& [name, grade] : flat_.grades)
        if (same_letters(name, field.name)) return grade;
    return 0;
}

void Rock::dilute(const FlatDilution& flat, const Economics& economics) {
    flat_ = flat;
    double revenue = barren_revenue_;
    for (const auto& [name, grade] : flat.grades) {
        grade_field(model_, name);  // which refuses one that is not there
        if (same_letters(name, economics.field)) revenue = grade;
    }
    for (const Metal& metal : economics.metals)
        revenue += flat_grade(grade_field(model_, metal.field)) * revenue_per_grade(metal, model_.units);
    flat_revenue_ = revenue;
    cost_ = (1 + flat.share) * cost_ - flat.share * revenue * share_after_royalty_;
    cost_per_depth_ *= 1 + flat.share;
    undiluted_share_ = 1 / (1 + flat.share);
    diluting_grade_ = (1 - undiluted_share_) * (cutoff_field_ != nullptr ? flat_grade(*cutoff_field_) : revenue);
}

double Rock::charge_with(std::size_t row, double more_revenue, double more_grade) const {
    const CutoffCharge& cutoff = cutoff_charge_.value();
    double charge = row == missing || cutoff.by_row.empty() ? cutoff.usual : cutoff.by_row[row];
    if (cutoff.field != nullptr) {
        const double revenue_by_grade = cutoff.revenue_per_grade * (grade(*cutoff.field, row) + more_grade);
        charge += share_after_royalty_ * (nsr(row) + more_revenue - revenue_by_grade);
    }
    return std::max(0.0, charge);
}

void Rock::price_field(const Economics& economics, Warnings& warnings) {
    using Kind = Economics::FieldKind;
    const Column& field = grade_field(model_, economics.field);
    const Kind kind = economics.field_kind;
    report_absent(model_, field, kind == Kind::grade_above_cutoff, warnings);
    if (kind == Kind::grade_above_cutoff) cost_ = economics.cutoff;
    std::vector<double> losses;
    for (std::size_t row = 0; row < revenue_.size(); ++row) {
        const double tonnes = model_.blocks[row].volume() * density(row);
        const bool known = !is_absent(field[row]) && (barren_.empty() || !barren_[row]) && tonnes > 0;
        revenue_[row] = !known ? absent : kind == Kind::value_per_block ? field[row] / tonnes : field[row];
        if (revenue_[row] < 0) losses.push_back(-revenue_[row]);
    }
    if (kind == Kind::value_per_block || kind == Kind::value_per_tonne) {
        // The field is net of costs, so nothing else says what barren rock costs.
        const double cost = economics.waste_cost.value_or(median(losses));
        if (is_absent(cost))
            throw InputError(
                "{} is nowhere negative, so it does not show what waste costs; set economics.value.waste_cost",
                field.name);
        if (!economics.waste_cost)
            warnings.push_back(
                fmt::format("economics.value.waste_cost is not given, so rock without a value costs the median loss, "
                            "{:.4g} a tonne",
                            cost));
        barren_revenue_ = -cost;
    }
    std::ranges::replace_if(revenue_, is_absent, barren_revenue_);
    // A block's value already allows for its barren part.
    for (std::size_t row = 0; row < model_.ore_share.size() && kind != Kind::value_per_block; ++row)
        revenue_[row] = std::lerp(barren_revenue_, revenue_[row], model_.ore_share[row]);
}

}  // namespace stopewright
