#pragma once

#include <memory>
#include <mutex>

#include "importers/shapes/gdal_calls.h"

namespace stopewright {

// While one lives, GDAL is ready and keeps its messages for CPLGetLastErrorMsg instead of printing them.
class GdalSession {
public:
    GdalSession() {
        static std::once_flag registered;
        std::call_once(registered, GDALAllRegister);
        CPLPushErrorHandler(+[](CPLErr, CPLErrorNum, const char*) {});
        CPLErrorReset();
    }
    // NOLINTNEXTLINE(bugprone-exception-escape): GDAL is loaded by now
    ~GdalSession() { CPLPopErrorHandler(); }
    GdalSession(const GdalSession&) = delete;
    GdalSession& operator=(const GdalSession&) = delete;
};

// One of GDAL's opaque handles, released by `release`.
template <auto& release>
using Owned = std::unique_ptr<void, decltype([](void* handle) { release(handle); })>;

}  // namespace stopewright
