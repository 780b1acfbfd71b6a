#include "exporters/change_files.h"

#include "exporters/output_file.h"
#include "exporters/report/report.h"
#include "exporters/solid_writers.h"
#include "exporters/tables/tables.h"

namespace stopewright {

Warnings write_changed_solids(const Path& folder, const Changes& changes, const OutputOptions& options) {
    const ChangedSolids to_load = solids_to_load(changes);
    const ChangedSolids to_remove = solids_to_remove(changes);
    Writers writers;
    add_handover_writers(writers, folder / "changed", to_load.solids, to_load.attributes, options);
    add_handover_writers(writers, folder / "removed", to_remove.solids, to_remove.attributes, options);
    return writers.run();
}

Warnings write_diff(const Path& folder, DiffResults& results, const Results* on_model, const OutputOptions& options) {
    Warnings warnings = write_changed_solids(folder, results.changes, options);
    std::ranges::copy(warnings, std::back_inserter(results.warnings));
    const std::vector<Table> tables = change_tables(results.changes);
    for (const Table& table : tables) write_csv(folder / (table.source + ".csv"), table);
    const std::string summary = summary_json(results);
    write_report(folder / "report.html", on_model != nullptr ? summary_json(*on_model) : summary, on_model, tables);
    write_file(folder / "summary.json", summary);
    return warnings;
}

}  // namespace stopewright
