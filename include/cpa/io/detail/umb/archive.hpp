#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include <cpa/io/detail/stream/input.hpp>
#include <cpa/io/detail/umb/index.hpp>

namespace cpa::detail {

/// A view of items of one width. An absent array is all zero.
class UmbArray {
 public:
  UmbArray() = default;
  UmbArray(std::string_view bytes, std::size_t width) : bytes_(bytes), width_(width) {}

  [[nodiscard]] bool absent() const { return width_ == 0; }
  [[nodiscard]] std::string_view bytes(std::size_t item) const {
    return bytes_.substr(item * width_, width_);
  }
  std::uint64_t operator[](std::size_t item) const { return from_little_endian(bytes(item)); }

  /// As an offset array: the positions that an item owns. If absent, each owns just its own.
  [[nodiscard]] IdRange<> owned_by(Index item) const {
    if (absent()) return {item, item + 1};
    return {static_cast<Index>((*this)[item]), static_cast<Index>((*this)[std::size_t{item} + 1])};
  }

 private:
  std::string_view bytes_;
  std::size_t width_ = 0;
};

/// The members of a UMB file. Each array is checked against its count before it is used.
class UmbArchive {
 public:
  UmbArchive(Input& input, std::size_t longest_index) {
    if (!input.member()) throw InvalidArgument("a UMB file is a tar archive, and this is not");
    do {
      const std::string& path = *input.member();
      if (path == "state-to-choice.bin" || path == "choice-to-branch.bin" ||
          path == "initial-states.bin" || path.find("/for-states/") != not_found) {
        refuse_umb_draft();
      }
      if (path.starts_with("valuations/")) continue;
      if (paths_.intern(path) != contents_.size()) {
        throw InvalidArgument("the archive holds " + shown(path) + " twice");
      }
      contents_.push_back(
          path == "index.json"
              ? read_all(input.member_bytes(), input.name() + "/index.json", longest_index)
              : read_all(input.member_bytes(), input.name(),
                         std::numeric_limits<std::size_t>::max()));
    } while (input.next_member());
  }

  /// `no_index` if the member is absent.
  [[nodiscard]] Index position(const std::string& path) const { return paths_.find(path); }

  [[nodiscard]] std::string_view required(const std::string& path) const {
    if (position(path) == no_index) throw InvalidArgument("the archive has no " + shown(path));
    return contents_[position(path)];
  }

  [[nodiscard]] UmbArray array(const std::string& path, std::size_t count,
                               std::size_t width) const {
    if (position(path) == no_index) return {};
    const std::string_view bytes = required(path);
    if (bytes.size() == count * width) return {bytes, width};
    throw InvalidArgument(shown(path) + " has " + std::to_string(bytes.size()) +
                          " bytes, but the counts in index.json need " +
                          std::to_string(count * width));
  }

  /// An array that divides `total` positions among `count` items.
  [[nodiscard]] UmbArray offsets(const std::string& path, std::size_t count,
                                 std::size_t total) const {
    const UmbArray first = array(path, count + 1, sizeof(std::uint64_t));
    bool sound = first.absent() ? count == total : first[0] == 0 && first[count] == total;
    for (std::size_t i = 0; sound && !first.absent() && i < count; ++i)
      sound = first[i] <= first[i + 1];
    if (sound && total < no_index) return first;
    throw InvalidArgument(
        shown(path) + (first.absent() ? " is missing, and needed" : " does not ascend") +
        " to divide " + std::to_string(total) + " items among " + std::to_string(count));
  }

  /// The items whose bit is set, ascending.
  [[nodiscard]] std::vector<Index> set_bits(const std::string& path, std::size_t count) const {
    const UmbArray words = array(path, (count + 63) / 64, sizeof(std::uint64_t));
    std::vector<Index> items;
    for (std::size_t first = 0; !words.absent() && first < count; first += 64) {
      std::uint64_t bits = words[first / 64];
      for (std::size_t item = first; bits != 0 && item < count; bits >>= 1U, ++item) {
        if ((bits & 1U) != 0) items.push_back(static_cast<Index>(item));
      }
    }
    return items;
  }

 private:
  NamePool paths_;
  std::vector<std::string> contents_;  // by path
};

}  // namespace cpa::detail
