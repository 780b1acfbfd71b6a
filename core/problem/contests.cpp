#include "core/problem/contests.h"

#include "core/foundation/base/disjoint_sets.h"
#include "core/problem/frameworks.h"

namespace stopewright {
namespace {

// The zones that hold most of a row, if they make a contest of it.
std::vector<int> rivals_for(const Site& site, const Rules& rules, std::uint32_t row) {
    std::vector<int> holders;
    bool has_own_method = false, is_choosy = false;
    for (int number = 1; number <= std::ssize(rules.zones); ++number) {
        const Zone& given = rules.zones[number - 1];
        const PlacedZone& zone = site.zones[number];
        if (given.is_body || given.secondaries_of || !site.may_hold(number, row)) continue;
        const ModelBox block = site.block(row);
        const bool holds =
            zone.in_rows ? zone.in_rows->inside(block).volume > block.volume() / 2 : zone.region->has_row(row);
        if (!holds) continue;
        holders.push_back(number);
        has_own_method = has_own_method || given.method;
        is_choosy = is_choosy || given.suits;
    }
    return is_choosy || (has_own_method && holders.size() > 1) ? holders : std::vector<int>();
}

// Rows hang together if their centres are in the same or in neighbouring cells, which are as large as the largest row.
std::vector<Rows> connected_sets_of(const Site& site, const Rows& rows) {
    Vec3 size = site.framework.cell;
    for (const std::uint32_t row : rows) size = highest(size, site.block(row).in_model_axes().size());
    const auto cell_of = [&](std::uint32_t row) {
        const Vec3 place = coordinates(site.block(row).centre()) - site.frame().in_model_axes().low;
        return Cell{static_cast<int>(place.x / size.x), static_cast<int>(place.y / size.y),
                    static_cast<int>(place.z / size.z)};
    };
    std::map<Cell, int> numbers;
    for (const std::uint32_t row : rows) numbers.try_emplace(cell_of(row), numbers.size());

    DisjointSets sets(numbers.size());
    for (const auto& entry : numbers) {
        for_each_cell({entry.first - Cell{1, 1, 1}, entry.first + Cell{1, 2, 2}}, [&](Cell beside) {
            if (const auto other = numbers.find(beside); other != numbers.end()) sets.join(entry.second, other->second);
        });
    }
    std::map<int, Rows> by_set;
    for (const std::uint32_t row : rows) by_set[sets.find(numbers.at(cell_of(row)))].push_back(row);
    std::vector<Rows> found;
    for (auto& entry : by_set) found.push_back(std::move(entry.second));
    return found;
}

bool is_suited(const Zone& zone, const Attitude& body) {
    const auto allows = [](const std::optional<Range>& range, double figure) {
        return !range || (range->min <= figure && figure <= range->max);
    };
    return !zone.suits || (allows(zone.suits->dip, body.dip) && allows(zone.suits->thickness, body.thickness));
}

Contest contest_for(const Site& site, const Rules& rules, Rows rows, const std::vector<int>& holders) {
    const std::vector<Attitude> attitudes = attitudes_of(site.model(), rows);
    Contest contest{std::move(rows), attitudes.empty() ? Attitude() : attitudes[0], holders, {}};
    for (const int zone : holders)
        if (is_suited(rules.zones[zone - 1], contest.attitude)) contest.candidates.push_back(zone);
    if (!contest.candidates.empty()) contest.chosen = contest.candidates[0];
    return contest;
}

}  // namespace

int Contests::count_with_a_choice() const {
    return static_cast<int>(
        std::ranges::count_if(bodies, [](const Contest& body) { return body.candidates.size() > 1; }));
}

bool may_have_contests(const Rules& rules) {
    const auto is_choosy = [](const Zone& zone) { return zone.suits.has_value(); };
    return std::ranges::any_of(rules.zones, is_choosy) || (rules.zones.size() > 1 && has_zone_methods(rules));
}

Contests contests_in(const Site& site, const Rules& rules) {
    std::map<std::vector<int>, Rows> by_holders;
    for (std::uint32_t row = 0; row < site.rows(); ++row) {
        if (!site.could_pay(row) || site.bars_row(row)) continue;
        if (const std::vector<int> holders = rivals_for(site, rules, row); !holders.empty())
            by_holders[holders].push_back(row);
    }
    Contests contests{&site.model(), {}};
    for (const auto& [holders, rows] : by_holders)
        for (Rows& body : connected_sets_of(site, rows))
            contests.bodies.push_back(contest_for(site, rules, std::move(body), holders));
    std::ranges::stable_sort(contests.bodies, std::greater(), [](const Contest& body) { return body.rows.size(); });
    return contests;
}

void cede_contested_rows(const Contests& contests, Site& site) {
    for (const Contest& body : contests.bodies) {
        for (const int zone : body.holders) {
            if (zone == body.chosen) continue;
            std::vector<bool>& ceded = site.zones[zone].ceded_rows;
            ceded.resize(site.rows());
            for (const std::uint32_t row : body.rows) ceded[row] = true;
        }
    }
}

bool has_open_contests(const Problem& problem) {
    const std::shared_ptr<const Contests>& contests = problem.rules().contests;
    return contests && !contests->are_settled && contests->count_with_a_choice() > 0;
}

Problem with_contests(const Problem& problem, Contests contests) {
    contests.are_settled = true;
    Rules rules = problem.rules();
    rules.contests = std::make_shared<Contests>(std::move(contests));
    return problem.under(std::move(rules), problem.method());
}

Problem with_contests_won_by(const Problem& problem, std::span<const Stope> stopes) {
    if (!has_open_contests(problem)) return problem;
    const Site& site = problem.site();
    Contests contests = *problem.rules().contests;
    const std::vector<int> body_of = body_of_each_row(contests);

    std::vector<Box> boxes;
    for (const Stope& stope : stopes)
        boxes.push_back(bounds(placed(stope.solid, site.framework.to_world.inverse()).points));
    const std::vector<Rows> rows = rows_in(site, boxes);
    std::vector<std::map<int, double>> volumes(contests.bodies.size());  // by zone
    for (std::size_t n = 0; n < stopes.size(); ++n) {
        auto zone =
            static_cast<int>(std::ranges::find(site.zones, stopes[n].zone, &PlacedZone::name) - site.zones.begin());
        if (zone == 0 || zone == std::ssize(site.zones)) continue;
        zone = problem.rules().zones[zone - 1].secondaries_of.value_or(zone);
        for (const std::uint32_t row : rows[n])
            if (body_of[row] >= 0) volumes[body_of[row]][zone] += common(boxes[n], site.reach_of(row)).volume();
    }
    for (std::size_t n = 0; n < volumes.size(); ++n)
        for (const int zone : contests.bodies[n].candidates)
            if (volumes[n][zone] > volumes[n][contests.bodies[n].chosen]) contests.bodies[n].chosen = zone;
    return with_contests(problem, std::move(contests));
}

std::vector<int> body_of_each_row(const Contests& contests) {
    std::vector<int> body_of(contests.model->blocks.size(), -1);
    for (int body = 0; body < std::ssize(contests.bodies); ++body)
        for (const std::uint32_t row : contests.bodies[body].rows) body_of[row] = body;
    return body_of;
}

}  // namespace stopewright
