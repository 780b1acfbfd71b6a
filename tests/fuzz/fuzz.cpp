// Any bytes must be read or refused as bad input. The program's name, fuzz_ENDING, chooses the parser.
#include <random>

#include "core/foundation/base/text.h"
#include "exporters/output_file.h"
#include "importers/designs/design_file.h"
#include "importers/file_format.h"
#include "importers/shapes/shapes.h"
#include "plugin/job/plan_reader.h"
#include "plugin/planning/given_tasks.h"

namespace {

using namespace stopewright;

std::string ending;

// The readers take paths, so each input is written out.
struct Folder {
    Path path = std::filesystem::temp_directory_path() / fmt::format("stopewright-fuzz-{}", std::random_device()());

    Folder() { std::filesystem::create_directory(path); }
    ~Folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path, ignored);
    }
};

using Part = std::pair<std::string_view, std::string_view>;  // a name and its bytes

// A zip with its members stored. Their checksums are zero, which a fuzzing build ignores.
std::string zip_of(const std::vector<Part>& parts) {
    const auto number = [](std::size_t value, int bytes) {
        std::string little_endian;
        for (; bytes > 0; --bytes, value >>= 8U) little_endian += static_cast<char>(value & 0xFFU);
        return little_endian;
    };
    std::string members, directory;
    for (const auto& [name, bytes] : parts) {
        const std::string sizes = number(bytes.size(), 4) + number(bytes.size(), 4) + number(name.size(), 2);
        directory += "PK\1\2" + std::string(16, '\0') + sizes + std::string(12, '\0') + number(members.size(), 4);
        directory += name;
        members += "PK\3\4" + std::string(14, '\0') + sizes + number(0, 2);
        members.append(name).append(bytes);
    }
    return members + directory + "PK\5\6" + number(0, 4) + number(parts.size(), 2) + number(parts.size(), 2) +
           number(directory.size(), 4) + number(members.size(), 4) + number(0, 2);
}

// Nearly any change to a zip only spoils its directory, so for "xlsx" the input is one sheet's XML.
std::string workbook_of_sheet(std::string_view sheet) {
    return zip_of({{"xl/workbook.xml", R"(<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>)"},
                   {"xl/_rels/workbook.xml.rels",
                    R"(<Relationships><Relationship Id="a" Type="worksheet" Target="s.xml"/></Relationships>)"},
                   {"xl/s.xml", sheet}});
}

// For "package" it is all the parts, between form feeds, each with its name on its first line.
std::string workbook_of_parts(std::string_view text) {
    std::vector<Part> parts;
    for (const std::string_view part : split(text, '\f')) {
        const std::string_view name = part.substr(0, part.find('\n'));
        parts.emplace_back(name, trimmed(part.substr(name.size())));
    }
    return zip_of(parts);
}

// A Shapefile is three files, and any byte may be in them, so words divide the input. Returns the first, the .shp.
std::string_view write_companions_of_shapefile(std::string_view bytes, const Path& folder) {
    constexpr std::string_view divider = "NEXT FILE";
    for (const char* name : {"input.dbf", "input.shx"}) {
        const std::size_t cut = std::min(bytes.rfind(divider), bytes.size());
        write_file(folder / name, bytes.substr(std::min(cut + divider.size(), bytes.size())));
        bytes = bytes.substr(0, cut);
    }
    return bytes;
}

std::string input_name() {
    if (ending == "wireframe") return "inputtr.csv";
    if (ending == "list") return "links.csv";
    return ending == "package" || ending == "zip" ? "input.xlsx" : "input." + ending;
}

// As far as the programme that would be planned.
void parse_schedule(const Path& file) {
    const bool is_list = ending == "list";
    const std::string text = fmt::format(
        "{{version: 1, economics: {{metals: [{{field: Au, unit: g/t, price: 50, per: g}}], mining_cost: 30}}, plan: "
        "{{tasks: {}, {} period: month, periods: 24, discount_rate: 0.1, start: 2030-01-01, keep_constraints: true, "
        "earliest_predecessor: first}}}}",
        is_list ? "tasks.csv" : input_name(), is_list && file_size(file) > 0 ? "links: links.csv," : "");
    static std::map<std::string, Job> jobs;  // checking one against the schema is slow
    if (!jobs.contains(text)) jobs.emplace(text, parse_job(text, file.parent_path(), {}, StopesSection::needed));
    std::vector<InputRecord> inputs;
    Warnings warnings;
    given_tasks(jobs.at(text), read_task_list(jobs.at(text), inputs), warnings);
}

void parse(const Path& file) {
    if (ending == "yaml") {
        read_job(file, {});
    } else if (ending == "list" || ending == "xml" || ending == "exf") {
        parse_schedule(file);
    } else if (ending == "json") {
        read_design(file);
    } else if (ending == "gpkg" || ending == "shp") {
        read_gis(file);
    } else if (ending == "str") {
        read_strings(file);
    } else if (ending == "dxf") {
        const DrawingSite site{.extent = {{0, 0, 0}, {100, 100, 100}}};
        detect_kind(file) == FileKind::strings ? read_strings(file, "", site) : read_wireframes(file, "", site);
    } else if (ending == "dtm" || ending == "obj" || ending == "ply" || ending == "stl" || ending == "gltf" ||
               ending == "wireframe" || (ending == "omf" && detect_kind(file) != FileKind::model)) {
        read_wireframes(file);
    } else {
        ModelOptions options;
        options.file = file;
        read_model(options);
    }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** arguments) {
    const std::string name = to_text(Path((*arguments)[0]).stem());
    ending = name.substr(name.rfind('_') + 1);
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const Folder folder;
    std::string_view bytes(reinterpret_cast<const char*>(data), size);
    std::string patched;
    if (ending == "omf" && bytes.size() > 60) {
        // The index's offset is put right, which any change in length before it would spoil.
        patched = bytes;
        const std::uint64_t index = patched.rfind("{\"00000000-0000-4000-8000-000000000001");
        std::memcpy(&patched[52], &index, sizeof index);
        bytes = patched;
    }
    static const std::map<std::string, std::string> first_of_pair{
        {"dtm", "input.str"}, {"wireframe", "inputpt.csv"}, {"list", "tasks.csv"}};
    if (first_of_pair.contains(ending)) {
        // A pair in one input: the file of points or tasks, a form feed, then the file of triangles or links.
        const std::size_t cut = std::min(bytes.find('\f'), size);
        write_file(folder.path / first_of_pair.at(ending), bytes.substr(0, cut));
        bytes.remove_prefix(std::min(cut + 1, size));
    }
    if (ending == "shp") bytes = write_companions_of_shapefile(bytes, folder.path);
    if (ending == "xlsx") bytes = patched = workbook_of_sheet(bytes);
    if (ending == "package") bytes = patched = workbook_of_parts(bytes);
    const Path file = folder.path / input_name();
    write_file(file, bytes);
    try {
        parse(file);
    } catch (const BadInput&) {
        return 0;  // a refusal is a right answer
    }
    return 0;
}
