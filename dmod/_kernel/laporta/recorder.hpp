// Arithmetic at one point modulo a prime, which notes each step for later replay.
//
// At a random point and a large prime, two steps with one value compute one function. So the second
// is never noted, and what cancels is known to be zero.
#pragma once

#include <array>
#include <span>
#include <unordered_map>
#include <vector>

#include "linalg/wide_field.hpp"

namespace dmod {

// Thrown if a division by zero is asked for.
struct Singular {};

class Recorder {
public:
    using Node = u32;
    using Product = std::pair<Node, Node>;
    enum class Kind : uint8_t { VARIABLE, CONSTANT, INTEGER, SUM, INVERSE };

    // `argument` is the number of a variable or a constant, an integer, the node that is inverted,
    // or where the `count` products of a sum start.
    struct Step {
        Kind kind;
        u32 count;
        int64_t argument;
    };

    explicit Recorder(u64 prime) : field(prime) {}

    u64 value(Node node) const { return values_[node]; }

    Node input(Kind kind, u32 number, u64 residue) {
        return note({kind, 0, number}, field.from_plain(residue));
    }
    Node integer(int64_t k) { return note({Kind::INTEGER, 0, k}, field.from_signed(k)); }

    // For a caller who knows the value.
    Node sum(std::span<const Product> terms, u64 total) {
        const size_t known = steps.size();
        const Node node = note({Kind::SUM, u32(terms.size()), int64_t(products.size())}, total);
        if (node == known) products.insert(products.end(), terms.begin(), terms.end());
        return node;
    }
    Node sum(std::span<const Product> terms) {
        u64 total = 0;
        for (auto [a, b] : terms) total = field.add(total, field.multiply(value(a), value(b)));
        return sum(terms, total);
    }
    Node product(Node a, Node b) { return sum(std::array{Product{a, b}}); }

    Node inverse(Node node) {
        if (!value(node)) throw Singular{};
        if (const auto found = inverses_.find(node); found != inverses_.end()) return found->second;
        return inverses_[node] = note({Kind::INVERSE, 0, node}, field.inverse(value(node)));
    }

    WideField field;
    std::vector<Step> steps;
    std::vector<Product> products;

private:
    static constexpr Node EMPTY = ~Node(0);

    // Part of the value stands beside the node, so that a miss reads no more than the table.
    struct Slot {
        Node node = EMPTY;
        u32 tag;
    };

    Slot& slot(u64 sought) {
        size_t at = (sought * 0x9e3779b97f4a7c15 >> 32) & (slots_.size() - 1);
        while (slots_[at].node != EMPTY &&
               (slots_[at].tag != u32(sought) || value(slots_[at].node) != sought))
            at = (at + 1) & (slots_.size() - 1);
        return slots_[at];
    }

    Node note(Step step, u64 result) {
        Slot& found = slot(result);
        if (found.node != EMPTY) return found.node;
        const Node node = Node(steps.size());
        if (node >> 31) throw std::bad_alloc();
        found = {node, u32(result)};
        steps.push_back(step);
        values_.push_back(result);
        if (2 * steps.size() > slots_.size()) {
            slots_.assign(4 * slots_.size(), {});
            for (Node old = 0; old <= node; ++old) slot(value(old)) = {old, u32(value(old))};
        }
        return node;
    }

    std::vector<u64> values_;
    std::vector<Slot> slots_ = std::vector<Slot>(1024);
    std::unordered_map<Node, Node> inverses_;
};

}  // namespace dmod
