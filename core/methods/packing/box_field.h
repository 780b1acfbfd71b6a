#pragma once

#include <optional>

#include "core/methods/packing/box_valuer.h"
#include "core/methods/packing/candidate.h"

namespace stopewright {

// Every paying box of a site, for each ore body: the input to each method that chooses among boxes.
//
// A large body is valued in overlapping pieces. They keep every thread busy, and let the time limit end the work.
class BoxField {
public:
    enum class Keep { all, undominated };  // a box is dominated if a smaller one inside it is worth as much

    // The site and the rules must outlive it. Refuses more boxes than memory could hold.
    BoxField(const Site& site, const BoxRules& rules, Keep keep, const Watch& watch);

    std::vector<packing::Candidates> take_candidates() { return std::move(candidates_); }
    bool is_whole() const { return share_valued_ == 1; }  // if not, time ran out and some boxes are missing

    const std::vector<CellBox>& bodies() const { return bodies_; }
    CellBox cells_of(std::size_t body, const packing::Candidate& box) const {  // in the framework, without its pillar
        return {box.box().low + bodies_[body].low, box.box().high + bodies_[body].low - spacing_};
    }

    // Of one of its boxes.
    int zone_of(const CellBox& cells) const { return valuer_of(cells).zone_of(cells); }
    SkinChoice skins_of(const CellBox& cells) const {
        return rules_.skins_vary() ? valuer_of(cells).skins_of(cells) : SkinChoice();
    }

    // The layout of the boxes chosen in each body, with their skins whole.
    Layout layout(const std::vector<packing::Candidates>& chosen) const;

private:
    // What was found among some boxes.
    struct Tally {
        packing::Candidates candidates;
        std::size_t paying = 0;
        double best_value = -infinity;
        CellBox best;
    };
    struct Piece {
        std::size_t body = 0;
        CellBox corners;  // the lowest cells of its boxes; in the end, of those that there was time for
        std::optional<BoxValuer> valuer{};
        Tally tally{};
    };

    const BoxValuer& valuer_of(const CellBox& cells) const;
    void note_wide_pillars(Layout& layout) const;
    std::vector<int> floors_in(const CellBox& cells) const;
    double checked_box_count(const CellBox& body) const;
    void refuse_if_too_many_pay(std::span<const Piece> pieces) const;
    void value_boxes_at(const Piece& piece, Cell low, Tally& tally) const;
    void value_boxes(Piece& piece, double least_boxes, const Watch& watch) const;

    const Site& site_;
    const BoxRules& rules_;
    Keep keep_;
    Floors floors_;
    SizeRange sizes_;
    Cell spacing_;
    std::vector<CellBox> bodies_;
    std::vector<Piece> pieces_;
    std::vector<packing::Candidates> candidates_;  // in cells from each body's low corner
    double share_valued_ = 1;
};

}  // namespace stopewright
