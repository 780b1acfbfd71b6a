// The drive that, with its crosscuts, is shortest: a shortest path over a lattice of stations along strike and
// offsets across it, and then a second over that path's own points, which trades a few metres for fewer corners.
// Here Y grows towards the drive's side.
#include "core/methods/access/plans.h"
#include "core/methods/access/splays.h"

namespace stopewright::access {
namespace {

struct Station {
    double x = 0;
    const Crosscut* crosscut = nullptr;
    std::vector<bool> is_free{};
};

struct Corner {
    int station = 0;
    double y = 0;
};

class DriveFinder {
public:
    DriveFinder(const Mine& mine, const Level& level, int side)
        : mine_(mine),
          level_(level),
          strike_(mine.targets[level.sections[0].targets[0]].strike),
          side_(side),
          pitch_(mine.width() / 4) {}

    // Targets behind a barrier, and those of a section with no way out, go to `rest`.
    std::optional<Crosscut> crosscut_of(const Section& section, Targets& rest) const {
        Crosscut cut{section.x, {-infinity, infinity}, {}};
        for (const int n : section.targets) {
            const Interval across = mine_.targets[n].across(section.x);
            cut.ore.push_back(side_ > 0 ? across : Interval{-across.high, -across.low});
            cut.room.low = std::max(cut.room.low, cut.ore.back().high);
            cut.ends.emplace_back(side_ * end_in(mine_, mine_.targets[n], section.x, side_), n);
        }
        std::ranges::sort(cut.ends, std::greater());
        const auto block = [&](double to) {
            const std::array line{world(cut.x, cut.ends[0].first), world(cut.x, to)};
            const std::optional<Vec3> found = mine_.ground.first_block(line, Kind::crosscut);
            return found ? side_ * strike_.local(*found).y : to;
        };
        const bool starts_free = mine_.ground.is_free(world(cut.x, cut.ends[0].first), Kind::crosscut);
        cut.room.high = block(cut.room.low + widest()) - pitch_;
        const double deepest = starts_free ? block(cut.ends.back().first - 1e-6) : infinity;
        for (; !cut.ends.empty() && cut.ends.back().first <= deepest; cut.ends.pop_back())
            rest.push_back(cut.ends.back().second);
        std::erase_if(cut.ore, [&](Interval ore) { return cut.ends.empty() || ore.high < cut.ends.back().first; });
        return cut.ends.empty() ? std::nullopt : std::optional(cut);
    }

    // Serves as many of the first of them as one drive can, and returns how many.
    std::size_t serve(std::span<const Crosscut> cuts, Plan& plan) {
        std::vector<Corner> path;
        for (const double reach : {2 * mine_.gap(), widest()}) {
            lay_lattice(cuts, reach);
            path = shortest_path();
            if (!path.empty() && path.back().station + 1 == std::ssize(stations_)) break;
        }
        if (path.empty()) return 0;
        plan.strike = strike_.along;
        return draw(straightened(path), plan.graph);
    }

private:
    double widest() const { return 12 * mine_.gap(); }
    double step() const { return 4 * pitch_; }
    double y_of(int row) const { return first_y_ + row * pitch_; }
    Vec3 world(double x, double y) const { return strike_.world({x, side_ * y, level_.elevation(x)}); }

    void lay_lattice(std::span<const Crosscut> cuts, double reach) {
        stations_.clear();
        Interval ys{infinity, -infinity};
        for (const Crosscut& cut : cuts) {
            ys = {std::min(ys.low, cut.room.low), std::max(ys.high, cut.room.low + reach)};
            const double last = stations_.empty() ? cut.x : stations_.back().x;
            const int legs = std::max(2, static_cast<int>(std::ceil((cut.x - last) / step())));
            for (int n = 1; n < legs && &cut != cuts.data(); ++n)
                stations_.push_back({std::lerp(last, cut.x, 1.0 * n / legs)});
            stations_.push_back({cut.x, &cut});
        }
        first_y_ = ys.low;
        rows_ = static_cast<int>((ys.high - ys.low) / pitch_) + 1;
        const double sag = 0.72 * step();  // half of the longest leg
        for (Station& station : stations_) {
            station.is_free.resize(rows_);
            for (int row = 0; row < rows_;) {
                const double spare =
                    mine_.ground.room(world(station.x, y_of(row)), Kind::drive, 6 * step(), sag) - mine_.ground.margin;
                const int last = std::min(rows_ - 1, row + static_cast<int>(std::abs(spare) / pitch_));
                for (; row <= last; ++row) station.is_free[row] = spare >= 0 && has_room(station, y_of(row));
            }
        }
    }

    static bool has_room(const Station& station, double y) {
        return station.crosscut == nullptr || (station.crosscut->room.low <= y && y <= station.crosscut->room.high);
    }

    // To the last crosscut that can be reached. Between crosscuts, it may also run straight across strike.
    std::vector<Corner> shortest_path() const {
        struct Way {
            double metres = infinity;
            int from = 0, entered = 0;  // its rows at the station before, and on coming to this one
        };
        std::vector<std::vector<Way>> ways;
        int last = -1;
        for (int at = 0; at < std::ssize(stations_); ++at) {
            const Station& station = stations_[at];
            const double run = at == 0 ? 0 : station.x - stations_[at - 1].x;
            const int swing = static_cast<int>(step() / pitch_ + 1e-9);
            std::vector<Way> here(rows_);
            for (int row = 0; row < rows_; ++row) {
                if (!station.is_free[row]) continue;
                here[row] = {at == 0 ? 0 : infinity, row, row};
                for (int from = std::max(0, row - swing); at > 0 && from <= std::min(rows_ - 1, row + swing); ++from) {
                    const double metres = ways.back()[from].metres + plan_length({run, (row - from) * pitch_, 0});
                    if (metres < here[row].metres) here[row] = {metres, from, row};
                }
                if (station.crosscut != nullptr) here[row].metres += row * pitch_;
            }
            const auto slide = [&](int row, int from) {
                if (station.is_free[row] && here[from].metres + pitch_ < here[row].metres)
                    here[row] = {here[from].metres + pitch_, here[from].from, here[from].entered};
            };
            for (int row = 1; row < rows_ && station.crosscut == nullptr; ++row) slide(row, row - 1);
            for (int row = rows_ - 2; row >= 0 && station.crosscut == nullptr; --row) slide(row, row + 1);
            if (std::ranges::min(here, {}, &Way::metres).metres == infinity) break;
            if (station.crosscut != nullptr) last = at;
            ways.push_back(std::move(here));
        }
        if (last < 0) return {};
        std::vector<Corner> path;
        auto row = static_cast<int>(std::ranges::min_element(ways[last], {}, &Way::metres) - ways[last].begin());
        for (int at = last; at >= 0; --at) {
            const Way& way = ways[at][row];
            path.push_back({at, y_of(row)});
            if (way.entered != row) path.push_back({at, y_of(way.entered)});
            row = way.from;
        }
        std::ranges::reverse(path);
        return path;
    }

    double y_between(Corner from, Corner to, int station) const {
        const double first = stations_[from.station].x, last = stations_[to.station].x;
        return station == to.station ? to.y : std::lerp(from.y, to.y, (stations_[station].x - first) / (last - first));
    }

    // Of a straight leg, with the crosscuts that it passes.
    double metres_between(Corner from, Corner to) const {
        double metres = plan_length({stations_[to.station].x - stations_[from.station].x, to.y - from.y, 0});
        for (int at = from.station + 1; at <= to.station; ++at) {
            const double y = y_between(from, to, at);
            const int row = std::min(rows_ - 1, static_cast<int>(std::ceil((y - first_y_) / pitch_ - 1e-6)));
            if (!stations_[at].is_free[row] || !has_room(stations_[at], y)) return infinity;
            if (stations_[at].crosscut != nullptr) metres += y - first_y_;
        }
        return metres;
    }

    bool is_clear(Corner from, Corner to) const {
        std::vector<Vec3> line{world(stations_[from.station].x, from.y)};
        for (int at = from.station + 1; at <= to.station; ++at)
            line.push_back(world(stations_[at].x, y_between(from, to, at)));
        return !mine_.ground.first_block(line, Kind::drive);
    }

    std::vector<Corner> straightened(const std::vector<Corner>& path) const {
        constexpr int farthest = 40;
        const double cost_of_a_corner = mine_.width();
        std::vector<double> best(path.size());
        std::vector<int> before(path.size(), -1);
        for (int to = 1; to < std::ssize(path); ++to) {
            std::vector<std::pair<double, int>> legs;
            for (int from = std::max(0, to - farthest); from < to; ++from)
                legs.emplace_back(best[from] + metres_between(path[from], path[to]) + cost_of_a_corner, from);
            std::ranges::sort(legs);
            std::tie(best[to], before[to]) = *std::ranges::find_if(legs, [&](const std::pair<double, int>& leg) {
                return leg.second == to - 1 || is_clear(path[leg.second], path[to]);
            });
        }
        std::vector<Corner> corners;
        for (int at = static_cast<int>(path.size()) - 1; at >= 0; at = before[at]) corners.push_back(path[at]);
        std::ranges::reverse(corners);
        return corners;
    }

    std::size_t draw(const std::vector<Corner>& corners, Graph& graph) const {
        const int drive = graph.add(Line{Kind::drive});
        std::vector<Crosscut> cuts;
        std::vector<int> starts;
        const auto cut_from = [&](int point, const Station& station) {
            if (station.crosscut == nullptr) return;
            cuts.emplace_back(*station.crosscut).start = side_ * strike_.local(graph.points[point]).y;
            starts.push_back(point);
        };
        int point = graph.add(world(stations_[0].x, corners[0].y));
        cut_from(point, stations_[0]);
        for (std::size_t n = 1; n < corners.size(); ++n) {
            const Corner from = corners[n - 1], to = corners[n];
            if (from.station == to.station)
                point = graph.extend(point, world(stations_[to.station].x, to.y), drive, 2 * step());
            for (int at = from.station + 1; at <= to.station; ++at) {
                point = graph.extend(point, world(stations_[at].x, y_between(from, to, at)), drive, 2 * step());
                cut_from(point, stations_[at]);
            }
        }
        draw_crosscuts(cuts, starts, graph);
        return cuts.size();
    }

    // All advance together from the drive, so that a splay's start is there before it. `faces` are where they start.
    void draw_crosscuts(std::span<const Crosscut> cuts, std::vector<int> faces, Graph& graph) const {
        const std::vector<Splay> splays = splays_among(cuts, mine_.width(), [&](const Splay& splay) {
            return mine_.ground.is_clear(world(cuts[splay.from].x, splay.leaves),
                                         world(cuts[splay.to].x, splay.arrives), Kind::crosscut);
        });
        enum class Event { arrives, ends, leaves };
        std::vector<std::tuple<double, Event, int, int>>
            events;  // how far in, on which crosscut, and the target or splay
        std::vector<int> lines, splay_starts(splays.size());
        for (int n = 0; n < std::ssize(cuts); ++n) {
            lines.push_back(graph.add(Line{Kind::crosscut}));
            for (const auto& [y, target] : cuts[n].ends) events.emplace_back(-y, Event::ends, n, target);
        }
        for (int n = 0; n < std::ssize(splays); ++n) {
            events.emplace_back(-splays[n].leaves, Event::leaves, splays[n].from, n);
            events.emplace_back(-splays[n].arrives, Event::arrives, splays[n].to, n);
        }
        std::ranges::sort(events);
        for (const auto& [depth, event, n, which] : events) {
            if (event == Event::arrives)
                std::tie(faces[n], lines[n]) = std::pair(splay_starts[which], graph.add(Line{Kind::crosscut}));
            faces[n] = graph.extend(faces[n], world(cuts[n].x, -depth), lines[n]);
            if (event == Event::leaves) splay_starts[which] = faces[n];
            if (event == Event::ends) graph.reached.emplace_back(which, faces[n]);
        }
    }

    const Mine& mine_;
    const Level& level_;
    Strike strike_;
    int side_;
    double pitch_;  // of the lattice, across strike
    std::vector<Station> stations_;
    double first_y_ = 0;
    int rows_ = 0;
};

}  // namespace

std::vector<Plan> transverse_plans(const Mine& mine, const Level& level, int side, Targets& rest) {
    DriveFinder finder(mine, level, side);
    std::vector<Crosscut> cuts;
    for (const Section& section : level.sections)
        if (std::optional<Crosscut> cut = finder.crosscut_of(section, rest)) cuts.push_back(std::move(*cut));
    std::vector<Plan> plans;
    for (std::size_t first = 0; first < cuts.size();) {
        Plan plan;
        const std::size_t served = finder.serve(std::span(cuts).subspan(first), plan);
        if (served > 0) {
            find_gates(mine, plan, side);
            plans.push_back(std::move(plan));
        } else {
            for (const auto& end : cuts[first].ends) rest.push_back(end.second);
        }
        first += std::max<std::size_t>(1, served);
    }
    return plans;
}

}  // namespace stopewright::access
