#include "python/bindings.hpp"
#include "support/budget.hpp"

namespace mdd::python {
namespace {

void check_signals() {
  GilReleased::with_gil([] {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  });
}

void translate(const std::exception_ptr& thrown, void*) {
  const auto raise = [](const char* name, const char* message) {
    PyErr_SetString(nb::module_::import_("mdd.errors").attr(name).ptr(), message);
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const BadInput& error) {
    raise("InputError", error.what());
  } catch (const OutOfMemory& error) {
    raise("MemoryLimitError", error.what());
  } catch (const std::bad_alloc&) {
    raise("MemoryLimitError", "the machine has no more memory");
  } catch (const OutOfTime& error) {
    raise("TimeLimitError", error.what());
  } catch (const OutOfWork& error) {
    raise("WorkLimitError", error.what());
  }
}

// The rule by which Python's collector drops a tuple, for an object that holds one.
void untrack(nb::handle holder, const nb::tuple& parts) {
  for (const nb::handle part : parts) {
    if (PyObject_GC_IsTracked(part.ptr())) return;
  }
  for (PyObject* each : {holder.ptr(), parts.ptr()}) {
    if (PyObject_GC_IsTracked(each)) PyObject_GC_UnTrack(each);
  }
}

void bind_limits(nb::module_& module) {
  nb::class_<Limits>(module, "Limits")
      .def(
          "__init__",
          [](Limits* self, std::size_t bytes, double seconds, unsigned threads, std::uint64_t steps,
             std::optional<double> spent) {
            new (self) Limits{bytes, seconds, steps, std::max(threads, 1u), check_signals};
            if (!spent) return;
            const std::chrono::duration<double> elapsed(*spent);
            self->started = Clock::now() - std::chrono::duration_cast<Clock::duration>(elapsed);
          },
          "bytes"_a, "seconds"_a, "threads"_a, "steps"_a, "spent"_a.none());
}

}  // namespace
}  // namespace mdd::python

NB_MODULE(_kernel, module) {
  using namespace mdd::python;
  // Daemon threads and tracebacks may hold diagrams when the interpreter ends; that is no leak.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  module.attr("STAR") = mdd::kStar;
  module.def("untrack", &untrack);
  bind_limits(module);
  bind_frozen(module);
  bind_engine(module);
  bind_cascade(module);
  bind_circuit(module);
  bind_families(module);
  bind_frontier(module);
}
