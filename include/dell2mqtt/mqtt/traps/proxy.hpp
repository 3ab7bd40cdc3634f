#pragma once

#include <cstdlib>

namespace dell2mqtt::mqtt::traps {

/// Paho before 1.3.14 tunnels through these proxies whatever no_proxy says, and has no option against it.
/// Call this before any other thread can be reading the environment.
inline void ignore_proxy_variables() {
  unsetenv("http_proxy");
  unsetenv("https_proxy");
}

}  // namespace dell2mqtt::mqtt::traps
