#include "exporters/names.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/foundation/base/text.h"
#include "importers/text/romanise.h"

namespace stopewright {

std::string readable_name(std::string_view name, std::size_t most_characters) {
    std::string fit;
    std::size_t characters = 0;
    for (const char c : name) {
        const auto byte = static_cast<unsigned char>(c);
        const bool is_letter =
            (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || byte >= 0x80;
        if (!is_letter && (fit.empty() || fit.back() == '_')) continue;
        const bool starts_character = (byte & 0xC0U) != 0x80;
        if (starts_character && ++characters > most_characters) break;
        fit += is_letter || c == '-' ? c : '_';
    }
    while (fit.ends_with('_')) fit.pop_back();
    return fit.empty() ? "X" : fit;
}

std::string plain_name(std::string_view name, std::size_t most_characters) {
    std::string latin = is_ascii(name) ? std::string(name) : romanised(name);
    std::ranges::replace_if(
        latin, [](unsigned char c) { return c >= 0x80; }, '_');
    return readable_name(latin, most_characters);
}

std::vector<std::string> distinct_names(const std::vector<std::string>& names, std::size_t most_characters,
                                        const std::function<std::string(std::string_view, std::size_t)>& fit) {
    std::set<std::string> taken;
    std::vector<std::string> result;
    for (const std::string& name : names) {
        std::string own = fit(name, most_characters);
        for (int copy = 2; !taken.insert(lower_case(own)).second; ++copy) {
            const std::string suffix = fmt::format("_{}", copy);
            own = fit(name, most_characters - suffix.size()) + suffix;
        }
        result.push_back(own);
    }
    return result;
}

std::string respelling_of(const std::vector<std::string>& names, const std::vector<std::string>& written) {
    const std::size_t first = std::ranges::find_if_not(names, is_ascii) - names.begin();
    if (first == names.size()) return "";
    return fmt::format(
        "the hosts' formats hold only the letters A to Z, so there {} is {}, and so on; tables keep the names as they "
        "are",
        names[first], written[first]);
}

}  // namespace stopewright
