#pragma once

#include <functional>

#include "importers/files.h"

namespace stopewright {

// A file being written. Any failure, a full disk above all, is an error; nothing counts as written until close().
class OutputFile {
public:
    explicit OutputFile(const Path& path);

    void write(std::string_view bytes);
    template <class... Args>
    void print(fmt::format_string<Args...> format, Args&&... args) {
        write(fmt::format(format, std::forward<Args>(args)...));
    }
    // Writes `text(begin, end)` for each batch of rows in order, making the batches on all threads.
    void write_rows(std::size_t rows, const std::function<std::string(std::size_t, std::size_t)>& text);
    void close();

private:
    void check() const;

    Path path_;
    std::ofstream stream_;
};

void write_file(const Path& path, std::string_view bytes);

}  // namespace stopewright
