#pragma once

#include <functional>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::loop {

// The threads for whatever may block. A few do any amount of quick work, and each piece of work that is stuck
// keeps one to itself, so that it delays no other. They end when there is nothing to do.

/// Work begins in the order of the calls. Any thread may call. For a result on the loop, use a Job.
void run_on_worker(std::function<void()> work);

/// Whether all work has ended within this time.
bool wait_for_workers(Duration limit);

}  // namespace dell2mqtt::loop
