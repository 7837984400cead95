#include "probability/pair_finder.hpp"

namespace mdd {
namespace {

constexpr std::size_t kEndsRemembered = 1 << 12;
constexpr std::size_t kWide = 1 << 15;  // nodes on the average level
constexpr std::size_t kKeptShare = 4;   // of the memory limit, one part in so many

struct PairRule {
  static constexpr std::size_t kOperands = 2;
  static constexpr std::uint32_t tag = 0;

  Node terminal_case(const Tuple<2>& pair) const {
    return Node((pair[0] == pair[1]) & !with_equals) - 1;  // 0, or kNoNode
  }
  Node combine(const Tuple<2>& pair) const {
    if (const Node answer = known.find(pair); answer != kNoNode) return answer;
    ends.push_back({pair[0] - first_terminal, pair[1] - first_terminal});
    known.enter(pair, ends.size());
    return ends.size();
  }

  Node first_terminal;
  bool with_equals;
  Buffer<Tuple<2>>& ends;
  Cache<2>& known;
};

}  // namespace

// Deep diagrams have many steps, which share most of their pairs. A wide one has few, and theirs
// would fill the memory together; so there each level has a walk of its own.
std::vector<Steps> in_groups(const Frozen& diagram, Steps steps) {
  std::vector<Steps> groups;
  if (diagram.inner_count() < kWide * diagram.depth()) {
    groups.push_back(std::move(steps));
    return groups;
  }
  for (const StateChange& step : steps.list) {
    if (groups.empty() || groups.back().list.back().level != step.level)
      groups.push_back({{}, steps.with_equals, steps.may_recur});
    groups.back().list.push_back(step);
  }
  return groups;
}

PairFinder::PairFinder(const Limits& limits, bool keeps)
    : budget(limits), keeps_(keeps), descent_(budget), latest_(budget) {}

PairFinder::~PairFinder() = default;

Pairs& PairFinder::find(const Frozen& diagram, const Steps& steps) {
  assert(!steps.list.empty());
  auto* const kept = keeps(steps) ? &kept_[&diagram] : nullptr;
  if (kept && kept->contains(steps)) return kept->at(steps);

  std::size_t count = 0;
  for (const StateChange& step : steps.list)
    count += diagram.rows(step.level).end - diagram.rows(step.level).first;
  latest_.ends.clear();
  Cache<2> known(budget, kEndsRemembered);
  const PairRule rule{diagram.inner_count(), steps.with_equals, latest_.ends, known};
  const StateChange* step = steps.list.data();
  Frozen::Rows rows = diagram.rows(step->level);
  Node node = rows.first;
  descent_.run(diagram, rule, count, [&](std::size_t) {
    if (node == rows.end) node = (rows = diagram.rows((++step)->level)).first;
    const Node* children = rows.of(node++);
    return Tuple<2>{children[step->from], children[step->to]};
  });
  std::swap(latest_.edges, descent_.edges);
  std::swap(latest_.layers, descent_.layers);

  if (!kept || budget.bytes() > budget.limits.bytes / kKeptShare) return latest_;
  Pairs& pairs = kept->emplace(steps, std::move(latest_)).first->second;
  pairs.is_kept = true;
  return pairs;
}

void PairFinder::recycle() {
  descent_.clear();
  latest_.edges.recycle();
  latest_.layers.recycle();
}

}  // namespace mdd
