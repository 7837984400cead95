// What the passes compute with.
#pragma once

#include <concepts>
#include <cstddef>
#include <type_traits>

#include "support/batches.hpp"

namespace mdd {

// Enough for every pass that only adds. Sums and products must be associative and commutative, and
// products distribute over sums, up to rounding. Number{} and Number(0.0) are zero, and Number(1.0)
// is one; no other double is converted.
template <class Number>
concept Semiring = std::semiregular<Number> && std::constructible_from<Number, double> &&
                   requires(Number sum, const Number a) {
                     sum += a;
                     { a * a } -> std::convertible_to<Number>;
                   };

template <Semiring Number>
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
  using Register = platform::FourDoubles;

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

// For the pass that subtracts: one double or several, each rounded as IEEE 754 says, since its
// error bound counts on that. The comparisons go lane by lane.
template <class Number>
concept FloatingPoint =
    Semiring<Number> && std::is_trivially_copyable_v<Number> && requires(const Number a) {
      { a - a } -> std::convertible_to<Number>;
      { if_less(a, a, a, a) } -> std::convertible_to<Number>;
      { any_less(a, a) } -> std::same_as<bool>;
    };

// Calls loop(arity) for an inner loop over nodes. The cheaper the arithmetic, the more arities it
// is compiled for; and in vector instructions for vectors.
template <Semiring Number>
void tuned(std::uint32_t arity, const auto& loop) {
  if constexpr (std::is_same_v<Number, double>) {
    with_arity(arity, loop);
  } else if constexpr (std::is_same_v<Number, Lanes>) {
    platform::with_widest_vectors([&] {
      if (arity == 2) return loop(std::integral_constant<std::uint32_t, 2>{});
      if (arity == 3) return loop(std::integral_constant<std::uint32_t, 3>{});
      loop(arity);
    });
  } else {
    loop(arity);
  }
}

}  // namespace mdd
