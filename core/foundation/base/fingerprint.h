// A number that stands for some data, so that a later run can tell whether they have changed.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include "core/foundation/geometry/vec3.h"

namespace stopewright {

// It depends on the order in which things are added. For things that have no order, sum their own fingerprints.
class Fingerprint {
public:
    Fingerprint& add_bits(std::uint64_t bits) {
        // The finaliser of SplitMix64, by which each bit of the input moves about half of those of the output.
        bits += value_ + 0x9E3779B97F4A7C15U;
        bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
        bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
        value_ = bits ^ (bits >> 31U);
        return *this;
    }

    Fingerprint& add(double number) {
        return add_bits(std::isnan(number) ? 1 : std::bit_cast<std::uint64_t>(number + 0.0));
    }

    // A file that is read and saved again often differs in its last digits, which is no change. So an amount counts to
    // seven digits, and a place to a hundredth of a millimetre.
    Fingerprint& add_roughly(double amount) { return add(static_cast<float>(amount)); }
    Fingerprint& add(Vec3 point) {
        constexpr double off_round_numbers = 0.3183;  // which would otherwise lie just where the rounding turns
        for (const double place : {point.x, point.y, point.z}) add(std::floor(place * 1e5 + off_round_numbers));
        return *this;
    }
    Fingerprint& add(const Box& box) { return add(box.low).add(box.high); }
    Fingerprint& add(std::string_view text) {
        for (const char letter : text) add_bits(static_cast<unsigned char>(letter));
        return add_bits(text.size());
    }

    std::uint64_t value() const { return value_; }

private:
    std::uint64_t value_ = 0;
};

}  // namespace stopewright
