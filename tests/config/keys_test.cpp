// Walks the tables of keys, so that a new key is held to all that the others are.

#include "dell2mqtt/config/keys.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/changes.hpp"
#include "support/paths.hpp"
#include "support/system.hpp"

namespace dell2mqtt::config {
namespace {

using testing::IsEmpty;
using testing::StartsWith;
using Values = std::map<std::string, std::string>;  // By path.

/// A value that is neither the key's default nor that in the file which the tests start from.
struct Sample {
  std::string text;
  Effect effect;
  std::string shown = text;  ///< As flatten() gives it. "@" stands for the file's folder, here and in `text`.
  Flags flags{};             ///< The same value on the command line.
};

const std::map<std::string, Sample>& samples() {
  using enum Effect;
  static const std::map<std::string, Sample> samples{
      {"mqtt.server", {"mqtts://b", Broker, "mqtts://b:8883", {.server = "mqtts://b"}}},
      {"mqtt.client_id", {"pi", Broker}},
      {"mqtt.username", {"me", Broker}},
      {"mqtt.password", {"hunter2", Broker, "********"}},
      {"mqtt.password_file", {"@secret", Broker, "********"}},
      {"mqtt.base_topic", {"av", Broker}},
      {"mqtt.ca_file", {"@secret", Broker}},
      {"mqtt.cert_file", {"@secret", Broker}},
      {"mqtt.key_file", {"@secret", Broker}},
      {"mqtt.verify", {"false", Broker}},
      {"mqtt.heartbeat", {"false", Broker}},
      {"mqtt.links", {"attic", InPlace}},
      {"homeassistant.enabled", {"false", Broker}},
      {"homeassistant.discovery_prefix", {"ha", Broker}},
      {"homeassistant.status_topic", {"ha/up", Broker}},
      {"web.listen", {"127.0.0.1:80", Restart}},
      {"web.password", {"hunter2", InPlace, "********"}},
      {"web.password_file", {"@secret", InPlace, "********"}},
      {"web.password_hash", {"pbkdf2-sha256:1:00:" + std::string(64, '0'), InPlace, "********"}},
      {"web.token", {"hunter2", InPlace, "********"}},
      {"web.token_file", {"@secret", InPlace, "********"}},
      {"web.token_hash", {std::string(64, '0'), InPlace, "********"}},
      {"web.frame_ancestors", {"http://ha:8123", InPlace}},
      {"web.edit", {"true", InPlace}},
      {"state_dir", {"@state", InPlace}},
      {"web.trusted_proxy", {"10.0.0.1", Restart}},
      {"web.url", {"http://pi", Restart}},
      {"bridge_id", {"attic", Restart}},
      {"log_level", {"debug", InPlace, "debug", {.log_level = "debug"}}},
      {"models_dir", {"@models", InPlace, "@models", {.models_dir = "@models"}}},
      {"displays.den.model", {"p5524q", Model, "p5524q", {.port = "/dev/a", .model = "p5524q", .id = "den"}}},
      {"displays.den.port", {"/dev/b", Port, "/dev/b", {.port = "/dev/b", .model = "p4317q", .id = "den"}}},
      {"displays.den.encryption_key", {std::string(43, 'A') + '=', Port, "********"}},
      {"displays.den.encryption_key_file",
       {"@key",
        Port,
        "********",
        {.port = "esphome://a", .model = "p4317q", .id = "den", .encryption_key_file = "@key"}}},
      {"displays.den.name", {"Study", InPlace}},
      {"displays.den.area", {"Attic", InPlace}},
      {"displays.den.baud", {"300", Port, "300", {.baud = 300}}},
      {"displays.den.groups", {"all", InPlace}},
      {"displays.den.allow", {"raw", InPlace, "raw", {.allow = {"raw"}}}},
      {"displays.den.sources", {"{DP: Desk}", InPlace, "DP=Desk"}},
      {"displays.den.hidden_sources", {"VGA", InPlace}},
      {"displays.den.scenes", {"{Dim: {brightness: 5}}", InPlace, "Dim=brightness=5"}},
      {"displays.den.silent_standby", {"true", InPlace, "true", {.silent_standby = true}}},
      {"displays.den.serial_number", {"AB1", InPlace}},
      {"displays.den.timeout", {"500ms", InPlace, "0.5"}},
      {"displays.den.gap", {"100ms", InPlace, "0.1"}},
      {"displays.den.poll.fast", {"0.25", InPlace}},
      {"displays.den.poll.slow", {"1min", InPlace, "60.0"}},
  };
  return samples;
}

/// What the tests need of a row of either table.
struct AnyKey {
  std::string path;  ///< From the file's top.
  std::string shown_at;
  std::string variable;
  std::string flag;
  Effect effect;
  bool is_a_displays;
};

std::vector<AnyKey> every_key() {
  std::vector<AnyKey> keys;
  for (const auto& key : bridge_keys()) {
    if (key.kind == Kind::Displays) continue;
    const auto path = key.path();
    const auto shown_at = key.kind == Kind::SecretFile ? path.substr(0, path.rfind("_file")) : path;
    keys.push_back({path, shown_at, variable_for(key), key.flag.name, key.effect, false});
  }
  for (const auto& key : display_keys()) {
    const auto path = "displays.den." + key.path();
    const auto shown_at = key.kind == Kind::SecretFile ? path.substr(0, path.rfind("_file")) : path;
    keys.push_back({path, shown_at, "", key.flag.name, key.effect, true});
  }
  return keys;
}

std::string replaced(std::string text, const std::string& part, const std::string& with) {
  const auto at = text.find(part);
  return at == std::string::npos ? text : text.replace(at, part.size(), with);
}

std::string text_of(const yaml::Node& node) {
  auto text = node.is_null() ? "" : node.scalar;
  for (const auto& item : node.children)
    text += (node.type == yaml::Node::Type::Map ? item.key + '=' : "") + text_of(item);
  return text;
}

/// A list's items, the names of sources, and the scenes each become one text.
void flatten(const yaml::Node& map, const std::string& above, Values& values) {
  for (const auto& node : map.entries()) {
    if (node.type == yaml::Node::Type::Map && node.key != "sources" && node.key != "scenes") {
      flatten(node, above + node.key + '.', values);
    } else {
      values[above + node.key] = text_of(node);
    }
  }
}

Values flatten(const std::string& text) {
  Values values;
  flatten(yaml::parse(text, "text"), "", values);
  return values;
}

std::string as_yaml(const Values& values) {
  std::string text;
  std::vector<std::string> open;
  for (const auto& [path, value] : values) {
    const auto names = split(path, '.');
    const auto shared = static_cast<std::size_t>(std::ranges::mismatch(open, names).in1 - open.begin());
    for (auto depth = shared; depth < names.size(); ++depth) {
      text += '\n' + std::string(2 * depth, ' ') + names[depth] + ':';
    }
    text += ' ' + value;
    open = names;
  }
  return text;
}

std::string source_file(const std::string& name) { return test::read_file(test::source_dir() / name); }

class EachKey : public testing::TestWithParam<AnyKey> {
 protected:
  void SetUp() override {
    ASSERT_TRUE(samples().contains(key.path)) << "give the key a sample";
    sample = samples().at(key.path);
    for (auto* text :
         {&sample.text, &sample.shown, &sample.flags.models_dir, &sample.flags.encryption_key_file}) {
      *text = replaced(*text, "@", folder / "");
    }
    folder.write("secret", "hunter2\n");
    folder.write("key", std::string(43, 'A') + "=\n");
    folder.write("models/notes.txt", "");
  }

  /// The file that the tests start from, with `more`. It is such that any one sample may be added.
  Config load_with(Values more, const Flags& flags = {}, const Environment& environment = {}) const {
    more.insert(
        {{"mqtt.server", "mqtts://a"},
         {"mqtt.cert_file", folder.write("cert", "")},
         {"displays.den.model", "p4317q"},
         {"displays.den.port", key.path.find("encryption") == std::string::npos ? "/dev/a" : "esphome://a"}});
    return load(yaml::parse(as_yaml(more), folder / "c.yaml"), flags, environment);
  }

  Config changed() const { return load_with({{key.path, sample.text}}); }

  const AnyKey& key = GetParam();
  test::TempDir folder;
  Sample sample{};
};

TEST_P(EachKey, IsReadAndChangesOnlyItsOwnLineOfCheck) {
  auto expected = flatten(to_json(load_with({})));
  ASSERT_NE(expected.at(key.shown_at), sample.shown);
  expected[key.shown_at] = sample.shown;
  EXPECT_EQ(flatten(to_json(changed())), expected);
  EXPECT_THAT(to_json(changed()), Not(testing::HasSubstr("hunter2")));
}

TEST_P(EachKey, IsSeenByAReload) {
  EXPECT_EQ(key.effect, sample.effect);
  const auto running = load_with({});
  const auto next = changed();
  const auto change = compare(running.displays.at(0), next.displays.at(0));
  EXPECT_EQ(change.any(), key.is_a_displays);
  EXPECT_EQ(change.in_place, key.is_a_displays && sample.effect == Effect::InPlace);
  EXPECT_EQ(change.model, sample.effect == Effect::Model);
  EXPECT_EQ(change.port, sample.effect == Effect::Port);
  EXPECT_EQ(changes_connection(running, next), sample.effect == Effect::Broker);
  auto applied = next;
  const auto waiting = hold_until_restart(running, applied);
  EXPECT_EQ(to_json(applied), to_json(sample.effect == Effect::Restart ? running : next));
  if (sample.effect == Effect::Restart) {
    EXPECT_THAT(waiting, testing::ElementsAre(StartsWith(key.shown_at)));
  } else {
    EXPECT_THAT(waiting, IsEmpty());
  }
}

TEST_P(EachKey, IsUnchangedWhenReadAgain) {
  const auto running = changed();
  auto next = changed();
  EXPECT_FALSE(changes_connection(running, next));
  EXPECT_FALSE(compare(running.displays.at(0), next.displays.at(0)).any());
  EXPECT_THAT(hold_until_restart(running, next), IsEmpty());
}

TEST_P(EachKey, HasAVariableUnlessItIsADisplays) {
  ASSERT_EQ(key.variable.empty(), key.is_a_displays);
  if (key.is_a_displays) return;
  EXPECT_EQ(lower(key.variable), "dell2mqtt_" + replaced(key.path, ".", "_"));
  // The file's value would be a fault, if it were read.
  const auto config = load_with({{key.shown_at, "[a]"}}, {}, {{key.variable, sample.text}});
  EXPECT_EQ(to_json(config), to_json(changed()));
  EXPECT_FALSE(changes_connection(config, changed()));
}

TEST_P(EachKey, IsSetByItsFlagIfItHasOne) {
  const auto expected = key.flag.empty() ? load_with({}) : changed();
  EXPECT_EQ(to_json(load_with({}, sample.flags)), to_json(expected));
  if (key.flag.empty()) return;
  EXPECT_EQ(key.flag, "--" + join(split(split(key.path, '.').back(), '_'), "-"));
  EXPECT_EQ(to_json(load_with({}, sample.flags, {{key.variable, "#"}})), to_json(expected));
}

INSTANTIATE_TEST_SUITE_P(Keys, EachKey, testing::ValuesIn(every_key()),
                         [](const auto& test) { return join(split(test.param.path, '.'), "_"); });

/// Each key's path, with `display` before a display's.
std::set<std::string> paths_with(const std::string& display) {
  std::set<std::string> paths;
  for (const auto& key : every_key()) paths.insert(replaced(key.path, "displays.den.", display));
  return paths;
}

std::set<std::string> paths_in(const Values& values) {
  std::set<std::string> paths;
  for (const auto& [path, value] : values) paths.insert(path);
  return paths;
}

TEST(Keys, EachStandsOnceAndNoSampleIsLeftOver) {
  EXPECT_EQ(paths_with("").size(), every_key().size());
  EXPECT_EQ(samples().size(), every_key().size());
}

TEST(Keys, EachTellsAnEditorWhatItIsFor) {
  for (const auto& key : bridge_keys()) EXPECT_THAT(key.help, testing::EndsWith(".")) << key.path();
  for (const auto& key : display_keys()) EXPECT_THAT(key.help, testing::EndsWith(".")) << key.path();
}

TEST(Keys, TheExampleFileHasThemAll) {
  std::string text;
  for (const auto& line : split(source_file("config/dell2mqtt.example.yaml"), '\n')) {
    const auto bare = trim(line).starts_with("# ") ? replaced(line, "# ", "") : line;
    const auto word = split(std::string(trim(bare)) + ' ', ' ').front();
    if (word.ends_with(':') && word != "yaml-language-server:") text += bare + '\n';
  }
  EXPECT_EQ(paths_in(flatten(text)), paths_with("displays.cinema."));
}

/// The keys that a row of the manual names. "`mqtt.username`, `password`" is two keys of one section, and a
/// default such as "`{fast: 2}`" names the keys of a section.
std::vector<std::string> keys_in_row(const std::string& row) {
  const auto cells = split(row, '|');
  const auto words = split(cells.at(1), '`');
  std::vector<std::string> keys;
  if (trim(cells.at(2)).starts_with("`{")) {
    for (const auto& [name, value] : flatten(split(cells[2], '`').at(1)))
      keys.push_back(words.at(1) + '.' + name);
    return keys;
  }
  const auto section = words.at(1).substr(0, words[1].find('.') + 1);
  for (std::size_t i = 1; i < words.size(); i += 2) keys.push_back(i == 1 ? words[i] : section + words[i]);
  return keys;
}

TEST(Keys, TheManualHasThemAll) {
  std::set<std::string> documented;
  bool is_in_keys = false;
  for (const auto& line : split(source_file("docs/configuration.md"), '\n')) {
    if (line.starts_with("## ")) is_in_keys = line == "## Keys";
    if (!is_in_keys || !line.starts_with("| `")) continue;
    for (const auto& key : keys_in_row(line)) documented.insert(key);
  }
  auto expected = paths_with("");
  expected.insert("displays");
  EXPECT_EQ(documented, expected);
}

TEST(Keys, TheAddOnHasAllButThoseThatItDecides) {
  const auto manifest = yaml::read_file(test::source_dir() / "packaging/addon/manifest.yaml");
  Values options;
  flatten(manifest.require("schema"), "", options);
  flatten(manifest.require("schema").require("displays").items().at(0), "displays.", options);
  options.erase("displays");
  options.erase("displays.id");
  std::set<std::string> offered;
  for (const auto& path : paths_in(options)) offered.insert(replaced(path, "poll_", "poll."));

  auto expected = paths_with("displays.");
  // Ingress decides who reaches the console, the password is an option, and the folders are fixed.
  for (const auto* path :
       {"web.listen", "web.password", "web.password_file", "web.trusted_proxy", "web.password_hash",
        "web.token", "web.token_file", "web.token_hash", "web.edit", "web.frame_ancestors",
        "displays.encryption_key_file", "mqtt.password_file", "models_dir", "state_dir"}) {
    EXPECT_EQ(expected.erase(path), 1U) << path;
  }
  EXPECT_EQ(offered, expected);
}

}  // namespace
}  // namespace dell2mqtt::config
