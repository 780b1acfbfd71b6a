// Boxes within sections or levels that are yet to be placed. No box reaches out of its tube, so each tube that the
// ranges allow is packed alone, and the best that do not overlap are a longest path.
#include "core/foundation/base/limits.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/base/text.h"
#include "core/methods/packing/box_field.h"
#include "core/methods/packing/packing.h"
#include "core/methods/placing/account.h"

namespace stopewright {
namespace {

using packing::Candidates;

struct BoxTube {
    PlacedDivision place;
    packing::Packed packed{};
    double value = 0;
};

class BoxPlacer {
public:
    BoxPlacer(const Site& site, const BoxRules& rules, BoxField& field)
        : site_(site), rules_(rules), tied_(*rules.tied), field_(field), bodies_(field.take_candidates()) {
        for (Candidates& boxes : bodies_)
            std::ranges::stable_sort(boxes, {},
                                     [&](const packing::Candidate& box) { return box.low[tied_.strike_axis]; });
    }

    // Those that reach the ground around the ore.
    std::vector<BoxTube> tubes(double seconds) const {
        const int u = tied_.strike_axis;
        const Box frame = site_.framework.bounds();
        const double lead = tied_.sections.listed.empty() ? tied_.sections.longest() - 1e-3 : infinity;
        const std::vector<Interval> sections = tied_.sections.starting_in({frame.low[u] - lead, frame.high[u]});
        const std::vector<Interval> levels = is_one_slab() ? std::vector{Interval{frame.low.z, frame.high.z}}
                                                           : tied_.levels.starting_in({frame.low.z, frame.high.z});
        const double most = limits::tubes_in_a_second * std::max(60.0, seconds);
        std::vector<BoxTube> found;
        for (int level = 0; level < std::ssize(levels); ++level) {
            for (int section = 0; section < std::ssize(sections); ++section) {
                const PlacedDivision place{level + 1, section + 1, levels[level], sections[section]};
                const auto reaches = [&](const CellBox& body) {
                    return overlap(site_.framework.box(body), box_of(place));
                };
                if (std::ranges::any_of(field_.bodies(), reaches) && is_in_line_with(tied_, tied_.standing, place))
                    found.push_back({place});
                if (static_cast<double>(found.size()) > most)
                    throw InputError(
                        "stopes: these ranges of sections and levels give more than {} tubes to choose among, too many "
                        "to finish; use a larger step, narrow a range, fix one of the two, or raise solver.time_limit",
                        grouped(most));
            }
        }
        return found;
    }

    void pack(BoxTube& tube, const Watch& watch) const {
        const int u = tied_.strike_axis;
        const auto cell_at = [&](double place, int axis) {
            return static_cast<int>(std::lround((place - site_.framework.origin[axis]) / site_.framework.cell[axis]));
        };
        const int start = cell_at(tube.place.along.low, u), end = cell_at(tube.place.along.high, u),
                  floor = cell_at(tube.place.up.low, 2), top = cell_at(tube.place.up.high, 2);
        std::vector<Candidates> within(bodies_.size());
        for (std::size_t body = 0; body < bodies_.size(); ++body) {
            const Cell origin = field_.bodies()[body].low;
            const auto start_of = [&](const packing::Candidate& box) { return origin[u] + box.low[u]; };
            for (auto box = std::ranges::lower_bound(bodies_[body], start, {}, start_of);
                 box != bodies_[body].end() && start_of(*box) < end; ++box) {
                const bool is_on_level = origin[2] + box->low[2] == floor && origin[2] + box->high[2] <= top;
                if (origin[u] + box->high[u] <= end && (is_one_slab() || is_on_level)) within[body].push_back(*box);
            }
        }
        tube.packed = packing::pack(std::move(within), infinity, watch);
        for (const Candidates& chosen : tube.packed.chosen) tube.value += packing::total_value(chosen);
    }

    Layout layout_of(std::span<const BoxTube> tubes, const Placing& placing) const {
        std::vector<Candidates> chosen(bodies_.size());
        std::vector<PlacedDivision> places;
        for (const std::size_t n : placing.candidates) {
            places.push_back(tubes[n].place);
            for (std::size_t body = 0; body < chosen.size(); ++body)
                std::ranges::copy(tubes[n].packed.chosen[body], std::back_inserter(chosen[body]));
        }
        renumber(tied_, places);
        Layout layout = field_.layout(chosen);
        for (PlacedStope& stope : layout.stopes) {
            const Vec3 middle = site_.framework.box(*stope.cells).centre();
            const PlacedDivision& own =
                *std::ranges::find_if(places, [&](const auto& each) { return box_of(each).holds(middle); });
            stope.section = own.section;
            if (tied_.levels.are_placed()) stope.level = own.level;
        }
        for (const PlacedDivision& place : places) {
            Box tube = box_of(place);
            tube.high[tied_.strike_axis] -= rules_.pillar[tied_.strike_axis];
            if (!is_one_slab()) tube.high.z -= rules_.pillar.z;
            layout.placed_tubes.push_back(common(tube, site_.framework.bounds()));
        }
        list_divisions(tied_, places, tubes.size(), layout);
        if (tied_.level_cost > 0) charge_for_levels(tied_, layout);
        return layout;
    }

private:
    // Ribs then run through the whole height, and boxes keep their levels, if any, within each section.
    bool is_one_slab() const { return !rules_.levels || (tied_.sections_line_up && !tied_.levels.are_placed()); }

    Box box_of(const PlacedDivision& place) const {
        Box box = site_.framework.bounds();
        std::tie(box.low[tied_.strike_axis], box.high[tied_.strike_axis], box.low.z, box.high.z) =
            std::tuple(place.along.low, place.along.high, place.up.low, place.up.high);
        return box;
    }

    const Site& site_;
    const BoxRules& rules_;
    const PlacingRules& tied_;
    const BoxField& field_;
    std::vector<Candidates> bodies_;  // each in order along strike
};

}  // namespace

Layout pack_in_placed_tubes(const Site& site, const BoxRules& rules, const Watch& watch) {
    BoxField field(site, rules, BoxField::Keep::undominated, watch);
    const BoxPlacer placer(site, rules, field);
    std::vector<BoxTube> tubes = placer.tubes(watch.time_limit_s);
    const Watch packing = watch.step(0.8);  // a tube that is reached after that still gets a greedy layout
    in_parallel(tubes.size(), [&](std::size_t n) { placer.pack(tubes[n], packing); });
    std::vector<TubeWorth> values, bounds;
    for (const BoxTube& tube : tubes) {
        values.push_back({tube.place.up, tube.place.along, tube.value});
        bounds.push_back({tube.place.up, tube.place.along, tube.packed.bound});
    }
    Layout layout = placer.layout_of(tubes, best_placing(*rules.tied, values));
    const double bound = field.is_whole() ? placing_bound(*rules.tied, bounds) : infinity;
    layout.proof = Proof{.bound = std::min(bound, site.paying_rock_value()), .covers_all_placings = true};
    layout.stop_reason = stop_reason_for(layout.net_value(), layout.proof->bound, watch);
    return layout;
}

}  // namespace stopewright
