#pragma once

#include <functional>
#include <memory>

#include "dell2mqtt/config/config.hpp"
#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/link/link.hpp"
#include "dell2mqtt/protocol/secret_mask.hpp"

namespace dell2mqtt::bridge {

/// A display's logic joined to its port and to the clock. A subclass says what becomes of its output.
class DisplayRunner : protected display::Listener, private link::Listener {
 public:
  DisplayRunner(loop::Loop& loop, config::Display config, const display::Options& options,
                display::Handover handover = {}, const link::Open& open = link::open);

  static display::Options options_for(const config::Display& config);

  const config::Display& config() const { return config_; }
  const display::Display& display() const { return display_; }

  void submit(display::Command command);
  /// For one that a client has sent as this payload.
  virtual void take(display::Command command, std::string_view /*payload*/) { submit(std::move(command)); }
  void get(const catalog::Setting& setting);
  void get_all();
  /// Which saved scene it is in depends on any of its values.
  virtual void get_scene() { get_all(); }
  /// `source_names` are those with which the state was published, if they are known.
  void restore(std::string_view state, std::map<std::string, std::string> source_names);
  /// For a client that drives the display itself. It may keep the reference, but use it only in such a call.
  void drive(const std::function<void(display::Display&)>& client);
  /// Asks `verify` to put the display back and let go of it. `released` is called from inside the display's
  /// work, so it may only start a timer.
  void ask_for_release(const std::string& reason, std::function<void()> released);
  /// Ends the commands that are under way, and closes the port.
  display::Handover stop(const std::string& reason);

 protected:
  Time now() const { return loop_.now(); }
  void went_online() override;
  void warn(const std::string& text) override;
  /// For one with the same model, port and baud rate.
  void reconfigure(config::Display config, display::Options options);

 private:
  void send(ByteView frame) override;
  void reopen_port() override;
  void open_port_soon() override { link_->open_soon(); }
  bool reconnect() override { return link_->reconnect(); }
  bool is_undelivered() override { return link_->is_undelivered(); }
  void reply_lost() override { link_->look_for_other_reader(); }

  void link_opened(const std::string& mismatch) override;
  void link_interrupted() override;
  void link_resumed() override;
  void link_received(ByteView bytes) override;
  void link_failed(const std::string& reason) override;
  void link_shared(const std::string& cause) override { display_.port_shared(cause); }

  /// After each call into the display.
  void rearm();

  loop::Loop& loop_;
  config::Display config_;
  display::Display display_;
  loop::Timer timer_;
  std::unique_ptr<link::Link> link_;
  std::function<void()> on_released_;
  bool has_sent_ = false;
  bool has_waiting_request_ = false;
  protocol::SecretMask mask_;
};

}  // namespace dell2mqtt::bridge
