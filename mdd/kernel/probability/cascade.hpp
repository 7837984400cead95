// A function made of small diagrams, where the value of each is a variable of a later one.
#pragma once

#include "core/frozen.hpp"

namespace mdd {

// A signal is one of the function's inputs, or the result of a stage; inputs are numbered first.
// The state of a result is the rank of its value. No signal feeds two stages, so a stage's
// variables are independent. The last stage gives the function's value.
class Cascade {
 public:
  struct Stage {
    FrozenPtr diagram;
    std::size_t first_level;  // in signals_ and starts_
  };

  // Variable v of diagrams[k] is the signal feeds[k][v].
  template <class Feeds>
  Cascade(const std::vector<std::uint32_t>& input_arities, const std::vector<FrozenPtr>& diagrams,
          const Feeds& feeds)
      : input_count_(input_arities.size()) {
    require(!diagrams.empty() && diagrams.size() == feeds.size(), "a cascade needs stages");
    std::size_t levels = 0;
    for (const FrozenPtr& diagram : diagrams) levels += diagram->depth();
    stages_.reserve(diagrams.size());
    signals_.reserve(levels);
    starts_.reserve(levels);
    offsets_.reserve(input_count_ + diagrams.size() + 1);
    for (const std::uint32_t states : input_arities) offsets_.push_back(offsets_.back() + states);
    std::vector<bool> used(input_count_ + diagrams.size());
    for (std::size_t k = 0; k < diagrams.size(); ++k) {
      const Frozen& diagram = *diagrams[k];
      stages_.push_back({diagrams[k], signals_.size()});
      for (Level level = 0; level < diagram.depth(); ++level) {
        require(diagram.variable(level) < feeds[k].size(), "a variable has no signal");
        const std::uint32_t signal = feeds[k][diagram.variable(level)];
        require(signal < result_of(k) && !used[signal], "a signal is unknown, or is used twice");
        require(arity(signal) == diagram.rows(level).arity && arity(signal) > 1,
                "a signal has the wrong number of states");
        used[signal] = true;
        signals_.push_back(signal);
        starts_.push_back(offsets_[signal]);
      }
      offsets_.push_back(offsets_.back() + diagram.values().size());
    }
  }

  std::size_t input_count() const { return input_count_; }
  std::size_t stage_count() const { return stages_.size(); }
  const Frozen& diagram(std::size_t stage) const { return *stages_[stage].diagram; }
  std::uint32_t result_of(std::size_t stage) const { return input_count_ + stage; }
  std::uint32_t output() const { return result_of(stages_.size() - 1); }
  std::uint32_t signal(std::size_t stage, Level level) const {
    return signals_[stages_[stage].first_level + level];
  }

  // Arrays with an entry for each state of each signal list them signal by signal.
  std::size_t offset(std::uint32_t signal) const { return offsets_[signal]; }
  std::uint32_t arity(std::uint32_t signal) const {
    return offsets_[signal + 1] - offsets_[signal];
  }
  std::size_t input_states() const { return offsets_[input_count_]; }
  std::size_t all_states() const { return offsets_.back(); }
  const std::size_t* starts(std::size_t stage) const {
    return starts_.data() + stages_[stage].first_level;
  }

 private:
  std::size_t input_count_;
  std::vector<Stage> stages_;
  std::vector<std::uint32_t> signals_;
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> offsets_{0};
};

}  // namespace mdd
