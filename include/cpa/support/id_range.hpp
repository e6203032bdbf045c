#pragma once

#include <cstddef>
#include <iterator>

#include <cpa/support/id_table.hpp>

namespace cpa::detail {

struct KeepId {
  Index operator()(Index id) const { return id; }
};

/// The values `at(first)`, ..., `at(last - 1)`. <ranges> would do, at a second of compile time.
template <class At = KeepId>
class IdRange {
 public:
  class Iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = decltype(At{}(Index{}));
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = value_type;

    Iterator() = default;
    Iterator(Index id, At at) : id_(id), at_(at) {}
    value_type operator*() const { return at_(id_); }
    Iterator& operator++() {
      ++id_;
      return *this;
    }
    Iterator operator++(int) { return {id_++, at_}; }
    bool operator==(const Iterator& other) const { return id_ == other.id_; }

   private:
    Index id_ = 0;
    [[no_unique_address]] At at_{};
  };

  IdRange(Index first, Index last, At at = {}) : first_(first), last_(last), at_(at) {}
  [[nodiscard]] Iterator begin() const { return {first_, at_}; }
  [[nodiscard]] Iterator end() const { return {last_, at_}; }
  [[nodiscard]] std::size_t size() const { return last_ - first_; }
  [[nodiscard]] bool empty() const { return first_ == last_; }
  auto operator[](std::size_t offset) const { return at_(first_ + static_cast<Index>(offset)); }

 private:
  Index first_;
  Index last_;
  [[no_unique_address]] At at_;
};

inline IdRange<> ids_below(std::size_t count) {
  return {0, static_cast<Index>(count)};
}

}  // namespace cpa::detail
