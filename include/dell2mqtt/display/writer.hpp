#pragma once

#include <functional>
#include <set>

#include "dell2mqtt/display/queue.hpp"
#include "dell2mqtt/display/reader.hpp"

namespace dell2mqtt::display {

/// Makes one change on the display, and confirms it.
class Writer {
 public:
  Writer(const Options& options, Wire& wire, Store& store, Reader& reader);

  /// Runs the job's first change. That ends it, unless it has to wait for the display's power.
  Task<> run(Job& job);

  /// For a job whose power command was sent, once the transition has ended.
  void conclude_power(Job& job);

 private:
  struct Outcome {
    std::optional<Failure> failure{};
    bool superseded = false;
  };
  using Condition = std::function<bool(const Reading&)>;

  // writer.cpp
  /// Chooses among the next four.
  Task<Outcome> make(Job& job, const Change& change);
  Task<Outcome> send_raw(Job& job);
  Task<Outcome> press(const Change& change);
  Task<Outcome> set(Job& job, const Change& change);
  Task<Outcome> set_unreadable(const Change& change);
  Task<Outcome> set_in_block(const catalog::Setting& setting, catalog::Value target, Reading present);
  Task<Outcome> write_and_confirm(const catalog::Setting& setting, catalog::Value target,
                                  protocol::Request request);
  Task<protocol::Answer> write(const catalog::Setting& setting, protocol::Request request, bool may_repeat);
  Task<Reading> read_now(const catalog::Setting& setting);
  /// Reads until the condition holds or the time is up, and gives the last reading. A newer value doesn't cut
  /// this short, or it would start from a stale reading.
  Task<Reading> read_until(const catalog::Setting& setting, catalog::Value expected, Time until,
                           const Condition& condition);
  /// For a failed change, which may have left the display with any value.
  void poll_now(const catalog::Setting& setting);
  static Outcome unanswered(const catalog::Setting& setting, protocol::Answer answer);
  static Outcome unreadable(const catalog::Setting& setting, const Reading& reading);
  Outcome not_applied(const catalog::Setting& setting, const catalog::Value& target) const;

  // writer_steps.cpp
  Task<Outcome> step(Job& job, const catalog::Setting& setting, catalog::Opcode opcode, Reading& reading);
  Task<Outcome> step_through_options(Job& job, const catalog::Setting& setting, catalog::Value target,
                                     Reading reading);
  Task<Outcome> step_to_number(Job& job, const catalog::Setting& setting, catalog::Value target,
                               Reading reading);

  // writer_power.cpp
  Task<> switch_power(Job& job);
  protocol::Request power_request(const Change& change, bool to_on) const;

  const catalog::Model& model_;
  const Options& options_;
  Wire& wire_;
  Store& store_;
  Reader& reader_;
  std::set<const catalog::Setting*> reversed_;  ///< Numbers that "up" was seen to lower.
  bool writes_go_unanswered_ = false;
};

}  // namespace dell2mqtt::display
