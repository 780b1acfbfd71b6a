#include "core/foundation/site/patches.h"

#include <functional>

#include "core/foundation/base/parallel.h"

namespace stopewright {

Patches::Patches(const Site& site, const std::vector<CellBox>& bodies, Cell least_piece, double pace,
                 const Watch& watch) {
    const double work = static_cast<double>(site.rows()) + cells_in(bodies);
    const bool is_short_of_time = work > 1e6 && pace * work / 1e6 > watch.seconds_left();
    std::vector<Box> boxes;
    for (const CellBox& body : bodies) {
        for (const CellBox& cells : is_short_of_time ? cut_up(body, least_piece) : std::vector{body}) {
            patches_.push_back({cells, {}});
            boxes.push_back(site.framework.box(cells));
        }
    }
    were_cut_ = patches_.size() > bodies.size();
    if (were_cut_) *watch.hurried = true;
    std::vector<Rows> rows = rows_in(site, boxes);
    for (std::size_t n = 0; n < rows.size(); ++n) patches_[n].rows = std::move(rows[n]);
}

void Patches::put_first(const std::vector<Cell>& cells) {
    const auto holds_one = [&](const Patch& patch) {
        return std::ranges::any_of(cells, [&](Cell c) { return patch.cells.holds(c); });
    };
    always_done_ = std::stable_partition(patches_.begin(), patches_.end(), holds_one) - patches_.begin();
}

std::size_t Patches::work_through(const Watch& deadline, const std::function<void(std::size_t, const Patch&)>& work) {
    std::vector<CellBox> boxes;
    for (const Patch& patch : patches_) boxes.push_back(patch.cells);
    const std::size_t done = in_order_until(deadline, size(), std::max(always_done_, pieces_always_done(boxes)),
                                            [&](std::size_t n) { work(n, patches_[n]); });
    if (done < size()) share_done_ = cells_in(std::span(boxes).first(done)) / cells_in(boxes);
    return done;
}

void Patches::explain(Layout& layout) const {
    if (were_cut_)
        layout.notes.emplace_back(
            "To keep to the time limit the ground was cut into pieces, and no solid crosses a cut; allow more time.");
    note_ground_missed(layout, share_done_);
}

}  // namespace stopewright
