#include "importers/shapes/shapes.h"

#include "core/foundation/geometry/topology.h"
#include "exporters/shapes/wireframes.h"
#include "support/scratch.h"

#ifdef STOPEWRIGHT_WITH_GDAL
#include <ogr_api.h>

#include "importers/shapes/gdal_session.h"
#endif
#ifdef STOPEWRIGHT_WITH_ASSIMP
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#endif

namespace stopewright {
namespace {

using ShapeFiles = test::Scratch;

const Box stope{{478'000.125, 6'771'000.13, 200}, {478'015.125, 6'771'003.13, 230}};

// A tetrahedron of 1000 m3. The break takes record 5, so the apex is vertex 6.
const std::string tetrahedron_str =
    "tet,01-Jan-26,,\n0, 0, 0, 0\n1, 2000, 1000, 100, A\n1, 2020, 1000, 100, A\n1, 2000, 1010, 100, A\n"
    "1, 2000, 1000, 100, A\n0, 0, 0, 0,\n1, 2000, 1000, 130, A\n0, 0, 0, 0,\n0, 0, 0, 0, END\n";
const std::string tetrahedron_dtm =
    "tet.str,\n0, 0, 0, 0, END\nOBJECT, 1,\nTRISOLATION, 1, closed=no\n"
    "1, 1, 3, 2\n2, 1, 2, 6\n3, 2, 3, 6\n4, 3, 1, 6\nEND\n";

TEST_F(ShapeFiles, SurpacCountsBreaksAndPutsNorthingFirst) {
    write("TET.STR", tetrahedron_str);
    write("tet.dtm", tetrahedron_dtm);
    const Mesh solid = read_solids("tet.dtm").wireframes.at(0).mesh;
    EXPECT_NEAR(bulk(solid).volume, 1000, 1e-9);
    EXPECT_EQ(bounds(solid.points), (Box{{1000, 2000, 100}, {1010, 2020, 130}}));
}

TEST_F(ShapeFiles, AnEditedStringFileIsRefused) {
    write("tet.str", std::string(tetrahedron_str).insert(tetrahedron_str.find("1, 2020"), "1, 0, 0, 0\n"));
    write("tet.dtm", tetrahedron_dtm);
    expect_refusal({"inspect", "tet.dtm"}, {"line 6", "vertex 6"});
}

TEST_F(ShapeFiles, ARenamedPairSaysWhosePointsItTook) {
    write("tet.str", tetrahedron_str);
    write("copy.str", tetrahedron_str);
    write("copy.dtm", tetrahedron_dtm);
    EXPECT_NE(read_solids("copy.dtm").warnings.at(0).find("taken from tet.str"), std::string::npos);
}

TEST_F(ShapeFiles, WindingIsNeverTrustedAndCavitiesAreEmpty) {
    Mesh mesh = box_mesh(stope);
    mesh.append(box_mesh(stope.grown(-1)));
    for (std::size_t n = 0; n < mesh.triangles.size(); n += 3) std::swap(mesh.triangles[n][0], mesh.triangles[n][1]);
    write_dxf("mixed.dxf", std::vector<Wireframe>{{"A", mesh}}, {});
    const Shapes shapes = read_solids("mixed.dxf");
    ASSERT_EQ(shapes.wireframes.size(), 1U);
    EXPECT_NEAR(bulk(shapes.wireframes[0].mesh).volume, 15 * 3 * 30 - 13 * 1 * 28, 1e-5);
}

TEST_F(ShapeFiles, TouchingSolidsOnOneLayerAreToldApartOrRefused) {
    Mesh mesh = box_mesh({{0, 0, 0}, {1, 1, 1}});
    mesh.append(box_mesh({{1, 0, 0}, {3, 1, 1}}));
    write_dxf("pair.dxf", std::vector<Wireframe>{{"PAIR", mesh}}, {});
    const Shapes shapes = read_solids("pair.dxf");
    ASSERT_EQ(shapes.wireframes.size(), 2U);
    EXPECT_NEAR(bulk(shapes.wireframes[1].mesh).volume, 2, 1e-12);

    std::swap(mesh.triangles.front(), mesh.triangles[13]);
    write_dxf("pair.dxf", std::vector<Wireframe>{{"PAIR", mesh}}, {});
    expect_refusal({"inspect", "pair.dxf"}, {"PAIR", "layer of its own"});
}

TEST_F(ShapeFiles, ObjTakesPolygonsAndCountsBackwards) {
    write("pyramid.obj",
          "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nf -4/1/1 -3/1/1 -2//1 -1\nv 1 1 5\nf 1 2 5\nf 2 3 5\nf 3 4 -1\nf 4 1 5");
    EXPECT_NEAR(bulk(read_solids("pyramid.obj").wireframes.at(0).mesh).volume, 15, 1e-12);
}

#ifdef STOPEWRIGHT_WITH_GDAL
TEST_F(ShapeFiles, GdalReadsOurDxfToTheMillimetre) {
    write_dxf("stope.dxf", std::vector<Wireframe>{{"STOPE_1", box_mesh(stope)}}, {});
    const GdalSession session;
    const Owned<GDALClose> dataset(GDALOpenEx("stope.dxf", GDAL_OF_VECTOR, nullptr, nullptr, nullptr));
    ASSERT_TRUE(dataset);
    Mesh mesh;
    while (const Owned<OGR_F_Destroy> face{OGR_L_GetNextFeature(GDALDatasetGetLayer(dataset.get(), 0))}) {
        EXPECT_STREQ(OGR_F_GetFieldAsString(face.get(), OGR_F_GetFieldIndex(face.get(), "Layer")), "STOPE_1");
        Mesh triangle{std::vector<Vec3>(3), {{0, 1, 2}}};
        for (int n = 0; n < 3; ++n)
            OGR_G_GetPoint(OGR_G_GetGeometryRef(OGR_F_GetGeometryRef(face.get()), 0), n, &triangle.points[n].x,
                           &triangle.points[n].y, &triangle.points[n].z);
        mesh.append(triangle);
    }
    EXPECT_NEAR(bulk(mesh).volume, 15 * 3 * 30, 1e-3);
    EXPECT_LT(length(bounds(mesh.points).low - stope.low), 1e-3);
}
#endif

#ifdef STOPEWRIGHT_WITH_ASSIMP
TEST_F(ShapeFiles, AssimpReadsOurObjAndDxf) {
    // Near the origin, since Assimp holds single precision.
    const std::vector<Wireframe> solids{{"STOPE_1", box_mesh({{10, 20, 30}, {25, 23, 60}})},
                                        {"STOPE_2", box_mesh({{25, 20, 30}, {40, 23, 60}})}};
    write_obj("stopes.obj", solids);
    write_dxf("stopes.dxf", solids, {});
    for (const char* name : {"stopes.obj", "stopes.dxf"}) {
        Assimp::Importer importer;
        const aiScene* scene = importer.ReadFile(name, 0);
        ASSERT_NE(scene, nullptr) << importer.GetErrorString();
        ASSERT_EQ(scene->mNumMeshes, 2U) << name;
        for (const aiMesh* source : std::span(scene->mMeshes, scene->mNumMeshes)) {
            Mesh mesh;
            for (const aiVector3D& p : std::span(source->mVertices, source->mNumVertices))
                mesh.points.push_back({p.x, p.y, p.z});
            for (const aiFace& face : std::span(source->mFaces, source->mNumFaces))
                mesh.add_face(std::vector<int>(face.mIndices, face.mIndices + face.mNumIndices));
            EXPECT_NEAR(bulk(mesh).volume, 15 * 3 * 30, 1e-6) << name;
            EXPECT_EQ(open_edge_count(welded(mesh)), 0U) << name;
        }
    }
}
#endif

}  // namespace
}  // namespace stopewright
