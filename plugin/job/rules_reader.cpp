#include "plugin/job/rules_reader.h"

#include <map>

#include "core/foundation/base/text.h"
#include "core/foundation/geometry/faces.h"
#include "exporters/names.h"
#include "importers/shapes/shapes.h"
#include "plugin/job/finance_reader.h"
#include "plugin/job/method_reader.h"
#include "plugin/job/risk_reader.h"
#include "plugin/job/zone_methods.h"

namespace stopewright {
namespace {

// Which one of the ways of giving a region this uses, once its other keys are seen to belong to that way.
std::string way_of(const Setting& region) {
    static const std::map<std::string, std::string_view> ways{{"field", "values min max as_waste"},
                                                              {"box", "standoff"},
                                                              {"strings", "bottom top standoff element"},
                                                              {"solids", "standoff element"},
                                                              {"below", "standoff element"}};
    const auto given = std::ranges::find_if(ways, [&](const auto& way) { return !!region[way.first]; });
    if (given == ways.end()) region.fail("say where, with one of field, box, strings, solids and below");
    for (const Setting& key : region.items)
        if (key.key != given->first && std::ranges::count(words(given->second), key.key) == 0)
            key.fail("this does not go with {}; make it a region of its own, or remove it", given->first);
    return given->first;
}

FieldRegion field_region(const Setting& given) {
    FieldRegion region{.field = given["field"].text,
                       .labels = given["values"].texts(),
                       .min = given["min"].maybe_number(),
                       .max = given["max"].maybe_number(),
                       .as_waste = given["as_waste"].flag()};
    for (const Setting& value : given["values"].items)
        if (value.kind == Setting::Kind::number) region.numbers.push_back(value.number());
    return region;
}

class RegionReader {
public:
    RegionReader(const Job& job, std::vector<Path>& files, Warnings& warnings)
        : job_(job), files_(files), warnings_(warnings) {}

    // An exclusion's open strings are centre lines, and are added to `lines` as a region of their own.
    Region read(const Setting& given, std::vector<Region>* lines = nullptr) {
        const std::string way = way_of(given);
        const double standoff = given["standoff"].maybe_number().value_or(0);
        if (way == "field") return field_region(given);
        if (way == "box")
            return BoxRegion{world_point(given["box"]["min"].triple()), world_point(given["box"]["max"].triple()),
                             standoff};
        const Path path = job_.path_in(given[way]);
        const std::string& element = given["element"].text;
        if (way == "solids") return SolidRegion{meshes_of(read_solids(path, element, job_.site)), standoff};
        if (way == "below") return BelowRegion{meshes_of(read_wireframes(path, element, job_.site)), standoff};

        Shapes shapes = read_strings(path, element, job_.site);
        note(shapes);
        if (lines != nullptr && standoff > 0 && !given["bottom"] && !given["top"]) {
            SolidRegion around{take_centre_lines(given, shapes.strings), standoff};
            if (shapes.strings.empty()) return around;
            if (!around.solids.empty()) lines->emplace_back(std::move(around));
        }
        return OutlineRegion{outlines_of(given["strings"], shapes.strings), given["bottom"].maybe_number(),
                             given["top"].maybe_number(), standoff};
    }

    Structure read_structure(const Setting& given) {
        return {meshes_of(read_wireframes(job_.path_in(given["surface"]), given["element"].text, job_.site)),
                given["distance"].number()};
    }

    Gradient read_gradient(const Setting& given) {
        if (given.kind == Setting::Kind::number) return {given.number()};
        if (!given["grade"] == !given["strings"]) given.fail("give either a grade or strings");
        Gradient gradient{given["grade"].maybe_number().value_or(0), given["at"].maybe_number()};
        if (!given["strings"]) return gradient;
        const Shapes shapes = read_strings(job_.path_in(given["strings"]), given["element"].text, job_.site);
        note(shapes);
        for (const Polyline& string : shapes.strings)
            std::ranges::transform(string.points, std::back_inserter(gradient.strings.emplace_back()), world_point);
        return gradient;
    }

private:
    void note(const Shapes& shapes) {
        std::ranges::copy(shapes.files, std::back_inserter(files_));
        std::ranges::copy(shapes.warnings, std::back_inserter(warnings_));
    }

    std::vector<WorldMesh> meshes_of(const Shapes& shapes) {
        note(shapes);
        std::vector<WorldMesh> meshes;
        for (const Wireframe& wireframe : shapes.wireframes) meshes.push_back(world_mesh(wireframe.mesh));
        return meshes;
    }

    // Taken for a centre line, an outline would leave the ground inside it to be mined.
    static void refuse_nearly_closed(const Setting& file, const Polyline& string) {
        constexpr double widest_gap = 0.03;  // of its length
        double around = 0;
        for (std::size_t n = 1; n < string.points.size(); ++n)
            around += length(string.points[n] - string.points[n - 1]);
        const double gap = length(string.points.back() - string.points[0]);
        if (string.points.size() > 3 && gap < widest_gap * around)
            file.fail(
                "string {} of {} ends {:.3g} from its start at ({:.2f}, {:.2f}); close it in the host if it is an "
                "outline, or break it in two if it is a centre line",
                string.number, file.text, gap, string.points[0].x, string.points[0].y);
    }

    std::vector<WorldMesh> take_centre_lines(const Setting& given, std::vector<Polyline>& strings) {
        std::vector<WorldMesh> rods;
        for (const Polyline& string : strings) {
            if (string.is_closed()) continue;
            refuse_nearly_closed(given["strings"], string);
            for (std::size_t n = std::min<std::size_t>(1, string.points.size() - 1); n < string.points.size(); ++n)
                rods.push_back(world_mesh(rod_between(string.points[n == 0 ? 0 : n - 1], string.points[n])));
        }
        const std::size_t open = std::erase_if(strings, [](const Polyline& string) { return !string.is_closed(); });
        if (open > 0)
            warnings_.push_back(
                fmt::format("{}: {} strings of {} are open, so they are centre lines, and only the ground within the "
                            "stand-off of them is excluded",
                            given.place, grouped(open), given["strings"].text));
        return rods;
    }

    static std::vector<std::vector<WorldPoint>> outlines_of(const Setting& file, const std::vector<Polyline>& strings) {
        std::vector<std::vector<WorldPoint>> outlines;
        for (const Polyline& string : strings) {
            if (!string.is_closed())
                file.fail(
                    "string {} of {}, which starts at ({:.2f}, {:.2f}), is open; close it in the host, so that its "
                    "last point repeats its first. A centre line can be excluded with a standoff, and no bottom or top",
                    string.number, file.text, string.points[0].x, string.points[0].y);
            std::ranges::transform(string.points, std::back_inserter(outlines.emplace_back()), world_point);
        }
        return outlines;
    }

    const Job& job_;
    std::vector<Path>& files_;
    Warnings& warnings_;
};

double density_in(const Job& job, const Setting& given) {
    return in_model_units(given.number(), job["model"]["density_unit"].text,
                          job["model"]["units"].text == "feet" ? Units::feet : Units::metres);
}

// One number serves for every face.
Radii radii_of(const Setting& given) {
    const auto radius = [&](const char* face) {
        return (given.kind == Setting::Kind::number ? given : given[face]).maybe_number();
    };
    return {radius("hangingwall"), radius("footwall"), radius("back"), radius("ends")};
}

std::optional<Suitability> suitability_in(const Setting& given) {
    const auto limits_in = [](const Setting& limits) -> std::optional<Range> {
        if (!limits) return std::nullopt;
        return Range{limits["min"].maybe_number().value_or(0), limits["max"].maybe_number().value_or(1e9)};
    };
    if (!given) return std::nullopt;
    if (given.items.empty()) given.fail("give dip, thickness or both");
    return Suitability{limits_in(given["dip"]), limits_in(given["thickness"])};
}

Zone read_zone(const Setting& given, RegionReader& regions) {
    if (!given["where"] && !given["suits"] && !given["method"])
        given.fail("where is missing; add it, or choose the zone's ore with suits");
    return {.name = name_of_zone(given),
            .where = given["where"] ? regions.read(given["where"]) : FieldRegion(),
            .size = size_of(given["size"]),
            .width = range_of(given["width"]),
            .head_grade = given["head_grade"].maybe_number(),
            .max_waste = given["max_waste"].maybe_number(),
            .fixed_cost = given["fixed_cost"].maybe_number(),
            .mining_recovery = given["mining_recovery"].maybe_number(),
            .mining_cost = given["mining_cost"].maybe_number(),
            .processing_cost = given["processing_cost"].maybe_number(),
            .hangingwall = given["dilution"]["hangingwall"].maybe_number(),
            .footwall = given["dilution"]["footwall"].maybe_number(),
            .max_hydraulic_radius = radii_of(given["max_hydraulic_radius"]),
            .azimuth = given["azimuth"].text == "auto" ? std::nullopt : given["azimuth"].maybe_number(),
            .auto_azimuth = given["azimuth"].text == "auto",
            .suits = suitability_in(given["suits"])};
}

void read_dilution(const Job& job, Rules& rules) {
    const Setting& stopes = job["stopes"];
    rules.dilution = dilution_in(stopes["dilution"], {});
    rules.backfill_dilution = backfill_dilution_in(job, stopes["backfill_dilution"]).value_or(BackfillDilution());
    stopes["flat_dilution"]["share"].read_into(rules.flat_dilution.share);
    for (const Setting& grade : stopes["flat_dilution"]["grades"].items)
        rules.flat_dilution.grades[grade.key] = grade.number();
}

std::optional<DesignCutoff> design_cutoff_in(const Setting& given) {
    if (!given) return std::nullopt;
    DesignCutoff cutoff{.value = given["value"].number(), .field = given["field"].text};
    for (const Setting& place : given["places"].items)
        cutoff.places.push_back({world_point(place.triple()), place.items[3].number()});
    return cutoff;
}

}  // namespace

std::string name_of_zone(const Setting& zone) {
    constexpr std::size_t longest_name = 20;  // so that with its level and number it fits a DXF layer's name
    return readable_name(zone["name"].text, longest_name);
}

std::optional<Lengths> lengths_of(const Setting& given) {
    if (!given) return std::nullopt;
    return Lengths{given.items[0].number(), given.items[1].number(), given.items[2].number()};
}

std::optional<Range> range_of(const Setting& given) {
    if (!given) return std::nullopt;
    return Range{given["min"].number(), given["max"].number()};
}

std::optional<Size> size_of(const Setting& given) {
    if (!given) return std::nullopt;
    return Size{*lengths_of(given["min"]), lengths_of(given["max"])};
}

std::optional<BackfillDilution> backfill_dilution_in(const Job& job, const Setting& given) {
    if (!given) return std::nullopt;
    return BackfillDilution{given["thickness"].number(), density_in(job, given["density"])};
}

Dilution dilution_in(const Setting& given, Dilution otherwise) {
    Dilution skins = std::move(otherwise);
    given["hangingwall"].read_into(skins.hangingwall);
    given["footwall"].read_into(skins.footwall);
    given["floor"].read_into(skins.floor);
    given["back"].read_into(skins.back);
    given["ends"].read_into(skins.ends);
    if (given["hangingwall_side"]) skins.hangingwall_is_far = given["hangingwall_side"].text != "near";
    if (given["hangingwall_field"]) skins.hangingwall_field = given["hangingwall_field"].text;
    if (given["footwall_field"]) skins.footwall_field = given["footwall_field"].text;
    return skins;
}

std::vector<Range> sill_pillars_in(const Setting& given) {
    std::vector<Range> sills;
    for (const Setting& sill : given.items) sills.push_back({sill["bottom"].number(), sill["top"].number()});
    return sills;
}

Axis strike_axis_of(const Setting& stopes) { return stopes["strike_axis"].text == "y" ? Axis::y : Axis::x; }

Shaping read_shaping(const Job& job, const Setting& stopes, std::vector<Path>& files, Warnings& warnings) {
    const Setting &width = stopes["width"], &dips = stopes["min_dip"];
    Shaping shaping{stopes["outline_points"] ? stopes["outline_points"].whole() : 4,
                    width["true_width"].flag(),
                    width["min_field"].text,
                    width["max_field"].text,
                    dips["footwall_field"].text,
                    dips["hangingwall_field"].text};
    if (stopes["inner_walls"].text == "upright") shaping.inner_walls = InnerWalls::upright;
    shaping.max_side_ratio = stopes["max_side_ratio"].maybe_number();
    shaping.max_step_along_strike = stopes["max_step"]["along_strike"].maybe_number();
    shaping.max_step_up = stopes["max_step"]["up"].maybe_number();
    RegionReader reader(job, files, warnings);
    if (stopes["gradient"]) shaping.gradient = reader.read_gradient(stopes["gradient"]);
    if (stopes["structure"]) shaping.structure = reader.read_structure(stopes["structure"]);
    if (const Setting& drives = stopes["drives"])
        shaping.drives = {drives["width"].number(), drives["height"].number(), drives["head_grade"].maybe_number()};
    return shaping;
}

std::vector<Region> read_barrier(const Job& job, const Setting& given, std::vector<Path>& files, Warnings& warnings) {
    std::vector<Region> regions;
    Region first = RegionReader(job, files, warnings).read(given, &regions);
    regions.insert(regions.begin(), std::move(first));
    return regions;
}

Rules read_rules(const Job& job, std::vector<Path>& files, Warnings& warnings) {
    const Setting &stopes = job["stopes"], &cutoff = stopes["cutoff"];
    if (cutoff && !cutoff["grade"] && !cutoff["head_grade"]) cutoff.fail("give grade, head_grade or both");
    Rules rules;
    rules.block_size = *lengths_of(job["model"]["block_size"]);
    rules.auto_azimuth = stopes["azimuth"].text == "auto";
    rules.azimuth_by_body = stopes["azimuth"].text == "by_body";
    if (!rules.auto_azimuth && !rules.azimuth_by_body) rules.azimuth = stopes["azimuth"].maybe_number();
    if (stopes["origin"]) rules.origin = world_point(stopes["origin"].triple());
    rules.strike_axis = strike_axis_of(stopes);
    if (const Setting& density = job["model"]["waste_density"]) rules.waste_density = density_in(job, density);

    rules.pillar = *lengths_of(stopes["pillar"]);
    rules.cutoff = {cutoff["field"].text, cutoff["grade"].maybe_number(), cutoff["head_grade"].maybe_number(),
                    cutoff["grade_field"].text, cutoff["head_grade_field"].text};
    const Setting& radii = stopes["max_hydraulic_radius"];
    rules.max_hydraulic_radius = radii_of(radii);
    rules.radius_fields = {radii["hangingwall_field"].text, radii["footwall_field"].text, radii["back_field"].text,
                           radii["ends_field"].text};
    rules.max_waste = stopes["max_waste"].maybe_number();
    stopes["fixed_cost"].read_into(rules.fixed_cost);
    stopes["mining_recovery"].read_into(rules.mining_recovery);
    if (const Setting& cap = stopes["max_share"]) rules.max_share = {field_region(cap), cap["share"].number()};
    read_dilution(job, rules);

    RegionReader regions(job, files, warnings);
    for (const Setting& region : stopes["include"].items) rules.include.push_back(regions.read(region));
    std::vector<Region> lines;  // last, so that the others keep their numbers in messages
    for (const Setting& region : stopes["exclude"].items) rules.exclude.push_back(regions.read(region, &lines));
    std::ranges::move(lines, std::back_inserter(rules.exclude));
    for (const Setting& given : stopes["zones"].items) {
        Zone& zone = rules.zones.emplace_back(read_zone(given, regions));
        zone.method = read_zone_method(job, given, files, warnings);
        zone.fill_cost = own_fill_cost(job, given);
    }
    rules.zone_pillar = stopes["zone_pillar"].maybe_number();
    rules.sill_pillars = sill_pillars_in(stopes["sill_pillars"]);
    rules.stages = stages_in(stopes);
    rules.design_cutoff = design_cutoff_in(stopes["design_cutoff"]);
    rules.simulations = simulations_in(job);
    rules.confidence = stopes["confidence"].maybe_number();
    return rules;
}

}  // namespace stopewright
