#include "core/study/stored_design.h"

#include "core/foundation/base/text.h"
#include "core/study/reserve_tables.h"

namespace stopewright {
namespace {

PlacedStope stope_in_world(const Site& site, PlacedStope stope) {
    for (Mesh* mesh : {&stope.solid, &stope.undiluted, &stope.corners}) *mesh = coordinates(as_written(site, *mesh));
    for (SharedWall& wall : stope.shared_walls) wall.skin = site.framework.to_world.placement().turn(wall.skin);
    stope.cells.reset();
    return stope;
}

StoredFramework stored_framework(const std::string& name, const Problem& own, const Bases& found) {
    const Framework& framework = own.site().framework;
    const Drawn shape = shape_rules_of(own.method());
    const Directions axes = directions_of(own);
    const auto base_of = [&](const std::optional<Planes>& planes, const char* key, int axis) {
        if (found.contains(key)) return found.at(key);
        return planes.value_or(Planes()).base.value_or(framework.origin[axis]);
    };
    return {.name = name,
            .to_world = framework.to_world.placement(),
            .azimuth = own.rules().azimuth.value_or(bearing_of(framework.to_world.placement().turn({0, 1, 0}))),
            .level_base = base_of(shape.levels, levels_key(shape), axes.up),
            .section_base = base_of(shape.sections, "sections", axes.strike)};
}

std::vector<StoredFramework> frameworks_of(const Design& design) {
    const Ledger& ledger = *design.ledger;
    const std::vector<ZoneGroup> groups = zone_groups(ledger.problem);
    if (groups.empty()) {
        StoredFramework only = stored_framework("", ledger.problem, design.bases);
        only.divisions = ledger.layout.placed_divisions;
        return {only};
    }
    std::vector<StoredFramework> frameworks;
    for (std::size_t n = 0; n < groups.size(); ++n) {
        if (ledger.own.problems[n].rules().auto_azimuth) continue;  // it had no ore, and so found none
        Bases found = groups[n].own(design.bases);
        if (groups[n].shares_levels && design.bases.contains("levels"))
            found["levels"] = design.bases.at("levels");  // which all share
        frameworks.push_back(stored_framework(groups[n].name, ledger.own.problems[n], found));
        if (n < ledger.layout.frameworks.size())
            frameworks.back().divisions = ledger.layout.frameworks[n].placed_divisions;
    }
    return frameworks;
}

void add_stored_stopes(const Design& whole, StoredDesign& stored) {
    const Ledger& ledger = *whole.ledger;
    const Site& site = ledger.site();
    for (std::size_t n = 0; n < whole.stopes.size(); ++n) {
        StoredStope& stope = stored.stopes.emplace_back(StoredStope{stope_in_world(site, ledger.layout.stopes[n])});
        stope.shape.number = whole.stopes[n].number;
        stope.shape.is_drawn = stope.shape.is_drawn || std::holds_alternative<Drawn>(ledger.problem.method());
        stope.zone = whole.stopes[n].zone;
        stope.figures = figures_of(ledger.evaluation.solids[n], ledger.fields);
        if (whole.development && !stope.shape.is_mined()) stope.reach = whole.development->reaches[n];
    }
    const std::vector<StopeFigures> figures = figures_alone(site, ledger.layout.left_out);
    for (std::size_t n = 0; const PlacedStope& shape : ledger.layout.left_out) {
        StoredStope& stope = stored.stopes.emplace_back(StoredStope{stope_in_world(site, shape)});
        stope.zone = site.zones[shape.zone].name;
        stope.figures = figures[n++];
        stope.is_left_out = true;
        if (!whole.development) continue;
        const std::vector<UnpaidStope>& unpaid = whole.development->left_out;
        if (const auto found = std::ranges::find(unpaid, shape.name, &UnpaidStope::name); found != unpaid.end())
            stope.unpaid = *found;
    }
}

// A stope keeps its way in only if its shape is the same.
void hand_on_development(const StoredDesign& earlier, StoredDesign& stored) {
    stored.development = earlier.development;
    stored.basis.access_layout = earlier.basis.access_layout;
    std::map<std::string, const StoredStope*> by_name;
    for (const StoredStope& stope : earlier.stopes) by_name[stope.name()] = &stope;
    for (StoredStope& stope : stored.stopes) {
        const auto found = by_name.find(stope.name());
        if (found != by_name.end() && stope.is_in_reserve() &&
            is_same_solid(found->second->shape.solid, stope.shape.solid))
            stope.reach = found->second->reach;
    }
}

}  // namespace

void StopeFigures::add(const StopeFigures& other, double times) {
    tonnes += times * other.tonnes;
    value += times * other.value;
    for (const auto& [field, amount] : other.graded) graded[field] += times * amount;
}

double StopeFigures::graded_in(const std::string& field) const {
    double sum = 0;
    for (const auto& [own, amount] : graded) sum += same_letters(own, field) ? amount : 0;
    return sum;
}

StopeFigures figures_of(const Appraisal& solid, std::span<const Column* const> fields) {
    StopeFigures figures{solid.contents.tonnes, solid.value};
    for (std::size_t n = 0; n < fields.size(); ++n) figures.graded[fields[n]->name] = solid.graded[n];
    return figures;
}

std::vector<StopeFigures> figures_alone(const Site& site, std::span<const PlacedStope> stopes) {
    std::vector<StopeFigures> figures;
    if (stopes.empty()) return figures;
    std::vector<ZonedSolid> solids;
    for (const PlacedStope& stope : stopes)
        solids.push_back({&stope.solid, stope.zone, stope.bears_fixed_cost, stope.is_drive});
    for (const Appraisal& solid : evaluate(site, solids, {}).solids) figures.push_back(figures_of(solid, {}));
    return figures;
}

StoredDesign stored_form_of(const Design& design) {
    const Design& whole = with_voids(design);
    const Ledger& ledger = *whole.ledger;
    StoredDesign stored{.units = ledger.site().model().units,
                        .frameworks = frameworks_of(whole),
                        .searched = ledger.layout.searched,
                        .was_held = ledger.layout.was_held,
                        .stope_charge = ledger.layout.stope_charge,
                        .history = ledger.layout.history ? *ledger.layout.history : History()};
    add_stored_stopes(whole, stored);
    for (const ReportedMetal& metal : reported_metals(ledger))
        stored.metals.push_back({ledger.fields[metal.field]->name, std::string(metal.unit), metal.content});
    for (const Zone& zone : ledger.problem.rules().zones)
        if (zone.is_body) stored.bodies.push_back({zone.name, std::get<OutlineRegion>(zone.where).outlines[0]});
    if (whole.development) {
        stored.development = Development{.headings = whole.development->headings,
                                         .least_decline = whole.development->least_decline,
                                         .has_crowded_floors = whole.development->has_crowded_floors};
    } else if (stored.history.dormant) {
        hand_on_development(stored.history.dormant->earlier, stored);
    }
    return stored;
}

}  // namespace stopewright
