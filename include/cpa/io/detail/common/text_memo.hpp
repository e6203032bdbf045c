#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include <cpa/model/detail/names.hpp>

namespace cpa::detail {

/// Remembers what each text was found to mean. A file repeats a few short texts millions of times,
/// so those are recognised by two machine words, without hashing or comparing strings.
class TextMemo {
 public:
  /// `interpret(text)` is called the first time that a text is seen.
  template <class Interpret>
  Index get(std::string_view text, const Interpret& interpret) {
    if (text.size() > 2 * sizeof(std::uint64_t)) return look_up(text, interpret);
    const Key key = key_of(text);
    const std::uint64_t hash = (key.front + 31 * key.back + key.size) * 0x9e3779b97f4a7c15U;
    Slot& slot = slots_[hash >> (64 - slot_bits)];
    if (slot.key != key) slot = {key, look_up(text, interpret)};
    return slot.meaning;
  }

 private:
  static constexpr unsigned slot_bits = 10;

  /// The two ends of a text, which overlap or meet.
  struct Key {
    std::uint64_t front = 0;
    std::uint64_t back = 0;
    std::size_t size = std::string_view::npos;
    friend bool operator==(const Key&, const Key&) = default;
  };
  struct Slot {
    Key key;
    Index meaning = 0;
  };

  template <class Word>
  static Key ends_of(std::string_view text) {
    Word front = 0;
    Word back = 0;
    std::memcpy(&front, &text.front(), sizeof(Word));
    std::memcpy(&back, text.data() + text.size() - sizeof(Word), sizeof(Word));
    return {front, back, text.size()};
  }

  static Key key_of(std::string_view text) {
    if (text.size() >= 8) return ends_of<std::uint64_t>(text);
    if (text.size() >= 4) return ends_of<std::uint32_t>(text);
    if (text.size() >= 2) return ends_of<std::uint16_t>(text);
    return text.empty() ? Key{0, 0, 0} : ends_of<std::uint8_t>(text);
  }

  template <class Interpret>
  [[gnu::noinline]] Index look_up(std::string_view text, const Interpret& interpret) {
    const Index id = texts_.intern(text);
    if (id == meanings_.size()) meanings_.push_back(interpret(text));
    return meanings_[id];
  }

  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << slot_bits);
  NamePool texts_;
  std::vector<Index> meanings_;  // by text
};

}  // namespace cpa::detail
