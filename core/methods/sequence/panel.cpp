#include "core/methods/sequence/panel.h"

#include <map>
#include <utility>

#include "core/foundation/geometry/box_index.h"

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
    for (Segment& segment : panel.segments)  // only now, since a crosscut may sort before its junction
        if (segment.parent >= 0) segment.from = panel.segments[segment.parent].to;
    for (std::size_t n = 0; n < panel.stopes.size(); ++n) {
        const auto [floor, back] = ends_of(panel.stopes[n], panel.rules.ore_passes);
        panel.work[n].access = {segment_to.at(floor), segment_to.at(back)};
        panel.work[n].floor_level = levels.at(floor.elevation);
    }
}

// Neighbours face each other: they overlap on two axes, and are close on the third.
void find_neighbours(Panel& panel) {
    std::vector<Box> boxes;
    for (const Stope& stope : panel.stopes) boxes.push_back(stope.box);
    const BoxIndex index(boxes);
    for (int n = 0; n < std::ssize(boxes); ++n) {
        index.near(boxes[n].grown(panel.rules.neighbour_distance + 1e-6), [&](int other) {
            const Vec3 shared = common(boxes[n], boxes[other]).size();
            const std::array overlaps{shared.x > 1e-3, shared.y > 1e-3, shared.z > 1e-3};
            if (other == n || std::ranges::count(overlaps, true) < 2) return;
            panel.work[n].neighbours.push_back(other);
            if (!overlaps[2]) panel.work[n].stacked.push_back(other);
        });
    }
}

}  // namespace

Panel::Panel(std::vector<Stope> all, Rules given)
    : rules(std::move(given)), stopes(std::move(all)), work(stopes.size()) {
    if (stopes.empty()) return;
    if (rules.ore_passes.empty()) rules.ore_passes.push_back(default_pass(stopes));
    lay_out_drifts(*this);
    find_neighbours(*this);
    for (std::size_t n = 0; n < stopes.size(); ++n) {
        double tonnes_per_day = rules.tonnes_per_day, haul = 0;
        for (int segment = work[n].access[0]; segment >= 0; segment = segments[segment].parent) haul += metres(segment);
        if (const std::optional<Haulage>& h = rules.haulage)
            tonnes_per_day = h->loaders * h->load_tonnes * 60 * h->hours_per_day /
                             (h->load_minutes + h->dump_minutes + haul / h->loaded_speed + haul / h->empty_speed);
        work[n].preparation_days = stopes[n].volume / rules.prepared_per_day;
        work[n].extraction_days = stopes[n].tonnes / tonnes_per_day;
        work[n].fill_days = stopes[n].volume / rules.filled_per_day;
        work[n].cash = stopes[n].value - stopes[n].volume * (rules.preparation_cost + rules.fill_cost);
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
