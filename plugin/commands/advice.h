// What the shape of the ore suggests for a first job.
#pragma once

#include "core/foundation/model/attitude.h"

namespace stopewright {

// One line, such as "strikes 035 and dips 70 to 125; 410 m long, 220 m down dip and 6.1 m thick; 1,200 m3".
std::string in_words(const Attitude& body, Units units);

struct Advice {
    Vec3 cell;
    std::string stopes;  // the job's sections `stopes` and `solver`, with the reasons as comments
};

// `method` may be empty, and is then chosen. `cell` suits the model's rows. There is at least one body.
Advice advice_for(const BlockModel& model, std::span<const Attitude> bodies, const std::string& method, Vec3 cell);

}  // namespace stopewright
