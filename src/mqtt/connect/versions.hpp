#pragma once

#include <functional>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::mqtt {

enum class Version { V311, V5 };

/// How one CONNECT ended.
struct Attempt {
  bool connected = false;
  int refusal = 0;         ///< The code in the broker's CONNACK.
  bool timed_out = false;  ///< The connection stayed open, and nothing came.
  Duration took{};

  /// Whether the version, or anything below MQTT, may be why it failed.
  bool is_unexplained() const;
};

/// Chooses the version of MQTT. It is 5, unless the broker refuses that or never answers it.
class Versions {
 public:
  /// Ends any connection that there is, and makes one.
  using Connect = std::function<Attempt(Version version, Duration patience)>;

  static constexpr Duration kFullPatience = 10s;
  /// For a broker that may be silent to MQTT 5, and hasn't shown itself to be slow.
  static constexpr Duration kShortPatience = 2s;

  explicit Versions(Connect connect) : connect_(std::move(connect)) {}

  /// With the version that is the likeliest to work.
  Attempt try_likeliest();
  /// For when that gave `failed`, though the broker's port takes connections.
  Attempt negotiate(Attempt failed);
  /// The next attempt tries MQTT 5 again, whatever came of the last.
  void forget_silence() { is_silent_to_v5_ = false; }

 private:
  Attempt try_v5(Duration patience);

  Connect connect_;
  Duration v5_patience_ = kShortPatience;
  bool is_silent_to_v5_ = false;
};

}  // namespace dell2mqtt::mqtt
