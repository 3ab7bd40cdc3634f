#include "dell2mqtt/mqtt/options.hpp"

#include <gmock/gmock.h>

#include "support/system.hpp"

namespace dell2mqtt::mqtt {
namespace {

TEST(Servers, GetTheirSchemesUsualPort) {
  for (const auto& [text, server] : {std::pair{"host", "mqtt://host:1883"},
                                     {" host:1 ", "mqtt://host:1"},
                                     {"tcp://host/", "mqtt://host:1883"},
                                     {"MQTTS://host", "mqtts://host:8883"},
                                     {"ws://[::1]/mqtt", "ws://[::1]:80/mqtt"},
                                     {"wss://host", "wss://host:443"}}) {
    EXPECT_EQ(to_string(parse_server(text)), server);
  }
}

TEST(Servers, AreRefusedWithTheFormsThatWouldDo) {
  for (const auto* text : {"", "http://host", "mqtt://", "host:port", "mqtt://host/path", "my host"}) {
    EXPECT_THAT(test::usage_error([&] { parse_server(text); }), testing::HasSubstr("must be host[:port]"))
        << text;
  }
}

}  // namespace
}  // namespace dell2mqtt::mqtt
