#include "dell2mqtt/cli/commands.hpp"

int main(int count, char** arguments) { return dell2mqtt::cli::main(count, arguments); }
