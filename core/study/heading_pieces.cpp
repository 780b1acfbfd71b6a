#include "core/study/heading_pieces.h"

#include "core/study/heading_solid.h"

namespace stopewright {

HeadingPieces::HeadingPieces(std::span<const Heading> headings, std::span<const Chainage> starts,
                             const Placement& from_world) {
    int next_length = 0;
    for (int number = 0; number < std::ssize(headings); ++number) {
        const Heading& heading = headings[number];
        // The first length starts at the face, whatever rounding has made of its chainage.
        std::vector cuts{heading.metres_driven()};
        const int first_length = next_length;
        for (; next_length < std::ssize(starts) && starts[next_length].heading == number; ++next_length)
            if (next_length > first_length) cuts.push_back(starts[next_length].metres);

        for (SweptPiece& piece : pieces_of(heading, cuts)) {
            const auto cuts_passed = static_cast<int>(std::ranges::upper_bound(cuts, piece.chainage) - cuts.begin());
            const bool is_mined = cuts_passed == 0 || heading.status == Heading::Status::mined;
            if (!is_mined && next_length == first_length) continue;
            for (Convex::Face& face : piece.solid.faces) std::ranges::transform(face, face.begin(), from_world);
            pieces_.push_back({std::move(piece.solid), number, is_mined ? -1 : first_length + cuts_passed - 1});
            if (heading.kind == HeadingKind::attack_ramp)
                pieces_.back().floor_of_its_lift = heading.points.back().elevation;
        }
    }
    std::stable_partition(pieces_.begin(), pieces_.end(), [](const Piece& piece) { return piece.is_mined(); });
    for (const Piece& piece : pieces_) bounds_.push_back(piece.solid.bounds());
    index_ = BoxIndex(bounds_);
}

Mesh HeadingPieces::own_part(std::size_t piece) const {
    std::vector<Convex> parts{pieces_[piece].solid};
    index_.near(bounds_[piece], [&](std::size_t other) {
        if (other >= piece || pieces_[other].heading == pieces_[piece].heading) return;
        std::vector<Convex> rest;
        for (const Convex& part : parts) subtract(part, pieces_[other].solid, rest);
        parts = std::move(rest);
    });
    Mesh whole;
    for (const Convex& part : parts) whole.append(part.mesh());
    return whole;
}

}  // namespace stopewright
