#pragma once

#include <string>
#include <string_view>

namespace stopewright {

// How a text file's characters are stored. Bytes are UTF-8 or a Windows code page; the two agree on digits and
// punctuation, so they are only told apart where a name is read.
struct Encoding {
    int unit_bytes = 1;
    bool big_endian = false;
    std::string mark;  // the byte-order mark, if the file has one

    bool is_bytes() const { return unit_bytes == 1 && mark.empty(); }  // and so perhaps a code page
};

Encoding detect_encoding(std::string_view start);

// Decodes as many whole characters as `raw` holds, and leaves the rest in it.
std::string decode_wide(std::string_view& raw, const Encoding& encoding);
std::string encode(std::string utf8, const Encoding& encoding);

bool is_utf8(std::string_view bytes);
std::string from_windows_1252(std::string_view bytes);
std::string character(char32_t code);                // in UTF-8
std::string to_windows_1252(std::string_view utf8);  // '?' for what it lacks

}  // namespace stopewright
