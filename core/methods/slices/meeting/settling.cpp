#include "core/methods/slices/meeting/settling.h"

#include <map>
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/meeting/neighbourhood.h"
#include "core/methods/slices/search/design_tube.h"
#include "core/methods/slices/search/verify.h"

namespace stopewright::slices {
namespace {

// With steps that are short enough to use a tight limit.
Polishing polishing_within_ties(const Tube& tube, const Watch& watch) {
    const double max_step = std::ranges::min(tube.rules().max_step);
    return {.sampling = Sampling::fine,
            .first_step = 1.0 / 16,
            .last_step = std::clamp(max_step / tube.scale() / 8, 1.0 / 1000, 1.0 / 100),
            .watch = &watch};
}

// Gives each tube turns, team by team, for as long as it or a tube beside it has changed.
void take_turns(const Sheet& sheet, SheetStopes& stopes, int most_rounds, std::vector<char> is_due, const Watch& watch,
                const std::function<std::optional<Slices>(int)>& attempt) {
    for (int round = 0; round < most_rounds; ++round) {
        for (std::vector<int> team : sheet.teams) {
            std::erase_if(team, [&](int tube) { return std::exchange(is_due[tube], 0) == 0; });
            const auto in_time = [&](int tube) { return watch.expired() ? std::nullopt : attempt(tube); };
            for (const int tube : try_in_tubes(sheet, stopes, team, in_time))
                for (const int other : sheet.beside[tube]) is_due[other] = 1;
        }
    }
}

// The tube's stopes with one more, roughly polished to keep their pillars and ties. Moving may change which stopes are
// neighbours, so the ties are made more than once.
Slices with_stope_added(const Sheet& sheet, const SheetStopes& stopes, int number, const Slice& added,
                        const Watch& watch) {
    constexpr int most_tyings = 3;
    const Tube& tube = *sheet.tubes[number];
    Slices trial = stopes[number];
    trial.push_back(added);
    trial.back().is_shared = {};
    trial.back().is_verified = false;
    const Neighbourhood around = Neighbourhood(sheet, stopes).with(number, trial);
    for (int tying = 0; tying < most_tyings; ++tying) {
        trial = around.tied(number);
        polish(tube, trial,
               {.first_step = 1.0 / 2, .last_step = 2 * polishing_within_ties(tube, watch).last_step, .watch = &watch});
        if (trial.back().value <= 0) return {};
        if (around.is_tidy(number)) break;
    }
    drop_unpaying(trial);
    return trial;
}

// Each stope of the tubes around, carried straight on through this one, if it then holds enough ore to be worth
// polishing.
Slices continuations_into(const Sheet& sheet, const SheetStopes& stopes, int number) {
    constexpr double hopeless_share = 0.6;  // of what barren rock would lose
    const Tube& tube = *sheet.tubes[number];
    Slices found;
    for (const int other : sheet.beside[number]) {
        for (const Slice& theirs : stopes[other]) {
            const Face &from = sheet.tubes[other]->face_of(theirs), &to = tube.face(0);
            const std::optional<SharedEdge> edge = shared_edge(to, from, sheet.rules());
            if (!edge) continue;
            Slice& slice = found.emplace_back(Slice{.zone = tube.zones()[0]});
            for (int corner = 0; corner < 4; ++corner) {
                const double u =
                    edge->way == along_strike ? edge->there : std::clamp(to.u_of(corner), from.u.low, from.u.high);
                const double v =
                    edge->way == up_the_side ? edge->there : std::clamp(to.v_of(corner), from.v.low, from.v.high);
                for (const int side : {near_side, far_side})
                    slice.walls[side][corner] = from.wall_at(theirs.walls[side], u, v);
            }
            if (tube.sampled_worth(slice, Sampling::sparse).value < hopeless_share * tube.value_if_barren(slice))
                found.pop_back();
        }
    }
    return found;
}

// Whether most of a stope's ground is that of another already.
bool is_mostly_taken(const Tube& tube, const Slice& slice, const Slices& others) {
    const auto extent = [&](const Slice& each) {
        const Face& face = tube.face_of(each);
        return Interval{face.mean_of(each.walls[near_side]), face.mean_of(each.walls[far_side])};
    };
    const Interval own = extent(slice);
    return std::ranges::any_of(others, [&](const Slice& other) {
        const Interval theirs = extent(other);
        const double shared = std::min(own.high, theirs.high) - std::max(own.low, theirs.low);
        return tube.face_of(slice).portion.overlaps(tube.face_of(other).portion) &&
               shared > std::min(own.length(), theirs.length()) / 2;
    });
}

// The shared wall, of those in the tubes below, that is nearest to this one.
std::optional<Wall> shared_wall_below(const Sheet& sheet, const SheetStopes& stopes, int number, const Slice& slice) {
    const Face& face = sheet.tubes[number]->face_of(slice);
    double nearest = sheet.rules().any_width().high / 2;
    std::optional<Wall> found;
    for (const int other : sheet.beside[number]) {
        for (const Slice& below : stopes[other]) {
            const Face& theirs = sheet.tubes[other]->face_of(below);
            const bool is_beneath = theirs.v.high < face.v.low + 1e-6 && std::abs(theirs.u.low - face.u.low) < 1e-6 &&
                                    std::abs(theirs.u.high - face.u.high) < 1e-6;
            if (!below.is_shared[far_side] || !is_beneath) continue;
            const Wall &own = slice.walls[far_side], &wall = below.walls[far_side];
            const double apart = std::max(std::abs(wall[0] - own[0]), std::abs(wall[1] - own[1]));
            if (apart >= nearest) continue;
            nearest = apart;
            found = Wall();
            for (int corner = 0; corner < face.corner_count(); ++corner) (*found)[corner] = wall[corner % 2];
        }
    }
    return found;
}

// Lines up the tube's shared walls one by one. Each is pinned, and the other walls then make the best of it.
std::optional<Slices> lined_up(const Sheet& sheet, const SheetStopes& stopes, int number, const Watch& watch) {
    constexpr double nearly_free = 0.995;  // of the tube's value, for all its walls together
    const Tube& tube = *sheet.tubes[number];
    Slices best = Neighbourhood(sheet, stopes).tied(number);
    const double least_value = nearly_free * total_value(best);
    bool has_changed = false;
    for (std::size_t n = 0; n < best.size() && !watch.expired(); ++n) {
        const std::optional<Wall> below =
            best[n].is_shared[far_side] ? shared_wall_below(sheet, stopes, number, best[n]) : std::nullopt;
        if (!below) continue;
        Slices trial = best;
        Slice& next = *std::ranges::find_if(trial, [&](const Slice& other) { return share_a_wall(best[n], other); });
        trial[n].walls[far_side] = next.walls[near_side] = *below;
        trial[n].is_verified = next.is_verified = false;
        const Face& face = tube.face_of(next);
        for (const int end : {0, 1})
            next.ties.push_back({near_side, face.u_of(end), face.v.low, {(*below)[end], (*below)[end]}});
        polish(tube, trial, rough_polishing(watch));
        if (total_value(trial) < nearly_free * least_value) continue;
        finish(tube, trial, fine_polishing(watch));
        if (trial.size() != best.size() || total_value(trial) < least_value) continue;
        best = std::move(trial);
        has_changed = true;
    }
    return has_changed ? std::optional(std::move(best)) : std::nullopt;
}

}  // namespace

void settle(const Sheet& sheet, SheetStopes& stopes, const Watch& watch) {
    constexpr int most_rounds = 2;
    constexpr double worth_another_turn = 1.0005;
    for (Slices& slices : stopes) drop_unpaying(slices);
    const Neighbourhood around(sheet, stopes);
    std::vector<char> is_due(sheet.size());
    for (const std::vector<int>& team : sheet.teams) {
        SheetStopes finished(team.size());
        in_parallel(team.size(), [&](std::size_t n) {
            const Tube& tube = *sheet.tubes[team[n]];
            finished[n] = around.tied(team[n]);
            finish(tube, finished[n], polishing_within_ties(tube, watch));
        });
        for (std::size_t n = 0; n < team.size(); ++n) {
            const bool has_gained = total_value(finished[n]) > worth_another_turn * total_value(stopes[team[n]]);
            for (const int other : sheet.beside[team[n]])
                if (has_gained) is_due[other] = 1;
            is_due[team[n]] = 0;
            stopes[team[n]] = std::move(finished[n]);
        }
    }
    drop_offenders(sheet, stopes);
    take_turns(sheet, stopes, most_rounds, is_due, watch, [&](int tube) -> std::optional<Slices> {
        Slices trial = around.tied(tube);
        finish(*sheet.tubes[tube], trial, polishing_within_ties(*sheet.tubes[tube], watch));
        if (total_value(trial) <= worth_another_turn * total_value(stopes[tube])) return std::nullopt;
        return trial;
    });
}

void add_missed_stopes(const Sheet& sheet, SheetStopes& stopes, const SheetStopes& free, const Watch& watch) {
    constexpr int most_rounds = 6;
    constexpr double least_shortfall =
        0.005;  // of the free value: a tube that is nearer to it than this lacks no stope
    take_turns(sheet, stopes, most_rounds, std::vector<char>(sheet.size(), 1), watch,
               [&](int number) -> std::optional<Slices> {
                   const Tube& tube = *sheet.tubes[number];
                   const double value = total_value(stopes[number]);
                   const bool has_as_many = stopes[number].size() >= free[number].size();
                   if (has_as_many && value >= (1 - least_shortfall) * total_value(free[number])) return std::nullopt;
                   Slices starts = stopes_in_gaps(tube, stopes[number], watch);
                   std::ranges::copy(free[number], std::back_inserter(starts));
                   std::ranges::copy(continuations_into(sheet, stopes, number), std::back_inserter(starts));
                   const Slices& standing = stopes[number];
                   Slices best;
                   for (const Slice& start : starts) {
                       if (is_mostly_taken(tube, start, standing)) continue;
                       Slices trial = with_stope_added(sheet, stopes, number, start, watch);
                       const bool is_better = total_value(trial) > total_value(best) && trial.size() > standing.size();
                       if (is_better && Neighbourhood(sheet, stopes).with(number, trial).is_tidy(number))
                           best = std::move(trial);
                   }
                   if (best.empty()) return std::nullopt;
                   best = Neighbourhood(sheet, stopes).with(number, best).tied(number);
                   finish(tube, best, polishing_within_ties(tube, watch));
                   return total_value(best) > value ? std::optional(std::move(best)) : std::nullopt;
               });
}

// Level by level from the bottom, so that a wall can stand over the same one through many levels.
void line_up_inner_walls(std::span<const Tube* const> tubes, std::span<Slices> all_stopes, const Watch& watch) {
    for (const Sheet& sheet : sheets_of(tubes, {true, true})) {
        SheetStopes stopes = sheet.own_of(all_stopes);
        std::map<std::pair<double, std::size_t>, std::vector<int>> by_level_and_team;
        for (std::size_t team = 0; team < sheet.teams.size(); ++team)
            for (const int tube : sheet.teams[team])
                by_level_and_team[{sheet.tubes[tube]->face(0).v.low, team}].push_back(tube);
        for (const auto& turn : by_level_and_team)
            try_in_tubes(sheet, stopes, turn.second, [&](int tube) { return lined_up(sheet, stopes, tube, watch); });
        sheet.put_back(std::move(stopes), all_stopes);
    }
}

}  // namespace stopewright::slices
