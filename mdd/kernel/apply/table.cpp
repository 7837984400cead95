#include "apply/table.hpp"

#include <algorithm>
#include <string>

namespace mdd {
namespace {

std::optional<std::size_t> place_of(const std::vector<Value>& values, Value value) {
  const auto found = std::lower_bound(values.begin(), values.end(), value);
  if (found == values.end() || *found != value) return std::nullopt;
  return found - values.begin();
}

// cell(i) is the result when the other operand is others[i].
Table::Shortcut shortcut_along(const std::vector<Value>& others, const auto& cell) {
  Table::Shortcut shortcut{cell(0), true};
  for (std::size_t i = 0; i < others.size(); ++i) {
    if (cell(i) != shortcut.constant) shortcut.constant.reset();
    if (cell(i) != others[i]) shortcut.gives_other = false;
  }
  return shortcut;
}

std::string text(Value value) { return value == kStar ? "*" : std::to_string(value); }

}  // namespace

Table::Table(std::vector<Value> left, std::vector<Value> right, std::vector<Cell> cells)
    : values_{std::move(left), std::move(right)}, cells_(std::move(cells)) {
  const std::size_t rows = values_[0].size(), columns = values_[1].size();
  require(!cells_.empty() && cells_.size() == rows * columns, "the table has the wrong shape");
  span_ = {std::numeric_limits<Value>::max(), kStar};
  for (const Cell& cell : cells_) {
    if (cell) span_ = {std::min(span_.low, *cell), std::max(span_.high, *cell)};
  }
  for (std::size_t row = 0; row < rows; ++row) {
    shortcuts_[0].push_back(
        shortcut_along(values_[1], [&](std::size_t i) { return cells_[row * columns + i]; }));
  }
  for (std::size_t column = 0; column < columns; ++column) {
    shortcuts_[1].push_back(
        shortcut_along(values_[0], [&](std::size_t i) { return cells_[i * columns + column]; }));
  }
  if (values_[0] == values_[1]) {
    diagonal_ = shortcut_along(values_[0], [&](std::size_t i) { return cells_[i * columns + i]; });
  }
}

Value Table::at(Value left, Value right) const {
  const auto row = place_of(values_[0], left), column = place_of(values_[1], right);
  const Cell cell = row && column ? cells_[*row * values_[1].size() + *column] : std::nullopt;
  if (!cell) {
    throw BadInput("the operator's table has no entry for (" + text(left) + ", " + text(right) +
                   ")");
  }
  return *cell;
}

Table::Shortcut Table::shortcut(bool right_is_known, Value known) const {
  const auto place = place_of(values_[right_is_known], known);
  return place ? shortcuts_[right_is_known][*place] : Shortcut{};
}

}  // namespace mdd
