#include "importers/omf/cell_order.h"

#include <numeric>

#include "core/foundation/base/text.h"
#include "core/foundation/geometry/vec3.h"

namespace stopewright::omf {
namespace {

constexpr std::size_t most_samples = 100'000;

// From 0 to 1, so that one wild value counts for no more than any other change.
double unlikeness(const Column& field, std::size_t a, std::size_t b, double typical) {
    if (field.has_text(a) || field.has_text(b)) return field.codes[a] == field.codes[b] ? 0 : 1;
    if (is_absent(field[a]) || is_absent(field[b])) return is_absent(field[a]) == is_absent(field[b]) ? 0 : 1;
    return field[a] == field[b] ? 0 : std::min(1.0, std::abs(field[a] - field[b]) / (4 * typical));
}

// Cells are sampled in steps that share no factor with the shape, so that every row and column is seen.
template <class Visit>
void for_each_sample(std::size_t cells, Visit&& visit) {
    std::size_t step = 1 + cells / most_samples;
    while (std::gcd(step, cells) > 1) ++step;
    for (std::size_t n = 0; n < cells; n += step) visit(n);
}

// The mean unlikeness of neighbours along each axis.
Vec3 roughness(const Column& field, Cell shape, std::string_view order) {
    const std::size_t cells = cell_count(shape);
    double spread = 0, pairs = 0;
    for_each_sample(cells, [&](std::size_t n) {
        const double apart = std::abs(field[n] - field[(n * 7 + cells / 3 + 1) % cells]);
        spread += std::isfinite(apart) ? apart : 0;
        ++pairs;
    });
    Vec3 rough;
    const std::array strides = strides_of(shape, order);
    for (int a = 0; a < 3; ++a) {
        double count = 0;
        for_each_sample(cells, [&](std::size_t n) {
            if (static_cast<int>(n / strides[a] % shape[a]) + 1 == shape[a]) return;
            rough[a] += unlikeness(field, n, n + strides[a], spread / pairs);
            ++count;
        });
        rough[a] /= std::max(1.0, count);
    }
    return rough;
}

}  // namespace

std::array<std::size_t, 3> strides_of(Cell shape, std::string_view order) {
    const std::size_t x = shape[0], y = shape[1], z = shape[2];
    return order == "xyz" ? std::array<std::size_t, 3>{1, x, x * y} : std::array<std::size_t, 3>{y * z, z, 1};
}

std::string smoother_order(Cell shape, std::span<const Column> fields) {
    constexpr double clearly = 1.05;
    double x_first = 0, z_first = 0;
    for (const Column& field : fields) {
        const Vec3 one = roughness(field, shape, "xyz"), other = roughness(field, shape, "zyx");
        const double sum_of_one = one.x + one.y + one.z, sum_of_other = other.x + other.y + other.z;
        if (sum_of_one + sum_of_other == 0) continue;
        // A field that counts cells along X tells even where the two orders are mirror images.
        if (std::ranges::count(words("i ix x xc"), lower_case(field.name)) > 0 &&
            (one.y + one.z == 0) != (other.y + other.z == 0))
            return one.y + one.z == 0 ? "xyz" : "zyx";
        x_first += sum_of_one / (sum_of_one + sum_of_other);
        z_first += sum_of_other / (sum_of_one + sum_of_other);
    }
    if (x_first + z_first == 0 || std::ranges::count(shape, 1) >= 2 || x_first > clearly * z_first) return "zyx";
    return z_first > clearly * x_first ? "xyz" : "";
}

}  // namespace stopewright::omf
