#include "core/methods/sequence/panel.h"

#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "core/foundation/base/input_error.h"
#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/mesh.h"

namespace stopewright::sequence {
namespace {

// The bias puts a length that ends in 0.05, as many do, on one side however it was rounded on the way here.
double to_decimetre(double length) { return std::round(length * 10 + std::copysign(1e-6, length)) / 10; }

Vec3 default_pass(const std::vector<Stope>& stopes) {
    Box all;
    std::vector<double> across;
    for (const Stope& stope : stopes) {
        all.add(stope.box);
        across.push_back(stope.box.centre().y);
    }
    std::ranges::sort(across);
    return {all.low.x, across[across.size() / 2], 0};
}

// A point of the workings. Along a drift or a crosscut, places sort by their distance from the pass.
struct Place {
    int pass = 0;
    double elevation = 0;
    int side = 1;  // of the pass, along strike
    double along = 0;
    int turn = 0;  // the way that the crosscut leaves the drift; 0 on the drift itself
    double across = 0;

    auto operator<=>(const Place&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm in clang-tidy 14
    Place junction() const { return {pass, elevation, side, along, 0, 0}; }
    bool shares_drift_with(const Place& other) const {
        return pass == other.pass && elevation == other.elevation && side == other.side;
    }
};

// Where the stope's floor and back are reached, from the nearest ore pass.
std::array<Place, 2> ends_of(const Stope& stope, const std::vector<Vec3>& passes) {
    const Vec3 centre = stope.box.centre();
    const auto pass = std::ranges::min_element(
        passes, {}, [&](Vec3 p) { return std::abs(p.x - centre.x) + std::abs(p.y - centre.y); });
    const double along = to_decimetre(centre.x - pass->x), across = to_decimetre(centre.y - pass->y);
    Place floor{static_cast<int>(pass - passes.begin()),
                to_decimetre(stope.box.low.z),
                along < 0 ? -1 : 1,
                std::abs(along),
                0,
                std::abs(across)};
    if (across != 0) floor.turn = across < 0 ? -1 : 1;
    Place back = floor;
    back.elevation = to_decimetre(stope.box.high.z);
    return {floor, back};
}

// On each level a drift runs along strike from the nearest ore pass, and a crosscut turns off it to each stope's
// centre. Both are cut wherever a stope or a crosscut is reached.
void lay_out_drifts(Panel& panel) {
    std::map<double, int> levels;
    std::map<Place, int> segment_to;
    for (const Stope& stope : panel.stopes) {
        for (const Place& end : ends_of(stope, panel.rules.ore_passes)) {
            levels[end.elevation] = 0;
            segment_to.insert({{end, 0}, {end.junction(), 0}});
        }
    }
    for (int number = 0; auto& level : levels) level.second = number++;
    for (int number = 0; auto& entry : segment_to) entry.second = number++;

    std::optional<Place> last_junction, last;
    for (const auto& [place, number] : segment_to) {
        int parent = -1;
        if (place.turn != 0) {
            const bool goes_on = last && last->junction() == place.junction() && last->turn == place.turn;
            parent = goes_on ? number - 1 : segment_to.at(place.junction());
        } else {
            if (last_junction && last_junction->shares_drift_with(place)) parent = segment_to.at(*last_junction);
            last_junction = place;
        }
        const Vec3 pass{panel.rules.ore_passes[place.pass].x, panel.rules.ore_passes[place.pass].y, place.elevation};
        panel.segments.push_back({parent, levels.at(place.elevation), pass,
                                  pass + Vec3{place.side * place.along, place.turn * place.across, 0}});
        last = place;
    }
    for (Segment& segment : panel.segments) {  // only now, since a crosscut may sort before its junction
        if (segment.parent >= 0) segment.from = panel.segments[segment.parent].to;
        segment.metres = length(segment.to - segment.from);
        segment.cost = segment.metres * panel.rules.cost_per_metre;
    }
    for (std::size_t n = 0; n < panel.stopes.size(); ++n) {
        const auto [floor, back] = ends_of(panel.stopes[n], panel.rules.ore_passes);
        panel.work[n].access = {segment_to.at(floor), segment_to.at(back)};
        panel.work[n].floor_level = levels.at(floor.elevation);
    }
}

BoxIndex index_of(const std::vector<Stope>& stopes) {
    std::vector<Box> boxes;
    for (const Stope& stope : stopes) boxes.push_back(stope.box);
    return BoxIndex(boxes);
}

// A drift is in a stope if it runs within its box, or along its floor or back.
void find_stopes_on_drifts(Panel& panel) {
    constexpr double rounding = 0.06;  // drifts are laid out to the decimetre
    const BoxIndex index = index_of(panel.stopes);
    for (Segment& segment : panel.segments) {
        const Box line = bounds(std::array{segment.from, segment.to});
        index.near(line.grown(rounding), [&](int n) {
            const Box& box = panel.stopes[n].box;
            const auto overlaps = [&](int a) {
                return line.low[a] < box.high[a] - 1e-3 && line.high[a] > box.low[a] + 1e-3;
            };
            if (segment.metres > 0 && overlaps(0) && overlaps(1)) segment.through.push_back(n);
        });
    }
}

void take_workings(Panel& panel, Workings& workings) {
    panel.segments = std::move(workings.segments);
    for (std::size_t n = 0; n < panel.stopes.size(); ++n) {
        const Route& route = workings.routes[n];
        Work& work = panel.work[n];
        std::tie(work.access, work.also, work.hauled_through) =
            std::tie(route.access, route.also, route.hauled_through);
        work.floor_level = route.access[0] >= 0 ? panel.segments[route.access[0]].level : -1;
    }
}

void find_stopes_on_the_way(Panel& panel) {
    for (int n = 0; n < std::ssize(panel.stopes); ++n) {
        Work& work = panel.work[n];
        std::set<int> passed;
        std::vector<int> ends = work.also;
        ends.insert(ends.end(), work.access.begin(), work.access.end());
        for (const int end : ends)  // a network's segments list what is before them too
            for (int at = end; at >= 0; at = panel.has_network ? -1 : panel.segments[at].parent)
                passed.insert(panel.segments[at].through.begin(), panel.segments[at].through.end());
        passed.erase(n);
        work.reached_through.assign(passed.begin(), passed.end());
        for (const int other : work.reached_through) panel.work[other].leads_to.push_back(n);
        for (const int other : work.hauled_through) panel.work[other].carries.push_back(n);
        panel.has_voids = panel.has_voids || !passed.empty();
    }
}

// Where nothing is filled, a stope goes after all whose ore passes through it. With `direction`, that may go round.
void refuse_circle(const Panel& panel) {
    const auto goes_before = [&](int n) {
        std::vector<int> first = panel.work[n].carries;
        std::ranges::copy_if(panel.work[n].stacked, std::back_inserter(first), [&](int other) {
            return panel.rules.direction * (panel.stopes[n].box.low.z - panel.stopes[other].box.low.z) > 0;
        });
        return first;
    };
    std::vector<int> waits(panel.stopes.size()), free;
    std::vector<std::vector<int>> followers(waits.size());
    for (int n = 0; n < std::ssize(waits); ++n) {
        for (const int other : goes_before(n)) followers[other].push_back(n);
        waits[n] = static_cast<int>(goes_before(n).size());
        if (waits[n] == 0) free.push_back(n);
    }
    for (std::size_t at = 0; at < free.size(); ++at)
        for (const int follower : followers[free[at]])
            if (--waits[follower] == 0) free.push_back(follower);
    if (free.size() == waits.size()) return;
    const auto waited_for = [&](int n) {
        return std::ranges::max(goes_before(n), {}, [&](int other) { return waits[other] > 0; });
    };
    auto stuck = static_cast<int>(std::ranges::max_element(waits) - waits.begin());
    for (std::size_t n = 0; n < waits.size(); ++n) stuck = waited_for(stuck);  // which ends on the circle
    refuse("sequence.rules",
           "no order exists: with no fill, no ore can pass through or over a mined stope, so {} and {} must each wait "
           "for the other; give sequence.backfill{}",
           panel.stopes[stuck].name, panel.stopes[waited_for(stuck)].name,
           panel.rules.direction != 0 ? ", or another direction" : "");
}

// Neighbours face each other: they overlap on two axes, and are close on the third.
void find_neighbours(Panel& panel) {
    const BoxIndex index = index_of(panel.stopes);
    for (int n = 0; n < std::ssize(panel.stopes); ++n) {
        const Box& box = panel.stopes[n].box;
        index.near(box.grown(panel.rules.neighbour_distance + 1e-6), [&](int other) {
            const Vec3 shared = common(box, panel.stopes[other].box).size();
            const std::array overlaps{shared.x > 1e-3, shared.y > 1e-3, shared.z > 1e-3};
            if (other == n || std::ranges::count(overlaps, true) < 2) return;
            panel.work[n].neighbours.push_back(other);
            if (!overlaps[2]) panel.work[n].stacked.push_back(other);
        });
    }
}

}  // namespace

Panel::Panel(std::vector<Stope> all, Rules given, std::optional<Workings> workings)
    : rules(std::move(given)), stopes(std::move(all)), work(stopes.size()), has_network(workings) {
    if (stopes.empty()) return;
    if (rules.ore_passes.empty()) rules.ore_passes.push_back(default_pass(stopes));
    if (workings) {
        take_workings(*this, *workings);
    } else {
        lay_out_drifts(*this);
        if (rules.backfill) find_stopes_on_drifts(*this);
    }
    find_stopes_on_the_way(*this);
    find_neighbours(*this);
    if (has_network && !rules.is_filled()) refuse_circle(*this);
    for (std::size_t n = 0; n < stopes.size(); ++n) {
        double tonnes_per_day = rules.tonnes_per_day, haul = 0;
        for (int segment = work[n].access[0]; segment >= 0; segment = segments[segment].parent) haul += metres(segment);
        if (workings) haul = workings->routes[n].tram;
        if (const std::optional<Haulage>& h = rules.haulage)
            tonnes_per_day = h->loaders * h->load_tonnes * 60 * h->hours_per_day /
                             (h->load_minutes + h->dump_minutes + haul / h->loaded_speed + haul / h->empty_speed);
        work[n].preparation_days = stopes[n].volume / rules.prepared_per_day;
        work[n].extraction_days = stopes[n].tonnes / tonnes_per_day;
        work[n].fill_days = stopes[n].volume / rules.filled_per_day;
        work[n].cash = stopes[n].value - stopes[n].volume * (rules.preparation_cost + rules.fill_cost);
        if (workings) work[n].cash -= workings->routes[n].haulage_cost;
    }
}

std::vector<Stope> leave_out_unpaying(Panel& panel) {
    std::vector<std::vector<int>> users(panel.segments.size()), routes(panel.stopes.size());
    for (int n = 0; n < std::ssize(panel.stopes); ++n) {
        for (const int end : panel.work[n].access) {
            for (int segment = end; segment >= 0; segment = panel.segments[segment].parent) {
                users[segment].push_back(n);
                routes[n].push_back(segment);
            }
        }
    }
    std::vector<std::vector<int>> groups;
    for (int n = 0; n < std::ssize(panel.stopes); ++n) groups.push_back({n});
    groups.insert(groups.end(), users.begin(), users.end());
    std::ranges::stable_sort(groups, {}, &std::vector<int>::size);

    std::vector<bool> is_out(panel.stopes.size());
    for (bool changed = true; std::exchange(changed, false);) {
        for (std::vector<int>& group : groups) {
            std::erase_if(group, [&](int n) { return is_out[n]; });
            std::map<int, std::size_t> uses;
            double gain = 0;
            for (const int n : group) {
                gain += panel.work[n].cash;
                for (const int segment : routes[n])
                    gain -= ++uses[segment] == users[segment].size()
                                ? panel.metres(segment) * panel.rules.cost_per_metre
                                : 0;
            }
            if (gain >= 0) continue;
            changed = true;
            for (const int n : group) {
                is_out[n] = true;
                for (const int segment : routes[n]) std::erase(users[segment], n);
            }
        }
    }
    std::array<std::vector<Stope>, 2> sorted;
    for (std::size_t n = 0; n < is_out.size(); ++n) sorted[is_out[n] ? 1 : 0].push_back(panel.stopes[n]);
    panel = Panel(sorted[0], panel.rules);
    return sorted[1];
}

}  // namespace stopewright::sequence
