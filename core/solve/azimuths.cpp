#include "core/solve/azimuths.h"

#include <exception>
#include <map>

#include "core/foundation/model/attitude.h"
#include "core/foundation/model/table_builder.h"
#include "core/foundation/site/zoning.h"

namespace stopewright {
namespace {

constexpr std::array turns{12.0, 6.0, 3.0, 1.5};
constexpr std::size_t most_bodies = 3;

// A framework turned by half a circle has the same shapes, but its near and far sides change places.
double in_half_circle(double azimuth) { return std::remainder(std::round(2 * azimuth) / 2, 180) + 0.0; }

// Each large body's strike, and the model's own axis that is nearest to that of the largest.
std::vector<double> first_azimuths(const Problem& problem) {
    const Site& site = problem.site();
    const double from_strike = problem.rules().strike_axis == Axis::x ? -90 : 0;
    std::vector<double> azimuths;
    for (const Attitude& body : attitudes_of(site.model(), ore_to_mine(site)))
        if (azimuths.size() < most_bodies) azimuths.push_back(in_half_circle(body.strike + from_strike));
    const double own = std::round(bearing_of(site.model().placement.turn({0, 1, 0})) * 1e9) / 1e9;
    azimuths.push_back(std::remainder(own + (azimuths.empty() ? 0 : 90 * std::round((azimuths[0] - own) / 90)), 180) +
                       0.0);
    return azimuths;
}

void fix(Planes& planes) {
    planes.auto_base = false;
    if (!planes.placed) return;
    const auto [least, most, step] = *planes.placed;
    const double one = planes.sills ? least : least + step * std::floor((most - least) / step / 2);
    planes.placed = {one, one, one};
}

// Without the searches that take far longer than one layout does.
Method rough(Method method) {
    const auto simplify = []<class Own>(Own& own) {
        if constexpr (std::is_same_v<Own, SliceMethod>) {
            fix(own.levels);
            fix(own.sections);
            own.max_step = own.shaping.max_step_along_strike = own.shaping.max_step_up = std::nullopt;
            own.shaping.outline_points = 4;
            own.shaping.drives.reset();
        } else if constexpr (std::is_same_v<Own, RoomAndPillarMethod>) {
            own.offset = own.offset.value_or(std::array{0.0, 0.0});
        } else if constexpr (!std::is_same_v<Own, BoundaryMethod>) {
            if (own.levels) fix(*own.levels);
            if constexpr (std::is_same_v<Own, BoxMethod>)
                if (own.sections) own.sections->auto_base = false;
        }
    };
    std::visit(simplify, method);
    return method;
}

}  // namespace

double azimuth_of_ore(const Problem& problem) { return first_azimuths(problem)[0]; }

BestAzimuth try_azimuths(const Problem& problem, const Watch& watch,
                         const std::function<Layout(const Problem&, const Watch&)>& solve_at) {
    const Method method = rough(problem.method());
    Watch roughly = watch;
    roughly.gap = std::holds_alternative<SliceMethod>(method) ? 1 : std::max(watch.gap, 0.003);
    std::map<double, double> values;  // absent where the rules leave no room
    std::optional<double> best;
    std::exception_ptr first_refusal;
    bool is_complete = true;
    double longest = 0;
    const auto gains = [&](double azimuth) {
        if (values.contains(azimuth)) return false;
        is_complete = is_complete && (!best || !watch.sparing(longest).expired());
        if (!is_complete) return false;
        const Stopwatch clock;
        try {
            values[azimuth] = solve_at(problem.at_azimuth(azimuth, method), roughly.step(0.5)).net_value();
        } catch (const BadInput&) {
            values[azimuth] = absent;
            if (!first_refusal) first_refusal = std::current_exception();
            return false;
        }
        longest = std::max(longest, clock.seconds());
        if (best && values[azimuth] <= values[*best] * (1 + 1e-9)) return false;
        best = azimuth;
        return true;
    };
    for (const double azimuth : first_azimuths(problem)) gains(azimuth);
    if (!best) std::rethrow_exception(first_refusal);
    for (const double turn : turns)
        while (gains(in_half_circle(*best + turn)) || gains(in_half_circle(*best - turn))) continue;

    const std::vector<std::pair<double, double>> rows(values.begin(), values.end());
    TableBuilder table("azimuths", rows.size());
    table.add_all("AZIMUTH VALUE", [&](std::size_t n) { return std::vector{rows[n].first, tidy(rows[n].second)}; });
    return {*best, table.finish(), is_complete};
}

}  // namespace stopewright
