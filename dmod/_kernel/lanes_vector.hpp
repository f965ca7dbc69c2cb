// The lane kernels, written once. lanes.cpp includes this file for each instruction set,
// after defining Vector and its primitives.

constexpr int PARTS = sizeof(Lanes) / sizeof(Vector);

VECTOR_CODE void add_row(const Field& field, Lanes* work, const Lanes& factors, Row row) {
    const Vector ceiling = splat(field.ceiling);
    Vector factor[PARTS];
    for (int k = 0; k < PARTS; ++k) factor[k] = reinterpret_cast<const Vector*>(&factors)[k];
    for (u32 i = 0; i < row.size; ++i) {
        Vector* sums = reinterpret_cast<Vector*>(work + row.columns[i]);
        const Vector coefficient = splat_low(row.coefficients[i]);
        for (int k = 0; k < PARTS; ++k)
            sums[k] = wrap(add(sums[k], multiply(factor[k], coefficient)), ceiling);
    }
}

// a / 2^32 modulo p. For a < 2p^2 the sum is below 2^64 and the quotient below 2p.
VECTOR_CODE inline Vector montgomery(Vector a, Vector p, Vector minus_inverse) {
    return wrap(high(add(a, multiply(multiply(a, minus_inverse), p))), p);
}

VECTOR_CODE bool take(const Field& field, Lanes& column, Lanes& values) {
    Vector* sums = reinterpret_cast<Vector*>(&column);
    Vector any = sums[0];
    for (int k = 1; k < PARTS; ++k) any |= sums[k];
    if (is_zero(any)) return false;
    const Vector p = splat(field.p), inverse = splat(field.montgomery);
    const Vector r_squared = splat(field.r_squared);
    any = splat(0);
    for (int k = 0; k < PARTS; ++k) {
        const Vector scaled = multiply(montgomery(sums[k], p, inverse), r_squared);
        any |= reinterpret_cast<Vector*>(&values)[k] = montgomery(scaled, p, inverse);
        sums[k] = splat(0);
    }
    return !is_zero(any);
}

VECTOR_CODE void combine(const Field& field, Lanes& sum, const Lanes* vectors, const u32* weights) {
    const Vector ceiling = splat(field.ceiling);
    for (int k = 0; k < PARTS; ++k) {
        Vector total = reinterpret_cast<Vector*>(&sum)[k];
        for (int i = 0; i < LANES; ++i) {
            const Vector part = reinterpret_cast<const Vector*>(vectors + i)[k];
            total = wrap(add(total, multiply(part, splat_low(weights[i]))), ceiling);
        }
        reinterpret_cast<Vector*>(&sum)[k] = total;
    }
}

constexpr LaneKernels KERNELS{NAME, add_row, take, combine};
