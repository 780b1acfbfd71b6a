#pragma once

#include <map>

#include "core/foundation/model/table.h"

namespace stopewright {

// Gathers a column a row at a time, and stores no numbers for as long as they are all the same.
class ColumnBuilder {
public:
    void add(double number) {
        if (column_.numbers.empty() && !is_constant(number)) rows_ == 0 ? void(column_.constant = number) : spell_out();
        if (!column_.numbers.empty()) column_.numbers.push_back(number);
        ++rows_;
    }
    void repeat_until(std::size_t rows) {  // with the last row
        if (rows > rows_) repeat(rows - rows_);
    }
    void add_datamine(double number);       // with its marks for absent, trace and top
    void add_text(std::string_view bytes);  // in the file's own code page
    void append(const ColumnBuilder& more);
    void clear();  // but keeps its memory
    void expect(std::size_t rows) { expected_ = rows; }
    Column finish(std::string name);

private:
    bool is_constant(double number) const {
        return number == column_.constant || (is_absent(number) && is_absent(column_.constant));
    }
    void repeat(std::size_t times);
    void spell_out();
    std::uint32_t code_for(std::string_view bytes);

    Column column_;
    std::size_t rows_ = 0, expected_ = 0;
    std::map<std::string, std::uint32_t, std::less<>> codes_;
};

}  // namespace stopewright
