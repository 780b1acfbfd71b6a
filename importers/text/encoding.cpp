#include "importers/text/encoding.h"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

namespace stopewright {
namespace {

using namespace std::string_view_literals;

// Windows-1252 from 0x80 to 0x9F; elsewhere it agrees with Unicode.
constexpr std::u32string_view windows_extras = U"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
constexpr char32_t replacement = 0xFFFD;

void append_utf8(std::string& text, char32_t code) {
    if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = replacement;
    const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | (code >> (6 * more)));
    for (unsigned n = more; n-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * n)) & 0x3FU));
}

// Takes one character off the front, or one byte if that starts no valid character.
std::optional<char32_t> take_utf8(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    text.remove_prefix(1);
    if (lead < 0x80) return lead;
    const unsigned more = std::countl_one(lead) - 1;
    if (more < 1 || more > 3 || text.size() < more) return std::nullopt;
    char32_t code = lead & (0x3FU >> more);
    for (const unsigned char byte : text.substr(0, more)) {
        if ((byte & 0xC0U) != 0x80) return std::nullopt;
        code = code << 6U | (byte & 0x3FU);
    }
    const char32_t least = more == 1 ? 0x80 : more == 2 ? 0x800 : 0x10000;
    if (code < least || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return std::nullopt;
    text.remove_prefix(more);
    return code;
}

unsigned shift_of(int byte, const Encoding& encoding) {
    return 8 * (encoding.big_endian ? encoding.unit_bytes - 1 - byte : byte);
}

}  // namespace

Encoding detect_encoding(std::string_view start) {
    for (const Encoding& marked :
         {Encoding{4, false, std::string("\xFF\xFE\0\0"sv)}, Encoding{4, true, std::string("\0\0\xFE\xFF"sv)},
          Encoding{2, false, "\xFF\xFE"}, Encoding{2, true, "\xFE\xFF"}, Encoding{1, false, "\xEF\xBB\xBF"}})
        if (start.starts_with(marked.mark)) return marked;
    // Unmarked UTF-16 shows itself by a zero beside nearly every character.
    start = start.substr(0, 512);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t at = 0; at < start.size(); ++at) zeros[at % 2] += start[at] == 0 ? 1 : 0;
    if (std::ranges::min(zeros) == 0 && std::ranges::max(zeros) * 3 > start.size()) return {2, zeros[0] > 0, ""};
    return {};
}

std::string decode_wide(std::string_view& raw, const Encoding& encoding) {
    const std::size_t size = encoding.unit_bytes;
    const auto unit = [&](std::size_t at) {
        char32_t code = 0;
        for (int n = 0; n < encoding.unit_bytes; ++n)
            code |= char32_t{static_cast<unsigned char>(raw[at + n])} << shift_of(n, encoding);
        return code;
    };
    std::string text;
    while (raw.size() >= size) {
        char32_t code = unit(0);
        if (size == 2 && code >= 0xD800 && code < 0xDC00) {
            if (raw.size() < 4) break;
            if (const char32_t low = unit(2); low >= 0xDC00 && low < 0xE000) {
                code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
                raw.remove_prefix(2);
            }
        }
        append_utf8(text, code);
        raw.remove_prefix(size);
    }
    return text;
}

std::string encode(std::string utf8, const Encoding& encoding) {
    if (encoding.unit_bytes == 1) return utf8;
    std::string raw;
    const auto put = [&](char32_t unit) {
        for (int n = 0; n < encoding.unit_bytes; ++n) raw += static_cast<char>(unit >> shift_of(n, encoding));
    };
    for (std::string_view rest = utf8; !rest.empty();) {
        const char32_t code = take_utf8(rest).value_or(replacement);
        const bool is_pair = encoding.unit_bytes == 2 && code >= 0x10000;
        if (is_pair) put(0xD800 + ((code - 0x10000) >> 10U));
        put(is_pair ? 0xDC00 + (code & 0x3FFU) : code);
    }
    return raw;
}

bool is_utf8(std::string_view bytes) {
    while (!bytes.empty())
        if (!take_utf8(bytes)) return false;
    return true;
}

std::string character(char32_t code) {
    std::string text;
    append_utf8(text, code);
    return text;
}

std::string from_windows_1252(std::string_view bytes) {
    std::string text;
    for (const unsigned char byte : bytes)
        append_utf8(text, byte >= 0x80 && byte < 0xA0 ? windows_extras[byte - 0x80] : byte);
    return text;
}

std::string to_windows_1252(std::string_view utf8) {
    std::string bytes;
    while (!utf8.empty()) {
        const char32_t code = take_utf8(utf8).value_or(replacement);
        const std::size_t extra = windows_extras.find(code);
        bytes += static_cast<char>(extra != std::u32string_view::npos ? 0x80 + extra : code < 0x100 ? code : '?');
    }
    return bytes;
}

}  // namespace stopewright
