#pragma once

#include <functional>
#include <map>

#include "core/model/table.h"
#include "importers/csv_layout.h"

namespace stopewright {

// Says whether a column is worth the time and memory to load. An empty function wants them all.
using Wanted = std::function<bool(const std::string&)>;

struct TableFile {
    Path path;
    std::string format;  // in words
    Table table;
    std::optional<CsvLayout> csv;  // for text
};

// Any table that a host writes: delimited text, GSLIB, or Datamine's .dm and .dmx.
TableFile read_table(const Path& path, const CsvHints& hints = {}, const Wanted& wanted = {});
std::vector<std::string> read_column_names(const Path& path, const CsvHints& hints = {});

Table read_csv(const Path& path, const CsvLayout& layout, const Wanted& wanted);
Table parse_dm(std::string_view bytes, const std::string& source, const Wanted& wanted = {});
Table parse_dmx(std::string_view bytes, const std::string& source, const Wanted& wanted = {});

// Gathers a column a row at a time, and stores no numbers for as long as they are all the same.
class ColumnBuilder {
public:
    void add(double number) {
        if (column_.numbers.empty() && !is_constant(number)) rows_ == 0 ? void(column_.constant = number) : spell_out();
        if (!column_.numbers.empty()) column_.numbers.push_back(number);
        ++rows_;
    }
    void add_datamine(double number);  // with its marks for absent, trace and top
    void add_text(std::string_view bytes);
    void append(const ColumnBuilder& more);
    void clear();  // but keeps its memory
    void expect(std::size_t rows) { expected_ = rows; }
    Column finish(std::string name);

private:
    bool is_constant(double number) const {
        return number == column_.constant || (is_absent(number) && is_absent(column_.constant));
    }
    void spell_out();
    std::uint32_t code_for(std::string_view bytes);

    Column column_;
    std::size_t rows_ = 0, expected_ = 0;
    std::map<std::string, std::uint32_t, std::less<>> codes_;
};

}  // namespace stopewright
