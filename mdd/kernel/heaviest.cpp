// The k best paths of a family. Each node learns its best vector; then every vector that is taken
// offers, for each edge that its path passed by, the best vector that turns off there.
#include <cmath>
#include <queue>

#include "family.hpp"

namespace mdd {
namespace {

// A product of weights, relative to the base vector's. Zeros are counted, so that they can cancel.
struct Score {
  friend Score operator+(Score a, Score b) { return {a.zeros + b.zeros, a.log + b.log}; }

  std::int64_t zeros = 0;
  double log = 0;
};

Score score_of(double weight) { return weight > 0 ? Score{0, std::log(weight)} : Score{1, 0}; }

class Search {
 public:
  Search(const Frozen& family, std::vector<std::vector<Score>> scores, bool from_top,
         Budget& budget)
      : family_(family),
        scores_(std::move(scores)),
        from_top_(from_top),
        budget_(budget),
        cells_(budget, 1),
        best_(budget, family.size()),
        offers_(Worse{this}, Vector<Offer>(budget)) {
    for (Node node = family.size(); node-- > 0;) best_[node] = best_from(node);
    if (best_[0].list != kNoNode) offers_.push({best_[0].score, best_[0].list, 0, 0, 0});
  }

  // The next best vector, with its number of zero weights beyond the base's; false at the end.
  bool next(SparseVector& vector, std::int64_t& zeros) {
    if (offers_.empty()) return false;
    const Offer offer = offers_.top();
    offers_.pop();
    vector.clear();
    for (Reader reader{*this, offer}; !reader.done(); reader.advance()) {
      vector.emplace_back(family_.variable(reader.cell().level), reader.cell().distance);
    }
    zeros = offer.score.zeros;
    offer_turns(offer);
    return true;
  }

 private:
  static constexpr std::uint32_t kEnd = 0;  // of a list of cells

  struct Cell {
    Level level;
    std::uint32_t distance;
    std::uint32_t next;
  };
  // A vector: the first `shared` cells of taken_[parent], then a list. From `node` on it is the
  // best.
  struct Offer {
    Score score;
    std::uint32_t list, parent, shared;
    Node node;
  };
  struct Best {
    Score score;
    std::uint32_t list;  // kNoNode if the node has no vector
    std::uint32_t distance;
  };
  struct Reader {
    bool in_prefix() const { return read < offer.shared; }
    bool done() const { return !in_prefix() && offer.list == kEnd; }
    const Cell& cell() const {
      return in_prefix() ? search.taken_[offer.parent][read] : search.cells_[offer.list];
    }
    void advance() { in_prefix() ? void(++read) : void(offer.list = cell().next); }

    const Search& search;
    Offer offer;
    std::uint32_t read = 0;
  };
  struct Worse {
    bool operator()(const Offer& a, const Offer& b) const { return search->is_better(b, a); }
    const Search* search;
  };

  bool is_better(const Offer& a, const Offer& b) const {
    if (a.score.zeros != b.score.zeros) return a.score.zeros < b.score.zeros;
    const double gap = a.score.log - b.score.log;
    if (std::abs(gap) > 1e-13 * (10 + std::abs(a.score.log))) return gap > 0;
    Variable first = std::numeric_limits<Variable>::max();
    bool a_is_further = !from_top_;
    Reader left{*this, a}, right{*this, b};
    while (left.in_prefix() || right.in_prefix() || left.offer.list != right.offer.list) {
      const Level level = std::min(left.done() ? kTerminalLevel : left.cell().level,
                                   right.done() ? kTerminalLevel : right.cell().level);
      const auto take = [&](Reader& reader) -> std::uint32_t {
        if (reader.done() || reader.cell().level != level) return 0;
        const std::uint32_t distance = reader.cell().distance;
        reader.advance();
        return distance;
      };
      const std::uint32_t in_a = take(left), in_b = take(right);
      if (in_a != in_b && family_.variable(level) < first) {
        first = family_.variable(level);
        a_is_further = in_a > in_b;
      }
    }
    return a_is_further == from_top_;
  }

  // The best vector that takes this edge, if there is one.
  Offer through(Node node, std::uint32_t distance) {
    const Level level = family_.level(node);
    const Node child = family_.rows(level).of(node)[distance];
    Offer offer{best_[child].score, best_[child].list, 0, 0, child};
    if (distance == 0 || offer.list == kNoNode) return offer;
    offer.score = offer.score + scores_[family_.variable(level)][distance];
    cells_.push_back({level, distance, offer.list});
    offer.list = cells_.size() - 1;
    return offer;
  }

  Best best_from(Node node) {
    budget_.tick(1);
    if (node >= family_.inner_count()) {
      return {{}, family_.values()[node - family_.inner_count()] == 1 ? kEnd : kNoNode, 0};
    }
    Best best{{}, kNoNode, 0};
    for (std::uint32_t d = 0; d < family_.rows(family_.level(node)).arity; ++d) {
      const Offer offer = through(node, d);
      if (offer.list == kNoNode) continue;
      if (best.list == kNoNode || is_better(offer, {best.score, best.list, 0, 0, 0})) {
        best = {offer.score, offer.list, d};
      }
    }
    return best;
  }

  void offer_turns(const Offer& taken) {
    std::vector<Cell> cells;
    for (Reader reader{*this, taken}; !reader.done(); reader.advance())
      cells.push_back(reader.cell());
    taken_.push_back(cells);
    Score before;
    std::uint32_t passed = 0;
    for (Node node = taken.node; node < family_.inner_count();) {
      const Level level = family_.level(node);
      for (; passed < cells.size() && cells[passed].level < level; ++passed) {
        before = before + scores_[family_.variable(cells[passed].level)][cells[passed].distance];
      }
      const Frozen::Rows rows = family_.rows(level);
      for (std::uint32_t d = 0; d < rows.arity; ++d) {
        if (d == best_[node].distance) continue;
        const Offer turn = through(node, d);
        if (turn.list == kNoNode) continue;
        offers_.push(
            {before + turn.score, turn.list, std::uint32_t(taken_.size() - 1), passed, turn.node});
      }
      node = rows.of(node)[best_[node].distance];
      budget_.tick(1);
    }
  }

  const Frozen& family_;
  std::vector<std::vector<Score>> scores_;
  bool from_top_;
  Budget& budget_;
  Buffer<Cell> cells_;
  Buffer<Best> best_;
  std::vector<std::vector<Cell>> taken_;
  std::priority_queue<Offer, Vector<Offer>, Worse> offers_;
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
  Budget budget(limits);
  std::vector<std::vector<Score>> scores, level_scores;
  std::int64_t base_zeros = 0;
  for (const auto& row : weights) {
    const Score base = score_of(row.at(0));
    base_zeros += base.zeros;
    level_scores.emplace_back(row.size());
    scores.emplace_back();
    for (const double w : row) scores.back().push_back(score_of(w) + Score{-base.zeros, -base.log});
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
  Search by_states(family, level_scores, from_top, budget);
  while (found.size() < count && by_states.next(vector, zeros)) {
    zeros = base_zeros;
    for (const auto& [variable, distance] : vector) zeros += scores[variable][distance].zeros;
    if (zeros > 0) found.push_back(vector);
  }
  return found;
}

}  // namespace mdd
