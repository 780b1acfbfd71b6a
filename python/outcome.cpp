#include "python/outcome.h"

#include "core/study/missed_ore.h"
#include "exporters/design_file.h"
#include "exporters/output_folder.h"
#include "exporters/tables/stope_shares.h"
#include "plugin/revising/diff.h"
#include "plugin/strategy/best_case.h"
#include "plugin/sweep/in_memory.h"

namespace stopewright {
namespace {

Request request_of(const Order& order, const std::atomic<bool>& cancel) {
    const StopesSection stopes = order.solids.is_given() ? StopesSection::optional : StopesSection::needed;
    Job job = order.job_text ? parse_job(*order.job_text, order.job, order.overrides, stopes)
                             : read_job(order.job, order.overrides, stopes);
    job.tables = order.tables;
    job.is_quiet = true;
    job.cancel = &cancel;
    return {.command = order.command,
            .job = std::move(job),
            .scheduler = scheduler_of(order.command),
            .solids = order.solids,
            .against = order.against,
            .skips_open = order.skips_open,
            .from = order.from};
}

}  // namespace

Outcome::Found Outcome::carry_out_order(const Order& order, const std::atomic<bool>& cancel) {
    if (order.command == "diff") {
        Diff diff = diff_of({order.from, order.solids, order.job, order.overrides, order.tables});
        return {std::move(diff.results), diff.options};
    }
    const Request request = request_of(order, cancel);
    if (order.command == "strategy") {
        const strategy::Strategy wanted = strategy::strategy_of(request.job, request.from);
        strategy::CaseRunner runner(wanted, std::nullopt);
        return {strategy::best_case_of(wanted, runner), output_options(request.job)};
    }
    return {order.command == "sweep" ? sweep_in_memory(plan_sweep(request.job, request.solids)) : carry_out(request),
            output_options(request.job)};
}

Outcome::Outcome(const Order& order, const std::atomic<bool>& cancel)
    : Outcome(carry_out_order(order, cancel), cancel) {}

Outcome::Outcome(Found found, const std::atomic<bool>& cancel)
    : options_(std::move(found.options)), results_(std::move(found.results)) {
    if (cancel) return;
    if (results_.of_tables) summary_ = summary_json(*results_.of_tables);
    if (const std::optional<Results>& results = results_.of_design) {
        if (has_own_fault(*results)) throw std::runtime_error(own_fault(*results));
        summary_ = summary_json(*results);
    }
    if (results_.of_diff) summary_ = summary_json(*results_.of_diff);
    list_tables();
}

const Changes* Outcome::changes() const {
    if (results_.of_diff) return &results_.of_diff->changes;
    return results_.of_design && results_.of_design->changes ? &*results_.of_design->changes : nullptr;
}

const StrategyReport* Outcome::strategy() const {
    return results_.of_design && results_.of_design->strategy ? &*results_.of_design->strategy : nullptr;
}

std::string Outcome::design_file() const {
    return results_.of_design && !results_.of_diff ? design_file_text(stored_form_of(*results_.of_design)) : "";
}

void Outcome::list_tables() {
    const auto keep = [&](const std::vector<Table>& tables) {
        for (const Table& table : tables) tables_[table.source] = [table] { return table; };
    };
    if (results_.of_tables) keep(results_.of_tables->schedule.tables);
    if (results_.of_diff) return keep(change_tables(results_.of_diff->changes));
    if (!results_.of_design) return;
    const Results& results = *results_.of_design;
    keep(standing_tables(results));
    if (options_.has_reserves) keep(all_reserve_tables(results));
    tables_["stopes"] = [&results] { return results.table; };
    tables_["blocks"] = [&results] {
        return Table{"blocks", results.source.model.table.rows, flag_columns(results), {}};
    };
    tables_["shares"] = [&results] { return share_table(results); };
    tables_["missed_ore"] = [&results] { return missed_ore_table(results.ledger(), results.missed_ore()); };
}

std::string Outcome::verdict() const { return results_.of_design ? stopewright::verdict(*results_.of_design) : ""; }

std::vector<std::string> Outcome::table_names() const {
    std::vector<std::string> names;
    for (const auto& entry : tables_) names.push_back(entry.first);
    return names;
}

Table Outcome::table(const std::string& name) const {
    const std::scoped_lock lock(mutex_);
    return tables_.at(name)();
}

std::vector<std::string> Outcome::write(const Path& folder) const {
    const std::scoped_lock lock(mutex_);
    OutputFolder output(folder);
    JobResults results = results_;  // since writing adds to its warnings
    if (results.of_design) results.of_design->since_solve = {};
    results.write(output.staging(), options_);
    return output.commit(results.input_paths());
}

}  // namespace stopewright
