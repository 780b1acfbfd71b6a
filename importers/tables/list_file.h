// A list such as a scheduler exports. Unlike in a block model, a row may hold no number at all, so none is passed over.
#pragma once

#include "importers/tables/table_file.h"

namespace stopewright {

// Its header is the first line, of the first sheet that has one, with all the `needed` names. Each later line that is
// not blank is a row. The first `identities` of those columns keep their spelling, so that 1.10 is not 1.1.
TableFile read_list(const Path& path, const std::vector<std::string>& needed, std::size_t identities,
                    const TableHints& hints);

}  // namespace stopewright
