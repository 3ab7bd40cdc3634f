#include "dell2mqtt/catalog/catalog.hpp"

#include <set>

#include <gmock/gmock.h>

#include "support/system.hpp"

namespace dell2mqtt::catalog {
namespace {

using testing::HasSubstr;

void lint(const Setting& setting, std::map<std::string, Kind>& kinds) {
  const bool stands_in = setting.toggles || (setting.block && !setting.writable());
  if (!stands_in) {
    EXPECT_EQ(kinds.emplace(setting.key, setting.kind).first->second, setting.kind)
        << "another model gives it another kind";
  }
  EXPECT_TRUE(setting.kind == Kind::Secret || !setting.icon.empty() || !setting.device_class.empty())
      << "no icon";
  const bool risky = setting.evidence == Evidence::Inferred || setting.role == Role::Reset ||
                     setting.key == "lcd_conditioning";
  EXPECT_FALSE(risky && setting.enabled);
  EXPECT_EQ(setting.guarded, setting.key == "factory_reset" || setting.key == "change_password" ||
                                 setting.key.starts_with("password_"));
  const std::set<std::string> harmless{
      "volume",        "mute",         "brightness",      "contrast",   "sharpness",
      "saturation",    "tint",         "white_intensity", "degamma",    "color_temperature",
      "response_time", "aspect_ratio", "h_position",      "v_position", "osd_transparency",
      "osd_timer",     "power_led"};
  EXPECT_EQ(setting.harmless, setting.is_harmless());
  EXPECT_TRUE(!setting.harmless ||
              (harmless.contains(setting.key) && setting.evidence != Evidence::Inferred));
  EXPECT_EQ(setting.category == Category::Diagnostic, !setting.writable());
  const std::set<std::string> fast{"power", "status", "source", "volume", "mute", "blank"};
  const std::set<std::string> once{"model_name", "serial_number", "firmware"};
  EXPECT_EQ(setting.poll == Poll::Fast, setting.read && fast.contains(setting.key));
  EXPECT_EQ(setting.poll == Poll::Once, once.contains(setting.key));
}

TEST(Catalog, EveryModelPassesTheLint) {
  Catalog catalog;
  EXPECT_EQ(catalog.ids().size(), 37U);
  std::map<std::string, Kind> kinds;
  for (const auto& id : catalog.ids()) {
    const auto& model = catalog.get(id);
    EXPECT_EQ(model.baud, model.family == Family::Projector ? 19200U : 9600U) << id;
    EXPECT_EQ(model.silence_after_power_on, model.family == Family::Projector ? 5s : 0s) << id;
    EXPECT_FALSE(model.cable.empty()) << id;
    std::set<std::string> names;
    for (const auto& setting : model.settings) {
      SCOPED_TRACE(id + " " + setting.key);
      EXPECT_TRUE(names.insert(setting.name).second) << "two settings have one name";
      lint(setting, kinds);
    }
  }
}

TEST(Catalog, TakesAnySpellingOfAModel) {
  Catalog catalog;
  EXPECT_EQ(&catalog.get(" Dell 7700FullHD"), &catalog.get("7700fullhd"));
  EXPECT_THAT(test::usage_error([&] { catalog.get("p4317"); }), HasSubstr("did you mean \"p4317q\""));
}

TEST(OwnModels, ExtendAndReplaceBuiltInOnes) {
  Catalog catalog;
  catalog.add("P4317Q",
              yaml::parse("extends: p4317q\nsettings:\n  brightness: {max: 80}\n  contrast:\n", "mine.yaml"));
  const auto& model = catalog.get("p4317q");
  EXPECT_EQ(model.find("brightness")->range->max, 80);
  EXPECT_EQ(model.find("brightness")->read->code, 0x30);
  EXPECT_FALSE(model.find("contrast"));
}

TEST(OwnModels, AnswerToTheNameOfTheModelThatTheyBuildOn) {
  Catalog catalog;
  catalog.add("mine", yaml::parse("extends: p4317q", "mine.yaml"));
  catalog.add("yours", yaml::parse("extends: mine", "yours.yaml"));
  const auto other = [&](const std::string& model, const std::string& name) {
    const auto* found = catalog.find_other_than(catalog.get(model), name);
    return found ? found->id : "";
  };
  EXPECT_EQ(other("yours", "Dell P4317Q"), "");
  EXPECT_EQ(other("yours", "Dell C5519Q"), "p5524q");
  EXPECT_EQ(other("c5522qt", "DELL P5524Q"), "p5524q");
  EXPECT_EQ(other("generic-monitor", "Dell P4317Q"), "p4317q");
  EXPECT_EQ(other("generic-monitor", "Dell U9999"), "");
}

TEST(Catalog, AModelsOwnNameComesBeforeOneThatAnotherMayGive) {
  Catalog catalog;
  catalog.add("mine", yaml::parse("extends: c5522qt", "mine.yaml"));
  EXPECT_EQ(catalog.find_by_name("Dell C7520QT")->id, "c7520qt");
  EXPECT_FALSE(catalog.find_other_than(catalog.get("mine"), "Dell C7520QT"));
}

TEST(OwnModels, HaveTheirFamilysProtocolUnlessTheySay) {
  const auto protocol_of = [](const std::string& text) {
    Catalog catalog;
    catalog.add("mine", yaml::parse(text, "mine.yaml"));
    return to_string(catalog.get("mine").protocol);
  };
  EXPECT_EQ(protocol_of("extends: 1609wx"), "projector");
  EXPECT_EQ(protocol_of("extends: 1609wx\nfamily: monitor"), "monitor");
  EXPECT_EQ(protocol_of("extends: 1200mp"), "mp");
  EXPECT_EQ(protocol_of("extends: p4317q\nprotocol: ddc"), "ddc");
}

TEST(OwnModels, CanCallNothingRiskyHarmless) {
  Catalog catalog;
  catalog.add("mine", yaml::parse("extends: 1609wx\nsettings: {power: &h {harmless: true}, factory_reset: "
                                  "*h, menu: *h, password: *h, "
                                  "brightness: {read: null}, contrast: {guarded: true}}",
                                  "mine.yaml"));
  for (const auto* key : {"power", "factory_reset", "menu", "password", "brightness", "contrast"}) {
    EXPECT_FALSE(catalog.get("mine").find(key)->is_harmless()) << key;
  }
}

std::string fault_in(const std::string& text) {
  Catalog catalog;
  catalog.add("mine", yaml::parse(text, "mine.yaml"));
  return test::usage_error([&] { catalog.get("mine"); });
}

TEST(OwnModels, AreCheckedWithFileLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"brightness: {maxx: 1}", R"(unknown key "maxx"; did you mean "max"?)"},
      {"brightness: {max: 300}", "doesn't fit the encoding u8"},
      {"brightness: {min: 100}", "above min"},
      {"brightness: {read: 0x100}", "from 0 to 255"},
      {"brightness: {write: null}", "it needs write"},
      {"brightness: {kind: slider}", "kind takes one of"},
      {"brightness: {icon: sun}", "mdi:name"},
      {"nonesuch: null", "no setting \"nonesuch\""},
      {"x: {kind: button, write: 1}", "needs \"evidence\""},
      {"state: {kind: button, write: 1, evidence: driver}", "taken by the bridge"},
      {"a/b: {kind: button, write: 1, evidence: driver}", "a-z, 0-9 and _"},
      {"x: {kind: secret, write: 1, evidence: driver}", "needs length"},
      {"x: {kind: secret, write: 1, length: 4, characters: [], evidence: driver}", "one or more of digits"},
      {"x: {kind: secret, write: 1, length: 4, characters: upper, evidence: driver}", "digits, capitals"},
      {"aspect_ratio: {options: {None: 1}}", "unlike \"None\""},
      {"aspect_ratio: {options: {a: 1, b: 1}}", "value of another option"},
      {"mute: {options: {a: {value: 1, command: 2}, b: {value: 2, command: 3}}}", "must be ON and OFF"},
      {"mute: {toggles: true}", "only a button toggles"},
      {"menu: {changes: nothing}", "changes must name"},
      {"status: {options: {asleep: 1, \"on\": 2}}", "any of off, standby"},
      {"lamp_hours: {category: config}", "no reading as config"},
  };
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(fault_in("extends: generic-projector\nsettings:\n  " + line),
                AllOf(HasSubstr("mine.yaml:3: "), HasSubstr(cause)));
  }
  EXPECT_THAT(fault_in("extends: 1609wx\nprotocol: ddc"),
              HasSubstr("mine.yaml:2: a projector's protocol is"));
  EXPECT_THAT(fault_in("extends: mine"), HasSubstr("extends itself"));
  EXPECT_THAT(fault_in("extends: 1609w"), HasSubstr("did you mean \"1609wx\""));
  EXPECT_THAT(fault_in("extends: 1609wx\nsettings: {power: null}"), HasSubstr("needs \"power\""));
  EXPECT_THAT(fault_in(""), HasSubstr("needs \"family\""));
}

}  // namespace
}  // namespace dell2mqtt::catalog
