#include "plugin/methods/rules.h"

#include <tuple>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

Cell in_cells(const Setting& size, const Framework& framework) {
    Cell cells{};
    for (int a = 0; a < 3; ++a) {
        const double cell = framework.cell[a], count = size.triple()[a] / cell;
        if (std::abs(count - std::round(count)) > 1e-3 || count < 0.5)
            size.fail(
                "{} along {} is not a multiple of the cell, which is {}; use {:g} or {:g}, or change model.block_size",
                size.triple()[a], "XYZ"[a], cell, std::max(1.0, std::floor(count)) * cell,
                (std::max(1.0, std::floor(count)) + 1) * cell);
        cells[a] = static_cast<int>(std::min(std::round(count), framework.shape[a] + 1.0));
    }
    return cells;
}

SizeRange size_range(const Setting& size, const Framework& framework) {
    const Setting& largest = size["max"] ? size["max"] : size["min"];
    const SizeRange range{in_cells(size["min"], framework), in_cells(largest, framework)};
    for (int a = 0; a < 3; ++a) {
        if (size["min"].triple()[a] > largest.triple()[a]) size.fail("min is above max along {}; swap them", "XYZ"[a]);
        if (range.min[a] > framework.shape[a])
            size["min"].fail(
                "{} along {} does not fit in the model, which is {:g} across; use a smaller size or a model.margin",
                size["min"].triple()[a], "XYZ"[a], framework.bounds().size()[a]);
    }
    return range;
}

Dilution dilution_of(const Setting& stopes) {
    const Setting& given = stopes["dilution"];
    if (!given) return {};
    return {given["hangingwall"].number(), given["footwall"].number(), given["hangingwall_side"].text != "near"};
}

Interval range_of(const Setting& given) {
    const Interval range{given["min"].number(), given["max"].number()};
    if (range.low > range.high) given.fail("min ({}) is above max ({}); swap them", range.low, range.high);
    return range;
}

// Levels, sections or panels. Without a base they start at `origin`.
Divisions divisions_of(const Setting& given, double origin) {
    const bool is_levels = given.key == "levels";
    const Setting &spacing = given[is_levels ? "height" : "length"],
                  &listed = given[is_levels ? "elevations" : "positions"];
    if (!!spacing == !!listed || (listed && given["base"]))
        given.fail("give either {}", is_levels ? "height and base, or elevations" : "length and base, or positions");
    Divisions divisions{spacing.maybe_number().value_or(0),
                        given["base"].kind == Setting::Kind::number ? given["base"].number() : origin,
                        listed.numbers()};
    std::ranges::sort(divisions.listed);
    if (const auto twice = std::ranges::adjacent_find(divisions.listed); twice != divisions.listed.end())
        listed.fail("{} is listed twice; keep one", *twice);
    return divisions;
}

}  // namespace

int strike_axis_of(const Setting& stopes) { return stopes["strike_axis"].text == "y" ? 1 : 0; }

SetSearch set_search(const Setting& stopes) {
    SetSearch search;
    if (stopes["sets"]) search.sets = stopes["sets"].whole();
    search.top_share = stopes["top_share"].maybe_number().value_or(1);
    search.orders = {scan_of(stopes).axes};
    for (Cell order = search.orders[0]; stopes["order"].text == "all" && std::ranges::next_permutation(order).found;)
        search.orders.push_back(order);
    return search;
}

Scan scan_of(const Setting& stopes) {
    Scan scan;
    for (int n = 0; n < 3 && stopes["order"] && stopes["order"].text != "all"; ++n)
        scan.axes[n] = stopes["order"].text[n] - 'x';
    for (const std::string& axis : stopes["reverse"].texts()) scan.reversed[axis[0] - 'x'] = true;
    return scan;
}

BoundaryRules boundary_rules(const Setting& stopes) {
    const auto angles = [](const Setting& given, Interval range, double step) {
        if (given) std::tie(range, step) = std::pair(range_of(given), given["step"].number());
        std::vector<double> all;
        for (int n = 0; n * step <= range.length() + 1e-9; ++n) all.push_back(range.low + n * step);
        return all;
    };
    return {strike_axis_of(stopes), stopes["stope_block"].maybe_triple(), angles(stopes["trough_angle"], {50, 70}, 5),
            angles(stopes["wall_angle"], {30, 130}, 10), stopes["trough_position"].maybe_number()};
}

RaiseRules raise_rules(const Setting& stopes, const Site& site) {
    const Box frame = site.framework.bounds();
    const double layer = site.framework.cell.z;
    if (!site.framework.placement.is_upright())
        stopes["method"].fail("raises need an upright framework, and the model is tilted; give stopes.azimuth");
    RaiseRules rules;
    if (stopes["raises"].text != "auto") rules.count = stopes["raises"].whole();
    rules.height = range_of(stopes["height"]);
    if (std::ceil(rules.height.low / layer - 1e-6) * layer > std::min(rules.height.high, frame.size().z) + 1e-6)
        stopes["height"].fail(
            "no whole number of cells of {} is this high and fits in the model, which is {:g} high; widen the range",
            layer, frame.size().z);
    rules.max_radius = std::min(stopes["max_radius"].number(), length(frame.size()));
    rules.footwall_dip = stopes["min_dip"]["footwall"].maybe_number().value_or(rules.footwall_dip);
    rules.hangingwall_dip = stopes["min_dip"]["hangingwall"].maybe_number().value_or(rules.hangingwall_dip);
    rules.width_share = stopes["width_share"].maybe_number().value_or(rules.width_share);
    if (const Setting& dip = stopes["min_raise_dip"]; dip && dip.number() < 90)
        rules.max_lean = 1 / std::tan(radians(std::max({dip.number(), rules.footwall_dip, rules.hangingwall_dip})));
    rules.resolution = stopes["resolution"].maybe_number();
    if (stopes["levels"]) rules.levels = divisions_of(stopes["levels"], frame.low.z);
    rules.cost_per_metre = stopes["raise_cost"].maybe_number().value_or(0);
    rules.cost_per_access = stopes["access_cost"].maybe_number().value_or(0);
    for (const Setting& given : stopes["given_raises"].items) {
        const Vec3 foot =
            site.framework.placement.inverse()({given["x"].number(), given["y"].number(), given["bottom"].number()});
        const Raise raise{foot.x, foot.y, foot.z, foot.z + given["top"].number() - given["bottom"].number(),
                          given["radius"].maybe_number().value_or(rules.max_radius)};
        if (!frame.grown(1e-6).holds(Box{foot, raise.at(raise.top)}))
            given.fail("this raise is outside the model; check its coordinates");
        if (raise.length() < rules.height.low - 1e-6 || raise.length() > rules.height.high + 1e-6 ||
            raise.top < raise.bottom || raise.radius > rules.max_radius)
            given.fail("this raise breaks stopes.height or stopes.max_radius; change it or them");
        (given["fixed"].flag() ? rules.fixed : rules.starts).push_back(raise);
    }
    if (rules.count && std::ssize(stopes["given_raises"].items) > *rules.count)
        stopes["raises"].fail("this is fewer than the given raises; raise it");
    return rules;
}

SliceRules slice_rules(const Setting& stopes, const Site& site) {
    SliceRules rules;
    const bool is_flat = stopes["orientation"].text == "flat";
    rules.strike_axis = strike_axis_of(stopes);
    rules.across_axis = is_flat ? 2 : 1 - rules.strike_axis;
    rules.up_axis = 3 - rules.strike_axis - rules.across_axis;
    for (const std::string_view key : words(is_flat ? "levels min_dip max_strike_angle" : "panels max_dip"))
        if (stopes[key])
            stopes[key].fail("this is for orientation: {}; remove it, or change the orientation",
                             is_flat ? "steep" : "flat");
    rules.sections = divisions_of(stopes["sections"], site.framework.origin[rules.strike_axis]);
    rules.levels =
        divisions_of(stopes.need(is_flat ? "panels" : "levels", "method slices"), site.framework.origin[rules.up_axis]);
    rules.widths.push_back(range_of(stopes["width"]));
    for (const Setting& zone : stopes["zones"].items)
        rules.widths.push_back(zone["width"] ? range_of(zone["width"]) : rules.widths[0]);
    rules.pillar = stopes["pillar"].triple();
    rules.footwall_dip = stopes["min_dip"]["footwall"].maybe_number().value_or(rules.footwall_dip);
    rules.hangingwall_dip = stopes["min_dip"]["hangingwall"].maybe_number().value_or(rules.hangingwall_dip);
    rules.strike_angle = stopes["max_strike_angle"].maybe_number().value_or(rules.strike_angle);
    rules.flat_dip = stopes["max_dip"].maybe_number().value_or(rules.flat_dip);
    rules.dilution = dilution_of(stopes);
    rules.max_step = stopes["max_step"].maybe_number();
    const std::vector<std::string> parts = stopes["part_stopes"].texts();
    for (const auto& [names, portion] :
         std::vector<std::pair<std::string_view, Portion>>{{"half_height lower_half", {0, 2, 0, 1}},
                                                           {"half_height upper_half", {0, 2, 1, 2}},
                                                           {"half_length first_half", {0, 1, 0, 2}},
                                                           {"half_length second_half", {1, 2, 0, 2}},
                                                           {"quarter", {0, 1, 0, 1}},
                                                           {"quarter", {1, 2, 0, 1}},
                                                           {"quarter", {0, 1, 1, 2}},
                                                           {"quarter", {1, 2, 1, 2}}})
        if (std::ranges::any_of(words(names),
                                [&](std::string_view name) { return std::ranges::count(parts, name) > 0; }))
            rules.parts.push_back(portion);
    return rules;
}

BoxRules box_rules(const Setting& stopes, const Site& site) {
    BoxRules rules;
    rules.sizes.push_back(size_range(stopes["size"], site.framework));
    for (const Setting& zone : stopes["zones"].items)
        rules.sizes.push_back(zone["size"] ? size_range(zone["size"], site.framework) : rules.sizes[0]);
    if (stopes["levels"]) rules.levels = divisions_of(stopes["levels"], site.framework.origin.z);
    rules.pillar = stopes["pillar"].triple();
    rules.dilution = dilution_of(stopes);
    rules.across_axis = 1 - strike_axis_of(stopes);
    try {
        const Floors checked(site.framework, rules);
    } catch (const InputError& error) {
        throw InputError("{}: {}", stopes["levels"].place, error.what());
    }
    return rules;
}

}  // namespace stopewright
