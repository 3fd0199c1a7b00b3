#pragma once

// The widest vector of the instruction set that the including file is compiled for.

#include <array>
#include <type_traits>
#include <utility>

#if defined(__FMA__)
#include <immintrin.h>
#endif

#include "physics/state.hpp"
#include "schemes/scheme.hpp"

namespace slipwave {

#if defined(__AVX512F__)
#define SLIPWAVE_VECTOR_BYTES 64
#define SLIPWAVE_X86(operation) _mm512_##operation
#elif defined(__AVX2__)
#define SLIPWAVE_VECTOR_BYTES 32
#define SLIPWAVE_X86(operation) _mm256_##operation
#else
#define SLIPWAVE_VECTOR_BYTES 16
#define SLIPWAVE_X86(operation) _mm_##operation
#endif

using Doubles [[gnu::vector_size(SLIPWAVE_VECTOR_BYTES)]] = double;
using Floats [[gnu::vector_size(SLIPWAVE_VECTOR_BYTES)]] = float;

template <class V>
using RealOf = std::remove_cvref_t<decltype(std::declval<V>()[0])>;
template <class V>
inline constexpr int kWidth = sizeof(V) / sizeof(RealOf<V>);
template <class V>
using Fields = std::array<V, kFields>;

/// a b + c, in one rounding where the processor can.
template <class V>
V mul_add(RealOf<V> a, V b, V c) {
#if defined(__FMA__)
  if constexpr (std::is_same_v<V, Doubles>) {
    return SLIPWAVE_X86(fmadd_pd)(SLIPWAVE_X86(set1_pd)(a), b, c);
  } else {
    return SLIPWAVE_X86(fmadd_ps)(SLIPWAVE_X86(set1_ps)(a), b, c);
  }
#else
  return a * b + c;
#endif
}

template <class V>
V lesser(V a, V b) {
  return a < b ? a : b;
}
template <class V>
V greater(V a, V b) {
  return a > b ? a : b;
}

/// The values at i, i + 1, ..., from those at i - 1, i, ... and those at i + 1, i + 2, ...
template <class V>
V between(V left, V right) {
  return [&]<int... k>(std::integer_sequence<int, k...>) {
    return __builtin_shufflevector(left, right, 1, (kWidth<V> + k)...);
  }
  (std::make_integer_sequence<int, kWidth<V> - 1>());
}

template <class Body, int... k>
void unrolled(Body body, std::integer_sequence<int, k...>) {
  (body(std::integral_constant<int, k>()), ...);
}

/// Calls `body` with 0, ..., n - 1 as compile-time constants.
template <int n, class Body>
void unrolled(Body body) {
  [&]<int... k>(std::integer_sequence<int, k...>) {
    (body(std::integral_constant<int, k>()), ...);
  }
  (std::make_integer_sequence<int, n>());
}

/// A vector at any address in an array of numbers.
template <class V>
struct [[gnu::packed, gnu::may_alias]] InMemory {
  V values;
};

/// Reads the neighbourhood of one vector of points.
template <class V>
struct Stencil {
  FieldView<const RealOf<V>> view;

  V operator()(int field, int di, int dj) const {
    return reinterpret_cast<const InMemory<V>*>(&view(field, 0, dj) + di)->values;
  }
};

}  // namespace slipwave
