#include "cli/support/health_socket.hpp"

#include <array>
#include <cstdlib>
#include <filesystem>

#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <fmt/core.h>

#include "dell2mqtt/bridge/bridge.hpp"

namespace dell2mqtt::cli {
namespace {

namespace asio = boost::asio;
using Local = asio::local::stream_protocol;
using boost::system::error_code;

constexpr Duration kPatience = 8s;

/// An abstract socket needs no writable folder. Containers on one network share their names, so it also has
/// the container's process namespace in it.
std::optional<Local::endpoint> find_endpoint() {
  const auto* name = std::getenv("DELL2MQTT_HEALTH_SOCKET");
  if (!name || *name == '\0') return std::nullopt;
  std::error_code ignored;
  return Local::endpoint('\0' + std::filesystem::read_symlink("/proc/self/ns/pid", ignored).string() + name);
}

}  // namespace

struct HealthSocket::Impl {
  Impl(loop::Loop& loop, const Local::endpoint& endpoint, const bridge::Bridge& bridge)
      : acceptor(loop.context(), endpoint), bridge(bridge), pause(loop, [this] { answer(); }) {}

  void answer() {
    acceptor.async_accept([this](error_code error, Local::socket peer) {
      if (error == asio::error::operation_aborted) return;
      // With no descriptor left, it would fail again at once.
      pause.after(error ? 100ms : 0ms);
      if (error) return;
      const auto& failure = bridge.broker_failure();
      peer.write_some(asio::buffer(failure.empty() ? std::string("online") : "broker: " + failure), error);
    });
  }

  Local::acceptor acceptor;
  const bridge::Bridge& bridge;
  loop::Timer pause;
};

HealthSocket::HealthSocket(loop::Loop& loop, const bridge::Bridge& bridge) try {
  const auto endpoint = find_endpoint();
  if (!endpoint) return;
  impl_ = std::make_unique<Impl>(loop, *endpoint, bridge);
  impl_->answer();
} catch (const boost::system::system_error& error) {
  throw std::runtime_error(fmt::format(
      "DELL2MQTT_HEALTH_SOCKET: {}; give each bridge a short name of its own", error.code().message()));
}

HealthSocket::~HealthSocket() = default;

std::optional<std::string> HealthSocket::ask() {
  const auto endpoint = find_endpoint();
  if (!endpoint) return std::nullopt;
  asio::io_context context;
  Local::socket socket(context);
  std::string answer = "the bridge doesn't answer";
  std::array<char, 1024> buffer{};
  socket.async_connect(*endpoint, [&](const error_code& refusal) {
    if (refusal) answer = "no bridge is running here";
    socket.async_read_some(asio::buffer(buffer), [&](const error_code& error, std::size_t size) {
      if (!error) answer.assign(buffer.data(), size);
    });
  });
  context.run_for(kPatience);
  return answer;
}

}  // namespace dell2mqtt::cli
