#include "core/methods/rooms/bound.h"

namespace stopewright::rooms {
namespace {

// Of a unit of volume: at the top of the row, where any cost of depth is least, and in the zone that suits it best.
double best_value_in(const Site& site, std::size_t row, const Box& reach) {
    const double top = site.framework.to_world(reach.high).elevation;
    double best = -infinity;
    for (const PlacedZone& zone : site.zones)
        if (!zone.limits.is_closed()) best = std::max(best, zone.limits.rock_value(site.rock.piece(row, 1, top)));
    return best;
}

}  // namespace

RoomBound::RoomBound(const Site& site, const RoomRules& rules, const Rows& rows)
    : site_(site), heights_(rules.heights()) {
    std::size_t paying = 0;
    for (const std::uint32_t row : rows) {
        rows_.emplace_back(row, best_value_in(site, row, site.reach_of(row)));
        paying += rows_.back().second > 0 ? 1 : 0;
    }
    // Space that no row covers must not pay at any price; and nor need most of the waste, which saves the time.
    const double cost_of_waste = std::max(0.0, -best_value_in(site, Rock::missing, site.framework.bounds()));
    double highest = cost_of_waste;
    std::ranges::stable_sort(rows_, std::greater(), &std::pair<std::uint32_t, double>::second);
    if (3 * paying < rows_.size()) highest = std::min(highest, -rows_[3 * paying].second);
    std::erase_if(rows_, [&](const auto& row) { return row.second + highest <= 0; });
    prices_ = {highest, 0.85 * highest, 0.5 * highest, 0, -0.3 * cost_of_waste, -cost_of_waste, -3 * cost_of_waste};
}

double RoomBound::of(const Pattern& pattern) const {
    const Lattice& tiles = pattern.tiles();
    Grid<std::array<double, price_count>> with_prices(tiles.shape());
    if (with_prices.empty()) return 0;
    const LatticeCutter cutter(tiles, site_.model_to_framework);
    for (const std::pair<std::uint32_t, double>& row : rows_) {
        cutter.cut(site_.block(row.first), with_prices.all(), [&](Tile tile, double volume, Vec3) {
            for (std::size_t n = 0; n < price_count; ++n)
                with_prices[tile][n] += volume * std::max(0.0, row.second + prices_[n]);
        });
    }
    double bound = 0;
    for_each_cell(with_prices.all(), [&](Tile tile) {
        if (is_pillar(tile)) return;
        const Vec3 size = tiles.box(tile).size();
        double least = infinity;
        for (std::size_t n = 0; n < price_count; ++n) {
            const double height = prices_[n] > 0 ? heights_.low : heights_.high;
            least = std::min(least, with_prices[tile][n] - prices_[n] * height * size.x * size.y);
        }
        bound += std::max(0.0, least);
    });
    return bound;
}

}  // namespace stopewright::rooms
