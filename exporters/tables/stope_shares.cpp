#include "exporters/tables/stope_shares.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/study/split_model.h"
#include "exporters/tables/tables.h"

namespace stopewright {
namespace {

double rounded(double number) { return std::nearbyint(number * 1e6) / 1e6 + 0.0; }

// The model's own value in each cell. In a stope, a grade that is absent or counts for nothing is the 0 that it was
// valued at.
Column split_field(const Results& results, const Column& field, std::span<const SplitCell> cells, bool is_amount) {
    const auto is_it = [&](const Column* own) { return own->name == field.name; };
    const auto grade = std::ranges::find_if(results.ledger().fields, is_it);
    Column column = constant_column(field.name, absent);
    column.labels = field.labels;
    for (const auto& [box, row, stope] : cells) {
        double number = row == Rock::missing ? absent : field[row];
        if (stope > 0 && grade != results.ledger().fields.end() && results.site().rock.grade(**grade, row) == 0)
            number = 0;
        if (is_amount && row != Rock::missing)
            number = tidy(number * box.volume() / results.site().block(row).volume());
        column.numbers.push_back(number);
        if (!field.codes.empty()) column.codes.push_back(row == Rock::missing ? 0 : field.codes[row]);
    }
    return column;
}

std::vector<Column> split_fields(const Results& results, std::span<const SplitCell> cells,
                                 const std::vector<std::string>& amounts) {
    const ModelFile& source = results.source;
    std::vector<Column> added{constant_column("STOPE", absent), constant_column("MINEDENS", absent)};
    added[0].stated_default = 0;
    for (const SplitCell& cell : cells) {
        added[0].numbers.push_back(cell.stope > 0 ? results.ledger().number_of(cell.stope - 1) : 0);
        added[1].numbers.push_back(results.site().rock.density(cell.row));
    }
    std::vector<Column> fields;
    for (const Column& field : read_table(source.path, source.hints).table.columns) {
        if (std::ranges::count(source.model.geometry_fields, field.name) > 0) continue;
        const bool is_amount =
            likeness_of(field.name) == Likeness::tonnes || same_letters(field.name, "volume") ||
            std::ranges::any_of(amounts, [&](const std::string& name) { return same_letters(name, field.name); });
        Column& column = fields.emplace_back(split_field(results, field, cells, is_amount));
        // So that a report by the model's own density has the uncovered space too.
        for (std::size_t n = 0; n < cells.size() && field.name == source.model.density_field; ++n)
            if (cells[n].stope > 0 && !(column[n] > 0))
                column.numbers[n] = tidy(added[1][n] / in_model_units(1, "t/m3", source.model.units));
    }
    std::vector<std::string> names;
    for (const Column& field : fields) names.push_back(field.name);
    rename_earlier(names, added);
    for (std::size_t n = 0; n < names.size(); ++n) fields[n].name = names[n];
    std::ranges::move(added, std::back_inserter(fields));
    return fields;
}

// Takes the headings' rock from the stopes' shares, and adds a share for the ore of each heading. The `solid` of that
// is minus the heading's number.
void give_headings_their_shares(const TakenByHeadings& taken, std::vector<Take>& takes) {
    for (const Take& lost : taken.from_stopes)
        for (auto take = std::ranges::lower_bound(takes, lost.row, {}, &Take::row);
             take != takes.end() && take->row == lost.row; ++take)
            if (take->solid == lost.solid) take->volume -= lost.volume;
    for (const Take& ore : taken.ore) takes.push_back({ore.row, -(ore.solid + 1), ore.volume});
    std::ranges::stable_sort(takes, {}, &Take::row);
}

}  // namespace

Table share_table(const Results& results) {
    const Site& site = results.site();
    const std::optional<TakenByHeadings>& by_headings = results.ledger().by_headings;
    std::vector<Take> takes = results.ledger().evaluation.takes;
    if (by_headings) give_headings_their_shares(*by_headings, takes);
    // Rounding leaves slivers of the rows beside a turned wall.
    std::erase_if(takes, [&](const Take& take) { return take.volume < 5e-7 * site.block(take.row).volume(); });
    TableBuilder table("shares", takes.size());
    table.add("ROW", [&](std::size_t n) { return takes[n].row + 1; });
    for (int a = 0; a < 3; ++a)
        table.add(std::string(1, "XYZ"[a]), [&](std::size_t n) {
            return rounded(coordinates(site.model_to_world(site.block(takes[n].row).centre()))[a]);
        });
    table.add("STOPE",
              [&](std::size_t n) { return takes[n].solid < 0 ? 0 : results.ledger().number_of(takes[n].solid); });
    table.add("SHARE", [&](std::size_t n) {
        return std::nearbyint(takes[n].volume / site.block(takes[n].row).volume() * 1e9) / 1e9;
    });
    table.add("VOLUME", [&](std::size_t n) { return rounded(takes[n].volume); });
    table.add("TONNES", [&](std::size_t n) { return rounded(takes[n].volume * site.rock.density(takes[n].row)); });
    if (by_headings) table.add("HEADING", [&](std::size_t n) { return std::max(0, -takes[n].solid); });
    return table.finish();
}

Warnings write_split_model(const Path& stem, const Results& results, const std::vector<std::string>& amounts) {
    const BlockModel& whole = results.source.model;
    const std::vector<SplitCell> cells = split_model(results.ledger());
    const std::vector<Column> fields = split_fields(results, cells, amounts);
    TableBuilder table("split", cells.size());
    for (int a = 0; a < 3; ++a)
        table.add(fmt::format("{}C", "XYZ"[a]),
                  [&](std::size_t n) { return rounded(whole.placement(cells[n].box.centre())[a]); });
    for (int a = 0; a < 3; ++a)
        table.add(fmt::format("{}INC", "XYZ"[a]), [&](std::size_t n) { return rounded(cells[n].box.size()[a]); });
    for (const Column& field : fields) table.add_field(field);
    write_csv(Path(stem) += ".csv", table.finish());
    if (!ijk_fault(whole).empty()) return {};

    BlockModel model = whole;
    model.table = {};
    std::vector<Box> boxes;
    const Vec3 size = whole.parent_size;
    const Box numbered{whole.origin, whole.origin + Vec3{size.x * whole.parents[0], size.y * whole.parents[1],
                                                         size.z * whole.parents[2]}};
    Rows rows;
    for (const SplitCell& cell : cells) {
        // Datamine has no place for waste in a margin.
        if (cell.row != Rock::missing || numbered.holds(cell.box.centre())) rows.push_back(boxes.size());
        boxes.push_back(cell.box);
    }
    model.blocks = RowBoxes(std::move(boxes));
    Table for_datamine = datamine_model(model, rows, fields);
    std::vector<std::string> needed = datamine_model(model, {}, {}).names();
    needed.insert(needed.end(), {"STOPE", "MINEDENS", whole.density_field});
    std::vector<std::string> wanted = needed;
    for (const Column* reported : results.ledger().fields) wanted.push_back(reported->name);
    for (const Metal& metal : results.ledger().problem.economics().metals) needed.push_back(metal.field);
    std::vector<std::string> dropped = drop_fields_beyond_dm(for_datamine, wanted);
    std::ranges::move(drop_fields_beyond_dm(for_datamine, needed), std::back_inserter(dropped));
    write_dm(Path(stem) += ".dm", for_datamine);
    if (dropped.empty()) return {};
    return {"split.dm has no room for " + joined(dropped) + "; split.csv holds them"};
}

}  // namespace stopewright
