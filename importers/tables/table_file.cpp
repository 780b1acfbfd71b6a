#include "importers/tables/table_file.h"

#include "core/foundation/base/text.h"
#include "importers/file_format.h"

namespace stopewright {

TableFile read_table(const Path& path, const CsvHints& hints, const Wanted& wanted) {
    switch (detect_format(path)) {
        case FileFormat::dm:
            return {path, "Datamine .dm", parse_dm(read_bytes(path), to_text(path), wanted), {}};
        case FileFormat::dmx:
            return {path, "Datamine .dmx", parse_dmx(read_bytes(path), to_text(path), wanted), {}};
        case FileFormat::text_table: {
            const CsvLayout layout = detect_layout(path, hints);
            const std::string delimiter = layout.delimiter == '\t'  ? "tabs"
                                          : layout.delimiter == ' ' ? "blanks"
                                                                    : fmt::format("'{}'", layout.delimiter);
            const std::string format = layout.is_gslib
                                           ? "GSLIB"
                                           : fmt::format("text, separated by {}{}", delimiter,
                                                         layout.decimal_mark == ',' ? ", with decimal commas" : "");
            return {path, format, read_csv(path, layout, wanted), layout};
        }
        default:
            throw InputError(
                "{}: this holds strings or wireframes, not a block model or a table; name a CSV, .dm or .dmx file",
                to_text(path));
    }
}

std::vector<std::string> read_column_names(const Path& path, const CsvHints& hints) {
    if (detect_format(path) == FileFormat::text_table) return detect_layout(path, hints).names;
    return read_table(path, hints, [](const std::string&) { return false; }).table.names();
}

}  // namespace stopewright
