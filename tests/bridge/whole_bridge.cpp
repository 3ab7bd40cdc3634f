#include "bridge/whole_bridge.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/yaml.hpp"

namespace dell2mqtt::bridge {
namespace {

/// A cable to a simulated display.
class Cable : public link::Link {
 public:
  Cable(loop::Loop& loop, simulator::PacedDisplay& display, link::Listener& listener)
      : display_(display),
        listener_(listener),
        opening_(loop, [this] { listener_.link_opened({}); }),
        output_(loop, [this] { take_output(); }) {
    opening_.after({});
  }

  void send(ByteView bytes) override {
    display_.receive(bytes, output_.now());
    output_.at(display_.wake_at());
  }
  void reopen() override { opening_.after(1s); }
  void open_soon() override {}
  bool reconnect() override { return false; }
  void reset_back_off() override {}
  bool is_undelivered() override { return false; }
  void look_for_other_reader() override {}

 private:
  void take_output() {
    if (const auto bytes = display_.take_output(output_.now()); !bytes.empty())
      listener_.link_received(bytes);
    output_.at(display_.wake_at());
  }

  simulator::PacedDisplay& display_;
  link::Listener& listener_;
  loop::Timer opening_;
  loop::Timer output_;
};

}  // namespace

WholeBridge::WholeBridge(const WholeBridgeSetup& setup) {
  static int made = 0;
  log_mark_ = fmt::format("bridge {} begins", ++made);
  log::info("{}", log_mark_);

  auto file = setup.head + "\ndisplays:\n";
  for (const auto& [id, name] : setup.models) {
    file += fmt::format("  {0}: {{model: {1}, port: /dev/{0}, groups: all, {2}}}\n", id, name,
                        setup.display_keys);
    const auto& model = catalog_.get(name);
    auto& display = displays.try_emplace(id, model, simulator::DeviceOptions(), model.baud, 1).first->second;
    display.device().on_change = [&list = changes[id]](const auto& setting, const auto& value) {
      list.push_back(setting.key + '=' + catalog::to_text(value));
    };
  }
  broker.retained = setup.retained;
  broker.on_message = [this](const mqtt::Message& message) { take(message); };
  const auto plug_in = [this](auto& /*loop*/, const link::Address& port, unsigned /*baud*/, auto& listener) {
    return std::make_unique<Cable>(loop, displays.at(link::to_string(port).substr(5)), listener);
  };
  bridge.emplace(loop, config::load(yaml::parse(file, "test.yaml"), {}, {}), broker.connector(), plug_in);
  advance(8s);
  published.clear();
}

void WholeBridge::send(const std::string& topic, const std::string& payload, int qos, bool retain) {
  if (topic.ends_with("/set")) ++commands;
  broker.publish({"dell2mqtt/" + topic, payload, retain, qos});
}

std::string WholeBridge::ask(const std::string& topic, const std::string& payload) {
  const auto id = topic.substr(0, topic.find('/'));
  const auto& results = published[id + "/result"];
  const auto before = results.size();
  send(topic, payload);
  for (const auto limit = loop.now() + 1min; results.size() == before && loop.now() < limit;) advance(5ms);
  return results.size() == before ? "no result" : outcomes(id).at(before);
}

void WholeBridge::expect_at_rest(Duration after) {
  advance(after);
  const auto before = commands;
  advance(12s);
  EXPECT_EQ(commands, before) << "it isn't at rest";
  EXPECT_EQ(published["den/result"].size(), commands);
}

Texts WholeBridge::outcomes(const std::string& id) {
  Texts texts;
  for (const auto& [at, payload] : published[id + "/result"]) {
    const auto result = nlohmann::json::parse(payload);
    texts.push_back(result.value("code", result["status"].get<std::string>()));
  }
  return texts;
}

std::string WholeBridge::real(const std::string& key, const std::string& id) {
  const auto& device = displays.at(id).device();
  return catalog::to_text(device.value(*device.model().find(key)));
}

void WholeBridge::by_remote(const std::string& key, const catalog::Value& value) {
  auto& device = displays.at("den").device();
  device.set(*device.model().find(key), value, loop.now());
}

std::size_t WholeBridge::logged(const std::string& text) const {
  const auto lines = log::recent_lines();
  return std::count_if(std::ranges::find(lines, log_mark_, &log::Line::text), lines.end(),
                       [&](const log::Line& line) { return line.text.find(text) != std::string::npos; });
}

void WholeBridge::take(const mqtt::Message& message) {
  const auto topic = message.topic.substr(message.topic.find('/') + 1);
  auto& list = published[topic];
  const bool is_change = list.empty() || list.back().payload != message.payload;
  list.push_back({loop.now(), message.payload});
  if (topic != "den/" + flow.key || (flow.only_changes && !is_change)) return;
  for (int copy = 0; copy < flow.copies; ++copy) {
    echoes_.emplace(loop.now() + flow.delay,
                    std::pair(flow.key == "state" ? "den/set" : topic + "/set", message.payload));
  }
  echo_timer_.at(echoes_.begin()->first);
}

void WholeBridge::send_echoes() {
  const auto [topic, payload] = echoes_.extract(echoes_.begin()).mapped();
  send(topic, payload);
  if (!echoes_.empty()) echo_timer_.at(echoes_.begin()->first);
}

}  // namespace dell2mqtt::bridge
