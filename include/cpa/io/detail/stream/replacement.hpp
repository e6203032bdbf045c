#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <list>
#include <string>
#include <system_error>
#include <utility>

#include <cpa/io/error.hpp>

namespace cpa::detail {

/// One change to a folder, which can be taken back: a new file in some place, or none where one is.
/// Until it is made, the new file lies beside that place, and goes when this object does.
class Replacement {
 public:
  /// Messages call the place `name`. The search for unused names starts at `serial`.
  Replacement(std::filesystem::path place, std::string name, std::size_t serial)
      : place_(std::move(place)), name_(std::move(name)), serial_(serial) {}
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() { remove(new_); }

  /// Starts the new file, with the old one's permissions. If it gives null, `errno` tells why.
  std::FILE* open() {
    std::error_code ignored;
    const std::filesystem::file_status old = std::filesystem::status(place_, ignored);
    if (old.type() != std::filesystem::file_type::not_found || place_.empty()) {
      // Renaming would also replace a file that is protected against writing.
      if (!close(std::fopen(place_.string().c_str(), "ab"))) return nullptr;
    }
    std::FILE* const file = create(new_, ".tmp");
    if (file != nullptr && exists(old))
      std::filesystem::permissions(new_, old.permissions(), ignored);
    return file;
  }

  /// Throws `IoError` if it fails. Unless it is `for_good`, `undo` or `settle` must follow even
  /// then.
  void make(bool for_good) {
    std::error_code error;
    const bool removal = new_.empty();
    if (exists(std::filesystem::symlink_status(place_, error)) && (removal || !for_good)) {
      // A second name keeps the old file without leaving its place empty, where there are links.
      if (removal || !link_old()) move_old(removal ? "remove" : "write");
    }
    if (removal) return;
    std::filesystem::rename(new_, place_, error);
    if (error) refuse("write", error);
    new_.clear();
    changed_ = true;
  }

  /// Gives "" if all is as before, and otherwise what the user must know.
  std::string undo() {
    std::error_code error;
    if (changed_ && old_.empty()) std::filesystem::remove(place_, error);
    if (changed_ && !old_.empty()) std::filesystem::rename(old_, place_, error);
    if (!error) remove(old_);
    if (!error) return "";
    return "; " + name_ + " cannot be put back as it was" +
           (old_.empty() ? "" : ", and its old content is in " + old_.string());
  }

  /// Lets go of the old file.
  void settle() { remove(old_); }

  /// Is called once all changes stand, unless it is empty.
  std::function<void()> announce;

 private:
  static void remove(std::filesystem::path& path) {
    std::error_code ignored;
    if (!path.empty()) std::filesystem::remove(path, ignored);
    path.clear();
  }
  static bool close(std::FILE* file) {
    if (file != nullptr) static_cast<void>(std::fclose(file));
    return file != nullptr;
  }

  [[noreturn]] void refuse(const char* verb, const std::error_code& error) const {
    throw IoError(name_ + ": cannot " + verb + ": " + error.message());
  }

  [[nodiscard]] std::filesystem::path beside(std::size_t number, const char* ending) const {
    return place_.parent_path() / (".cpa-" + std::to_string(number) + ending);
  }

  std::FILE* create(std::filesystem::path& path, const char* ending) const {
    for (std::size_t number = serial_;; ++number) {
      std::filesystem::path candidate = beside(number, ending);
      std::FILE* const file = std::fopen(candidate.string().c_str(), "wbx");
      if (file != nullptr) path = std::move(candidate);
      if (file != nullptr || errno != EEXIST) return file;
    }
  }

  bool link_old() {
    for (std::size_t number = serial_;; ++number) {
      std::filesystem::path candidate = beside(number, ".old");
      std::error_code error;
      std::filesystem::create_hard_link(place_, candidate, error);
      if (!error) old_ = std::move(candidate);
      if (error != std::errc::file_exists) return !error;
    }
  }

  void move_old(const char* verb) {
    std::error_code error;
    if (is_directory(std::filesystem::symlink_status(place_, error)))
      refuse(verb, std::make_error_code(std::errc::is_a_directory));
    if (!close(create(old_, ".old"))) refuse(verb, {errno, std::generic_category()});
    std::filesystem::rename(place_, old_, error);
    if (error) refuse(verb, error);
    changed_ = true;
  }

  std::filesystem::path place_;
  std::string name_;
  std::size_t serial_;
  std::filesystem::path new_;
  std::filesystem::path old_;
  bool changed_ = false;  // the place no longer holds what it did
};

using Replacements = std::list<Replacement>;

}  // namespace cpa::detail
