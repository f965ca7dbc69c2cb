// Long lists of residues cross to and from Python as bytes.
#pragma once

#include <nanobind/nanobind.h>

#include "linalg/field.hpp"

namespace dmod {

inline nanobind::bytes to_bytes(const std::vector<u32>& residues) {
    return nanobind::bytes(residues.data(), residues.size() * sizeof(u32));
}

// Valid as long as the bytes are. Throws unless there are at least `count` residues.
inline const u32* residues_in(const nanobind::bytes& bytes, size_t count) {
    if (bytes.size() < count * sizeof(u32)) throw std::invalid_argument("too few residues");
    return static_cast<const u32*>(bytes.data());
}

}  // namespace dmod
