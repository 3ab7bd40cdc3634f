#include "mqtt/paho/conversion.hpp"

#include <algorithm>
#include <span>

namespace dell2mqtt::mqtt {
namespace {

namespace paho = ::mqtt;

std::span<const MQTTProperty> all_of(const paho::properties& properties) {
  const auto& list = properties.c_struct();
  return {list.array, static_cast<std::size_t>(list.count)};
}

std::string text_in(const paho::properties& properties, MQTTPropertyCodes code) {
  for (const auto& [identifier, value] : all_of(properties)) {
    if (identifier == code) return {value.data.data, static_cast<std::size_t>(value.data.len)};
  }
  return {};
}

}  // namespace

Message from_paho(const paho::message& message) {
  return {message.get_topic(),
          message.get_payload_str(),
          message.is_retained(),
          message.get_qos(),
          text_in(message.get_properties(), MQTTPROPERTY_CODE_RESPONSE_TOPIC),
          text_in(message.get_properties(), MQTTPROPERTY_CODE_CORRELATION_DATA),
          message.get_properties().contains(paho::property::SUBSCRIPTION_IDENTIFIER)};
}

paho::message_ptr to_paho(Message message) {
  auto made =
      paho::make_message(std::move(message.topic), std::move(message.payload), message.qos, message.retain);
  if (!message.correlation_data.empty()) {
    made->set_properties({{paho::property::CORRELATION_DATA, message.correlation_data}});
  }
  return made;
}

paho::subscribe_options options_of(const Subscription& subscription, const BrokerCapabilities& capabilities) {
  if (!subscription.live_only || !capabilities.is_v5) return {};
  return paho::subscribe_options(true, capabilities.keeps_live_flag(),
                                 paho::subscribe_options::DONT_SEND_RETAINED);
}

paho::properties properties_of(const Subscription& subscription, const BrokerCapabilities& capabilities) {
  if (!subscription.live_only || !capabilities.subscription_ids) return {};
  return {{paho::property::SUBSCRIPTION_IDENTIFIER, 1}};
}

StatedLimits limits_in(const paho::properties& properties) {
  StatedLimits limits{.is_v5 = true, .subscription_ids = true};
  for (const auto& [identifier, value] : all_of(properties)) {
    switch (identifier) {
      case MQTTPROPERTY_CODE_MAXIMUM_PACKET_SIZE: limits.packet_size = value.integer4; break;
      case MQTTPROPERTY_CODE_RECEIVE_MAXIMUM:
        limits.unacknowledged = std::max<std::size_t>(value.integer2, 1);
        break;
      case MQTTPROPERTY_CODE_MAXIMUM_QOS: limits.qos = value.byte; break;
      case MQTTPROPERTY_CODE_RETAIN_AVAILABLE: limits.retain = value.byte != 0; break;
      case MQTTPROPERTY_CODE_WILDCARD_SUBSCRIPTION_AVAILABLE: limits.wildcards = value.byte != 0; break;
      case MQTTPROPERTY_CODE_SUBSCRIPTION_IDENTIFIERS_AVAILABLE:
        limits.subscription_ids = value.byte != 0;
        break;
      case MQTTPROPERTY_CODE_SERVER_KEEP_ALIVE:
        limits.keep_alive = std::chrono::seconds(value.integer2);
        break;
      default: break;  // The rest are about features that we don't use.
    }
  }
  return limits;
}

std::string reason_string_in(const paho::properties& properties) {
  return text_in(properties, MQTTPROPERTY_CODE_REASON_STRING);
}

}  // namespace dell2mqtt::mqtt
