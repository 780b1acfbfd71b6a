#include "core/schedule/sequence/panel.h"

#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "core/foundation/geometry/box_index.h"
#include "core/foundation/geometry/mesh.h"

namespace stopewright::sequencing {
namespace {

// The bias puts a length that ends in 0.05, as many do, on one side however it was rounded on the way here. It is
// more than the micrometre to which earlier results hold their stopes.
double to_decimetre(double length) { return std::round(length * 10 + std::copysign(1e-4, length)) / 10; }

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
        for (const Place& end : ends_of(stope, panel.rules.passes)) {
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
        const Vec3 pass{panel.rules.passes[place.pass].x, panel.rules.passes[place.pass].y, place.elevation};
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
        const auto [floor, back] = ends_of(panel.stopes[n], panel.rules.passes);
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
            if (segment.metres > 0 && !panel.stopes[n].is_drive && overlaps(0) && overlaps(1))
                segment.through.push_back(n);
        });
    }
}

void take_routes(Panel& panel, std::span<const Route> routes) {
    for (std::size_t n = 0; n < panel.stopes.size(); ++n) {
        const Route& route = routes[n];
        Work& work = panel.work[n];
        work.access = route.access;
        work.also = route.also;
        work.hauled_through = route.hauled_through;
        work.hauled_through.insert(work.hauled_through.end(), route.hauled_over.begin(), route.hauled_over.end());
        work.floor_level = route.access[0] >= 0 ? panel.segments[route.access[0]].level : -1;
    }
}

// Each is paid for when the first stope that needs it is developed.
void add_openings(Panel& panel, std::span<const OpeningCost> openings) {
    constexpr int on_no_level = -2;
    for (const OpeningCost& opening : openings) {
        const Vec3 place = panel.stopes[opening.stopes[0]].box.low;
        for (const int stope : opening.stopes)
            panel.work[stope].also.push_back(static_cast<int>(panel.segments.size()));
        panel.segments.push_back({.level = on_no_level, .from = place, .to = place, .cost = opening.cost});
        panel.has_openings = true;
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
        panel.has_voids = panel.has_voids || !passed.empty() || !work.hauled_through.empty();
    }
}

// Boxes face each other if they overlap on two axes, and are close on the third.
std::vector<NeighbourPair> neighbours_by_boxes(const Panel& panel) {
    using Contact = NeighbourPair::Contact;
    const BoxIndex index = index_of(panel.stopes);
    std::vector<NeighbourPair> pairs;
    for (int n = 0; n < std::ssize(panel.stopes); ++n) {
        const Box& box = panel.stopes[n].box;
        index.near(box.grown(panel.rules.neighbour_distance + 1e-6), [&](int other) {
            const Vec3 shared = common(box, panel.stopes[other].box).size();
            const std::array overlaps{shared.x > 1e-3, shared.y > 1e-3, shared.z > 1e-3};
            if (other > n && std::ranges::count(overlaps, true) >= 2)
                pairs.push_back({n, other, overlaps[2] ? Contact::other : Contact::stacked});
        });
    }
    return pairs;
}

// A drive in ore keeps out of the void of a stope beside it, as if its own ore had to pass that.
void take_neighbours(Panel& panel, std::span<const NeighbourPair> pairs) {
    for (const NeighbourPair& pair : pairs) {
        for (const auto& [own, other] : {std::pair(pair.first, pair.second), {pair.second, pair.first}}) {
            Work& work = panel.work[own];
            const auto has_rooms = [&](int stope) {
                return panel.stopes[stope].method == MiningMethod::room_and_pillar;
            };
            if (panel.stopes[other].is_drive || has_rooms(own) || has_rooms(other)) continue;
            if (panel.stopes[own].is_drive) {
                work.hauled_through.push_back(other);
                continue;
            }
            work.neighbours.push_back(other);
            // The network orders every stack that has a lift in it, whatever the direction.
            const auto is_lift = [&](int stope) { return panel.stopes[stope].method == MiningMethod::cut_and_fill; };
            const bool has_a_lift = is_lift(own) || is_lift(other), are_lifts = is_lift(own) && is_lift(other);
            if (pair.contact == NeighbourPair::Contact::stacked && !has_a_lift) work.stacked.push_back(other);
            if (are_lifts || (work.holds_back_neighbours && panel.work[other].holds_back_neighbours))
                work.waits_for.push_back(other);
            panel.has_voids = panel.has_voids || (!work.waits_for.empty() && !panel.rules.backfill);
        }
    }
}

ZoneOperations own_operations(const Rules& rules, const Stope& stope) {
    const auto found = rules.zones.find(stope.job_zone);
    return found != rules.zones.end() ? found->second : ZoneOperations();
}

std::optional<Backfill> backfill_of(const Rules& rules, const Stope& stope) {
    const ZoneOperations own = own_operations(rules, stope);
    if (own.is_unfilled || stope.method == MiningMethod::room_and_pillar) return std::nullopt;
    if (own.backfill) return own.backfill;
    return Backfill{rules.filled_per_day, rules.fill_cost, rules.cure_days, rules.backfill};
}

void set_fill(Panel& panel) {
    for (std::size_t n = 0; n < panel.stopes.size(); ++n) {
        const std::optional<Backfill> fill = backfill_of(panel.rules, panel.stopes[n]);
        if (!fill) continue;
        Work& work = panel.work[n];
        work.has_fill = panel.rules.is_filled() || own_operations(panel.rules, panel.stopes[n]).backfill;
        work.cure_days = fill->cure_days;
        work.holds_back_neighbours = fill->holds_back_neighbours;
    }
}

void set_days_and_cash(Panel& panel, int number, const Route* route) {
    const Rules& rules = panel.rules;
    const Stope& stope = panel.stopes[number];
    Work& work = panel.work[number];
    double tonnes_per_day = rules.tonnes_per_day, haul = 0;
    for (int segment = work.access[0]; segment >= 0; segment = panel.segments[segment].parent)
        haul += panel.metres(segment);
    if (route != nullptr) haul = route->tram;
    if (const std::optional<Haulage>& h = rules.haulage)
        tonnes_per_day = h->loaders * h->load_tonnes * 60 * h->hours_per_day /
                         (h->load_minutes + h->dump_minutes + haul / h->loaded_speed + haul / h->empty_speed);
    tonnes_per_day = own_operations(rules, stope).stope_tonnes_per_day.value_or(tonnes_per_day);
    const Backfill fill = backfill_of(rules, stope).value_or(Backfill());
    const double stoped_volume = stope.is_drive ? 0 : stope.volume;
    work.preparation_days = stoped_volume / rules.prepared_per_day;
    constexpr double least_days = 1e-6;  // headings may have taken all the ore of a drive
    work.extraction_days = std::max(least_days, stope.tonnes / tonnes_per_day);
    work.fill_days = stoped_volume / fill.volume_per_day;
    work.cash = stope.value - stoped_volume * (rules.preparation_cost + fill.cost_per_volume);
    if (route != nullptr) work.cash -= route->haulage_cost;
}

}  // namespace

Panel::Panel(std::vector<Stope> all, Rules given, Workings workings)
    : rules(std::move(given)), stopes(std::move(all)), work(stopes.size()), has_network(workings.segments) {
    if (stopes.empty()) return;
    if (rules.passes.empty()) rules.passes.push_back(default_pass(stopes));
    const Survey* survey = workings.survey;
    set_fill(*this);
    if (workings.segments) {
        segments = std::move(*workings.segments);
        take_routes(*this, survey->passages.routes);
    } else {
        lay_out_drifts(*this);
        if (rules.backfill) find_stopes_on_drifts(*this);
    }
    if (survey != nullptr) add_openings(*this, survey->openings);
    take_neighbours(*this, survey != nullptr ? survey->neighbours : neighbours_by_boxes(*this));
    find_stopes_on_the_way(*this);
    for (int n = 0; n < std::ssize(stopes); ++n)
        set_days_and_cash(*this, n, has_network ? &survey->passages.routes[n] : nullptr);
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
            std::erase_if(group, [&](int n) { return is_out[n] || panel.stopes[n].must_stay; });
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

}  // namespace stopewright::sequencing
