#include "core/methods/packing/relaxation.h"

#include <cmath>
#include <map>
#include <numeric>

#include "core/foundation/base/parallel.h"

namespace stopewright::packing {
namespace {

constexpr std::uint32_t no_lane = UINT32_MAX;
constexpr float no_box = -1e9F;  // a value at which a lane's share stays zero

template <class Vectors>
auto& lane(Vectors& vectors, std::size_t index) {
    return vectors[index / lanes].lane[index % lanes];
}

Step step_of(int k) {
    if (k == 0) return {0, 0, 0, true};
    const float pull = 1.0F / static_cast<float>(k + 1);
    return k < Relaxation::epoch_steps ? Step{2 * (1 - pull), pull - 1, pull} : Step{};
}

// Numbers the marked entries from 0, and returns how many there are.
int number_marks(std::vector<int>& marks) {
    int count = 0;
    for (int& mark : marks) mark = mark != 0 ? count++ : -1;
    return count;
}

}  // namespace

Relaxation::Relaxation(std::span<const Candidate> boxes, const Prices& prices) : cliques_(boxes) {
    double per_cell = 0;
    for (const Candidate& box : boxes) {
        unit_ = std::max(unit_, box.value);
        per_cell += box.value / static_cast<double>(cell_count(cliques_.box(box).shape()));
    }
    const double to_mean = 1 / (unit_ * static_cast<double>(boxes.size()));
    data_.base_price = static_cast<float>(per_cell * to_mean);
    data_.sharpness = static_cast<float>(500 / (total_value(boxes) * to_mean));
    Grid<double> start;
    in_batches(2, boxes.size() > 20'000 ? 1 : 2, [&](std::size_t, std::size_t begin, std::size_t end) {
        if (begin == 0) lay_out_boxes(boxes, choose_axes(boxes));
        if (end == 2) start = cliques_.spread(prices_under(boxes, prices));
    });
    lay_out_cells(boxes, start);

    // Threads pay for themselves only on some thousands of vectors each.
    const std::size_t work = data_.strips.size() + data_.price.size();
    const int count =
        std::clamp(std::min(static_cast<int>(work / 3000), data_.planes / (3 * data_.halo)), 1, thread_count());
    for (int n = 0; n < count; ++n)
        shifts_.emplace_back(data_, data_.planes * n / count, data_.planes * (n + 1) / count);
    share_planes(std::vector<double>(count, 1));
}

double Relaxation::work_before(int plane) const {
    return data_.first_strip[plane] + 1.0 * plane * data_.plane_vectors();
}

// In proportion to each shift's speed. The answer is the same however they are shared.
void Relaxation::share_planes(const std::vector<double>& speeds) {
    const double per_speed = work_before(data_.planes) / std::accumulate(speeds.begin(), speeds.end(), 0.0);
    double work = 0;
    for (int n = 0, count = static_cast<int>(shifts_.size()); n + 1 < count; ++n) {
        work += speeds[n] * per_speed;
        int end = shifts_[n].begin + data_.halo;
        while (end < data_.planes - (count - 1 - n) * data_.halo && work_before(end) + work_before(end + 1) < 2 * work)
            ++end;
        shifts_[n].end = shifts_[n + 1].begin = end;
    }
}

// Cores that other programs share run at uneven speeds, so each shift is timed, and given planes to match.
void Relaxation::run_steps(int first, int count, const Watch& watch) {
    std::vector<double> seconds(shifts_.size(), 1e-9);
    in_lockstep(2 * count, shifts_.size(), [&](int phase, std::size_t n) {
        if (data_.strips.size() > 100'000 && watch.expired()) return;  // any prices are a valid proof
        const Step step = step_of(first + phase / 2);
        const Stopwatch clock;
        if (phase % 2 == 0) run_shift(data_, shifts_[n], step);
        if (phase % 2 == 1 && n > 0) join_shifts(data_, shifts_[n - 1], shifts_[n], step);
        if (phase % 2 == 0) seconds[n] += clock.seconds();
    });
    const double mean = std::accumulate(seconds.begin(), seconds.end(), 0.0) / static_cast<double>(seconds.size());
    std::vector<double> speeds;
    for (std::size_t n = 0; n < shifts_.size(); ++n)
        speeds.push_back((work_before(shifts_[n].end) - work_before(shifts_[n].begin)) / (seconds[n] + mean / 2));
    share_planes(speeds);
}

// About how many there would be, from a sample of the boxes.
double Relaxation::rows_in_use(std::span<const Candidate> boxes, int across_planes, int across_rows) const {
    std::vector<RowSpan> rows(cliques_.shape()[across_planes]);
    for (std::size_t n = 0; n < boxes.size(); n += 1 + boxes.size() / 1000) {
        const CellBox box = cliques_.box(boxes[n]);
        for (int plane = box.low[across_planes]; plane < box.high[across_planes]; ++plane)
            rows[plane].add({box.low[across_rows], box.high[across_rows]});
    }
    return std::accumulate(rows.begin(), rows.end(), 0.0, [](double sum, RowSpan more) { return sum + more.count(); });
}

Cell Relaxation::choose_axes(std::span<const Candidate> boxes) {
    const Cell shape = cliques_.shape();
    std::array<std::vector<std::uint8_t>, 3> has_length;
    for (int a = 0; a < 3; ++a) has_length[a].resize(shape[a] + 1);
    for (const Candidate& box : boxes) {
        const Cell size = cliques_.box(box).shape();
        has_length[0][size[0]] = has_length[1][size[1]] = has_length[2][size[2]] = 1;
    }
    std::array<std::vector<int>, 3> lengths;
    for (int a = 0; a < 3; ++a)
        for (int length = 1; length <= shape[a]; ++length)
            if (has_length[a][length] != 0) lengths[a].push_back(length);
    double least = std::numeric_limits<double>::infinity();
    std::array axes{0, 1, 2};
    do {
        // Each plane costs a little of itself, and one that is too large for the cache costs more.
        const std::vector<int>& along = lengths[axes[2]];
        const auto row_vectors = static_cast<double>(batch_count(shape[axes[2]], lanes));
        const double vectors = row_vectors * rows_in_use(boxes, axes[0], axes[1]);
        const double cost = (vectors + (2 + row_vectors) * shape[axes[0]]) * (1 + vectors / shape[axes[0]] / 2000) *
                            (20 + 4 * static_cast<double>(along.size()) + along.back());
        if (cost < least) std::tie(least, axes_) = std::pair(cost, axes);
    } while (std::ranges::next_permutation(axes).found);
    const int along = axes_[2];
    data_.planes = shape[axes_[0]];
    data_.rows = shape[axes_[1]];
    data_.row_vectors = static_cast<int>(batch_count(shape[along], lanes));
    data_.halo = lengths[axes_[0]].back();
    data_.lengths = lengths[along];
    return {lengths[0].back(), lengths[1].back(), lengths[2].back()};
}

void Relaxation::lay_out_boxes(std::span<const Candidate> boxes, Cell largest) {
    Grid<int> kind_of(largest + Cell{1, 1, 1});
    for (const Candidate& box : boxes) kind_of[cliques_.box(box).shape()] = 1;
    const std::size_t kinds = number_marks(kind_of.cells);
    for_each_cell(kind_of.all(), [&](Cell size) {
        if (kind_of[size] < 0) return;
        const int table = static_cast<int>(std::ranges::find(data_.lengths, size[axes_[2]]) - data_.lengths.begin());
        data_.kinds.push_back({table, size[axes_[1]], size[axes_[0]], 1.0F / static_cast<float>(cell_count(size))});
    });

    std::vector<int> strip_of(kinds * data_.planes * data_.plane_vectors());
    std::vector<std::size_t> places(boxes.size());  // each box's lane, if every kind had a strip everywhere
    in_batches(boxes.size(), 1U << 14U, [&](std::size_t, std::size_t begin, std::size_t end) {
        for (std::size_t n = begin; n < end; ++n) {
            const CellBox cells = cliques_.box(boxes[n]);
            const std::size_t at = index(cells.low);
            places[n] = (at / lanes * kinds + kind_of[cells.shape()]) * lanes + at % lanes;
        }
    });
    for (const std::size_t place : places) strip_of[place / lanes] = 1;
    const std::size_t strips = number_marks(strip_of);
    data_.strips.reserve(strips);
    auto mark = strip_of.begin();
    for (int plane = 0; plane < data_.planes; ++plane) {
        data_.first_strip.push_back(static_cast<int>(data_.strips.size()));
        for (int at = 0; at < data_.plane_vectors(); ++at)
            for (int kind = 0; kind < static_cast<int>(kinds); ++kind)
                if (*mark++ >= 0) data_.strips.push_back({at, kind});
    }
    data_.first_strip.push_back(static_cast<int>(strips));

    // Boxes that cover the same kept cells share a lane, which goes to the most valuable.
    Vector<float> no_boxes;
    no_boxes.lane.fill(no_box);
    data_.value.assign(strips, no_boxes);
    data_.share.resize(strips);
    lane_of_.resize(boxes.size());
    std::vector<std::uint32_t> holder(strips * lanes, no_lane);
    for (std::uint32_t n = 0; n < boxes.size(); ++n) {
        const std::uint32_t at = lane_of_[n] = strip_of[places[n] / lanes] * lanes + places[n] % lanes;
        lane(data_.share, at) += boxes[n].share;
        if (holder[at] != no_lane) {
            const bool better = boxes[n].value > boxes[holder[at]].value;
            lane_of_[better ? holder[at] : n] = no_lane;
            if (!better) continue;
        }
        holder[at] = n;
        lane(data_.value, at) = static_cast<float>(boxes[n].value / unit_);
    }
    data_.share_anchor = data_.share;
}

void Relaxation::lay_out_cells(std::span<const Candidate> boxes, const Grid<double>& start) {
    Grid<int> cover(cliques_.shape() + Cell{1, 1, 1});
    for (std::size_t n = 0; n < boxes.size(); ++n)
        if (lane_of_[n] != no_lane) cover.mark(cliques_.box(boxes[n]), 1);
    cover.accumulate();
    data_.price.resize(std::size_t{1} * data_.planes * data_.plane_vectors());
    data_.price_rate.resize(data_.price.size());
    data_.share_rate.resize(data_.share.size());
    data_.rows_in_use.resize(data_.planes);
    double covered = 0;
    bool has_prices = false;
    for_each_cell(start.all(), [&](Cell c) {
        if (cover[c] == 0) return;
        ++covered;
        has_prices = has_prices || start[c] > 0;
        data_.rows_in_use[c[axes_[0]]].add({c[axes_[1]], c[axes_[1]] + 1});
        lane(data_.price, index(c)) = static_cast<float>(start[c] / unit_);
    });
    data_.price_anchor = data_.price;
    data_.base_share = static_cast<float>(3 * covered / static_cast<double>(boxes.size()));
    data_.weight = calm_weight_ = 0.08F;
    if (boxes.size() > small_part) {
        const float sparseness =
            std::clamp(data_.base_share / 3, 0.25F, 1.0F);  // many boxes to a cell need calmer ones
        data_.weight = (has_prices ? 0.22F : 1.0F) * sparseness;
        calm_weight_ = 0.055F * sparseness;
    }
    data_.cover_scale = std::ldexp(1.0F, std::min(22, 28 - std::ilogb(std::ranges::max(cover.cells))));
}

void Relaxation::run(int epochs, const Watch& watch) {
    const int group = shifts_.size() > 1 ? 13 : epoch_steps + 1;
    for (int epoch = 0; epoch < epochs && !watch.expired(); ++epoch) {
        for (int first = 0; first <= epoch_steps; first += group)
            run_steps(first, std::min(group, epoch_steps + 1 - first), watch);
        data_.share_anchor = data_.share;
        data_.price_anchor = data_.price;
        data_.weight *= calming_;
    }
}

// The root is found by plain arithmetic, which is the same on every system, as pow is not.
void Relaxation::calm_over(int epochs) {
    const auto last_weight = [&] {
        float weight = data_.weight;
        for (int epoch = 1; epoch < epochs; ++epoch) weight *= calming_;
        return weight;
    };
    for (calming_ = 1; epochs > 1 && last_weight() > calm_weight_;) calming_ *= 0.995F;
}

double Relaxation::shared_value() const {
    std::array<double, lanes> sums{};
    for (std::size_t n = 0; n < data_.strips.size(); ++n)
        for (int l = 0; l < lanes; ++l) sums[l] += data_.share[n].lane[l] * data_.value[n].lane[l];
    return std::accumulate(sums.begin(), sums.end(), 0.0) * unit_;
}

Prices Relaxation::prices() const {
    Prices all;
    for_each_cell({{}, cliques_.shape()}, [&](Cell c) {
        if (const float price = lane(data_.price, index(c)); price > 0)
            all.push_back({cliques_.original(c), price * unit_});
    });
    return all;
}

void Relaxation::copy_shares(std::span<Candidate> boxes) const {
    for (std::size_t n = 0; n < boxes.size(); ++n)
        boxes[n].share = lane_of_[n] == no_lane ? 0 : lane(data_.share, lane_of_[n]);
}

// Four arrays are read and one is written, for boxes and for cells alike.
std::size_t Relaxation::bytes_per_step() const {
    return 5 * sizeof(Vector<float>) * (data_.strips.size() + data_.price.size());
}

}  // namespace stopewright::packing
