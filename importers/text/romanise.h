#pragma once

#include <string>
#include <string_view>

namespace stopewright {

// Accents are dropped, and Cyrillic and Greek are spelt in Latin letters. Other scripts stay as they are.
std::string romanised(std::string_view utf8);

}  // namespace stopewright
