#pragma once

#include <map>
#include <vector>

#include "dell2mqtt/report/report.hpp"

namespace dell2mqtt::simulator {

/// Answers as the unit in a report did, and makes nothing up.
///
/// The report's writes cut it into stretches, and a write moves on to the stretch that followed it. A read
/// gets the replies that it had in this stretch, in turn, and then the last of them. If it had none, it gets
/// the latest before.
class Replay {
 public:
  explicit Replay(std::vector<report::Exchange> exchanges);

  /// Null for a request that the unit was never sent.
  const report::Exchange* answer(const Bytes& request);

 private:
  using Places = std::vector<std::size_t>;

  std::size_t take_write(const Places& places);
  std::size_t take_read(const Places& places, std::size_t turn) const;

  std::vector<report::Exchange> exchanges_;
  std::map<Bytes, Places> places_;
  Places writes_;
  std::size_t stretch_start_ = 0;
  std::map<Bytes, std::size_t> turns_;  ///< How often each read has come in this stretch.
};

}  // namespace dell2mqtt::simulator
