#include "plugin/job/site_reader.h"

#include <map>

#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "importers/shapes/shapes.h"

namespace stopewright {
namespace {

// Which one of the ways of giving a region this uses, once its other keys are seen to belong to that way.
std::string way_of(const Setting& region) {
    static const std::map<std::string, std::string_view> ways{{"field", "values min max as_waste"},
                                                              {"box", "standoff"},
                                                              {"strings", "bottom top standoff"},
                                                              {"solids", "standoff"},
                                                              {"below", "standoff"}};
    const auto given = std::ranges::find_if(ways, [&](const auto& way) { return !!region[way.first]; });
    if (given == ways.end()) region.fail("say where, with one of field, box, strings, solids and below");
    for (const Setting& key : region.items)
        if (key.key != given->first && std::ranges::count(words(given->second), key.key) == 0)
            key.fail("this does not go with {}; make it a region of its own, or remove it", given->first);
    return given->first;
}

std::vector<bool> matching_rows(const Setting& region, const BlockModel& model, Warnings& warnings) {
    if (!region["values"] && !region["min"] && !region["max"]) region.fail("a field needs values, or a min or max");
    const bool is_range = region["min"] || region["max"];
    const Column& field =
        is_range ? model.table.numbers(region["field"].text) : model.table.column(region["field"].text);
    const double low = region["min"].maybe_number().value_or(-infinity),
                 high = region["max"].maybe_number().value_or(infinity);
    if (low > high) region.fail("min ({}) is above max ({}); swap them", low, high);
    std::vector<bool> label_matches(field.labels.size() + 1);
    std::vector<double> numbers;
    for (const Setting& value : region["values"].items) {
        if (value.kind == Setting::Kind::number) numbers.push_back(value.number());
        for (std::size_t n = 0; n < field.labels.size(); ++n)
            label_matches[n + 1] = label_matches[n + 1] || same_letters(field.labels[n], value.text);
    }
    const bool has_values = !!region["values"];
    std::vector<bool> rows(model.table.rows);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const bool is_listed =
            field.has_text(row) ? label_matches[field.codes[row]] : std::ranges::count(numbers, field[row]) > 0;
        rows[row] = (!has_values || is_listed) && (!is_range || (field[row] >= low && field[row] <= high));
    }
    if (std::ranges::count(rows, true) == 0)
        warnings.push_back(
            fmt::format("{}: {}: no row of the model has such a {}", region.place, region.path, field.name));
    return rows;
}

class RegionReader {
public:
    RegionReader(const Job& job, const Site& site, std::vector<Path>& files, Warnings& warnings)
        : job_(job),
          model_(site.model),
          from_world_(site.framework.placement.inverse()),
          world_(model_.placement.bounds(model_.frame)),
          files_(files),
          warnings_(warnings) {}

    Region read(const Setting& region, bool is_exclusion) {
        const std::string way = way_of(region);
        if (way == "field") return Region(matching_rows(region, model_, warnings_));
        const double standoff = region["standoff"].maybe_number().value_or(0);
        if (standoff > 0 && !is_exclusion && way != "below")
            region["standoff"].fail("a stand-off is kept from exclusions and beneath surfaces only; remove it");
        if (is_exclusion && way == "below")
            region["below"].fail("to keep stopes beneath a surface, put this under stopes.include");
        if (way == "strings") {
            const Prism prism = read_prism(region, standoff);
            const Mesh walls = placed(prism.walls, from_world_);
            return {checked(region, prism.solid, standoff), standoff, &walls};
        }
        Mesh mesh;
        if (way == "box") {
            const Box box{region["box"]["min"].triple(), region["box"]["max"].triple()};
            if (box.empty()) region["box"].fail("it is back to front: min must be below max on every axis");
            mesh = box_mesh(box);
        } else {
            const Path path = job_.path_in(region[way]);
            for (const Wireframe& wireframe :
                 noted(way == "solids" ? read_solids(path) : read_wireframes(path)).wireframes)
                mesh.append(wireframe.mesh);
        }
        if (way == "below") return {checked(region, ground_beneath(mesh, standoff, world_.low.z - 1), 0), 0};
        return {checked(region, mesh, standoff), standoff};
    }

private:
    Shapes noted(Shapes shapes) {
        std::ranges::copy(shapes.files, std::back_inserter(files_));
        std::ranges::copy(shapes.warnings, std::back_inserter(warnings_));
        return shapes;
    }

    Mesh checked(const Setting& region, const Mesh& mesh, double standoff) {
        if (!overlap(bounds(mesh.points).grown(standoff), world_))
            warnings_.push_back(fmt::format("{}: {}: it lies wholly outside the model; check its coordinates",
                                            region.place, region.path));
        return placed(mesh, from_world_);
    }

    Prism read_prism(const Setting& region, double standoff) {
        if (region["bottom"] && region["top"] && region["bottom"].number() >= region["top"].number())
            region.fail("it is back to front: bottom must be below top");
        const Shapes shapes = noted(read_strings(job_.path_in(region["strings"])));
        for (const Polyline& string : shapes.strings)
            if (!string.is_closed())
                region["strings"].fail(
                    "string {} of {}, which starts at ({:.2f}, {:.2f}), is open; close it in the host, so that its "
                    "last point repeats its first",
                    string.number, region["strings"].text, string.points[0].x, string.points[0].y);
        const double bottom = region["bottom"].maybe_number().value_or(
            std::min(world_.low.z, region["top"].maybe_number().value_or(infinity)) - 1);
        const double top = region["top"].maybe_number().value_or(std::max(world_.high.z, bottom) + 1);
        return prism_of(shapes.strings, bottom - standoff, top + standoff);
    }

    const Job& job_;
    const BlockModel& model_;
    Placement from_world_;
    Box world_;
    std::vector<Path>& files_;
    Warnings& warnings_;
};

std::vector<bool> barren_rows(const Setting& stopes, const BlockModel& model, Warnings& warnings) {
    std::vector<bool> barren;
    for (const bool is_exclusion : {false, true}) {
        for (const Setting& region : stopes[is_exclusion ? "exclude" : "include"].items) {
            if (way_of(region) != "field" || !region["as_waste"].flag()) continue;
            const std::vector<bool> rows = matching_rows(region, model, warnings);
            barren.resize(rows.size());
            for (std::size_t row = 0; row < rows.size(); ++row) barren[row] = barren[row] || rows[row] == is_exclusion;
        }
    }
    return barren;
}

StopeLimits with_limits(StopeLimits limits, const Setting& given) {
    if (given["head_grade"]) limits.head_grade = given["head_grade"].number();
    if (given["max_waste"]) limits.max_waste = given["max_waste"].number();
    limits.fixed_cost = given["fixed_cost"].maybe_number().value_or(limits.fixed_cost);
    limits.mining_recovery = given["mining_recovery"].maybe_number().value_or(limits.mining_recovery);
    return limits;
}

Zone read_zone(const Setting& given, const Site& site, const Economics& economics, RegionReader& regions) {
    Zone zone{plain_name(given["name"].text, 20), with_limits(site.zones[0].limits, given),
              regions.read(given["where"], false)};
    if (same_letters(zone.name, "STOPE") ||
        std::ranges::any_of(site.zones, [&](const Zone& other) { return same_letters(other.name, zone.name); }))
        given["name"].fail("stopes would be named {}, as others are; choose another name", zone.name);
    if (given["where"]["as_waste"])
        given["where"]["as_waste"].fail("this is for stopes.include and stopes.exclude; remove it");
    if ((given["mining_cost"] || given["processing_cost"]) && !economics.field.empty() &&
        economics.field_kind != Economics::FieldKind::nsr)
        given.fail("a zone's own costs need economics.metals or economics.nsr; remove them");
    zone.limits.extra_cost =
        given["mining_cost"].maybe_number().value_or(economics.mining_cost) - economics.mining_cost +
        given["processing_cost"].maybe_number().value_or(economics.processing_cost) - economics.processing_cost;
    return zone;
}

}  // namespace

Site read_site(const Job& job, const ModelFile& source, const Economics& economics, std::vector<Path>& files,
               Warnings& warnings) {
    const Setting &stopes = job["stopes"], &cutoff = stopes["cutoff"];
    const BlockModel& model = source.model;
    std::optional<double> waste_density = job["model"]["waste_density"].maybe_number();
    if (waste_density) waste_density = in_model_units(*waste_density, model_options(job));
    if (cutoff && !cutoff["grade"] && !cutoff["head_grade"]) cutoff.fail("give grade, head_grade or both");
    Site site{model,
              Rock(model, economics, {cutoff["field"].text, cutoff["grade"].maybe_number()}, waste_density,
                   barren_rows(stopes, model, warnings), warnings),
              make_framework(model, job["model"]["block_size"].triple(),
                             {stopes["azimuth"].maybe_number(), stopes["origin"].maybe_triple()})};
    site.zones[0].limits.head_grade = cutoff["grade"].maybe_number();
    site.zones[0].limits = with_limits(with_limits(site.zones[0].limits, cutoff), stopes);

    RegionReader regions(job, site, files, warnings);
    for (const Setting& region : stopes["include"].items)
        if (!region["as_waste"].flag()) site.include.push_back(regions.read(region, false));
    for (const Setting& region : stopes["exclude"].items)
        if (!region["as_waste"].flag()) site.exclude.push_back(regions.read(region, true));
    for (const Setting& zone : stopes["zones"].items) site.zones.push_back(read_zone(zone, site, economics, regions));
    for (const Setting& sill : stopes["sill_pillars"].items) {
        site.sill_pillars.push_back({sill["bottom"].number(), sill["top"].number()});
        if (site.sill_pillars.back().length() <= 0) sill.fail("it is back to front: bottom must be below top");
    }
    return site;
}

}  // namespace stopewright
