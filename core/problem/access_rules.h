// The rules of the development as stated, for what designs it and for what checks it. All is in the world's axes.
#pragma once

#include "core/foundation/geometry/mesh.h"
#include "stopewright/access.h"

namespace stopewright {

// Ground that headings keep out of.
struct Barrier {
    std::string key;
    Mesh solids;
    double standoff = 0;
    bool is_exclusion = false;  // of the stopes, and not one of `avoid`
};

struct Surroundings {
    std::vector<Barrier> barriers;
    Mesh surface;      // empty if there is none
    double metre = 1;  // in the model's unit of length
};

// The ground that must stay over a stope's back.
struct Sills {
    std::vector<Range> stated{};  // by their elevations
    double thickness = 0;         // of those that the solver leaves between one level and the next
};
Sills sills_of(const Problem& problem);

void validate(const Access& access);
Surroundings surroundings_of(const Problem& problem, const Access& access);

double steepest_attack_ramp(const Problem& problem);  // that any of its zones allows

inline bool is_in_ore(HeadingKind kind) {
    return kind == HeadingKind::crosscut || kind == HeadingKind::ore_drive || kind == HeadingKind::attack_ramp;
}

// These must lie wherever the stopes' floors and backs do, however near each other those are.
inline bool is_tied_to_floors(HeadingKind kind) {
    return kind == HeadingKind::crosscut || kind == HeadingKind::ore_drive;
}

HeadingProfile profile_of(const Access& access, HeadingKind kind);

// With which the name of one of our raises starts.
inline const char* stem_of_name(ServiceRaise::Use use) {
    constexpr std::array stems{"VENT_RAISE", "ORE_PASS", "ESCAPEWAY"};
    return stems[static_cast<int>(use)];
}

// Two headings whose floors differ by no more than the step simply meet. Otherwise they keep the pillar between them.
double heading_pillar(const Access& access);
double greatest_step_in_floor(const Access& access);

// What a centre line keeps from the stopes, and the middle of its profile from a barrier. None if it may enter.
std::optional<double> standoff_from_stopes(const Access& access, HeadingKind kind);
std::optional<double> standoff_from(const Barrier& barrier, const Access& access, HeadingKind kind);

// How far a floor must be beneath the surface. From the portal's own depth, it grows at half of the gradient.
// `metre` is in the model's unit of length.
double least_depth(const Access& access, HeadingKind kind, Vec3 point, double portal_depth, double metre);

inline double haulage_cost(double per_tonne_km, double tonne_metres) { return per_tonne_km * tonne_metres / 1000; }
inline double haulage_cost(const Access& access, double tonne_metres) {
    return haulage_cost(access.haulage_cost, tonne_metres);
}

bool needs_back_reached(const Access& access, double stope_height);
// Under a sill, that heading lies within the stope. It is left out if it would keep no pillar from that on the floor.
bool has_room_for_two_headings(const Access& access, double stope_height);

}  // namespace stopewright
