#include "exporters/strategy_files.h"

#include "exporters/output_file.h"
#include "exporters/solid_writers.h"
#include "exporters/tables/tables.h"

namespace stopewright {
namespace {

// An absent figure is written as null.
Json point_json(const HillPoint& point) { return {{"cutoff", point.cutoff}, {"rate", point.rate}, {"npv", point.npv}}; }

Json point_at_price(const HillPoint& point, double price) {
    if (is_absent(point.npv)) return {};
    Json json = point_json(point);
    json["price"] = price;
    return json;
}

void write_nested_blocks(const Path& folder, const BlockModel& model, const Column& blocks) {
    write_centroids(folder / "nested_flags.csv", model, {blocks});
    if (!ijk_fault(model).empty()) return;
    Rows rows;
    for (std::uint32_t row = 0; row < model.blocks.size(); ++row)
        if (blocks[row] > 0) rows.push_back(row);
    write_dm(folder / "nested_flags.dm", datamine_model(model, rows, {blocks}));
}

}  // namespace

Json strategy_json(const StrategyReport& report) {
    Json choices = Json::object();
    for (const auto& [key, value] : report.choices) choices[key] = Json::parse(value);
    return {{"cutoff", report.top.cutoff},
            {"rate", report.top.rate},
            {"field", report.field.empty() ? Json() : Json(report.field)},
            {"choices", choices},
            {"top_npv", report.top.npv},
            {"varies_by", report.varies_by},
            {"gain_by_varying", or_null(report.gain_by_varying)},
            {"break_even", is_absent(report.break_even.npv) ? Json() : point_json(report.break_even)},
            {"low_price", point_at_price(report.top_at_low_price, report.prices[0])},
            {"high_price", point_at_price(report.top_at_high_price, report.prices[1])},
            {"cases", report.cases},
            {"ruled_out", report.ruled_out},
            {"cut_short", report.cut_short},
            {"failed", report.failed},
            {"findings", report.findings}};
}

void add_strategy_writers(Writers& writers, const Path& folder, const Results& results, const OutputOptions& options) {
    const StrategyReport& report = results.strategy.value();
    write_file(folder / "best.yaml", report.best_job);
    const NestedStopes& nested = report.nested;
    if (nested.solids.empty()) return;
    add_handover_writers(writers, folder / "nested", nested.solids, nested.table, options);
    if (options.formats.contains("flags"))
        writers.add([&, folder] { write_nested_blocks(folder, results.source.model, nested.blocks); });
}

}  // namespace stopewright
