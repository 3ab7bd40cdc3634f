#pragma once

namespace dell2mqtt::cli {

/// Reads the command line and runs its command.
int main(int count, char** arguments);

}  // namespace dell2mqtt::cli
