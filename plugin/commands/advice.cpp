#include "plugin/commands/advice.h"

#include <fmt/format.h>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

constexpr double least_planarity = 0.55;  // of a lode; a ball has a third, and a pipe a half
constexpr double thickest_lode = 40;      // metres: two stopes and a pillar across it
constexpr double least_steep_dip = 35;    // below which broken ore would not run
constexpr double on_an_axis = 8;          // degrees that walls make up for at no cost

std::string triple(Vec3 v) { return fmt::format("[{:.8g}, {:.8g}, {:.8g}]", v.x, v.y, v.z); }

class Adviser {
public:
    Adviser(const BlockModel& model, std::span<const Attitude> bodies)
        : model_(model), bodies_(bodies), body_(bodies[0]), metre_(model.units == Units::feet ? 3 : 1) {}

    bool suits_slices() const {
        return body_.planarity >= least_planarity && body_.thickness <= thickest_lode * metre_ &&
               3 * body_.thickness < std::min(body_.length, body_.down_dip);
    }

    Advice boxes(Vec3 cell) const {
        Vec3 least, most;
        for (int a = 0; a < 3; ++a) {
            const double wanted = std::min((a == 2 ? 25 : 15) * metre_, model_.frame.size()[a] / 2);
            cell[a] /= std::ceil(cell[a] / (10 * metre_) - 1e-6);
            cell[a] *= std::max(1.0, std::floor(std::min(2.5 * metre_, wanted / 3) / cell[a] + 1e-6));
            least[a] = cell[a] * std::max(1.0, std::round(wanted / cell[a]));
            most[a] = least[a] + (a == 2 ? 0 : cell[a] * std::round(least[a] / 2 / cell[a]));
        }
        const char* reason = suits_slices() ? "boxes; slices would follow this lode better"
                                            : "boxes, since the ore is thick or has no one plane";
        return {cell,
                fmt::format(
                    "stopes:  # the sizes are usual ones: give those that your rock allows\n"
                    "  method: packing  # {}\n"
                    "  size:  # multiples of block_size along X, Y and Z\n"
                    "    min: {}\n"
                    "    # max: {}  # to try every size from min to this\n"
                    "  levels: {{height: {:.8g}, base: auto}}  # floors at base + n x height; without it stopes float\n"
                    "  # pillar: {}  # the least distance between stopes\n"
                    "solver: {{gap: 0.0001, time_limit: 60}}\n",
                    reason, triple(least), triple(most), least.z, triple({cell.x, cell.y, 0}))};
    }

    Advice slices() const {
        const bool is_flat = body_.dip < least_steep_dip;
        const auto [strike_axis, bearing] = framework(is_flat);
        const int across = is_flat ? 2 : 1 - strike_axis;
        const double slope = radians(is_flat ? 90 - body_.dip : body_.dip), width = body_.thickness / std::sin(slope);
        const double least = (width < 4 * metre_ ? 2 : 3) * metre_,
                     most = 5 * metre_ * std::clamp(std::ceil(2 * width / (5 * metre_)), 2.0, 4.0);
        Vec3 cell = Vec3{2.5, 2.5, 2.5} * metre_, pillar;
        cell[across] = (width < 4 * metre_ ? 0.5 : 1) * metre_;
        pillar[across] = 5 * metre_;
        return {cell,
                fmt::format("stopes:  # the sizes, pillar and angles are usual ones: give those that your rock allows\n"
                            "  method: slices  # {}\n{}{}"
                            "  width: {{min: {:g}, max: {:g}}}  # {}; the ore's mean is {:.3g}\n"
                            "  pillar: {}  # the least distance between stopes along X, Y and Z\n"
                            "{}"
                            "  max_twist: 15  # degrees between the two triangles of a wall\n"
                            "solver: {{time_limit: 60}}\n",
                            suits_slices() ? "sloping walls, since the ore is a lode" : "sloping walls", bearing,
                            is_flat ? flat_keys() : steep_keys(), least, most,
                            is_flat ? "floor to back" : "level, across strike", width, triple(pillar),
                            wall_keys(is_flat, width, most))};
    }

private:
    // The axis along strike, and the keys that say so.
    std::pair<int, std::string> framework(bool is_flat) const {
        const double turn = std::remainder(body_.strike - bearing_of(model_.placement.turn({0, 1, 0})), 180);
        const int axis = std::abs(turn) > 45 ? 0 : 1;
        if (model_.placement.is_upright() && (is_flat || std::abs(std::remainder(turn, 90)) <= on_an_axis))
            return {axis, fmt::format("  strike_axis: {}  # the model's own axis that is nearest the strike\n{}",
                                      "xy"[axis], other_strikes(is_flat))};
        return {1, fmt::format("  strike_axis: y\n  azimuth: {:.0f}  # the strike, which Y then follows\n{}",
                               body_.strike, other_strikes(is_flat))};
    }

    std::string other_strikes(bool is_flat) const {
        const auto differs = [&](const Attitude& other) {
            return other.volume > body_.volume / 5 && std::abs(std::remainder(other.strike - body_.strike, 180)) > 20;
        };
        if (is_flat || (body_.planarity > 0.7 && std::ranges::none_of(bodies_, differs))) return "";
        return "  # Some of the ore may strike otherwise, so try azimuth: auto, or by_body for one each.\n";
    }

    std::string steep_keys() const {
        const double height = (body_.dip < 55 ? 15 : 20) * metre_, floor = model_.placement.bounds(model_.frame).low.z;
        const double dip = std::clamp(5 * std::floor(body_.dip / 5) - 10, 25.0, 45.0);
        return fmt::format(
            "  levels: {{height: {0:g}, base: {1:.8g}}}  # floors at base + n x height\n"
            "  sections: {{length: {2:g}}}  # along strike\n"
            "  min_dip: {{footwall: {3:g}, hangingwall: {3:g}}}  # the ore dips at {4:.0f}\n",
            height, floor, 15 * metre_, dip, body_.dip);
    }

    // How walls meet, for ore of this mean width along the tube.
    std::string wall_keys(bool is_flat, double width, double widest_stope) const {
        const double step = 0.5 * metre_;
        const std::string ratio = "max_side_ratio: 2.5  # the greatest of a stope's four widths over the least\n";
        // Ore swells to well over its mean width, and there one stope cannot take it all.
        constexpr double share_that_needs_panels = 0.8;
        if (!is_flat && width > share_that_needs_panels * widest_stope)
            return fmt::format(
                "  inner_walls: upright  # the ore is thicker than one stope, so it is cut into panels\n"
                "  # max_step: {{up: {:g}}}  # to make walls meet from level to level, which costs ore where panels "
                "begin and end\n"
                "  {}",
                step, ratio);
        const bool can_pinch = width > 4 * metre_;  // a stope in a narrow vein has its least width throughout
        return fmt::format(
            "  max_step: {:g}  # between the walls of neighbours; or {{along_strike: ..., up: ...}}\n  {}{}", step,
            can_pinch ? "" : "# ", ratio);
    }

    std::string flat_keys() const {
        return fmt::format(
            "  orientation: flat  # the ore dips at only {0:.0f}, so the floor and the back follow it\n"
            "  sections: {{length: {1:g}}}  # along strike\n"
            "  panels: {{length: {1:g}}}  # across it\n"
            "  max_dip: {2:g}  # of a floor or a back\n",
            body_.dip, 15 * metre_, std::max(20.0, 5 * std::ceil(body_.dip / 5) + 10));
    }

    const BlockModel& model_;
    std::span<const Attitude> bodies_;
    const Attitude& body_;
    double metre_;  // in round numbers of the model's units
};

}  // namespace

std::string in_words(const Attitude& body, Units units) {
    return fmt::format(
        "strikes {1:03.0f} and dips {2:.0f} to {3:03.0f}; {4:.0f} {0} long, {5:.0f} {0} down dip and {6:.3g} {0} "
        "thick; {7} {0}3{8}",
        units == Units::feet ? "ft" : "m", body.strike, body.dip, body.dip_direction, body.length, body.down_dip,
        body.thickness, grouped(body.volume), body.planarity < least_planarity ? "; it has no one plane" : "");
}

Advice advice_for(const BlockModel& model, std::span<const Attitude> bodies, const std::string& method, Vec3 cell) {
    const Adviser adviser(model, bodies);
    return (method.empty() ? adviser.suits_slices() : method == "slices") ? adviser.slices() : adviser.boxes(cell);
}

}  // namespace stopewright
