#include "dell2mqtt/base/json.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace dell2mqtt {
namespace {

TEST(JsonText, AFlatObjectKeepsOnlyPlainEntries) {
  EXPECT_EQ(dump(parse_flat_object(R"({"b": 1, "list": [2], "map": {"b": 3}, "a": "x", "c": null})")),
            R"({"a":"x","b":1,"c":null})");
  const auto deep = std::string(30'000, '[') + std::string(30'000, ']');
  EXPECT_EQ(dump(parse_flat_object(R"({"deep": )" + deep + R"(, "a": 1})")), R"({"a":1})");
  for (const auto* other : {"", "{", "[1]", "5", "null", R"({"a": 1e999})"}) {
    EXPECT_EQ(dump(parse_flat_object(other)), "{}") << other;
  }
}

TEST(JsonText, BytesThatAreNoUtf8AreReplaced) { EXPECT_EQ(dump(Json("a\xFF")), "\"a\uFFFD\""); }

}  // namespace
}  // namespace dell2mqtt
