#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::discovery {
namespace {

using Json = nlohmann::json;

class Discovery : public testing::Test {
 protected:
  Json payload() const { return Json::parse(config_payload(device, {"dell2mqtt", "attic"})); }
  std::string text_of(const File& file) const { return file.head + file.entry(device); }

  catalog::Catalog catalog;
  catalog::Unit unit{&catalog.get("7700fullhd")};
  Device device{"room-1", "Room", "", &unit};
};

TEST_F(Discovery, TheRootHoldsOnlyWhatHomeAssistantTakes) {
  device.firmware = "M0R001";
  auto root = payload();
  root.erase("components");
  root["origin"].erase("sw_version");
  EXPECT_EQ(root, Json::parse(R"({
    "device": {"identifiers": ["dell2mqtt_room-1"], "name": "Room", "manufacturer": "Dell", "model": "7700FullHD", "sw_version": "M0R001"},
    "origin": {"name": "dell2mqtt"},
    "availability": [{"topic": "dell2mqtt/bridge/attic/availability"}, {"topic": "dell2mqtt/room-1/availability"}],
    "availability_mode": "all"})"));
}

TEST_F(Discovery, AComponentHasThePromisedIds) {
  EXPECT_EQ(payload()["components"]["brightness"], Json::parse(R"({
    "platform": "number", "name": "Brightness", "unique_id": "dell2mqtt_room-1_brightness",
    "default_entity_id": "number.room_1_brightness", "object_id": "room_1_brightness",
    "state_topic": "dell2mqtt/room-1/brightness", "command_topic": "dell2mqtt/room-1/brightness/set", "qos": 1,
    "min": 0, "max": 100, "step": 1, "mode": "slider", "icon": "mdi:brightness-6"})"));
}

TEST_F(Discovery, ReadingsAreDiagnosticAndGuessesStartDisabled) {
  auto components = payload()["components"];
  EXPECT_EQ(components["lamp_hours"]["entity_category"], "diagnostic");
  EXPECT_EQ(components["lamp_hours"]["device_class"], "duration");
  EXPECT_EQ(components["temperature_alert"]["platform"], "binary_sensor");
  EXPECT_EQ(components["status"]["device_class"], "enum");
  EXPECT_EQ(components["osd_language"]["entity_category"], "config");
  EXPECT_EQ(components["speaker"]["enabled_by_default"], false);
  EXPECT_FALSE(components["menu"].contains("state_topic"));
}

TEST_F(Discovery, SecretsAndWhatIsNotAllowedHaveNoEntity) {
  EXPECT_EQ(payload()["components"].size(), 67U - 3 + 5);
  unit.allow = {"factory_reset", "change_password"};
  EXPECT_EQ(payload()["components"].size(), 67U - 2 + 5);
  EXPECT_EQ(payload()["components"]["factory_reset"]["enabled_by_default"], false);
}

TEST_F(Discovery, MasksAndRenamesChangeOnlyTheOptions) {
  unit = {&catalog.get("p4317q"), {{"DP", "Laptop"}}};
  const auto before = payload()["components"].size();
  unit.masks[0x61] = 0x09;
  EXPECT_EQ(payload()["components"].size(), before);
  EXPECT_EQ(payload()["components"]["window_2_source"]["options"], Json({"HDMI 1", "Laptop"}));
}

TEST_F(Discovery, ConnectionDependsOnTheBridgeAloneAndOnlyAMonitorHasABacklight) {
  EXPECT_EQ(payload()["components"]["connection"]["availability"],
            Json::parse(R"([{"topic": "dell2mqtt/bridge/attic/availability"}])"));
  EXPECT_FALSE(payload()["components"].contains("backlight"));
  unit = {&catalog.get("p4317q")};
  auto light = payload()["components"]["backlight"];
  EXPECT_EQ(light["default_entity_id"], "light.room_1_backlight");
  EXPECT_EQ(light["brightness_command_topic"], "dell2mqtt/room-1/brightness/set");
  EXPECT_EQ(light["enabled_by_default"], false);
}

TEST_F(Discovery, AUsersSettingWithTheKeyOfOneOfThoseTakesItsPlace) {
  catalog.add("mine", yaml::parse(R"(
extends: p4317q
settings:
  connection: {kind: switch, read: 1, write: 1, evidence: driver}
  backlight: {kind: number, read: 2, write: 2, min: 0, max: 9, evidence: driver})",
                                  "f"));
  unit = {&catalog.get("mine")};
  EXPECT_THAT(
      platforms_in(config_payload(device, {})),
      testing::IsSupersetOf({testing::Pair("connection", "switch"), testing::Pair("backlight", "number")}));
  EXPECT_THAT(text_of(dashboard_file()), testing::Not(testing::HasSubstr("sensor.room_1_connection")));
}

TEST_F(Discovery, AMessageIsReadBackAsItsPlatformsAndJunkAsNone) {
  for (const auto& id : catalog.ids()) {
    unit = {.model = &catalog.get(id), .scenes = {{"Film"}, {"映画"}}};
    EXPECT_EQ(platforms_in(config_payload(device, {})), platforms_of(device)) << id;
  }
  EXPECT_EQ(platforms_in(config_payload(device, {}, {{"gone", "select"}})).at("gone"), "select");
  for (const auto& junk :
       {std::string(), std::string(50'000, '['),
        std::string(R"({"components": {"a": {"platform": "switch"})"),
        std::string(R"({"components": {"a/#": {"platform": "switch"}, "b": {"platform": "x"}, "c": 1}})")}) {
    EXPECT_THAT(platforms_in(junk), testing::IsEmpty());
  }
}

TEST_F(Discovery, NamesStayTextInTheFiles) {
  for (const std::string name :
       {R"(Al's "TV" #1: {{ 1 + 1 }} \n)", "yes", "12:30", "null", "a: b", "!secret x", "Küche:"}) {
    device.name = name;
    const auto package = text_of(package_file());
    EXPECT_THAT(package, testing::HasSubstr("name: \""));
    EXPECT_EQ(yaml::parse(package, "f").require("media_player").items().at(0).require("name").text(), name);
    EXPECT_EQ(
        yaml::parse(text_of(dashboard_file()), "f").require("views").items().at(0).require("title").text(),
        name);
  }
}

void collect_entities(const yaml::Node& node, std::set<std::string>& entities) {
  if (node.key == "entity" || node.key == "entity_id") entities.insert(node.text());
  for (const auto& child : node.children) collect_entities(child, entities);
}

TEST_F(Discovery, TheFilesNameOnlyEntitiesThatStartEnabled) {
  for (const auto& id : catalog.ids()) {
    unit = {&catalog.get(id)};
    std::set<std::string> enabled;
    const auto components = payload()["components"];
    for (const auto& component : components) {
      if (component.value("enabled_by_default", true)) {
        enabled.insert(component["default_entity_id"].get<std::string>());
      }
    }
    std::set<std::string> named;
    collect_entities(yaml::parse(text_of(dashboard_file()), "f"), named);
    collect_entities(yaml::parse(text_of(package_file()), "f"), named);
    EXPECT_GT(named.size(), 10U) << id;
    EXPECT_THAT(named, testing::IsSubsetOf(enabled)) << id;
  }
}

TEST_F(Discovery, EachSceneHasAKeyOfItsOwnWhateverItsName) {
  unit.scenes = {{"Film night"}, {"PC + Mac"}, {"PC / Mac"}, {"映画"}, {"ゲーム"}};
  const auto platforms = platforms_of(device);
  EXPECT_EQ(std::ranges::count(platforms, "scene", &Platforms::value_type::second), 5);
  EXPECT_EQ(payload()["components"]["scene_film_night"], Json::parse(R"({
    "platform": "scene", "name": "Film night", "unique_id": "dell2mqtt_room-1_scene_film_night",
    "default_entity_id": "scene.room_1_film_night", "object_id": "room_1_film_night",
    "command_topic": "dell2mqtt/room-1/scene/set", "payload_on": "Film night", "qos": 1})"));
}

TEST_F(Discovery, NoSettingThatCannotBeReadStartsEnabledUnlessItIsAnEverydayOne) {
  for (const auto& id : catalog.ids()) {
    for (const auto& setting : catalog.get(id).settings) {
      const bool is_unreadable = setting.has_state() && !setting.read;
      EXPECT_FALSE(setting.enabled && is_unreadable && setting.section != catalog::Section::Everyday)
          << id << ' ' << setting.key;
    }
  }
}

}  // namespace
}  // namespace dell2mqtt::discovery
