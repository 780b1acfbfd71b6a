#include "plugin/planning/task_values.h"

#include "core/accounts/entries.h"
#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

// An empty cell is 0.
double amount_in(const Table& table, const Column* column, std::size_t row, double most = infinity) {
    if (column == nullptr || is_absent((*column)[row])) return 0;
    const double amount = (*column)[row];
    if (amount < 0 || amount > most)
        throw InputError("{}: {} is {}, which is not possible; correct it, or leave it empty if there is none",
                         table.place(row), column->name, amount);
    return amount;
}

const Column& field_named(const Table& table, const std::string& name) {
    const auto is_it = [&](const Column& column) { return same_letters(name_without_unit(column.name), name); };
    const auto found = std::ranges::find_if(table.columns, is_it);
    return table.numbers(table.find(name) == nullptr && found != table.columns.end() ? found->name : name);
}

// The one that the job names, or else one with a usual name. Null if there is neither.
const Column* amount_column(const Table& table, const Setting& named, TaskColumn meaning, std::string_view units) {
    const Column* column = named ? &field_named(table, named.text) : find_column(table, meaning);
    if (column == nullptr) return nullptr;
    if (const std::string unit = unit_in_name(column->name);
        !unit.empty() && std::ranges::count(words(units), unit) == 0)
        throw InputError("{}: {} is not in the job's own unit, which is {}; export it in that, or set model.units",
                         table.source, column->name, words(units)[0]);
    return &table.numbers(column->name);
}

// A column such as "Au (oz)" has the name of a grade, but holds something else.
const Column& grade_column(const Table& table, const Metal& metal) {
    const Column& column = field_named(table, metal.field);
    const auto by_mass = [](std::string_view unit) { return unit == "ppm" ? "g/t" : unit; };
    const std::string stated = known_unit_in_name(column.name);
    const std::string_view wanted = grade_unit_names[static_cast<int>(metal.unit)];
    if (!stated.empty() && by_mass(stated) != by_mass(wanted))
        throw InputError(
            "{}: {} is not in {}, as economics.metals has it; correct the unit, or name the column of the grade",
            table.source, column.name, wanted);
    return column;
}

double highest_grade(GradeUnit unit) {
    constexpr std::array all_metal{100.0, 1e6, 1e6, 29167.0};
    return all_metal[static_cast<int>(unit)];
}

class TaskValuer {
public:
    TaskValuer(const Job& job, const TaskList& list)
        : table_(list.table),
          economics_(economics_in(job)),
          units_(list.is_in_feet || job["model"]["units"].text == "feet" ? Units::feet : Units::metres),
          rates_(find_column(table_, TaskColumn::rate)),
          kinds_(find_column(table_, TaskColumn::kind)) {
        const bool in_feet = units_ == Units::feet;
        const Setting& named = job["plan"]["columns"];
        for (const Metal& metal : economics_.metals) fields_.push_back(&grade_column(table_, metal));
        if (economics_.metals.empty()) fields_.push_back(&field_named(table_, economics_.field));
        tonnes_ = amount_column(table_, named["tonnes"], TaskColumn::tonnes, in_feet ? "tons ton st t" : "t tonnes");
        metres_ = amount_column(table_, named["metres"], TaskColumn::metres, in_feet ? "ft feet" : "m metres meters");
        if (tonnes_ == nullptr)
            waste_ = amount_column(table_, {}, TaskColumn::waste_tonnes, in_feet ? "tons ton st t" : "t tonnes");
        choose_graded_tonnes(list);

        cost_per_metre_ = job["plan"]["cost_per_metre"].maybe_number();
        if (const Setting& of_drives = job["access"]["drives"]["cost_per_metre"];
            !cost_per_metre_ && of_drives && !of_drives.is_default && metres_ != nullptr)
            cost_per_metre_ = of_drives.number();
        if (cost_per_metre_ && metres_ == nullptr)
            job["plan"]["cost_per_metre"].fail("the tasks have no column of metres; name it in plan.columns.metres");
    }

    TaskValues value_all(Warnings& warnings) const {
        TaskValues found{{}, {}, graded_tonnes_->name, {}, ""};
        std::size_t headings = 0;
        for (std::size_t row = 0; row < table_.rows; ++row) {
            const BookEntry entry = entry_of(row);
            found.values.push_back(entry.value);
            found.ore_tonnes.push_back(entry.ore.tonnes);
            found.lines.push_back(entry.cash);
            headings += is_heading(row) ? 1 : 0;
        }
        for (const Column* field : fields_)
            if (!is_value_of_task()) found.grades.push_back(field->name);
        found.basis = fmt::format("values by the job's economics, from {} and {}", joined(found.grades), tonnes_->name);
        if (cost_per_metre_) found.basis += fmt::format("; {} headings pay by {}", grouped(headings), metres_->name);
        if (is_value_of_task()) found.basis = "values from " + fields_[0]->name;
        if (!cost_per_metre_ && headings > 0)
            warnings.push_back(fmt::format(
                "{}: its {} headings pay only the mining cost of their tonnes; plan.cost_per_metre charges them by {}",
                table_.source, grouped(headings), metres_->name));
        if (economics_.cost_per_depth != 0)
            warnings.emplace_back("economics.depth_cost is not charged, since the tasks have no elevations");
        return found;
    }

private:
    bool is_value_of_task() const {
        return economics_.metals.empty() && economics_.field_kind == Economics::FieldKind::value_per_block;
    }

    // The file's own word for what weights a grade comes first.
    void choose_graded_tonnes(const TaskList& list) {
        for (const Column* field : fields_) {
            const auto weight = list.weights.find(field->name);
            if (weight == list.weights.end()) continue;
            const Column* own = &table_.numbers(weight->second);
            if (graded_tonnes_ != nullptr && own != graded_tonnes_)
                throw InputError(
                    "{}: the priced grades are weighted by both {} and {}; weight them all by the same tonnes",
                    table_.source, graded_tonnes_->name, own->name);
            graded_tonnes_ = own;
        }
        const auto is_ore_tonnes = [](const Column& column) {
            return is_named_as(column.name, TaskColumn::ore_tonnes);
        };
        const auto ore = std::ranges::find_if(table_.columns, is_ore_tonnes);
        if (graded_tonnes_ == nullptr)
            graded_tonnes_ = ore != table_.columns.end() ? &table_.numbers(ore->name) : tonnes_;
        if (tonnes_ == nullptr) tonnes_ = graded_tonnes_;
        if (tonnes_ == nullptr)
            throw InputError(
                "{}: it has no VALUE, and no tonnes to make one from; name them in plan.columns.tonnes. "
                "The columns are {}",
                table_.source, joined(table_.names()));
        is_ore_stated_ = is_ore_tonnes(*graded_tonnes_);
    }

    // A stope may have metres too, which are its length. Its kind or its rate says so, or else its size.
    bool is_heading(std::size_t row) const {
        if (amount_in(table_, metres_, row) == 0) return false;
        const std::string kind = kinds_ == nullptr ? "" : lower_case(kinds_->text(row));
        for (const std::string_view ending : words("stope stopes stoping production"))
            if (kind.ends_with(ending)) return false;
        const std::string rate = rates_ == nullptr ? "" : lower_case(rates_->text(row));
        const std::size_t unit_start = rate.find_first_not_of("0123456789., "), slash = rate.find('/');
        // About three times what a large decline breaks.
        const double most_in_a_metre = units_ == Units::feet ? 85 : 250;
        if (slash == nowhere)
            return amount_in(table_, tonnes_, row) <= most_in_a_metre * amount_in(table_, metres_, row);
        const std::string_view unit = trimmed(std::string_view(rate).substr(unit_start, slash - unit_start));
        return unit == "m" || unit == "ft";
    }

    double revenue_per_tonne(std::size_t row) const {
        const double figure = is_absent((*fields_[0])[row]) ? 0 : (*fields_[0])[row];
        if (economics_.metals.empty())
            return economics_.field_kind == Economics::FieldKind::grade_above_cutoff ? figure - economics_.cutoff
                                                                                     : figure;
        double sum = 0;
        for (std::size_t n = 0; n < fields_.size(); ++n) {
            const Metal& metal = economics_.metals[n];
            sum += amount_in(table_, fields_[n], row, highest_grade(metal.unit)) * revenue_per_grade(metal, units_);
        }
        return sum;
    }

    BookEntry entry_of(std::size_t row) const {
        const double graded = amount_in(table_, graded_tonnes_, row);
        const double broken = std::max(graded, amount_in(table_, tonnes_, row)) + amount_in(table_, waste_, row);
        const Cash of_a_tonne = cash_of_milling(economics_, 1, revenue_per_tonne(row));
        const double margin = of_a_tonne.total();
        BookEntry entry{.ore = {.tonnes = is_ore_stated_ || margin > 0 ? graded : 0}};

        // A value for a tonne is already net of its costs, so a loss is not avoided by calling the rock waste.
        const bool is_net = economics_.metals.empty() && economics_.field_kind == Economics::FieldKind::value_per_tonne;
        if (is_value_of_task()) {
            entry.cash = cash_of_milling(economics_, entry.ore.tonnes, revenue_per_tonne(row));
            entry.value = entry.cash.total();
        } else {
            entry.cash.add(of_a_tonne, is_net ? graded : entry.ore.tonnes);
            entry.value = margin * (is_net ? graded : entry.ore.tonnes);
        }

        const bool pays_by_the_metre = cost_per_metre_ && is_heading(row);
        const double mining = pays_by_the_metre ? cost_per_metre_.value_or(0) * amount_in(table_, metres_, row)
                                                : economics_.mining_cost * broken;
        entry.cash[pays_by_the_metre ? Cash::development : Cash::mining] -= mining;
        entry.value -= mining;
        return entry;
    }

    const Table& table_;
    Economics economics_;
    Units units_;
    const Column *rates_, *kinds_;
    std::vector<const Column*> fields_;  // one for each metal, or else the one field of revenue or value
    const Column *tonnes_ = nullptr, *graded_tonnes_ = nullptr, *metres_ = nullptr;
    const Column* waste_ = nullptr;  // only where no column has all the tonnes
    bool is_ore_stated_ = false;     // the schedule itself says which tonnes are ore
    std::optional<double> cost_per_metre_;
};

}  // namespace

TaskValues values_by_economics(const Job& job, const TaskList& list, Warnings& warnings) {
    // Our own table has each grade times its tonnes, which must never be priced as a grade.
    if (list.table.find("START_DAY") != nullptr)
        throw InputError("{}: a table that `plan` wrote needs its column VALUE; put it back, or plan its source again",
                         list.table.source);
    if (!job["economics"])
        throw InputError(
            "{}: it has no column VALUE; add one, or give the job an `economics` section to make values "
            "from the tasks' tonnes and grades. The columns are {}",
            list.table.source, joined(list.table.names()));
    return TaskValuer(job, list).value_all(warnings);
}

}  // namespace stopewright
