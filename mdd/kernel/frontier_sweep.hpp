// Builds a diagram from the top down. A node is all that the steps so far mean to those to come.
//
// A policy says what that is. It has:
//   arity(at)                     the number of states of a link
//   prepare(at) -> bytes          called once for a level; the size of the next level's summaries
//   advance(from, state, to)      fills `to`, which starts as zeros; or returns the final value
// The state kAbsent stands for a link that lacks an end, and for a step that is no link.
// The summary before the first step is all zeros.
#pragma once

#include <cstring>
#include <map>

#include "frontier_plan.hpp"
#include "frozen.hpp"
#include "slots.hpp"

namespace mdd::frontier {

inline constexpr Value kUndecided = -1;
inline constexpr std::uint32_t kAbsent = std::numeric_limits<std::uint32_t>::max();

template <class T>
T load(const std::byte* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void store(std::byte* to, const T& value) {
  std::memcpy(to, &value, sizeof value);
}

// The distinct summaries of one level, numbered as they are met.
class Summaries {
 public:
  explicit Summaries(Budget& budget) : bytes_(budget), table_(budget) {}

  void reset(std::size_t stride, std::size_t expected) {
    stride_ = stride;
    count_ = 0;
    bytes_.clear();
    Slots::reset(table_, expected);
  }

  void make_room(std::size_t more) {
    bytes_.reserve((count_ + more) * stride_);
    if (Slots::fit(table_, count_ + more)) return;
    Slots::reset(table_, 2 * count_ + more);
    for (Node i = 0; i < count_; ++i) {
      Slots(table_).find_or_enter<false>(hash((*this)[i]), i, [](Node) { return false; });
    }
  }

  std::uint64_t hash(const std::byte* summary) const {
    constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15;
    std::uint64_t mixed = 0;
    for (std::size_t i = 0; i < stride_; i += 8) {
      mixed = (mixed ^ load<std::uint64_t>(summary + i)) * kOdd;
      mixed ^= mixed >> 32;
    }
    mixed *= kOdd;
    return mixed ^ (mixed >> 32);
  }

  void prefetch(std::uint64_t hash) { Slots(table_).prefetch(hash); }

  Node enter(const std::byte* summary, std::uint64_t hash) {
    const Node found = Slots(table_).find_or_enter<false>(hash, count_, [&](Node other) {
      return std::memcmp((*this)[other], summary, stride_) == 0;
    });
    if (found == count_) std::memcpy(bytes_.data() + count_++ * stride_, summary, stride_);
    return found;
  }

  const std::byte* operator[](Node i) const { return bytes_.data() + i * stride_; }
  Node count() const { return count_; }
  std::size_t stride() const { return stride_; }

 private:
  Buffer<std::byte> bytes_;
  Buffer<std::uint32_t> table_;
  std::size_t stride_ = 0;  // a multiple of 8
  Node count_ = 0;
};

template <class Policy>
class Sweep {
 public:
  Sweep(const Plan& plan, Policy& policy, Budget& budget)
      : plan_(plan),
        policy_(policy),
        budget_(budget),
        lead_(plan.has_vertex_steps ? sizeof(Absent) : 0),
        above_(budget),
        below_(budget),
        batch_(budget),
        children_(budget) {}

  // Step i is variable i. The diagram is not reduced.
  FrozenPtr run() {
    start();
    for (Level at = 0; at < plan_.steps.size() && above_.count() > 0; ++at) {
      expand(at);
      std::swap(above_, below_);
    }
    require(above_.count() == 0, "the steps leave the value open");
    return finish();
  }

 private:
  using Absent = std::uint64_t;  // a bit for each slot; it leads the policy's summary

  static constexpr std::size_t kBatch = 32;  // summaries whose probes are prefetched together
  static constexpr std::size_t kStartBytes = 1024;  // as much as any policy reads at the start

  void start() {
    batch_.assign(kStartBytes, std::byte{0});
    above_.reset(kStartBytes, 1);
    above_.make_room(1);
    above_.enter(batch_.data(), 0);
  }

  void expand(Level at) {
    const std::uint32_t arity = plan_.steps[at].is_vertex() ? 2 : policy_.arity(at);
    const std::size_t stride = lead_ + (policy_.prepare(at) + 7) / 8 * 8;
    const std::size_t edges = std::size_t{above_.count()} * arity;
    arities_.push_back(arity);
    widths_.push_back(above_.count());
    nodes_ += above_.count();
    below_.reset(stride, above_.count() + above_.count() / 2);
    batch_.resize(kBatch * stride);
    children_.resize(children_.size() + edges);

    Node* children = children_.end() - edges;
    Node parent = 0;
    std::uint32_t state = 0;
    for (std::size_t done = 0; done < edges; done += kBatch) {
      const std::size_t count = std::min(kBatch, edges - done);
      if (nodes_ + below_.count() + values_.size() + count >= kNodeLimit / 2) {
        throw OutOfMemory("the diagram has too many nodes");
      }
      below_.make_room(count);
      std::memset(batch_.data(), 0, count * stride);
      Value values[kBatch];
      std::uint64_t hashes[kBatch];
      for (std::size_t i = 0; i < count; ++i) {
        values[i] = advance(at, above_[parent], state, &batch_[i * stride]);
        if (++state == arity) state = 0, ++parent;
      }
      for (std::size_t i = 0; i < count; ++i) {
        below_.prefetch(hashes[i] = below_.hash(&batch_[i * stride]));
      }
      for (std::size_t i = 0; i < count; ++i) {
        children[done + i] = values[i] == kUndecided
                                 ? nodes_ + below_.enter(&batch_[i * stride], hashes[i])
                                 : terminal(values[i]);
      }
      budget_.tick(count * (1 + stride / 32));
    }
    budget_.charge(edges);
  }

  Value advance(Level at, const std::byte* from, std::uint32_t state, std::byte* to) {
    if (lead_ != 0) {
      const Step& step = plan_.steps[at];
      Absent absent = load<Absent>(from), ends = 0, leaving = 0;
      plan_.for_each_end(at, [&](std::uint32_t end) {
        const Vertex& vertex = plan_.vertices[end];
        ends |= Absent{1} << vertex.slot;
        leaving |= Absent{vertex.last == at} << vertex.slot;
      });
      if (step.is_vertex() && state == 0) absent |= ends;
      if (step.is_vertex() || (absent & ends)) state = kAbsent;
      store(to, absent & ~leaving);
    }
    return policy_.advance(from + lead_, state, to + lead_);
  }

  Node terminal(Value value) {
    return kNodeLimit | values_.try_emplace(value, values_.size()).first->second;
  }

  FrozenPtr finish() {
    above_ = Summaries(budget_);
    below_ = Summaries(budget_);
    std::vector<Value> rising;
    std::vector<Node> terminals(values_.size());
    for (const auto& [value, met] : values_) {
      terminals[met] = nodes_ + rising.size();
      rising.push_back(value);
    }
    for (Node& child : children_) {
      if (child & kNodeLimit) child = terminals[child & ~kNodeLimit];
    }
    std::vector<Variable> variables(widths_.size());
    for (Level at = 0; at < variables.size(); ++at) variables[at] = at;
    return std::make_shared<const Frozen>(variables, arities_, widths_,
                                          std::span(children_.data(), children_.size()), rising);
  }

  const Plan& plan_;
  Policy& policy_;
  Budget& budget_;
  const std::size_t lead_;
  Summaries above_;
  Summaries below_;
  Buffer<std::byte> batch_;
  Buffer<Node> children_;
  std::vector<std::uint32_t> arities_;
  std::vector<std::uint32_t> widths_;
  std::map<Value, Node> values_;  // numbered as they are met
  std::size_t nodes_ = 0;
};

}  // namespace mdd::frontier
