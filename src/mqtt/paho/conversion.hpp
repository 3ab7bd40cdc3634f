#pragma once

#include <mqtt/async_client.h>

#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::mqtt {

// Between our types and Paho's.

Message from_paho(const ::mqtt::message& message);
::mqtt::message_ptr to_paho(Message message);
::mqtt::subscribe_options options_of(const Subscription& subscription,
                                     const BrokerCapabilities& capabilities);
/// Only a subscription that is live_only has an identifier.
::mqtt::properties properties_of(const Subscription& subscription, const BrokerCapabilities& capabilities);
/// From an MQTT 5 CONNACK.
StatedLimits limits_in(const ::mqtt::properties& properties);
/// The broker's own words, or nothing.
std::string reason_string_in(const ::mqtt::properties& properties);

}  // namespace dell2mqtt::mqtt
