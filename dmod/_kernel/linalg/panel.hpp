// Pivot rows with nearly the same columns, stored as one dense block.
//
// In F4 those are the multiples of several long polynomials by one monomial. A block reads and
// writes each accumulator once for all its rows, and needs no column number for each entry.
#pragma once

#include <optional>
#include <span>

#include "linalg/lanes.hpp"

namespace dmod {

// The block is added once the last of the rows has its factor. So it holds only the entries
// beyond that row's leading column, and each row keeps the others as its `near` part.
struct Panel {
    std::vector<u32> leads;  // rising; at most PANEL_ROWS
    u32 width;               // their number, made even
    OwnedRow block;          // with `width` coefficients for each column
    OwnedRow near;           // of one row after another
    std::array<u32, PANEL_ROWS + 1> near_starts{};

    Row near_part(size_t row) {
        const u32 start = near_starts[row];
        return {near.columns.data() + start, near.coefficients.data() + start,
                near_starts[row + 1] - start};
    }
};

// The leading columns of rows that are likely to make a panel, from rows with rising ones. The
// multiples by one monomial tend to have one last entry.
std::vector<std::vector<u32>> similar_rows(std::span<const Row> rows);

// Scratch space for one thread.
class PanelPacker {
public:
    // Nothing if the block would be too sparse to pay. `pivots` has the row of each column.
    std::optional<Panel> packed(std::vector<u32> leads, const std::vector<Row>& pivots);

private:
    std::vector<u32> places_;  // of each column's coefficients in the block
    OwnedRow block_, near_;
};

}  // namespace dmod
