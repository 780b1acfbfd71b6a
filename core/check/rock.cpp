// The rules that depend on which rock a stope holds, from the check's own clipping of the rows.
#include <utility>

#include "core/check/inspection.h"
#include "core/foundation/base/parallel.h"

namespace stopewright::checking {
namespace {

constexpr double grade_slack = 2e-5;  // of a grade or a share: rows with rounded faces overlap by about this
constexpr double sliver = 5e-3;       // of a barred row: what its rounded faces leave in the cells around it
constexpr double zone_slack = 1e-4;   // of a stope's volume, within which two zones tie

// `least` is the lowest departure from the estimate, over the whole stope, at which it meets its cut-off.
void check_confidence(Inspection& in, const Subject& stope, std::span<const Share> shares, double uncovered,
                      double Departure::*amount, double least) {
    const Rock& rock = in.site.rock;
    const std::size_t count = rock.simulation_count();
    std::size_t met = 0;
    for (std::size_t simulation = 0; simulation < count; ++simulation) {
        double sum = uncovered * rock.waste_density() * (rock.departure(Rock::missing, simulation).*amount);
        for (const auto& [row, part] : shares)
            sum += part * rock.density(row) * (rock.departure(row, simulation).*amount);
        if (sum >= least) ++met;
    }
    const double confidence = in.rules.confidence.value();
    if (static_cast<double>(met) < confidence * static_cast<double>(count) - 1e-9)
        in.add(stope, "confidence", "it meets its cut-off in {} of the {} simulations, and must in {:g} %", met, count,
               100 * confidence);
}

// Of its rock, and before any mining loss: what the stope lacks to pay for that rock and for its fill.
// The check knows the volumes of the shares and not their centres, so any cost of depth is that at the stope's top.
double shortfall_in_value(const Inspection& in, const Subject& stope, std::span<const Share> shares, double uncovered) {
    const double top = in.site.framework.to_world.placement().bounds(stope.solid.box()).high.z;
    Contents sum = in.site.rock.piece(Rock::missing, uncovered, top);
    for (const auto& [row, part] : shares) sum.add(in.site.rock.piece(row, part, top));
    const StopeLimits& limits = in.site.zones[stope.zone].limits;
    const double fill = stope.is_drive ? 0 : limits.fill_cost * stope.solid.volume() / limits.mining_recovery;
    return fill + limits.extra_cost * sum.tonnes - sum.value - grade_slack * limits.cost_of_waste * sum.tonnes;
}

void check_limits(Inspection& in, const Subject& stope, std::span<const Share> shares) {
    const double volume = stope.solid.volume(),
                 elevation = in.site.framework.to_world(stope.solid.box().centre()).elevation;
    double uncovered = volume, capped = 0, raised = 0;
    Contents sum;
    for (const auto& [row, part] : shares) {
        sum.add(in.site.rock.piece(row, part, elevation));
        uncovered -= part;
        raised += part * in.site.rock.density(row) * in.site.rock.extra_head_grade(row);
        capped += in.site.rock.is_capped(row) ? part * in.site.rock.density(row) : 0;
    }
    sum.add(in.site.rock.piece(Rock::missing, std::max(0.0, uncovered), elevation));

    std::optional<double> head_grade = in.rules.cutoff.head_grade ? in.rules.cutoff.head_grade : in.rules.cutoff.grade;
    if (head_grade) *head_grade += raised / sum.tonnes;
    std::optional<double> max_waste = in.rules.max_waste;
    if (stope.zone > 0) {
        const Zone& zone = in.rules.zones[stope.zone - 1];
        if (zone.head_grade) head_grade = zone.head_grade;
        if (zone.max_waste) max_waste = zone.max_waste;
    }
    if (const auto& drives = in.shape.shaping.drives; stope.is_drive && drives && drives->head_grade)
        head_grade = drives->head_grade;
    const double grade = (sum.graded + raised) / sum.tonnes, waste = sum.waste / volume;
    if (head_grade && grade < *head_grade - grade_slack * std::max(1e-3, std::abs(*head_grade)))
        in.add(stope, "cutoff", "its grade is {:.5g}, and must be {:g}", grade, *head_grade);
    if (max_waste && waste > *max_waste + grade_slack)
        in.add(stope, "max_waste", "{:.4g} % of it is waste, and at most {:g} % may be", 100 * waste, 100 * *max_waste);
    if (const auto& cap = in.rules.max_share; cap && capped / sum.tonnes > cap->share + grade_slack)
        in.add(stope, "max_share", "{:.4g} % of its tonnes have that {}, and at most {:g} % may",
               100 * capped / sum.tonnes, cap->rows.field, 100 * cap->share);
    if (!in.rules.confidence) return;
    if (head_grade) {
        const double lacking = (*head_grade - grade - grade_slack * std::max(1e-3, std::abs(*head_grade))) * sum.tonnes;
        check_confidence(in, stope, shares, std::max(0.0, uncovered), &Departure::graded, lacking);
    } else {
        const double lacking = shortfall_in_value(in, stope, shares, std::max(0.0, uncovered));
        check_confidence(in, stope, shares, std::max(0.0, uncovered), &Departure::value, lacking);
    }
}

// Where solids or zones overlap within a row, its share in each is known only between two limits. A stope's zone is
// wrong if the most that it could hold is below the least that another does.
void check_zone(Inspection& in, const Subject& stope, const Body& in_rows, std::span<const Share> shares,
                const std::vector<Ground>& zones) {
    std::vector<Interval> paying(zones.size() + 1);
    for (const auto& [row, volume] : shares) {
        if (!in.site.could_pay(row)) continue;
        Interval outside{volume, volume};
        for (std::size_t n = 0; n < zones.size(); ++n) {
            const PlacedRegion& region = zones[n].region;
            double counted = 0;
            if (!region.is_of_rows())
                counted = shared_volume(in_rows, zones[n].solids, in.site.block(row).in_model_axes());
            if (region.is_of_rows() && region.has_row(row)) counted = volume;
            if (!in.site.may_hold(n + 1, row)) counted = 0;
            Interval inside{std::min(volume, counted / region.shape().layers), std::min(volume, counted)};
            if (in.site.zones[n + 1].takes_the_rest && counted > 0) inside = outside;
            paying[n + 1] = {paying[n + 1].low + inside.low, paying[n + 1].high + inside.high};
            outside = {std::max(0.0, outside.low - inside.high), std::min(outside.high, volume - inside.low)};
        }
        paying[0] = {paying[0].low + outside.low, paying[0].high + outside.high};
    }
    for (std::size_t zone = 0; zone < paying.size(); ++zone) {
        const PlacedZone& own = in.site.zones[zone];
        if (own.stage == Stope::Stage::primary && own.staging.is_secondary(stope.solid.box().centre()))
            paying[own.secondaries] = std::exchange(paying[zone], {});
    }
    const auto most = std::ranges::max_element(paying, {}, &Interval::low);
    if (paying[stope.zone].high >= most->low - zone_slack * stope.solid.volume()) return;
    const std::string& name = in.site.zones[most - paying.begin()].name;
    in.add(stope, "zones", "most of its paying rock is {}", name.empty() ? "outside every zone" : "in " + name);
}

void check_zones(Inspection& in, const std::vector<Body>& solids, const std::vector<std::vector<Share>>& shares) {
    const Placement to_model = in.site.model_to_framework.inverse().placement();
    std::vector<Ground> zones;
    for (const PlacedZone& zone : in.site.zones)
        if (zone.region) zones.emplace_back(*zone.region, to_model);
    in_parallel(solids.size(), [&](std::size_t n) {
        const Subject& stope = in.stopes[n];
        if (!in.zones_ignore_skins() || !stope.undiluted) return check_zone(in, stope, solids[n], shares[n], zones);
        // A skin that a neighbour may take, or that follows from the zone, has no say.
        const Body box = in_model_axes(in.site, box_mesh(stope.undiluted->box()));
        std::vector<Share> in_box = shares[n];
        for (Share& share : in_box) share.volume = volume_in(box, in.site.block(share.row).in_model_axes());
        check_zone(in, stope, box, in_box, zones);
    });
}

}  // namespace

Body in_model_axes(const Site& site, const Mesh& mesh) {
    return Body(placed(mesh, site.model_to_framework.inverse().placement()));
}

std::vector<std::vector<Share>> shares_of_rows(const Site& site, const std::vector<Body>& in_model_axes) {
    constexpr std::size_t batch_size = 4096;
    std::vector<Box> boxes;
    for (const Body& solid : in_model_axes) boxes.push_back(solid.box());
    const BoxIndex index(boxes);
    std::vector<std::vector<std::pair<int, Share>>> batches(batch_count(site.rows(), batch_size));
    in_batches(site.rows(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
            const Box block = site.block(row).in_model_axes();
            index.near(block, [&](int solid) {
                if (const double volume = volume_in(in_model_axes[solid], block); volume > 0)
                    batches[batch].emplace_back(solid, Share{static_cast<std::uint32_t>(row), volume});
            });
        }
    });
    std::vector<std::vector<Share>> shares(in_model_axes.size());
    for (const auto& batch : batches)
        for (const auto& [solid, share] : batch) shares[solid].push_back(share);
    return shares;
}

std::optional<Fault> barred_row_fault(const Site& site, std::span<const Share> shares, double solid_volume) {
    for (const auto& [row, volume] : shares) {
        if (volume <= sliver * std::min(solid_volume, site.block(row).volume())) continue;
        for (const PlacedRegion& region : site.exclude)
            if (region.is_of_rows() && region.has_row(row))
                return Fault{"exclude", "it takes rock that is excluded by field"};
        for (const PlacedRegion& region : site.include)
            if (region.is_of_rows() && !region.has_row(row))
                return Fault{"include", "it takes rock that is not included by field"};
    }
    return std::nullopt;
}

void check_rock(Inspection& in) {
    const auto bars_rows = [](const auto& regions) { return std::ranges::any_of(regions, &PlacedRegion::is_of_rows); };
    const Rules& rules = in.rules;
    const bool has_limits = makes_separate_stopes(in.problem.method()) &&
                            (rules.cutoff.grade || rules.cutoff.head_grade || rules.max_waste || rules.max_share ||
                             rules.confidence || !rules.zones.empty() || in.shape.shaping.drives);
    if (!has_limits && !bars_rows(in.site.include) && !bars_rows(in.site.exclude)) return;

    std::vector<Body> solids;
    for (const Subject& stope : in.stopes) solids.push_back(in_model_axes(in.site, stope.mesh));
    const std::vector<std::vector<Share>> shares = shares_of_rows(in.site, solids);
    in_parallel(solids.size(), [&](std::size_t n) {
        const Subject& stope = in.stopes[n];
        if (const std::optional<Fault> fault = barred_row_fault(in.site, shares[n], stope.solid.volume()))
            in.add({fault->rule, fault->detail, stope.number, -1});
        if (has_limits) check_limits(in, stope, shares[n]);
    });
    // A drawn solid does not say which part of it is skin, and so cannot show a zone that goes by the rest.
    if (has_limits && !rules.zones.empty() && !(in.is_drawn() && in.zones_ignore_skins()))
        check_zones(in, solids, shares);
}

}  // namespace stopewright::checking
