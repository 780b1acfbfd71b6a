#include "importers/models/grade_guesses.h"

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

const std::vector<std::string_view> metals = words(
    "cu au zn ni pb ag fe sn mo co li pt pd copper gold zinc nickel silver lead cobre oro ouro cuivre or plata prata "
    "plomo "
    "med zoloto serebro tsink 铜 金 锌 铅 银 cut aueq cueq zneq u3o8 wo3 li2o grade ley teor teneur soderzhanie 品位 "
    "g");
const std::vector<std::string_view> precious =
    words("au ag pt pd aueq gold silver oro ouro or plata prata zoloto serebro 金 银");
const std::vector<std::string_view> not_grades = words(
    "mass metal oz ounces onzas oncas grams gramos gramas finos rqd rmr gsi ucs kg lb lbs content contained fino kt "
    "volume vol value val nsr revenue profit cost price rec "
    "recovery "
    "zone zona domain dom dominio rock rocktype lith litho lito class cat rescat category categoria type index ijk "
    "stope "
    "minefrac level bench phase period year block blockid i j k ix iy iz topo");

bool is_among(const std::vector<std::string_view>& list, const std::string& word) {
    return std::ranges::count(list, word) > 0;
}

// Datamine's short names run their words together, as in NPVMASS, VOIDVOL, and MRCU for recovered copper.
bool names_an_amount(const std::string& word) {
    const auto holds = [&](std::string_view part) { return word.find(part) != std::string::npos; };
    return is_among(not_grades, word) ||
           std::ranges::any_of(words("npv mass vol cost reven prof metal tonn 金属量"), holds) ||
           (word.starts_with("mr") && is_among(metals, word.substr(2)));
}

// Metal is grade times tonnes, whatever it is called.
bool is_metal_of(const Column& metal, const Column& grade, std::span<const double> weights) {
    Box ratios;  // X is to the grade times the weight, and Y to the grade
    for (std::size_t row = 0; row < weights.size(); row += 1 + weights.size() / 2000)
        if (grade[row] > 0 && metal[row] > 0 && weights[row] > 0)
            ratios.add(Vec3{metal[row] / grade[row] / weights[row], metal[row] / grade[row], 0});
    return ratios.high.x < 1.02 * ratios.low.x && ratios.high.y > 1.2 * ratios.low.y;
}

}  // namespace

bool names_a_quantity(const std::string& name) {
    static const auto measured = words(
        "s as sb bi hg mn cr w u rqd rmr gsi ucs nsr rec recovery value cost price dist dilution hardness thickness "
        "width depth dip bwi");
    const auto is_one = [](const std::string& word) { return is_among(metals, word) || is_among(measured, word); };
    const auto is_label = [](const std::string& word) {
        return is_among(words("zone dom domain class cat code flag type pass"), word);
    };
    const std::vector<std::string> parts = words_in(name);
    return std::ranges::none_of(parts, is_label) && (!unit_in(name).empty() || likeness_of(name) != Likeness::none ||
                                                     is_statistic(name) || std::ranges::any_of(parts, is_one));
}

std::vector<GradeGuess> guess_grades(const ModelFile& file) {
    const BlockModel& model = file.model;
    const std::vector<double> weights = row_weights(model);
    std::vector<GradeGuess> guesses;
    for (const Column& column : model.table.columns) {
        const std::vector<std::string> parts = words_in(column.name);
        if (parts.empty() || !column.codes.empty() || column.name == model.density_field ||
            std::ranges::count(model.geometry_fields, column.name) > 0 || likeness_of(column.name) != Likeness::none ||
            is_statistic(column.name) || std::ranges::any_of(parts, names_an_amount))
            continue;
        GradeGuess guess{column.name, stated_unit(file, column.name), false, summarise(column, weights)};
        const auto named = std::ranges::find_if(metals, [&](std::string_view metal) {
            return std::ranges::count(parts, metal) > 0 || (!is_ascii(metal) && parts[0].starts_with(metal));
        });
        const std::string metal(named == metals.end() ? "" : *named);
        const auto is_whole = [](double value) { return is_absent(value) || value == std::floor(value); };
        const bool is_code = std::ranges::all_of(column.numbers, is_whole) && is_whole(column.constant);
        const bool is_tonnes = parts.back() == "t" && guess.range.max > 100;  // CU_T may also be total copper
        if (!(guess.range.max > 0) || is_tonnes || (is_code && metal.empty() && !is_grade_unit(guess.unit))) continue;

        if (lower_case(column.name).ends_with("gpt")) guess.unit = "g/t";
        guess.is_precious = is_among(precious, metal) || guess.unit == "oz/ton" || guess.unit == "g/t";
        if (!is_grade_unit(guess.unit)) guess.unit = guess.is_precious ? "g/t" : guess.range.max > 100 ? "ppm" : "%";
        if (guess.unit == "ppb" || guess.unit == "kg/t") guess.unit = "FILL_IN";  // a job has no such unit
        // A trace of a metal is not the main one.
        const double main = metal == "ag" ? 100 : metal == "fe" ? 35 : 1;
        guess.rank = !metal.empty() && guess.range.mean >= main * (guess.unit == "ppm" && !guess.is_precious ? 1e4 : 1)
                         ? 0
                         : 1 + static_cast<int>(named - metals.begin());
        guesses.push_back(std::move(guess));
    }
    const std::vector<GradeGuess> all = guesses;
    std::erase_if(guesses, [&](const GradeGuess& guess) {
        return std::ranges::any_of(all, [&](const GradeGuess& grade) {
            return is_metal_of(model.table.column(guess.field), model.table.column(grade.field), weights);
        });
    });
    std::ranges::stable_sort(guesses, {}, &GradeGuess::rank);
    return guesses;
}

}  // namespace stopewright
