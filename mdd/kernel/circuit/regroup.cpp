#include "circuit/regroup.hpp"

#include <map>

#include "circuit/visits.hpp"

namespace mdd::circuit {
namespace {

// A gate over many independent operands becomes a tree of gates over this many. They have few
// shapes between them, and each shape is compiled once.
constexpr std::size_t kMostIndependent = 8;

bool has_wide_gate(const Cone& cone) {
  for (Place gate = 0; gate < cone.size(); ++gate)
    if (is_extremum(cone.ops[gate]) && cone.operands[gate].size() > kMostIndependent) return true;
  return false;
}

// Twins are shared operands that always appear together, and always in the same kind of extremum.
Node join_twins(Circuit& circuit, const Cone& cone, Pace& pace) {
  std::vector<Words> parents(cone.size());
  for (Place gate = 0; gate < cone.size(); ++gate)
    for (const Place x : cone.operands[gate])
      if (cone.fanout[x] > 1 && cone.ops[x] != Op::kConstant) parents[x].push_back(gate);

  Nodes images = cone.nodes;
  for (Place gate = 0; gate < cone.size(); ++gate) {
    const Op op = cone.ops[gate];
    const auto is_alike = [&](Place parent) { return cone.ops[parent] == op; };
    std::map<Words, Words> twins;  // by their parents, of which this gate is the first
    for (const Place x : cone.operands[gate])
      if (is_extremum(op) && !parents[x].empty() && parents[x][0] == gate &&
          std::ranges::all_of(parents[x], is_alike))
        twins[parents[x]].push_back(x);
    for (const auto& [_, group] : twins) {
      const Node joined = circuit.extremum(op, images_of(group, images));
      for (const Place x : group) images[x] = joined;
    }
    images[gate] = circuit.restated(cone.nodes[gate], images_of(cone.operands[gate], images));
    pace.tick(cone.operands[gate].size());
  }
  return images.back();
}

Node narrow_tree(Circuit& circuit, Op op, Nodes parts) {
  while (parts.size() > 1) {
    Nodes joined;
    for (std::size_t first = 0; first < parts.size(); first += kMostIndependent) {
      const std::size_t count = std::min(kMostIndependent, parts.size() - first);
      joined.push_back(circuit.extremum(op, Row(parts).subspan(first, count)));
    }
    parts = std::move(joined);
  }
  return parts[0];
}

// Joins those operands of each gate that share nothing with the world outside it.
Node join_independent(Circuit& circuit, const Cone& cone, Pace& pace) {
  const Visits visits(cone);
  Nodes images = cone.nodes;
  Words enclosed_by(cone.size(), kNoNode);
  for (Place gate = 0; gate < cone.size(); ++gate) {
    const Op op = cone.ops[gate];
    const Row operands = cone.operands[gate];
    Nodes parts = images_of(operands, images), independent;
    if (is_extremum(op) && operands.size() > 2) {
      for (const Words& cluster : visits.clusters(gate)) {
        if (!visits.encloses(gate, cluster)) continue;
        independent.push_back(circuit.extremum(op, images_of(cluster, images)));
        for (const Place x : cluster) enclosed_by[x] = gate;
      }
    }
    if (!independent.empty()) {
      const Node joined = narrow_tree(circuit, op, std::move(independent));
      for (std::size_t i = 0; i < parts.size(); ++i)
        if (enclosed_by[operands[i]] == gate) parts[i] = joined;
    }
    images[gate] = circuit.restated(cone.nodes[gate], parts);
    pace.tick(operands.size());
  }
  return images.back();
}

}  // namespace

Cone regrouped(Circuit& circuit, Cone cone, Pace& pace) {
  if (cone.is_tree && !has_wide_gate(cone)) return cone;
  if (!cone.is_tree) cone = Cone(circuit, join_twins(circuit, cone, pace));
  return Cone(circuit, join_independent(circuit, cone, pace));
}

}  // namespace mdd::circuit
