#include "importers/models/column_roles.h"

#include <algorithm>
#include <vector>

#include "core/foundation/base/text.h"
#include "importers/text/romanise.h"

namespace stopewright {
namespace {

// In order of preference. '@' stands for the axis's letter; otherwise '|' parts the axes and '/' their spellings.
// Russian is in Latin letters, as plain() leaves it. Vulcan's xcentre is an offset, and its xworld a place.
const std::vector<std::string_view> centre_names = words(
    "@c centroid@ @world world@ @centre @center @centroid centre@ center@ @cen mid@ @mid @ @coord coord@ "
    "@centro centro@ centroide@ @centroide coordenada@ coordonnee@ @tsentr tsentr@ @tsentra @ts koordinata@ "
    "@坐标 坐标@ 中心@ @中心 质心@ 中心点@ @utm utm@ "
    "east/easting/este/leste/est/coordeste/coordenadaeste/coordleste/utme/utmeste/vostok/东/东坐标/x/x坐标|"
    "north/northing/norte/nord/coordnorte/coordenadanorte/utmn/utmnorte/sever/北/北坐标/y/y坐标|"
    "rl/elev/elevation/cota/elevacion/elevacao/altitud/altitude/cote/otmetka/高程/标高/z/z坐标 "
    "este/leste/vostok/x|norte/sever/y|altura/vysota");
const std::vector<std::string_view> size_names = words(
    "@inc dim@ @dim size@ @size d@ @length @len blocksize@ inc@ length@ tam@ tamano@ tamanho@ taille@ dimension@ "
    "dimensao@ "
    "largo@ razmer@ razmerpo@ @razmer @尺寸 尺寸@ @方向尺寸 块尺寸@ @长度 "
    "_east/_easting/_este/_leste/_vostok/_x|_north/_northing/_norte/_sever/_y|_rl/_elev/_elevation/_cota/_otmetka/_z");
const std::vector<std::string_view> index_names = words("i@ @i @index index@ @idx i|j|k");
const std::vector<std::string_view> density_names = words(
    "density dens sg bd bulkdensity bulkdens rho specificgravity densidad densidade densite plotnost obemnyyves "
    "obemnayamassa udelnyyves pesoespecifico massevolumique massaespecifica 密度 体重 比重 容重 "
    "gravedadespecifica poidsspecifique pesoesp specgrav udves obves isbd dbd 矿石体重 矿石密度 小体重");
// What may stand beside the name of a density, and leave it that of the block's rock.
const std::vector<std::string_view> density_qualifiers = words(
    "est ok idw id id2 id3 nn final fin dry seca seco seche bulk insitu rock roca rocha aparente calc avg mean model");

struct Spelling {
    std::string_view unit, spellings;
};
constexpr std::array units{Spelling{"m", "m metres meters metre meter metros metro mts 米"},
                           Spelling{"ft", "ft feet foot usft ftus pies pes pieds fut 英尺"},
                           Spelling{"t/m3", "t/m3 tm3 ton/m3 tonnes/m3 g/cm3 gcm3 g/cc gcc gr/cm3 g/sm3 吨/立方米"},
                           Spelling{"kg/m3", "kg/m3 kgm3"},
                           Spelling{"lb/ft3", "lb/ft3 lbft3 lbs/ft3 pcf"},
                           Spelling{"ton/ft3", "ton/ft3 tons/ft3 st/ft3 t/ft3"},
                           Spelling{"ft3/ton", "ft3/ton ft3/t ft3/st cuft/ton"},
                           Spelling{"%", "% wt% pct pc perc percent"},
                           Spelling{"g/t", "g/t gpt gt gr/t 克/吨"},
                           Spelling{"ppm", "ppm mg/kg"},
                           Spelling{"kg/t", "kg/t"},
                           Spelling{"ppb", "ppb"},
                           Spelling{"oz/ton", "oz/ton oz/t opt oz/st"}};

std::string folded(std::string_view name) {
    std::string text = lower_case(trimmed(name));
    if (is_ascii(text)) return text;
    for (const auto& [other, usual] : {std::pair("（", "("), {"）", ")"}, {"，", ","}, {"³", "3"}, {"\u00A0", " "}})
        text = replaced(text, other, usual);
    // On a Russian keyboard these two are typed for X and Y.
    for (const auto& [other, usual] : {std::pair("х", "x"), {"у", "y"}}) {
        const std::size_t at = text.find(other);
        const auto is_letter = [&](std::size_t n) { return n < text.size() && !is_ascii(text.substr(n, 1)); };
        if (at != std::string::npos && !is_letter(at - 1) && !is_letter(at + 2)) text.replace(at, 2, usual);
    }
    return romanised(text);
}

std::string_view unit_spelt(std::string text) {
    std::erase_if(text, [](char c) { return std::string_view("()[] ^.").find(c) != std::string_view::npos; });
    text = replaced(text, "_", "/");
    for (const auto& [unit, spellings] : units)
        if (std::ranges::count(words(spellings), text) > 0) return unit;
    return {};
}

// "Au (g/t)", "DENSITY_T_M3" and "Cu%" as a name and a unit.
std::pair<std::string, std::string_view> without_unit(std::string_view name) {
    const std::string text = folded(name);
    for (std::size_t at = text.find_first_of("([_ ,%", 1); at != std::string::npos;
         at = text.find_first_of("([_ ,%", at + 1))
        if (const std::string_view unit = unit_spelt(text.substr(text[at] == '%' ? at : at + 1)); !unit.empty())
            return {text.substr(0, at), unit};
    return {text, {}};
}

// "Size (X)", "size_x" and "SIZE X [m]" are all "sizex". A leading underscore marks a size, so it stays.
std::string plain(std::string_view name) {
    auto [text, unit] = without_unit(name);
    if (is_grade_unit(unit)) text += '%';  // then Y is yttrium
    const bool marked = text.starts_with('_');
    std::erase_if(text, [](char c) { return std::string_view("\"' ()[]._*#,-").find(c) != std::string_view::npos; });
    return marked ? "_" + text : text;
}

bool matches(std::string_view pattern, int axis, const std::string& plain_name) {
    if (pattern.find('@') != std::string_view::npos)
        return replaced(std::string(pattern), "@", std::string_view("xyz").substr(axis, 1)) == plain_name;
    return std::ranges::count(split(split(pattern, '|')[axis], '/'), plain_name) > 0;
}

bool matches_any(std::span<const std::string_view> patterns, const std::string& name) {
    const std::string text = plain(name);
    return std::ranges::any_of(patterns, [&](std::string_view p) {
        return matches(p, 0, text) || matches(p, 1, text) || matches(p, 2, text);
    });
}

std::optional<AxisColumns> find_axes(std::span<const std::string> names, std::span<const std::string_view> patterns) {
    std::vector<std::string> plain_names;
    for (const std::string& name : names) plain_names.push_back(to_number(name) ? "" : plain(name));
    for (const std::string_view pattern : patterns) {
        AxisColumns found{};
        bool is_whole = true;
        for (int axis = 0; axis < 3 && is_whole; ++axis) {
            const auto fits = [&](const std::string& n) { return !n.empty() && matches(pattern, axis, n); };
            found[axis] = static_cast<int>(std::ranges::find_if(plain_names, fits) - plain_names.begin());
            is_whole = found[axis] < std::ssize(names);
        }
        if (is_whole) return found;
    }
    return std::nullopt;
}

bool has_any(const std::vector<std::string>& parts, std::string_view wanted) {
    return std::ranges::any_of(words(wanted),
                               [&](std::string_view word) { return std::ranges::count(parts, word) > 0; });
}

}  // namespace

std::string_view unit_named(std::string_view text) { return unit_spelt(folded(text)); }

std::string_view unit_in(std::string_view name) {
    if (const std::string_view unit = without_unit(name).second; !unit.empty()) return unit;
    // A grade's unit may be followed by how it was estimated, as in CU_PPM_OK. Shorter spellings mean other things
    // there.
    std::string text = folded(name);
    std::ranges::replace_if(
        text, [](char c) { return std::string_view("_()[],").find(c) != std::string_view::npos; }, ' ');
    const std::vector<std::string_view> parts = words(text), plain_units = words("gpt g/t ppm ppb pct % oz/t oz/ton");
    for (std::size_t n = 1; n < parts.size(); ++n)
        if (std::ranges::count(plain_units, parts[n]) > 0) return unit_spelt(std::string(parts[n]));
    return {};
}

std::optional<double> tonnes_per_unit(std::string_view text) {
    const std::vector<std::string> parts = words_in(text);
    if (has_any(parts, "kt ktonnes ktonne kilotonnes tys '000 000 千吨")) return 1000;
    if (has_any(parts, "万吨")) return 10'000;
    if (has_any(parts, "kg")) return 0.001;
    if (has_any(parts, "st short dst")) return 0.90718474;
    return std::nullopt;
}

bool is_density_unit(std::string_view unit) { return unit.find('3') != std::string_view::npos; }

bool is_grade_unit(std::string_view unit) {
    return unit == "%" || unit == "g/t" || unit == "kg/t" || unit.starts_with("pp") || unit == "oz/ton";
}

std::vector<std::string> words_in(std::string_view name) {
    std::string text = without_unit(name).first;
    std::ranges::replace_if(
        text, [](char c) { return std::string_view("_()[].,-/").find(c) != std::string_view::npos; }, ' ');
    const std::vector<std::string_view> parts = words(text);
    return {parts.begin(), parts.end()};
}

std::optional<AxisColumns> find_centres(std::span<const std::string> names) { return find_axes(names, centre_names); }
std::optional<AxisColumns> find_sizes(std::span<const std::string> names) { return find_axes(names, size_names); }
std::optional<AxisColumns> find_indexes(std::span<const std::string> names) { return find_axes(names, index_names); }

std::optional<AxisColumns> find_offsets(std::span<const std::string> names) {
    return find_axes(names, words("@world")) ? find_axes(names, words("@centre")) : std::nullopt;
}

std::optional<AxisColumns> find_points(std::span<const std::string> names) {
    if (const auto centres = find_centres(names)) return centres;
    return find_axes(names, words("@p"));
}

std::optional<int> find_density(std::span<const std::string> names) {
    for (const std::string_view wanted : density_names)
        for (int n = 0; n < std::ssize(names); ++n)
            if (plain(names[n]) == wanted) return n;
    // Of two estimates, neither is chosen.
    std::vector<int> qualified;
    for (int n = 0; n < std::ssize(names); ++n) {
        std::vector<std::string> parts = words_in(names[n]);
        std::erase_if(parts, [](const std::string& part) { return std::ranges::count(density_qualifiers, part) > 0; });
        const std::string rest = joined(parts, "");
        const std::string_view unit = unit_in(names[n]);
        if (rest == "pe" ? is_density_unit(unit) : std::ranges::count(density_names, rest) > 0 && !is_grade_unit(unit))
            qualified.push_back(n);
    }
    return qualified.size() == 1 ? std::optional(qualified[0]) : std::nullopt;
}

bool is_statistic(const std::string& name) {
    return has_any(words_in(name),
                   "samples sample nsamp numsam ns n num count cnt holes nholes pass svol var variance kv kvar "
                   "sd stdev dist mindis slope ke lagrange weight wt flag code muestras amostras prob");
}

Likeness likeness_of(const std::string& name) {
    const std::vector<std::string> parts = words_in(name);
    const std::string whole = joined(parts, "");
    const std::vector<std::string> either{whole, parts.empty() ? "" : parts[0], parts.empty() ? "" : parts.back()};
    if (whole.empty() || is_statistic(name)) return Likeness::none;
    const bool is_ore =
        has_any(either, "ore min mineral minerio minerai ruda rudy vein veta lode zone solid wf block vol volume fill");
    if (has_any(
            {whole},
            "orepct oreperc orepercent orefrac orefraction oreprop proportion prop percent pct fraction frac fillvol "
            "volfrac volpct pctore partial in proporcion proporcao porcentaje dolya 矿石比例 含矿率 "
            "fraccion fracao pourcentage porcentagem 体积百分比 体积比例 含矿系数") ||
        has_any(parts, "rudonosnosti rudonosnost") || (is_ore && parts.size() == 1 && unit_in(name) == "%") ||
        (is_ore &&
         has_any(parts,
                 "% pct perc percent frac fraction prop proportion share porc dolya fraccion fracao porcentaje "
                 "porcentagem pourcentage proporcion proporcao")))
        return Likeness::ore_share;
    if (is_density_unit(unit_in(name)) || has_any({whole}, "tf tfactor tonnagefactor tonfactor pe"))
        return Likeness::density;
    if (has_any(either, "tonnes tonne tons ton tonnage tonelaje toneladas tonelagem tonn tonny tonnazh 吨位 矿石量") ||
        has_any({whole}, "mass massa masse blockmass rockmass totmass"))
        return Likeness::tonnes;
    const auto starts = [&](std::string_view start) { return whole.starts_with(start); };
    if (std::ranges::any_of(density_names, [&](std::string_view word) { return has_any(either, word); }) ||
        starts("dens") || starts("plotn") || (starts("sg") && to_number(whole.substr(2))))
        return Likeness::density;
    return Likeness::none;
}

bool is_frame_field(const std::string& name) {
    static const auto fields =
        words("ijk xmorig ymorig zmorig nx ny nz x0 y0 z0 angle1 angle2 angle3 rotaxis1 rotaxis2 rotaxis3");
    return std::ranges::count(fields, lower_case(name)) > 0;
}

bool is_size_name(const std::string& name) { return matches_any(size_names, name); }

bool may_describe_blocks(const std::string& name) {
    return is_frame_field(name) || matches_any(centre_names, name) || is_size_name(name) || find_density({&name, 1}) ||
           likeness_of(name) != Likeness::none;
}

}  // namespace stopewright
