#pragma once

#include <deque>
#include <map>
#include <set>

#include "dell2mqtt/config/config.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/mqtt/retained.hpp"

namespace dell2mqtt::bridge {

/// Removes a display's retained topics, and so its device in Home Assistant, on a broker that has been tried.
class Forgetter {
 public:
  struct Outcome {
    std::size_t count = 0;
    std::string failure{};
  };
  using Done = std::function<void(const Outcome&)>;

  Forgetter(loop::Loop& loop, mqtt::Client& client, const config::Config& config)
      : loop_(loop), client_(client), config_(config), reader_(loop, client), sending_(loop, [this] {
          await_sending();
        }) {}

  /// After any that were asked for before. `done` may be called at once.
  void forget(std::string id, Done done);
  /// Give it every message.
  void take(const mqtt::Message& message) { reader_.take(message); }
  /// For when the connection is lost. No `done` is called.
  void cancel();

  /// Asked just before a display's topics are cleared. A reload may have brought it back.
  std::function<bool(const std::string&)> is_in_use;

 private:
  struct Request {
    std::string id;
    Done done;
  };

  void begin();
  void read(std::vector<std::string> filters, void (Forgetter::*next)());
  std::vector<std::string> name_topics(std::set<std::string> leaves);
  void choose_filters();
  void search(std::vector<std::string> filters);
  void clear();
  void await_sending();
  void check();
  void finish(std::string failure);
  const std::string& id() const { return requests_.front().id; }
  std::string by_hand() const;

  loop::Loop& loop_;
  mqtt::Client& client_;
  const config::Config& config_;
  mqtt::RetainedReader reader_;
  std::optional<loop::Job> naming_;
  loop::Timer sending_;
  Time sent_by_;
  std::deque<Request> requests_;
  std::vector<std::string> filters_;
  std::map<std::string, std::string> found_;
  std::size_t count_ = 0;
};

}  // namespace dell2mqtt::bridge
