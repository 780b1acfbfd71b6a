// Whether each solid is its design with the skins that are due.
#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

// All that a stope looks through across strike, from one side of the model to the other.
Mesh right_across(const Inspection& in, const Subject& stope) {
    const auto [strike, across, up] = in.axes;
    const Box frame = in.site.framework.bounds();
    std::array<Vec3, 8> corners;
    for (unsigned n = 0; n < 8; ++n) {
        const auto is_high = [&](int axis) { return (n >> static_cast<unsigned>(axis) & 1U) != 0; };
        corners[n] = stope.solid.box().corner(n);
        corners[n][across] = frame.corner(n)[across];
        corners[n][up] = stope.heights[(is_high(strike) ? 1 : 0) + (is_high(up) ? 2 : 0)];
    }
    return hexahedron(corners);
}

// The ground over whose paying rock a field of thicknesses is averaged: the box itself, or the stope's part of its
// tube.
std::vector<std::vector<Share>> rock_that_decides(const Inspection& in) {
    std::vector<Body> grounds;
    for (const Subject& stope : in.stopes) {
        const bool is_box = in.method<BoxMethod>() != nullptr;
        grounds.push_back(
            in_model_axes(in.site, is_box ? box_mesh(stope.as_designed().box()) : right_across(in, stope)));
    }
    return shares_of_rows(in.site, grounds);
}

// Two, where the mean is too near half way between them to call.
std::vector<double> thicknesses_due(const Inspection& in, const WallSkin& wall, int zone,
                                    std::span<const Share> shares) {
    constexpr double some_rock = 1e-2;
    double volume = 0, sum = 0;
    for (const auto& [row, part] : shares) {
        if (wall.field == nullptr || is_absent((*wall.field)[row]) || !in.site.could_pay(row)) continue;
        volume += part;
        sum += part * (*wall.field)[row];
    }
    std::vector<double> due;
    if (volume < 2 * some_rock) due.push_back(wall.by_zone[zone]);
    if (volume < some_rock / 2) return due;
    double nearest = infinity;
    for (const double step : wall.steps) nearest = std::min(nearest, std::abs(step - sum / volume));
    for (const double step : wall.steps)
        if (std::abs(step - sum / volume) < nearest + slack) due.push_back(step);
    return due;
}

// The volume by which the solid is not its box with these skins, less what the neighbours hold if skins may meet.
double error_of_box(const Inspection& in, const Subject& stope, double hangingwall, double footwall,
                    const BoxIndex& index) {
    const Dilution& given = in.rules.dilution;
    Vec3 below{given.ends, given.ends, given.floor}, above{given.ends, given.ends, given.back};
    below[in.axes.across] = given.hangingwall_is_far ? footwall : hangingwall;
    above[in.axes.across] = given.hangingwall_is_far ? hangingwall : footwall;
    const Box whole{stope.as_designed().box().low - below, stope.as_designed().box().high + above};
    double missing = whole.volume() - stope.solid.volume();
    index.near(whole, [&](int other) {
        if (in.skins_may_meet() && &in.stopes[other] != &stope) missing -= volume_in(in.stopes[other].solid, whole);
    });
    return std::abs(missing) + stope.solid.volume() - volume_in(stope.solid, whole);
}

double error_of_slice(const Inspection& in, const Subject& stope, double on_walls) {
    const Dilution& given = in.rules.dilution;
    const auto [strike, across, up] = in.axes;
    const Box &design = stope.as_designed().box(), &whole = stope.solid.box();
    Box between_walls = design;
    std::tie(between_walls.low[across], between_walls.high[across]) = std::pair(whole.low[across], whole.high[across]);
    const double on_walls_found = volume_in(stope.solid, between_walls) - stope.as_designed().volume();
    const Vec3 below = design.low - whole.low, above = whole.high - design.high;
    const double on_rim = std::max({std::abs(below[strike] - given.ends), std::abs(above[strike] - given.ends),
                                    std::abs(below[up] - given.floor), std::abs(above[up] - given.back)});
    return std::abs(on_walls_found - on_walls * design.size()[strike] * design.size()[up]) +
           (on_rim > slack ? on_rim * stope.solid.area() / 6 : 0);
}

// A shared wall has no skin, and the other wall has that of a hangingwall or a footwall by how it leans. One that is
// all but upright may have either.
double error_of_slice(const Inspection& in, const Subject& stope, double hangingwall, double footwall) {
    const auto shared_walls = std::ranges::count(stope.is_wall_shared, true);
    if (shared_walls != 1) return error_of_slice(in, stope, shared_walls == 0 ? hangingwall + footwall : 0);
    double faces_up = 0;  // the area of its walls in plan, positive where rock lies over them
    for (const auto& [a, b, c] : stope.solid.faces())
        if (std::abs(unit_normal({a, b, c})[in.axes.across]) > stope.least_wall_tilt)
            faces_up += cross(b - a, c - a).z / 2;
    const double upright = slack * stope.solid.box().size()[in.axes.strike];
    return std::min(faces_up > -upright ? error_of_slice(in, stope, hangingwall) : infinity,
                    faces_up < upright ? error_of_slice(in, stope, footwall) : infinity);
}

}  // namespace

void check_skins(Inspection& in, const BoxIndex& index) {
    const Skins& skins = in.site.skins;
    const auto shares = skins.has_fields() ? rock_that_decides(in) : std::vector<std::vector<Share>>(in.stopes.size());
    in_parallel(in.stopes.size(), [&](std::size_t n) {
        const Subject& stope = in.stopes[n];
        if (stope.is_drive || stope.is_drawn) return;
        const Body& design = stope.as_designed();
        double error = infinity;
        for (const double hangingwall : thicknesses_due(in, skins.walls[0], stope.zone, shares[n]))
            for (const double footwall : thicknesses_due(in, skins.walls[1], stope.zone, shares[n]))
                error = std::min(error, in.method<BoxMethod>() != nullptr
                                            ? error_of_box(in, stope, hangingwall, footwall, index)
                                            : error_of_slice(in, stope, hangingwall, footwall));
        error += design.volume() - shared_volume(design, stope.solid, design.box());
        if (error > Inspection::volume_slack(stope))
            in.add(stope, "dilution", "its skins are out by a volume of {:.4g}", error);
    });
}

}  // namespace stopewright::checking
