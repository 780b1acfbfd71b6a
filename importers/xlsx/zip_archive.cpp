#include "importers/xlsx/zip_archive.h"

#include <minizip/unzip.h>

#include "core/foundation/base/text.h"

namespace stopewright {
namespace {

std::ifstream& stream_at(void* pointer) { return *static_cast<std::ifstream*>(pointer); }

// minizip's own way of opening a file would lose the accents of a path on Windows.
zlib_filefunc64_def reading_from(std::ifstream& file) {
    zlib_filefunc64_def calls{};
    calls.opaque = &file;
    calls.zopen64_file = [](void* own, const void*, int) { return own; };
    calls.zread_file = [](void* own, void*, void* bytes, uLong count) {
        stream_at(own).clear();
        return static_cast<uLong>(
            stream_at(own).read(static_cast<char*>(bytes), static_cast<std::streamsize>(count)).gcount());
    };
    calls.ztell64_file = [](void* own, void*) { return static_cast<ZPOS64_T>(stream_at(own).tellg()); };
    calls.zseek64_file = [](void* own, void*, ZPOS64_T offset, int origin) {
        constexpr std::array origins{std::ios::beg, std::ios::cur, std::ios::end};
        stream_at(own).clear();
        return stream_at(own).seekg(static_cast<std::streamoff>(offset), origins[origin]) ? 0L : -1L;
    };
    calls.zclose_file = [](void*, void*) { return 0; };
    calls.zerror_file = [](void* own, void*) { return stream_at(own).bad() ? 1 : 0; };
    return calls;
}

}  // namespace

ZipArchive::ZipArchive(const Path& path) : file_(open_input(path)), zip_(nullptr, unzClose) {
    file_.exceptions(std::ios::goodbit);  // nothing may be thrown through minizip
    zlib_filefunc64_def calls = reading_from(file_);
    zip_.reset(unzOpen2_64("", &calls));
    if (!zip_) throw Damaged();
    for (int state = unzGoToFirstFile(zip_.get()); state != UNZ_END_OF_LIST_OF_FILE;
         state = unzGoToNextFile(zip_.get())) {
        std::array<char, 1024> name{};
        unz_file_info64 member{};
        unz64_file_pos place{};
        if (state != UNZ_OK ||
            unzGetCurrentFileInfo64(zip_.get(), &member, name.data(), name.size() - 1, nullptr, 0, nullptr, 0) !=
                UNZ_OK ||
            unzGetFilePos64(zip_.get(), &place) != UNZ_OK)
            throw Damaged();
        places_[lower_case(replaced(name.data(), "\\", "/"))] = {place.pos_in_zip_directory, place.num_of_file};
        unpacked_bytes_ += static_cast<double>(member.uncompressed_size);
    }
}

bool ZipArchive::has(std::string_view member) const { return places_.contains(lower_case(member)); }

void ZipArchive::unpack(std::string_view member, const std::function<void(std::string_view)>& take_piece) {
    if (!has(member)) throw Damaged();
    const auto [offset, number] = places_.at(lower_case(member));
    const unz64_file_pos place{offset, number};
    if (unzGoToFilePos64(zip_.get(), &place) != UNZ_OK || unzOpenCurrentFile(zip_.get()) != UNZ_OK) throw Damaged();
    std::string piece(std::size_t{1} << 16U, '\0');
    int count = 0;
    while ((count = unzReadCurrentFile(zip_.get(), piece.data(), static_cast<unsigned>(piece.size()))) > 0)
        take_piece({piece.data(), static_cast<std::size_t>(count)});
    if (count < 0 || unzCloseCurrentFile(zip_.get()) != UNZ_OK) throw Damaged();  // closing checks its sum
}

}  // namespace stopewright
