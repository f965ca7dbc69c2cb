#include "recurrences.hpp"

#include <unordered_map>

namespace dmod {
namespace {

// Linear, so that a moved term's key is a sum. Two shifts collide with chance 2^-64 or so.
u64 key(const Shift& shift) {
    Random random{1};
    u64 sum = 0;
    for (int step : shift) sum += (random() | 1) * u64(int64_t(step));
    return sum;
}

std::unordered_map<u64, u32> places(const std::vector<Shift>& unknowns) {
    std::unordered_map<u64, u32> place;
    for (u32 i = 0; i < unknowns.size(); ++i) place[key(unknowns[i])] = i;
    return place;
}

std::vector<u64> keys(const Recurrences::Relation& relation) {
    std::vector<u64> all;
    for (const auto& term : relation) all.push_back(key(term.first));
    return all;
}

std::vector<Row> views(std::vector<OwnedRow>& rows) {
    std::vector<Row> all;
    for (OwnedRow& row : rows) all.push_back(row.view());
    return all;
}

}  // namespace

std::vector<Recurrences::Instance> Recurrences::within(const std::vector<Shift>& unknowns, Control& control) const {
    const auto place = places(unknowns);
    std::vector<std::tuple<int64_t, size_t, Instance>> found;
    for (u32 r = 0; r < relations.size(); ++r) {
        const std::vector<u64> terms = keys(relations[r]);
        for (const Shift& anchor : unknowns) {
            control.poll();
            const u64 offset = key(anchor) - terms.at(0);
            u32 hardest = u32(unknowns.size());
            const bool inside = std::ranges::all_of(terms, [&](u64 term) {
                const auto at = place.find(term + offset);
                if (at != place.end()) hardest = std::min(hardest, at->second);
                return at != place.end();
            });
            if (!inside) continue;
            Shift seed = anchor;
            for (size_t i = 0; i < seed.size(); ++i) seed[i] -= relations[r][0].first[i];
            found.emplace_back(-int64_t(hardest), terms.size(), Instance{r, std::move(seed)});
        }
    }
    std::ranges::sort(found);
    std::vector<Instance> instances;
    for (auto& entry : found) instances.push_back(std::move(std::get<Instance>(entry)));
    return instances;
}

LinearSystem::LinearSystem(const Recurrences& recurrences, const std::vector<Shift>& unknowns,
                           std::vector<Recurrences::Instance> instances)
    : recurrences_(recurrences), unknowns_(unknowns.size()), instances_(std::move(instances)) {
    const auto place = places(unknowns);
    std::vector<std::vector<u64>> terms;
    for (const auto& relation : recurrences.relations) terms.push_back(keys(relation));
    for (const auto& [relation, seed] : instances_) {
        OwnedRow& row = rows_.emplace_back();
        const u64 offset = key(seed);
        for (u64 term : terms.at(relation)) row.push(place.at(term + offset), 0);
    }
}

void LinearSystem::evaluate(const std::vector<u32>& point, Control& control) {
    const Field& field = recurrences_.field;
    std::vector<u32> indices(point.size());
    for (size_t r = 0; r < rows_.size(); ++r) {
        control.poll();
        const auto& [relation, seed] = instances_[r];
        for (size_t i = 0; i < point.size(); ++i) indices[i] = field.from_signed(int64_t(point[i]) + seed.at(i));
        u32* entry = rows_[r].coefficients.data();
        for (const auto& term : recurrences_.relations[relation]) {
            u64 sum = 0;
            for (const auto& [factors, coefficient] : term.second) {
                u32 value = coefficient;
                for (u32 factor : factors) value = field.multiply(value, indices.at(factor));
                sum += value;
            }
            *entry++ = field.reduce(sum);
        }
    }
}

std::vector<LinearSystem::Combination> LinearSystem::reduce(const std::vector<u32>& point,
                                                            const std::vector<u32>& targets, Control& control) {
    evaluate(point, control);
    Echelon echelon(recurrences_.field, std::vector<Row>(unknowns_), control);
    independent_ = echelon.absorb(views(rows_));
    solved_.resize(unknowns_);
    for (u32 column = 0; column < unknowns_; ++column) solved_[column] = echelon.is_pivot(column);
    std::vector<OwnedRow> units;
    for (u32 target : targets) {
        if (target >= unknowns_) throw std::out_of_range("no such unknown");
        units.emplace_back().push(target, 1);
    }
    std::vector<Combination> result;
    for (OwnedRow& row : echelon.remainders(views(units))) result.emplace_back(std::move(row.columns), std::move(row.coefficients));
    return result;
}

// On the solved unknowns the independent rows form an invertible matrix. The one combination
// of them that gives a random mix of the targets comes from the transposed system.
std::vector<u32> LinearSystem::needed(const std::vector<u32>& targets, u64 seed, Control& control) const {
    const Field& field = recurrences_.field;
    const u32 count = u32(independent_.size());
    std::vector<OwnedRow> transposed(unknowns_);
    for (u32 k = 0; k < count; ++k) {
        const OwnedRow& row = rows_[independent_[k]];
        for (size_t i = 0; i < row.columns.size(); ++i)
            if (solved_[row.columns[i]]) transposed[row.columns[i]].push(count - 1 - k, row.coefficients[i]);
    }
    Random random{seed};
    for (u32 target : targets)
        if (solved_.at(target)) transposed[target].push(count, 1 + u32(random() % (field.p - 1)));
    std::erase_if(transposed, [](const OwnedRow& row) { return row.columns.empty(); });
    Echelon echelon(field, std::vector<Row>(count + 1), control);
    echelon.absorb(views(transposed));
    std::vector<u32> used;
    for (const OwnedRow& row : echelon.release_new_pivots())
        if (row.columns.size() > 1) used.push_back(independent_[count - 1 - row.columns[0]]);
    std::ranges::sort(used);
    return used;
}

}  // namespace dmod
