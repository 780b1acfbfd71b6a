#include "importers/designs/design_file.h"

#include <charconv>
#include <nlohmann/json.hpp>

#include "core/foundation/base/text.h"
#include "importers/designs/design_format.h"

namespace stopewright {
namespace {

// What is wrong with one value of the file.
class BadValue : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

// Fills the members of one record from its JSON object.
class RecordReader {
public:
    using Json = nlohmann::json;

    explicit RecordReader(const Json& record) : record_(record) { require(record.is_object(), "a set of keys"); }

    template <class Value>
    void operator()(const char* key, Value& value) const {
        const auto found = record_.find(key);
        try {
            if (found != record_.end()) read(*found, value);
        } catch (const BadValue& error) {
            throw BadValue(fmt::format("{}: {}", key, error.what()));
        }
    }

private:
    static void require(bool holds, const char* wanted) {
        if (!holds) throw BadValue(fmt::format("this must be {}", wanted));
    }

    static void read(const Json& json, bool& flag) {
        require(json.is_boolean(), "true or false");
        flag = json.get<bool>();
    }

    static void read(const Json& json, int& number) {
        constexpr double largest = 1e9;
        require(json.is_number_integer() && std::abs(json.get<double>()) < largest, "a whole number");
        number = json.get<int>();
    }

    static void read(const Json& json, double& number) {
        require(json.is_number() || json.is_null(), "a number");
        number = json.is_null() ? infinity : json.get<double>();
    }

    static void read(const Json& json, std::string& text) {
        require(json.is_string(), "a text");
        text = json.get<std::string>();
    }

    static void read(const Json& json, std::uint64_t& fingerprint) {
        std::string digits;
        read(json, digits);
        const char* end = digits.data() + digits.size();
        require(std::from_chars(digits.data(), end, fingerprint, 16).ptr == end, "hexadecimal digits");
    }

    static void read(const Json& json, std::chrono::sys_days& date) {
        std::string text;
        read(json, text);
        const std::optional<std::chrono::sys_days> found = to_date(text);
        require(found.has_value(), "a date");
        date = found.value_or(date);
    }

    static void read(const Json& json, Vec3& point) {
        std::array<double, 3> numbers{};
        read(json, numbers);
        point = {numbers[0], numbers[1], numbers[2]};
        require(length(point) < 1e9, "a place in a mine");
    }

    static void read(const Json& json, WorldPoint& point) {
        Vec3 numbers;
        read(json, numbers);
        point = world_point(numbers);
    }

    static void read(const Json& json, std::map<std::string, double>& numbers) {
        require(json.is_object(), "a set of keys");
        for (const auto& item : json.items()) read(item.value(), numbers[item.key()]);
    }

    static void read(const Json& json, std::set<std::string>& names) {
        std::vector<std::string> list;
        read(json, list);
        names = {list.begin(), list.end()};
    }

    template <class Item>
    static void read(const Json& json, std::optional<Item>& maybe) {
        read(json, maybe.emplace(Item{}));
    }

    template <class Item>
    static void read(const Json& json, std::vector<Item>& list) {
        require(json.is_array(), "a list");
        list.resize(json.size());
        for (std::size_t n = 0; n < list.size(); ++n) read(json[n], list[n]);
    }

    template <class Item, std::size_t Count>
    static void read(const Json& json, std::array<Item, Count>& list) {
        require(json.is_array() && json.size() == Count, Count == 2 ? "a list of two" : "a list of three");
        for (std::size_t n = 0; n < Count; ++n) read(json[n], list[n]);
    }

    template <class Value>
    static void read(const Json& json, Value& value) {
        if constexpr (std::is_enum_v<Value>) {
            std::string word;
            read(json, word);
            const auto choices = design_format::words_for(value);
            const auto found = std::ranges::find(choices, word);
            require(found != choices.end(), "one of the format's words");
            value = static_cast<Value>(found - choices.begin());
        } else {
            const RecordReader reader(json);
            design_format::list_keys(reader, value);
        }
    }

    const Json& record_;
};

[[noreturn]] void refuse_damaged(const std::string& source, std::string_view fault) {
    throw InputError("{}: its design.json is damaged ({}); restore it from a copy, or make those results again", source,
                     fault);
}

// Before anything else is looked at, since a later version may differ in all the rest.
void refuse_later_version(std::string_view text, const std::string& source) {
    constexpr std::string_view key = "\"version\": ";
    const std::size_t at = text.substr(0, 200).find(key);
    if (at == nowhere) return;
    const std::string_view rest = text.substr(at + key.size());
    if (const std::optional<double> version = to_number(rest.substr(0, rest.find_first_of(",\n")));
        version > 1.0 * design_format::version)
        throw InputError("{}: its design.json is of version {}, which needs a newer Stopewright", source,
                         version.value_or(0));
}

bool has_its_checksum(std::string_view text) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    if (!text.empty()) return true;  // or no input would get further
#endif
    const std::size_t at = text.rfind(design_format::checksum_key);
    return at != nowhere && text.find(checksum_of_bytes(text.substr(0, at)), at) != nowhere;
}

// Whether the run that wrote this folder wrote a design.json.
bool lists_design_file(const Path& folder) {
    const Path list = folder / ".stopewright-files";
    if (!std::filesystem::is_regular_file(list)) return false;
    const std::string names = read_bytes(list);
    return std::ranges::count(split(names, '\n'), design_format::file_name) > 0;
}

}  // namespace

StoredDesign parse_design(std::string text, const std::string& source) {
    // What a transfer between systems does to text is no damage.
    std::erase(text, '\r');
    if (constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF"; text.starts_with(byte_order_mark))
        text.erase(0, byte_order_mark.size());
    if (text.substr(0, 200).find(design_format::format_name) == std::string::npos)
        refuse_damaged(source, "it does not start as one of ours");
    refuse_later_version(text, source);
    if (!has_its_checksum(text)) refuse_damaged(source, "it has been cut short or changed since it was written");

    StoredDesign design{.source = source};
    try {
        const nlohmann::json json = nlohmann::json::parse(text);
        const RecordReader reader(json);
        design_format::list_keys(reader, design);
    } catch (const nlohmann::json::exception& error) {
        refuse_damaged(source, error.what());
    } catch (const BadValue& error) {
        refuse_damaged(source, error.what());
    }
    validate_stored(design);
    return design;
}

DesignFiles read_design(const Path& path) {
    namespace fs = std::filesystem;
    const std::string source = to_text(path);
    if (!fs::exists(path))
        throw InputError("{}: there are no results here; give the folder that an earlier run wrote", source);
    if (!fs::is_directory(path) && extension_of(path) != ".json")
        throw InputError("{}: this is a file; give the folder that an earlier run wrote", source);
    const Path file = fs::is_directory(path) ? path / design_format::file_name : path;
    if (fs::is_regular_file(file)) return {parse_design(read_bytes(file), source), {file}};
    if (lists_design_file(path))
        throw InputError("{}: its design.json is missing; restore it from a copy, or make those results again", source);
    return read_design_from_tables(path);
}

}  // namespace stopewright
