#pragma once

#include <functional>
#include <memory>
#include <string>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::loop {

/// Hands each line of standard input to a handler, on the loop, until the input ends.
class InputLines {
 public:
  InputLines(Loop& loop, std::function<void(const std::string&)> handler);
  ~InputLines();
  InputLines(const InputLines&) = delete;
  InputLines& operator=(const InputLines&) = delete;

 private:
  Mailbox mailbox_;
};

}  // namespace dell2mqtt::loop
