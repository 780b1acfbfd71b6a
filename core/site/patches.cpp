#include "core/site/patches.h"

#include <functional>

#include "core/base/parallel.h"

namespace stopewright {

Patches::Patches(const Site& site, const std::vector<CellBox>& bodies, Cell least_piece, double pace,
                 const Watch& watch) {
    auto work = static_cast<double>(site.model.blocks.size());
    for (const CellBox& body : bodies) work += static_cast<double>(cell_count(body.shape()));
    const bool is_short_of_time = pace * work / 1e6 > watch.seconds_left();
    std::vector<Box> boxes;
    for (const CellBox& body : bodies) {
        for (const CellBox& cells : is_short_of_time ? cut_up(body, least_piece) : std::vector{body}) {
            patches_.push_back({cells, {}});
            boxes.push_back(site.framework.box(cells));
        }
    }
    were_cut_ = patches_.size() > bodies.size();
    std::vector<Rows> rows = rows_in(site, boxes);
    for (std::size_t n = 0; n < rows.size(); ++n) patches_[n].rows = std::move(rows[n]);
}

std::size_t Patches::work_through(const Watch& deadline, const std::function<void(std::size_t, const Patch&)>& work) {
    std::vector<CellBox> boxes;
    for (const Patch& patch : patches_) boxes.push_back(patch.cells);
    const std::size_t done =
        in_order_until(deadline, size(), pieces_always_done(boxes), [&](std::size_t n) { work(n, patches_[n]); });
    share_done_ = share_of_cells(boxes, done);
    return done;
}

void Patches::explain(Layout& layout, const Watch& watch) const {
    if (were_cut_)
        layout.notes.emplace_back(
            "To keep to the time limit, the ground was cut into pieces that no stope crosses; allow more time.");
    note_ground_missed(layout, share_done_);
    if (were_hurried()) layout.stop_reason = watch.reason(StopReason::time_limit);
}

}  // namespace stopewright
