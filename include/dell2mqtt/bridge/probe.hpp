#pragma once

#include <functional>
#include <memory>

#include "dell2mqtt/config/config.hpp"
#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::bridge {

/// A model as a message names it. A generic one's name is its family already.
std::string name_with_family(const catalog::Model& model);

/// Finds out what answers on a port, by reading in each protocol in turn.
class Probe {
 public:
  struct Outcome {
    std::string failure{};        ///< Why nothing was found. The rest is empty if this isn't.
    std::string configuration{};  ///< A whole file, with what was found as comments.
    std::string id{};
    std::string model{};
    std::string port{};
    std::string serial_number{};
    /// Those that fit what answered, if it gave no name that is in the catalogue. `model` is then a generic
    /// one.
    std::vector<std::string> other_models{};
    bool is_on = false;
  };

  /// `catalog` has the models to suggest. `done` may destroy the probe.
  Probe(loop::Loop& loop, link::Address port, std::optional<unsigned> baud,
        std::shared_ptr<catalog::Catalog> catalog, std::function<void(const Outcome&)> done);
  ~Probe();
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;

 private:
  class Attempt;

  void try_next();
  void review();
  bool may_have_met_own_connection() const;
  void finish(const Outcome& outcome);

  loop::Loop& loop_;
  link::Address port_;
  std::optional<unsigned> baud_;
  std::shared_ptr<catalog::Catalog> catalog_;
  std::function<void(const Outcome&)> done_;
  /// No file of the user's can make it send anything but the known reads.
  catalog::Catalog built_in_;
  std::size_t tried_ = 0;
  int retries_ = 0;
  std::string findings_;
  loop::Timer timer_;
  loop::Timer retry_;
  std::unique_ptr<Attempt> attempt_;
};

}  // namespace dell2mqtt::bridge
