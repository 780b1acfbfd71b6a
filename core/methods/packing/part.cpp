#include "core/methods/packing/part.h"

#include <tuple>

#include "core/foundation/base/disjoint_sets.h"
#include "core/methods/packing/relaxation.h"

namespace stopewright::packing {

void Part::offer(const Candidates& other) {
    Candidates best = blended(layout, other);
    const double best_value = total_value(best);
    if (best_value <= value) return;
    value = best_value;
    layout = std::move(best);
}

std::vector<Part> split(Part part) {
    // Two neighbouring cells are joined if some box covers both, which is counted without visiting any box's cells.
    const CellBox region = bounds(part.boxes);
    Grid<int> spans(region.shape() + Cell{1, 1, 1});
    DisjointSets sets(spans.cells.size());
    for (int axis = 0; axis < 3; ++axis) {
        std::ranges::fill(spans.cells, 0);
        for (const Candidate& box : part.boxes) {
            const CellBox cells = box.box_from(region.low);
            spans.mark({cells.low, moved(cells.high, axis, -1)}, 1);
        }
        spans.accumulate();
        const std::size_t step = spans.index(moved({}, axis, 1));
        for (std::size_t at = 0; at < spans.cells.size(); ++at)
            if (spans.cells[at] > 0) sets.join(at, at + step);
    }

    std::ranges::fill(spans.cells, -1);
    const auto number_at = [&](Cell cell) -> int& { return spans.cells[sets.find(spans.index(cell - region.low))]; };
    int count = 0;
    for (const Candidate& box : part.boxes)
        if (int& number = number_at(box.box().low); number < 0) number = count++;
    std::vector<Part> parts(count);
    if (count == 1) {
        parts[0] = std::move(part);
        return parts;
    }
    for (const Candidate& box : part.boxes) parts[number_at(box.box().low)].boxes.push_back(box);
    for (const Candidate& box : part.layout) parts[number_at(box.box().low)].layout.push_back(box);
    for (const Price& price : part.prices)
        if (region.holds(price.cell) && number_at(price.cell) >= 0)
            parts[number_at(price.cell)].prices.push_back(price);
    for (Part& piece : parts) {
        piece.value = total_value(piece.layout);

        piece.body = part.body;
        piece.bound = piece.value + part.gap();
        if (!part.prices.empty())
            piece.bound = std::min(piece.bound, certify(piece.boxes, tightened(piece.boxes, piece.prices)).bound);
    }
    return parts;
}

void drop_hopeless_boxes(Part& part) {
    const Certificate proof = certify(part.boxes, tightened(part.boxes, part.prices));
    const double least = part.value - proof.bound * (1 + 1e-10);
    std::size_t n = 0;
    std::erase_if(part.boxes, [&](const Candidate&) { return proof.surplus[n++] < least; });
    part.boxes.shrink_to_fit();
    part.prices = prices_under(part.boxes, part.prices);
}

void relax(Part& part, int epochs, double share, const Watch& watch) {
    if (watch.expired()) return;
    const int between_proofs = part.boxes.size() > 100'000 ? epochs : 3;
    Relaxation relaxation(part.boxes, part.prices);
    relaxation.calm_over(epochs);
    for (int left = epochs; left > 0; left -= between_proofs) {
        relaxation.run(between_proofs, watch);
        if (watch.expired() && !part.prices.empty()) return;
        // A proof costs as much as an epoch, so there is none while the shares show that it would not be enough.
        const double shared_value = relaxation.shared_value();
        const bool is_far = part.boxes.size() > small_part && shared_value * (1 - share - 1e-5) > part.value;
        if (is_far && left > between_proofs && !watch.expired()) continue;
        part.prices = relaxation.prices();
        const double bound =
            certify(part.boxes, watch.expired() ? part.prices : tightened(part.boxes, part.prices)).bound;
        part.bound = std::min(part.bound, bound);
        part.prices_are_settled = std::abs(bound - shared_value) < 2e-7 * bound;
        if (part.is_within(share) || part.prices_are_settled) break;
    }
    relaxation.copy_shares(part.boxes);
    part.estimate = part.is_within(share) ? relaxation.shared_value() : estimate(part.boxes, part.prices);
}

}  // namespace stopewright::packing
