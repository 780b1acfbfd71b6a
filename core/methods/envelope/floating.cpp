
#include "core/foundation/model/table_builder.h"
#include "core/methods/envelope/field.h"

namespace stopewright::envelope {

std::vector<Pass> passes_of(const Site& site, std::optional<double> cutoff, const std::vector<double>& cutoffs) {
    const StopeLimits& limits = site.zones[0].limits;
    std::vector<Pass> passes;
    for (const double grade : cutoffs)
        passes.push_back(
            {grade, std::max(grade, limits.head_grade == cutoff ? grade : *limits.head_grade), limits.max_waste});
    if (passes.empty()) passes.push_back({cutoff, limits.head_grade, limits.max_waste});
    return passes;
}

std::array<CellSet, 2> inner_and_outer(const Field& field, const Pass& pass) {
    const ValueGrid& grid = field.grid;
    CellSet ore(field.shape()), feasible(field.shape()), chosen(field.shape());
    for (std::size_t n = 0; n < ore.cells.size(); ++n)
        ore.cells[n] =
            (pass.cutoff ? grid.graded.cells[n] >= *pass.cutoff * grid.tonnes.cells[n] : grid.value.cells[n] > 0) ? 1
                                                                                                                  : 0;
    const BoxSums<int> ore_cells(ore);
    const BoxSums<double> tonnes(pass.head_grade ? grid.tonnes : Grid<double>());
    Grid<double> score = field.stope_sums(pass.head_grade ? grid.graded : grid.value);
    for_each_cell(score.all(), [&](Cell c) {
        if (field.allowed[c] == 0) return;
        if (pass.head_grade) score[c] /= tonnes(field.stope_at(c));
        const double ore_share = ore_cells(field.stope_at(c)) / static_cast<double>(cell_count(field.size));
        const bool is_rich = pass.head_grade ? score[c] >= *pass.head_grade - 1e-9 : score[c] > 0;
        feasible[c] = is_rich && ore_share > 0 && 1 - ore_share <= pass.max_waste.value_or(1) + 1e-9 ? 1 : 0;
        if (feasible[c] == 0) score[c] = -infinity;
    });
    const Grid<int> best = field.best_over(score);
    for (std::size_t n = 0; n < ore.cells.size(); ++n)
        if (ore.cells[n] != 0) chosen.cells[best.cells[n]] = feasible.cells[best.cells[n]];
    return {field.cover(chosen), field.cover(feasible)};
}

}  // namespace stopewright::envelope

namespace stopewright {

using namespace envelope;

Layout solve_floating(const Site& site, const BoxRules& rules, std::optional<double> cutoff,
                      const std::vector<double>& cutoffs, const Watch& watch) {
    const std::vector<Pass> passes = passes_of(site, cutoff, cutoffs);
    Patches patches = patches_for(site, rules, 0.15 + 0.2 * static_cast<double>(passes.size()), watch);
    // For each pass and patch: the inner envelope as stopes with the outer beside them, and what each holds.
    std::vector parts(passes.size(), std::vector<Layout>(patches.size()));
    std::vector contents(passes.size(), std::vector<std::array<Contents, 2>>(patches.size()));
    const auto prefix = [&](std::size_t pass) { return passes.size() > 1 ? fmt::format("PASS_{}_", pass + 1) : ""; };
    patches.work_through(watch.step(0.95), [&](std::size_t n, const Patch& patch) {
        const Field field(site, rules, patch, true);
        for (std::size_t pass = 0; pass < passes.size(); ++pass) {
            const std::array<CellSet, 2> both = inner_and_outer(field, passes[pass]);
            for (const int side : {0, 1})
                contents[pass][n][side] = {0, sum_over(both[side], field.grid.tonnes), field.value_of(both[side]),
                                           sum_over(both[side], field.grid.graded)};
            parts[pass][n] = field.layout_of(both[0]);
            add_envelope(parts[pass][n], prefix(pass) + "OUTER", both[1], field.grid.lattice);
        }
    });

    Layout best;
    std::vector<Wireframe> envelopes;
    for (std::size_t pass = 0; pass < passes.size(); ++pass) {
        Layout layout = joined(std::move(parts[pass]));
        std::ranges::move(layout.envelopes, std::back_inserter(envelopes));
        for (const PlacedStope& stope : layout.stopes)
            if (passes.size() > 1) envelopes.push_back({prefix(pass) + "INNER", stope.solid});
        if (pass == 0 || layout.value > best.value) best = std::move(layout);
    }
    best.envelopes = std::move(envelopes);
    const auto figures_of = [&](std::size_t pass) {
        std::vector figures{passes[pass].cutoff.value_or(absent)};
        for (const int side : {0, 1}) {
            Contents sum;
            for (const auto& both : contents[pass]) sum.add(both[side]);
            figures.insert(figures.end(), {sum.value, sum.tonnes, sum.graded / sum.tonnes});
        }
        return figures;
    };
    TableBuilder table("passes", passes.size());
    table.add_all("CUTOFF INNER_VALUE INNER_TONNES INNER_GRADE OUTER_VALUE OUTER_TONNES OUTER_GRADE", figures_of);
    best.tables.push_back(table.finish());
    best.notes.emplace_back(
        "The stopes are the inner envelope; envelopes.* and passes.csv hold the outer one and any other passes.");
    patches.explain(best);
    return best;
}

}  // namespace stopewright
