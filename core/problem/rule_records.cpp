#include "core/problem/rule_records.h"

#include <fmt/core.h>

#include "core/foundation/site/site.h"
#include "core/problem/directions.h"

namespace stopewright {
namespace {

// What the records look at.
struct Stated {
    explicit Stated(const Problem& problem)
        : rules(problem.rules()), shape(shape_rules_of(problem.method())), has_skins(problem.site().skins.any()) {}

    bool in_a_zone(std::optional<double> Zone::*limit) const {
        return std::ranges::any_of(rules.zones, [&](const Zone& zone) { return (zone.*limit).has_value(); });
    }
    bool has_fixed_cost() const {
        const auto is_a_cost = [](double cost) { return cost > 0 && cost < StopeLimits::closing_cost; };
        const auto has_one = [&](const Zone& zone) { return is_a_cost(zone.fixed_cost.value_or(0)); };
        return is_a_cost(rules.fixed_cost) || (rules.is_one_framework && std::ranges::any_of(rules.zones, has_one));
    }
    bool limits_waste() const { return rules.max_waste || in_a_zone(&Zone::max_waste); }

    const Rules& rules;
    Drawn shape;
    bool has_skins;
};

using Condition = bool (*)(const Stated&);

bool always(const Stated& /*job*/) { return true; }
bool never(const Stated& /*job*/) { return false; }

struct RuleRecord {
    std::string_view key;
    KeptBy kept_by;
    Condition is_stated;

    // When each bound allows for it.
    Condition in_ray_bound = never, in_lattice_bound = never, in_box_bound = always;
};

// In the order in which they are listed.
constexpr std::array records{
    RuleRecord{.key = "pillar",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return job.rules.pillar != Lengths{}; },
               .in_ray_bound = always,
               .in_lattice_bound = always},
    RuleRecord{.key = "min_dip",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.min_dip.has_value(); },
               .in_lattice_bound =
                   [](const Stated& job) {
                       return job.shape.shaping.footwall_dip_field.empty() &&
                              job.shape.shaping.hangingwall_dip_field.empty();
                   }},
    RuleRecord{.key = "max_strike_angle",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.max_strike_angle.has_value(); },
               .in_lattice_bound = always},
    RuleRecord{.key = "max_dip",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.max_dip.has_value(); },
               .in_lattice_bound = always},
    RuleRecord{.key = "max_twist",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.max_twist.has_value(); },
               .in_lattice_bound = [](const Stated& job) { return job.shape.max_twist == 0.0; }},
    RuleRecord{.key = "max_step",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return limits_steps(job.shape); }},
    RuleRecord{.key = "inner_walls",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.shaping.inner_walls != InnerWalls::free; }},
    RuleRecord{.key = "max_side_ratio",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.shaping.max_side_ratio.has_value(); }},
    RuleRecord{.key = "sections.aligned",
               .kept_by = KeptBy::separate_stopes,
               .is_stated =
                   [](const Stated& job) {
                       return sections_line_up(job.shape) && job.shape.levels && job.shape.levels->placed;
                   },
               .in_box_bound = never},
    RuleRecord{.key = "levels.sills",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return job.shape.levels && job.shape.levels->sills; },
               .in_ray_bound = [](const Stated& job) { return stopes_fill_levels(job.rules, job.shape); },
               .in_lattice_bound = [](const Stated& job) { return stopes_fill_levels(job.rules, job.shape); },
               .in_box_bound = [](const Stated& job) { return stopes_fill_levels(job.rules, job.shape); }},
    RuleRecord{.key = "cutoff",
               .kept_by = KeptBy::separate_stopes_and_floating,
               .is_stated =
                   [](const Stated& job) {
                       return job.rules.cutoff.grade || job.rules.cutoff.head_grade || job.in_a_zone(&Zone::head_grade);
                   },
               .in_lattice_bound = always},
    RuleRecord{.key = "max_waste",
               .kept_by = KeptBy::separate_stopes_and_floating,
               .is_stated = [](const Stated& job) { return job.limits_waste(); },
               .in_lattice_bound = always},
    RuleRecord{.key = "fixed_cost",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return job.has_fixed_cost(); },
               .in_ray_bound = always,
               .in_lattice_bound = always},
    RuleRecord{.key = "dilution",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return job.has_skins; },
               .in_ray_bound = always,
               .in_lattice_bound = always},
    // The lattice has one price, for the waste limit or for this.
    RuleRecord{.key = "max_share",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return job.rules.max_share.has_value(); },
               .in_lattice_bound = [](const Stated& job) { return !job.limits_waste(); }},
    RuleRecord{.key = "confidence",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return job.rules.confidence.has_value(); }},
    RuleRecord{.key = "backfill_dilution",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return job.rules.backfill_dilution.thickness > 0; }},
    RuleRecord{.key = "zones",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return !job.rules.zones.empty(); }},
    RuleRecord{.key = "max_hydraulic_radius",
               .kept_by = KeptBy::separate_stopes,
               .is_stated = [](const Stated& job) { return has_radii(job.rules); }},
    RuleRecord{.key = "width.true_width",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.shaping.true_width; }},
    RuleRecord{.key = "width.min_field",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return !job.shape.shaping.min_width_field.empty(); }},
    RuleRecord{.key = "width.max_field",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return !job.shape.shaping.max_width_field.empty(); }},
    RuleRecord{.key = "structure",
               .kept_by = KeptBy::slices,
               .is_stated = [](const Stated& job) { return job.shape.shaping.structure.has_value(); }},
};

bool keeps(const Method& method, const RuleRecord& record) {
    const KeptBy methods = record.kept_by;
    const MiningMethod mining = mining_method_of(method);
    // Lifts and rooms have their spans from their own keys; and rooms have their own pillars, and no fill.
    if (mining != MiningMethod::open_stope && record.key == "max_hydraulic_radius") return false;
    if (mining == MiningMethod::room_and_pillar && (record.key == "pillar" || record.key == "backfill_dilution"))
        return false;
    if (makes_separate_stopes(method)) return true;  // those of slices can be stated for no other method
    const auto* envelope = std::get_if<EnvelopeMethod>(&method);
    const bool floats = envelope != nullptr && envelope->solver == EnvelopeMethod::Solver::floating;
    return floats && methods == KeptBy::separate_stopes_and_floating;
}

// Their bounds take each strip of a lift, or each room, by itself, and know only the value of its rock.
std::vector<std::string> relaxed_for_lifts_or_rooms(const Problem& problem, const Stated& job) {
    std::vector<std::string> keys{job.shape.cut_and_fill ? "unbroken lifts" : "max_gradient"};
    for (const RuleRecord& record : records) {
        const bool is_in_bound = record.key == "dilution" || record.key == "pillar" || record.key == "zones";
        if (record.is_stated(job) && !is_in_bound && keeps(problem.method(), record)) keys.emplace_back(record.key);
    }
    return keys;
}

}  // namespace

std::string keys_kept_by(KeptBy methods) {
    std::string keys;
    for (const RuleRecord& record : records)
        if (record.kept_by == methods && record.key.find('.') == std::string_view::npos)
            keys += fmt::format("{} ", record.key);
    return keys;
}

std::vector<std::string> ignored_rules(const Problem& problem) {
    const Stated job(problem);
    std::vector<std::string> keys;
    for (const RuleRecord& record : records)
        if (record.is_stated(job) && !keeps(problem.method(), record)) keys.emplace_back(record.key);
    return keys;
}

std::vector<std::string> relaxed_rules(const Problem& problem, bool by_lattice) {
    const Stated job(problem);
    if (mining_method_of(problem.method()) != MiningMethod::open_stope) return relaxed_for_lifts_or_rooms(problem, job);
    Condition RuleRecord::*in_bound = &RuleRecord::in_box_bound;
    if (std::holds_alternative<SliceMethod>(problem.method()))
        in_bound = by_lattice ? &RuleRecord::in_lattice_bound : &RuleRecord::in_ray_bound;
    std::vector<std::string> keys;
    for (const RuleRecord& record : records)
        if (record.is_stated(job) && !(record.*in_bound)(job)) keys.emplace_back(record.key);
    return keys;
}

}  // namespace stopewright
