#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/log.hpp"
#include "fuzz.hpp"

using namespace dell2mqtt;

// The YAML reader, which the configuration shares, and the model reader behind it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  log::set_level("error");
  try {
    catalog::Catalog catalog;
    catalog.add("mine", yaml::parse(decode_text(fuzz::text_of({data, size}), "f"), "f"));
    catalog.get("mine");
  } catch (const UsageError& error) {
    fuzz::require(std::string_view(error.what()).starts_with("f:"), "an error names its file");
  }
  return 0;
}
