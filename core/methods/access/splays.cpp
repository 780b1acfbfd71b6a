#include "core/methods/access/splays.h"

namespace stopewright::access {
namespace {

bool is_waste(const Crosscut& cut, Interval stretch) {
    return std::ranges::none_of(cut.ore,
                                [&](Interval ore) { return ore.low < stretch.high && ore.high > stretch.low; });
}

// A splay is straight again one width before the stope, or some more if the neighbour has ore in the way.
void add_splays(std::span<const Crosscut> cuts, int to, int from, double width,
                std::vector<std::pair<double, Splay>>& found) {
    constexpr double least_saving = 3, farthest_aside = 8;  // in widths
    constexpr int most_widths_early = 12;
    const double aside = std::abs(cuts[from].x - cuts[to].x);
    if (aside > farthest_aside * width) return;
    for (const Interval ore : cuts[to].ore) {
        double last_end = cuts[to].start;
        for (const auto& end : cuts[to].ends) last_end = end.first > ore.high ? end.first : last_end;
        for (int early = 1; early <= most_widths_early; ++early) {
            const double arrives = ore.high + early * width, leaves = arrives + aside;
            const double saving = last_end - arrives - std::numbers::sqrt2 * aside;
            if (saving < least_saving * width || !is_waste(cuts[to], {ore.high, leaves})) break;
            if (leaves > cuts[from].start - width || leaves < cuts[from].ends.back().first ||
                !is_waste(cuts[from], {arrives + aside / 4, leaves + width}))
                continue;
            found.emplace_back(saving, Splay{from, to, leaves, arrives, {arrives, last_end}});
        }
    }
}

bool clash(const Splay& a, const Splay& b) {
    const auto cuts_off = [](const Splay& one, const Splay& other) {
        return one.to == other.from && one.saved.low <= other.leaves && other.leaves < one.saved.high;
    };
    return (a.to == b.to && a.saved.high == b.saved.high) || cuts_off(a, b) || cuts_off(b, a) ||
           (a.to == b.from && b.to == a.from && a.arrives < b.leaves && b.arrives < a.leaves);
}

}  // namespace

std::vector<Splay> splays_among(std::span<const Crosscut> cuts, double width,
                                const std::function<bool(const Splay&)>& is_clear) {
    std::vector<std::pair<double, Splay>> found;
    for (int n = 1; n < std::ssize(cuts); ++n) {
        add_splays(cuts, n, n - 1, width, found);
        add_splays(cuts, n - 1, n, width, found);
    }
    std::ranges::stable_sort(found, std::greater(), &std::pair<double, Splay>::first);
    std::vector<Splay> taken;
    for (const std::pair<double, Splay>& next : found)
        if (std::ranges::none_of(taken, [&](const Splay& other) { return clash(next.second, other); }) &&
            is_clear(next.second))
            taken.push_back(next.second);
    return taken;
}

}  // namespace stopewright::access
