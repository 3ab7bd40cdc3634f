#include "dell2mqtt/display/fitted_scene.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/catalog/catalog.hpp"

namespace dell2mqtt::display {
namespace {

FittedScene fit_to(const char* model, const char* scene) {
  catalog::Catalog catalog;
  return fit_scene({&catalog.get(model)}, Json::parse(scene));
}

TEST(FittedScene, KeepsWhatTheUnitTakesAndSaysWhyItSkipsTheRest) {
  const auto [payload, skipped] =
      fit_to("1609wx", R"({"contrast": 7, "lamp_hours": 5, "tint": null, "volume": 50,
      "source": "HDMI 2", "pxp_mode": "Off", "factory_reset": "PRESS", "scene": "Film", "transaction": 1})");
  EXPECT_EQ(payload, R"({"contrast":7,"transaction":1})");
  EXPECT_EQ(skipped, (Reasons{{"volume", "it takes 0 to 20"},
                              {"source", R"(it has no "HDMI 2")"},
                              {"pxp_mode", "its model doesn't have this"},
                              {"factory_reset", "this is guarded, and it isn't allowed"},
                              {"scene", R"(it has no "Film")"}}));
}

TEST(FittedScene, AnotherModelsSwitchPressesNoButton) {
  EXPECT_EQ(fit_to("1100mp", R"({"freeze": "ON", "transaction": 1})").payload, "");
  EXPECT_EQ(fit_to("1100mp", R"({"freeze": "PRESS"})").payload, R"({"freeze":"PRESS"})");
}

}  // namespace
}  // namespace dell2mqtt::display
