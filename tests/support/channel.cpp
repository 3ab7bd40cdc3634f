#include "support/channel.hpp"

#include <fcntl.h>
#include <pty.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <stdexcept>

namespace dell2mqtt::test {

Channel::Channel(Kind kind) {
  std::array ends{-1, -1};
  termios raw{};
  cfmakeraw(&raw);
  raw.c_cflag |= CREAD | CLOCAL;
  const auto make = [&] {
    if (kind == Kind::Pipe) return pipe(ends.data());
    if (kind == Kind::Socket) return socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data());
    return openpty(ends.data(), &ends[1], nullptr, &raw, nullptr);
  };
  if (make() != 0) throw std::runtime_error("can't make a channel");
  far_ = ends[0];
  near_ = ends[1];
  fcntl(far_, F_SETFL, O_NONBLOCK);
}

Channel::~Channel() {
  close(far_);
  close(near_);
}

std::string Channel::path() const {
  if (const auto* name = ttyname(near_)) return name;
  return "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(near_);
}

void Channel::send(const std::string& bytes) const {
  if (write(far_, bytes.data(), bytes.size()) < 0) throw std::runtime_error("can't send");
}

const std::string& Channel::received() {
  std::array<char, 65536> block{};
  for (ssize_t size = 0; (size = read(far_, block.data(), block.size())) > 0;) {
    received_.append(block.data(), static_cast<std::size_t>(size));
  }
  return received_;
}

void Channel::set_stopped(bool is_stopped) const { tcflow(near_, is_stopped ? TCOOFF : TCOON); }

void Channel::fill() const {
  const std::string lines(static_cast<std::size_t>(fcntl(near_, F_GETPIPE_SZ)), '\n');
  if (write(near_, lines.data(), lines.size()) < 0) throw std::runtime_error("can't fill the pipe");
}

}  // namespace dell2mqtt::test
