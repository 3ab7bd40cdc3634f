#pragma once

#include <string_view>

#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::cli {

// What the commands share in setting up the process.

using Loader = config::Config (*)(const config::Flags&, const config::Environment&);

/// Loads the configuration with the process's environment, and applies its log level.
config::Config configure(const config::Flags& flags, Loader load = config::load);

/// Each display needs a descriptor, and the usual soft limit is 1,024.
void raise_descriptor_limit();

/// A line on standard output, at once even if that is a pipe.
void say(std::string_view line);

}  // namespace dell2mqtt::cli
