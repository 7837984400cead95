// The maximum flow from the first terminal to the second, found as the minimum cut.
#pragma once

#include "frontier/sweep.hpp"

namespace mdd::frontier {

using Capacities = std::vector<std::vector<Value>>;  // for each step and state

// The configuration has a cost for each way to put the frontier's vertices on the two sides of a
// cut: that of the cheapest such cut through the links so far. Bit i of a way is set if the i-th
// vertex is with the source. Costs that can never decide the minimum are levelled, so that more are
// equal.
template <class Cost>
class Cuts {
 public:
  // No flow may exceed `bound`, nor any capacity.
  Cuts(const Plan& plan, const Capacities& capacities, Value bound, Meter& meter)
      : plan_(plan),
        capacities_(capacities),
        bound_(bound),
        moves_(meter.budget),
        costs_(meter.budget) {
    list_frontiers();
    look_ahead(meter);
  }

  std::uint32_t arity(Level at) const { return capacities_[at].size(); }
  std::size_t effort() const { return 1 + moves_.size() / 4; }

  std::size_t prepare(Level at) {
    at_ = at;
    list_moves(at);
    costs_.resize(ways(at + 1));
    return costs_.size() * sizeof(Cost);
  }

  Value advance(const std::byte* from, std::uint32_t state, std::byte* to) {
    const Value capacity = state == kAbsent ? 0 : capacities_[at_][state];
    std::ranges::fill(costs_, bound_);
    for (const Move& move : moves_) {
      const Value before = load<Cost>(from + move.from * sizeof(Cost));
      costs_[move.to] = std::min(costs_[move.to], before + (move.cuts ? capacity : 0));
    }
    level_by_changing_sides();
    Value least = bound_, most = bound_;  // that the flow can still be
    for (std::size_t way = 0; way < costs_.size(); ++way) {
      least = std::min(least, costs_[way]);
      most = std::min(most, costs_[way] + Value(dearest_rest_[at_ + 1][way]));
    }
    if (least == most) return least;
    for (std::size_t way = 0; way < costs_.size(); ++way) {
      store(to + way * sizeof(Cost), Cost(std::min(costs_[way], most)));
    }
    return kUndecided;
  }

 private:
  static constexpr std::size_t kWidest = 24;

  struct Member {
    std::uint32_t vertex;
    Value in = 0;  // the capacity of its links to come
    Value out = 0;
  };
  struct Move {
    std::uint32_t from;
    std::uint32_t to : 31;
    std::uint32_t cuts : 1;
  };

  std::size_t ways(Level at) const { return std::size_t{1} << frontiers_[at].size(); }
  Value highest(Level at) const {
    return plan_.steps[at].is_vertex() ? 0 : std::ranges::max(capacities_[at]);
  }

  void list_frontiers() {
    frontiers_.resize(plan_.steps.size() + 1);
    for (Level at = plan_.steps.size(); at-- > 0;) {
      const Step& step = plan_.steps[at];
      std::vector<Member>& members = frontiers_[at] = frontiers_[at + 1];
      plan_.for_each_end(at, [&](std::uint32_t end) {
        if (plan_.vertices[end].is_terminal) return;  // its side is fixed
        auto member = std::ranges::find(members, end, &Member::vertex);
        if (member == members.end()) member = members.insert(member, Member{end});
        const auto add = [&](Value& sum) { sum = std::min(sum + highest(at), bound_); };
        if (end == step.head || !step.directed) add(member->in);
        if (end == step.tail || !step.directed) add(member->out);
        if (plan_.vertices[end].first == at) members.erase(member);
      });
      if (members.size() > kWidest) throw OutOfMemory("the network is too densely meshed to solve");
    }
  }

  // One move for each way to place the frontier together with the vertices that the step brings.
  void list_moves(Level at) {
    const Step& step = plan_.steps[at];
    std::vector<std::uint32_t> placed;
    for (const Member& member : frontiers_[at]) placed.push_back(member.vertex);
    plan_.for_each_end(at, [&](std::uint32_t end) {
      const Vertex& vertex = plan_.vertices[end];
      if (vertex.first == at && !vertex.is_terminal) placed.push_back(end);
    });
    const auto bit_of = [&](std::uint32_t vertex) {
      return std::ranges::find(placed, vertex) - placed.begin();
    };
    const auto with_source = [&](std::uint32_t way, std::uint32_t vertex) {
      return vertex == plan_.terminals[0] || (way >> bit_of(vertex) & 1);
    };
    std::vector<std::uint32_t> staying;
    for (const Member& member : frontiers_[at + 1]) staying.push_back(bit_of(member.vertex));
    moves_.resize(std::size_t{1} << placed.size());
    for (std::uint32_t way = 0; way < moves_.size(); ++way) {
      std::uint32_t to = 0;
      for (std::size_t i = 0; i < staying.size(); ++i) to |= (way >> staying[i] & 1) << i;
      const bool tail = with_source(way, step.tail), head = with_source(way, step.head);
      moves_[way] = {std::uint32_t(way % ways(at)), to,
                     step.directed ? tail && !head : tail != head};
    }
  }

  void look_ahead(Meter& meter) {
    for (Level at = 0; at < frontiers_.size(); ++at) dearest_rest_.emplace_back(meter.budget);
    dearest_rest_.back().assign(1, 0);
    for (Level at = plan_.steps.size(); at-- > 0;) {
      meter.spend(ways(at));
      list_moves(at);
      dearest_rest_[at].assign(ways(at), Cost(bound_));
      const Value capacity = highest(at);
      for (const Move& move : moves_) {
        const Value cost = dearest_rest_[at + 1][move.to] + (move.cuts ? capacity : 0);
        dearest_rest_[at][move.from] = std::min<Value>(dearest_rest_[at][move.from], cost);
      }
    }
  }

  // A vertex can still change sides, at no more than the capacity of its links to come.
  void level_by_changing_sides() {
    std::size_t bit = 1;
    for (const Member& member : frontiers_[at_ + 1]) {
      for (std::size_t block = 0; block < costs_.size(); block += 2 * bit) {
        for (std::size_t way = block; way < block + bit; ++way) {
          const Value with_sink = costs_[way], with_source = costs_[way + bit];
          costs_[way] = std::min(with_sink, with_source + member.out);
          costs_[way + bit] = std::min(with_source, with_sink + member.in);
        }
      }
      bit *= 2;
    }
  }

  const Plan& plan_;
  const Capacities& capacities_;
  const Value bound_;
  std::vector<std::vector<Member>> frontiers_;  // before each step, and after the last
  std::vector<Buffer<Cost>> dearest_rest_;  // the cheapest cut of the links to come, at their best
  Buffer<Move> moves_;
  Buffer<Value> costs_;
  Level at_ = 0;
};

}  // namespace mdd::frontier
