// The least that polling costs: a send and a receive for each exchange, at the bridge's rate, with no logic.
//
// Usage: bare_polls EXCHANGES_A_SECOND SECONDS, with a line "LOOPBACK_PORT BYTE BYTE ..." for each display on
// standard input. It prints the exchanges a second that it made, and the share of a core that they took.

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <sys/socket.h>

#include <array>
#include <chrono>
#include <cmath>
#include <ctime>
#include <iostream>
#include <span>
#include <sstream>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

#include "bridge/reload/pacing.hpp"

namespace {

using namespace dell2mqtt;

constexpr double kFastPoll = 2;

struct Display {
  int socket = -1;
  std::string frame;
  double owed = 0;  ///< Exchanges, in this poll.

  void ask() const { send(socket, frame.data(), frame.size(), 0); }
};

Display open_display(const std::string& line) {
  std::istringstream numbers(line);
  std::uint16_t port = 0;
  numbers >> port;
  Display display{.socket = socket(AF_INET, SOCK_STREAM, 0)};
  for (int byte = 0; numbers >> byte;) display.frame += static_cast<char>(byte);

  const int on = 1;
  setsockopt(display.socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  if (connect(display.socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    throw std::system_error(errno, std::generic_category(), "can't connect to " + std::to_string(port));
  }
  return display;
}

/// Gives the number of replies.
int poll(std::vector<Display>& displays, double rate, double seconds) {
  const int epoll = epoll_create1(0);
  for (auto& display : displays) {
    epoll_event event{EPOLLIN | EPOLLET, {.ptr = &display}};
    epoll_ctl(epoll, EPOLL_CTL_ADD, display.socket, &event);
  }
  const double turns_a_second = static_cast<double>(displays.size()) / kFastPoll;
  std::vector<epoll_event> events(displays.size());
  std::array<char, 128> reply{};
  std::size_t turn = 0;
  int replies = 0;

  for (const auto start = Clock::now(); to_seconds(Clock::now() - start) < seconds;) {
    std::this_thread::sleep_for(bridge::rest_for(displays.size()));
    const double to_next_turn = static_cast<double>(turn) / turns_a_second - to_seconds(Clock::now() - start);
    const int patience_ms = static_cast<int>(std::ceil(std::max(to_next_turn, 0.0) * 1000));
    const int ready =
        std::max(epoll_wait(epoll, events.data(), static_cast<int>(events.size()), patience_ms), 0);
    for (const auto& event : std::span(events).first(ready)) {
      auto& display = *static_cast<Display*>(event.data.ptr);
      if (recv(display.socket, reply.data(), reply.size(), 0) > 0) ++replies;
      if (--display.owed >= 1) display.ask();
    }
    for (const auto due = to_seconds(Clock::now() - start) * turns_a_second; static_cast<double>(turn) < due;
         ++turn) {
      auto& display = displays[turn % displays.size()];
      display.owed += rate / turns_a_second;
      display.ask();
    }
  }
  return replies;
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 3) throw std::invalid_argument("give EXCHANGES_A_SECOND and SECONDS");
  const double seconds = std::stod(arguments[2]);
  std::vector<Display> displays;
  for (std::string line; std::getline(std::cin, line);) displays.push_back(open_display(line));

  const auto before = std::clock();
  const int replies = poll(displays, std::stod(arguments[1]), seconds);
  const double spent = static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC;
  std::cout << replies / seconds << ' ' << spent / seconds << '\n';
} catch (const std::exception& error) {
  std::cerr << "bare_polls: " << error.what() << '\n';
  return 1;
}
