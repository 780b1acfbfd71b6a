#pragma once

#include <functional>
#include <map>
#include <memory>

#include "importers/files.h"

namespace stopewright {

// A zip file, read by minizip. Members are named in any letter case.
class ZipArchive {
public:
    struct Damaged : std::exception {};

    explicit ZipArchive(const Path& path);
    ZipArchive(const ZipArchive&) = delete;
    ZipArchive& operator=(const ZipArchive&) = delete;

    double unpacked_bytes() const { return unpacked_bytes_; }  // no member gives more than it states
    bool has(std::string_view member) const;
    void unpack(std::string_view member, const std::function<void(std::string_view)>& take_piece);

private:
    std::ifstream file_;
    std::unique_ptr<void, int (*)(void*)> zip_;
    std::map<std::string, std::pair<std::uint64_t, std::uint64_t>> places_;  // in the directory, by lower-case name
    double unpacked_bytes_ = 0;
};

}  // namespace stopewright
