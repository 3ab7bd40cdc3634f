#pragma once

#include <functional>
#include <vector>

#include "dell2mqtt/display/reader.hpp"

namespace dell2mqtt::display {

/// The gets that are still to be answered: of one setting each, and of everything.
class Gets : private Context {
 public:
  /// Called once the get is answered, however that is. It may not call back into the display.
  using Done = std::function<void()>;

  Gets(const Context& context, StatusReader& status, Reader& reader)
      : Context(context), status_(status), reader_(reader) {}

  void add(const catalog::Setting& setting, Done done);
  /// One that comes during another starts when that one ends, so that each of them does end.
  void add_all(Done done);

  bool empty() const { return singles_.empty() && sweep_.empty() && next_sweep_.empty(); }
  bool is_sweeping() const { return !sweep_.empty(); }

  /// Ends a get of everything that has been read, and starts the next. Gives the time at which it needs the
  /// status.
  Time review();
  /// Whether serve_single() is next, and not a poll. They take turns while a get of everything lasts.
  bool takes_turn(bool is_poll_due);
  Task<> serve_single();
  /// Answers all with the last values.
  void give_up();

 private:
  struct Single {
    const catalog::Setting* setting;
    std::vector<Done> waiting{};
  };

  StatusReader& status_;
  Reader& reader_;
  std::vector<Single> singles_;
  std::vector<Done> sweep_;
  std::vector<Done> next_sweep_;
  Time sweep_began_;
  bool had_last_turn_ = false;
};

}  // namespace dell2mqtt::display
