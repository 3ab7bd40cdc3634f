#include "dell2mqtt/web/configuration.hpp"

#include <nlohmann/json.hpp>

#include "dell2mqtt/config/describe.hpp"
#include "dell2mqtt/web/feed.hpp"

namespace dell2mqtt::web {

Response describe_configuration(const bridge::Bridge& bridge) {
  const auto& config = bridge.config();
  const auto& origins = *config.origins;
  auto head =
      dump({{"edit", config.web.edit},
            {"saved_file", origins.saved_file},
            {"keys", config::describe_keys(config)},
            {"revisions",
             {{"mqtt", origins.revision("mqtt")}, {"homeassistant", origins.revision("homeassistant")}}}});
  head.back() = ',';
  auto entry = [&config, comma = ""](const bridge::DisplayTopics& display) mutable {
    const auto& id = display.config().id;
    const Json json{{"revision", config.origins->revision("displays." + id)},
                    {"keys", config::describe_keys(display.config(), *config.origins)}};
    return fmt::format(R"({}"{}":{})", std::exchange(comma, ","), id, dump(json));
  };
  return for_each_display(bridge.displays(), head + R"("displays":{)", entry, "}}");
}

Response configuration_file(const bridge::Bridge& bridge) {
  const auto entry = [&config = bridge.config()](const bridge::DisplayTopics& display) {
    return config::to_yaml(display.config(), *config.origins);
  };
  auto response = for_each_display(bridge.displays(), config::to_yaml(bridge.config()), entry, {});
  response.type = "application/yaml";
  return response;
}

}  // namespace dell2mqtt::web
