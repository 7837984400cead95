#include <mutex>
#include <thread>

#include "engine/engine.hpp"
#include "engine/pivotal.hpp"
#include "python/bindings.hpp"

namespace mdd::python {
namespace {

// A Python object of its own: nanobind would wrap a bare shared_ptr in a second count.
struct Diagram {
  Handle handle;
};

// Lets one thread at a time use the engine. The GIL is always given up before the lock is taken,
// because the holder of the lock takes the GIL to look for Ctrl-C.
class Guarded {
 public:
  explicit Guarded(const Limits& limits) : engine_(limits) {}

  template <class Use>
  auto operator()(const Use& use) {
    require(user_ != std::this_thread::get_id(), "a signal handler cannot use a busy manager");
    const GilReleased released;
    const std::lock_guard lock(mutex_);
    struct Turn {
      ~Turn() { self.user_ = std::thread::id{}; }
      Guarded& self;
    } turn{*this};
    user_ = std::this_thread::get_id();
    engine_.budget().start_operation();
    return use(engine_);
  }

 private:
  Engine engine_;
  std::mutex mutex_;
  std::atomic<std::thread::id> user_;
};

// How an argument or a result of the engine looks to Python.
template <class T>
struct Outside {
  using Type = T;
  static const T& in(const T& value) { return value; }
  static T out(T value) { return value; }
};
template <>
struct Outside<Handle> {
  using Type = Diagram;
  static const Handle& in(const Diagram& diagram) { return diagram.handle; }
  static Diagram out(Handle handle) { return {std::move(handle)}; }
};
template <>
struct Outside<std::vector<Handle>> {
  using Type = std::vector<Diagram>;
  static std::vector<Handle> in(const Type& diagrams) {
    std::vector<Handle> handles;
    for (const Diagram& diagram : diagrams) handles.push_back(diagram.handle);
    return handles;
  }
  static Type out(const std::vector<Handle>& handles) {
    Type diagrams;
    for (const Handle& handle : handles) diagrams.push_back({handle});
    return diagrams;
  }
};

template <class Result, class... Arguments>
auto wrap(auto method) {
  return
      [method](Guarded& self, const typename Outside<std::decay_t<Arguments>>::Type&... arguments) {
        return self([&](Engine& engine) {
          const auto call = [&] {
            return (engine.*method)(Outside<std::decay_t<Arguments>>::in(arguments)...);
          };
          if constexpr (std::is_void_v<Result>) {
            call();
          } else {
            return Outside<std::decay_t<Result>>::out(call());
          }
        });
      };
}

template <class Result, class... Arguments>
auto guarded(Result (Engine::*method)(Arguments...)) {
  return wrap<Result, Arguments...>(method);
}
template <class Result, class... Arguments>
auto guarded(Result (Engine::*method)(Arguments...) const) {
  return wrap<Result, Arguments...>(method);
}

}  // namespace

void bind_engine(nb::module_& module) {
  nb::enum_<Operation>(module, "Operation")
      .value("MINIMUM", Operation::kMinimum)
      .value("MAXIMUM", Operation::kMaximum)
      .value("SUM", Operation::kSum)
      .value("DIFFERENCE", Operation::kDifference)
      .value("PRODUCT", Operation::kProduct)
      .value("EQUAL", Operation::kEqual)
      .value("UNEQUAL", Operation::kUnequal)
      .value("LESS", Operation::kLess)
      .value("AT_MOST", Operation::kAtMost);

  nb::class_<Table>(module, "Table")
      .def(nb::init<std::vector<Value>, std::vector<Value>, std::vector<Table::Cell>>(), "left"_a,
           "right"_a, "cells"_a);

  nb::class_<Diagram>(module, "Handle")
      .def_prop_ro("low", [](const Diagram& self) { return self.handle->span.low; })
      .def_prop_ro("high", [](const Diagram& self) { return self.handle->span.high; });

  nb::class_<Statistics>(module, "Statistics")
      .def_ro("nodes", &Statistics::nodes)
      .def_ro("bytes", &Statistics::bytes)
      .def_ro("peak_bytes", &Statistics::peak_bytes)
      .def_ro("steps", &Statistics::steps)
      .def_ro("cache_lookups", &Statistics::cache_lookups)
      .def_ro("cache_hits", &Statistics::cache_hits)
      .def_ro("collections", &Statistics::collections);

  nb::class_<PivotalClosures>(module, "PivotalClosures")
      .def(nb::init<FrozenPtr, const Limits&>(), "diagram"_a, "limits"_a, WithoutGil())
      .def("of_step", &PivotalClosures::of_step, "level"_a, "state"_a, WithoutGil());

  nb::class_<Guarded>(module, "Engine")
      .def(nb::init<const Limits&>(), "limits"_a)
      .def("set_limits", guarded(&Engine::set_limits), "limits"_a)
      .def(
          "set_watch",
          [](Guarded& self, nb::handle watch) {
            self([&](Engine& engine) { engine.budget().watch = borrowed_watch(watch); });
          },
          "watch"_a.none())
      .def("declare", guarded(&Engine::declare), "arity"_a)
      .def("declare_all", guarded(&Engine::declare_all), "arities"_a, "order"_a)
      .def("constant", guarded(&Engine::constant), "value"_a)
      .def("apply", guarded(&Engine::apply), "operation"_a, "left"_a, "right"_a)
      .def("fold", guarded(&Engine::fold), "operation"_a, "operands"_a)
      .def("look_up", guarded(&Engine::look_up), "table"_a, "left"_a, "right"_a)
      .def("choose", guarded(&Engine::choose), "condition"_a, "then"_a, "otherwise"_a)
      .def("restrict", guarded(&Engine::restrict), "diagram"_a, "states"_a)
      .def("substitute", guarded(&Engine::substitute), "frozen"_a, "inputs"_a, "values"_a)
      .def("closure", guarded(&Engine::closure), "diagram"_a, "extremum"_a, "from_below"_a)
      .def("truncate", guarded(&Engine::truncate), "diagram"_a, "probabilities"_a, "most_nodes"_a,
           "upward"_a)
      .def("freeze", guarded(&Engine::freeze), "diagram"_a)
      .def("same", guarded(&Engine::same), "left"_a, "right"_a)
      .def("top_level", guarded(&Engine::top_level), "diagram"_a)
      .def("order", guarded(&Engine::order))
      .def("sift", guarded(&Engine::sift))
      .def("collect", guarded(&Engine::collect))
      .def("check", guarded(&Engine::check))
      .def("statistics", guarded(&Engine::statistics))
      .def("level_sizes", guarded(&Engine::level_sizes));
}

}  // namespace mdd::python
