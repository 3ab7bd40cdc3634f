#pragma once

#include <sys/types.h>

#include <optional>
#include <string>

namespace dell2mqtt::link {

// What /proc shows of the other processes on a terminal. These may block, so they are for a worker.

struct Program {
  pid_t process = 0;
  std::string name{};  ///< Fit for a message.
};

/// The process that reads the device, for when we know that some process does. Nothing if it is hidden from
/// us, or if several are as likely. It goes through every process, and calls that come together share that.
std::optional<Program> find_reader(dev_t device);

/// Whether that process still has the device.
bool has_device(pid_t process, dev_t device);

}  // namespace dell2mqtt::link
