#pragma once

#include <functional>
#include <string>

#include "mqtt/paho/requests.hpp"

namespace dell2mqtt::mqtt {

/// Finds out what a broker sends to a new subscriber, by trying it on a topic of our own.
///
/// It publishes a retained message and then a plain one, waits until the plain one has come, and subscribes
/// anew. A broker that follows the standard then sends the retained one, and one that stores everything sends
/// the plain one. So both give an answer, and only a broker that gives none costs a wait.
///
/// A broker of the first kind is then tried in two details: a filter with a wildcard, and QoS 0.
class BrokerProbe {
 public:
  /// `concluded` is called at the end of each probe, and again if an answer comes after it has given up.
  BrokerProbe(loop::Loop& loop, Requests& requests, BrokerCapabilities& capabilities, std::string topic,
              std::function<void()> concluded);

  void begin();
  /// Give it each message on its topic. It gives false once the probe is over.
  bool take(const Message& message);
  /// Whether a late answer may be the first of many stored messages, none of them flagged.
  bool has_late_doubt() const { return has_late_doubt_; }

  /// For a connection that we end, so that its loss isn't taken for the work of an ACL.
  void cancel() { step_ = Step::Nothing; }
  void connection_lost();
  void broker_was_away();
  /// Whether the last connection ended before the broker had taken the probe's messages.
  bool explains_drop() const;

 private:
  /// What it waits for.
  enum class Step { Nothing, Acceptance, PlainMessage, StoredMessage, StoredByWildcard, StoredAtQos0 };

  void publish_both();
  void subscribe_anew(Step step, const std::string& filter);
  void take_plain(const Message& message);
  void take_retained(const Message& message);
  void try_qos_0();
  void wait_for_answer(Duration patience);
  void check_broker_is_awake();
  void time_out();
  bool tries_detail() const { return step_ == Step::StoredByWildcard || step_ == Step::StoredAtQos0; }
  void give_up();
  void take_refusal(int code);
  void conclude_refused();
  void know_nothing();
  void conclude();
  std::string payload(std::string_view kind) const;

  Requests& requests_;
  BrokerCapabilities& capabilities_;
  std::string topic_;
  std::function<void()> concluded_;
  loop::Timer patience_;

  Step step_ = Step::Nothing;
  std::string filter_;  ///< The one that is subscribed to.
  unsigned serial_ = 0;
  Time subscribed_ = kNever;
  unsigned waits_ = 0;  ///< Tells one wait from the next.
  int tries_left_ = 0;
  bool has_heard_any_ = false;  ///< Since the last subscription.
  bool has_echo_ = false;       ///< The retained message has come as it was published.
  bool has_late_doubt_ = false;

  // These outlast a connection.
  int drops_ = 0;
  int refusal_ = 0;
  bool has_found_unflagged_ = false;
};

}  // namespace dell2mqtt::mqtt
