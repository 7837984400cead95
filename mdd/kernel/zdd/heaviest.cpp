// The k heaviest vectors of a family: the k best paths of its diagram.
//
// Idea. A *candidate* stands for all the paths that begin with some prefix, and is as good as the
// best of them. Once that best is taken, each of the others turns off it somewhere; so they fall
// into one new candidate for each edge that it passed by.
//
// Phases.
//   1. Score: from the bottom up, the score of each node's best path.
//   2. Take the best candidate from a heap, and put in those that turn off its path; k times.
//   3. Break ties, on demand: which of a node's equally good paths comes first is worked out only
//   for
//      the nodes that phase 2 asks about, and once for each.
//
// Cost. Phase 1 is linear in the edges. Each vector then costs a heap operation for each edge
// beside its path. A tie costs the logarithm of the number of variables (vector_lists.hpp).
//
// Source. Lawler, "A procedure for computing the K best solutions to discrete optimization problems
// and its application to the shortest path problem", Management Science 18(7), 1972.
#include <cmath>
#include <queue>

#include "zdd/family.hpp"
#include "zdd/vector_lists.hpp"

namespace mdd {
namespace {

// The logarithm of a product of weights, relative to the base vector's. Zeros are counted, so that
// they can cancel. The coarse part adds without rounding, so that thousands of equal weights tie in
// whatever order they were added.
struct Score {
  friend Score operator+(Score a, Score b) {
    return {a.zeros + b.zeros, a.coarse + b.coarse, a.fine + b.fine};
  }
  friend Score operator-(Score a, Score b) {
    return {a.zeros - b.zeros, a.coarse - b.coarse, a.fine - b.fine};
  }

  std::int32_t zeros = 0;
  double coarse = 0;  // a multiple of 2^-20
  double fine = 0;
};

Score score_of(double weight) {
  if (!(weight > 0)) return {1};
  const double log = std::log(weight), coarse = std::round(log * 0x1p20) * 0x1p-20;
  return {0, coarse, log - coarse};
}

// Positive if `a` is the better, negative if `b` is.
double lead(Score a, Score b) {
  const Score gap = a - b;
  return gap.zeros != 0 ? -INFINITY * gap.zeros : gap.coarse + gap.fine;
}

bool tie(Score a, Score b) { return std::abs(lead(a, b)) <= 1e-13 * (10 + std::abs(a.coarse)); }

class Search {
 public:
  Search(const Frozen& family, const std::vector<std::vector<Score>>& scores, bool from_top,
         Budget& budget)
      : family_(family),
        scores_(scores),
        from_top_(from_top),
        budget_(budget),
        lists_(scores.size(), budget),
        best_(budget, family.size()),
        unresolved_(budget),
        candidates_(Worse{this}, Vector<Candidate>(budget)) {
    score_nodes();
    if (has_path(0)) candidates_.push({best_[0].score, VectorLists::kEmpty, 0});
  }

  // Phase 2. The next best vector, with its number of zero weights beyond the base's; false at the
  // end.
  bool next(SparseVector& vector, std::int64_t& zeros) {
    if (candidates_.empty()) return false;
    const Candidate taken = candidates_.top();
    candidates_.pop();
    vector.clear();
    lists_.read(taken.prefix, vector);
    std::reverse(vector.begin(), vector.end());
    lists_.read(best_path(taken.node), vector);
    zeros = taken.score.zeros;
    branch_off(taken);
    return true;
  }

 private:
  using List = VectorLists::List;
  static constexpr List kNoPath = kNoNode, kUnresolved = kNoNode - 1;

  // The paths that follow `prefix` to `node`.
  struct Candidate {
    Score score;
    List prefix;
    Node node;
  };
  // A node's best path to the terminal 1, and that path's first edge.
  struct Best {
    Score score;
    List path;
    std::uint32_t distance;
  };
  struct Worse {
    bool operator()(const Candidate& a, const Candidate& b) const {
      return search->is_better(b, a);
    }
    Search* search;
  };

  bool has_path(Node node) const { return best_[node].path != kNoPath; }

  // Phase 1.
  void score_nodes() {
    for (Node node = family_.inner_count(); node < family_.size(); ++node) {
      const bool accepts = family_.values()[node - family_.inner_count()] == 1;
      best_[node] = {{}, accepts ? VectorLists::kEmpty : kNoPath, 0};
    }
    for (Level level = family_.depth(); level-- > 0;) {
      const Frozen::Rows rows = family_.rows(level);
      const Score* const edges = scores_[family_.variable(level)].data();
      for (Node node = rows.first; node < rows.end; ++node) {
        Best best{{}, kNoPath, 0};
        for (std::uint32_t d = 0; d < rows.arity; ++d) {
          const Node child = rows.of(node)[d];
          if (!has_path(child)) continue;
          const Score score = edges[d] + best_[child].score;
          if (best.path == kNoPath || lead(score, best.score) > 0) best = {score, kUnresolved, d};
        }
        best_[node] = best;
      }
      budget_.tick(rows.end - rows.first);
    }
  }

  void branch_off(const Candidate& taken) {
    Score before = taken.score - best_[taken.node].score;
    List prefix = taken.prefix;
    for (Node node = taken.node; node < family_.inner_count();) {
      assert(best_[node].path < kUnresolved);
      const Level level = family_.level(node);
      const Variable variable = family_.variable(level);
      const Node* const children = family_.rows(level).of(node);
      const std::vector<Score>& edges = scores_[variable];
      const std::uint32_t chosen = best_[node].distance;
      for (std::uint32_t d = 0; d < edges.size(); ++d) {
        if (d == chosen || !has_path(children[d])) continue;
        candidates_.push({before + edges[d] + best_[children[d]].score,
                          lists_.with(prefix, variable, d), children[d]});
      }
      before = before + edges[chosen];
      prefix = lists_.with(prefix, variable, chosen);
      node = children[chosen];
      budget_.tick(edges.size());
    }
  }

  bool is_better(const Candidate& a, const Candidate& b) {
    if (!tie(a.score, b.score)) return lead(a.score, b.score) > 0;
    return comes_first({a.prefix, best_path(a.node)}, {b.prefix, best_path(b.node)});
  }

  // Lower states come first.
  bool comes_first(VectorLists::Parts a, VectorLists::Parts b) {
    return from_top_ ? lists_.is_further(a, b) : lists_.is_further(b, a);
  }

  // Phase 3: depth first, along the edges that lose nothing against their node's best score.
  List best_path(Node start) {
    assert(has_path(start));
    for (unresolved_.push_back(start); !unresolved_.empty();) {
      const Node node = unresolved_.back();
      if (best_[node].path != kUnresolved || resolve(node)) unresolved_.pop_back();
    }
    return best_[start].path;
  }

  // Chooses among the node's tied edges; or fails, having stacked the children that must go first.
  bool resolve(Node node) {
    const Level level = family_.level(node);
    const Variable variable = family_.variable(level);
    const Node* const children = family_.rows(level).of(node);
    const std::vector<Score>& edges = scores_[variable];
    Best& best = best_[node];
    const auto is_tied = [&](std::uint32_t d) {
      return has_path(children[d]) && tie(best.score, edges[d] + best_[children[d]].score);
    };
    budget_.tick(edges.size());
    for (std::uint32_t d = 0; d < edges.size(); ++d) {
      if (best_[children[d]].path == kUnresolved && is_tied(d)) unresolved_.push_back(children[d]);
    }
    if (unresolved_.back() != node) return false;
    for (std::uint32_t d = 0; d < edges.size(); ++d) {
      if (!is_tied(d)) continue;
      const List path = lists_.with(best_[children[d]].path, variable, d);
      if (best.path == kUnresolved || comes_first({path}, {best.path}))
        best = {best.score, path, d};
    }
    assert(best.path != kUnresolved && "the best edge ties with itself");
    return true;
  }

  const Frozen& family_;
  const std::vector<std::vector<Score>>& scores_;  // by variable and distance
  bool from_top_;
  Budget& budget_;
  VectorLists lists_;
  Buffer<Best> best_;
  Buffer<Node> unresolved_;
  std::priority_queue<Candidate, Vector<Candidate>, Worse> candidates_;
};

}  // namespace

std::vector<SparseVector> heaviest_vectors(const Frozen& family,
                                           const std::vector<std::vector<double>>& weights,
                                           bool from_top, std::size_t count, const Limits& limits) {
  for (Level level = 0; level < family.depth(); ++level) {
    require(family.variable(level) < weights.size() &&
                weights[family.variable(level)].size() == family.rows(level).arity,
            "each state needs a weight");
  }
  for (const auto& row : weights) {
    require(std::ranges::none_of(row, [](double w) { return std::isinf(w); }),
            "a weight is infinite");
  }
  Budget budget(limits);
  std::vector<std::vector<Score>> scores, no_scores;
  std::int64_t base_zeros = 0;
  for (const auto& row : weights) {
    const Score base = score_of(row.at(0));
    base_zeros += base.zeros;
    no_scores.emplace_back(row.size());
    scores.emplace_back();
    for (const double w : row) scores.back().push_back(score_of(w) - base);
  }

  std::vector<SparseVector> found;
  SparseVector vector;
  std::int64_t zeros = 0;
  {
    Search search(family, scores, from_top, budget);
    while (found.size() < count && search.next(vector, zeros) && zeros + base_zeros == 0) {
      found.push_back(vector);
    }
    if (found.size() == count || zeros + base_zeros == 0) return found;
  }
  // All the rest weigh nothing, so they tie.
  Search by_states(family, no_scores, from_top, budget);
  while (found.size() < count && by_states.next(vector, zeros)) {
    zeros = base_zeros;
    for (const auto& [variable, distance] : vector) zeros += scores[variable][distance].zeros;
    if (zeros > 0) found.push_back(vector);
  }
  return found;
}

}  // namespace mdd
