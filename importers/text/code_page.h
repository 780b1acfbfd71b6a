// Text that is not Unicode: which code page it is in, and what it says.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace stopewright {

// What the job says about a file's text.
struct CodePageHints {
    std::string stated;              // model.encoding
    std::vector<std::string> names;  // that the job uses, and so expects the file to hold
};

class CodePage {
public:
    CodePage() = default;  // UTF-8, in which stray bytes are read as Windows-1252

    // Such as windows-1251, cp1251, 1251 or gbk. Any other name is an error that lists those there are.
    static CodePage named(std::string_view name);

    static bool is_known(std::string_view name);

    // The one stated; else that in which most of the job's names appear among `texts`; else the likeliest for them.
    static CodePage of(std::span<const std::string> texts, const CodePageHints& hints = {});

    bool is_utf8() const { return number_ == 0; }
    std::string name() const;
    std::string to_utf8(std::string_view bytes) const;

private:
    explicit CodePage(int number, bool is_certain = false) : number_(number), is_certain_(is_certain) {}

    int number_ = 0;           // as Windows counts them
    bool is_certain_ = false;  // if not, text that is valid UTF-8 is left alone
};

// For a name that stands by itself, such as a layer's.
std::string to_utf8(std::string_view bytes);

}  // namespace stopewright
