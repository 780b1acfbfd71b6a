#include "core/revise/standing_headings.h"

#include "core/design/development_tables.h"
#include "core/foundation/geometry/distance.h"
#include "core/foundation/geometry/rounding.h"

namespace stopewright::revising {
namespace {

constexpr double same_chainage = 1e-3;

// The chainage of the nearest point of a heading, and how far away that is.
std::pair<double, double> nearest_on(const Heading& heading, Vec3 point) {
    std::pair<double, double> best{0, infinity};
    double chainage = 0;
    for (std::size_t n = 1; n < heading.points.size(); ++n) {
        const Vec3 from = coordinates(heading.points[n - 1]), leg = coordinates(heading.points[n]) - from;
        const double share = std::clamp(dot(point - from, leg) / std::max(1e-12, dot(leg, leg)), 0.0, 1.0);
        if (const double apart = length(from + leg * share - point); apart < best.second)
            best = {std::min(heading.metres, chainage + share * length(leg)), apart};
        chainage += length(leg);
    }
    return best;
}

// A decline ends on one of its own points, since a short last leg would measure as a tight turn.
double end_of_cut(const Heading& heading, double wanted) {
    constexpr double shortest_leg = 5;
    double chainage = 0;
    for (std::size_t n = 1; n < heading.points.size() && heading.kind == HeadingKind::decline; ++n) {
        const double leg = length(coordinates(heading.points[n]) - coordinates(heading.points[n - 1]));
        if (wanted < chainage + leg - same_chainage)
            return wanted < chainage + same_chainage ? wanted
                                                     : std::max(wanted, chainage + std::min(leg, shortest_leg));
        chainage += leg;
    }
    return wanted;
}

void shorten(Heading& heading, double metres) {
    if (metres > heading.metres - same_chainage) return;
    const std::vector<Vec3> points = part_of(heading, 0, metres);
    heading.points.clear();
    for (const Vec3& point : points) heading.points.push_back(world_point(to_micrometre(point)));
    heading.metres = metres;
    if (heading.driven < metres - same_chainage) return;
    heading.status = Heading::Status::mined;
    heading.driven = 0;
}

// The headings as the tree that `choose` takes, with a node wherever one is needed.
class TreeMaker {
public:
    TreeMaker(std::span<const Heading> headings, const Reaches& reaches) : nodes_at_(headings.size()) {
        std::vector<std::set<double>> cuts(headings.size());
        for (std::size_t n = 0; n < headings.size(); ++n) {
            cuts[n].insert({headings[n].driven, headings[n].metres});
            if (headings[n].parent >= 0) cuts[headings[n].parent].insert(headings[n].parent_chainage);
        }
        for (const auto& entry : reaches)
            for (const Chainage place : places_of(entry.second)) cuts[place.heading].insert(place.metres);
        for (int n = 0; n < std::ssize(headings); ++n) add_nodes(headings[n], n, cuts[n]);
    }

    // A node of its own, so that the raises are needed by this stope alone.
    void add_stope(const Reach* reach) {
        tree.obstacles.emplace_back(reach == nullptr ? "it has no reach" : "");
        if (reach == nullptr) return tree.ends.push_back({-1, -1});
        access::Node own{.at = {}, .parent = node_at(reach->floor), .line = 0};
        for (const Chainage end : reach->raises) own.raises.push_back(node_at(end));
        tree.ends.push_back({static_cast<int>(tree.nodes.size()), reach->back ? node_at(*reach->back) : -1});
        tree.nodes.push_back(std::move(own));
    }

    access::HeadingTree tree;  // whose lines are the headings, by their numbers

private:
    int node_at(Chainage place) const {
        return std::prev(nodes_at_[place.heading].upper_bound(place.metres + 1e-9))->second;
    }

    void add_nodes(const Heading& heading, int number, const std::set<double>& cuts) {
        if (heading.parent < 0) tree.nodes.emplace_back();
        int parent = heading.parent < 0 ? static_cast<int>(tree.nodes.size()) - 1
                                        : node_at({heading.parent, heading.parent_chainage});
        nodes_at_[number][0] = parent;
        double start = 0;
        for (const double end : cuts) {
            if (end < start + same_chainage) continue;
            const bool stays = heading.status != Heading::Status::designed || end < heading.driven + same_chainage;
            tree.nodes.push_back(
                {.at = {}, .parent = parent, .line = number, .metres = end - start, .is_wanted = stays});
            nodes_at_[number][start = end] = parent = static_cast<int>(tree.nodes.size()) - 1;
        }
    }

    std::vector<std::map<double, int>> nodes_at_;  // for each heading, by chainage
};

}  // namespace

Vec3 point_at(std::span<const Heading> headings, Chainage place) {
    const std::vector<Vec3> way = part_of(headings[place.heading], 0, place.metres);
    return way.empty() ? coordinates(headings[place.heading].points[0]) : way.back();
}

std::vector<Chainage> places_of(const Reach& reach) {
    std::vector<Chainage> places = reach.raises;
    places.push_back(reach.floor);
    if (reach.back) places.push_back(*reach.back);
    return places;
}

StandingHeadings::StandingHeadings(std::vector<Heading> headings, Reaches reaches, const Access& rules)
    : rules_(rules), headings_(std::move(headings)), is_new_(headings_.size()), reaches_(std::move(reaches)) {
    for (Heading& heading : headings_) {
        rates_.push_back(cost_per_metre_of(heading));
        const bool is_service_raise = heading.kind == HeadingKind::raise && heading.source.empty();
        const bool has_its_profile = heading.metres_driven() > 0 && heading.profile.width > 0;
        if (!has_its_profile && !(is_service_raise && heading.profile.width > 0))
            heading.profile = profile_of(rules, heading.kind);
        heading.solid = {};
        heading.volume = heading.tonnes = heading.ore_tonnes = heading.ore_value = 0;
        heading.ore_grades.clear();
    }
}

// One of our raises is known by its name and its diameter.
double StandingHeadings::cost_per_metre_of(const Heading& heading) const {
    access::Line line{.kind = heading.kind};
    const auto unlikeness = [&](const ServiceRaise& raise) {
        return std::tuple(!heading.name.starts_with(stem_of_name(raise.use)),
                          std::abs(raise.diameter - heading.profile.width),
                          std::abs(raise.cost_per_metre * heading.metres - heading.cost));
    };
    if (heading.kind == HeadingKind::raise && heading.source.empty() && !rules_.raises.empty())
        line.raise = static_cast<int>(std::ranges::min_element(rules_.raises, {}, unlikeness) - rules_.raises.begin());
    return cost_per_metre(rules_, line);
}

int StandingHeadings::cut_back(std::vector<double> lengths) {
    std::vector<Heading> kept;
    std::vector<double> rates;
    std::vector<bool> is_new;
    // Where each heading's start is among those that are kept. None if it is beyond their ends.
    std::vector<std::optional<Chainage>> starts(headings_.size());
    std::vector<int> numbers(headings_.size(), -1);
    const auto kept_place = [&](Chainage place) -> std::optional<Chainage> {
        if (place.heading < 0) return place;
        if (place.metres > lengths[place.heading] + same_chainage) return std::nullopt;
        if (numbers[place.heading] < 0) return starts[place.heading];
        return Chainage{numbers[place.heading], std::min(place.metres, lengths[place.heading])};
    };
    int raises_lost = 0;
    for (std::size_t n = 0; n < headings_.size(); ++n) {
        Heading heading = headings_[n];
        starts[n] = kept_place({heading.parent, heading.parent_chainage});
        lengths[n] = starts[n] ? std::clamp(lengths[n], heading.metres_driven(), heading.metres) : 0;
        if (lengths[n] > heading.metres - same_chainage) lengths[n] = heading.metres;
        if (heading.kind == HeadingKind::raise && lengths[n] < heading.metres) ++raises_lost;
        if (!starts[n] || lengths[n] < same_chainage) continue;
        heading.parent = starts[n]->heading;
        heading.parent_chainage = starts[n]->metres;
        shorten(heading, lengths[n]);
        numbers[n] = static_cast<int>(kept.size());
        kept.push_back(std::move(heading));
        rates.push_back(rates_[n]);
        is_new.push_back(is_new_[n]);
    }

    Reaches reaches;
    const auto is_there = [](const std::optional<Chainage>& place) { return place && place->heading >= 0; };
    for (const auto& [stope, earlier] : reaches_) {
        const std::optional<Chainage> floor = kept_place(earlier.floor);
        const std::optional<Chainage> back = earlier.back ? kept_place(*earlier.back) : std::nullopt;
        if (!is_there(floor) || (earlier.back && !is_there(back))) continue;
        Reach& reach = reaches[stope] = {.floor = floor.value(), .back = back, .haul = earlier.haul};
        for (const Chainage end : earlier.raises)
            if (const std::optional<Chainage> place = kept_place(end); is_there(place))
                reach.raises.push_back(place.value());
    }
    headings_ = std::move(kept);
    rates_ = std::move(rates);
    is_new_ = std::move(is_new);
    reaches_ = std::move(reaches);
    return raises_lost;
}

std::vector<CentreLine> StandingHeadings::as_lines() const {
    std::vector<CentreLine> lines;
    for (std::size_t n = 0; n < headings_.size(); ++n) {
        const Heading& heading = headings_[n];
        // Its number says which it is when the layout comes back, and no file of a planner's can have such a name.
        lines.push_back(
            {fmt::format("/{}", n), heading.points, heading.kind, heading.status == Heading::Status::mined});
    }
    return lines;
}

std::optional<Chainage> StandingHeadings::nearest_place(Vec3 point, const BoxIndex& index,
                                                        const std::string& likeliest) const {
    const double reach = 2 * rules_.join_within.value_or(rules_.drives.profile.width) + rules_.drives.profile.height;
    std::optional<Chainage> nearest;
    double least = reach;
    index.near(Box{point, point}.grown(reach), [&](int n) {
        auto [chainage, apart] = nearest_on(headings_[n], point);
        if (likeliest == fmt::format("/{}", n)) apart -= same_chainage / 2;  // where two headings meet
        if (apart >= least) return;
        least = apart;
        nearest = {n, chainage};
    });
    return nearest;
}

// It stays under a name that no stope can have, so that whatever is then reached on that level takes over its raises.
void StandingHeadings::forget_reach(const std::string& stope) {
    auto forgotten = reaches_.extract(stope);
    if (forgotten.empty()) return;
    forgotten.key() = "/" + stope;
    reaches_.insert(std::move(forgotten));
}

void StandingHeadings::add_stubs_on_the_way(Reach& reach) const {
    std::map<int, double> way;  // how far along each heading it goes
    for (Chainage place = reach.floor; place.heading >= 0;) {
        way[place.heading] = place.metres;
        place = {headings_[place.heading].parent, headings_[place.heading].parent_chainage};
    }
    for (int n = 0; n < std::ssize(headings_); ++n) {
        const Heading& stub = headings_[n];
        if (stub.kind != HeadingKind::stockpile_bay && stub.kind != HeadingKind::sump) continue;
        const bool is_passed = way.contains(stub.parent) && stub.parent_chainage < way.at(stub.parent) + same_chainage;
        if (is_passed && std::ranges::count(reach.raises, n, &Chainage::heading) == 0)
            reach.raises.push_back({n, stub.metres});
    }
}

// A new stope on a level needs the same raises as the nearest stope there.
void StandingHeadings::share_raises_with(const std::string& stope, Reach& reach) const {
    if (!reach.raises.empty()) return;
    const Vec3 floor = point_at(headings_, reach.floor);
    double least = infinity;
    for (const auto& [other, theirs] : reaches_) {
        if (other == stope || theirs.raises.empty()) continue;
        const Vec3 apart = point_at(headings_, theirs.floor) - floor;
        if (std::abs(apart.z) > rules_.drives.profile.height || length(apart) >= least) continue;
        least = length(apart);
        reach.raises = theirs.raises;
    }
}

void StandingHeadings::graft(const Design& design, const LaidOut& laid) {
    const std::vector<Heading>& found = laid.development.headings;
    std::vector<Box> boxes;
    for (const Heading& heading : headings_) boxes.push_back(bounds(part_of(heading, 0, infinity)));
    const BoxIndex index(boxes);

    // Where each heading that is added starts, as a place on itself.
    std::vector<std::optional<Chainage>> added(found.size());
    const auto place_here = [&](Chainage there) {
        if (const std::optional<Chainage>& start = added[there.heading])
            return Chainage{start->heading, start->metres + there.metres};
        return nearest_place(point_at(found, there), index, found[there.heading].source).value_or(Chainage());
    };
    for (std::size_t n = 0; n < found.size(); ++n) {
        if (found[n].source.starts_with('/')) continue;
        Heading heading = found[n];
        const Vec3 first = coordinates(heading.points[0]);
        std::optional<Chainage> start;
        if (heading.parent >= 0) {
            start = place_here({heading.parent, heading.parent_chainage});
        } else if ((start = nearest_place(first, index, "")) && length(point_at(headings_, *start) - first) > 0.01) {
            start.reset();
        }
        heading.parent = start ? start->heading : -1;
        heading.parent_chainage = start ? start->metres : 0;
        // A line of the planner's may end a little short of the heading that it joins.
        const Vec3 junction = start ? point_at(headings_, *start) : first;
        const double lead = length(junction - first) > same_chainage ? length(junction - first) : 0;
        if (lead > 0) heading.points.insert(heading.points.begin(), world_point(to_micrometre(junction)));
        rates_.push_back(heading.cost / heading.metres);
        heading.metres += lead;
        added[n] = Chainage{static_cast<int>(headings_.size()), lead};
        headings_.push_back(std::move(heading));
        is_new_.push_back(true);
    }

    for (std::size_t stope = 0, chosen = 0; stope < design.stopes.size(); ++stope) {
        if (!laid.choice.stopes[stope]) continue;
        const Reach& there = laid.development.reaches[chosen++];
        Reach reach{.floor = place_here(there.floor)};
        if (there.back) reach.back = place_here(*there.back);
        for (const Chainage end : there.raises) reach.raises.push_back(place_here(end));
        for (Chainage place = reach.floor; place.heading >= 0;) {
            reach.haul += place.metres;
            place = {headings_[place.heading].parent, headings_[place.heading].parent_chainage};
        }
        share_raises_with(design.stopes[stope].name, reach);
        add_stubs_on_the_way(reach);
        reaches_[design.stopes[stope].name] = std::move(reach);
    }
}

access::Choice StandingHeadings::choose(const Design& design, std::span<const double> worths) const {
    TreeMaker maker(headings_, reaches_);
    std::vector<double> numbers;
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        maker.add_stope(is_absent(worths[n]) ? nullptr : &reaches_.at(design.stopes[n].name));
        numbers.push_back(is_absent(worths[n]) ? 0 : worths[n]);
    }
    std::vector<std::optional<Vec3>> entries;
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        const bool has_entry = design.stopes[n].is_entered() && !is_absent(worths[n]);
        entries.push_back(has_entry ? std::optional(point_at(headings_, reaches_.at(design.stopes[n].name).floor))
                                    : std::nullopt);
    }
    maker.tree.stope_needs =
        needs_within_districts(design, stopes_entered_through(design, districts_of(design), entries));
    return access::choose(maker.tree, numbers, rates_);
}

void StandingHeadings::keep_what_is_needed(const Design& design) {
    std::vector<double> lengths(headings_.size());
    Reaches in_use;
    for (const Stope& stope : design.stopes)
        if (stope.status != Stope::Status::mined) in_use[stope.name] = reaches_.at(stope.name);
    reaches_ = std::move(in_use);
    std::vector<bool> is_needed(headings_.size());  // if only at its very start
    const auto need = [&](Chainage place) {
        lengths[place.heading] = std::max(lengths[place.heading], place.metres);
        is_needed[place.heading] = true;
    };
    for (const auto& entry : reaches_) std::ranges::for_each(places_of(entry.second), need);
    for (std::size_t n = headings_.size(); n-- > 0;) {
        const Heading& heading = headings_[n];
        lengths[n] =
            heading.status == Heading::Status::designed ? std::max(lengths[n], heading.driven) : heading.metres;
        if (lengths[n] > heading.driven) lengths[n] = end_of_cut(heading, lengths[n]);
        if ((lengths[n] > 0 || is_needed[n]) && heading.parent >= 0) need({heading.parent, heading.parent_chainage});
    }
    cut_back(std::move(lengths));
}

void StandingHeadings::name_new_headings(NameRegister& names) {
    for (std::size_t n = 0; n < headings_.size(); ++n) {
        std::string& name = headings_[n].name;
        if (is_new_[n]) name = names.next_with_stem(name.substr(0, name.rfind('_')));
    }
}

Development StandingHeadings::development_for(const Design& design) const {
    Development development{.headings = headings_};
    for (std::size_t n = 0; n < headings_.size(); ++n) {
        Heading& heading = development.headings[n];
        heading.cost = heading.metres_to_drive() * rates_[n];
        development.metres += heading.metres_to_drive();
        development.driving_cost += heading.cost;
    }
    for (std::size_t n = 0; n < design.stopes.size(); ++n) {
        const auto found = reaches_.find(design.stopes[n].name);
        Reach& reach = development.reaches.emplace_back(found == reaches_.end() ? Reach() : found->second);
        reach.haulage_cost = haulage_cost(rules_, design.ledger->feed_of(n).tonnes * reach.haul);
        development.haulage_cost += reach.haulage_cost;
    }
    return development;
}

}  // namespace stopewright::revising
