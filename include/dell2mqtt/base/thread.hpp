#pragma once

#include <functional>

namespace dell2mqtt {

/// Starts a thread that nobody joins, since it may be stuck at the program's end. Its stack is small enough
/// for hundreds of them on a 32-bit system, and no signal interrupts its calls. False if the system has no
/// more threads.
bool start_thread(std::function<void()> body);

}  // namespace dell2mqtt
