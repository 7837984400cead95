// Three ways to read an array, which memory.py times. Each word holds the index of another.
#include <cstdint>

using Word = std::uint64_t;

// In order: the bandwidth.
extern "C" Word stream(const Word* words, Word count) {
  Word sum = 0;
  for (Word i = 0; i < count; ++i) sum += words[i];
  return sum;
}

// Each address comes from the read before: the latency.
extern "C" Word chase(const Word* words, Word count) {
  Word place = 0;
  for (Word i = 0; i < count; ++i) place = words[place];
  return place;
}

// At random addresses that are known early, so that the misses overlap.
extern "C" Word gather(const Word* words, Word count) {
  Word sum = 0;
  for (Word i = 0; i < count; ++i) sum += words[words[i]];
  return sum;
}
