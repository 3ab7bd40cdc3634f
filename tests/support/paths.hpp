#pragma once

#include <filesystem>

namespace dell2mqtt::test {

/// The root of the checkout.
std::filesystem::path source_dir();

/// The dell2mqtt program of the build that this test belongs to.
std::filesystem::path program_path();

}  // namespace dell2mqtt::test
