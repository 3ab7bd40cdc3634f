#include "config/sources/warnings.hpp"

#include <unistd.h>

#include <gmock/gmock.h>

#include "support/system.hpp"

namespace dell2mqtt::config {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

TEST(Warnings, AVariableThatIsNearlyRightIsNamedWithoutItsValue) {
  const auto warnings_for = [](const std::string& name) {
    return load_without_file({}, {{name, "hidden"}}).passed_over;
  };
  EXPECT_THAT(warnings_for("DELL2MQTT_MQTT_PASSWD"),
              ElementsAre(AllOf(HasSubstr("is DELL2MQTT_MQTT_PASSWORD"), Not(HasSubstr("hidden")))));
  EXPECT_THAT(warnings_for("DELL2MQTT_MQTT_USER"), ElementsAre(HasSubstr("is DELL2MQTT_MQTT_USERNAME")));
  EXPECT_THAT(warnings_for("dell2mqtt_mqtt_server"), ElementsAre(HasSubstr("is DELL2MQTT_MQTT_SERVER")));
  EXPECT_THAT(warnings_for("DELL2MQTT_DISPLAYS_DEN_PORT"), ElementsAre(HasSubstr("in the file")));
  for (const auto* name : {"DELL2MQTT_MQTT_USERNAME", "DELL2MQTT_HEALTH_SOCKET", "MQTT_HOST"})
    EXPECT_THAT(warnings_for(name), IsEmpty()) << name;
}

TEST(Warnings, AFileWithANearlyRightName) {
  for (const auto* name : {"dell2mqtt.yml", "Dell2MQTT.yaml", "dell2mqtt.yaml.txt", "configuration.yaml"}) {
    const test::TempDir folder;
    for (const auto* each : {name, "docker-compose.yml", "dell2mqtt.example.yaml", "dell2mqtt"})
      folder.write(each, "");
    EXPECT_THAT(misnamed_files(folder / "", true), ElementsAre(HasSubstr(name)));
    EXPECT_EQ(misnamed_files(folder / "", false).empty(), name[0] == 'c');
  }
}

TEST(Warnings, AStateFolderThatThisUserMayNotEnter) {
  const test::TempDir folder;
  EXPECT_THAT(closed_state_dir(folder / "missing"), IsEmpty());
  std::filesystem::create_directory(folder / "state");
  std::filesystem::permissions(folder / "state", std::filesystem::perms::owner_read);
  const auto user = geteuid();
  ASSERT_EQ(seteuid(user == 0 ? 65534 : user), 0);
  const auto warnings = closed_state_dir(folder / "state");
  ASSERT_EQ(seteuid(user), 0);
  EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("saved.json"), HasSubstr("belongs to user"))));
}

}  // namespace
}  // namespace dell2mqtt::config
