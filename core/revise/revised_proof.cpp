#include "core/revise/revised_proof.h"

#include "core/design/ledger.h"
#include "core/design/proof.h"

namespace stopewright::revising {
namespace {

// None unless every framework has a proof.
std::optional<Proof> sum_of_frameworks(std::span<const SearchedGround> searched) {
    const auto has_free_walls = [](const SearchedGround& ground) {
        return ground.proof && ground.proof->free_walls_value;
    };
    const bool compares_with_free_walls = std::ranges::any_of(searched, has_free_walls);
    std::optional<Proof> sum;
    for (const SearchedGround& ground : searched) {
        if (!ground.proof) return std::nullopt;
        Proof own = *ground.proof;
        // A method whose walls need not meet counts with the best that it found.
        if (compares_with_free_walls && !own.free_walls_value)
            for (const GroundRecord& record : ground.records)
                own.free_walls_value = own.free_walls_value.value_or(0) + record.free_value;
        sum = sum ? with_framework_added(*sum, own) : own;
    }
    return sum;
}

// What the members are worth, before any fill from their neighbours.
struct MemberValues {
    explicit MemberValues(std::span<const Member> members) {
        for (const Member& member : members) {
            all += member.value;
            if (member.is_given || member.stope.is_drive) outside_the_bound += member.value;
            if (member.stope.is_drive && !member.is_given) designed_drives += member.value;
        }
    }

    double all = 0, outside_the_bound = 0, designed_drives = 0;
};

}  // namespace

void add_proof(const ProofParts& parts, const Watch& watch, Design& design) {
    std::optional<Proof> proof = sum_of_frameworks(parts.searched);
    if (!proof || !design.faults.empty()) return;
    const MemberValues values(parts.members);
    proof->bound += values.outside_the_bound;
    proof->drive_value += values.designed_drives;
    if (has_zone_methods(design.ledger->problem.rules()) && std::ranges::none_of(parts.members, &Member::is_given))
        proof->bound = std::min(proof->bound, design.ledger->site().paying_rock_value());

    constexpr double value_rounding = 1e-5;
    if (design.net_value() > proof->bound + value_rounding * std::abs(proof->bound) + 1e-6) {
        design.notes.emplace_back(
            "Some earlier stopes have shapes that this job's method would not design, so its bound does not hold "
            "for them.");
        return;
    }
    const bool is_best = proof->bound - design.net_value() <= 1e-7 * std::abs(proof->bound);
    proof->bound = reported_bound(design.net_value(), proof->bound, is_best, value_rounding);

    // The layout with free walls is compared with the design, so it bears the same costs.
    if (std::optional<double>& free = proof->free_walls_value) {
        const double fill_cost = values.all - design.value;
        const double net_value = *free + values.outside_the_bound - fill_cost - design.development_cost;
        free = std::clamp(net_value, design.net_value(), proof->bound);
    }

    const Ledger& ledger = *design.ledger;
    proof->takes_ground_as_given =
        parts.excludes_dropped_ground || std::ranges::any_of(parts.members, &Member::is_given);
    proof->keeps_earlier_framework = parts.keeps_earlier_framework;
    list_rules_outside(ledger, *proof);

    const StopReason reached = stop_reason_for(design.net_value(), proof->bound, watch);
    if (design.stop_reason == StopReason::finished && reached != StopReason::stalled) design.stop_reason = reached;
    design.proof = std::move(proof);
}

}  // namespace stopewright::revising
