// Where each row lies, in the file's own coordinates.
#include "core/foundation/base/text.h"
#include "importers/models/model_file.h"

namespace stopewright {
namespace {

void place_indexes(ModelFile& file, const ModelOptions& options, ModelFacts& facts) {
    BlockModel& model = file.model;
    if (!facts.row_size)
        throw InputError("{}: positions in model.columns.index need the size of a block; give model.row_size",
                         model.table.source);
    double least = infinity;
    for (std::size_t row = 0; row < file.blocks.size(); ++row) {
        for (int a = 0; a < 3; ++a) {
            const double index = file.blocks[row].low[a];
            if (index != std::floor(index))
                throw InputError(
                    "{}: {} is {}, but an index is a whole number; name coordinates in model.columns.centre",
                    model.table.place(row), file.centre_columns[a], index);
            least = std::min(least, index);
        }
    }
    const double first = options.first_index.value_or(least < 1 ? 0 : 1);
    const Vec3 origin = facts.origin.value_or(Vec3{});
    for (Box& block : file.blocks)
        for (int a = 0; a < 3; ++a)
            block.low[a] = block.high[a] = origin[a] + (block.low[a] - first + 0.5) * (*facts.row_size)[a];
    file.choices.push_back(fmt::format("indexes counted from {:g}", first));
    if (least > 1 && facts.origin && !options.first_index)
        file.warnings.emplace_back(
            "no index is 0 or 1, so they are taken to count from 1; model.first_index says otherwise");
    facts.position = ModelFacts::Position::centre;
    if (facts.turns) {
        facts.coordinates_are_local = true;
        facts.world_origin = facts.world_origin.value_or(origin);
    }
}

// Vulcan gives each centroid twice, in the world and along the model's own axes. Together they give its bearing.
void add_turn_from_offsets(ModelFile& file, const AxisColumns& offsets, ModelFacts& facts) {
    BlockModel& model = file.model;
    const auto offset = [&](std::size_t row) {
        const std::vector<Column>& columns = model.table.columns;
        return Vec3{columns[offsets[0]][row], columns[offsets[1]][row], columns[offsets[2]][row]};
    };
    for (const int column : offsets) model.geometry_fields.push_back(model.table.columns[column].name);
    const auto plan_length = [&](std::size_t row) {
        return std::hypot(offset(row).x - offset(0).x, offset(row).y - offset(0).y);
    };
    std::size_t far = 0;
    for (std::size_t row = 0; row < file.blocks.size(); ++row) far = plan_length(row) > plan_length(far) ? row : far;
    const Vec3 own = offset(far) - offset(0), world = file.blocks[far].low - file.blocks[0].low;
    const double azimuth = std::remainder(degrees(std::atan2(world.x, world.y) - std::atan2(own.x, own.y)), 360);
    constexpr double rounding = 0.05;
    if (facts.turns || !(std::abs(radians(azimuth)) * plan_length(far) > rounding)) return;
    const Turns turns{{azimuth, 0, 0}};
    const Placement to_world = placed(turns, offset(0), file.blocks[0].low);
    for (std::size_t row = 0; row < file.blocks.size(); ++row)
        if (!(length(to_world(offset(row)) - file.blocks[row].low) < rounding)) return;
    for (std::size_t row = 0; row < file.blocks.size(); ++row) file.blocks[row] = {offset(row), offset(row)};
    facts.turns = turns;
    facts.world_origin = to_world(facts.origin.value_or(Vec3{}));
    facts.coordinates_are_local = true;
}

}  // namespace

void read_positions(ModelFile& file, const ModelOptions& options, ModelFacts& facts) {
    const Table& table = file.model.table;
    const std::array columns{&table.numbers(file.centre_columns[0]), &table.numbers(file.centre_columns[1]),
                             &table.numbers(file.centre_columns[2])};
    file.blocks.reserve(table.rows);
    for (std::size_t row = 0; row < table.rows; ++row) {
        const Vec3 at{(*columns[0])[row], (*columns[1])[row], (*columns[2])[row]};
        for (int a = 0; a < 3; ++a)
            if (!(std::abs(at[a]) < 1e9))
                throw InputError("{}: {} is {}, but every block needs a position; correct or remove the row",
                                 table.place(row), columns[a]->name,
                                 is_absent(at[a]) ? "absent" : columns[a]->text(row));
        file.blocks.push_back({at, at});
    }
    if (options.coordinates_are_indexes) return place_indexes(file, options, facts);
    if (const auto offsets = find_offsets(table.names()); offsets && options.table.coordinates.empty())
        add_turn_from_offsets(file, *offsets, facts);
}

}  // namespace stopewright
