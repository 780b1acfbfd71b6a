#include "core/study/split_model.h"

#include <map>
#include <tuple>

#include "core/foundation/base/parallel.h"

namespace stopewright {
namespace {

constexpr double thinnest = 1e-4;  // what hosts' single precision would lose

void sort_planes(std::vector<double>& planes) {
    std::ranges::sort(planes);
    const double last = planes.back();
    planes.erase(std::unique(planes.begin(), planes.end(), [](double a, double b) { return b - a < thinnest; }),
                 planes.end());
    planes.resize(std::max<std::size_t>(2, planes.size()));
    planes.back() = last;
}

class Splitter {
public:
    explicit Splitter(const Ledger& ledger) {
        const Placement to_model = ledger.site().model_to_framework.inverse().placement();
        std::vector<Box> boxes;
        for (const PlacedStope& stope : ledger.layout.stopes)
            boxes.push_back(stopes_.emplace_back(placed(stope.solid, to_model)).bounds());
        index_ = BoxIndex(boxes);
        axis_ = std::ranges::max(std::array{0, 1, 2}, {},
                                 [&](int a) { return std::abs(to_model.rotation[a][ledger.axes.across]); });
        const Vec3 cell = ledger.site().framework.cell;
        widest_ = std::max(cell[ledger.axes.strike], cell[ledger.axes.up]);
    }

    const std::vector<Clipper>& stopes() const { return stopes_; }

    void split(const Box& block, std::size_t row, std::vector<SplitCell>& cells) const {
        std::vector<int> near;
        index_.near(block.grown(-thinnest), [&](int stope) { near.push_back(stope); });
        Lattice lattice;
        for (int a = 0; a < 3; ++a) {
            lattice.planes[a] = {block.low[a], block.high[a]};
            for (const int stope : near)
                for (const double plane : {stopes_[stope].bounds().low[a], stopes_[stope].bounds().high[a]})
                    if (a != axis_ && plane > block.low[a] + thinnest && plane < block.high[a] - thinnest)
                        lattice.planes[a].push_back(plane);
            sort_planes(lattice.planes[a]);
        }
        if (add_if_whole(block, row, near, cells)) return;
        for_each_cell({{}, lattice.shape()}, [&](Cell c) {
            const Box part = lattice.box(c);
            if (add_if_whole(part, row, near, cells)) return;
            Lattice columns;
            for (int a = 0; a < 3; ++a)
                columns.planes[a] =
                    even_planes(part.low[a], part.high[a],
                                a == axis_ ? 1 : static_cast<int>(std::ceil(part.size()[a] / widest_ - 1e-6)));
            for_each_cell({{}, columns.shape()},
                          [&](Cell column) { add_column(columns.box(column), row, near, cells); });
        });
    }

private:
    bool add_if_whole(const Box& box, std::size_t row, const std::vector<int>& near,
                      std::vector<SplitCell>& cells) const {
        int owner = 0;
        for (const int stope : near) {
            const double share = stopes_[stope].inside(box).volume / box.volume();
            if (share > 1e-7 && share < 1 - 1e-7) return false;
            if (share > 0.5 && owner == 0) owner = stope + 1;
        }
        if (owner > 0 || row != Rock::missing) cells.push_back({box, row, owner});
        return true;
    }

    void add_column(const Box& column, std::size_t row, const std::vector<int>& near,
                    std::vector<SplitCell>& cells) const {
        struct Run {
            double middle, length;
            int stope;
        };
        const double start = column.low[axis_], end = column.high[axis_], area = column.volume() / (end - start);
        std::vector<Run> runs;
        double to_come = 0;
        for (const int stope : near) {
            if (const Bulk part = stopes_[stope].inside(column); part.volume > thinnest * area)
                to_come += runs.emplace_back(Run{part.centroid()[axis_], part.volume / area, stope + 1}).length;
        }
        std::ranges::stable_sort(runs, {}, &Run::middle);
        const double scale = std::min(1.0, (end - start) / std::max(to_come, thinnest));  // where drawn solids overlap
        const double least_gap = 0.2 * (end - start);  // less comes only from the slope of a wall
        double at = start;
        const auto add = [&](double until, int stope) {
            if (end - until < thinnest) until = end;
            if (until - at < thinnest) return;
            Box cell = column;
            std::tie(cell.low[axis_], cell.high[axis_]) = std::pair(at, until);
            if (stope > 0 || row != Rock::missing) cells.push_back({cell, row, stope});
            at = until;
        };
        for (const Run& run : runs) {
            const double latest = end - to_come * scale,
                         own = std::max(at, std::min(latest, run.middle - run.length / 2));
            const double before = own - at, after = latest - own;
            add(std::min(before, after) > least_gap ? own : before <= after ? at : latest, 0);
            add(at + run.length * scale, run.stope);
            to_come -= run.length;
        }
        add(end, 0);
    }

    std::vector<Clipper> stopes_;
    BoxIndex index_;
    int axis_ = 1;
    double widest_ = 0;
};

// The space in a parent that none of `blocks` covers, as a few boxes.
std::vector<Box> gaps_in(const Box& parent, const std::vector<Box>& blocks) {
    Lattice lattice;
    for (int a = 0; a < 3; ++a) {
        lattice.planes[a] = {parent.low[a], parent.high[a]};
        for (const Box& block : blocks)
            for (const double plane : {block.low[a], block.high[a]})
                lattice.planes[a].push_back(std::clamp(plane, parent.low[a], parent.high[a]));
        sort_planes(lattice.planes[a]);
    }
    Grid<std::uint8_t> is_taken(lattice.shape());
    const auto take = [&](const CellBox& cells) { for_each_cell(cells, [&](Cell c) { is_taken[c] = 1; }); };
    for (const Box& block : blocks) take(lattice.cells_in(block.grown(-thinnest)));
    std::vector<Box> gaps;
    for_each_cell(is_taken.all(), [&](Cell c) {
        if (is_taken[c] != 0) return;
        CellBox gap{c, c + Cell{1, 1, 1}};
        for (int a = 2; a >= 0; --a) {
            for (bool is_free = true; is_free && gap.high[a] < is_taken.shape[a]; gap.high[a] += is_free ? 1 : 0) {
                CellBox next = gap;
                next.low[a] = next.high[a]++;
                for_each_cell(next, [&](Cell other) { is_free = is_free && is_taken[other] == 0; });
            }
        }
        take(gap);
        gaps.push_back(lattice.box(gap));
    });
    return gaps;
}

std::vector<Box> uncovered_space(const Ledger& ledger, const Splitter& splitter) {
    const BlockModel& model = ledger.site().model();
    const auto parents_over = [&](const Box& box) {
        CellBox parents;
        for (int a = 0; a < 3; ++a) {
            parents.low[a] =
                static_cast<int>(std::floor((box.low[a] + thinnest - model.origin[a]) / model.parent_size[a]));
            parents.high[a] =
                static_cast<int>(std::ceil((box.high[a] - thinnest - model.origin[a]) / model.parent_size[a]));
        }
        return parents;
    };
    std::map<Cell, std::vector<Box>> blocks_in;
    for (std::size_t n = 0; n < splitter.stopes().size(); ++n)
        if (const Appraisal& stope = ledger.evaluation.solids[n]; stope.missing_volume > 1e-6 * stope.contents.volume)
            for_each_cell(parents_over(common(splitter.stopes()[n].bounds(), model.frame)),
                          [&](Cell c) { blocks_in[c]; });
    for (const Box& block : model.blocks) {
        if (block.empty() || blocks_in.empty()) continue;
        for_each_cell(parents_over(block), [&](Cell c) {
            if (const auto parent = blocks_in.find(c); parent != blocks_in.end()) parent->second.push_back(block);
        });
    }
    std::vector<Box> gaps;
    for (const auto& [c, blocks] : blocks_in) {
        const Vec3 size = model.parent_size, low = model.origin + Vec3{c[0] * size.x, c[1] * size.y, c[2] * size.z};
        std::ranges::copy(gaps_in({low, low + size}, blocks), std::back_inserter(gaps));
    }
    return gaps;
}

}  // namespace

std::vector<SplitCell> split_model(const Ledger& ledger) {
    constexpr std::size_t batch_size = 2048;
    const Splitter splitter(ledger);
    const RowBoxes& blocks = ledger.site().model().blocks;
    const std::vector<Box> gaps = uncovered_space(ledger, splitter);
    std::vector<std::vector<SplitCell>> batches(batch_count(blocks.size() + gaps.size(), batch_size));
    in_batches(blocks.size() + gaps.size(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        for (std::size_t n = begin; n < end; ++n) {
            if (n >= blocks.size()) {
                splitter.split(gaps[n - blocks.size()], Rock::missing, batches[batch]);
            } else if (!blocks[n].empty()) {
                splitter.split(blocks[n], n, batches[batch]);
            }
        }
    });
    std::vector<SplitCell> cells;
    for (const std::vector<SplitCell>& batch : batches) cells.insert(cells.end(), batch.begin(), batch.end());
    return cells;
}

}  // namespace stopewright
