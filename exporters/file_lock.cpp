#include "exporters/file_lock.h"

#include <utility>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace stopewright {

#ifdef _WIN32

namespace {

// A file that is opened with no sharing is locked.
std::intptr_t open_alone(const Path& file, DWORD how) {
    return reinterpret_cast<std::intptr_t>(
        CreateFileW(file.c_str(), GENERIC_WRITE, 0, nullptr, how, FILE_ATTRIBUTE_NORMAL, nullptr));
}

}  // namespace

void FileLock::create(const Path& file) {
    release();
    handle_ = open_alone(file, CREATE_ALWAYS);
}

FileLock::State FileLock::try_take(const Path& file) {
    release();
    handle_ = open_alone(file, OPEN_EXISTING);
    if (handle_ != -1) return State::held;
    return GetLastError() == ERROR_SHARING_VIOLATION ? State::taken : State::unknown;
}

void FileLock::release() {
    if (handle_ != -1) CloseHandle(reinterpret_cast<HANDLE>(std::exchange(handle_, -1)));
}

#else

void FileLock::create(const Path& file) {
    const Path unseen = Path(file) += ".new";
    std::ofstream(unseen).close();
    std::error_code ignored;
    if (try_take(unseen) == State::held) std::filesystem::rename(unseen, file, ignored);
}

FileLock::State FileLock::try_take(const Path& file) {
    release();
    const int descriptor = open(file.c_str(), O_RDWR | O_CLOEXEC);
    if (descriptor < 0) return State::unknown;
    handle_ = descriptor;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) return State::held;
    const bool is_taken = errno == EWOULDBLOCK;
    release();
    return is_taken ? State::taken : State::unknown;
}

void FileLock::release() {
    if (handle_ != -1) close(static_cast<int>(std::exchange(handle_, -1)));
}

#endif

}  // namespace stopewright
