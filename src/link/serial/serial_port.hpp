#pragma once

#include <sys/types.h>

#include <atomic>
#include <memory>
#include <string>
#include <utility>

namespace dell2mqtt::link {

/// Who may open a port.
struct PortPermissions {
  std::string group;
  unsigned mode = 0;
  bool is_member = false;  ///< Whether this process is in the group.
};

/// Why this process may not open the port, and what would help.
std::string describe_permission_error(const PortPermissions& permissions);
std::string describe_permission_error_of(const std::string& path);

/// A serial device that is open, locked and set up. Its driver may keep any call waiting for ever, so the
/// calls that reach it are for a worker, and it is closed on one.
class SerialPort {
 public:
  /// Set once the port's user has let go of it, though a worker may still be opening or closing it.
  using Abandoned = std::shared_ptr<std::atomic<bool>>;

  struct Opening {
    std::shared_ptr<SerialPort> port{};
    std::string mismatch{};
    /// With neither a port nor a failure, this process is still closing the device: try again.
    std::string failure{};
  };

  /// For a worker.
  static Opening open(const std::string& path, unsigned baud, const Abandoned& abandoned);
  /// For a worker: whether someone else has changed the speed, or turned line editing or echo on.
  bool has_other_settings() const;

  /// It is non-blocking.
  int descriptor() const { return descriptor_; }
  dev_t device() const { return device_; }
  /// Lets go of the port at once, however long closing it takes, so that we never find our own port busy.
  void unlock() const;
  /// Whether another program is waiting in a read. Call it on the thread that reads the port, or it could
  /// take our own read for another program's.
  bool has_waiting_reader() const;

  SerialPort(const SerialPort&) = delete;
  SerialPort& operator=(const SerialPort&) = delete;

 private:
  /// What flock goes by, whatever the name: the file system and the inode.
  using File = std::pair<dev_t, ino_t>;

  SerialPort(File file, dev_t device) : file_(std::move(file)), device_(device) {}
  ~SerialPort();

  /// Gives the reason if it fails.
  std::string set_up(const std::string& path, unsigned baud);

  File file_;
  dev_t device_;
  int descriptor_ = -1;
  bool is_ours_ = false;
  unsigned speed_ = 0;
};

}  // namespace dell2mqtt::link
