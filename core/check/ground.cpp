// Where a solid may be: inside the model and every included region, and clear of the sills and every excluded one.
#include "core/check/inspection.h"

namespace stopewright::checking {
namespace {

constexpr int rays_along_side = 48;
constexpr double crack = 1e-4;  // between two included solids, that is no gap

// The length of a vertical line that lies in the solid and in none of the region's.
double length_outside(const Body& solid, const Body& region, Vec3 point) {
    const std::vector<Crossing> own = crossings(solid, point, 2);
    if (own.empty()) return 0;
    std::vector<std::pair<Crossing, int>> all;  // and whose it is
    for (const Crossing& crossing : own) all.emplace_back(crossing, 0);
    for (const Crossing& crossing : crossings(region, point, 2)) all.emplace_back(crossing, 1);
    std::ranges::sort(all, {}, [](const auto& entry) { return entry.first.at; });
    std::array<int, 2> depth{};
    double outside = 0;
    for (std::size_t n = 0; n + 1 < all.size(); ++n) {
        depth[all[n].second] += all[n].first.way;
        if (depth[0] > 0 && depth[1] <= 0) outside += all[n + 1].first.at - all[n].first.at;
    }
    return outside;
}

// Exact where the region's solids do not overlap. Where they do, what they count twice could hide a part that is
// outside, so that is also looked for along rays.
double volume_outside(const Body& solid, const Ground& ground) {
    const double at_least = solid.volume() - shared_volume(solid, ground.solids, solid.box());
    if (ground.region.shape().layers == 1) return at_least;
    const Vec3 step = solid.box().size() * (1.0 / rays_along_side);
    double sampled = 0;
    for (int x = 0; x < rays_along_side; ++x)
        for (int y = 0; y < rays_along_side; ++y)
            sampled += length_outside(solid, ground.solids,
                                      solid.box().low + Vec3{(x + 0.4631) * step.x, (y + 0.5377) * step.y, 0});
    return std::max(at_least, sampled * step.x * step.y - crack * solid.area());
}

// Those rays could pass on both sides of a corner.
bool has_corner_outside(const Body& solid, const Ground& ground) {
    if (ground.region.shape().layers == 1) return false;
    return std::ranges::any_of(solid.faces(), [&](const Face& face) {
        const Vec3 middle = (face[0] + face[1] + face[2]) * (1.0 / 3);
        return std::abs(unit_normal(face).z) > 0.1 && std::ranges::any_of(face, [&](Vec3 corner) {
                   const Vec3 just_inside = corner + (middle - corner) * (5 * slack / length(middle - corner));
                   return length_outside(solid, ground.solids, just_inside) > slack;
               });
    });
}

double distance_outside_model(const Site& site, const Body& solid) {
    const auto to_model = site.model_to_framework.inverse();
    const Box frame = site.frame().in_model_axes();
    double farthest = 0;
    for (const Face& face : solid.faces()) {
        for (const Vec3& corner : face) {
            const Vec3 point = coordinates(to_model(corner)), past = highest(frame.low - point, point - frame.high);
            farthest = std::max({farthest, past.x, past.y, past.z});
        }
    }
    return farthest;
}

double volume_between_elevations(const Inspection& in, const Body& solid, const Range& elevations) {
    const Box slab{{-infinity, -infinity, elevations.min}, {infinity, infinity, elevations.max}};
    if (in.site.framework.to_world.is_upright()) return volume_in(solid, slab);
    Mesh in_world;
    for (const Face& face : solid.faces()) {
        const int first = static_cast<int>(in_world.points.size());
        for (const Vec3& corner : face) in_world.points.push_back(coordinates(in.site.framework.to_world(corner)));
        in_world.triangles.push_back({first, first + 1, first + 2});
    }
    return volume_in(Body(in_world), slab);
}

// With each corner moved inwards by this much along every axis.
Body shrunk(const Subject& stope, double by) {
    Mesh mesh = stope.mesh;
    std::vector<Vec3> outwards(mesh.points.size());
    for (const Triangle& triangle : mesh.triangles) {
        const auto [a, b, c] = mesh.corners(triangle);
        for (const int point : triangle) outwards[point] += cross(b - a, c - a);
    }
    const Box& box = stope.solid.box();
    for (std::size_t n = 0; n < mesh.points.size(); ++n) {
        for (int axis = 0; axis < 3; ++axis) {
            double& at = mesh.points[n][axis];
            if (at < box.low[axis] + slack) outwards[n][axis] = -1;
            if (at > box.high[axis] - slack) outwards[n][axis] = 1;
            if (outwards[n][axis] != 0) at -= std::copysign(by, outwards[n][axis]);
        }
    }
    return Body(mesh);
}

}  // namespace

// Ground that was drawn up to a stope's face may reach into it by the rounding of its corners, which breaks no rule.
void check_ground(Inspection& in, const Subject& stope) {
    const double tolerance = Inspection::volume_slack(stope);
    const std::vector<Fault> faults = ground_faults(in, stope.solid, tolerance);
    if (faults.empty()) return;
    const std::vector<Fault> deeper = ground_faults(in, shrunk(stope, PlacedRegion::rounding), tolerance);
    for (const Fault& fault : faults)
        if (std::ranges::count(deeper, fault.rule, &Fault::rule) > 0)
            in.add({fault.rule, fault.detail, stope.number, -1});
}

std::vector<Fault> ground_faults(const Inspection& in, const Body& solid, double tolerance) {
    std::vector<Fault> faults;
    if (const double past = distance_outside_model(in.site, solid); past > slack)
        faults.push_back({"model", fmt::format("it reaches {:.4g} outside the model", past)});
    for (const Range& sill : in.rules.sill_pillars) {
        if (volume_between_elevations(in, solid, sill) > tolerance)
            faults.push_back({"sill_pillars", fmt::format("it cuts the sill from {:g} to {:g}", sill.min, sill.max)});
    }
    for (const Ground& ground : in.include) {
        if (const double outside = volume_outside(solid, ground); outside > tolerance) {
            faults.push_back({"include", fmt::format("{:.3g} % of it is outside the included ground",
                                                     100 * outside / solid.volume())});
        } else if (has_corner_outside(solid, ground)) {
            faults.push_back({"include", "a corner of it is outside the included ground"});
        }
    }
    for (const Ground& ground : in.exclude) {
        const double standoff = ground.region.shape().standoff;
        if (const double inside = shared_volume(solid, ground.solids, solid.box()); inside > tolerance) {
            faults.push_back({"exclude", fmt::format("{:.3g} % of it is in excluded ground",
                                                     100 * std::min(1.0, inside / solid.volume()))});
        } else if (const double apart = distance(solid, ground.rim, standoff); apart < standoff - slack) {
            faults.push_back(
                {"standoff", fmt::format("it is {:.4g} from excluded ground, and must be {:g}", apart, standoff)});
        }
    }
    return faults;
}

}  // namespace stopewright::checking
