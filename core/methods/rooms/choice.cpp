#include "core/methods/rooms/choice.h"

#include <queue>

#include "core/foundation/base/closure.h"
#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/site/value_grid.h"
#include "core/foundation/site/zoning.h"

namespace stopewright::rooms {
namespace {

TileRock rock_in_tile(const Site& site, const RoomRules& rules, const Mesh& solid, const Contents& contents,
                      std::span<const Take> takes) {
    constexpr double sliver = 1e-3;  // of a row: what its rounded faces leave in the tile beside it
    const Box box = bounds(solid.points);
    TileRock rock{.contents = contents, .is_barred = may_be_barred(site, box)};
    std::vector<double> paying(site.zones.size()), piece(site.zones.size());
    for (const Take& take : takes) {
        if (site.bars_row(take.row) && take.volume > sliver * std::min(contents.volume, site.block(take.row).volume()))
            rock.is_barred = true;
        if (site.zones.size() == 1 || !site.could_pay(take.row)) continue;
        share_among_zones(site, take.row, box, take.volume, piece);
        for (std::size_t zone = 0; zone < piece.size(); ++zone) {
            paying[zone] += piece[zone];
            if (piece[zone] > 0 && site.zones[zone].limits.is_closed()) rock.has_foreign_ore = true;
        }
    }
    const auto most = static_cast<std::size_t>(std::ranges::max_element(paying) - paying.begin());
    const StopeLimits& limits = site.zones[paying[most] > 0 ? most : rules.main_zone].limits;
    rock.is_barred = rock.is_barred || limits.is_closed();
    rock.value = limits.rock_value(contents);
    return rock;
}

struct RoomsNeedCrossings {
    const Grid<TileRock>& rock;

    int degree(int node) const { return is_crossing(rock.cell_at(node)) ? 0 : 2; }
    int head(int node, int arc) const {
        const Tile room = rock.cell_at(node);
        return static_cast<int>(rock.index(arc == 0 ? crossing_of(room) : far_crossing_of(room)));
    }
};

Grid<std::uint8_t> most_valuable_tiles(const Grid<TileRock>& rock) {
    constexpr double all_values = 1e12;  // in whole numbers; one barred tile loses twice as much
    double scale = 1e-9;
    for (const TileRock& tile : rock.cells) scale += std::abs(tile.value);
    std::vector<std::int64_t> values;
    for (const TileRock& tile : rock.cells)
        values.push_back(std::llround(tile.is_barred ? -2 * all_values : tile.value / scale * all_values));
    Grid<std::uint8_t> is_mined(rock.shape);
    is_mined.cells = Closure(values, RoomsNeedCrossings{rock}).solve();
    return is_mined;
}

// Grows the cheapest ways outwards from all the groups at once. Where the ways from two groups meet, they could join.
class GroupJoiner {
public:
    GroupJoiner(const Pattern& pattern, const Grid<TileRock>& rock, Grid<std::uint8_t>& is_mined)
        : pattern_(pattern),
          rock_(rock),
          is_mined_(is_mined),
          groups_(rock.cells.size()),
          values_(rock.cells.size()),
          ways_(rock.shape) {
        for_each_cell(rock.all(), [&](Tile tile) {
            if (is_mined[tile] == 0 || is_crossing(tile)) return;
            groups_.join(rock.index(tile), rock.index(crossing_of(tile)));
            groups_.join(rock.index(tile), rock.index(far_crossing_of(tile)));
        });
        for (std::size_t n = 0; n < rock.cells.size(); ++n)
            if (is_mined.cells[n] != 0) values_[groups_.find(n)] += rock.cells[n].value;
    }

    void join() {
        grow_ways();
        std::vector<std::tuple<double, Tile, Tile>> meetings;
        for_each_cell(rock_.all(), [&](Tile tile) {
            if (ways_[tile].cost == infinity) return;
            for (const Tile next : pattern_.beside(tile))
                if (tile < next && ways_[next].cost < infinity && group_of(tile) != group_of(next))
                    meetings.emplace_back(ways_[tile].cost + ways_[next].cost, tile, next);
        });
        std::ranges::sort(meetings);
        for (const auto& [cost, one, other] : meetings) {
            const int first = group_of(one), second = group_of(other);
            if (first == second || cost >= std::min(values_[first], values_[second])) continue;
            mine_way_to(one);
            mine_way_to(other);
            groups_.join(first, second);
            values_[groups_.find(first)] = values_[first] + values_[second] - cost;
        }
    }

private:
    struct Way {
        double cost = infinity;
        Tile from{}, start{};
    };

    int group_of(Tile tile) { return groups_.find(rock_.index(ways_[tile].start)); }

    void grow_ways() {
        using Entry = std::pair<double, Tile>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
        for_each_cell(rock_.all(), [&](Tile tile) {
            if (is_mined_[tile] == 0) return;
            ways_[tile] = {0, tile, tile};
            waiting.emplace(0, tile);
        });
        for (; !waiting.empty();) {
            const auto [cost, tile] = waiting.top();
            waiting.pop();
            if (cost > ways_[tile].cost) continue;
            for (const Tile next : pattern_.beside(tile)) {
                const double further = cost + std::max(0.0, -rock_[next].value);
                if (rock_[next].is_barred || further >= ways_[next].cost) continue;
                ways_[next] = {further, tile, ways_[tile].start};
                waiting.emplace(further, next);
            }
        }
    }

    void mine_way_to(Tile tile) {
        for (; is_mined_[tile] == 0; tile = ways_[tile].from) is_mined_[tile] = 1;
    }

    const Pattern& pattern_;
    const Grid<TileRock>& rock_;
    Grid<std::uint8_t>& is_mined_;
    DisjointSets groups_;
    std::vector<double> values_;  // of each group, by its name
    Grid<Way> ways_;
};

}  // namespace

Grid<TileRock> rock_in_tiles(const Site& site, const RoomRules& rules, const Pattern& pattern) {
    Grid<TileRock> rock(pattern.tiles().shape());
    std::vector<Tile> tiles;
    for_each_cell(rock.all(), [&](Tile tile) {
        if (!is_pillar(tile)) tiles.push_back(tile);
    });
    std::vector<Mesh> solids(tiles.size());
    in_parallel(tiles.size(), [&](std::size_t n) { solids[n] = pattern.solid_of({&tiles[n], 1}); });
    std::vector<ZonedSolid> zoned;
    for (const Mesh& solid : solids) zoned.push_back({&solid, rules.main_zone});
    const Evaluation evaluation = evaluate(site, zoned, {});

    std::vector<std::vector<Take>> takes(tiles.size());
    for (const Take& take : evaluation.takes) takes[take.solid].push_back(take);
    in_parallel(tiles.size(), [&](std::size_t n) {
        rock[tiles[n]] = rock_in_tile(site, rules, solids[n], evaluation.solids[n].contents, takes[n]);
    });
    return rock;
}

Grid<std::uint8_t> tiles_to_mine(const Pattern& pattern, const Grid<TileRock>& rock) {
    Grid<std::uint8_t> is_mined = most_valuable_tiles(rock);
    GroupJoiner(pattern, rock, is_mined).join();
    // A crossing that no room leads to is no place to mine.
    for_each_cell(rock.all(), [&](Tile tile) {
        const auto is_left = [&](Tile next) { return is_mined[next] == 0; };
        if (is_crossing(tile) && std::ranges::all_of(pattern.beside(tile), is_left)) is_mined[tile] = 0;
    });
    return is_mined;
}

}  // namespace stopewright::rooms
