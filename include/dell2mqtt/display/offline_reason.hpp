#pragma once

#include <string>

namespace dell2mqtt::display {

/// Why a display is offline.
struct OfflineReason {
  enum class Cause {
    Port,
    OtherReader,  ///< Another program takes the replies.
    Silence,
    Echo,
    Noise,
    Identity,  ///< Another unit answers, or one that can't be told to be the pinned one.
  };

  Cause cause;
  std::string reason;

  /// Whether nothing at all came from the display, on a line that seems sound.
  bool is_silence() const { return cause == Cause::Silence || cause == Cause::Echo; }
};

/// What to make of a read of the status.
enum class Verdict {
  Believe,    ///< The status that it gave is our display's.
  Standby,    ///< Its silence means that.
  AskAgain,   ///< At once.
  Undecided,  ///< It is on its way to on or off, and may be silent meanwhile.
  Absent,
};

}  // namespace dell2mqtt::display
