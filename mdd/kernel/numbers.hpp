// What the traversals compute with. A number type has + and *; its default value is zero.
#pragma once

#include <cstddef>
#include <type_traits>

namespace mdd {

template <class Number>
Number from_bit(bool bit) {
  return Number(bit ? 1.0 : 0.0);
}

// Whether something can happen at all: a probability that cannot underflow.
struct Possibility {
  Possibility() = default;
  explicit Possibility(double probability) : possible(probability != 0) {}
  Possibility& operator+=(Possibility other) { return possible |= other.possible, *this; }
  friend Possibility operator*(Possibility a, Possibility b) { return a.possible &= b.possible, a; }

  bool possible = false;
};

// Several scenarios side by side in one vector register.
struct Lanes {
  static constexpr std::size_t kCount = 4;
  typedef double Register __attribute__((vector_size(kCount * sizeof(double)), aligned(8)));

  Lanes() = default;
  explicit Lanes(double each) : lanes(Register{} + each) {}
  explicit Lanes(const Register& all) : lanes(all) {}
  Lanes& operator+=(const Lanes& other) { return lanes += other.lanes, *this; }
  friend Lanes operator-(const Lanes& a, const Lanes& b) { return Lanes(a.lanes - b.lanes); }
  friend Lanes operator*(const Lanes& a, const Lanes& b) { return Lanes(a.lanes * b.lanes); }

  Register lanes = {};
};

inline double if_less(double a, double b, double then, double otherwise) {
  return a < b ? then : otherwise;
}
inline Lanes if_less(const Lanes& a, const Lanes& b, const Lanes& then, const Lanes& otherwise) {
  return Lanes(a.lanes < b.lanes ? then.lanes : otherwise.lanes);
}

inline bool any_less(double a, double b) { return a < b; }
inline bool any_less(const Lanes& a, const Lanes& b) {
  bool found = false;
  for (std::size_t i = 0; i < Lanes::kCount; ++i) found |= a.lanes[i] < b.lanes[i];
  return found;
}

#if defined(__x86_64__)
template <class Loop>
[[gnu::target("avx2"), gnu::flatten]] void run_with_avx2(const Loop& loop) {
  loop();
}
#endif

// Runs an inner loop with the widest vector instructions that this processor has.
template <class Number, class Loop>
void vectorised(const Loop& loop) {
#if defined(__x86_64__)
  if constexpr (std::is_same_v<Number, Lanes>) {
    if (__builtin_cpu_supports("avx2")) return run_with_avx2(loop);
  }
#endif
  loop();
}

}  // namespace mdd
