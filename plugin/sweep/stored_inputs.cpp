#include "plugin/sweep/stored_inputs.h"

namespace stopewright {

std::string path_from_job(const Path& path, const Job& job) {
    return to_text(std::filesystem::proximate(path, std::filesystem::absolute(job.file).parent_path()));
}

StoredInputs stored_inputs(std::span<const InputRecord> inputs, const Job& job) {
    StoredInputs stored;
    for (const InputRecord& input : inputs.subspan(1))
        stored.emplace_back(path_from_job(input.path, job), input.checksum);
    return stored;
}

bool InputChecksums::are_unchanged(const StoredInputs& inputs, const Job& job) {
    for (const auto& [name, stored] : inputs) {
        const Path path = job.file.parent_path() / to_path(name);
        if (!known_.contains(path)) known_[path] = checksum(path);
        if (stored != known_[path]) return false;
    }
    return true;
}

}  // namespace stopewright
