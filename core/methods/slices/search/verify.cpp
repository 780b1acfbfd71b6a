#include "core/methods/slices/search/verify.h"

#include "core/foundation/evaluation/evaluation.h"
#include "core/foundation/site/zoning.h"
#include "core/methods/slices/search/narrowing.h"
#include "core/methods/slices/solids.h"

namespace stopewright::slices {
namespace {

enum class Verdict { keeps_the_rules, could_be_mended, does_not_pay };

// Which stopes are narrowed if they lack their confidence. The polisher mends a head grade better, by raising that of
// the estimate; but it cannot raise the value of a stope whose walls are already where they earn most.
enum class Narrowing { never, without_head_grade, any };

// The least and the most that a wall reaches across strike over a rectangle of its face, or a little more.
Interval reach_over(const Face& face, const Wall& wall, Interval u, Interval v) {
    Interval reach{infinity, -infinity};
    for (int number = face.band_at(v.low); number <= face.band_at(v.high); ++number) {
        const Band& band = face.bands[number];
        const auto shares = [](Interval part, Interval whole) {
            return Interval{std::max(0.0, (part.low - whole.low) / whole.length()),
                            std::min(1.0, (part.high - whole.low) / whole.length())};
        };
        const Interval own = wall.quad(number).reach_over(shares(u, band.u), shares(v, band.v));
        reach = {std::min(reach.low, own.low), std::max(reach.high, own.high)};
    }
    return reach;
}

// Clipping is slow, and most rows lie wholly inside a stope or wholly outside it.
struct RowsReached {
    Rows cut, whole;
};

RowsReached rows_reached(const Tube& tube, const Slice& slice) {
    const SliceRules& rules = tube.rules();
    if (tube.place().elevations) return {tube.place().rows, {}};
    const Face& face = tube.face_of(slice);
    const auto& [near, far] = slice.walls;
    const Interval all{reach_over(face, near, face.u, face.v).low, reach_over(face, far, face.u, face.v).high};
    RowsReached reached;
    for (const std::uint32_t row : tube.place().rows) {
        const Box box = tube.site().reach_of(row);
        const auto extent = [&](int axis) { return Interval{box.low[axis], box.high[axis]}; };
        const Interval u = extent(rules.strike_axis), v = extent(rules.up_axis), across = extent(rules.across_axis);
        const auto misses = [](Interval a, Interval b) { return a.high <= b.low || a.low >= b.high; };
        if (misses(across, all) || misses(u, face.u) || misses(v, face.v)) continue;
        const Interval of_near = reach_over(face, near, u, v), of_far = reach_over(face, far, u, v);
        if (misses(across, {of_near.low, of_far.high})) continue;
        const auto lies_in = [](Interval a, Interval b) { return a.low >= b.low && a.high <= b.high; };
        const bool is_whole = lies_in(u, face.u) && lies_in(v, face.v) && lies_in(across, {of_near.high, of_far.low});
        (is_whole ? reached.whole : reached.cut).push_back(row);
    }
    return reached;
}

// Near a tie, the rows may put a stope in another zone than the rays did. It then takes that zone's rules.
Verdict judge(const Tube& tube, Slices& slices, Slice& slice, Narrowing narrowing = Narrowing::without_head_grade) {
    const Site& site = tube.site();
    const auto [cut_rows, whole_rows] = rows_reached(tube, slice);
    Rows rows = cut_rows;
    rows.insert(rows.end(), whole_rows.begin(), whole_rows.end());
    const Mesh solid = solid_of(tube, slice);
    slice.zone = zone_of(site, solid, rows);
    const Contents contents = contents_of(site, solid, cut_rows, whole_rows);
    const StopeLimits& limits = tube.limits(slice.zone);
    const bool may_narrow =
        narrowing == Narrowing::any || (narrowing == Narrowing::without_head_grade && !limits.head_grade);
    if (may_narrow && !limits.is_confident(contents) && limits.worth(contents) > 0 &&
        narrow_for_confidence(tube, rows, slices, slice))
        return judge(tube, slices, slice, Narrowing::never);

    const Worth inside = tube.worth_of(contents, slice.zone);
    slice.correction = inside - tube.sampled_worth(slice, Sampling::fine);
    slice.is_verified = true;
    slice.value = inside.value - limits.fixed_cost;
    if (slice.value <= 0) return Verdict::does_not_pay;

    const Breach breach(tube, slice, tube.rules().local.sums_in(site, solid, rows),
                        {.of_limits = StopeLimits::on_the_limit});
    if (breach.in_all(inside, slices) == 0) return Verdict::keeps_the_rules;
    slice.value = -infinity;
    if (!limits.head_grade && !limits.is_confident(contents)) return Verdict::does_not_pay;  // in enough simulations
    return Verdict::could_be_mended;
}

// Judges each stope that is not verified, the poorest first, since of two that are too near it is the first that goes.
// Returns those that could be mended.
std::vector<std::size_t> judge_all(const Tube& tube, Slices& slices) {
    std::vector<std::size_t> waiting, broken;
    for (std::size_t n = 0; n < slices.size(); ++n)
        if (!slices[n].is_verified) waiting.push_back(n);
    std::ranges::stable_sort(waiting, {}, [&](std::size_t n) { return slices[n].value; });
    for (const std::size_t n : waiting)
        if (judge(tube, slices, slices[n]) == Verdict::could_be_mended) broken.push_back(n);
    return broken;
}

// A stope may have been verified among other stopes than it stands with now, so its pillars are always measured again.
void unverify_those_too_near(const Tube& tube, Slices& slices) {
    for (Slice& slice : slices) {
        if (!slice.is_verified || slices.size() < 2) continue;
        const Breach breach(tube, slice, {}, {});
        slice.is_verified = std::ranges::none_of(slices, [&](const Slice& other) {
            return &other != &slice && other.value > 0 && breach.of_pillar(other) > 0;
        });
    }
}

}  // namespace

bool is_near_a_limit(const Tube& tube, const Slice& slice) {
    constexpr double near = 0.02;
    if (!tube.limits(slice.zone).has_limits()) return false;
    return Breach(tube, slice, {}, {.of_limits = near}).of_contents(tube.sampled_worth(slice, Sampling::fine)) > 0;
}

void correct_sampling(const Tube& tube, Slice& slice) {
    const auto [cut_rows, whole_rows] = rows_reached(tube, slice);
    const Contents contents = contents_of(tube.site(), solid_of(tube, slice), cut_rows, whole_rows);
    slice.correction = tube.worth_of(contents, slice.zone) - tube.sampled_worth(slice, Sampling::fine);
}

void verify(const Tube& tube, Slices& slices) {
    // The rays only sample the rock, so a stope that is moved onto a limit may be just past it. Each try spares more.
    constexpr std::array margins{0.0003, 0.001, 0.003, 0.01, 0.04};
    unverify_those_too_near(tube, slices);
    do {
        std::vector<std::size_t> broken = judge_all(tube, slices);
        for (const double margin : margins) {
            for (const std::size_t n : broken) {
                slices[n].is_verified = false;
                polish(tube, slices,
                       {.sampling = Sampling::fine,
                        .first_step = 1.0 / 8,
                        .last_step = 1.0 / 400,
                        .margins = {.of_limits = margin},
                        .only = n});
            }
            // One that the polisher could not bring within the rules is judged once more, and not tried again.
            std::vector<std::size_t> given_up;
            std::ranges::copy_if(broken, std::back_inserter(given_up),
                                 [&](std::size_t n) { return slices[n].value == -infinity; });
            broken = judge_all(tube, slices);
            std::erase_if(broken, [&](std::size_t n) { return std::ranges::count(given_up, n) > 0; });
        }
        for (Slice& slice : slices)
            if (const StopeLimits& limits = tube.limits(slice.zone);
                slice.value == -infinity && limits.head_grade && limits.needs_confidence())
                judge(tube, slices, slice, Narrowing::any);
        drop_unpaying(slices);
    } while (!std::ranges::all_of(slices, &Slice::is_verified));
}

void finish(const Tube& tube, Slices& slices, const Polishing& how) {
    constexpr int most_repeats = 4;
    constexpr double worth_repeating = 1.002;
    polish(tube, slices, how);
    verify(tube, slices);
    Polishing again = how;
    again.first_step /= 2;
    for (int repeat = 0; repeat < most_repeats; ++repeat) {
        const bool is_held_back =
            std::ranges::any_of(slices, [&](const Slice& slice) { return is_near_a_limit(tube, slice); });
        if (!is_held_back || (how.watch != nullptr && how.watch->expired())) return;
        Slices trial = slices;
        polish(tube, trial, again);
        verify(tube, trial);
        const double gain = total_value(trial) / total_value(slices);
        if (gain > 1) slices = std::move(trial);
        if (gain < worth_repeating) return;
    }
}

}  // namespace stopewright::slices
