#include <set>

#include "core/methods/placing/account.h"
#include "core/methods/slices/places.h"
#include "core/revise/search_again.h"
#include "core/solve/method_rules.h"
#include "core/solve/zone_frameworks.h"

namespace stopewright::revising {
namespace {

using slices::FixedSolid;
using slices::Places;
using slices::TubePlace;
using Tubes = std::vector<std::size_t>;  // rising

SliceRules slice_rules_of(const Problem& problem) {
    return solver_rules(problem, std::get<SliceMethod>(problem.method()));
}

class TubeReviser {
public:
    TubeReviser(StandingLayout& standing, const GroundToSearch& ground, const Watch& watch)
        : standing_(standing),
          ground_(ground),
          watch_(watch),
          site_(standing.problem().site()),
          rules_(slice_rules_of(with_share_of_level_cost(standing.with_levels_paid_for(true), ground.frameworks))),
          rock_(ground.rock != nullptr ? std::move(*ground.rock)
                                       : RockInTubes(site_, rules_, standing.divisions(), watch.time_limit_s)),
          places_(rock_.places) {
        std::vector<Box> boxes;
        for (const TubePlace& place : places_.tubes) boxes.push_back(place.box);
        index_ = BoxIndex(boxes);
    }

    SearchedGround run() {
        const Tubes changed = compare_with_earlier_records();
        const Layout surveyed = survey(changed);
        // Where walls must meet, a few tubes that were designed alone seldom fit the stopes around them.
        const bool is_all_changed = changed.size() == places_.tubes.size();
        if (!rules_.limits_steps() || is_all_changed) standing_.offer(surveyed, false);

        const int most_rings = rules_.limits_steps() ? 2 : 0;
        Tubes last_window = is_all_changed && !has_anything_fixed() ? changed : Tubes();
        for (int rings = 0; rings <= most_rings && !watch_.expired(); ++rings) {
            Tubes window = tubes_that_could_gain(1 + rings);
            for (int ring = 0; ring < rings; ++ring) window = with_neighbours(window);
            if (window.empty()) break;
            if (window != last_window) design_among_fixed_stopes(window, watch_.step(1.0 / (most_rings - rings + 1)));
            last_window = std::move(window);
        }
        if (rules_.limits_steps() && !is_all_changed) standing_.offer(surveyed, false);
        return conclude(surveyed, changed.size());
    }

private:
    bool is_in_line(const TubePlace& place) const {
        return is_in_line_with(rules_, standing_.divisions(), place.division(rules_));
    }

    bool has_anything_fixed() const {
        return !standing_.obstacles().empty() || standing_.stability().stope_charge > 0 ||
               std::ranges::any_of(standing_.members(), [](const Member& member) { return member.stope.is_fixed(); });
    }

    // Fills in the records, as far as the earlier ones still hold. Returns the tubes whose rock has changed.
    Tubes compare_with_earlier_records() {
        std::map<std::uint64_t, const GroundRecord*> by_fingerprint;
        std::map<std::pair<Vec3, Vec3>, std::vector<const GroundRecord*>> by_face;
        const auto face_of = [&](Box box) {
            box.low[rules_.across_axis] = box.high[rules_.across_axis] = 0;
            return std::pair(box.low, box.high);
        };
        for (const GroundRecord& record : ground_.earlier) {
            by_fingerprint[record.fingerprint] = &record;
            by_face[face_of(record.box)].push_back(&record);
        }
        std::vector<Box> given;
        for (const Mesh* solid : ground_.given) given.push_back(bounds(solid->points));
        for (std::size_t n = 0; n < places_.tubes.size(); ++n) {
            const TubePlace& place = places_.tubes[n];
            records_.push_back(
                {.box = place.box, .fingerprint = with_given_ground(rock_.fingerprints[n], place.reach(), given)});
        }

        Tubes changed;
        const BoxIndex reopened(ground_.reopened);
        for (std::size_t n = 0; n < records_.size(); ++n) {
            GroundRecord& record = records_[n];
            bool is_open = !by_fingerprint.contains(record.fingerprint);
            if (is_open) {
                changed.push_back(n);
                for (const GroundRecord* earlier : by_face[face_of(record.box)])
                    if (overlap(earlier->box, record.box)) record.shortfall += earlier->shortfall;
            } else {
                record = *by_fingerprint.at(record.fingerprint);
            }
            reopened.near(places_.tubes[n].middle().grown(-0.01), [&](int) { is_open = true; });
            is_open_.push_back(is_open || record.least_gain > standing_.stability().least_gain);
        }
        was_in_window_.resize(records_.size());
        return changed;
    }

    Places only(const Tubes& tubes) const {
        Places some{
            .tubes = {}, .tubes_in_mine = places_.tubes_in_mine, .paying_rock_value = places_.paying_rock_value};
        for (const std::size_t n : tubes) some.tubes.push_back(places_.tubes[n]);
        return some;
    }

    // Designs and proves these tubes as if no stope stood in them or beside them.
    Layout survey(const Tubes& tubes) {
        if (tubes.empty()) return {};
        Site site = site_;
        exclude(ground_.given, {}, site);
        Places places = only(tubes);
        Layout layout = solve_tubes(site, rules_, places, watch_.step(0.6));
        for (std::size_t n = 0; n < tubes.size(); ++n) {
            const GroundRecord& found = layout.searched[n];
            GroundRecord& record = records_[tubes[n]];
            record.bound = found.bound;
            record.free_value = found.free_value;
            record.least_gain = found.least_gain;
        }
        return layout;
    }

    template <class Visit>
    void for_each_tube_of(const Member& member, Visit&& visit) const {
        const Vec3 place = standing_.spacing().place_of(member.footprint);
        index_.near({place, place}, visit);
    }

    // What the stopes of a tube that its record covers are worth together, and the poorest of them by itself.
    struct Holding {
        double value = 0, poorest = infinity;
    };

    std::vector<Holding> holdings() const {
        std::vector<Holding> held(records_.size());
        for (const Member& member : standing_.members()) {
            if (member.is_given || member.stope.is_drive) continue;
            for_each_tube_of(member, [&](int tube) {
                held[tube].value += member.value;
                if (member.is_earlier()) held[tube].poorest = std::min(held[tube].poorest, member.value);
            });
        }
        return held;
    }

    // Where walls must meet, a tube always falls short of its free value, so only what it has lost since counts. The
    // gain must pay for changing so many stopes like the tube's poorest: a ring helps only if one of its own changes
    // too.
    Tubes tubes_that_could_gain(int stopes_to_change) const {
        constexpr double search_noise = 0.005;  // of a tube's value: two searches of the same tube differ by less
        const std::vector<Holding> held = holdings();
        Tubes tubes;
        for (std::size_t n = 0; n < records_.size(); ++n) {
            if (!is_open_[n] || !is_in_line(places_.tubes[n])) continue;
            const GroundRecord& record = records_[n];
            const double usual = rules_.limits_steps() ? std::clamp(record.shortfall, 0.0, held[n].value) : 0;
            const double to_earn = held[n].poorest == infinity
                                       ? search_noise * record.free_value
                                       : standing_.stability().least_gain * held[n].poorest * stopes_to_change;
            const bool may_have_lost_a_drive = rules_.shaping.drives && held[n].value == 0;
            if (record.free_value - held[n].value - usual > to_earn || may_have_lost_a_drive) tubes.push_back(n);
        }
        return tubes;
    }

    Tubes with_neighbours(const Tubes& tubes) const {
        const double reach = std::max(rules_.pillar[rules_.strike_axis], rules_.pillar[rules_.up_axis]) + 0.01;
        std::set<std::size_t> grown;
        for (const std::size_t n : tubes) {
            index_.near(places_.tubes[n].box.grown(reach), [&](int other) {
                if (is_in_line(places_.tubes[other])) grown.insert(other);
            });
        }
        return {grown.begin(), grown.end()};
    }

    // Every stope outside the window is fixed for this search.
    std::vector<const Footprint*> fixed_for(const Tubes& window) const {
        std::vector<const Footprint*> fixed;
        for (const Footprint& obstacle : standing_.obstacles()) fixed.push_back(&obstacle);
        for (const Member& member : standing_.members()) {
            bool is_in_window = false;
            for_each_tube_of(member, [&](std::size_t tube) {
                is_in_window = is_in_window || std::ranges::binary_search(window, tube);
            });
            if (member.stope.is_fixed() || !is_in_window) fixed.push_back(&member.footprint);
        }
        return fixed;
    }

    void design_among_fixed_stopes(const Tubes& window, Watch watch) {
        const Spacing& spacing = standing_.spacing();
        const std::vector<const Footprint*> fixed = fixed_for(window);
        std::vector<Box> boxes;
        for (const Footprint* solid : fixed) boxes.push_back(solid->box);
        const BoxIndex index(boxes);
        Places places = only(window);
        for (TubePlace& place : places.tubes) {
            index.near(place.reach().grown(spacing.reach()), [&](int n) {
                place.fixed.push_back(FixedSolid{.solid = &fixed[n]->solid,
                                                 .outline = &fixed[n]->outline.value(),
                                                 .pillar = spacing.pillar_from(*fixed[n]),
                                                 .limits_steps = fixed[n]->kind == Footprint::Kind::stope});
            });
        }
        watch.gap = 1;  // the survey has the proof
        const Layout found =
            solve_tubes(standing_.charged_site(), slice_rules_of(standing_.with_levels_paid_for(false)), places, watch);
        standing_.offer(found, true);
        for (const std::size_t n : window) was_in_window_[n] = true;
    }

    // Each tube's record keeps its earlier shortfall unless it was designed again, so that small losses add up from
    // one revision to the next until they are worth a search.
    void bring_records_up_to_date() {
        const std::vector<Holding> held = holdings();
        for (std::size_t n = 0; n < records_.size(); ++n) {
            GroundRecord& record = records_[n];
            const double shortfall = std::max(0.0, record.free_value - held[n].value);
            record.shortfall = was_in_window_[n] ? shortfall : std::min(record.shortfall, shortfall);
            if (is_open_[n] && record.least_gain < infinity) record.least_gain = standing_.stability().least_gain;
        }
    }

    SearchedGround conclude(const Layout& surveyed, std::size_t changed) {
        bring_records_up_to_date();
        std::vector<TubeWorth> bounds;
        double bound = 0, free_value = 0;
        const std::vector<Holding> held = holdings();
        for (std::size_t n = 0; n < records_.size(); ++n) {
            bounds.push_back({places_.tubes[n].whole_level, places_.tubes[n].whole_section, records_[n].bound});
            bound += records_[n].bound;
            if (held[n].value > 0 || !rules_.places_planes())
                free_value += std::max(records_[n].free_value, held[n].value);
        }
        SearchedGround searched{.proof = Proof{.bound = rules_.places_planes() ? placing_bound(rules_, bounds) : bound,
                                               .layouts = Proof::Layouts::tubes,
                                               .ore_not_covered = places_.ore_left_out},
                                .bound_knows_walls = changed > 0 ? surveyed.bound_knows_walls : rules_.suits_lattice(),
                                .pieces = records_.size(),
                                .pieces_changed = changed,
                                .cut_short = surveyed.cut_short};
        if (rules_.limits_steps()) searched.proof->free_walls_value = free_value;
        for (const GroundRecord& record : records_)
            if (record.least_gain < infinity) searched.records.push_back(record);
        return searched;
    }

    StandingLayout& standing_;
    const GroundToSearch& ground_;
    const Watch& watch_;
    const Site& site_;
    SliceRules rules_;
    RockInTubes rock_;
    const Places& places_;
    BoxIndex index_;  // of the places

    // For each place.
    std::vector<GroundRecord> records_;
    std::vector<bool> is_open_;  // its stopes may change for its own sake, and not just for a neighbour's
    std::vector<bool> was_in_window_;
};

}  // namespace

SearchedGround search_tubes_again(StandingLayout& standing, const GroundToSearch& ground, const Watch& watch) {
    return TubeReviser(standing, ground, watch).run();
}

}  // namespace stopewright::revising
