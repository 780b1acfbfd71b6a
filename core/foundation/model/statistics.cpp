#include "core/foundation/model/statistics.h"

#include <tuple>

#include "core/foundation/base/input_error.h"

namespace stopewright {

std::vector<double> row_weights(const BlockModel& model) {
    const bool has_density = !std::ranges::all_of(model.density, is_absent);
    std::vector<double> weights(model.blocks.size());
    for (std::size_t row = 0; row < weights.size(); ++row)
        weights[row] = model.blocks[row].volume() * (!has_density                    ? 1
                                                     : is_absent(model.density[row]) ? 0
                                                                                     : model.density[row]);
    for (std::size_t row = 0; row < model.ore_share.size(); ++row) weights[row] *= model.ore_share[row];
    return weights;
}

FieldSummary summarise(const Column& field, std::span<const double> weights) {
    FieldSummary summary;
    double sum = 0, weight = 0, low = infinity, high = -infinity;
    std::size_t numbers = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) {
        const double value = field[row];
        if (is_absent(value)) {
            ++(field.has_text(row) ? summary.texts : summary.absents);
            continue;
        }
        ++numbers;
        low = std::min(low, value);
        high = std::max(high, value);
        weight += weights[row];
        sum += weights[row] * value;
    }
    summary.numbers = numbers;
    summary.weight = weight;
    if (summary.numbers > 0)
        std::tie(summary.min, summary.max, summary.mean) =
            std::tuple(low, high, std::clamp(sum / summary.weight, low, high));
    return summary;
}

std::vector<GradeBin> grade_bins(const BlockModel& model, const Column& grade, double step,
                                 std::span<const Column* const> fields) {
    const std::vector<double> weights = row_weights(model);
    const FieldSummary range = summarise(grade, weights);
    if (range.numbers == 0) return {};
    const auto index_of = [&](double value) { return std::floor(value / step + 1e-9); };
    const double first = std::min(0.0, index_of(range.min)), count = index_of(range.max) - first + 1;
    if (count > 10'000)
        throw InputError("steps of {} cut {} into more than 10,000 bins; use a larger step", step, grade.name);
    std::vector<GradeBin> bins(static_cast<std::size_t>(count), {0, 0, 0, std::vector<double>(fields.size())});
    std::vector<std::vector<double>> graded_weights(bins.size(), std::vector<double>(fields.size()));
    for (std::size_t row = 0; row < weights.size(); ++row) {
        if (is_absent(grade[row])) continue;
        const auto n = static_cast<std::size_t>(index_of(grade[row]) - first);
        bins[n].volume += model.blocks[row].volume() * (model.ore_share.empty() ? 1 : model.ore_share[row]);
        bins[n].weight += weights[row];
        for (std::size_t f = 0; f < fields.size(); ++f) {
            if (is_absent((*fields[f])[row])) continue;
            bins[n].means[f] += weights[row] * (*fields[f])[row];
            graded_weights[n][f] += weights[row];
        }
    }
    for (std::size_t n = 0; n < bins.size(); ++n) {
        bins[n].from = (first + static_cast<double>(n)) * step;
        for (std::size_t f = 0; f < fields.size(); ++f) bins[n].means[f] /= graded_weights[n][f];
    }
    return bins;
}

double round_step(double span, int count) {
    if (!(span > 0)) return 1;
    const double rough = span / count, power = std::pow(10.0, std::floor(std::log10(rough)));
    return power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
}

}  // namespace stopewright
