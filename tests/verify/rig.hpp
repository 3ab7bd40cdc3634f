#pragma once

#include <gmock/gmock.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/simulator/paced_display.hpp"
#include "dell2mqtt/verify/verifier.hpp"

namespace dell2mqtt::verify {

using Texts = std::vector<std::string>;

/// A Verifier and a simulated display on the same wire, with a clock that the test moves.
class Rig : private display::Listener {
 public:
  /// `true_model` is what is on the wire, if that is another.
  explicit Rig(const std::string& model, const Texts& faults = {}, bool on = true,
               const std::string& true_model = {});

  static catalog::Catalog& catalog();

  /// To its end. `on_progress` may make things happen on the way.
  report::Report run(const Plan& plan = {});

  void by_remote(const std::string& key, const catalog::Value& value);
  /// From another client of the display.
  void command(const std::string& key, const std::string& payload) {
    display_.submit(display::parse_set({&model}, key, payload).value(), now);
  }
  /// Until every command has its result.
  void settle();
  void unplug_for(Duration duration);
  display::Display& display() { return display_; }
  /// The true value of each setting.
  std::map<std::string, catalog::Value> state();

  const catalog::Model& model;
  simulator::PacedDisplay simulated;
  std::optional<Verifier> verifier;
  Progress on_progress = [](const std::string& /*line*/) {};
  std::function<void()> on_tick = [] {};
  Bytes greeting;  ///< Comes with the first reply.
  Time now = Time() + 1h;
  Texts outcomes;  ///< Of other clients' commands.

 private:
  void send(ByteView frame) override { simulated.receive(frame, now); }
  void reopen_port() override { opens_at_ = now + 1s; }
  void open_port_soon() override {}
  bool reconnect() override { return false; }
  void went_online() override {}
  void went_offline(const std::string& /*reason*/) override {}
  void offline_reason_changed() override {}
  void publish_value(const catalog::Setting& /*setting*/) override {}
  void publish_signal() override {}
  void publish_state() override {}
  void publish_result(const display::Result& result) override;
  void options_changed() override {}
  void warn(const std::string& /*text*/) override {}

  void step();

  display::Display display_;
  Time opens_at_ = now;
};

/// The keys that have this verdict.
Texts keys_with(const report::Report& report, report::Verdict verdict);
/// "key=value" for each value that is known.
Texts values_in(const report::Report& report);

}  // namespace dell2mqtt::verify
