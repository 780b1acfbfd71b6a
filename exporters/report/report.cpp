// Gathers what the page shows. The page itself, in report/, draws it.
#include "exporters/report/report.h"

#include <map>
#include <set>

#include "core/foundation/base/text.h"
#include "core/foundation/model/statistics.h"
#include "exporters/json.h"
#include "exporters/output_file.h"

namespace stopewright {
namespace embedded {
std::string_view report_page();
std::string_view report_style();
std::string_view report_charts();
std::string_view report_views();
std::string_view report_script();
std::string_view three();
}  // namespace embedded
namespace {

Json table_json(const Table& table) {
    Json columns = Json::array();
    for (const Column& column : table.columns) {
        Json values = Json::array();
        for (std::size_t row = 0; row < table.rows; ++row)
            values.push_back(column.has_text(row) ? Json(column.text(row)) : Json(column[row]));
        columns.push_back({{"name", column.name}, {"values", std::move(values)}});
    }
    return columns;
}

// The grade that the views are coloured by.
double shown_grade(const Results& results, std::size_t row) {
    return results.ledger().fields.empty() ? results.site().rock.nsr(row)
                                           : results.site().rock.grade(*results.ledger().fields[0], row);
}

// The levels' floors and backs; or even bands, where stopes float or have no levels.
std::vector<double> band_planes(const Ledger& ledger, const Box& extent) {
    std::set<double> planes{extent.high.z};
    std::map<int, double> floors;
    for (const PlacedStope& stope : ledger.layout.stopes) {
        const double low = bounds(stope.solid.points).low.z;
        double& floor = floors.try_emplace(stope.level, low).first->second;
        floor = std::min(floor, low);
    }
    for (const auto& entry : floors) planes.insert(entry.second);
    if (floors.size() < 2 || floors.size() > 40 || ledger.axes.across == 2)
        return even_planes(extent.low.z, extent.high.z, floors.size() > 40 ? 24 : 6);
    return {planes.begin(), planes.end()};
}

// Each cell's grade in 25 steps up to `top`: its mean, or with `highest`, its richest row.
Json raster(const Results& results, const Lattice& lattice, const Rows& rows, double top, bool highest) {
    Grid<double> grades(lattice.shape());
    const LatticeCutter cutter(lattice, results.site().model_to_framework);
    for (const std::uint32_t row : rows) {
        const double grade = shown_grade(results, row);
        if (grade > 0)
            cutter.cut(results.site().block(row), grades.all(), [&](Cell c, double volume, Vec3) {
                grades[c] = highest ? std::max(grades[c], grade) : grades[c] + grade * volume / lattice.box(c).volume();
            });
    }
    std::string letters;  // a letter for each step keeps the page small
    for (const double grade : grades.cells)
        letters += static_cast<char>('a' + std::clamp(std::ceil(25 * grade / top - 1e-3), 0.0, 25.0));
    return {{"shape", grades.shape}, {"cells", letters}};
}

void add_views(Json& data, const Results& results, double top) {
    const Layout& layout = results.ledger().layout;
    const int strike = results.ledger().axes.strike;
    Box extent;
    for (const PlacedStope& stope : layout.stopes) extent.add(bounds(stope.solid.points));
    if (extent.empty()) return;
    const Box view = extent.grown(0.06 * length(extent.size()));
    const double pixel = std::max({view.size().x, view.size().y, view.size().z}) / 140;
    Lattice plan, section;
    for (int a = 0; a < 3; ++a)
        plan.planes[a] = section.planes[a] =
            even_planes(view.low[a], view.high[a], static_cast<int>(std::ceil(view.size()[a] / pixel)));
    plan.planes[2] = band_planes(results.ledger(), extent);
    section.planes[1 - strike] = {view.low[1 - strike], view.high[1 - strike]};
    const Rows rows = rows_in(results.site(), {view})[0];
    data["views"] = {{"low", to_json(view.low)},
                     {"size", to_json(view.size())},
                     {"strike", strike},
                     {"bands", plan.planes[2]},
                     {"top", top},
                     {"north", to_json(results.site().framework.to_world.placement().rotation[1])},
                     {"plan", raster(results, plan, rows, top, false)},
                     {"section", raster(results, section, rows, top, true)}};
    for (const PlacedStope& stope : layout.stopes) {
        std::vector<std::int64_t> centimetres;
        std::vector<int> corners;
        for (const Vec3& point : stope.solid.points)
            for (int a = 0; a < 3; ++a) centimetres.push_back(std::llround(100 * (point[a] - view.low[a])));
        for (const Triangle& triangle : stope.solid.triangles)
            corners.insert(corners.end(), triangle.begin(), triangle.end());
        data["solids"].push_back({centimetres, corners});
    }
}

// Tonnes and metal at or above each of some cut-offs, for the whole model and for the rock in the stopes.
Json grade_tonnage(const Results& results, double top) {
    constexpr int steps = 40;
    const BlockModel& model = results.source.model;
    std::array<std::array<double, steps + 1>, 4> sums{};
    for (std::size_t row = 0; row < model.blocks.size(); ++row) {
        const double grade = shown_grade(results, row),
                     tonnes = model.blocks[row].volume() * results.site().rock.density(row),
                     mined = tonnes * results.ledger().flags.mined[row];
        if (grade <= 0) continue;
        const auto step = static_cast<std::size_t>(std::min<double>(steps, grade / top * steps));
        for (int n = 0; const double amount : {tonnes, tonnes * grade, mined, mined * grade}) sums[n++][step] += amount;
    }
    for (auto& above : sums) std::partial_sum(above.rbegin(), above.rend(), above.rbegin());
    return {{"cutoffs", even_planes(0, top, steps)}, {"resource", {sums[0], sums[1]}}, {"stopes", {sums[2], sums[3]}}};
}

// A round grade that nearly all graded rock is below.
double top_grade(const Results& results) {
    std::vector<double> grades;
    for (std::size_t row = 0, rows = results.site().rows(); row < rows; row += 1 + rows / 100'000)
        if (shown_grade(results, row) > 0) grades.push_back(shown_grade(results, row));
    if (grades.empty()) return 1;
    const auto high = grades.begin() + std::ssize(grades) * 97 / 100;
    std::ranges::nth_element(grades, high);
    return std::ceil(*high / round_step(*high, 8)) * round_step(*high, 8);
}

}  // namespace

void write_report(const Path& path, const std::string& summary, const Results* results,
                  const std::vector<Table>& tables) {
    Json data{{"summary", Json::parse(summary)}, {"tables", Json::object()}, {"solids", Json::array()}};
    for (const Table& table : tables) data["tables"][table.source] = table_json(table);
    if (results != nullptr) {
        const Ledger& ledger = results->ledger();
        const double top = top_grade(*results);
        data["readAs"] = results->source.choices;
        data["grade"] = ledger.fields.empty() ? "value per tonne" : ledger.fields[0]->name;
        data["gradeUnits"] = Json::object();
        for (const Column* field : ledger.fields)
            data["gradeUnits"][field->name] = unit_of(ledger.problem.economics(), field->name);
        data["tables"]["stopes"] = table_json(results->table);
        data["curves"] = grade_tonnage(*results, top);
        add_views(data, *results, top);
    }
    // With no '<' in the data, nothing in a user's file can end the script element or start another.
    const std::string safe_data = replaced(to_text(data, -1), "<", "\\u003c");
    const std::string_view page = embedded::report_page();
    const std::size_t split_at = page.find("</body>");
    OutputFile file(path);
    file.write(page.substr(0, split_at));
    file.print("<style>{}</style>\n<script type=\"application/json\" id=\"data\">{}</script>\n",
               embedded::report_style(), safe_data);
    if (!data["solids"].empty()) {
        file.write("<script>/* three.js, copyright its authors, under the MIT licence */\n");
        file.write(embedded::three());
        file.write("</script>\n");
    }
    file.print("<script>{}{}{}</script>\n", embedded::report_charts(), embedded::report_views(),
               embedded::report_script());
    file.write(page.substr(split_at));
    file.close();
}

}  // namespace stopewright
