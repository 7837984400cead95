// Arrays whose memory counts against a budget.
#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "support/budget.hpp"

namespace mdd {

// Unlike std::vector it grows by realloc, so a large array is never held twice, and it leaves new
// elements uninitialised.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit Buffer(Budget& budget) : budget_(&budget) {}
  Buffer(Budget& budget, std::size_t size) : Buffer(budget) { resize(size); }
  Buffer(Budget& budget, std::size_t size, const T& value) : Buffer(budget) { assign(size, value); }
  Buffer(Buffer&& other) noexcept : Buffer(*other.budget_) { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { release(); }

  Budget& budget() const { return *budget_; }
  T* data() { return data_; }
  const T* data() const { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  T& back() {
    assert(size_ > 0);
    return data_[size_ - 1];
  }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  bool is_full() const { return size_ == capacity_; }
  bool is_large() const { return bytes() > (std::size_t{1} << 18); }
  std::size_t bytes() const { return capacity_ * sizeof(T); }

  void reserve(std::size_t count) {
    if (count > capacity_) [[unlikely]]
      grow(count);
  }
  void resize(std::size_t count) {
    reserve(count);
    size_ = count;
  }
  void assign(std::size_t count, const T& value) {
    if (count > capacity_) release();
    resize(count);
    std::fill_n(data_, count, value);
  }
  void extend_to(std::size_t count, const T& value) {
    if (count <= size_) return;
    reserve(count);
    std::fill(data_ + size_, data_ + count, value);
    size_ = count;
  }
  void push_reserved(const T& value) {
    assert(size_ < capacity_);
    data_[size_++] = value;
  }
  void push_back(T value) {
    reserve(size_ + 1);
    push_reserved(value);
  }
  void pop_back() {
    assert(size_ > 0);
    --size_;
  }
  void clear() { size_ = 0; }

  void shrink_to(std::size_t count) {
    size_ = count;
    if (count == 0) return release();
    if (count < capacity_) set_capacity(count);
  }
  void release() noexcept {
    if (data_) budget_->release(data_, bytes());
    data_ = nullptr;
    size_ = capacity_ = 0;
  }
  // Empties a scratch array. A small one keeps its memory, so small operations allocate nothing.
  void recycle() noexcept { is_large() ? release() : clear(); }

 private:
  MDD_NOINLINE void grow(std::size_t count) {
    // A manager has several small arrays for each variable, and each realloc costs more than a
    // node.
    const std::size_t more = bytes() < 2048 ? 3 * capacity_ : capacity_ / 2;
    set_capacity(std::max({count, capacity_ + more, 24 / sizeof(T)}));
  }
  void set_capacity(std::size_t count) {
    if (void* block = budget_->reallocate(data_, bytes(), count * sizeof(T))) {
      data_ = static_cast<T*>(block);
      capacity_ = count;
    }
  }
  void swap(Buffer& other) noexcept {
    std::swap(budget_, other.budget_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  Budget* budget_;
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

template <class T>
struct BudgetAllocator {
  using value_type = T;

  BudgetAllocator(Budget& owner) : budget(&owner) {}
  template <class U>
  BudgetAllocator(const BudgetAllocator<U>& other) : budget(other.budget) {}
  T* allocate(std::size_t count) {
    return static_cast<T*>(budget->reallocate(nullptr, 0, count * sizeof(T)));
  }
  void deallocate(T* block, std::size_t count) { budget->release(block, count * sizeof(T)); }
  bool operator==(const BudgetAllocator&) const = default;

  Budget* budget;
};

// For elements that have constructors, such as Python's exact numbers.
template <class T>
using Vector = std::vector<T, BudgetAllocator<T>>;

}  // namespace mdd
