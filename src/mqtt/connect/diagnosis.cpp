#include "mqtt/connect/diagnosis.hpp"

#include <netdb.h>
#include <sys/socket.h>

#include <array>
#include <charconv>
#include <cstring>
#include <memory>
#include <optional>

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

namespace dell2mqtt::mqtt {
namespace {

using Obstacle = std::optional<std::string>;

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

void set_timeouts(int socket, timeval time) {
  setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &time, sizeof time);
  setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &time, sizeof time);
}

/// Null if there is no connection.
Owned<BIO> connect_to(const std::string& numbers, std::uint16_t port) {
  const addrinfo wanted{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(numbers.c_str(), std::to_string(port).c_str(), &wanted, &found) != 0)
    return {nullptr, BIO_free_all};
  const Owned<addrinfo> address(found, freeaddrinfo);
  const int socket = ::socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  Owned<BIO> stream(BIO_new_socket(socket, BIO_CLOSE), BIO_free_all);
  set_timeouts(socket, {1, 0});
  if (connect(socket, found->ai_addr, found->ai_addrlen) != 0) stream.reset();
  return stream;
}

/// Whatever a port speaks, it waits for the client's first word.
Obstacle find_early_close(const std::string& numbers, std::uint16_t port) {
  const auto stream = connect_to(numbers, port);
  char byte = 0;
  if (!stream || BIO_read(stream.get(), &byte, 1) > 0 || BIO_should_retry(stream.get())) return {};
  return "the port closes each connection before a word is said; the broker has too many clients, or a proxy "
         "before it can't reach it";
}

std::string last_tls_error() {
  const auto* reason = ERR_reason_error_string(ERR_peek_last_error());
  return reason ? reason : "no TLS answer";
}

std::string describe_certificate(long result, const Options& options) {
  switch (result) {
    case X509_V_ERR_HOSTNAME_MISMATCH:
    case X509_V_ERR_IP_ADDRESS_MISMATCH:
      return fmt::format(
          "wrong host name: the broker's certificate isn't for \"{}\"; use the name that it is for",
          options.server.endpoint.host);
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
      return "unknown CA: nothing that we trust signed the broker's certificate; give its CA as ca_file, or "
             "give the broker its whole chain";
    default:
      return fmt::format("the broker's certificate isn't valid: {}", X509_verify_cert_error_string(result));
  }
}

Obstacle load_own_certificate(SSL_CTX* context, const Options& options) {
  if (options.cert_file.empty()) return {};
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return 0; });
  const auto& key = options.key_file.empty() ? options.cert_file : options.key_file;
  if (SSL_CTX_use_certificate_chain_file(context, options.cert_file.c_str()) == 1 &&
      SSL_CTX_use_PrivateKey_file(context, key.c_str(), SSL_FILETYPE_PEM) == 1) {
    return {};
  }
  if (options.key_file.empty() && SSL_CTX_get0_certificate(context)) {
    return "cert_file holds no unencrypted key, and there is no key_file. It is for the bridge's own "
           "certificate: the "
           "broker's CA goes in ca_file";
  }
  return "cert_file and key_file aren't a PEM certificate and its unencrypted key: " + last_tls_error();
}

Obstacle load_files(SSL_CTX* context, const Options& options) {
  if (options.ca_file.empty()) {
    SSL_CTX_set_default_verify_paths(context);
  } else if (SSL_CTX_load_verify_file(context, options.ca_file.c_str()) != 1) {
    return "ca_file holds no PEM certificate: " + last_tls_error();
  }
  return load_own_certificate(context, options);
}

Obstacle shake_hands(int socket, const Options& options) {
  ERR_clear_error();
  const Owned<SSL_CTX> context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  if (auto obstacle = load_files(context.get(), options)) return obstacle;
  const Owned<SSL> tls(SSL_new(context.get()), SSL_free);
  auto host = options.server.endpoint.host;
  SSL_set_verify(tls.get(), options.verify ? SSL_VERIFY_PEER : SSL_VERIFY_NONE, nullptr);
  SSL_set1_host(tls.get(), host.c_str());
  SSL_ctrl(tls.get(), SSL_CTRL_SET_TLSEXT_HOSTNAME, TLSEXT_NAMETYPE_host_name, host.data());
  SSL_set_fd(tls.get(), socket);

  const bool shaken = SSL_connect(tls.get()) == 1;
  const auto verdict = SSL_get_verify_result(tls.get());
  if (!shaken && options.verify && verdict != X509_V_OK) return describe_certificate(verdict, options);
  if (shaken) {
    // In TLS 1.3 a broker objects to our certificate only after the handshake.
    set_timeouts(socket, {0, 300'000});
    char byte = 0;
    if (SSL_get_error(tls.get(), SSL_read(tls.get(), &byte, 1)) == SSL_ERROR_WANT_READ) return {};
  }
  if (!SSL_get0_peer_certificate(tls.get())) {
    return fmt::format("TLS failed ({}); does this port speak TLS?", last_tls_error());
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) < SSL_AD_REASON_OFFSET) {
    return "the connection ends in the TLS handshake, with no reason given; the network or a proxy breaks "
           "it, or "
           "the broker wants another cert_file";
  }
  return fmt::format(
      "the broker {} ({}); see cert_file and key_file",
      options.cert_file.empty() ? "wants a client certificate" : "refuses our client certificate",
      last_tls_error());
}

std::string in_numbers(const addrinfo& address) {
  std::array<char, NI_MAXHOST> text{};
  getnameinfo(address.ai_addr, address.ai_addrlen, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
  return text.data();
}

/// The status with which the port answers a request for a WebSocket. Zero if it isn't HTTP.
int http_status(const Server& server, const std::string& numbers) {
  auto stream = connect_to(numbers, server.endpoint.port);
  if (!stream) return 0;
  const Owned<SSL_CTX> context(server.tls ? SSL_CTX_new(TLS_client_method()) : nullptr, SSL_CTX_free);
  if (server.tls) stream.reset(BIO_push(BIO_new_ssl(context.get(), 1), stream.release()));
  const auto request = fmt::format(
      "GET {} HTTP/1.1\r\nHost: {}\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: "
      "13\r\n"
      "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Protocol: mqtt\r\n\r\n",
      server.path.empty() ? "/mqtt" : server.path, to_string(server.endpoint));
  std::array<char, 12> start{};  // "HTTP/1.1 200"
  if (BIO_puts(stream.get(), request.c_str()) <= 0 ||
      BIO_read(stream.get(), start.data(), start.size()) != std::ssize(start) ||
      !std::string_view(start.data(), start.size()).starts_with("HTTP/")) {
    return 0;
  }
  int status = 0;
  std::from_chars(start.end() - 3, start.end(), status);
  return status;
}

}  // namespace

std::string find_certificate_fault(const Options& options) {
  if (!options.server.tls || options.cert_file.empty()) return {};
  const Owned<SSL_CTX> context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  return load_own_certificate(context.get(), options).value_or("");
}

std::string describe_other_protocol(const Server& server, const std::string& address) {
  constexpr int kSwitchingProtocols = 101;
  if (auto obstacle = find_early_close(address, server.endpoint.port)) return *obstacle;
  const int status = http_status(server, address);
  // The TLS handshake has worked, if there is one.
  std::string hint = server.tls ? "the broker hangs, or the network or a proxy breaks the connection"
                                : "does it want mqtts://, ws:// or wss://?";
  if (server.websocket && status == 0)
    hint = fmt::format("does it want {}://?", server.tls ? "mqtts" : "mqtt:// or wss");
  if (status == kSwitchingProtocols) {
    hint = server.websocket ? "its WebSocket leads to no broker"
                            : fmt::format("it wants {}://", server.tls ? "wss" : "ws");
  } else if (status != 0 && server.websocket) {
    hint = fmt::format(
        "a web server answers there, with status {}; check the path, and that it reaches the broker", status);
  } else if (status != 0) {
    hint = fmt::format(
        "a web server answers there, with status {}. A broker's port is usually {}; behind a web server it "
        "needs ws:// or wss:// and its path",
        status, server.tls ? 8883 : 1883);
  }
  return "the port is open but doesn't answer in MQTT; " + hint;
}

Diagnosis diagnose(const Options& options) {
  const auto& [host, port] = options.server.endpoint;
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found)) {
    return {fmt::format("the host name can't be looked up: {}", gai_strerror(error))};
  }
  const Owned<addrinfo> addresses(found, freeaddrinfo);

  int error = 0;
  std::string link_local;
  for (const auto* address = found; address; address = address->ai_next) {
    const int socket = ::socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const Owned<BIO> closer(BIO_new_socket(socket, BIO_CLOSE), BIO_free_all);
    set_timeouts(socket, {3, 0});
    if (connect(socket, address->ai_addr, address->ai_addrlen) != 0) {
      if (error != ECONNREFUSED) error = errno == EINPROGRESS ? ETIMEDOUT : errno;
    } else if (const auto numbers = in_numbers(*address); numbers.find('%') != std::string::npos) {
      link_local = numbers;
    } else {
      const auto obstacle = options.server.tls ? shake_hands(socket, options) : Obstacle();
      return {obstacle ? find_early_close(numbers, port).value_or(*obstacle) : "", numbers};
    }
  }
  if (link_local.empty()) {
    const auto* question = error == ECONNREFUSED ? "is the broker running, and on this port?"
                                                 : "is its machine on, and can this one reach it?";
    return {fmt::format("can't connect: {}; {}", std::strerror(error), question)};
  }
  // Paho drops the interface that such an address needs.
  return {
      fmt::format("the broker answers only on the link-local address {}, which the MQTT library can't use; "
                  "give it another address",
                  link_local)};
}

}  // namespace dell2mqtt::mqtt
