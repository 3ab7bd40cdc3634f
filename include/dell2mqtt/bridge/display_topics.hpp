#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/bridge/display_runner.hpp"
#include "dell2mqtt/bridge/feedback_throttle.hpp"
#include "dell2mqtt/bridge/outbox.hpp"
#include "dell2mqtt/bridge/stale_topics.hpp"

namespace dell2mqtt::bridge {

class DisplayTopics;

/// Hears of what happens in a bridge, whether or not its broker is there. It may look, but not call back.
class Watcher {
 public:
  virtual ~Watcher() = default;

  /// Its state, its availability, its last error or its description.
  virtual void display_changed(const DisplayTopics& display) = 0;
  /// Gives the number that the command's result then has as its envelope's `entry`.
  virtual std::uint64_t command_taken(const DisplayTopics& display, const display::Command& command) = 0;
  virtual void command_ended(const DisplayTopics& display, const display::Result& result) = 0;
  /// Whether by a command or on the display itself.
  virtual void value_changed(const DisplayTopics& display, const catalog::Setting& setting) = 0;
  /// A reload is about to destroy it.
  virtual void display_leaving(const DisplayTopics& display) = 0;
  /// The list of displays, or their labels.
  virtual void reloaded() = 0;
  /// The connection, or what is known of the broker's other clients and of its retained topics.
  virtual void broker_changed() = 0;
};

/// A display on MQTT: it keeps the display's topics true.
class DisplayTopics : public DisplayRunner, private Outbox::Publisher {
 public:
  /// What all of a bridge's displays have in common.
  struct Shared {
    const config::Config& config;
    Outbox& outbox;
    link::Open open_port;
    Watcher* watcher = nullptr;
  };

  DisplayTopics(loop::Loop& loop, const Shared& shared, config::Display config,
                const display::Options& options, display::Handover handover);

  void take(display::Command command, std::string_view payload) override;
  void get_scene() override;

  /// The payload of its info topic.
  Json info() const;
  /// Empty if no command has failed.
  const std::string& last_error() const { return last_error_; }
  discovery::Device device() const;
  /// Every topic on which it retains something.
  std::set<std::string> retained_topics() const;

  /// Until it has been given its retained values it retains nothing, since unknown values would replace them.
  bool is_restored() const { return is_restored_; }
  void end_restoring();
  /// These take what was retained, and `info` before the state.
  void take_old_info(std::string_view payload);
  void take_old_state(std::string_view payload);
  void take_old_scene(std::string_view payload);
  void take_old_discovery(std::string_view payload);
  /// Stops announcing the device. Home Assistant has one for each id, and this other bridge has ours.
  void leave_device_to(const std::string& bridge);
  bool has_left_device() const { return !why_unannounced_.empty(); }
  const std::string& why_unannounced() const { return why_unannounced_; }
  void take_device_back();
  /// Another client, such as a bridge that used to have this display, has published this as its connection.
  /// If that is false, the display is announced again.
  void contradict(std::string_view connection);

  /// Publishes everything that is retained again, when its turn comes.
  void announce();
  /// The same without the discovery message and `info`.
  void repeat_values();
  /// For a change that leaves the model, the port and the baud rate as they are.
  void change_in_place(config::Display config, const display::Options& options);
  /// Call it when this display replaces one with the same id.
  void follow(const DisplayTopics& former);
  /// For a clean stop.
  void sign_off();
  /// For a reload, which then destroys it.
  display::Handover retire(const std::string& reason);

 private:
  void went_online() override;
  void went_offline(const std::string& reason) override;
  void offline_reason_changed() override;
  void warn(const std::string& text) override;
  void publish_value(const catalog::Setting& setting) override;
  void value_changed(const catalog::Setting& setting) override;
  void publish_signal() override;
  void publish_state() override;
  void publish_result(const display::Result& result) override;
  void options_changed() override;

  void warn_of_loop(const catalog::Setting& setting, bool is_through_state);
  void release_if_quiet();
  void release_held();

  void publish_pending() override;
  Time ready_at() const override { return ready_at_; }
  void schedule_publish();
  /// Whether a change can go out now. If not, all values go out at the next turn.
  bool is_live();
  void describe_again();
  void tell_watcher() const;
  void write_description();
  void clear_stale_topics();
  void write_values();
  void write_value(const catalog::Setting& setting);
  void write_signal();
  /// Also the scene, if that has changed.
  void write_state();
  void write_scene();
  void write_last_error();
  void write_availability();
  void write_connection();
  void retain(std::string_view leaf, std::string payload);

  const Shared& shared_;
  const config::Config& bridge_ = shared_.config;
  Outbox& outbox_ = shared_.outbox;
  loop::Timer description_timer_;
  FeedbackThrottle throttle_{display()};
  loop::Timer release_timer_;

  /// The first announcement waits for the first read, so that it goes out once, and with the values.
  Time ready_at_ = kNever;
  bool is_restored_ = false;
  bool knows_more_than_broker_ = false;
  bool is_online_elsewhere_ = false;  ///< Another bridge has said so while it was offline here.
  bool has_warned_of_loop_ = false;
  bool is_scheduled_ = false;
  bool values_dirty_ = true;
  bool description_dirty_ = true;
  bool must_repeat_description_ = true;  ///< Even if it is the same as before.
  bool values_follow_description_ = false;
  StaleTopics stale_;
  std::map<std::string, std::string> old_source_names_;  ///< Those in which the retained state is written.
  bool has_listed_stale_entities_ = false;
  std::size_t description_hash_ = 0;
  Time described_;
  std::optional<catalog::Value> written_scene_;
  std::string last_error_;
  std::string why_unannounced_;  ///< Empty unless another bridge has the device.
};

}  // namespace dell2mqtt::bridge
