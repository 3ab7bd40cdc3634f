// The saved file: what may go in it, and how it lies under the user's.

#include "dell2mqtt/config/edit.hpp"

#include <sys/resource.h>

#include <csignal>
#include <thread>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/config/describe.hpp"
#include "dell2mqtt/config/secrets.hpp"
#include "support/paths.hpp"
#include "support/system.hpp"

namespace dell2mqtt::config {
namespace {

using testing::HasSubstr;
using Cause = EditError::Cause;
using Part = Edit::Part;

class Editing : public testing::Test {
 protected:
  Editing() { write_users(""); }

  void write_users(const std::string& text) {
    flags.config_file = folder.write("dell2mqtt.yaml", "web: {listen: 'localhost:1', edit: true}\n" + text);
  }
  static Edit display(const std::string& id, const std::optional<std::string>& keys) {
    const auto is_listed = [](const std::string& port) { return port == "/dev/listed"; };
    return {.part = Part::Display, .id = id, .keys = keys, .is_listed = is_listed};
  }
  static Edit broker(const std::string& keys) { return {.part = Part::Mqtt, .keys = keys}; }
  Config make(const Edit& edit) const { return save(edit, flags, environment); }
  Config loaded() const { return load(flags, environment); }
  std::string saved() const { return std::filesystem::exists(file) ? test::read_file(file) : "none"; }

  /// Gives its message.
  std::string expect_error(const Edit& edit, Cause cause, const std::string& key) const {
    const auto before = saved();
    try {
      make(edit);
    } catch (const EditError& error) {
      EXPECT_EQ(error.cause, cause) << error.what();
      EXPECT_EQ(error.key, key) << error.what();
      EXPECT_EQ(saved(), before);
      return error.what();
    }
    ADD_FAILURE() << "it was saved: " << edit.keys.value_or("");
    return {};
  }

  test::TempDir folder;
  std::string file = folder / "dell2mqtt.state/saved.json";
  Flags flags;
  Environment environment;
  std::string den = R"({"model": "p4317q", "port": "tcp://a:1"})";
};

TEST_F(Editing, WhatIsTypedStaysTextInTheSavedFileAndInTheDownload) {
  for (const std::string text : {"null", "~", "a: b # c", R"("q" 'r' \n)", "*x &y !z", "{{ 1 }}", "```", "<<",
                                 "007", "\u201Cx\u201D", "a:\u00A0b", "\U0001F511 \u2028 \uFEFF."}) {
    make(display(
        "null",
        dump({{"model", "p4317q"}, {"port", "/dev/listed"}, {"name", text}, {"sources", {{"DP", text}}}})));
    make(broker(dump({{"username", text}, {"password", ' ' + text + '\n'}})));
    const auto config = loaded();
    EXPECT_EQ(config.mqtt.password, ' ' + text + '\n');
    const auto download = to_yaml(config) + to_yaml(config.displays.at(0), *config.origins);
    for (const auto& each : {config, load(yaml::parse(download, "download"), {}, {})}) {
      EXPECT_EQ(each.displays.at(0).name, text);
      EXPECT_EQ(each.displays.at(0).unit.source_names.at("DP"), text);
      EXPECT_EQ(each.mqtt.username, text);
    }
  }
  EXPECT_EQ(std::filesystem::status(file).permissions(), std::filesystem::perms(0600));
}

TEST_F(Editing, AFaultNamesItsKeyAndChangesNothing) {
  make(display("den", den));
  const std::map<std::string, Json> faults{{"baud", {{"baud", 7}}},
                                           {"model", {{"model", "p4317x"}}},
                                           {"nme", {{"nme", "a"}}},
                                           {"name", {{"name", "a\nb"}}},
                                           {"groups", {{"groups", {"den"}}}},
                                           {"poll", {{"poll", 1}}},
                                           {"poll.fast", {{"poll", {{"fast", 0}}}}},
                                           {"sources.DP", {{"sources", {{"DP", "None"}}}}},
                                           {"port", {{"port", "tcp://a:1"}}}};
  for (const auto& [key, fault] : faults) {
    Json keys{{"model", "p4317q"}, {"port", "tcp://b:1"}};
    keys.update(fault);
    expect_error(display("hall", dump(keys)), Cause::Invalid, "displays.hall." + key);
  }
  expect_error(display("hall", R"({"model": "p4317q"})"), Cause::Invalid, "displays.hall.port");
  for (const auto& body : {std::string(), std::string("[]"), std::string("{"), std::string(9000, '[')})
    expect_error(display("hall", body), Cause::Invalid, "displays.hall");
  for (const std::string id : {"Hall", "bridge", ""})
    expect_error(display(id, R"({"model": "p4317q", "port": "tcp://b:1"})"), Cause::Invalid,
                 "displays." + id);
  expect_error(broker(R"({"base_topic": "a/#"})"), Cause::Invalid, "mqtt.base_topic");
  expect_error(display("hall", std::nullopt), Cause::Missing, "displays.hall");
}

TEST_F(Editing, NamesNoPathButAListedPort) {
  for (const auto* port : {"/etc/passwd", "/dev/listed/../null", "listed", "~/a"}) {
    expect_error(display("den", dump({{"model", "p4317q"}, {"port", port}})), Cause::Forbidden,
                 "displays.den.port");
  }
  for (const std::string key : {"password_file", "ca_file", "cert_file", "key_file"})
    expect_error(broker(dump({{key, flags.config_file}})), Cause::Forbidden, "mqtt." + key);

  auto unplugged = display("den", R"({"model": "p4317q", "port": "/dev/listed"})");
  make(unplugged);
  unplugged.is_listed = [](const std::string& /*port*/) { return false; };
  EXPECT_NO_THROW(make(unplugged));
}

TEST_F(Editing, WhatTheUserSetsWinsAndIsLockedButMayBeAddedTo) {
  make(broker(R"({"base_topic": "saved", "client_id": "saved"})"));
  write_users(
      "mqtt: {base_topic: file}\ndisplays:\n  den: {model: Dell P4317Q, port: a, poll: {fast: 500ms}}");
  environment["DELL2MQTT_MQTT_CLIENT_ID"] = "variable";
  flags.baud = 300;
  EXPECT_EQ(loaded().topics.base, "file");
  EXPECT_EQ(loaded().mqtt.client_id, "variable");

  EXPECT_THAT(expect_error(broker(R"({"base_topic": "a"})"), Cause::Locked, "mqtt.base_topic"),
              HasSubstr("dell2mqtt.yaml:2"));
  EXPECT_THAT(expect_error(broker(R"({"client_id": "a"})"), Cause::Locked, "mqtt.client_id"),
              HasSubstr("DELL2MQTT_MQTT_CLIENT_ID"));
  expect_error(display("den", R"({"model": "p5524q"})"), Cause::Locked, "displays.den.model");
  expect_error(display("den", R"({"poll": {"fast": 1}})"), Cause::Locked, "displays.den.poll.fast");
  expect_error(display("new", R"({"model": "p5524q", "port": "tcp://a:1", "baud": 600})"), Cause::Locked,
               "displays.new.baud");
  expect_error(display("den", std::nullopt), Cause::Locked, "displays.den");

  const auto config = make(display("den", R"({"model": "p4317q", "poll": {"fast": 0.5, "slow": 9}})"));
  EXPECT_EQ(config.displays.at(0).slow_poll, 9s);
  EXPECT_EQ(Json::parse(saved())["displays"], Json::parse(R"({"den": {"poll": {"slow": 9}}})"));
  const auto keys = describe_keys(config.displays.at(0), *config.origins);
  for (const auto& [key, source] :
       {std::pair{"model", "file"}, {"baud", "flag"}, {"poll.slow", "saved"}, {"gap", "default"}})
    EXPECT_EQ(keys[key]["source"], source);

  write_users("");
  EXPECT_EQ(loaded().displays.size(), 0U) << "what was added to it is no display";
}

TEST_F(Editing, AStoredPasswordGoesToNoNewServer) {
  make(broker(R"({"server": "mqtts://a", "username": "me", "password": "hunter2"})"));
  EXPECT_EQ(make(broker(R"({"server": "mqtts://a:8883", "username": "you"})")).mqtt.password, "hunter2");
  for (const auto* keys :
       {R"({"server": "mqtts://b", "username": "me"})", R"({"server": "a:8883", "username": "me"})",
        R"({"username": "me", "password": "********"})",
        R"({"server": "mqtts://a", "username": "me", "verify": false})"})
    expect_error(broker(keys), Cause::Invalid, "mqtt.password");

  write_users("mqtt: {server: b}");
  EXPECT_EQ(loaded().mqtt.password, "");
  EXPECT_EQ(make(broker(R"({"username": "me"})")).mqtt.password, "");
  EXPECT_EQ(make(broker(R"({"username": "me", "password": "anew"})")).mqtt.password, "anew");
  EXPECT_EQ(make(broker(R"({"username": "me", "password": ""})")).mqtt.password, "");

  write_users("");
  environment["DELL2MQTT_MQTT_PASSWORD"] = "hunter2";
  expect_error(broker(R"({"server": "c"})"), Cause::Locked, "mqtt.server");
  expect_error(broker(R"({"password": "hunter2"})"), Cause::Locked, "mqtt.password");
}

TEST_F(Editing, TheConsolesPasswordIsSavedAsASaltedHash) {
  expect_error({.part = Part::Password, .keys = R"({"password": "short"})"}, Cause::Invalid, "web.password");
  const Edit edit{.part = Part::Password, .keys = R"({"password": "hunter22"})"};
  const auto hash = make(edit).web.password_hash;
  EXPECT_THAT(saved(), Not(HasSubstr("hunter22")));
  EXPECT_TRUE(matches_hash("hunter22", hash));
  EXPECT_FALSE(matches_hash("hunter23", hash));
  EXPECT_NE(make(edit).web.password_hash, hash);

  environment["DELL2MQTT_WEB_PASSWORD"] = "other";
  EXPECT_EQ(loaded().web.password_hash, "");
  expect_error(edit, Cause::Locked, "web.password");
}

TEST_F(Editing, TwoWhoEditAtOnceLoseNothingInSilence) {
  auto first = display("den", den);
  first.must_be_new = true;
  first.revision = make(first).origins->revision("displays.den");
  expect_error(first, Cause::Outdated, "displays.den");
  first.must_be_new = false;
  make(display("den", R"({"model": "p4317q", "port": "tcp://a:1", "name": "Other"})"));
  expect_error(first, Cause::Outdated, "displays.den");

  std::vector<std::jthread> others;
  for (int port = 2; port < 10; ++port) {
    const auto number = std::to_string(port);
    others.emplace_back([this, number] {
      make(display(number, dump({{"model", "p4317q"}, {"port", "tcp://a:" + number}})));
    });
  }
  others.clear();
  EXPECT_EQ(loaded().displays.size(), 9U);
}

TEST_F(Editing, TheBridgeKeepsItsIdAsDisplaysComeAndGo) {
  auto edit = display("den", den);
  edit.bridge_id = loaded().topics.bridge_id;
  EXPECT_EQ(make(edit).topics.bridge_id, "dell2mqtt");
  write_users("displays: {first: {model: p4317q, port: a}}");
  EXPECT_EQ(loaded().topics.bridge_id, "dell2mqtt");
}

TEST_F(Editing, AFileOfVersion1OpensWhole) {
  folder.write("dell2mqtt.state/saved.json",
               test::read_file(test::source_dir() / "tests/data/saved/version-1.json"));
  const auto config = loaded();
  EXPECT_TRUE(matches_hash("long enough", config.web.password_hash));
  EXPECT_EQ(config.mqtt.password, "hunter2");
  auto stored = Json::parse(saved()).flatten();
  for (const auto* path : {"/version", "/mqtt/password", "/web/password_hash"}) stored.erase(path);
  const auto today = Json::parse(to_json(config)).flatten();
  for (const auto& entry : stored.items()) EXPECT_EQ(today.at(entry.key()), entry.value()) << entry.key();
}

TEST_F(Editing, ADamagedFileIsNamedAndKept) {
  for (const auto* text :
       {"", R"({"version": 1, "mqtt": {"password": "hunter2)", "[]", "{}", R"({"version": 2})",
        R"({"version": 1, "displays": 3})", R"({"version": 1, "displays": {"den": 3}})"}) {
    folder.write("dell2mqtt.state/saved.json", text);
    EXPECT_THAT([&] { loaded(); },
                testing::ThrowsMessage<UsageError>(AllOf(HasSubstr(file), Not(HasSubstr("hunter2")))));
    EXPECT_THAT(expect_error(broker("{}"), Cause::FaultyFile, ""), HasSubstr(file));
  }
}

TEST_F(Editing, AFaultInTheUsersFileIsNamedAsSuch) {
  write_users("displays: {hall: {model: nothing, port: a}}");
  EXPECT_THAT(expect_error(display("den", den), Cause::FaultyFile, ""), HasSubstr("dell2mqtt.yaml:2"));
}

TEST_F(Editing, AKeyIsNamedWholeThoughItHasAColon) {
  expect_error(broker(R"({"a: b": 1})"), Cause::Invalid, "mqtt.a: b");
}

TEST_F(Editing, AWriteThatFailsHalfWayLeavesTheOldFile) {
  make(display("den", den));
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{20, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const auto message = expect_error(broker(R"({"server": "a"})"), Cause::Unwritable, "");
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(message, HasSubstr(file));
  EXPECT_FALSE(std::filesystem::exists(file + ".new"));
}

}  // namespace
}  // namespace dell2mqtt::config
