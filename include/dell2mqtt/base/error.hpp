#pragma once

#include <stdexcept>

namespace dell2mqtt {

/// Something that the user wrote is wrong: an argument, the configuration or a model file. Exit status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dell2mqtt
