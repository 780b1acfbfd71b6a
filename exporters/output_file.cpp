#include "exporters/output_file.h"

#include <cerrno>
#include <functional>
#include <set>

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"

namespace stopewright {

OutputFile::OutputFile(const Path& path) : path_(path), stream_(path, std::ios::binary) { check(); }

void OutputFile::check() const {
    if (stream_.fail())
        throw InputError(
            "{} cannot be written ({}); free some space or choose another folder. Earlier results are untouched",
            to_text(path_.filename()), std::generic_category().message(errno));
}

void OutputFile::write(std::string_view bytes) {
    stream_.write(bytes.data(), std::ssize(bytes));
    check();
}

void OutputFile::write_rows(std::size_t rows, const std::function<std::string(std::size_t, std::size_t)>& text) {
    constexpr std::size_t batch_size = 4096, batches = 32;
    for (std::size_t first = 0; first < rows; first += batch_size * batches) {
        std::array<std::string, batches> pieces;
        in_batches(std::min(rows - first, batch_size * batches), batch_size,
                   [&](std::size_t batch, std::size_t begin, std::size_t end) {
                       pieces[batch] = text(first + begin, first + end);
                   });
        for (const std::string& piece : pieces) write(piece);
    }
}

void OutputFile::close() {
    stream_.close();
    check();
}

void write_file(const Path& path, std::string_view bytes) {
    OutputFile file(path);
    file.write(bytes);
    file.close();
}

std::string plain_name(std::string_view name, std::size_t most_characters) {
    std::string plain;
    for (const char c : name) {
        const bool is_plain = (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
        if (is_plain || (!plain.empty() && plain.back() != '_')) plain += is_plain || c == '-' ? c : '_';
    }
    plain.resize(std::min(plain.size(), most_characters));
    while (plain.ends_with('_')) plain.pop_back();
    return plain.empty() ? "X" : plain;
}

std::vector<std::string> distinct_plain_names(const std::vector<std::string>& names, std::size_t most_characters) {
    std::set<std::string> taken;
    std::vector<std::string> result;
    for (const std::string& name : names) {
        std::string plain = plain_name(name, most_characters);
        for (int copy = 2; !taken.insert(upper_case(plain)).second; ++copy) {
            const std::string suffix = fmt::format("_{}", copy);
            plain = plain_name(name, most_characters - suffix.size()) + suffix;
        }
        result.push_back(plain);
    }
    return result;
}

}  // namespace stopewright
