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

// Four products fit 64 bits. Their sums are added once whole, modulo 2^64, and once by their
// high halves, which gives back both halves of the total.
VECTOR_CODE void add_column(const Field& field, Lanes& sum, const NarrowLanes* factors,
                            const Entry* entries, size_t count) {
    constexpr int HALF = PARTS / 2;
    Vector whole[PARTS] = {}, upper[PARTS] = {};
    auto add_group = [&](const Entry* group, size_t size) VECTOR_CODE {
        Vector products[PARTS] = {};
        for (size_t i = 0; i < size; ++i) {
            const Vector* factor = reinterpret_cast<const Vector*>(factors + group[i].row);
            const Vector coefficient = splat_low(group[i].coefficient);
            for (int k = 0; k < HALF; ++k) {
                products[k] = add(products[k], multiply(factor[k], coefficient));
                products[HALF + k] =
                    add(products[HALF + k], multiply(high(factor[k]), coefficient));
            }
        }
        for (int k = 0; k < PARTS; ++k) {
            whole[k] = add(whole[k], products[k]);
            upper[k] = add(upper[k], high(products[k]));
        }
    };
    const Entry* const end = entries + count / 4 * 4;
    for (; entries != end; entries += 4) {
        __builtin_prefetch(entries + 256);
        add_group(entries, 4);
    }
    add_group(entries, count % 4);
    const Vector p = splat(field.p), inverse = splat(field.montgomery),
                 ceiling = splat(field.ceiling);
    for (int k = 0; k < PARTS; ++k) {
        Vector& total = reinterpret_cast<Vector*>(&sum)[k];
        total = wrap(add(total, multiply(montgomery(upper[k], p, inverse), splat(field.r_squared))),
                     ceiling);
        total = wrap(add(total, subtract(whole[k], raise(upper[k]))), ceiling);
    }
}

template <int WIDTH>
VECTOR_CODE void add_rows_of_width(const Field& field, Lanes* work, const NarrowLanes* narrow,
                                   Row rows) {
    constexpr int HALF = PARTS / 2;
    const Vector ceiling = splat(field.ceiling);
    Vector factors[WIDTH][PARTS];
    for (int r = 0; r < WIDTH; ++r)
        for (int k = 0; k < HALF; ++k) {
            factors[r][k] = reinterpret_cast<const Vector*>(narrow + r)[k];
            factors[r][HALF + k] = high(factors[r][k]);
        }
    const u32* coefficients = rows.coefficients;
    for (u32 i = 0; i < rows.size; ++i, coefficients += WIDTH) {
        __builtin_prefetch(coefficients + 256);
        Vector* const place = reinterpret_cast<Vector*>(work + rows.columns[i]);
        Vector sums[PARTS];
        for (int k = 0; k < PARTS; ++k) sums[k] = place[k];
        for (int r = 0; r < WIDTH; r += 2) {
            const Vector a = splat_low(coefficients[r]), b = splat_low(coefficients[r + 1]);
            for (int k = 0; k < PARTS; ++k) {
                const Vector pair = add(multiply(factors[r][k], a), multiply(factors[r + 1][k], b));
                sums[k] = wrap(add(sums[k], pair), ceiling);
            }
        }
        for (int k = 0; k < PARTS; ++k) place[k] = sums[k];
    }
}

void add_rows(const Field& field, Lanes* work, const NarrowLanes* factors, u32 width, Row rows) {
    static_assert(PANEL_ROWS == 8);
    constexpr std::array kernels{add_rows_of_width<2>, add_rows_of_width<4>, add_rows_of_width<6>,
                                 add_rows_of_width<8>};
    kernels[width / 2 - 1](field, work, factors, rows);
}

VECTOR_CODE void scale(const Field& field, NarrowLanes* values, const NarrowLanes* factors,
                       size_t count) {
    const Vector p = splat(field.p), inverse = splat(field.montgomery);
    Vector* a = reinterpret_cast<Vector*>(values);
    const Vector* b = reinterpret_cast<const Vector*>(factors);
    for (size_t i = 0; i < count * PARTS / 2; ++i)
        a[i] = montgomery(multiply(a[i], b[i]), p, inverse) |
               raise(montgomery(multiply(high(a[i]), high(b[i])), p, inverse));
}

VECTOR_CODE void run_sums(const Field& field, NarrowLanes* slots, const u32* code, const u32* end) {
    constexpr int HALF = PARTS / 2;
    const Vector p = splat(field.p), inverse = splat(field.montgomery),
                 ceiling = splat(field.ceiling);
    while (code != end) {
        Vector sums[PARTS] = {};
        auto add_product = [&]() VECTOR_CODE {
            __builtin_prefetch(slots + code[LOOK_AHEAD]);
            __builtin_prefetch(slots + code[LOOK_AHEAD + 1]);
            const Vector* a = reinterpret_cast<const Vector*>(slots + *code++);
            const Vector* b = reinterpret_cast<const Vector*>(slots + *code++);
            for (int k = 0; k < HALF; ++k) {
                sums[k] = add(sums[k], multiply(a[k], b[k]));
                sums[HALF + k] = add(sums[HALF + k], multiply(load_high(a + k), load_high(b + k)));
            }
        };
        // Two products on top of a sum below the ceiling still fit.
        const u32 count = *code++;
        if (count % 2) add_product();
        for (u32 pairs = count / 2; pairs; --pairs) {
            add_product();
            add_product();
            for (Vector& sum : sums) sum = wrap(sum, ceiling);
        }
        Vector* result = reinterpret_cast<Vector*>(slots + *code++);
        for (int k = 0; k < HALF; ++k)
            result[k] =
                montgomery(sums[k], p, inverse) | raise(montgomery(sums[HALF + k], p, inverse));
    }
}

constexpr LaneKernels KERNELS{NAME, add_row, take, combine, add_column, add_rows, scale, run_sums};
