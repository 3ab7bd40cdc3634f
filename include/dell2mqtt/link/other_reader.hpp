#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "dell2mqtt/link/processes.hpp"
#include "dell2mqtt/link/read_watch.hpp"
#include "dell2mqtt/link/serial_port.hpp"
#include "dell2mqtt/loop/job.hpp"

namespace dell2mqtt::link {

/// Finds out whether another program uses a serial port that we have locked. Only proof counts: it waits in a
/// read, it has got bytes, or it has changed the settings. Having the port open is none, and serves only to
/// find the program's name.
class OtherReader {
 public:
  /// `changed` is given each new cause, as link::Listener::link_shared() is.
  OtherReader(loop::Loop& loop, std::function<void(const std::string&)> changed);

  /// The port, or null while it is closed. What has been found stays.
  void use(std::shared_ptr<SerialPort> port);
  void look();
  void before_own_read();
  void after_own_read();

 private:
  /// What a worker has found.
  struct Findings {
    bool has_other_settings = false;
    bool has_program_gone = false;
    std::optional<Program> program{};
  };

  void watch();
  void review_soon();
  void review();
  void conclude(bool has_read, const Findings& findings);

  loop::Loop& loop_;
  std::function<void(const std::string&)> changed_;
  loop::Timer timer_;
  std::shared_ptr<SerialPort> port_;
  std::optional<ReadWatch> watch_;
  int reads_to_watch_ = 0;
  std::optional<loop::Job> job_;
  Time next_review_;  ///< Not before this.
  Time next_settings_check_;
  Time next_search_;
  Duration search_pause_{};

  bool has_read_ = false;  ///< Since the last review.
  Time believed_until_;    ///< That it reads, if no more proof comes.
  std::optional<Program> program_;
  bool has_restarted_ = false;
  std::string cause_;
};

}  // namespace dell2mqtt::link
