// Users' names, made fit for what is written.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace stopewright {

// With only letters of any script, digits, '-' and '_', so that it cannot be taken for syntax.
std::string readable_name(std::string_view name, std::size_t most_characters);

// The same in the letters A to Z, which every host and format accepts. What cannot be spelt in them is dropped.
std::string plain_name(std::string_view name, std::size_t most_characters);

// Each name as `fit` makes it, and numbered if need be to differ from the others in more than case.
std::vector<std::string> distinct_names(
    const std::vector<std::string>& names, std::size_t most_characters,
    const std::function<std::string(std::string_view, std::size_t)>& fit = plain_name);

// A warning if the hosts' formats must spell any of these otherwise; else empty.
std::string respelling_of(const std::vector<std::string>& names, const std::vector<std::string>& written);

}  // namespace stopewright
