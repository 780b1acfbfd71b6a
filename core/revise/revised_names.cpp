#include "core/revise/revised_names.h"

#include "core/revise/names.h"

namespace stopewright::revising {
namespace {

// `gone` are the earlier stopes that no longer stand, and whose names are therefore free.
void give_names(const Problem& problem, std::span<const StoredStope* const> gone, std::span<PlacedStope* const> found,
                NameRegister& names) {
    const Site& site = problem.site();
    const Placement from_world = site.framework.to_world.inverse().placement();
    std::vector<Mesh> gone_solids;
    for (const StoredStope* stope : gone) gone_solids.push_back(placed(stope->shape.solid, from_world));
    std::vector<const Mesh*> before, after;
    for (const Mesh& solid : gone_solids) before.push_back(&solid);
    for (const PlacedStope* stope : found) after.push_back(&stope->solid);
    const std::vector<int> matches = match_by_ground(before, after);

    const bool by_level = problem.reporting().names_by_level || site.zones.size() > 1;
    for (std::size_t n = 0; n < found.size(); ++n) {
        PlacedStope& stope = *found[n];
        if (matches[n] < 0) {
            names.name_designed(site.zones[stope.zone].name, by_level, stope);
        } else {
            stope.name = gone[matches[n]]->name();
            stope.number = gone[matches[n]]->shape.number;
        }
    }
}

}  // namespace

std::set<std::string> name_found_stopes(const Problem& problem, const StoredDesign& earlier, std::span<Member> members,
                                        History& history) {
    std::set<std::string> standing;
    for (const Member& member : members)
        if (member.is_earlier()) standing.insert(member.stope.name);

    NameRegister names(history);
    std::set<std::string> given;
    // A drive never takes the name of a stope, nor a stope that of a drive.
    for (const bool are_drives : {false, true}) {
        std::vector<const StoredStope*> gone;
        for (const StoredStope& stope : earlier.stopes)
            if (stope.shape.is_drive == are_drives && !standing.contains(stope.name())) gone.push_back(&stope);
        std::vector<PlacedStope*> found;
        for (Member& member : members)
            if (member.stope.is_drive == are_drives && !member.is_earlier()) found.push_back(&member.stope);
        std::ranges::stable_sort(found, {}, [](const PlacedStope* stope) {
            return std::tuple(stope->level, stope->framework, stope->section, bounds(stope->solid.points).low);
        });
        give_names(problem, gone, found, names);
        for (const PlacedStope* stope : found) given.insert(stope->name);
    }
    return given;
}

}  // namespace stopewright::revising
