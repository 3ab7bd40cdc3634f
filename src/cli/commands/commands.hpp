#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::cli {

// Each command gives the exit status, or throws: a UsageError for 2, anything else for 1.

struct SimulateOptions {
  std::string model;
  std::string replay;
  std::string link;
  std::string listen;
  unsigned count = 1;
  bool standby = false;
  bool quiet = false;
  std::string warm_up = "6";
  std::string cool_down = "4";
  std::vector<std::string> faults;
  unsigned seed = 1;
};

struct VerifyOptions {
  bool write = false;
  bool power = false;
  std::string out;
};

struct DemoOptions {
  std::optional<std::uint16_t> broker_port;
  std::optional<std::uint16_t> web_port;
};

enum class Format { Text, Json, Markdown, Csv };

/// Without `--port`, the first of the `words` is a display or a group.
struct GetOptions {
  std::vector<std::string> words;
  std::vector<std::string> sections;
};

struct SetOptions {
  std::vector<std::string> words;
  std::string file;
  /// A projector that is cooling may take two minutes to be on again.
  std::string timeout = "5min";
};

int run(const config::Flags& flags);
int demo(const config::Flags& flags, const DemoOptions& options);
int simulate(const config::Flags& flags, const SimulateOptions& options);
int check(const config::Flags& flags);
int schema(const config::Flags& flags);
int models(const config::Flags& flags, const std::string& model, Format format, const std::string& reports);
int probe(const config::Flags& flags);
int get(const config::Flags& flags, const GetOptions& options, Format format);
int set(const config::Flags& flags, const SetOptions& options, Format format);
int status(const config::Flags& flags, const std::string& target, Format format);
int verify(const config::Flags& flags, const VerifyOptions& options);
int homeassistant(const config::Flags& flags, const std::string& folder);
int forget(const config::Flags& flags, const std::string& id);
int health(const config::Flags& flags);
int reset_password(const config::Flags& flags);

}  // namespace dell2mqtt::cli
