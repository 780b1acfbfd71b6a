#include "core/design/design.h"

#include <map>
#include <tuple>

#include "core/foundation/geometry/topology.h"

namespace stopewright {
namespace {

void sort_stopes(Layout& layout) {
    const auto place = [&](const Stope& stope) {
        const Vec3 low = bounds(stope.solid.points).low;
        return std::tuple(stope.level, stope.section, low[layout.across_axis], low.z, low[layout.strike_axis], low.y);
    };
    std::ranges::stable_sort(layout.stopes, {}, place);
}

void name_stopes(const Site& site, Layout& layout, bool by_level) {
    std::map<std::pair<int, int>, int> counts;
    for (std::size_t n = 0; n < layout.stopes.size(); ++n) {
        Stope& stope = layout.stopes[n];
        if (!stope.name.empty()) continue;
        stope.name = by_level ? fmt::format("{}_L{:02}_{:03}", stope.zone > 0 ? site.zones[stope.zone].name : "STOPE",
                                            stope.level, ++counts[{stope.zone, stope.level}])
                              : fmt::format("STOPE_{}", n + 1);
    }
}

// What is evaluated is what will be written, rounding and all.
Evaluation place_and_evaluate(const Site& site, const Design& design, Mesh Stope::*shape,
                              std::vector<Wireframe>& solids) {
    const Placement from_world = site.framework.placement.inverse();
    std::vector<Mesh> as_written;
    std::vector<ZonedSolid> zoned;
    as_written.reserve(design.layout.stopes.size());
    for (const Stope& stope : design.layout.stopes) {
        Mesh& mesh =
            solids.emplace_back(Wireframe{stope.name, (stope.*shape).points.empty() ? stope.solid : stope.*shape}).mesh;
        for (Vec3& point : mesh.points) point = in_world(site, point);
        zoned.push_back({&as_written.emplace_back(placed(mesh, from_world)), stope.zone, stope.bears_fixed_cost});
    }
    return evaluate(site, zoned, design.fields);
}

std::vector<std::vector<Vec3>> outline_of(const Mesh& solid, bool is_back) {
    const Box box = bounds(solid.points);
    if (is_hexahedron(solid)) {
        const std::size_t first = is_back ? 4 : 0;
        return {{solid.points[first], solid.points[first + 2], solid.points[first + 3], solid.points[first + 1]}};
    }
    auto rings = section(solid, is_back ? box.high.z - 1e-3 : box.low.z + 1e-3);
    for (auto& ring : rings)
        for (Vec3& point : ring) point.z = is_back ? box.high.z : box.low.z;
    return rings;
}

}  // namespace

Vec3 in_world(const Site& site, Vec3 point) {
    point = site.framework.placement(point);
    for (int a = 0; a < 3; ++a) point[a] = std::round(point[a] * 1e6) / 1e6 + 0.0;  // adding zero turns -0 into 0
    return point;
}

std::optional<double> Design::gap() const {
    if (!layout.bound) return std::nullopt;
    return *layout.bound > 0 ? (*layout.bound - value()) / *layout.bound : 0;
}

Design finish_design(const Site& site, Layout layout, const DesignOptions& options) {
    if (!options.keep_order) sort_stopes(layout);
    name_stopes(site, layout, options.name_by_level || site.zones.size() > 1);
    Design design;
    design.layout = std::move(layout);
    design.fields = options.fields;
    design.evaluation = place_and_evaluate(site, design, &Stope::solid, design.solids);
    if (std::ranges::any_of(design.layout.stopes, [](const Stope& stope) { return !stope.undiluted.points.empty(); }))
        design.undiluted = place_and_evaluate(site, design, &Stope::undiluted, design.undiluted_solids);
    design.flags = flag_rows(site.model, design.evaluation.takes);
    design.table = stope_table(site, design, options);
    for (std::size_t row = 0; row < site.model.blocks.size(); ++row) {
        const Box& block = site.model.blocks[row];
        if (!block.empty())
            design.missed_ore_value += std::max(0.0, site.rock
                                                         .piece(row, block.volume() * (1 - design.flags.mined[row]),
                                                                site.model.placement(block.centre()).z)
                                                         .value);
    }

    if (std::optional<double>& bound = design.layout.bound) {
        // Rounding the corners moves the value by parts in ten million. Anything more is a fault, not to be hidden.
        if (design.value() > *bound + 1e-5 * std::abs(*bound) + 1e-6)
            throw std::logic_error(fmt::format("the solids are worth {}, above the bound {}", design.value(), *bound));
        const bool is_optimal =
            design.layout.stop_reason == StopReason::optimal && design.value() > *bound * (1 - 1e-5);
        bound = is_optimal ? design.value() : std::max(*bound, design.value());
    }
    return design;
}

std::vector<Polyline> floors_and_backs(const Site& site, const Design& design) {
    std::vector<Polyline> outlines;
    for (int n = 0; n < std::ssize(design.layout.stopes); ++n) {
        const Stope& stope = design.layout.stopes[n];
        for (const bool is_back : {false, true}) {
            for (std::vector<Vec3>& ring : outline_of(stope.solid, is_back)) {
                for (Vec3& point : ring) point = in_world(site, point);
                ring.push_back(ring.front());
                outlines.push_back({n + 1, stope.name + (is_back ? "_BACK" : "_FLOOR"), std::move(ring)});
            }
        }
    }
    return outlines;
}

}  // namespace stopewright
