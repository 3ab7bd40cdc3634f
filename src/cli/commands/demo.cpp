#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/support/health_socket.hpp"
#include "cli/support/private_broker.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/simulator/console.hpp"
#include "dell2mqtt/web/console.hpp"

namespace dell2mqtt::cli {
namespace {

constexpr std::string_view kDemoFile =
#include "demo.inc"
    ;

constexpr std::uint16_t kWebPort = 8232;

void print_welcome(const config::Config& config) {
  const auto& server = config.mqtt.server;
  comment(fmt::format("\nThe bridge is on {}, with these simulated displays:\n", mqtt::to_string(server)));
  for (const auto& display : config.displays) {
    comment(fmt::format("  {:20}Dell {}", display.id, display.unit.model->name));
  }

  const auto broker = fmt::format("-h {} -p {}", server.endpoint.host, server.endpoint.port);
  const auto topic = config.topics.base + '/' + config.displays.front().id;
  comment(fmt::format(R"(
Try these in another terminal. mosquitto_rr waits for the result.

  mosquitto_rr  {0} -t {1}/brightness/set -m 60 -e reply
  mosquitto_sub {0} -t {1}/brightness -C 1
  mosquitto_rr  {0} -t {1}/power/set -m OFF -e reply
  mosquitto_rr  {0} -t {1}/set -m '{{"power": "ON", "source": "HDMI-A"}}' -e reply
  mosquitto_rr  {0} -t {1}/scene/set -m Game -e reply
  mosquitto_pub {0} -t {2}/{3}/mute/set -m toggle
  mosquitto_sub {0} -t '{2}/+/mute' -v

Each change on a display is shown below. Ctrl-C ends the demo.
)",
                      broker, topic, config.topics.base, config.displays.front().groups.front()));
}

simulator::Stations simulate_displays(loop::Loop& loop, config::Config& config) {
  simulator::Stations stations;
  for (auto& display : config.displays) {
    auto simulated = std::make_unique<simulator::PacedDisplay>(*display.unit.model,
                                                               simulator::DeviceOptions(), display.baud, 1);
    simulated->device().on_change = [&](const catalog::Setting& setting, const catalog::Value& value) {
      comment(config.topics.display(display.id, setting.key) + ' ' +
              (setting.has_state() ? catalog::to_text(value) : "pressed"));
    };
    stations.push_back(
        std::make_unique<simulator::Station>(loop, simulator::Placement(), std::move(simulated)));
    display.port = {.location = stations.back()->port()};
  }
  return stations;
}

/// One that isn't in the configuration, for the console to probe.
void add_spare(loop::Loop& loop, const config::Config& config, simulator::Stations& stations) {
  const auto& like = config.displays.back();
  auto display =
      std::make_unique<simulator::PacedDisplay>(*like.unit.model, simulator::DeviceOptions(), like.baud, 1);
  stations.push_back(std::make_unique<simulator::Station>(loop, simulator::Placement(), std::move(display)));
}

/// Its ports are the simulated ones, so that the demo never opens a real one.
std::unique_ptr<web::Console> serve_console(loop::Loop& loop, bridge::Bridge& bridge,
                                            std::optional<std::uint16_t> port,
                                            const simulator::Stations& stations) {
  std::map<std::filesystem::path, std::filesystem::path> listed;
  for (const auto& station : stations) listed[station->port()] = station->port();
  const auto ports = [listed] { return listed; };
  auto endpoint = bridge.config().web.listen.value_or(Endpoint{"127.0.0.1", kWebPort});
  endpoint.port = port.value_or(endpoint.port);
  try {
    return web::serve(loop, bridge, nullptr, endpoint, ports);
  } catch (const std::runtime_error&) {
    if (port || bridge.config().web.listen) throw;
    return web::serve(loop, bridge, nullptr, {endpoint.host, 0}, ports);
  }
}

}  // namespace

int demo(const config::Flags& flags, const DemoOptions& options) {
  auto config = configure(flags, [](const config::Flags& given, const config::Environment& environment) {
    return config::load(yaml::parse(kDemoFile, "demo.yaml"), given, environment);
  });
  // The environment may be set up for a real bridge, whose place on the broker this mustn't take.
  config.topics.bridge_id = "demo";
  config.web.edit = false;
  loop::Loop loop;
  std::optional<PrivateBroker> broker;
  std::optional<bridge::Bridge> bridge;
  loop.on_stop_signal([&] { bridge->stop([&] { loop.stop(); }); });
  if (flags.server.empty()) {
    config.mqtt = {.server = {.endpoint = {"127.0.0.1", broker.emplace(options.broker_port).port()}}};
  }

  auto stations = simulate_displays(loop, config);
  add_spare(loop, config, stations);
  bridge.emplace(loop, config).on_announced = [&, is_first = true]() mutable {
    if (std::exchange(is_first, false)) print_welcome(config);
  };
  const auto console = serve_console(loop, *bridge, options.web_port, stations);
  comment("The console is on " + console->url());
  const HealthSocket health(loop, *bridge);
  loop.run();
  if (!broker)
    comment("The demo's displays stay on your broker, offline. \"dell2mqtt forget ID\" removes each.");
  return 0;
}

}  // namespace dell2mqtt::cli
