// Each question to a cascade, in floating point for a batch of scenarios or in Python's own
// numbers.
#include <atomic>

#include "evaluator.hpp"
#include "python/bindings.hpp"

namespace mdd::python {
namespace {

// A Fraction, a Decimal or the like. Zero is the null object.
struct Exact {
  Exact() = default;
  explicit Exact(double bit) : number(bit == 0 ? nb::object() : nb::int_(1)) {}
  Exact(nb::object value) : number(std::move(value)) {}
  Exact& operator+=(const Exact& other) {
    if (other.number) number = number ? number + other.number : other.number;
    return *this;
  }
  friend Exact operator*(const Exact& a, const Exact& b) {
    return a.number && b.number ? Exact(a.number * b.number) : Exact();
  }

  nb::object number;
};

using Scenarios = Input<double, 2>;
using Answers = Output<double, 2>;

void answer_one(const Cascade& cascade, const double* scenario, double* answers,
                const Limits& limits, const auto& ask) {
  Budget budget(limits);
  Evaluator<double> evaluator(cascade, budget);
  std::copy_n(scenario, cascade.input_states(), evaluator.inputs().begin());
  std::ranges::copy(ask(evaluator), answers);
}

// Threads take groups of scenarios in turn, a scenario to each lane.
void answer_many(const Cascade& cascade, const Scenarios& scenarios, const Answers& answers,
                 const Limits& limits, const auto& ask) {
  const std::size_t count = scenarios.shape(0);
  const unsigned threads = std::clamp<std::size_t>(count / Lanes::kCount, 1, limits.threads);
  std::atomic<std::size_t> next = 0;
  Team().run(threads, [&](unsigned part) {
    Budget budget(limits);
    budget.limits.bytes /= threads;
    budget.limits.threads = 1;
    if (part > 0) budget.limits.check_interrupt = nullptr;
    try {
      Evaluator<Lanes> evaluator(cascade, budget);
      const std::span<Lanes> inputs = evaluator.inputs();
      for (std::size_t first; (first = next.fetch_add(Lanes::kCount)) < count;) {
        for (std::size_t lane = 0; lane < Lanes::kCount; ++lane) {
          const std::size_t row = std::min(first + lane, count - 1);
          for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i].lanes[lane] = scenarios(row, i);
        }
        const auto answer = ask(evaluator);
        for (std::size_t row = first; row < std::min(first + Lanes::kCount, count); ++row) {
          for (std::size_t i = 0; i < answer.size(); ++i)
            answers(row, i) = answer[i].lanes[row - first];
        }
      }
    } catch (...) {
      next = count;
      throw;
    }
  });
}

void answer(const Cascade& cascade, const Scenarios& scenarios, const Answers& answers,
            std::size_t width, const Limits& limits, const auto& ask) {
  require(scenarios.shape(1) == cascade.input_states() && answers.shape(0) == scenarios.shape(0) &&
              answers.shape(1) == width,
          "the arrays have the wrong shape");
  const GilReleased released;
  if (scenarios.shape(0) == 1)
    return answer_one(cascade, scenarios.data(), answers.data(), limits, ask);
  answer_many(cascade, scenarios, answers, limits, ask);
}

nb::list answer_exactly(const Cascade& cascade, const nb::list& probabilities, const Limits& limits,
                        const auto& ask) {
  require(probabilities.size() == cascade.input_states(), "each state needs a probability");
  Budget budget(limits);
  Evaluator<Exact> evaluator(cascade, budget);
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    evaluator.inputs()[i] = Exact(nb::borrow(probabilities[i]));
  }
  nb::list answers;
  for (const Exact& entry : ask(evaluator))
    answers.append(entry.number ? entry.number : nb::int_(0));
  return answers;
}

std::vector<bool> answer_possibly(const Cascade& cascade, const Limits& limits, const auto& ask) {
  Budget budget(limits);
  Evaluator<Possibility> evaluator(cascade, budget);
  std::ranges::fill(evaluator.inputs(), Possibility(1));
  std::vector<bool> answers;
  for (const Possibility entry : ask(evaluator)) answers.push_back(entry.possible);
  return answers;
}

std::size_t value_count(const Cascade& cascade) { return cascade.arity(cascade.output()); }

auto distribution() {
  return [](auto& evaluator) { return evaluator.distribution(); };
}

auto conditional(const Cascade& cascade, const std::vector<bool>& chosen) {
  require(chosen.size() == value_count(cascade), "each value must be chosen or not");
  return [&](auto& evaluator) { return evaluator.conditional(chosen); };
}

// Each row of `runs` is a rank before, and the first and last of some ranks after.
auto transitions(const Cascade& cascade, const Input<std::uint32_t, 2>& runs, std::int64_t distance,
                 bool monotone) {
  require(runs.shape(1) == 3, "a run has three numbers");
  Relation relation;
  relation.runs.resize(value_count(cascade));
  for (std::size_t i = 0; i < runs.shape(0); ++i) {
    require(runs(i, 0) < relation.runs.size(), "no such value");
    relation.runs[runs(i, 0)].push_back({runs(i, 1), runs(i, 2)});
  }
  return [=](auto& evaluator) { return evaluator.transitions(relation, distance, monotone); };
}

}  // namespace

void bind_cascade(nb::module_& module) {
  using Runs = Input<std::uint32_t, 2>;
  using Chosen = std::vector<bool>;
  nb::class_<Cascade>(module, "Cascade")
      .def(nb::init<const std::vector<std::uint32_t>&, const std::vector<FrozenPtr>&,
                    const std::vector<std::vector<std::uint32_t>>&>(),
           "arities"_a, "diagrams"_a, "feeds"_a)
      .def("distribution",
           [](const Cascade& self, const Scenarios& in, const Answers& out, const Limits& limits) {
             answer(self, in, out, value_count(self), limits, distribution());
           })
      .def("distribution_of_one",
           [](const Cascade& self, const Input<double>& in, const Limits& limits) {
             require(in.size() == self.input_states(), "each state needs a probability");
             std::vector<double> out(value_count(self));
             const GilReleased released;
             answer_one(self, in.data(), out.data(), limits, distribution());
             return out;
           })
      .def("distribution_exactly",
           [](const Cascade& self, const nb::list& in, const Limits& limits) {
             return answer_exactly(self, in, limits, distribution());
           })
      .def("conditional",
           [](const Cascade& self, const Chosen& chosen, const Scenarios& in, const Answers& out,
              const Limits& limits) {
             answer(self, in, out, self.input_states(), limits, conditional(self, chosen));
           })
      .def("conditional_exactly",
           [](const Cascade& self, const Chosen& chosen, const nb::list& in, const Limits& limits) {
             return answer_exactly(self, in, limits, conditional(self, chosen));
           })
      .def("falls_below",
           [](const Cascade& self, std::uint32_t rank, const Scenarios& in, const Answers& out,
              const Limits& limits) {
             require(0 < rank && rank < value_count(self), "no such value");
             answer(self, in, out, self.input_states(), limits,
                    [&](auto& evaluator) { return evaluator.falls_below(rank); });
           })
      .def("transitions",
           [](const Cascade& self, const Runs& runs, std::int64_t distance, bool monotone,
              const Scenarios& in, const Answers& out, const Limits& limits) {
             answer(self, in, out, self.input_states(), limits,
                    transitions(self, runs, distance, monotone));
           })
      .def("transitions_exactly",
           [](const Cascade& self, const Runs& runs, std::int64_t distance, bool monotone,
              const nb::list& in, const Limits& limits) {
             return answer_exactly(self, in, limits, transitions(self, runs, distance, monotone));
           })
      .def(
          "possible_transitions",
          [](const Cascade& self, const Runs& runs, std::int64_t distance, bool monotone,
             const Limits& limits) {
            return answer_possibly(self, limits, transitions(self, runs, distance, monotone));
          },
          WithoutGil());
}

}  // namespace mdd::python
