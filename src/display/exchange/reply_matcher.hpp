#pragma once

#include <array>

#include <boost/container/small_vector.hpp>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::display {

/// How long a display may be busy with one read, and answer nothing else.
inline constexpr Duration kLongestStall = 15s;

/// Most frames fit inside the object, which spares a large site a cache miss or two for each.
using FrameBuffer = boost::container::small_vector<std::uint8_t, 16>;

/// Recognises our own requests among the bytes that come back, on a line that echoes them.
class LineEchoFilter {
 public:
  struct Found {
    std::size_t end = 0;   ///< The reply can only come after this many bytes.
    std::size_t size = 0;  ///< How many of those are echo.
  };

  void sent(ByteView frame);

  /// Looks for this request and the one before it, whose echo may be late. An echo may have one damaged
  /// byte, and with `may_be_partial` its end may still be on its way.
  Found find(ByteView received, bool may_be_partial);

 private:
  FrameBuffer current_;
  FrameBuffer previous_;
  bool line_echoes_ = false;
};

/// What came back in an exchange, from the least to the most.
enum class Heard { Nothing, OnlyEcho, OtherBytes };

/// Whether the bytes surely hold a reading that answers this request.
bool holds_reading(const protocol::Codec& codec, const protocol::Request& request, ByteView bytes);

/// Matches the bytes that arrive to the one request that is on the wire, and says when the exchange is over.
class ReplyMatcher {
 public:
  /// `unanswered` is a read from before, whose reply may yet come.
  ReplyMatcher(const protocol::Codec& codec, unsigned baud, std::optional<protocol::Request> unanswered = {})
      : codec_(codec),
        baud_(baud),
        request_(std::move(unanswered)),
        reply_outstanding_(request_.has_value()) {}

  /// Gives the frame to send.
  Bytes begin(const protocol::Request& request, Time now, Duration timeout);
  /// For bytes of the user's own, whose reply is whatever comes before the line falls quiet.
  void begin_raw(ByteView frame, Time now, Duration timeout);
  /// The frame had been handed to the port by then, and its time-out counts from there.
  void written_by(Time time);
  void receive(ByteView bytes, Time now);

  /// Another client's replies come too.
  void set_shared(bool is_shared) { is_shared_ = is_shared; }
  /// Whether the reply could answer another client's read of the same code with another index. It then counts
  /// only if no second reply comes.
  bool may_be_anothers() const;

  bool is_active() const { return active_; }
  /// The last request. Empty if that was raw bytes.
  const std::optional<protocol::Request>& request() const { return request_; }
  bool is_reading() const { return request_ && request_->access == protocol::Access::Read; }

  /// Whether the same read had just gone unanswered. Two replies may then come, so it waits for quiet.
  bool is_retry() const { return is_retry_; }
  /// The last request, if that was a read and a reply may yet come.
  std::optional<protocol::Request> unanswered() const {
    return reply_outstanding_ && is_reading() ? request_ : std::nullopt;
  }
  /// The earliest time at which the last request's final byte can have left.
  Time sent_by() const { return sent_by_; }
  /// When finish() may be called, unless more bytes come first.
  Time ends_at() const { return ends_at_; }
  protocol::Reply finish(Time now);
  /// What came back in the last exchange.
  Heard heard() const;
  /// Whether the last exchange brought a reading that surely answers an earlier request.
  bool has_reading_for(const protocol::Request& earlier) const;
  /// Counts the bytes that were neither an echo nor the reply to a read.
  std::uint64_t stray_bytes() const { return stray_bytes_; }

  /// Whether late bytes of an earlier exchange could be mistaken for the reply to `request`. A successful
  /// read of the status clears this, since its reply names its code.
  bool out_of_step(const protocol::Request& request, Time now) const;

 private:
  void start(ByteView frame, Time now, Duration timeout);
  ByteView after_echo() const;
  void parse(Time now);
  Time end_of_retry(Time now) const;
  Duration quiet_gap(const protocol::Reply& reply) const;

  const protocol::Codec& codec_;
  unsigned baud_;

  std::optional<protocol::Request> request_;
  bool active_ = false;
  Time began_;
  Time sent_by_;
  Time timeout_at_;
  Time ends_at_;
  FrameBuffer received_;
  LineEchoFilter echo_;
  LineEchoFilter::Found echoed_;
  std::uint64_t stray_bytes_ = 0;
  protocol::Reply reply_;
  ByteView frame_;  ///< The reply's own bytes among those received.

  FrameBuffer previous_;  ///< The last reply, to recognise a duplicate. Empty if it was one bare byte.
  bool previous_was_reading_ = false;
  bool reply_outstanding_;
  bool is_retry_ = false;
  bool is_shared_ = false;
  Duration usual_delay_{};  ///< Of the replies to first tries, besides their time on the wire.
  Time trailing_until_;
  /// By code: the length that a reply of no fixed length had last time.
  std::array<std::optional<std::uint8_t>, 256> lengths_;
};

}  // namespace dell2mqtt::display
