#include "core/revise/revise.h"

#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/problem/contests.h"
#include "core/problem/numbers.h"
#include "core/revise/names.h"
#include "core/revise/restoring.h"
#include "core/revise/revised_development.h"
#include "core/revise/revised_stopes.h"
#include "core/solve/charged_search.h"

namespace stopewright {
namespace {

using namespace revising;

// What the search of the earlier design knew holds only under the same rules; and a stope that was left out for its
// access may pay for another.
void forget_what_no_longer_holds(const Revision& revision, bool has_access, StartingPoint& start) {
    StoredDesign& design = start.design;
    if (!DesignBasis::is_same(design.basis.stope_rules, revision.basis.stope_rules))
        for (GroundRecord& record : design.searched) record.fingerprint = 0;
    const bool has_same_access = DesignBasis::is_same(design.basis.access, revision.basis.access);
    for (const StoredStope& stope : design.stopes)
        if (stope.is_left_out && !(stope.unpaid && has_same_access)) start.reopened.push_back(stope.shape.solid);
    if (!has_access) design.stope_charge = 0;
    // A held design is not searched, so that falls to whichever revision goes on from it.
    if (revision.is_held && !start.reopened.empty() && !has_same_access) design.searched.clear();
}

// The name and the middle of each stope of the reserve that is outside the model's frame.
std::vector<std::pair<std::string, Vec3>> stopes_outside(const Site& site, const StoredDesign& design) {
    const Placement to_model = site.model_to_world.inverse().placement();
    std::vector<std::pair<std::string, Vec3>> outside;
    for (const StoredStope& stope : design.stopes)
        if (const Vec3 centre = bounds(stope.shape.solid.points).centre();
            stope.is_in_reserve() && !site.frame().in_model_axes().holds(to_model(centre)))
            outside.emplace_back(stope.name(), centre);
    return outside;
}

void refuse_outlines(const Problem& problem) {
    const auto require_stopes = [](const std::string& key, const Method& method) {
        if (!makes_separate_stopes(method) || std::holds_alternative<Drawn>(method))
            refuse(key,
                   "this method draws one outline round the ore, and has no separate stopes to keep or change; revise "
                   "with packing or slices");
    };
    require_stopes("stopes.method", problem.method());
    for (std::size_t n = 0; n < problem.rules().zones.size(); ++n)
        if (const Zone& zone = problem.rules().zones[n]; zone.method)
            require_stopes(fmt::format("stopes.zones.{}.method", n), zone.method->method);
}

// A body keeps the method that it was given, since its development and its neighbours were laid out for that.
Problem with_earlier_methods(const Problem& problem, const StoredDesign& earlier) {
    if (!has_open_contests(problem)) return problem;
    std::vector<Stope> stopes;
    for (const StoredStope& stope : earlier.stopes)
        stopes.push_back({.solid = world_mesh(stope.shape.solid), .zone = stope.zone});
    return with_contests_won_by(problem, stopes);
}

StartingPoint starting_point(const StoredDesign& earlier, const Revision& revision,
                             const std::optional<Access>& access) {
    StartingPoint start{earlier};
    History& history = start.design.history;
    NameRegister(history).enter_all_of(start.design);
    history.least_gain = revision.is_held ? 0 : revision.least_gain;
    history.holds_plan = revision.holds_plan;
    // A design that was drawn elsewhere is improved like one of ours, and so is held to the method's rules.
    for (StoredStope& stope : start.design.stopes)
        if (!stope.shape.is_fixed() && !revision.is_held) stope.shape.is_drawn = false;
    decide(revision, start);
    deplete(revision.mined, access ? access->drives.profile.width : DriveRules().profile.width, start);
    forget_what_no_longer_holds(revision, access && access->feedback, start);

    if (!access && start.design.development)
        history.dormant = std::make_shared<DormantDevelopment>(DormantDevelopment{start.design});

    const auto under_way = std::ranges::count_if(
        start.design.stopes, [](const StoredStope& stope) { return stope.shape.status == Stope::Status::under_way; });
    if (under_way > 0)
        start.notes.push_back(
            fmt::format("Stopes that are partly mined: {}. They stay as they are, and the reserve counts them whole; a "
                        "plan has only what is left of them.",
                        grouped(under_way)));
    return start;
}

}  // namespace

void refuse_another_mine(const Site& site, const StoredDesign& earlier, const std::string& key) {
    if (earlier.units != site.model().units)
        refuse(key, "{} is in {}, and this model is not; check that they are of the same mine, and model.units",
               earlier.source, earlier.units == Units::feet ? "feet" : "metres");
    const std::vector outside = stopes_outside(site, earlier);
    const std::size_t count = std::ranges::count_if(earlier.stopes, &StoredStope::is_in_reserve);
    if (2 * outside.size() <= count) return;
    const Vec3 first = outside[0].second;
    const Vec3 middle = site.model_to_world.placement()(site.frame().in_model_axes().centre());
    refuse(key,
           "{} seems to be of another mine: {} of its {} stopes lie outside this model, first at ({:.0f}, {:.0f}, "
           "{:.0f}), while the model is around ({:.0f}, {:.0f}, {:.0f}); check the folder, and the model's grid",
           earlier.source, grouped(outside.size()), grouped(count), first.x, first.y, first.z, middle.x, middle.y,
           middle.z);
}

Design revise(const Problem& problem, const StoredDesign& earlier, const Revision& revision,
              const std::optional<Access>& access, const Control& control) {
    validating::within("revise.least_gain", revision.least_gain, 0, 1);
    if (!revision.is_held) refuse_outlines(problem);
    const Watch watch = watch_of(control);
    Design whole;
    within_threads(control, [&] {
        StartingPoint start = starting_point(earlier, revision, access);
        if (const std::vector outside = stopes_outside(problem.site(), start.design); !outside.empty())
            start.notes.push_back(
                fmt::format("Earlier stopes that lie outside this model: {}, first {}. All rock there counts as waste.",
                            outside.size(), outside[0].first));
        const FixedFrameworks frameworks =
            earlier_frameworks(with_earlier_methods(problem, start.design), start.design);
        revalue_left_out(frameworks, start.design);
        const Stability stability{revision.least_gain, start.design.stope_charge};
        if (revision.is_held) {
            whole = held_stopes(frameworks, start);
        } else if (needs_charged_search(problem)) {
            const Problem charged = for_charged_search(with_earlier_methods(problem, start.design));
            whole = at_true_costs(revised_stopes(earlier_frameworks(charged, start.design), start, stability, watch));
        } else {
            whole = revised_stopes(frameworks, start, stability, watch);
        }
        if (!access) return;
        Watch for_access = watch_of(control);
        for_access.on_progress = {};
        whole = with_revised_development(std::move(whole), start.design, revision, *access, for_access);
    });
    return without_voids(whole);
}

}  // namespace stopewright
