#include "core/foundation/base/text.h"
#include "exporters/tables/tables.h"

namespace stopewright {
namespace {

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

}  // namespace stopewright
