#pragma once

#include <string_view>

namespace dell2mqtt::cli {

/// A line on standard output that nothing depends on. Unlike say(), it never waits: if the reader stalls, it
/// is dropped as the log's lines are.
void comment(std::string_view line);

/// Waits for the comments and the log to be written, but not for a reader that has stalled.
void flush_output();

}  // namespace dell2mqtt::cli
