#include "importers/text/romanise.h"

#include <algorithm>
#include <map>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

// Each word is some small letters, all of two bytes, and then their spelling.
constexpr std::string_view spellings =
    "àáâãäåāăąаαάa æae бβb çćčc чch ďđðдδd èéêëēėęěеёэєεηέήe фφf ğгґγg ìíîïīįıиіιίi кκķk хχkh łľļлλl мμm ñńňņнνn "
    "òóôõöøőоөοωόώo œoe пπp ψps řрρr śšşșсσςs шsh щshch ßss ťţțтτt þθth цts ùúûüůűūуүu вv ξx ýÿйыυύy яya їyi юyu "
    "źżžзζz жzh ъь";

std::map<std::string, std::string> spelling_table() {
    std::map<std::string, std::string> table;
    for (const std::string_view word : words(spellings)) {
        std::size_t letters = 0;
        while (letters < word.size() && !is_ascii(word.substr(letters, 1))) letters += 2;
        for (std::size_t at = 0; at < letters; at += 2) table.emplace(word.substr(at, 2), word.substr(letters));
    }
    return table;
}

}  // namespace

std::string romanised(std::string_view utf8) {
    static const std::map<std::string, std::string> table = spelling_table();
    const std::string small = lower_case(utf8);
    const bool is_capitals = std::ranges::none_of(utf8, [](char c) { return c >= 'a' && c <= 'z'; }) &&
                             utf8.size() > 3 && small.substr(2, 2) != utf8.substr(2, 2);
    std::string text;
    for (std::size_t at = 0; at < utf8.size(); ++at) {
        const auto found = table.find(small.substr(at, 2));
        if (found == table.end()) {
            text += utf8[at];
            continue;
        }
        const std::string& spelt = found->second;
        const std::size_t capitals = found->first == utf8.substr(at, 2) ? 0 : is_capitals ? spelt.size() : 1;
        text += upper_case(spelt.substr(0, capitals)) + spelt.substr(std::min(capitals, spelt.size()));
        ++at;
    }
    return text;
}

}  // namespace stopewright
