#include "display/exchange/reply_matcher.hpp"

#include <algorithm>
#include <utility>

namespace dell2mqtt::display {
namespace {

/// Fewer bytes than this could be like a request by chance.
constexpr std::size_t kShortestMatch = 5;

/// How many bytes at the start of `bytes` are the echo of `frame`.
std::size_t match(ByteView bytes, const FrameBuffer& frame, bool may_be_partial) {
  const auto size = std::min(bytes.size(), frame.size());
  if (size < kShortestMatch || (size < frame.size() && !may_be_partial)) return 0;
  int wrong = 0;
  for (std::size_t i = 0; i < size && wrong <= 1; ++i) wrong += bytes[i] == frame[i] ? 0 : 1;
  return wrong <= 1 ? size : 0;
}

using protocol::Access;
using protocol::Answer;

/// A USB adapter hands bytes over in bursts, up to 16 ms apart.
constexpr Duration kLongGap = 25ms;
/// Enough to see bytes that follow at once.
constexpr std::size_t kShortGapBytes = 3;
constexpr Duration kRawGap = 100ms;
/// How long after an acknowledgement more bytes may trail it.
constexpr Duration kTrailingTime = 250ms;
constexpr std::size_t kMostBytes = 1024;

}  // namespace

void LineEchoFilter::sent(ByteView frame) {
  previous_ = current_;
  current_.assign(frame.begin(), frame.end());
}

LineEchoFilter::Found LineEchoFilter::find(ByteView received, bool may_be_partial) {
  // Only raw bytes are this short.
  if (current_.size() < kShortestMatch && line_echoes_ && received.size() >= current_.size() &&
      std::equal(current_.begin(), current_.end(), received.begin())) {
    return {current_.size(), current_.size()};
  }
  Found found;
  for (std::size_t at = 0; at < received.size();) {
    const auto rest = received.subspan(at);
    const auto size = std::max(match(rest, current_, may_be_partial), match(rest, previous_, may_be_partial));
    at += std::max<std::size_t>(size, 1);
    if (size > 0) found = {at, found.size + size};
  }
  line_echoes_ = line_echoes_ || found.size > 0;
  return found;
}

bool holds_reading(const protocol::Codec& codec, const protocol::Request& request, ByteView bytes) {
  const auto parsed = codec.parse_reply(request, bytes);
  // A reply that doesn't name its code could be any bytes.
  return parsed && parsed->reply.answer == Answer::Done &&
         parsed->frame.size() > parsed->reply.data.size() + 1;
}

Bytes ReplyMatcher::begin(const protocol::Request& request, Time now, Duration timeout) {
  auto frame = codec_.encode_request(request);
  is_retry_ = reply_outstanding_ && is_reading() && request_->code == request.code;
  request_ = request;
  start(frame, now, timeout);
  return frame;
}

void ReplyMatcher::begin_raw(ByteView frame, Time now, Duration timeout) {
  request_.reset();
  is_retry_ = false;
  start(frame, now, timeout);
}

bool ReplyMatcher::may_be_anothers() const { return is_shared_ && is_reading() && !request_->data.empty(); }

void ReplyMatcher::start(ByteView frame, Time now, Duration timeout) {
  active_ = true;
  began_ = now;
  sent_by_ = now + protocol::wire_time(frame.size(), baud_);
  ends_at_ = timeout_at_ = sent_by_ + timeout;
  received_.clear();
  echo_.sent(frame);
  echoed_ = {};
  frame_ = {};
  reply_ = {};
}

void ReplyMatcher::written_by(Time time) {
  if (active_ && received_.empty()) ends_at_ = timeout_at_ += time - std::exchange(began_, time);
}

void ReplyMatcher::receive(ByteView bytes, Time now) {
  if (!active_) {
    stray_bytes_ += bytes.size();
    return;
  }
  bytes = bytes.first(std::min(bytes.size(), kMostBytes - received_.size()));
  received_.insert(received_.end(), bytes.begin(), bytes.end());
  // Half an echo can't pass for a framed reply, while the end of such a reply can look like half an echo.
  echoed_ = echo_.find({received_.data(), received_.size()}, !codec_.has_framed_replies());
  if (request_) {
    parse(now);
  } else if (const auto rest = after_echo(); rest.empty()) {
    reply_ = {};
    ends_at_ = timeout_at_;
  } else {
    reply_ = {Answer::Done, Bytes(rest.begin(), rest.end())};
    ends_at_ = std::min(std::max(now, sent_by_) + kRawGap, timeout_at_ + kRawGap);
  }
}

ByteView ReplyMatcher::after_echo() const {
  return ByteView(received_.data(), received_.size()).subspan(echoed_.end);
}

Heard ReplyMatcher::heard() const {
  if (received_.empty()) return Heard::Nothing;
  return received_.size() == echoed_.size ? Heard::OnlyEcho : Heard::OtherBytes;
}

bool ReplyMatcher::has_reading_for(const protocol::Request& earlier) const {
  return holds_reading(codec_, earlier, {received_.data(), received_.size()});
}

void ReplyMatcher::parse(Time now) {
  const auto received = after_echo();
  const bool repeats = !previous_.empty() && received.size() >= previous_.size() &&
                       std::equal(previous_.begin(), previous_.end(), received.begin());
  auto parsed = codec_.parse_reply(*request_, received.subspan(repeats ? previous_.size() : 0));

  // Bytes that repeat the last reply are either a duplicate or a new reply with the same value. A new one
  // can't come sooner than the wire allows, nothing follows it, and a reading never acknowledges a write.
  bool may_be_duplicate = false;
  if (repeats && !parsed && (!previous_was_reading_ || request_->access == Access::Read)) {
    parsed = codec_.parse_reply(*request_, received);
    const bool is_followed = received.size() > previous_.size();
    // A duplicate ends one reply's length after our request began, and a new reply that long after it ended.
    const auto reply_time = protocol::wire_time(previous_.size(), baud_);
    const auto margin = std::clamp<Duration>(sent_by_ - began_, {}, reply_time) / 2;
    may_be_duplicate = is_followed || now < sent_by_ + reply_time - margin;
  }

  reply_ = parsed ? parsed->reply : protocol::Reply{};
  frame_ = parsed ? parsed->frame : ByteView();
  if (parsed && !is_retry_) {
    // The usual delay grows slowly, so that one slow reply doesn't hide that the next one is late.
    const auto delay = now - sent_by_ - protocol::wire_time(frame_.size(), baud_);
    usual_delay_ = std::clamp<Duration>(delay, {}, usual_delay_ + 5ms);
  }
  if (!parsed) {
    ends_at_ = timeout_at_;
  } else if (may_be_anothers()) {
    if (received.size() > frame_.size()) reply_ = {};
    const auto quiet = 2 * protocol::wire_time(frame_.size(), baud_) + usual_delay_ + kLongGap;
    ends_at_ = std::min(std::max(now, sent_by_) + quiet, timeout_at_);
  } else if (is_retry_) {
    ends_at_ = end_of_retry(now);
  } else if (parsed->is_final && !may_be_duplicate) {
    // A reply that isn't ours can come while the request is still on its way out.
    ends_at_ = std::max(now, sent_by_);
  } else {
    ends_at_ =
        std::min(std::max(now, sent_by_) + (may_be_duplicate ? kLongGap : quiet_gap(reply_)), timeout_at_);
  }
}

/// The reply may be the late one to the earlier try, with our own still to come. It most likely is if it came
/// at another time than ours would.
Time ReplyMatcher::end_of_retry(Time now) const {
  const auto size = std::max<std::size_t>(frame_.size(), 1);
  const auto on_the_wire = protocol::wire_time(size, baud_);
  const bool is_on_time =
      now >= sent_by_ + on_the_wire / 2 && now < sent_by_ + on_the_wire + usual_delay_ + kLongGap;
  const bool has_both = after_echo().size() >= 2 * size;
  const auto quiet = on_the_wire + kLongGap;
  return is_on_time || has_both ? std::min(std::max(now, sent_by_), timeout_at_) + quiet : timeout_at_;
}

Duration ReplyMatcher::quiet_gap(const protocol::Reply& reply) const {
  const bool usual_length = lengths_[request_->code] == reply.data.size();
  const bool clean_ack =
      request_->access == Access::Write && reply.answer == Answer::Done && after_echo().size() == 1;
  const bool expected = clean_ack || (usual_length && previous_was_reading_);
  return expected ? protocol::wire_time(kShortGapBytes, baud_) : kLongGap;
}

protocol::Reply ReplyMatcher::finish(Time now) {
  active_ = false;
  const bool is_read = is_reading();
  const bool lost = reply_.answer == Answer::Lost;
  previous_was_reading_ = is_read && reply_.answer == Answer::Done;
  previous_.assign(frame_.begin(), frame_.end());
  const auto reply_size = is_read && !lost ? std::max<std::size_t>(frame_.size(), 1) : 0;
  stray_bytes_ += received_.size() - echoed_.size - reply_size;

  if (is_read && !lost && (!previous_was_reading_ || request_->least_reply != request_->most_reply)) {
    lengths_[request_->code] = static_cast<std::uint8_t>(reply_.data.size());
  } else if (previous_was_reading_) {
    lengths_[request_->code].reset();
  }
  reply_outstanding_ = lost || !request_ || (reply_outstanding_ && !previous_was_reading_);
  trailing_until_ = is_read || codec_.has_framed_replies() ? now : now + kTrailingTime;
  return std::move(reply_);
}

bool ReplyMatcher::out_of_step(const protocol::Request& request, Time now) const {
  if (request.access == Access::Write) return reply_outstanding_ || now < trailing_until_;
  // A reply doesn't echo an index.
  return reply_outstanding_ && !request.data.empty();
}

}  // namespace dell2mqtt::display
