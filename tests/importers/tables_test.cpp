// The short cuts in reading, holding and writing a table, each against the plain way.
#include <gtest/gtest.h>

#include "core/foundation/base/random.h"
#include "core/foundation/geometry/grid.h"
#include "core/foundation/model/overlaps.h"
#include "core/foundation/model/row_boxes.h"
#include "exporters/output_file.h"
#include "exporters/tables/csv_number.h"
#include "importers/tables/table_file.h"
#include "support/scratch.h"

namespace stopewright {
namespace {

using TableFiles = test::Scratch;

TEST_F(TableFiles, FieldsThatRepeatOrNearlyRepeatThoseAboveAreReadAsWritten) {
    const std::vector<std::pair<std::string, std::string>> spellings{
        {"1", "1"},   {"12", "12"},       {"1.2", "1.2"},       {"1.25", "1.25"}, {"", ""},
        {"ox", "ox"}, {"oxide", "oxide"}, {"\"ox,1\"", "ox,1"}, {" 12", "12"},    {"123456789.125", "123456789.125"}};
    constexpr int fields = 9, rows = 30'000;  // which fill several blocks
    Random random(1);
    std::string text = "X,Y,Z,A,B,C,D,E,F,G,H,I\n";
    std::vector<std::array<int, fields>> written;
    std::array<int, fields> row{};
    for (int n = 0; n < rows; ++n) {
        text += fmt::format("5,{},5", n / 50);
        for (int& field : row) {
            if (n > 0 && random.below(12) == 0) field = random.below(static_cast<int>(spellings.size()));
            text += "," + spellings[field].first;
        }
        text += "\n";
        written.push_back(row);
    }
    write_file("table.csv", text);
    const Table table = read_table("table.csv", {}, [](const std::string& name) { return name != "C"; }).table;
    ASSERT_EQ(table.rows, written.size());
    for (int n = 0; n < rows; ++n) {
        ASSERT_EQ(table.columns[1].text(n), std::to_string(n / 50));
        for (const int field : {0, 1, 3, 4, 5, 6, 7, 8})
            ASSERT_EQ(table.columns[3 + field].text(n), spellings[written[n][field]].second) << n << " " << field;
    }
}

TEST(Tables, PackedColumnsAndBoxesKeepEveryValueHoweverManyThereAre) {
    for (const int kinds : {1, 300, 65'535, 65'536}) {
        std::vector<double> numbers;
        std::vector<Box> boxes;
        for (int row = 0; row < 70'000; ++row) {
            numbers.push_back(7'000'000.1 + 0.3 * (row % kinds));
            boxes.push_back({{1, numbers.back(), 0}, {2.0 + row % 3, numbers.back() + 1, 0.5}});
        }
        Column column = number_column("Y", numbers);
        column.pack();
        EXPECT_EQ(column.numbers.size(), kinds < 65'536 ? kinds : 70'000);
        for (std::size_t row = 0; row < numbers.size(); ++row) ASSERT_EQ(column[row], numbers[row]);
        EXPECT_TRUE(std::ranges::equal(RowBoxes(boxes), boxes)) << kinds;
    }
}

TEST(Tables, AnOverlapIsFoundWhereverItLiesInRunsOfRows) {
    std::vector<Box> blocks;
    for_each_cell({{}, {4, 4, 12}}, [&](Cell c) {
        const Vec3 low{1.0 * c[0], 1.0 * c[1], 1.0 * c[2]};
        blocks.push_back({low, low + Vec3{1, 1, 1}});
    });
    const Vec3 tolerance{1e-4, 1e-4, 1e-4};
    EXPECT_TRUE(find_overlaps(blocks, tolerance).empty());
    for (std::size_t row = 1; row < blocks.size(); ++row) {
        std::vector<Box> repeated = blocks;
        repeated.insert(repeated.begin() + static_cast<std::ptrdiff_t>(row) + 1, blocks[row - 1]);
        const std::vector<Overlap> found = find_overlaps(repeated, tolerance);
        ASSERT_EQ(found.size(), 1U) << row;
        EXPECT_EQ(found[0].earlier, row - 1);
    }
}

TEST(Tables, NumbersAreSpeltInTheFewestDigits) {
    Random random(2);
    for (int n = 0; n < 100'000; ++n) {
        const double scale = std::pow(10.0, random.below(9));
        const double number = std::round(random.uniform(-1, 1) * std::pow(10.0, random.below(14))) / scale;
        if (std::abs(number) < 1e-4) continue;
        std::string text;
        append_number(text, number);
        ASSERT_EQ(text, fmt::format("{}", number));
    }
}

}  // namespace
}  // namespace stopewright
