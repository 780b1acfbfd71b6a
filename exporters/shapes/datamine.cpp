// Datamine's wireframes and strings, which are tables of points and triangles.
#include <numeric>

#include "core/foundation/base/text.h"
#include "exporters/names.h"

#include "exporters/shapes/wireframes.h"
#include "exporters/tables/tables.h"

namespace stopewright {
namespace {

// A table whose rows repeat rows of `attributes`.
void add_attributes(Table& table, const Table& attributes, const Rows& owners) {
    for (const Column& column : attributes.columns)
        if (table.find(column.name) == nullptr) table.columns.push_back(picked(column, owners));
}

Table point_table(const std::vector<Vec3>& points) {
    Table table{"", points.size(), {}, {}};
    for (int a = 0; a < 3; ++a) {
        Column& column = table.columns.emplace_back(constant_column(fmt::format("{}P", "XYZ"[a]), absent));
        for (const Vec3& point : points) column.numbers.push_back(point[a]);
    }
    return table;
}

Column counting(std::string name, std::size_t count) {
    std::vector<double> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 1);
    return number_column(std::move(name), std::move(numbers));
}

}  // namespace

void write_datamine_wireframes(const Path& triangle_file, std::span<const Wireframe> wireframes,
                               const Table& attributes) {
    Mesh all;
    Rows owners;
    for (std::uint32_t n = 0; n < wireframes.size(); ++n) {
        all.append(wireframes[n].mesh);
        owners.resize(all.triangles.size(), n);
    }
    all.turn_inside_out();  // Datamine's own solids run clockwise
    Table points = point_table(all.points), triangles{"", owners.size(), {counting("TRIANGLE", owners.size())}, {}};
    points.columns.push_back(counting("PID", points.rows));
    for (int corner = 0; corner < 3; ++corner) {
        Column& column = triangles.columns.emplace_back(constant_column(fmt::format("PID{}", corner + 1), absent));
        for (const Triangle& triangle : all.triangles) column.numbers.push_back(triangle[corner] + 1);
    }
    std::vector<double> numbers;
    for (const Wireframe& wireframe : wireframes)
        numbers.push_back(wireframe.number > 0 ? wireframe.number : static_cast<double>(numbers.size() + 1));
    for (const char* name : {"GROUP", "SURFACE", "STOPE"})
        triangles.columns.push_back(picked(number_column(name, numbers), owners));
    triangles.columns.push_back(picked(text_column("NAME", names_of(wireframes)), owners));
    add_attributes(triangles, attributes, owners);
    const std::string stem = to_text(triangle_file.stem());
    write_table(triangle_file, triangles);
    write_table(
        triangle_file.parent_path() / to_path(stem.substr(0, stem.size() - 2) + "pt" + extension_of(triangle_file)),
        points);
}

void write_datamine_strings(const Path& path, std::span<const Polyline> strings) {
    std::vector<Vec3> points;
    std::vector<double> order, numbers;
    std::vector<std::string> names;
    Rows owners;
    for (std::uint32_t n = 0; n < strings.size(); ++n) {
        for (const Vec3& point : strings[n].points) {
            order.push_back(&point == strings[n].points.data() ? 1 : order.back() + 1);
            points.push_back(point);
            owners.push_back(n);
        }
        numbers.push_back(strings[n].number);
        names.push_back(strings[n].name.empty() ? "" : plain_name(strings[n].name, 40));
    }
    Table table = point_table(points);
    table.columns.push_back(number_column("PTN", order));
    add_attributes(table,
                   {"",
                    strings.size(),
                    {counting("PVALUE", strings.size()), number_column("STRING", numbers), text_column("NAME", names)},
                    {}},
                   owners);
    write_table(path, table);
}

}  // namespace stopewright
