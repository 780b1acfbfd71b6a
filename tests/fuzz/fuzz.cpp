// Any bytes must be read or refused with an InputError. The program's name, fuzz_ENDING, chooses the parser.
#include <minizip/zip.h>

#include <random>

#include "exporters/output_file.h"
#include "importers/file_format.h"
#include "importers/shapes/shapes.h"
#include "plugin/job/job.h"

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

// The input is one sheet's XML, since nearly any change to a zip only spoils its checksum.
void write_workbook(const Path& file, std::string_view sheet) {
    using Part = std::pair<const char*, std::string_view>;
    zipFile zip = zipOpen(to_text(file).c_str(), APPEND_STATUS_CREATE);
    for (const auto& [name, text] :
         {Part("xl/workbook.xml", R"(<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>)"),
          Part("xl/_rels/workbook.xml.rels",
               R"(<Relationships><Relationship Id="a" Type="worksheet" Target="s.xml"/></Relationships>)"),
          Part("xl/s.xml", sheet)}) {
        zipOpenNewFileInZip(zip, name, nullptr, nullptr, 0, nullptr, 0, nullptr, 0, 0);
        zipWriteInFileInZip(zip, text.data(), static_cast<unsigned>(text.size()));
        zipCloseFileInZip(zip);
    }
    zipClose(zip, nullptr);
}

void parse(const Path& file) {
    if (ending == "yaml") {
        read_job(file, {});
    } else if (ending == "str") {
        read_strings(file);
    } else if (ending == "dtm" || ending == "dxf" || ending == "obj" ||
               (ending == "omf" && detect_kind(file) != FileKind::model)) {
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
    if (ending == "dtm") {
        // A pair in one input: the .str, a form feed, then the .dtm.
        const std::size_t cut = std::min(bytes.find('\f'), size);
        write_file(folder.path / "input.str", bytes.substr(0, cut));
        bytes.remove_prefix(std::min(cut + 1, size));
    }
    const Path file = folder.path / ("input." + ending);
    ending == "xlsx" ? write_workbook(file, bytes) : write_file(file, bytes);
    try {
        parse(file);
    } catch (const InputError&) {
        return 0;  // a refusal is a right answer
    }
    return 0;
}
