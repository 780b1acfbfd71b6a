#include "core/foundation/evaluation/backfill.h"

#include "core/foundation/geometry/contacts.h"

namespace stopewright {
namespace {

// Two stopes that touch, and what the fill between them costs each.
struct Exposure {
    std::array<int, 2> stopes{};
    std::array<double, 2> costs{};
    std::array<double, 2> tonnes{};
};

// How much of the fill at a contact falls into each of its two stopes. `normal` points out of the first.
std::array<double, 2> shares_of_fill(const PlacedZone& first, const PlacedZone& second, Vec3 normal) {
    constexpr double mostly = 0.75;  // of a normal, along one axis
    if (first.method == MiningMethod::room_and_pillar || second.method == MiningMethod::room_and_pillar) return {0, 0};
    if (second.method == MiningMethod::cut_and_fill && normal.z > mostly) return {0, 1};
    if (first.method == MiningMethod::cut_and_fill && normal.z < -mostly) return {1, 0};
    if (first.stage == Stope::Stage::primary && second.stage == Stope::Stage::secondary) return {0, 1};
    if (first.stage == Stope::Stage::secondary && second.stage == Stope::Stage::primary) return {1, 0};
    return {0.5, 0.5};
}

std::vector<Exposure> exposures_of(const Site& site, std::span<const ZonedSolid> solids) {
    std::vector<const Mesh*> meshes;
    for (const ZonedSolid& solid : solids) meshes.push_back(solid.mesh);
    std::vector<Exposure> exposures;
    for (const Contact& contact : contacts_between(meshes)) {
        const std::array zones{solids[contact.solids[0]].zone, solids[contact.solids[1]].zone};
        const std::array shares = shares_of_fill(site.zones[zones[0]], site.zones[zones[1]], contact.normal);
        Exposure exposure{contact.solids};
        for (int n = 0; n < 2; ++n)
            exposure.tonnes[n] = contact.area * site.zones[zones[n]].fill_per_area() * shares[n];
        contact.patch.for_each_triangle([&](Vec3 a, Vec3 b, Vec3 c, double) {
            const double elevation = site.framework.to_world((a + b + c) * (1.0 / 3)).elevation;
            for (int n = 0; n < 2; ++n)
                exposure.costs[n] += length(cross(b - a, c - a)) / 2 * shares[n] * fill_cost(site, zones[n], elevation);
        });
        exposures.push_back(exposure);
    }
    return exposures;
}

}  // namespace

double fill_cost(const Site& site, int zone, double elevation) {
    return -site.zones[zone].fill_per_area() *
           site.zones[zone].limits.rock_value({0, 1, site.rock.value_per_tonne(Rock::missing, elevation)});
}

void add_backfill(const Site& site, std::span<const ZonedSolid> solids, Evaluation& evaluation) {
    for (const Exposure& exposure : exposures_of(site, solids)) {
        for (int n = 0; n < 2; ++n) {
            for (Appraisal* sum : {&evaluation.solids[exposure.stopes[n]], &evaluation.total}) {
                sum->fill_tonnes += exposure.tonnes[n];
                sum->value -= exposure.costs[n];
            }
        }
    }
}

int charge_backfill(const Site& site, Layout& layout, const std::function<bool(const PlacedStope&)>& may_go) {
    std::vector<ZonedSolid> solids;
    for (const PlacedStope& stope : layout.stopes)
        solids.push_back({&stope.solid, stope.zone, !stope.is_drive, stope.is_drive});
    std::vector<double> net(solids.size());  // what the layout would lose without each
    const Evaluation evaluation = may_go ? evaluate(site, solids, {}) : Evaluation();
    std::ranges::transform(evaluation.solids, net.begin(), &Appraisal::value);
    std::vector<std::vector<std::pair<int, double>>> neighbours(solids.size());
    for (const auto& [stopes, costs, tonnes] : exposures_of(site, solids)) {
        layout.value -= costs[0] + costs[1];
        for (int n = 0; n < 2; ++n) {
            net[stopes[n]] -= costs[0] + costs[1];
            neighbours[stopes[n]].emplace_back(stopes[1 - n], costs[0] + costs[1]);
        }
    }
    std::vector<int> losing;
    for (int n = 0; n < std::ssize(net) && may_go; ++n)
        if (net[n] < 0 && may_go(layout.stopes[n])) losing.push_back(n);
    std::vector<bool> goes(net.size());
    while (!losing.empty()) {
        const int worst = std::ranges::min(losing, {}, [&](int n) { return net[n]; });
        goes[worst] = true;
        layout.value -= net[worst];
        for (const auto& [other, cost] : neighbours[worst]) net[other] += cost;
        std::erase_if(losing, [&](int n) { return goes[n] || net[n] >= 0; });
    }
    std::vector<PlacedStope> kept;
    for (std::size_t n = 0; n < goes.size(); ++n)
        if (!goes[n]) kept.push_back(std::move(layout.stopes[n]));
    layout.stopes = std::move(kept);
    return static_cast<int>(std::count(goes.begin(), goes.end(), true));
}

}  // namespace stopewright
