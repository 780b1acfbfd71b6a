#include "plugin/job/finance_reader.h"

#include "core/accounts/overheads.h"
#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

std::vector<NamedCost> costs_in(const Setting& list) {
    std::vector<NamedCost> costs;
    for (const Setting& item : list.items) {
        if (item["exponent"] && !item["at_rate"])
            item["exponent"].fail("give at_rate too: the ore tonnes a year that the cost is for");
        NamedCost& cost = costs.emplace_back(NamedCost{
            .name = item["name"].text, .cost = item["cost"].number(), .at_rate = item["at_rate"].maybe_number()});
        if (cost.name.empty()) cost.name = fmt::format("item {}", costs.size());
        item["exponent"].read_into(cost.exponent);
        if (const Setting& periods = item["periods"]) {
            cost.first_period = periods.items[0].whole();
            cost.last_period = periods.items[1].whole();
        }
    }
    return costs;
}

// A missing zone is the rest of the mine.
double fill_cost_in(const Job& job, const Setting& zone) {
    const Setting& method = zone["method"] ? zone["method"] : job["stopes"]["method"];
    if (method.text == "room_and_pillar" || zone["backfill"].text == "false") return 0;
    const Setting& own = zone["backfill"]["cost_per_volume"];
    return (own ? own : job.settings.at(key_of_fill_cost(job.settings))).maybe_number().value_or(0);
}

void warn_of_development_cutoff(const Job& job, Warnings& warnings) {
    const Setting &ore = job["access"]["ore"], &economics = job["economics"];
    if (!ore) return;
    if (!economics["metals"] && !economics["nsr"]) {
        warnings.push_back(fmt::format(
            "{}: the field that values the rock is already net of mining it, so development ore pays for its mining "
            "by the tonne as well as by the metre; economics.metals or economics.nsr would part the two",
            ore.place));
    } else if (ore["cutoff"] && !ore["field"] && ore["cutoff"].number() < economics["processing_cost"].number()) {
        warnings.push_back(fmt::format(
            "{}: access.ore.cutoff is in revenue for a tonne, and {} does not pay for processing; if it is a grade, "
            "give access.ore.field too",
            ore["cutoff"].place, ore["cutoff"].text));
    }
}

}  // namespace

std::optional<Finance> finance_of(const Job& job) {
    const Setting& given = job["finance"];
    if (!given) return std::nullopt;
    Finance finance{.yearly = costs_in(given["yearly"]), .capital = costs_in(given["capital"])};
    given["closure"].read_into(finance.closure);
    if (const Setting& tax = given["tax"]) finance.tax = {tax["rate"].number(), tax["depreciation_years"].number()};
    return finance;
}

std::string key_of_fill_cost(const Setting& job) {
    for (const char* section : {"plan", "operations", "sequence"})
        if (std::string key = fmt::format("{}.backfill.cost_per_volume", section); job.at(key)) return key;
    return "operations.backfill.cost_per_volume";
}

std::optional<double> own_fill_cost(const Job& job, const Setting& zone) {
    if (!job["finance"] || fill_cost_in(job, zone) == fill_cost_in(job, Setting())) return std::nullopt;
    return fill_cost_in(job, zone);
}

void add_finance(const Job& job, Economics& economics) {
    const std::optional<Finance> finance = finance_of(job);
    if (!finance) return;
    const Setting& given = job["finance"];
    if (job["economics"]["metal_above_cutoff"])
        given.fail("economics.metal_above_cutoff values the rock in metal, and not in money; use economics.metals");
    given["royalty"].read_into(economics.royalty);
    given["sustaining_per_tonne"].read_into(economics.sustaining_per_tonne);
    economics.fill_cost = fill_cost_in(job, Setting());
    // Where a tonne costs a whole unit or more, the job's money is not in thousands or millions.
    if (economics.mining_cost + economics.processing_cost >= 1)
        job.locating([&] { refuse_sums_in_millions(*finance); });
}

Warnings warnings_on_finance(const Job& job) {
    Warnings warnings;
    if (const Setting& strategy = job["strategy"])
        warnings.push_back(
            fmt::format("{}: no notice is taken of strategy, so the cut-off and the rate are the job's own; "
                        "`stopewright strategy` searches them",
                        strategy.place));
    warn_of_development_cutoff(job, warnings);
    return warnings;
}

Warnings warnings_on_unused_finance(const Job& job, std::string_view keys, std::string_view reason) {
    std::vector<std::string> unused;
    for (const std::string_view key : words(keys))
        if (job["finance"][key]) unused.push_back(fmt::format("finance.{}", key));
    if (unused.empty()) return {};
    return {fmt::format("{}: no notice is taken of {}, since {}", job["finance"].place, joined(unused), reason)};
}

}  // namespace stopewright
