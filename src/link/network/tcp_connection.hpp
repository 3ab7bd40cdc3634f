#pragma once

#include <optional>
#include <vector>

#include <boost/asio/ip/tcp.hpp>

#include "dell2mqtt/loop/job.hpp"
#include "link/stream_connection.hpp"

namespace dell2mqtt::link {

/// With the loop's own executor, and not Asio's polymorphic one, it compiles to less.
using TcpSocket =
    boost::asio::basic_stream_socket<boost::asio::ip::tcp, boost::asio::io_context::executor_type>;

/// What the network links share: looking the host up, and connecting to one of its addresses.
class TcpConnection : public StreamConnection<TcpSocket> {
 public:
  void start();
  bool is_undelivered() override;

 protected:
  TcpConnection(loop::Loop& loop, Address address, Listener& listener)
      : StreamConnection(loop, listener), address_(std::move(address)) {}

  /// The subclass then has a few seconds to call opened().
  virtual void connected() = 0;
  /// The error if it hasn't called opened() by then.
  virtual std::string describe_time_out() const = 0;
  std::string describe_loss(const boost::system::error_code& error) const override;

  void opened(const std::string& mismatch);
  bool is_open() const { return is_connected_ && !deadline_; }

  Address address_;

 private:
  void look_up();
  void connect(std::vector<boost::asio::ip::tcp::endpoint> endpoints);
  void try_address(std::size_t index);
  void time_out();
  void begin();

  std::optional<loop::Job> look_up_;
  std::optional<loop::Timer> deadline_;
  std::vector<boost::asio::ip::tcp::endpoint> endpoints_;
  bool is_connected_ = false;
};

}  // namespace dell2mqtt::link
