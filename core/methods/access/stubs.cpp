#include "core/methods/access/stubs.h"

#include <fmt/core.h>

#include <map>
#include <set>
#include <utility>

#include "core/foundation/geometry/rounding.h"

namespace stopewright::access {
namespace {

class StubPlacer {
public:
    StubPlacer(Workings& workings, Kind kind, Stubs rules)
        : workings_(workings), mine_(workings.mine), kind_(kind), rules_(rules) {
        std::vector<Leg> legs;
        workings.graph.add_legs(legs);
        openings_ = Openings(std::move(legs));
    }

    // A decline's links run inwards, each after the one before it. A stub goes at the last place with room before the
    // spacing is used up; or failing that, at the first place after. Returns how many were late.
    int place_all() {
        const Graph& graph = workings_.graph;
        const std::vector<Link> links = graph.links;
        std::map<int, Stretch> ending_at;
        int late = 0;
        for (const Link& link : links) {
            const Line& line = graph.lines[link.line];
            if (line.kind != Kind::decline || line.status != Heading::Status::designed) continue;
            Stretch stretch = ending_at[link.from];
            const double metres = length(graph.points[link.to] - graph.points[link.from]);
            if (without_noise(stretch.metres + metres - rules_.spacing) > 0) {
                const bool was_late = without_noise(stretch.metres - rules_.spacing) > 0;
                if (place_in(stretch) && was_late) ++late;
            }
            stretch.metres += metres;
            stretch.untried.push_back(link);
            ending_at[link.to] = std::move(stretch);
        }
        return late;
    }

private:
    // Of decline, since the last stub.
    struct Stretch {
        double metres = 0;
        std::vector<Link> untried;
    };

    bool place_in(Stretch& stretch) {
        const std::vector<Link> links = std::exchange(stretch.untried, {});
        double beyond = 0;
        for (auto link = links.rbegin(); link != links.rend(); ++link) {
            if (placed_at_.contains(link->to) || place_at_end_of(*link)) {
                stretch.metres = beyond;
                return true;
            }
            beyond += length(workings_.graph.points[link->to] - workings_.graph.points[link->from]);
        }
        return false;
    }

    // Square to the decline, on either side. A sump falls away from it, so that it holds water.
    bool place_at_end_of(const Link& link) {
        Graph& graph = workings_.graph;
        const Vec3 start = graph.points[link.to];
        const Vec3 fall{0, 0, kind_ == Kind::sump ? -0.98 * mine_.rules.decline.gradient : 0};
        for (const double side : {1, -1}) {
            const Vec3 direction = left_of(plan_direction(start - graph.points[link.from])) * side + fall;
            const Vec3 end = start + direction * (rules_.length / length(direction));
            if (!is_clear(start, end)) continue;
            workings_.raises.emplace_back(link.to, graph.extend(link.to, end, graph.add(Line{kind_})));
            workings_.mine.ground.headings.add(start, end, kind_);
            placed_at_.insert(link.to);
            return true;
        }
        return false;
    }

    // No other heading is nearer to any point of it than the decline is, or than a pillar.
    bool is_clear(Vec3 start, Vec3 end) const {
        const int steps = 1 + static_cast<int>(without_noise(2 * rules_.length / mine_.width()));
        for (int step = 1; step <= steps; ++step) {
            const double along = rules_.length * step / steps;
            if (openings_.is_within(start + (end - start) * (1.0 * step / steps),
                                    std::min(0.9 * along, pillar_of(mine_.rules))))
                return false;
        }
        return mine_.ground.is_clear(start, end, kind_);
    }

    Workings& workings_;
    const Mine& mine_;
    Kind kind_;
    Stubs rules_;
    Openings openings_;
    std::set<int> placed_at_;  // points of the decline; two branches may ask for the same
};

}  // namespace

std::vector<std::string> add_stubs(Workings& workings) {
    const Access& rules = workings.mine.rules;
    std::vector<std::string> notes;
    const auto add = [&](const std::optional<Stubs>& stubs, Kind kind, const char* key) {
        if (!stubs) return;
        if (const int late = StubPlacer(workings, kind, *stubs).place_all(); late > 0)
            notes.push_back(
                fmt::format("For want of room beside the decline, {} of access.{} are over {:g} from the one before.",
                            late, key, stubs->spacing));
    };
    add(rules.stockpile_bays, Kind::stockpile_bay, "stockpile_bays");
    add(rules.sumps, Kind::sump, "sumps");
    return notes;
}

}  // namespace stopewright::access
