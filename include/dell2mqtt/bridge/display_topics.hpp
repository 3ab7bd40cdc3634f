#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/bridge/leftovers.hpp"
#include "dell2mqtt/bridge/outbox.hpp"
#include "dell2mqtt/bridge/session.hpp"
#include "dell2mqtt/bridge/watcher.hpp"

namespace dell2mqtt::bridge {

/// A display on MQTT: it keeps the display's topics true.
class DisplayTopics : public Session, private Outbox::Publisher {
 public:
  /// What all of a bridge's displays have in common.
  struct Shared {
    const config::Config& config;
    Outbox& outbox;
    Watcher* watcher = nullptr;
  };

  DisplayTopics(loop::Loop& loop, const Shared& shared, config::Display config,
                const display::Options& options);

  /// The payload of its info topic.
  Json info() const;
  /// Empty if no command has failed.
  const std::string& last_error() const { return last_error_; }
  discovery::Device device() const;

  /// Until it is restored, it publishes nothing that is retained: unknown values would replace the last ones.
  bool is_restored() const { return is_restored_; }
  void end_restoring();
  /// These take what was retained.
  void take_old_state(std::string_view payload);
  void take_old_discovery(std::string_view payload) { leftovers_.find_in_discovery(payload, device()); }

  /// Publishes everything that is retained again, when its turn comes.
  void announce();
  /// The same without the discovery message and `info`.
  void repeat_values();
  void relabel(const config::Display& config);
  /// For one that takes the place of another with its id.
  void follow(const DisplayTopics& former) { described_ = former.described_; }
  /// For a clean stop.
  void sign_off();
  /// For a reload, which then destroys it.
  void retire(const std::string& reason);

 private:
  void went_online() override;
  void went_offline(const std::string& reason) override;
  void absence_changed() override;
  void publish_value(const catalog::Setting& setting) override;
  void publish_signal() override;
  void publish_state() override;
  void publish_result(const display::Result& result) override;
  void options_changed() override;

  void publish_pending() override;
  Time ready_at() const override { return ready_at_; }
  void schedule_publish();
  /// Whether a change can go out now. If not, all values go out at the next turn.
  bool is_live();
  void describe_again();
  void tell_watcher() const;
  void write_description();
  void clear_leftovers();
  void write_values();
  void write_value(const catalog::Setting& setting);
  void write_signal();
  void write_state();
  void write_last_error();
  void write_availability();
  void write_connection();
  void retain(std::string_view leaf, std::string payload);

  const Shared& shared_;
  const config::Config& bridge_ = shared_.config;
  Outbox& outbox_ = shared_.outbox;
  loop::Timer description_timer_;

  /// The first announcement waits for the first read, so that it goes out once, and with the values.
  Time ready_at_ = kNever;
  bool is_restored_ = false;
  bool is_scheduled_ = false;
  bool values_dirty_ = true;
  bool description_dirty_ = true;
  bool must_repeat_description_ = true;  ///< Even if it is the same as before.
  Leftovers leftovers_;
  bool has_listed_leftovers_ = false;
  std::size_t description_hash_ = 0;
  Time described_;
  std::string last_error_;
};

}  // namespace dell2mqtt::bridge
