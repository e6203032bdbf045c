#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include <cpa/io/detail/common/siblings.hpp>
#include <cpa/io/detail/prism/writer.hpp>
#include <cpa/io/detail/stream/output_file.hpp>

namespace cpa::detail {

/// The files of an earlier model at `path` that would be read as part of the new one, which has
/// these parts. Throws where the names are another model's, since those files are not ours to
/// touch.
inline std::vector<std::filesystem::path> stale_siblings(
    const std::filesystem::path& path, const std::vector<PrismWriter::Part>& parts) {
  const Siblings siblings(path);
  const bool replacing = Siblings::exists(path);
  const auto written = [&](const std::string& ending) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](auto& part) { return part.ending == ending; });
  };
  const auto refuse = [](const std::filesystem::path& other) {
    throw InvalidArgument("PRISM's files are found by name, and " + other.string() +
                          " is in the way; remove it, choose another name, or write a .pexp file");
  };
  std::vector<std::filesystem::path> stale;
  const auto visit = [&](const std::string& ending) {
    const auto file = siblings.find(ending);
    if (!file) return written(ending);
    const bool overwritten = written(ending) && *file == siblings.place(ending);
    const bool shared = siblings.extends_a_model() || siblings.is_model("");
    if (!replacing && (!overwritten || shared)) refuse(*file);
    if (!overwritten) stale.push_back(*file);
    // A second copy was no part of the old model, but would be one of the new.
    if (const auto copies = siblings.find_all(ending); !written(ending) && copies.size() > 1)
      refuse(copies[1]);
    return true;
  };
  if (replacing || written(".sta")) visit(".sta");
  visit(".lab");
  visit(".srew");
  visit(".trew");
  for (std::size_t number = 1;; ++number) {
    const std::string suffix = std::to_string(number);
    if (siblings.is_model(suffix)) {
      if (written(suffix + ".trew")) refuse(siblings.place(suffix + ".tra"));
      break;
    }
    const bool has_states = visit(suffix + ".srew");
    if (!visit(suffix + ".trew") && !has_states) break;
  }
  return stale;
}

/// Prepares a .tra file and its siblings, and the removal of the stale ones.
inline Replacements prepare_prism_files(const PrismWriter& writer,
                                        const std::filesystem::path& path, const Notice& notice,
                                        const std::stop_token& stop) {
  const Siblings siblings(path);
  const std::vector<PrismWriter::Part> parts = writer.parts();
  const std::vector<std::filesystem::path> stale = stale_siblings(path, parts);
  Replacements prepared;
  for (const PrismWriter::Part& part : parts) {
    const bool first = &part == &parts.front();
    if (!first && siblings.place(part.ending) == path) {
      throw InvalidArgument("the file of the transitions cannot have the name of a sibling");
    }
    OutputFile(first ? path : siblings.place(part.ending), prepared)
        .fill([&](const Sink& sink) { write_text(sink, part.write); }, compression_of_name(path),
              stop);
  }
  for (const std::filesystem::path& file : stale) {
    prepared.emplace_back(file, file.string(), prepared.size()).announce = [notice, file] {
      notice("removed " + file.string() + ", which was part of the model that this one replaces");
    };
  }
  return prepared;
}

}  // namespace cpa::detail
