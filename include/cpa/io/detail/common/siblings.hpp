#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include <cpa/io/detail/stream/compression.hpp>
#include <cpa/io/detail/stream/source.hpp>

namespace cpa::detail {

/// "M.flips.TREW.txt.gz" has the stem "M.flips", the extension ".TREW" and the tail ".txt.gz".
struct ExplicitName {
  std::string stem;
  std::string extension;
  std::string tail;

  [[nodiscard]] bool is(std::string_view kind) const { return lower_case(extension) == kind; }
  [[nodiscard]] bool saved_like(const ExplicitName& other) const {
    return tail == other.tail && is(extension) == other.is(other.extension);
  }
  /// Whether the tail leaves no doubt that this is the file itself, rather than a copy of it.
  [[nodiscard]] bool plain_tail() const {
    const std::string rest = lower_case(without_compression("_" + tail).string());
    return rest == "_" || rest == "_.txt";
  }
};

/// Nothing unless the name has an extension of PRISM's, Storm's or MRMC's explicit files.
inline std::optional<ExplicitName> explicit_name(const std::string& name) {
  static const std::vector<std::string> kinds{
      ".tra",   ".sta",    ".lab",     ".label",    ".labels",   ".lbl",          ".choicelab",
      ".chlab", ".srew",   ".srews",   ".trew",     ".trews",    ".rew",          ".rews",
      ".rewi",  ".reward", ".rewards", ".staterew", ".transrew", ".staterewards", ".transrewards"};
  for (std::size_t end = name.size(); end > 0;) {
    const std::size_t dot = name.rfind('.', end - 1);
    if (dot == not_found) break;
    end = name.find_last_not_of("0123456789~", end - 1) + 1;  // as in m.trew2 and m.trew~
    const std::string extension = name.substr(dot, end - dot);
    if (position_of(kinds, lower_case(extension)) != no_index) {
      return ExplicitName{name.substr(0, dot), extension, name.substr(end)};
    }
    end = dot;
  }
  return std::nullopt;
}

inline bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code absent;
  return std::filesystem::equivalent(a.empty() ? "." : a, b.empty() ? "." : b, absent);
}

/// The files that belong to a .tra file by their names, as m.lab and m1.srew.gz do to m.tra. A
/// reader finds those that its format names. Others, such as m_time.rew, are only seen to belong.
class Siblings {
 public:
  /// A model from a pipe has an empty path, and no siblings.
  explicit Siblings(const std::filesystem::path& model) : model_(model) {
    if (model.empty()) return;
    const std::filesystem::path plain = without_compression(model);
    stem_ = std::filesystem::path(plain).replace_extension().string();
    compressions_.push_back(model.string().substr(plain.string().size()));
    // Beside both m.tra and m.tra.gz, m.lab belongs to the first and m.lab.gz to the second.
    const auto allow = [&](const std::string& compression) {
      if (!exists(plain.string() + compression)) compressions_.push_back(compression);
    };
    allow("");
    for (const auto& entry : compression_names) allow(std::string(entry.extension));

    const std::string name = model.filename().string();
    const auto own = explicit_name(name);
    own_ = own && own->is(".tra") ? *own
                                  : ExplicitName{plain.stem().string(), ".tra", compressions_[0]};
    const std::vector<std::string> names = file_names(model.parent_path());
    for (const std::string& other : names) {
      const auto parts = other == name ? std::nullopt : explicit_name(other);
      if (parts && parts->is(".tra") && parts->plain_tail()) models_.push_back(*parts);
    }
    for (const std::string& other : names) {
      if (other != name && owns(other)) files_.push_back(model.parent_path() / other);
    }
  }

  /// The files with this ending, such as ".lab", which may be m.LAB or m.lab.txt. The first counts.
  [[nodiscard]] std::vector<std::filesystem::path> find_all(const std::string& ending) const {
    std::vector<std::filesystem::path> found;
    const auto add = [&](const std::filesystem::path& path) {
      const auto is_it = [&](const auto& known) {
        return known == path || is_same_file(known, path);
      };
      if (std::none_of(found.begin(), found.end(), is_it)) found.push_back(path);
    };
    const std::string plain = stem_ + ending;
    for (const std::string& compression : compressions_) {
      const std::filesystem::path path = plain + compression;
      if (exists(path) && !is_twins(explicit_name(path.filename().string()))) add(path);
    }
    for (const std::filesystem::path& path : files_) {
      if (const std::string own = ending_of(path); own == ending || own == lower_case(ending))
        add(path);
    }
    return found;
  }

  [[nodiscard]] std::optional<std::filesystem::path> find(const std::string& ending) const {
    const std::vector<std::filesystem::path> found = find_all(ending);
    return found.empty() ? std::nullopt : std::optional(found.front());
  }

  /// The same for a file that is going to be read.
  std::optional<std::filesystem::path> take(const std::string& ending) {
    auto path = find(ending);
    if (path) taken_.push_back(*path);
    return path;
  }

  /// All that exist and seem to belong to the model, or to the file that it is a link to.
  [[nodiscard]] std::vector<std::filesystem::path> all() const {
    std::vector<std::filesystem::path> files = files_;
    std::error_code ignored;
    if (!std::filesystem::is_symlink(model_, ignored)) return files;
    for (const auto& file : Siblings(std::filesystem::canonical(model_, ignored)).files_)
      files.push_back(file);
    return files;
  }

  /// Those that were not taken, although they may bear on the behaviour.
  [[nodiscard]] std::vector<std::string> unread() const {
    std::vector<std::string> names;
    for (const std::filesystem::path& file : all()) {
      const auto is_it = [&](const auto& taken) { return is_same_file(taken, file); };
      const auto parts = explicit_name(file.filename().string());
      if (parts && !parts->is(".sta") && std::none_of(taken_.begin(), taken_.end(), is_it))
        names.push_back(file.string());
    }
    return names;
  }

  /// Whether a file at this path would seem to belong to the model.
  [[nodiscard]] bool would_own(const std::filesystem::path& path) const {
    return !model_.empty() && is_same_file(path.parent_path(), model_.parent_path()) &&
           owns(path.filename().string());
  }

  /// Where to write that file: it is compressed as the model is.
  [[nodiscard]] std::filesystem::path place(const std::string& ending) const {
    return stem_ + ending + compressions_.at(0);
  }

  /// Whether there is another model with this suffix, as m1.tra beside m.tra.
  [[nodiscard]] bool is_model(const std::string& suffix) const {
    return std::any_of(models_.begin(), models_.end(),
                       [&](auto& model) { return model.stem == own_.stem + suffix; });
  }

  /// Whether the name is that of another model with a number added, as m1.tra beside m.tra.
  [[nodiscard]] bool extends_a_model() const {
    return std::any_of(models_.begin(), models_.end(), [&](auto& model) {
      return own_.stem != model.stem && own_.stem.starts_with(model.stem) &&
             all_digits(own_.stem.substr(model.stem.size()));
    });
  }

  /// In order, each text that stands between the stem and `ending` in the name of a file.
  [[nodiscard]] std::set<std::string> infixes(const std::string& ending) const {
    std::set<std::string> found;
    for (const std::filesystem::path& path : files_) {
      const std::string own = ending_of(path);
      if (lower_case(own).ends_with(ending))
        found.insert(own.substr(0, own.size() - ending.size()));
    }
    return found;
  }

  static bool exists(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
  }

 private:
  /// As m1, m.time and m_time do m. Only rewards are numbered.
  static bool continues(const ExplicitName& file, const std::string& stem) {
    if (!lower_case(file.stem).starts_with(lower_case(stem))) return false;
    if (file.stem.size() == stem.size()) return true;
    const char next = file.stem[stem.size()];
    return is_digit(next) ? lower_case(file.extension).find("rew") != not_found
                          : std::string_view("._- ").find(next) != not_found;
  }

  /// Whether it is saved like another model of the same stem, as m.lab.gz is beside m.tra.gz.
  [[nodiscard]] bool is_twins(const std::optional<ExplicitName>& file) const {
    return file && !file->saved_like(own_) &&
           std::any_of(models_.begin(), models_.end(), [&](auto& model) {
             return model.stem == own_.stem && file->saved_like(model);
           });
  }

  /// A file belongs to the model whose stem is closest to its own.
  [[nodiscard]] bool owns(const std::string& name) const {
    const auto file = explicit_name(name);
    if (!file || file->is(".tra") || !continues(*file, own_.stem) || is_twins(file)) return false;
    const auto closeness = [&](const ExplicitName& model) {
      return std::pair(model.stem.size(), file->stem.starts_with(model.stem));
    };
    return std::none_of(models_.begin(), models_.end(), [&](auto& model) {
      return continues(*file, model.stem) && closeness(model) > closeness(own_);
    });
  }

  /// What follows the model's stem, with an extension in capitals in lower case; "" for a file that
  /// is not to be read.
  [[nodiscard]] std::string ending_of(const std::filesystem::path& path) const {
    const auto file = explicit_name(path.filename().string());
    if (!file || !file->plain_tail() || !file->stem.starts_with(own_.stem)) return "";
    const std::string ending = file->stem.substr(own_.stem.size()) + file->extension;
    return file->is(file->extension) ? ending : lower_case(ending);
  }

  std::filesystem::path model_;
  std::string stem_;                       // with the folder
  std::vector<std::string> compressions_;  // extensions, the model's own first
  ExplicitName own_;
  std::vector<ExplicitName> models_;  // the others in the folder
  std::vector<std::filesystem::path> files_;
  std::vector<std::filesystem::path> taken_;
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
