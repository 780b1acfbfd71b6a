#include "core/foundation/base/fingerprint.h"
#include "core/foundation/site/rock_fingerprint.h"
#include "core/revise/search_again.h"
#include "core/solve/box_methods.h"
#include "core/solve/method_rules.h"
#include "core/solve/zone_frameworks.h"

namespace stopewright::revising {
namespace {

BoxRules rules_in_line_with(const StandingLayout& standing, const Problem& problem) {
    BoxRules rules = solver_rules(problem, std::get<BoxMethod>(problem.method()));
    if (rules.tied) rules.tied->standing = standing.divisions();
    return rules;
}

Layout pack_freely(const StandingLayout& standing, const GroundToSearch& ground, const Watch& watch) {
    const Problem problem = with_share_of_level_cost(standing.with_levels_paid_for(true), ground.frameworks);
    Site site = problem.site();
    exclude(ground.given, {}, site);
    return solve_boxes(site, rules_in_line_with(standing, problem), std::get<BoxMethod>(problem.method()), watch);
}

Layout pack_around_what_stands(const StandingLayout& standing, const Watch& watch) {
    const Problem problem = standing.with_levels_paid_for(false);
    BoxRules rules = rules_in_line_with(standing, problem);
    std::map<Vec3, std::vector<const Mesh*>> by_pillar;
    for (const Footprint& obstacle : standing.obstacles())
        by_pillar[standing.spacing().pillar_from(obstacle)].push_back(&obstacle.solid);
    for (const Member& member : standing.members()) {
        if (member.stope.is_fixed()) {
            by_pillar[standing.spacing().pillar_from(member.footprint)].push_back(&member.footprint.solid);
        } else if (const std::optional<CellBox>& cells = member.stope.cells) {
            constexpr double any_gain = 1e-6;
            const Stability& stability = standing.stability();
            const double unpaid_charge = std::max(0.0, stability.stope_charge - member.value);
            rules.standing[cells->low] = {cells->high,
                                          std::max(any_gain, stability.least_gain) * member.value + unpaid_charge};
        }
    }
    Site site = standing.charged_site();
    for (const auto& [pillar, solids] : by_pillar) exclude(solids, pillar, site);
    return solve_boxes(site, rules, std::get<BoxMethod>(problem.method()), watch);
}

}  // namespace

void exclude(std::span<const Mesh* const> solids, Vec3 pillar, Site& site) {
    if (solids.empty()) return;
    PlacedRegion::Shape shape;
    for (const Mesh* solid : solids) shape.solids.append(*solid);
    shape.pillar = pillar;
    site.exclude.emplace_back(std::move(shape));
}

std::uint64_t with_given_ground(std::uint64_t of_rock, const Box& box, std::span<const Box> given) {
    const auto millimetres = [](Vec3 point) {
        return Vec3{std::round(point.x * 1000), std::round(point.y * 1000), std::round(point.z * 1000)};
    };
    for (const Box& solid : given)
        if (overlap(box, solid.grown(-0.01)))
            of_rock += Fingerprint().add(millimetres(solid.low)).add(millimetres(solid.high)).value();
    return of_rock;
}

SearchedGround pack_boxes_again(StandingLayout& standing, const GroundToSearch& ground, const Watch& watch) {
    const Site& site = standing.problem().site();
    const BoxRules& rules = standing.spacing().box_rules().value();
    std::vector<Box> given;
    for (const Mesh* solid : ground.given) given.push_back(bounds(solid->points));
    GroundRecord record{.box = site.framework.bounds()};
    record.fingerprint = with_given_ground(rock_fingerprint(site, rules.local), record.box, given);

    SearchedGround searched{.pieces = 1};
    const auto earlier = std::ranges::find(ground.earlier, record.fingerprint, &GroundRecord::fingerprint);
    const double least_gain = standing.stability().least_gain;
    std::optional<Layout> free;
    if (earlier != ground.earlier.end()) {
        record = *earlier;
    } else {
        free = pack_freely(standing, ground, watch.step(0.5));
        record.bound = free->proof ? free->proof->bound : infinity;
        record.free_value = free->value;
    }
    if (free || record.least_gain > least_gain || !ground.reopened.empty()) {
        const Layout found = pack_around_what_stands(standing, watch.step(1));
        standing.offer(found, true);
        if (free) standing.offer(*free, false);
        record.least_gain = found.share_searched == 1 ? least_gain : infinity;
        searched.pieces_changed = 1;
    }
    if (record.bound < infinity)
        searched.proof =
            Proof{.bound = record.bound,
                  .layouts = rules.skins_may_meet() ? Proof::Layouts::touching_boxes : Proof::Layouts::boxes};
    if (record.least_gain < infinity && (!free || free->share_searched == 1)) searched.records = {record};
    return searched;
}

}  // namespace stopewright::revising
