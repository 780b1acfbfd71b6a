#include "core/methods/slices/meeting/sheet.h"

#include <map>

#include "core/foundation/base/disjoint_sets.h"

namespace stopewright::slices {
namespace {

std::vector<std::vector<int>> tubes_beside(std::span<const Tube* const> tubes, std::array<bool, 2> ways) {
    std::vector<Box> boxes;
    for (const Tube* tube : tubes) boxes.push_back(tube->place().box);
    const BoxIndex index(boxes);
    std::vector<std::vector<int>> beside(tubes.size());
    for (std::size_t n = 0; n < tubes.size(); ++n) {
        const SliceRules& rules = tubes[n]->rules();
        const double reach = std::max(rules.pillar[rules.strike_axis], rules.pillar[rules.up_axis]) + 1e-3;
        index.near(boxes[n].grown(reach), [&](int other) {
            const bool overlaps_across = common(boxes[n], boxes[other]).size()[rules.across_axis] > 0;
            const std::optional<SharedEdge> edge = shared_edge(tubes[n]->face(0), tubes[other]->face(0), rules);
            if (overlaps_across && edge && ways[edge->way]) beside[n].push_back(other);
        });
        std::ranges::sort(beside[n]);
    }
    return beside;
}

// Each tube joins the first team that has none of its neighbours. On a regular framework that makes a chessboard.
void form_teams(Sheet& sheet) {
    std::vector<int> team_of(sheet.size(), -1);
    for (int tube = 0; tube < sheet.size(); ++tube) {
        int team = 0;
        while (std::ranges::any_of(sheet.beside[tube], [&](int other) { return team_of[other] == team; })) ++team;
        team_of[tube] = team;
        if (team == std::ssize(sheet.teams)) sheet.teams.emplace_back();
        sheet.teams[team].push_back(tube);
    }
}

}  // namespace

SheetStopes Sheet::own_of(std::span<const Slices> all) const {
    SheetStopes own;
    for (const std::size_t number : numbers) own.push_back(all[number]);
    return own;
}

void Sheet::put_back(SheetStopes own, std::span<Slices> all) const {
    for (std::size_t n = 0; n < numbers.size(); ++n) all[numbers[n]] = std::move(own[n]);
}

std::optional<SharedEdge> shared_edge(const Face& first, const Face& second, const SliceRules& rules) {
    constexpr double no_length = 1e-6;
    const std::array own{first.u, first.v}, other{second.u, second.v};
    const std::array pillars{rules.pillar[rules.strike_axis], rules.pillar[rules.up_axis]};
    for (const int way : {along_strike, up_the_side}) {
        const Interval extent{std::max(own[1 - way].low, other[1 - way].low),
                              std::min(own[1 - way].high, other[1 - way].high)};
        if (extent.length() < no_length) continue;
        const auto is_only_a_pillar = [&](double gap) { return gap > -no_length && gap < pillars[way] + no_length; };
        if (is_only_a_pillar(other[way].low - own[way].high))
            return SharedEdge{way, true, own[way].high, other[way].low, extent};
        if (is_only_a_pillar(own[way].low - other[way].high))
            return SharedEdge{way, false, own[way].low, other[way].high, extent};
    }
    return std::nullopt;
}

std::vector<Sheet> sheets_of(std::span<const Tube* const> tubes, std::array<bool, 2> ways) {
    const std::vector<std::vector<int>> beside = tubes_beside(tubes, ways);
    DisjointSets sets(tubes.size());
    for (std::size_t n = 0; n < tubes.size(); ++n)
        for (const int other : beside[n]) sets.join(n, other);

    std::map<int, Sheet> by_set;
    std::vector<int> place_in_sheet;
    for (std::size_t n = 0; n < tubes.size(); ++n) {
        Sheet& sheet = by_set[sets.find(n)];
        place_in_sheet.push_back(sheet.size());
        sheet.numbers.push_back(n);
        sheet.tubes.push_back(tubes[n]);
        sheet.beside.push_back(beside[n]);
    }
    std::vector<Sheet> sheets;
    for (auto& [set, sheet] : by_set) {
        for (std::vector<int>& others : sheet.beside)
            for (int& other : others) other = place_in_sheet[other];
        form_teams(sheet);
        sheets.push_back(std::move(sheet));
    }
    return sheets;
}

}  // namespace stopewright::slices
