#pragma once

#include <fmt/core.h>

#include "program/site.hpp"

namespace dell2mqtt::test {

/// A broker with a second listener, which the bridge uses while the test watches through the first.
class Brokers : public Site {
 protected:
  void add_listener(const std::string& settings, const std::string& address = "127.0.0.1") {
    peer.reset();
    second.emplace(fmt::format("allow_anonymous true\nlistener {} {}\nsocket_domain ipv{}\n{}", port, address,
                               address == "::1" ? 6 : 4, settings));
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

  /// Ends the one that runs, and gives its log.
  std::string stop() {
    EXPECT_EQ(bridge->stop(), 0);
    return bridge->err();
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
                  "subjectAltName=IP:::1,DNS:" + name,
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

}  // namespace dell2mqtt::test
