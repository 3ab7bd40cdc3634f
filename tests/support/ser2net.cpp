#include "support/ser2net.hpp"

#include <fmt/core.h>

namespace dell2mqtt::test {
namespace {

constexpr auto kConfiguration = R"(connection: &one
  accepter: {}tcp,127.0.0.1,{}
  connector: serialdev,{},{}n81,local
  timeout: {}
  options:
    chardelay: false
    mdns: false
)";

}  // namespace

Ser2net::Ser2net(const std::string& device, const Setup& setup)
    : process_({"ser2net", "-n", "-d", "-u", "-c",
                folder_.write("ser2net.yaml", fmt::format(kConfiguration, setup.accepter, port_, device,
                                                          setup.baud, setup.idle_seconds))}) {
  if (!eventually([&] { return is_listening(port_); }))
    throw std::runtime_error(process_.out() + process_.err());
}

}  // namespace dell2mqtt::test
