// Whether undirected links join all terminals.
#pragma once

#include "frontier/sweep.hpp"

namespace mdd::frontier {

// The configuration has a byte for each slot, which names the vertex's connected part and tells
// whether that holds a terminal. A part is named after the member that leaves the frontier last, so
// equal partitions have equal bytes, and no name ever has to be handed on.
class Partition {
 public:
  explicit Partition(const Plan& plan) : plan_(plan), bytes_((plan.slots + 15) / 16 * 16) {}

  std::uint32_t arity(Level) const { return 2; }
  std::size_t effort() const { return (bytes_ + 31) / 32; }

  std::size_t prepare(Level at) {
    const Step& step = plan_.steps[at];
    ends_[0] = end(step.tail, at);
    ends_[1] = end(step.head, at);
    may_succeed_ = at >= plan_.all_terminals_met;
    return bytes_;
  }

  Value advance(const std::byte* from, std::uint32_t state, std::byte* to) const {
    const auto label_of = [&](const End& end) -> Label {
      return Label(from[end.slot]) | end.on_entry;
    };
    Label labels[2] = {label_of(ends_[0]), label_of(ends_[1])};
    const Label a = labels[0], b = labels[1];
    const bool joins = state == 1 && a != b;
    if (joins) {
      const Label later = departures_[a & kName] > departures_[b & kName] ? a : b;
      labels[0] = labels[1] = later | ((a | b) & kHasTerminal);
    }
    Labels others{};  // the parts with a terminal, but for the one that was just joined
    for (std::size_t i = 0; i < bytes_; i += sizeof(Labels)) {
      const Labels old = load<Labels>(from + i);
      const Labels joined = Labels((old == a) | (old == b));
      others |= old & ~joined & kHasTerminal;
      store(to + i, joins ? (old & ~joined) | (labels[0] & joined) : old);
    }
    if (joins && may_succeed_ && (a & b & kHasTerminal) && is_zero(others)) return 1;
    for (const int side : {0, 1}) {
      const End& end = ends_[side];
      if (end.leaves && labels[side] == (name(end.slot) | kHasTerminal)) return 0;
      to[end.slot] = std::byte(end.leaves ? 0 : labels[side]);
    }
    return kUndecided;
  }

 private:
  using Label = std::uint8_t;  // 0 in a free slot
  using Labels = platform::SixteenBytes;

  static constexpr Label kName = 0x7F;
  static constexpr Label kHasTerminal = 0x80;

  struct End {
    std::uint32_t slot;
    Label on_entry;  // 0 if it is on the frontier already
    bool leaves;
  };

  static Label name(std::uint32_t slot) { return slot + 1; }

  static bool is_zero(Labels labels) {
    std::uint64_t halves[2];
    std::memcpy(halves, &labels, sizeof labels);
    return (halves[0] | halves[1]) == 0;
  }

  End end(std::uint32_t index, Level at) {
    const Vertex& vertex = plan_.vertices[index];
    departures_[name(vertex.slot)] = std::uint64_t{vertex.last} << 8 | vertex.slot;
    const Label alone = name(vertex.slot) | (vertex.is_terminal ? kHasTerminal : 0);
    return {vertex.slot, vertex.first == at ? alone : Label{0}, vertex.last == at};
  }

  const Plan& plan_;
  const std::size_t bytes_;
  std::uint64_t departures_[Plan::kMostSlots + 1] = {};  // by name; no two are equal
  End ends_[2] = {};
  bool may_succeed_ = false;
};

}  // namespace mdd::frontier
