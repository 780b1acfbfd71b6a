#include "core/foundation/evaluation/evaluation.h"

#include <tuple>

#include "core/foundation/base/parallel.h"
#include "core/foundation/evaluation/risk.h"

namespace stopewright {
namespace {

// Rows whose faces were rounded overlap by a hair, which must not cancel the waste in another part of a stope.
// A box is checked cell by cell, as the optimiser's grid is; any other solid as a whole.
double doubly_filled(const Site& site, const Mesh& solid, double volume, std::span<const Take> takes) {
    const Box box = bounds(solid.points);
    const CellBox cells = site.framework.cells_in(box);
    if (volume < box.volume() * (1 - 1e-9) || cells.empty() || cell_count(cells.shape()) > 1'000'000) return 0;
    Lattice lattice = site.framework.lattice(cells);
    for (int a = 0; a < 3; ++a)
        std::tie(lattice.planes[a].front(), lattice.planes[a].back()) = std::pair(box.low[a], box.high[a]);
    const LatticeCutter cutter(lattice, site.model_to_framework);
    Grid<double> filled(lattice.shape());
    for (const Take& take : takes)
        cutter.cut(site.block(take.row), filled.all(), [&](Cell c, double piece, Vec3) { filled[c] += piece; });
    double excess = 0;
    for_each_cell(filled.all(), [&](Cell c) { excess += std::max(0.0, filled[c] - lattice.box(c).volume()); });
    return excess;
}

// `takes` are of this solid alone; the rest of it is barren rock.
Appraisal appraise(const Site& site, const ZonedSolid& solid, std::span<const Take> takes,
                   std::span<const Column* const> fields) {
    Appraisal sum;
    sum.graded.resize(fields.size());
    const Bulk whole = bulk(*solid.mesh);
    double rest = whole.volume + doubly_filled(site, *solid.mesh, whole.volume, takes),
           rest_moment = rest * site.framework.to_world(whole.centroid()).elevation;
    for (const Take& take : takes) {
        add_piece(site, take, take.row, fields, sum);
        rest -= take.volume;
        rest_moment -= take.volume * take.elevation;
    }
    if (rest > 1e-12 * whole.volume) add_piece(site, {0, 0, rest, rest_moment / rest}, Rock::missing, fields, sum);
    sum.contents.volume = whole.volume;
    sum.missing_volume = std::max(0.0, rest);
    const StopeLimits& limits = site.zones[solid.zone].limits;
    if (limits.needs_confidence())
        SimulatedContents(site.rock, takes, sum.missing_volume).put_risk_in(sum.contents, limits.simulations_needed);
    sum.value = solid.bears_fixed_cost ? limits.worth(sum.contents) : limits.rock_value(sum.contents);
    if (solid.is_drive) sum.value = limits.unfilled_value(sum.contents);
    return sum;
}

void take_from(const Site& site, std::size_t row, const RowClipper& clipper, int solid, std::vector<Take>& takes) {
    const auto [volume, centroid] = clipper.inside(site.block(row));
    if (volume > 0)
        takes.push_back({static_cast<std::uint32_t>(row), solid, volume, site.model_to_world(centroid).elevation});
}

}  // namespace

void add_piece(const Site& site, const Take& take, std::size_t row, std::span<const Column* const> fields,
               Appraisal& sum) {
    const Contents piece = site.rock.piece(row, take.volume, take.elevation);
    sum.contents.add(piece);
    sum.waste_tonnes += piece.waste * site.rock.density(row);
    sum.extra_cutoff += piece.tonnes * site.rock.extra_cutoff(row);
    sum.revenue += piece.tonnes * site.rock.nsr(row);
    sum.cutoff_charge += piece.tonnes * site.rock.cutoff_charge(row);
    sum.waste_value += std::min(0.0, piece.value);
    for (std::size_t n = 0; n < fields.size(); ++n) sum.graded[n] += piece.tonnes * site.rock.grade(*fields[n], row);
}

void Appraisal::add(const Appraisal& other) {
    contents.add(other.contents);
    value += other.value;
    waste_tonnes += other.waste_tonnes;
    waste_value += other.waste_value;
    missing_volume += other.missing_volume;
    fill_tonnes += other.fill_tonnes;
    extra_cutoff += other.extra_cutoff;
    revenue += other.revenue;
    cutoff_charge += other.cutoff_charge;
    for (std::size_t n = 0; n < graded.size(); ++n) graded[n] += other.graded[n];
}

Evaluation evaluate(const Site& site, std::span<const ZonedSolid> solids, std::span<const Column* const> fields) {
    constexpr std::size_t batch_size = 2048;
    std::vector<RowClipper> clippers;
    std::vector<Box> boxes;
    for (const ZonedSolid& solid : solids)
        boxes.push_back(clippers.emplace_back(*solid.mesh, site.model_to_framework).bounds().in_model_axes());
    const BoxIndex index(boxes);

    std::vector<std::vector<Take>> batches(batch_count(site.rows(), batch_size));
    in_batches(site.rows(), batch_size, [&](std::size_t batch, std::size_t begin, std::size_t end) {
        index.near_each(
            begin, end, [&](std::size_t row) { return site.block(row).in_model_axes(); },
            [&](std::size_t row, int solid, const Box&) {
                take_from(site, row, clippers[solid], solid, batches[batch]);
            });
    });

    Evaluation result;
    std::vector<std::vector<Take>> by_solid(solids.size());
    std::size_t count = 0;
    for (const std::vector<Take>& batch : batches) count += batch.size();
    result.takes.reserve(count);
    for (std::vector<Take>& batch : batches) {
        for (const Take& take : batch) by_solid[take.solid].push_back(result.takes.emplace_back(take));
        batch = {};
    }
    result.total.graded.resize(fields.size());
    result.solids.resize(solids.size());
    in_parallel(solids.size(),
                [&](std::size_t n) { result.solids[n] = appraise(site, solids[n], by_solid[n], fields); });
    for (const Appraisal& solid : result.solids) result.total.add(solid);
    return result;
}

Contents contents_of(const Site& site, const Mesh& solid, std::span<const std::uint32_t> rows,
                     std::span<const std::uint32_t> whole_rows) {
    const RowClipper clipper(solid, site.model_to_framework);
    std::vector<Take> takes;
    for (const std::uint32_t row : rows) take_from(site, row, clipper, 0, takes);
    for (const std::uint32_t row : whole_rows)
        takes.push_back({row, 0, site.block(row).volume(), site.model_to_world(site.block(row).centre()).elevation});
    return appraise(site, {&solid, 0}, takes, {}).contents;
}

Flags flag_rows(const Site& site, std::span<const Take> takes) {
    Flags flags{std::vector<int>(site.rows()), std::vector<double>(site.rows())};
    for (std::size_t at = 0; at < takes.size();) {
        const std::uint32_t row = takes[at].row;
        const double whole = site.block(row).volume();
        const Take* most = &takes[at];
        double volume = 0;
        for (; at < takes.size() && takes[at].row == row; ++at) {
            volume += takes[at].volume;
            const double lead = (takes[at].volume - most->volume) / whole;
            if (lead > 1e-6 || (lead > -1e-6 && takes[at].solid < most->solid))
                most = &takes[at];  // ties go to the first
        }
        flags.rows_mined_twice += volume > 1.001 * whole ? 1 : 0;
        flags.mined[row] = std::min(1.0, std::round(volume / whole * 1e6) / 1e6);
        flags.stope[row] = flags.mined[row] > 0 ? most->solid + 1 : 0;
    }
    return flags;
}

}  // namespace stopewright
