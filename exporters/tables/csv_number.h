#pragma once

#include <fmt/compile.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <string>

namespace stopewright {

// The shortest digits that read back the same, and never an exponent for a small share.
inline void append_number(std::string& text, double number) {
    if (number == 0) {
        text += '0';
        return;
    }
    std::array<char, 40> digits{};
    // Nearly all have at most six decimals and fifteen digits, and an integer is several times quicker to spell.
    if (const double size = std::abs(number); size >= 1e-4 && size < 1e9) {
        auto millionths = static_cast<std::int64_t>(size * 2e6 + 1) / 2;
        if (static_cast<double>(millionths) / 1e6 == size) {
            int decimals = 6;
            for (; decimals > 0 && millionths % 10 == 0; --decimals) millionths /= 10;
            auto first = digits.end();
            for (int place = 0; place <= decimals || millionths > 0; ++place, millionths /= 10) {
                if (place == decimals && decimals > 0) *--first = '.';
                *--first = static_cast<char>('0' + millionths % 10);
            }
            if (number < 0) *--first = '-';
            text.append(&*first, digits.end() - first);
            return;
        }
    }
    const bool is_small = std::abs(number) < 1e-4 && std::round(number * 1e6) / 1e6 == number;
    text.append(digits.data(), is_small ? fmt::format_to(digits.data(), "{:.6f}", number)
                                        : fmt::format_to(digits.data(), FMT_COMPILE("{}"), number));
}

}  // namespace stopewright
