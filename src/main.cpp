#include "dell2mqtt/cli/main.hpp"

int main(int count, char** arguments) { return dell2mqtt::cli::main(count, arguments); }
