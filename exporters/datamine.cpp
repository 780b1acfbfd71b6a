#include <numeric>
#include <utility>

#include "core/base/text.h"
#include "exporters/output_file.h"
#include "exporters/tables.h"
#include "exporters/wireframes.h"
#include "importers/column_roles.h"
#include "importers/dm_layout.h"

namespace stopewright {
namespace {

constexpr std::size_t page_bytes = std::size_t{8} * dm::page_words;

void put_number(std::string& page, double number) {
    auto bytes = std::bit_cast<std::array<char, 8>>(is_absent(number) ? dm::absent_number : number);
    if (std::endian::native == std::endian::big) std::ranges::reverse(bytes);
    page.append(bytes.data(), bytes.size());
}

// Four characters to a word, and blanks for the rest.
void put_text(std::string& page, std::string text, std::size_t words) {
    text.resize(4 * words, ' ');
    for (std::size_t word = 0; word < words; ++word) page.append(text, 4 * word, 4).append(4, ' ');
}

struct Field {
    const Column* column = nullptr;
    std::vector<std::string> texts;  // for each row, if it is a text field
    std::size_t words = 1;
    bool is_implicit = false;
};

Field plan_field(const Column& column, std::size_t rows) {
    Field field{&column, {}, 1, is_frame_field(column.name) && column.name != "IJK" && column.numbers.empty()};
    for (std::size_t row = 0; row < rows && !column.codes.empty(); ++row)
        field.words =
            std::max(field.words, (field.texts.emplace_back(to_windows_1252(column.text(row))).size() + 3) / 4);
    return field;
}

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

void add_frame_fields(Table& table, const BlockModel& model) {
    const auto add = [&](const char* pattern, auto&& value) {
        for (int a = 0; a < 3; ++a)
            table.columns.push_back(constant_column(
                replaced(replaced(pattern, "@", std::string(1, "XYZ"[a])), "#", std::to_string(a + 1)), value(a)));
    };
    add("@MORIG", [&](int a) { return model.origin_in_file[a]; });
    add("N@", [&](int a) { return model.parents[a]; });
    if (model.placement.is_unturned() && model.placement(model.origin) == model.origin_in_file) return;
    add("@0", [&](int a) { return model.placement(model.origin)[a]; });
    add("ANGLE#", [&](int a) { return model.turns.degrees[a]; });
    add("ROTAXIS#", [&](int a) { return model.turns.axes[a]; });
}

}  // namespace

Column picked(const Column& column, const Rows& rows) {
    Column result = constant_column(column.name, column.constant);
    result.labels = column.labels;
    result.stated_default = column.stated_default;
    for (const std::uint32_t row : rows) {
        if (!column.numbers.empty()) result.numbers.push_back(column.numbers[row]);
        if (!column.codes.empty()) result.codes.push_back(column.codes[row]);
    }
    return result;
}

void write_table(const Path& path, const Table& table) {
    extension_of(path) == ".csv" ? write_csv(path, table, "-") : write_dm(path, table);
}

std::vector<std::string> dm_names(const Table& table) {
    std::vector<std::string> names = distinct_plain_names(table.names(), 8);
    for (std::string& name : names) name = upper_case(name);
    return names;
}

void write_dm(const Path& path, const Table& table) {
    std::vector<Field> fields;
    std::size_t definitions = 0, record_words = 0;
    for (const Column& column : table.columns) {
        const Field& field = fields.emplace_back(plan_field(column, table.rows));
        definitions += field.words;
        record_words += field.is_implicit ? 0 : field.words;
    }
    if (definitions > dm::fields_in_first_page)
        throw InputError(
            "{}: its fields need {} words, and a .dm file that every Datamine reads holds {}; keep fewer fields, or "
            "write CSV",
            to_text(path.filename()), definitions, dm::fields_in_first_page);
    const std::size_t per_page = dm::record_words_in_page / std::max<std::size_t>(1, record_words),
                      pages = (table.rows + per_page - 1) / per_page;

    std::string page;
    put_text(page, "", 4);
    put_text(page, "Written by Stopewright", 16);
    put_text(page, "SYSTEM", 2);
    for (const std::size_t number : {std::size_t{0}, std::size_t{2}, static_cast<std::size_t>(dm::extended_marker),
                                     definitions, pages + 1, pages == 0 ? 0 : table.rows - (pages - 1) * per_page})
        put_number(page, static_cast<double>(number));
    const std::vector<std::string> names = dm_names(table);
    double position = 0;
    for (std::size_t n = 0; n < fields.size(); ++n) {
        const Column& column = *fields[n].column;
        for (std::size_t word = 1; word <= fields[n].words; ++word) {
            put_text(page, names[n], 2);
            put_text(page, column.codes.empty() ? "N" : "A", 1);
            put_number(page, fields[n].is_implicit ? 0 : ++position);
            put_number(page, static_cast<double>(word));
            put_number(page, 0);
            column.codes.empty()
                ? put_number(page, fields[n].is_implicit ? column.constant : column.stated_default.value_or(absent))
                : put_text(page, "", 1);
        }
    }
    OutputFile file(path);
    for (std::size_t row = 0; row <= table.rows; ++row) {
        if (row % per_page == 0 || row == table.rows) {
            page.resize(page_bytes, '\0');
            file.write(std::exchange(page, {}));
        }
        for (const Field& field : fields)
            if (!field.is_implicit && row < table.rows)
                field.texts.empty() ? put_number(page, (*field.column)[row])
                                    : put_text(page, field.texts[row], field.words);
    }
    file.close();
}

Table datamine_model(const BlockModel& model, const Rows& rows, const std::vector<Column>& fields) {
    std::vector<std::pair<double, std::uint32_t>> order;
    for (const std::uint32_t row : rows) {
        double ijk = 0;
        for (int a = 0; a < 3; ++a)
            ijk = ijk * model.parents[a] +
                  std::clamp(std::floor((model.blocks[row].centre()[a] - model.origin[a]) / model.parent_size[a]), 0.0,
                             model.parents[a] - 1.0);
        order.emplace_back(ijk, row);
    }
    std::ranges::sort(order);
    Table table{"", rows.size(), {constant_column("IJK", absent)}, {}};
    Rows sorted;
    for (const auto& [ijk, row] : order) {
        table.columns[0].numbers.push_back(ijk);
        sorted.push_back(row);
    }
    // A Datamine model's own numbers go back to it untouched.
    for (const bool is_size : {false, true}) {
        for (int a = 0; a < 3; ++a) {
            const std::string name = fmt::format("{}{}", "XYZ"[a], is_size ? "INC" : "C");
            const Column* own = model.table.find("XMORIG") != nullptr ? model.table.find(name) : nullptr;
            Column column = constant_column(name, absent);
            for (const std::uint32_t row : sorted) {
                const Box& block = model.blocks[row];
                const double derived =
                    is_size ? block.size()[a] : block.centre()[a] - model.origin[a] + model.origin_in_file[a];
                // They differ by more than rounding where the job says that they are corners or world coordinates.
                const bool is_kept = own != nullptr && std::abs((*own)[row] - derived) < 0.2 * block.size()[a];
                column.numbers.push_back(is_kept ? (*own)[row] : std::round(derived * 1e8) / 1e8);
            }
            column.stated_default = is_size ? model.parent_size[a] : 0;
            table.columns.push_back(std::move(column));
        }
    }
    add_frame_fields(table, model);
    for (const Column& field : fields) table.columns.push_back(picked(field, sorted));
    return table;
}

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
    for (const char* name : {"GROUP", "SURFACE", "STOPE"})
        triangles.columns.push_back(picked(counting(name, wireframes.size()), owners));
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
