// Two stopes are neighbours where their faces share an edge, they touch along it, and neither touches another there
// over a greater width.
#pragma once

#include <map>

#include "core/methods/slices/search.h"

namespace stopewright::slices {

// A view of all the tubes and their stopes, which may change while it lives.
class Neighbourhood {
public:
    Neighbourhood(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                  std::span<Slices> slices);

    // For each stope of the tube, where its neighbours' walls lie.
    std::vector<std::vector<Tie>> ties_of(std::size_t tube) const;

    // The neighbours before and after a stope along strike.
    struct Beside {
        std::size_t tube = 0, slice = 0;
        int end = 0;  // of the stope that they are beside: 0 for its start
    };
    std::vector<Beside> along_strike(std::size_t tube, const Slice& slice) const;

    // The most valuable neighbour whose walls are too far from this stope's; null if there is none.
    const Slice* offender(std::size_t tube, const Slice& slice) const;

    // True if no stope of the tube, or of those beside it, has such a neighbour.
    bool is_tidy_around(std::size_t tube) const;

    // Of each two neighbours with too large a step, drops the less valuable.
    void drop_offenders() const;

private:
    struct Contact;

    std::vector<std::size_t> tubes_around(std::size_t tube) const;                     // itself among them
    std::vector<Contact> widest_contacts(std::size_t tube, const Slice& slice) const;  // on each edge, with each face
    std::vector<Contact> neighbours(std::size_t tube, const Slice& slice) const;

    std::span<const TubePlace> places_;
    std::span<const std::optional<Tube>> tubes_;
    std::span<Slices> slices_;
    std::map<std::pair<int, int>, std::vector<std::size_t>> at_;
};

}  // namespace stopewright::slices
