#include "plugin/strategy/case_store.h"

#include "exporters/json.h"
#include "exporters/output_file.h"
#include "exporters/output_folder.h"
#include "plugin/sweep/build_id.h"

namespace stopewright::strategy {
namespace {

// JSON has no NaN, so an absent figure is stored as null.
double figure_in(const Json& json) { return json.is_null() ? absent : json.get<double>(); }

Vec3 point_in(const Json& json) {
    return {json.at(0).get<double>(), json.at(1).get<double>(), json.at(2).get<double>()};
}

Grades grades_in(const Json& json) {
    Grades grades;
    for (const Json& grade : json) grades.emplace_back(grade.at(0).get<std::string>(), figure_in(grade.at(1)));
    return grades;
}

Json json_of(const DesignRecord& record) {
    Json stopes = Json::array();
    for (const DesignRecord::Shape& stope : record.stopes) {
        Json points = Json::array();
        for (const Vec3& point : stope.solid.points) points.push_back(to_json(point));
        stopes.push_back({{"name", stope.name},
                          {"value", stope.value},
                          {"tonnes", stope.tonnes},
                          {"grades", stope.grades},
                          {"points", points},
                          {"triangles", stope.solid.triangles}});
    }
    return {{"stopes", stopes}, {"cut_short", record.cut_short}};
}

void read_into(const Json& json, DesignRecord& record) {
    record.cut_short = json.at("cut_short");
    for (const Json& stope : json.at("stopes")) {
        Mesh solid;
        for (const Json& point : stope.at("points")) solid.points.push_back(point_in(point));
        stope.at("triangles").get_to(solid.triangles);
        record.stopes.push_back(
            {stope.at("name"), std::move(solid), stope.at("value"), stope.at("tonnes"), grades_in(stope.at("grades"))});
    }
}

constexpr std::array<std::pair<const char*, double PlanRecord::*>, 7> figures_of_plan{{
    {"npv", &PlanRecord::npv},
    {"bound", &PlanRecord::bound},
    {"tonnes", &PlanRecord::tonnes},
    {"metres", &PlanRecord::metres},
    {"years", &PlanRecord::years},
    {"npv_by_price", &PlanRecord::npv_by_price},
    {"revenue_by_price", &PlanRecord::revenue_by_price},
}};

Json json_of(const PlanRecord& record) {
    Json json{{"grades", record.grades},
              {"mill_prices", record.mill_prices},
              {"cut_short", record.cut_short},
              {"turns", Json::array()}};
    for (const auto& [name, figure] : figures_of_plan) json[name] = record.*figure;
    for (const PlanRecord::Turn& turn : record.turns)
        json["turns"].push_back({{"low", to_json(turn.box.low)},
                                 {"high", to_json(turn.box.high)},
                                 {"to_wall", to_json(turn.to_wall)},
                                 {"tonnes", turn.tonnes},
                                 {"order", turn.order},
                                 {"period", turn.period},
                                 {"level", turn.level},
                                 {"zone", turn.zone}});
    return json;
}

void read_into(const Json& json, PlanRecord& record) {
    for (const auto& [name, figure] : figures_of_plan) record.*figure = figure_in(json.at(name));
    record.grades = grades_in(json.at("grades"));
    json.at("mill_prices").get_to(record.mill_prices);
    record.cut_short = json.at("cut_short");
    for (const Json& turn : json.at("turns"))
        record.turns.push_back({.box = {point_in(turn.at("low")), point_in(turn.at("high"))},
                                .to_wall = point_in(turn.at("to_wall")),
                                .tonnes = turn.at("tonnes"),
                                .order = turn.at("order"),
                                .period = turn.at("period"),
                                .level = turn.at("level"),
                                .zone = turn.at("zone")});
}

// It covers the record too, so that one that has been damaged or edited is made again, and never half trusted.
std::string seal_of(const std::string& recipe, const Json& record) {
    return checksum_of_bytes(STOPEWRIGHT_VERSION + build_id() + recipe + to_text(record, -1));
}

}  // namespace

CaseStore::CaseStore(Job job, std::optional<Path> folder) : job_(std::move(job)), folder_(std::move(folder)) {}

template <class Record>
std::optional<Record> CaseStore::read(const std::string& name, const std::string& recipe) try {
    if (!folder_) return std::nullopt;
    const Json stored = Json::parse(read_bytes(*folder_ / (name + ".json")));
    if (stored.at("seal") != seal_of(recipe, stored.at("record"))) return std::nullopt;
    const std::scoped_lock lock(mutex_);
    if (!checksums_.are_unchanged(stored.at("inputs").get<StoredInputs>(), job_)) return std::nullopt;
    Record record;
    read_into(stored.at("record"), record);
    return record;
} catch (const Json::exception&) {
    return std::nullopt;
} catch (const InputError&) {
    return std::nullopt;  // there is no record, or one of its inputs has gone
}

template <class Record>
void CaseStore::write(const std::string& name, const std::string& recipe, const Results& from, const Record& record) {
    if (!folder_) return;
    const Json content = json_of(record);
    const Json stored{
        {"seal", seal_of(recipe, content)}, {"inputs", stored_inputs(from.inputs, job_)}, {"record", content}};
    const std::scoped_lock lock(mutex_);
    OutputFolder output(*folder_, false);
    write_file(output.staging() / (name + ".json"), to_text(stored, -1) + "\n");
    output.commit({});
}

std::optional<DesignRecord> CaseStore::design(const std::string& name, const std::string& recipe) {
    return read<DesignRecord>(name, recipe);
}

std::optional<PlanRecord> CaseStore::plan(const std::string& name, const std::string& recipe) {
    return read<PlanRecord>(name, recipe);
}

void CaseStore::store(const std::string& name, const std::string& recipe, const Results& from,
                      const DesignRecord& record) {
    write(name, recipe, from, record);
}

void CaseStore::store(const std::string& name, const std::string& recipe, const Results& from,
                      const PlanRecord& record) {
    write(name, recipe, from, record);
}

}  // namespace stopewright::strategy
