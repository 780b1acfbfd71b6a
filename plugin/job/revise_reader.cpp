#include "plugin/job/revise_reader.h"

#include "exporters/names.h"
#include "exporters/shapes/wireframes.h"
#include "importers/shapes/shapes.h"

namespace stopewright {
namespace {

class RevisionReader {
public:
    RevisionReader(const Job& job, std::vector<Path>& files, Warnings& warnings)
        : job_(job), files_(files), warnings_(warnings) {}

    Selection selection_in(const Setting& list) {
        Selection selection;
        for (const Setting& item : list.items) {
            if (item.kind == Setting::Kind::map) {
                add_solids(item["solids"], item["element"], selection.solids);
            } else {
                selection.names.push_back(item.text);
            }
        }
        return selection;
    }

    Mined mined_in(const Setting& given) {
        Mined mined{.until = given["until"].maybe_date(), .except = given["except"].texts()};
        if (given["periods"]) mined.periods = given["periods"].whole();
        for (const Setting& file : files_in(given["solids"])) add_solids(file, {}, mined.solids);
        for (const Setting& file : files_in(given["lines"])) {
            const Shapes shapes = noted(read_strings(job_.path_in(file), "", job_.site));
            std::ranges::copy(shapes.strings, std::back_inserter(mined.lines));
        }
        return mined;
    }

private:
    static std::vector<Setting> files_in(const Setting& one_or_list) {
        return one_or_list.kind == Setting::Kind::text ? std::vector{one_or_list} : one_or_list.items;
    }

    Shapes noted(Shapes shapes) {
        std::ranges::copy(shapes.files, std::back_inserter(files_));
        std::ranges::copy(shapes.warnings, std::back_inserter(warnings_));
        return shapes;
    }

    void add_solids(const Setting& file, const Setting& element, std::vector<Wireframe>& solids) {
        DrawingSite site = job_.site.value();
        site.holds_stopes = true;
        for (Wireframe& solid : noted(read_solids(job_.path_in(file), element.text, site)).wireframes) {
            const Vec3 centre = bounds(solid.mesh.points).centre();
            if (!overlap(bounds(solid.mesh.points), site.extent))
                file.fail(
                    "the solid {} is at ({:.0f}, {:.0f}, {:.0f}), outside the model; check its grid and its units",
                    solid.name, centre.x, centre.y, centre.z);
            solids.push_back({readable_name(solid.name, layer_name_length), std::move(solid.mesh)});
        }
    }

    const Job& job_;
    std::vector<Path>& files_;
    Warnings& warnings_;
};

}  // namespace

void check_revise_section(const Job& job) {
    const Setting& mined = job["revise"]["mined"];
    if (mined && mined.items.empty()) mined.fail("say what is mined, with until, periods, solids or lines");
    if (mined["until"].maybe_date() && mined["periods"]) mined.fail("give until or periods, not both");
    if (mined["except"] && !mined["until"] && !mined["periods"])
        mined["except"].fail("this is for stopes that are behind the plan; give until or periods too");
}

Revision read_revision(const Job& job, std::vector<Path>& files, Warnings& warnings) {
    const Setting& given = job["revise"];
    RevisionReader reader(job, files, warnings);
    Revision revision{.keep = reader.selection_in(given["keep"]),
                      .drop = reader.selection_in(given["drop"]),
                      .release = given["release"].texts(),
                      .mined = reader.mined_in(given["mined"])};
    given["least_gain"].read_into(revision.least_gain);
    return revision;
}

}  // namespace stopewright
