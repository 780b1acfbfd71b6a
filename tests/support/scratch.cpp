#include "support/scratch.h"

#include <random>

#include "core/foundation/base/text.h"
#include "exporters/json.h"
#include "importers/files.h"
#include "plugin/command_line.h"

namespace stopewright::test {

namespace fs = std::filesystem;

double JsonText::number(const std::string& pointer) const {
    return Json::parse(source).at(Json::json_pointer(pointer));
}

std::string JsonText::text(const std::string& pointer) const {
    const Json value = Json::parse(source).at(Json::json_pointer(pointer));
    return value.is_string() ? value.get<std::string>() : value.dump();
}

Scratch::Scratch()
    : folder_(fs::temp_directory_path() / fmt::format("stopewright-{:x}", std::random_device()())),
      before_(fs::current_path()) {
    fs::create_directories(folder_);
    fs::current_path(folder_);
}

Scratch::~Scratch() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
    fs::remove_all(folder_, ignored);
}

fs::path Scratch::path(const std::string& name) const { return folder_ / to_path(name); }

void Scratch::write(const std::string& name, const std::string& bytes) const {
    fs::create_directories(path(name).parent_path());
    std::ofstream(path(name), std::ios::binary) << bytes;
}

std::string Scratch::read(const std::string& name) const { return read_bytes(path(name)); }

std::vector<double> Scratch::column(const std::string& csv, const std::string& name) const {
    const std::string text = read(csv);
    const auto lines = split(trimmed(text), '\n'), names = split(lines[0], ',');
    const std::size_t index = std::ranges::find(names, name) - names.begin();
    std::vector<double> numbers;
    for (std::size_t n = 1; n < lines.size(); ++n)
        numbers.push_back(to_number(split(lines[n], ',').at(index)).value_or(NAN));
    return numbers;
}

Outcome Scratch::run(const std::vector<std::string>& arguments) {
    testing::internal::CaptureStdout();
    testing::internal::CaptureStderr();
    const int status = run_command_line(arguments);
    return {status, testing::internal::GetCapturedStdout(), testing::internal::GetCapturedStderr()};
}

JsonText Scratch::solve(const std::vector<std::string>& changes, const std::string& command) const {
    std::vector<std::string> arguments{command, "job.yaml", "-o", "out"};
    for (const std::string& change : changes) arguments.insert(arguments.end(), {"--set", change});
    if (const Outcome outcome = run(arguments); outcome.status != 0) throw std::runtime_error(outcome.errors);
    return {read("out/summary.json")};
}

void Scratch::expect_refusal(const std::vector<std::string>& arguments, const std::vector<std::string>& mentions) {
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2) << joined(arguments, " ") << "\n" << outcome.errors;
    for (const std::string& mention : mentions)
        EXPECT_NE(outcome.errors.find(mention), std::string::npos) << mention << " is not in: " << outcome.errors;
}

void Scratch::write_model(Cell shape, Vec3 cell, const Field& value,
                          const std::vector<std::pair<std::string, Field>>& more, Vec3 origin) const {
    std::string text = "XC,YC,ZC,XINC,YINC,ZINC,XMORIG,YMORIG,ZMORIG,NX,NY,NZ,DENSITY,V";
    for (const auto& field : more) text += "," + field.first;
    for_each_cell({{}, shape}, [&](Cell c) {
        const Vec3 centre = origin + Vec3{(c[0] + 0.5) * cell.x, (c[1] + 0.5) * cell.y, (c[2] + 0.5) * cell.z};
        text += fmt::format("\n{},{},{},{},{},{},{},{},{},{},{},{},1,{}", centre.x, centre.y, centre.z, cell.x, cell.y,
                            cell.z, origin.x, origin.y, origin.z, shape[0], shape[1], shape[2], value(c));
        for (const auto& field : more) text += fmt::format(",{}", field.second(c));
    });
    write("model.csv", text + "\n");
}

void Scratch::write_job(Vec3 cell, const std::string& stopes) const {
    write("job.yaml", fmt::format("version: 1\nmodel: {{file: model.csv, block_size: [{}, {}, {}], waste_density: 1}}\n"
                                  "economics: {{value: {{field: V, per: tonne, waste_cost: 1}}}}\nstopes: {{{}}}\n"
                                  "solver: {{gap: 0}}\noutput: {{formats: [csv, obj]}}\n",
                                  cell.x, cell.y, cell.z, stopes));
}

std::string shared_file(const std::string& name) {
    const Path file = to_path(STOPEWRIGHT_SOURCE_DIR).parent_path() / "shared" / name;
    return fs::exists(file) ? to_text(file) : "";
}

std::string sample_job(const std::string& name) {
    return fmt::format("{}/samples/{}/job.yaml", STOPEWRIGHT_SOURCE_DIR, name);
}

}  // namespace stopewright::test
