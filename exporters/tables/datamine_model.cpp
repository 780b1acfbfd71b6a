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

struct Piece {
    double ijk = 0;
    std::uint32_t row = 0;
    Box box;
};

// Datamine would otherwise cut off what lies outside the parent.
void add_pieces(const BlockModel& model, std::uint32_t row, std::vector<Piece>& pieces) {
    const Box& block = model.blocks[row];
    CellBox parents;
    for (int a = 0; a < 3; ++a) {
        const double rounding = std::min(0.02 * model.parent_size[a], 0.25 * block.size()[a]);
        const auto parent_at = [&](double at) {
            return static_cast<int>(
                std::clamp(std::floor((at - model.origin[a]) / model.parent_size[a]), 0.0, model.parents[a] - 1.0));
        };
        parents.low[a] = parent_at(block.low[a] + rounding);
        parents.high[a] = parent_at(block.high[a] - rounding) + 1;
    }
    for_each_cell(parents, [&](Cell c) {
        Piece piece{0, row, block};
        for (int a = 0; a < 3; ++a) {
            piece.ijk = piece.ijk * model.parents[a] + c[a];
            if (c[a] > parents.low[a]) piece.box.low[a] = model.origin[a] + c[a] * model.parent_size[a];
            if (c[a] + 1 < parents.high[a]) piece.box.high[a] = model.origin[a] + (c[a] + 1) * model.parent_size[a];
        }
        pieces.push_back(piece);
    });
}

}  // namespace

std::string ijk_fault(const BlockModel& model) {
    const double parents = 1.0 * model.parents[0] * model.parents[1] * model.parents[2];
    if (parents <= std::numeric_limits<std::int32_t>::max()) return "";
    return fmt::format(
        "the frame has {} parents, and Datamine's IJK ends at 2,147,483,647; give a larger model.parent_size",
        grouped(parents));
}

Table datamine_model(const BlockModel& model, const Rows& rows, const std::vector<Column>& fields) {
    if (const std::string fault = ijk_fault(model); !fault.empty())
        throw InputError("{}: {}", model.table.source, fault);
    std::vector<Piece> pieces;
    for (const std::uint32_t row : rows) add_pieces(model, row, pieces);
    std::ranges::stable_sort(pieces, {}, &Piece::ijk);
    Table table{"", pieces.size(), {constant_column("IJK", absent)}, {}};
    table.columns[0].stated_default = 0;
    Rows sorted;
    for (const Piece& piece : pieces) {
        table.columns[0].numbers.push_back(piece.ijk);
        sorted.push_back(piece.row);
    }
    // A Datamine model's own numbers go back to it untouched.
    for (const bool is_size : {false, true}) {
        for (int a = 0; a < 3; ++a) {
            const std::string name = fmt::format("{}{}", "XYZ"[a], is_size ? "INC" : "C");
            const Column* own = model.table.find("XMORIG") != nullptr ? model.table.find(name) : nullptr;
            Column column = constant_column(name, absent);
            for (const auto& [ijk, row, block] : pieces) {
                const double derived =
                    is_size ? block.size()[a] : block.centre()[a] - model.origin[a] + model.origin_in_file[a];
                // They differ by more than rounding where the job says that they are corners or world coordinates.
                const bool is_kept = own != nullptr && block == model.blocks[row] &&
                                     std::abs((*own)[row] - derived) < 0.2 * block.size()[a];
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
