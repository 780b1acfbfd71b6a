// Our own writer, because Assimp rounds to single precision.
#include "exporters/output_file.h"
#include "exporters/shapes/wireframes.h"

namespace stopewright {

void write_obj(const Path& path, std::span<const Wireframe> wireframes) {
    OutputFile file(path);
    file.write("# Stopewright: X east, Y north, Z up\n");
    const std::vector<std::string> names = names_of(wireframes);
    std::size_t first = 1;
    for (std::size_t n = 0; n < wireframes.size(); ++n) {
        file.print("o {}\n", names[n]);
        for (const Vec3& p : wireframes[n].mesh.points) file.print("v {} {} {}\n", p.x, p.y, p.z);
        for (const Triangle& t : wireframes[n].mesh.triangles)
            file.print("f {} {} {}\n", first + t[0], first + t[1], first + t[2]);
        first += wireframes[n].mesh.points.size();
    }
    file.close();
}

}  // namespace stopewright
