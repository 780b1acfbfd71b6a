// Two stopes are neighbours where their faces share an edge, they touch along it, and neither touches another there
// over a greater width. The limit is reached by a penalty that rises from sweep to sweep, so that both give way.
#include <map>
#include <utility>

#include "core/foundation/base/parallel.h"
#include "core/methods/slices/search.h"

namespace stopewright::slices {
namespace {

struct Stand {
    const Face* face = nullptr;
    Slice* slice = nullptr;

    Interval across(double u, double v) const {
        return {face->wall_at(slice->walls[0], u, v), face->wall_at(slice->walls[1], u, v)};
    }
};

struct Contact {
    Stand other;
    std::array<Tie, 2> ties;
    double width = 0;  // of the contact
    int edge = 0;
};

// Faces that only a rib or sill pillar parts count as sharing an edge.
std::optional<Contact> contact_between(const Stand& own, const Stand& other, const SliceRules& rules) {
    for (int edge = 0; edge < 4; ++edge) {
        const bool is_end = edge < 2, is_high = edge % 2 == 1;
        const Interval mine = is_end ? own.face->u : own.face->v, theirs = is_end ? other.face->u : other.face->v;
        const Interval a = is_end ? own.face->v : own.face->u, b = is_end ? other.face->v : other.face->u,
                       shared{std::max(a.low, b.low), std::min(a.high, b.high)};
        const double at = is_high ? mine.high : mine.low, there = is_high ? theirs.low : theirs.high,
                     gap = is_high ? there - at : at - there;
        if (gap < -1e-6 || gap > rules.pillar[is_end ? rules.strike_axis : rules.up_axis] + 1e-6 ||
            shared.length() < 1e-6)
            continue;
        Contact contact{other, {}, -infinity, edge};
        for (int end = 0; end < 2; ++end) {
            const double along = end == 0 ? shared.low : shared.high;
            const Interval next = is_end ? other.across(there, along) : other.across(along, there);
            Tie& tie = contact.ties[end] = {is_end ? at : along, is_end ? along : at, {next.low, next.high}};
            const Interval here = own.across(tie.u, tie.v);
            contact.width = std::max(contact.width, std::min(here.high, next.high) - std::max(here.low, next.low));
        }
        if (contact.width > 0) return contact;
    }
    return std::nullopt;
}

using Contacts = std::vector<std::pair<std::size_t, Contact>>;  // each with the tube of the other stope

void keep_widest(Contacts& found, std::size_t tube, const Contact& contact) {
    const auto rival = std::ranges::find(found, contact.other.face, [](const auto& f) { return f.second.other.face; });
    if (rival == found.end()) {
        found.emplace_back(tube, contact);
    } else if (contact.width > rival->second.width) {
        rival->second = contact;
    }
}

class Neighbourhood {
public:
    Neighbourhood(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                  std::span<Slices> slices)
        : places_(places), tubes_(tubes), slices_(slices) {
        for (std::size_t n = 0; n < places.size(); ++n) at_[{places[n].section, places[n].level}].push_back(n);
    }

    std::vector<Contact> neighbours(std::size_t tube, Slice& slice) const {
        std::vector<Contact> found;
        for (const auto& [other_tube, contact] : widest_contacts(tube, slice))
            for (const auto& back : widest_contacts(other_tube, *contact.other.slice))
                if (back.second.other.slice == &slice) found.push_back(contact);
        return found;
    }

    // The most valuable neighbour whose walls are too far from this stope's; null if there is none.
    const Slice* offender(std::size_t tube, Slice& slice) const {
        const Stand own{&tubes_[tube]->faces()[slice.face], &slice};
        const Slice* worst = nullptr;
        for (const Contact& contact : neighbours(tube, slice)) {
            for (const Tie& tie : contact.ties) {
                const Interval here = own.across(tie.u, tie.v);
                const double step = std::max(std::abs(here.low - tie.walls[0]), std::abs(here.high - tie.walls[1]));
                if (step > tubes_[tube]->rules().step_limit() &&
                    (worst == nullptr || contact.other.slice->value > worst->value))
                    worst = contact.other.slice;
            }
        }
        return worst;
    }

private:
    // The widest contact on each edge with each face.
    Contacts widest_contacts(std::size_t tube, Slice& slice) const {
        Contacts found;
        for (const auto& [du, dv] : {std::pair(0, 0), {-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
            const auto next = at_.find({places_[tube].section + du, places_[tube].level + dv});
            if (next == at_.end()) continue;
            for (const std::size_t beside : next->second) {
                for (Slice& other : slices_[beside]) {
                    const auto contact =
                        contact_between({&tubes_[tube]->faces()[slice.face], &slice},
                                        {&tubes_[beside]->faces()[other.face], &other}, tubes_[tube]->rules());
                    if (contact) keep_widest(found, beside, *contact);
                }
            }
        }
        return found;
    }

    std::span<const TubePlace> places_;
    std::span<const std::optional<Tube>> tubes_;
    std::span<Slices> slices_;
    std::map<std::pair<int, int>, std::vector<std::size_t>> at_;
};

}  // namespace

void limit_steps(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                 std::span<Slices> slices, const Watch& watch) {
    const Neighbourhood around(places, tubes, slices);
    double value = 0, count = 0;
    for (const Slices& in_tube : slices) {
        value += total_value(in_tube);
        count += static_cast<double>(in_tube.size());
    }
    constexpr int sweeps = 22;
    int pass = 0;
    for (; pass < 2 * sweeps && !watch.expired(); ++pass) {
        // Like the squares of a chessboard, so that no two neighbours move at once.
        const int sweep = pass / 2;
        std::vector<Polishing> plans(places.size());
        const auto moves = [&](std::size_t n) {
            return !slices[n].empty() && (places[n].section + places[n].level + pass) % 2 == 0;
        };
        in_parallel(places.size(), [&](std::size_t n) {
            if (!moves(n)) return;
            const double width = tubes[n]->rules().any_width().low;
            const Sampling sampling = sweep % 4 == 1 ? Sampling::fine : Sampling::rough;
            plans[n] = {sampling, width / 4, std::min(width / 200, tubes[n]->rules().step_limit() / 4), 0.002};
            plans[n].penalty = 0.002 * value / count / width * std::pow(1.6, sweep);
            // Only where walls must all but meet: elsewhere it spreads one bad step over stopes that could have stayed.
            plans[n].splits_steps = sweep >= sweeps - 8 && tubes[n]->rules().step_limit() < width / 100;
            for (Slice& slice : slices[n]) {
                std::vector<Tie>& ties = plans[n].ties.emplace_back();
                for (const Contact& contact : around.neighbours(n, slice))
                    ties.insert(ties.end(), contact.ties.begin(), contact.ties.end());
            }
        });
        in_parallel(places.size(), [&](std::size_t n) {
            for (int face = 0; moves(n) && !watch.expired() && face < std::ssize(tubes[n]->faces()); ++face)
                polish(*tubes[n], slices[n], face, plans[n]);
        });
    }
    in_parallel(places.size(), [&](std::size_t n) {
        if (tubes[n] && pass > 0) verify(*tubes[n], slices[n]);
    });
    for (bool dropped = true; std::exchange(dropped, false);) {
        for (std::size_t n = 0; n < places.size(); ++n) {
            const auto loser = std::ranges::find_if(slices[n], [&](Slice& slice) {
                const Slice* other = around.offender(n, slice);
                return other != nullptr && other->value >= slice.value;
            });
            if (loser == slices[n].end()) continue;
            slices[n].erase(loser);
            dropped = true;
        }
    }
}

}  // namespace stopewright::slices
