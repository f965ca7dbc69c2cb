// Arithmetic modulo an odd prime below 2^63. Elements are in Montgomery's form.
#pragma once

#include "linalg/field.hpp"

namespace dmod {

class WideField {
public:
    explicit WideField(u64 prime) : p_(prime) {
        if (p_ % 2 == 0 || p_ >> 63) throw std::invalid_argument("an odd prime below 2^63, please");
        u64 inverse = p_;
        for (int i = 0; i < 6; ++i) inverse *= 2 - p_ * inverse;
        minus_inverse_ = 0 - inverse;
    }

    u64 from_plain(u64 residue) const { return u64((Wide(residue) << 64) % p_); }
    u64 from_signed(int64_t k) const { return k < 0 ? negate(from_plain(-k)) : from_plain(k); }
    u64 plain(u64 a) const { return multiply(a, 1); }

    u64 add(u64 a, u64 b) const { return std::min(a + b, a + b - p_); }
    u64 negate(u64 a) const { return a ? p_ - a : 0; }
    u64 multiply(u64 a, u64 b) const {
        const Wide product = Wide(a) * b;
        return add(u64((product + Wide(u64(product) * minus_inverse_) * p_) >> 64), 0);
    }
    u64 inverse(u64 a) const {
        u64 result = from_plain(1);
        for (u64 exponent = p_ - 2; exponent; exponent >>= 1, a = multiply(a, a))
            if (exponent & 1) result = multiply(result, a);
        return result;
    }

private:
    using Wide = unsigned __int128;

    u64 p_, minus_inverse_;
};

}  // namespace dmod
