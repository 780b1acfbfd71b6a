#include "core/study/heading_rock.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/geometry/convex.h"
#include "core/foundation/geometry/rounding.h"

namespace stopewright {
namespace {

struct Sweep {
    Mesh solid;
    std::vector<Convex> pieces;  // that fill it exactly
};

// Rings of as many corners each, every one anticlockwise seen from the next, become one closed solid.
Mesh tube_of(const std::vector<Convex::Face>& rings) {
    Mesh tube;
    const int count = static_cast<int>(rings[0].size()), last = count * (static_cast<int>(rings.size()) - 1);
    for (const Convex::Face& ring : rings) tube.points.insert(tube.points.end(), ring.begin(), ring.end());
    for (int n = 2; n < count; ++n) {
        tube.triangles.push_back({0, n, n - 1});
        tube.triangles.push_back({last, last + n - 1, last + n});
    }
    for (int first = 0; first < last; first += count) {
        for (int n = 0; n < count; ++n) {
            // A heading's floor and back are split along the same diagonal in plan.
            const int a = first + n, b = first + (n + 1) % count;
            tube.add_face(n < count / 2 ? std::array{a, b, b + count, a + count}
                                        : std::array{b, b + count, a + count, a});
        }
    }
    return tube;
}

// An octagon, with the area of the circle.
Sweep raise_sweep(const Heading& raise) {
    constexpr int sides = 8;
    const double radius =
        raise.profile.width / 2 * std::sqrt(2 * std::numbers::pi / sides / std::sin(radians(360.0 / sides)));
    std::vector<Convex::Face> rings;
    for (const WorldPoint& point : raise.points) {
        Convex::Face& ring = rings.emplace_back();
        for (int n = 0; n < sides; ++n) {
            const double angle = radians(360.0 * (n + 0.5) / sides);
            ring.push_back(coordinates(point) + to_micrometre(Vec3{std::cos(angle), std::sin(angle), 0} * radius));
        }
    }
    if (rings.back()[0].z < rings[0][0].z) std::ranges::reverse(rings);
    Sweep sweep{tube_of(rings), {}};
    for (std::size_t n = 1; n < rings.size(); ++n)
        if (rings[n][0].z > rings[n - 1][0].z)
            sweep.pieces.push_back(prism_on(rings[n - 1], rings[n][0] - rings[n - 1][0]));
    return sweep;
}

// Upright walls, mitred where it turns.
Sweep heading_sweep(const Heading& heading) {
    const auto left_of_leg = [&](std::size_t n) {
        const Vec3 leg = coordinates(heading.points[n + 1]) - coordinates(heading.points[n]);
        return Vec3{-leg.y, leg.x, 0} * (1 / std::hypot(leg.x, leg.y));
    };
    const Vec3 up{0, 0, heading.profile.height};
    std::vector<Convex::Face> rings;
    for (std::size_t n = 0; n < heading.points.size(); ++n) {
        const Vec3 before = left_of_leg(n == 0 ? 0 : n - 1),
                   after = left_of_leg(std::min(n, heading.points.size() - 2));
        const Vec3 aside = to_micrometre((before + after) * (heading.profile.width / 2 / (1 + dot(before, after))));
        const Vec3 left = coordinates(heading.points[n]) + aside, right = coordinates(heading.points[n]) - aside;
        rings.push_back({right, left, left + up, right + up});
    }
    Sweep sweep{tube_of(rings), {}};
    for (std::size_t n = 1; n < rings.size(); ++n) {
        const Convex::Face &from = rings[n - 1], &to = rings[n];
        sweep.pieces.push_back(prism_on({from[0], to[0], to[1]}, up));
        sweep.pieces.push_back(prism_on({from[0], to[1], from[1]}, up));
    }
    return sweep;
}

Sweep sweep_of(const Heading& heading) {
    const Vec3 first = coordinates(heading.points[1]) - coordinates(heading.points[0]);
    return heading.kind == HeadingKind::raise || std::hypot(first.x, first.y) < 1e-4 ? raise_sweep(heading)
                                                                                     : heading_sweep(heading);
}

struct Piece {
    Convex solid;  // in the framework's axes
    int heading = 0;
};

struct Broken {
    double volume = 0, tonnes = 0, ore_tonnes = 0, ore_value = 0;
    std::vector<double> graded;
};

class RockCounter {
public:
    explicit RockCounter(const Ledger& ledger) : ledger_(ledger), site_(ledger.site()) {
        std::vector<Box> boxes;
        for (const PlacedStope& stope : ledger.layout.stopes) {
            stopes_.emplace_back(stope.solid, site_.model_to_framework);
            boxes.push_back(stopes_.back().bounds().in_model_axes());
        }
        index_ = BoxIndex(boxes);
    }

    Broken in(const Mesh& solid, const Rows& rows) const {
        const RowClipper clipper(solid, site_.model_to_framework);
        const auto outside_stopes = [&](const ModelBox& box, double volume) {
            index_.near(common(box.in_model_axes(), clipper.bounds().in_model_axes()),
                        [&](int n) { volume -= clipper.shared_with(stopes_[n], box); });
            return std::max(0.0, volume);
        };
        Broken sum{outside_stopes(ModelBox(clipper.bounds().in_model_axes().grown(1)), bulk(solid).volume), 0, 0, 0,
                   std::vector<double>(ledger_.fields.size())};
        double uncovered = sum.volume;
        for (const std::uint32_t row : rows) {
            const auto [whole, centroid] = clipper.inside(site_.block(row));
            if (whole <= 0) continue;
            const double volume = outside_stopes(site_.block(row), whole), tonnes = volume * site_.rock.density(row);
            uncovered -= volume;
            sum.tonnes += tonnes;
            // The cost of a metre has paid for its mining.
            const double each = site_.rock.value_per_tonne(row, site_.model_to_world(centroid).elevation) +
                                ledger_.problem.economics().mining_cost;
            if (each <= 1e-9 || site_.bars_row(row)) continue;
            sum.ore_tonnes += tonnes;
            sum.ore_value += tonnes * each;
            for (std::size_t n = 0; n < sum.graded.size(); ++n)
                sum.graded[n] += tonnes * site_.rock.grade(*ledger_.fields[n], row);
        }
        sum.tonnes += std::max(0.0, uncovered) * site_.rock.waste_density();
        return sum;
    }

private:
    const Ledger& ledger_;
    const Site& site_;
    std::vector<RowClipper> stopes_;
    BoxIndex index_;
};

// What no earlier piece of another heading has.
Mesh own_part(std::span<const Piece> pieces, const BoxIndex& index, int number) {
    std::vector<Convex> parts{pieces[number].solid};
    index.near(parts[0].bounds(), [&](int other) {
        if (other >= number || pieces[other].heading == pieces[number].heading) return;
        std::vector<Convex> rest;
        for (const Convex& part : parts) subtract(part, pieces[other].solid, rest);
        parts = std::move(rest);
    });
    Mesh all;
    for (const Convex& part : parts) all.append(part.mesh());
    return all;
}

}  // namespace

void add_solids_and_rock(const Ledger& ledger, std::vector<Heading>& headings) {
    const Placement from_world = ledger.site().framework.to_world.inverse().placement();
    const auto is_mined = [&](const Piece& piece) { return headings[piece.heading].status == Heading::Status::mined; };
    std::vector<Piece> pieces;
    for (int n = 0; n < std::ssize(headings); ++n) {
        Sweep sweep = sweep_of(headings[n]);
        for (Vec3& point : sweep.solid.points) point = to_micrometre(point);
        headings[n].solid = world_mesh(sweep.solid);
        for (Convex& piece : sweep.pieces) {
            for (Convex::Face& face : piece.faces) std::ranges::transform(face, face.begin(), from_world);
            pieces.push_back({std::move(piece), n});
        }
    }
    std::stable_partition(pieces.begin(), pieces.end(), is_mined);
    std::vector<Box> boxes;
    for (const Piece& piece : pieces) boxes.push_back(piece.solid.bounds());
    const BoxIndex index(boxes);
    const std::vector<Rows> rows = rows_in(ledger.site(), boxes);
    const RockCounter counter(ledger);
    std::vector<Broken> broken(pieces.size());
    in_parallel(pieces.size(), [&](std::size_t n) {
        if (is_mined(pieces[n])) return;
        if (const Mesh own = own_part(pieces, index, static_cast<int>(n)); !own.triangles.empty())
            broken[n] = counter.in(own, rows[n]);
    });
    for (std::size_t n = 0; n < pieces.size(); ++n) {
        Heading& heading = headings[pieces[n].heading];
        heading.volume += broken[n].volume;
        heading.tonnes += broken[n].tonnes;
        heading.ore_tonnes += broken[n].ore_tonnes;
        heading.ore_value += broken[n].ore_value;
        for (std::size_t field = 0; field < broken[n].graded.size(); ++field)
            heading.ore_grades[ledger.fields[field]->name] += broken[n].graded[field];
    }
    for (Heading& heading : headings)
        for (auto& grade : heading.ore_grades)
            grade.second = heading.ore_tonnes > 0 ? grade.second / heading.ore_tonnes : 0;
}

}  // namespace stopewright
