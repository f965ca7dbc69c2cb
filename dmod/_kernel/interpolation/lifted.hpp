// A polynomial over the integers that is held by its residues modulo some primes. Each coefficient
// stands for the integer of about least size that has them.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "linalg/field.hpp"

namespace dmod {

class Lifted {
public:
    // The size of an integer as d_0 + p_0 (d_1 + p_1 (d_2 + ...)), for the primes p_i.
    struct MixedRadix {
        bool is_negative = false;
        std::vector<u32> digits;
    };
    // An exponent in terms of the old ones: (weights . exponents + offset) / divisor.
    struct AffineForm {
        std::vector<int64_t> weights;
        int64_t offset, divisor;
    };

    // The monomials rise lexicographically.
    Lifted(size_t variables, std::vector<u32> exponents, u32 prime, std::vector<u32> residues);

    size_t variables() const { return variables_; }
    size_t size() const { return residues_[0].size(); }
    const std::vector<u32>& exponents() const { return exponents_; }
    std::span<const u32> monomial(size_t term) const {
        return {exponents_.data() + term * variables_, variables_};
    }
    const std::vector<Field>& fields() const { return fields_; }

    // Adds the residues of an image modulo one further prime. Its monomials may differ.
    void combine(const Lifted& image);

    // Times a number, which is given by its residue modulo each prime.
    Lifted multiplied(const std::vector<u32>& factors) const;

    // Garner's algorithm.
    void coefficient(size_t term, MixedRadix& number) const;

    // A term whose coefficient has the greatest size. There must be one.
    size_t largest() const;

    u32 value(const Field& field, const std::vector<u32>& point) const;

    // The greatest weighted degree, or 0 if there are no terms.
    int64_t degree(const std::vector<int64_t>& weights) const;

    // With a new exponent from each form, and the terms falling in the degree reverse lexicographic
    // order. Nothing if an exponent is no natural number. Distinct monomials must stay so.
    std::optional<Lifted> substituted(const std::vector<AffineForm>& forms) const;

    // As FLINT writes a polynomial.
    std::string text(const std::vector<std::string>& names) const;

private:
    // With these terms. One past the last is zero.
    std::vector<std::vector<u32>> residues_at(const std::vector<u32>& terms) const;

    size_t variables_;
    std::vector<u32> exponents_;
    std::vector<Field> fields_;
    std::vector<u32> inverses_;               // of the product of the earlier primes
    std::vector<std::vector<u32>> residues_;  // for each prime
};

}  // namespace dmod
