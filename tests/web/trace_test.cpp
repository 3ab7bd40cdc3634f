#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"
#include "support/tables.hpp"
#include "web/api/traces.hpp"

namespace dell2mqtt::web {
namespace {

using protocol::read_request;
using protocol::write_request;

class Tracing : public testing::Test {
 protected:
  /// Gives the meaning and the reply, as they are shown.
  std::string exchange(const protocol::Request& request, const std::string& reply) {
    const auto& codec = protocol::codec_for(*unit.model);
    display::Observer& observer = trace;
    observer.sent(request, codec.encode_request(request), {});
    observer.received(test::hex(reply), {});
    observer.exchange_ended(codec.parse_reply(request, test::hex(reply)).value_or(protocol::Parsed()).reply,
                            {});
    const auto frame = trace.frames_since(0, {}).back();
    return frame.at("meaning").get<std::string>() + " | " + frame.at("reply").get<std::string>();
  }
  const catalog::Setting& setting(const char* key) const { return *unit.model->find(key); }

  catalog::Catalog catalog;
  catalog::Unit unit{&catalog.get("7700fullhd"), {{"HDMI-A", "TV"}}};
  Trace trace{unit, 1};
};

TEST_F(Tracing, SaysWhatEachFrameMeans) {
  EXPECT_EQ(exchange(read_request(setting("power")), "00 FF 03"), "read status = on | 00 FF 03");
  EXPECT_EQ(exchange(read_request(setting("source")), "00 26 00"), "read source = no signal | 00 26 00");
  EXPECT_EQ(exchange(read_request(setting("tint")), "01"), "read tint: refused | 01");
  EXPECT_EQ(exchange(write_request(setting("source"), "HDMI-A"), "00"), "set source = TV | 00");
  EXPECT_EQ(exchange(write_request(setting("volume"), 7), ""), "set volume = 7: no reply | ");
  EXPECT_EQ(exchange(write_request(*setting("aspect_ratio").up), "02"),
            "step aspect_ratio: an unknown command | 02");
  EXPECT_EQ(exchange(write_request(*setting("menu").write), "00"), "press menu | 00");
}

TEST_F(Tracing, MasksASecretAndItsLateEcho) {
  const auto status = read_request(setting("status"));
  EXPECT_EQ(exchange(status, "4B 37 51 5A 00 FF 03"), "read status = on | **");
  EXPECT_EQ(exchange(status, "0D 00 FF 03"), "read status = on | 0D 00 FF 03");
  EXPECT_EQ(exchange(write_request(setting("password"), "K7QZ"), "56 4B 37"),
            "enter password: no reply | **");
  EXPECT_EQ(exchange(status, "51 5A 00 FF 03"), "read status = on | **");
  EXPECT_THAT(trace.frames_since(0, {}).dump(), testing::Not(testing::ContainsRegex("4B|37|51|5A|K7")));
}

TEST_F(Tracing, KeepsOnlyTheNewest) {
  for (int i = 0; i < 210; ++i) exchange(read_request(setting("status")), "");
  EXPECT_EQ(trace.frames_since(0, {}).size(), Trace::kMostFrames);
  EXPECT_EQ(trace.frames_since(207, {}).size(), 3U);
}

}  // namespace
}  // namespace dell2mqtt::web
