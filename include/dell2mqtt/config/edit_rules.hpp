#pragma once

#include "dell2mqtt/config/edit.hpp"
#include "dell2mqtt/config/layers.hpp"

namespace dell2mqtt::config {

// What the console may save of each part. Each takes the keys that were asked for, makes of them those to
// save, and throws an EditError. `former` is what was saved of the part, and is an object.

void admit_section(const std::string& section, Json& keys, const Layers& layers);
/// After admit_section().
void admit_broker_password(Json& keys, const Json& former, const Layers& layers);
void admit_display(const Edit& edit, Json& keys, const Json& former, const Layers& layers);
void admit_removal(const Edit& edit, const Json& former, const Layers& layers);
void admit_console_password(Json& keys, const Json& former, const Layers& layers, const Config& before);

}  // namespace dell2mqtt::config
