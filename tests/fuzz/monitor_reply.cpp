#include "fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  dell2mqtt::fuzz::parse_replies(dell2mqtt::fuzz::model("p4317q"), {data, size});
  return 0;
}
