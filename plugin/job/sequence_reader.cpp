#include "plugin/job/sequence_reader.h"

#include <map>
#include <set>

#include "core/foundation/base/text.h"
#include "plugin/methods/rules.h"

namespace stopewright {
namespace {

Placement strike_first(int strike_axis) {
    Placement swap;
    if (strike_axis == 1) std::swap(swap.rotation[0], swap.rotation[1]);
    return swap;
}

}  // namespace

StopeList stopes_of(const Results& results) {
    const Design& design = results.design;
    const Placement swap = strike_first(design.layout.strike_axis);
    StopeList list{{}, {}, swap * results.site.framework.placement.inverse()};
    for (const Column* field : design.fields) list.grade_names.push_back(field->name);
    for (std::size_t n = 0; n < design.solids.size(); ++n) {
        const Appraisal& figures = design.evaluation.solids[n];
        const Stope& stope = design.layout.stopes[n];
        const double drawn = results.site.zones[stope.zone].limits.mining_recovery;
        list.stopes.push_back({static_cast<double>(n + 1), stope.name, swap.bounds(bounds(stope.solid.points)),
                               figures.contents.tonnes * drawn, figures.contents.volume, figures.value});
        for (std::size_t field = 0; field < design.fields.size(); ++field)
            list.stopes.back().grades.push_back(figures.grade(field));
    }
    return list;
}

StopeList read_stope_table(const Job& job) {
    const Setting& given = job["sequence"];
    const Table table = read_table(job.path_in(given["table"])).table;
    const Turns turns{{-job["stopes"]["azimuth"].maybe_number().value_or(0), 0, 0}};
    StopeList list{
        {}, job["output"]["fields"].texts(), strike_first(strike_axis_of(job["stopes"])) * placed(turns, {}, {})};
    const Column *kind = table.find("BINDESC"), *result = table.find("RESULT"),
                 *name = table.find("NAME") != nullptr ? table.find("NAME") : &table.column("STOPE");
    const std::string number = table.find("STOPENUM") != nullptr ? "STOPENUM" : "STOPE",
                      value = given["value_field"] ? given["value_field"].text : "VALUE";
    std::map<std::string, const Column*> columns;
    std::set<double> numbers;
    for (std::size_t row = 0; row < table.rows; ++row) {
        // MSO writes several rows for each stope, and a row for each place where it made none.
        if ((kind != nullptr && !same_letters(kind->text(row), "DILUTED_TOTAL")) ||
            (result != nullptr && (*result)[row] == 0))
            continue;
        const auto figure = [&](const std::string& column, bool is_size = false) {
            if (!columns.contains(column)) columns[column] = &table.numbers(column);
            const double found = (*columns[column])[row];
            if (is_absent(found) || (is_size && found <= 0))
                throw InputError("{}: {} must be a {}number; correct or remove the row", table.place(row), column,
                                 is_size ? "positive " : "");
            return found;
        };
        const Vec3 size{figure("SLENGTH", true), figure("SAVGWID", true), figure("SHEIGHT", true)};
        Vec3 centre = list.from_world({figure("XCENTRE"), figure("YCENTRE"), figure("ZCENTRE")});
        if (table.find("ZSTOPE") != nullptr) centre.z = figure("ZSTOPE") + size.z / 2;
        if (!numbers.insert(figure(number)).second)
            throw InputError("{}: {} {} is listed twice; keep one row for each stope", table.place(row), number,
                             figure(number));
        list.stopes.push_back({figure(number),
                               name->text(row),
                               {centre - size * 0.5, centre + size * 0.5},
                               figure("TONNES", true),
                               figure("VOLUME", true),
                               figure(value)});
        for (const std::string& grade : list.grade_names) list.stopes.back().grades.push_back(figure(grade));
    }
    if (list.stopes.empty()) given["table"].fail("it lists no stopes; check the file");
    return list;
}

sequence::Rules sequence_rules(const Job& job, const Placement& from_world) {
    const Setting &given = job["sequence"], &mining = given["mining"], &rules = given["rules"];
    sequence::Rules r;
    r.discount_rate = given["discount_rate"].number();
    r.development_crews = given["development"]["crews"].whole();
    r.metres_per_day = given["development"]["metres_per_day"].number();
    r.cost_per_metre = given["development"]["cost_per_metre"].number();
    r.preparation_crews = given["preparation"]["crews"].whole();
    r.prepared_per_day = given["preparation"]["volume_per_day"].maybe_number().value_or(infinity);
    r.preparation_cost = given["preparation"]["cost_per_volume"].number();
    r.mining_crews = mining["crews"].whole();
    if (!!mining["tonnes_per_day"] == !!mining["haulage"]) mining.fail("give either tonnes_per_day or haulage");
    r.tonnes_per_day = mining["tonnes_per_day"].maybe_number().value_or(1);
    if (const Setting& h = mining["haulage"]) {
        const double per_minute = 1000.0 / 60 / (job["model"]["units"].text == "feet" ? 0.3048 : 1);
        r.haulage = {h["loaders"].number(),
                     h["load_tonnes"].number(),
                     h["load_minutes"].number(),
                     h["dump_minutes"].number(),
                     h["loaded_speed"].number() * per_minute,
                     h["empty_speed"].number() * per_minute,
                     h["hours_per_day"].number()};
    }
    r.filled_per_day = given["backfill"]["volume_per_day"].maybe_number().value_or(infinity);
    r.fill_cost = given["backfill"]["cost_per_volume"].number();
    r.cure_days = given["backfill"]["cure_days"].number();
    r.lead_days = given["lead_days"].number();
    for (const Setting& pass : given["ore_passes"].items)
        r.ore_passes.push_back(from_world({pass.items[0].number(), pass.items[1].number(), 0}));
    r.neighbour_distance = given["neighbour_distance"].number();
    r.whole_stopes = rules["whole_stopes"].flag();
    r.one_heading = rules["one_heading"].flag();
    r.max_idle = rules["max_idle"].maybe_number();
    r.unbroken_feed = rules["unbroken_feed"].flag();
    r.backfill = rules["backfill"].flag();
    r.clear_above_below = rules["clear_above_below"].flag();
    r.quiet_levels = rules["quiet_levels"].flag();
    r.direction = rules["direction"].text == "bottom_up" ? 1 : rules["direction"].text == "top_down" ? -1 : 0;
    return r;
}

sequence::Calendar calendar_of(const Setting& given) {
    sequence::Calendar calendar{given["period"].number(), std::nullopt};
    if (!given["start"]) return calendar;
    const auto parts = split(given["start"].text, '-');
    const auto part = [&](int n) {
        return parts.size() == 3 && parts[0].size() == 4 && parts[n].size() <= 4
                   ? static_cast<int>(std::clamp(to_number(parts[n]).value_or(0), 0.0, n == 0 ? 9999.0 : 99.0))
                   : 0;
    };
    const auto date = std::chrono::year(part(0)) / part(1) / part(2);
    if (!date.ok()) given["start"].fail("this is not a date; write it as 2027-03-31");
    calendar.start = date;
    return calendar;
}

}  // namespace stopewright
