// A record of arithmetic, compiled to run at sixteen points at once with no search and no test.
#pragma once

#include "laporta/recorder.hpp"
#include "linalg/lanes.hpp"
#include "runtime/control.hpp"

namespace dmod {

class Program {
public:
    // Keeps the steps that the outputs need.
    Program(const Recorder& recorder, const std::vector<Recorder::Node>& outputs);

    // The way to another machine and back. The words are trusted.
    std::vector<u32> words() const;
    explicit Program(std::span<const u32> words);

    // `points` holds `count` values of each variable in turn, and `values` gets as many of each of
    // the chosen outputs. Returns the points at which a division by zero spoiled them.
    std::vector<u32> run(const Field& field, const std::vector<u32>& constants, const u32* points,
                         size_t count, const std::vector<u32>& chosen, u32* values,
                         Control& control) const;

    size_t outputs() const { return outputs_.size(); }
    size_t products = 0, slots = 0, variables = 0;

private:
    struct Input {
        u32 slot;
        Recorder::Kind kind;
        int64_t argument;
    };
    struct Inverse {
        u32 result, argument;  // slots
    };
    // First all inverses that are due, which cost one true inversion between them. Then sums.
    struct Stage {
        std::vector<Inverse> inverses;
        std::vector<u32> sums;  // as LaneKernels::run_sums reads them
    };

    u32 run_once(const Field& field, NarrowLanes* memory) const;

    std::vector<Input> inputs_;
    std::vector<Stage> stages_;
    std::vector<u32> outputs_;
};

}  // namespace dmod
