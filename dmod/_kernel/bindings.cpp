// The kernel as Python sees it. native.pyi gives the types and the contracts.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstring>

#include "f4/f4.hpp"
#include "linalg/lanes.hpp"
#include "linalg/recurrences.hpp"
#include "runtime/python_control.hpp"
#include "runtime/watchdog.hpp"

namespace nb = nanobind;
using namespace nb::literals;
using namespace dmod;

namespace {

// Per term, the component and the exponents as 16-bit numbers; then the coefficients.
using Packed = std::pair<nb::bytes, std::vector<u32>>;

Polynomial unpack(Basis& basis, const Packed& packed) {
    const size_t length = 2 * (basis.ring.variables + 1);
    const auto& [exponents, coefficients] = packed;
    if (exponents.size() != length * coefficients.size())
        throw std::invalid_argument("exponents and coefficients differ in number");
    Polynomial polynomial;
    std::vector<u64> words(basis.ring.words);
    for (size_t i = 0; i < coefficients.size(); ++i) {
        const u32 coefficient = basis.field.reduce(coefficients[i]);
        if (!coefficient) continue;
        std::memcpy(words.data(), exponents.c_str() + i * length, length);
        polynomial.monomials.push_back(basis.table.intern(words.data()));
        polynomial.coefficients.push_back(coefficient);
    }
    return polynomial;
}

std::vector<Polynomial> unpack(Basis& basis, const std::vector<Packed>& all) {
    std::vector<Polynomial> polynomials;
    for (const Packed& packed : all) polynomials.push_back(unpack(basis, packed));
    return polynomials;
}

nb::bytes pack(const Basis& basis, const std::vector<Monomial>& monomials) {
    std::string exponents;
    for (Monomial m : monomials)
        exponents.append(reinterpret_cast<const char*>(basis.table[m]),
                         2 * (basis.ring.variables + 1));
    return nb::bytes(exponents.data(), exponents.size());
}

std::vector<Packed> pack(const Basis& basis, std::vector<Polynomial> polynomials) {
    std::vector<Packed> all;
    for (Polynomial& polynomial : polynomials)
        all.emplace_back(pack(basis, polynomial.monomials), std::move(polynomial.coefficients));
    return all;
}

void bind_groebner(nb::module_& module) {
    nb::class_<Ring>(module, "Ring")
        .def(nb::init<int, std::vector<Weights>, Weights, std::vector<std::pair<int, int>>,
                      std::vector<std::tuple<int, int, int>>, int>());

    nb::class_<Options>(module, "Options")
        .def(nb::init<>())
        .def_rw("randomized", &Options::randomized)
        .def_rw("sugar", &Options::sugar)
        .def_rw("seed", &Options::seed)
        .def_rw("paired_components", &Options::paired_components)
        .def_rw("degree_limit", &Options::degree_limit);

    nb::class_<Trace>(module, "Trace").def("generators_used", [](const Trace& trace) {
        std::vector<u32> used;
        for (const auto& step : trace.steps)
            if (step.of_generators)
                used.insert(used.end(), step.sources.begin(), step.sources.end());
        return used;
    });

    nb::class_<Basis>(module, "Basis")
        .def(nb::init<Ring, u32>())
        .def("compute",
             [](Basis& basis, const std::vector<Packed>& packed, const Options& options,
                int threads, nb::handle check) {
                 const auto generators = unpack(basis, packed);
                 return without_gil(threads, check,
                                    [&](Control& c) { return f4(basis, generators, options, c); });
             })
        .def("replay",
             [](Basis& basis, const std::vector<Packed>& packed, const Trace& trace,
                const Options& options, int threads, nb::handle check) {
                 const auto generators = unpack(basis, packed);
                 return without_gil(threads, check, [&](Control& c) {
                     return replay(basis, generators, trace, options, c);
                 });
             })
        .def("assume",
             [](Basis& basis, const std::vector<Packed>& packed) {
                 for (Polynomial& element : unpack(basis, packed)) {
                     if (element.coefficients.empty() || element.coefficients[0] != 1)
                         throw std::invalid_argument("basis elements must be monic");
                     basis.elements.push_back(std::move(element));
                     basis.enlist(u32(basis.elements.size() - 1));
                 }
             })
        .def("leads",
             [](const Basis& basis) {
                 std::vector<Monomial> leads;
                 for (u32 index : basis.minimal_elements())
                     leads.push_back(basis.elements[index].monomials[0]);
                 return pack(basis, leads);
             })
        .def("reduced",
             [](Basis& basis, u32 paired, int threads, nb::handle check) {
                 return pack(basis, without_gil(threads, check, [&](Control& c) {
                                 return reduced_basis(basis, paired, c);
                             }));
             })
        .def("unpaired",
             [](const Basis& basis, u32 paired) {
                 std::vector<Polynomial> found;
                 for (u32 index = 0; index < basis.elements.size(); ++index)
                     if (component(basis.lead(index)) >= paired)
                         found.push_back(basis.elements[index]);
                 return pack(basis, std::move(found));
             })
        .def("normal_forms",
             [](Basis& basis, const std::vector<Packed>& packed, int threads, nb::handle check) {
                 const auto polynomials = unpack(basis, packed);
                 return pack(basis, without_gil(threads, check, [&](Control& c) {
                                 return normal_forms(basis, polynomials, c);
                             }));
             })
        .def("minimal_polynomial", [](Basis& basis, const Packed& factor, const Packed& start,
                                      size_t limit, int threads, nb::handle check) {
            const Polynomial left = unpack(basis, factor), right = unpack(basis, start);
            return without_gil(threads, check, [&](Control& c) {
                return minimal_polynomial(basis, left, right, limit, c);
            });
        });
}

void bind_recurrences(nb::module_& module) {
    using Indices = std::vector<u32>;
    nb::class_<Recurrences>(module, "Recurrences")
        .def(nb::init<u32, std::vector<Recurrences::Relation>>())
        .def("within",
             [](const Recurrences& self, const std::vector<Shift>& unknowns, nb::handle check) {
                 return without_gil(1, check, [&](Control& c) { return self.within(unknowns, c); });
             });

    nb::class_<LinearSystem>(module, "LinearSystem")
        .def(nb::init<const Recurrences&, const std::vector<Shift>&,
                      std::vector<Recurrences::Instance>>(),
             nb::keep_alive<1, 2>())
        .def("reduce",
             [](LinearSystem& self, const Indices& point, const Indices& targets, int threads,
                nb::handle check) {
                 return without_gil(threads, check,
                                    [&](Control& c) { return self.reduce(point, targets, c); });
             })
        .def("solved", &LinearSystem::solved)
        .def("needed", [](const LinearSystem& self, const Indices& targets, u64 seed, int threads,
                          nb::handle check) {
            return without_gil(threads, check,
                               [&](Control& c) { return self.needed(targets, seed, c); });
        });
}

}  // namespace

namespace dmod {
void bind_interpolation(nb::module_& module);
void bind_laporta(nb::module_& module);
}  // namespace dmod

NB_MODULE(native, module) {
    nb::set_leak_warnings(false);
    bind_groebner(module);
    bind_recurrences(module);
    bind_interpolation(module);
    bind_laporta(module);
    nb::class_<Watchdog>(module, "Watchdog")
        .def("__init__",
             [](Watchdog* self, int signal_pipe, double seconds, double memory) {
                 const nb::str flint(nb::module_::import_("flint.types.fmpz").attr("__file__"));
                 exhaustion::install_hooks(flint.c_str());
                 new (self) Watchdog(signal_pipe, seconds, memory);
             })
        .def("leave", &Watchdog::leave)
        .def("stop", &Watchdog::stop);
    module.def("instruction_sets", instruction_sets);
    module.def("instruction_set", instruction_set);
    module.def("use_instruction_set", use_instruction_set);
}
