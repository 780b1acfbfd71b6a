// Where a heading may go. In this folder every point is in the mine's own axes.
#pragma once

#include "core/foundation/geometry/clipper.h"
#include "core/foundation/geometry/surface.h"
#include "core/methods/access/heading_pillars.h"
#include "core/methods/access/mine_axes.h"

namespace stopewright::access {

using Kind = HeadingKind;

inline double plan_length(Vec3 v) { return std::sqrt(v.x * v.x + v.y * v.y); }
inline Vec3 left_of(Vec3 v) { return {-v.y, v.x, 0}; }
inline Vec3 plan_direction(Vec3 v) { return Vec3{v.x, v.y, 0} * (1 / plan_length(v)); }

class Ground {
public:
    // The rules and the surroundings must outlive it. Refuses a portal that is well above the surface.
    Ground(const Access& rules, const Surroundings& around, const MineAxes& axes, const Mesh& stopes);

    // How far the point could move and keep every stand-off, up to `most`; negative if it breaks one. With `sag`, a
    // leg of twice that length between two points that have room has room all along.
    double room(Vec3 point, Kind kind, double most, double sag = 0) const;
    bool is_free(Vec3 point, Kind kind, double spare = 0) const {
        return room(point, kind, margin + spare) >= margin + spare;
    }

    // The first point of the line that has no room. Its start must not be deep inside a solid.
    std::optional<Vec3> first_block(std::span<const Vec3> line, Kind kind) const;
    bool is_clear(Vec3 from, Vec3 to, Kind kind) const { return !first_block(std::array{from, to}, kind); }

    std::string limit_at(Vec3 point, Kind kind) const;  // the tightest there, in words
    std::string in_words(Vec3 point) const;             // with its coordinates in the world
    std::optional<double> surface_at(Vec3 point) const;

    double metre;   // in the model's unit of length
    double margin;  // that points are tried with, so that the line between two of them keeps its stand-offs too
    HeadingPillars headings;  // that have been laid so far, which every answer above allows for

private:
    struct Obstacle {
        Obstacle(const Mesh& solids, const Barrier* of);

        const Barrier* barrier;  // null for the stopes
        std::vector<std::array<Vec3, 3>> faces;
        BoxIndex index;
        Clipper clipper;
    };
    enum class Inside { impossible, possible };

    double room_beside(const Obstacle& obstacle, Vec3 point, Kind kind, double most, double sag, Inside inside) const;
    double room_beneath(Vec3 point, Kind kind) const;
    double least_room(Vec3 point, Kind kind, double most, double sag, Inside inside) const;

    const Access& rules_;
    MineAxes axes_;
    std::vector<Obstacle> obstacles_;
    std::optional<Surface> surface_;
    double portal_depth_ = 0;
};

using Leg = std::array<Vec3, 2>;

// Headings that a new one leaves a pillar from.
class Openings {
public:
    Openings() = default;
    explicit Openings(std::vector<Leg> legs);

    bool is_within(Vec3 point, double distance) const;

private:
    std::vector<Leg> legs_;
    BoxIndex index_;
};

// Between the centre lines of two headings that do not meet.
inline double pillar_of(const Access& rules) { return rules.decline.profile.width + rules.drives.profile.width; }

std::string coordinates_in_words(Vec3 point);

}  // namespace stopewright::access
