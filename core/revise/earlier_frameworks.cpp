#include "core/revise/earlier_frameworks.h"

#include "core/foundation/base/input_error.h"
#include "core/solve/azimuths.h"

namespace stopewright::revising {
namespace {

StoredFramework stored_as(const std::string& name, const StoredDesign& earlier) {
    const auto found = std::ranges::find(earlier.frameworks, name, &StoredFramework::name);
    return found != earlier.frameworks.end() ? *found : StoredFramework();
}

// How far a place has moved along each axis of the framework, which turns about a corner of the model.
Vec3 shift_since(const StoredFramework& stored, const Problem& own) {
    if (!stored.to_world) return {};
    const Vec3 shift = own.site().framework.to_world.inverse().placement()(stored.to_world->shift);
    return length(shift) < 1e-6 ? Vec3{} : shift;
}

// Returns whether the base is one that the design must state, since the job does not.
bool fix_base(Planes* planes, std::optional<double> earlier, double shift, double usual) {
    if (planes == nullptr || !planes->listed.empty() || (planes->base && !planes->auto_base)) return false;
    const bool was_to_be_found = std::exchange(planes->auto_base, false);
    planes->base = earlier ? *earlier + shift : usual;
    return was_to_be_found || planes->base != usual;
}

// `own` has its azimuth. Adds the bases that the job does not state to `bases`, under the group's keys.
FixedFramework with_earlier_planes(const Problem& own, const ZoneGroup& group, const StoredFramework& stored,
                                   Bases& bases) {
    const Framework& framework = own.site().framework;
    const Directions axes = directions_of(own);
    const Vec3 shift = shift_since(stored, own);
    Method method = own.method();
    const auto [levels, sections] = planes_of(method);
    Bases found;
    if (fix_base(levels, stored.level_base, shift[axes.up], framework.origin[axes.up]))
        found[levels_key(shape_rules_of(method))] = levels->base.value_or(0);
    if (fix_base(sections, stored.section_base, shift[axes.strike], framework.origin[axes.strike]))
        found["sections"] = sections->base.value_or(0);

    std::optional<Problem> fixed;
    try {
        fixed = own.with(method);
    } catch (const BadInput& error) {
        refuse("revise.from", "the earlier design's levels and sections do not suit this job: {}", error.what());
    }
    for (const auto& [key, base] : found) bases[group.key(key)] = base;
    std::vector<PlacedDivision> divisions = stored.divisions;
    for (PlacedDivision& each : divisions) {
        each.up = {each.up.low + shift[axes.up], each.up.high + shift[axes.up]};
        each.along = {each.along.low + shift[axes.strike], each.along.high + shift[axes.strike]};
    }
    return {group.name, *fixed, {}, std::move(divisions)};
}

// A zone with its own method takes that as it has been fixed.
Problem with_planes_of_zones(const Problem& whole, std::span<const ZoneGroup> groups,
                             const std::vector<FixedFramework>& own) {
    if (!has_zone_methods(whole.rules()) || std::holds_alternative<Drawn>(whole.method())) return whole;
    Rules rules = whole.rules();
    for (std::size_t n = 0; n < groups.size(); ++n) {
        if (!groups[n].method) continue;
        ZoneMethod fixed = *groups[n].method;
        fixed.method = own[n].problem.method();
        rules.zones[groups[n].zones[0] - 1].method = std::make_shared<ZoneMethod>(std::move(fixed));
    }
    return whole.under(std::move(rules), whole.method());
}

// The check reads each framework's own bases from the design, if the job leaves them to be found.
Problem with_bases_left_to_each(const Problem& whole, Bases& bases, const std::vector<FixedFramework>& own) {
    Method method = whole.method();
    const auto [levels, sections] = planes_of(method);
    const bool shares_levels = !shape_rules_of(method).is_flat;
    if (levels != nullptr && shares_levels) {
        const Planes fixed = shape_rules_of(own[0].problem.method()).levels.value_or(*levels);
        if (levels->auto_base) bases["levels"] = fixed.base.value_or(0);
        *levels = fixed;
    }
    for (const auto& [planes, key] : {std::pair(sections, "sections"), {shares_levels ? nullptr : levels, "panels"}}) {
        const auto is_of_these = [key = key](const auto& base) { return base.first.ends_with(key); };
        if (planes == nullptr || planes->placed || !planes->listed.empty() || std::ranges::none_of(bases, is_of_these))
            continue;
        planes->auto_base = true;
        for (const FixedFramework& framework : own) {
            const Drawn shape = shape_rules_of(framework.problem.method());
            const std::optional<Planes>& fixed = planes == sections ? shape.sections : shape.levels;
            if (!fixed) continue;
            bases[ZoneGroup{framework.name, {}, {}}.key(key)] = fixed->base.value_or(0);
        }
    }
    return whole.with(std::move(method));
}

}  // namespace

MethodPlanes planes_of(Method& method) {
    const auto given = [](std::optional<Planes>& planes) { return planes ? &*planes : nullptr; };
    if (auto* slices = std::get_if<SliceMethod>(&method)) return {&slices->levels, &slices->sections};
    if (auto* boxes = std::get_if<BoxMethod>(&method)) return {given(boxes->levels), given(boxes->sections)};
    if (auto* drawn = std::get_if<Drawn>(&method)) return {given(drawn->levels), given(drawn->sections)};
    return {};
}

FixedFrameworks earlier_frameworks(const Problem& problem, const StoredDesign& earlier) {
    Bases bases;
    Problem whole = problem;
    if (problem.rules().auto_azimuth) {
        const std::optional<double> azimuth = stored_as("", earlier).azimuth;
        bases["azimuth"] = azimuth ? *azimuth : azimuth_of_ore(problem);
        whole = problem.at_azimuth(bases["azimuth"], problem.method());
    }
    const std::vector<ZoneGroup> groups = zone_groups(whole);
    if (groups.empty()) {
        FixedFramework only = with_earlier_planes(whole, {}, stored_as("", earlier), bases);
        return {only.problem, std::move(bases), {only}};
    }

    std::vector<FixedFramework> own;
    for (const ZoneGroup& group : groups) {
        StoredFramework stored = stored_as(group.name, earlier);
        if (group.is_auto)
            bases[group.key("azimuth")] = stored.azimuth ? *stored.azimuth : azimuth_of_ore(problem_of(whole, group));
        if (!own.empty() && group.shares_levels)
            stored.level_base = stored_as("", earlier).level_base;  // which all share
        FixedFramework& framework =
            own.emplace_back(with_earlier_planes(problem_of(whole, group, bases), group, stored, bases));
        framework.from_job = framework.problem.site().framework.to_world.inverse().placement() *
                             whole.site().framework.to_world.placement();
    }
    whole = with_bases_left_to_each(with_planes_of_zones(whole, groups, own), bases, own);
    return {whole, std::move(bases), std::move(own)};
}

}  // namespace stopewright::revising
