#include "dell2mqtt/cli/main.hpp"

#include <cstdio>
#include <cstdlib>
#include <exception>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/config/keys.hpp"
#include "dell2mqtt/loop/workers.hpp"

namespace dell2mqtt::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kBadUsage = 2;
/// How long the ports get to close at the end.
constexpr Duration kClosingTime = 500ms;

/// A word that was refused may be an encryption key, which ends in "=", or a piece of a URL with one.
std::string describe_refusal(const CLI::App* app, const CLI::Error& error) {
  auto text = CLI::FailureMessage::simple(app, error);
  bool had_key = false;
  for (const auto& word : split(error.what(), ' ')) {
    const auto plain = lower(word);
    const auto has = [&](const char* part) { return plain.find(part) != std::string::npos; };
    if (!plain.ends_with('=') && !has("%3d") && !has("key=") && !has("psk=")) continue;
    if (const auto at = text.find(word); at != std::string::npos)
      text.replace(at, word.size(), config::kSecretMask);
    had_key = true;
  }
  return had_key ? text + "Give a key with --encryption-key-file FILE, and put a URL in quotes.\n" : text;
}

/// The command line's grammar, and what was read by it.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", fmt::format("dell2mqtt {}", version()));
    app_.footer("\"dell2mqtt COMMAND --help\" describes a command. To see it work: dell2mqtt demo");
    app_.require_subcommand(0, 1);
    app_.failure_message(describe_refusal);
    add_logging(app_);
    add_bridge_commands();
    add_everyday_commands();
    add_display_commands();
    add_simulate();
    add_file_commands();
  }

  int run(int count, char** arguments) {
    try {
      app_.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : kBadUsage;
    }
    if (trace_) flags_.log_level = "trace";
    if (chosen_) return chosen_();
    fmt::print(stderr, "{}", app_.help());
    return kBadUsage;
  }

 private:
  CLI::App& add(const std::string& name, const std::string& summary, const std::function<int()>& command) {
    auto& app = *app_.add_subcommand(name, summary);
    app.footer("")->callback([this, command] { chosen_ = command; });
    add_logging(app);
    app.add_option("--models-dir", flags_.models_dir, "A folder of your own model files")->type_name("DIR");
    return app;
  }

  void add_logging(CLI::App& app) {
    app.add_option("--log-level", flags_.log_level, "trace, debug, info, warning or error")
        ->type_name("LEVEL");
    app.add_flag("--trace", trace_, "Log every frame in hex, with secrets masked");
  }

  CLI::Option* add_config(CLI::App& app) {
    return app
        .add_option("-c,--config", flags_.config_file,
                    "Default: ./dell2mqtt.yaml, then /etc/dell2mqtt/dell2mqtt.yaml")
        ->type_name("FILE");
  }

  CLI::Option* add_server(CLI::App& app) {
    return app.add_option("--server", flags_.server, "The broker, such as mqtt://localhost:1883")
        ->type_name("URL");
  }

  void add_line(CLI::App& app) {
    app.add_option("--baud", flags_.baud, "The line's speed, in place of the model's");
    app.add_option("--allow", flags_.allow,
                   "Guarded things to enable, such as factory_reset, change_password, raw")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("NAMES");
  }

  void add_key_file(CLI::App& app, CLI::Option* port) {
    app.add_option("--encryption-key-file", flags_.encryption_key_file, "Holds the key of an esphome:// port")
        ->type_name("FILE")
        ->needs(port);
  }

  CLI::Option* add_display(CLI::App& app, bool required) {
    auto* port = app.add_option("--port", flags_.port,
                                "A serial port, tcp://host:port, rfc2217://host:port or esphome://host");
    port->type_name("PORT")->required(required);
    app.add_option("--model", flags_.model, "As in \"dell2mqtt models\"")
        ->type_name("MODEL")
        ->required(required);
    add_key_file(app, port);
    add_line(app);
    app.add_flag("--silent-standby", flags_.silent_standby, "Take silence on an open port for standby");
    return port;
  }

  /// A file, or one display given by flags.
  void add_displays(CLI::App& app) {
    auto* config = add_config(app);
    auto* port = add_display(app, false)->excludes(config);
    app.add_option("--id", flags_.id, "The display's id in topics. Default: the model")
        ->type_name("ID")
        ->needs(port);
    add_server(app);
  }

  CLI::Option* add_format(CLI::App& app, const std::string& flag, Format format, const std::string& help) {
    return app.add_flag_callback(flag, [this, format] { format_ = format; }, help);
  }

  void add_bridge_commands() {
    add_displays(add("run", "Run the bridge. With no configuration, set it up in a browser",
                     [this] { return cli::run(flags_); }));

    auto& demo_app =
        add("demo", "Run the bridge with four simulated displays", [this] { return demo(flags_, demo_); });
    auto* server = add_server(demo_app);
    demo_app
        .add_option("--broker-port", demo_.broker_port,
                    "The private Mosquitto's port. Default: 1883, or else 18830. 0: any free one")
        ->excludes(server);
    demo_app.add_option("--web-port", demo_.web_port,
                        "The console's port. Default: 8232, or else any free one. 0: any free one");
    add_line(demo_app);

    auto& health_app = add("health", "Exit with 0 if this bridge is online on the broker",
                           [this] { return health(flags_); });
    add_config(health_app);
    add_server(health_app);

    auto& forget_app =
        add("forget", "Remove a display's retained topics, and so its device in Home Assistant",
            [this] { return forget(flags_, word_); });
    forget_app.add_option("ID", word_, "The display's id")->required();
    add_config(forget_app);
    add_server(forget_app);

    add_config(add("reset-password", "Give the console a new password, and print it",
                   [this] { return reset_password(flags_); }));
  }

  /// The broker of a configuration, or else one display given by flags.
  CLI::Option* add_broker_or_port(CLI::App& app) {
    auto* port = add_display(app, false)->excludes(add_config(app), add_server(app));
    for (const auto* name : {"--model", "--baud", "--allow", "--silent-standby"})
      app.get_option(name)->needs(port);
    return port->needs("--model");
  }

  void add_everyday_commands() {
    auto& status_app =
        add("status", "List the displays of every bridge, and exit with 1 if any has a problem",
            [this] { return status(flags_, word_, format_); });
    status_app.add_option("DISPLAY", word_, "A display or a group. Default: all");
    add_config(status_app);
    add_server(status_app);
    add_format(status_app, "--json", Format::Json, "Print JSON")
        ->excludes(add_format(status_app, "--csv", Format::Csv, "Print CSV, for a spreadsheet"));

    auto& get_app = add("get", "Read a display's settings, through the broker or on --port",
                        [this] { return get(flags_, get_, format_); });
    get_app.footer("For example: dell2mqtt get cinema brightness volume");
    get_app.add_option("WORD", get_.words,
                       "The display, unless --port is given. Then its keys; by default all");
    get_app
        .add_option("--section", get_.sections,
                    "The keys of these sections: " + join(catalog::words<catalog::Section>()))
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("NAMES");
    add_format(get_app, "--json", Format::Json, "Print one object, as in the state topic");
    add_broker_or_port(get_app);

    auto& set_app = add("set", "Command a display or a group, through the broker or on --port, and wait",
                        [this] { return set(flags_, set_, format_); });
    set_app.footer("For example: dell2mqtt set cinema power=ON source=HDMI-A");
    set_app.add_option("WORD", set_.words,
                       "The display or the group, unless --port is given. Then each KEY=VALUE");
    set_app
        .add_option("--file", set_.file, "Settings as \"get --json\" prints them; - is the standard input")
        ->type_name("FILE");
    auto* timeout = set_app.add_option("--timeout", set_.timeout, "How long to wait for the results")
                        ->type_name("TIME")
                        ->capture_default_str();
    add_format(set_app, "--json", Format::Json, "Print each display's result as JSON");
    add_broker_or_port(set_app)->excludes(timeout);
  }

  void add_display_commands() {
    auto& probe_app = add("probe", "Say what answers on a port, or list the serial ports",
                          [this] { return probe(flags_); });
    add_key_file(probe_app, probe_app.add_option("PORT", flags_.port,
                                                 "The only port that is opened. It is only read from"));
    add_line(probe_app);

    auto& verify_app = add("verify", "Try a display against its model, and write a report that can be posted",
                           [this] { return verify(flags_, verify_); });
    add_display(verify_app, true);
    verify_app.add_flag("--write", verify_.write,
                        "Also move each harmless setting by one step, and put it back");
    verify_app.add_flag("--power", verify_.power, "Also switch off and on once, and time it");
    verify_app.add_option("--out", verify_.out, "Where to write the report")->type_name("FILE")->required();
  }

  void add_simulate() {
    auto& app = add("simulate", "Simulate a display on a pty or a TCP port",
                    [this] { return simulate(flags_, simulate_); });
    app.footer(
        "It prints its port, and then each change. It takes these lines on standard input:\n"
        "  get [KEY], set KEY VALUE, options KEY LABEL,..., fault FAULT, unplug, plug");
    app.add_option("MODEL", simulate_.model, "As in \"dell2mqtt models\". A replay needs none");
    auto* replay =
        app.add_option("--replay", simulate_.replay, "Answer as the unit in a report of verify did")
            ->type_name("FILE");
    auto* link =
        app.add_option("--link", simulate_.link, "Make a symbolic link to the pty")->type_name("PATH");
    app.add_option("--tcp", simulate_.listen, "Listen on TCP in place of a pty; 0 takes a free port")
        ->type_name("[ADDRESS:]PORT")
        ->excludes(link);
    app.add_option("--baud", flags_.baud, "The line's speed, in place of the model's")
        ->check(CLI::Range(300, 230400));
    app.add_option("--count", simulate_.count, "How many displays")->check(CLI::Range(1, 10000));
    app.add_flag("--standby", simulate_.standby, "Start switched off")->excludes(replay);
    app.add_option("--warm-up", simulate_.warm_up, "A projector's warm-up")
        ->type_name("TIME")
        ->capture_default_str();
    app.add_option("--cool-down", simulate_.cool_down, "A projector's cooling")
        ->type_name("TIME")
        ->capture_default_str();
    app.add_option("--fault", simulate_.faults, "Such as lost=0.05, silent or refuse=tint")
        ->allow_extra_args(false)
        ->type_name("FAULT");
    app.add_option("--seed", simulate_.seed, "The same seed gives the same faults");
    app.add_flag("--quiet", simulate_.quiet, "Don't print changes");
  }

  void add_file_commands() {
    add_displays(
        add("check", "Check the configuration, and print it as JSON", [this] { return check(flags_); }));

    add_config(add("schema", "Print a JSON Schema of the configuration, for an editor", [this] {
      return schema(flags_);
    }))->description("A configuration whose models_dir counts too");

    auto& models_app = add("models", "List the models, or one model's settings",
                           [this] { return models(flags_, word_, format_, reports_); });
    models_app.add_option("MODEL", word_, "The model whose settings to list");
    add_config(models_app)->description("A configuration whose models_dir counts too");
    models_app.add_option("--reports", reports_, "Also show what the reports in this folder confirm")
        ->type_name("DIR");
    add_format(models_app, "--json", Format::Json, "Print JSON");
    add_format(models_app, "--markdown", Format::Markdown, "Print Markdown, with each setting's notes");

    auto& files_app = add("homeassistant", "Write a dashboard and media players for Home Assistant",
                          [this] { return homeassistant(flags_, word_); });
    files_app.add_option("--out", word_, "The folder for dashboard.yaml and package.yaml")
        ->type_name("DIR")
        ->required();
    add_displays(files_app);
  }

  CLI::App app_{"Dell projectors and monitors with an RS-232 port, on MQTT and in Home Assistant",
                "dell2mqtt"};
  std::function<int()> chosen_;
  config::Flags flags_;
  bool trace_ = false;
  Format format_ = Format::Text;
  std::string word_;
  GetOptions get_;
  SetOptions set_;
  DemoOptions demo_;
  std::string reports_;
  SimulateOptions simulate_;
  VerifyOptions verify_;
};

int run_command_line(int count, char** arguments) {
  try {
    return CommandLine().run(count, arguments);
  } catch (const std::exception& error) {
    log::write_fatal(fmt::format("dell2mqtt: {}", error.what()));
    return dynamic_cast<const UsageError*>(&error) ? kBadUsage : kFailure;
  }
}

}  // namespace

int main(int count, char** arguments) {
  static const std::terminate_handler usual = std::set_terminate([] {
    flush_output();
    usual();
  });
  const int status = run_command_line(count, arguments);
  const bool has_work_ended = loop::wait_for_workers(kClosingTime);
  flush_output();
  if (has_work_ended) return status;
  // A worker is stuck, and may yet wake to use what an ordinary exit destroys.
  std::fflush(stdout);
  std::_Exit(status);
}

}  // namespace dell2mqtt::cli
