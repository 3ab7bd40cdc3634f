#include "program/site.hpp"

#include <fmt/core.h>

namespace dell2mqtt::test {

std::string Site::display(const std::string& id, const std::string& model, const std::string& port,
                          const std::string& more) {
  return fmt::format("  {}: {{model: {}, port: '{}', {}}}\n", id, model, port, more);
}

void Site::configure(const std::string& displays, const std::string& head) {
  file = folder.write("dell2mqtt.yaml",
                      fmt::format("mqtt: {{server: '{}'}}\n{}\ndisplays:\n{}", server, head, displays));
}

void Site::launch(const Words& environment) {
  bridge.emplace(program({"run", "--config", file}), environment);
}

Simulator& Site::start(const std::string& model, const Words& simulator_options, const std::string& more) {
  simulator.emplace(model, simulator_options);
  configure(display("den", model, simulator->port(), "poll: {fast: 0.3, slow: 5}, " + more));
  launch();
  await_online();
  return *simulator;
}

void Site::await_online(const std::string& id, const std::string& bridge_id) {
  if (peer->sees(topic("bridge/" + bridge_id + "/availability"), "online") &&
      peer->sees(topic(id + "/availability"), "online"))
    return;
  throw std::runtime_error(id + " doesn't come online");
}

Json Site::ask(const std::string& rest, const std::string& payload) {
  const auto results = topic(rest.substr(0, rest.find('/')) + "/result");
  const auto before = peer->count(results);
  peer->publish({topic(rest), payload});
  auto result = Json::parse(peer->await(results, before).payload);
  EXPECT_EQ(result["display"], rest.substr(0, rest.find('/')));
  result.erase("display");
  return result;
}

std::string Site::outcome(const std::string& rest, const std::string& payload) {
  const auto result = ask(rest, payload);
  return result.value("code", result.at("status").get<std::string>());
}

void Site::TearDown() {
  if (!bridge) return;
  EXPECT_EQ(bridge->stop(), 0);
  if (HasFailure()) std::cerr << "The bridge's log:\n" << bridge->err();
}

}  // namespace dell2mqtt::test
