#pragma once

#include <list>
#include <map>
#include <vector>

#include "dell2mqtt/report/report.hpp"
#include "dell2mqtt/simulator/device.hpp"

namespace dell2mqtt::simulator {

/// Answers as the unit in a report did, and makes nothing up.
///
/// The report's writes cut it into segments, and a write moves on to the segment that followed it. A read
/// gets the replies that it had in this segment, in turn, and then the last of them. If it had none, it gets
/// the latest reply from an earlier segment.
class Replay {
 public:
  explicit Replay(std::vector<report::Exchange> exchanges);

  /// Null for a request that the unit was never sent.
  const report::Exchange* answer(const Bytes& request);

 private:
  using Indexes = std::vector<std::size_t>;

  std::size_t take_write(const Indexes& indexes);
  std::size_t take_read(const Indexes& indexes, std::size_t turn) const;

  std::vector<report::Exchange> exchanges_;
  std::map<Bytes, Indexes> indexes_;
  Indexes writes_;
  std::size_t segment_start_ = 0;
  std::map<Bytes, std::size_t> turns_;  ///< How often each read has come in this segment.
};

/// A device at the far end of a serial line: bytes take their time, and the line has its faults.
/// It does no I/O and reads no clock.
class PacedDisplay {
 public:
  PacedDisplay(const catalog::Model& model, const DeviceOptions& options, unsigned baud, unsigned seed);
  PacedDisplay(const PacedDisplay&) = delete;
  PacedDisplay& operator=(const PacedDisplay&) = delete;

  /// Bytes that the host has just started to send.
  void receive(ByteView bytes, Time now);
  /// The bytes that have reached the host by now.
  Bytes take_output(Time now);
  Time wake_at() const;
  /// Forgets all that is on the line.
  void disconnect();

  /// From now on the replies are the report's, and no longer the device's.
  void replay(const report::Report& report) { replay_.emplace(report.exchanges); }
  bool is_replay() const { return replay_.has_value(); }

  /// How many requests have broken the wire's rules: they came in the silence after Power On, or while a
  /// reply was still due and too soon for any time-out to have ended.
  std::size_t breaches() const { return breaches_; }

  unsigned baud() const { return baud_; }
  Device& device() { return device_; }
  Faults& faults() { return faults_; }

  /// Called with each request that arrives whole.
  std::function<void(ByteView)> on_request;

 private:
  struct Burst {
    Time arrives;
    Bytes bytes;
  };

  bool reads_any(const protocol::Request& request, const std::set<std::string>& keys) const;
  void answer(const protocol::Request& request);
  void answer_as_recorded(const Bytes& request);
  /// Sends a reply, with the faults of the line applied.
  void reply(Bytes frame, Time start);
  void echo(ByteView bytes, Time start);
  void damage(Bytes& frame);
  Bytes noise();
  /// In two parts, if that fault strikes.
  void transmit_frame(const Bytes& frame, Time start);
  void transmit(Bytes bytes, Time start);

  unsigned baud_;
  Faults faults_;
  Device device_;
  std::optional<Replay> replay_;
  Bytes power_on_;
  Bytes input_;
  Time input_ends_;
  Time output_ends_;
  Time reply_ends_;  ///< When the reply to the last request ends.
  Time quiet_until_;
  Time deaf_until_;
  std::size_t breaches_ = 0;
  std::list<Burst> output_;
};

}  // namespace dell2mqtt::simulator
