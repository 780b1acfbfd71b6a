#include "core/revise/districts_again.h"

#include "core/design/ledger.h"
#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/site/rock_fingerprint.h"
#include "core/solve/method_rules.h"
#include "core/study/stored_design.h"

namespace stopewright::revising {
namespace {

constexpr double touching = 0.005;

Layout layout_on(const Site& site, const Problem& problem, const Watch& watch) {
    if (const auto* lifts = std::get_if<CutAndFillMethod>(&problem.method()))
        return solve_lifts(site, solver_rules(problem, *lifts), watch);
    return solve_rooms(site, solver_rules(problem, std::get<RoomAndPillarMethod>(problem.method())), watch);
}

// What one district keeps from another in plan, so that the two are never taken for one.
Vec3 pillar_between_districts(const Problem& problem) {
    const Drawn shape = shape_rules_of(problem.method());
    if (const std::optional<RoomAndPillarMethod>& rooms = shape.room_and_pillar) {
        const double least = std::ranges::min(rooms->pillar);
        return {least, least, rooms->height.min};
    }
    Vec3 pillar = as_vector(pillars_of(problem.rules(), shape));
    const int strike = directions_of(problem).strike;
    pillar[strike] = std::max(pillar[strike], problem.site().framework.cell[strike]);
    return {pillar.x, pillar.y, 0};
}

// Joins each two stopes that come within `reach` of each other along every axis, if `counts` for them.
void join_those_within(std::span<const Member> members, Vec3 reach,
                       const std::function<bool(std::size_t, std::size_t)>& counts, DisjointSets& sets) {
    std::vector<Box> boxes;
    std::vector<Clipper> solids;
    for (const Member& member : members) boxes.push_back(solids.emplace_back(member.stope.solid).bounds());
    const BoxIndex index(boxes);
    const auto around = [&](const Box& box) { return Box{box.low - reach, box.high + reach}; };
    for (std::size_t own = 0; own < members.size(); ++own) {
        const Mesh& solid = members[own].stope.solid;
        index.near(around(boxes[own]), [&](std::size_t other) {
            if (sets.find(own) == sets.find(other) || !counts(own, other)) return;
            // The walls are upright, so their triangles show the whole edge of a stope in plan.
            const auto comes_near = [&](const Triangle& triangle) {
                const Box near = around(bounds(solid.corners(triangle)));
                return !near.empty() && solids[other].inside(near).volume > 1e-6;
            };
            if (std::ranges::any_of(solid.triangles, comes_near)) sets.join(own, other);
        });
    }
}

DisjointSets districts_among(std::span<const Member> members,
                             const std::function<bool(std::size_t, std::size_t)>& counts) {
    DisjointSets districts(members.size());
    join_those_within(members, {touching, touching, -touching}, counts, districts);
    return districts;
}

// Takes the members of districts that must stay out of the list, and returns them.
std::vector<Member> set_aside_fixed_districts(std::vector<Member>& members) {
    DisjointSets districts = districts_among(members, [](std::size_t, std::size_t) { return true; });
    std::vector<bool> must_stay(members.size());
    for (std::size_t n = 0; n < members.size(); ++n)
        if (members[n].stope.is_fixed()) must_stay[districts.find(n)] = true;
    std::vector<Member> fixed, free;
    for (std::size_t n = 0; n < members.size(); ++n)
        (must_stay[districts.find(n)] ? fixed : free).push_back(std::move(members[n]));
    members = std::move(free);
    return fixed;
}

Site site_around(const DistrictsToRevise& districts, std::span<const Member> fixed) {
    const auto pointers_to = [](std::span<const Mesh> solids) {
        std::vector<const Mesh*> pointers;
        for (const Mesh& solid : solids) pointers.push_back(&solid);
        return pointers;
    };
    std::vector<const Mesh*> own;
    for (const Member& member : fixed) own.push_back(&member.stope.solid);

    Site site = districts.problem.site();
    for (PlacedZone& zone : site.zones)
        if (!zone.limits.is_closed()) zone.limits.fixed_cost += districts.stability.stope_charge;
    exclude(own, pillar_between_districts(districts.problem), site);
    exclude(pointers_to(districts.foreign_stopes), Vec3{1, 1, 1} * pillar_between_frameworks(districts.problem.rules()),
            site);
    exclude(pointers_to(districts.dropped), {}, site);
    return site;
}

// Returns the gain of the exchanges that were not made.
double exchange_where_it_gains(const Problem& problem, const Layout& found, double least_gain,
                               std::vector<Member>& members) {
    constexpr double any_gain = 1e-6;  // so that nothing is changed for what is worth the same
    const std::size_t earlier = members.size();
    const std::vector<StopeFigures> figures = figures_alone(problem.site(), found.stopes);
    for (std::size_t n = 0; n < figures.size(); ++n) members.push_back({found.stopes[n], figures[n].value});

    const auto are_of_one_side = [&](std::size_t one, std::size_t other) {
        return (one < earlier) == (other < earlier);
    };
    DisjointSets rivals = districts_among(members, are_of_one_side);
    join_those_within(members, pillar_between_districts(problem) - Vec3{touching, touching, touching},
                      std::not_fn(are_of_one_side), rivals);
    std::vector<double> before(members.size()), after(members.size());
    for (std::size_t n = 0; n < members.size(); ++n) (n < earlier ? before : after)[rivals.find(n)] += members[n].value;

    double forgone = 0;
    std::vector<Member> kept;
    for (int n = 0; n < std::ssize(members); ++n) {
        const int set = rivals.find(n);
        const double gain = after[set] - before[set];
        const bool is_exchanged = gain > std::max(any_gain, least_gain) * std::abs(before[set]);
        if (set == n && !is_exchanged && gain > any_gain * std::abs(before[set])) forgone += gain;
        if (is_exchanged != (static_cast<std::size_t>(n) < earlier)) kept.push_back(std::move(members[n]));
    }
    members = std::move(kept);
    return forgone;
}

}  // namespace

SearchedGround search_districts_again(DistrictsToRevise& districts, const Watch& watch) {
    const Problem& problem = districts.problem;
    const double least_gain = districts.stability.least_gain;
    GroundRecord record{.box = problem.site().framework.bounds(), .fingerprint = rock_fingerprint(problem.site(), {})};
    const auto earlier = std::ranges::find(districts.earlier, record.fingerprint, &GroundRecord::fingerprint);
    const bool has_changed = earlier == districts.earlier.end();
    bool is_whole = true;
    if (has_changed) {
        const Layout free = layout_on(problem.site(), problem, watch.step(0.5));
        record.bound = free.proof.value().bound;
        record.free_value = free.value;
        is_whole = free.share_searched == 1;
    } else {
        record = *earlier;
    }

    SearchedGround searched{.pieces = 1};
    if (has_changed || record.least_gain > least_gain || districts.has_reopened_ground) {
        std::vector<Member> fixed = set_aside_fixed_districts(districts.members);
        const Layout found = layout_on(site_around(districts, fixed), problem, watch.step(1));
        districts.gain_forgone = exchange_where_it_gains(problem, found, least_gain, districts.members);
        std::ranges::move(fixed, std::back_inserter(districts.members));
        record.least_gain = least_gain;
        is_whole = is_whole && found.share_searched == 1;
        searched.pieces_changed = 1;
    }
    const bool has_lifts = mining_method_of(problem.method()) == MiningMethod::cut_and_fill;
    searched.proof = Proof{.bound = record.bound, .layouts = has_lifts ? Proof::Layouts::lifts : Proof::Layouts::rooms};
    if (is_whole) searched.records = {record};
    return searched;
}

}  // namespace stopewright::revising
