#include "plugin/job/job.h"

#include "core/foundation/base/text.h"
#include "core/problem/validation.h"
#include "plugin/console.h"
#include "plugin/job/finance_reader.h"
#include "plugin/job/risk_reader.h"
#include "plugin/job/zone_methods.h"

namespace stopewright {
namespace {

ModelFacts facts_of(const Setting& model) {
    ModelFacts facts;
    if (const Setting& position = model["position"])
        facts.position = position.text == "centre"  ? ModelFacts::Position::centre
                         : position.text == "lower" ? ModelFacts::Position::lower
                                                    : ModelFacts::Position::upper;
    facts.row_size = model["row_size"].maybe_triple();
    facts.origin = model["origin"].maybe_triple();
    facts.parent_size = model["parent_size"].maybe_triple();
    if (const Setting& parents = model["parents"])
        facts.parents = {parents.items[0].whole(), parents.items[1].whole(), parents.items[2].whole()};
    if (const Setting& rotation = model["rotation"]) {
        facts.turns.emplace();
        std::ranges::copy(rotation["angles"].numbers(), facts.turns->degrees.begin());
        for (int n = 0; n < 3; ++n) facts.turns->axes[n] = rotation["axes"].items[n].whole();
        facts.world_origin = rotation["origin"].maybe_triple();
        facts.coordinates_are_local = rotation["coordinates"].text == "local";
    }
    return facts;
}

ModelOptions reading_options(const Setting& model, const Path& file) {
    ModelOptions options;
    options.file = file;
    const Setting& columns = model["columns"];
    if (columns["index"] && columns["centre"]) columns.fail("give centre or index, not both");
    options.coordinates_are_indexes = !!columns["index"];
    options.first_index = model["first_index"].maybe_number();
    options.table = {.names = model["names"].texts(),
                     .coordinates = columns[columns["index"] ? "index" : "centre"].texts(),
                     .decimal_mark = model["decimal_mark"].text[0],
                     .text = text_hints(model, model),
                     .element = model["element"].text,
                     .cell_order = model["cell_order"].text};
    options.size_columns = columns["size"].texts();
    options.density_column = columns["density"].text;
    options.tonnes_column = columns["tonnes"].text;
    options.volume_column = columns["volume"].text;
    options.proportion_column = columns["proportion"].text;
    options.facts = facts_of(model);
    if (!model["units"].is_default) options.units = model["units"].text == "feet" ? Units::feet : Units::metres;
    options.density = model["density"].maybe_number();
    options.density_unit = model["density_unit"].text;
    options.absent_values = model["absent"].numbers();
    options.keep_first_of_overlaps = model["overlaps"].text == "keep_first";
    return options;
}

void apply_overrides(const std::vector<std::string>& overrides, Setting& settings) {
    for (const std::string& change : overrides) {
        const std::size_t equals = change.find('=');
        if (equals == std::string::npos)
            throw InputError("--set {}: write it as key.path=value, such as solver.gap=0", change);
        const std::string value = change.substr(equals + 1);
        const bool is_bare_sign = value == "%" || value == ",";  // which YAML would want quoted
        settings.put(change.substr(0, equals),
                     parse_yaml(is_bare_sign ? "'" + value + "'" : value, "--set " + change, false));
    }
}

void gather_fields(const Setting& setting, std::vector<std::string>& fields) {
    if (setting.key == "field") fields.push_back(setting.text);
    for (const Setting& item : setting.items) gather_fields(item, fields);
}

void gather_fields_of_rules(const Setting& section, std::vector<std::string>& fields) {
    for (const Setting& rule : section.items)
        for (const Setting& item : rule.items)
            if (item.key.ends_with("_field")) fields.push_back(item.text);
}

void gather_texts(const Setting& setting, std::vector<std::string>& texts) {
    if (setting.kind == Setting::Kind::text) texts.push_back(setting.text);
    for (const Setting& item : setting.items) gather_texts(item, texts);
}

Job settled(Job job, const std::vector<std::string>& overrides, StopesSection stopes) {
    apply_overrides(overrides, job.settings);
    if (stopes == StopesSection::optional && !job["stopes"])
        job.settings.put("stopes", parse_yaml("{}", to_text(job.file), false));
    settle_job(job);
    return job;
}

}  // namespace

bool has_method_of_slices(const Job& job) {
    const auto has_slices = [](const Setting& section) { return section["method"].text == "slices"; };
    return has_slices(job["stopes"]) || std::ranges::any_of(job["stopes"]["zones"].items, has_slices);
}

void settle_job(Job& job) {
    check_against_schema(job.settings);
    name_implied_methods(job.settings);
    // The schema holds one default for a key, and this one goes by the method.
    if (job["solver"]["gap"].is_default && has_method_of_slices(job)) {
        Setting gap = job["solver"]["gap"];
        gap.text = "0.01";
        job.settings.put("solver.gap", std::move(gap));
    }
    if (!job["sequence"]["table"] && !job["plan"]["tasks"])
        economics_of(job);  // for its checks, before a large model is read
}

CodePageHints text_hints(const Setting& section, const Setting& job) {
    CodePageHints hints{section["encoding"].text, {}};
    try {
        if (!hints.stated.empty()) CodePage::named(hints.stated);
    } catch (const InputError& error) {
        section["encoding"].fail("{}", error.what());
    }
    gather_texts(job, hints.names);
    return hints;
}

Path Job::path_in(const Setting& name) const {
    if (table_for(name)) return to_path(name.text);
    // A job written on Windows has backslashes.
    Path path = (file.parent_path() / to_path(replaced(name.text, "\\", "/")));
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored)) return path;
    if (const auto found = find_beside(path, to_text(path.filename()))) return *found;
    name.fail("there is no file {}; paths are relative to the job file", to_text(path));
}

std::shared_ptr<const Table> Job::table_for(const Setting& name) const {
    const auto found = tables.find(name.path);
    return found != tables.end() ? found->second : nullptr;
}

void Job::warn(Warnings& all, const Warnings& more) const {
    if (!is_quiet) stopewright::warn(more);
    all.insert(all.end(), more.begin(), more.end());
}

std::string Job::place_of(const std::string& dotted_key) const {
    if (const Setting& found = settings.at(dotted_key)) return found.place;
    const std::size_t dot = dotted_key.rfind('.');
    return dot == std::string::npos ? to_text(file) : place_of(dotted_key.substr(0, dot));
}

Job read_job(const Path& file, const std::vector<std::string>& overrides, StopesSection stopes) {
    Job job{file, parse_yaml(read_job_text(file), to_text(file), true)};
    if (job.settings.kind != Setting::Kind::map)
        throw InputError("{}: this is not a job file; `stopewright init MODEL` writes one", to_text(file));
    job.checksum = checksum(file);
    return settled(std::move(job), overrides, stopes);
}

Job parse_job(const std::string& text, const Path& folder, const std::vector<std::string>& overrides,
              StopesSection stopes) {
    return settled({folder / "job", parse_yaml(text, "job", false), checksum_of_bytes(text)}, overrides, stopes);
}

Setting bare_model_settings(const std::vector<std::string>& overrides) {
    // The rest of a job is stood in for, so that the same schema can check these keys.
    Setting job =
        parse_yaml("{version: 1, model: {file: x, block_size: [1, 1, 1]}, economics: {}, stopes: {}}", "--set", false);
    for (Setting& item : job.items[1].items) item.is_default = true;
    for (const std::string& change : overrides)
        if (!lower_case(change).starts_with("model."))
            throw InputError("--set {}: only keys that start with model. apply here", change);
    apply_overrides(overrides, job);
    check_against_schema(job);
    return job["model"];
}

ModelOptions bare_model_options(const Path& file, const std::vector<std::string>& overrides) {
    return reading_options(bare_model_settings(overrides), file);
}

ModelOptions model_options(const Job& job) {
    const Setting& model = job["model"];
    ModelOptions options = reading_options(model, job.path_in(model["file"]));
    options.table.text = text_hints(model, job.settings);
    options.table.in_memory = job.table_for(model["file"]);
    options.fields = fields_used(job);
    options.signed_fields = signed_fields(job);
    if (const Setting& margin = model["margin"]) {
        // In whole cells, so that the grid stays where it was.
        const Vec3 cell = model["block_size"].triple();
        for (int a = 0; a < 3; ++a)
            options.margin[a] =
                std::ceil((margin.items.empty() ? margin : margin.items[a]).number() / cell[a] - 1e-9) * cell[a];
    }
    return options;
}

Metal metal_in(const Setting& given) {
    const auto unit = std::ranges::find(grade_unit_names, given["unit"].text) - grade_unit_names.begin();
    const auto per = std::ranges::find(mass_unit_names, given["per"].text) - mass_unit_names.begin();
    Metal metal{given["field"].text, static_cast<GradeUnit>(unit), static_cast<MassUnit>(per)};
    given["price"].read_into(metal.price);
    given["recovery"].read_into(metal.recovery);
    given["refining_cost"].read_into(metal.refining_cost);
    given["cost_per_tonne_of_metal"].read_into(metal.cost_per_tonne_of_metal);
    return metal;
}

Economics economics_of(const Job& job) {
    for (const char* section : {"model", "stopes"}) job.settings.need(section, "valuing rock");
    return economics_in(job);
}

Economics economics_in(const Job& job) {
    using Kind = Economics::FieldKind;
    const Setting& given = job.settings.need("economics", "valuing rock");
    if (std::ranges::count_if(words("metals nsr value metal_above_cutoff"),
                              [&](std::string_view key) { return !!given[key]; }) != 1)
        given.fail("give exactly one of metals, nsr, value and metal_above_cutoff");
    Economics economics;
    for (const Setting& metal : given["metals"].items) economics.metals.push_back(metal_in(metal));
    economics.field = given["nsr"]["field"].text;
    if (const Setting& value = given["value"]) {
        economics.field = value["field"].text;
        economics.field_kind = value["per"].text == "block" ? Kind::value_per_block : Kind::value_per_tonne;
        economics.waste_cost = value["waste_cost"].maybe_number();
    } else if (const Setting& metal = given["metal_above_cutoff"]) {
        economics.field = metal["field"].text;
        economics.field_kind = Kind::grade_above_cutoff;
        economics.cutoff = metal["cutoff"].number();
    }
    const bool takes_costs = given["metals"] || given["nsr"];
    economics.mining_cost = takes_costs ? given.need("mining_cost", "valuing rock").number()
                                        : given["mining_cost"].maybe_number().value_or(0);
    economics.processing_cost = given["processing_cost"].number();
    economics.cost_per_depth = given["depth_cost"]["per_metre"].maybe_number().value_or(0);
    economics.surface = given["depth_cost"]["surface"].maybe_number();
    add_finance(job, economics);
    job.locating([&] { validate(economics); });
    return economics;
}

OutputOptions output_options(const Job& job) {
    OutputOptions options{{},
                          job["output"]["crs"].text,
                          !!job["output"]["reserves"],
                          {job["model"]["columns"]["tonnes"].text, job["model"]["columns"]["volume"].text}};
    if (job["economics"]["value"]["per"].text == "block")
        options.amounts.push_back(job["economics"]["value"]["field"].text);
    for (const std::string& format : job["output"]["formats"].texts())
        for (const std::string_view one :
             words(format == "default"
                       ? std::string_view("csv blocks obj dxf surpac datamine outlines flags shares missed report")
                       : format))
            options.formats.emplace(one);
    return options;
}

std::vector<std::string> fields_used(const Job& job) {
    std::vector<std::string> fields = job["output"]["fields"].texts();
    fields.emplace_back("STOPE");
    for (const Setting* list : {&job["output"]["categories"], &job["output"]["reserves"]["by"]})
        std::ranges::copy(list->texts(), std::back_inserter(fields));
    gather_fields(job.settings, fields);
    gather_fields_of_rules(job["stopes"], fields);
    for (const Setting& zone : job["stopes"]["zones"].items) gather_fields_of_rules(zone, fields);
    for (const Setting& grade : job["stopes"]["flat_dilution"]["grades"].items) fields.push_back(grade.key);
    for (const SimulatedField& simulated : simulations_in(job)) {
        fields.push_back(simulated.field);
        std::ranges::copy(simulated.simulations, std::back_inserter(fields));
    }
    return fields;
}

std::vector<std::string> signed_fields(const Job& job) {
    const std::string &value = job["economics"]["value"]["field"].text, &nsr = job["economics"]["nsr"]["field"].text;
    std::vector<std::string> fields{value, nsr};
    for (const SimulatedField& simulated : simulations_in(job))
        if (same_letters(simulated.field, value) || same_letters(simulated.field, nsr))
            std::ranges::copy(simulated.simulations, std::back_inserter(fields));
    return fields;
}

std::vector<std::string> priced_fields(const Job& job) {
    std::vector<std::string> fields;
    if (job["economics"]["value"]["per"].text != "block") gather_fields(job["economics"], fields);
    gather_fields(job["stopes"]["cutoff"], fields);
    gather_fields(job["access"]["ore"], fields);
    return fields;
}

}  // namespace stopewright
