#include <csignal>
#include <filesystem>
#include <stop_token>
#include <string>
#include <vector>

#include <sys/resource.h>

#include "io/samples.hpp"

namespace cpa::test {
namespace {

namespace fs = std::filesystem;

/// While it lives, a file that grows past 100 bytes fails as on a full disk.
class FullDisk {
 public:
  FullDisk() : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{100, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  FullDisk(const FullDisk&) = delete;
  FullDisk& operator=(const FullDisk&) = delete;
  ~FullDisk() {
    setrlimit(RLIMIT_FSIZE, &before_);
    static_cast<void>(std::signal(SIGXFSZ, handler_));
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

}  // namespace

TEST_CASE("a write that fails or is stopped leaves the old file, and nothing else") {
  const Automaton<> model = long_ring();
  for (const std::string name : {"m.cpa", "m.aut.gz", "m.umb", "m.tra"}) {
    Scratch folder;
    const fs::path path = folder.put(name, "old");
    std::string message;
    try {
      const FullDisk full;
      save(model, path);
    } catch (const IoError& error) {
      message = error.what();
    }
    CHECK_THAT(message, says(name + ": cannot write: File too large"));
    std::stop_source stop;
    stop.request_stop();
    CHECK_THROWS_AS(save(model, path, {.stop = stop.get_token()}), Stopped);
    CHECK_THROWS_AS(load(path, {.stop = stop.get_token()}), Stopped);
    CHECK_THROWS_AS(save(parsed("a \"x\ry\" -> a"), folder / "m.drn"), IoError);
    CHECK_THROWS_WITH(save(model, folder / "absent" / name), says("cannot write: No such file"));
    CHECK(folder.names() == std::vector{name});
    CHECK(bytes_of(path) == "old");
  }
}

TEST_CASE("replacing a file keeps its permissions and the links to it") {
  Scratch folder;
  const fs::path file = folder.put("real.json", "old");
  const auto private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(file, private_file);
  fs::create_symlink("real.json", folder / "link.json");
  save_text(folder / "link.json", "\xef\xbb\xbfnew");
  CHECK(fs::is_symlink(folder / "link.json"));
  CHECK(load_text(file) == "new");
  CHECK(fs::status(file).permissions() == private_file);
  CHECK_THROWS_WITH(save_text(folder / ".", "x"), says("Is a directory"));
}

}  // namespace cpa::test
