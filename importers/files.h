#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

#include "core/foundation/base/input_error.h"

namespace stopewright {

using Path = std::filesystem::path;

// All text in the program is UTF-8, which is not what a path holds on Windows.
Path to_path(std::string_view utf8);
std::string to_text(const Path& path);
std::string extension_of(const Path& path);  // in lower case, with its dot

std::ifstream open_input(const Path& path);
std::string read_bytes(const Path& path);
std::string checksum(const Path& path);  // "xxh3:" and 16 hex digits
std::string checksum_of_bytes(std::string_view bytes);

// The file called `name` in the same folder as `neighbour`, in any letter case.
std::optional<Path> find_beside(const Path& neighbour, std::string_view name);

// Reads binary fields in order, and refuses to run off the end.
class ByteReader {
public:
    ByteReader(std::string_view bytes, std::string source, std::endian order)
        : bytes_(bytes), source_(std::move(source)), swap_(order != std::endian::native) {}

    std::size_t left() const { return bytes_.size() - at_; }
    void seek(std::size_t offset) {
        at_ = 0;
        take(offset);
    }
    std::string_view take(std::size_t count) {
        if (count > left()) fail("it ends too soon");
        at_ += count;
        return bytes_.substr(at_ - count, count);
    }
    std::string_view take_through(char last) { return take(std::min(bytes_.find(last, at_), bytes_.size()) - at_ + 1); }

    template <class T>
    T read() {
        std::array<char, sizeof(T)> raw{};
        std::memcpy(raw.data(), take(sizeof(T)).data(), sizeof(T));
        if (swap_) std::ranges::reverse(raw);
        return std::bit_cast<T>(raw);
    }

    [[noreturn]] void fail(std::string_view fault) const {
        throw InputError("{}: {} (at byte {}); the file is damaged or cut short, so copy or export it again", source_,
                         fault, at_);
    }

private:
    std::string_view bytes_;
    std::string source_;
    bool swap_;
    std::size_t at_ = 0;
};

}  // namespace stopewright
