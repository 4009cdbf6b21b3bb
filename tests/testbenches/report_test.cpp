#include <filesystem>

#include <pugixml.hpp>

#include <sensorbus/tlm/core/csv.h>
#include <sensorbus/tlm/core/text.h>

#include "support/sweeps.h"

namespace sensorbus::report_test {
namespace {

using nlohmann::json;

// Markup to HTML, XML and Graphviz, and a formula to a spreadsheet.
const std::string odd = "=1+1 <\"b\">&amp; \\N <!--<script>alert(1)";

void add_odd_scenario(const Workplace& here) {
  here.add(odd + ".toml",
           "duration = '30 ms'\n[onewire.'" + odd +
               "']\nmaster.program = ['read_rom']\ndevice.'</script>" + odd +
               "'.type = 'ows'\n"
               "[can.c.node.'" +
               odd +
               "']\nsend = [{ id = 1, name = '</script>', period = '5 ms' }]\n[can.c.node.b]");
}

std::size_t count(const std::string& text, const std::string& part) {
  return (text.size() - replace_all(text, part, "").size()) / part.size();
}

json charts_of(const std::string& page) {
  const std::size_t start = page.find("id=charts>");
  return start == std::string::npos
             ? json::array()
             : json::parse(page.substr(start + 10, page.find("</script>", start) - start - 10));
}

TEST(Report, DrawsTheWorstSlotAsTheResultHasIt) {
  const SweepPlace here;
  ASSERT_EQ(here.sensorbus({"run", "hall.toml", "--set", "onewire.hall.length=100 m"}).status, 1);
  const std::string page = here.output("report.html");
  EXPECT_THAT(
      page.substr(page.find("<body>")),
      StartsWith("<body>\n<header class=bad><h1><b>FAIL</b> hall.toml</h1><p id=reason>hall: "));
  const json slot = charts_of(page).at(1);
  EXPECT_EQ(slot["guides"][0]["value"], 2.2);
  EXPECT_EQ(slot["guides"][1]["value"], 0.8);
  EXPECT_EQ(slot["guides"][2]["value"], 15e-6);
  double sampled = -1;
  for (const json& point : slot["series"][0]["points"])
    sampled = point[0] <= 15e-6 ? point[1].get<double>() : sampled;
  EXPECT_NEAR(sampled, here.result()["margins"]["hall.sampled_one"]["worst"].get<double>(), 0.06);
  const json firings = here.result()["onewire"]["hall"]["monitors"]["onewire_link"]["firings"];
  EXPECT_THAT(page, HasSubstr("reset_falls \u00D7 " + firings["reset_falls"].dump() + "</text>"));

  here.sensorbus({"run", "hall.toml", "--no-report"});
  EXPECT_FALSE(std::filesystem::exists(here.file("sensorbus-out/report.html")))
      << "it had the older verdict";
}

TEST(Report, DoesWithoutGraphviz) {
  const SweepPlace here;
  EXPECT_EQ(here.shell(R"(PATH=/nowhere "$0" run hall.toml)").status, 0);
  EXPECT_THAT(here.output("report.html"), HasSubstr("This drawing needs Graphviz"));
}

TEST(Report, NamesStayText) {
  const Workplace here;
  add_odd_scenario(here);
  ASSERT_EQ(here.sensorbus({"run", odd + ".toml"}).status, 0);
  const auto expect_no_markup = [&] {
    const std::string page = here.output("report.html");
    EXPECT_EQ(count(page, "<script"), 3);
    EXPECT_EQ(count(page, "</script"), 3);
    EXPECT_THAT(page, Not(HasSubstr("<\"b\">")));
  };
  expect_no_markup();
  EXPECT_THAT(
      here.output("report.html"),
      HasSubstr(
          R"(=1+1 &lt;&quot;b&quot;&gt;&amp;amp; \N &lt;!&#45;&#45;&lt;script&gt;alert(1)</text>)"));

  ASSERT_EQ(here.sensorbus({"sweep", odd + ".toml", "--vary", "onewire.*.length=1 m,2 m",
                            "--record", "onewire.*.resets"})
                .status,
            0);
  expect_no_markup();
  pugi::xml_document junit;
  ASSERT_TRUE(junit.load_string(here.output("junit.xml").c_str()));
  EXPECT_EQ(junit.first_child().attribute("name").value(), odd + ".toml");
  EXPECT_EQ(parse_csv(here.output("points.csv"), "").at(1).cells.at(0), "'" + odd + ".toml");
}

struct Visit {
  std::string document;
  std::size_t console_lines;
  std::size_t requests;
};

// No name resolves, so the browser's own background requests go nowhere. Only a page's have an
// initiator.
Visit visit(const std::string& file) {
  const Files files;
  const ProgramOutcome outcome =
      run_program({"chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-proxy-server",
                   "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                   "--user-data-dir=" + files.file("profile"), "--enable-logging=stderr",
                   "--log-net-log=" + files.file("net.json"), "--dump-dom", "file://" + file},
                  ".", files.file("dom"));
  const std::string log = read_file(files.file("net.json"));
  return {read_file(files.file("dom")), count(outcome.output, ":CONSOLE"),
          count(log, R"("initiator":")") - count(log, R"("initiator":"not an origin")")};
}

TEST(SlowReport, EachKindOpensInChromiumWithNoErrorOrRequest) {
  if (find_program("chromium").empty()) GTEST_SKIP() << "chromium is not installed";
  const SweepPlace here;
  const Visit control =
      visit(here.add("bad.html", "<img src=http://example.invalid/a.png><script>nope()</script>"));
  EXPECT_GT(control.console_lines, 0);
  EXPECT_GT(control.requests, 0);

  add_odd_scenario(here);
  const std::string lengths = "onewire.hall.length=20 m..100 m:40 m";
  for (const Words& command :
       {Words{"run", source("testbenches/examples/demo.toml"), "--waves"},
        {"check", "sensorbus-out/bus.vcd", "--onewire", "hall"},
        {"check", "sensorbus-out/bus.vcd", "--can", "backbone", "--bitrate", "250k"},
        {"run", odd + ".toml"},
        {"validate", source("testbenches/examples/faults/flawed_slave.design.toml"), "--only",
         "link.*"},
        {"sweep", "hall.toml", "--vary", lengths, "--vary", "onewire.hall.pullup=1k,4k7"},
        {"sweep", "hall.toml", "--limit", lengths, "--vary", "onewire.hall.pullup=1k,4k7"},
        {"sweep", "hall.toml", "--tolerance", "onewire.hall.length=50 m..80 m", "--draws", "20"},
        {"merge", "sensorbus-out"}}) {
    SCOPED_TRACE(join(command, " "));
    ASSERT_LE(here.sensorbus(command).status, 1);
    const std::size_t charts = charts_of(here.output("report.html")).size();
    const Visit seen = visit(here.file("sensorbus-out/report.html"));
    EXPECT_EQ(seen.console_lines, 0);
    EXPECT_EQ(seen.requests, 0);
    EXPECT_GT(charts, 0);
    EXPECT_EQ(count(seen.document, "<body data-charts=\"" + std::to_string(charts) + "\""), 1)
        << "all are drawn";
  }
}

}  // namespace
}  // namespace sensorbus::report_test
