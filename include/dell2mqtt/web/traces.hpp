#pragma once

#include <list>

#include "dell2mqtt/bridge/display_runner.hpp"
#include "dell2mqtt/web/trace.hpp"

namespace dell2mqtt::web {

/// Traces a display only while somebody keeps asking for its frames.
class Traces {
 public:
  explicit Traces(loop::Loop& loop) : timer_(loop, [this] { end_unwanted(); }) {}

  const Trace& of(bridge::DisplayRunner& session);
  void forget(const bridge::DisplayRunner& session);

 private:
  struct Entry {
    Entry(bridge::DisplayRunner& traced, std::uint64_t first_number);
    ~Entry();
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;

    bridge::DisplayRunner& session;
    Trace trace;
    Time asked;
  };

  void end_unwanted();

  std::list<Entry> entries_;  ///< The one that was last asked for comes last.
  loop::Timer timer_;
};

}  // namespace dell2mqtt::web
