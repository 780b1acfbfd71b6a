#include "core/foundation/base/text.h"
#include "core/foundation/model/overlaps.h"
#include "importers/models/model_file.h"

namespace stopewright {
namespace {

bool are_identical(const ModelFile& file, std::size_t a, std::size_t b) {
    // An earlier round flagged only the first of two copies.
    const auto agrees = [&](const Column& c) {
        return c.name == "STOPE" || c.name == "MINEFRAC" || c.text(a) == c.text(b);
    };
    return file.blocks[a] == file.blocks[b] && std::ranges::all_of(file.model.table.columns, agrees);
}

// The axis along which two blocks overlap by no more than the rounding of their centres and sizes, if there is one.
std::optional<int> rounded_axis(const Box& a, const Box& b) {
    constexpr double two_decimals = 0.0101, seven_digits = 1.5e-6, most_share = 0.2;
    const Box shared = common(a, b);
    for (int axis = 0; axis < 3; ++axis) {
        const double rounding =
            std::max(two_decimals, std::min(10 * two_decimals, seven_digits * std::abs(shared.low[axis])));
        if (shared.size()[axis] <= std::min(rounding, most_share * std::min(a.size()[axis], b.size()[axis])))
            return axis;
    }
    return std::nullopt;
}

void trim(Box& block, const Box& other, int axis) {
    if (block.centre()[axis] < other.centre()[axis]) {
        block.high[axis] = std::min(block.high[axis], other.low[axis]);
    } else {
        block.low[axis] = std::max(block.low[axis], other.high[axis]);
    }
}

void check_overlaps(ModelFile& file, const ModelOptions& options, Vec3 tolerance) {
    std::vector<std::size_t> copies, clashes;
    std::vector<bool> left_out(file.blocks.size());
    std::size_t first_copied = 0, first_clashed = 0;
    for (const auto [later, earlier] : find_overlaps(file.blocks, tolerance)) {
        if (left_out[later] || left_out[earlier]) continue;
        if (const auto axis = rounded_axis(file.blocks[later], file.blocks[earlier])) {
            if (!options.only_looking && overlap(file.blocks[later], file.blocks[earlier]))
                trim(file.blocks[later], file.blocks[earlier], *axis);
            continue;
        }
        left_out[later] = true;
        const bool is_copy = are_identical(file, later, earlier);
        if ((is_copy ? copies : clashes).empty()) (is_copy ? first_copied : first_clashed) = earlier;
        (is_copy ? copies : clashes).push_back(later);
    }
    file.overlapping_rows = clashes.size();
    const Table& table = file.model.table;
    if (file.csv && !file.csv->lost_digits.empty() && !options.only_looking && copies.size() + clashes.size() > 0)
        throw InputError("{}: {}", table.source, file.csv->lost_digits);
    const char* fate = options.only_looking ? "they are counted here, as written" : "they are left out";
    if (!copies.empty())
        file.warnings.push_back(fmt::format("duplicate rows: {} (the first repeats {}); {}", name_rows(table, copies),
                                            table.row_name(first_copied), fate));
    if (!clashes.empty()) {
        const std::string fault = fmt::format("duplicate or overlapping rows: {} (the first overlaps {})",
                                              name_rows(table, clashes), table.row_name(first_clashed));
        const bool is_widespread = clashes.size() * 4 > file.blocks.size();
        if (!options.only_looking && !options.keep_first_of_overlaps)
            throw InputError(
                "{}: {}. Rock cannot be counted twice: {}, or set model.overlaps: keep_first to leave the later rows "
                "out",
                table.source, fault,
                is_widespread && !file.sizes_are_inferred
                    ? "give model.rotation if the model is rotated, remove the rows"
                : file.sizes_are_inferred ? "export the block sizes if the model has sub-cells, remove the rows"
                                          : "remove them");
        file.warnings.push_back(fmt::format("{}; {}", fault, fate));
    }
    for (std::size_t row = 0; row < left_out.size() && !options.only_looking; ++row)
        if (left_out[row]) file.blocks[row] = {};
}

// The space that all but the ten outermost rows on each side take up, with as much again around it; or, if they fill
// it as a whole model does, with only a block around it.
Box neighbourhood(const std::vector<Box>& blocks) {
    const std::size_t outermost = std::min<std::size_t>(10, blocks.size() / 20);
    Box core;
    double widest = 0;
    for (int a = 0; a < 3; ++a) {
        std::vector<double> lows(outermost + 1, infinity), negated_highs = lows;
        const auto offer = [](std::vector<double>& least, double value) {
            if (value >= least.back()) return;
            least.back() = value;
            std::ranges::sort(least);
        };
        for (const Box& block : blocks) {
            offer(lows, block.low[a]);
            offer(negated_highs, -block.high[a]);
        }
        core.low[a] = lows.back();
        core.high[a] = -negated_highs.back();
        widest = std::max(widest, core.size()[a]);
    }
    double volume = 0;
    for (const Box& block : blocks) volume += core.holds(block) ? block.volume() : 0;
    const Vec3 size = blocks[blocks.size() / 2].size(), span = core.size();
    const bool is_whole =
        volume > 0.999 * core.volume() && span.x > 9 * size.x && span.y > 9 * size.y && span.z > 9 * size.z;
    return core.grown(is_whole ? length(size) : widest);
}

}  // namespace

std::string name_rows(const Table& table, const std::vector<std::size_t>& rows) {
    std::vector<std::string> names;
    for (std::size_t n = 0; n < std::min<std::size_t>(rows.size(), 6); ++n) names.push_back(table.row_name(rows[n]));
    return joined(names) +
           (rows.size() > names.size() ? fmt::format(" and {} more", grouped(rows.size() - names.size())) : "");
}

Box check_rows(ModelFile& file, const ModelOptions& options, Vec3 tolerance, const std::vector<bool>& off_grid) {
    const BlockModel& model = file.model;
    const Box allowed =
        model.frame_is_stated ? model.frame.grown(length(tolerance) + 0.01) : neighbourhood(file.blocks);
    std::vector<std::size_t> strays, misfits;
    Box bounds;
    for (std::size_t row = 0; row < file.blocks.size(); ++row) {
        if (!allowed.holds(file.blocks[row])) {
            strays.push_back(row);
        } else if (off_grid[row]) {
            misfits.push_back(row);
        } else {
            bounds.add(file.blocks[row]);
        }
    }
    if (strays.size() * 2 > file.blocks.size() && !options.only_looking)
        throw InputError(
            "{}: most rows ({}) lie outside the model's stated frame; check its origin, rotation and "
            "model.parent_size",
            model.table.source, name_rows(model.table, strays));
    if (!strays.empty())
        file.warnings.push_back(fmt::format("stray rows {}: {}; no stope reaches them",
                                            model.frame_is_stated ? "outside the model's frame" : "far from all others",
                                            name_rows(model.table, strays)));
    if (!misfits.empty()) {
        file.warnings.push_back(fmt::format("rows off the grid of the others: {}", name_rows(model.table, misfits)));
        // They must not shift the grid, so the frame grows towards them by whole blocks.
        const Vec3 step = file.blocks[misfits[0]].size();
        for (const std::size_t row : misfits) {
            for (int a = 0; a < 3 && !bounds.empty(); ++a) {
                bounds.low[a] -=
                    step[a] * std::max(0.0, std::ceil((bounds.low[a] - file.blocks[row].low[a]) / step[a] - 1e-6));
                bounds.high[a] +=
                    step[a] * std::max(0.0, std::ceil((file.blocks[row].high[a] - bounds.high[a]) / step[a] - 1e-6));
            }
        }
    }
    check_overlaps(file, options, tolerance);
    return bounds;
}

}  // namespace stopewright
