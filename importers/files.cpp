#include "importers/files.h"

#include <xxhash.h>

#include <memory>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

std::string as_checksum(XXH64_hash_t hash) { return fmt::format("xxh3:{:016x}", hash); }

}  // namespace

Path to_path(std::string_view utf8) { return std::u8string(utf8.begin(), utf8.end()); }

std::string to_text(const Path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

std::string extension_of(const Path& path) { return lower_case(to_text(path.extension())); }

std::ifstream open_input(const Path& path) {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
        throw InputError("{}: there is no such file; check its name and folder", to_text(path));
    if (!std::filesystem::is_regular_file(path, ignored))
        throw InputError("{}: this is a folder or a device; name a file", to_text(path));
    std::ifstream file(path, std::ios::binary);
    if (!file)
        throw InputError("{}: it cannot be read; check its permissions, and close it in other programs", to_text(path));
    file.exceptions(std::ios::badbit);
    return file;
}

std::string read_bytes(const Path& path) {
    std::ifstream file = open_input(path);
    std::string bytes(std::filesystem::file_size(path), '\0');
    file.read(bytes.data(), std::ssize(bytes));
    bytes.resize(file.gcount());
    return bytes;
}

std::string checksum(const Path& path) {
    std::ifstream file = open_input(path);
    const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
    XXH3_64bits_reset(state.get());
    std::string block(std::size_t{1} << 18U, '\0');
    while (file.read(block.data(), std::ssize(block)).gcount() > 0)
        XXH3_64bits_update(state.get(), block.data(), file.gcount());
    return as_checksum(XXH3_64bits_digest(state.get()));
}

std::string checksum_of_bytes(std::string_view bytes) { return as_checksum(XXH3_64bits(bytes.data(), bytes.size())); }

std::optional<Path> find_beside(const Path& neighbour, std::string_view name) {
    std::error_code ignored;
    const Path folder = neighbour.parent_path();
    if (std::filesystem::is_regular_file(folder / to_path(name), ignored)) return folder / to_path(name);
    for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, ignored))
        if (same_letters(to_text(entry.path().filename()), name)) return folder / entry.path().filename();
    return std::nullopt;
}

}  // namespace stopewright
