#include "exporters/results.h"

#include <functional>

#include "core/design/development_tables.h"
#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/study/missed_ore.h"
#include "core/study/reserve_tables.h"
#include "exporters/change_files.h"
#include "exporters/design_file.h"
#include "exporters/names.h"
#include "exporters/omf.h"
#include "exporters/output_file.h"
#include "exporters/report/report.h"
#include "exporters/schedule/ms_project.h"
#include "exporters/schedule/task_solids.h"
#include "exporters/shapes/wireframes.h"
#include "exporters/solid_writers.h"
#include "exporters/strategy_files.h"
#include "exporters/tables/cash_workbook.h"
#include "exporters/tables/reserve_workbook.h"
#include "exporters/tables/stope_shares.h"
#include "exporters/tables/tables.h"
#include "exporters/tables/workbook.h"
#include "importers/designs/design_format.h"

namespace stopewright {
namespace {

void write_datamine_flags(const Path& path, const BlockModel& model, const std::vector<Column>& flags) {
    // Cells that an earlier round flagged are listed too, so that merging clears them.
    const Column* earlier = model.table.find("STOPE");
    const Column* earlier_ore = model.table.find("DEVFRAC");
    const auto is_flagged_in = [](const Column* flag, std::size_t row) { return flag != nullptr && (*flag)[row] > 0; };
    const Column& mined_share = flags[1];
    Rows rows;
    for (std::uint32_t row = 0; row < model.blocks.size(); ++row) {
        const bool was_flagged = is_flagged_in(earlier, row) || is_flagged_in(earlier_ore, row);
        if (mined_share[row] > 0 || (was_flagged && !model.blocks[row].empty())) rows.push_back(row);
    }
    write_dm(path, datamine_model(model, rows, flags));
}

void write_strings(const Path& stem, const std::vector<Polyline>& strings) {
    write_surpac_strings(Path(stem) += ".str", strings);
    write_datamine_strings(Path(stem) += ".dm", strings);
    write_dxf(Path(stem) += ".dxf", {}, strings);
}

Warnings write_study_as_omf(const Path& path, const Results& results, const std::vector<Wireframe>& solids,
                            const std::vector<Column>& flags) {
    // Those before NAME are the number, the value, the tonnes, the volume, the grades and the categories.
    Table figures = results.table;
    figures.columns.erase(std::ranges::find(figures.columns, "NAME", &Column::name), figures.columns.end());
    for (const char* name : {"ORDER", "PERIOD"})
        if (results.schedule) figures.columns.push_back(results.table.column(name));
    std::vector<Polyline> outlines = floors_and_backs(results.ledger());
    for (Polyline& outline : outlines) outline.name = "outlines";
    for (Polyline& line :
         results.design.development ? centre_lines(*results.design.development) : std::vector<Polyline>())
        outlines.push_back({line.number, "centre_lines", std::move(line.points)});
    return write_omf(path, {solids, &figures, outlines, &results.source, flags, "flags"});
}

std::vector<Wireframe> wireframes_of(const Design& design, WorldMesh Stope::*shape) {
    std::vector<Wireframe> solids;
    for (const Stope& stope : design.stopes) solids.push_back({stope.name, coordinates(stope.*shape), stope.number});
    return solids;
}

bool is_planned(const Results& results) { return results.schedule && results.schedule->plan; }

Table heading_figures(const Results& results) {
    Table table = heading_table(results.design);
    if (!is_planned(results)) return table;
    free_the_name(table, "PERIOD");
    table.columns.push_back(heading_periods(*results.design.development, results.schedule->tables[0]));
    return table;
}

std::string raise_name(int index) { return fmt::format("RAISE_{}", index + 1); }

std::vector<Polyline> raise_strings(const Design& design) {
    std::vector<Polyline> strings;
    for (int n = 0; n < std::ssize(design.raises); ++n)
        strings.push_back(
            {n + 1, raise_name(n), {coordinates(design.raises[n].foot), coordinates(design.raises[n].top)}});
    return strings;
}

Table fault_table(const Design& design, const std::vector<Fault>& faults) {
    TableBuilder table("faults", faults.size());
    table.add("STOPE",
              [&](std::size_t n) { return faults[n].stope < 0 ? absent : design.ledger->number_of(faults[n].stope); });
    table.add_text("NAME", [&](std::size_t n) { return subject_of(design, faults[n]); });
    table.add_text("RULE", [&](std::size_t n) { return faults[n].rule; });
    table.add_text("DETAIL", [&](std::size_t n) { return faults[n].detail; });
    return table.finish();
}

void add_study_writers(Writers& writers, const Path& folder, const Results& results, const OutputOptions& options) {
    const auto wants = [&](const char* format) { return options.formats.contains(format); };
    if (wants("missed") || wants("report")) results.missed_ore();
    if (wants("missed"))
        writers.add(
            [&] { write_csv(folder / "missed_ore.csv", missed_ore_table(results.ledger(), results.missed_ore())); });
    if (wants("shares")) writers.add([&] { write_csv(folder / "shares.csv", share_table(results)); });
    if (wants("split")) writers.add([&] { return write_split_model(folder / "split", results, options.amounts); });
    if (!options.has_reserves) return;
    writers.add([&] {
        for (const Table& table : all_reserve_tables(results)) write_csv(folder / (table.source + ".csv"), table);
    });
}

// The files that list the run's warnings.
void add_report_writers(Writers& writers, const Path& folder, const Results& results, const OutputOptions& options) {
    if (options.formats.contains("report"))
        writers.add(
            [&] { write_report(folder / "report.html", summary_json(results), &results, standing_tables(results)); });
    if (options.has_reserves && can_write_workbooks())
        writers.add([&] { write_reserve_workbook(folder / "reserves.xlsx", results, all_reserve_tables(results)); });
}

Warnings write_cash_workbook_if_wanted(const Path& folder, const ScheduleReport& schedule) {
    if (!schedule.has_finance) return {};
    if (!can_write_workbooks())
        return {"this build has no libxlsxwriter, so cash_flow.xlsx is not written; cash_flow.csv holds its figures"};
    write_cash_workbook(folder / "cash_flow.xlsx", schedule.accounts.value());
    return {};
}

// The heading that takes the most of each row as ore, and the share of the row that all of them take.
void add_flags_of_development_ore(const Site& site, std::span<const Take> ore, std::vector<Column>& columns) {
    std::vector<double> headings(site.rows()), shares(site.rows()), largest(site.rows());
    for (const Take& take : ore) {
        shares[take.row] += take.volume / site.block(take.row).volume();
        if (take.volume <= largest[take.row]) continue;
        largest[take.row] = take.volume;
        headings[take.row] = take.solid + 1;
    }
    for (const Take& take : ore) {
        shares[take.row] = std::min(1.0, std::round(shares[take.row] * 1e6) / 1e6);
        if (shares[take.row] == 0) headings[take.row] = 0;
    }
    columns.emplace_back(number_column("HEADING", std::move(headings))).pack();
    columns.emplace_back(number_column("DEVFRAC", std::move(shares))).pack();
}

// A row that is in no stope has the first period in which a heading takes ore from it.
void add_periods_of_development_ore(const Flags& flags, const ScheduledOre& ore, std::vector<double>& periods) {
    for (const ScheduledOre::HeadingRow& own : ore.development_ore) {
        if (flags.stope[own.row] > 0 || flags.mined[own.row] == 0) continue;
        double& period = periods[own.row];
        period = period == 0 ? own.period : std::min<double>(period, own.period);
    }
}

// What is known, before they are written, that the chosen formats cannot hold as it is.
Warnings foreseen_warnings(const Results& results, const OutputOptions& options) {
    Warnings warnings;
    const auto wants = [&](std::string_view format) { return options.formats.contains(std::string(format)); };
    std::vector<std::string> stopes;
    for (const Stope& stope : results.design.stopes) stopes.push_back(stope.name);
    if (const std::string change = respelling_of(stopes, distinct_names(stopes, layer_name_length));
        !change.empty() && std::ranges::any_of(words("obj dxf surpac datamine outlines gltf stl ply"), wants))
        warnings.push_back(change);
    if (const std::string fault = ijk_fault(results.source.model); wants("flags") && !fault.empty())
        warnings.push_back("flags.dm is not written: " + fault);
    if (const std::string fault = ijk_fault(results.source.model); wants("split") && !fault.empty())
        warnings.push_back("split.dm is not written: " + fault);
    if (options.has_reserves && !can_write_workbooks())
        warnings.emplace_back(
            "this build has no libxlsxwriter, so reserves.xlsx is not written; the CSV files hold the same");
    if (wants("omf") && !is_omf_grid(results.source.model))
        warnings.emplace_back(
            "OMF 1 cannot hold this model's cells, so the flags in stopes.omf are points at their centroids");
    if (!wants("datamine")) return warnings;
    const Table kept = triangle_attributes(results.table);
    std::vector<std::string> dropped = stope_figures(results.table).names();
    std::erase_if(dropped,
                  [names = kept.names()](const std::string& name) { return std::ranges::count(names, name) > 0; });
    if (const std::vector<std::string> changes = dm_renamings(kept); !changes.empty())
        warnings.push_back("in stopestr.dm, " + joined(changes) + ", to suit Datamine");
    if (!dropped.empty())
        warnings.push_back("stopestr.dm has no room for " + joined(dropped) + "; stopes.csv holds them");
    return warnings;
}

Warnings write_chosen_files(const Path& folder, const Results& results, const OutputOptions& options) {
    const Design& design = results.design;
    const auto wants = [&](const char* format) { return options.formats.contains(format); };
    const std::vector<Column> flags =
        wants("blocks") || wants("flags") || wants("omf") ? flag_columns(results) : std::vector<Column>();
    const Ledger& ledger = results.ledger();
    const std::vector<Wireframe> solids = wireframes_of(design, &Stope::solid),
                                 undiluted = wireframes_of(design, &Stope::undiluted);
    std::vector<Wireframe> envelopes;
    for (const Wireframe& envelope : ledger.layout.envelopes)
        envelopes.push_back({envelope.name, coordinates(as_written(results.site(), envelope.mesh))});
    const std::vector<Polyline> raises = raise_strings(design);
    const Table no_attributes, on_headings = design.development ? heading_figures(results) : Table{};
    std::vector<Wireframe> headings;
    for (std::size_t n = 0; n < on_headings.rows; ++n)
        headings.push_back({design.development->headings[n].name, coordinates(design.development->headings[n].solid)});

    Writers writers;
    if (wants("blocks")) writers.add([&] { write_flagged_model(folder / "blocks.csv", results.source, flags); });
    if (wants("blocks") && is_from_vulcan(results.source))
        writers.add([&] { write_vulcan_model(folder / "blocks_vulcan.csv", results.source, flags); });
    if (wants("omf")) writers.add([&] { return write_study_as_omf(folder / "stopes.omf", results, solids, flags); });
    if (wants("mso")) write_csv(folder / "stopes_mso.csv", mso_table(design, results.table));
    if (wants("flags")) {
        writers.add([&] { write_centroids(folder / "flags.csv", results.source.model, flags); });
        if (ijk_fault(results.source.model).empty())
            writers.add([&] { write_datamine_flags(folder / "flags.dm", results.source.model, flags); });
    }
    add_solid_writers(writers, folder / "stopes", solids, results.table, options);
    if (ledger.has_skins()) add_solid_writers(writers, folder / "undiluted", undiluted, no_attributes, options);
    if (!envelopes.empty()) add_solid_writers(writers, folder / "envelopes", envelopes, no_attributes, options);
    if (wants("outlines")) writers.add([&] { write_strings(folder / "outlines", floors_and_backs(ledger)); });
    if (!raises.empty()) writers.add([&] { write_strings(folder / "raises", raises); });
    if (!headings.empty()) {
        add_solid_writers(writers, folder / "headings", headings, on_headings, options);
        writers.add([&] { write_strings(folder / "centre_lines", centre_lines(*design.development)); });
        if (is_planned(results))
            writers.add([&] {
                write_strings(folder / "lines_by_period",
                              lines_by_period(*design.development, results.schedule->tables[0]));
            });
        if (wants("gpkg"))
            writers.add([&] {
                write_geopackage(folder / "centre_lines.gpkg", {}, centre_lines(*design.development), no_attributes,
                                 options.crs);
            });
    }
    if (wants("csv")) write_csv(folder / "stopes.csv", results.table);
    for (const Table& table : standing_tables(results)) write_csv(folder / (table.source + ".csv"), table);
    const bool hands_on_schedule = wants("msproject") && results.schedule;
    const TaskSolids of_tasks =
        hands_on_schedule ? task_solids(results.schedule->timetable, with_voids(design)) : TaskSolids();
    if (hands_on_schedule)
        writers.add([&] { return write_ms_project(folder / "schedule.xml", results.schedule->timetable); });
    add_handover_writers(writers, folder / "tasks", of_tasks.solids, of_tasks.attributes, options);
    writers.add([&] { write_file(folder / design_format::file_name, design_file_text(stored_form_of(results))); });
    if (results.changes) writers.add([&] { return write_changed_solids(folder, *results.changes, options); });
    if (results.schedule) writers.add([&] { return write_cash_workbook_if_wanted(folder, *results.schedule); });
    if (results.strategy) add_strategy_writers(writers, folder, results, options);
    add_report_writers(writers, folder, results, options);
    add_study_writers(writers, folder, results, options);
    write_load_macros(folder, options, design.stopes.size());
    return writers.run();
}

}  // namespace

const std::vector<LeftPiece>& Results::missed_ore() const {
    if (!left_ore) left_ore = stopewright::missed_ore(design);
    return *left_ore;
}

void Results::take(Changes found) {
    const Placement from_world = site().framework.to_world.inverse().placement();
    for (const Wireframe& solid : solids_to_remove(found).solids) {
        planned_solids.push_back(placed(solid.mesh, from_world));
        planned_names.push_back(solid.name);
    }
    changes = std::move(found);
}

void Results::take(ScheduleReport report) {
    solve_seconds += report.seconds;
    since_solve = {};
    schedule = std::move(report);
}

std::string subject_of(const Design& design, const Fault& fault) {
    if (fault.stope >= 0) return with_voids(design).stopes[fault.stope].name;
    return fault.raise >= 0 ? raise_name(fault.raise) : "the design";
}

std::vector<Table> all_reserve_tables(const Results& results) {
    const ScheduledOre* scheduled = results.schedule ? &results.schedule->ore.value() : nullptr;
    std::vector<Table> tables = reserve_tables(results.ledger());
    tables.push_back(stope_class_table(results.ledger(), scheduled));
    if (scheduled != nullptr) tables.push_back(scheduled_table(results.ledger(), *scheduled));
    return tables;
}

std::vector<Column> flag_columns(const Results& results) {
    const Flags& flags = results.ledger().flags;
    std::vector<Column> columns;
    Column& numbers = columns.emplace_back(constant_column("STOPE", absent));
    for (const int stope : flags.stope)
        numbers.numbers.push_back(stope == 0 ? 0 : results.design.stopes[stope - 1].number);
    numbers.pack();
    columns.emplace_back(number_column("MINEFRAC", flags.mined)).pack();
    for (const char* name : {"ORDER", "PERIOD"}) {
        if (!results.schedule) break;
        const Column& by_stope = results.table.column(name);
        Column& by_row = columns.emplace_back(constant_column(name, absent));
        for (const int stope : flags.stope) by_row.numbers.push_back(stope == 0 ? 0 : by_stope[stope - 1]);
        if (by_row.name == "PERIOD")
            add_periods_of_development_ore(flags, results.schedule->ore.value(), by_row.numbers);
        by_row.pack();
    }
    if (const std::optional<TakenByHeadings>& taken = results.ledger().by_headings)
        add_flags_of_development_ore(results.site(), taken->ore, columns);
    for (Column& column : columns) column.stated_default = 0;  // which ADDMOD gives to the cells that are left out
    return columns;
}

std::vector<Table> standing_tables(const Results& results) {
    const Design& design = results.design;
    std::vector<Table> tables = results.ledger().layout.tables;
    if (design.development)
        std::ranges::move(development_tables(design, heading_figures(results)), std::back_inserter(tables));
    if (results.reconciliation) tables.push_back(*results.reconciliation);
    if (results.changes) std::ranges::move(change_tables(*results.changes), std::back_inserter(tables));
    tables.insert(tables.end(), results.of_sweep.begin(), results.of_sweep.end());
    if (results.strategy) std::ranges::copy(results.strategy->tables, std::back_inserter(tables));
    std::vector<Fault> faults = design.faults;
    faults.insert(faults.end(), design.kept_faults.begin(), design.kept_faults.end());
    if (results.schedule) faults.insert(faults.end(), results.schedule->faults.begin(), results.schedule->faults.end());
    if (!faults.empty()) tables.push_back(fault_table(design, faults));
    if (results.schedule) tables.insert(tables.end(), results.schedule->tables.begin(), results.schedule->tables.end());
    return tables;
}

void check_output_options(const OutputOptions& options) {
    if (options.formats.contains("gpkg") && !options.crs.empty()) check_coordinate_system(options.crs);
}

Warnings write_results(const Path& folder, Results& results, const OutputOptions& options) {
    Warnings warnings = foreseen_warnings(results, options);
    std::ranges::copy(warnings, std::back_inserter(results.warnings));
    if (const Warnings met = write_chosen_files(folder, results, options); !met.empty()) {
        std::ranges::copy(met, std::back_inserter(results.warnings));
        std::ranges::copy(met, std::back_inserter(warnings));
        // These were written beside the others, and so before those warnings were known.
        Writers again;
        add_report_writers(again, folder, results, options);
        again.run();
    }
    write_file(folder / "summary.json", summary_json(results));
    return warnings;
}

Warnings write_results(const Path& folder, TableResults& results, const OutputOptions& options) {
    const ScheduleReport& schedule = results.schedule;
    Warnings warnings;
    if (options.formats.contains("msproject")) warnings = write_ms_project(folder / "schedule.xml", schedule.timetable);
    std::ranges::move(write_cash_workbook_if_wanted(folder, schedule), std::back_inserter(warnings));
    std::ranges::copy(warnings, std::back_inserter(results.warnings));
    const std::string summary = summary_json(results);
    for (const Table& table : schedule.tables) write_csv(folder / (table.source + ".csv"), table);
    if (options.formats.contains("report")) write_report(folder / "report.html", summary, nullptr, schedule.tables);
    write_file(folder / "summary.json", summary);
    return warnings;
}

}  // namespace stopewright
