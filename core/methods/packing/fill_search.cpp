#include "core/methods/packing/fill_search.h"

namespace stopewright::packing {
namespace {

class FillSearch {
public:
    FillSearch(const Candidates& boxes, Cell spacing, Vec3 face_cost)
        : boxes_(boxes), spacing_(spacing), face_cost_(face_cost), owner_(bounds(boxes).high, nobody) {}

    void start_from(const Candidates& chosen) {
        Grid<const Candidate*> at_corner(owner_.shape, nullptr);
        for (const Candidate& box : chosen) at_corner[box.box().low] = &box;
        for (int n = 0; n < std::ssize(boxes_); ++n)
            if (const Candidate* same = at_corner[boxes_[n].box().low]; same != nullptr && same->high == boxes_[n].high)
                mark(n, n);
    }

    bool improve() {
        bool has_gained = false;
        std::vector<int> pushed;
        for (int n = 0; n < std::ssize(boxes_); ++n) {
            if (owner_[boxes_[n].box().low] == n) {
                if (net_value(n) < 0) mark(n, nobody);
                continue;
            }
            owners_in(boxes_[n].box(), pushed);
            double lost = 0;
            for (const int other : pushed) lost += net_value(other);
            if (boxes_[n].value <= lost) continue;  // the rest only lessens the gain
            lost = 0;
            for (const int other : pushed) {
                lost += net_value(other);
                mark(other, nobody);
            }
            if (net_value(n) > lost + 1e-9 * boxes_[n].value) {
                mark(n, n);
                has_gained = true;
            } else {
                for (const int other : pushed) mark(other, other);
            }
        }
        return has_gained;
    }

    Candidates chosen() const {
        Candidates found;
        for (int n = 0; n < std::ssize(boxes_); ++n)
            if (owner_[boxes_[n].box().low] == n) found.push_back(boxes_[n]);
        return found;
    }

private:
    static constexpr int nobody = -1;

    void mark(int box, int owner) {
        for_each_cell(boxes_[box].box(), [&](Cell c) { owner_[c] = owner; });
    }

    void owners_in(const CellBox& cells, std::vector<int>& owners) const {
        owners.clear();
        for_each_cell(common(cells, owner_.all()), [&](Cell c) {
            if (owner_[c] != nobody && std::ranges::count(owners, owner_[c]) == 0) owners.push_back(owner_[c]);
        });
    }

    double net_value(int n) {
        const auto cells_of = [&](int box) {
            return CellBox{boxes_[box].box().low, boxes_[box].box().high - spacing_};
        };
        double value = boxes_[n].value;
        for (int side = 0; side < 6; ++side) {
            const int axis = side / 2;
            if (spacing_[axis] > 0) continue;
            CellBox beyond = cells_of(n);
            beyond.low[axis] = side % 2 == 0 ? beyond.low[axis] - 1 : beyond.high[axis];
            beyond.high[axis] = beyond.low[axis] + 1;
            owners_in(beyond, touching_);
            for (const int other : touching_)
                if (const CellBox faces = common(beyond, cells_of(other)); !faces.empty())
                    value -= face_cost_[axis] * static_cast<double>(cell_count(faces.shape()));
        }
        return value;
    }

    const Candidates& boxes_;
    Cell spacing_;
    Vec3 face_cost_;
    Grid<int> owner_;
    std::vector<int> touching_;
};

}  // namespace

Candidates lessen_fill(const Candidates& boxes, const Candidates& chosen, Cell spacing, Vec3 face_cost) {
    constexpr int most_passes = 4;
    if (boxes.empty()) return {};
    FillSearch search(boxes, spacing, face_cost);
    search.start_from(chosen);
    for (int pass = 0; pass < most_passes && search.improve();) ++pass;
    return search.chosen();
}

}  // namespace stopewright::packing
