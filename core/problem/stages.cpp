#include "core/problem/stages.h"

#include "core/foundation/base/input_error.h"
#include "core/problem/frameworks.h"

namespace stopewright {
namespace {

// What a zone states for itself holds for both of its stages, unless the stages are its own too.
void give_terms_of(const Stages::Stage& stage, bool is_own_stage, Zone& zone) {
    const auto give = [&](const std::optional<double>& of_stage, std::optional<double>& of_zone) {
        if (of_stage && (is_own_stage || !of_zone)) of_zone = of_stage;
    };
    give(stage.hangingwall, zone.hangingwall);
    give(stage.footwall, zone.footwall);
    give(stage.mining_recovery, zone.mining_recovery);
}

Zone zone_of_secondaries(const Rules& rules, int number, const Stages& stages) {
    Zone zone = number == 0 ? Zone() : rules.zones[number - 1];
    give_terms_of(stages.secondary, zone.method != nullptr, zone);
    zone.name = number == 0 ? "SECONDARY" : zone.name + "_S";
    zone.secondaries_of = number;
    // Its place and its framework are those of its primaries.
    zone.where = FieldRegion();
    zone.azimuth.reset();
    zone.auto_azimuth = zone.is_body = false;
    zone.body.clear();
    zone.method.reset();
    zone.suits.reset();
    return zone;
}

// The job's own numbers become those of its primaries, so first each zone is given what it would have taken from them.
void give_job_terms_of_primaries(const Stages::Stage& primary, Rules& rules) {
    for (int number = 1; number <= std::ssize(rules.zones); ++number) {
        const ZoneMethod* own = own_method_of(rules, number);
        const Dilution& skins = own != nullptr && own->dilution ? *own->dilution : rules.dilution;
        give_terms_of({0, skins.hangingwall, skins.footwall, rules.mining_recovery}, false, rules.zones[number - 1]);
    }
    rules.dilution.hangingwall = primary.hangingwall.value_or(rules.dilution.hangingwall);
    rules.dilution.footwall = primary.footwall.value_or(rules.dilution.footwall);
    rules.mining_recovery = primary.mining_recovery.value_or(rules.mining_recovery);
}

// A zone with an azimuth of its own has its sections along that.
Staging staging_of(const Stages& stages, const Rules& rules, int zone, const Site& site) {
    const std::optional<double> azimuth = zone > 0 ? rules.zones[zone - 1].azimuth : std::nullopt;
    const Framework own = azimuth && !rules.is_one_framework
                              ? make_framework(site.model(), site.framework.cell, {azimuth, rules.origin})
                              : site.framework;
    const Placement to_own = own.to_world.inverse().placement() * site.framework.to_world.placement();
    const int strike = static_cast<int>(rules.strike_axis);
    return {.along = to_own.rotation[strike],
            .base = stages.base.value_or(own.origin[strike]) - to_own.shift[strike],
            .primary_length = stages.primary.length,
            .secondary_length = stages.secondary.length};
}

Planes* sections_in(Method& method) {
    if (auto* slices = std::get_if<SliceMethod>(&method)) return &slices->sections;
    if (auto* boxes = std::get_if<BoxMethod>(&method)) return boxes->sections ? &*boxes->sections : nullptr;
    auto* drawn = std::get_if<Drawn>(&method);
    return drawn != nullptr && drawn->sections ? &*drawn->sections : nullptr;
}

}  // namespace

const Stages* stages_of(const Rules& rules, int zone) {
    const ZoneMethod* own = own_method_of(rules, zone);
    const std::optional<Stages>& stages = own != nullptr ? own->stages : rules.stages;
    return stages ? &*stages : nullptr;
}

Rules with_zones_for_secondaries(Rules rules) {
    if (std::ranges::any_of(rules.zones, [](const Zone& zone) { return zone.secondaries_of.has_value(); }))
        return rules;
    for (int number = 0, count = static_cast<int>(rules.zones.size()); number <= count; ++number) {
        const Stages* stages = stages_of(rules, number);
        if (stages == nullptr) continue;
        Zone secondaries = zone_of_secondaries(rules, number, *stages);
        if (std::ranges::count(rules.zones, secondaries.name, &Zone::name) > 0)
            refuse("stopes.zones", "secondary stopes are named {}, as a zone is; choose another name",
                   secondaries.name);
        rules.zones.push_back(std::move(secondaries));
        if (number > 0)
            give_terms_of(stages->primary, rules.zones[number - 1].method != nullptr, rules.zones[number - 1]);
    }
    if (rules.stages) give_job_terms_of_primaries(rules.stages->primary, rules);
    return rules;
}

void place_stages(const Rules& rules, Site& site) {
    for (int number = 1; number <= std::ssize(rules.zones); ++number) {
        const std::optional<int> primaries = rules.zones[number - 1].secondaries_of;
        const Stages* stages = primaries ? stages_of(rules, *primaries) : nullptr;
        if (stages == nullptr) continue;
        site.zones[number].stage = Stope::Stage::secondary;
        PlacedZone& first = site.zones[*primaries];
        first.stage = Stope::Stage::primary;
        first.secondaries = number;
        first.staging = staging_of(*stages, rules, *primaries, site);
    }
}

Method with_sections_of_stages(Method method, const Rules& rules, const Framework& framework) {
    Planes* sections = sections_in(method);
    if (!rules.stages || (sections == nullptr && std::holds_alternative<Drawn>(method))) return method;
    if (sections == nullptr)
        refuse("stopes.sections", "primaries and secondaries need method slices, or boxes with tie_boxes: true");

    const Stages& stages = *rules.stages;
    const int strike = static_cast<int>(rules.strike_axis);
    const double period = stages.primary.length + stages.secondary.length;
    const double base = stages.base.value_or(framework.origin[strike]);
    const double first = base + std::floor((framework.origin[strike] - base) / period + 1e-9) * period;
    *sections = {};
    for (int pair = 0; first + (pair - 1) * period < framework.bounds().high[strike]; ++pair)
        sections->listed.insert(sections->listed.end(),
                                {first + pair * period, first + pair * period + stages.primary.length});
    return method;
}

}  // namespace stopewright
