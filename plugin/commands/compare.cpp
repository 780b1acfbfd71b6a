#include "core/design/proof.h"
#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "exporters/output_file.h"
#include "exporters/output_folder.h"
#include "exporters/report/report.h"
#include "exporters/tables/tables.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/study.h"

namespace stopewright {
namespace {

struct Entry {
    std::string method, family;
    Appraisal total;
    double stopes = 0, seconds = 0;
    std::optional<double> bound;
    std::string faults;  // in words
    std::vector<ListedField> fields;
    double net_value = 0;
};

Table compare_table(const std::vector<Entry>& entries) {
    const auto bound_for = [&](const Entry& entry) {
        const auto proved = std::ranges::find_if(
            entries, [&](const Entry& other) { return other.family == entry.family && other.bound; });
        return proved == entries.end() ? absent : *proved->bound;
    };
    TableBuilder table("compare", entries.size());
    table.add_text("METHOD", [&](std::size_t n) { return entries[n].method; });
    table.add("VALUE", [&](std::size_t n) { return entries[n].total.value; });
    table.add("TONNES", [&](std::size_t n) { return entries[n].total.contents.tonnes; });
    const std::vector<ListedField>& fields = entries.front().fields;
    for (std::size_t field = 0; field < fields.size(); ++field)
        if (fields[field].overall)
            table.add_grade(fields[field].field->name,
                            [&](std::size_t n) { return entries[n].fields[field].overall.value_or(absent); });
    table.add_all("DILUTION STOPES SECONDS BOUND SHORTFALL", [&](std::size_t n) {
        const Entry& e = entries[n];
        return std::vector{e.total.waste_share(), e.stopes, std::round(e.seconds * 1000) / 1000, bound_for(e),
                           1 - e.net_value / bound_for(e)};
    });
    table.add_text("FAMILY", [&](std::size_t n) { return entries[n].family; });
    return table.finish();
}

void say_comparison(const Table& table) {
    std::vector<std::vector<std::string>> rows(1);
    const Column& family = table.columns.back();
    for (std::size_t row = 0; row < table.rows; ++row) {
        if (row == 0 || family.text(row) != family.text(row - 1))
            rows.push_back({"-- " + family.text(row) +
                            (family.text(row) == "envelopes" ? " (looser rules: stopes may overlap)" : "")});
        rows.emplace_back();
        for (const Column& column : table.columns) {
            if (column.name == "BOUND" || &column == &family) continue;
            if (row == 0) rows[0].push_back(column.name);
            const bool is_share = column.name == "DILUTION" || column.name == "SHORTFALL",
                       is_whole = column.name == "VALUE" || column.name == "TONNES" || column.name == "STOPES";
            rows.back().push_back(is_absent(column[row]) ? column.text(row)
                                  : is_share             ? fmt::format("{:.2f} %", 100 * column[row])
                                  : is_whole             ? grouped(column[row])
                                                         : with_decimals(column[row], 3));
        }
    }
    say_table(rows);
}

}  // namespace

void compare_command(const JobRequest& request) {
    Job job = read_job(request.job, request.overrides);
    refuse_to_replace({request.solids}, request.output);
    OutputFolder folder(request.output);
    Study study(std::move(job));
    study.introduce();
    if (const Setting& section = study.job()["revise"])
        remark(fmt::format("warning: {}: compare designs afresh, and takes no notice of revise", section.place));
    const StopOnInterrupt guard;

    std::vector<Entry> entries;
    std::optional<Results> own;     // of the job's own method
    std::optional<Results> failed;  // the first of ours that fails its check
    const auto record = [&](Results results, const std::string& family) {
        std::filesystem::create_directories(folder.staging() / results.method);
        const Warnings warnings = study.write(folder.staging() / results.method, results);
        if (entries.empty()) warn(warnings);  // every method's are the same
        entries.push_back({results.method, family, results.ledger().evaluation.total,
                           static_cast<double>(results.design.stopes.size()), results.solve_seconds, results.bound(),
                           count_of_faults(results.design), results.ledger().listed, results.design.net_value()});
        if (!results.is_drawn() && !results.design.faults.empty() && !failed) failed.emplace(results);
        if (results.method == study.method().name) own.emplace(std::move(results));
    };
    // Read first, so that a bad file is found before the long part.
    std::optional<Results> drawn;
    if (!request.solids.empty()) drawn.emplace(study.evaluate("compare", {request.solids}));
    for (const NamedMethod& method : all_methods()) {
        if (!method.fits(study.job()["stopes"]) && &method != &study.method()) continue;
        std::optional<Results> results;
        try {
            results.emplace(study.solve(method, "compare"));
        } catch (const BadInput& error) {
            if (&method == &study.method()) throw;
            remark(fmt::format("warning: {} is left out: {}", method.name, error.what()));
            continue;
        }
        constexpr std::array families{"boxes", "sloping walls", "envelopes", "boundaries", "raises", "lifts", "rooms"};
        record(std::move(*results), families[static_cast<int>(method.family)]);
    }
    if (drawn) record(std::move(*drawn), "drawn elsewhere");

    const Table table = compare_table(entries);
    write_csv(folder.staging() / "compare.csv", table);
    if (output_options(study.job()).formats.contains("report")) {
        std::vector<Table> shown = standing_tables(*own);
        shown.push_back(table);
        write_report(folder.staging() / "report.html", summary_json(*own), &*own, shown);
    }
    write_file(folder.staging() / "summary.json", summary_json(*own));
    const std::vector<std::string> files = folder.commit(study.input_paths());
    say_comparison(table);
    say("Shortfall is from the bound of the method's own family. Each folder's summary.json lists any rule that its "
        "method ignores.");
    for (const Entry& entry : entries)
        if (!entry.faults.empty())
            say(fmt::format("{}: {}; see {}/faults.csv.", entry.method, entry.faults, entry.method));
    say_files(request.output, files);
    if (failed) refuse_own_faults(*failed);
}

}  // namespace stopewright
