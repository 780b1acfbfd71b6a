#include "plugin/sweep/in_memory.h"

#include "plugin/sweep/tornado.h"

namespace stopewright {

JobResults sweep_in_memory(const Sweep& sweep) {
    ModelCache models(sweep);
    Request as_written = sweep.base_request();
    as_written.model = [&] { return models.model_for(sweep.base); };
    JobResults base = carry_out(as_written);

    Finished records(sweep.scenarios.size());
    std::map<std::size_t, Failure> failures;
    Warnings& warnings = base.of_tables ? base.of_tables->warnings : base.of_design.value().warnings;
    const auto is_abandoned = [&] { return sweep.base.cancel != nullptr && *sweep.base.cancel; };
    for (std::size_t n = 0; n < records.size() && !is_abandoned(); ++n) {
        try {
            const JobResults results = carry_out(request_of(sweep.scenarios[n], models));
            if (results.of_design && has_own_fault(*results.of_design))
                throw std::runtime_error(own_fault(*results.of_design));
            records[n] = record_of(sweep.scenarios[n], results);
        } catch (const BadInput& error) {
            failures[n] = {error.what()};
            warnings.push_back(fmt::format("{} failed: {}", sweep.scenarios[n].folder, error.what()));
        }
    }

    const Merit merit = merit_of(sweep, records);
    std::vector<Table>& tables = base.of_tables ? base.of_tables->schedule.tables : base.of_design.value().of_sweep;
    tables.push_back(sweep_table(sweep, records, failures));
    tables.push_back(ranking_table(sweep, merit));
    if (sweep.is_of_fixed_design()) tables.push_back(tornado_table(sweep, merit, base));
    if (!sweep.simulations.empty() && base.of_design) tables.push_back(uncertainty(sweep, *base.of_design, models));
    return base;
}

}  // namespace stopewright
