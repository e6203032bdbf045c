#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include <cpa/io/detail/stream/compression.hpp>

namespace cpa::detail {

/// The files that belong to a .tra file by their names, as m.lab and m1.srew.gz do to m.tra.
class Siblings {
 public:
  /// A model from a pipe has an empty path, and no siblings.
  explicit Siblings(const std::filesystem::path& model) {
    if (model.empty()) return;
    const std::filesystem::path plain = without_compression(model);
    stem_ = std::filesystem::path(plain).replace_extension().string();
    compressions_.push_back(model.string().substr(plain.string().size()));
    // Beside both m.tra and m.tra.gz, m.lab belongs to the first and m.lab.gz to the second.
    for (const std::string& compression : all_compressions()) {
      if (compression != compressions_[0] && !exists(plain.string() + compression))
        compressions_.push_back(compression);
    }
  }

  /// The file with this ending, such as ".lab", if there is one.
  [[nodiscard]] std::optional<std::filesystem::path> find(const std::string& ending) const {
    const std::string plain = stem_ + ending;
    for (const std::string& compression : compressions_) {
      if (exists(plain + compression)) return plain + compression;
    }
    return std::nullopt;
  }

  /// Where to write that file: it is compressed as the model is.
  [[nodiscard]] std::filesystem::path place(const std::string& ending) const {
    return stem_ + ending + compressions_.at(0);
  }

  /// Whether there is a model of its own with this suffix, as m1.tra beside m.tra.
  [[nodiscard]] bool is_model(const std::string& suffix) const { return has_model(stem_ + suffix); }

  /// Whether the name is that of another model with a number added, as m1.tra beside m.tra.
  [[nodiscard]] bool extends_a_model() const {
    for (std::string stem = stem_; !stem.empty() && is_digit(stem.back());) {
      stem.pop_back();
      if (has_model(stem)) return true;
    }
    return false;
  }

  /// In order, each text that stands between the stem and `ending` in the name of a file.
  [[nodiscard]] std::vector<std::string> infixes(const std::string& ending) const {
    namespace fs = std::filesystem;
    std::vector<std::string> found;
    if (compressions_.empty()) return found;
    const fs::path folder = fs::path(stem_).parent_path();
    const std::string start = fs::path(stem_).filename().string();
    std::error_code error;
    for (fs::directory_iterator file(folder.empty() ? "." : folder, error);
         !error && file != fs::directory_iterator(); file.increment(error)) {
      const std::string name = without_compression(file->path().filename()).string();
      if (name.size() >= start.size() + ending.size() && name.starts_with(start) &&
          name.ends_with(ending)) {
        found.push_back(name.substr(start.size(), name.size() - start.size() - ending.size()));
      }
    }
    std::sort(found.begin(), found.end());
    return found;
  }

  static bool exists(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
  }

 private:
  static std::vector<std::string> all_compressions() {
    std::vector<std::string> compressions{""};
    for (const auto& entry : compression_names) compressions.emplace_back(entry.extension);
    return compressions;
  }

  static bool has_model(const std::string& stem) {
    const std::vector<std::string> compressions = all_compressions();
    return std::any_of(
        compressions.begin(), compressions.end(),
        [&](const std::string& compression) { return exists(stem + ".tra" + compression); });
  }

  std::string stem_;
  std::vector<std::string> compressions_;  // extensions of compression, the model's own first
};

/// What stands before ".srew" and ".trew" for each reward structure: "", or "1", "2", ...
inline std::vector<std::string> prism_reward_suffixes(const Siblings& siblings) {
  const auto present = [&](const std::string& suffix) {
    return siblings.find(suffix + ".srew") || siblings.find(suffix + ".trew");
  };
  if (present("")) return {""};
  std::vector<std::string> suffixes;
  for (std::string next = "1"; present(next); next = std::to_string(suffixes.size() + 1)) {
    suffixes.push_back(next);
  }
  return suffixes;
}

}  // namespace cpa::detail
