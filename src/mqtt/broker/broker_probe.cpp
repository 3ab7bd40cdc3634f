#include "mqtt/broker/broker_probe.hpp"

#include <random>
#include <utility>

#include "dell2mqtt/base/log.hpp"
#include "mqtt/connect/reasons.hpp"

namespace dell2mqtt::mqtt {
namespace {

using Storage = BrokerCapabilities::Storage;

constexpr Duration kSubscribeTime = 3s;
constexpr Duration kAnswerTime = 1500ms;
/// The wait for a detail is this, plus twice the time that the first stored message took. If that is too
/// short, the bridge only works in a safer, slower way.
constexpr Duration kDetailTime = 250ms;
constexpr int kMostTries = 5;
/// Some brokers drop a client for what their ACL forbids. After this many drops, one connection goes untried.
constexpr int kMostDrops = 2;

}  // namespace

BrokerProbe::BrokerProbe(loop::Loop& loop, Requests& requests, BrokerCapabilities& capabilities,
                         std::string topic, std::function<void()> concluded)
    : requests_(requests),
      capabilities_(capabilities),
      topic_(std::move(topic)),
      concluded_(std::move(concluded)),
      patience_(loop, [this] { check_broker_is_awake(); }) {}

void BrokerProbe::begin() {
  serial_ = std::random_device()();
  tries_left_ = kMostTries;
  has_echo_ = false;
  if (!capabilities_.retain) {
    concluded_();
  } else if (refusal_ != 0) {
    conclude_refused();
  } else if (drops_ >= kMostDrops && !has_found_unflagged_) {
    log::info("broker: it drops a client that uses {}, so it isn't tried; check its ACL", topic_);
    drops_ = 0;
    know_nothing();
    concluded_();
  } else {
    subscribe_anew(Step::Acceptance, topic_);
  }
}

void BrokerProbe::subscribe_anew(Step step, const std::string& filter) {
  if (!filter_.empty()) requests_.unsubscribe(filter_);
  step_ = step;
  filter_ = filter;
  subscribed_ = kNever;
  has_heard_any_ = false;
  wait_for_answer(kSubscribeTime);
  requests_.subscribe({filter}, [this, step](int refusal) {
    if (step != step_) return;
    subscribed_ = patience_.now();
    wait_for_answer(tries_detail() ? kDetailTime + 2 * capabilities_.stored_delay : kAnswerTime);
    if (step != Step::Acceptance) return;
    if (refusal == 0) {
      publish_both();
    } else {
      take_refusal(refusal);
    }
  });
}

void BrokerProbe::publish_both() {
  requests_.publish({topic_, payload("retained"), true, 1}, [this](int refusal) {
    if (refusal != 0) take_refusal(refusal);
  });
  requests_.publish({topic_, payload("plain"), false, 1}, [this](int refusal) {
    if (refusal != 0 || step_ != Step::Acceptance) return;
    drops_ = 0;
    step_ = Step::PlainMessage;
  });
}

bool BrokerProbe::take(const Message& message) {
  if (step_ == Step::Nothing) return false;
  has_heard_any_ = capabilities_.delivers = true;
  if (message.payload == payload("plain")) take_plain(message);
  if (message.payload == payload("retained")) take_retained(message);
  if (message.payload == payload("qos-0") && message.retain) conclude();
  return true;
}

void BrokerProbe::take_plain(const Message& message) {
  // A broker that flags it may also send it unflagged, which only MQTT 5 would rule out.
  if (message.retain && !capabilities_.is_v5) return;
  if (step_ == Step::StoredMessage) {
    capabilities_.storage = Storage::Everything;
    capabilities_.flags_stored = message.retain;
    conclude();
  } else if (!tries_detail()) {
    has_late_doubt_ = capabilities_.storage == Storage::Unknown && !message.retain && !has_echo_;
    subscribe_anew(Step::StoredMessage, topic_);
  }
}

void BrokerProbe::take_retained(const Message& message) {
  if (step_ == Step::StoredByWildcard) {
    try_qos_0();
  } else if (step_ != Step::StoredMessage || (!has_echo_ && !message.retain)) {
    has_echo_ = true;
    // It has given up, and what it published again then would pass for a stored message.
    if (capabilities_.storage == Storage::Unknown) conclude();
  } else {
    capabilities_.storage = Storage::Retained;
    capabilities_.flags_stored = message.retain;
    if (subscribed_ != kNever) capabilities_.stored_delay = patience_.now() - subscribed_;
    if (capabilities_.can_search()) {
      subscribe_anew(Step::StoredByWildcard, topic_.substr(0, topic_.rfind('/')) + "/+");
    } else if (capabilities_.flags_stored) {
      try_qos_0();
    } else {
      conclude();
    }
  }
}

void BrokerProbe::try_qos_0() {
  requests_.publish({topic_, payload("qos-0"), true});
  subscribe_anew(Step::StoredAtQos0, topic_);
}

void BrokerProbe::wait_for_answer(Duration patience) {
  ++waits_;
  patience_.after(patience);
}

/// Silence means something only if the broker answers other requests meanwhile.
void BrokerProbe::check_broker_is_awake() {
  requests_.stop_gathering();
  requests_.round_trip([this, wait = waits_] {
    if (wait == waits_ && step_ != Step::Nothing) time_out();
  });
}

void BrokerProbe::time_out() {
  if (step_ == Step::StoredByWildcard) {
    capabilities_.stored_by_wildcard = false;
    try_qos_0();
  } else if (step_ == Step::StoredAtQos0) {
    capabilities_.retains_at_qos_0 = false;
    conclude();
  } else if (step_ != Step::StoredMessage && has_heard_any_ && --tries_left_ > 0) {
    // It has sent what it had before, and may have stored ours since.
    subscribe_anew(Step::PlainMessage, topic_);
  } else {
    give_up();
  }
}

/// Unless the broker has passed messages on as the standard says, an answer is still awaited.
void BrokerProbe::give_up() {
  know_nothing();
  capabilities_.delivers = has_heard_any_ || has_echo_ || step_ == Step::StoredMessage;
  has_late_doubt_ = false;
  if (step_ == Step::Acceptance) step_ = Step::PlainMessage;
  if (has_echo_) {
    conclude();
    return;
  }
  // An ACL may hide the retained message from us. It is cleared, and the plain one is the last again.
  if (subscribed_ != kNever) {
    requests_.publish({topic_, "", true, 1});
    requests_.publish({topic_, payload("plain"), false, 1});
  }
  concluded_();
}

/// The broker may disconnect us for a refused message, so the next connection isn't probed.
void BrokerProbe::take_refusal(int code) {
  refusal_ = code;
  requests_.round_trip([this] {
    if (step_ != Step::Nothing) conclude_refused();
  });
}

/// Only a broker with an ACL says "not authorized", and those follow the standard.
void BrokerProbe::conclude_refused() {
  log::debug("broker: it refuses {}, so it isn't tried", topic_);
  capabilities_.refuses_trial = true;
  if (refusal_ != kNotAuthorized) know_nothing();
  conclude();
}

void BrokerProbe::know_nothing() {
  capabilities_.storage = Storage::Unknown;
  capabilities_.flags_stored = capabilities_.is_v5;
}

void BrokerProbe::conclude() {
  step_ = Step::Nothing;
  patience_.cancel();
  drops_ = 0;
  has_late_doubt_ = false;
  has_found_unflagged_ = capabilities_.resends_unflagged();
  if (!filter_.empty()) requests_.unsubscribe(std::exchange(filter_, {}));
  if (!capabilities_.has_marker() && refusal_ == 0) requests_.publish({topic_, "", true});
  concluded_();
}

void BrokerProbe::connection_lost() {
  drops_ = std::exchange(step_, Step::Nothing) == Step::Acceptance ? drops_ + 1 : 0;
  patience_.cancel();
  filter_.clear();
  has_late_doubt_ = false;
}

void BrokerProbe::broker_was_away() { drops_ = refusal_ = 0; }

bool BrokerProbe::explains_drop() const { return drops_ > 0 && drops_ <= kMostDrops; }

std::string BrokerProbe::payload(std::string_view kind) const {
  return fmt::format("{} {:08x}", kind, serial_);
}

}  // namespace dell2mqtt::mqtt
