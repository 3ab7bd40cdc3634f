#include "dell2mqtt/loop/input.hpp"

#include <unistd.h>

#include <csignal>
#include <thread>
#include <utility>

namespace dell2mqtt::loop {

InputLines::InputLines(Loop& loop, std::function<void(const std::string&)> handler) : mailbox_(loop) {
  // A job in the background would be stopped for reading the terminal. This way its input just ends.
  std::signal(SIGTTIN, SIG_IGN);
  // Standard input may be a plain file, which can't be polled, or be shared, so that it must stay blocking.
  std::thread([mailbox = mailbox_, handler = std::move(handler)] {
    std::string line;
    for (char c = 0; read(STDIN_FILENO, &c, 1) == 1;) {
      if (c == '\n') {
        mailbox.post([handler, line = std::exchange(line, {})] { handler(line); });
      } else {
        line += c;
      }
    }
  }).detach();
}

InputLines::~InputLines() { mailbox_.close(); }

}  // namespace dell2mqtt::loop
