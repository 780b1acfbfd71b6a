#include "core/methods/packing/kernel.h"

#include <algorithm>

#if defined(__GNUC__)
#define STOPEWRIGHT_INLINE [[gnu::always_inline]] inline
#else
#define STOPEWRIGHT_INLINE inline
#endif

namespace stopewright::packing {
namespace {

using Sum = std::uint32_t;
constexpr float price_scale = 1 << 27;  // leaves room for a box priced at 16 times the best box's value

template <class T>
STOPEWRIGHT_INLINE T* flat(std::vector<Vector<T>>& vectors, std::ptrdiff_t first = 0) {
    return reinterpret_cast<T*>(vectors.data() + first);
}

// NOLINTNEXTLINE(bugprone-incorrect-roundings): lround does not vectorise, and only transients are negative
STOPEWRIGHT_INLINE Sum to_sum(float scaled) { return static_cast<Sum>(static_cast<std::int32_t>(scaled + 0.5F)); }
STOPEWRIGHT_INLINE float from_sum(Sum sum) { return static_cast<float>(static_cast<std::int32_t>(sum)); }
STOPEWRIGHT_INLINE float at_least(float a, float b) { return a > b ? a : b; }
STOPEWRIGHT_INLINE float at_most(float a, float b) { return a < b ? a : b; }

// Spare vectors before each table, for sums that run along a row and off its end.
int margin(const KernelData& data) { return data.lengths.back() / lanes + 1; }
int table_vectors(const KernelData& data) { return (data.rows + 1) * data.row_vectors + margin(data); }

STOPEWRIGHT_INLINE std::ptrdiff_t table_at(const KernelData& data, int plane, int table) {
    return (plane % (data.halo + 1) * std::ssize(data.lengths) + table) * table_vectors(data) + margin(data);
}

// The cells of the rows that boxes cover in either of two planes.
STOPEWRIGHT_INLINE RowSpan cells_in_use(const KernelData& data, int plane, int other) {
    RowSpan rows = data.rows_in_use[plane];
    if (other >= 0 && other < data.planes) rows.add(data.rows_in_use[other]);
    const int width = data.row_vectors * lanes;
    return rows.begin < rows.end ? RowSpan{rows.begin * width, rows.end * width} : RowSpan{0, 0};
}

template <int terms>
STOPEWRIGHT_INLINE void add_terms(Sum* out, const Sum* base, const Sum* from, RowSpan cells) {
    const auto window = [&](int at) {
        Sum sum = from[at];
        for (int d = 1; d < terms; ++d) sum += from[at + d];
        return sum;
    };
    if (base == nullptr) {
#pragma omp simd
        for (int at = cells.begin; at < cells.end; ++at) out[at] = window(at);
        return;
    }
#pragma omp simd
    for (int at = cells.begin; at < cells.end; ++at) out[at] = base[at] + window(at);
}

// Each cell of `out` becomes that of `base`, if there is one, plus `length` cells of `from` that start at its place.
STOPEWRIGHT_INLINE void add_window(Sum* out, const Sum* base, const Sum* from, int length, RowSpan cells) {
    for (; length > 0; length -= 4, from += 4, base = out) {
        if (length == 1) add_terms<1>(out, base, from, cells);
        if (length == 2) add_terms<2>(out, base, from, cells);
        if (length == 3) add_terms<3>(out, base, from, cells);
        if (length >= 4) add_terms<4>(out, base, from, cells);
    }
}

// Adds one plane's prices to the running sums, and tabulates those for boxes that start or end after it. Only
// differences between a table's rows are used, so its sums start from the first row in use.
STOPEWRIGHT_INLINE void tabulate_prices(KernelData& data, Shift& shift, int plane) {
    const int width = data.row_vectors * lanes;
    const RowSpan cells = cells_in_use(data, plane, plane + 1);
    Sum *running = flat(shift.running_price), *down = flat(shift.scratch);
    const float* price = flat(data.price, std::ptrdiff_t{1} * plane * data.plane_vectors());
    std::fill_n(down + cells.begin, width, 0);
#pragma omp simd safelen(lanes)
    for (int at = cells.begin; at < cells.end; ++at) {
        running[at] += to_sum(at_least(-4, at_most(4, price[at])) * price_scale);
        down[at + width] = down[at] + running[at];
    }
    int summed = 0;
    const Sum* shorter = nullptr;
    for (int table = 0; table < std::ssize(data.lengths); ++table) {
        Sum* sums = flat(shift.sums, table_at(data, plane + 1, table));
        add_window(sums, shorter, down + summed, data.lengths[table] - summed, {cells.begin, cells.end + width});
        shorter = sums;
        summed = data.lengths[table];
    }
}

template <bool sets_rates>
STOPEWRIGHT_INLINE void move_shares(KernelData& data, Shift& shift, const Step step, int plane) {
    const int first = data.first_strip[plane], last = data.first_strip[plane + 1];
    if (first == last) return;
    const float cover_scale = data.cover_scale, base_price = data.base_price, base_share = data.base_share,
                sharpness = data.sharpness, weight = data.weight;
    const int slot = plane % (data.halo + 1), slots = data.halo + 1, width = data.row_vectors * lanes;
    const std::ptrdiff_t table_size = std::ptrdiff_t{lanes} * table_vectors(data),
                         slot_size = table_size * std::ssize(data.lengths);
    const Sum* sums = flat(shift.sums, margin(data));
    Sum* differences = flat(shift.differences, margin(data));
    const Strip* strips = data.strips.data();
    const BoxKind* kinds = data.kinds.data();
    const float *value = flat(data.value, first), *anchor = flat(data.share_anchor, first);
    float *share = flat(data.share, first), *rate = flat(data.share_rate, first);
    for (int n = first; n < last; ++n, value += lanes, anchor += lanes, share += lanes, rate += lanes) {
        const BoxKind kind = kinds[strips[n].kind];
        const int far_slot = slot + kind.planes - (slot + kind.planes >= slots ? slots : 0);
        const std::ptrdiff_t corner = kind.table * table_size + std::ptrdiff_t{lanes} * strips[n].at;
        const std::ptrdiff_t a = corner + slot * slot_size, b = a + std::ptrdiff_t{1} * kind.rows * width;
        const std::ptrdiff_t c = corner + far_slot * slot_size, d = c + (b - a);

#pragma omp simd
        for (int l = 0; l < lanes; ++l) {
            const float cost = from_sum(sums[a + l] - sums[b + l] - sums[c + l] + sums[d + l]) * (1 / price_scale);
            Sum reflected = 0;
            if constexpr (sets_rates) {
                const float shortfall = at_least(0, cost - value[l]) * sharpness;
                const float nearness = at_least(0.01F, 1 / (1 + shortfall * shortfall));
                const float stake =
                    value[l] > 0 ? share[l] + base_share * kind.per_cell * nearness + 1 / cover_scale : 0;
                rate[l] = stake / (weight * (at_least(0, cost) + base_price / kind.per_cell));
                reflected = to_sum(stake * cover_scale);
            } else {
                const float moved = at_most(1, at_least(0, share[l] + (value[l] - cost) * rate[l]));
                reflected = to_sum((2 * moved - share[l]) * cover_scale);
                share[l] = step.fresh * moved + step.held * share[l] + step.anchored * anchor[l];
            }
            differences[a + l] += reflected;
            differences[b + l] -= reflected;
            differences[c + l] -= reflected;
            differences[d + l] += reflected;
        }
    }
}

// Brings the running cover up to `plane`, and clears that plane's differences for their next use.
STOPEWRIGHT_INLINE void gather_cover(const KernelData& data, Shift& shift, int plane) {
    const int width = data.row_vectors * lanes;
    const RowSpan cells = cells_in_use(data, plane, plane - 1);
    Sum *down = flat(shift.scratch), *change = down + width, *running = flat(shift.running_cover);
    const Sum* so_far = nullptr;
    // A table's differences go on to the next shorter one, so that each is spread only over the length that it adds.
    for (int table = static_cast<int>(data.lengths.size()) - 1; table >= 0; --table, so_far = change) {
        Sum* own = flat(shift.differences, table_at(data, plane, table));
        const int length = data.lengths[table], shorter = table > 0 ? data.lengths[table - 1] : 0;
        add_window(change, so_far, own - length + 1, length - shorter, cells);
        if (table > 0) {
            Sum* next = flat(shift.differences, table_at(data, plane, table - 1));
            add_terms<1>(next, next, own, cells);
        }
        std::fill(own + cells.begin, own + cells.end + width, 0);
    }
    std::fill_n(down + cells.begin, width, 0);
#pragma omp simd safelen(lanes)
    for (int at = cells.begin; at < cells.end; ++at) {
        change[at] += down[at];
        running[at] += change[at];
    }
}

STOPEWRIGHT_INLINE void move_prices(KernelData& data, const Sum* cover, const Step step, int plane) {
    const std::ptrdiff_t first = std::ptrdiff_t{1} * plane * data.plane_vectors();
    float* price = flat(data.price, first);
    const float* anchor = flat(data.price_anchor, first);
    float* rate = flat(data.price_rate, first);
    const float per_unit = 1 / data.cover_scale, base_price = data.base_price, weight = data.weight;
    const RowSpan cells = cells_in_use(data, plane, plane);
    if (step.sets_rates) {
#pragma omp simd
        for (int at = cells.begin; at < cells.end; ++at)
            rate[at] = cover[at] == 0 ? 0 : weight * (price[at] + base_price) / (from_sum(cover[at]) * per_unit);
        return;
    }
#pragma omp simd
    for (int at = cells.begin; at < cells.end; ++at) {
        const float moved = at_least(0, price[at] + rate[at] * (from_sum(cover[at]) * per_unit - 1));
        price[at] = step.fresh * moved + step.held * price[at] + step.anchored * anchor[at];
    }
}

STOPEWRIGHT_INLINE void run(KernelData& data, Shift& shift, const Step& step) {
    std::ranges::fill(shift.running_price, Vector<Sum>{});
    std::ranges::fill(shift.running_cover, Vector<Sum>{});
    std::fill_n(shift.sums.begin() + table_at(data, shift.begin, 0) - margin(data),
                table_vectors(data) * data.lengths.size(), Vector<Sum>{});
    const int last = std::min(data.planes, shift.end + data.halo - 1);
    for (int plane = shift.begin, tabulated = shift.begin; plane < last; ++plane) {
        if (plane < shift.end) {
            for (; tabulated < std::min(last, plane + data.halo); ++tabulated) tabulate_prices(data, shift, tabulated);
            step.sets_rates ? move_shares<true>(data, shift, step, plane)
                            : move_shares<false>(data, shift, step, plane);
        }
        gather_cover(data, shift, plane);
        const auto keep_in = [&](std::vector<Vector<Sum>>& planes, std::ptrdiff_t n) {
            std::ranges::copy(shift.running_cover, planes.begin() + n * data.plane_vectors());
        };
        if (plane >= shift.end) {
            keep_in(shift.tail, plane - shift.end);
        } else if (shift.begin > 0 && plane < shift.begin + data.halo - 1) {
            keep_in(shift.head, plane - shift.begin);
        } else {
            move_prices(data, flat(shift.running_cover), step, plane);
        }
    }
    std::fill_n(shift.differences.begin() + table_at(data, last, 0) - margin(data),
                table_vectors(data) * data.lengths.size(), Vector<Sum>{});
}

STOPEWRIGHT_INLINE void join(KernelData& data, const Shift& before, Shift& after, const Step& step) {
    for (int plane = after.begin; plane < std::min(data.planes, after.begin + data.halo - 1); ++plane) {
        const int first = (plane - after.begin) * data.plane_vectors();
        for (int at = first; at < first + data.plane_vectors(); ++at)
            for (int l = 0; l < lanes; ++l) after.head[at].lane[l] += before.tail[at].lane[l];
        move_prices(data, flat(after.head, first), step, plane);
    }
}

// Runs `work`, which is inlined, compiled for vectors of the data's width.
template <auto work, class... Args>
void at_width(KernelData& data, Args&... args) {
    with_vectors(data.vector_bits, [&] { work(data, args...); });
}

}  // namespace

Shift::Shift(const KernelData& data, int first_plane, int end_plane)
    : begin(first_plane),
      end(end_plane),
      sums((data.halo + 1) * data.lengths.size() * table_vectors(data)),
      differences(sums.size()),
      running_price(data.plane_vectors()),
      running_cover(data.plane_vectors()),
      scratch(table_vectors(data)),
      head(begin > 0 ? data.halo * running_cover.size() : 0),
      tail(end < data.planes ? data.halo * running_cover.size() : 0) {}

void run_shift(KernelData& data, Shift& shift, const Step& step) { at_width<run>(data, shift, step); }

void join_shifts(KernelData& data, const Shift& before, Shift& after, const Step& step) {
    at_width<join>(data, before, after, step);
}

}  // namespace stopewright::packing
