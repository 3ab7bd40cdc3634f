#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/loop/loop.hpp"
#include "link/serial/processes.hpp"
#include "link/serial/serial_port.hpp"

namespace dell2mqtt::link {

/// Tells when another program gets bytes from a device, whoever's program it is. inotify reports every read
/// and doesn't say whose it was, so each of our own must be between the two calls.
class ReadWatch {
 public:
  /// `on_read` may be called from inside any watch's calls, and must destroy none. If the system has no
  /// watch to spare, it is never called.
  ReadWatch(loop::Loop& loop, int descriptor, std::function<void()> on_read);
  ~ReadWatch();
  ReadWatch(const ReadWatch&) = delete;
  ReadWatch& operator=(const ReadWatch&) = delete;

  void before_own_read();
  void after_own_read();

 private:
  class Inotify;
  Inotify& inotify_;
  int id_;
};

/// Finds out whether another program uses a serial port that we have locked. It reports one only with proof:
/// the program waits in a read, has got bytes, or has changed the settings. Merely having the port open isn't
/// proof, and is used only to find the program's name.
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
  Time believed_until_;    ///< When the last proof that it reads expires.
  std::optional<Program> program_;
  bool has_restarted_ = false;
  std::string cause_;
};

}  // namespace dell2mqtt::link
