#include "core/study/scheduled_reserve.h"

#include "core/study/reserve_tables.h"

namespace stopewright {
namespace {

Amount amount_in_row(const Ledger& ledger, const ScheduledOre::HeadingRow& ore) {
    return amount_of(ledger.site(), ledger.fields, ore.row, ore.volume);
}

// Two sums of the same rock, cut into other pieces, differ by a little.
Amount without_noise(const Amount& difference, const Amount& whole) {
    constexpr double noise = 1e-7;
    return std::abs(difference.tonnes) > noise * whole.tonnes ? difference : Amount();
}

}  // namespace

Table scheduled_table(const Ledger& ledger, const ScheduledOre& scheduled) {
    Amount mined_already, stopes_left_out, all_scheduled = scheduled.opening_stock;
    for (const Reserve::Line& line : ledger.reserve.lines) {
        if (line.stope == Reserve::of_headings) continue;
        const auto [share_left, is_mined] = scheduled.stopes[line.stope];
        const Amount whole = delivered(line.steps);
        mined_already.add(whole, share_left - 1);
        if (is_mined) {
            all_scheduled.add(whole, share_left);
        } else {
            stopes_left_out.add(whole, -share_left);
        }
    }
    const Amount& development_ore = ledger.reserve.total[Reserve::development_ore];
    Amount not_driven;
    not_driven.add(development_ore, -1);
    for (const ScheduledOre::HeadingRow& ore : scheduled.development_ore) {
        const Amount driven = amount_in_row(ledger, ore);
        not_driven.add(driven);
        all_scheduled.add(driven);
    }

    const std::vector<StatedStep> steps{
        {"DELIVERED", "Delivered to the mill", delivered(ledger.reserve.total), true},
        {"MINED_ALREADY", "Mined already from open stopes", mined_already},
        {"STOPES_LEFT_OUT", "Stopes that the plan leaves out", stopes_left_out},
        {"HEADINGS_LEFT_OUT", "Headings that it leaves out", without_noise(not_driven, development_ore)},
        {"OPENING_STOCKPILE", "On the stockpile at the start", scheduled.opening_stock},
        {"SCHEDULED", "Scheduled", all_scheduled, true},
        {"SCHEDULED_RECOVERED", "Metal recovered from that", metal_recovered_from(all_scheduled, ledger), true}};
    return table_of_steps("reserves_scheduled", ledger, steps);
}

Table stope_class_table(const Ledger& ledger, const ScheduledOre* scheduled) {
    struct Sums {
        int stopes = 0, stopes_scheduled = 0;
        Amount designed{}, scheduled{};
    };
    const Reserve& reserve = ledger.reserve;
    std::map<int, Sums> by_class;
    for (const Reserve::Line& line : reserve.lines) {
        const bool is_stope = line.stope != Reserve::of_headings;
        Sums& sums = by_class[is_stope ? reserve.class_of_stope[line.stope] : line.of_class];
        sums.designed.add(delivered(line.steps));
        if (is_stope && scheduled != nullptr && scheduled->stopes[line.stope].is_mined)
            sums.scheduled.add(delivered(line.steps), scheduled->stopes[line.stope].share_left);
    }
    for (std::size_t stope = 0; stope < reserve.class_of_stope.size(); ++stope) {
        Sums& sums = by_class[reserve.class_of_stope[stope]];
        ++sums.stopes;
        if (scheduled != nullptr && scheduled->stopes[stope].is_mined) ++sums.stopes_scheduled;
    }
    if (scheduled != nullptr) {
        for (const ScheduledOre::HeadingRow& ore : scheduled->development_ore)
            by_class[reserve.classes.of(ore.row)].scheduled.add(amount_in_row(ledger, ore));
        if (scheduled->opening_stock.tonnes > 0)
            by_class[reserve.classes.uncovered()].scheduled.add(scheduled->opening_stock);
    }

    std::vector<int> classes;
    std::vector<Amount> designed, mined;
    for (const auto& [of_class, sums] : by_class) {
        classes.push_back(of_class);
        designed.push_back(sums.designed);
        mined.push_back(sums.scheduled);
    }
    TableBuilder table("reserves_classes", classes.size());
    add_classes(table, reserve.classes, classes);
    table.add("R_STOPES", [&](std::size_t n) { return by_class.at(classes[n]).stopes; });
    add_amounts(table, ledger, designed, "R_");
    if (scheduled != nullptr) {
        table.add("S_STOPES", [&](std::size_t n) { return by_class.at(classes[n]).stopes_scheduled; });
        add_amounts(table, ledger, mined, "S_");
    }
    add_covered(table, reserve.classes, classes);
    return table.finish();
}

}  // namespace stopewright
