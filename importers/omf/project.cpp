#include "importers/omf/project.h"

#define ZLIB_CONST
#include <zlib.h>

#include "core/foundation/base/limits.h"
#include "core/foundation/base/text.h"
#include "importers/omf/omf.h"

namespace stopewright::omf {
namespace {

// Nothing if it is damaged, or longer than `most`. Memory grows only with what it really holds.
std::optional<std::string> inflated(std::string_view packed, std::size_t most) {
    constexpr std::size_t piece = std::size_t{1} << 16U;
    z_stream stream{};
    if (packed.size() > UINT_MAX || inflateInit(&stream) != Z_OK) return std::nullopt;
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = static_cast<uInt>(packed.size());
    std::string bytes;
    int status = Z_OK;
    while (status == Z_OK && bytes.size() <= most) {
        bytes.resize(bytes.size() + piece);
        stream.next_out = reinterpret_cast<Bytef*>(bytes.data() + bytes.size() - piece);
        stream.avail_out = piece;
        status = inflate(&stream, Z_NO_FLUSH);
        bytes.erase(bytes.size() - stream.avail_out);
    }
    inflateEnd(&stream);
    return status == Z_STREAM_END && bytes.size() <= most ? std::optional(std::move(bytes)) : std::nullopt;
}

template <class Number>
std::vector<double> all_of_type(ByteReader reader) {
    std::vector<double> numbers(reader.left() / sizeof(Number));
    for (double& number : numbers) number = static_cast<double>(reader.read<Number>());
    return numbers;
}

}  // namespace

Project::Project(const Path& path) : source_(to_text(path)), bytes_(read_bytes(path)) {
    if (!bytes_.starts_with(magic) || bytes_.size() < header_bytes) fail("it has no OMF header");
    if (!std::string_view(bytes_).substr(magic.size()).starts_with(version.substr(0, 8)))
        throw InputError("{}: this is a later version of OMF than 1; export it as OMF version 1", source_);
    ByteReader reader(bytes_, source_, std::endian::little);
    reader.seek(index_offset_at);
    reader.seek(reader.read<std::uint64_t>());
    if (reader.left() > limits::omf_index_bytes)
        throw InputError("{}: its index is longer than {} bytes; export only the elements that are needed", source_,
                         grouped(limits::omf_index_bytes));
    constexpr int deepest = 32;
    const auto is_shallow = [&](int depth, Object::parse_event_t, const Object&) {
        if (depth > deepest) fail("its index nests too deep");
        return true;
    };
    // Python writes these, though JSON has no such words.
    std::string text(reader.take(reader.left()));
    for (const char* word : {"NaN", "-Infinity", "Infinity"})
        for (const char* before : {" ", "["})
            if (text.find(word) != std::string::npos)
                text = replaced(text, std::string(before) + word, std::string(before) + "null");
    index_ = Object::parse(text, is_shallow, false);
    if (!index_.is_object()) fail("its index is not JSON");
    for (const Object& entry : index_)
        if (entry.is_object() && entry.contains("__class__") && entry["__class__"] == "Project") project_ = &entry;
    if (project_ == nullptr) fail("it holds no project");
}

void Project::fail(std::string_view fault) const {
    throw InputError("{}: {}; the file is damaged or cut short, so copy or export it again", source_, fault);
}

std::vector<const Object*> Project::elements(std::string_view kind) const {
    std::vector<const Object*> found;
    for (const Object& identifier : project_->at("elements"))
        if (const Object& element = object(identifier);
            kind.empty() || element.at("__class__").get<std::string>() == kind)
            found.push_back(&element);
    return found;
}

std::string Project::name_of(const Object& element) const {
    if (std::string name(trimmed(element.value("name", ""))); !name.empty()) return name;
    const std::vector<const Object*> all = elements();
    return fmt::format("ELEMENT_{}", std::ranges::find(all, &element) - all.begin() + 1);
}

Vec3 Project::origin_of(const Object& geometry) const {
    Vec3 origin;
    for (const Object* holder : {project_, &geometry})
        if (holder->contains("origin")) origin += triple(holder->at("origin"));
    return origin;
}

std::vector<double> Project::numbers(const Object& array, std::size_t most) const {
    const Object& place = array.at("array");
    ByteReader reader(bytes_, source_, std::endian::little);
    reader.seek(place.at("start").get<std::size_t>());
    const std::size_t most_bytes = std::min(most * sizeof(double), limits::omf_array_bytes);
    const std::optional<std::string> bytes = inflated(reader.take(place.at("length").get<std::size_t>()), most_bytes);
    if (!bytes)
        fail(fmt::format("an array cannot be unpacked, or unpacks to more than {} bytes",
                         grouped(static_cast<double>(most_bytes))));
    const ByteReader values(*bytes, source_, std::endian::little);
    const auto type = place.at("dtype").get<std::string>();
    if (type == "<f8") return all_of_type<double>(values);
    if (type == "<i8") return all_of_type<std::int64_t>(values);
    if (type == "<f4") return all_of_type<float>(values);
    if (type == "<i4") return all_of_type<std::int32_t>(values);
    fail("an array is of an unknown type");
}

Vec3 triple(const Object& list) {
    return {list.at(0).get<double>(), list.at(1).get<double>(), list.at(2).get<double>()};
}

}  // namespace stopewright::omf

namespace stopewright {

FileKind omf_kind(const Path& path, const std::string& element) {
    const omf::Project project(path);
    return project.reading([&] {
        std::vector<std::string> names;
        for (const auto& [kind, holds] : {std::pair("VolumeElement", FileKind::model),
                                          {"SurfaceElement", FileKind::solids},
                                          {"LineSetElement", FileKind::strings}})
            for (const omf::Object* found : project.elements(kind))
                if (same_letters(names.emplace_back(project.name_of(*found)), element) || element.empty()) return holds;
        if (names.empty())
            throw InputError("{}: it holds no block model, surface or lines; export one of those", to_text(path));
        throw InputError("{}: it has no element {}; set model.element to one of {}", to_text(path), element,
                         joined(names));
    });
}

}  // namespace stopewright
