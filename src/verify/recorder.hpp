#pragma once

#include <map>
#include <vector>

#include "dell2mqtt/display/observer.hpp"
#include "dell2mqtt/report/report.hpp"

namespace dell2mqtt::verify {

/// An exchange as it was on the wire, with nothing masked.
struct Record {
  Time at;
  std::optional<protocol::Request> request{};  ///< Empty for bytes that answer none.
  Bytes frame{};
  Bytes received{};
  Time last_byte_at{};
  std::optional<protocol::Reply> reply{};  ///< Once it has ended.

  bool reads(const catalog::Setting& setting) const;
};

/// Keeps what passes on a display's wire, up to a report's limits.
class Recorder : public display::Observer {
 public:
  const std::vector<Record>& records() const { return records_; }
  /// How many writes have been sent, including those past the limit on records.
  std::size_t writes() const { return writes_; }

  /// The last reply to a setting's read, or null if it hasn't been asked.
  const protocol::Reply* reply_to(const catalog::Setting& setting) const;
  void forget_reply_to(const catalog::Setting& setting) {
    replies_.erase({setting.read->code, setting.read->data});
  }

 private:
  void sent(const std::optional<protocol::Request>& request, ByteView frame, Time now) override;
  void received(ByteView bytes, Time now) override;
  void exchange_ended(const protocol::Reply& reply, Time now) override;

  /// Null once the limit is reached.
  Record* add(Time now);

  std::vector<Record> records_;
  Record* open_ = nullptr;  ///< The record that the next received bytes belong to.
  std::optional<protocol::Request> request_;
  std::size_t writes_ = 0;
  std::map<std::pair<std::uint8_t, Bytes>, protocol::Reply> replies_;
};

/// Adds the exchanges to a report, and replaces with "*" all that could identify the display's owner. That is
/// each secret, each text but the model's name and the firmware, and any text on the wire that is no reply,
/// such as a serial server's greeting or a serial number that came late.
void add_masked(report::Report& report, const catalog::Model& model, const std::vector<Record>& records,
                Time start);

}  // namespace dell2mqtt::verify
