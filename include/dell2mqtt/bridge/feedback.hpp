#pragma once

#include <set>
#include <vector>

#include "dell2mqtt/display/command.hpp"

namespace dell2mqtt::bridge {

/// Ends a feedback loop on one topic: a client that sends each published value back as a command.
///
/// No single command shows that, since a person may send the same. So when several in a row only repeat what
/// was published, it stops feeding them: a loop then falls quiet with every value returned, and a person or a
/// script doesn't. Until that is seen no command is dropped. It does no I/O and reads no clock.
class Feedback {
 public:
  /// A hash for each key and value in a payload, sorted.
  using Values = std::vector<std::uint32_t>;

  /// What the caller is to do, in this order.
  struct Actions {
    std::vector<display::Command> commands{};
    bool publishes_again = false;
    bool names_loop = false;
  };

  void published(Values values, Time now);
  Actions take(display::Command command, const Values& values, Time now);
  /// `is_busy` while the display has commands, whose values are yet to be published.
  Actions tick(Time now, bool is_busy);
  /// Gives up the commands that it holds, as they came.
  Actions release();

  bool is_looped() const { return state_ == State::Looped; }
  /// When to call tick().
  Time wake_at() const;
  /// Whether it knows nothing that a new one wouldn't.
  bool is_blank() const { return last_event_ == kNever && !is_named_; }

 private:
  enum class State {
    Watching,
    Starving,  ///< What may be an echo causes no publication.
    Testing,   ///< The value has been published once more, to see whether it comes back.
    Looped,    ///< Each publication's echo is expected, and isn't run.
  };

  struct Publication {
    Values values;
    Time at;
    bool is_repeat = false;  ///< Of the one before it. A flow that waits for a change doesn't send it back.
    bool has_returned = false;
  };

  struct Held {
    display::Command command;
    Values values;
  };

  /// What a command is to the recent publications.
  struct Match {
    bool is_latest = false;  ///< It has the value that is shown now.
    bool is_return = false;  ///< It brings back the one that is next in turn.
    Duration after{};
  };

  Match match(const Values& values, Time now);
  Actions take_original(display::Command command, const Values& values);
  Actions take_suspect(display::Command command, const Values& values, const Match& found);
  Actions take_in_loop(display::Command command, const Values& values, const Match& found);
  void add_suspicion(const Match& found);
  void note_choice(const display::Command& command, const Values& values);
  Actions drop_echoes();
  Actions clear_suspicion();
  /// The first publication whose echo is still to come.
  const Publication* next_due() const;
  Duration patience() const;

  State state_ = State::Watching;
  std::vector<Publication> publications_;
  std::vector<Held> held_;
  Values chosen_;               ///< The last value that no echo brought about.
  std::set<Values> commanded_;  ///< Since it was last quiet. Any other value is the remote's choice.
  int steps_due_ = 0;           ///< Toggles and steps, whose publications will say what they have chosen.
  int suspicion_ = 0;
  int false_alarms_ = 0;
  Duration latency_{};        ///< From a publication to its echo.
  Time last_event_ = kNever;  ///< Never, once it has been quiet for a while.
  bool is_named_ = false;
};

}  // namespace dell2mqtt::bridge
