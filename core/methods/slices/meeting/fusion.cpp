#include "core/methods/slices/meeting/fusion.h"

#include "core/foundation/base/closure.h"
#include "core/methods/slices/meeting/neighbourhood.h"

namespace stopewright::slices {
namespace {

// A node is either to give up a stope of the first layout, or to take one of the second.
class Exchange {
public:
    explicit Exchange(double unit) : unit_(unit) {}

    int add_node(double value) {
        values_.push_back(std::llround(value / unit_));
        needs_.emplace_back();
        return static_cast<int>(values_.size()) - 1;
    }

    void forbid_both(int taking, int giving_up) { needs_[taking].push_back(giving_up); }

    // The cost is paid if the one is taken or the other is given up, and is paid back if the other is given up.
    void charge_for_both(int taking, int giving_up, double cost) {
        const int paying = add_node(-cost);
        needs_[taking].push_back(paying);
        needs_[giving_up].push_back(paying);
        values_[giving_up] -= values_[paying];
    }

    std::vector<std::uint8_t> best() const { return Closure(values_, *this).solve(); }

    int degree(int node) const { return static_cast<int>(needs_[node].size()); }
    int head(int node, int arc) const { return needs_[node][arc]; }

private:
    double unit_;
    std::vector<std::int64_t> values_;
    std::vector<std::vector<int>> needs_;
};

}  // namespace

SheetStopes fused(const Sheet& sheet, const SheetStopes& first, const SheetStopes& second, const Yardsticks& yardsticks,
                  double seam_price) {
    Exchange exchange(1e-6 * yardsticks.stope);
    std::vector<std::vector<int>> giving_up(sheet.size()), taking(sheet.size());
    for (int tube = 0; tube < sheet.size(); ++tube) {
        for (const Slice& slice : first[tube]) giving_up[tube].push_back(exchange.add_node(-slice.value));
        for (const Slice& slice : second[tube]) taking[tube].push_back(exchange.add_node(slice.value));
    }
    for (int number = 0; number < sheet.size(); ++number) {
        const Tube& tube = *sheet.tubes[number];
        for (std::size_t taken = 0; taken < second[number].size(); ++taken) {
            for (std::size_t kept = 0; kept < first[number].size(); ++kept) {
                const Slice &one = second[number][taken], &other = first[number][kept];
                const double apart = std::max(tube.clearance(one, other), tube.clearance(other, one));
                if (apart < sheet.rules().pillar_across() - tube.scale() / 4)
                    exchange.forbid_both(taking[number][taken], giving_up[number][kept]);
            }
        }
        const Neighbourhood around = Neighbourhood(sheet, first).with(number, second[number]);
        for (const int beside : sheet.beside[number])
            for (const auto& [own, other, metres] : around.mismatches(number, beside))
                exchange.charge_for_both(taking[number][own.slice], giving_up[beside][other.slice],
                                         seam_price * yardsticks.corner * metres);
    }

    const std::vector<std::uint8_t> is_done = exchange.best();
    SheetStopes both(sheet.size());
    for (int tube = 0; tube < sheet.size(); ++tube) {
        for (std::size_t n = 0; n < first[tube].size(); ++n)
            if (is_done[giving_up[tube][n]] == 0) both[tube].push_back(first[tube][n]);
        for (std::size_t n = 0; n < second[tube].size(); ++n)
            if (is_done[taking[tube][n]] != 0) both[tube].push_back(second[tube][n]);
        drop_unpaying(both[tube]);
    }
    return both;
}

}  // namespace stopewright::slices
