#include "core/solve/development_notes.h"

#include <fmt/core.h>

#include <set>

#include "core/check/egress.h"
#include "core/foundation/base/text.h"
#include "core/foundation/geometry/axes.h"
#include "core/foundation/geometry/clipper.h"

namespace stopewright {
namespace {

void note_declines_undermined(const Design& design, const Development& development, std::vector<std::string>& notes) {
    std::set<std::string> stopes;
    for (const Heading& heading : development.headings) {
        if (heading.kind != HeadingKind::decline || heading.status == Heading::Status::designed) continue;
        const Clipper clipper(coordinates(heading.solid));
        for (const Stope& stope : design.stopes) {
            const Mesh solid = coordinates(stope.solid);
            const Box box = bounds(solid.points);
            if (overlap(box, clipper.bounds()) && clipper.shared_with(solid, box) > 1) stopes.insert(stope.name);
        }
    }
    if (!stopes.empty())
        notes.push_back(
            fmt::format("Your decline passes through {} stopes, first {}; list it in stopes.exclude, with a stand-off, "
                        "to keep them off it.",
                        stopes.size(), *stopes.begin()));
}

void note_steep_lines(const Access& rules, const Development& development, std::vector<std::string>& notes) {
    constexpr double drawing_slack = 1.05;
    std::vector<const Heading*> steep;
    for (const Heading& heading : development.headings) {
        const Vec3 whole = coordinates(heading.points.back()) - coordinates(heading.points[0]);
        if (heading.status == Heading::Status::planned && heading.kind != HeadingKind::raise &&
            heading.metres > 2 * heading.profile.width &&
            std::abs(whole.z) > drawing_slack * rules.decline.gradient * heading.metres)
            steep.push_back(&heading);
    }
    if (!steep.empty())
        notes.push_back(
            fmt::format("{} of the planned lines are steeper than the gradient, first {}; they are used as they are.",
                        steep.size(), steep[0]->source));
}

void note_exclusions_crossed(const Surroundings& around, const Development& development,
                             std::vector<std::string>& notes) {
    for (const Barrier& barrier : around.barriers) {
        const Clipper clipper(barrier.solids);
        const auto is_in_it = [&](const Heading& heading) {
            const Mesh solid = coordinates(heading.solid);
            return heading.status != Heading::Status::mined && clipper.shared_with(solid, bounds(solid.points)) > 1;
        };
        if (const auto count = std::ranges::count_if(development.headings, is_in_it); count > 0)
            notes.push_back(fmt::format("{} headings cut into {}{}.", count, barrier.key,
                                        barrier.is_exclusion ? "; list it in access.avoid if none of ours may" : ""));
    }
}

void note_crowded_floors(const Access& rules, const Development& development, std::vector<std::string>& notes) {
    if (!development.has_crowded_floors || heading_pillar(rules) <= 0) return;
    notes.push_back(fmt::format(
        "Some floors and backs are less than {:g} apart in elevation, so crosscuts and ore drives keep "
        "out of each other but not the pillar of {:g} (access.pillar); stopes on levels would leave room for it.",
        rules.drives.profile.height + heading_pillar(rules), heading_pillar(rules)));
}

void note_ways_out(const Design& design, const Development& development, const Access& rules,
                   std::vector<std::string>& notes) {
    constexpr std::size_t most_named = 6;
    if (std::ranges::none_of(rules.raises, &ServiceRaise::is_way_out) || design.stopes.empty()) return;
    const std::vector<checking::WorkingLevel> levels = checking::working_levels_of(design, development, rules);
    std::vector<std::string> lacking;
    for (const checking::WorkingLevel& level : levels)
        if (!level.has_second_way_out)
            lacking.push_back(fmt::format("{} at {:.0f}", development.headings[level.heading].name, level.elevation));
    if (lacking.empty() && levels.size() == 1)
        return notes.push_back("The level that has stopes has a second way out, by a raise to the surface.");
    if (lacking.empty())
        return notes.push_back(fmt::format(
            "Each of the {} levels that have stopes has a second way out, by raises to the surface.", levels.size()));
    const std::size_t count = lacking.size();
    lacking.resize(std::min(count, most_named));
    notes.push_back(fmt::format(
        "{} of the {} levels that have stopes have NO second way out to the surface{}: {}. A raise needs a clear place "
        "that can be reached in a straight line, and ground over it: give access.surface if the way in is no higher.",
        count, levels.size(), count > most_named ? ", first" : "", joined(lacking)));
}

void note_missing_stubs(const Development& development, const Access& rules, std::vector<std::string>& notes) {
    const auto note = [&](const std::optional<Stubs>& stubs, HeadingKind kind, const char* key) {
        if (stubs && !development.headings.empty() &&
            std::ranges::count(development.headings, kind, &Heading::kind) == 0)
            notes.push_back(
                fmt::format("None of access.{} is designed: they go only on a decline that this run lays out, after "
                            "each {:g} of it.",
                            key, stubs->spacing));
    };
    note(rules.stockpile_bays, HeadingKind::stockpile_bay, "stockpile_bays");
    note(rules.sumps, HeadingKind::sump, "sumps");
}

}  // namespace

std::vector<std::string> notes_on(const Design& design, const Development& development, const Access& rules,
                                  const Surroundings& around) {
    std::vector<std::string> notes;
    note_ways_out(design, development, rules, notes);
    note_missing_stubs(development, rules, notes);
    note_crowded_floors(rules, development, notes);
    note_steep_lines(rules, development, notes);
    note_declines_undermined(design, development, notes);
    note_exclusions_crossed(around, development, notes);
    return notes;
}

}  // namespace stopewright
