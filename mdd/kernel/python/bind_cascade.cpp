// Each question to a cascade, in floating point for a batch of scenarios or in Python's own
// numbers.
#include "probability/evaluator.hpp"
#include "python/bindings.hpp"
#include "support/threads.hpp"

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
using Runs = Input<std::uint32_t, 2>;

// One of the evaluator's methods, with its arguments. As data, it lets each way of answering be
// compiled once.
struct Question {
  enum Kind { kDistribution, kSignals, kConditional, kFallsBelow, kTransitions };

  // Checks it against the cascade, and gives the size of an answer.
  std::size_t width(const Cascade& cascade) const {
    const std::size_t values = cascade.arity(cascade.output());
    require(kind != kConditional || chosen.size() == values, "each value must be chosen or not");
    require(kind != kFallsBelow || (0 < rank && rank < values), "no such value");
    require(kind != kTransitions || relation.runs.size() == values, "each value needs its runs");
    if (kind == kDistribution) return values;
    return kind == kSignals ? cascade.all_states() : cascade.input_states();
  }

  template <Semiring Number>
  std::span<const Number> ask(Evaluator<Number>& evaluator) const {
    if (kind == kDistribution) return evaluator.distribution();
    if (kind == kSignals) return evaluator.signals();
    if (kind == kConditional) return evaluator.conditional(chosen);
    if constexpr (FloatingPoint<Number>) {
      if (kind == kFallsBelow) return evaluator.falls_below(rank);
    }
    require(kind == kTransitions, "the question is only for floating point");
    return evaluator.transitions(relation, distance, monotone);
  }

  Kind kind;
  std::vector<bool> chosen = {};
  std::uint32_t rank = 0;
  Relation relation = {};
  std::int64_t distance = 0;
  bool monotone = false;
};

// Each row of `runs` is a rank before, and the first and last of some ranks after.
Question transitions(std::size_t values, const Runs& runs, std::int64_t distance, bool monotone) {
  require(runs.shape(1) == 3, "a run has three numbers");
  Question question{.kind = Question::kTransitions, .distance = distance, .monotone = monotone};
  question.relation.runs.resize(values);
  for (std::size_t i = 0; i < runs.shape(0); ++i) {
    require(runs(i, 0) < values, "no such value");
    question.relation.runs[runs(i, 0)].push_back({runs(i, 1), runs(i, 2)});
  }
  return question;
}

// The caller's finder under these limits, or else a new one.
struct Finder {
  Finder(PairFinder* given, const Limits& limits)
      : pairs(given ? *given : own.emplace(limits, false)) {
    pairs.budget.limits = limits;
    pairs.budget.limits.started = limits.started.value_or(Clock::now());  // for threads too
    pairs.budget.start_operation();
  }
  ~Finder() { pairs.recycle(); }

  std::optional<PairFinder> own;
  PairFinder& pairs;
};

void answer_one(const Cascade& cascade, const Question& question, const double* scenario,
                double* answers, const Limits& limits, PairFinder* given) {
  const Finder finder(given, limits);
  Evaluator<double> evaluator(cascade, finder.pairs);
  std::copy_n(scenario, cascade.input_states(), evaluator.inputs().begin());
  std::ranges::copy(question.ask(evaluator), answers);
}

// Threads take groups of scenarios in turn, a scenario to each lane.
void answer_many(const Cascade& cascade, const Question& question, const Scenarios& scenarios,
                 const Answers& answers, const Limits& limits) {
  const std::size_t count = scenarios.shape(0);
  const std::size_t groups = (count + Lanes::kCount - 1) / Lanes::kCount;
  on_threads(limits, groups, [&](const Limits& share, Tasks& tasks) {
    PairFinder finder(share, groups > 1);
    Evaluator<Lanes> evaluator(cascade, finder);
    const std::span<Lanes> inputs = evaluator.inputs();
    while (const auto group = tasks.take()) {
      const std::size_t first = *group * Lanes::kCount;
      for (std::size_t lane = 0; lane < Lanes::kCount; ++lane) {
        const std::size_t row = std::min(first + lane, count - 1);
        for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i].lanes[lane] = scenarios(row, i);
      }
      const auto answer = question.ask(evaluator);
      for (std::size_t row = first; row < std::min(first + Lanes::kCount, count); ++row) {
        for (std::size_t i = 0; i < answer.size(); ++i)
          answers(row, i) = answer[i].lanes[row - first];
      }
    }
  });
}

void answer(const Cascade& cascade, const Question& question, const Scenarios& scenarios,
            const Answers& answers, const Limits& limits, PairFinder* given) {
  require(scenarios.shape(1) == cascade.input_states() && answers.shape(0) == scenarios.shape(0) &&
              answers.shape(1) == question.width(cascade),
          "the arrays have the wrong shape");
  const GilReleased released;
  if (scenarios.shape(0) == 1)
    return answer_one(cascade, question, scenarios.data(), answers.data(), limits, given);
  answer_many(cascade, question, scenarios, answers, limits);
}

std::vector<double> distribution_of_one(const Cascade& cascade, const Input<double>& scenario,
                                        const Limits& limits) {
  require(scenario.size() == cascade.input_states(), "each state needs a probability");
  const Question question{Question::kDistribution};
  std::vector<double> answers(question.width(cascade));
  const GilReleased released;
  answer_one(cascade, question, scenario.data(), answers.data(), limits, nullptr);
  return answers;
}

nb::list answer_exactly(const Cascade& cascade, const Question& question,
                        const nb::list& probabilities, const Limits& limits, PairFinder* given) {
  require(probabilities.size() == cascade.input_states(), "each state needs a probability");
  const std::size_t width = question.width(cascade);
  const Finder finder(given, limits);
  Evaluator<Exact> evaluator(cascade, finder.pairs);
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    evaluator.inputs()[i] = Exact(nb::borrow(probabilities[i]));
  }
  nb::list answers;
  for (const Exact& entry : question.ask(evaluator).first(width))
    answers.append(entry.number ? entry.number : nb::int_(0));
  return answers;
}

std::vector<bool> possible_transitions(const Cascade& cascade, const Question& question,
                                       const Limits& limits, PairFinder* given) {
  require(question.kind == Question::kTransitions, "the question is not about transitions");
  std::vector<bool> answers(question.width(cascade));
  const Finder finder(given, limits);
  Evaluator<Possibility> evaluator(cascade, finder.pairs);
  std::ranges::fill(evaluator.inputs(), Possibility(1));
  const auto found = evaluator.transitions(question.relation, question.distance, question.monotone);
  for (std::size_t i = 0; i < answers.size(); ++i) answers[i] = found[i].possible;
  return answers;
}

}  // namespace

void bind_cascade(nb::module_& module) {
  nb::class_<Question>(module, "Question")
      .def_static("distribution", [] { return Question{Question::kDistribution}; })
      .def_static("signals", [] { return Question{Question::kSignals}; })
      .def_static("conditional",
                  [](std::vector<bool> chosen) {
                    return Question{Question::kConditional, std::move(chosen)};
                  })
      .def_static(
          "falls_below",
          [](std::uint32_t rank) { return Question{.kind = Question::kFallsBelow, .rank = rank}; })
      .def_static("transitions", transitions);

  nb::class_<PairFinder>(module, "PairFinder").def("__init__", [](PairFinder* self) {
    new (self) PairFinder({}, true);
  });

  nb::class_<Cascade>(module, "Cascade")
      .def(nb::init<const std::vector<std::uint32_t>&, const std::vector<FrozenPtr>&,
                    const std::vector<std::vector<std::uint32_t>>&>(),
           "arities"_a, "diagrams"_a, "feeds"_a)
      .def("distribution_of_one", distribution_of_one)
      .def("answer", answer, "question"_a, "scenarios"_a, "answers"_a, "limits"_a,
           "finder"_a.none())
      .def("answer_exactly", answer_exactly, "question"_a, "probabilities"_a, "limits"_a,
           "finder"_a.none())
      .def("possible_transitions", possible_transitions, "question"_a, "limits"_a,
           "finder"_a.none(), WithoutGil());
}

}  // namespace mdd::python
