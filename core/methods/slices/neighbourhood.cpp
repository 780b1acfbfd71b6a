#include "core/methods/slices/neighbourhood.h"

#include <utility>

namespace stopewright::slices {

struct Stand {
    const Face* face = nullptr;
    const Slice* slice = nullptr;

    Interval across(double u, double v) const {
        return {face->wall_at(slice->walls[0], u, v), face->wall_at(slice->walls[1], u, v)};
    }
};

struct Touch {
    Stand other;
    std::array<Tie, 2> ties;
    double width = 0;  // of the overlap, summed over the two ends of the edge
};

namespace {

// Faces that only a rib or sill pillar parts count as sharing an edge.
std::optional<Touch> contact_between(const Stand& own, const Stand& other, const SliceRules& rules) {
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
        Touch contact{other, {}, 0};
        for (int end = 0; end < 2; ++end) {
            const double along = end == 0 ? shared.low : shared.high;
            const Interval next = is_end ? other.across(there, along) : other.across(along, there);
            Tie& tie = contact.ties[end] = {is_end ? at : along, is_end ? along : at, {next.low, next.high}};
            const Interval here = own.across(tie.u, tie.v);
            contact.width += std::max(0.0, std::min(here.high, next.high) - std::max(here.low, next.low));
        }
        if (contact.width > 0) return contact;
    }
    return std::nullopt;
}

}  // namespace

struct Neighbourhood::Contact : Touch {
    std::size_t tube = 0;  // of the other stope
};

Neighbourhood::Neighbourhood(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                             std::span<Slices> slices)
    : places_(places), tubes_(tubes), slices_(slices) {
    for (std::size_t n = 0; n < places.size(); ++n) at_[{places[n].section, places[n].level}].push_back(n);
}

std::vector<std::size_t> Neighbourhood::tubes_around(std::size_t tube) const {
    std::vector<std::size_t> found;
    for (const auto& [along, up] : {std::pair(0, 0), {-1, 0}, {1, 0}, {0, -1}, {0, 1}})
        if (const auto next = at_.find({places_[tube].section + along, places_[tube].level + up}); next != at_.end())
            found.insert(found.end(), next->second.begin(), next->second.end());
    return found;
}

std::vector<Neighbourhood::Contact> Neighbourhood::widest_contacts(std::size_t tube, const Slice& slice) const {
    const Stand own{&tubes_[tube]->faces()[slice.face], &slice};
    std::vector<Contact> found;
    for (const std::size_t beside : tubes_around(tube)) {
        for (const Slice& other : slices_[beside]) {
            const std::optional<Touch> touch =
                contact_between(own, {&tubes_[beside]->faces()[other.face], &other}, tubes_[tube]->rules());
            if (touch) found.push_back({*touch, beside});
        }
    }
    // Near ties all count, so that no rounding of the written corners can show a neighbour that was overlooked.
    constexpr double tie = 0.01;
    std::vector<Contact> widest;
    for (const Contact& contact : found) {
        const auto is_wider = [&](const Contact& rival) {
            return rival.other.face == contact.other.face && rival.width > contact.width + tie;
        };
        if (std::ranges::none_of(found, is_wider)) widest.push_back(contact);
    }
    return widest;
}

std::vector<Neighbourhood::Contact> Neighbourhood::neighbours(std::size_t tube, const Slice& slice) const {
    std::vector<Contact> found = widest_contacts(tube, slice);
    std::erase_if(found, [&](const Contact& contact) {
        const auto is_back = [&](const Contact& back) { return back.other.slice == &slice; };
        return std::ranges::none_of(widest_contacts(contact.tube, *contact.other.slice), is_back);
    });
    return found;
}

std::vector<std::vector<Tie>> Neighbourhood::ties_of(std::size_t tube) const {
    std::vector<std::vector<Tie>> all;
    for (const Slice& slice : slices_[tube]) {
        std::vector<Tie>& ties = all.emplace_back();
        for (const Contact& contact : neighbours(tube, slice))
            ties.insert(ties.end(), contact.ties.begin(), contact.ties.end());
    }
    return all;
}

std::vector<Neighbourhood::Beside> Neighbourhood::along_strike(std::size_t tube, const Slice& slice) const {
    std::vector<Beside> found;
    for (const Contact& contact : neighbours(tube, slice))
        if (const int way = places_[contact.tube].section - places_[tube].section; way != 0)
            found.push_back({contact.tube, static_cast<std::size_t>(contact.other.slice - slices_[contact.tube].data()),
                             way > 0 ? 1 : 0});
    return found;
}

const Slice* Neighbourhood::offender(std::size_t tube, const Slice& slice) const {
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

bool Neighbourhood::is_tidy_around(std::size_t tube) const {
    for (const std::size_t beside : tubes_around(tube))
        for (const Slice& slice : slices_[beside])
            if (offender(beside, slice) != nullptr) return false;
    return true;
}

void Neighbourhood::drop_offenders() const {
    for (bool dropped = true; std::exchange(dropped, false);) {
        for (std::size_t n = 0; n < places_.size(); ++n) {
            const auto loser = std::ranges::find_if(slices_[n], [&](const Slice& slice) {
                const Slice* other = offender(n, slice);
                return other != nullptr && other->value >= slice.value;
            });
            if (loser == slices_[n].end()) continue;
            slices_[n].erase(loser);
            dropped = true;
        }
    }
}

}  // namespace stopewright::slices
