#include "importers/tables/column_builder.h"

namespace stopewright {

void ColumnBuilder::spell_out() {
    column_.numbers.reserve(std::max(expected_, rows_ + 1));
    column_.numbers.assign(rows_, column_.constant);
}

void ColumnBuilder::repeat(std::size_t times) {
    if (column_.codes.size() == rows_) column_.codes.resize(rows_ + times, column_.codes.back());
    rows_ += times;
    if (!column_.numbers.empty()) column_.numbers.resize(rows_, column_.numbers.back());
}

void ColumnBuilder::add_datamine(double number) {
    if (number >= 9e29) return add_text("+");
    add(number <= -9e29 || !std::isfinite(number) ? absent : number > 0 && number < 2e-30 ? 0 : number);
}

std::uint32_t ColumnBuilder::code_for(std::string_view bytes) {
    if (const auto known = codes_.find(bytes); known != codes_.end()) return known->second;
    column_.labels.emplace_back(bytes);
    return codes_.emplace(bytes, column_.labels.size()).first->second;
}

void ColumnBuilder::add_text(std::string_view bytes) {
    column_.codes.resize(rows_);
    column_.codes.push_back(bytes.empty() ? 0 : code_for(bytes));
    add(absent);
}

void ColumnBuilder::append(const ColumnBuilder& more) {
    if (more.rows_ == 0) return;
    const Column& other = more.column_;
    if (!other.codes.empty()) {
        std::vector<std::uint32_t> own_code{0};
        for (const std::string& label : other.labels) own_code.push_back(code_for(label));
        column_.codes.reserve(expected_);
        column_.codes.resize(rows_);
        for (const std::uint32_t code : other.codes) column_.codes.push_back(own_code[code]);
    }
    if (rows_ == 0) column_.constant = other.constant;
    if (!column_.numbers.empty() || !other.numbers.empty() || !is_constant(other.constant)) {
        if (column_.numbers.empty()) spell_out();
        column_.numbers.insert(column_.numbers.end(), other.numbers.begin(), other.numbers.end());
        column_.numbers.resize(rows_ + more.rows_, other.constant);
    }
    rows_ += more.rows_;
}

void ColumnBuilder::clear() {
    column_.numbers.clear();
    column_.codes.clear();
    column_.labels.clear();
    column_.constant = absent;
    codes_.clear();
    rows_ = 0;
}

Column ColumnBuilder::finish(std::string name) {
    column_.name = std::move(name);
    column_.codes.resize(column_.labels.empty() ? 0 : rows_);
    return std::move(column_);
}

}  // namespace stopewright
