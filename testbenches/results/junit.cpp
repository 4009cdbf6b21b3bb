#include "junit.h"

#include <sstream>

#include <fmt/core.h>
#include <pugixml.hpp>

#include <sensorbus/tlm/core/text.h>

#include "result.h"

namespace sensorbus {
namespace {

void set(pugi::xml_node node, const char* attribute, const std::string& text) {
  node.append_attribute(attribute) = printable(text).c_str();
}

void add_one(pugi::xml_node node, const char* attribute) {
  node.attribute(attribute) = node.attribute(attribute).as_uint() + 1;
}

pugi::xml_node add_group(pugi::xml_node parent, const char* tag, const std::string& name) {
  pugi::xml_node node = parent.append_child(tag);
  set(node, "name", name);
  for (const char* count : {"tests", "failures", "errors", "skipped"})
    node.append_attribute(count) = 0;
  return node;
}

}  // namespace

std::string junit_text(const std::string& name, double wall_seconds,
                       const std::vector<JunitSuite>& suites) {
  pugi::xml_document document;
  pugi::xml_node root = add_group(document, "testsuites", name);
  set(root, "time", fmt::format("{:.3f}", wall_seconds));
  for (const JunitSuite& suite : suites) {
    pugi::xml_node group = add_group(root, "testsuite", suite.name);
    for (const JunitCase& each : suite.cases) {
      const auto count = [&](const char* attribute) {
        add_one(root, attribute);
        add_one(group, attribute);
      };
      pugi::xml_node node = group.append_child("testcase");
      set(node, "classname", suite.name);
      set(node, "name", each.name);
      count("tests");
      if (!each.failure.empty()) {
        pugi::xml_node failure = node.append_child("failure");
        set(failure, "message", each.failure);
        failure.text() = printable(each.details).c_str();
        count("failures");
      } else if (each.skipped) {
        set(node.append_child("skipped"), "message", each.details);
        count("skipped");
      } else if (!each.details.empty()) {
        node.append_child("system-out").text() = printable(each.details).c_str();
      }
    }
  }
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

// Each rule on each bus is a test.
std::string to_junit(const Result& result) {
  std::vector<JunitSuite> suites;
  for (const Result::Judged& bus : result.buses()) {
    JunitSuite& suite = suites.emplace_back(JunitSuite{fmt::format("{}.{}", bus.kind, bus.name)});
    for (const auto& [rule, tally] : bus.log.tallies()) {
      JunitCase& each = suite.cases.emplace_back(JunitCase{rule});
      each.skipped = tally.severity == Severity::off;
      if (each.skipped) each.details = "the rule is turned off";
      for (const Violation& violation : bus.log.kept()) {
        if (violation.rule != rule) continue;
        if (result.fails(violation) && each.failure.empty()) each.failure = violation.message;
        each.details += fmt::format("{} at {}: {}\n", to_text(violation.severity),
                                    to_short_text(violation.time), violation.message);
      }
      if (!each.failure.empty() && !result.reproduce.empty())
        each.details += "reproduce: " + result.reproduce;
    }
    for (const std::string& rule : bus.unchecked_rules) {
      JunitCase& each = suite.cases.emplace_back(JunitCase{rule});
      each.skipped = true;
      each.details = "the transaction level cannot check it";
    }
  }
  return junit_text(result.input, result.wall_seconds, suites);
}

}  // namespace sensorbus
