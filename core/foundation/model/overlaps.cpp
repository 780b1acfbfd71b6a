#include "core/foundation/model/overlaps.h"

#include <optional>
#include <tuple>

#include "core/foundation/base/parallel.h"

namespace stopewright {
namespace {

using Members = std::vector<std::uint32_t>;

class Finder {
public:
    Finder(std::span<const Box> blocks, Vec3 tolerance) : blocks_(blocks), tolerance_(tolerance) {}

    void search(Members members, std::vector<Overlap>& found) const {
        std::array<Members, 2> sides;
        if (members.size() <= 16 || !divide(members, sides)) return compare_all(members, found);
        const bool is_large = members.size() > 100'000;
        members = Members();
        std::array<std::vector<Overlap>, 2> results;
        const auto search_side = [&](std::size_t side) { search(std::move(sides[side]), results[side]); };
        if (is_large) {
            in_parallel(2, search_side);
        } else {
            search_side(0);
            search_side(1);
        }
        for (const auto& result : results) found.insert(found.end(), result.begin(), result.end());
    }

private:
    bool is_below(const Box& b, int axis, double at) const { return b.low[axis] < at - tolerance_[axis] / 2; }
    bool is_above(const Box& b, int axis, double at) const { return b.high[axis] > at + tolerance_[axis] / 2; }

    // Tries, on a sample, a face near the middle of each axis, and cuts at the one that best halves the blocks.
    bool divide(const Members& members, std::array<Members, 2>& sides) const {
        for (const std::size_t sample_size : {std::size_t{15}, members.size()}) {
            const std::size_t stride = members.size() / sample_size;
            int best_axis = 0;
            double best_at = 0;
            std::size_t least = SIZE_MAX;
            std::vector<double> faces(sample_size);
            for (int axis = 0; axis < 3; ++axis) {
                for (std::size_t n = 0; n < sample_size; ++n) {
                    const Box& block = blocks_[members[n * stride]];
                    faces[n] = n % 2 == 0 ? block.low[axis] : block.high[axis];
                }
                std::ranges::nth_element(faces, faces.begin() + std::ssize(faces) / 2);
                const double at = faces[sample_size / 2];
                std::size_t below = 0, above = 0;
                for (std::size_t n = 0; n < sample_size; ++n) {
                    below += is_below(blocks_[members[n * stride]], axis, at) ? 1 : 0;
                    above += is_above(blocks_[members[n * stride]], axis, at) ? 1 : 0;
                }
                if (below * below + above * above < least)
                    std::tie(least, best_axis, best_at) = std::tuple(below * below + above * above, axis, at);
            }
            sides = {Members(members.size()), Members(members.size())};
            std::size_t below = 0, above = 0;
            for (const std::uint32_t member : members) {
                sides[0][below] = sides[1][above] = member;
                below += is_below(blocks_[member], best_axis, best_at) ? 1 : 0;
                above += is_above(blocks_[member], best_axis, best_at) ? 1 : 0;
            }
            sides[0].resize(below);
            sides[1].resize(above);
            if (below * below + above * above < members.size() * members.size()) return true;
        }
        return false;
    }

    void compare_all(const Members& members, std::vector<Overlap>& found) const {
        for (std::size_t later = 1; later < members.size(); ++later) {
            const Box& block = blocks_[members[later]];
            for (std::size_t earlier = 0, hits = 0; earlier < later && hits < 16; ++earlier) {
                const Vec3 spare = common(block, blocks_[members[earlier]]).size() - tolerance_;
                if (std::min({spare.x, spare.y, spare.z}) <= 0) continue;
                found.push_back({members[later], members[earlier]});
                ++hits;
            }
        }
    }

    std::span<const Box> blocks_;
    Vec3 tolerance_;
};

// Whether `next` goes on from `run` along one axis, with the same faces along the others.
bool continues(const Box& run, const Box& next) {
    int same = 0, adjoining = 0;
    for (int a = 0; a < 3; ++a) {
        same += run.low[a] == next.low[a] && run.high[a] == next.high[a] ? 1 : 0;
        adjoining += run.high[a] == next.low[a] || run.low[a] == next.high[a] ? 1 : 0;
    }
    return same == 2 && adjoining == 1;
}

// Hosts write rows in order, so most make longer boxes with those before them. Nothing if few do.
std::optional<std::vector<Box>> runs_of(std::span<const Box> blocks) {
    std::vector<Box> runs;
    runs.reserve(blocks.size() / 3);
    for (const Box& block : blocks) {
        if (block.empty()) continue;
        if (!runs.empty() && continues(runs.back(), block)) {
            runs.back().add(block);
        } else if (runs.size() < blocks.size() / 3) {
            runs.push_back(block);
        } else {
            return std::nullopt;
        }
    }
    return runs;
}

}  // namespace

std::vector<Overlap> find_overlaps(std::span<const Box> blocks, Vec3 tolerance) {
    if (const auto runs = runs_of(blocks); runs && !blocks.empty() && find_overlaps(*runs, tolerance).empty())
        return {};
    Members members;
    members.reserve(blocks.size());
    for (std::uint32_t row = 0; row < blocks.size(); ++row)
        if (!blocks[row].empty()) members.push_back(row);
    std::vector<Overlap> found;
    Finder(blocks, tolerance).search(std::move(members), found);
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

}  // namespace stopewright
