// Results appear together or not at all.
//
// They are written to a hidden folder inside the output folder, and renamed into place only when all are whole.
// What they replace is moved aside first. If a rename fails it is moved back at once; if the process is killed
// during those few renames, the next run moves it back.
#pragma once

#include <vector>

#include "importers/files.h"

namespace stopewright {

class OutputFolder {
public:
    // With `replace_earlier`, results of the last run that this one does not write are removed, so that the
    // folder never mixes two runs. Other files are never touched.
    explicit OutputFolder(Path folder, bool replace_earlier = true);
    ~OutputFolder();
    OutputFolder(const OutputFolder&) = delete;
    OutputFolder& operator=(const OutputFolder&) = delete;

    const Path& staging() const { return fresh_; }

    // Refuses to replace any of `inputs`. Returns the names that were written.
    std::vector<std::string> commit(const std::vector<Path>& inputs);

private:
    void roll_back(const Path& work) const;

    Path folder_, work_, fresh_;
    bool replace_earlier_, made_folder_ = false;
};

}  // namespace stopewright
