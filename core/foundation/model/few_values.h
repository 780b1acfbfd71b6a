// Millions of rows mostly share a few thousand coordinates, so each row need only say which it has.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

namespace stopewright {

template <class Value>
struct FewValues {
    std::vector<Value> values;
    std::vector<std::uint16_t> picks;  // for each row

    const Value& operator[](std::size_t row) const { return values[picks[row]]; }
};

// Nothing if the rows have too many values. Those are made of doubles, and are the same only if every bit is.
template <class ValueOf, class Value = std::invoke_result_t<ValueOf, std::size_t>>
std::optional<FewValues<Value>> few_values(std::size_t rows, const ValueOf& value_of) {
    using Words = std::array<std::uint64_t, sizeof(Value) / 8>;
    constexpr std::uint16_t none = UINT16_MAX;
    const auto is_at = [](const Words& words, const Value& value) {
        std::uint64_t differences = 0;
        for (std::size_t n = 0; n < words.size(); ++n) differences |= words[n] ^ std::bit_cast<Words>(value)[n];
        return differences == 0;
    };
    std::vector<std::uint16_t> slots(std::bit_ceil(2 * std::min<std::size_t>(rows + 1, none)), none);
    FewValues<Value> few{{}, std::vector<std::uint16_t>(rows)};
    for (std::size_t row = 0; row < rows; ++row) {
        const Value value = value_of(row);
        const auto words = std::bit_cast<Words>(value);
        std::uint64_t hash = 0;
        for (const std::uint64_t word : words) hash = (hash + (word ^ (word >> 32U))) * 0x9E3779B97F4A7C15U;
        std::size_t slot = (hash >> 40U) & (slots.size() - 1);
        while (slots[slot] != none && !is_at(words, few.values[slots[slot]])) slot = (slot + 1) & (slots.size() - 1);
        if (slots[slot] == none) {
            if (few.values.size() == none) return std::nullopt;
            slots[slot] = static_cast<std::uint16_t>(few.values.size());
            few.values.push_back(value);
        }
        few.picks[row] = slots[slot];
    }
    return few;
}

}  // namespace stopewright
