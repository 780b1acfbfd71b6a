#include <map>

#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "exporters/output_folder.h"
#include "exporters/report/report.h"
#include "exporters/tables/tables.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/sweep/slurm.h"
#include "plugin/sweep/tornado.h"

namespace stopewright {
namespace {

void say_scenarios(const Sweep& sweep, const Finished& records, const Table& table, const Merit& merit) {
    std::vector<const Column*> shown;
    for (const Column& column : std::span(table.columns).first(sweep.keys.size() + 2)) shown.push_back(&column);
    const Column profit = number_column(merit.name, merit.values);
    if (merit.name == "PROFIT") shown.push_back(&profit);
    if (const Column* net = table.find("NET_VALUE");
        net != nullptr && (sweep.base["access"] || merit.name == "NET_VALUE"))
        shown.push_back(net);
    if (const Column* bound = table.find("NPV_BOUND")) shown.push_back(bound - 1);  // the NPV itself
    std::vector<std::vector<std::string>> rows(records.size() + 1);
    for (std::size_t at = 0; at < shown.size(); ++at) {
        const Column& column = *shown[at];
        rows[0].push_back(column.name);
        for (std::size_t n = 0; n < records.size(); ++n) {
            const bool is_money = at > sweep.keys.size();
            std::string text = is_money && !is_absent(column[n]) ? grouped(column[n]) : column.text(n);
            rows[n + 1].push_back(is_money && !records[n] ? "failed" : std::move(text));
        }
    }
    say_table(rows);
    if (sweep.base["plan"] && sweep.base["sequence"])
        say(sweep.scenarios[0].is_planned ? "The NPV is that of plan."
                                          : "The NPV is that of sequence; for that of plan, add --set sequence=");
    for (std::size_t n = 0; n < records.size(); ++n)
        if (records[n] && !records[n]->cut_short.empty())
            say(fmt::format("Time ran out on {}, so its value may be too low to compare: {}. Raise solver.time_limit.",
                            sweep.scenarios[n].folder, records[n]->cut_short));
}

// Names the best scenario, with its settings and the figure that it is best by.
void say_best(const Sweep& sweep, const Merit& merit, const Table& scenarios, const Table& ranking) {
    if (ranking.rows == 0) return;
    const std::size_t best = best_first(merit).front();
    std::vector<std::string> settings;
    for (const Column& key : std::span(scenarios.columns).subspan(1, sweep.keys.size()))
        settings.push_back(key.name + " " + key.text(best));
    say(fmt::format("The best scenario by {}, {}, is {}: {} with {}.", merit.name, merit.meaning,
                    sweep.scenarios[best].folder, grouped(merit.values[best]), joined(settings)));
    if (const auto equals = std::ranges::count(ranking.column("RANK").numbers, 1.0); equals > 1)
        say(fmt::format("{} scenarios share the first place; see ranking.csv.", equals));
    if (ranking.rows < scenarios.rows)
        say(fmt::format("Only {} of {} scenarios have that figure, and are ranked.", ranking.rows, scenarios.rows));
}

// Writes the job as written beside the tables of scenarios. Returns its inputs.
std::vector<Path> write_table_sweep(const Sweep& sweep, const std::vector<Table>& tables, const Path& folder) {
    JobResults base = carry_out(sweep.base_request());
    if (base.of_tables) std::ranges::copy(tables, std::back_inserter(base.of_tables->schedule.tables));
    base.write(folder, output_options(sweep.base));
    return base.input_paths();
}

void write_model_sweep(const Sweep& sweep, const Finished& records, const Results& base, std::vector<Table> tables,
                       const Path& output, const Path& folder, ModelCache& models) {
    const auto is_done = [](const auto& record) { return record.has_value(); };
    if (!sweep.simulations.empty()) {
        try {
            tables.push_back(uncertainty(sweep, base, models));
        } catch (const BadInput&) {
            if (std::ranges::all_of(records, is_done)) throw;  // otherwise its scenario has failed too, and says why
        }
    }
    const std::string summary = summary_json(base);
    for (const Table& table : tables) write_csv(folder / (table.source + ".csv"), table);
    write_flagged_model(folder / "blocks.csv", base.source, {mined_share(sweep, records, output, base)});
    write_csv(folder / "stopes.csv", base.table);
    if (output_options(sweep.base).formats.contains("report")) {
        std::ranges::move(standing_tables(base), std::back_inserter(tables));
        write_report(folder / "report.html", summary, &base, tables);
    }
    write_file(folder / "summary.json", summary);
}

void collect(const Sweep& sweep, const Finished& records, const std::map<std::size_t, Failure>& failures,
             const Path& output, OutputFolder& folder, ModelCache& models) {
    const Table scenarios = sweep_table(sweep, records, failures);
    const Merit merit = merit_of(sweep, records);
    const Table ranking = ranking_table(sweep, merit);
    std::vector tables{scenarios, ranking};
    const auto finish = [&](const std::vector<Path>& inputs) {
        const std::vector<std::string> files = folder.commit(inputs);
        say_scenarios(sweep, records, scenarios, merit);
        sweep.is_of_fixed_design() ? say_tornado(tables.back(), merit) : say_best(sweep, merit, scenarios, ranking);
        say_files(output, files);
    };
    if (sweep.is_of_table()) return finish(write_table_sweep(sweep, tables, folder.staging()));
    Request as_written = sweep.base_request();
    as_written.model = [&] { return models.model_for(sweep.base); };
    as_written.on_read = [](const Study* study) { study->introduce(); };
    const JobResults base = carry_out(as_written);
    if (sweep.is_of_fixed_design()) tables.push_back(tornado_table(sweep, merit, base));
    write_model_sweep(sweep, records, base.of_design.value(), tables, output, folder.staging(), models);
    finish(base.input_paths());
    refuse_own_faults(base.of_design.value());
}

}  // namespace

void sweep_command(const JobRequest& request, const SweepRequest& how) {
    const Drawing fixed{request.from.empty() ? request.solids : request.from};
    const Job job =
        read_job(request.job, request.overrides, fixed.is_given() ? StopesSection::optional : StopesSection::needed);
    const Sweep sweep = plan_sweep(job, fixed);
    if (fixed.is_given() || job["revise"]) {
        const Drawing earlier = fixed.is_given() ? fixed : earlier_named_by(job);
        refuse_to_replace(earlier, request.output);
        // So that results that cannot be read are one error, and not one for each scenario.
        if (earlier.is_of_results() || request.solids.empty()) read_earlier(earlier);
        check_request(sweep.base_request());
    }
    const auto [shard, shards] = shard_of(how.shard);
    if (how.slurm_shards > 0)
        return write_slurm_scripts("sweep", request, "--solids", how.slurm_shards, memory_to_request(sweep));
    std::optional<OutputFolder> folder;  // shards share the folder, and each locks only the scenario that it is writing
    if (how.shard.empty()) folder.emplace(request.output);
    Finished records(sweep.scenarios.size());
    StoredScenarios stored(sweep, request.output, how.collect);
    const auto unfinished = [&, shard = shard, shards = shards] {
        std::vector<std::size_t> found;
        for (std::size_t n = shard; n < records.size(); n += shards)
            if (!records[n] && !(records[n] = stored.finished(n))) found.push_back(n);
        return found;
    };
    ModelCache models(sweep);
    const StopOnInterrupt guard;
    std::map<std::size_t, Failure> failures;
    const std::vector<std::size_t> wanted = unfinished();
    stored.account_for_other_builds();
    if (!how.collect) {
        remark(fmt::format("Running {} of {} scenarios", wanted.size(), records.size()));
        failures = run_scenarios(sweep, wanted, request.output, models);
    }
    if (*StopOnInterrupt::flag())
        throw std::runtime_error("interrupted; the same command goes on from the scenarios that are finished");
    const std::vector<std::size_t> left = unfinished();
    if (folder && left.size() < records.size()) collect(sweep, records, failures, request.output, *folder, models);
    if (left.empty()) return;
    const std::string message =
        fmt::format("{} of {} scenarios are not finished, the first being {}: {}", left.size(), records.size(),
                    sweep.scenarios[left[0]].folder,
                    failures.contains(left[0]) ? failures[left[0]].message : "run it, or its shard, again");
    if (std::ranges::all_of(failures, [](const auto& failure) { return failure.second.is_input_fault; }))
        throw InputError("{}", message);
    throw std::runtime_error(message);
}

}  // namespace stopewright
