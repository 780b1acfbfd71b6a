// The headings that have been laid so far, and the room that they leave for another. Two headings may meet where their
// floors are level. Anywhere else they keep a pillar of rock between them, beside or above each other.
#pragma once

#include <unordered_map>

#include "core/problem/access_rules.h"

namespace stopewright::access {

class HeadingPillars {
public:
    explicit HeadingPillars(const Access& rules) : rules_(&rules) {}  // which must outlive it

    bool has_crowded_floors = false;  // as in Development

    void add(Vec3 from, Vec3 to, HeadingKind kind);
    void clear() { cells_.clear(); }

    // How far a point of a new heading could go along it and keep every pillar, up to `most`. It is under `margin` only
    // if the point breaks one, or is beside one by less than that. `sag` is as for Ground::room.
    double room(Vec3 point, HeadingKind kind, double most, double margin, double sag = 0) const;

    bool allows(Vec3 from, Vec3 to, HeadingKind kind) const;

private:
    struct Leg {
        Vec3 from, to;
        HeadingProfile profile;
        bool is_tied_to_floors = false;
    };

    struct Cell {
        std::vector<Leg> legs;  // whose middles are in it
        Box bounds;
    };

    double cell_size() const;
    std::array<std::int64_t, 3> cell_of(Vec3 point) const;
    static std::uint64_t key_of(std::int64_t x, std::int64_t y, std::int64_t z);

    const Access* rules_;
    std::unordered_map<std::uint64_t, Cell> cells_;
};

}  // namespace stopewright::access
