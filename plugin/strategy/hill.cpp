#include "plugin/strategy/hill.h"

#include "core/foundation/base/text.h"
#include "core/foundation/model/table_builder.h"
#include "plugin/sweep/tables.h"

namespace stopewright::strategy {
namespace {

constexpr double near_the_top = 0.02;

class Hill {
public:
    Hill(const Strategy& strategy, std::span<const TriedCase* const> points, const Summit& summit)
        : strategy_(strategy), points_(points), summit_(summit), top_(*summit.top) {}

    StrategyReport report(double final_npv) const {
        StrategyReport report{.top = point_of(top_, top_.plan.npv),
                              .top_at_low_price = top_at_price(strategy_.prices[0]),
                              .top_at_high_price = top_at_price(strategy_.prices[1]),
                              .prices = strategy_.prices,
                              .field = strategy_.field,
                              .cases = static_cast<int>(points_.size()),
                              .tables = {table()}};
        if (summit_.break_even != nullptr)
            report.break_even = point_of(*summit_.break_even, npv_of(summit_.break_even->of));
        for (std::size_t key = 0; key < strategy_.choices.size(); ++key) {
            const Choice& choice = strategy_.choices[key];
            report.choices.emplace_back(choice.key, to_json_text(strategy_.job_for(top_.of).settings.at(choice.key)));
        }
        if (summit_.varied != nullptr) report.gain_by_varying = summit_.varied->plan.npv - top_.plan.npv;
        if (&summit_.best() != &top_) report.varies_by = vary_names[static_cast<int>(strategy_.vary)];
        for (const TriedCase* point : points_) {
            report.ruled_out += is_ruled_out(*point) ? 1 : 0;
            report.cut_short += point->plan.cut_short.empty() ? 0 : 1;
            report.failed += point->has_plan() ? 0 : 1;
        }
        report.findings = {top_in_words(),
                           region_in_words(),
                           edges_in_words(),
                           break_even_in_words(report.break_even),
                           variation_in_words(),
                           prices_in_words(report),
                           fmt::format("The best case was then designed and planned in full, which gives an NPV of {}.",
                                       grouped(final_npv)),
                           proof_in_words(report),
                           faults_in_words(report)};
        std::erase(report.findings, "");
        return report;
    }

private:
    bool has_chosen_keys(const TriedCase& tried) const { return tried.of.choices == top_.of.choices; }
    bool is_on_hill(const TriedCase& tried) const {
        return tried.has_plan() && has_chosen_keys(tried) && is_in_range(tried);
    }

    // The break-even case may not be.
    bool is_in_range(const TriedCase& tried) const { return strategy_.cutoffs.holds(tried.of.cutoff); }

    // The bound of a case whose design was cut short is for those stopes alone, and says little of the case.
    bool is_ruled_out(const TriedCase& tried) const {
        return tried.plan.bound < top_.plan.npv && tried.plan.cut_short.empty();
    }

    bool is_near_the_top(const TriedCase& tried) const {
        return is_in_range(tried) && tried.plan.npv >= top_.plan.npv - near_the_top * std::abs(top_.plan.npv);
    }

    double npv_of(const Case& of) const {
        return (*std::ranges::find(points_, of.name(), [](const TriedCase* point) { return point->of.name(); }))
            ->plan.npv;
    }

    static double npv_at_price(const TriedCase& tried, double price) {
        return tried.plan.npv + (price - 1) * tried.plan.npv_by_price;
    }

    HillPoint point_of(const TriedCase& tried, double npv) const {
        return {strategy_.cutoff_of(tried.of), strategy_.rate_of(tried.of), npv};
    }

    HillPoint top_at_price(double price) const {
        const TriedCase* best = &top_;
        for (const TriedCase* point : points_)
            if (is_on_hill(*point) && npv_at_price(*point, price) > npv_at_price(*best, price)) best = point;
        return point_of(*best, npv_at_price(*best, price));
    }

    std::string mark_of(const TriedCase& tried) const {
        std::vector<std::string> marks;
        if (tried.of.name() == top_.of.name()) {
            marks.emplace_back("top");
        } else if (is_near_the_top(tried)) {
            marks.emplace_back("within 2 %");
        }
        if (summit_.break_even != nullptr && tried.of.name() == summit_.break_even->of.name())
            marks.emplace_back("break-even");
        if (is_ruled_out(tried)) marks.emplace_back("ruled out");
        return joined(marks, "; ");
    }

    static std::string status_of(const TriedCase& tried) {
        if (!tried.has_plan()) return "failed: " + tried.failure;
        return tried.plan.cut_short.empty() ? "done" : "cut short: " + tried.plan.cut_short;
    }

    Table table() const {
        TableBuilder table("hill", points_.size());
        const auto of_plan = [&](const std::function<double(const PlanRecord&)>& figure) {
            return [this, figure](std::size_t n) {
                return points_[n]->has_plan() ? tidy(figure(points_[n]->plan)) : absent;
            };
        };
        table.add("CUTOFF", [&](std::size_t n) { return strategy_.cutoff_of(points_[n]->of); });
        table.add("RATE", [&](std::size_t n) { return strategy_.rate_of(points_[n]->of); });
        for (std::size_t key = 0; key < strategy_.choices.size(); ++key) {
            std::vector<Setting> values;
            for (const TriedCase* point : points_)
                values.push_back(strategy_.choices[key].values[point->of.choices[key]]);
            table.add(column_of_settings(strategy_.choices[key].key, values));
        }
        table.add("NPV", of_plan(&PlanRecord::npv));
        table.add("NPV_BOUND", of_plan(&PlanRecord::bound));
        table.add("TONNES", of_plan(&PlanRecord::tonnes));
        for (const std::string& field : fields_of(top_.plan.grades))
            table.add_grade(field, of_plan([&](const PlanRecord& plan) { return grade_among(plan.grades, field); }));
        table.add("METRES", of_plan(&PlanRecord::metres));
        table.add("LIFE", of_plan(&PlanRecord::years));
        table.add("NPV_LOW", [&](std::size_t n) { return tidy(npv_at_price(*points_[n], strategy_.prices[0])); });
        table.add("NPV_HIGH", [&](std::size_t n) { return tidy(npv_at_price(*points_[n], strategy_.prices[1])); });
        if (!strategy_.choices.empty())
            table.add("IS_CHOSEN", [&](std::size_t n) { return has_chosen_keys(*points_[n]) ? 1 : 0; });
        table.add_text("EFFORT", [&](std::size_t n) { return effort_names[static_cast<int>(points_[n]->effort)]; });
        table.add_text("MARK", [&](std::size_t n) { return mark_of(*points_[n]); });
        table.add_text("STATUS", [&](std::size_t n) { return status_of(*points_[n]); });
        return table.finish();
    }

    std::string top_in_words() const {
        const std::string top =
            fmt::format("The top of the hill is at {}, with an NPV of {}{}.", strategy_.in_words(top_.of),
                        grouped(top_.plan.npv), top_.plan.cut_short.empty() ? "" : "; that case was cut short");
        const double own_rate = top_.of.rate ? absent : strategy_.rate_of(top_.of);
        return top +
               (is_absent(own_rate) ? "" : fmt::format(" The rate is the job's own, {} a year.", grouped(own_rate))) +
               (top_.plan.npv > 0 ? "" : " No case in these ranges pays for its capital and its yearly costs.");
    }

    std::string region_in_words() const {
        Interval cutoffs{infinity, -infinity}, rates = cutoffs;
        const auto widen = [](Interval& range, double value) {
            range = {std::min(range.low, value), std::max(range.high, value)};
        };
        int count = 0;
        for (const TriedCase* point : points_) {
            if (!is_on_hill(*point) || !is_near_the_top(*point)) continue;
            ++count;
            widen(cutoffs, point->of.cutoff.value_or(0));
            widen(rates, point->of.rate.value_or(0));
        }
        std::vector<std::string> ranges;
        if (cutoffs.length() > 0)
            ranges.push_back(fmt::format("cut-offs from {:g} to {:g}", cutoffs.low, cutoffs.high));
        if (rates.length() > 0)
            ranges.push_back(fmt::format("rates from {} to {}", grouped(rates.low), grouped(rates.high)));
        return ranges.empty() ? ""
                              : fmt::format("{} cases are within 2 % of it, with {}.", count, joined(ranges, " and "));
    }

    std::string edges_in_words() const {
        std::vector<std::string> keys;
        const auto add_if_at_an_end = [&](const Scale& scale, std::optional<double> value, const char* key) {
            if (scale.is_searched() && value == scale.at(0)) keys.push_back(fmt::format("strategy.{}.min", key));
            if (scale.is_searched() && value == scale.at(scale.last()))
                keys.push_back(fmt::format("strategy.{}.max", key));
        };
        if (top_.of.cutoff > summit_.cutoff_of_costs * (1 + 1e-9))
            add_if_at_an_end(strategy_.cutoffs, top_.of.cutoff, "cutoff");
        add_if_at_an_end(strategy_.rates, top_.of.rate, "rate");
        if (keys.empty()) return "";
        return fmt::format("The top is at {}, so the hill may go on rising beyond; widen the range.",
                           joined(keys, " and "));
    }

    std::string break_even_in_words(const HillPoint& point) const {
        if (is_absent(point.npv)) return "";
        const char* advice = point.npv > top_.plan.npv ? " That is more than the top, but its cut-off is outside "
                                                         "strategy.cutoff; move the range to take it in."
                                                       : "";
        return fmt::format("The break-even case, at {}, has an NPV of {}.{}",
                           strategy_.in_words(summit_.break_even->of), grouped(point.npv), advice);
    }

    std::string variation_in_words() const {
        if (summit_.varied == nullptr) return "";
        const TriedCase& varied = *summit_.varied;
        const auto [lowest, highest] = std::ranges::minmax(varied.of.places, {}, &DesignCutoff::Place::added);
        const double gain = varied.plan.npv - top_.plan.npv;
        const std::string what =
            fmt::format("A cut-off for each {}, from {:g} to {:g} by when the plan mines it,",
                        vary_names[static_cast<int>(strategy_.vary)], varied.of.cutoff.value() + lowest.added,
                        varied.of.cutoff.value() + highest.added);
        const char* mark = varied.plan.cut_short.empty() ? "" : " That case was cut short.";
        if (&summit_.best() == &top_)
            return fmt::format("{} has an NPV of {}. That is no clear gain, so the best single cut-off stands.{}", what,
                               grouped(varied.plan.npv), mark);
        const std::string share = top_.plan.npv > 0 ? fmt::format(" ({:.2f} %)", 100 * gain / top_.plan.npv) : "";
        return fmt::format("{} gains {}{} over the best single cut-off, and is used.{}", what, grouped(gain), share,
                           mark);
    }

    std::string prices_in_words(const StrategyReport& report) const {
        if (is_absent(report.top_at_low_price.npv))
            return "The rock is valued by a field that is net of its costs, so there is no hill at another price.";
        const auto at = [&](const HillPoint& point, double price) {
            Case of = top_.of;
            if (of.cutoff) of.cutoff = point.cutoff;
            if (of.rate) of.rate = point.rate;
            return fmt::format("at {:g} % of the price, {} ({})", 100 * price, grouped(point.npv),
                               strategy_.in_words(of));
        };
        return fmt::format("With each case's stopes and plan as they are, the best NPV is: {}; {}.",
                           at(report.top_at_low_price, report.prices[0]),
                           at(report.top_at_high_price, report.prices[1]));
    }

    static std::string proof_in_words(const StrategyReport& report) {
        return fmt::format(
            "The search over cases is local, so it is not proved that no other cut-off, rate or choice is better. Each "
            "case's bound holds for its own stopes and development; in {} of the {} cases, it proves that no plan of "
            "those could reach the top.",
            report.ruled_out, report.cases);
    }

    static std::string faults_in_words(const StrategyReport& report) {
        std::vector<std::string> sentences;
        if (report.cut_short > 0)
            sentences.push_back(
                fmt::format("The time limit cut {} of the cases short, so their NPVs may be too low; hill.csv "
                            "marks them. Raise solver.time_limit.",
                            report.cut_short));
        if (report.failed > 0)
            sentences.push_back(fmt::format("{} of the cases have no plan; hill.csv says why.", report.failed));
        return joined(sentences, " ");
    }

    const Strategy& strategy_;
    std::span<const TriedCase* const> points_;
    const Summit& summit_;
    const TriedCase& top_;
};

}  // namespace

std::vector<const TriedCase*> points_of_hill(const CaseRunner& runner) {
    std::map<std::tuple<std::vector<int>, std::optional<double>, std::optional<double>>, const TriedCase*> best;
    for (const TriedCase& tried : runner.tried()) {
        if (tried.of.variation > 0) continue;
        const TriedCase*& own = best[{tried.of.choices, tried.of.cutoff, tried.of.rate}];
        if (own == nullptr || !own->beats(tried)) own = &tried;
    }
    std::vector<const TriedCase*> points;
    for (const auto& entry : best) points.push_back(entry.second);
    return points;
}

StrategyReport report_on_hill(const Strategy& strategy, std::span<const TriedCase* const> points, const Summit& summit,
                              double final_npv) {
    return Hill(strategy, points, summit).report(final_npv);
}

}  // namespace stopewright::strategy
