#include "plugin/sweep/tables.h"

#include <map>

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "core/study/spread.h"
#include "importers/tables/column_builder.h"

namespace stopewright {

std::string as_text(const Setting& value) {
    std::vector<std::string> parts;
    for (const Setting& item : value.items) parts.push_back((item.key.empty() ? "" : item.key + "=") + as_text(item));
    return parts.empty() ? value.text : "[" + joined(parts, " ") + "]";
}

Column column_of_settings(const std::string& key, std::span<const Setting> values) {
    ColumnBuilder column;
    for (const Setting& value : values) {
        const std::string text = as_text(value);
        to_number(text) ? column.add(*to_number(text)) : column.add_text(text);
    }
    return column.finish(key);
}

Table sweep_table(const Sweep& sweep, const Finished& records, const std::map<std::size_t, Failure>& failures) {
    const std::size_t count = records.size();
    TableBuilder table("sweep", count);
    table.add_text("SCENARIO", [&](std::size_t n) { return sweep.scenarios[n].folder; });
    for (std::size_t key = 0; key < sweep.keys.size(); ++key) {
        std::vector<Setting> values;
        for (const Scenario& scenario : sweep.scenarios) values.push_back(scenario.values[key]);
        table.add(column_of_settings(sweep.keys[key], values));
    }
    // Scenarios may report different grades.
    std::vector<std::string> names{"VALUE"};
    std::vector<std::map<std::string, double>> figures(count);
    for (std::size_t n = 0; n < count; ++n) {
        if (!records[n]) continue;
        for (const auto& [name, value] : records[n]->figures) {
            if (std::ranges::count(names, name) == 0) names.push_back(name);
            figures[n][name] = value;
        }
    }
    for (const std::string& name : names)
        table.add_grade(name, [&](std::size_t n) { return figures[n].contains(name) ? figures[n][name] : absent; });
    if (!sweep.scenarios[0].changed.empty())
        table.add_text("CHANGED", [&](std::size_t n) { return sweep.scenarios[n].changed; });
    table.add_text("STATUS", [&](std::size_t n) {
        return records[n]             ? "done"
               : failures.contains(n) ? "failed: " + failures.at(n).message
                                      : std::string("not finished");
    });
    if (sweep.base["sequence"] || sweep.base["plan"] || sweep.scenarios[0].needs_schedule)
        table.add_all("NPV NPV_BOUND", [&](std::size_t n) {
            return records[n] ? std::vector{records[n]->npv, records[n]->npv_bound} : std::vector{absent, absent};
        });
    const auto cut_short = [&](std::size_t n) {
        return records[n] && !records[n]->cut_short.empty() ? "time ran out: " + records[n]->cut_short : std::string();
    };
    if (std::ranges::any_of(records, [](const auto& record) { return record && !record->cut_short.empty(); }))
        table.add_text("CUT_SHORT", cut_short);
    if (std::ranges::any_of(records, [](const auto& record) { return record && !record->other_build.empty(); }))
        table.add_text("OTHER_BUILD",
                       [&](std::size_t n) { return records[n] ? records[n]->other_build : std::string(); });
    return table.finish(TableBuilder::Clash::exact);
}

Merit merit_of(const Sweep& sweep, const Finished& records) {
    std::vector<double> npvs(records.size(), absent), net_values(records.size(), absent);
    bool has_access = false, has_other_costs = false;
    for (std::size_t n = 0; n < records.size(); ++n) {
        const std::optional<ScenarioRecord>& record = records[n];
        if (!record) continue;
        const double value = record->figures.front().second;  // VALUE is always the first
        npvs[n] = record->npv;
        net_values[n] = is_absent(record->net_value) ? value : record->net_value;
        has_access = has_access || sweep.scenarios[n].job["access"];
        has_other_costs = has_other_costs || net_values[n] != value;
    }
    if (std::ranges::any_of(npvs, [](double npv) { return !is_absent(npv); }))
        return {"NPV", "the net present value before tax", npvs};
    if (has_access) return {"NET_VALUE", "the value net of development", net_values};
    if (has_other_costs) return {"PROFIT", "the value net of the cost of levels or raises", net_values};
    return {"VALUE", "the value of the stopes", net_values};
}

std::vector<std::size_t> best_first(const Merit& merit) {
    std::vector<std::size_t> order;
    for (std::size_t n = 0; n < merit.values.size(); ++n)
        if (!is_absent(merit.values[n])) order.push_back(n);
    // Tidied, so that the noise of the arithmetic does not part equals.
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t n) { return tidy(merit.values[n]); });
    return order;
}

Table ranking_table(const Sweep& sweep, const Merit& merit) {
    const std::vector<std::size_t> order = best_first(merit);
    std::vector<double> ranks;
    for (std::size_t n = 0; n < order.size(); ++n) {
        const bool is_tied = n > 0 && tidy(merit.values[order[n]]) == tidy(merit.values[order[n - 1]]);
        ranks.push_back(is_tied ? ranks.back() : static_cast<double>(n + 1));
    }
    TableBuilder table("ranking", order.size());
    table.add_text("SCENARIO", [&](std::size_t n) { return sweep.scenarios[order[n]].folder; });
    table.add("RANK", [&](std::size_t n) { return ranks[n]; });
    table.add(merit.name, [&](std::size_t n) { return merit.values[order[n]]; });
    return table.finish();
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

Table uncertainty(const Sweep& sweep, const Results& base, ModelCache& models) {
    const std::vector<PlacedStope>& stopes = base.ledger().layout.stopes;
    std::vector<std::vector<double>> values(stopes.size());
    for (const Job& job : sweep.simulations) {
        const Study simulated(job, models.model_for(job));
        const Site& site = simulated.site();
        // The design's axes are not the job's own if its azimuth was to be found.
        std::vector<Mesh> meshes(stopes.size());
        std::vector<ZonedSolid> solids;
        for (std::size_t n = 0; n < stopes.size(); ++n) {
            meshes[n] = placed(base.design.stopes[n].solid, site.framework.to_world.inverse());
            const auto zone = std::ranges::find(site.zones, base.design.stopes[n].zone, &PlacedZone::name);
            solids.push_back({&meshes[n], zone == site.zones.end() ? 0 : static_cast<int>(zone - site.zones.begin()),
                              stopes[n].bears_fixed_cost, stopes[n].is_drive});
        }
        const Evaluation evaluation = evaluate(site, solids, {});
        for (std::size_t n = 0; n < stopes.size(); ++n) values[n].push_back(evaluation.solids[n].value);
    }
    TableBuilder table("uncertainty", stopes.size());
    for (const char* name : {"STOPE", "VALUE"}) table.add(base.table.column(name));
    table.add_all("MEAN SD MIN P10 P50 P90 MAX LOSS_CHANCE", [&](std::size_t n) {
        const Spread spread(values[n]);
        return std::vector{spread.mean(),        spread.standard_deviation(), spread.quantile(0),
                           spread.quantile(0.1), spread.quantile(0.5),        spread.quantile(0.9),
                           spread.quantile(1),   spread.share_below_zero()};
    });
    table.add(base.table.column("NAME"));
    return table.finish();
}

}  // namespace stopewright
