#include "core/design/proof.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

// To three digits, and never downwards, which would claim more than was proved.
std::string percent_rounded_up(double share) {
    const double percent = std::max(1e-4, 100 * share), unit = std::pow(10, std::floor(std::log10(percent)) - 2);
    return fmt::format("{:.3g}", std::ceil(percent / unit - 1e-9) * unit);
}

std::string frameworks_covered(const Proof& proof) {
    std::string text = proof.methods_chosen > 0 ? ", with the method that each body was given and no other" : "";
    if (proof.keeps_earlier_framework) return text + ", with the earlier design's azimuth, levels and sections alone";
    if (proof.covers_all_placings) text += ", under any placing that the ranges allow";
    if (proof.offsets_tried > 0)
        text += proof.covers_all_offsets ? ", at any offset"
                                         : fmt::format(", at the {} offsets in offsets.csv", proof.offsets_tried);
    if (proof.frameworks > 1 && (proof.layouts != Proof::Layouts::several_methods || proof.azimuths_tried > 0))
        return text + ", with each zone at its own azimuth alone";
    return text + (proof.azimuths_tried > 0 ? ", at this azimuth alone" : "");
}

std::string kind_of(const Proof& proof) {
    constexpr std::array kinds{"among boxes on this grid",
                               "among boxes on this grid that each pay with whole skins",
                               "in these levels and sections",
                               "among unions of minimum stopes on this grid",
                               "among boundaries on this grid",
                               "among lifts on this grid",
                               "among single layers of whole rooms, at the offsets of the pattern that were tried",
                               "among the shapes of each zone's own method"};
    return kinds[static_cast<int>(proof.layouts)] + frameworks_covered(proof) +
           (proof.cutoff_charge ? ", at the design cut-off" : "");
}

// What the proof does not cover, and what makes it loose.
std::string caveats(const Proof& proof, bool has_gap) {
    std::string text;
    if (!proof.ignored_rules.empty())
        text += fmt::format(" Neither the method nor its bound keeps {}.", joined(proof.ignored_rules));
    if (proof.ore_not_covered >= 0.5)
        text += fmt::format(" Paying rock worth {} lies in slivers too small for a tube, and is not counted.",
                            grouped(proof.ore_not_covered));
    if (proof.drive_value > 0)
        text +=
            fmt::format(" That is of the stopes: the drives, worth {}, were added afterwards to both value and bound.",
                        grouped(proof.drive_value));
    if (proof.cutoff_charge > 0.0) text += " A layout with more tonnes, at a lower cut-off, could be worth more.";
    if (proof.takes_ground_as_given)
        text += " Mined and dropped ground, and kept stopes that are drawn or break a rule, are taken as they are.";
    if (has_gap && proof.ground_searched < 1) text += " The bound counts all the paying rock that was not searched.";
    if (has_gap && !proof.relaxed_rules.empty())
        text += fmt::format(" The bound {}does not allow for {}, so the true gap may be smaller.",
                            is_for_free_walls(proof) ? "is that for free walls. It " : "", joined(proof.relaxed_rules));
    return text;
}

std::string why_it_stopped(StopReason reason) {
    if (reason == StopReason::time_limit) return " The time limit ended the search.";
    if (reason == StopReason::interrupted) return " The search was interrupted.";
    if (reason == StopReason::stalled) return " The search stopped when neither the value nor the bound would move.";
    return "";
}

// Most of such a gap is what it costs for the walls to meet, which no search could win back. So its two parts come
// first.
std::string claim_beside_free_walls(double value, const Proof& proof) {
    const double free = proof.free_walls_value.value_or(value);
    return fmt::format(
        "Within {} % of the best layout found with free walls, which is proved within {} % of the best possible {}.{}",
        percent_rounded_up(1 - value / free), percent_rounded_up(1 - free / proof.bound), kind_of(proof),
        caveats(proof, true));
}

std::string claim(const Design& design) {
    if (design.stopes.empty() && design.value_left_out != 0) return "Every stope that was found is left out.";
    if (!design.proof)
        return design.stopes.empty() ? "No paying stope was found."
                                     : "Nothing is proved about how near the best this is.";
    const Proof& proof = *design.proof;
    const double gap = *design.gap();
    if (design.stopes.empty() && proof.bound > 0)
        return "No paying stope was found, but it is not proved that there is none.";
    if (design.stopes.empty()) return fmt::format("No stope pays {}.{}", kind_of(proof), caveats(proof, false));
    if (gap > 0 && proof.free_walls_value) return claim_beside_free_walls(design.net_value(), proof);
    const std::string how_near = gap == 0 ? "" : fmt::format("within {} % of ", percent_rounded_up(gap));
    return fmt::format("Proved {}the best possible {}.{}", how_near, kind_of(proof), caveats(proof, gap > 0));
}

}  // namespace

std::optional<double> Design::gap() const {
    if (!proof) return std::nullopt;
    if (proof->bound > 0) return (proof->bound - net_value()) / proof->bound;
    // Only stopes that a planner keeps can make a loss.
    return net_value() < proof->bound ? (proof->bound - net_value()) / -net_value() : 0;
}

double reported_bound(double value, double bound, bool proved_equal, double rounding) {
    constexpr double no_money = 1e-6;
    const bool agree = std::abs(value - bound) <= rounding * std::abs(bound) + no_money;
    if (!agree && !(value < bound))
        throw std::logic_error(
            fmt::format("the answer is worth {}, above the bound {}; this is a fault in Stopewright", value, bound));
    return agree && (proved_equal || value > bound) ? value : bound;
}

Proof with_framework_added(Proof sum, const Proof& own) {
    if (sum.layouts != own.layouts) sum.layouts = Proof::Layouts::several_methods;
    if (sum.free_walls_value || own.free_walls_value)
        sum.free_walls_value = sum.free_walls_value.value_or(0) + own.free_walls_value.value_or(0);
    sum.bound += own.bound;
    sum.drive_value += own.drive_value;
    sum.ore_not_covered += own.ore_not_covered;
    sum.offsets_tried += own.offsets_tried;
    sum.azimuths_tried += own.azimuths_tried;
    sum.covers_all_offsets = sum.covers_all_offsets && own.covers_all_offsets;
    sum.covers_all_placings = sum.covers_all_placings || own.covers_all_placings;
    sum.frameworks += own.frameworks;
    return sum;
}

bool is_for_free_walls(const Proof& proof) { return std::ranges::count(proof.relaxed_rules, "max_step") > 0; }

std::string covered_layouts(const Proof& proof) {
    constexpr std::array layouts{
        "every layout of boxes on this grid that obeys the job's rules",
        "every layout of boxes on this grid that obeys the job's rules, and whose boxes each pay and keep their limits "
        "with whole skins",
        "every layout that obeys the job's rules, whose stopes each span one of these tubes or a part of it that the "
        "job lists, "
        "and whose walls are each two triangles about either diagonal, or have the outline points that the job allows",
        "every union of minimum stopes on this grid",
        "every boundary with one start and one end in each row of cells",
        "every layout of lifts on these floors whose corners lie on the grid, in the cells that are their own zone's",
        "every layout of one layer of whole rooms and crossings, with any floor and back, at the offsets that were "
        "tried",
        "every layout in which each zone has the shapes that the bound of its own method covers"};
    return layouts[static_cast<int>(proof.layouts)] + frameworks_covered(proof) +
           (proof.cutoff_charge ? "; if the design cut-off charges no more on its tonnes than on these" : "") +
           (proof.drive_value > 0 ? "; without drives, but with the value of those that were found added" : "") +
           (proof.takes_ground_as_given
                ? "; outside mined and dropped ground, and with each kept stope that is drawn or breaks a rule"
                : "");
}

std::string count_of_faults(const Design& design) {
    if (design.faults.empty()) return "";
    std::set<int> stopes, raises;
    std::map<std::string, int> by_rule;
    for (const Fault& fault : design.faults) {
        if (fault.stope >= 0) stopes.insert(fault.stope);
        if (fault.raise >= 0) raises.insert(fault.raise);
        ++by_rule[fault.rule];
    }
    std::vector<std::string> subjects, counts;
    if (!stopes.empty())
        subjects.push_back(fmt::format("{} of {} stopes", grouped(stopes.size()), grouped(design.stopes.size())));
    if (!raises.empty()) subjects.push_back(fmt::format("{} of {} raises", raises.size(), design.raises.size()));
    if (subjects.empty()) subjects.emplace_back("The design");
    for (const auto& [rule, count] : by_rule) counts.push_back(fmt::format("{} {}", grouped(count), rule));
    return fmt::format("{} {} a rule: {}", joined(subjects, " and "),
                       stopes.size() + raises.size() > 1 ? "break" : "breaks", joined(counts));
}

std::string verdict(const Design& design) {
    if (!design.faults.empty()) return count_of_faults(design) + ". Nothing is proved.";
    const bool gap_has_left_out = design.proof && !design.stopes.empty() && design.value_left_out > 0;
    const std::string left_out = gap_has_left_out ? fmt::format(" The gap includes {} in stopes that are left out.",
                                                                grouped(design.value_left_out))
                                                  : "";
    return claim(design) + left_out + why_it_stopped(design.stop_reason);
}

}  // namespace stopewright
