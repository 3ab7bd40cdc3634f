#include "dell2mqtt/bridge/broker_log.hpp"

#include <algorithm>
#include <utility>

namespace dell2mqtt::bridge {
namespace {

/// A connection that lasts this long has ended the trouble before it.
constexpr Duration kSoundConnection = 30s;
/// Longer than the pause between two attempts.
constexpr Duration kOutage = 5s;

}  // namespace

bool BrokerLog::takes_connection(Time now) {
  connected_ = now;
  lost_ = kNever;
  return !std::exchange(says_connected_, true);
}

bool BrokerLog::takes_failure(const std::string& reason, Time now) {
  if (now - kSoundConnection > std::exchange(connected_, kNever)) failures_.clear();
  lost_ = std::min(lost_, now);
  const bool is_news = failures_.insert(reason).second || (says_connected_ && now >= lost_ + kOutage);
  if (is_news) says_connected_ = false;
  return is_news;
}

}  // namespace dell2mqtt::bridge
