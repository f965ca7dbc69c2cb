// Arithmetic modulo a prime below 2^31. Elements are in [0, p).
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace dmod {

using u32 = uint32_t;
using u64 = uint64_t;

struct Field {
    u32 p;
    u64 barrett;     // floor((2^64 - 1) / p)
    u64 ceiling;     // 2 p^2 < 2^63: accumulators stay below it
    u32 montgomery;  // -1/p modulo 2^32, for odd p
    u32 r_squared;   // 2^64 modulo p

    explicit Field(u32 prime) : p(prime) {
        if (p < 2 || p >> 31) throw std::invalid_argument("the modulus must be a prime below 2^31");
        barrett = ~u64(0) / p;
        ceiling = 2 * u64(p) * p;
        u32 inverse = p;
        for (int i = 0; i < 5; ++i) inverse *= 2 - p * inverse;
        montgomery = 0 - inverse;
        r_squared = u32((~u64(0) % p + 1) % p);
    }

    u32 reduce(u64 a) const {
        const u64 r = a - u64((static_cast<unsigned __int128>(a) * barrett) >> 64) * p;
        return u32(r >= p ? r - p : r);
    }
    u32 from_signed(int64_t a) const { return a >= 0 ? reduce(u64(a)) : negate(reduce(u64(-a))); }
    u32 multiply(u32 a, u32 b) const { return reduce(u64(a) * b); }
    u32 add(u32 a, u32 b) const { return a + b >= p ? a + b - p : a + b; }
    u32 negate(u32 a) const { return a ? p - a : 0; }
    u32 to_montgomery(u32 a) const { return reduce(u64(a) << 32); }

    // A sum below 2p^2 plus a product is under 2^64, and one subtraction restores the bound.
    u64 accumulate(u64 sum, u32 a, u32 b) const {
        sum += u64(a) * b;
        return std::min(sum, sum - ceiling);
    }

    u32 dot(const u32* a, const u32* b, size_t count) const {
        u64 sum = 0;
        for (size_t i = 0; i < count; ++i) sum = accumulate(sum, a[i], b[i]);
        return reduce(sum);
    }

    u32 power(u32 base, u32 exponent) const {
        u32 result = 1;
        for (; exponent; exponent >>= 1, base = multiply(base, base))
            if (exponent & 1) result = multiply(result, base);
        return result;
    }
    u32 inverse(u32 a) const { return power(a, p - 2); }

    // Row n of Pascal's triangle. Powers of p are counted apart, so nothing divides by zero.
    std::vector<u32> binomials(u32 n) const {
        std::vector<u32> row{1};
        u32 unit = 1;
        int valuation = 0;
        for (u32 k = 1; k <= n; ++k) {
            u32 above = n - k + 1, below = k;
            for (; above % p == 0; above /= p) ++valuation;
            for (; below % p == 0; below /= p) --valuation;
            unit = multiply(multiply(unit, above % p), inverse(below % p));
            row.push_back(valuation ? 0 : unit);
        }
        return row;
    }
};

// SplitMix64: the same stream on every platform.
struct Random {
    u64 state;
    u64 operator()() {
        u64 z = state += 0x9e3779b97f4a7c15;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }
};

}  // namespace dmod
