// Frontier-based search: builds the diagram of a graph's property from the top down.
//
// Idea. Decide the links one by one. The *frontier* is the vertices that have both decided and
// undecided links. All that the decisions so far mean to those to come fits in a *configuration* of
// the frontier, so a level needs just one node for each distinct configuration.
//
// Phases, for each batch of a level's edges.
//   1. Advance the parent's configuration by the edge's state, to a new one or a final value.
//   2. Hash the new configurations, and prefetch their slots.
//   3. Merge equal ones, which numbers the next level's nodes.
// With a beam, a level that is complete then gives up its lightest nodes.
//
// Cost. The edges times the size of a configuration. Their number is exponential in the frontier's
// width, but only linear in the links. Two levels of configurations are held at a time.
//
// Source. Kawahara, Inoue, Iwashita and Minato, "Frontier-based search for enumerating all
// constrained subgraphs with compressed representation", IEICE Transactions on Fundamentals
// E100-A(9), 2017.
#pragma once

#include <concepts>
#include <cstring>
#include <map>

#include "core/frozen.hpp"
#include "frontier/beam.hpp"
#include "frontier/meter.hpp"
#include "frontier/plan.hpp"
#include "support/hash_index.hpp"

namespace mdd::frontier {

inline constexpr Value kUndecided = -1;
inline constexpr std::uint32_t kAbsent = std::numeric_limits<std::uint32_t>::max();

// The specification of a property: what its configurations are. One is a string of bytes, all zero
// before the first step. Equal bytes must mean equal values for every way to go on. The more often
// the converse holds, the smaller the diagram is.
template <class Spec>
concept FrontierSpec =
    requires(Spec spec, Level at, const std::byte* from, std::uint32_t state, std::byte* to) {
      // The number of states of the link at a step.
      { spec.arity(at) } -> std::same_as<std::uint32_t>;
      // Called once for each step, in order, before it advances; gives the bytes that `to` needs.
      { spec.prepare(at) } -> std::same_as<std::size_t>;
      // What it takes to advance in that step, for the meter.
      { spec.effort() } -> std::same_as<std::size_t>;
      // Returns the final value, which is not negative; or fills `to`, which starts as zeros, and
      // returns kUndecided. The last step must decide. The state kAbsent stands for a link that
      // lacks an end, and for a step that is no link.
      { spec.advance(from, state, to) } -> std::same_as<Value>;
    };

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

// The distinct configurations of one level, numbered as they are met.
class Configurations {
 public:
  explicit Configurations(Budget& budget) : bytes_(budget), table_(budget) {}

  void reset(std::size_t stride, std::size_t expected) {
    assert(stride % 8 == 0);
    stride_ = stride;
    count_ = 0;
    bytes_.clear();
    HashIndex::reset(table_, expected);
  }

  void make_room(std::size_t more) {
    bytes_.reserve((count_ + more) * stride_);
    if (HashIndex::fit(table_, count_ + more)) return;
    HashIndex::reset(table_, 2 * count_ + more);
    for (Node i = 0; i < count_; ++i) {
      HashIndex(table_).find_or_enter(hash((*this)[i]), i, [](Node) { return false; });
    }
  }

  std::uint64_t hash(const std::byte* configuration) const {
    constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15;
    std::uint64_t mixed = 0;
    for (std::size_t i = 0; i < stride_; i += 8) {
      mixed = (mixed ^ load<std::uint64_t>(configuration + i)) * kOdd;
      mixed ^= mixed >> 32;
    }
    mixed *= kOdd;
    return mixed ^ (mixed >> 32);
  }

  void prefetch(std::uint64_t hash) { HashIndex(table_).prefetch(hash); }

  Node enter(const std::byte* configuration, std::uint64_t hash) {
    const Node found = HashIndex(table_).find_or_enter(hash, count_, [&](Node other) {
      return std::memcmp((*this)[other], configuration, stride_) == 0;
    });
    if (found == count_) std::memcpy(bytes_.data() + count_++ * stride_, configuration, stride_);
    return found;
  }

  // Moves each to its place, which is no later, or drops it for kNoNode. None can be entered after.
  void compact(std::span<const Node> places) {
    count_ = 0;
    for (Node i = 0; i < places.size(); ++i) {
      if (places[i] != kNoNode)
        std::memmove(bytes_.data() + count_++ * stride_, (*this)[i], stride_);
    }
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

template <FrontierSpec Spec>
class Sweep {
 public:
  Sweep(const Plan& plan, Spec& spec, const std::optional<Beam>& beam, Meter& meter)
      : plan_(plan),
        spec_(spec),
        meter_(meter),
        lead_(plan.has_vertex_steps ? sizeof(Absent) : 0),
        above_(meter.budget),
        below_(meter.budget),
        batch_(meter.budget),
        children_(meter.budget) {
    if (beam) weights_.emplace(*beam, meter.budget);
  }

  // Step i is variable i. The diagram is not reduced.
  FrozenPtr run() {
    start();
    for (Level at = 0; at < plan_.steps.size() && above_.count() > 0; ++at) {
      expand(at);
      if (weights_) narrow(at);
      std::swap(above_, below_);
    }
    require(above_.count() == 0, "the steps leave the value open");
    return finish();
  }

 private:
  using Absent = std::uint64_t;  // a bit for each slot; it leads the spec's configuration

  static constexpr std::size_t kBatch = 32;  // configurations whose probes are prefetched together
  static constexpr std::size_t kStartBytes = 1024;  // as much as any spec reads at the start

  void start() {
    batch_.assign(kStartBytes, std::byte{0});
    above_.reset(kStartBytes, 1);
    above_.make_room(1);
    above_.enter(batch_.data(), 0);
  }

  void expand(Level at) {
    const std::uint32_t arity = plan_.steps[at].is_vertex() ? 2 : spec_.arity(at);
    const std::size_t stride = lead_ + (spec_.prepare(at) + 7) / 8 * 8;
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
      meter_.spend(count * spec_.effort());
    }
  }

  void narrow(Level at) {
    const std::span children(children_.end() - std::size_t{above_.count()} * arities_.back(),
                             children_.end());
    const std::span places = weights_->select(at, children, nodes_, below_.count());
    below_.compact(places);
    meter_.spend(children.size());
    if (below_.count() == places.size()) return;
    const Node unknown = terminal(kUnknown);
    for (Node& child : children) {
      if (child & kNodeLimit) continue;
      const Node place = places[child - nodes_];
      child = place == kNoNode ? unknown : nodes_ + place;
    }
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
    return spec_.advance(from + lead_, state, to + lead_);
  }

  Node terminal(Value value) {
    assert(value >= 0 || value == kUnknown);
    return kNodeLimit | values_.try_emplace(value, values_.size()).first->second;
  }

  FrozenPtr finish() {
    above_ = Configurations(meter_.budget);
    below_ = Configurations(meter_.budget);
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
  Spec& spec_;
  Meter& meter_;
  const std::size_t lead_;
  Configurations above_;
  Configurations below_;
  Buffer<std::byte> batch_;
  Buffer<Node> children_;
  std::optional<Weights> weights_;
  std::vector<std::uint32_t> arities_;
  std::vector<std::uint32_t> widths_;
  std::map<Value, Node> values_;  // numbered as they are met
  std::size_t nodes_ = 0;
};

}  // namespace mdd::frontier
