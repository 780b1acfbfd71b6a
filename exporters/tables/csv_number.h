#pragma once

#include <fmt/compile.h>

#include <array>
#include <cmath>
#include <string>

namespace stopewright {

// The shortest digits that read back the same, and never an exponent for a small share.
inline void append_number(std::string& text, double number) {
    if (number == 0) {
        text += '0';
        return;
    }
    std::array<char, 40> digits{};
    const bool is_small = std::abs(number) < 1e-4 && std::round(number * 1e6) / 1e6 == number;
    text.append(digits.data(), is_small ? fmt::format_to(digits.data(), "{:.6f}", number)
                                        : fmt::format_to(digits.data(), FMT_COMPILE("{}"), number));
}

}  // namespace stopewright
