#include <yaml-cpp/yaml.h>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "plugin/job/setting.h"

namespace stopewright {
namespace {

class Converter {
public:
    Converter(std::string source, bool with_lines) : source_(std::move(source)), with_lines_(with_lines) {}

    std::string place(const YAML::Mark& mark) const {
        return with_lines_ ? fmt::format("{}, line {}", source_, std::max(0, mark.line) + 1) : source_;
    }

    Setting convert(const YAML::Node& node, const YAML::Mark& mark, int depth) {
        Setting setting;
        setting.place = place(mark);
        // Aliases are written out here, so a few lines could otherwise fill the memory.
        bytes_ += node.IsScalar() ? node.Scalar().size() : 0;
        if (depth > limits::job_nesting || ++values_ > limits::job_values || bytes_ > limits::job_bytes)
            setting.fail(
                "the job nests deeper than {}, or holds more than {} values with its aliases written out; simplify it",
                limits::job_nesting, grouped(limits::job_values));
        if (node.IsScalar()) {
            setting.kind = Setting::Kind::text;
            setting.text = node.Scalar();
        } else if (node.IsSequence()) {
            setting.kind = Setting::Kind::list;
            for (const auto& item : node) setting.items.push_back(convert(item, item.Mark(), depth + 1));
        } else if (node.IsMap()) {
            setting.kind = Setting::Kind::map;
            for (const auto& entry : node) {
                setting.items.push_back(convert(entry.second, entry.first.Mark(), depth + 1));
                setting.items.back().key = convert(entry.first, entry.first.Mark(), depth + 1).text;
            }
        }
        return setting;
    }

private:
    std::string source_;
    bool with_lines_;
    std::size_t values_ = 0, bytes_ = 0;
};

}  // namespace

Setting parse_yaml(const std::string& text, const std::string& source, bool with_lines) {
    Converter converter(source, with_lines);
    // yaml-cpp reads a stray comma between documents for ever, so the text is cut at its second document instead.
    const std::vector<std::string_view> lines = split(text, '\n');
    bool has_content = false, has_ended = false;
    for (std::size_t n = 0; n < lines.size(); ++n) {
        const bool is_marker = lines[n].starts_with("---") || lines[n] == "...";
        has_ended = has_ended || (has_content && is_marker);
        if (lines[n].empty() || lines[n].starts_with('#') || is_marker) continue;
        if (has_ended)
            throw InputError("{}, line {}: a second document starts here; keep one job in a file", source, n + 1);
        has_content = true;
    }
    try {
        const YAML::Node root = YAML::Load(text);
        return converter.convert(root, root.Mark(), 0);
    } catch (const YAML::Exception& error) {
        throw InputError(
            "{}: this is not valid YAML ({}); indent with spaces, not tabs, close every bracket, and quote \"%\"",
            converter.place(error.mark), error.msg);
    }
}

}  // namespace stopewright
