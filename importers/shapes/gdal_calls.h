// GDAL and the hundred libraries behind it take longer to load than most jobs take to solve. So, where the build names
// its file, it is loaded at the first call: each name below hides GDAL's own from the code in our namespace.
#pragma once

#include <cpl_error.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#ifdef STOPEWRIGHT_GDAL_FILE
#include <dlfcn.h>

#include "core/foundation/base/input_error.h"

namespace stopewright {

inline void* find_in_gdal(const char* name) {
    static void* const library = dlopen(STOPEWRIGHT_GDAL_FILE, RTLD_LAZY);
    void* found = library != nullptr ? dlsym(library, name) : nullptr;
    if (found == nullptr)
        throw InputError("Shapefile and GeoPackage need GDAL's {}, which cannot be loaded; install it, or use DXF",
                         STOPEWRIGHT_GDAL_FILE);
    return found;
}

#define STOPEWRIGHT_FROM_GDAL(name)                                                       \
    inline constexpr auto name = [](auto... arguments) {                                  \
        static const auto own = reinterpret_cast<decltype(&::name)>(find_in_gdal(#name)); \
        return own(arguments...);                                                         \
    };

// NOLINTBEGIN(readability-identifier-naming)
STOPEWRIGHT_FROM_GDAL(CPLErrorReset)
STOPEWRIGHT_FROM_GDAL(CPLGetLastErrorMsg)
STOPEWRIGHT_FROM_GDAL(CPLGetLastErrorType)
STOPEWRIGHT_FROM_GDAL(CPLPopErrorHandler)
STOPEWRIGHT_FROM_GDAL(CPLPushErrorHandler)
STOPEWRIGHT_FROM_GDAL(GDALAllRegister)
STOPEWRIGHT_FROM_GDAL(GDALClose)
STOPEWRIGHT_FROM_GDAL(GDALCreate)
STOPEWRIGHT_FROM_GDAL(GDALDatasetCommitTransaction)
STOPEWRIGHT_FROM_GDAL(GDALDatasetCreateLayer)
STOPEWRIGHT_FROM_GDAL(GDALDatasetGetLayer)
STOPEWRIGHT_FROM_GDAL(GDALDatasetGetLayerCount)
STOPEWRIGHT_FROM_GDAL(GDALDatasetStartTransaction)
STOPEWRIGHT_FROM_GDAL(GDALGetDatasetDriver)
STOPEWRIGHT_FROM_GDAL(GDALGetDriverByName)
STOPEWRIGHT_FROM_GDAL(GDALGetDriverShortName)
STOPEWRIGHT_FROM_GDAL(GDALOpenEx)
STOPEWRIGHT_FROM_GDAL(OGR_F_Create)
STOPEWRIGHT_FROM_GDAL(OGR_F_Destroy)
STOPEWRIGHT_FROM_GDAL(OGR_F_GetFID)
STOPEWRIGHT_FROM_GDAL(OGR_F_GetFieldAsString)
STOPEWRIGHT_FROM_GDAL(OGR_F_GetFieldIndex)
STOPEWRIGHT_FROM_GDAL(OGR_F_GetGeometryRef)
STOPEWRIGHT_FROM_GDAL(OGR_F_SetFieldDouble)
STOPEWRIGHT_FROM_GDAL(OGR_F_SetFieldString)
STOPEWRIGHT_FROM_GDAL(OGR_F_SetGeometryDirectly)
STOPEWRIGHT_FROM_GDAL(OGR_Fld_Create)
STOPEWRIGHT_FROM_GDAL(OGR_Fld_Destroy)
STOPEWRIGHT_FROM_GDAL(OGR_G_AddGeometryDirectly)
STOPEWRIGHT_FROM_GDAL(OGR_G_AddPoint)
STOPEWRIGHT_FROM_GDAL(OGR_G_CreateGeometry)
STOPEWRIGHT_FROM_GDAL(OGR_G_DestroyGeometry)
STOPEWRIGHT_FROM_GDAL(OGR_G_GetDimension)
STOPEWRIGHT_FROM_GDAL(OGR_G_GetGeometryCount)
STOPEWRIGHT_FROM_GDAL(OGR_G_GetGeometryRef)
STOPEWRIGHT_FROM_GDAL(OGR_G_GetLinearGeometry)
STOPEWRIGHT_FROM_GDAL(OGR_G_GetPoint)
STOPEWRIGHT_FROM_GDAL(OGR_G_GetPointCount)
STOPEWRIGHT_FROM_GDAL(OGR_G_Is3D)
STOPEWRIGHT_FROM_GDAL(OGR_L_CreateFeature)
STOPEWRIGHT_FROM_GDAL(OGR_L_CreateField)
STOPEWRIGHT_FROM_GDAL(OGR_L_GetLayerDefn)
STOPEWRIGHT_FROM_GDAL(OGR_L_GetNextFeature)
STOPEWRIGHT_FROM_GDAL(OSRNewSpatialReference)
STOPEWRIGHT_FROM_GDAL(OSRRelease)
STOPEWRIGHT_FROM_GDAL(OSRSetFromUserInput)
STOPEWRIGHT_FROM_GDAL(OSRSetLocalCS)
// NOLINTEND(readability-identifier-naming)

}  // namespace stopewright
#endif
