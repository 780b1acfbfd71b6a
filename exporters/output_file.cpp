#include "exporters/output_file.h"

#include <cerrno>
#include <functional>

#include "core/foundation/base/parallel.h"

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

}  // namespace stopewright
