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

TEST(LastingName, IsTheSocketsOnceTwoAdaptersShareAName) {
  const test::TempDir folder;
  const std::filesystem::path dev = folder / "dev";
  const auto plug = [&](const std::string& device, const std::string& name) {
    std::filesystem::create_directories((dev / name).parent_path());
    std::filesystem::create_symlink(folder.write(device, ""), dev / name);
    return dev / name;
  };
  const auto name_of = [&](const std::string& device) {
    return lasting_name(folder / device, dev / "by-id");
  };
  const auto by_id = plug("ttyUSB0", "by-id/usb-1a86_USB_Serial");
  const auto first = plug("ttyUSB0", "by-path/platform-usb-0:1.3");
  plug("ttyS4", "by-path/pci-0000:00:16.3");
  EXPECT_EQ(name_of("ttyUSB0"), by_id);
  const auto second = plug("ttyUSB1", "by-path/platform-usb-0:1.5");
  EXPECT_EQ(name_of("ttyUSB0"), first);
  EXPECT_EQ(name_of("ttyUSB1"), second);
}

}  // namespace
}  // namespace dell2mqtt::link
