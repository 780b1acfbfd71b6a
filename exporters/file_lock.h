#pragma once

#include <cstdint>

#include "importers/files.h"

namespace stopewright {

// The sole hold on a file, until this object or its process ends, however it ends.
class FileLock {
public:
    enum class State {
        held,    // by this object
        taken,   // by another, in any process
        unknown  // there is no such file, or its file system has no locks
    };

    FileLock() = default;
    ~FileLock() { release(); }
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

    // Makes the file, which nobody sees before it is held. Does nothing where that cannot be done.
    void create(const Path& file);
    State try_take(const Path& file);  // never waits
    void release();

private:
    std::intptr_t handle_ = -1;
};

}  // namespace stopewright
