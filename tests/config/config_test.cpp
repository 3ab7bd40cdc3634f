#include "dell2mqtt/config/config.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "dell2mqtt/config/changes.hpp"
#include "support/paths.hpp"
#include "support/system.hpp"

namespace dell2mqtt::config {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string kDisplay = "displays:\n  den:\n    model: 7700fullhd\n    port: /dev/ttyUSB0\n";

class Configuration : public testing::Test {
 protected:
  Config read(const std::string& text, Flags flags = {}) const {
    flags.config_file = folder.write("c.yaml", text);
    return load(flags, environment);
  }

  std::string fault_in(const std::string& text) const {
    return test::usage_error([&] { read(text); });
  }

  test::TempDir folder;
  Environment environment;
};

TEST_F(Configuration, HasThePromisedDefaults) {
  const auto config =
      read("mqtt:\nhomeassistant:\n" + kDisplay + "    poll:\n    groups:\n    sources:\n    name:\n");
  EXPECT_EQ(to_string(config.mqtt.server), "mqtt://localhost:1883");
  EXPECT_TRUE(config.mqtt.verify && config.homeassistant);
  EXPECT_EQ(config.topics.bridge("availability"), "dell2mqtt/bridge/den/availability");
  EXPECT_EQ(config.topics.discovery("den"), "homeassistant/device/dell2mqtt_den/config");
  const auto& den = config.displays.at(0);
  EXPECT_EQ(std::tuple(den.name, den.baud, den.timeout, den.fast_poll, den.slow_poll),
            std::tuple("Den", 19200U, 1s, 2s, 30s));
}

TEST_F(Configuration, KeysOfAConsoleThatIsOffAreAWarning) {
  EXPECT_THAT(read(kDisplay + "web: {password: word, edit: true}").passed_over,
              ElementsAre(HasSubstr("web.listen")));
  EXPECT_THAT(read(kDisplay).passed_over, ElementsAre());
}

TEST_F(Configuration, TheConsoleIsOffByDefaultAndNeverOpenToTheNetwork) {
  EXPECT_FALSE(read("web:\n" + kDisplay).web.listen);
  for (const std::string web :
       {"listen: '127.0.0.1:80'", "listen: 'localhost:80'", "listen: '[::1]:80'",
        "listen: '0.0.0.0:80', password: a", "listen: '[::]:80', trusted_proxy: 172.30.32.2"}) {
    EXPECT_TRUE(read("web: {" + web + '}').web.listen) << web;
  }
  for (const auto& [web, cause] : std::vector<std::pair<std::string, std::string>>{
           {"listen: '0.0.0.0:80'", "set web.password"},
           {"listen: '[::]:80', password: ''", "set web.password"},
           {"listen: '192.168.1.2:80', url: 'http://a'", "set web.password"},
           {"listen: '127.example.com:80'", "an address and a port"},
           {"listen: 8232", "an address and a port"},
           {"trusted_proxy: 0.0.0.0/0", "one IP address"},
           {"password: ' a'", "no space at either end"},
           {"password: a, password_file: b", "not both"},
           {"frame_ancestors: '*'", "addresses with no path"},
           {"frame_ancestors: ['http://ha:8123/lovelace']", "addresses with no path"},
           {"frame_ancestors: ['http://ha; script-src *']", "addresses with no path"},
           {"frame_ancestors: ['http://[::1]:8123']", "no IPv6 address"},
           {"url: pi.local", "as a browser has it"},
           {"url: 'http://u:p@pi.local'", "as a browser has it"},
           {"lissen: a", "did you mean \"listen\""}}) {
    EXPECT_THAT(fault_in("web: {" + web + "}\n" + kDisplay),
                AllOf(HasSubstr("c.yaml:1: "), HasSubstr(cause)));
  }
}

TEST_F(Configuration, TheConsolesPasswordIsReadAsTheBrokersIs) {
  folder.write("secret", "hunter2\r\n");
  const auto config =
      read("web: {password_file: secret, url: 'http://pi.local:8232/', trusted_proxy: '::FFFF:10.0.0.1'}\n" +
           kDisplay);
  EXPECT_EQ(std::tie(config.web.password, config.web.url, config.web.trusted_proxy),
            std::tuple("hunter2", "http://pi.local:8232", "10.0.0.1"));
  EXPECT_THAT(to_json(config), Not(HasSubstr("hunter2")));
  environment = {{"DELL2MQTT_WEB_PASSWORD", "'a'"}};
  EXPECT_EQ(read("web: {password_file: secret}\n" + kDisplay).web.password, "'a'");
}

TEST_F(Configuration, AQuoteThatIsNeverClosedIsAFaultAtItsLine) {
  for (const std::string quote : {"\"", "'"}) {
    const auto text =
        "web: {listen: localhost:1}\nmqtt:\n  username: " + quote + "me\n  password: hunter2\n# end\n\n";
    EXPECT_THAT([&] { read(text); },
                testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr(":3: a quote is opened")));
  }
}

TEST_F(Configuration, AReloadNeverLeavesARunningConsoleWithoutItsPassword) {
  const auto running = read("web: {listen: '0.0.0.0:1', password: a}\n" + kDisplay);
  for (const std::string web :
       {"", "web: {listen: '127.0.0.1:1'}\n", "web: {listen: '0.0.0.0:1', trusted_proxy: 10.0.0.1}\n"}) {
    auto next = read(web + kDisplay);
    EXPECT_THAT(hold_until_restart(running, next), Not(testing::IsEmpty()));
    EXPECT_EQ(next.web.password, "a") << web;
  }
}

TEST_F(Configuration, AReloadSeesChangesOfValueAndNotOfSpelling) {
  const auto monitor = [&](const std::string& more) {
    return read("displays: {den: {model: p4317q, port: a, " + more + "}}").displays.at(0);
  };
  EXPECT_FALSE(compare(monitor("allow: 'raw, factory_reset'"),
                       monitor("timeout: 1000ms, name: Den, allow: [factory_reset, raw]"))
                   .any());
  const auto both = compare(monitor(""), monitor("baud: 300, area: a"));
  EXPECT_TRUE(both.port && both.in_place && !both.model);

  const auto keys = [&](const std::string& before, const std::string& after) {
    auto next = read(after);
    return hold_until_restart(read(before), next);
  };
  EXPECT_THAT(keys(kDisplay, "mqtt: {server: a, password: b}\nweb: {listen: 'localhost:1'}\n" + kDisplay),
              ElementsAre("web.listen"));
  const auto with_password = read("mqtt: {password: a}\n" + kDisplay);
  EXPECT_TRUE(changes_connection(with_password, read("mqtt: {password: b}\n" + kDisplay)));
  folder.write("secret", "a\n");
  EXPECT_FALSE(changes_connection(with_password, read("mqtt: {password_file: secret}\n" + kDisplay)));
  EXPECT_THAT(keys(kDisplay, "displays: {hall: {model: p4317q, port: a}}"),
              ElementsAre("bridge_id (by default the first display's id)"));
}

TEST_F(Configuration, AReloadSeesAChangeInAModelsFile) {
  const auto with_file = [&](const std::string& more) {
    folder.write("models/mine.yaml", "extends: p4317q\n" + more);
    return read("models_dir: models\ndisplays: {den: {model: mine, port: a}}").displays.at(0);
  };
  const auto running = with_file("");
  EXPECT_FALSE(compare(running, with_file("# Only a comment.\n")).any());
  const auto change = compare(running, with_file("name: Mine\n"));
  EXPECT_TRUE(change.model && !change.port && !change.in_place);
}

TEST_F(Configuration, TwoNamesOfOnePortHaveOneIdentity) {
  const auto on = [&](const std::string& port) {
    return read("displays: {den: {model: p4317q, port: '" + port + "'}}").displays.at(0);
  };
  std::filesystem::create_symlink(folder.write("tty", ""), folder / "by-id");
  EXPECT_EQ(on("by-id").port_identity, on("tty").port_identity);
  EXPECT_TRUE(compare(on("by-id"), on("tty")).port);
  EXPECT_NE(on("unplugged").port_identity, on("tty").port_identity);
  EXPECT_EQ(on("tcp://host:1").port_identity, on("rfc2217://host:1").port_identity);
  EXPECT_NE(on("tcp://host:1").port_identity, on("tcp://host:2").port_identity);
}

TEST_F(Configuration, AGapOfZeroIsNotTheSameAsNone) {
  const auto unset = read(kDisplay + "    gap:\n");
  const auto zero = read(kDisplay + "    gap: 0\n");
  EXPECT_EQ(unset.displays.at(0).gap, std::nullopt);
  EXPECT_EQ(zero.displays.at(0).gap, 0s);
  EXPECT_EQ(read(kDisplay + "    gap: 5s\n").displays.at(0).gap, 5s);
  EXPECT_THAT(to_json(unset), HasSubstr(R"("gap": null)"));
  EXPECT_THAT(to_json(zero), HasSubstr(R"("gap": 0.0)"));
  EXPECT_TRUE(compare(unset.displays[0], zero.displays[0]).in_place);
}

TEST_F(Configuration, TheShippedFilesLoad) {
  for (const auto* name : {"config/dell2mqtt.example.yaml", "config/demo.yaml"}) {
    EXPECT_FALSE(load({.config_file = test::source_dir() / name}, {}).displays.empty());
  }
}

TEST_F(Configuration, ReadsEveryKeyAndCheckPrintsAFileThatReadsTheSame) {
  const auto config = read(R"(
mqtt: {server: "Broker:1884", base_topic: site/av/, verify: no}
homeassistant: {enabled: off, discovery_prefix: ha}
bridge_id: attic
log_level: WARN
displays:
  room-1:
    model: Dell P4317Q
    port: rfc2217://[::1]:2217
    name: Küche
    area: 1
    baud: 19200
    groups: all
    allow: [raw, factory_reset]
    sources: {hdmi1: Apple TV}
    timeout: 500ms
    poll: {fast: 0.25, slow: 1min}
)");
  const auto& room = config.displays.at(0);
  EXPECT_EQ(to_string(config.mqtt.server), "mqtt://broker:1884");
  EXPECT_EQ(config.topics.bridge("health"), "site/av/bridge/attic/health");
  EXPECT_FALSE(config.homeassistant || config.mqtt.verify);
  EXPECT_EQ(room.port, (link::Address{link::Address::Scheme::Rfc2217, "::1", 2217}));
  EXPECT_EQ(room.unit.source_names.at("HDMI 1"), "Apple TV");
  EXPECT_THAT(room.groups, ElementsAre("all"));
  EXPECT_THAT(room.unit.allow, ElementsAre("factory_reset", "raw"));
  EXPECT_EQ(std::tuple(room.area, room.baud, room.timeout, room.fast_poll, room.slow_poll),
            std::tuple("1", 19200U, 500ms, 250ms, 60s));
  EXPECT_EQ(to_json(read(to_json(config))), to_json(config));
}

TEST_F(Configuration, APasswordStaysTextAndIsNeverShown) {
  for (const std::string password : {"0123", "yes", "1e3", "null", "~", "12:30", "pä$$ w#rd"}) {
    const auto config = read("mqtt:\n  username: u\n  password: " + password + "\n" + kDisplay);
    EXPECT_EQ(config.mqtt.password, password);
    EXPECT_THAT(to_json(config), HasSubstr(R"("password": "********")"));
  }
  EXPECT_EQ(read("mqtt:\n  username: u\n  password:  # none\n" + kDisplay).mqtt.password, "");
  for (const std::string line :
       {"password: #hunter2", "password: &hunter2", "password: *hunter2", "password: !hunter2",
        "password: [hunter2]", "password: \"hunter2", "password:hunter2", "server: mqtt://u:hunter2@host"}) {
    EXPECT_THAT(fault_in("mqtt:\n  username: u\n  " + line + "\n" + kDisplay),
                AllOf(HasSubstr("c.yaml:"), Not(HasSubstr("hunter2"))))
        << line;
  }
}

TEST_F(Configuration, FlagsOverrideTheEnvironmentWhichOverridesTheFile) {
  folder.write("secret", "from file \r\n");
  const auto text = "mqtt: {server: a, username: u, password_file: secret}\nlog_level: error\n" + kDisplay;
  EXPECT_EQ(read(text).mqtt.password, "from file ");
  environment = {{"DELL2MQTT_MQTT_SERVER", "b"},
                 {"DELL2MQTT_MQTT_PASSWORD", " #'\"x"},
                 {"DELL2MQTT_LOG_LEVEL", ""},
                 {"DELL2MQTT_HOMEASSISTANT_ENABLED", "no"}};
  const auto config = read(text);
  EXPECT_EQ(std::tuple(config.mqtt.server.endpoint.host, config.mqtt.password, config.log_level,
                       config.homeassistant),
            std::tuple("b", " #'\"x", "error", false));
  const auto flagged = read(text, {.server = "c", .baud = 9600, .allow = {"raw"}});
  EXPECT_EQ(flagged.mqtt.server.endpoint.host, "c");
  EXPECT_EQ(flagged.displays[0].baud, 9600U);
  EXPECT_THAT(flagged.displays[0].unit.allow, ElementsAre("raw"));
  environment = {{"DELL2MQTT_MQTT_VERIFY", "maybe"}};
  EXPECT_THAT(fault_in(kDisplay), HasSubstr("DELL2MQTT_MQTT_VERIFY: verify takes true or false"));
}

TEST_F(Configuration, VariablesLoseTheirQuotesButAPasswordKeepsThem) {
  environment = {{"DELL2MQTT_MQTT_BASE_TOPIC", "\"av\""},
                 {"DELL2MQTT_MQTT_CLIENT_ID", "'pi'\r"},
                 {"DELL2MQTT_MQTT_HEARTBEAT", "\"false\""},
                 {"DELL2MQTT_BRIDGE_ID", "\"\""},
                 {"DELL2MQTT_HOMEASSISTANT_STATUS_TOPIC", "hass/status"},
                 {"DELL2MQTT_MQTT_PASSWORD", "\"x\""}};
  const auto config = read(kDisplay);
  EXPECT_EQ(config.topics.bridge("health"), "av/bridge/den/health");
  EXPECT_EQ(config.connection().client_id, "pi");
  EXPECT_FALSE(config.mqtt.heartbeat);
  EXPECT_THAT(config.topics.homeassistant_status(), ElementsAre("hass/status", "homeassistant/status"));
  EXPECT_EQ(config.mqtt.password, "\"x\"");
}

TEST_F(Configuration, OnlyAPasswordThatMayHaveBeenChangedIsDoubted) {
  const auto doubt = [&](const std::string& line) {
    return read("mqtt:\n  " + line + '\n' + kDisplay).mqtt.password_doubt;
  };
  EXPECT_THAT(doubt("password: a # b"), HasSubstr("c.yaml:2: the rest of that line"));
  EXPECT_EQ(doubt("password: 'a #b'  # mine"), "");
  EXPECT_THAT(doubt("password_file: " + folder.write("p", "'a'\n")), HasSubstr("quotes around it"));
  EXPECT_THAT(doubt("password_file: " + folder.write("p", "a \n")), HasSubstr("white space"));
  EXPECT_EQ(doubt("password_file: " + folder.write("p", "a\n") + " # mine"), "");
}

TEST_F(Configuration, FlagsAloneMakeOneDisplay) {
  const auto config = load({.port = "/dev/ttyS0", .model = "Dell P4317Q"}, {});
  EXPECT_EQ(config.displays.at(0).id, "p4317q");
  EXPECT_EQ(config.topics.bridge_id, "p4317q");
  EXPECT_THAT(test::usage_error([] { load({.port = "/dev/ttyS0"}, {}); }), HasSubstr("go together"));
  EXPECT_THAT(test::usage_error([] { load({.port = "/dev/ttyS0", .model = "p4317q", .id = "A"}, {}); }),
              HasSubstr("--id: "));
  EXPECT_THAT(test::usage_error([] { load({.port = "/dev/ttyS0", .model = "p 4317q"}, {}); }),
              HasSubstr("--model: unknown model"));
}

TEST_F(Configuration, PathsStartAtHomeOrAtTheFile) {
  const auto ca = folder.write("certs/ca.pem", "");
  environment["HOME"] = folder / "certs";
  for (const std::string path : {"~/ca.pem", "certs/ca.pem", "certs\\ca.pem"}) {
    EXPECT_EQ(read("mqtt:\n  server: mqtts://a\n  ca_file: " + path + "\n" + kDisplay).mqtt.ca_file, ca);
  }
  EXPECT_THAT(fault_in("mqtt: {ca_file: certs/ca.pem}\n" + kDisplay), HasSubstr("mqtts://"));
  EXPECT_THAT(fault_in("models_dir: C:\\models\n" + kDisplay),
              HasSubstr("c.yaml:1: models_dir is a Windows path"));
}

TEST_F(Configuration, OwnModelsAreAllChecked) {
  folder.write("models/Mine.yml", "extends: generic-monitor\nname: Mine\nbaud: 4800\n");
  const std::string text = "models_dir: models\ndisplays: {den: {model: mine, port: /dev/ttyS0}}";
  EXPECT_EQ(read(text).displays.at(0).baud, 4800U);
  folder.write("models/unused.yaml", "extends: generic-monitor\nbaut: 1\n");
  EXPECT_THAT(fault_in(text), HasSubstr(R"(unused.yaml:2: unknown key "baut"; did you mean "baud"?)"));
}

TEST_F(Configuration, SilentStandbyIsTheModelsUnlessGivenAndASerialNumberStaysText) {
  folder.write("models/quiet.yaml", "extends: p4317q\nsilent_standby: yes\n");
  const auto config = read(R"(
models_dir: models
displays:
  a: {model: quiet, port: /dev/a, serial_number: 0012E3}
  b: {model: quiet, port: /dev/b, silent_standby: no, serial_number: }
  c: {model: p4317q, port: /dev/c})");
  for (const auto& each : {config, read(to_json(config))}) {
    std::vector<std::pair<bool, std::string>> found;
    found.reserve(each.displays.size());
    for (const auto& display : each.displays)
      found.emplace_back(display.silent_standby, display.serial_number);
    EXPECT_THAT(found, ElementsAre(testing::Pair(true, "0012E3"), testing::Pair(false, ""),
                                   testing::Pair(false, "")));
  }
}

TEST_F(Configuration, FaultsHaveTheirLineAndCause) {
  const std::string second = "  {}:\n    model: 7700fullhd\n    port: {}\n";
  const auto with = [&](const char* id, const char* port) {
    return fmt::format(fmt::runtime(second), id, port);
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {"    mqtt: {}", R"(5: unknown key "mqtt"; check its indentation. The keys here are )"},
      {"    prot: x", R"(5: unknown key "prot"; did you mean "port"?)"},
      {"    port: /dev/x", "5: \"port\" is given twice"},
      {"    baud: 12345", "5: baud takes one of"},
      {"    timeout: 0", "5: timeout takes 0.01 to 60 seconds"},
      {"    gap: 100", "5: gap takes 0 to 5 seconds"},
      {"    gap: -1", "5: gap takes a time"},
      {"    poll: {fats: 1}", R"(5: unknown key "fats"; did you mean "fast"?)"},
      {"    fast: 1", R"(5: unknown key "fast")"},
      {"    poll: {fast: soon}", "5: fast takes a time"},
      {"    silent_standby: deep", "5: silent_standby takes true or false"},
      {"    serial_number: AB1", "5: the 7700FullHD gives no serial number"},
      {"    poll: 5", "5: poll takes lines of"},
      {"    allow: [raww]", R"(5: allow doesn't take "raww"; did you mean "raw"?)"},
      {"    groups: [den]", "5: the group \"den\" is named like a display"},
      {"    groups: [a/b]", "5: \"a/b\" can't be an id"},
      {"    sources: {HDMI-A: none}", "5: a source can't be called \"None\""},
      {"    sources: {HDMI-A: hdmi b}", "5: \"hdmi b\" is a name of the source HDMI-B"},
      {"    sources: {HDMI-A: TV, VGA-A: tv}", "5: \"tv\" is a name of the source HDMI-A"},
      {"    sources: {HDMI-C: TV}", "5: the 7700FullHD has no source \"HDMI-C\"; did you mean"},
      {"    sources: {VGA-A: false, VGA-B: false}",
       "5: \"false\" is a name of the source VGA-A already; to hide it"},
      {"    hidden_sources: [VGA]", R"(5: the 7700FullHD has no source "VGA"; did you mean "VGA-A")"},
      {"    hidden_sources: VGA-A, VGA-B, HDMI-A, HDMI-B, S-Video, Composite, Component, Wireless Display, "
       "USB Display, USB Viewer",
       "5: hidden_sources has every source"},
      {"    scenes:\n      Film:\n        power: ON\n        video_mode: Flim",
       "8: video_mode takes Presentation,"},
      {"    scenes:\n      Film: {brightnes: 1}",
       R"(6: the 7700FullHD has no setting "brightnes"; did you mean)"},
      {"    scenes: {Film: {lamp_hours: 1}}", "5: lamp_hours can only be read"},
      {"    scenes: {Film: {password: ABCD}}", "5: password is a secret"},
      {"    scenes: {Film: {factory_reset: PRESS}}", "5: factory_reset is guarded"},
      {"    scenes: {Film: {menu: false}}", "5: menu is a button"},
      {"    scenes: {Film: {volume: }}", "5: volume needs a value: 0 to 20"},
      {"    scenes: {Film: {scene: Game}}", "5: a scene can't recall another"},
      {"    scenes: {power: ON}", R"(5: the scene "power" has no values; indent them)"},
      {"    scenes: [{name: Film}]", "5: write each scene as"},
      {"    scenes: {Film: [{power: ON}]}", "5: write each scene as"},
      {"    scenes: {Film: {}}", R"(5: the scene "Film" has no values)"},
      {"    scenes: {none: {volume: 1}}", "5: a scene can't be called \"None\""},
      {"    scenes: {A b: {volume: 1}, a-B: {volume: 2}}", R"(5: the scenes "A b" and "a-B" differ only)"},
      {R"(    name: "a\nb")", "5: name takes one line"},
      {with("two", "/dev/../dev/ttyUSB0"), R"(7: "two" is on the same port as "den")"},
      {with("den_", "/dev/x"), R"(5: the ids "den" and "den_" differ only in - and _)"},
      {with("den_pip", "/dev/x"), "would both have the entity den_pip_source"},
      {with("bridge", "/dev/x"), "5: \"bridge\" is taken"},
      {with("Two", "/dev/x"), "5: \"Two\" can't be an id"},
      {with("two", "COM3"), "7: the port \"COM3\" is a Windows name"},
      {with("two", "host:4661"), "7: the port \"host:4661\" needs tcp://"},
      {with("two", "tcp://host"), "7: the port \"tcp://host\" needs a host and a port"},
      {"  two: {model: 7700hd, port: /dev/x}", "5: unknown model \"7700hd\"; did you mean"},
      {"  two: {model: p4317q}", "5: two needs \"port\""},
      {"mqtt: {base_topic: a/#}", "5: base_topic takes a topic with no + or #"},
      {R"(mqtt: {base_topic: "a\uFFFF"})", "5: base_topic has a character that MQTT doesn't allow"},
      {"mqtt: {links: '[attic]'}", "5: links takes the name after"},
      {"mqtt: {server: http://a}", "5: the server \"http://a\" must be"},
      {"mqtt: {password_file: nonesuch}", "nonesuch: No such file"},
      {"log_level: loud", "5: log_level takes one of"},
  };
  for (const auto& [lines, message] : cases) EXPECT_THAT(fault_in(kDisplay + lines), HasSubstr(message));
  EXPECT_THAT(fault_in(""), HasSubstr("c.yaml:1: the file needs \"displays\""));
  EXPECT_THAT(fault_in("displays:\n  model: p4317q\n  port: /dev/x"),
              HasSubstr("2: a display needs a line with its id"));
}

TEST_F(Configuration, TakesTenThousandDisplaysAndNoMore) {
  std::string text = "displays:\n";
  for (int i = 1; i <= 10'000; ++i) {
    text += fmt::format("  d{0}: {{model: p4317q, port: 'tcp://h:{0}'}}\n", i);
  }
  EXPECT_EQ(read(text).displays.size(), 10'000U);
  EXPECT_THAT(fault_in(text + "  more: {}\n"), HasSubstr("the limit is 10000"));
}

}  // namespace
}  // namespace dell2mqtt::config
