#pragma once

#include <string_view>

#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::cli {

// What the commands share in setting up the process.

using Loader = config::Config (*)(const config::Flags&, const config::Environment&);

/// Loads the configuration with the process's environment, and applies its log level.
config::Config configure(const config::Flags& flags, Loader load = config::load);
/// The same for a command that needs only the models. It reads a file only if one is named.
config::Config configure_models(const config::Flags& flags);

/// Raises the soft limit, which is usually 1,024. Throws if the hard one is too low: the displays would take
/// the descriptor that the broker's next connection needs.
void reserve_descriptors(std::size_t displays, std::size_t for_each, std::size_t others = 0);

/// A line on standard output, at once even if that is a pipe. It waits for the reader, so that nothing
/// is lost: a loop that drives displays uses comment().
void say(std::string_view line);

/// A line on standard output that nothing depends on. Unlike say(), it never waits: if the reader stalls, it
/// is dropped as the log's lines are.
void comment(std::string_view line);

/// Waits for the comments and the log to be written, but not for a reader that has stalled.
void flush_output();

}  // namespace dell2mqtt::cli
