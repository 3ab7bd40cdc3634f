#include "link/network/tcp_connection.hpp"

#include <netinet/tcp.h>

#include <fmt/core.h>

namespace dell2mqtt::link {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

constexpr Duration kConnectTime = 5s;
/// Keep-alive probes stop while data is unacknowledged, so that needs a limit of its own.
constexpr int kUnacknowledgedMilliseconds = 30'000;

struct LookUpResult {
  error_code error;
  std::vector<tcp::endpoint> endpoints;
};

}  // namespace

void TcpConnection::start() {
  error_code is_a_name;
  const auto numeric = asio::ip::make_address(address_.location, is_a_name);
  if (is_a_name) {
    look_up();
  } else {
    connect({{numeric, address_.port}});
  }
}

// Asio makes its look-ups one after another, so one slow name would hold up every other display.
void TcpConnection::look_up() {
  const auto resolve = [host = address_.location, port = std::to_string(address_.port)] {
    LookUpResult found;
    try {
      asio::io_context context;
      asio::ip::basic_resolver<tcp, asio::io_context::executor_type> resolver(context);
      const auto results = resolver.resolve(host, port, tcp::resolver::numeric_service);
      found.endpoints.assign(results.begin(), results.end());
    } catch (const boost::system::system_error& error) {
      found.error = error.code();
    }
    return found;
  };
  look_up_.emplace(loop_, resolve, guarded([this](LookUpResult found) {
                     if (found.error) {
                       const auto* hint =
                           address_.location.ends_with(".local")
                               ? "; if this system doesn't know .local names, use the IP address"
                               : "";
                       fail("the host name can't be looked up: " + found.error.message() + hint);
                     } else {
                       connect(std::move(found.endpoints));
                     }
                   }));
}

void TcpConnection::connect(std::vector<tcp::endpoint> endpoints) {
  endpoints_ = std::move(endpoints);
  deadline_.emplace(loop_, guarded([this] { time_out(); }));
  try_address(0);
}

void TcpConnection::time_out() {
  if (is_connected_) fail(describe_time_out());
  // Closing ends an attempt to connect, and so leads on to the next address.
  error_code ignored;
  stream_.close(ignored);
}

void TcpConnection::try_address(std::size_t index) {
  const auto done = [this, index](const error_code& error) {
    if (!error) {
      begin();
    } else if (index + 1 < endpoints_.size()) {
      try_address(index + 1);
    } else {
      const auto cause = error == asio::error::operation_aborted ? "no answer" : error.message();
      fail(fmt::format("can't connect: {}; check the host and the port", cause));
    }
  };
  deadline_->after(kConnectTime);
  stream_ = TcpSocket(loop_.context());
  stream_.async_connect(endpoints_.at(index), guarded(done));
}

void TcpConnection::begin() {
  is_connected_ = true;
  error_code ignored;
  stream_.non_blocking(true, ignored);
  stream_.set_option(tcp::no_delay(true), ignored);
  stream_.set_option(tcp::socket::keep_alive(true), ignored);
  for (const auto& [option, value] : {std::pair{TCP_KEEPIDLE, 15},
                                      {TCP_KEEPINTVL, 5},
                                      {TCP_KEEPCNT, 3},
                                      {TCP_USER_TIMEOUT, kUnacknowledgedMilliseconds}}) {
    setsockopt(stream_.native_handle(), IPPROTO_TCP, option, &value, sizeof value);
  }
  connected();
  read();
}

/// By a request's time-out, TCP has retransmitted it if the far end hasn't acknowledged it.
bool TcpConnection::is_undelivered() {
  tcp_info info{};
  socklen_t size = sizeof info;
  return getsockopt(stream_.native_handle(), IPPROTO_TCP, TCP_INFO, &info, &size) == 0 &&
         info.tcpi_retransmits > 0;
}

void TcpConnection::opened(const std::string& mismatch) {
  deadline_.reset();
  listener_.opened(mismatch);
}

std::string TcpConnection::describe_loss(const error_code& error) const {
  return error == asio::error::eof ? "the server closed the connection"
                                   : "the connection broke: " + error.message();
}

}  // namespace dell2mqtt::link
