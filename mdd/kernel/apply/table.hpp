// An operator that is given by its values.
#pragma once

#include <optional>
#include <vector>

#include "support/types.hpp"

namespace mdd {

class Table {
 public:
  using Cell = std::optional<Value>;

  // What can be said of the result when one operand is known, or the two are the same.
  struct Shortcut {
    Cell constant;
    bool gives_other = false;
  };

  // `cells` lists the results row by row; the values of each operand are in rising order.
  Table(std::vector<Value> left, std::vector<Value> right, std::vector<Cell> cells);

  // Throws BadInput where the table has no entry.
  Value at(Value left, Value right) const;
  Shortcut shortcut(bool right_is_known, Value known) const;
  Shortcut shortcut_for_equals() const { return diagonal_; }
  ValueRange span() const { return span_; }

 private:
  std::vector<Value> values_[2];
  std::vector<Cell> cells_;
  std::vector<Shortcut> shortcuts_[2];
  Shortcut diagonal_;
  ValueRange span_;
};

}  // namespace mdd
