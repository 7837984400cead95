// Joining the diagrams of modules into a cascade.
//
// Modules have one *shape* if they have the same program, the same values at each input, and the
// same order of their inputs where one is prescribed. They then share a diagram. A large model has
// few shapes, so the caller builds a few diagrams, and all other modules are wired up here.
#pragma once

#include <numeric>

#include "circuit/modules.hpp"
#include "probability/cascade.hpp"

namespace mdd::circuit {

class Wiring {
 public:
  // `order` lists the inputs' numbers from the top, or is empty to leave the order open.
  Wiring(Row inputs, Words state_counts, Row order)
      : state_counts_(std::move(state_counts)), heights_(order.size()) {
    require(inputs.size() == state_counts_.size(), "each input needs its number of states");
    require(order.empty() || order.size() == inputs.size(), "an order lists every input");
    std::unordered_map<Word, Word> kinds;  // by the number of states
    for (Word i = 0; i < inputs.size(); ++i) {
      const auto [entry, is_new] = kinds.try_emplace(state_counts_[i]);
      if (is_new) {
        std::vector<Value> states(state_counts_[i]);
        std::iota(states.begin(), states.end(), 0);
        entry->second = kind_of(states);
      }
      add_signal(inputs[i], entry->second);
    }
    for (Word height = 0; height < order.size(); ++height) heights_.at(order[height]) = height;
  }

  Word stage_count() const { return feeds_.size(); }
  Row feeds(Word stage) const { return feeds_[stage]; }
  // Diagrams are numbered as they are added.
  Word diagram_number(Word stage) const { return diagram_numbers_[stage]; }

  bool has_signal(Node node) const { return node < signals_.size() && signals_[node] != kNoNode; }
  Words signals(Row nodes) const {
    for (const Node node : nodes) require(has_signal(node), "a module's input has no signal yet");
    return images_of(nodes, signals_);
  }

  // The places of these signals from the top; none if the order is open.
  Words order(Row feeds) const {
    Words places(heights_.empty() ? 0 : feeds.size());
    std::iota(places.begin(), places.end(), 0);
    std::ranges::stable_sort(places, {}, [&](Word i) { return heights_.at(feeds[i]); });
    return places;
  }

  void add(Node root, Row inputs, FrozenPtr diagram) {
    const Words feeds = signals(inputs);
    diagrams_.push_back({diagram, kind_of(diagram->values())});
    add_stage(root, feeds, diagrams_.size() - 1);
  }

  // Adds the modules from `first` on, up to one whose shape is new, and returns its number. That
  // one must be added next.
  Word add_repeats(const Modules& modules, Word first, Pace& pace) {
    Words shape;
    for (; first < modules.size(); ++first) {
      const Module module = modules[first];
      const Words feeds = signals(module.inputs);
      shape.assign(1, module.program);
      for (const Word feed : feeds) shape.push_back(kinds_[feed]);
      for (const Word place : order(feeds)) shape.push_back(place);
      const Word number = shapes_.number(shape);
      if (number == diagram_of_shape_.size()) diagram_of_shape_.push_back(diagrams_.size());
      if (diagram_of_shape_[number] == diagrams_.size()) break;
      add_stage(module.root, feeds, diagram_of_shape_[number]);
      pace.tick(feeds.size());
    }
    return first;
  }

  Cascade cascade() const {
    std::vector<FrozenPtr> diagrams;
    diagrams.reserve(stage_count());
    for (const Word number : diagram_numbers_) diagrams.push_back(diagrams_[number].frozen);
    return {state_counts_, diagrams, feeds_};
  }

 private:
  struct Diagram {
    FrozenPtr frozen;
    Word kind;
  };

  // Signals are of one kind if they have the same values.
  Word kind_of(std::span<const Value> values) {
    Words words;
    for (const Value value : values) append_value(words, value);
    return value_lists_.number(words);
  }

  void add_signal(Node node, Word kind) {
    if (node >= signals_.size()) signals_.resize(node + std::size_t{1}, kNoNode);
    signals_[node] = kinds_.size();
    kinds_.push_back(kind);
  }

  void add_stage(Node root, Row feeds, Word diagram) {
    add_signal(root, diagrams_[diagram].kind);
    diagram_numbers_.push_back(diagram);
    feeds_.push_back(feeds);
    if (heights_.empty()) return;
    heights_.push_back(feeds.empty() ? 0 : std::ranges::min(images_of(feeds, heights_)));
  }

  Words state_counts_;
  Words signals_;          // by node
  Words kinds_, heights_;  // by signal; a stage is as high as its highest feed
  Words diagram_numbers_;  // by stage
  Rows feeds_;
  std::vector<Diagram> diagrams_;
  DistinctRows value_lists_, shapes_;
  Words diagram_of_shape_;
};

}  // namespace mdd::circuit
