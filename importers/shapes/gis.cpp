#include "importers/shapes/shapes.h"

#ifdef STOPEWRIGHT_WITH_GDAL
#include <cpl_vsi.h>
#include <ogr_api.h>

#include "core/foundation/base/text.h"
#include "importers/shapes/gdal_session.h"
#include "importers/text/text_stream.h"

namespace stopewright {
namespace {

std::vector<Vec3> points_of(OGRGeometryH line) {
    std::vector<Vec3> points(OGR_G_GetPointCount(line));
    for (int n = 0; n < std::ssize(points); ++n) OGR_G_GetPoint(line, n, &points[n].x, &points[n].y, &points[n].z);
    return points;
}

void gather_lines(OGRGeometryH geometry, std::vector<std::vector<Vec3>>& lines) {
    if (OGR_G_GetPointCount(geometry) > 1) lines.push_back(points_of(geometry));
    for (int n = 0; n < OGR_G_GetGeometryCount(geometry); ++n) gather_lines(OGR_G_GetGeometryRef(geometry, n), lines);
}

std::string name_of(OGRFeatureH feature) {
    for (const char* field : {"NAME", "Layer"})
        if (const int index = OGR_F_GetFieldIndex(feature, field); index >= 0)
            return to_utf8(OGR_F_GetFieldAsString(feature, index));
    return fmt::format("FEATURE_{}", OGR_F_GetFID(feature));
}

// A drawing's loose LINEs make one string where each starts at the end of the last.
void add_string(std::vector<Polyline>& strings, const std::string& name, std::vector<Vec3> points, bool is_drawing) {
    if (is_drawing && points.size() == 2 && !strings.empty() && strings.back().name == name &&
        !strings.back().is_closed() && strings.back().points.back() == points[0]) {
        strings.back().points.push_back(points[1]);
    } else {
        strings.push_back({static_cast<int>(strings.size()) + 1, name, std::move(points)});
    }
}

// A DXF decoded and trimmed, as a file in GDAL's memory: its reader takes neither UTF-16 nor padded lines.
class CleanDrawing {
public:
    explicit CleanDrawing(const Path& path)
        : name_(fmt::format("/vsimem/{}.dxf", reinterpret_cast<std::uintptr_t>(this))) {
        bool is_value = false;
        for_each_line(path, [&](std::string_view line, std::size_t) {
            if (!is_value && trimmed(line).empty()) return;
            text_.append(trimmed(line)).push_back('\n');
            is_value = !is_value;
        });
        VSIFCloseL(VSIFileFromMemBuffer(name_.c_str(), reinterpret_cast<GByte*>(text_.data()), text_.size(), 0));
    }
    ~CleanDrawing() { VSIUnlink(name_.c_str()); }
    CleanDrawing(const CleanDrawing&) = delete;
    CleanDrawing& operator=(const CleanDrawing&) = delete;

    const std::string& name() const { return name_; }

private:
    std::string name_, text_;
};

}  // namespace

Shapes read_gis(const Path& path) {
    const GdalSession session;
    // Other drivers can be led to other files or to the network by what a file says.
    const std::array<const char*, 4> drivers{"DXF", "ESRI Shapefile", "GPKG", nullptr};
    std::optional<CleanDrawing> drawing;
    if (extension_of(path) == ".dxf") drawing.emplace(path);
    const std::string name = drawing ? drawing->name() : to_text(std::filesystem::absolute(path));
    const Owned<GDALClose> dataset(
        GDALOpenEx(name.c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, drivers.data(), nullptr, nullptr));
    const auto fail = [&] {
        throw InputError("{}: it cannot be read ({}); export it again", to_text(path), CPLGetLastErrorMsg());
    };
    if (!dataset) fail();
    Shapes shapes{GDALGetDriverShortName(GDALGetDatasetDriver(dataset.get())), {}, {}, 0, {path}, {}};
    WireframeSet solids;
    for (int n = 0; n < GDALDatasetGetLayerCount(dataset.get()); ++n) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset.get(), n);
        while (const Owned<OGR_F_Destroy> feature{OGR_L_GetNextFeature(layer)}) {
            if (OGR_F_GetGeometryRef(feature.get()) == nullptr) continue;
            const Owned<OGR_G_DestroyGeometry> geometry(
                OGR_G_GetLinearGeometry(OGR_F_GetGeometryRef(feature.get()), 0, nullptr));
            // A drawing's faces and hatches are not outlines.
            if (!geometry || (drawing && OGR_G_GetDimension(geometry.get()) == 2)) continue;
            std::vector<std::vector<Vec3>> lines;
            gather_lines(geometry.get(), lines);
            for (const std::vector<Vec3>& line : lines)
                if (!std::ranges::all_of(line, [](Vec3 point) { return length(point) < 1e15; }))
                    throw InputError("{}: a point is not a usable number; export it again", to_text(path));
            const bool is_mesh = lines.size() >= 4 && OGR_G_Is3D(geometry.get()) != 0 &&
                                 OGR_G_GetDimension(geometry.get()) == 2 &&
                                 std::ranges::all_of(lines, [](const auto& ring) { return ring.size() == 4; });
            for (std::vector<Vec3>& line : lines)
                is_mesh ? solids.add_face(name_of(feature.get()), std::move(line))
                        : add_string(shapes.strings, name_of(feature.get()), std::move(line), drawing.has_value());
        }
        if (CPLGetLastErrorType() >= CE_Failure) fail();
    }
    shapes.wireframes = solids.take();
    return shapes;
}

}  // namespace stopewright
#else
stopewright::Shapes stopewright::read_gis(const Path& path) {
    throw InputError(
        "{}: this build has no GDAL, which reads such files; export them as Surpac .str or Datamine strings",
        to_text(path));
}
#endif
