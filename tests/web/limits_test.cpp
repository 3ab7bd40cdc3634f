#include <gmock/gmock.h>

#include "web/api/verification.hpp"
#include "web/auth/authenticator.hpp"
#include "web/auth/sessions.hpp"
#include "web/http/tickets.hpp"

namespace dell2mqtt::web {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Sessions, DropTheOneThatHasGoneUnusedForLongest) {
  Sessions sessions;
  sessions.add("wall", "secret");
  for (int visitor = 0; visitor < 100; ++visitor) {
    sessions.add(std::to_string(visitor), "secret");
    EXPECT_TRUE(sessions.use("wall", "secret"));
  }
  EXPECT_EQ(sessions.digests().size(), Sessions::kMostSessions);
  EXPECT_FALSE(sessions.use("36", "secret"));
  EXPECT_TRUE(sessions.use("37", "secret"));
}

TEST(Reports, KeepTheLastOfEachDisplayAndDropTheOldestPastTheLimit) {
  Reports reports;
  const auto third = std::make_shared<const std::string>(Reports::kMostBytes / 3, ' ');
  for (const auto* id : {"a", "b", "c", "a", "a", "d"}) reports.add({.display = id, .report = third});
  EXPECT_FALSE(reports.find("b"));
  for (const auto* id : {"a", "c", "d"}) EXPECT_TRUE(reports.find(id)) << id;
}

TEST(WrongPasswordLog, CostALineAnHourForEachSender) {
  WrongPasswordLog log;
  std::vector<std::string> lines;
  const Request script{.headers = {{"x-forwarded-for", "<b>, 10.0.0.7"}}, .peer = "::1"};
  for (auto now = Time(); now < Time() + 150min; now += 500ms) {
    if (const auto line = log.count(script, now)) lines.push_back(*line);
  }
  const auto repeat = HasSubstr("7200 more wrong passwords");
  EXPECT_THAT(lines, ElementsAre(HasSubstr("from ::1 (forwarded for 10.0.0.7)"), repeat, repeat));
}

TEST(WrongPasswordLog, FromManyAddressesCostOnlySoManyLines) {
  WrongPasswordLog log;
  std::size_t lines = 0;
  for (int peer = 0; peer < 1000; ++peer) lines += log.count({.peer = std::to_string(peer)}, Time()) ? 1 : 0;
  EXPECT_EQ(lines, WrongPasswordLog::kMostSenders + 1);
  EXPECT_THAT(log.count({.peer = "10.0.0.9"}, Time() + 1h).value_or(""), HasSubstr("from 10.0.0.9;"));
}

TEST(Tickets, DropTheOldestPastTheLimit) {
  loop::Loop loop;
  Tickets tickets(loop);
  Routes routes;
  tickets.add_routes(routes);
  std::vector<std::string> ids;
  const auto take_ticket = [&](const Response& response) {
    const auto start = response.body.find(':') + 2;
    ids.push_back(response.body.substr(start, response.body.rfind('"') - start));
    if (ids.size() > Tickets::kMostTickets) loop.stop();
  };
  std::vector<Respond> handlers(Tickets::kMostTickets + 1);
  for (auto& respond : handlers) respond = tickets.wrap(take_ticket);
  loop.run();

  for (const auto& respond : handlers) respond({.status = 201});
  std::vector<unsigned> statuses;
  for (const auto& id : {ids[0], ids[1], ids.back()}) {
    routes.answer({.method = "GET", .path = "/api/tickets/" + id},
                  [&](const Response& response) { statuses.push_back(response.status); });
  }
  EXPECT_THAT(statuses, ElementsAre(404, 201, 201));
}

}  // namespace
}  // namespace dell2mqtt::web
