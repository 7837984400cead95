// Probabilities pass up a cascade, and sensitivities come down it by the chain rule.
//
// Idea. The stages' variables are independent, so to the stage that it feeds a whole stage is one
// random variable; and an input acts on the value only through the results above it.
//
// Phases.
//   1. Up the stages: the distribution of each result, from those of its signals.
//   2. Down the stages: the answer for a result's states or steps weighs its stage's terminals, and
//      a pass over that stage (passes.hpp, pair_walk.hpp) gives the answer for each of its signals.
//
// Cost. Two passes down each stage, and one pass up or one pair walk.
#pragma once

#include "probability/cascade.hpp"
#include "probability/pair_walk.hpp"

namespace mdd {

// A set of pairs (rank before, rank after) of a cascade's values.
struct Relation {
  struct Run {
    std::uint32_t first, last;
  };

  bool holds(std::uint32_t before, std::uint32_t after) const {
    return std::any_of(runs[before].begin(), runs[before].end(),
                       [&](Run run) { return run.first <= after && after <= run.last; });
  }

  std::vector<std::vector<Run>> runs;  // for each rank before, the ranks after
};

// Fill inputs() with the probability of each state of each input, then ask. An answer has an entry
// for each of those states too, unless it says otherwise, and lasts until the next question.
template <Semiring Number>
class Evaluator {
 public:
  using Answer = std::span<const Number>;

  // It keeps to the finder's budget.
  Evaluator(const Cascade& cascade, PairFinder& finder)
      : cascade_(cascade),
        budget_(finder.budget),
        states_(cascade.all_states(), budget_),
        answer_(budget_),
        reach_(budget_),
        walk_(finder) {}

  std::span<Number> inputs() { return {states_.data(), cascade_.input_states()}; }

  // The probability of each of the cascade's values.
  Answer distribution() {
    for (std::size_t stage = 0; stage < cascade_.stage_count(); ++stage) {
      reach_down(weighted(stage), reach_);
      std::copy(reach_.begin() + cascade_.diagram(stage).inner_count(), reach_.end(),
                &states_[result_offset(stage)]);
    }
    return {&states_[cascade_.offset(cascade_.output())], cascade_.arity(cascade_.output())};
  }

  // The probability of each state of each signal.
  Answer signals() {
    distribution();
    return states_;
  }

  // The probability that the value's rank is among the chosen, given each state of each input.
  Answer conditional(const std::vector<bool>& chosen) {
    answer_.assign(cascade_.all_states(), probability_of(chosen));
    std::transform(chosen.begin(), chosen.end(), &answer_[cascade_.offset(cascade_.output())],
                   from_bit<Number>);
    each_stage_down([&](std::size_t stage, const Weighted<Number>& here) {
      const Vector<Number> past =
          condition_up(here, reach_, &answer_[result_offset(stage)], answer_.data());
      for (Level level = 0; level < here.diagram.depth(); ++level) {
        const std::uint32_t arity = here.diagram.rows(level).arity;
        for (std::uint32_t s = 0; s < arity; ++s) answer_[here.starts[level] + s] += past[level];
      }
    });
    return input_part();
  }

  // For monotone stages: the probability that the step from each state to the one below it takes
  // the value's rank from `rank` or more to less.
  Answer falls_below(std::uint32_t rank)
    requires FloatingPoint<Number>
  {
    distribution();
    answer_.assign(cascade_.all_states(), Number{});
    answer_[cascade_.offset(cascade_.output()) + rank] = from_bit<Number>(true);
    each_stage_down([&](std::size_t stage, const Weighted<Number>& here) {
      const Number* const rises = &answer_[result_offset(stage)];
      const auto record = [&](const StateChange& step, const Number& fall) {
        answer_[here.starts[step.level] + step.from] = fall;
      };
      const auto fall_between = [&](std::uint32_t before, std::uint32_t after) {
        Number fall{};
        for (std::uint32_t t = after + 1; t <= before; ++t) fall += rises[t];
        return fall;
      };
      Steps cancelled{differences_up(here, reach_, rises, record)};
      walk_.run(here, reach_, std::move(cancelled), fall_between, record);
    });
    return input_part();
  }

  // The probability that the step from each state s to s + distance changes the value as the
  // relation says. If the stages are monotone, saying so saves half the work.
  Answer transitions(const Relation& relation, std::int64_t distance, bool monotone) {
    std::vector<bool> unchanged;
    for (std::uint32_t t = 0; t < relation.runs.size(); ++t)
      unchanged.push_back(relation.holds(t, t));
    const bool weighs_equals = std::count(unchanged.begin(), unchanged.end(), true) > 0;
    const Number overall = probability_of(unchanged);
    answer_.assign(cascade_.input_states(), overall);

    // A result's steps have a square of entries: the probability that each gives the change.
    std::vector<std::size_t> squares{0};
    for (std::size_t stage = 0; stage + 1 < cascade_.stage_count(); ++stage) {
      const std::size_t arity = cascade_.arity(cascade_.result_of(stage));
      squares.push_back(squares.back() + arity * arity);
    }
    Vector<Number> weights(squares.back(), overall, budget_);
    const auto entry = [&](std::uint32_t signal, std::size_t from, std::size_t to) -> Number& {
      if (signal < cascade_.input_count()) return answer_[cascade_.offset(signal) + from];
      return weights[squares[signal - cascade_.input_count()] + from * cascade_.arity(signal) + to];
    };

    each_stage_down([&](std::size_t stage, const Weighted<Number>& here) {
      const std::uint32_t result = cascade_.result_of(stage);
      const auto weight = [&](std::uint32_t before, std::uint32_t after) {
        if (result == cascade_.output()) return from_bit<Number>(relation.holds(before, after));
        return entry(result, before, after);
      };
      Steps steps = steps_of(stage, distance, monotone, weighs_equals);
      const Vector<Number> untested =
          weighs_equals ? mean_past_levels(here, weight) : Vector<Number>(budget_);
      walk_.run(here, reach_, std::move(steps), weight, [&](const StateChange& step, Number sum) {
        if (weighs_equals) sum += untested[step.level];
        entry(cascade_.signal(stage, step.level), step.from, step.to) = std::move(sum);
      });
    });
    return input_part();
  }

 private:
  Weighted<Number> weighted(std::size_t stage) const {
    return {cascade_.diagram(stage), states_.data(), cascade_.starts(stage), budget_};
  }
  std::size_t result_offset(std::size_t stage) const {
    return cascade_.offset(cascade_.result_of(stage));
  }
  Answer input_part() const { return {answer_.data(), cascade_.input_states()}; }

  Number probability_of(const std::vector<bool>& chosen) {
    const Answer probabilities = distribution();
    Number sum{};
    for (std::size_t t = 0; t < chosen.size(); ++t) {
      if (chosen[t]) sum += probabilities[t];
    }
    return sum;
  }

  // Follows distribution(), which leaves the last stage's reach. Visits the stages that matter to
  // the value, each with its reach.
  template <class Visit>
  void each_stage_down(const Visit& visit) {
    std::vector<bool> matters(cascade_.output() + 1);
    matters.back() = true;
    for (std::size_t stage = cascade_.stage_count(); stage-- > 0;) {
      if (!matters[cascade_.result_of(stage)]) continue;
      const Weighted<Number> here = weighted(stage);
      if (stage + 1 < cascade_.stage_count()) reach_down(here, reach_);
      visit(stage, here);
      for (Level level = 0; level < here.diagram.depth(); ++level) {
        matters[cascade_.signal(stage, level)] = true;
      }
    }
  }

  // An input makes the steps that were asked for; a result, any that such a step may cause.
  Steps steps_of(std::size_t stage, std::int64_t distance, bool monotone, bool with_equals) const {
    std::vector<StateChange> steps;
    for (Level level = 0; level < cascade_.diagram(stage).depth(); ++level) {
      const std::uint32_t signal = cascade_.signal(stage, level), arity = cascade_.arity(signal);
      for (std::uint32_t from = 0; from < arity; ++from) {
        if (signal < cascade_.input_count()) {
          const std::int64_t to = from + distance;
          if (0 <= to && to < arity) steps.push_back({level, from, std::uint32_t(to)});
          continue;
        }
        for (std::uint32_t to = 0; to < arity; ++to) {
          const bool can_happen = !monotone || (to < from) == (distance < 0);
          if (to == from ? with_equals : can_happen) steps.push_back({level, from, to});
        }
      }
    }
    return {std::move(steps), with_equals, true};
  }

  // On the paths that skip its level, a step leaves the value as it was.
  Vector<Number> mean_past_levels(const Weighted<Number>& here, const auto& weight) const {
    std::vector<Number> unchanged;
    for (std::uint32_t t = 0; t < here.diagram.values().size(); ++t)
      unchanged.push_back(weight(t, t));
    return condition_up(here, reach_, unchanged.data());
  }

  const Cascade& cascade_;
  Budget& budget_;
  Vector<Number> states_;
  Vector<Number> answer_;
  Vector<Number> reach_;
  PairWalk<Number> walk_;
};

}  // namespace mdd
