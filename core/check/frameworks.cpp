// Where zones have their own azimuths or methods: the stopes of each framework in its own axes, and then the room
// between them.
#include "core/problem/frameworks.h"

#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {

std::vector<Fault> check_frameworks(const Problem& problem, const Design& design) {
    const std::vector<ZoneGroup> groups = zone_groups(problem);
    Inspection in(problem, design);
    std::vector<std::size_t> group_of(design.stopes.size());
    for (std::size_t group = 0; group < groups.size(); ++group) {
        Design own{.bases = groups[group].own(design.bases)};
        if (groups[group].shares_levels && design.bases.contains("levels"))
            own.bases["levels"] = design.bases.at("levels");  // which all share
        std::vector<int> numbers;
        for (const Subject& stope : in.stopes) {
            if (!groups[group].has(stope.zone)) continue;
            group_of[stope.number] = group;
            numbers.push_back(stope.number);
            own.stopes.push_back(design.stopes[stope.number]);
        }
        std::vector<int> raises;
        for (int n = 0; n < std::ssize(design.raises); ++n) {
            if (design.raises[n].zone != groups[group].name) continue;
            raises.push_back(n);
            own.raises.push_back(design.raises[n]);
        }
        if (numbers.empty()) continue;
        for (Fault& fault : check(problem_of(problem, groups[group], design.bases), own)) {
            if (fault.stope >= 0) fault.stope = numbers[fault.stope];
            if (fault.raise >= 0) fault.raise = raises[fault.raise];
            in.add(std::move(fault));
        }
    }

    const double pillar = pillar_between_frameworks(problem.rules());
    std::vector<Box> boxes;
    for (const Subject& stope : in.stopes) boxes.push_back(stope.solid.box());
    const BoxIndex index(boxes);
    in_parallel(boxes.size(), [&](std::size_t n) {
        const Subject& stope = in.stopes[n];
        index.near(boxes[n].grown(pillar), [&](std::size_t next) {
            const Subject& other = in.stopes[next];
            if (group_of[other.number] == group_of[stope.number]) return;
            const std::string& name = design.stopes[other.number].name;
            if (const double shared = shared_volume(stope.solid, other.solid, boxes[n]);
                shared > Inspection::volume_slack(stope.solid, stope.is_drawn || other.is_drawn)) {
                in.add(stope, "overlap", "it shares a volume of {:.2f} with {}", shared, name);
            } else if (const double apart = distance(stope.solid, other.solid, pillar); apart < pillar - slack) {
                in.add(stope, "pillar", "it is {:.4g} from {}, which has another azimuth or method, and must be {:g}",
                       apart, name, pillar);
            }
        });
    });

    std::erase_if(in.stopes, [&](const Subject& stope) { return !groups[group_of[stope.number]].shares_levels; });
    if (!in.shape.is_flat) check_placed_levels(in);
    return in.take_faults();
}

}  // namespace stopewright::checking
