#pragma once

#include "dell2mqtt/bridge/outbox.hpp"
#include "dell2mqtt/bridge/session.hpp"

namespace dell2mqtt::bridge {

/// A display on MQTT: it keeps the display's topics true.
class DisplayTopics : public Session, private Outbox::Publisher {
 public:
  DisplayTopics(loop::Loop& loop, const config::Config& bridge, const config::Display& config,
                const display::Options& options, Outbox& outbox);

  /// Publishes everything that is retained again, when its turn comes.
  void announce();
  /// For a clean stop.
  void sign_off();

 private:
  void went_online() override;
  void went_offline(const std::string& reason) override;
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
  void write_description();
  void write_info();
  void write_values();
  void write_value(const catalog::Setting& setting);
  void write_signal();
  void write_state();
  void write_availability();
  void retain(std::string_view leaf, std::string payload);

  const config::Config& bridge_;
  Outbox& outbox_;
  loop::Timer description_timer_;

  bool is_scheduled_ = false;
  bool values_dirty_ = true;
  bool description_dirty_ = true;
  bool must_repeat_description_ = true;  ///< Even if it is the same as before.
  std::size_t description_hash_ = 0;
  Time described_;
  std::string last_error_ = "None";
};

}  // namespace dell2mqtt::bridge
