#include "config/schema/encryption_key.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "config/sources/layers.hpp"
#include "dell2mqtt/base/error.hpp"

namespace dell2mqtt::config {
namespace {

using testing::HasSubstr;
using testing::Not;

const std::string kEspKey = "+//7//v/+//7//v/+//7//v/+//7//v/+//7//v/+/8=";
const std::string kOtherEspKey = std::string(43, 'A') + '=';

/// With this as what the console has saved of it.
link::Address port_of(const std::string& keys, const Json& saved = Json::object()) {
  Layers layers;
  layers.file = yaml::parse("displays: {den: {model: p4317q, " + keys + "}}", "c.yaml");
  layers.saved = {{"displays", {{"den", saved}}}};
  return load(layers).displays.at(0).port;
}

TEST(EsphomeUrl, IsWrittenSoThatItReadsTheSame) {
  const auto port = port_of("port: 'ESPHome://Box.local?port_name=A%2BB %26+50%?key=" + kEspKey + "'");
  EXPECT_EQ(port, (link::Address{link::Address::Scheme::Esphome, "box.local", 6053, "A+B & 50%", kEspKey}));
  EXPECT_EQ(link::with_key(link::parse_address(to_string(port)), kEspKey), port);
}

TEST(EsphomeUrl, GivesNoKeyAwayInAFault) {
  for (const auto& [keys, cause] : std::vector<std::pair<std::string, std::string>>{
           {"port: 'esphome://box/?psk=" + kEspKey + "'", "takes only port_name and noise_psk"},
           {"port: 'esphome://box/?" + kEspKey + "'", "takes only port_name and noise_psk"},
           {"port: 'esphome://box/?key=" + kEspKey.substr(1) + "'", "44 characters"},
           {"port: 'esphome://box/?port_name=A key=" + kEspKey + "'", "needs & between"},
           {"port: 'esphome://" + kEspKey + "@box'", "must be like"},
           {"port: 'esphome:/box/?key=" + kEspKey + "'", "must start with esphome://"},
           {"port: 'box/?noise_psk=" + kEspKey + "'", "must start with esphome://"},
           {"port: 'esphme://box/?key=" + kEspKey + "'", "must be a path"},
           {"port: 'tcp://box:1/?key=" + kEspKey + "'", "needs a host and a port"},
           {"port: 'tcp://box:1', encryption_key: '" + kEspKey + "'", "only a port with esphome://"},
           {"port: 'esphome://box', encryption_key: '" + kEspKey + "x'", "44 characters"},
           {"port: 'esphome://box', encryption_key_file: '" + kEspKey + "'", "the name of a file"},
           {"port: 'esphome://box?key=" + kOtherEspKey + "', encryption_key: '" + kEspKey + "'",
            "give only one"}}) {
    const auto read = [&keys = keys] { port_of(keys); };
    EXPECT_THAT(read, testing::ThrowsMessage<UsageError>(AllOf(HasSubstr(cause), Not(HasSubstr("7/")))))
        << keys;
  }
}

TEST(EsphomeUrl, LeadsToOneDisplayHoweverItIsSpelled) {
  const auto load_two = [](const std::string& first, const std::string& second) {
    const auto display = [](const auto& name) {
      return "{model: p4317q, port: 'esphome://box?port_name=" + name + "'}";
    };
    return load(yaml::parse("displays: {a: " + display(first) + ", b: " + display(second) + "}", "c.yaml"),
                {}, {});
  };
  EXPECT_EQ(load_two("Port 1", "Port 2").displays.size(), 2U);
  for (const auto& names : {std::pair{"Port 1", "port-1"}, {"", "Port 1"}, {"Port 1", ""}}) {
    EXPECT_THAT([&] { load_two(names.first, names.second); },
                testing::ThrowsMessage<UsageError>(HasSubstr("is on the same port as")));
  }
}

TEST(SavedKey, GivesWayToTheUsersFile) {
  const Json saved{{"encryption_key", kEspKey}};
  EXPECT_EQ(port_of("port: 'esphome://box'", saved).key, kEspKey);
  EXPECT_EQ(port_of("port: 'esphome://box?key=" + kOtherEspKey + "'", saved).key, kOtherEspKey);
  EXPECT_EQ(port_of("port: /dev/a", saved).key, "");
}

TEST(SavedKey, LeavesTheUrlAndStaysUntilItIsTakenOutOrOfNoUse) {
  const auto admitted = [](Json keys) {
    prepare_encryption_key(keys, {{"encryption_key", kEspKey}});
    return keys;
  };
  const std::string port = "esphome://box:6053";
  EXPECT_EQ(admitted({{"port", port + "?key=" + kOtherEspKey}}),
            Json({{"port", port}, {"encryption_key", kOtherEspKey}}));
  EXPECT_EQ(admitted({{"port", port}})["encryption_key"], kEspKey);
  EXPECT_EQ(admitted({{"port", port}, {"encryption_key", kSecretMask}})["encryption_key"], kEspKey);
  EXPECT_EQ(admitted({{"port", port}, {"encryption_key", ""}}), Json({{"port", port}}));
  EXPECT_EQ(admitted({{"port", "tcp://box:1"}}), Json({{"port", "tcp://box:1"}}));
}

}  // namespace
}  // namespace dell2mqtt::config
