#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/report/file.hpp"
#include "fuzz.hpp"

using namespace dell2mqtt;

// The first byte chooses a place in a sound report, and the rest is put in there, so that most inputs reach
// its fields.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  std::string text =
      R"({"format":"dell2mqtt-report","version":1,"model":"m","baud":9600,"simulated":false,)"
      R"("settings":{"k":{"verdict":"read","value":1}},"exchanges":[{"at_ms":1,"request":"01","reply":""}]})";
  text.insert(data[0] % text.size(), fuzz::text_of({data + 1, size - 1}));
  try {
    const auto report = report::parse(text, "f");
    fuzz::require(report::parse(to_json(report), "f").exchanges.size() == report.exchanges.size(),
                  "a report is written as it was read");
  } catch (const UsageError& error) {
    fuzz::require(std::string_view(error.what()).starts_with("f:") && is_utf8(error.what()),
                  "an error names its file");
  }
  return 0;
}
