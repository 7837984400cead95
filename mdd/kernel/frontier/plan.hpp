// The order in which a graph is decided, and where its vertices stand while they are half done.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

#include "support/types.hpp"

namespace mdd::frontier {

// A link, or with tail == head a vertex that may be absent, which must come before its links.
struct Step {
  bool is_vertex() const { return tail == head; }

  std::uint32_t tail;
  std::uint32_t head;
  bool directed;
};

struct Vertex {
  bool is_terminal = false;
  Level first = kTerminalLevel;  // the steps that touch it
  Level last = 0;
  Level last_in = 0;
  Level last_out = 0;
  std::uint32_t slot = 0;  // its own from the first step to the last
};

class Plan {
 public:
  static constexpr std::uint32_t kMostSlots = 63;

  Plan(std::vector<Step> all_steps, std::span<const std::uint32_t> all_terminals)
      : steps(std::move(all_steps)), terminals(all_terminals.begin(), all_terminals.end()) {
    for (Level at = 0; at < steps.size(); ++at) note_use(at);
    require(terminals.size() >= 2, "a network needs two terminals");
    for (const std::uint32_t terminal : terminals) {
      require(terminal < vertices.size() && vertices[terminal].first != kTerminalLevel,
              "a terminal has no link");
      vertices[terminal].is_terminal = true;
      all_terminals_met = std::max(all_terminals_met, vertices[terminal].first);
    }
    assign_slots();
  }

  template <class Visit>
  void for_each_end(Level at, const Visit& visit) const {
    visit(steps[at].tail);
    if (!steps[at].is_vertex()) visit(steps[at].head);
  }

  std::vector<Step> steps;
  std::vector<std::uint32_t> terminals;  // the source first
  std::vector<Vertex> vertices;
  std::uint32_t slots = 0;
  Level all_terminals_met = 0;
  bool has_vertex_steps = false;

 private:
  void note_use(Level at) {
    const Step& step = steps[at];
    const std::size_t needed = std::size_t{std::max(step.tail, step.head)} + 1;
    if (needed > vertices.size()) vertices.resize(needed);
    has_vertex_steps |= step.is_vertex();
    for_each_end(at, [&](std::uint32_t end) {
      Vertex& vertex = vertices[end];
      vertex.first = std::min(vertex.first, at);
      vertex.last = at;
      if (end == step.head || !step.directed) vertex.last_in = at;
      if (end == step.tail || !step.directed) vertex.last_out = at;
    });
  }

  void assign_slots() {
    std::uint64_t taken = 0;
    for (Level at = 0; at < steps.size(); ++at) {
      for_each_end(at, [&](std::uint32_t end) {
        if (vertices[end].first != at) return;
        vertices[end].slot = std::countr_one(taken);
        slots = std::max(slots, vertices[end].slot + 1);
        if (slots > kMostSlots) throw OutOfMemory("the network is too densely meshed to solve");
        taken |= std::uint64_t{1} << vertices[end].slot;
      });
      for_each_end(at, [&](std::uint32_t end) {
        if (vertices[end].last == at) taken &= ~(std::uint64_t{1} << vertices[end].slot);
      });
    }
  }
};

}  // namespace mdd::frontier
