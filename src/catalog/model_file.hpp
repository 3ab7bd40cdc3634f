#pragma once

#include <string>

#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::catalog {

// Each of these throws a UsageError with the file, the line and the cause.

/// Lays a model file over the one that it extends, field by field. An empty value takes a field or a setting
/// away.
yaml::Node extend(yaml::Node base, const yaml::Node& file);

/// Reads a model file, after extend() has merged in the files that it extends.
Model read_model(const std::string& id, const yaml::Node& file);

/// The first thing that makes a setting unusable, or an empty string.
std::string find_fault(const Model& model, const Setting& setting);

}  // namespace dell2mqtt::catalog
