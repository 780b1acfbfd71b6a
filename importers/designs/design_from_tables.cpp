// Results that have no design.json. Their wireframes and tables hold the stopes, the headings and the plan's periods,
// though not what the search knew, so the first revision searches all the ground again.
#include <nlohmann/json.hpp>

#include "core/foundation/base/text.h"
#include "core/foundation/geometry/box_index.h"
#include "importers/designs/design_file.h"
#include "importers/designs/design_format.h"
#include "importers/shapes/shapes.h"
#include "importers/tables/list_file.h"

namespace stopewright {
namespace {

// One of our own tables, in which a missing figure is damage.
class ResultTable {
public:
    explicit ResultTable(const Path& file) {
        const auto is_text = [](const std::string& name) {
            return name == "NAME" || name == "ZONE" || name == "SOURCE";
        };
        const auto is_header = [](const std::vector<std::string>& names) { return names.size() > 2; };
        const ListShape shape{{is_header}, "as they were written", is_text};
        table_ = read_list(file, shape, {.decimal_mark = '.', .text = {"utf-8", {}}}).table;
    }

    std::size_t rows() const { return table_.rows; }
    bool has(std::string_view column, std::size_t row) const {
        const Column* found = table_.find(column);
        return found != nullptr && !is_absent((*found)[row]);
    }

    double number(std::string_view column, std::size_t row) const {
        if (!has(column, row)) fail(column, row);
        return table_.column(column)[row];
    }
    int whole(std::string_view column, std::size_t row) const {
        if (std::abs(number(column, row)) > 1e9) fail(column, row);
        return static_cast<int>(number(column, row));
    }
    Vec3 point(const std::array<const char*, 3>& columns, std::size_t row) const {
        return {number(columns[0], row), number(columns[1], row), number(columns[2], row)};
    }

    // Empty if there is no such column.
    std::string text(std::string_view column, std::size_t row) const {
        return table_.find(column) != nullptr ? table_.column(column).text(row) : "";
    }

    template <class Choice>
    Choice word(std::string_view column, std::size_t row) const {
        const auto choices = design_format::words_for(Choice());
        const auto found = std::ranges::find(choices, text(column, row));
        if (found == choices.end()) fail(column, row);
        return static_cast<Choice>(found - choices.begin());
    }

    [[noreturn]] void fail(std::string_view column, std::size_t row) const {
        throw InputError(
            "{}: {} is missing or is not as it was written; restore the file from a copy, or make those results again",
            table_.place(row), column);
    }

private:
    Table table_;
};

// The heading's end and all the way to it count as needed from now on.
void mark_needed(const std::vector<Heading>& headings, Chainage place, std::vector<double>& needed) {
    for (; place.heading >= 0; place = {headings[place.heading].parent, headings[place.heading].parent_chainage})
        needed[place.heading] = std::max(needed[place.heading], place.metres);
}

// The tables do not say which stopes need a raise or the heading to it. Each goes with the stope that is nearest.
void tie_raises_to_stopes(const std::vector<Heading>& headings, std::vector<StoredStope>& stopes) {
    std::vector<double> needed(headings.size());
    for (const StoredStope& stope : stopes) {
        if (!stope.reach) continue;
        mark_needed(headings, stope.reach->floor, needed);
        mark_needed(headings, stope.reach->back.value_or(stope.reach->floor), needed);
    }
    for (int n = static_cast<int>(headings.size()) - 1; n >= 0 && !stopes.empty(); --n) {
        const Heading& heading = headings[n];
        if (heading.status != Heading::Status::designed || needed[n] > heading.metres - 1e-3) continue;
        const auto distance = [&](const StoredStope& stope) {
            return length(bounds(stope.shape.solid.points).centre() - coordinates(heading.points.back()));
        };
        if (std::optional<Reach>& reach = std::ranges::min_element(stopes, {}, distance)->reach)
            reach->raises.push_back({n, heading.metres});
        mark_needed(headings, {n, heading.metres}, needed);
    }
}

class TablesReader {
public:
    using Json = nlohmann::ordered_json;

    explicit TablesReader(Path folder) : folder_(std::move(folder)), design_{.source = to_text(folder_)} {}

    DesignFiles read() {
        read_summary();
        if (summary_.at("stopes") != 0) read_stopes();
        read_frameworks();
        read_stope_charge();
        if (summary_.contains("access")) read_development();
        if (summary_.contains("plan")) read_plan();
        if (summary_.contains("sequence")) read_sequence();
        validate_stored(design_);
        if (design_.development) tie_raises_to_stopes(design_.development->headings, design_.stopes);
        return {std::move(design_), std::move(files_)};
    }

private:
    bool has(const char* name) const { return std::filesystem::is_regular_file(folder_ / name); }

    const Path& file(const char* name) {
        if (!has(name))
            throw InputError(
                "{}: these results have no design.json and no {}; give the folder that an earlier run wrote, whole",
                design_.source, name);
        return files_.emplace_back(folder_ / name);
    }

    // Null if the job has no such key.
    Json of_job(const std::string& path) const { return summary_.at("job").value(Json::json_pointer(path), Json()); }

    void read_summary() {
        summary_ = Json::parse(read_bytes(file("summary.json")));
        const std::string command = summary_.at("command"), method = summary_.at("method");
        if (command == "sweep" || (command == "compare" && has("compare.csv")))
            throw InputError(
                "{}: these are the results of {}, which holds several designs; give one of the folders within it",
                design_.source, command);
        if (command == "diff" || method == "tasks" || method == "table")
            throw InputError("{}: these results hold no design; give those of run, plan or sequence on a model",
                             design_.source);
        design_.units = of_job("/model/units") == "feet" ? Units::feet : Units::metres;
        design_.basis.model = summary_.at("inputs").at(1).at("checksum");
        design_.job_json = summary_.at("job").dump();
        for (const auto& metal : summary_.at("metal").items()) {
            const double graded = summary_.at("grades").value(metal.key(), 0.0) * summary_.at("tonnes").get<double>();
            if (graded > 0)
                design_.metals.push_back(
                    {metal.key(), metal.value().at("unit"), metal.value().at("contained").get<double>() / graded});
        }
    }

    // What each stope was charged for its access is stated only in a note.
    void read_stope_charge() {
        constexpr std::string_view opening = "The stopes were designed as if each cost ";
        for (const std::string note : summary_.at("notes")) {
            if (!note.starts_with(opening)) continue;
            const std::string figure = note.substr(opening.size(), note.find(' ', opening.size()) - opening.size());
            design_.stope_charge = to_number(replaced(figure, ",", "")).value_or(0);
        }
    }

    // In the first format that holds them exactly.
    std::optional<Path> first_file_of_solids(const std::string& stem) const {
        for (const char* ending : {".obj", ".dxf", ".dtm", "tr.dm", ".omf", ".gpkg"})
            if (has((stem + ending).c_str())) return folder_ / (stem + ending);
        return std::nullopt;
    }

    // Empty if there is no such file.
    std::vector<Wireframe> read_first_solids(const std::string& stem) {
        const std::optional<Path> path = first_file_of_solids(stem);
        if (!path) return {};
        Shapes shapes = read_solids(*path);
        std::ranges::copy(shapes.files, std::back_inserter(files_));
        return std::move(shapes.wireframes);
    }

    // Formats name their solids in different ways, so each stope's is found by its place: the one with the nearest
    // centroid, which must be within the stope's own reach.
    std::vector<Mesh> solids_at(std::span<const Vec3> centres, const std::string& stem) {
        const std::vector<Wireframe> solids = read_first_solids(stem);
        if (solids.size() != centres.size())
            throw InputError(
                "{}: these results have {} stopes, and {} solids in {}.obj, .dxf, .dtm, tr.dm, .omf or .gpkg; "
                "restore those wireframes as they were written",
                design_.source, centres.size(), solids.size(), stem);
        std::vector<Box> boxes;
        for (const Wireframe& solid : solids) boxes.push_back(bounds(solid.mesh.points));
        const BoxIndex index(boxes);
        std::vector<Mesh> found;
        for (const Vec3 centre : centres) {
            std::pair<double, int> nearest{infinity, -1};
            index.near(Box{centre, centre}.grown(1), [&](int n) {
                nearest = std::min(nearest, {length(bulk(solids[n].mesh).centroid() - centre), n});
            });
            constexpr double same_centroid = 0.01;
            if (nearest.second < 0 || (stem == "stopes" && nearest.first > same_centroid))
                throw InputError(
                    "{}: the wireframes have no solid where stopes.csv has a stope, at ({:.1f}, {:.1f}, {:.1f}); "
                    "restore them as they were written, and give redrawn stopes in revise.keep",
                    design_.source, centre.x, centre.y, centre.z);
            found.push_back(solids[nearest.second].mesh);
        }
        return found;
    }

    StoredStope stope_in(const ResultTable& table, std::size_t row) const {
        constexpr int part_stope = 2, drive = 3;  // as PASSTYPE has them
        StoredStope stope{
            .shape = {.solid = {},
                      .level = table.whole("LEVELID", row),
                      .section = table.whole("QUAD", row),
                      .is_part = table.whole("PASSTYPE", row) == part_stope,
                      .name = table.text("NAME", row),
                      .bears_fixed_cost = table.whole("PASSTYPE", row) != drive,
                      .is_drive = table.whole("PASSTYPE", row) == drive,
                      .number = table.whole("STOPE", row),
                      .is_drawn = summary_.at("method") == "drawn"},
            .zone = of_job("/stopes/zones").is_null() && !has("bodies.csv") ? "" : table.text("ZONE", row),
            .figures = {table.number("TONNES", row), table.number("VALUE", row)}};
        for (const auto& grade : summary_.at("grades").items())
            for (const std::string& column : {grade.key(), grade.key() + "_GRADE"})
                if (table.has(column, row))
                    stope.figures.graded[grade.key()] = stope.figures.tonnes * table.number(column, row);
        for (const StoredMetal& metal : design_.metals)
            if (!stope.figures.graded.contains(metal.field)) table.fail(metal.field, row);
        return stope;
    }

    void read_undiluted(std::span<const Vec3> centres) {
        if (!first_file_of_solids("undiluted")) {
            for (StoredStope& stope : design_.stopes) stope.lacks_undiluted = true;
            return;
        }
        std::vector<Mesh> solids = solids_at(centres, "undiluted");
        for (std::size_t n = 0; n < solids.size(); ++n) design_.stopes[n].shape.undiluted = std::move(solids[n]);
    }

    void read_stopes() {
        const ResultTable table(file("stopes.csv"));
        if (summary_.at("stopes") != table.rows())
            throw InputError("{}: stopes.csv has {} stopes, and summary.json has {}; restore them from a copy",
                             design_.source, table.rows(), summary_.at("stopes").dump());
        std::vector<Vec3> centres;
        for (std::size_t row = 0; row < table.rows(); ++row) {
            design_.stopes.push_back(stope_in(table, row));
            centres.push_back(table.point({"XCENTRE", "YCENTRE", "ZCENTRE"}, row));
        }
        for (std::size_t n = 0; Mesh & solid : solids_at(centres, "stopes"))
            design_.stopes[n++].shape.solid = std::move(solid);
        if (summary_.contains("undiluted")) read_undiluted(centres);
        // Stopes that were left out have no solids, and their names are not given again.
        for (const char* section : {"/access/left_out", "/sequence/left_out"})
            for (const Json& name : summary_.value(Json::json_pointer(section), Json::array()))
                design_.history.used_names.insert(upper_case(name.get<std::string>()));
    }

    StoredFramework& framework_named(const std::string& zone) {
        const auto found = std::ranges::find(design_.frameworks, zone, &StoredFramework::name);
        return found != design_.frameworks.end() ? *found : design_.frameworks.emplace_back(StoredFramework{zone});
    }

    void read_frameworks() {
        // As levels_base, or for a zone's own framework as NORTH.azimuth.
        for (const auto& figure : summary_.at("figures").items()) {
            const std::size_t dot = figure.key().rfind('.');
            const std::string zone = dot == nowhere ? "" : figure.key().substr(0, dot);
            const std::string name = figure.key().substr(dot + 1);
            const double number = figure.value().is_number() ? figure.value().get<double>() : 0;
            if (name == "azimuth") framework_named(zone).azimuth = number;
            if (name == "levels_base" || name == "panels_base") framework_named(zone).level_base = number;
            if (name == "sections_base") framework_named(zone).section_base = number;
        }
        if (has("framework.csv")) {
            const ResultTable table(file("framework.csv"));
            for (std::size_t row = 0; row < table.rows(); ++row)
                framework_named(table.text("ZONE", row))
                    .divisions.push_back({table.whole("LEVELID", row),
                                          table.whole("QUAD", row),
                                          {table.number("LEVEL_FROM", row), table.number("LEVEL_TO", row)},
                                          {table.number("SECTION_FROM", row), table.number("SECTION_TO", row)}});
        }
        if (!has("bodies.csv")) return;
        const ResultTable table(file("bodies.csv"));
        for (std::size_t row = 0; row < table.rows(); ++row) {
            if (row == 0 || table.whole("PTN", row) == 1) design_.bodies.push_back({table.text("NAME", row), {}});
            design_.bodies.back().outline.push_back(world_point(table.point({"XP", "YP", "ZP"}, row)));
        }
    }

    // A width of 0 takes the revising job's profile. One of our raises is known by its name.
    HeadingProfile profile_of(const Heading& heading) const {
        for (const Json& raise : of_job("/access/raises")) {
            const char* stem = raise.value("use", "ventilation") == "ventilation" ? "VENT_RAISE" : "ORE_PASS";
            if (heading.name.starts_with(stem)) return {raise.at("diameter"), raise.at("diameter")};
        }
        return {0, 0};
    }

    void read_development() {
        Development& development =
            design_.development.emplace(Development{.least_decline = summary_.at("access").at("decline").at("least")});
        if (summary_.at("stopes") == 0) return;
        const ResultTable headings(file("headings.csv"));
        for (std::size_t row = 0; row < headings.rows(); ++row) {
            Heading& heading = development.headings.emplace_back(
                Heading{.name = headings.text("NAME", row),
                        .kind = headings.word<HeadingKind>("KIND", row),
                        .status = headings.word<Heading::Status>("STATUS", row),
                        .parent = headings.has("PARENT", row) ? headings.whole("PARENT", row) - 1 : -1,
                        .parent_chainage = headings.number("CHAINAGE", row),
                        .source = headings.text("SOURCE", row),
                        .metres = headings.number("METRES", row),
                        .cost = headings.number("COST", row)});
            heading.profile = profile_of(heading);
            if (headings.has("LEVEL", row)) heading.level = headings.number("LEVEL", row);
        }
        const ResultTable points(file("development.csv"));
        for (std::size_t row = 0; row < points.rows(); ++row) {
            const int heading = points.whole("HEADING", row) - 1;
            if (heading < 0 || heading >= std::ssize(development.headings)) points.fail("HEADING", row);
            development.headings[heading].points.push_back(world_point(points.point({"X", "Y", "Z"}, row)));
        }
        const ResultTable reaches(file("stope_access.csv"));
        for (std::size_t row = 0; row < reaches.rows(); ++row) {
            Reach& reach = stope_in_row(reaches, row)
                               .reach.emplace(Reach{.floor = {reaches.whole("FLOOR_HEADING", row) - 1,
                                                              reaches.number("FLOOR_CHAINAGE", row)},
                                                    .haul = reaches.number("HAUL", row)});
            if (reaches.has("BACK_HEADING", row))
                reach.back = {reaches.whole("BACK_HEADING", row) - 1, reaches.number("BACK_CHAINAGE", row)};
        }
    }

    // Those releases numbered their stopes from 1, in order.
    StoredStope& stope_in_row(const ResultTable& table, std::size_t row) {
        const int number = table.whole("STOPE", row);
        if (number < 1 || number > std::ssize(design_.stopes)) table.fail("STOPE", row);
        return design_.stopes[number - 1];
    }

    // A scheduler's own key, or else that of `operations`.
    Json of_scheduler(const std::string& section, const std::string& key) const {
        const Json own = of_job("/" + section + key), shared = of_job("/operations" + key);
        return own.is_null() || (own == 0 && !shared.is_null()) ? shared : own;
    }

    EarlierSchedule& start_schedule(const std::string& section, int periods_a_year) {
        if (const Json start = of_scheduler(section, "/start"); start.is_string())
            design_.history.start = to_date(start.get<std::string>());
        const Json cure_days = of_scheduler(section, "/backfill/cure_days");
        return design_.history.schedule.emplace(
            EarlierSchedule{periods_a_year, cure_days.is_number() ? cure_days.get<double>() : 0});
    }

    void read_plan() {
        using Kind = EarlierWork::Kind;
        const std::map<std::string, int> periods_a_year{{"year", 1}, {"quarter", 4}, {"month", 12}};
        const auto period = periods_a_year.find(of_job("/plan/period").get<std::string>());
        EarlierSchedule& schedule = start_schedule("plan", period != periods_a_year.end() ? period->second : 1);
        schedule.left_out = summary_.at("plan").at("left_out").get<std::set<std::string>>();
        if (summary_.at("stopes") == 0) return;
        const std::map<std::string, Kind> kinds{
            {"stope", Kind::stope}, {"drive_in_ore", Kind::stope}, {"fill", Kind::fill}, {"opening", Kind::opening}};
        const ResultTable tasks(file("tasks.csv"));
        for (std::size_t row = 0; row < tasks.rows(); ++row) {
            if (!tasks.has("START", row)) continue;
            const auto kind = kinds.find(tasks.text("KIND", row));
            EarlierWork& work =
                schedule.work.emplace_back(EarlierWork{.kind = kind != kinds.end() ? kind->second : Kind::heading,
                                                       .name = tasks.text("NAME", row),
                                                       .period = tasks.whole("START", row) - 1});
            work.periods = tasks.whole("END", row) - work.period;
            if (work.kind == Kind::heading) {
                work.from_chainage = tasks.number("FROM_CHAINAGE", row);
                work.to_chainage = tasks.number("TO_CHAINAGE", row);
            }
            schedule.has_days = tasks.has("START_DAY", row);
            work.start_day = schedule.has_days ? tasks.number("START_DAY", row) : work.period * schedule.period_days();
            work.end_day = schedule.has_days ? tasks.number("END_DAY", row)
                                             : (work.period + work.periods) * schedule.period_days();
        }
    }

    // Headings are taken to be driven as far as the mined stopes need them.
    void read_sequence() {
        EarlierSchedule& schedule = start_schedule("sequence", 0);
        if (summary_.at("stopes") == 0) return;
        const ResultTable activities(file("activities.csv"));
        std::map<std::pair<EarlierWork::Kind, std::string>, std::size_t> places;  // a stope may be drawn in two parts
        for (std::size_t row = 0; row < activities.rows(); ++row) {
            const std::string activity = activities.text("ACTIVITY", row);
            if (activity != "extraction" && activity != "backfill") continue;
            const EarlierWork work{.kind = activity == "backfill" ? EarlierWork::Kind::fill : EarlierWork::Kind::stope,
                                   .name = stope_in_row(activities, row).name(),
                                   .start_day = activities.number("START", row),
                                   .end_day = activities.number("END", row)};
            const auto [place, is_first] = places.try_emplace({work.kind, work.name}, schedule.work.size());
            if (is_first) schedule.work.push_back(work);
            schedule.work[place->second].end_day = work.end_day;
        }
    }

    Path folder_;
    StoredDesign design_;
    std::vector<Path> files_;
    Json summary_;
};

}  // namespace

DesignFiles read_design_from_tables(const Path& folder) try {
    return TablesReader(folder).read();
} catch (const nlohmann::json::exception& error) {
    throw InputError("{}: its summary.json is damaged ({}); restore it from a copy, or make those results again",
                     to_text(folder), error.what());
}

}  // namespace stopewright
