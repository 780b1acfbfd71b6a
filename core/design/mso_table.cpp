// The stope table with the meanings that Datamine's Mineable Shape Optimiser gives its fields.
#include "core/design/stope_table.h"
#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

// The rock below the cut-off in each solid.
std::vector<Appraisal> waste_in(const Ledger& ledger, const Evaluation& evaluation) {
    const Site& site = ledger.site();
    std::vector<Appraisal> waste = evaluation.solids;
    for (const Take& take : evaluation.takes) {
        Contents piece = site.rock.piece(take.row, take.volume, take.elevation);
        if (piece.waste == piece.volume) continue;
        for (std::size_t n = 0; n < ledger.fields.size(); ++n)
            waste[take.solid].graded[n] -= piece.tonnes * site.rock.grade(*ledger.fields[n], take.row);
        piece.add(site.rock.barren_piece(take.row, piece.waste, take.elevation), -1);
        waste[take.solid].contents.add(piece, -1);
    }
    for (std::size_t n = 0; n < waste.size(); ++n) {
        if (waste[n].contents.volume < 1e-9 * evaluation.solids[n].contents.volume) waste[n].contents = {};
        waste[n].value = site.zones[ledger.layout.stopes[n].zone].limits.rock_value(waste[n].contents);
    }
    return waste;
}

double rounded(double number) { return std::round(number * 1e6) / 1e6 + 0.0; }

}  // namespace

Table mso_table(const Design& design, const Table& stopes) {
    const Ledger& ledger = *design.ledger;
    const std::array kinds{"DILUTED_TOTAL", "DILUTED_WASTE", "UNDILUTED_WASTE"};
    const std::array rock{ledger.evaluation.solids, waste_in(ledger, ledger.evaluation),
                          waste_in(ledger, ledger.has_skins() ? ledger.undiluted : ledger.evaluation)};
    Rows owners;
    std::vector<std::string> bins;
    for (std::uint32_t n = 0; n < stopes.rows; ++n) {
        owners.insert(owners.end(), kinds.size(), n);
        bins.insert(bins.end(), kinds.begin(), kinds.end());
    }
    Table table{"stopes_mso", owners.size(), {picked(stopes.column("NAME"), owners), text_column("BINDESC", bins)}, {}};
    table.columns[0].name = "STOPE";
    const auto add = [&](const std::string& name, auto&& figure) {
        std::vector<double> numbers;
        for (std::size_t row = 0; row < table.rows; ++row)
            numbers.push_back(
                rounded(figure(rock[row % kinds.size()][owners[row]], ledger.layout.stopes[owners[row]])));
        table.columns.push_back(number_column(name, std::move(numbers)));
    };
    add("VOLUME", [](const Appraisal& a, const auto&) { return a.contents.volume; });
    add("TONNES", [](const Appraisal& a, const auto&) { return a.contents.tonnes; });
    add("DENSITY", [](const Appraisal& a, const auto&) {
        return a.contents.volume > 0 ? a.contents.tonnes / a.contents.volume : absent;
    });
    add("VALUE", [](const Appraisal& a, const auto&) { return a.value; });
    // A quad is one cell of the framework, so it is numbered through all the levels.
    int sections = 1;
    for (const PlacedStope& stope : ledger.layout.stopes) sections = std::max(sections, stope.section);
    add("QUAD", [&](const auto&, const PlacedStope& stope) {
        return 1.0 * std::max(0, stope.level - 1) * sections + stope.section;
    });
    add("PASSNUM", [](const auto&, const PlacedStope& stope) { return stope.is_drive ? 3 : stope.is_part ? 2 : 1; });
    add("RESULT", [](const auto&, const auto&) { return 1; });
    for (const std::string_view name :
         words("STOPENUM CUTOFF HEADGRADE XCENTRE YCENTRE ZCENTRE XSTOPE YSTOPE ZSTOPE SLENGTH SHEIGHT "
               "SAVGWID WASFRAC LEVELID PASSTYPE PASSSEQ ISFARHW GROUP SURFACE"))
        table.columns.push_back(picked(stopes.column(name), owners));
    for (std::size_t n = 0; n < ledger.fields.size(); ++n) {
        const std::string& name = ledger.fields[n]->name;
        add(table.find(name) == nullptr ? name : name + "_GRADE",
            [&](const Appraisal& a, const auto&) { return a.contents.tonnes > 0 ? a.grade(n) : absent; });
    }
    return table;
}

}  // namespace stopewright
