// Whether the source reaches all other terminals, along links that may be directed.
#pragma once

#include "frontier/sweep.hpp"

namespace mdd::frontier {

// The configuration is a list of sets of slots. For each slot: the vertices that reach it, and can
// still be entered. Then the same for each terminal that waits to be reached; these are sorted, end
// with an empty set, and leave out a terminal that is sure to be reached along with another.
template <class Set>
class Reach {
 public:
  explicit Reach(const Plan& plan) : plan_(plan), slots_(plan.slots) {}

  std::uint32_t arity(Level) const { return 2; }
  std::size_t effort() const { return 1 + sets_.size() / 8; }

  std::size_t prepare(Level at) {
    at_ = at;
    sets_.resize(slots_ + std::exchange(most_waiting_, 0) + 3);  // both ends may be new terminals
    return sets_.size() * sizeof(Set);
  }

  Value advance(const std::byte* from, std::uint32_t state, std::byte* to) {
    for (size_ = 0;; ++size_) {
      sets_[size_] = load<Set>(from + size_ * sizeof(Set));
      if (size_ >= slots_ && sets_[size_] == 0) break;
    }
    const Step& step = plan_.steps[at_];
    plan_.for_each_end(at_, [&](std::uint32_t end) { enter(end); });
    if (state == 1) {
      follow(step.tail, step.head);
      if (!step.directed) follow(step.head, step.tail);
    }
    plan_.for_each_end(at_, [&](std::uint32_t end) { retire(plan_.vertices[end]); });

    keep_hardest_terminals();
    const std::span<const Set> frontier(sets_.data(), slots_);
    if (size_ == slots_ && at_ >= plan_.all_terminals_met) return 1;
    if (size_ > slots_ && sets_[slots_] == 0) return 0;
    const bool source_met = at_ >= plan_.vertices[plan_.terminals[0]].first;
    if (source_met && std::ranges::find(frontier, kReached) == frontier.end()) return 0;
    most_waiting_ = std::max(most_waiting_, size_ - slots_);
    std::memcpy(to, sets_.data(), size_ * sizeof(Set));
    return kUndecided;
  }

 private:
  static constexpr Set kReached = Set{1} << (8 * sizeof(Set) - 1);  // stands alone in its set

  static Set only(const Vertex& vertex) { return Set{1} << vertex.slot; }

  void enter(std::uint32_t index) {
    const Vertex& vertex = plan_.vertices[index];
    if (vertex.first != at_) return;
    const bool is_source = index == plan_.terminals[0];
    sets_[vertex.slot] = is_source ? kReached : only(vertex);
    if (vertex.is_terminal && !is_source) sets_[size_++] = only(vertex);
  }

  void follow(std::uint32_t tail, std::uint32_t head) {
    const Set before = sets_[plan_.vertices[tail].slot], entered = only(plan_.vertices[head]);
    for (Set& set : std::span(sets_.data(), size_)) {
      if (set & entered) set = before == kReached ? kReached : set | before;
    }
  }

  void retire(const Vertex& vertex) {
    if (vertex.last_out <= at_) sets_[vertex.slot] = 0;
    if (vertex.last_in > at_) return;
    for (Set& set : std::span(sets_.data(), size_)) set &= ~only(vertex);
  }

  void keep_hardest_terminals() {
    Set* const first = sets_.data() + slots_;
    Set* const end = sets_.data() + size_;
    std::sort(first, end);
    Set* kept = first;
    for (const Set set : std::span(first, end)) {
      const auto lies_within = [set](Set other) { return (other & set) == other; };
      if (set != kReached && std::none_of(first, kept, lies_within)) *kept++ = set;
    }
    size_ = kept - sets_.data();
  }

  const Plan& plan_;
  const std::size_t slots_;
  std::vector<Set> sets_;
  std::size_t size_ = 0;
  std::size_t most_waiting_ = 0;
  Level at_ = 0;
};

}  // namespace mdd::frontier
