#include "importers/xlsx/workbook.h"

#include <cmath>
#include <set>
#include <utility>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "importers/xlsx/cell_formats.h"
#include "importers/xlsx/xml_part.h"

namespace stopewright {
namespace {

struct TooLarge : std::exception {};

// What the cells of every sheet refer to.
struct SharedParts {
    std::vector<std::string> strings;
    std::vector<CellFormat> formats;
    bool counts_from_1904 = false;
    double bytes_left = limits::unpacked_workbook_bytes;  // for text, which a few cells far apart could make vast
};

// A whole number below `end`.
std::size_t index_in(std::string_view text, std::size_t end) {
    const double number = to_number(trimmed(text)).value_or(-1);
    if (number < 0 || number >= static_cast<double>(end) || number != std::floor(number)) throw ZipArchive::Damaged();
    return static_cast<std::size_t>(number);
}

// Joins the runs of a text, but not those that say how Japanese is pronounced.
struct RichText {
    std::string text;
    bool is_phonetic = false;

    void start(std::string_view name) { is_phonetic = is_phonetic || name == "rPh"; }
    void end(std::string_view name, const std::string& run) {
        if (name == "t" && !is_phonetic) text += replaced(run, "_x000D_", "");
        if (name == "rPh") is_phonetic = false;
    }
};

std::vector<std::string> read_shared_strings(ZipArchive& archive, const std::string& member) {
    std::vector<std::string> strings;
    RichText rich;
    read_xml(archive, member,
             {[&](const XmlElement& element) { rich.start(element.name); },
              [&](std::string_view name, const std::string& text) {
                  rich.end(name, text);
                  if (name == "si") strings.push_back(std::exchange(rich.text, ""));
              }});
    return strings;
}

class SheetReader {
public:
    explicit SheetReader(SharedParts& shared) : shared_(shared) {}

    void start(const XmlElement& element) {
        constexpr std::size_t most_rows = 1U << 26U;
        inline_.start(element.name);
        if (element.name == "row") {
            const std::size_t number = element["r"].empty() ? rows_.size() + 1 : index_in(element["r"], most_rows);
            if (number <= rows_.size()) throw ZipArchive::Damaged();
            spend((number - rows_.size()) * sizeof(Row));
            rows_.resize(number, {text_.size(), 0});
            next_column_ = 0;
        } else if (element.name == "c") {
            cell_ = {std::string(element["r"]), std::string(element["t"]), format_of(element["s"])};
            inline_ = {};
        }
    }

    void end(std::string_view name, const std::string& text) {
        inline_.end(name, text);
        if (name == "v") cell_.value = text;
        if (name == "f") cell_.has_formula = true;
        if (name == "c") add_cell();
    }

    // With each row that holds anything made as wide as the widest.
    Workbook::Sheet finish(std::string name, bool is_hidden) {
        std::size_t widest = 0, begin = 0;
        for (const Row& row : rows_) widest = std::max(widest, row.cells);
        std::string text;
        for (const Row& row : rows_) {
            const std::size_t commas = row.cells == 0 ? 0 : widest - row.cells;
            spend(commas);
            text.append(text_, begin, row.end - begin).append(commas, ',').push_back('\n');
            begin = row.end;
        }
        Workbook::Sheet sheet{std::move(name), std::make_shared<std::string>(std::move(text)), is_hidden};
        if (uncalculated_ > 0)
            sheet.warnings.push_back(fmt::format(
                "{} formulas of sheet {} (first {}) have no stored result, and are read as empty; open and save the "
                "workbook in a spreadsheet program",
                grouped(uncalculated_), sheet.name, first_uncalculated_));
        return sheet;
    }

private:
    struct Row {
        std::size_t end = 0, cells = 0;  // of its text; and up to the last that holds anything
    };
    struct Cell {
        std::string place, type;
        CellFormat format = CellFormat::plain;
        std::string value{};
        bool has_formula = false;
    };

    void spend(std::size_t bytes) {
        shared_.bytes_left -= static_cast<double>(bytes);
        if (shared_.bytes_left < 0) throw TooLarge();
    }

    CellFormat format_of(std::string_view style) const {
        const std::size_t number = style.empty() ? 0 : index_in(style, 1U << 30U);
        return number < shared_.formats.size() ? shared_.formats[number] : CellFormat::plain;
    }

    // From a place such as AB12. A cell that gives none follows the last.
    std::size_t column_of_cell() const {
        const std::string letters = upper_case(cell_.place.substr(0, cell_.place.find_first_of("0123456789")));
        std::size_t number = 0;
        for (const char letter : letters) {
            if (letter < 'A' || letter > 'Z' || letters.size() > 3) throw ZipArchive::Damaged();
            number = 26 * number + (letter - 'A' + 1);
        }
        return letters.empty() ? next_column_ : number - 1;
    }

    std::string text_of_cell() const {
        if (cell_.type == "inlineStr" && cell_.value.empty()) return inline_.text;
        if (cell_.value.empty()) return "";
        if (cell_.type == "s") return shared_.strings[index_in(cell_.value, shared_.strings.size())];
        const bool is_date = cell_.format == CellFormat::date && (cell_.type.empty() || cell_.type == "n");
        const std::optional<double> days = is_date ? to_number(cell_.value) : std::nullopt;
        return days ? date_in_words(*days, shared_.counts_from_1904) : cell_.value;
    }

    void add_cell() {
        const std::size_t column = column_of_cell();
        if (rows_.empty() || column < next_column_) throw ZipArchive::Damaged();
        next_column_ = column + 1;
        if (cell_.has_formula && cell_.value.empty() && cell_.type != "str" && uncalculated_++ == 0)
            first_uncalculated_ = cell_.place;
        std::string text = text_of_cell();
        if (text.empty()) return;
        std::ranges::replace_if(
            text, [](unsigned char c) { return c < ' '; }, ' ');
        if (text.find_first_of(",\"") != std::string::npos) text = '"' + replaced(text, "\"", "\"\"") + '"';
        const std::size_t commas = column + 1 - std::max<std::size_t>(rows_.back().cells, 1);
        spend(commas + text.size());
        rows_.back() = {text_.append(commas, ',').append(text).size(), column + 1};
    }

    SharedParts& shared_;
    std::string text_;  // of all the rows, end to end
    std::vector<Row> rows_;
    Cell cell_;
    RichText inline_;
    std::size_t next_column_ = 0, uncalculated_ = 0;
    std::string first_uncalculated_;
};

struct Relationship {
    std::string kind, member;  // the first is such as worksheet or styles
};

std::map<std::string, Relationship> read_relationships(ZipArchive& archive) {
    std::map<std::string, Relationship> by_id;
    read_xml(archive, "xl/_rels/workbook.xml.rels", {[&](const XmlElement& element) {
                 const std::string type(element["Type"]), target(element["Target"]);
                 if (element.name != "Relationship") return;
                 by_id[std::string(element["Id"])] = {type.substr(type.rfind('/') + 1),
                                                      target.starts_with('/') ? target.substr(1) : "xl/" + target};
             }});
    return by_id;
}

SharedParts read_shared_parts(ZipArchive& archive, const std::map<std::string, Relationship>& parts) {
    std::string strings = "xl/sharedStrings.xml", styles = "xl/styles.xml";
    for (const auto& [id, part] : parts) {
        if (part.kind == "sharedStrings") strings = part.member;
        if (part.kind == "styles") styles = part.member;
    }
    SharedParts shared;
    if (archive.has(strings)) shared.strings = read_shared_strings(archive, strings);
    if (archive.has(styles)) shared.formats = read_cell_formats(archive, styles);
    return shared;
}

Workbook read_sheets(ZipArchive& archive) {
    struct Listed {
        std::string name, id;
        bool is_hidden = false;
    };
    const std::map<std::string, Relationship> parts = read_relationships(archive);
    SharedParts shared = read_shared_parts(archive, parts);
    std::vector<Listed> listed;
    read_xml(archive, "xl/workbook.xml", {[&](const XmlElement& element) {
                 if (element["date1904"] == "1" || element["date1904"] == "true") shared.counts_from_1904 = true;
                 if (element.name != "sheet") return;
                 const bool is_hidden = !element["state"].empty() && !same_letters(element["state"], "visible");
                 listed.push_back({std::string(element["name"]), std::string(element["id"]), is_hidden});
             }});

    Workbook workbook{{}, std::ranges::count(shared.formats, CellFormat::percentage) > 0};
    std::set<std::string> members;  // one that many sheets named would be unpacked as often
    for (const Listed& sheet : listed) {
        const auto part = parts.find(sheet.id);
        if (sheet.id.empty() || (part != parts.end() && part->second.kind != "worksheet"))
            continue;  // a chart or macro
        if (part == parts.end() || !members.insert(lower_case(part->second.member)).second) throw ZipArchive::Damaged();
        SheetReader reader(shared);
        read_xml(archive, part->second.member,
                 {[&](const XmlElement& element) { reader.start(element); },
                  [&](std::string_view name, const std::string& text) { reader.end(name, text); }});
        workbook.sheets.push_back(reader.finish(sheet.name, sheet.is_hidden));
    }
    if (workbook.sheets.empty()) throw ZipArchive::Damaged();
    return workbook;
}

}  // namespace

Workbook read_workbook(const Path& path) try {
    ZipArchive archive(path);
    if (archive.unpacked_bytes() > limits::unpacked_workbook_bytes) throw TooLarge();
    return read_sheets(archive);
} catch (const TooLarge&) {
    throw InputError("{}: it unpacks to more than {} bytes; save the sheet as CSV", to_text(path),
                     grouped(limits::unpacked_workbook_bytes));
} catch (const ZipArchive::Damaged&) {
    throw InputError(
        "{}: it cannot be read as an Excel workbook; it may be damaged or have a password, so save the sheet as CSV",
        to_text(path));
}

}  // namespace stopewright
