#include <map>
#include <numeric>

#include "core/base/text.h"
#include "exporters/output_file.h"
#include "exporters/output_folder.h"
#include "exporters/report.h"
#include "exporters/tables.h"
#include "plugin/commands/commands.h"
#include "plugin/console.h"
#include "plugin/sweep/runner.h"

namespace stopewright {
namespace {

using Finished = std::vector<std::optional<ScenarioRecord>>;

std::string as_text(const Setting& value) {
    std::vector<std::string> parts;
    for (const Setting& item : value.items) parts.push_back((item.key.empty() ? "" : item.key + "=") + as_text(item));
    return parts.empty() ? value.text : "[" + joined(parts, " ") + "]";
}

Table sweep_table(const Sweep& sweep, const Finished& records, const std::map<std::size_t, Failure>& failures) {
    const std::size_t count = records.size();
    Table table{"sweep", count, {}, {}};
    const auto add_text = [&](const std::string& name, auto&& text_of) {
        ColumnBuilder column;
        for (std::size_t n = 0; n < count; ++n) {
            const std::string text = text_of(n);
            to_number(text) ? column.add(*to_number(text)) : column.add_text(text);
        }
        table.columns.push_back(column.finish(name));
    };
    add_text("SCENARIO", [&](std::size_t n) { return sweep.scenarios[n].folder; });
    for (std::size_t key = 0; key < sweep.keys.size(); ++key)
        add_text(sweep.keys[key], [&](std::size_t n) { return as_text(sweep.scenarios[n].values[key]); });
    const std::size_t first_figure = table.columns.size();
    table.columns.push_back(number_column("VALUE", std::vector(count, absent)));
    for (std::size_t n = 0; n < count; ++n) {
        for (std::size_t f = 0; records[n] && f < records[n]->figures.size(); ++f) {
            const auto& [name, value] = records[n]->figures[f];
            auto column = std::ranges::find(table.columns.begin() + static_cast<std::ptrdiff_t>(first_figure),
                                            table.columns.end(), name, &Column::name);
            if (column == table.columns.end())
                column = table.columns.insert(column, number_column(name, std::vector(count, absent)));
            column->numbers[n] = value;
        }
    }
    if (!sweep.scenarios[0].changed.empty())
        add_text("CHANGED", [&](std::size_t n) { return sweep.scenarios[n].changed; });
    add_text("STATUS", [&](std::size_t n) {
        return records[n]             ? "done"
               : failures.contains(n) ? "failed: " + failures.at(n).message
                                      : std::string("not finished");
    });
    return table;
}

// Over the finished scenarios that read the same model file.
Column mined_share(const Sweep& sweep, const Finished& records, const Path& output, const Results& base) {
    std::vector<double> shares(base.source.model.table.rows);
    double count = 0;
    for (std::size_t n = 0; n < records.size(); ++n) {
        if (!records[n] || records[n]->model_checksum != base.inputs[1].checksum) continue;
        ++count;
        const Path file = output / sweep.scenarios[n].folder / "mined.csv";
        for_each_line(file, [&](std::string_view text, std::size_t line) {
            const auto fields = split(text, ',');
            if (line > 1)
                shares.at(whole_number_at(fields[0], file, line, "ROW") - 1) +=
                    number_at(fields.back(), file, line, "MINEFRAC");
        });
    }
    for (double& share : shares) share = std::round(share / std::max(1.0, count) * 1e6) / 1e6;
    return number_column("SHARE", std::move(shares));
}

// The stopes of the job as written, valued on each simulated grade.
Table uncertainty(const Sweep& sweep, const Results& base, ModelCache& models) {
    std::vector<ZonedSolid> solids;
    for (const Stope& stope : base.design.layout.stopes)
        solids.push_back({&stope.solid, stope.zone, stope.bears_fixed_cost});
    std::vector<std::vector<double>> values(solids.size());
    for (const Job& job : sweep.simulations) {
        const Evaluation evaluation = evaluate(Study(job, models.model_for(job)).site(), solids, {});
        for (std::size_t n = 0; n < solids.size(); ++n) values[n].push_back(evaluation.solids[n].value);
    }
    Table table{"uncertainty", solids.size(), {base.design.table.columns[0], base.design.table.columns[1]}, {}};
    for (const std::string_view name : words("MEAN SD MIN P10 P50 P90 MAX LOSS_CHANCE"))
        table.columns.push_back(constant_column(std::string(name), absent));
    for (std::vector<double>& spread : values) {
        std::ranges::sort(spread);
        const auto count = static_cast<double>(spread.size());
        const double mean = std::accumulate(spread.begin(), spread.end(), 0.0) / count;
        double squares = 0;
        for (const double value : spread) squares += (value - mean) * (value - mean);
        const auto quantile = [&](double share) {
            const double at = share * (count - 1);
            return std::lerp(spread[static_cast<std::size_t>(at)], spread[static_cast<std::size_t>(std::ceil(at))],
                             at - std::floor(at));
        };
        auto column = table.columns.begin() + 2;
        for (const double figure :
             {mean, std::sqrt(squares / std::max(1.0, count - 1)), spread.front(), quantile(0.1), quantile(0.5),
              quantile(0.9), spread.back(),
              static_cast<double>(std::ranges::lower_bound(spread, 0.0) - spread.begin()) / count})
            column++->numbers.push_back(figure);
    }
    return table;
}

void collect(const Sweep& sweep, const Finished& records, const std::map<std::size_t, Failure>& failures,
             const Path& output, ModelCache& models) {
    const Study study(sweep.base, models.model_for(sweep.base));
    study.introduce();
    const Results base = study.solve(study.method(), "sweep");
    std::vector<Table> tables{sweep_table(sweep, records, failures)};
    const auto is_done = [](const auto& record) { return record.has_value(); };
    if (!sweep.simulations.empty()) {
        try {
            tables.push_back(uncertainty(sweep, base, models));
        } catch (const InputError&) {
            if (std::ranges::all_of(records, is_done)) throw;  // otherwise its scenario has failed too, and says why
        }
    }
    OutputFolder folder(output);
    const std::string summary = summary_json(base);
    for (const Table& table : tables) write_csv(folder.staging() / (table.source + ".csv"), table);
    write_flagged_model(folder.staging() / "blocks.csv", base.source, {mined_share(sweep, records, output, base)});
    write_csv(folder.staging() / "stopes.csv", base.design.table);
    if (output_options(sweep.base).formats.contains("report"))
        write_report(folder.staging() / "report.html", summary, &base, tables);
    write_file(folder.staging() / "summary.json", summary);
    const std::vector<std::string> files = folder.commit(study.input_paths());

    std::vector<std::vector<std::string>> rows(records.size() + 1);
    for (const Column& column : std::span(tables[0].columns).first(sweep.keys.size() + 2)) {
        rows[0].push_back(column.name);
        for (std::size_t n = 0; n < records.size(); ++n)
            rows[n + 1].push_back(column.name != "VALUE" ? column.text(n) : records[n] ? grouped(column[n]) : "failed");
    }
    say_table(rows);
    say_files(output, files);
}

// "2/5" as the index 1 of 5.
std::pair<std::size_t, std::size_t> shard_of(const std::string& text) {
    if (text.empty()) return {0, 1};
    const auto parts = split(text, '/');
    const double index = to_number(parts[0]).value_or(0), count = to_number(parts.back()).value_or(0);
    if (parts.size() != 2 || index < 1 || index > count || count > 1e6 || index != std::floor(index) ||
        count != std::floor(count))
        throw InputError("--shard {}: write it as i/n, with i from 1 to n", text);
    return {static_cast<std::size_t>(index) - 1, static_cast<std::size_t>(count)};
}

}  // namespace

void sweep_command(const JobRequest& request, const SweepRequest& how) {
    const Sweep sweep = plan_sweep(read_job(request.job, request.overrides));
    const auto [shard, shards] = shard_of(how.shard);
    if (how.slurm_shards > 0) {
        OutputFolder folder(request.output, false);
        write_slurm_scripts(folder.staging(), request.job, request.output, request.overrides, how.slurm_shards,
                            sweep.memory_bytes);
        say_files(request.output, folder.commit({request.job}));
        return say("Submit with: sh " + to_text(request.output / "submit.sh"));
    }
    Finished records(sweep.scenarios.size());
    Checksums checksums;
    const auto unfinished = [&, shard = shard, shards = shards] {
        std::vector<std::size_t> found;
        for (std::size_t n = shard; n < records.size(); n += shards)
            if (!records[n] &&
                !(records[n] = read_record(request.output / sweep.scenarios[n].folder, sweep.scenarios[n], checksums)))
                found.push_back(n);
        return found;
    };
    ModelCache models(sweep);
    const StopOnInterrupt guard;
    std::map<std::size_t, Failure> failures;
    if (!how.collect) {
        const std::vector<std::size_t> wanted = unfinished();
        remark(fmt::format("Running {} of {} scenarios", wanted.size(), records.size()));
        failures = run_scenarios(sweep, wanted, request.output, models);
    }
    if (*StopOnInterrupt::flag())
        throw std::runtime_error("interrupted; the same command goes on from the scenarios that are finished");
    const std::vector<std::size_t> left = unfinished();
    if (how.shard.empty() && left.size() < records.size()) collect(sweep, records, failures, request.output, models);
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
