// Many short lists of numbers in one array.
#pragma once

#include <span>

#include "support/hash_index.hpp"

namespace mdd::circuit {

using Word = std::uint32_t;
using Words = std::vector<Word>;
using Row = std::span<const Word>;

inline void append_value(Words& words, Value value) {
  words.push_back(static_cast<Word>(value));
  words.push_back(static_cast<Word>(value >> 32));
}

// Adding a row may move the others.
class Rows {
 public:
  Word size() const { return ends_.size() - 1; }
  Row operator[](Word number) const {
    return {words_.data() + ends_[number], words_.data() + ends_[number + 1]};
  }
  void push_back(Row row) {
    words_.resize(ends_.back());  // drops what a failed call has left
    words_.insert(words_.end(), row.begin(), row.end());
    ends_.push_back(words_.size());
  }

 private:
  Words words_;
  std::vector<std::size_t> ends_{0};
};

// Numbers rows in the order in which they are first seen.
class DistinctRows {
 public:
  Word size() const { return rows_.size(); }
  Row operator[](Word number) const { return rows_[number]; }

  Word number(Row row) {
    if (!is_indexed_ || !HashIndex::fit(index_, size() + 1)) reindex();
    const auto matches = [&](Word known) { return std::ranges::equal(rows_[known], row); };
    const Word found = HashIndex(index_).find_or_enter(hash(row), size(), matches);
    if (found == size()) {
      is_indexed_ = false;  // in case there is no memory for the row
      rows_.push_back(row);
      is_indexed_ = true;
    }
    return found;
  }

 private:
  static std::uint64_t hash(Row row) { return hash_words(row.data(), row.size()); }

  void reindex() {
    is_indexed_ = false;
    HashIndex::reset(index_, size() + 1);
    for (Word known = 0; known < size(); ++known)
      HashIndex(index_).find_or_enter(hash(rows_[known]), known, [](Word) { return false; });
    is_indexed_ = true;
  }

  Rows rows_;
  Budget unlimited_;
  Buffer<Word> index_{unlimited_};
  bool is_indexed_ = false;
};

}  // namespace mdd::circuit
