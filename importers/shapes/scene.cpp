#include "importers/shapes/shapes.h"

#ifdef STOPEWRIGHT_WITH_ASSIMP
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>

#include "core/foundation/base/text.h"
#include "importers/text/text_stream.h"

namespace stopewright {
namespace {

void gather(const aiScene& scene, const aiNode& node, aiMatrix4x4t<double> placement, const std::string& name,
            WireframeSet& set) {
    placement *= static_cast<aiMatrix4x4t<double>>(node.mTransformation);
    for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
        const aiMesh& source = *scene.mMeshes[index];
        Mesh mesh;
        for (const aiVector3D& vertex : std::span(source.mVertices, source.mNumVertices)) {
            const auto p = placement * aiVector3t<double>(vertex.x, vertex.y, vertex.z);
            mesh.points.push_back({p.x, p.y, p.z});
        }
        for (const aiFace& face : std::span(source.mFaces, source.mNumFaces))
            mesh.add_face(std::vector<int>(face.mIndices, face.mIndices + face.mNumIndices));
        set[source.mName.length > 0 ? to_utf8(source.mName.C_Str()) : name].append(mesh);
    }
    for (const aiNode* child : std::span(node.mChildren, node.mNumChildren))
        gather(scene, *child, placement, name, set);
}

}  // namespace

Shapes read_scene(const Path& path) {
    Assimp::Importer importer;
    const aiScene* scene = importer.ReadFile(to_text(path), aiProcess_Triangulate | aiProcess_ValidateDataStructure);
    if (scene == nullptr || scene->mRootNode == nullptr)
        throw InputError("{}: it cannot be read ({}); export it again", to_text(path), importer.GetErrorString());
    const std::string extension = extension_of(path);
    Shapes shapes{upper_case(extension.substr(1)), {}, {}, 0, {path}, {}};
    WireframeSet set;
    gather(*scene, *scene->mRootNode, {}, to_text(path.stem()), set);
    shapes.wireframes = set.take();

    Placement placement;
    if (extension.starts_with(".gl")) placement.rotation = {{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}};  // glTF has Y up
    if (const Path record = origin_file_of(path); std::filesystem::exists(record)) {
        shapes.files.push_back(record);
        for_each_line(record, [&](std::string_view text, std::size_t line) {
            const auto fields = words(text.substr(0, text.find('#')));
            for (int a = 0; a < 3 && !fields.empty(); ++a)
                placement.shift[a] = number_at(a < std::ssize(fields) ? fields[a] : "", record, line, "the origin");
        });
    }
    double farthest = 0;
    for (Wireframe& wireframe : shapes.wireframes) {
        for (const Vec3& point : wireframe.mesh.points) {
            if (!(length(point) < 1e15))
                throw InputError("{}: a point is not a usable number; export it again", to_text(path));
            farthest = std::max(farthest, length(point));
        }
        wireframe.mesh = placed(std::move(wireframe.mesh), placement);
    }
    if (farthest > 2e4)
        shapes.warnings.push_back(
            fmt::format("{}: it is read in single precision, so points may be {:.2g} off; OBJ and DXF keep every digit",
                        to_text(path), farthest * 6e-8));
    return shapes;
}

}  // namespace stopewright
#else
stopewright::Shapes stopewright::read_scene(const Path& path) {
    throw InputError("{}: this build has no Assimp, which reads such files; export it as OBJ or DXF", to_text(path));
}
#endif
