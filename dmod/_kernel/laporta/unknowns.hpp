// Laporta's order on the points of lattices, and the layers of seeds.
#pragma once

#include <unordered_map>

#include "laporta/points.hpp"

namespace dmod {

// The points of a sector with this sum of negative indices, and this many dots above its corner.
struct Layer {
    int rank, dots;
};

// A harder point has a greater weight: by its sector, then its dots, then its rank.
class UnknownOrder {
public:
    // `position` is the sector's in the order of all `sectors`.
    UnknownOrder(const Lattice& lattice, uint16_t number, u32 sector, u32 position, u32 sectors);

    u64 weight(const Point& point) const;

    // Simplest first. Throws std::bad_alloc for a layer that no memory would hold.
    std::vector<Point> points(Layer layer) const;

private:
    u64 position_;
    int place_bits_;
    Point corner_;
    std::vector<int> raisable_, lowerable_;
};

// For each lattice, the order within each of its live sectors. Fewer positive indices come first.
std::vector<std::unordered_map<u32, UnknownOrder>> unknown_orders(
    const std::vector<Lattice>& lattices);

}  // namespace dmod
