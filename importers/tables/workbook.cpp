// An .xlsx sheet as comma-separated text, so that it is read by the same rules as a sheet that was saved as CSV.
#include "importers/tables/csv_layout.h"

#ifdef STOPEWRIGHT_WITH_GDAL
#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <ogr_api.h>

#include <atomic>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "importers/shapes/gdal_session.h"

namespace stopewright {
namespace {

// The workbook's bytes under a name in GDAL's memory, so that nothing in its real name is taken for GDAL's syntax.
class Archive {
public:
    explicit Archive(const Path& path) : bytes_(read_bytes(path)) {
        static std::atomic<int> count;  // GDAL remembers what a zip of each name holds
        name_ = fmt::format("/vsimem/workbook_{}.xlsx", ++count);
        VSIFCloseL(VSIFileFromMemBuffer(name_.c_str(), reinterpret_cast<GByte*>(bytes_.data()), bytes_.size(), 0));
    }
    ~Archive() { VSIUnlink(name_.c_str()); }
    Archive(const Archive&) = delete;
    Archive& operator=(const Archive&) = delete;

    const std::string& name() const { return name_; }

    double unpacked_bytes() const {
        const CPLStringList members(VSIReadDirRecursive(("/vsizip/" + name_).c_str()));
        double sum = 0;
        for (int n = 0; n < members.size(); ++n)
            if (VSIStatBufL found; VSIStatL(member(members[n]).c_str(), &found) == 0)
                sum += static_cast<double>(found.st_size);
        return sum;
    }

    // Formats 9 and 10 are Excel's own percentages.
    bool shows_percentages() const {
        const std::string whole = text_of("xl/styles.xml");
        const std::string_view styles = whole;
        const std::size_t start = std::min(styles.find("<cellXfs"), styles.size());
        const std::string_view used = styles.substr(start, styles.find("</cellXfs") - start);
        return used.find("numFmtId=\"9\"") != used.npos || used.find("numFmtId=\"10\"") != used.npos ||
               styles.find("0%") != styles.npos;
    }

    std::vector<std::string> hidden_sheets() const {
        const CPLXMLTreeCloser tree(CPLParseXMLString(text_of("xl/workbook.xml").c_str()));
        std::vector<std::string> names;
        if (!tree) return names;
        CPLStripXMLNamespace(tree.get(), nullptr, 1);
        const CPLXMLNode* sheets = CPLGetXMLNode(tree.get(), "=workbook.sheets");
        for (const CPLXMLNode* sheet = sheets != nullptr ? sheets->psChild : nullptr; sheet != nullptr;
             sheet = sheet->psNext)
            if (sheet->eType == CXT_Element && !same_letters(CPLGetXMLValue(sheet, "state", "visible"), "visible"))
                names.emplace_back(CPLGetXMLValue(sheet, "name", ""));
        return names;
    }

private:
    std::string text_of(const std::string& path) const {
        constexpr GIntBig most_bytes = 1 << 24;
        GByte* bytes = nullptr;
        if (VSIIngestFile(nullptr, member(path).c_str(), &bytes, nullptr, most_bytes) == 0) return "";
        const Owned<VSIFree> owner(bytes);
        return reinterpret_cast<const char*>(bytes);
    }

    std::string member(const std::string& path) const { return "/vsizip/" + name_ + "/" + path; }

    std::string bytes_, name_;
};

// GDAL would otherwise guess at headers and types, and round what it took for whole numbers.
class CellsAsText {
public:
    CellsAsText() { set("DISABLE", "STRING"); }
    ~CellsAsText() { set(nullptr, nullptr); }
    CellsAsText(const CellsAsText&) = delete;
    CellsAsText& operator=(const CellsAsText&) = delete;

private:
    static void set(const char* headers, const char* types) {
        CPLSetThreadLocalConfigOption("OGR_XLSX_HEADERS", headers);
        CPLSetThreadLocalConfigOption("OGR_XLSX_FIELD_TYPES", types);
    }
};

// Each row is on the line of its own number.
std::string text_of(OGRLayerH sheet) {
    std::string text;
    GIntBig line = 1;
    while (const Owned<OGR_F_Destroy> row{OGR_L_GetNextFeature(sheet)}) {
        for (; line < OGR_F_GetFID(row.get()); ++line) text += '\n';
        for (int n = 0; n < OGR_F_GetFieldCount(row.get()); ++n) {
            std::string cell = OGR_F_GetFieldAsString(row.get(), n);
            std::ranges::replace_if(
                cell, [](unsigned char c) { return c < ' '; }, ' ');
            text += n > 0 ? "," : "";
            text += cell.find_first_of(",\"") == std::string::npos ? cell : '"' + replaced(cell, "\"", "\"\"") + '"';
        }
        text += '\n';
        ++line;
    }
    return text;
}

}  // namespace

Workbook read_workbook(const Path& path) {
    const GdalSession session;
    const Archive archive(path);
    if (archive.unpacked_bytes() > limits::unpacked_workbook_bytes)
        throw InputError("{}: it unpacks to more than {} bytes; save the sheet as CSV", to_text(path),
                         grouped(limits::unpacked_workbook_bytes));
    const CellsAsText as_text;
    const std::array<const char*, 2> drivers{"XLSX", nullptr};
    const Owned<GDALClose> dataset(
        GDALOpenEx(archive.name().c_str(), GDAL_OF_VECTOR, drivers.data(), nullptr, nullptr));
    Workbook workbook;
    for (int n = 0; dataset && n < GDALDatasetGetLayerCount(dataset.get()); ++n) {
        OGRLayerH sheet = GDALDatasetGetLayer(dataset.get(), n);
        workbook.sheets.push_back({to_utf8(OGR_L_GetName(sheet)), std::make_shared<std::string>(text_of(sheet))});
    }
    if (workbook.sheets.empty() || CPLGetLastErrorType() >= CE_Failure)
        throw InputError(
            "{}: it cannot be read as an Excel workbook; it may be damaged or have a password, so save the sheet as "
            "CSV",
            to_text(path));
    const std::vector<std::string> hidden = archive.hidden_sheets();
    for (Workbook::Sheet& sheet : workbook.sheets) sheet.is_hidden = std::ranges::count(hidden, sheet.name) > 0;
    workbook.shows_percentages = archive.shows_percentages();
    return workbook;
}

}  // namespace stopewright
#else
stopewright::Workbook stopewright::read_workbook(const Path& path) {
    throw InputError("{}: this build has no GDAL, which reads Excel workbooks; save the sheet as CSV", to_text(path));
}
#endif
