#include "web/auth/guard.hpp"

#include <gmock/gmock.h>

#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::web {
namespace {

using Headers = std::map<std::string, std::string>;

class Guarding : public testing::Test {
 protected:
  Guard::Decision ask(const Headers& headers, const std::string& peer = "10.0.0.5") {
    Request request{.headers = headers, .peer = peer};
    request.headers.emplace("host", "10.0.0.1:8232");
    return guard.judge(request, true, now);
  }
  unsigned status(const Headers& headers, const std::string& peer = "10.0.0.5") {
    return ask(headers, peer).refusal.value_or(Response()).status;
  }

  config::Web config;
  Sessions sessions;
  Guard guard{config, sessions};
  Time now = Time() + 1h;
};

TEST_F(Guarding, TakesOnlyAHostThatNoStrangerCanPointHere) {
  config.url = "https://displays.example.org/dell";
  for (const auto* host : {"localhost:8232", "[::1]:8232", "displays.example.org"}) {
    EXPECT_EQ(status({{"host", host}}), 200U) << host;
  }
  for (const auto* host :
       {"", "other.example", "localhost.other.example", "127.0.0.1.other.example", "other.example.",
        "displays.example.org.other.example", "localhost, other.example"}) {
    EXPECT_EQ(status({{"host", host}}), 403U) << host;
  }
}

TEST_F(Guarding, TakesANameOfTheLocalNetworkOnlyWithAPassword) {
  for (const auto* host : {"raspberrypi", "Pi.local:8232"}) {
    config.password = "";
    EXPECT_EQ(status({{"host", host}}), 403U) << host;
    config.password = "a";
    EXPECT_EQ(status({{"host", host}, {"authorization", "Bearer a"}}), 200U) << host;
  }
  EXPECT_EQ(status({{"host", "other.example"}, {"authorization", "Bearer a"}}), 403U);
}

TEST_F(Guarding, TakesOnlyOurOwnOrigin) {
  config.url = "https://displays.example.org/dell";
  for (const auto* origin : {"http://10.0.0.1:8232", "https://displays.example.org"})
    EXPECT_EQ(status({{"origin", origin}}), 200U);
  for (const auto* origin : {"http://10.0.0.1:1880", "http://10.0.0.1", "http://other.example", "null", ""}) {
    EXPECT_EQ(status({{"origin", origin}, {"x-forwarded-host", "other.example"}}), 403U) << origin;
  }
  for (const auto* site : {"cross-site", "same-site"}) EXPECT_EQ(status({{"sec-fetch-site", site}}), 403U);
}

TEST_F(Guarding, WithAProxyTakesOnlyThatAndItsSitesName) {
  config.trusted_proxy = "172.30.32.2";
  const Headers ingress{{"x-forwarded-host", "home.example"},
                        {"origin", "https://home.example"},
                        {"x-forwarded-for", "172.30.32.2"}};
  EXPECT_EQ(status(ingress, "172.30.32.2"), 200U);
  EXPECT_EQ(status(ingress, "127.0.0.1"), 403U);
  EXPECT_EQ(status({{"host", "home.example"}, {"origin", "https://other.example"}}, "172.30.32.2"), 403U);
  config.trusted_proxy = "127.0.0.1";
  EXPECT_EQ(status({{"host", "other.example"}}, "127.0.0.1"), 403U) << "it may be a browser on this machine";
}

TEST_F(Guarding, WantsTheWholePassword) {
  config.password = "hunter2";
  for (const auto* header : {"", "Bearer", "Bearer hunter", "Bearer hunter22", "Basic hunter2", "hunter2"}) {
    EXPECT_EQ(status({{"authorization", header}}), 401U) << header;
  }
  EXPECT_EQ(status({{"authorization", "bearer hunter2"}}), 200U);
}

TEST_F(Guarding, TakesATokenForLessThanThePasswordAndNeverForASession) {
  config = {.password = "hunter2", .token = "box"};
  EXPECT_EQ(status({{"authorization", "Bearer box"}}), 200U);
  EXPECT_TRUE(ask({{"authorization", "Bearer box"}}).has_only_token);
  EXPECT_FALSE(ask({{"authorization", "Bearer hunter2"}}).has_only_token);
  const Request signing_in{"POST", "/api/session", "", {{"host", "localhost"}}, R"({"password": "box"})"};
  EXPECT_EQ(guard.judge(signing_in, true, now).refusal.value_or(Response()).status, 401U);
  EXPECT_EQ(status({{"authorization", "Bearer box"}}), 200U);
}

TEST_F(Guarding, TakesATokenFromWhenItIsSetUntilItIsRevoked) {
  config.password = "hunter2";
  const Headers box{{"authorization", "Bearer box"}};
  EXPECT_EQ(status(box), 401U);
  config.token_hash = config::hash_token("box");
  EXPECT_EQ(status(box), 200U);
  EXPECT_EQ(status({{"authorization", "Bearer " + config.token_hash}}), 401U);
  config.token_hash.clear();
  EXPECT_EQ(status(box), 401U);
}

TEST_F(Guarding, LetsATokenBeGuessedNoFasterThanAPassword) {
  config = {.password = "hunter2", .token = "box"};
  for (int guess = 0; guess < 10; ++guess) ask({{"authorization", "Bearer " + std::to_string(guess)}});
  EXPECT_EQ(status({{"authorization", "Bearer box"}}), 429U);
}

TEST_F(Guarding, TakesTheCodeHoweverItIsTypedAndOnlyUntilThereIsAPassword) {
  config.awaits_password = true;
  EXPECT_EQ(status({{"authorization", "Bearer -"}}), 401U) << "there is no code yet";
  guard.set_code("abcd-efgh");
  EXPECT_EQ(status({}), 401U);
  EXPECT_EQ(status({{"authorization", "Bearer abcd"}}), 401U);
  EXPECT_EQ(status({{"authorization", "Bearer ABCD EFGH"}}), 200U);
  config = {.password = "hunter2"};
  EXPECT_EQ(status({{"authorization", "Bearer abcd-efgh"}}), 401U);
}

TEST_F(Guarding, HasAHashCheckedOnlyUntilItKnowsThePasswordAndNoFasterThanAGuess) {
  config.password_hash = "first";
  const Headers right{{"authorization", "Bearer hunter2"}};
  int checks = 0;
  for (int guess = 0; guess < 100; ++guess) {
    const Headers wrong{{"authorization", "Bearer " + std::to_string(guess)}};
    const auto unchecked = ask(wrong).unchecked;
    if (unchecked.empty()) continue;
    ++checks;
    guard.checked(unchecked, "first", false);
    EXPECT_EQ(status(wrong), 401U);
  }
  EXPECT_EQ(checks, 6);

  now += 1min;
  EXPECT_EQ(ask(right).unchecked, "hunter2");
  guard.checked("hunter2", "first", true);
  EXPECT_EQ(ask(right).unchecked, "");
  EXPECT_EQ(status(right), 200U);
  EXPECT_EQ(status({{"authorization", "Bearer other"}}), 401U);
  config.password_hash = "second";
  EXPECT_EQ(ask(right).unchecked, "hunter2");
}

TEST_F(Guarding, AnswersOneGuessASecondFromAnyNumberOfAddressesAndSparesTheOwner) {
  config.password = "hunter2";
  const Headers right{{"authorization", "Bearer hunter2"}};
  EXPECT_EQ(ask(right, "owner").not_before, now);
  int judged = 0;
  for (int guess = 0; guess < 6000; ++guess, now += 10ms) {
    if (status({{"authorization", "Bearer " + std::to_string(guess)}}, std::to_string(guess)) == 401)
      ++judged;
  }
  EXPECT_EQ(judged, 60 + 5);
  EXPECT_EQ(ask(right, "owner").not_before, now);
  now += 1s;
  EXPECT_GT(ask(right, "guesser").not_before, now + 3s) << "a quick answer would give the right guess away";
}

TEST_F(Guarding, TakesARepeatedWrongPasswordForNoGuessUntilItIsTheRightOne) {
  config.password = "hunter2";
  const Headers old{{"authorization", "Bearer old"}};
  for (int request = 0; request < 100; ++request, now += 500ms) {
    EXPECT_TRUE(ask(old).is_wrong_password);
    EXPECT_EQ(status(old), 401U);
  }
  EXPECT_EQ(ask({{"authorization", "Bearer hunter2"}}).not_before, now);
  config.password = "old";
  EXPECT_EQ(status(old), 200U);
}

TEST_F(Guarding, LetsASessionInAtOnceWhateverElseIsSentAndOnlyWithItsPassword) {
  config.password = "hunter2";
  sessions.add("token", guard.secret());
  for (int guess = 0; guess < 10; ++guess) ask({{"authorization", "Bearer " + std::to_string(guess)}});
  const Headers page{{Guard::kSessionHeader, "token"}, {"authorization", "Basic YTpi"}};
  EXPECT_EQ(status(page), 200U);
  EXPECT_LE(ask(page).not_before, now);
  EXPECT_EQ(status({{Guard::kSessionHeader, "token"}, {"origin", "http://other.example"}}), 403U);
  EXPECT_EQ(status({{Guard::kSessionHeader, "hunter2"}}), 403U);
  config.password = "other";
  EXPECT_EQ(status(page), 403U);
}

TEST_F(Guarding, SigningInIsAGuessLikeAnyOther) {
  config.password = "hunter2";
  sessions.add("token", guard.secret());
  const auto sign_in = [&](const std::string& body) {
    const Request request{.method = "POST",
                          .path = "/api/session",
                          .headers = {{"host", "localhost"}, {Guard::kSessionHeader, "token"}},
                          .body = body};
    return guard.judge(request, true, now).refusal.value_or(Response()).status;
  };
  EXPECT_EQ(sign_in(R"({"password": "hunter2"})"), 200U);
  for (const auto* body : {"", "[]", R"({"password": 1})"}) EXPECT_EQ(sign_in(body), 400U) << body;
  for (int guess = 0; guess < 6; ++guess)
    EXPECT_EQ(sign_in(R"({"password": ")" + std::to_string(guess) + "\"}"), 403U);
  EXPECT_EQ(sign_in(R"({"password": "hunter2"})"), 429U);
}

}  // namespace
}  // namespace dell2mqtt::web
