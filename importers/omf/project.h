// The objects and arrays of an OMF file. Slow to compile, so only for its readers.
#pragma once

#include <nlohmann/json.hpp>

#include "core/foundation/geometry/vec3.h"
#include "importers/files.h"

namespace stopewright::omf {

using Object = nlohmann::json;

class Project {
public:
    explicit Project(const Path& path);

    const Object& object(const Object& identifier) const { return index_.at(identifier.get<std::string>()); }
    std::vector<const Object*> elements(std::string_view kind = "") const;  // such as VolumeElement
    std::string name_of(const Object& element) const;                       // never empty
    Vec3 origin_of(const Object& geometry) const;                           // with the project's own added
    std::string units() const { return project_->value("units", ""); }

    // The numbers of an array object, row by row. More than `most` is an error.
    std::vector<double> numbers(const Object& array, std::size_t most) const;

    [[noreturn]] void fail(std::string_view fault) const;

    // Does `work`, and refuses the file if its index lacks what that looks for.
    template <class Work>
    auto reading(Work&& work) const {
        try {
            return work();
        } catch (const Object::exception&) {
            fail("its index lacks something that the format needs");
        }
    }

private:
    std::string source_, bytes_;
    Object index_;
    const Object* project_ = nullptr;
};

Vec3 triple(const Object& list);

}  // namespace stopewright::omf
