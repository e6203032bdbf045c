#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include <cpa/io/detail/common/siblings.hpp>
#include <cpa/io/detail/detect_format.hpp>
#include <cpa/io/detail/output_format.hpp>

namespace cpa {

/// The files that one piece of work will read and write. "-" is standard input or output.
struct FilePlan {
  /// Models, each with its siblings if its format has any.
  std::vector<std::filesystem::path> inputs{};
  /// A model, or empty. It may replace an input, unless `keep_inputs` is set.
  std::filesystem::path output{};
  /// By default the extension of `output` decides.
  std::optional<Format> output_format{};
  /// Certificates, maps, pictures and the like. An empty path stands for none.
  std::vector<std::filesystem::path> side_files{};
  /// The inputs are needed afterwards, as they are to check a certificate.
  bool keep_inputs = false;
};

namespace detail {

/// A file that is read or written, with all that belongs to it.
class PlannedFile {
 public:
  /// `stream` is what "-" stands for.
  PlannedFile(const std::filesystem::path& path, const char* stream, bool with_siblings)
      : name_(path.string()),
        place_(followed(path == "-" ? stream : path)),
        siblings_(with_siblings ? path : ""),
        path_(path),
        with_siblings_(with_siblings) {}

  [[nodiscard]] const std::string& name() const { return name_; }

  [[nodiscard]] bool is(const PlannedFile& other) const { return is_at(other.place_); }

  /// Whether both names would find the same siblings.
  [[nodiscard]] bool has_siblings_of(const PlannedFile& other) const {
    return (!with_siblings_ && !other.with_siblings_) ||
           (path_.filename() == other.path_.filename() &&
            is_same_file(path_.parent_path(), other.path_.parent_path()));
  }

  /// Whether this is a sibling of `model`, or would be taken for one.
  [[nodiscard]] bool belongs_to(const PlannedFile& model) const {
    const auto files = model.siblings_.all();
    return model.siblings_.would_own(path_) || model.siblings_.would_own(place_) ||
           std::any_of(files.begin(), files.end(),
                       [&](auto& file) { return is_at(followed(file)); });
  }

  /// A sibling that is also `other` or one of its siblings; empty if there is none.
  [[nodiscard]] std::string shared_sibling(const PlannedFile& other) const {
    for (const std::filesystem::path& file : siblings_.all()) {
      const PlannedFile sibling(file, "", false);
      if (sibling.is(other) || sibling.belongs_to(other)) return file.string();
    }
    return "";
  }

 private:
  /// Where a write ends up, even through a link to a file that is yet to be.
  static std::filesystem::path followed(const std::filesystem::path& path) {
    std::error_code ignored;
    const std::filesystem::path target = std::filesystem::absolute(link_target(path), ignored);
    const std::filesystem::path canonical = std::filesystem::weakly_canonical(target, ignored);
    return canonical.empty() ? target : canonical;
  }

  /// Any number of files may go to /dev/null or to a terminal.
  [[nodiscard]] bool is_at(const std::filesystem::path& place) const {
    std::error_code ignored;
    return !std::filesystem::is_character_file(place, ignored) &&
           (place_ == place || is_same_file(place_, place));
  }

  std::string name_;
  std::filesystem::path place_;
  Siblings siblings_;
  std::filesystem::path path_;
  bool with_siblings_;
};

/// Whether a file is one of PRISM's or Storm's explicit files.
inline bool has_siblings(const std::filesystem::path& path) {
  if (format_of(path) == Format::pexp) return false;
  try {
    Input input(file_source(path), {}, {});
    if (seems_umb(input)) return false;
    Lookahead text = input.text();
    const std::optional<Format> format = format_of_text(text);
    return format == Format::prism || format == Format::storm;
  } catch (const IoError&) {
    return false;  // reading it will tell
  }
}

[[noreturn]] inline void refuse_output(const PlannedFile& file, const std::string& cause) {
  throw IoError(output_name(file.name()) + ": cannot write: " + cause + "; choose another name");
}

inline void check_output(const PlannedFile& output, const PlannedFile& input, bool keep_input) {
  const std::string whose = "the input " + input.name();
  if (output.is(input)) {
    if (keep_input)
      refuse_output(output, "that would replace " + whose + ", which the certificate needs");
    if (!output.has_siblings_of(input))
      refuse_output(output, "that would replace " + whose + ", but not the files beside it");
    return;
  }
  if (output.belongs_to(input)) refuse_output(output, "that name belongs to " + whose);
  const std::string shared = output.shared_sibling(input);
  if (!shared.empty())
    refuse_output(output, "it takes " + shared + " too, which belongs to " + whose);
}

}  // namespace detail

/// Throws `IoError` if an output cannot be written, as in a missing folder, or would replace an
/// input, a sibling of one, or another output. It changes no file, so call it before the work
/// starts.
inline void check_files(const FilePlan& plan) {
  using detail::PlannedFile;
  std::vector<std::filesystem::path> paths = plan.side_files;
  std::erase(paths, "");
  if (paths.empty() && plan.output.empty()) return;
  std::vector<std::pair<PlannedFile, std::string>> taken;  // with what each is
  taken.reserve(plan.inputs.size());
  for (const auto& path : plan.inputs) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path == "-" ? "/dev/stdin" : path, ignored)) continue;
    taken.emplace_back(PlannedFile(path, "/dev/stdin", path != "-" && detail::has_siblings(path)),
                       "the input ");
  }
  if (!plan.output.empty()) {
    const Format format = detail::output_format(plan.output, {.format = plan.output_format});
    const PlannedFile output(plan.output, "/dev/stdout",
                             format == Format::prism && !detail::is_stream(plan.output));
    for (const auto& input : taken) detail::check_output(output, input.first, plan.keep_inputs);
    taken.emplace_back(output, "the output ");
  }
  for (const auto& path : paths) {
    const PlannedFile file(path, "/dev/stdout", false);
    for (const auto& [other, role] : taken) {
      if (file.is(other)) detail::refuse_output(file, "it is also " + role + other.name());
      if (file.belongs_to(other))
        detail::refuse_output(file, "that name belongs to " + role + other.name());
    }
    taken.emplace_back(file, "the output ");
  }
  paths.push_back(plan.output);
  for (const auto& path : paths) {
    detail::Replacements dropped;
    if (!path.empty() && !detail::is_stream(path)) const detail::OutputFile trial(path, dropped);
  }
}

}  // namespace cpa
