// Searches the ground of one framework again, wherever it has changed, and offers what it finds to the standing stopes.
#pragma once

#include "core/revise/standing_layout.h"
#include "core/revise/unchanged_ground.h"

namespace stopewright::revising {

struct GroundToSearch {
    // Of the earlier design. If the rules have changed, none has a fingerprint.
    std::span<const GroundRecord> earlier;
    // Searched again although its rock may be the same: a stope has gone from there, or has been put there.
    std::vector<Box> reopened{};
    // Solids that the bound leaves out of the ground. No stope that it covers reaches into one.
    std::vector<const Mesh*> given{};
    // Frameworks share the cost of a level in their bounds.
    std::size_t frameworks = 1;
    // If it is known already. The search takes it over.
    RockInTubes* rock = nullptr;
};

struct SearchedGround {
    std::optional<Proof> proof{};  // of the stopes that are not given, without drives
    bool bound_knows_walls = false;
    std::vector<GroundRecord> records{};
    std::size_t pieces = 0, pieces_changed = 0;  // tubes, or for boxes the one framework
    std::string cut_short{};
};

// Only the tubes whose fingerprints have changed are designed and proved. Where one could then gain enough, it is
// designed again among its fixed neighbours; and if walls must meet, so are one and then two rings of tubes around it.
SearchedGround search_tubes_again(StandingLayout& standing, const GroundToSearch& ground, const Watch& watch);

// The boxes are packed twice: freely, for the bound; and around the fixed stopes, with each earlier box counting for
// more than its value by the least gain.
SearchedGround pack_boxes_again(StandingLayout& standing, const GroundToSearch& ground, const Watch& watch);

// What the two have in common.

// The site, with these solids excluded and this pillar kept from them.
void exclude(std::span<const Mesh* const> solids, Vec3 pillar, Site& site);

// Of some rock, with those of the given solids that reach into its box.
std::uint64_t with_given_ground(std::uint64_t of_rock, const Box& box, std::span<const Box> given);

}  // namespace stopewright::revising
