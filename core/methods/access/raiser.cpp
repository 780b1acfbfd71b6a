#include "core/methods/access/raiser.h"

#include "core/foundation/geometry/rounding.h"

namespace stopewright::access {
namespace {

// By `pillar`, after the first `skipped` of it.
bool is_apart(Vec3 from, Vec3 to, const Openings& openings, double pillar, double skipped) {
    const double metres = length(to - from);
    const int steps = 1 + static_cast<int>(without_noise(2 * metres / pillar));
    for (int n = 0; n <= steps; ++n) {
        const double share = 1.0 * n / steps;
        if (without_noise(metres * share - skipped) >= 0 && openings.is_within(from + (to - from) * share, pillar))
            return false;
    }
    return true;
}

}  // namespace

Raiser::Raiser(Workings& workings, int number, std::vector<JoinedPlan*> stack, Starts starts)
    : workings_(workings),
      graph_(workings.graph),
      mine_(workings.mine),
      number_(number),
      stack_(std::move(stack)),
      starts_(starts),
      rules_(mine_.rules.raises[number]) {}

// The extra heading on a level that it is worth for the raise to go on in one line. Ore cannot turn a corner, and air
// and people only do so at some cost.
double Raiser::detour() const {
    return rules_.detour.value_or((rules_.use == ServiceRaise::Use::ore_pass ? 3 : 1.5) * mine_.gap());
}

std::optional<int> Raiser::add(JoinedPlan& lower, JoinedPlan* upper) {
    std::vector<Leg> legs;
    graph_.add_legs(legs);
    const Openings openings(std::move(legs));
    const std::vector<int> below = open_on(&lower), above = open_on(upper);
    std::vector<Place> places = places_for(lower, upper);
    if (last_foot < 0 && !places.empty()) prefer_those_clear_to_the_bottom(openings, places);
    if (upper != nullptr && last_foot >= 0) add_place_beneath_the_last(below, places);
    for (Place& place : places) {
        const bool goes_on = place.above == last_foot;
        if (!is_raise_clear(place, openings, goes_on) || !find_stub(below, place.foot, openings, place.below) ||
            (upper != nullptr && !goes_on && !find_stub(above, place.top, openings, place.above)))
            continue;
        last_foot = drive_stub(lower, place.below, place.foot);
        const int top = graph_.extend(last_foot, place.top, graph_.add(Line{.kind = Kind::raise, .raise = number_}));
        workings_.raises.emplace_back(lower.entry, top);
        if (upper != nullptr) workings_.raises.emplace_back(top, drive_stub(*upper, place.above, place.top));
        if (rules_.at) farthest_from_wish = std::max(farthest_from_wish, plan_length(place.top - wish()));
        return top;
    }
    last_foot = -1;
    return std::nullopt;
}

bool Raiser::has_rock_over(const JoinedPlan& level) const {
    return surface_over(graph_.points[level.entry]) > level.elevation + 1;
}

Vec3 Raiser::wish() const { return rules_.at ? Vec3{(*rules_.at)[0], (*rules_.at)[1], 0} : Vec3{}; }

// So that the rest of the line can stand beneath its first raise. Only places nearly as good as the best count.
void Raiser::prefer_those_clear_to_the_bottom(const Openings& openings, std::vector<Place>& places) const {
    const auto is_near = [&](const Place& place) { return place.metres < places[0].metres + detour(); };
    const auto serves_every_level = [&](Place place) {
        return std::ranges::all_of(stack_, [&](const JoinedPlan* level) {
            if (level->elevation > place.foot.z + 1) return true;
            place.foot.z = level->elevation;
            return is_raise_clear(place, openings, false) &&
                   find_stub(open_on(level), place.foot, openings, place.below);
        });
    };
    const auto last = std::ranges::partition_point(places, is_near);
    if (const auto first = std::find_if(places.begin(), last, serves_every_level); first != last)
        std::rotate(places.begin(), first, first + 1);
}

void Raiser::add_place_beneath_the_last(const std::vector<int>& below, std::vector<Place>& places) const {
    const Vec3 top = graph_.points[last_foot];
    const int start = nearest(below, top);
    const Vec3 foot{top.x, top.y, graph_.points[start].z};
    const double metres = without_noise(length(foot - graph_.points[start]) - detour() + astray(rules_, top));
    places.insert(std::ranges::lower_bound(places, metres, {}, &Place::metres), {metres, foot, top, start, last_foot});
}

// Later ones may branch from it, short of its raise.
int Raiser::drive_stub(JoinedPlan& level, int from, Vec3 to) {
    const int first = static_cast<int>(graph_.points.size());
    const int end = graph_.extend(from, to, graph_.add(Line{Kind::access, level.elevation}), 2 * mine_.width());
    workings_.mine.ground.headings.add(graph_.points[from], to, Kind::access);
    for (int n = first; n < end; ++n)
        if (without_noise(length(graph_.points[n] - to) / pillar_of(mine_.rules)) > 1) level.open.push_back(n);
    return end;
}

// Its own open points, and those of the plans beside it.
std::vector<int> Raiser::open_on(const JoinedPlan* level) const {
    if (level != nullptr && starts_ == Starts::on_the_level_alone) return level->open;
    std::vector<int> points;
    for (const JoinedPlan& other : workings_.joined)
        if (level != nullptr && other.plan->body == level->plan->body &&
            std::abs(other.elevation - level->elevation) < 1)
            points.insert(points.end(), other.open.begin(), other.open.end());
    return points;
}

int Raiser::nearest(const std::vector<int>& points, Vec3 to) const {
    return std::ranges::min(points, {}, [&](int n) { return without_noise(plan_length(graph_.points[n] - to)); });
}

double Raiser::surface_over(Vec3 point) const {
    double highest_way_in = -infinity;
    for (const int n : workings_.ways_in) highest_way_in = std::max(highest_way_in, graph_.points[n].z);
    return mine_.ground.surface_at(point).value_or(highest_way_in);
}

// Beside the headings of either level, and where the job wants it; the shortest first.
std::vector<Raiser::Place> Raiser::places_for(const JoinedPlan& lower, const JoinedPlan* upper) const {
    std::vector<Vec3> spots(rules_.at ? 1 : 0, wish());
    const std::vector<int> below = open_on(&lower), above = open_on(upper);
    const Vec3 along = lower.plan->strike * pillar_of(mine_.rules), across = left_of(along);
    for (const std::vector<int>* level : {&below, &above})
        for (std::size_t n = 0; n < level->size(); n += 1 + level->size() / 40)
            for (const Vec3 way : {along, across, (along + across) * 0.71, (along - across) * 0.71})
                for (const double pillars : {-15.0, -9.0, -5.0, -2.5, -1.2, 1.2, 2.5, 5.0, 9.0, 15.0})
                    spots.push_back(graph_.points[(*level)[n]] + way * pillars);
    std::vector<Place> places;
    for (const Vec3& spot : spots) {
        Place place{0, spot, spot, nearest(below, spot), upper != nullptr ? nearest(above, spot) : 0};
        place.foot.z = graph_.points[place.below].z;
        place.top.z = upper != nullptr ? graph_.points[place.above].z : surface_over(spot);
        const double to_foot = length(place.foot - graph_.points[place.below]);
        const double to_top = upper != nullptr ? length(place.top - graph_.points[place.above]) : 0;
        place.metres = without_noise(to_foot + to_top + astray(rules_, spot));
        if (place.top.z > place.foot.z + 1) places.push_back(place);
    }
    std::ranges::stable_sort(places, {}, &Place::metres);
    return places;
}

bool Raiser::is_raise_clear(const Place& place, const Openings& openings, bool goes_on) const {
    const double pillar = pillar_of(mine_.rules);
    return is_apart(place.top, place.foot, openings, pillar, goes_on ? 1.01 * pillar : 0) &&
           mine_.ground.is_clear(place.foot, place.top, Kind::raise);
}

// Sets `start` to the nearest of the points from which a heading to there is clear, if one of the first few is.
bool Raiser::find_stub(std::vector<int> points, Vec3 to, const Openings& openings, int& start) const {
    constexpr std::size_t most_tries = 4;
    const double pillar = pillar_of(mine_.rules);
    std::ranges::stable_sort(points, {}, [&](int n) { return without_noise(length(graph_.points[n] - to)); });
    for (const int n : std::span(points).first(std::min(most_tries, points.size()))) {
        const Vec3 from = graph_.points[start = n];
        if (mine_.is_within_gradient(from, to) && is_apart(from, to, openings, 0.7 * pillar, pillar) &&
            mine_.ground.is_clear(from, to, Kind::access))
            return true;
    }
    return false;
}

}  // namespace stopewright::access
