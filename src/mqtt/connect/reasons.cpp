#include "mqtt/connect/reasons.hpp"

#include <map>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::mqtt {
namespace {

std::string describe_login(int code, const Options& options) {
  // Mosquitto says "not authorized" for a client id too.
  const auto* or_id = code == 0x05 || code == 0x87 ? ", or another mqtt.client_id" : "";
  if (options.username.empty()) return fmt::format("the broker wants a user name and a password{}", or_id);
  if (!options.password_doubt.empty()) return "wrong user name or password; " + options.password_doubt;
  return "wrong user name or password, or this user or client id isn't allowed to connect";
}

std::string describe_twin(std::string_view verb, const Options& options) {
  return fmt::format(
      R"(another bridge with the same id {} connected (client id "{}"); give each its own bridge_id or mqtt.client_id)",
      verb, options.client_id);
}

}  // namespace

std::string describe_reason(int code) {
  static const std::map<int, const char*> reasons{
      {0x00, "it gives no reason"},
      {0x80, "it gives no reason"},
      {0x81, "a packet was malformed"},
      {0x82, "a protocol error"},
      {0x83, "a rule of its own forbids it"},
      {0x84, "it doesn't speak this version of MQTT"},
      {0x85, "the client id isn't valid"},
      {0x86, "wrong user name or password"},
      {0x87, "not authorized; check the broker's ACL"},
      {0x88, "it is unavailable"},
      {0x89, "it is busy"},
      {0x8A, "this client is banned"},
      {0x8B, "it is shutting down"},
      {0x8C, "it wants another way of authentication"},
      {0x8D, "nothing came within the keep-alive time"},
      {0x8E, "another client has taken our client id"},
      {0x8F, "it doesn't take that topic filter"},
      {0x90, "it doesn't take that topic name"},
      {0x91, "the packet's id is in use"},
      {0x92, "the packet's id is unknown"},
      {0x93, "too many messages were on their way at once"},
      {0x94, "a topic alias isn't valid"},
      {0x95, "the packet is too large; raise max_packet_size or message_size_limit on the broker"},
      {0x96, "the messages come too fast"},
      {0x97, "a quota is used up"},
      {0x98, "its administrator has acted"},
      {0x99, "the payload's format isn't valid"},
      {0x9A, "it doesn't retain messages"},
      {0x9B, "it doesn't support that QoS"},
      {0x9C, "it says to use another server for now"},
      {0x9D, "it has moved to another server"},
      {0x9E, "it has no shared subscriptions"},
      {0x9F, "we connect too often"},
      {0xA0, "the connection has lasted as long as it allows"},
      {0xA1, "it has no subscription identifiers"},
      {0xA2, "it takes no wildcards in subscriptions"},
  };
  const auto found = reasons.find(code);
  if (found != reasons.end()) return found->second;
  return fmt::format("it gives a reason that MQTT doesn't define (0x{:02X}); see its log", code);
}

std::string describe_refusal(int code, const Options& options) {
  switch (code) {
    case 0x04:
    case 0x05:
    case 0x86:
    case 0x87: return describe_login(code, options);
    case 0x02:
    case 0x85:
      return fmt::format(R"(the broker refuses the client id "{}"; give one that it takes as mqtt.client_id)",
                         options.client_id);
    case 0x01: return "the broker speaks neither MQTT 5 nor 3.1.1";
    case 0x03:
    case 0x88:
    case 0x89: return "the broker says that it is unavailable";
    default: return "the broker refuses the connection: " + describe_reason(code);
  }
}

std::string describe_disconnect(int code, const std::string& text, const Options& options) {
  if (code == kSessionTakenOver) return describe_twin("has", options);
  const auto reason = "the broker ended the connection: " + describe_reason(code);
  return text.empty() ? reason : fmt::format(R"({} (it says "{}"))", reason, printable(text, 200));
}

std::string guess_at_drops(const Options& options) {
  return describe_twin("seems to have", options) + ". If there is none, the broker's log has the cause";
}

}  // namespace dell2mqtt::mqtt
