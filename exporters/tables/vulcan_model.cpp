// Vulcan imports only lower-case names, and takes each variable's type and default from the lines under them.
#include "core/foundation/base/text.h"
#include "exporters/names.h"
#include "exporters/output_file.h"
#include "exporters/tables/csv_number.h"
#include "exporters/tables/tables.h"

namespace stopewright {
namespace {

struct Variable {
    const Column* column = nullptr;
    std::array<std::string, 3> heading;  // its description, type and default
};

Variable own_variable(const CsvLayout& layout, const Column& column, std::size_t at) {
    Variable variable{&column, {"", column.codes.empty() ? "double" : "name", column.codes.empty() ? "-99" : "none"}};
    for (int n = 0; const char* label : {"description", "type", "default"}) {
        const std::vector<std::string>* line = vulcan_line(layout, label);
        if (line != nullptr && at > 0 && at < line->size() && !(*line)[at].empty()) variable.heading[n] = (*line)[at];
        ++n;
    }
    return variable;
}

std::string heading_of(const std::vector<Variable>& variables) {
    constexpr std::size_t longest_name = 30;
    std::vector<std::string> names{"centroid_x", "centroid_y", "centroid_z", "dim_x", "dim_y", "dim_z", "volume"};
    // From the end, so that the new flags keep their names.
    for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable)
        names.push_back(variable->column->name);
    names = distinct_names(names, longest_name);
    std::reverse(names.end() - std::ssize(variables), names.end());
    std::string text = lower_case(joined(names, ",")) + "\r\n";
    for (int n = 0; const char* label : {"descriptions", "types", "defaults"}) {
        text += fmt::format("Variable {}:,,,,,,", label);
        for (const Variable& variable : variables) {
            const std::optional<double> number = parse_number(variable.heading[n], 0);
            text += "," + (number ? replaced(variable.heading[n], ",", ".") : csv_field(variable.heading[n]));
        }
        text += "\r\n";
        ++n;
    }
    return text;
}

}  // namespace

void write_vulcan_model(const Path& path, const ModelFile& source, const std::vector<Column>& added) {
    const BlockModel& model = source.model;
    Table table = read_table(source.path, source.hints).table;
    if (table.rows != model.table.rows)
        throw InputError("{}: it changed while it was being used; run again", to_text(source.path));
    std::vector<std::string> names = table.names();
    rename_earlier(names, added);
    for (std::size_t n = 0; n < names.size(); ++n) table.columns[n].name = names[n];
    std::vector<Variable> variables;
    for (std::size_t n = 0; n < table.columns.size(); ++n)
        if (const Column& column = table.columns[n];
            std::ranges::count(model.geometry_fields, column.name) == 0 && !same_letters(column.name, "volume"))
            variables.push_back(own_variable(*source.csv, column, n));
    for (const Column& column : added)
        variables.push_back({&column, {"Stopewright", column.name == "MINEFRAC" ? "float" : "integer", "0"}});

    OutputFile file(path);
    file.write(heading_of(variables));
    file.write_rows(table.rows, [&](std::size_t begin, std::size_t end) {
        std::string text;
        for (std::size_t row = begin; row < end; ++row) {
            const Box& block = model.blocks[row];
            if (block.empty()) continue;
            const Vec3 centre = model.placement(block.centre()), size = block.size();
            for (const double number : {centre.x, centre.y, centre.z, size.x, size.y, size.z, block.volume()}) {
                append_number(text, std::nearbyint(number * 1e6) / 1e6);
                text += ',';
            }
            for (const Variable& variable : variables) {
                const Column& column = *variable.column;
                if (!is_absent(column[row])) {
                    append_number(text, column[row]);
                } else {
                    const std::string cell = column.has_text(row) ? column.text(row) : variable.heading[2];
                    text += to_number(cell) ? cell : csv_field(cell);
                }
                text += &variable == &variables.back() ? "\r\n" : ",";
            }
        }
        return text;
    });
    file.close();
}

}  // namespace stopewright
