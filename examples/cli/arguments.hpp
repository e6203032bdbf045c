#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// The command line, parsed. Only main.cpp knows the parser.

namespace cli {

/// The flags that several commands share.
struct CommonArguments {
  std::map<std::string, std::string> rename;
  std::map<std::string, std::string> rename_labels;
  std::map<std::string, std::string> rename_structures;
  std::vector<std::string> hide;
  bool hide_all = false;
  std::vector<std::string> labels;
  bool no_labels = false;
  std::vector<std::string> structures;

  std::string input_format;
  std::string output_format;
  std::string numbers;
  bool cadp = false;
  bool numbered_actions = false;
  bool drop_deadlock_loops = false;

  std::vector<std::pair<std::string, std::string>> constants;
  std::vector<std::pair<std::string, std::string>> defined_labels;
  std::optional<std::size_t> max_states;

  std::string relation = "weak";
  std::string costs = "preserve";
  std::string engine = "fast";
  std::string solver = "certified";
  unsigned threads = 0;

  bool json = false;
  bool stats = false;
  double timeout = 0;
};

struct CompareArguments {
  std::string left;
  std::string right;
  std::optional<std::string> credit;
  std::optional<std::string> factor;
  bool verdict_only = false;
  std::string certificate;
  std::string dot;
  double explain_for = 2;
};

struct CheckArguments {
  std::string certificate;
  std::string left;
  std::string right;
};

struct MinimizeArguments {
  std::string model;
  std::string output;
  std::string map;
  std::string certificate;
  std::string dot;
  std::vector<std::string> keep;
  bool drop_redundant = false;
};

struct CostArguments {
  std::string model;
  std::string from;
  std::string action;
  std::string to;
  bool range = false;
  std::string scheduler;
  std::string dot;
  std::string lp;
};

struct ComposeArguments {
  std::vector<std::string> models;
  std::string output;
  bool minimize = false;
  std::string generator = "sum";
};

struct ConvertArguments {
  std::string input;
  std::string output;
};

struct InfoArguments {
  std::string model;
};

class Session;

// Each returns the exit status.
int run(Session& session, const CompareArguments& arguments);
int run(Session& session, const MinimizeArguments& arguments);
int run(Session& session, const CostArguments& arguments);
int run(Session& session, const ComposeArguments& arguments);
int run(Session& session, const CheckArguments& arguments);
int run(Session& session, const ConvertArguments& arguments);
int draw(Session& session, const ConvertArguments& arguments);
int run(Session& session, const InfoArguments& arguments);

inline constexpr int exit_yes = 0;
inline constexpr int exit_no = 1;
inline constexpr int exit_error = 2;

}  // namespace cli
