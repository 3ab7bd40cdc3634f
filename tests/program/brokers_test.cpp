#include <fmt/core.h>

#include "program/site.hpp"
#include "support/paths.hpp"
#include "support/proxy.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;

/// A broker with a second listener, which the bridge uses while the test watches through the first.
class Brokers : public Site {
 protected:
  void add_listener(const std::string& settings) {
    peer.reset();
    second.emplace(
        fmt::format("allow_anonymous true\nlistener {} 127.0.0.1\nsocket_domain ipv4\n{}", port, settings));
    peer.emplace(second->port());
  }

  /// `settings` is the body of the mqtt section, as in a flow map.
  void connect(const std::string& settings, const Words& environment = {}) {
    if (!simulator) simulator.emplace("p5524q");
    if (bridge) {
      EXPECT_EQ(bridge->stop(), 0) << bridge->err();
    }
    file = folder.write("dell2mqtt.yaml", fmt::format("mqtt: {{{}}}\ndisplays:\n{}", settings,
                                                      display("den", "p5524q", simulator->port())));
    peer->sync();
    peer->forget();
    launch(environment);
  }

  void expect_working() {
    await_online();
    EXPECT_EQ(outcome("den/volume/set", "9"), "ok");
    EXPECT_EQ(run(program({"health", "--config", file}), variables).out, "online\n");
  }

  std::string server_at(const std::string& scheme, const std::string& host = "localhost") const {
    return fmt::format("server: '{}://{}:{}'", scheme, host, port);
  }

  /// A certificate and its key, signed by the CA of that name or else by itself.
  void make_certificate(const std::string& name, const std::string& signer = "") {
    Words command{"openssl",
                  "req",
                  "-x509",
                  "-newkey",
                  "ec",
                  "-pkeyopt",
                  "ec_paramgen_curve:prime256v1",
                  "-nodes",
                  "-subj",
                  "/CN=" + name,
                  "-addext",
                  "subjectAltName=DNS:" + name,
                  "-keyout",
                  folder / (name + ".key"),
                  "-out",
                  folder / (name + ".pem")};
    if (!signer.empty()) {
      command.insert(command.end(),
                     {"-CA", folder / (signer + ".pem"), "-CAkey", folder / (signer + ".key")});
    }
    ASSERT_EQ(run(command).status, 0);
  }

  std::string tls_settings() {
    make_certificate("ca");
    make_certificate("localhost", "ca");
    return fmt::format("allow_anonymous true\ncafile {}\ncertfile {}\nkeyfile {}\n", folder / "ca.pem",
                       folder / "localhost.pem", folder / "localhost.key");
  }

  std::string password_settings(const std::string& password) {
    EXPECT_EQ(run({"mosquitto_passwd", "-c", "-b", folder / "passwords", "dell2mqtt", password}).status, 0);
    return fmt::format("allow_anonymous false\npassword_file {}\n", folder / "passwords");
  }

  std::uint16_t port = free_port();
  std::optional<Mosquitto> second;
  Words variables;
};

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
