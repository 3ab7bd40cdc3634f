#include "dell2mqtt/catalog/input.hpp"

#include <gmock/gmock.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/catalog/encoding.hpp"

namespace dell2mqtt::catalog {
namespace {

class Values : public testing::Test {
 protected:
  static std::string read(const Unit& unit, const std::string& key, const std::string& text) {
    const auto input = parse_input(unit, *unit.model->find(key), text);
    if (const auto* value = std::get_if<Value>(&input)) return to_text(*value);
    if (const auto* nudge = std::get_if<Nudge>(&input)) return "nudge " + std::to_string(nudge->steps);
    if (const auto* invalid = std::get_if<Invalid>(&input)) return "invalid: " + invalid->message;
    return std::holds_alternative<Toggle>(input) ? "toggle" : "press";
  }

  Catalog catalog;
  Unit projector{&catalog.get("7700fullhd")};
  Unit monitor{&catalog.get("p4317q")};
};

TEST_F(Values, Switches) {
  for (const auto* text : {"on", "TRUE", "Yes", "1", " \"ON\"\n"}) {
    EXPECT_EQ(read(projector, "mute", text), "ON");
  }
  for (const auto* text : {"off", "False", "no", "0", "' off '"}) {
    EXPECT_EQ(read(projector, "mute", text), "OFF");
  }
  EXPECT_EQ(read(projector, "mute", "Toggle"), "toggle");
  EXPECT_EQ(read(projector, "mute", "2"), "invalid: mute takes ON, OFF or toggle, not 2");
}

TEST_F(Values, Numbers) {
  for (const auto* text : {"50", "50.0", "50,0", "50%", "49.5", "50.49", "\"50\""}) {
    EXPECT_EQ(read(projector, "brightness", text), "50") << text;
  }
  EXPECT_EQ(read(projector, "volume", "50 %"), "10");
  EXPECT_EQ(read(projector, "v_keystone", "25%"), "-44");
  EXPECT_EQ(read(projector, "v_keystone", "+5"), "5");
  EXPECT_EQ(read(projector, "v_keystone", "-2.5"), "-2");
  EXPECT_EQ(read(monitor, "sharpness", "45"), "50");
  EXPECT_EQ(read(monitor, "sharpness", "44"), "40");
  EXPECT_EQ(read(monitor, "brightness", "UP"), "nudge 1");
  EXPECT_EQ(read(monitor, "brightness", "down"), "nudge -1");
}

TEST_F(Values, NumbersAreRefusedNotClamped) {
  EXPECT_EQ(read(projector, "brightness", "140"), "invalid: brightness takes 0 to 100, not 140");
  EXPECT_THAT(read(projector, "brightness", "+5"), testing::HasSubstr(R"(for a step, send "up 5")"));
  EXPECT_THAT(read(projector, "brightness", "-10%"), testing::HasSubstr(R"(send "down 10%")"));
  for (const std::string text :
       {"100.1", "-0.1", "101%", "abc", "nan", "inf", "1e99", "1e1", "0x10", " ", "\xFF"}) {
    const auto answer = read(projector, "brightness", text);
    EXPECT_TRUE(answer.starts_with("invalid") && is_utf8(answer)) << answer;
  }
}

TEST_F(Values, Selects) {
  for (const auto* text : {"hdmi1", "HDMI_1", "Hdmi-1"}) EXPECT_EQ(read(monitor, "source", text), "HDMI 1");
  EXPECT_EQ(read(monitor, "pip_mode", "false"), "Off");
  EXPECT_EQ(read(monitor, "color_format", "false"), "invalid: color_format takes RGB, YPbPr, not \"false\"");
}

TEST_F(Values, RenamesAndMasksApplyToEveryListOfInputs) {
  monitor.source_names = {{"DP", "Laptop"}};
  monitor.masks = {{0x61, 0x09}};
  for (const auto* key : {"source", "window_2_source"}) {
    EXPECT_EQ(read(monitor, key, "laptop"), "DP");
    EXPECT_EQ(read(monitor, key, "dp"), "DP");
    EXPECT_THAT(read(monitor, key, "VGA"), testing::HasSubstr("takes HDMI 1, Laptop, not"));
  }
  monitor.masks = {{0x61, 0}};
  EXPECT_EQ(read(monitor, "source", "VGA"), "VGA");
}

TEST_F(Values, ButtonsTakeAnythingAndSecretsAreNeverEchoed) {
  EXPECT_EQ(read(projector, "menu", "\xFF"), "press");
  EXPECT_EQ(read(projector, "password", "0123"), "0123");
  EXPECT_EQ(read(projector, "password", "hunter2"), "invalid: password takes 4 digits or capitals");
  EXPECT_EQ(read(projector, "password", "AB12"), "AB12");
  EXPECT_EQ(read(projector, "password", "ab12"), "invalid: password takes 4 digits or capitals");
  EXPECT_EQ(read(projector, "change_password", "1234AB12"), "invalid: change_password takes 8 digits");
}

TEST_F(Values, AwkwardReadings) {
  const auto decoded = [&](const char* model, const char* key, const Bytes& data) {
    return to_text(decode(*catalog.get(model).find(key), data));
  };
  EXPECT_EQ(decoded("1609wx", "v_keystone", {0xDD}), "-35");
  EXPECT_EQ(decoded("1609wx", "auto_keystone", {0x00}), "ON");
  EXPECT_EQ(decoded("1609wx", "keypad_lock", {0x00}), "OFF");
  EXPECT_EQ(decoded("1609wx", "lamp_hours", {0x20, 0x03}), "800");
  EXPECT_EQ(decoded("1609wx", "power", {0x02}), "ON");
  EXPECT_EQ(decoded("1609wx", "power", {0x05}), "OFF");
  EXPECT_EQ(decoded("1609wx", "brightness", {101}), "None");
  EXPECT_EQ(decoded("p4317q", "power", {0x02}), "OFF");
  EXPECT_EQ(decoded("p4317q", "window_1_source", {0x10, 0, 0, 0}), "Mini DP");
  EXPECT_EQ(decoded("p4317q", "gain_blue", {1, 2, 3, 4, 5, 6}), "3");
  EXPECT_EQ(decoded("p4317q", "gain_blue", {1, 2}), "None");
  EXPECT_EQ(decoded("p4317q", "firmware", {'M', 0xFF, '2', 0, 'x'}), "M?2");
}

TEST_F(Values, AStepHasAnAmountInTheSettingsUnitOrAsAShareOfItsRange) {
  for (const auto* text : {"up 10", "UP10", "up 10%", " up  10 % ", "up 9,6", "'up 10'"})
    EXPECT_EQ(read(monitor, "brightness", text), "nudge 10") << text;
  EXPECT_EQ(read(projector, "volume", "down 10%"), "nudge -2");
  EXPECT_EQ(read(projector, "volume", "down 1%"), "nudge -1");
  EXPECT_EQ(read(projector, "volume", "up 0"), "nudge 0");
  EXPECT_EQ(read(projector, "volume", "up " + std::string(40, '9')), "nudge 20");
  EXPECT_EQ(read(monitor, "sharpness", "up 20"), "nudge 2");
  EXPECT_EQ(read(monitor, "sharpness", "up 1"), "nudge 1");
  for (const auto* text : {"up -5", "upward", "down 5 5", "up %", "next"})
    EXPECT_THAT(read(monitor, "brightness", text), testing::StartsWith("invalid")) << text;
}

TEST_F(Values, OnlyASelectTakesNextAndAnOptionOfThatNameWins) {
  EXPECT_EQ(read(monitor, "source", "Next"), "nudge 1");
  EXPECT_EQ(read(monitor, "source", "previous"), "nudge -1");
  EXPECT_THAT(read(monitor, "power", "next"), testing::StartsWith("invalid"));
  EXPECT_THAT(read(monitor, "source", "prev"), testing::EndsWith(R"(send "next" or "previous")"));
  EXPECT_THAT(read(monitor, "brightness", "up by 2"), testing::HasSubstr(R"("down 2")"));
  monitor.source_names = {{"DP", "NeXT"}};
  EXPECT_EQ(read(monitor, "source", "next"), "DP");
}

}  // namespace
}  // namespace dell2mqtt::catalog
