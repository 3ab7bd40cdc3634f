#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <set>

#include "dell2mqtt/config/config.hpp"
#include "dell2mqtt/mqtt/retained.hpp"

namespace dell2mqtt::bridge {

/// Works out what to publish so that the retained topics which no running display looks after are true:
///
/// - A display that has left the configuration is marked offline, unless another bridge has taken it over.
/// - A display that is forgotten has no topics left, and so no device in Home Assistant.
/// - After a change of broker, base topic or discovery prefix, the former topics say that we have gone.
///
/// It does no I/O, other than logging. It is told what the broker should hold and what it does hold, and
/// next() gives what to publish and what to read. TopicCleaner joins it to a client.
class Reconciler {
 public:
  /// How forgetting a display has ended.
  struct Outcome {
    std::size_t count = 0;  ///< Of the topics that were cleared.
    std::string failure{};  ///< Why some are still there. Empty if all have gone.
  };
  using Done = std::function<void(const Outcome&)>;
  using IsRunning = std::function<bool(const std::string& id)>;

  /// Publish these, then read these filters into take(), and then call next() again. With no filters, there
  /// is nothing more to do.
  struct Step {
    std::vector<mqtt::Message> publications{};
    std::vector<std::string> filters{};
  };

  Reconciler(const config::Config& config, IsRunning is_running)
      : config_(config), is_running_(std::move(is_running)) {}

  // What the broker should hold.

  /// Call it before `next` takes the configuration's place, with the ids of the displays that run.
  void change_connection(const config::Config& next, const std::vector<std::string>& ids);
  /// Call it after each reload, with the displays that it has removed.
  void remove(const std::vector<std::string>& ids);
  /// The display that the next reload removes is then forgotten, and not just marked. The `written` topics
  /// are cleared even if the broker doesn't let us read them.
  void forget_when_removed(const std::string& id, std::set<std::string> written, Done done);
  /// Forgets a display whoever has announced it.
  void forget(const std::string& id, Done done);

  // What the broker holds.

  /// The info of one of our displays, before it is replaced. The bridge's id may have been another then.
  void take_own_info(std::string_view payload);
  /// The health of this bridge, before it is replaced. It lists the former displays even where the broker
  /// can't be searched, or a display's info was too large for it.
  void take_own_health(std::string_view payload) { take_health(topics_.bridge_id, payload); }
  void take(const mqtt::Message& message);
  /// The broker has refused a message on this topic.
  void take_refusal(const std::string& topic);
  /// Where wildcards find nothing, each topic is asked for by name, which takes the keys of every model.
  bool needs_model_keys(const mqtt::BrokerCapabilities& broker) const;
  void take_model_keys(std::set<std::string> keys) { model_keys_ = std::move(keys); }

  // What follows from both.

  /// What a change of the connection has left on the configuration's broker. It gives each message once.
  std::vector<mqtt::Message> former_topics();
  /// Call it when a connection has announced all displays. The first one looks for removed displays, and so
  /// does the one after a removal, in case the broker has missed that.
  void begin_search();
  Step next(const mqtt::BrokerCapabilities& broker);
  /// The work waits for the next connection, and whoever has asked to forget a display is told so.
  void postpone();
  /// The former displays that still have topics. Each has the reason, if forgetting it has failed.
  std::map<std::string, std::string> left_behind() const;

  /// Called when left_behind() may have changed.
  std::function<void()> on_change = [] {};

 private:
  /// What the read that is under way is for.
  enum class Reading { Nothing, Displays, Owners, Keys, Topics, Check };

  struct Forgetting {
    std::set<std::string> written{};
    Done done{};
    bool follows_removal = false;
  };

  struct Leftover {
    std::string reason{};
    std::set<std::string> written{};
  };

  void take_health(const std::string& bridge_id, std::string_view payload);
  void advance(const mqtt::BrokerCapabilities& broker, Step& step);
  void read(Reading reading, std::vector<std::string> filters, Step& step);
  std::vector<std::string> display_filters(const mqtt::BrokerCapabilities& broker) const;
  std::vector<std::string> owner_filters(const mqtt::BrokerCapabilities& broker);
  void mark_or_forget(Step& step);
  void mark_offline(const std::string& id, Step& step);
  void begin_forgetting(const mqtt::BrokerCapabilities& broker, Step& step);
  std::vector<std::string> topic_filters(const mqtt::BrokerCapabilities& broker);
  void clear_topics(const mqtt::BrokerCapabilities& broker, Step& step);
  std::vector<Topics> places_of(const std::string& id);
  std::string what_is_left(const mqtt::BrokerCapabilities& broker) const;
  void end_forgetting(const std::string& failure, Step& step);
  void answer(const std::string& id, const Outcome& outcome);
  std::string advice_for_iobroker() const;

  const config::Config& config_;
  const Topics& topics_ = config_.topics;
  IsRunning is_running_;
  Reading reading_ = Reading::Nothing;
  std::vector<std::string> filters_;

  mqtt::Server former_server_;
  mqtt::Payloads former_topics_;
  std::set<std::string> former_bases_;  ///< Those that this run has had on the present broker.
  std::map<std::string, Leftover> left_behind_;

  bool needs_search_ = true;
  bool begins_search_ = false;
  std::string former_id_;
  bool former_is_online_ = false;
  std::set<std::string> removed_;              ///< By a reload, and not dealt with yet.
  std::map<std::string, std::string> owners_;  ///< The bridge of each display on the broker that isn't ours.
  std::map<std::string, std::string> listed_;  ///< The same, as a retained health has it.

  std::map<std::string, Forgetting> to_forget_;
  std::deque<std::string> ready_;  ///< Those of them that may be cleared now. The first is under way.
  std::optional<std::set<std::string>> model_keys_;
  mqtt::Payloads held_;  ///< What the last read has found of the first.
  std::set<std::string> cleared_;
  bool has_seen_topics_ = false;  ///< Of the first, before they were cleared.
  std::string refused_;
};

}  // namespace dell2mqtt::bridge
