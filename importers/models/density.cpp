#include "core/foundation/base/text.h"
#include "core/foundation/model/rock.h"
#include "importers/models/model_file.h"

namespace stopewright {

double in_model_units(double density, const ModelOptions& options) {
    constexpr double ton_per_ft3 = 0.90718474 / (0.3048 * 0.3048 * 0.3048);  // in t/m3
    const std::string_view unit = options.density_unit;
    if (unit.empty() || unit == "t/m3") return options.units == Units::feet ? density / ton_per_ft3 : density;
    if (unit == "kg/m3") return density / (options.units == Units::feet ? 1000 * ton_per_ft3 : 1000);
    const double tons = unit == "ft3/ton" ? 1 / density : unit == "lb/ft3" ? density / 2000 : density;
    return options.units == Units::feet ? tons : tons * ton_per_ft3;
}

void read_density(ModelFile& file, const ModelOptions& options) {
    BlockModel& model = file.model;
    const Column* column = model.density_field.empty() ? nullptr : &model.table.numbers(model.density_field);
    model.density.reserve(model.table.rows);
    std::size_t defaulted = 0;
    for (std::size_t row = 0; row < model.table.rows; ++row) {
        const double stated = column != nullptr ? (*column)[row] : absent;
        if (stated < 0)
            throw InputError(
                "{}: {} is {}, but a density cannot be negative; if that marks an absent value, list it in "
                "model.absent",
                model.table.place(row), column->name, stated);
        defaulted += stated > 0 ? 0 : 1;
        model.density.push_back(stated > 0 ? stated : options.density.value_or(absent));
    }
    if (column != nullptr && options.density && defaulted > 0)
        file.warnings.push_back(
            fmt::format("{} is absent or zero in {} rows, which take model.density", column->name, grouped(defaulted)));
    if (options.density_unit.empty()) {
        std::vector<double> sample;
        for (std::size_t row = 0; row < model.density.size(); row += 1 + model.density.size() / 10'000)
            sample.push_back(model.density[row]);
        if (const double typical = median(sample); typical < 0.5 || typical > 8) {
            const std::string fault = fmt::format(
                "a typical density is {:.4g}, which is unlikely in t/m3; say what it is with model.density_unit "
                "(t/m3, kg/m3, ton/ft3, lb/ft3 or ft3/ton), and check model.units",
                typical);
            if (!options.only_looking) throw InputError("{}: {}", model.table.source, fault);
            file.warnings.push_back(fault);
        }
    }
    for (double& density : model.density) density = in_model_units(density, options);
}

}  // namespace stopewright
