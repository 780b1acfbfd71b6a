// The faces of an ASCII DXF, in double precision: 3DFACEs and polyface meshes.
#include <set>
#include <utility>

#include "core/foundation/base/text.h"
#include "importers/shapes/shapes.h"
#include "importers/text/text_stream.h"

namespace stopewright {
namespace {

struct Entity {
    std::string kind, layer = "0";
    std::array<Vec3, 4> corners;
    std::array<int, 5> codes{};  // 70 to 74: flags, then a face's vertex numbers
    int corner_count = 0;
    std::size_t line = 0;
};

class DxfReader {
public:
    explicit DxfReader(Path path) : path_(std::move(path)) {}

    void add_pair(int code, std::string_view value, std::size_t line) {
        if (code == 0) {
            finish_entity();
            entity_ = {};
            entity_.kind = upper_case(value);
            entity_.line = line;
            ended_ = ended_ || entity_.kind == "EOF";
        } else if (code == 2 && entity_.kind == "SECTION") {
            in_entities_ = same_letters(value, "ENTITIES");
        } else if (!in_entities_ ||
                   (entity_.kind != "3DFACE" && entity_.kind != "POLYLINE" && entity_.kind != "VERTEX")) {
            return;
        } else if (code == 8) {
            entity_.layer = to_utf8(value);
        } else if (code >= 10 && code < 40 && code % 10 < 4) {
            entity_.corners[code % 10][code / 10 - 1] = number_at(value, path_, line, "a coordinate");
            entity_.corner_count = std::max(entity_.corner_count, code % 10 + 1);
        } else if (code >= 70 && code <= 74) {
            entity_.codes[code - 70] = whole_number_at(value, path_, line, "a flag or vertex number");
        }
    }

    Shapes finish() {
        if (!ended_)
            throw InputError("{}: it does not end with EOF; it is cut short or not a DXF, so export it again",
                             to_text(path_));
        Shapes shapes{"DXF", {}, layers_.take(), 0, {path_}, {}};
        for (const std::string& kind : skipped_)
            shapes.warnings.push_back(fmt::format(
                "{}: its {} entities are passed over; explode them to 3DFACEs, or save as R12", to_text(path_), kind));
        return shapes;
    }

private:
    void finish_entity() {
        if (!in_entities_) return;
        const auto flags = static_cast<unsigned>(entity_.codes[0]);
        if (entity_.kind == "3DFACE") {
            layers_.add_face(entity_.layer, {entity_.corners.begin(), entity_.corners.begin() + entity_.corner_count});
        } else if (entity_.kind == "POLYLINE") {
            polyface_layer_ = (flags & 64U) != 0 ? std::optional(entity_.layer) : std::nullopt;
            vertices_.clear();
            if ((flags & 16U) != 0) skipped_.insert("polygon mesh");
        } else if (entity_.kind == "VERTEX" && polyface_layer_) {
            (flags & 64U) != 0 ? vertices_.push_back(entity_.corners[0]) : add_polyface_face();
        } else if (entity_.kind == "MESH" || entity_.kind == "INSERT" || entity_.kind == "3DSOLID") {
            skipped_.insert(entity_.kind);
        }
    }

    void add_polyface_face() {
        std::vector<Vec3> ring;
        for (const int code : std::span(entity_.codes).subspan(1)) {
            const std::size_t number = std::abs(code);  // a negative one only hides an edge
            if (number > vertices_.size())
                throw InputError("{}, line {}: a face uses vertex {} of {}; export the file again", to_text(path_),
                                 entity_.line, number, vertices_.size());
            if (number > 0) ring.push_back(vertices_[number - 1]);
        }
        layers_.add_face(*polyface_layer_, std::move(ring));
    }

    Path path_;
    Entity entity_;
    bool in_entities_ = false, ended_ = false;
    std::optional<std::string> polyface_layer_;
    std::vector<Vec3> vertices_;
    WireframeSet layers_;
    std::set<std::string> skipped_;
};

}  // namespace

Shapes read_dxf_faces(const Path& path) {
    DxfReader reader(path);
    std::optional<int> code;
    for_each_line(path, [&](std::string_view text, std::size_t line) {
        if (code) {
            reader.add_pair(*std::exchange(code, std::nullopt), trimmed(text), line);
        } else if (!trimmed(text).empty()) {
            code = whole_number_at(text, path, line, "a group code");
        }
    });
    return reader.finish();
}

}  // namespace stopewright
