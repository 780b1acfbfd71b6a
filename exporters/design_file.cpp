#include "exporters/design_file.h"

#include <fmt/format.h>

#include "core/foundation/base/text.h"
#include "exporters/json.h"
#include "importers/designs/design_format.h"

namespace stopewright {
namespace {

// Spells values as JSON. A number has the fewest digits that read back as the same, and one that is not finite is null.
// Each record of a list starts a line, so that two files can be compared line by line.
class DesignWriter {
public:
    // Writes one key of a record, unless it has nothing to say.
    template <class Value>
    void operator()(const char* key, const Value& value) {
        if (is_empty(value)) return;
        if (text_.back() != '{') text_ += depth_ == 1 ? ",\n" : ", ";
        fmt::format_to(std::back_inserter(text_), "\"{}\": ", key);
        write(value);
    }

    std::string file_of(const StoredDesign& design) {
        text_ =
            fmt::format("{{\"format\": \"{}\",\n\"version\": {}", design_format::format_name, design_format::version);
        depth_ = 1;
        design_format::list_keys(*this, design);
        return fmt::format("{}{}\"{}\"}}\n", text_, design_format::checksum_key, checksum_of_bytes(text_));
    }

private:
    template <class Value>
    static bool is_empty(const Value& value) {
        if constexpr (std::is_same_v<Value, Mesh>) return value.points.empty();
        if constexpr (requires { value.has_value(); }) return !value.has_value();
        if constexpr (std::ranges::range<Value>) return std::ranges::empty(value);
        return false;
    }

    void write(bool flag) { text_ += flag ? "true" : "false"; }
    void write(int number) { text_ += fmt::format_int(number).c_str(); }
    void write(std::uint64_t fingerprint) { text_ += fmt::format("\"{:016x}\"", fingerprint); }
    void write(const std::string& text) { text_ += to_text(Json(text), -1); }
    void write(std::chrono::sys_days date) { write(iso_date(date)); }
    void write(Vec3 point) { write(std::array{point.x, point.y, point.z}); }
    void write(WorldPoint point) { write(coordinates(point)); }

    void write(double number) {
        if (std::isfinite(number)) {
            fmt::format_to(std::back_inserter(text_), "{}", number + 0.0);
        } else {
            text_ += "null";
        }
    }

    void write(const std::map<std::string, double>& numbers) { text_ += to_text(Json(numbers), -1); }

    template <class Value>
    void write(const Value& value) {
        if constexpr (std::is_enum_v<Value>) {
            write(std::string(design_format::words_for(value)[static_cast<std::size_t>(value)]));
        } else if constexpr (requires { value.has_value(); }) {
            write(value.value());
        } else if constexpr (std::ranges::range<Value>) {
            write_list(value);
        } else {
            write_record(value);
        }
    }

    template <class List>
    void write_list(const List& list) {
        using Item = typename List::value_type;
        constexpr bool is_of_records = requires(DesignWriter & key, const Item& item) {
            design_format::list_keys(key, item);
        };
        constexpr int deepest_with_lines = 2;
        text_ += '[';
        for (bool is_first = true; const Item& item : list) {
            if (!std::exchange(is_first, false)) text_ += ',';
            if (is_of_records && depth_ <= deepest_with_lines) text_ += '\n';
            write(item);
        }
        text_ += ']';
    }

    template <class Record>
    void write_record(const Record& record) {
        text_ += '{';
        ++depth_;
        design_format::list_keys(*this, record);
        --depth_;
        text_ += '}';
    }

    std::string text_;
    int depth_ = 0;  // of records within records
};

}  // namespace

StoredDesign stored_form_of(const Results& results) {
    StoredDesign stored = stored_form_of(results.design);
    const std::string of_dormant_development = stored.basis.access_layout;
    stored.basis = results.basis;
    if (!results.design.development) stored.basis.access_layout = of_dormant_development;
    stored.job_json = results.job_json;
    stored.job_folder = to_text(std::filesystem::absolute(results.inputs[0].path).lexically_normal().parent_path());
    if (results.schedule) {
        stored.history.schedule = results.schedule->for_revision;
        stored.history.start = results.schedule->timetable.start;
    }
    return stored;
}

std::string design_file_text(const StoredDesign& design) { return DesignWriter().file_of(design); }

}  // namespace stopewright
