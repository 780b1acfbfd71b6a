// How much rock each row holds, and how much of that is ore.
#include "core/foundation/base/text.h"
#include "core/foundation/model/rock.h"
#include "importers/models/model_file.h"

namespace stopewright {
namespace {

constexpr double rounded_up = 1.01;  // a share or a volume may be this far over the whole

std::string density_unit_of(ModelFile& file, const ModelOptions& options) {
    std::string stated = file.model.density_field.empty() ? "" : stated_unit(file, file.model.density_field);
    if (!is_density_unit(stated)) return options.density_unit;
    if (options.density_unit.empty()) {
        if (stated != "t/m3") file.choices.push_back("density in " + stated);
        return stated;
    }
    if (stated != options.density_unit)
        file.warnings.push_back(fmt::format("the header has {} in {}, but model.density_unit is {}, and is followed",
                                            file.model.density_field, stated, options.density_unit));
    return options.density_unit;
}

void check_likely(ModelFile& file, const ModelOptions& options, std::vector<double> sample) {
    const double typical = median(std::move(sample));
    if (!(typical < 0.5 || typical > 8)) return;
    const std::string fault = fmt::format(
        "a typical density is {:.4g}, which is unlikely in t/m3; say what it is with model.density_unit "
        "(t/m3, kg/m3, ton/ft3, lb/ft3 or ft3/ton), and check model.units",
        typical);
    if (!options.only_looking) throw InputError("{}: {}", file.model.table.source, fault);
    file.warnings.push_back(fault);
    file.has_unlikely_density = true;
}

void read_density(ModelFile& file, const ModelOptions& options) {
    BlockModel& model = file.model;
    const Column* column = model.density_field.empty() ? nullptr : &model.table.numbers(model.density_field);
    const std::string unit = density_unit_of(file, options);
    const double usual = in_model_units(options.density.value_or(absent), options.density_unit, model.units);
    model.density.reserve(model.table.rows);
    std::size_t defaulted = 0, next_sampled = 0;
    double last_stated = absent, converted = usual;
    std::vector<double> sample;  // of those whose unit nothing states
    const std::size_t stride = 1 + model.table.rows / 10'000;
    for (std::size_t row = 0; row < model.table.rows; ++row) {
        const double stated = column != nullptr ? (*column)[row] : absent;
        if (stated < 0)
            throw InputError(
                "{}: {} is {}, but a density cannot be negative; if that marks an absent value, list it in "
                "model.absent",
                model.table.place(row), column->name, stated);
        defaulted += stated > 0 ? 0 : 1;
        if (stated != last_stated) converted = stated > 0 ? in_model_units(stated, unit, model.units) : usual;
        last_stated = stated;
        model.density.push_back(converted);
        if (row < next_sampled) continue;
        next_sampled += stride;
        if (options.density_unit.empty() && (unit.empty() || unit == "t/m3" || !(stated > 0)))
            sample.push_back(stated > 0 ? stated : options.density.value_or(absent));
    }
    if (column != nullptr && options.density && defaulted > 0)
        file.warnings.push_back(
            fmt::format("{} is absent or zero in {} rows, which take model.density", column->name, grouped(defaulted)));
    check_likely(file, options, std::move(sample));
}

const Column& amounts(const Table& table, const std::string& name) {
    const Column& column = table.numbers(name);
    for (std::size_t row = 0; row < table.rows; ++row)
        if (column[row] < 0)
            throw InputError(
                "{}: {} is {}, but cannot be negative; if that marks an absent value, list it in model.absent",
                table.place(row), column.name, column[row]);
    return column;
}

// No file says where in a cut block its rock lies, so it is spread through the block.
void read_rock_volume(ModelFile& file, const std::string& name) {
    BlockModel& model = file.model;
    const Column& volume = amounts(model.table, name);
    for (std::size_t row = 0; row < model.table.rows; ++row) {
        const double whole = model.blocks[row].volume(), rock = is_absent(volume[row]) ? whole : volume[row];
        if (rock > rounded_up * whole && !model.blocks[row].empty())
            throw InputError(
                "{}: {} is {}, but the whole block is {:g}; check the block sizes and model.columns.volume",
                model.table.place(row), volume.name, rock, whole);
        file.rock_volume.push_back(rock);
        if (whole > 0) model.density[row] *= rock / whole;
    }
    file.choices.push_back("volumes from " + volume.name);
}

void read_tonnes(ModelFile& file, const std::string& name) {
    constexpr double lightest = 0.1, densest = 10;  // t/m3
    BlockModel& model = file.model;
    const Column& tonnes = amounts(model.table, name);
    const double most = in_model_units(densest, "t/m3", model.units), unit = mass_unit_of(file, tonnes.name);
    double heaviest = 0;
    for (std::size_t row = 0; row < model.table.rows; ++row) {
        if (is_absent(tonnes[row]) || model.blocks[row].empty()) continue;
        model.density[row] = unit * tonnes[row] / model.blocks[row].volume();
        heaviest = std::max(heaviest, model.density[row]);
        if (model.density[row] > most)
            throw InputError(
                "{}: {} is {}, which is more than any rock weighs in a block of {:g}; check the block sizes, and that "
                "the column is not in kilograms",
                model.table.place(row), tonnes.name, tonnes[row], model.blocks[row].volume());
    }
    if (heaviest < in_model_units(lightest, "t/m3", model.units))
        throw InputError("{}: by {}, no block is as heavy as rock; if it is in thousands, end its name with (kt)",
                         model.table.source, tonnes.name);
    file.choices.push_back("tonnes from " + tonnes.name + (unit == 1 ? "" : fmt::format(", times {:g}", unit)));
}

void read_ore_share(ModelFile& file, const std::string& name) {
    BlockModel& model = file.model;
    const Column& share = amounts(model.table, name);
    double most = 0;
    std::size_t absents = 0, fractions = 0;
    std::vector<std::size_t> over_one;
    for (std::size_t row = 0; row < model.table.rows; ++row) {
        if (share[row] > 100 * rounded_up)
            throw InputError(
                "{}: {} is {}, which is neither a fraction nor a percentage; check model.columns.proportion",
                model.table.place(row), share.name, share[row]);
        most = std::max(most, share[row]);
        absents += is_absent(share[row]) ? 1 : 0;
        fractions += share[row] > 0 && share[row] <= rounded_up ? 1 : 0;
        if (share[row] > rounded_up) over_one.push_back(row);
    }
    // One slip must not make every other row a hundred times poorer.
    if (!over_one.empty() && (most < 2 || fractions > 10 * over_one.size()))
        throw InputError("{}: {} is {}, but the column seems to hold fractions, which end at 1; correct {}",
                         model.table.place(over_one[0]), share.name, share[over_one[0]],
                         name_rows(model.table, over_one));
    const double whole = most > rounded_up ? 100 : 1;
    for (std::size_t row = 0; row < model.table.rows; ++row)
        model.ore_share.push_back(is_absent(share[row]) ? 0 : std::min(1.0, share[row] / whole));
    if (absents > 0)
        file.warnings.push_back(
            fmt::format("{} is absent in {} rows, which count as barren", share.name, grouped(absents)));
    file.choices.push_back(
        fmt::format("share of ore from {}, as a {}", share.name, whole == 1 ? "fraction" : "percentage"));
}

bool has_part_blocks(const Column& share, std::size_t rows) {
    double most = 0;
    for (std::size_t row = 0; row < rows; ++row) most = std::max(most, share[row]);
    const double whole = most > rounded_up ? 100 : 1;
    for (std::size_t row = 0; row < rows && most <= 100 * rounded_up; ++row)
        if (share[row] > 0 && share[row] < whole / rounded_up) return true;
    return false;
}

void compare_tonnes(ModelFile& file, const Column& tonnes) {
    const BlockModel& model = file.model;
    double stated = 0, found = 0;
    for (std::size_t row = 0; row < model.table.rows; ++row) {
        if (is_absent(tonnes[row]) || model.blocks[row].empty()) continue;
        stated += tonnes[row];
        found += is_absent(model.density[row]) ? 0 : model.blocks[row].volume() * model.density[row];
    }
    stated *= mass_unit_of(file, tonnes.name);
    if (std::abs(stated - found) <= 0.001 * stated) {
        file.choices.push_back(fmt::format("tonnes agree with {}", tonnes.name));
        return;
    }
    file.warnings.push_back(
        fmt::format("{} looks like tonnes and is not used: it adds up to {}, and volume times density to {}; "
                    "model.columns.tonnes takes it",
                    tonnes.name, grouped(stated), grouped(found)));
}

void warn_of_unused(ModelFile& file, const ModelOptions& options) {
    const BlockModel& model = file.model;
    for (const Column& column : model.table.columns) {
        const auto is_it = [&](const std::string& name) { return same_letters(name, column.name); };
        if (!column.codes.empty() || is_it(model.density_field) || is_it(options.volume_column) ||
            (options.fields && std::ranges::any_of(*options.fields, is_it)))
            continue;
        const Likeness likeness = is_density_unit(stated_unit(file, column.name)) && !is_statistic(column.name)
                                      ? Likeness::density
                                      : likeness_of(column.name);
        if (likeness == Likeness::density && options.density_column.empty() && options.tonnes_column.empty())
            file.warnings.push_back(
                fmt::format("{} looks like a density and is not used; model.columns.density takes it", column.name));
        if (likeness == Likeness::tonnes && options.tonnes_column.empty() && file.is_placed)
            compare_tonnes(file, column);
        if (likeness == Likeness::ore_share && options.proportion_column.empty() &&
            has_part_blocks(column, model.table.rows))
            file.warnings.push_back(fmt::format(
                "{} looks like the share of each block that is ore and is not used, so whole blocks take the grades; "
                "model.columns.proportion takes it",
                column.name));
    }
}

}  // namespace

double in_model_units(double density, std::string_view unit, Units units) {
    constexpr double ton_per_ft3 = 0.90718474 / (0.3048 * 0.3048 * 0.3048);  // in t/m3
    if (unit.empty() || unit == "t/m3") return units == Units::feet ? density / ton_per_ft3 : density;
    if (unit == "kg/m3") return density / (units == Units::feet ? 1000 * ton_per_ft3 : 1000);
    const double tons = unit == "ft3/ton" ? 1 / density : unit == "lb/ft3" ? density / 2000 : density;
    return units == Units::feet ? tons : tons * ton_per_ft3;
}

void read_rock(ModelFile& file, const ModelOptions& options) {
    read_density(file, options);
    if (!options.volume_column.empty()) read_rock_volume(file, options.volume_column);
    if (!options.tonnes_column.empty()) read_tonnes(file, options.tonnes_column);
    if (!options.proportion_column.empty()) read_ore_share(file, options.proportion_column);
    warn_of_unused(file, options);
}

}  // namespace stopewright
