#pragma once

#include <array>
#include <utility>

#include <boost/asio/buffer.hpp>
#include <boost/asio/io_context.hpp>

#include "dell2mqtt/link/connection.hpp"

namespace dell2mqtt::link {

/// What serial and TCP connections share: reading and writing an Asio stream.
template <class Stream>
class StreamConnection : public Connection, public std::enable_shared_from_this<StreamConnection<Stream>> {
 protected:
  StreamConnection(loop::Loop& loop, Listener& listener)
      : loop_(loop), listener_(listener), stream_(loop.context()) {}

  virtual void on_bytes(ByteView bytes) { listener_.received(bytes); }
  virtual std::string describe_loss(const boost::system::error_code& error) const = 0;

  /// Wraps a handler so that it runs only while this connection is held and hasn't failed.
  template <class Handler>
  auto guarded(Handler handler) {
    return [weak = this->weak_from_this(), handler = std::move(handler)](auto&&... arguments) {
      const auto self = weak.lock();
      if (self && !self->failed_) handler(std::forward<decltype(arguments)>(arguments)...);
    };
  }

  void read() {
    const auto done = [this](const boost::system::error_code& error, std::size_t size) {
      if (error) {
        fail(describe_loss(error));
        return;
      }
      on_bytes({buffer_.data(), size});
      read();
    };
    stream_.async_read_some(boost::asio::buffer(buffer_), guarded(done));
  }

  /// Frames are small and go one at a time, so a port that can't take one at once is stuck.
  void write(ByteView bytes) {
    if (bytes.empty()) return;
    boost::system::error_code error;
    if (stream_.write_some(boost::asio::buffer(bytes.data(), bytes.size()), error) == bytes.size()) return;
    const bool is_full = !error || error == boost::asio::error::would_block;
    if (is_full) fail("the port takes no more data");
    // Any other failure also ends the read, which may first bring the server's reason.
  }

  void fail(std::string reason) {
    if (std::exchange(failed_, true)) return;
    loop_.post([weak = this->weak_from_this(), reason = std::move(reason)] {
      if (const auto self = weak.lock()) self->listener_.failed(reason);
    });
  }

  loop::Loop& loop_;
  Listener& listener_;
  Stream stream_;
  std::array<std::uint8_t, 128> buffer_{};

 private:
  bool failed_ = false;
};

}  // namespace dell2mqtt::link
