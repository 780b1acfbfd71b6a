#include "core/design/development_tables.h"

#include <set>

#include "core/foundation/model/table_builder.h"

namespace stopewright {
namespace {

const char* name_of(HeadingKind kind) { return heading_kind_names[static_cast<int>(kind)]; }

const char* name_of(Heading::Status status) {
    constexpr std::array names{"designed", "planned", "mined"};
    return names[static_cast<int>(status)];
}

double number_of(int heading) { return heading < 0 ? absent : heading + 1; }

Table point_table(const std::vector<Heading>& headings) {
    std::vector<std::pair<int, Vec3>> rows;
    for (int n = 0; n < std::ssize(headings); ++n)
        for (const WorldPoint& point : headings[n].points) rows.emplace_back(n, coordinates(point));
    TableBuilder table("development", rows.size());
    const auto heading = [&](std::size_t row) -> const Heading& { return headings[rows[row].first]; };
    table.add("HEADING", [&](std::size_t row) { return number_of(rows[row].first); });
    table.add_text("KIND", [&](std::size_t row) { return name_of(heading(row).kind); });
    table.add("PARENT", [&](std::size_t row) { return number_of(heading(row).parent); });
    for (int a = 0; a < 3; ++a) {
        std::vector<double> numbers;
        for (const auto& row : rows) numbers.push_back(row.second[a]);
        table.add(number_column(std::string(1, "XYZ"[a]), std::move(numbers)));
    }
    table.add_text("NAME", [&](std::size_t row) { return heading(row).name; });
    table.add_text("STATUS", [&](std::size_t row) { return name_of(heading(row).status); });
    return table.finish();
}

// Each metre of a decline or a raise goes with the level that it leads down to, or else with the lowest.
Table level_table(const std::vector<Heading>& headings) {
    std::set<double> levels;
    for (const Heading& heading : headings)
        if (heading.level) levels.insert(*heading.level);
    std::map<std::pair<double, HeadingKind>, HeadingTotals> sums;  // by depth
    for (const Heading& heading : headings) {
        if (heading.status == Heading::Status::mined) continue;
        const std::vector<Vec3> to_drive = part_of(heading, heading.driven, infinity);
        for (std::size_t n = 1; n < to_drive.size(); ++n) {
            const Vec3 from = to_drive[n - 1], leg = to_drive[n] - from;
            const int steps = heading.level ? 1 : 1 + static_cast<int>(std::abs(leg.z));
            for (int step = 0; step < steps; ++step) {
                const auto above = levels.upper_bound(from.z + leg.z * (step + 0.5) / steps + 0.06);
                const double led_to = levels.empty() ? heading.points.back().elevation
                                                     : *(above == levels.begin() ? above : std::prev(above));
                sums[{-heading.level.value_or(led_to), heading.kind}].add(
                    heading, length(leg) / steps / heading.metres_to_drive());
            }
        }
    }
    const std::vector<std::pair<std::pair<double, HeadingKind>, HeadingTotals>> rows(sums.begin(), sums.end());
    TableBuilder table("development_by_level", rows.size());
    table.add("LEVEL", [&](std::size_t n) { return 0 - rows[n].first.first; });
    table.add_text("KIND", [&](std::size_t n) { return name_of(rows[n].first.second); });
    table.add_all("METRES COST", [&](std::size_t n) {
        return std::vector{rows[n].second.metres, rows[n].second.cost};
    });
    return table.finish();
}

Table reach_table(const Design& design) {
    const std::vector<Reach>& reaches = design.development->reaches;
    TableBuilder table("stope_access", reaches.size());
    table.add_all("STOPE FLOOR_HEADING FLOOR_CHAINAGE BACK_HEADING BACK_CHAINAGE HAUL", [&](std::size_t n) {
        const Chainage floor = reaches[n].floor, back = reaches[n].back.value_or(Chainage{-1, absent});
        return std::vector{1.0 * design.ledger->number_of(n),
                           number_of(floor.heading),
                           floor.metres,
                           number_of(back.heading),
                           back.metres,
                           reaches[n].haul};
    });
    table.add_text("NAME", [&](std::size_t n) { return design.stopes[n].name; });
    return table.finish();
}

Table unpaid_table(const std::vector<UnpaidStope>& stopes) {
    TableBuilder table("unpaid_stopes", stopes.size());
    table.add_text("NAME", [&](std::size_t n) { return stopes[n].name; });
    table.add_all("LEVELID VALUE TONNES SHORTFALL XCENTRE YCENTRE ZCENTRE", [&](std::size_t n) {
        const UnpaidStope& own = stopes[n];
        return std::vector{1.0 * own.level, own.value,        own.tonnes,          own.shortfall.value_or(absent),
                           own.centre.east, own.centre.north, own.centre.elevation};
    });
    table.add_text("REASON", [&](std::size_t n) { return stopes[n].reason; });
    return table.finish();
}

}  // namespace

std::vector<Vec3> part_of(const Heading& heading, double first, double last) {
    std::vector<Vec3> points;
    double passed = 0;
    for (std::size_t n = 1; n < heading.points.size(); ++n) {
        const Vec3 from = coordinates(heading.points[n - 1]), leg = coordinates(heading.points[n]) - from;
        const double start = std::max(0.0, first - passed), end = std::min(length(leg), last - passed);
        passed += length(leg);
        if (end < start + 1e-4) continue;
        if (points.empty()) points.push_back(from + leg * (start / length(leg)));
        points.push_back(from + leg * (end / length(leg)));
    }
    return points;
}

Column heading_periods(const Development& development, const Table& tasks) {
    const Column &heading = tasks.column("HEADING"), &start = tasks.column("START");
    std::vector<double> periods(development.headings.size());
    for (std::size_t row = 0; row < tasks.rows; ++row) {
        if (is_absent(heading[row] + start[row])) continue;
        double& period = periods[static_cast<std::size_t>(heading[row]) - 1];
        period = period == 0 ? start[row] : std::min(period, start[row]);
    }
    return number_column("PERIOD", std::move(periods));
}

std::vector<Polyline> lines_by_period(const Development& development, const Table& tasks) {
    const Column &heading = tasks.column("HEADING"), &start = tasks.column("START"),
                 &from = tasks.column("FROM_CHAINAGE"), &to = tasks.column("TO_CHAINAGE");
    std::map<std::pair<int, int>, Interval> parts;  // by period and heading
    for (std::size_t row = 0; row < tasks.rows; ++row) {
        if (is_absent(heading[row] + start[row])) continue;
        Interval& part = parts
                             .try_emplace({static_cast<int>(start[row]), static_cast<int>(heading[row]) - 1},
                                          Interval{from[row], to[row]})
                             .first->second;
        part = {std::min(part.low, from[row]), std::max(part.high, to[row])};
    }
    std::vector<Polyline> lines;
    for (const auto& [key, part] : parts)
        if (std::vector<Vec3> points = part_of(development.headings[key.second], part.low, part.high); !points.empty())
            lines.push_back({key.first, fmt::format("PERIOD_{:02}", key.first), std::move(points)});
    return lines;
}

void HeadingTotals::add(const Heading& heading, double share) {
    if (heading.status == Heading::Status::mined) return;
    metres += share * heading.metres_to_drive();
    cost += share * heading.cost;
    volume += share * heading.volume;
    tonnes += share * heading.tonnes;
    ore_tonnes += share * heading.ore_tonnes;
    ore_value += share * heading.ore_value;
}

HeadingTotals totals_of(const Development& development, std::optional<HeadingKind> kind) {
    HeadingTotals totals;
    for (const Heading& heading : development.headings)
        if (!kind || heading.kind == *kind) totals.add(heading);
    return totals;
}

double designed_decline(const Development& development) {
    double metres = 0;
    for (const Heading& heading : development.headings)
        if (heading.kind == HeadingKind::decline && heading.status == Heading::Status::designed)
            metres += heading.metres_to_drive();
    return metres;
}

Table heading_table(const Design& design) {
    const std::vector<Heading>& headings = design.development->headings;
    TableBuilder table("headings", headings.size());
    table.add("HEADING", [&](std::size_t n) { return number_of(static_cast<int>(n)); });
    table.add_text("NAME", [&](std::size_t n) { return headings[n].name; });
    table.add_text("KIND", [&](std::size_t n) { return name_of(headings[n].kind); });
    table.add_text("STATUS", [&](std::size_t n) { return name_of(headings[n].status); });
    table.add_all("PARENT CHAINAGE LEVEL METRES COST VOLUME TONNES ORETONS OREVALUE", [&](std::size_t n) {
        const Heading& own = headings[n];
        return std::vector{number_of(own.parent),
                           own.parent_chainage,
                           own.level.value_or(absent),
                           own.metres,
                           own.cost,
                           own.volume,
                           own.tonnes,
                           own.ore_tonnes,
                           own.ore_value};
    });
    for (const Column* field : design.ledger->fields)
        table.add_grade(field->name, [&](std::size_t n) {
            return headings[n].ore_tonnes > 0 ? headings[n].ore_grades.at(field->name) : absent;
        });
    table.add_text("SOURCE", [&](std::size_t n) { return headings[n].source; });
    if (std::ranges::any_of(headings, [](const Heading& heading) { return heading.driven > 0; }))
        table.add("DRIVEN", [&](std::size_t n) { return headings[n].metres_driven(); });
    return table.finish();
}

std::vector<Table> development_tables(const Design& design, Table headings) {
    const Development& development = *design.development;
    std::vector<Table> tables{point_table(development.headings), std::move(headings), level_table(development.headings),
                              reach_table(design)};
    if (!development.left_out.empty()) tables.push_back(unpaid_table(development.left_out));
    return tables;
}

std::vector<Polyline> centre_lines(const Development& development) {
    std::vector<Polyline> lines;
    for (const Heading& heading : development.headings) {
        Polyline& line = lines.emplace_back(Polyline{1 + static_cast<int>(heading.kind), heading.name, {}});
        for (const WorldPoint& point : heading.points) line.points.push_back(coordinates(point));
    }
    return lines;
}

}  // namespace stopewright
