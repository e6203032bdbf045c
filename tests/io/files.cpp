#include "io/files.hpp"

#include <sstream>

#include <cpa/io.hpp>

namespace cpa::test {

Automaton<> load(const std::filesystem::path& path, const ReadOptions& options) {
  return read(path, options);
}

Automaton<> load_stream(std::istream& in) {
  return read(in);
}

Automaton<> parsed(std::string_view bytes, const ReadOptions& options) {
  return parse(bytes, options, "m");
}

void save(const Automaton<>& model, const std::filesystem::path& path,
          const WriteOptions& options) {
  write(model, path, options);
}

void prepare(const Automaton<>& model, const std::filesystem::path& path, PendingFiles& pending,
             const WriteOptions& options) {
  write(model, path, pending, options);
}

std::string written(const Automaton<>& model, const WriteOptions& options) {
  std::ostringstream out;
  write(model, out, options);
  return out.str();
}

std::string through_doubles(std::string_view bytes) {
  return to_cpa(parse_cpa<double>(bytes));
}

std::string load_text(const std::filesystem::path& path, const ReadLimits& limits) {
  return read_file(path, limits);
}

void save_text(const std::filesystem::path& path, std::string_view text) {
  write_file(path, text);
}

void prepare_text(const std::filesystem::path& path, std::string_view text, PendingFiles& pending) {
  write_file(path, text, pending);
}

std::string compact_json(std::string_view text) {
  return detail::parse_json(text, "j").dump();
}

Members members_of(std::string_view archive) {
  detail::Input input(detail::memory_source(archive, "archive"), {}, {});
  Members members;
  for (; input.member(); input.next_member()) {
    members.emplace_back(*input.member(), detail::read_all(input.member_bytes(), "", 1U << 20U));
  }
  return members;
}

std::string tar_of(const Members& members) {
  std::string archive;
  detail::ArchiveWriter tar([&](std::string_view bytes) { archive += bytes; },
                            detail::Compression::none);
  for (const auto& [path, bytes] : members) {
    tar.start_member(path, bytes.size());
    tar.write(bytes);
  }
  tar.close();
  return archive;
}

std::string notices(std::string_view bytes, ReadOptions options) {
  Heard heard;
  options.notice = heard.listener();
  parsed(bytes, options);
  return heard.text;
}

std::string notices_of_writing(std::string_view text, WriteOptions options) {
  Heard heard;
  options.notice = heard.listener();
  written(parsed(text), options);
  return heard.text;
}

void check_refused(const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& [text, cause] : cases) {
    INFO(detail::shown(text));
    std::string message = "accepted";
    try {
      parsed(text);
    } catch (const ParseError& error) {
      message = error.what();
    }
    CHECK_THAT(message, says(cause));
  }
}

}  // namespace cpa::test
