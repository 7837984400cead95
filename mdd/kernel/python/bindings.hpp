// What the files that bind the kernel to Python share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/vector.h>

#include <span>

#include "python/gil.hpp"
#include "support/budget.hpp"

namespace mdd::python {

namespace nb = nanobind;
using namespace nb::literals;
using WithoutGil = nb::call_guard<GilReleased>;

template <class T, std::size_t Dimensions = 1>
using Input = nb::ndarray<const T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;
// Python allocates results, and the kernel fills them.
template <class T, std::size_t Dimensions = 1>
using Output = nb::ndarray<T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> span_of(const Input<T>& array) {
  return {array.data(), array.size()};
}

// The caller keeps the function alive. None is no watch.
inline Watch borrowed_watch(nb::handle function) {
  if (function.is_none()) return {};
  return [function](std::uint64_t steps, std::size_t bytes) {
    GilReleased::with_gil([&] { function(steps, bytes); });
  };
}

void bind_frozen(nb::module_& module);
void bind_engine(nb::module_& module);
void bind_cascade(nb::module_& module);
void bind_circuit(nb::module_& module);
void bind_families(nb::module_& module);
void bind_frontier(nb::module_& module);

}  // namespace mdd::python
