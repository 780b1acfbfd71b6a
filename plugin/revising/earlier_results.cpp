#include "plugin/revising/earlier_results.h"

#include "core/foundation/base/text.h"
#include "core/revise/names.h"
#include "importers/designs/design_file.h"
#include "importers/designs/design_format.h"
#include "importers/shapes/shapes.h"

namespace stopewright {
namespace {

bool has_just_these_solids(const StoredDesign& design, std::span<const Wireframe> solids) {
    std::vector<const Mesh*> stored, given;
    for (const StoredStope& stope : design.stopes)
        if (stope.is_in_reserve()) stored.push_back(&stope.shape.solid);
    for (const Wireframe& solid : solids) given.push_back(&solid.mesh);
    if (stored.size() != given.size()) return false;
    const std::vector<int> matches = revising::match_by_ground(stored, given);
    for (std::size_t n = 0; n < given.size(); ++n)
        if (matches[n] < 0 || !is_same_solid(*stored[matches[n]], *given[n])) return false;
    return true;
}

}  // namespace

Earlier read_earlier(const Drawing& results) {
    auto earlier = std::make_shared<EarlierResults>();
    if (const std::optional<std::string>& text = results.design_file) {
        *earlier = {parse_design(*text, to_text(results.path)), {{results.path, checksum_of_bytes(*text)}}};
        return earlier;
    }
    DesignFiles read = read_design(results.path);
    earlier->design = std::move(read.design);
    for (const Path& file : read.files) earlier->files.push_back({file, checksum(file)});
    return earlier;
}

Drawing earlier_named_by(const Job& job) {
    const Setting& from = job["revise"]["from"];
    if (!from) job["revise"].fail("from is missing; add the folder of the earlier results, or give it with --from");
    const Path path = (job.file.parent_path() / to_path(replaced(from.text, "\\", "/"))).lexically_normal();
    if (!std::filesystem::exists(path))
        from.fail("there are no results in {}; paths are relative to the job file", to_text(path));
    return {path};
}

Earlier results_that_wrote(const Drawing& solids) {
    const Path folder = solids.path.has_parent_path() ? solids.path.parent_path() : ".";
    if (solids.meshes || !lower_case(to_text(solids.path.filename())).starts_with("stopes") ||
        !std::filesystem::is_regular_file(folder / design_format::file_name))
        return nullptr;
    try {
        Earlier earlier = read_earlier({folder});
        return has_just_these_solids(earlier->design, read_wireframes(solids.path).wireframes) ? earlier : nullptr;
    } catch (const BadInput&) {
        return nullptr;  // the solids then count as drawn, and any fault of theirs is met again
    }
}

void refuse_to_replace(const Drawing& results, const Path& output) {
    namespace fs = std::filesystem;
    std::error_code ignored;
    Path folder = fs::weakly_canonical(results.path, ignored);
    if (!fs::is_directory(folder, ignored)) folder = folder.parent_path();
    const bool is_a_scenario_there =
        to_text(folder.filename()).starts_with("scenario_") && fs::equivalent(folder.parent_path(), output, ignored);
    if (results.is_of_results() && (is_a_scenario_there || fs::equivalent(folder, output, ignored)))
        throw InputError("{}: this command would replace the results that it reads; choose another folder with -o",
                         to_text(output));
}

}  // namespace stopewright
