#include "dell2mqtt/esphome/serial_proxy.hpp"

#include <algorithm>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::esphome {
namespace {

using protozero::pbf_wire_type;

// The numbers of ESPHome's api.proto.
enum Type : std::uint32_t {
  kHello = 1,
  kHelloAnswer = 2,
  kDisconnect = 5,
  kDisconnectAnswer = 6,
  kPing = 7,
  kPong = 8,
  kDeviceInfo = 9,
  kDeviceInfoAnswer = 10,
  kConfigure = 138,
  kReceived = 139,
  kWrite = 140,
  kRequest = 144,
  kResult = 147,
  kCapabilities = 149,
  kCapabilitiesAnswer = 150,
};
enum Request : std::uint32_t { kSubscribeRequest = 0, kConfigureRequest = 3 };
enum Status : std::uint32_t { kDone = 0, kAssumed = 1, kInUse = 5 };
constexpr std::uint32_t kMajor = 1;
/// The first that answers a request with a result.
constexpr std::uint32_t kMinor = 16;
constexpr std::size_t kMostPorts = 32;

std::string numbers(std::initializer_list<std::pair<protozero::pbf_tag_type, std::uint32_t>> fields) {
  std::string body;
  protozero::pbf_writer writer(body);
  for (const auto& [tag, value] : fields) writer.add_uint32(tag, value);
  return body;
}

std::uint64_t number_in(std::string_view body, protozero::pbf_tag_type tag) {
  protozero::pbf_reader reader(body.data(), body.size());
  return reader.next(tag, pbf_wire_type::varint) ? reader.get_uint64() : 0;
}

std::vector<std::string> texts_in(std::string_view body, protozero::pbf_tag_type tag) {
  std::vector<std::string> texts;
  protozero::pbf_reader reader(body.data(), body.size());
  while (reader.next(tag, pbf_wire_type::length_delimited)) texts.push_back(reader.get_string());
  return texts;
}

std::string text_in(std::string_view body, protozero::pbf_tag_type tag) {
  return join(texts_in(body, tag), "");
}

std::vector<std::string> ports_in(std::string_view body, protozero::pbf_tag_type tag) {
  auto ports = texts_in(body, tag);
  ports.resize(std::min(ports.size(), kMostPorts));
  for (auto& port : ports) port = printable(text_in(port, 1), 120);
  return ports;
}

}  // namespace

std::optional<std::size_t> find_port(const std::vector<std::string>& names, const std::string& name) {
  if (name.empty() && names.size() == 1) return 0;
  const auto folded = [](const std::string& each) { return fold(each); };
  auto found = std::ranges::find(names, name);
  if (found == names.end() && std::ranges::count(names, fold(name), folded) == 1)
    found = std::ranges::find(names, fold(name), folded);
  if (found == names.end()) return std::nullopt;
  return found - names.begin();
}

SerialProxy::SerialProxy(const std::optional<Key>& key, std::optional<PortRequest> wanted)
    : channel_(key), wanted_(std::move(wanted)) {
  greet_if_open();
}

void SerialProxy::greet_if_open() {
  if (step_ != Step::Handshake || !channel_.is_open()) return;
  auto body = numbers({{2, kMajor}, {3, kMinor}});
  protozero::pbf_writer(body).add_string(1, "dell2mqtt");
  channel_.send({kHello, body});
  step_ = Step::Greeting;
}

void SerialProxy::send(ByteView bytes) {
  auto body = numbers({{1, instance_}});
  protozero::pbf_writer(body).add_bytes(2, std::string(bytes.begin(), bytes.end()));
  channel_.send({kWrite, body});
}

void SerialProxy::ping() { channel_.send({kPing}); }

Bytes SerialProxy::receive(ByteView bytes) try {
  channel_.receive(bytes);
  Bytes data;
  while (const auto message = channel_.next()) {
    greet_if_open();
    take(*message, data);
  }
  greet_if_open();
  return data;
} catch (const protozero::exception&) {
  throw Failure(is_esphome() ? "the device has sent a message that is damaged" : kNotEsphome);
}

void SerialProxy::take(const Message& message, Bytes& data) {
  const auto& [type, body] = message;
  if (type == kDisconnect) {
    channel_.send({kDisconnectAnswer});
    throw Failure("the device has closed the connection, as it does to restart");
  }
  if (type == kPing) {
    channel_.send({kPong});
  } else if (step_ == Step::Greeting) {
    take_hello(message);
  } else if (type == kPong) {
    take_pong();
  } else if (type == kDeviceInfoAnswer && step_ == Step::AskingInfo) {
    port_names_ = ports_in(body, 25);
    if (port_names_.empty()) {
      // Firmware that doesn't know a request ignores it, so the ping's answer ends the wait.
      channel_.send({kCapabilities});
      ping();
      step_ = Step::AskingCapabilities;
    } else {
      ports_listed();
    }
  } else if (type == kCapabilitiesAnswer && step_ == Step::AskingCapabilities) {
    port_names_ = ports_in(body, 4);
  } else if (type == kResult && number_in(body, 1) == instance_) {
    take_result(body);
  } else if (type == kReceived && is_ready() && number_in(body, 1) == instance_) {
    const auto text = text_in(body, 2);
    data.insert(data.end(), text.begin(), text.end());
  }
}

void SerialProxy::take_hello(const Message& message) {
  const auto major = message.type == kHelloAnswer ? number_in(message.body, 1) : 0;
  if (major == 0) throw Failure(kNotEsphome);
  if (major != kMajor)
    throw Failure(fmt::format("the device speaks version {} of ESPHome's API; upgrade dell2mqtt", major));
  gives_results_ = number_in(message.body, 2) >= kMinor;
  channel_.send({kDeviceInfo});
  step_ = Step::AskingInfo;
}

void SerialProxy::take_pong() {
  if (step_ == Step::AskingCapabilities) {
    ports_listed();
  } else if (step_ == Step::Configuring && !gives_results_) {
    step_ = Step::Ready;
  }
}

void SerialProxy::ports_listed() {
  if (port_names_.empty())
    throw Failure("the device's firmware has no serial_proxy; add that to its configuration");
  if (!wanted_) {
    step_ = Step::Ready;
    return;
  }
  const auto& name = wanted_->port_name;
  const auto place = find_port(port_names_, name);
  if (!place) {
    throw Failure(fmt::format("the device has {}; set port_name to one of \"{}\"",
                              name.empty() ? "several ports" : fmt::format("no port \"{}\"", printable(name)),
                              join(port_names_, "\", \"")));
  }
  instance_ = static_cast<std::uint32_t>(*place);
  channel_.send({kRequest, numbers({{1, instance_}, {2, kSubscribeRequest}})});
  step_ = Step::Subscribing;
  if (gives_results_) return;
  configure();
  ping();
}

void SerialProxy::configure() {
  channel_.send({kConfigure, numbers({{1, instance_}, {2, wanted_->baud}, {5, 1}, {6, 8}})});
  step_ = Step::Configuring;
}

void SerialProxy::take_result(std::string_view body) {
  const bool is_subscribing = step_ == Step::Subscribing;
  if (!is_subscribing && step_ != Step::Configuring) return;
  if (number_in(body, 2) != (is_subscribing ? kSubscribeRequest : kConfigureRequest)) return;
  const auto status = number_in(body, 3);
  if (status == kInUse) {
    throw Failure(
        "another client has this port of the device; if that is a connection which has died, the device "
        "drops it within 150 s");
  }
  const bool is_done = status == kDone || status == kAssumed;
  const auto text = printable(text_in(body, 4));
  const auto cause = text.empty() ? fmt::format("status {}", status) : text;
  if (is_subscribing) {
    if (!is_done) throw Failure(fmt::format("the device refuses its port ({})", cause));
    configure();
    return;
  }
  if (!is_done) mismatch_ = fmt::format("the device doesn't take {} baud ({})", wanted_->baud, cause);
  step_ = Step::Ready;
}

}  // namespace dell2mqtt::esphome
