#include <gtest/gtest.h>

#include "dell2mqtt/link/ports.hpp"
#include "support/system.hpp"

namespace dell2mqtt::link {
namespace {

TEST(Alias, CountsOnlyInDevAndOnlyForAListedPort) {
  namespace fs = std::filesystem;
  const test::TempDir folder;
  const auto dev = fs::canonical(folder / "");
  fs::create_directories(dev / "serial/by-path");
  fs::create_directory(dev / "shm");
  const auto device = fs::canonical(folder.write("ttyUSB0", ""));
  for (const auto* alias : {"projector", "serial/by-path/usb-1", "shm/projector"})
    fs::create_symlink(device, dev / alias);
  fs::create_symlink(folder.write("sda", ""), dev / "disk");
  const auto is_listed = [&](const char* name) {
    return is_among(dev / name, {{device, dev / "serial/by-id/ftdi"}}, dev);
  };

  for (const auto* name : {"ttyUSB0", "serial/by-id/ftdi", "projector", "serial/by-path/usb-1"})
    EXPECT_TRUE(is_listed(name)) << name;
  for (const auto* name : {"shm/projector", "shm/../projector", "disk", "missing"})
    EXPECT_FALSE(is_listed(name)) << name;
}

}  // namespace
}  // namespace dell2mqtt::link
