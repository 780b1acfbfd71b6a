#include "core/revise/revised_development.h"

#include "core/check/buildable.h"
#include "core/design/development_tables.h"
#include "core/foundation/base/text.h"
#include "core/revise/crowding.h"
#include "core/solve/develop.h"
#include "core/solve/development_notes.h"
#include "core/solve/without.h"
#include "core/study/heading_rock.h"

namespace stopewright::revising {
namespace {

// Whether a heading that ends at this point is still in the stope, or against it.
bool is_at(const Stope& stope, Vec3 point, const Access& rules) {
    const HeadingProfile profile = rules.drives.profile;
    const Vec3 reach{profile.width / 4, profile.width / 4, profile.height / 4};
    const Mesh solid = coordinates(stope.undiluted.points.empty() ? stope.solid : stope.undiluted);
    return Clipper(placed(solid, {.shift = point * -1})).inside({reach * -1, reach}).volume > 1e-3;
}

double least_decline_of(const Development& development, const std::optional<Development>& earlier) {
    const bool is_as_it_was = earlier && std::abs(designed_decline(development) - designed_decline(*earlier)) < 1e-3;
    const auto is_begun = [](const Heading& heading) {
        return heading.source.empty() && heading.metres_to_drive() < heading.metres;
    };
    return is_as_it_was && std::ranges::none_of(development.headings, is_begun) ? earlier->least_decline : 0;
}

class DevelopmentReviser {
public:
    DevelopmentReviser(Design whole, const StoredDesign& earlier, const Revision& revision, const Access& rules,
                       const Watch& watch)
        : design_(std::move(whole)), earlier_(earlier), revision_(revision), rules_(rules), watch_(watch) {
        for (const StoredStope& stope : earlier.stopes) earlier_stopes_[stope.name()] = &stope;
        has_crowded_floors_ = earlier.development && earlier.development->has_crowded_floors;
    }

    // None if the development cannot be made to keep the rules this way.
    std::optional<Design> run(bool is_afresh, bool is_last_try) {
        constexpr int most_rounds = 6;
        StandingHeadings standing = what_stands(is_afresh);
        for (int round = 1;; ++round) {
            const std::vector<std::string> obstacles = reach_the_rest(standing, is_afresh && round == 1);
            if (const std::optional<std::string> stranded = first_stranded(obstacles)) {
                if (!is_last_try) return std::nullopt;
                refuse(rules_.portal ? "access.portal" : "access.lines", "{}; ease that limit, or drop that stope",
                       *stranded);
            }
            if (leave_out_unpaying(standing, obstacles)) forget_reaches_that_miss(standing);
            if (!is_all_reached(standing)) continue;
            standing.keep_what_is_needed(design_);
            Design developed = with_development(standing);
            const std::vector<Fault> faults = check(design_.ledger->problem, rules_, developed);
            if (faults.empty() || (round >= most_rounds && is_last_try)) return finished(standing, faults);
            if (round >= most_rounds) return std::nullopt;
            mend(developed, faults, standing);
        }
    }

private:
    bool must_stay(const Stope& stope) const {
        return stope.is_fixed() || revision_.is_held || !rules_.leave_out_unpaying;
    }

    bool is_as_it_was(const Stope& stope) const {
        const auto earlier = earlier_stopes_.find(stope.name);
        return earlier != earlier_stopes_.end() && !earlier->second->is_left_out &&
               is_same_solid(earlier->second->shape.solid, coordinates(stope.solid)) && !stope.is_drawn;
    }

    Design with_development(const StandingHeadings& standing) const {
        Design developed = design_;
        Development development = standing.development_for(design_);
        development.has_crowded_floors = has_crowded_floors_;
        developed.development = std::make_shared<Development>(std::move(development));
        return developed;
    }

    StandingHeadings what_stands(bool is_afresh) {
        Reaches reaches;
        for (const StoredStope& stope : earlier_.stopes)
            if (stope.reach && !stope.shape.is_mined()) reaches[stope.name()] = *stope.reach;
        StandingHeadings standing(earlier_.development.value_or(Development()).headings, std::move(reaches), rules_);
        if (is_afresh) standing.cut_back(std::vector<double>(standing.headings().size(), 0));
        leave_out_new_stopes_that_crowd(standing);
        forget_reaches_that_miss(standing);
        const bool is_all_as_it_was =
            DesignBasis::is_same(earlier_.basis.access, revision_.basis.access) &&
            std::ranges::all_of(design_.stopes, [&](const Stope& stope) { return is_as_it_was(stope); });
        if (!is_all_as_it_was && !standing.headings().empty()) cut_back_at_faults(with_development(standing), standing);
        return standing;
    }

    void leave_out_new_stopes_that_crowd(const StandingHeadings& standing) {
        std::vector<std::size_t> new_stopes;
        for (std::size_t n = 0; n < design_.stopes.size(); ++n) {
            const auto earlier = earlier_stopes_.find(design_.stopes[n].name);
            const bool is_new = earlier == earlier_stopes_.end() || !earlier->second->reach;
            if (is_new && !must_stay(design_.stopes[n])) new_stopes.push_back(n);
        }
        std::set<std::string> names;
        for (const auto& [stope, reason] : stopes_that_give_way(design_, new_stopes, standing, rules_)) {
            names.insert(design_.stopes[stope].name);
            left_out_.push_back(unpaid(design_, stope, reason, {}));
        }
        if (!names.empty()) leave_out(names);
    }

    void leave_out(const std::set<std::string>& names) {
        Design rest = without(design_, names);
        list_those_that_followed(design_, names, rest, left_out_);
        // The notes are the revision's, and are not on a layout that had those stopes.
        rest.notes = design_.notes;
        design_ = std::move(rest);
    }

    void forget_reaches_that_miss(StandingHeadings& standing) const {
        for (const Stope& stope : design_.stopes) {
            const auto found = standing.reaches().find(stope.name);
            if (found == standing.reaches().end() || is_as_it_was(stope) || stope.is_entered()) continue;
            const auto is_met = [&](Chainage place) {
                return is_at(stope, point_at(standing.headings(), place), rules_);
            };
            if (!is_met(found->second.floor) || !is_met(found->second.back.value_or(found->second.floor)))
                standing.forget_reach(stope.name);
        }
        for (const std::vector<int>& district : districts_of(design_).members)
            if (!is_still_entered(district, standing))
                for (const int stope : district) standing.forget_reach(design_.stopes[stope].name);
    }

    // A lift, or rooms that connect, are reached at one place for all. That may be in a stope that has been mined.
    bool is_still_entered(const std::vector<int>& district, const StandingHeadings& standing) const {
        std::optional<Vec3> known_entry;
        for (const int number : district) {
            const Stope& stope = design_.stopes[number];
            if (stope.status == Stope::Status::mined) continue;
            const auto reach = standing.reaches().find(stope.name);
            if (reach == standing.reaches().end()) return false;
            const Vec3 entry = point_at(standing.headings(), reach->second.floor);
            // A ramp of ours ends on the very floor of its lift, and any other heading within a step of it.
            const bool is_ramp = standing.headings()[reach->second.floor.heading].kind == HeadingKind::attack_ramp;
            const double greatest_step = rules_.drives.profile.height / (is_ramp ? 8 : 1.8);
            const auto is_entered_there = [&](int other) {
                const Stope& entered = design_.stopes[other];
                const bool is_over_or_under =
                    entered.method == MiningMethod::cut_and_fill &&
                    std::abs(bounds(coordinates(entered.solid).points).low.z - entry.z) > greatest_step;
                return !is_over_or_under && is_at(entered, entry, rules_);
            };
            if (entry != known_entry && std::ranges::none_of(district, is_entered_there)) return false;
            known_entry = entry;
        }
        return true;
    }

    void cut_back_at_faults(const Design& developed, StandingHeadings& standing) {
        std::vector<double> lengths(standing.headings().size(), infinity);
        std::vector<checking::HeadingFault> faults =
            checking::faulty_headings(design_.ledger->problem, rules_, developed);
        std::ranges::sort(faults, {},
                          [](const checking::HeadingFault& each) { return std::tie(each.heading, each.fault.detail); });
        for (const auto& [heading, chainage, fault] : faults) {
            // Short of the place, so that what goes on from there has room to turn away.
            lengths[heading] = std::min(lengths[heading], std::max(0.0, chainage - 2 * rules_.drives.profile.width));
            if (standing.is_new(heading)) {
                blame_stopes_behind({heading, chainage}, fault, standing);
            } else {
                cuts_.push_back(fault);
            }
        }
        raises_lost_ += standing.cut_back(std::move(lengths));
    }

    // A new heading that breaks a rule would only be laid out the same way again.
    void blame_stopes_behind(Chainage wanted, const Fault& fault, const StandingHeadings& standing) {
        for (const auto& [stope, reach] : standing.reaches()) {
            for (Chainage place : places_of(reach)) {
                while (place.heading > wanted.heading)
                    place = {standing.headings()[place.heading].parent,
                             standing.headings()[place.heading].parent_chainage};
                if (place.heading == wanted.heading && place.metres >= wanted.metres)
                    out_of_reach_.try_emplace(
                        stope, fmt::format("a heading to it would break {}: {}", fault.rule, fault.detail));
            }
        }
    }

    bool is_all_reached(const StandingHeadings& standing) const {
        return std::ranges::all_of(design_.stopes, [&](const Stope& stope) {
            return stope.status == Stope::Status::mined || standing.reaches().contains(stope.name);
        });
    }

    // Returns, for each stope, why it is out of reach; or nothing.
    std::vector<std::string> reach_the_rest(StandingHeadings& standing, bool takes_own_lines) {
        std::vector<std::string> obstacles(design_.stopes.size());
        std::vector<bool> wanted;
        for (std::size_t n = 0; n < design_.stopes.size(); ++n) {
            const Stope& stope = design_.stopes[n];
            if (out_of_reach_.contains(stope.name)) obstacles[n] = out_of_reach_.at(stope.name);
            wanted.push_back(stope.status != Stope::Status::mined && obstacles[n].empty() &&
                             !standing.reaches().contains(stope.name));
        }
        if (std::ranges::count(wanted, true) == 0) return obstacles;

        Access rules = rules_;
        rules.lines = standing.as_lines();
        const bool goes_on = !rules.lines.empty();
        if (takes_own_lines || !goes_on) std::ranges::copy(rules_.lines, std::back_inserter(rules.lines));
        if (goes_on) rules.decline.through.clear();
        DevelopmentLayout layout(design_, rules);
        layout.reach_only(wanted, goes_on);
        const LaidOut laid = layout.lay_out(design_, false, watch_);
        standing.graft(design_, laid);
        has_crowded_floors_ = has_crowded_floors_ || laid.development.has_crowded_floors;
        for (const std::string& note : laid.notes)
            if (!goes_on || note.find("access.raises") != nowhere || note.starts_with("For want of room"))
                layout_notes_.insert(note);
        for (std::size_t n = 0; n < obstacles.size(); ++n)
            if (wanted[n]) obstacles[n] = laid.obstacles[n];
        return obstacles;
    }

    // The first stope that must stay and is out of reach, with the reason.
    std::optional<std::string> first_stranded(std::span<const std::string> obstacles) const {
        for (std::size_t n = 0; n < obstacles.size(); ++n)
            if (!obstacles[n].empty() && must_stay(design_.stopes[n]))
                return fmt::format("{} cannot be reached from here: {}", design_.stopes[n].name, obstacles[n]);
        return std::nullopt;
    }

    // Returns whether any was left out.
    bool leave_out_unpaying(const StandingHeadings& standing, std::span<const std::string> obstacles) {
        double all_costs = 1;
        for (const Heading& heading : standing.development_for(design_).headings) all_costs += heading.cost;
        std::vector<double> worths;
        for (std::size_t n = 0; n < design_.stopes.size(); ++n) {
            const Stope& stope = design_.stopes[n];
            if (stope.status == Stope::Status::mined || !obstacles[n].empty()) {
                worths.push_back(absent);
                continue;
            }
            const double haul = standing.reaches().at(stope.name).haul;
            const double loyalty = is_as_it_was(stope) ? revision_.least_gain * std::abs(stope.value) : 0;
            const double worth = stope.value + loyalty - haulage_cost(rules_, design_.ledger->feed_of(n).tonnes * haul);
            worths.push_back(must_stay(stope) ? all_costs : worth);
        }
        const access::Choice choice = standing.choose(design_, worths);
        std::set<std::string> names;
        for (std::size_t n = 0; n < design_.stopes.size(); ++n) {
            if (design_.stopes[n].status == Stope::Status::mined || (choice.stopes[n] && obstacles[n].empty()))
                continue;
            names.insert(design_.stopes[n].name);
            left_out_.push_back(unpaid(design_, n, obstacles[n], choice.shortfalls[n]));
        }
        if (!names.empty()) leave_out(names);
        return !names.empty();
    }

    void mend(const Design& developed, std::span<const Fault> faults, StandingHeadings& standing) {
        for (const Fault& fault : faults) {
            if (fault.stope < 0) continue;
            const std::string& name = design_.stopes[fault.stope].name;
            if (!doubted_.insert(name).second) out_of_reach_.try_emplace(name, fault.detail);
            standing.forget_reach(name);
        }
        if (std::ranges::any_of(faults, [](const Fault& fault) { return fault.stope < 0; }))
            cut_back_at_faults(developed, standing);
    }

    void add_notes(Design& design) const {
        design.notes.insert(design.notes.end(), layout_notes_.begin(), layout_notes_.end());
        if (!cuts_.empty())
            design.notes.push_back(fmt::format(
                "Earlier headings that no longer keep the rules were laid out again from there on: {}. First, {}.",
                cuts_.size(), cuts_[0].detail));
        if (raises_lost_ > 0)
            design.notes.push_back(fmt::format("{} of the earlier raises went with those headings.", raises_lost_));
        const Surroundings around = surroundings_of(design.ledger->problem, rules_);
        std::ranges::move(notes_on(design, *design.development, rules_, around), std::back_inserter(design.notes));
    }

    Design finished(StandingHeadings& standing, std::span<const Fault> faults) const {
        auto ledger = std::make_shared<Ledger>(*design_.ledger);
        auto history = std::make_shared<History>(*ledger->layout.history);
        NameRegister names(*history);
        standing.name_new_headings(names);
        ledger->layout.history = std::move(history);

        Development development = standing.development_for(design_);
        development.has_crowded_floors = has_crowded_floors_;
        development.least_decline = least_decline_of(development, earlier_.development);
        for (const PlacedStope& stope : ledger->layout.left_out) {
            const auto found = std::ranges::find(left_out_, stope.name, &UnpaidStope::name);
            const auto earlier = earlier_stopes_.find(stope.name);
            if (found != left_out_.end()) {
                development.left_out.push_back(*found);
            } else if (earlier != earlier_stopes_.end() && earlier->second->unpaid) {
                development.left_out.push_back(*earlier->second->unpaid);
            }
        }
        development.seconds = watch_.clock.seconds();

        Design design = design_;
        design.value_left_out = 0;
        for (const UnpaidStope& stope : development.left_out) design.value_left_out += stope.value;
        design.ledger = std::move(ledger);
        design = with_headings(std::move(design), std::move(development), rules_);
        design.faults.insert(design.faults.end(), faults.begin(), faults.end());
        set_aside_faults_of_fixed_stopes(design);
        if (!design.faults.empty()) design.proof.reset();
        add_notes(design);
        return design;
    }

    Design design_;  // without development, and without the stopes that have been left out so far
    const StoredDesign& earlier_;
    const Revision& revision_;
    const Access& rules_;
    const Watch& watch_;
    std::map<std::string, const StoredStope*> earlier_stopes_;
    bool has_crowded_floors_ = false;

    std::vector<UnpaidStope> left_out_;
    std::set<std::string> doubted_;                    // stopes whose reach has failed the check once
    std::map<std::string, std::string> out_of_reach_;  // stopes, and why
    std::vector<Fault> cuts_;                          // why earlier headings were cut back
    int raises_lost_ = 0;
    std::set<std::string> layout_notes_;
};

}  // namespace

Design with_revised_development(Design whole, const StoredDesign& earlier, const Revision& revision,
                                const Access& rules, const Watch& watch) {
    validate(rules);
    refuse_misfits(whole, rules);
    const std::string& laid_out_for = earlier.basis.access_layout;
    const bool has_other_layout = !laid_out_for.empty() && laid_out_for != revision.basis.access_layout;
    if (earlier.development && !has_other_layout) {
        if (std::optional<Design> found = DevelopmentReviser(whole, earlier, revision, rules, watch).run(false, false))
            return std::move(*found);
    }
    if (earlier.development)
        whole.notes.push_back(
            fmt::format("The development that is not yet driven was laid out afresh, since {}.",
                        has_other_layout ? "the portal, the lines, the raises or the style of the drives have changed"
                                         : "the earlier headings could not be made to reach the stopes that stay"));
    return DevelopmentReviser(std::move(whole), earlier, revision, rules, watch).run(true, true).value();
}

}  // namespace stopewright::revising
