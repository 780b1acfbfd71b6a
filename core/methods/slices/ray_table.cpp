#include "core/methods/slices/ray_table.h"

#include "core/foundation/base/wide_vectors.h"

namespace stopewright::slices {
namespace {

constexpr int batch_size =
    128;                   // samples whose places are found together, which vectorises where reading them does not
constexpr int lanes = 32;  // the 27 places of a triangle, padded to whole vectors

double& channel_of(Worth& worth, int channel) { return channel == 0 ? worth.value : worth.spare[channel - 1]; }

using Lanes = std::array<float, lanes>;

// How far a triangle moves in each lane, in cells: at its right angle, and how much more at its other two corners.
struct LaneMoves {
    LaneMoves(const TrianglePlaces& places, double cells_per_metre) {
        std::array<std::array<float, 3>, 3> moves{};
        for (int corner = 0; corner < 3; ++corner) {
            for (int place = 0; place < 3; ++place) {
                moves[corner][place] =
                    static_cast<float>((places[corner][place] - places[corner][0]) * cells_per_metre);
                reach = std::max(reach, std::abs(moves[corner][place]));
            }
        }
        for (int lane = 0; lane < 27; ++lane) {
            at_right_angle[lane] = moves[0][lane % 3];
            along[lane] = moves[1][lane / 3 % 3] - at_right_angle[lane];
            up[lane] = moves[2][lane / 9] - at_right_angle[lane];
        }
    }

    Lanes at_right_angle{}, along{}, up{};
    float reach = 0;  // no point of the triangle moves further
};

// A face between two cells that a sample may cross. Beyond it, the running sum rises faster by `change`.
template <int channels>
struct Kink {
    float along, up;  // where the sample lies in its triangle
    float past;       // how far the sample now lies beyond the face, in cells
    std::array<float, channels> change;
};

// Lanes are summed apart, so the result is the same for every width of vector.
template <int channels>
void add_kinks(std::span<const Kink<channels>> kinks, const LaneMoves& moves, std::array<Lanes, channels>& totals) {
    constexpr int lanes_at_once = channels == 1 ? lanes : 16;  // as many as the registers hold
    for (int first = 0; first < lanes; first += lanes_at_once) {
        std::array<std::array<float, lanes_at_once>, channels> sums{};
        for (const Kink<channels>& kink : kinks) {
            for (int n = 0; n < lanes_at_once; ++n) {
                const int lane = first + n;
                const float moved =
                    moves.at_right_angle[lane] + kink.along * moves.along[lane] + kink.up * moves.up[lane];
                const float beyond = std::max(0.0F, kink.past + moved);
                for (int channel = 0; channel < channels; ++channel) sums[channel][n] += kink.change[channel] * beyond;
            }
        }
        for (int channel = 0; channel < channels; ++channel)
            for (int n = 0; n < lanes_at_once; ++n) totals[channel][first + n] += sums[channel][n];
    }
}

}  // namespace

RayTable::RayTable(const Grid<Worth>& cells, Interval window, const Worth& barren, bool has_limits)
    : rays_up_(cells.shape[1]),
      cells_(cells.shape[2] + 2),
      channels_(has_limits ? 4 : 1),
      cells_per_metre_(cells.shape[2] / window.length()),
      start_(window.low - 1 / cells_per_metre_),
      barren_(barren) {
    sums_.reserve(cell_count({cells.shape[0] * rays_up_, cells_ + 1, channels_}));
    for_each_cell({{}, {cells.shape[0], rays_up_, 1}}, [&](Cell ray) {
        Worth sum;
        for (int face = 0; face <= cells_; ++face) {
            const bool follows_a_cell = face >= 2 && face < cells_;
            if (follows_a_cell) sum.add(cells[{ray[0], ray[1], face - 2}]);
            for (int channel = 0; channel < channels_; ++channel)
                sums_.push_back(static_cast<float>(channel_of(sum, channel)));
        }
    });
}

template <int channels>
Worth RayTable::sum_behind(const Band& band, const Quad& quad, const RaySamples& samples) const {
    const auto start = static_cast<float>(in_cells(quad[0]));
    const auto to_end = static_cast<float>((quad[1] - quad[0]) * cells_per_metre_);
    const auto to_top = static_cast<float>((quad[2] - quad[0]) * cells_per_metre_);
    const auto warp = static_cast<float>(quad.warp() * cells_per_metre_);
    const float flipped = quad.is_flipped ? 1 : 0, deepest = static_cast<float>(cells_) - 0.5F;
    const int first_ray = ray_start(band, 0, 0), next_row = cells_ + 1, next_column = rays_up_ * next_row;
    const SamplePoints& points = samples.all;

    Worth total;
    for (int first = 0; first < points.count(); first += batch_size) {
        const int count = std::min(batch_size, points.count() - first);
        const float *along = &points.along[first], *up = &points.up[first];
        const int *column = &points.column[first], *row = &points.row[first];
        std::array<int, batch_size> places;
        std::array<float, batch_size> shares;
#pragma omp simd
        for (int n = 0; n < count; ++n) {
            const float fold =
                flipped * std::max(0.0F, along[n] + up[n] - 1) + (1 - flipped) * std::min(along[n], up[n]);
            const float depth =
                std::min(deepest, std::max(0.0F, start + to_end * along[n] + to_top * up[n] + warp * fold));
            const int cell = static_cast<int>(depth);
            places[n] = channels * (first_ray + column[n] * next_column + row[n] * next_row + cell);
            shares[n] = depth - static_cast<float>(cell);
        }
        // Two sums, so that each addition need not wait for the one before.
        std::array<float, channels> even{}, odd{};
        const auto add = [&](std::array<float, channels>& sum, int n) {
            const float* before = sums_.data() + places[n];
            for (int channel = 0; channel < channels; ++channel)
                sum[channel] += before[channel] + (before[channels + channel] - before[channel]) * shares[n];
        };
        for (int n = 0; n + 1 < count; n += 2) {
            add(even, n);
            add(odd, n + 1);
        }
        if (count % 2 == 1) add(even, count - 1);
        for (int channel = 0; channel < channels; ++channel)
            channel_of(total, channel) += samples.weight * (even[channel] + odd[channel]);
    }
    return total;
}

Worth RayTable::behind(const Band& band, const Quad& quad, Sampling sampling) const {
    const RaySamples& samples = samples_of(band.rays, sampling);
    Worth worth;
    with_widest_vectors(
        [&] { worth = channels_ == 1 ? sum_behind<1>(band, quad, samples) : sum_behind<4>(band, quad, samples); });
    const double mean_depth = (quad[0] + quad[1] + quad[2] + quad[3] + 2 * quad.centre()) / 6 - start_;
    worth.add(barren_, mean_depth * band.area());
    return worth;
}

// Along a ray, the running sum is straight within each cell. So what a sample reads is a straight line in how far it
// has moved, plus a kink for each face that it can reach. The straight parts of all the samples add up to one plane,
// and only the kinks, which small moves and even rock seldom have, are worked out for each place of the triangle.
template <int channels>
void RayTable::sum_behind_triangle(const Band& band, const SamplePoints& points, const TrianglePlaces& places,
                                   double weight, TriangleWorths& worths) const {
    constexpr float no_change =
        3e-7F;  // of a running sum: what single precision leaves between two cells that are alike
    const LaneMoves moves(places, cells_per_metre_);
    const auto start = static_cast<float>(in_cells(places[0][0]));
    const auto to_end = static_cast<float>((places[1][0] - places[0][0]) * cells_per_metre_);
    const auto to_top = static_cast<float>((places[2][0] - places[0][0]) * cells_per_metre_);
    const int cells_in_reach = std::min(cells_, static_cast<int>(2 * moves.reach) + 2);
    const auto last_start = static_cast<float>(cells_ - cells_in_reach), deepest = cells_ + moves.reach;
    const int first_ray = ray_start(band, 0, 0), next_row = cells_ + 1, next_column = rays_up_ * next_row;

    std::array<double, channels> standing{};
    std::array<float, channels> slope{}, slope_along{}, slope_up{};
    std::array<Lanes, channels> kinked{};
    for (int first = 0; first < points.count(); first += batch_size) {
        const int count = std::min(batch_size, points.count() - first);
        const float *along = &points.along[first], *up = &points.up[first];
        const int *column = &points.column[first], *row = &points.row[first];
        std::array<int, batch_size> first_cell;
        std::array<float, batch_size> depths;  // from the start of that cell
#pragma omp simd
        for (int n = 0; n < count; ++n) {
            const float depth = std::min(deepest, start + to_end * along[n] + to_top * up[n]);
            const int cell = static_cast<int>(std::min(last_start, std::max(0.0F, depth - moves.reach)));
            first_cell[n] = channels * (first_ray + column[n] * next_column + row[n] * next_row + cell);
            depths[n] = depth - static_cast<float>(cell);
        }
        std::array<float, channels> read{};
        for (int n = 0; n < count; ++n) {
            const float* sum = sums_.data() + first_cell[n];
            for (int channel = 0; channel < channels; ++channel) {
                const float rise = sum[channels + channel] - sum[channel];
                read[channel] += sum[channel] + rise * depths[n];
                slope[channel] += rise;
                slope_along[channel] += rise * along[n];
                slope_up[channel] += rise * up[n];
            }
        }
        for (int channel = 0; channel < channels; ++channel) standing[channel] += read[channel];
        for (int face = 1; face < cells_in_reach; ++face) {
            // Which samples have a kink cannot be foretold, so the lists are made without branches.
            std::array<int, batch_size> in_reach;
            int reached = 0;
            for (int n = 0; n < count; ++n) {
                in_reach[reached] = n;
                reached += static_cast<int>(depths[n] + moves.reach > static_cast<float>(face));
            }
            std::array<Kink<channels>, batch_size> kinks;
            std::size_t kink_count = 0;
            for (const int n : std::span(in_reach).first(reached)) {
                const float* sum = sums_.data() + first_cell[n] + channels * face;
                Kink<channels>& kink = kinks[kink_count];
                kink.along = along[n];
                kink.up = up[n];
                kink.past = depths[n] - static_cast<float>(face);
                for (int channel = 0; channel < channels; ++channel)
                    kink.change[channel] =
                        (sum[channels + channel] - sum[channel]) - (sum[channel] - sum[channel - channels]);
                float excess = -1;
                for (int channel = 0; channel < channels; ++channel)
                    excess = std::max(excess, std::abs(kink.change[channel]) - no_change * std::abs(sum[channel]));
                kink_count += static_cast<std::size_t>(excess > 0);
            }
            add_kinks<channels>(std::span(kinks).first(kink_count), moves, kinked);
        }
    }
    for (int lane = 0; lane < 27; ++lane) {
        for (int channel = 0; channel < channels; ++channel) {
            const float straight = slope[channel] * moves.at_right_angle[lane] +
                                   slope_along[channel] * moves.along[lane] + slope_up[channel] * moves.up[lane];
            channel_of(worths[lane], channel) += weight * (standing[channel] + (straight + kinked[channel][lane]));
        }
    }
}

void RayTable::behind_triangle(const Band& band, int right_angle, const TrianglePlaces& places, Sampling sampling,
                               TriangleWorths& worths) const {
    const RaySamples& samples = samples_of(band.rays, sampling);
    const SamplePoints& points = samples.triangles[right_angle];
    const double third_of_area = band.area() / 6;
    with_widest_vectors([&] {
        for (int lane = 0; lane < 27; ++lane) {
            const double depths = places[0][lane % 3] + places[1][lane / 3 % 3] + places[2][lane / 9] - 3 * start_;
            worths[lane] = {};
            worths[lane].add(barren_, depths * third_of_area);
        }
        if (channels_ == 1) return sum_behind_triangle<1>(band, points, places, samples.weight, worths);
        sum_behind_triangle<4>(band, points, places, samples.weight, worths);
    });
}

// From one position to the next, each sample moves on by exactly one cell. So its readings lie side by side in memory.
void RayTable::behind_plane(const Band& band, const Quad& first, int count, Sampling sampling,
                            WorthsAlong& worths) const {
    const RaySamples& samples = samples_of(band.rays, sampling);
    const SamplePoints& points = samples.all;
    std::vector<float> read(cell_count({count, channels_, 1}));
    std::vector<float> ended(
        cell_count({count + 1, channels_, 1}));  // the totals of the rays that end at each position
    with_widest_vectors([&] {
        for (int n = 0; n < points.count(); ++n) {
            const double depth = in_cells(first.at(points.along[n], points.up[n]));
            const int cell = static_cast<int>(std::floor(depth));
            const auto share = static_cast<float>(depth - cell);
            const int from = std::clamp(-cell, 0, count), to = std::clamp(cells_ - cell, 0, count);
            const float* ray =
                sums_.data() + std::ptrdiff_t{channels_} * ray_start(band, points.column[n], points.row[n]);
            const int offset = channels_ * cell, next = offset + channels_;
            float* sum = read.data();
#pragma omp simd
            for (int at = channels_ * from; at < channels_ * to; ++at)
                sum[at] += ray[offset + at] + (ray[next + at] - ray[offset + at]) * share;
            for (int channel = 0; channel < channels_; ++channel)
                ended[channels_ * to + channel] += ray[channels_ * cells_ + channel];
        }
    });
    Worth barren = barren_;
    for (int channel = 0; channel < 4; ++channel) {
        std::vector<float>& along = channel == 0 ? worths.value : worths.spare[channel - 1];
        along.resize(channel < channels_ ? count : 0);
        const double barren_cell = channel_of(barren, channel) * band.area() / cells_per_metre_;
        double passed = 0;
        for (int position = 0; position < std::ssize(along); ++position) {
            passed += ended[channels_ * position + channel];
            along[position] = static_cast<float>(samples.weight * (read[channels_ * position + channel] + passed) +
                                                 barren_cell * position);
        }
    }
}

}  // namespace stopewright::slices
