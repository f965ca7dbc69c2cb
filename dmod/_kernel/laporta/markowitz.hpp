// The Schur complement of a sparse matrix, by the pivots that promise least fill (Markowitz 1957).
//
// Once the equations and the masters are known, Laporta's order has done its job, and any order
// gives the same table. With the targets as further rows and the masters as further columns, the
// cheapest pivot also chooses between substituting forward and backward.
#pragma once

#include <optional>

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

// The same with the pivots of another point, row by row, which is several times faster. The columns
// that have none and are not kept count as zero. Nothing if a pivot vanishes.
std::optional<Complement> complement_with(const WideField& field, const std::vector<WideRow>& rows,
                                          u32 columns, u32 kept_rows, u32 kept_columns,
                                          const std::vector<Pivot>& pivots, Control& control);

}  // namespace dmod
