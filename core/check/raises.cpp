// The raises, and that each stope lies within their reach.
#include <map>

#include "core/check/inspection.h"

namespace stopewright::checking {
namespace {

// A raise is a line, and one along the very edge of barred ground is allowed. So it is in barred ground only if thin
// rods on all four sides of it are. They stand off by more than the slivers that rounded rows leave.
constexpr double rod_offset = 0.05, rod_width = 1e-3;  // of a cell

struct Line {
    Vec3 foot, top;
    double radius = 0;

    Vec3 at(double z) const { return foot + (top - foot) * ((z - foot.z) / (top.z - foot.z)); }
};

std::vector<Mesh> rods_around(const Line& line, Vec3 cell) {
    std::vector<Mesh> rods;
    for (unsigned side = 0; side < 4; ++side) {
        const Vec3 way = Box{{-cell.x, -cell.y, 0}, {cell.x, cell.y, 0}}.corner(side) * rod_offset;
        const Box section{way, way + Vec3{cell.x, cell.y, 0} * rod_width};
        std::array<Vec3, 8> corners;
        for (unsigned n = 0; n < 8; ++n) corners[n] = section.corner(n % 4) + (n < 4 ? line.foot : line.top);
        rods.push_back(hexahedron(corners));
    }
    return rods;
}

// The rules of the ground that all four rods break.
std::vector<std::string> barred_by(const Inspection& in, const Line& line) {
    const Vec3 cell = as_vector(in.rules.block_size);
    const std::vector<Mesh> rods = rods_around(line, cell);
    std::vector<Body> in_rows;
    for (const Mesh& rod : rods) in_rows.push_back(in_model_axes(in.site, rod));
    const auto bars_rows = [](const auto& regions) { return std::ranges::any_of(regions, &PlacedRegion::is_of_rows); };
    std::vector<std::vector<Share>> shares(rods.size());
    if (bars_rows(in.site.include) || bars_rows(in.site.exclude)) shares = shares_of_rows(in.site, in_rows);

    std::map<std::string, unsigned> sides;
    for (unsigned side = 0; side < 4; ++side) {
        const Body rod(rods[side]);
        const double section = rod.volume() / (line.top.z - line.foot.z);
        std::vector<Fault> faults = ground_faults(in, rod, section * slack);
        if (const std::optional<Fault> fault = barred_row_fault(in.site, shares[side], section * cell.z))
            faults.push_back(*fault);
        for (const Fault& fault : faults) sides[fault.rule] |= 1U << side;
    }
    std::vector<std::string> rules;
    for (const auto& [rule, which] : sides)
        if (which == 0b1111U) rules.push_back(rule);
    return rules;
}

bool is_at(const RaiseLine& raise, const RaiseMethod::Given& given) {
    const Vec3 foot = coordinates(given.foot), top{foot.x, foot.y, given.top};
    return given.fixed && length(coordinates(raise.foot) - foot) <= slack &&
           length(coordinates(raise.top) - top) <= slack;
}

void check_raise(Inspection& in, int number, const Line& line) {
    const RaiseMethod& method = *in.method<RaiseMethod>();
    const auto add = [&](const std::string& rule, const std::string& detail) { in.add({rule, detail, -1, number}); };
    const double height = line.top.z - line.foot.z,
                 dip = degrees(std::asin(std::min(1.0, height / length(line.top - line.foot))));
    if (!(height > method.height.min - slack && height < method.height.max + slack))
        add("height", fmt::format("it is {:.4g} high, and must be from {:g} to {:g}", height, method.height.min,
                                  method.height.max));
    if (!(height > slack)) return;
    if (line.radius > method.max_radius + slack)
        add("max_radius", fmt::format("it draws from {:.4g} away", line.radius));
    if (dip < method.min_raise_dip - angle_slack) add("min_raise_dip", fmt::format("it dips at {:.1f} degrees", dip));
    if (method.raises && number >= *method.raises) add("raises", fmt::format("there may be only {}", *method.raises));
    const bool is_given = std::ranges::any_of(
        method.given_raises, [&](const auto& given) { return is_at(in.design.raises[number], given); });
    if (in.shape.levels && !is_given &&
        !(is_on_plane(in, *in.shape.levels, 2, line.foot.z) && is_on_plane(in, *in.shape.levels, 2, line.top.z)))
        add("levels", "it does not start and end on levels");
    for (const std::string& rule : barred_by(in, line)) add(rule, "it passes through ground that must stay");
}

// A stope is the cells whose centres some raise reaches, so the cell behind each face has such a centre.
void check_reach(Inspection& in, const Subject& stope, const std::vector<Line>& lines) {
    const Vec3 cell = as_vector(in.rules.block_size), origin = in.site.framework.origin;
    for (const Face& face : stope.solid.faces()) {
        const Vec3 middle = (face[0] + face[1] + face[2]) * (1.0 / 3);
        for (const Vec3& corner : face) {
            Vec3 centre =
                corner + (middle - corner) * 0.01 - unit_normal(face) * (0.01 * std::min({cell.x, cell.y, cell.z}));
            for (int a = 0; a < 3; ++a)
                centre[a] = origin[a] + (std::floor((centre[a] - origin[a]) / cell[a]) + 0.5) * cell[a];
            const auto reaches = [&](const Line& line) {
                return centre.z > line.foot.z - slack && centre.z < line.top.z + slack &&
                       length(centre - line.at(centre.z)) < line.radius + slack;
            };
            if (std::ranges::none_of(lines, reaches)) return in.add(stope, "max_radius", "no raise reaches all of it");
        }
    }
}

}  // namespace

void check_raises(Inspection& in) {
    const WorldToFramework from_world = in.site.framework.to_world.inverse();
    std::vector<Line> lines;
    for (const RaiseLine& raise : in.design.raises)
        lines.push_back({from_world(raise.foot), from_world(raise.top), raise.radius});
    for (int n = 0; n < std::ssize(lines); ++n) check_raise(in, n, lines[n]);
    for (const Subject& stope : in.stopes) check_reach(in, stope, lines);
    for (const RaiseMethod::Given& given : in.method<RaiseMethod>()->given_raises)
        if (given.fixed &&
            std::ranges::none_of(in.design.raises, [&](const RaiseLine& raise) { return is_at(raise, given); }))
            in.add({"given_raises", "a fixed raise is missing", -1, -1});
}

}  // namespace stopewright::checking
