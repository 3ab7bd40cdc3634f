#pragma once

#include "support/process.hpp"

namespace dell2mqtt::test {

/// "dell2mqtt simulate", as a process.
class Simulator {
 public:
  /// Unless the options say otherwise, it is on a pty behind a link, and its power phases are short.
  explicit Simulator(const std::string& model, const Words& options = {});

  /// Its first port, and all of them.
  const std::string& port() const { return ports_.front(); }
  const Words& ports() const { return ports_; }

  /// Gives the value in the answer, and throws if that is an error.
  std::string tell(const std::string& line);
  std::string value(const std::string& key) { return tell("get " + key); }

  /// The frames that it has received so far, in hex.
  Words requests();
  std::size_t count_requests(const std::string& ending);

  Process& process() { return process_; }

 private:
  Words lines() const;

  TempDir folder_;
  Process process_;
  Words ports_;
};

}  // namespace dell2mqtt::test
