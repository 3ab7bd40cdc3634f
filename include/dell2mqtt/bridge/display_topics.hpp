#pragma once

#include "dell2mqtt/bridge/leftovers.hpp"
#include "dell2mqtt/bridge/outbox.hpp"
#include "dell2mqtt/bridge/session.hpp"

namespace dell2mqtt::bridge {

/// A display on MQTT: it keeps the display's topics true.
class DisplayTopics : public Session, private Outbox::Publisher {
 public:
  DisplayTopics(loop::Loop& loop, const config::Config& bridge, const config::Display& config,
                const display::Options& options, Outbox& outbox);

  /// These take what was retained before the first announcement.
  void take_old_state(std::string_view payload);
  void take_old_discovery(std::string_view payload) { leftovers_.find_in_discovery(payload, device()); }

  /// Publishes everything that is retained again, when its turn comes.
  void announce();
  /// The same without the discovery message and `info`.
  void repeat_values();
  /// For a clean stop.
  void sign_off();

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
  void schedule_publish();
  /// Whether a change can go out now. If not, all values go out at the next turn.
  bool is_live();
  void describe_again();
  discovery::Device device() const;
  void write_description();
  void clear_leftovers();
  void write_info();
  void write_values();
  void write_value(const catalog::Setting& setting);
  void write_signal();
  void write_state();
  void write_availability();
  void write_connection();
  void retain(std::string_view leaf, std::string payload);

  const config::Config& bridge_;
  Outbox& outbox_;
  loop::Timer description_timer_;

  bool is_scheduled_ = false;
  bool values_dirty_ = true;
  bool description_dirty_ = true;
  bool must_repeat_description_ = true;  ///< Even if it is the same as before.
  Leftovers leftovers_;
  bool has_listed_leftovers_ = false;
  std::size_t description_hash_ = 0;
  Time described_;
  std::string last_error_ = "None";
};

}  // namespace dell2mqtt::bridge
