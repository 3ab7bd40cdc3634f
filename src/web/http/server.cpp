#include "dell2mqtt/web/server.hpp"

#include <poll.h>

#include <algorithm>
#include <mutex>
#include <optional>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/read_size.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::web {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

/// With its own executor, and not a polymorphic one, it compiles to much less.
using Socket = asio::basic_stream_socket<tcp, asio::io_context::executor_type>;

/// The kernel would let a stalled peer's buffer grow to megabytes.
constexpr int kSendBuffer = 64 * 1024;

Request convert(const http::request<http::string_body>& message, const std::string& peer) {
  Request request{.method = std::string(message.method_string()), .body = message.body(), .peer = peer};
  for (const auto& field : message) {
    auto& value = request.headers[lower(std::string(field.name_string()))];
    value += (value.empty() ? "" : ", ") + std::string(field.value());
  }
  request.set_target(std::string(message.target()));
  return request;
}

/// The answer to a request that the parser has refused.
Response describe_failure(const error_code& failure) {
  if (failure == http::error::body_limit)
    return error(413, "too_large", fmt::format("a body may have {} bytes", Server::kLargestBody));
  if (failure == http::error::header_limit || failure == http::error::buffer_overflow) {
    return error(431, "too_large", fmt::format("the headers may have {} bytes", Server::kLargestHead));
  }
  // A browser that expects TLS can't show the answer.
  static std::once_flag warned;
  std::call_once(warned, [] {
    log::warn("the console got a request that isn't HTTP; open it with http://, not https://");
  });
  return error(400, "bad_request", "this isn't HTTP; the console doesn't speak TLS");
}

}  // namespace

// Beast only parses here. Its async_read() and async_write() would more than double this file's compile time.
class Server::Connection : public std::enable_shared_from_this<Connection> {
 public:
  using Take = std::function<void(Request, const Respond&)>;

  Connection(loop::Loop& loop, Socket socket, Take take, const Headers& headers)
      : socket_(std::move(socket)),
        take_(std::move(take)),
        headers_(headers),
        timer_(loop, [this] { close(); }) {
    error_code ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
    socket_.set_option(asio::socket_base::send_buffer_size(kSendBuffer), ignored);
    peer_ = canonical_address(split(socket_.remote_endpoint(ignored).address().to_string(), '%').front());
  }

  bool is_open() const { return socket_.is_open(); }
  /// kNever while we owe an answer to a caller that is still there.
  Time idle_since() { return waits_since_ == kNever && has_gone() ? Time() : waits_since_; }

  void close() {
    error_code ignored;
    socket_.close(ignored);
    timer_.cancel();
    more_ = nullptr;
  }

  void read() {
    parser_.emplace();
    parser_->header_limit(kLargestHead);
    parser_->body_limit(kLargestBody);
    wait_for_peer(kPeerTimeout);
    parse();
  }

 private:
  /// A handler that goes on with `step`, or closes the connection if it has failed or ended.
  std::function<void(const error_code&, std::size_t)> then(std::function<void(std::size_t)> step) {
    return [self = shared_from_this(), step = std::move(step)](const error_code& failure, std::size_t size) {
      if (failure || !self->is_open()) {
        self->close();
      } else {
        step(size);
      }
    };
  }

  void send(std::string text, void (Connection::*next)()) {
    sending_ = std::move(text);
    asio::async_write(socket_, asio::buffer(sending_),
                      then([this, next](std::size_t /*size*/) { (this->*next)(); }));
  }

  void wait_for_peer(Duration timeout) {
    waits_since_ = Clock::now();
    timer_.after(timeout);
  }

  /// A caller that has only shut down its sending side looks the same, and still wants its answer. So we
  /// close such a connection only when we need its place.
  bool has_gone() {
    pollfd watched{socket_.native_handle(), POLLRDHUP, 0};
    return !is_open() || poll(&watched, 1, 0) > 0;
  }

  bool expects_continue() const {
    return parser_->get().version() == 11 &&
           boost::beast::iequals(parser_->get()[http::field::expect], "100-continue");
  }

  void parse() {
    error_code failure;
    while (!failure && !parser_->is_done() && buffer_.size() > 0) {
      const bool was_in_head = !parser_->is_header_done();
      buffer_.consume(parser_->put(buffer_.data(), failure));
      if (!failure && was_in_head && !parser_->is_done() && expects_continue()) {
        send("HTTP/1.1 100 Continue\r\n\r\n", &Connection::parse);
        return;
      }
    }
    if (failure && failure != http::error::need_more) {
      refuse(failure);
    } else if (parser_->is_done()) {
      answer();
    } else if (const auto room = boost::beast::read_size(buffer_, kLargestBody); room == 0) {
      refuse(http::error::buffer_overflow);
    } else {
      socket_.async_read_some(buffer_.prepare(room), then([this](std::size_t size) {
                                buffer_.commit(size);
                                parse();
                              }));
    }
  }

  void refuse(const error_code& failure) {
    is_http_1_1_ = true;
    keeps_alive_ = false;
    start_writing(describe_failure(failure));
  }

  void answer() {
    is_http_1_1_ = parser_->get().version() == 11;
    keeps_alive_ = parser_->get().keep_alive();
    auto request = convert(parser_->release(), peer_);
    is_head_ = request.method == "HEAD";
    if (is_head_) request.method = "GET";
    waits_since_ = kNever;
    timer_.cancel();
    request.has_gone = [weak = weak_from_this()] {
      const auto self = weak.lock();
      return !self || self->has_gone();
    };
    take_(std::move(request), [weak = weak_from_this()](Response response) {
      if (const auto self = weak.lock(); self && self->is_open()) self->start_writing(std::move(response));
    });
  }

  void start_writing(Response response) {
    auto headers = std::move(response.headers);
    headers.merge(headers_());
    headers["Content-Type"] = response.type + "; charset=utf-8";
    is_chunked_ = response.more && is_http_1_1_ && !is_head_;
    if (is_chunked_) {
      headers["Transfer-Encoding"] = "chunked";
    } else if (response.more) {
      keeps_alive_ = false;  // Only closing can mark the end of the body.
    } else {
      headers["Content-Length"] = std::to_string(response.body.size());
    }
    if (keeps_alive_ != is_http_1_1_) headers["Connection"] = keeps_alive_ ? "keep-alive" : "close";

    auto head = fmt::format("HTTP/1.{} {} {}\r\n", is_http_1_1_ ? 1 : 0, response.status,
                            std::string(http::obsolete_reason(http::int_to_status(response.status))));
    for (const auto& [name, value] : headers) head += fmt::format("{}: {}\r\n", name, value);
    more_ = is_head_ ? nullptr : std::move(response.more);
    write_piece(head + "\r\n", is_head_ ? "" : response.body);
  }

  /// An empty piece ends the body.
  void write_piece(const std::string& head, const std::string& piece) {
    if (piece.empty()) more_ = nullptr;
    wait_for_peer(kPeerTimeout);
    send(head + (is_chunked_ ? fmt::format("{:x}\r\n{}\r\n", piece.size(), piece) : piece),
         &Connection::written);
  }

  void written() {
    std::string().swap(sending_);  // An idle connection keeps no large buffer.
    if (more_) {
      write_piece({}, more_());
    } else if (keeps_alive_) {
      read();
    } else {
      // Closing with input unread would reset the connection, and the peer could lose the answer.
      error_code ignored;
      socket_.shutdown(tcp::socket::shutdown_send, ignored);
      wait_for_peer(1s);
      discard_input();
    }
  }

  void discard_input() {
    buffer_.clear();
    socket_.async_read_some(buffer_.prepare(4096), then([this](std::size_t /*size*/) { discard_input(); }));
  }

  Socket socket_;
  Take take_;
  const Headers& headers_;
  loop::Timer timer_;
  std::string peer_;
  Time waits_since_;

  boost::beast::flat_buffer buffer_{kLargestHead + kLargestBody};
  std::optional<http::request_parser<http::string_body>> parser_;
  bool is_head_ = false;
  bool is_http_1_1_ = true;
  bool keeps_alive_ = false;
  bool is_chunked_ = false;
  std::string sending_;
  std::function<std::string()> more_;  ///< The rest of the answer that is being written.
};

class Server::Listener : public std::enable_shared_from_this<Listener> {
 public:
  Listener(loop::Loop& loop, const tcp::endpoint& endpoint, Handler handler, Headers headers)
      : loop_(loop),
        acceptor_(loop.context().get_executor(), endpoint),
        handler_(std::move(handler)),
        headers_(std::move(headers)),
        pause_(loop, [this] { accept(); }) {}
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() {
    for (const auto& connection : connections_) connection->close();
  }

  tcp::endpoint endpoint() const { return acceptor_.local_endpoint(); }

  void accept() {
    acceptor_.async_accept([weak = weak_from_this()](const error_code& failure, Socket socket) {
      const auto self = weak.lock();
      if (!self) return;
      if (!failure) self->take(std::move(socket));
      // With no descriptor left, it would fail again at once.
      self->pause_.after(failure ? 100ms : 0ms);
    });
  }

 private:
  void take(Socket socket) {
    std::erase_if(connections_, [](const auto& connection) { return !connection->is_open(); });
    if (connections_.size() == kMostConnections) {
      const auto slowest = std::ranges::min_element(connections_, {}, &Connection::idle_since);
      if ((*slowest)->idle_since() == kNever) return;
      (*slowest)->close();
      connections_.erase(slowest);
    }
    const auto pass_on = [this](Request request, const Respond& respond) {
      request.may_wait = has_room_to_wait();
      handler_(request, respond);
    };
    connections_.emplace_back(std::make_shared<Connection>(loop_, std::move(socket), pass_on, headers_))
        ->read();
  }

  /// For a caller that is already counted.
  bool has_room_to_wait() const {
    return connections_.size() <= kMostWaiting ||
           std::cmp_less_equal(std::ranges::count(connections_, kNever, &Connection::idle_since),
                               kMostWaiting);
  }

  loop::Loop& loop_;
  asio::basic_socket_acceptor<tcp, asio::io_context::executor_type> acceptor_;
  Handler handler_;
  Headers headers_;
  loop::Timer pause_;
  std::vector<std::shared_ptr<Connection>> connections_;
};

Server::Server(loop::Loop& loop, const Endpoint& endpoint, Handler handler, Headers headers) {
  try {
    const auto address = asio::ip::make_address(endpoint.host == "localhost" ? "127.0.0.1" : endpoint.host);
    listener_ = std::make_shared<Listener>(loop, tcp::endpoint(address, endpoint.port), std::move(handler),
                                           std::move(headers));
  } catch (const boost::system::system_error& failure) {
    throw std::runtime_error(
        fmt::format("web.listen: can't listen on {}: {}", to_string(endpoint), failure.code().message()));
  }
  listener_->accept();
}

Server::~Server() = default;

Endpoint Server::endpoint() const {
  return {listener_->endpoint().address().to_string(), listener_->endpoint().port()};
}

}  // namespace dell2mqtt::web
