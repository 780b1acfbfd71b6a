#include "core/methods/rooms/panels.h"

#include <set>

#include "core/foundation/base/disjoint_sets.h"
#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/site/zoning.h"

namespace stopewright::rooms {
namespace {

struct RoomPanel {
    std::vector<Tile> tiles;
    double value = 0;      // of its rock
    std::set<int> beside;  // other panels, by their numbers
};

// The mined tiles that hang together within each square, numbered by the first of their tiles.
std::map<int, RoomPanel> pieces_of_squares(const RoomRules& rules, const Grid<TileRock>& rock,
                                           const Grid<std::uint8_t>& is_mined) {
    const int side = 2 * rules.method.pillars_per_panel;
    const auto square_of = [&](Tile tile) { return std::pair(tile[0] / side, tile[1] / side); };
    DisjointSets sets(rock.cells.size());
    std::vector<Tile> rooms;
    for_each_cell(rock.all(), [&](Tile tile) {
        if (is_mined[tile] == 0 || is_crossing(tile)) return;
        rooms.push_back(tile);
        sets.join(rock.index(tile), rock.index(crossing_of(tile)));
        if (square_of(far_crossing_of(tile)) == square_of(tile))
            sets.join(rock.index(tile), rock.index(far_crossing_of(tile)));
    });
    std::map<int, RoomPanel> panels;
    for_each_cell(rock.all(), [&](Tile tile) {
        if (is_mined[tile] == 0) return;
        RoomPanel& panel = panels[sets.find(rock.index(tile))];
        panel.tiles.push_back(tile);
        panel.value += rock[tile].value;
    });
    for (const Tile room : rooms) {
        const int own = sets.find(rock.index(room)), next = sets.find(rock.index(far_crossing_of(room)));
        if (own == next) continue;
        panels[own].beside.insert(next);
        panels[next].beside.insert(own);
    }
    return panels;
}

// A piece that is small, or that does not pay by itself, goes with its smallest neighbour. One that does not pay and
// has no neighbour is dropped.
void merge_poor_pieces(const RoomRules& rules, double fixed_cost, std::map<int, RoomPanel>& panels) {
    const auto side = static_cast<std::size_t>(rules.method.pillars_per_panel);
    const std::size_t fewest_tiles = std::max<std::size_t>(2, side * side);  // a third of a whole square
    std::set<int> waiting;
    for (const auto& entry : panels) waiting.insert(entry.first);
    while (!waiting.empty()) {
        const int number = waiting.extract(waiting.begin()).value();
        const RoomPanel& piece = panels.at(number);
        const bool pays = piece.value > fixed_cost;
        if (pays && (piece.tiles.size() >= fewest_tiles || piece.beside.empty())) continue;
        if (!piece.beside.empty()) {
            const int host =
                std::ranges::min(piece.beside, {}, [&](int other) { return panels.at(other).tiles.size(); });
            RoomPanel& merged = panels.at(host);
            merged.tiles.insert(merged.tiles.end(), piece.tiles.begin(), piece.tiles.end());
            merged.value += piece.value;
            for (const int other : piece.beside) {
                panels.at(other).beside.erase(number);
                if (other == host) continue;
                panels.at(other).beside.insert(host);
                merged.beside.insert(other);
            }
            waiting.insert(host);
        }
        panels.erase(number);
    }
}

// Bars the tiles that keep a panel from being a stope of this zone: those that break the same rule by themselves, or
// if there are none, all of them.
void bar_tiles_at_fault(const StopeLimits& limits, const RoomPanel& panel, Grid<TileRock>& rock) {
    const auto is_at_fault = [&](Tile tile) {
        return limits.is_closed() ? rock[tile].has_foreign_ore : !limits.admits(rock[tile].contents, 0);
    };
    std::vector<Tile> faulty;
    std::ranges::copy_if(panel.tiles, std::back_inserter(faulty), is_at_fault);
    if (faulty.empty()) faulty = panel.tiles;
    // The poorer half only, since the rest may then keep the limit together.
    std::ranges::stable_sort(faulty, {}, [&](Tile tile) { return rock[tile].value / rock[tile].contents.volume; });
    faulty.resize((faulty.size() + 1) / 2);
    for (const Tile tile : faulty) rock[tile].is_barred = true;
}

std::vector<PlacedStope> stopes_of_panels(const Site& site, const RoomRules& rules, const Pattern& pattern,
                                          const std::map<int, RoomPanel>& panels) {
    const int side = 2 * rules.method.pillars_per_panel;
    std::vector<PlacedStope> stopes;
    std::vector<Box> boxes;
    for (const auto& [number, panel] : panels) {
        PlacedStope& stope = stopes.emplace_back();
        stope.solid = pattern.solid_of(panel.tiles);
        if (rules.floor_skin + rules.back_skin > 0)
            stope.undiluted = pattern.solid_of(panel.tiles, Pattern::Skins::without);
        stope.level = 1 + panel.tiles[0][1 - rules.along] / side;
        stope.section = 1 + panel.tiles[0][rules.along] / side;
        boxes.push_back(bounds(stope.solid.points));
    }
    if (site.zones.size() > 1) {
        const std::vector<Rows> rows = rows_in(site, boxes);
        in_parallel(stopes.size(), [&](std::size_t n) { stopes[n].zone = zone_of(site, stopes[n].solid, rows[n]); });
    }
    return stopes;
}

// The tiles know only the estimate, so with a confidence each panel is valued by the model's rows.
std::vector<char> are_confident(const Site& site, std::span<const PlacedStope> stopes) {
    std::vector<char> found(stopes.size(), 1);
    if (!site.zones[0].limits.needs_confidence()) return found;
    std::vector<ZonedSolid> solids;
    for (const PlacedStope& stope : stopes) solids.push_back({&stope.solid, stope.zone});
    const Evaluation evaluation = evaluate(site, solids, {});
    for (std::size_t n = 0; n < stopes.size(); ++n)
        found[n] = site.zones[stopes[n].zone].limits.is_confident(evaluation.solids[n].contents, 0) ? 1 : 0;
    return found;
}

}  // namespace

Layout panels_of(const Site& site, const RoomRules& rules, const Pattern& pattern, Grid<TileRock> rock) {
    for (;;) {
        std::map<int, RoomPanel> panels = pieces_of_squares(rules, rock, tiles_to_mine(pattern, rock));
        merge_poor_pieces(rules, site.zones[rules.main_zone].limits.fixed_cost, panels);
        Layout layout;
        layout.stopes = stopes_of_panels(site, rules, pattern, panels);

        const std::vector<char> confident = are_confident(site, layout.stopes);
        bool is_sound = true;
        for (std::size_t n = 0; const auto& [number, panel] : panels) {
            const bool is_confident = confident[n] != 0;
            const StopeLimits& limits = site.zones[layout.stopes[n++].zone].limits;
            Contents contents;
            for (const Tile tile : panel.tiles) contents.add(rock[tile].contents);
            layout.value += limits.worth(contents);
            if (!limits.is_closed() && is_confident && limits.admits(contents, 0)) continue;
            bar_tiles_at_fault(limits, panel, rock);
            is_sound = false;
        }
        if (is_sound) return layout;
    }
}

}  // namespace stopewright::rooms
