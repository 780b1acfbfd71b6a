#include "plugin/job/risk_reader.h"

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

// A name around its last number, such as AU_, 007 and _OK.
struct NumberedName {
    std::string before, digits, after;
};

NumberedName numbered_name_in(const Setting& name) {
    constexpr const char* digits = "0123456789";
    constexpr std::size_t most_digits = 6;
    const std::size_t end = name.text.find_last_of(digits) + 1;  // 0 if there is none
    const std::size_t begin = end == 0 ? 0 : name.text.find_last_not_of(digits, end - 1) + 1;
    if (end == 0 || end - begin > most_digits)
        name.fail("give a field whose name has a number in it, such as AU_1; or list the fields in square brackets");
    return {name.text.substr(0, begin), name.text.substr(begin, end - begin), name.text.substr(end)};
}

std::vector<std::string> run_of_fields(const Setting& run) {
    constexpr int most_simulations = 1000;
    const NumberedName first = numbered_name_in(run["from"]), last = numbered_name_in(run["to"]);
    const int from = std::stoi(first.digits), to = std::stoi(last.digits);
    if (!same_letters(first.before, last.before) || !same_letters(first.after, last.after) || to < from)
        run.fail("from and to must differ only in their last number, which must rise, as AU_1 and AU_50 do");
    if (to - from >= most_simulations) run.fail("give at most {} simulations", grouped(most_simulations));
    std::vector<std::string> names;
    for (int number = from; number <= to; ++number)
        names.push_back(fmt::format("{}{:0{}}{}", first.before, number, first.digits.size(), first.after));
    return names;
}

}  // namespace

std::vector<SimulatedField> simulations_in(const Job& job) {
    std::vector<SimulatedField> fields;
    for (const Setting& given : job["simulations"].items) {
        const auto is_it = [&](const SimulatedField& field) { return same_letters(field.field, given.key); };
        if (std::ranges::any_of(fields, is_it)) given.fail("this field is given twice; keep one");
        fields.push_back({given.key, given.kind == Setting::Kind::list ? given.texts() : run_of_fields(given)});
    }
    return fields;
}

}  // namespace stopewright
