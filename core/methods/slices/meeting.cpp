// Makes walls meet in two ways, by moving the free stopes and by designing lodes, and keeps the better in each sheet.
#include "core/methods/slices/lodes.h"
#include "core/methods/slices/search.h"

namespace stopewright::slices {
namespace {

constexpr double nearly_all = 0.995;  // of the free value: lodes, which start further from it, do not beat this

double value_in(const Sheet& sheet, std::span<const Slices> slices) {
    double sum = 0;
    for (const std::size_t n : sheet.tubes) sum += total_value(slices[n]);
    return sum;
}

}  // namespace

void make_walls_meet(std::span<const TubePlace> places, std::span<const std::optional<Tube>> tubes,
                     std::vector<Slices>& slices, const Watch& watch) {
    const std::vector<Slices> free = slices;
    limit_steps(places, tubes, slices, watch.step(0.4));

    std::vector<Sheet> sheets = sheets_of(places, tubes);
    std::erase_if(sheets,
                  [&](const Sheet& sheet) { return value_in(sheet, slices) >= nearly_all * value_in(sheet, free); });
    std::size_t tubes_left = 0;
    for (const Sheet& sheet : sheets) tubes_left += sheet.tubes.size();
    const Watch annealing = watch.step(0.75);
    std::vector<Slices> lodes(places.size());
    for (const Sheet& sheet : sheets) {
        if (annealing.expired()) break;
        const Watch share = annealing.step(static_cast<double>(sheet.tubes.size()) / static_cast<double>(tubes_left));
        tubes_left -= sheet.tubes.size();
        std::vector<Slices> found = design_lodes(sheet, places, tubes, free, share);
        for (std::size_t n = 0; n < found.size(); ++n) lodes[sheet.tubes[n]] = std::move(found[n]);
    }
    use_step_room(places, tubes, lodes, free, watch);
    for (const Sheet& sheet : sheets)
        if (value_in(sheet, lodes) > value_in(sheet, slices))
            for (const std::size_t n : sheet.tubes) slices[n] = std::move(lodes[n]);
}

}  // namespace stopewright::slices
