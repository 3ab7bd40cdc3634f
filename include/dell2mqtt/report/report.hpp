#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::report {

// What `verify` found on one unit. docs/verify.md gives it as it is written.

enum class Verdict { Read, Written, Refused, Unanswered, OutsideTable, NotApplied, Skipped };

/// In the order of Verdict.
const std::vector<std::string>& verdict_names();
inline const std::string& to_string(Verdict verdict) {
  return verdict_names()[static_cast<std::size_t>(verdict)];
}
inline bool works(Verdict verdict) { return verdict == Verdict::Read || verdict == Verdict::Written; }

struct Finding {
  std::string key;
  Verdict verdict = Verdict::Skipped;
  catalog::Value value{};  ///< As it was first read.
  std::string note{};
};

/// A setting whose value differs from that before the run.
struct Difference {
  std::string key;
  catalog::Value before;
  catalog::Value after;
};

inline constexpr std::string_view kSilent = "silent";

struct PowerChange {
  bool to_on = false;
  /// From the command on, by status or kSilent. "unknown" is a time in which it wasn't asked.
  std::vector<std::pair<std::string, Duration>> phases{};
  std::string ends_in{};

  Duration total() const;
};

/// These two keep a report below the size of the largest file that is read.
inline constexpr std::size_t kMostExchanges = 4000;
inline constexpr std::size_t kLongestReply = 256;

struct Exchange {
  Duration at{};  ///< Since the start.
  std::string key{};
  bool is_write = false;
  Bytes request{};  ///< Empty for bytes that came unasked.
  Bytes reply{};
  Duration took{};  ///< Until the reply's last byte.
};

/// Lines of YAML that would suit this unit.
struct Advice {
  std::vector<std::string> configuration{};
  std::vector<std::string> model_file{};
};

struct Report {
  std::string model;
  std::string other_model{};  ///< The model that the unit says it is, if that differs.
  std::string credit{};       ///< Written by hand, in a report that joins the project.
  std::string link{};
  unsigned baud = 0;
  bool simulated = false;
  bool write = false;
  bool power = false;
  std::string problem{};  ///< Why the run is incomplete. Empty if it is complete.

  std::vector<Finding> settings{};
  std::vector<Difference> not_put_back{};
  std::vector<PowerChange> power_changes{};
  Advice advice{};
  std::vector<Exchange> exchanges{};

  const Finding* find(std::string_view key) const;
};

}  // namespace dell2mqtt::report
