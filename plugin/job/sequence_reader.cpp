#include "plugin/job/sequence_reader.h"

#include <map>
#include <set>

#include "core/foundation/base/text.h"
#include "plugin/job/operations_reader.h"
#include "plugin/job/rules_reader.h"

namespace stopewright {
namespace {

using sequencing::StopeList;
using sequencing::strike_first;

// "TONNES (t)" becomes TONNES. A unit that is not the job's is refused, since its figures would be taken as they stand.
void drop_units(Table& table, const Job& job) {
    const bool is_feet = job["model"]["units"].text == "feet";
    const std::array<std::pair<std::string_view, std::string_view>, 4> kinds{
        {{"XCENTRE YCENTRE ZCENTRE ZSTOPE SLENGTH SAVGWID SHEIGHT XBOX YBOX ZBOX BOXLEN BOXWID BOXHT",
          is_feet ? "ft feet" : "m metres meters"},
         {"VOLUME", is_feet ? "ft3 ft³" : "m3 m³"},
         {"TONNES RTONNES", is_feet ? "st ton tons t" : "t tonnes"},
         {"VALUE", "$ us$ a$ c$ r$ € £ usd aud cad eur zar"}}};
    for (Column& column : table.columns) {
        const std::size_t open = column.name.find_first_of("([");
        if (open == std::string::npos || open + 2 >= column.name.size() ||
            same_letters(column.name, job["sequence"]["value_field"].text))
            continue;
        const std::string name = upper_case(trimmed(std::string_view(column.name).substr(0, open)));
        const std::string unit = lower_case(column.name.substr(open + 1, column.name.size() - open - 2));
        for (const auto& [names, units] : kinds) {
            if (std::ranges::count(words(names), name) == 0 || table.find(name) != nullptr) continue;
            if (std::ranges::count(words(units), unit) == 0)
                throw InputError("{}: it has {}, but the job needs that in {}; convert the column{}", table.source,
                                 column.name, words(units)[0], name == "VALUE" ? "" : ", or check model.units");
            column.name = name;
        }
    }
}

// A table of stopes, with the rows that are stopes.
class StopeRows {
public:
    explicit StopeRows(Table table) : table_(std::move(table)) {
        // MSO writes several rows for each stope, and a row for each place where it made none. In ours, which have
        // FAULTS, a RESULT of 0 is a stope all the same.
        const Column *kind = table_.find("BINDESC"), *result = has("FAULTS") ? nullptr : table_.find("RESULT");
        for (std::size_t row = 0; row < table_.rows; ++row)
            if ((kind == nullptr || same_letters(kind->text(row), "DILUTED_TOTAL")) &&
                (result == nullptr || (*result)[row] != 0))
                rows_.push_back(row);
    }

    const Table& table() const { return table_; }
    const std::vector<std::size_t>& rows() const { return rows_; }
    bool has(std::string_view column) const { return table_.find(column) != nullptr; }

    double figure(std::size_t row, const std::string& column, bool is_size = false) {
        if (!columns_.contains(column)) columns_[column] = &table_.numbers(column);
        const double found = (*columns_[column])[row];
        if (is_absent(found) || (is_size && found <= 0))
            throw InputError("{}: {} must be a {}number; correct or remove the row", table_.place(row), column,
                             is_size ? "positive " : "");
        return found;
    }
    double size(std::size_t row, const std::string& column) { return figure(row, column, true); }

private:
    Table table_;
    std::vector<std::size_t> rows_;
    std::map<std::string, const Column*> columns_;
};

Placement axes_of(const Setting& stopes, StopeRows& table) {
    if (!table.has("BOXALONG")) {
        if (stopes["azimuth"].text == "auto" || stopes["azimuth"].text == "by_body")
            stopes["azimuth"].fail("this table does not give its strike; give a number");
        const Turns turns{{-stopes["azimuth"].maybe_number().value_or(0), 0, 0}};
        return strike_first(static_cast<int>(strike_axis_of(stopes))) * placed(turns, {}, {});
    }
    Placement from_world;
    for (int axis = 0; const char* column : {"BOXALONG", "BOXCROSS"}) {
        const double bearing = radians(table.figure(table.rows()[0], column));
        const auto without_noise = [](double part) { return std::abs(part) < 1e-15 ? 0 : part; };
        from_world.rotation[axis++] = {without_noise(std::sin(bearing)), without_noise(std::cos(bearing)), 0};
    }
    return from_world;
}

// In a flat ore body SHEIGHT is level and SAVGWID upright. Unless the job says which, the floors show it.
bool lies_flat(const Setting& stopes, StopeRows& table) {
    if (!stopes["orientation"].is_default && stopes["orientation"]) return stopes["orientation"].text == "flat";
    return table.has("ZSTOPE") && std::ranges::all_of(table.rows(), [&](std::size_t row) {
               const double height = 2 * (table.figure(row, "ZCENTRE") - table.figure(row, "ZSTOPE")),
                            stated = table.size(row, "SHEIGHT");
               const double miss = std::abs(height - stated);
               return height > 0 && miss > stated / 4 && std::abs(height - table.size(row, "SAVGWID")) < miss;
           });
}

Box box_of(StopeRows& table, std::size_t row, const Placement& from_world, bool is_flat) {
    const auto centred = [&](const std::string& suffix, Vec3 size) {
        const Vec3 centre = from_world(
            {table.figure(row, "X" + suffix), table.figure(row, "Y" + suffix), table.figure(row, "Z" + suffix)});
        return Box{centre - size * 0.5, centre + size * 0.5};
    };
    if (table.has("BOXALONG")) {
        // The axes are the first stope's, and a zone may have its own.
        const double turn = radians(table.figure(row, "BOXALONG") - table.figure(table.rows()[0], "BOXALONG")),
                     cosine = std::abs(std::cos(turn)), sine = std::abs(std::sin(turn)),
                     along = table.size(row, "BOXLEN"), across = table.size(row, "BOXWID");
        return centred("BOX",
                       {along * cosine + across * sine, along * sine + across * cosine, table.size(row, "BOXHT")});
    }
    Vec3 size{table.size(row, "SLENGTH"), table.size(row, "SAVGWID"), table.size(row, "SHEIGHT")};
    if (is_flat) std::swap(size.y, size.z);
    Box box = centred("CENTRE", size);
    if (table.has("ZSTOPE")) {
        box.low.z = table.figure(row, "ZSTOPE");
        box.high.z = box.low.z + size.z;
    }
    return box;
}

}  // namespace

StopeList read_stope_table(const Job& job, Warnings& warnings) {
    const Setting& given = job["sequence"];
    const Setting& mark = given["decimal_mark"] ? given["decimal_mark"] : job["model"]["decimal_mark"];
    TableFile file = read_table(job.path_in(given["table"]), {.decimal_mark = mark.text[0],
                                                              .text = text_hints(given, job.settings),
                                                              .element = given["element"].text,
                                                              .section = "sequence",
                                                              .in_memory = job.table_for(given["table"])});
    for (const std::string& warning : file.warnings) warnings.push_back(file.table.source + ": " + warning);
    drop_units(file.table, job);
    StopeRows table(std::move(file.table));
    if (table.rows().empty()) given["table"].fail("it lists no stopes; check the file");
    StopeList list{{}, {}, axes_of(job["stopes"], table)};
    const std::vector<std::string> categories = job["output"]["categories"].texts();
    for (const std::string& name : job["output"]["fields"].texts()) {
        const bool is_category = table.has(name + "_SHARE") || std::ranges::count(categories, name) > 0;
        if (!is_category || table.table().column(name).codes.empty()) list.fields.push_back({name, is_category});
    }
    const bool is_flat = !table.has("BOXALONG") && lies_flat(job["stopes"], table);
    const Column& name = table.table().column(table.has("NAME") ? "NAME" : "STOPE");
    const std::string number = table.has("STOPENUM") ? "STOPENUM" : "STOPE",
                      tonnes = table.has("RTONNES") ? "RTONNES" : "TONNES",
                      value = given["value_field"] ? given["value_field"].text : "VALUE";
    // Stopes that have only names, as MSO's do, are numbered in the table's order.
    const Column& identity = table.table().column(number);
    std::set<std::string> seen;
    std::size_t faulty = 0;
    for (const std::size_t row : table.rows()) {
        if (identity.text(row).empty())
            throw InputError("{}: {} is empty; correct or remove the row", table.table().place(row), number);
        if (!seen.insert(identity.text(row)).second)
            throw InputError("{}: {} {} is listed twice; keep one row for each stope", table.table().place(row), number,
                             identity.text(row));
        list.stopes.push_back({identity.codes.empty() ? identity[row] : static_cast<double>(seen.size()),
                               name.text(row), box_of(table, row, list.from_world, is_flat), table.size(row, tonnes),
                               table.size(row, "VOLUME"), table.figure(row, value)});
        list.stopes.back().is_drive =
            table.has("FAULTS") && table.has("PASSTYPE") && table.figure(row, "PASSTYPE") == 3;
        for (const auto& [field, is_category] : list.fields)
            list.stopes.back().grades.push_back(
                is_category ? table.table().column(field)[row]
                            : table.figure(row, table.has("R_" + field) ? "R_" + field : field));
        if (table.has("FAULTS") && table.table().column("FAULTS").has_text(row)) ++faulty;
    }
    if (faulty > 0)
        warnings.push_back(fmt::format("{}: {} of the stopes have FAULTS, and are scheduled all the same",
                                       table.table().source, faulty));
    return list;
}

SequenceRules sequence_rules(const Job& job) {
    using Solver = SequenceRules::Solver;
    const Setting &given = job["sequence"], &mining = given["mining"], &switches = given["rules"];
    SequenceRules rules;
    if (given["solver"].text == "greedy") rules.solver = Solver::greedy;
    if (given["solver"].text == "annealing") rules.solver = Solver::annealing;
    if (given["solver"].text == "pdm") rules.solver = Solver::decision_making;
    rules.development_crews = given["development"]["crews"].whole();
    rules.cost_per_metre = given["development"]["cost_per_metre"].number();
    rules.preparation_crews = given["preparation"]["crews"].whole();
    given["preparation"]["volume_per_day"].read_into(rules.prepared_per_day);
    rules.preparation_cost = given["preparation"]["cost_per_volume"].number();
    rules.mining_crews = mining["crews"].whole();
    if (const Setting& haulage = mining["haulage"]) {
        const double per_minute = 1000.0 / 60 / (job["model"]["units"].text == "feet" ? 0.3048 : 1);
        rules.haulage = {.loaders = haulage["loaders"].number(),
                         .load_tonnes = haulage["load_tonnes"].number(),
                         .load_minutes = haulage["load_minutes"].number(),
                         .dump_minutes = haulage["dump_minutes"].number(),
                         .loaded_speed = haulage["loaded_speed"].number() * per_minute,
                         .empty_speed = haulage["empty_speed"].number() * per_minute,
                         .hours_per_day = haulage["hours_per_day"].number()};
    }
    rules.lead_days = given["lead_days"].number();
    for (const Setting& pass : given["ore_passes"].items)
        rules.ore_passes.push_back({pass.items[0].number(), pass.items[1].number(), 0});
    rules.whole_stopes = switches["whole_stopes"].flag();
    rules.one_heading = switches["one_heading"].flag();
    rules.max_idle = switches["max_idle"].maybe_number();
    rules.unbroken_feed = switches["unbroken_feed"].flag();
    rules.clear_above_below = switches["clear_above_below"].flag();
    rules.quiet_levels = switches["quiet_levels"].flag();
    return rules;
}

sequencing::Calendar calendar_of(const Job& job) {
    return {job["sequence"]["period"].number(), OperationsReader(job, "sequence").start()};
}

}  // namespace stopewright
