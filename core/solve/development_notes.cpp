#include "core/solve/development_notes.h"

#include <fmt/core.h>

#include <set>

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

}  // namespace

std::vector<std::string> notes_on(const Design& design, const Development& development, const Access& rules,
                                  const Surroundings& around) {
    std::vector<std::string> notes;
    note_crowded_floors(rules, development, notes);
    note_steep_lines(rules, development, notes);
    note_declines_undermined(design, development, notes);
    note_exclusions_crossed(around, development, notes);
    return notes;
}

}  // namespace stopewright
