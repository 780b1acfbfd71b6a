// Reads back the design that a folder of results holds.
#pragma once

#include "core/study/stored_design.h"
#include "importers/files.h"

namespace stopewright {

struct DesignFiles {
    StoredDesign design;
    std::vector<Path> files{};  // all that were read
};

// `path` is a folder of results, or its design.json. Results that are missing, damaged or hold no design are an error.
DesignFiles read_design(const Path& path);

// The text of a design.json. `source` names it in messages.
StoredDesign parse_design(std::string text, const std::string& source);

// Results from before there was a design.json: from their summary, their tables and their wireframes.
DesignFiles read_design_from_tables(const Path& folder);

// Refuses a design whose parts do not fit together, so that nothing later need doubt an index or a solid.
void validate_stored(const StoredDesign& design);

}  // namespace stopewright
