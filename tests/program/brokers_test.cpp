#include "program/brokers.hpp"

#include <fmt/core.h>

#include "support/paths.hpp"
#include "support/proxy.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST_F(Brokers, APasswordOfAnyCharactersFromAFileOrTheEnvironment) {
  const std::string password = R"( pä$$ "w#r'd\:@/% )";
  add_listener(password_settings(password));
  connect(server_at("mqtt"));
  EXPECT_TRUE(bridge->says("the broker wants a user name and a password"));
  connect(server_at("mqtt") + ", username: dell2mqtt, password: hunter2");
  EXPECT_TRUE(bridge->says("wrong user name or password"));
  EXPECT_THAT(bridge->err(), Not(HasSubstr("hunter2")));

  connect(server_at("mqtt") +
          ", username: dell2mqtt, password_file: " + folder.write("secret", password + "\n"));
  expect_working();
  variables = {"DELL2MQTT_MQTT_PASSWORD=" + password};
  connect(server_at("mqtt") + ", username: dell2mqtt", variables);
  expect_working();
}

TEST_F(Brokers, AFailedLoginSaysWhatMayHaveBecomeOfThePassword) {
  add_listener(password_settings("a #b"));
  connect(server_at("mqtt") + ", username: dell2mqtt,\n  password: a #b\n  ");
  EXPECT_TRUE(bridge->says("wrong user name or password; " + file +
                           ":2: the rest of that line, from its #, was taken for a comment"));
  connect(server_at("mqtt"), {"DELL2MQTT_MQTT_USERNAME=\"dell2mqtt\"", "DELL2MQTT_MQTT_PASSWORD=\"a #b\""});
  EXPECT_TRUE(bridge->says("DELL2MQTT_MQTT_PASSWORD: the password has quotes around it"));
  EXPECT_THAT(bridge->err(), Not(HasSubstr("a #b")));

  variables = {"DELL2MQTT_MQTT_USERNAME=\"dell2mqtt\"", "DELL2MQTT_MQTT_PASSWORD=a #b",
               "DELL2MQTT_MQTT_BASE_TOPIC=\"av\""};
  connect(server_at("mqtt"), variables);
  EXPECT_TRUE(peer->sees("av/den/availability", "online"));
}

TEST_F(Brokers, AProxyInTheEnvironmentIsPassedBy) {
  add_listener(tls_settings());
  const Proxy proxy(broker.port());
  const auto url = fmt::format("http://127.0.0.1:{}", proxy.port());
  variables = {"http_proxy=" + url, "https_proxy=" + url, "no_proxy=127.0.0.1"};
  connect(fmt::format("server: '{}'", second->url()), variables);
  expect_working();
  connect(server_at("mqtts") + ", ca_file: ca.pem", variables);
  expect_working();
  EXPECT_EQ(proxy.connections(), 0);
}

class OnlyIpv6 : public Brokers, public testing::WithParamInterface<const char*> {};

TEST_P(OnlyIpv6, WorksByANameWithTwoAddressesAndByNumber) {
  const std::string scheme = GetParam();
  const bool is_tls = scheme == "mqtts" || scheme == "wss";
  add_listener((is_tls ? tls_settings() : "allow_anonymous true\n") +
                   (scheme[0] == 'w' ? "protocol websockets\n" : ""),
               "::1");
  variables = {
      "LD_PRELOAD=libnss_wrapper.so", "NSS_WRAPPER_DISABLE_DEEPBIND=1",
      "ASAN_OPTIONS=verify_asan_link_order=0",
      "NSS_WRAPPER_HOSTS=" + folder.write("hosts", "127.0.0.1 localhost other\n::1 localhost other\n")};
  const std::string ca = is_tls ? ", ca_file: ca.pem" : "";
  for (const auto* host : {"localhost", "[::1]"}) {
    connect(server_at(scheme, host) + ca, variables);
    expect_working();
    EXPECT_THAT(stop(), Not(HasSubstr("warning")));
  }
  if (!is_tls) return;
  connect(server_at(scheme, "other") + ca, variables);
  EXPECT_TRUE(bridge->says("wrong host name"));
}

INSTANTIATE_TEST_SUITE_P(Brokers, OnlyIpv6, testing::Values("mqtt", "mqtts", "ws", "wss"),
                         [](const auto& info) { return info.param; });

TEST_F(Brokers, OneThatDictatesTheClientId) {
  add_listener("allow_anonymous true\nclientid_prefixes peer-\n");
  connect(server_at("mqtt"));
  EXPECT_TRUE(bridge->says("mqtt.client_id"));
  connect(server_at("mqtt") + ", client_id: peer-av");
  expect_working();
  EXPECT_EQ(run(program({"forget", "--config", file, "old"})).status, 0);
  EXPECT_EQ(outcome("den/volume/set", "1"), "ok");
  EXPECT_EQ(count_of(" as peer-av (", second->process().err()), 1U);
}

TEST_F(Brokers, TheAclInTheDocsIsEnough) {
  const auto page = read_file(source_dir() / "docs/brokers.md");
  const auto start = page.find("user dell2mqtt");
  ASSERT_NE(start, std::string::npos);
  add_listener(password_settings("x") + "acl_file " +
               folder.write("acl", page.substr(start, page.find("```", start) - start)));
  connect(server_at("mqtt") + ", username: dell2mqtt, password: x");
  expect_working();
  peer->await("homeassistant/device/dell2mqtt_den/config", 0);
  peer->forget();
  peer->publish({"homeassistant/status", "online"});
  peer->await(topic("den/availability"), 0);
  EXPECT_THAT(bridge->err(), Not(HasSubstr("warning")));
}

TEST_F(Brokers, TlsChecksTheChainAndTheHostName) {
  add_listener(tls_settings());
  connect(server_at("mqtts"));
  EXPECT_TRUE(bridge->says("unknown CA"));
  connect(server_at("mqtts", "127.0.0.1") + ", ca_file: ca.pem");
  EXPECT_TRUE(bridge->says("wrong host name"));
  connect(server_at("mqtt"));
  EXPECT_TRUE(bridge->says("does it want mqtts://"));
  EXPECT_EQ(peer->count(topic("den/availability")), 0U);

  connect(server_at("mqtts") + ", ca_file: ca.pem");
  expect_working();
  connect(server_at("mqtts", "127.0.0.1") + ", verify: false");
  expect_working();
  variables = {"SSL_CERT_FILE=" + folder / "ca.pem"};
  connect(server_at("mqtts"), variables);
  expect_working();
}

TEST_F(Brokers, AKeyWithAPassphraseIsNamedAndNotAskedFor) {
  add_listener(tls_settings());
  make_certificate("bridge", "ca");
  ASSERT_EQ(run({"openssl", "pkey", "-in", folder / "bridge.key", "-aes128", "-passout", "pass:word", "-out",
                 folder / "locked.key"})
                .status,
            0);
  connect(server_at("mqtts") + ", ca_file: ca.pem, cert_file: bridge.pem, key_file: locked.key");
  EXPECT_TRUE(bridge->says("its unencrypted key"));
  EXPECT_THAT(stop(), Not(HasSubstr("pass phrase")));
}

TEST_F(Brokers, APortForWebSocketsIsNamedAsSuch) {
  add_listener("allow_anonymous true\nprotocol websockets\n");
  connect(server_at("mqtt"));
  EXPECT_TRUE(bridge->says("it wants ws://"));
}

TEST_F(Brokers, ClientCertificates) {
  add_listener(tls_settings() + "require_certificate true\n");
  make_certificate("bridge", "ca");
  make_certificate("stranger");
  const auto tls = server_at("mqtts") + ", ca_file: ca.pem";
  connect(tls);
  EXPECT_TRUE(bridge->says("wants a client certificate"));
  connect(tls + ", cert_file: stranger.pem, key_file: stranger.key");
  EXPECT_TRUE(bridge->says("refuses our client certificate"));
  connect(tls + ", cert_file: bridge.pem, key_file: stranger.key");
  EXPECT_TRUE(bridge->says("aren't a PEM certificate and its unencrypted key"));
  connect(server_at("mqtts") + ", cert_file: ca.pem");
  EXPECT_TRUE(bridge->says("the broker's CA goes in ca_file"));
  connect(tls + ", cert_file: bridge.pem, key_file: bridge.key");
  expect_working();
}

TEST_F(Brokers, WebSockets) {
  add_listener("allow_anonymous true\nprotocol websockets\n");
  connect(server_at("ws", "127.0.0.1"));
  expect_working();
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Brokers, WebSocketsOverTls) {
  add_listener(tls_settings() + "protocol websockets\n");
  connect(server_at("wss") + ", ca_file: ca.pem");
  expect_working();
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Brokers, OneThatSpeaksOnly311) {
  Proxy proxy(broker.port());
  proxy.refuses_mqtt5 = true;
  port = proxy.port();
  peer->publish({topic("den/power/set"), "OFF", true});
  connect(server_at("mqtt", "127.0.0.1"));
  expect_working();
  EXPECT_THAT(broker.process().err(), HasSubstr("as dell2mqtt:den (p2, c1"));
  EXPECT_EQ(outcome("den/volume/set", std::string(100'000, '1')), "too_large");
  EXPECT_EQ(simulator->value("power"), "ON");
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Brokers, AnotherBridgeWithTheSameIdIsNamedAsTheCause) {
  start("p5524q");
  const Process twin(program({"run", "--config", file}));
  EXPECT_TRUE(bridge->says("another bridge with the same id"));
}

}  // namespace
}  // namespace dell2mqtt::test
