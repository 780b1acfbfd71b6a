#include "plugin/job/method_reader.h"

#include "core/foundation/base/text.h"
#include "core/problem/directions.h"
#include "core/problem/rule_records.h"
#include "plugin/job/rules_reader.h"

namespace stopewright {
namespace {

constexpr std::string_view read_by_all =
    "method azimuth origin include exclude sill_pillars mining_recovery flat_dilution strike_axis zone_pillar "
    "design_cutoff";
// Besides its rules, which each have a record.
constexpr std::string_view framework_of_slices = "levels panels orientation part_stopes outline_points gradient drives";

constexpr std::array methods{
    NamedMethod{"packing", Family::boxes, "size", "levels shaper"},
    NamedMethod{"sens-topal", Family::boxes, "size", "levels shaper"},
    NamedMethod{"sandanayake", Family::boxes, "size", "levels shaper sets order top_share"},
    NamedMethod{"slices", Family::slices, "width sections", framework_of_slices},
    NamedMethod{"envelope", Family::envelope, "size", "levels order reverse cutoffs"},
    NamedMethod{"nikbin", Family::envelope, "size", "levels"},
    NamedMethod{"mvn", Family::envelope, "size", "levels order reverse"},
    NamedMethod{"floating", Family::envelope, "size", "levels cutoffs"},
    NamedMethod{"boundary", Family::boundary, "", "stope_block trough_angle wall_angle trough_position"},
    NamedMethod{"raises", Family::raises, "raises height max_radius",
                "levels min_dip width_share min_raise_dip resolution raise_cost access_cost given_raises"},
    NamedMethod{"cut_and_fill", Family::lifts, "cut_and_fill width", "levels max_strike_angle"},
    NamedMethod{"room_and_pillar", Family::rooms, "room_and_pillar", ""},
};

std::vector<const Setting*> keys_besides(const Setting& stopes, const std::string& read) {
    std::vector<const Setting*> found;
    for (const Setting& item : stopes.items)
        if (!item.is_default && std::ranges::count(words(read), item.key) == 0) found.push_back(&item);
    return found;
}

std::string keys_of_separate_stopes() {
    return keys_kept_by(KeptBy::separate_stopes) + keys_kept_by(KeptBy::separate_stopes_and_floating);
}

// Keys that other separate stopes keep, but that mean nothing to lifts or to rooms. Both have their spans from their
// own keys, and skins only on their two walls. Rooms have their own pillars too, and no fill.
void add_keys_that_lifts_or_rooms_ignore(Family family, const Setting& stopes, std::vector<const Setting*>& ignored) {
    const std::string_view whole_keys =
        family == Family::rooms ? "max_hydraulic_radius pillar backfill_dilution" : "max_hydraulic_radius";
    for (const Setting& key : stopes.items)
        if (!key.is_default && std::ranges::count(words(whole_keys), key.key) > 0) ignored.push_back(&key);
    std::ranges::copy(keys_besides(stopes["dilution"], "hangingwall footwall hangingwall_side"),
                      std::back_inserter(ignored));
    if (family == Family::rooms) return;

    const Setting& upright_pillar = stopes.at("pillar.2");
    if (upright_pillar && upright_pillar.number() > 0) ignored.push_back(&upright_pillar);
    std::ranges::copy(keys_besides(stopes["width"], "min max"), std::back_inserter(ignored));
}

// Unless it is given for each direction, which is read with the shaping.
std::optional<double> one_step_limit(const Setting& stopes) {
    return stopes["max_step"].kind == Setting::Kind::map ? std::nullopt : stopes["max_step"].maybe_number();
}

std::optional<Planes> planes_of(const Setting& given) {
    if (!given) return std::nullopt;
    const bool is_levels = given.key == "levels";
    Planes planes;
    if (const Setting& spacing = given[is_levels ? "height" : "length"]; spacing["step"]) {
        planes.placed = {spacing["min"].number(), spacing["max"].number(), spacing["step"].number()};
    } else {
        spacing.read_into(planes.spacing);
    }
    if (given["aligned"]) planes.aligned = given["aligned"].flag();
    given["cost"].read_into(planes.cost);
    if (const Setting& sills = given["sills"])
        planes.sills = {sills["thickness"].number(), sills["max_spacing"].number()};
    planes.auto_base = given["base"].text == "auto";
    if (!planes.auto_base) planes.base = given["base"].maybe_number();
    if (given["primary"]) planes.spacing = given["primary"]["length"].number();  // until the stages cut them
    planes.listed = given[is_levels ? "elevations" : "positions"].numbers();
    return planes;
}

Axis axis_named(char letter) { return static_cast<Axis>(letter - 'x'); }

AxisOrder order_of(const Setting& given) {
    const std::string letters = given && given.text != "all" ? given.text : "xyz";
    return {axis_named(letters[0]), axis_named(letters[1]), axis_named(letters[2])};
}

Dips dips_of(const Setting& given, Dips dips) {
    given["footwall"].read_into(dips.footwall);
    given["hangingwall"].read_into(dips.hangingwall);
    return dips;
}

// Sections are for slices unless they say otherwise, so that one job can serve both.
std::optional<Planes> sections_of_boxes(const Setting& stopes) {
    return stopes["sections"]["tie_boxes"].flag() ? planes_of(stopes["sections"]) : std::nullopt;
}

BoxMethod box_method(std::string_view name, const Setting& stopes) {
    BoxMethod method{.size = *size_of(stopes["size"]),
                     .levels = planes_of(stopes["levels"]),
                     .shaper = stopes["shaper"].flag(),
                     .sections = sections_of_boxes(stopes)};
    if (name == "sens-topal") method.solver = BoxMethod::Solver::sens_topal;
    if (name == "sandanayake") method.solver = BoxMethod::Solver::sandanayake;
    if (stopes["sets"]) method.sets = stopes["sets"].whole();
    stopes["top_share"].read_into(method.top_share);
    AxisOrder order = order_of(stopes["order"]);
    method.orders = {order};
    while (stopes["order"].text == "all" && std::ranges::next_permutation(order).found) method.orders.push_back(order);
    return method;
}

EnvelopeMethod envelope_method(std::string_view name, const Setting& stopes) {
    EnvelopeMethod method{.size = *size_of(stopes["size"]),
                          .levels = planes_of(stopes["levels"]),
                          .order = order_of(stopes["order"]),
                          .cutoffs = stopes["cutoffs"].numbers()};
    if (name == "nikbin") method.solver = EnvelopeMethod::Solver::nikbin;
    if (name == "mvn") method.solver = EnvelopeMethod::Solver::mvn;
    if (name == "floating") method.solver = EnvelopeMethod::Solver::floating;
    for (const std::string& axis : stopes["reverse"].texts()) method.reverse.push_back(axis_named(axis[0]));
    return method;
}

bool is_flat(const Setting& stopes) { return stopes["orientation"].text == "flat"; }

std::string_view keys_of_orientation(bool flat) { return flat ? "panels max_dip" : "levels min_dip max_strike_angle"; }

SliceMethod slice_method(const Setting& stopes, const Shaping& shaping) {
    SliceMethod method{.is_flat = is_flat(stopes), .shaping = shaping};
    for (const std::string_view key : words(keys_of_orientation(!method.is_flat)))
        if (stopes[key])
            stopes[key].fail("this is for orientation: {}; remove it, or change the orientation",
                             method.is_flat ? "steep" : "flat");
    if (!stopes["gradient"]["strings"] || stopes["levels"] || method.is_flat)
        method.levels = *planes_of(stopes.need(method.is_flat ? "panels" : "levels", "method slices"));
    method.sections = *planes_of(stopes["sections"]);
    method.width = *range_of(stopes["width"]);
    method.min_dip = dips_of(stopes["min_dip"], method.min_dip);
    stopes["max_strike_angle"].read_into(method.max_strike_angle);
    stopes["max_dip"].read_into(method.max_dip);
    method.max_step = one_step_limit(stopes);
    method.max_twist = stopes["max_twist"].maybe_number();

    using Part = SliceMethod::Part;
    constexpr std::array<std::pair<std::string_view, Part>, 5> parts{{{"half_height lower_half", Part::lower_half},
                                                                      {"half_height upper_half", Part::upper_half},
                                                                      {"half_length first_half", Part::first_half},
                                                                      {"half_length second_half", Part::second_half},
                                                                      {"quarter", Part::quarter}}};
    for (const std::string& given : stopes["part_stopes"].texts())
        for (const auto& [names, part] : parts)
            if (std::ranges::count(words(names), given) > 0) method.part_stopes.push_back(part);
    return method;
}

BoundaryMethod boundary_method(const Setting& stopes) {
    const auto read_angles = [](const Setting& given, BoundaryMethod::Angles& angles) {
        if (given) angles = {given["min"].number(), given["max"].number(), given["step"].number()};
    };
    BoundaryMethod method{.stope_block = lengths_of(stopes["stope_block"]),
                          .trough_position = stopes["trough_position"].maybe_number()};
    read_angles(stopes["trough_angle"], method.trough_angle);
    read_angles(stopes["wall_angle"], method.wall_angle);
    return method;
}

RaiseMethod raise_method(const Setting& stopes) {
    RaiseMethod method{.height = *range_of(stopes["height"]),
                       .max_radius = stopes["max_radius"].number(),
                       .resolution = stopes["resolution"].maybe_number(),
                       .levels = planes_of(stopes["levels"])};
    if (stopes["raises"].text != "auto") method.raises = stopes["raises"].whole();
    method.min_dip = dips_of(stopes["min_dip"], method.min_dip);
    stopes["width_share"].read_into(method.width_share);
    stopes["min_raise_dip"].read_into(method.min_raise_dip);
    stopes["raise_cost"].read_into(method.raise_cost);
    stopes["access_cost"].read_into(method.access_cost);
    for (const Setting& given : stopes["given_raises"].items) {
        const WorldPoint foot{given["x"].number(), given["y"].number(), given["bottom"].number()};
        method.given_raises.push_back(
            {foot, given["top"].number(), given["radius"].maybe_number(), given["fixed"].flag()});
    }
    return method;
}

CutAndFillMethod cut_and_fill_method(const Setting& stopes) {
    const Setting& given = stopes["cut_and_fill"];
    CutAndFillMethod method{.lift = given["lift"].number(),
                            .width = *range_of(stopes["width"]),
                            .drift_width = given["drift_width"].maybe_number(),
                            .levels = planes_of(stopes["levels"])};
    stopes["max_strike_angle"].read_into(method.max_strike_angle);
    given["ramp_gradient"].read_into(method.ramp_gradient);
    if (given["lifts_per_ramp"]) method.lifts_per_ramp = given["lifts_per_ramp"].whole();
    return method;
}

RoomAndPillarMethod room_and_pillar_method(const Setting& stopes) {
    const auto pair_in = [](const Setting& given) {
        return given.items.empty() ? std::array{given.number(), given.number()}
                                   : std::array{given.items[0].number(), given.items[1].number()};
    };
    const Setting& given = stopes["room_and_pillar"];
    RoomAndPillarMethod method{.room_width = given["room_width"].number(),
                               .pillar = pair_in(given["pillar"]),
                               .height = *range_of(given["height"]),
                               .offset_step = given["offset_step"].maybe_number()};
    given["max_gradient"].read_into(method.max_gradient);
    if (given["pillars_per_panel"]) method.pillars_per_panel = given["pillars_per_panel"].whole();
    if (given["offset"]) method.offset = pair_in(given["offset"]);
    return method;
}

Stages::Stage stage_in(const Setting& given) {
    return {given["length"].number(), given["dilution"]["hangingwall"].maybe_number(),
            given["dilution"]["footwall"].maybe_number(), given["mining_recovery"].maybe_number()};
}

// With `uses_defaults`, angles that the job leaves out are held to what slices would keep.
Drawn drawn_slices(const Setting& stopes, const Shaping& shaping, bool uses_defaults) {
    const SliceMethod usual;
    Drawn shape{.is_flat = is_flat(stopes),
                .width = range_of(stopes["width"]),
                .levels = planes_of(stopes[is_flat(stopes) ? "panels" : "levels"]),
                .sections = planes_of(stopes["sections"]),
                .has_part_stopes = !stopes["part_stopes"].items.empty(),
                .max_step = one_step_limit(stopes),
                .max_twist = stopes["max_twist"].maybe_number(),
                .shaping = shaping};
    const auto angle = [&](const char* key, double otherwise) {
        return uses_defaults ? stopes[key].maybe_number().value_or(otherwise) : stopes[key].maybe_number();
    };
    if (shape.is_flat) {
        shape.shaping.footwall_dip_field = shape.shaping.hangingwall_dip_field = "";
        shape.max_dip = angle("max_dip", usual.max_dip);
    } else {
        shape.max_strike_angle = angle("max_strike_angle", usual.max_strike_angle);
        if (uses_defaults || stopes["min_dip"]) shape.min_dip = dips_of(stopes["min_dip"], usual.min_dip);
    }
    return shape;
}

}  // namespace

std::span<const NamedMethod> all_methods() { return methods; }

const NamedMethod& method_named(std::string_view name) { return *std::ranges::find(methods, name, &NamedMethod::name); }

std::optional<Stages> stages_in(const Setting& stopes) {
    const Setting& sections = stopes["sections"];
    if (!sections["primary"] && !sections["secondary"]) return std::nullopt;
    const Stages stages{stage_in(sections.need("primary", "secondary")),
                        stage_in(sections.need("secondary", "primary")),
                        sections["base"].text == "auto" ? std::nullopt : sections["base"].maybe_number()};
    for (const char* key : {"length", "positions", "aligned"})
        if (sections[key]) sections[key].fail("primary and secondary give the sections their lengths; remove this");
    if (sections["base"].text == "auto")
        sections["base"].fail("with primaries and secondaries, give a number; `sweep` can try several");
    return stages;
}

bool NamedMethod::makes_separate_stopes() const {
    return family == Family::boxes || family == Family::slices || family == Family::lifts || family == Family::rooms;
}

bool NamedMethod::fits(const Setting& stopes) const {
    return std::ranges::all_of(words(needs), [&](std::string_view key) { return !!stopes[key]; });
}

Method NamedMethod::read(const Setting& stopes, const Shaping& shaping) const {
    for (const std::string_view key : words(needs)) stopes.need(key, fmt::format("method {}", name));
    if (family == Family::boxes) return box_method(name, stopes);
    if (family == Family::slices) return slice_method(stopes, shaping);
    if (family == Family::envelope) return envelope_method(name, stopes);
    if (family == Family::boundary) return boundary_method(stopes);
    if (family == Family::lifts) return cut_and_fill_method(stopes);
    if (family == Family::rooms) return room_and_pillar_method(stopes);
    return raise_method(stopes);
}

std::vector<const Setting*> NamedMethod::ignored(const Setting& stopes) const {
    std::string read = fmt::format("{} {} {}", read_by_all, needs, honours);
    if (makes_separate_stopes()) read += " " + keys_of_separate_stopes();
    if (family == Family::slices) read += " " + keys_kept_by(KeptBy::slices);
    if (name == "floating") read += " " + keys_kept_by(KeptBy::separate_stopes_and_floating);
    if (family == Family::boxes && sections_of_boxes(stopes)) read += " sections";
    std::vector<const Setting*> found = keys_besides(stopes, read);
    for (const Setting& key : stopes["min_dip"].items)
        if (family == Family::raises && key.key.ends_with("_field")) found.push_back(&key);
    if (family == Family::lifts || family == Family::rooms) add_keys_that_lifts_or_rooms_ignore(family, stopes, found);
    return found;
}

DrawnRules drawn_rules(const Setting& stopes, const Shaping& shaping) {
    const NamedMethod& method = method_named(stopes["method"].text);
    const Family family = method.family;
    DrawnRules rules;
    std::string read = fmt::format("{} {}", read_by_all, keys_of_separate_stopes());
    read = replaced(read, " dilution ", " ");  // a drawn solid is valued as it is
    if (family == Family::slices || (stopes["method"].is_default && !stopes["size"])) {
        rules.shape = drawn_slices(stopes, shaping, family == Family::slices);
        const std::string own = fmt::format("width sections {} {}", framework_of_slices, keys_kept_by(KeptBy::slices));
        const auto of_other_orientation = words(keys_of_orientation(!rules.shape.is_flat));
        for (const std::string_view key : words(own))
            if (std::ranges::count(of_other_orientation, key) == 0) read += fmt::format(" {}", key);
    } else if (family == Family::lifts || family == Family::rooms) {
        rules.shape = shape_rules_of(method.read(stopes, shaping));
        read += fmt::format(" {} {}", method.needs, method.honours);
    } else if (family == Family::boxes && !stopes["shaper"].flag()) {
        rules.shape = {.size = size_of(stopes["size"]),
                       .levels = planes_of(stopes["levels"]),
                       .sections = sections_of_boxes(stopes)};
        read += rules.shape.sections ? " size levels sections" : " size levels";
    }
    rules.ignored = keys_besides(stopes, read);
    // Nothing says where such planes lie.
    for (const Setting& item : stopes.items)
        if (item["base"].text == "auto" && std::ranges::count(rules.ignored, &item) == 0)
            rules.ignored.push_back(&item);
    if (const Setting& cost = stopes["levels"]["cost"]) rules.ignored.push_back(&cost);
    return rules;
}

}  // namespace stopewright
