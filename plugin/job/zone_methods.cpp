#include "plugin/job/zone_methods.h"

#include "core/foundation/base/text.h"
#include "plugin/job/method_reader.h"
#include "plugin/job/rules_reader.h"

namespace stopewright {
namespace {

// These say where a zone is, and how it is valued and worked. They are no part of its method.
constexpr std::string_view keys_of_the_zone_itself =
    "name where suits tonnes_per_day backfill azimuth head_grade max_waste fixed_cost mining_recovery mining_cost "
    "processing_cost max_hydraulic_radius";

bool is_among(std::string_view keys, const Setting& setting) {
    return std::ranges::count(words(keys), setting.key) > 0;
}

// One solver can give each of its zones its own size, width and wall skins. Any other key needs a solver to itself.
bool needs_own_solver(const Setting& key) {
    const auto has_more_than = [&](std::string_view shared) {
        return std::ranges::any_of(key.items, [&](const Setting& item) { return !is_among(shared, item); });
    };
    if (key.key == "width") return has_more_than("min max");
    if (key.key == "dilution") return has_more_than("hangingwall footwall");
    return key.key != "size" && !is_among(keys_of_the_zone_itself, key);
}

void name_implied_method(Setting& job, const std::string& path) {
    const Setting& section = job.at(path);
    const Setting &lifts = section["cut_and_fill"], &rooms = section["room_and_pillar"], &stated = section["method"];
    if ((!lifts && !rooms) || (stated && !stated.is_default)) return;
    if (lifts && rooms)
        section.fail("cut_and_fill and room_and_pillar are both given; say which with method, or give each a zone");
    const Setting& implying = lifts ? lifts : rooms;
    Setting method{Setting::Kind::text, "method", path + ".method", implying.place, implying.key, false, {}};
    job.put(path + ".method", std::move(method));
}

// The job's keys that mean nothing to the zone's method, or that mean something else.
std::string_view keys_not_handed_down(const Setting& stopes, const Setting& zone) {
    const std::string& method = zone["method"] ? zone["method"].text : stopes["method"].text;
    const Setting& levels = stopes["levels"];
    if (method == "cut_and_fill" && method != stopes["method"].text) {
        // The limit for the walls of a blasted stope is not one for a heading that is steered along the ore.
        const bool are_levels_known = !levels["height"]["step"] && levels["base"].text != "auto";
        return are_levels_known ? "max_strike_angle" : "max_strike_angle levels";
    }
    if (!zone["orientation"] || zone["orientation"].text == stopes["orientation"].text) return "";
    return zone["orientation"].text == "flat" ? "levels min_dip max_strike_angle gradient drives" : "panels max_dip";
}

void warn_of_ignored_keys(const NamedMethod& method, const Setting& stopes, const Setting& zone, Warnings& warnings) {
    for (const Setting* key : method.ignored(stopes))
        if (key->path.starts_with(zone.path + "."))
            warnings.push_back(fmt::format("{}: method {} takes no notice of {}", key->place, method.name, key->path));
}

// Skins on the floor, the back and the ends are cut for the job's own method, and another does not take them over.
Dilution dilution_of_zone(const Setting& stopes, const Setting& zone, bool has_the_jobs_method) {
    Dilution skins = dilution_in(stopes["dilution"], {});
    if (!has_the_jobs_method) skins.floor = skins.back = skins.ends = 0;
    if (zone["dilution"]["hangingwall"]) skins.hangingwall_field.clear();
    if (zone["dilution"]["footwall"]) skins.footwall_field.clear();
    return dilution_in(zone["dilution"], skins);
}

}  // namespace

void name_implied_methods(Setting& job) {
    name_implied_method(job, "stopes");
    for (std::size_t n = 0; n < job["stopes"]["zones"].items.size(); ++n)
        name_implied_method(job, fmt::format("stopes.zones.{}", n));
}

Setting stopes_of_zone(const Setting& stopes, const Setting& zone) {
    Setting own = stopes;
    own.path = zone.path;
    own.place = zone.place;
    const std::string_view left_behind = keys_not_handed_down(stopes, zone);
    std::erase_if(own.items, [&](const Setting& key) { return key.key == "zones" || is_among(left_behind, key); });
    for (const Setting& key : zone.items)
        if (!is_among(keys_of_the_zone_itself, key) || key.key == "max_hydraulic_radius") own.put(key.key, key);
    return own;
}

std::shared_ptr<const ZoneMethod> read_zone_method(const Job& job, const Setting& zone, std::vector<Path>& files,
                                                   Warnings& warnings) {
    if (std::ranges::none_of(zone.items, needs_own_solver)) return nullptr;
    const Setting stopes = stopes_of_zone(job["stopes"], zone);
    const NamedMethod& named = method_named(stopes["method"].text);
    const Shaping shaping = read_shaping(job, stopes, files, warnings);
    warn_of_ignored_keys(named, stopes, zone, warnings);

    // A job that only values drawn stopes need not have all the keys of a method.
    const bool has_method = zone["method"] || named.fits(stopes);
    ZoneMethod own{.method = has_method ? named.read(stopes, shaping) : drawn_rules(stopes, shaping).shape,
                   .has_own_levels = zone["levels"] || zone["gradient"] || zone["pillar"] || zone["drives"],
                   .pillar = lengths_of(zone["pillar"]),
                   .dilution = dilution_of_zone(job["stopes"], zone, named.name == job["stopes"]["method"].text),
                   .backfill_dilution = backfill_dilution_in(job, zone["backfill_dilution"]),
                   .sill_pillars = sill_pillars_in(zone["sill_pillars"])};
    const bool has_tied_boxes = named.family == Family::boxes && stopes["sections"]["tie_boxes"].flag();
    if (named.family == Family::slices || has_tied_boxes) own.stages = stages_in(stopes);
    return std::make_shared<const ZoneMethod>(std::move(own));
}

}  // namespace stopewright
