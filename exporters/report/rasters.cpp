#include "exporters/report/rasters.h"

#include <bit>
#include <set>
#include <utility>

#include "core/foundation/base/parallel.h"

namespace stopewright {
namespace {

constexpr std::uint32_t no_row = UINT32_MAX;

std::vector<double> pixel_planes(const Site& site, const Box& view, const Rows& rows, int axis, int most) {
    const double low = view.low[axis], high = view.high[axis];
    std::set<double> faces{low, high};
    std::array<double, 1024> seen{};  // by a hash of each, which spares nearly every look into the set
    seen.fill(absent);
    for (std::size_t n = 0; n < rows.size() && site.model_to_framework.is_unturned() && std::ssize(faces) <= 2 * most;
         ++n) {
        const Box reach = site.reach_of(rows[n]);
        for (const double face : {reach.low[axis], reach.high[axis]}) {
            const std::uint64_t slot = std::bit_cast<std::uint64_t>(face) * 0x9E3779B97F4A7C15U >> 54U;
            if (std::exchange(seen[slot], face) != face)
                faces.insert(std::clamp(std::round(face * 100) / 100, low, high));
        }
    }
    if (site.model_to_framework.is_unturned() && std::ssize(faces) <= 2 * most) return {faces.begin(), faces.end()};
    const double longest = std::max({view.size().x, view.size().y, view.size().z});
    return even_planes(low, high, static_cast<int>(std::ceil(most * std::sqrt((high - low) / longest))));
}

// The row at each pixel, line by line.
std::vector<std::uint32_t> rows_at(const Site& site, const Stack& stack, const Rows& rows,
                                   std::optional<double> place) {
    const Cell shape = stack.pixels.shape();
    std::vector<std::uint32_t> found(cell_count(shape), no_row);
    const Placement to_model = site.model_to_framework.inverse().placement();
    for (const std::uint32_t row : rows) {
        const Box reach = site.reach_of(row);
        const bool is_plain = site.model_to_framework.is_unturned() || !place;
        for_each_cell(stack.pixels.cells_in(reach), [&](Cell c) {
            Vec3 point = stack.pixels.box(c).centre();
            point[stack.axis] = place.value_or(reach.centre()[stack.axis]);
            if (!(is_plain ? reach.holds(point) : site.block(row).in_model_axes().holds(to_model(point)))) return;
            std::uint32_t& shown = found[std::size_t{1} * c[stack.v] * shape[stack.u] + c[stack.u]];
            if (shown == no_row || site.rock.nsr(row) > site.rock.nsr(shown)) shown = row;
        });
    }
    return found;
}

std::string letters_of(std::span<const std::uint32_t> rows, std::size_t width, const Layer& layer) {
    std::string text, last;
    for (std::size_t start = 0; start < rows.size(); start += width) {
        const auto own = rows.subspan(start, width);
        if (start > 0 && std::ranges::equal(own, rows.subspan(start - width, width))) {
            text += '=';
            continue;
        }
        std::string line;
        int colour = -1, count = 0;
        const auto end_run = [&] {
            if (count > 0) line += static_cast<char>(colour < 26 ? 'A' + colour : 'a' + colour - 26);
            if (count > 1) line += std::to_string(count);
        };
        for (std::size_t n = 0; n < width; ++n, ++count) {
            if (n > 0 && own[n] == own[n - 1]) continue;
            const int next = own[n] == no_row ? 0 : layer(own[n]);
            if (next == colour) continue;
            end_run();
            colour = next;
            count = 0;
        }
        if (colour > 0) end_run();
        text += start > 0 && line == last ? "=" : line + ";";
        last = std::move(line);
    }
    return text;
}

}  // namespace

void draw_rasters(const Site& site, const Box& view, const Rows& rows, std::span<const Layer> layers, int most_pixels,
                  Stack& stack) {
    stack.pixels.planes[stack.axis] = {view.low[stack.axis], view.high[stack.axis]};
    for (const int axis : {stack.u, stack.v})
        stack.pixels.planes[axis] = pixel_planes(site, view, rows, axis, most_pixels);
    std::vector<Rows> cut(stack.places.size());
    for (std::size_t n = 0; n < rows.size() && !cut.empty(); ++n) {
        const Box reach = site.reach_of(rows[n]);
        auto place = std::ranges::lower_bound(stack.places, reach.low[stack.axis]);
        for (; place != stack.places.end() && *place < reach.high[stack.axis]; ++place)
            cut[place - stack.places.begin()].push_back(rows[n]);
    }
    stack.rasters.assign(std::max<std::size_t>(1, cut.size()), {});
    in_parallel(stack.rasters.size(), [&](std::size_t n) {
        const auto found =
            cut.empty() ? rows_at(site, stack, rows, std::nullopt) : rows_at(site, stack, cut[n], stack.places[n]);
        for (const Layer& layer : layers)
            stack.rasters[n].push_back(letters_of(found, stack.pixels.shape()[stack.u], layer));
    });
}

}  // namespace stopewright
