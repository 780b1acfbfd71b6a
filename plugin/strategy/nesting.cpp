#include "plugin/strategy/nesting.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"

namespace stopewright::strategy {
namespace {

// A stope, or a row of the model, is in a design if at least this share of it is.
constexpr double most_of_it = 0.5;

// The rows of the model that each stope of a design takes.
std::vector<Take> takes_of(const DesignRecord& design, const Site& site) {
    std::vector<Mesh> meshes;
    for (const DesignRecord::Shape& stope : design.stopes)
        meshes.push_back(placed(stope.solid, site.framework.to_world.inverse().placement()));
    std::vector<ZonedSolid> solids;
    for (const Mesh& mesh : meshes) solids.push_back({&mesh});
    return evaluate(site, solids, {}).takes;
}

// How much of some stopes lies in another design. It is measured by the rows of the model: where both take a part of
// one row, the smaller part is taken to lie within the larger.
class Overlap {
public:
    // `shares` say how much of each row the other design takes.
    Overlap(std::span<const Take> takes, std::size_t stopes, std::span<const double> shares, const Site& site)
        : whole_(stopes), inside_(stopes) {
        for (const Take& take : takes) {
            whole_[take.solid] += take.volume;
            inside_[take.solid] += std::min(take.volume, shares[take.row] * site.block(take.row).volume());
        }
    }

    bool has_most_of(std::size_t stope) const {
        return whole_[stope] > 0 && inside_[stope] >= most_of_it * whole_[stope];
    }

    double share_of_all() const {
        const double whole = std::accumulate(whole_.begin(), whole_.end(), 0.0);
        return whole > 0 ? std::accumulate(inside_.begin(), inside_.end(), 0.0) / whole : absent;
    }

private:
    std::vector<double> whole_, inside_;
};

struct Nesting {
    std::vector<std::vector<double>> comes_in;  // for each stope of each design
    std::vector<double> own_come_in;            // for each stope of the results
    std::vector<double> rows_come_in;
    std::vector<double> shares_in_design_below;  // of each design
};

// The cut-offs rise, so the last that holds a stope is the highest.
Nesting nesting_of(std::span<const DesignAtCutoff> designs, const Results& results) {
    const Site& site = results.site();
    Nesting nesting{.comes_in = {},
                    .own_come_in = std::vector(results.design.stopes.size(), absent),
                    .rows_come_in = std::vector<double>(site.rows()),
                    .shares_in_design_below = std::vector(designs.size(), absent)};
    std::vector<std::vector<Take>> takes;
    for (const DesignAtCutoff& each : designs) {
        takes.push_back(takes_of(each.design, site));
        nesting.comes_in.emplace_back(each.design.stopes.size(), each.cutoff);
    }
    for (std::size_t n = 0; n < designs.size(); ++n) {
        const double cutoff = designs[n].cutoff;
        const std::vector<double> shares = flag_rows(site, takes[n]).mined;
        const auto raise = [&](std::span<const Take> of_stopes, std::vector<double>& comes_in) {
            const Overlap overlap(of_stopes, comes_in.size(), shares, site);
            for (std::size_t stope = 0; stope < comes_in.size(); ++stope)
                if (overlap.has_most_of(stope)) comes_in[stope] = cutoff;
        };
        for (std::size_t lower = 0; lower < n; ++lower) raise(takes[lower], nesting.comes_in[lower]);
        raise(results.ledger().evaluation.takes, nesting.own_come_in);
        for (std::size_t row = 0; row < shares.size(); ++row)
            if (shares[row] >= most_of_it) nesting.rows_come_in[row] = cutoff;
        if (n + 1 < designs.size())
            nesting.shares_in_design_below[n + 1] =
                Overlap(takes[n + 1], designs[n + 1].design.stopes.size(), shares, site).share_of_all();
    }
    return nesting;
}

NestedStopes nested_stopes(std::span<const DesignAtCutoff> designs, const Nesting& nesting, const Ledger& ledger) {
    struct Listed {
        const DesignRecord::Shape* stope;
        double cutoff, comes_in;
    };
    std::vector<Listed> listed;
    NestedStopes nested{.blocks = number_column("COMES_IN", nesting.rows_come_in)};
    nested.blocks.stated_default = 0;  // which ADDMOD gives to the cells that are left out
    for (std::size_t n = 0; n < designs.size(); ++n) {
        const std::string prefix = replaced(fmt::format("C{:g}_", designs[n].cutoff), ".", "p");
        for (std::size_t stope = 0; stope < designs[n].design.stopes.size(); ++stope) {
            const DesignRecord::Shape& shape = designs[n].design.stopes[stope];
            listed.push_back({&shape, designs[n].cutoff, nesting.comes_in[n][stope]});
            nested.solids.push_back({prefix + shape.name, shape.solid});
        }
    }
    TableBuilder table("nested", listed.size());
    table.add("STOPE", [](std::size_t n) { return static_cast<double>(n + 1); });
    table.add_all("CUTOFF COMES_IN VALUE TONNES", [&](std::size_t n) {
        return std::vector{listed[n].cutoff, listed[n].comes_in, tidy(listed[n].stope->value),
                           tidy(listed[n].stope->tonnes)};
    });
    for (const Column* field : ledger.fields)
        table.add_grade(field->name,
                        [&](std::size_t n) { return tidy(grade_among(listed[n].stope->grades, field->name)); });
    table.add_text("NAME", [&](std::size_t n) { return nested.solids[n].name; });
    nested.table = table.finish();
    return nested;
}

Table grade_tonnage_table(std::span<const DesignAtCutoff> designs, const Nesting& nesting, const Ledger& ledger,
                          const StrategyReport& report, double revenue_by_price) {
    const auto sum_over = [&](std::size_t n, const std::function<double(const DesignRecord::Shape&)>& figure) {
        double sum = 0;
        for (const DesignRecord::Shape& stope : designs[n].design.stopes) sum += figure(stope);
        return tidy(sum);
    };
    // The same rock earns more at a higher price, so a higher cut-off in revenue then gives the same stopes.
    const auto cutoff_at = [&](std::size_t n, double price) {
        return tidy(designs[n].cutoff * (report.field.empty() ? 1 + (price - 1) * revenue_by_price : 1));
    };
    TableBuilder table("grade_tonnage", designs.size());
    table.add_all("CUTOFF STOPES TONNES VALUE", [&](std::size_t n) {
        return std::vector{designs[n].cutoff, static_cast<double>(designs[n].design.stopes.size()),
                           sum_over(n, &DesignRecord::Shape::tonnes), sum_over(n, &DesignRecord::Shape::value)};
    });
    for (const Column* field : ledger.fields) {
        table.add_grade(field->name, [&](std::size_t n) {
            const double metal =
                sum_over(n, [&](const auto& stope) { return stope.tonnes * grade_among(stope.grades, field->name); });
            return designs[n].design.stopes.empty() ? absent : tidy(metal / sum_over(n, &DesignRecord::Shape::tonnes));
        });
    }
    table.add_all("NESTED CUTOFF_LOW CUTOFF_HIGH", [&](std::size_t n) {
        return std::vector{tidy(nesting.shares_in_design_below[n]), cutoff_at(n, report.prices[0]),
                           cutoff_at(n, report.prices[1])};
    });
    table.add_text("STATUS", [&](std::size_t n) {
        const std::string& cut_short = designs[n].design.cut_short;
        return cut_short.empty() ? "done" : "cut short: " + cut_short;
    });
    return table.finish();
}

}  // namespace

void add_nesting(std::span<const DesignAtCutoff> designs, double revenue_by_price, Results& results,
                 StrategyReport& report) {
    const Nesting nesting = nesting_of(designs, results);
    report.nested = nested_stopes(designs, nesting, results.ledger());
    report.tables.push_back(report.nested.table);
    report.tables.push_back(grade_tonnage_table(designs, nesting, results.ledger(), report, revenue_by_price));
    free_the_name(results.table, "COMES_IN");
    results.table.columns.push_back(number_column("COMES_IN", nesting.own_come_in));
}

}  // namespace stopewright::strategy
