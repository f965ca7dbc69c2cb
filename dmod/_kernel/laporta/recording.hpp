// An elimination whose pivots are known, done again row by row so as to record it (Doolittle).
// Each entry then comes as one sum, which a replay keeps in registers.
#pragma once

#include "laporta/system.hpp"

namespace dmod {

struct Recording {
    Recording(const System::Solution& solution, Control& control);

    Recorder recorder;
    std::vector<Recorder::Node> entries;  // the step that gives each of the solution's
};

}  // namespace dmod
