// The one place where text files are decoded and cut into lines.
#pragma once

#include <functional>
#include <memory>

#include "importers/files.h"
#include "importers/text/code_page.h"
#include "importers/text/encoding.h"

namespace stopewright {

// Cuts text into records at LF, CRLF or CR. Given a delimiter, a line end inside a quoted field does not end one.
class Records {
public:
    Records(std::string_view text, std::size_t first_line, char delimiter = 0);

    bool next();
    std::string_view text() const { return record_; }
    std::string_view line_end() const {
        return {record_.data() + record_.size(), at_ - end_};
    }  // empty on an unfinished last line
    std::size_t line() const { return line_; }
    std::size_t next_line() const { return next_line_; }

private:
    std::size_t next_break(std::size_t from);

    std::string_view text_, record_;
    char delimiter_;
    std::size_t at_ = 0, end_ = 0, line_ = 0, next_line_;
    std::size_t feed_, return_, quote_;  // where the next of each stands
};

// A run of whole records.
struct TextBlock {
    std::string text;
    std::size_t first_line = 1;
};

class TextStream {
public:
    // With `text`, that stands in for what the file holds.
    explicit TextStream(const Path& path, const std::string* text = nullptr);

    const Encoding& encoding() const { return encoding_; }
    bool read(TextBlock& block, char delimiter = 0);  // false at the end

private:
    bool append_more(std::string& text);

    std::string source_;
    std::unique_ptr<std::istream> file_;
    Encoding encoding_;
    std::string undecoded_, unfinished_;
    std::size_t line_ = 1;
};

// Calls `visit(text, line number)` for each line.
void for_each_line(const Path& path, const std::function<void(std::string_view, std::size_t)>& visit);

// A finite number, or an error that names the place and what was expected there.
double number_at(std::string_view text, const Path& path, std::size_t line, std::string_view what);
int whole_number_at(std::string_view text, const Path& path, std::size_t line, std::string_view what);

}  // namespace stopewright
