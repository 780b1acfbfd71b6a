#pragma once

#include <span>

#include "core/foundation/model/block_model.h"

namespace stopewright {

// Means are weighted by tonnes where the model has a density and by volume otherwise, over the rows that have a value.
struct FieldSummary {
    std::size_t numbers = 0, texts = 0, absents = 0;
    double min = absent, max = absent, mean = absent;
    double weight = 0;  // of the rows that have a number
};

std::vector<double> row_weights(const BlockModel& model);
FieldSummary summarise(const Column& field, std::span<const double> weights);

// Rows with `from` <= grade < `from` + step.
struct GradeBin {
    double from = 0, volume = 0, weight = 0;
    std::vector<double> means;  // of the fields asked for
};

// Bins from 0, or from the lowest grade if that is negative, to the highest grade.
std::vector<GradeBin> grade_bins(const BlockModel& model, const Column& grade, double step,
                                 std::span<const Column* const> fields);

// 1, 2 or 5 times a power of ten, to cut `span` into about `count` steps.
double round_step(double span, int count);

}  // namespace stopewright
