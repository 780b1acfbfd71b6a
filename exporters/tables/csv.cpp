#include "core/foundation/base/text.h"
#include "exporters/names.h"
#include "exporters/output_file.h"
#include "exporters/tables/csv_number.h"
#include "exporters/tables/tables.h"

namespace stopewright {

std::string csv_field(std::string text) {
    if (!text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos && text != "+")
        text.insert(0, "'");
    return text.find_first_of(",\"\r\n") == std::string::npos ? text : "\"" + replaced(text, "\"", "\"\"") + "\"";
}

void write_csv(const Path& path, const Table& table, std::string_view absent_as) {
    OutputFile file(path);
    std::vector<std::string> names;
    for (const Column& column : table.columns) names.push_back(csv_field(column.name));
    file.write(joined(names, ",") + "\n");
    file.write_rows(table.rows, [&](std::size_t begin, std::size_t end) {
        std::string text;
        for (std::size_t row = begin; row < end; ++row) {
            for (const Column& column : table.columns) {
                if (is_absent(column[row])) {
                    text += column.has_text(row) ? csv_field(column.text(row)) : absent_as;
                } else {
                    append_number(text, column[row]);
                }
                text += &column == &table.columns.back() ? '\n' : ',';
            }
        }
        return text;
    });
    file.close();
}

void write_centroids(const Path& path, const BlockModel& model, const std::vector<Column>& fields) {
    OutputFile file(path);
    file.write("X,Y,Z,size_x,size_y,size_z");
    for (const Column& field : fields) file.write("," + lower_case(plain_name(field.name, 30)));
    file.write("\r\n");
    file.write_rows(model.blocks.size(), [&](std::size_t begin, std::size_t end) {
        std::string text;
        for (std::size_t row = begin; row < end; ++row) {
            if (model.blocks[row].empty()) continue;
            for (const Vec3 triple : {model.placement(model.blocks[row].centre()), model.blocks[row].size()}) {
                for (int a = 0; a < 3; ++a) {
                    append_number(text, std::nearbyint(triple[a] * 1e6) / 1e6);
                    text += ',';
                }
            }
            for (const Column& field : fields) {
                append_number(text, field[row]);
                text += &field == &fields.back() ? "\r\n" : ",";
            }
        }
        return text;
    });
    file.close();
}

}  // namespace stopewright
