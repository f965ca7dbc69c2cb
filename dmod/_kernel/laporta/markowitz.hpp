// The Schur complement of a sparse matrix, by the pivots that promise least fill (Markowitz 1957).
//
// Once the equations and the masters are known, Laporta's order has done its job, and any order
// gives the same table. With the targets as further rows and the masters as further columns, the
// cheapest pivot also chooses between substituting forward and backward.
#pragma once

#include "linalg/wide_field.hpp"
#include "runtime/control.hpp"

namespace dmod {

struct WideEntry {
    u32 column;
    u64 value;
};
using WideRow = std::vector<WideEntry>;  // with no zeros, and no column twice

struct Pivot {
    u32 row, column;
    bool has_shorter_row;  // than column, when its turn came
};

struct Complement {
    std::vector<WideRow> rows;  // the kept ones
    std::vector<Pivot> pivots;  // in their order
};

// Eliminates with as many rows as possible. The first `kept_rows` and `kept_columns` give no pivot.
Complement schur_complement(const WideField& field, const std::vector<WideRow>& rows, u32 columns,
                            u32 kept_rows, u32 kept_columns, Control& control);

}  // namespace dmod
