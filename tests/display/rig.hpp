#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/simulator/paced_display.hpp"

namespace dell2mqtt::display {

using Texts = std::vector<std::string>;

struct RigSetup {
  std::string model = "7700fullhd";
  std::string true_model{};  ///< What is on the wire, if that is another.
  bool on = true;
  Texts faults{};
  std::set<std::string> allow{};
  std::map<std::string, std::string> source_names{};
  Options options{};
  unsigned seed = 1;
  bool is_networked = false;
  std::string mismatch{};
  Duration delay{};    ///< Of all that the display sends, on its way.
  bool starts = true;  ///< Whether it has come online and read everything before the test begins.
};

/// A Display and a simulated one on the same wire, with a clock that the test moves.
class Rig : private Listener {
 public:
  struct Sent {
    Time at;
    std::string request;  ///< The code and its data, in hex.
    bool is_write;
    Bytes frame;
    Time heard_before;  ///< When bytes last came from the display.
  };

  static constexpr Duration kWarmUp = 20s;
  static constexpr Duration kCoolDown = 15s;

  explicit Rig(const RigSetup& setup = {});
  static Rig projector_in_standby() { return Rig({.on = false}); }
  static Rig monitor() { return Rig({.model = "p4317q"}); }

  void advance(Duration duration);
  Time now() const { return now_; }

  void submit(std::optional<Command> command);
  void set(const std::string& key, const std::string& payload);
  void scene(const std::string& payload);
  /// Runs until every command has its result, and gives the status or the code of each since the last call.
  Texts outcomes();
  /// One command, from start to end.
  std::string outcome_of(const std::string& key, const std::string& payload);
  std::string outcome_of_scene(const std::string& payload);

  void fault(const std::string& text) { simulated.faults().set(text); }
  /// The port fails, and is there again at once.
  void replug();
  /// The same, and it is there again after so long.
  void unplug_for(Duration duration);
  /// A reload that changes these in place.
  void reconfigure(const Options& options, const std::set<std::string>& allow = {});
  /// A reload that ends the Display, and opens the port for another one that it hands over to.
  void replace();
  /// The process is held up: time passes, and nothing is read or ticked.
  void freeze(Duration duration) { now_ += duration; }
  /// The connection is lost, and the link replaces it after so long.
  void interrupt(Duration duration = 100ms);
  /// A change made on the display itself.
  void by_remote(const std::string& key, const catalog::Value& value);
  std::string real(const std::string& key);
  const catalog::Setting& setting(const std::string& key) const { return *model.find(key); }
  std::string state(const std::string& key) const {
    return catalog::to_text(display.store().shown(setting(key)));
  }

  Texts requests() const;
  Texts writes() const;
  std::ptrdiff_t count(const std::string& request) const {
    return std::ranges::count(sent, request, &Sent::request);
  }
  /// The payloads published for one key.
  Texts published(const std::string& key) const;
  void clear();

  const catalog::Model& model;
  simulator::PacedDisplay simulated;
  Display display;

  std::vector<Sent> sent;
  Texts events;  ///< "brightness=60", "state", "result" and "options", in their order.
  Texts log;     ///< "online", "offline: ..." and warnings.
  Texts signals;
  std::vector<Result> results;
  std::string last_state;
  /// Called after each event, and at least each 50 ms, while it is set.
  std::function<void()> on_step;
  int reopenings = 0;
  int reconnections = 0;

 private:
  void send(ByteView frame) override;
  void reopen_port() override;
  void open_port_soon() override { opens_at_ = std::min(opens_at_, now_ + 100ms); }
  bool reconnect() override;
  void went_online() override { log.emplace_back("online"); }
  void went_offline(const std::string& reason) override { log.push_back("offline: " + reason); }
  void offline_reason_changed() override {}
  void publish_value(const catalog::Setting& setting) override;
  void publish_signal() override { signals.push_back(catalog::to_text(display.store().signal())); }
  void publish_state() override;
  void publish_result(const Result& result) override;
  void options_changed() override { events.emplace_back("options"); }
  void warn(const std::string& text) override { log.push_back(text); }

  /// Handles the next event, unless that is after `limit`.
  bool step(Time limit);

  Time now_ = Time() + 1h;
  Time opens_at_ = now_;
  Time resumes_at_ = kNever;
  bool is_networked_;
  std::string mismatch_;
  Duration delay_;
  std::deque<std::pair<Time, Bytes>> under_way_;
  Time heard_;
  std::size_t unanswered_ = 0;
  Texts outcomes_;
};

}  // namespace dell2mqtt::display
