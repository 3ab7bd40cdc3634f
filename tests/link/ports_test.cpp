#include "dell2mqtt/link/ports.hpp"

#include <gmock/gmock.h>

#include "support/system.hpp"

namespace dell2mqtt::link {
namespace {

TEST(Ports, AreNamedByIdWhereThereIsSuchAName) {
  const test::TempDir dev;
  const auto link = [&](const std::string& name, const std::string& target) {
    const std::filesystem::path path = dev / name;
    create_directories(path.parent_path());
    create_symlink("../.." / std::filesystem::path(target), path);
    return path;
  };
  const auto name_of = [&](const std::string& port) { return lasting_name(port, dev / "serial/by-id"); };
  const auto first = dev.write("ttyUSB0", "");
  const auto second = dev.write("ttyUSB1", "");
  EXPECT_EQ(name_of(first), first) << "there is no such folder";

  link("serial/by-id/usb-gone", "ttyUSB9");
  const auto by_id = link("serial/by-id/usb-FTDI_A", "ttyUSB0");
  const auto by_path = link("serial/by-path/usb-0:1", "ttyUSB0");
  EXPECT_EQ(name_of(first), by_id);
  EXPECT_EQ(name_of(by_id), by_id);
  EXPECT_EQ(name_of(by_path), by_path);
  EXPECT_EQ(name_of(second), second);
  EXPECT_EQ(name_of(dev / "ttyUSB8"), dev / "ttyUSB8");
}

}  // namespace
}  // namespace dell2mqtt::link
