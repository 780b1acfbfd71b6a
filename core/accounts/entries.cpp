#include "core/accounts/entries.h"

namespace stopewright {
namespace {

// Of all that the stope delivers: its own rock, any fill that falls in, and flat dilution, less the mining loss.
double revenue_of_stope(const Ledger& ledger, std::size_t stope, double mining_recovery) {
    const Rock& rock = ledger.site().rock;
    const Appraisal own = ledger.left_by_headings(stope);
    const double flat_tonnes = rock.flat().share * (own.contents.tonnes + own.fill_tonnes);
    const double of_dilution = own.fill_tonnes * rock.nsr(Rock::missing) + flat_tonnes * rock.flat_revenue();
    return mining_recovery * (own.revenue + of_dilution);
}

double volume_delivered(const Ledger& ledger, int stope) {
    const auto is_earlier = [&](const Reserve::Line& line) {
        return line.stope != Reserve::of_headings && line.stope < stope;
    };
    const std::vector<Reserve::Line>& lines = ledger.reserve.lines;
    double volume = 0;
    for (auto line = std::ranges::partition_point(lines, is_earlier); line != lines.end() && line->stope == stope;
         ++line)
        volume += delivered(line->steps).volume;
    return volume;
}

// Of the ore on a stockpile, at the job's own prices wherever its grades are known.
double revenue_of_stock(const Problem& problem, const CarriedForward& stock) {
    const Economics& economics = problem.economics();
    const auto graded_in = [&](const std::string& field) {
        const auto found = stock.graded.find(problem.site().field(field).name);
        return found != stock.graded.end() ? found->second : absent;
    };
    double revenue = 0;
    for (const Metal& metal : economics.metals)
        revenue += graded_in(metal.field) * revenue_per_grade(metal, problem.site().model().units);
    if (economics.metals.empty()) revenue = takes_costs(economics) ? graded_in(economics.field) : absent;
    return is_absent(revenue) ? stock.revenue : revenue;
}

// The job's economics, with the cost of processing in this zone.
Economics economics_in_zone(const Problem& problem, int zone) {
    Economics economics = problem.economics();
    if (zone > 0)
        economics.processing_cost = problem.rules().zones[zone - 1].processing_cost.value_or(economics.processing_cost);
    return economics;
}

}  // namespace

void BookEntry::keep_share(double share) {
    value = value * share + 0.0;
    for (int line = 0; line < Cash::line_count; ++line) cash[line] = cash[line] * share + 0.0;
    ore.volume *= share;
    ore.tonnes *= share;
    for (double& graded : ore.graded) graded *= share;
}

Cash cash_of_milling(const Economics& economics, double tonnes, double revenue) {
    Cash cash;
    cash[Cash::revenue] = revenue;
    cash[Cash::royalty] -= economics.royalty * revenue;
    cash[Cash::processing] -= economics.processing_cost * tonnes;
    cash[Cash::sustaining] -= economics.sustaining_per_tonne * tonnes;
    return cash;
}

BookEntry entry_of_stope(const Design& design, std::size_t stope, double haulage_cost, double fill_cost) {
    const Ledger& ledger = *design.ledger;
    const PlacedStope& shape = ledger.layout.stopes[stope];
    const StopeLimits& limits = ledger.site().zones[shape.zone].limits;
    const Economics economics = economics_in_zone(ledger.problem, shape.zone);
    const double filled_volume = shape.is_drive ? 0 : design.stopes[stope].volume;
    const Feed feed = ledger.feed_of(stope);

    BookEntry entry{.value = ledger.left_by_headings(stope).value - haulage_cost, .ore = {.tonnes = feed.tonnes}};
    entry.value -= filled_volume * (fill_cost - limits.fill_cost);
    entry.ore.volume = volume_delivered(ledger, static_cast<int>(stope));
    for (const double grade : feed.grades) entry.ore.graded.push_back(feed.tonnes * grade);

    Cash& cash = entry.cash;
    cash = cash_of_milling(economics, feed.tonnes, revenue_of_stope(ledger, stope, limits.mining_recovery));
    cash[Cash::fill] -= filled_volume * fill_cost;
    cash[Cash::haulage] -= haulage_cost;
    cash[Cash::stope_cost] -= shape.bears_fixed_cost ? limits.fixed_cost : 0;
    // What is left of the stope's value is the cost of mining, which the evaluation has summed by depth and by zone. A
    // field of values has no such cost apart.
    cash[takes_costs(economics) ? Cash::mining : Cash::revenue] += entry.value - cash.total();
    return entry;
}

BookEntry entry_of_development(double cost) {
    BookEntry entry{.value = -cost};
    entry.cash[Cash::development] -= cost;
    return entry;
}

BookEntry entry_of_opening_stock(const Ledger& ledger) {
    const History* history = ledger.layout.history.get();
    if (history == nullptr || !history->brought_forward) return {};
    const CarriedForward& stock = *history->brought_forward;
    BookEntry entry{.ore = {stock.volume, stock.tonnes}};
    for (const Column* field : ledger.fields)
        entry.ore.graded.push_back(stock.graded.contains(field->name) ? stock.graded.at(field->name) : 0);
    entry.cash = cash_of_milling(ledger.problem.economics(), stock.tonnes, revenue_of_stock(ledger.problem, stock));
    entry.value = entry.cash.total();
    return entry;
}

}  // namespace stopewright
