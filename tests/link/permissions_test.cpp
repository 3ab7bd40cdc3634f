#include <gmock/gmock.h>

#include "link/serial/serial_port.hpp"

namespace dell2mqtt::link {
namespace {

using testing::HasSubstr;

TEST(Denial, NamesAGroupToJoinOnlyIfThatWouldHelp) {
  EXPECT_THAT(describe_permission_error({"uucp", 0660}), HasSubstr("sudo usermod -aG uucp"));
  EXPECT_THAT(describe_permission_error({"tty", 0620}),
              HasSubstr("(group tty, mode 620), as under a login console"));
  EXPECT_THAT(describe_permission_error({"dialout", 0660, true}),
              HasSubstr("though this user is in the port's group"));
  for (const PortPermissions& rights :
       {PortPermissions{"tty", 0620}, {"root", 0660}, {"dialout", 0600}, {"dialout", 0660, true}})
    EXPECT_THAT(describe_permission_error(rights), testing::Not(HasSubstr("usermod")));
}

}  // namespace
}  // namespace dell2mqtt::link
