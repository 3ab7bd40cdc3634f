#include "support/process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

#include "support/paths.hpp"

namespace dell2mqtt::test {
namespace {

std::vector<char*> pointers_to(Words& words) {
  std::vector<char*> pointers;
  for (auto& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::string find_program(const std::string& name) {
  for (const auto* folder : {"/usr/local/bin/", "/usr/local/sbin/", "/usr/bin/", "/usr/sbin/", ""}) {
    if (access((folder + name).c_str(), X_OK) == 0) return folder + name;
  }
  throw std::runtime_error(name + " isn't installed");
}

}  // namespace

Process::Process(Words command, const Words& environment, const std::string& folder) {
  command[0] = find_program(command[0]);
  Words variables = environment;
  for (char** variable = environ; *variable; ++variable) {
    if (!std::string_view(*variable).starts_with("DELL2MQTT_")) variables.emplace_back(*variable);
  }
  const auto arguments = pointers_to(command);
  const auto entries = pointers_to(variables);
  const auto out = folder_.write("out", "");
  const auto err = folder_.write("err", "");
  const auto place = folder.empty() ? folder_ / "" : folder;
  std::array<int, 2> pipe{};
  if (pipe2(pipe.data(), O_CLOEXEC) != 0) throw std::runtime_error("can't make a pipe");

  id_ = fork();
  if (id_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(pipe[0], STDIN_FILENO);
    dup2(open(out.c_str(), O_WRONLY), STDOUT_FILENO);
    dup2(open(err.c_str(), O_WRONLY), STDERR_FILENO);
    close_range(STDERR_FILENO + 1, ~0U, 0);
    if (chdir(place.c_str()) == 0) execve(arguments[0], arguments.data(), entries.data());
    _exit(127);
  }
  close(pipe[0]);
  input_ = pipe[1];
  if (id_ < 0) throw std::runtime_error("can't start " + command[0]);
}

Process::~Process() {
  close(input_);
  if (status_) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

bool Process::says(const std::string& text) const {
  return eventually([&] { return count_of(text, out() + err()) > 0; });
}

void Process::write_line(const std::string& line) const {
  if (write(input_, (line + '\n').data(), line.size() + 1) < 0) {
    throw std::runtime_error("the process takes no input");
  }
}

bool Process::is_running() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) == id_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !status_;
}

int Process::wait() {
  if (!eventually([&] { return !is_running(); })) {
    throw std::runtime_error("the process doesn't end:\n" + err());
  }
  return *status_;
}

int Process::stop(int signal) {
  if (is_running()) kill(id_, signal);
  return wait();
}

std::size_t Process::open_descriptors() const {
  const std::filesystem::directory_iterator entries("/proc/" + std::to_string(id_) + "/fd");
  return static_cast<std::size_t>(std::distance(begin(entries), end(entries)));
}

Finished run(const Words& command, const Words& environment) {
  Process process(command, environment);
  const int status = process.wait();
  return {status, process.out(), process.err()};
}

Words program(Words arguments) {
  arguments.insert(arguments.begin(), program_path());
  return arguments;
}

}  // namespace dell2mqtt::test
