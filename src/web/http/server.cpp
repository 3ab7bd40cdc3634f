#include "dell2mqtt/web/server.hpp"

#include <poll.h>

#include <algorithm>
#include <mutex>
#include <optional>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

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
constexpr std::string_view kContinue = "HTTP/1.1 100 Continue\r\n\r\n";

Request convert(const http::request<http::string_body>& message, const std::string& peer) {
  Request request{.method = std::string(message.method_string()), .body = message.body(), .peer = peer};
  for (const auto& field : message) {
    auto& value = request.headers[lower(std::string(field.name_string()))];
    value += (value.empty() ? "" : ", ") + std::string(field.value());
  }
  request.set_target(std::string(message.target()));
  return request;
}

/// Nothing for a connection that has merely ended.
std::optional<Response> describe_failure(const error_code& failure) {
  if (failure == http::error::body_limit)
    return error(413, "too_large", fmt::format("a body may have {} bytes", Server::kLargestBody));
  if (failure == http::error::header_limit || failure == http::error::buffer_overflow) {
    return error(431, "too_large", fmt::format("the headers may have {} bytes", Server::kLargestHead));
  }
  const bool is_syntax = failure.category() == make_error_code(http::error::bad_method).category() &&
                         failure != http::error::end_of_stream && failure != http::error::partial_message;
  if (!is_syntax) return std::nullopt;
  // A browser that expects TLS can't show the answer.
  static std::once_flag warned;
  std::call_once(warned, [] {
    log::warn("the console got a request that isn't HTTP; open it with http://, not https://");
  });
  return error(400, "bad_request", "this isn't HTTP; the console doesn't speak TLS");
}

}  // namespace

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
    response_ = {};
  }

  void read() {
    parser_.emplace();
    parser_->header_limit(kLargestHead);
    parser_->body_limit(kLargestBody);
    wait_for_peer(kPeerTimeout);
    http::async_read_header(socket_, buffer_, *parser_, then(&Connection::invite_body));
  }

 private:
  using Step = void (Connection::*)(const error_code&);

  std::function<void(const error_code&, std::size_t)> then(Step step) {
    return [self = shared_from_this(), step](const error_code& failure, std::size_t /*size*/) {
      if (self->is_open()) ((*self).*step)(failure);
    };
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

  void invite_body(const error_code& failure) {
    if (failure || parser_->is_done()) {
      answer(failure);
    } else if (parser_->get().version() == 11 &&
               boost::beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
      asio::async_write(socket_, asio::buffer(kContinue), then(&Connection::read_body));
    } else {
      read_body({});
    }
  }

  void read_body(const error_code& failure) {
    if (failure) {
      close();
    } else {
      http::async_read(socket_, buffer_, *parser_, then(&Connection::answer));
    }
  }

  void answer(const error_code& failure) {
    message_ = {};
    if (failure) {
      message_.keep_alive(false);
      if (auto response = describe_failure(failure)) {
        start_writing(std::move(*response));
      } else {
        close();
      }
      return;
    }
    message_.version(parser_->get().version());
    message_.keep_alive(parser_->get().keep_alive());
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
    response_ = std::move(response);
    message_.result(response_.status);
    message_.set(http::field::content_type, response_.type + "; charset=utf-8");
    for (const auto& [name, value] : headers_()) message_.set(name, value);
    for (const auto& [name, value] : response_.headers) message_.set(name, value);
    if (!response_.more) {
      message_.content_length(response_.body.size());
    } else if (message_.version() == 11 && !is_head_) {
      message_.chunked(true);
    } else {
      message_.keep_alive(false);
    }
    if (is_head_) response_ = {};
    serializer_.emplace(message_);
    write_piece();
  }

  void write_piece() {
    piece_ = std::move(response_.body);
    message_.body() = {piece_.empty() ? nullptr : piece_.data(), piece_.size(),
                       response_.more && !piece_.empty()};
    wait_for_peer(kPeerTimeout);
    http::async_write(socket_, *serializer_, then(&Connection::written));
  }

  void written(const error_code& failure) {
    if (failure == http::error::need_buffer) {
      response_.body = response_.more();
      write_piece();
      return;
    }
    serializer_.reset();
    response_ = {};
    piece_ = {};
    if (failure) {
      close();
    } else if (message_.keep_alive()) {
      read();
    } else {
      // Closing with input unread would reset the connection, and could take the answer with it.
      error_code ignored;
      socket_.shutdown(tcp::socket::shutdown_send, ignored);
      wait_for_peer(1s);
      discard({});
    }
  }

  void discard(const error_code& failure) {
    if (failure) {
      close();
      return;
    }
    piece_.resize(4096);
    socket_.async_read_some(asio::buffer(piece_), then(&Connection::discard));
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
  Response response_;
  std::string piece_;  ///< What is being written.
  http::response<http::buffer_body> message_;
  std::optional<http::response_serializer<http::buffer_body>> serializer_;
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
