#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <sstream>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "plugin/job/setting.h"

namespace stopewright {
namespace {

using Style = YAML::EmitterStyle::value;

class Converter {
public:
    Converter(std::string source, bool with_lines) : source_(std::move(source)), with_lines_(with_lines) {}

    std::string place(const YAML::Mark& mark) const {
        return with_lines_ ? fmt::format("{}, line {}", source_, std::max(0, mark.line) + 1) : source_;
    }

    void check_size(const YAML::Mark& mark, int depth, std::size_t values, std::size_t bytes) const {
        if (depth > limits::job_nesting)
            throw InputError("{}: the job nests deeper than {}; simplify it", place(mark), limits::job_nesting);
        if (values > limits::job_values || bytes > limits::job_bytes)
            throw InputError(
                "{}: with its aliases written out, the job holds more than {} values or {} bytes; simplify it",
                place(mark), grouped(limits::job_values), grouped(limits::job_bytes));
    }

    Setting convert(const YAML::Node& node, const YAML::Mark& mark, int depth) {
        Setting setting;
        setting.place = place(mark);
        // Aliases are written out here, so a few lines could otherwise fill the memory.
        bytes_ += node.IsScalar() ? node.Scalar().size() : 0;
        check_size(mark, depth, ++values_, bytes_);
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

// yaml-cpp's tree takes hundreds of bytes for each value, so they are counted before it is built.
class Census : public YAML::EventHandler {
public:
    explicit Census(const Converter& converter) : converter_(converter) {}

    void OnDocumentStart(const YAML::Mark&) override {}
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark& mark, YAML::anchor_t) override { count(mark, depth_); }
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t) override { count(mark, depth_); }
    void OnScalar(const YAML::Mark& mark, const std::string&, YAML::anchor_t, const std::string&) override {
        count(mark, depth_);
    }
    void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t, Style) override {
        count(mark, depth_++);
    }
    void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t, Style) override {
        count(mark, depth_++);
    }
    void OnSequenceEnd() override { --depth_; }
    void OnMapEnd() override { --depth_; }

private:
    void count(const YAML::Mark& mark, int depth) { converter_.check_size(mark, depth, ++values_, 0); }

    const Converter& converter_;
    int depth_ = 0;
    std::size_t values_ = 0;
};

void emit(const Setting& setting, int depth, YAML::Emitter& out) {
    if (setting.kind == Setting::Kind::missing) {
        out << YAML::Null;
    } else if (setting.kind == Setting::Kind::list || setting.kind == Setting::Kind::map) {
        const bool is_map = setting.kind == Setting::Kind::map;
        const auto is_one_value = [](const Setting& item) { return item.items.empty(); };
        if (depth > 1 && std::ranges::all_of(setting.items, is_one_value)) out << YAML::Flow;
        out << (is_map ? YAML::BeginMap : YAML::BeginSeq);
        for (const Setting& item : setting.items) {
            if (item.is_default) continue;
            if (is_map) out << YAML::Key << item.key << YAML::Value;
            emit(item, depth + 1, out);
        }
        out << (is_map ? YAML::EndMap : YAML::EndSeq);
    } else {
        out << setting.text;
    }
}

}  // namespace

std::string to_yaml_text(const Setting& job) {
    YAML::Emitter out;
    emit(job, 0, out);
    return std::string(out.c_str()) + "\n";
}

Setting parse_yaml(const std::string& text, const std::string& source, bool with_lines) {
    Converter converter(source, with_lines);
    // yaml-cpp reads a stray comma between documents for ever, so the text is cut at its second document instead.
    const std::vector<std::string_view> lines = split(text, '\n');
    bool has_content = false, has_ended = false;
    for (std::size_t n = 0; n < lines.size(); ++n) {
        const bool is_marker = lines[n].starts_with("---") || lines[n] == "...";
        has_ended = has_ended || (has_content && is_marker);
        if (lines[n].empty() || lines[n].starts_with('#') || is_marker) continue;
        if (lines[n].starts_with('%') && !has_content) continue;  // a directive, such as %YAML 1.2
        if (has_ended)
            throw InputError("{}, line {}: a second document starts here; keep one job in a file", source, n + 1);
        has_content = true;
    }
    try {
        std::istringstream stream(text);
        Census census(converter);
        YAML::Parser(stream).HandleNextDocument(census);
        const YAML::Node root = YAML::Load(text);
        return converter.convert(root, root.Mark(), 0);
    } catch (const YAML::Exception& error) {
        throw InputError(
            "{}: this is not valid YAML ({}); indent with spaces, not tabs, close every bracket, and quote \"%\"",
            converter.place(error.mark), error.msg);
    }
}

}  // namespace stopewright
