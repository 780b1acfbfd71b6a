#include "importers/text/text_stream.h"

#include <cmath>
#include <functional>
#include <sstream>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr std::size_t block_bytes = 2048;  // so that a fuzzer's short inputs cross from block to block
#else
constexpr std::size_t block_bytes = std::size_t{1} << 19U;
#endif

}  // namespace

Records::Records(std::string_view text, std::size_t first_line, char delimiter)
    : text_(text),
      delimiter_(delimiter),
      next_line_(first_line),
      feed_(text.find('\n')),
      return_(text.find('\r')),
      quote_(delimiter != 0 ? text.find('"') : nowhere) {}

std::size_t Records::next_break(std::size_t from) {
    if (feed_ < from) feed_ = text_.find('\n', from);
    if (return_ < from) return_ = text_.find('\r', from);
    return std::min({feed_, return_, text_.size()});
}

bool Records::next() {
    if (at_ >= text_.size()) return false;
    const auto past = [&](std::size_t end) {
        return std::min(text_.size(), end + (text_.substr(end, 2) == "\r\n" ? 2 : 1));
    };
    line_ = next_line_++;
    end_ = next_break(at_);
    for (; quote_ < end_; quote_ = text_.find('"', quote_ + 1)) {
        // Only a quote at the start of a field opens one; elsewhere it is an inch mark.
        std::size_t start = quote_;
        while (start > at_ && text_[start - 1] == ' ' && delimiter_ != ' ') --start;
        if (start > at_ && text_[start - 1] != delimiter_) continue;
        std::size_t close = text_.find('"', quote_ + 1);
        while (close != nowhere && text_.substr(close, 2) == "\"\"") close = text_.find('"', close + 2);
        quote_ = std::min(close, text_.size());
        for (; end_ < quote_; ++next_line_) end_ = next_break(past(end_));
    }
    record_ = text_.substr(at_, end_ - at_);
    at_ = past(end_);
    return true;
}

TextStream::TextStream(const Path& path, const std::string* text) : source_(to_text(path)) {
    if (text != nullptr) {
        file_ = std::make_unique<std::istringstream>(*text);
    } else {
        file_ = std::make_unique<std::ifstream>(open_input(path));
    }
    std::string start(512, '\0');
    start.resize(file_->read(start.data(), std::ssize(start)).gcount());
    encoding_ = detect_encoding(start);
    file_->clear();
    file_->seekg(std::ssize(encoding_.mark));
}

bool TextStream::append_more(std::string& text) {
    std::string& raw = encoding_.unit_bytes == 1 ? text : undecoded_;
    const std::size_t before = raw.size();
    raw.resize(before + block_bytes);
    raw.resize(before + file_->read(raw.data() + before, block_bytes).gcount());
    if (encoding_.unit_bytes > 1) {
        std::string_view rest = undecoded_;
        text += decode_wide(rest, encoding_);
        undecoded_ = std::string(rest);
    }
    if (file_->eof() && !undecoded_.empty())
        throw InputError("{}: it ends in the middle of a character; it is cut short, so copy or export it again",
                         source_);
    return !file_->eof();
}

bool TextStream::read(TextBlock& block, char delimiter) {
    block.first_line = line_;
    block.text = unfinished_;
    unfinished_.clear();
    while (append_more(block.text)) {
        // The last record may be unfinished, even if it ends in CR, so it waits for the next block.
        Records records(block.text, block.first_line, delimiter);
        std::size_t last = 0;
        while (records.next() && records.text().size() <= limits::line_bytes) {
            last = records.text().data() - block.text.data();
            line_ = records.line();
        }
        if (records.text().size() > limits::line_bytes)
            throw InputError(
                "{}, line {}: the line is longer than {} bytes; check for a quote that is never closed, and "
                "that the file is text",
                source_, records.line(), grouped(limits::line_bytes));
        if (last == 0) continue;
        unfinished_.assign(block.text, last);
        block.text.resize(last);
        return true;
    }
    while (block.text.ends_with('\x1A')) block.text.pop_back();  // the end-of-file mark of DOS programs
    return !block.text.empty();
}

void for_each_line(const Path& path, const std::function<void(std::string_view, std::size_t)>& visit) {
    TextStream stream(path);
    for (TextBlock block; stream.read(block);)
        for (Records records(block.text, block.first_line); records.next();) visit(records.text(), records.line());
}

double number_at(std::string_view text, const Path& path, std::size_t line, std::string_view what) {
    if (const auto number = to_number(text); number && std::abs(*number) < 1e15) return *number;
    throw InputError("{}, line {}: {} is \"{}\", which is not a usable number; correct it or export the file again",
                     to_text(path), line, what, to_utf8(trimmed(text).substr(0, 60)));
}

int whole_number_at(std::string_view text, const Path& path, std::size_t line, std::string_view what) {
    const double number = number_at(text, path, line, what);
    if (number == std::floor(number) && std::abs(number) < 2e9) return static_cast<int>(number);
    throw InputError("{}, line {}: {} is {}, but must be a whole number; correct it or export the file again",
                     to_text(path), line, what, number);
}

}  // namespace stopewright
