#include "python/outcome.h"

#include "core/study/missed_ore.h"
#include "core/study/reserve_tables.h"
#include "exporters/output_folder.h"
#include "exporters/tables/stope_shares.h"
#include "plugin/scheduler.h"

namespace stopewright {
namespace {

Job job_of(const Order& order, const std::atomic<bool>& cancel) {
    const StopesSection stopes = order.solids.is_given() ? StopesSection::optional : StopesSection::needed;
    Job job = order.job_text ? parse_job(*order.job_text, order.job, order.overrides, stopes)
                             : read_job(order.job, order.overrides, stopes);
    job.tables = order.tables;
    job.is_quiet = true;
    job.cancel = &cancel;
    return job;
}

}  // namespace

Outcome::Outcome(const Order& order, const std::atomic<bool>& cancel) {
    Job job = job_of(order, cancel);
    options_ = output_options(job);
    const Scheduler* scheduler = nullptr;
    for (const Scheduler* one : {&sequencer, &planner})
        if (order.command == one->command) scheduler = one;
    if (scheduler != nullptr) scheduler->check(job, order.solids.is_given());

    if (scheduler != nullptr && scheduler->table_in(job)) {
        summary_ = summary_json(table_results_.emplace(scheduler->of_table(job)));
    } else {
        Study& study = study_.emplace(std::move(job));
        Results& results = results_.emplace(
            order.solids.is_given() ? study.evaluate(order.command, order.solids, order.skips_open, order.against)
                                    : study.solve(study.method(), order.command));
        if (cancel) return;
        if (!results.is_drawn() && !results.design.faults.empty()) throw std::runtime_error(own_fault(results));
        if (scheduler != nullptr) scheduler->add_to(study.job(), results);
        summary_ = summary_json(results);
    }
    list_tables();
}

void Outcome::list_tables() {
    const auto keep = [&](const std::vector<Table>& tables) {
        for (const Table& table : tables) tables_[table.source] = [table] { return table; };
    };
    if (table_results_) keep(table_results_->schedule.tables);
    if (!results_) return;
    const Results& results = *results_;
    keep(standing_tables(results));
    if (options_.has_reserves) keep(reserve_tables(results.ledger()));
    tables_["stopes"] = [&results] { return results.table; };
    tables_["blocks"] = [&results] {
        return Table{"blocks", results.source.model.table.rows, flag_columns(results), {}};
    };
    tables_["shares"] = [&results] { return share_table(results); };
    tables_["missed_ore"] = [&results] { return missed_ore_table(results.ledger(), results.missed_ore()); };
}

std::string Outcome::verdict() const { return results_ ? stopewright::verdict(*results_) : ""; }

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
    if (table_results_) write_results(output.staging(), *table_results_, options_);
    if (!results_ || !study_)
        return output.commit(table_results_ ? table_results_->input_paths() : std::vector<Path>());
    Results results = *results_;  // since writing adds to its warnings
    results.since_solve = {};
    study_->write(output.staging(), results);
    return output.commit(study_->input_paths());
}

}  // namespace stopewright
