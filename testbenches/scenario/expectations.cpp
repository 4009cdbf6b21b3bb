#include "expectations.h"

#include <fnmatch.h>

#include "rules.h"

namespace sensorbus {
namespace {

void read_allowed(const Setting& item, const std::vector<std::string>& rules,
                  std::set<std::string>& allowed) {
  bool matched = false;
  for (const std::string& name : rules) {
    if (fnmatch(item.text().c_str(), name.c_str(), 0) != 0) continue;
    allowed.insert(name);
    matched = true;
  }
  if (!matched) rule::expect_known(item.text(), rules, item.origin());
}

std::optional<SpelledNumber> read_limit(const Setting& table, std::string_view key) {
  const Setting* limit = table.find(key);
  if (limit == nullptr) return std::nullopt;
  std::optional<SpelledNumber> number = limit->parsed(read_number);
  if (!number) limit->fail("a number is needed here, or a quantity such as \"0.3 V\"");
  return number;
}

Bound read_bound(const Setting& entry, const std::string& path) {
  Bound bound{path, entry.origin()};
  if (path == "wall_s") entry.fail("this differs from run to run, so it cannot be expected");
  if (entry.kind() == Setting::Kind::list) entry.fail("write a range as { least = 1, most = 2 }");
  if (entry.kind() != Setting::Kind::table) {
    bound.least = bound.most = read_number(entry.spelling());
    bound.text = entry.spelling();
    return bound;
  }
  entry.allow({"least", "most"});
  bound.least = read_limit(entry, "least");
  bound.most = read_limit(entry, "most");
  if (!bound.least && !bound.most) entry.fail("give its least, its most, or both");
  if (bound.least && bound.most && bound.least->value > bound.most->value)
    entry.fail("its least is above its most");
  return bound;
}

// TOML reads an unquoted path as tables within tables. A key with a dot is a whole path.
void read_bounds(const Setting& table, const std::string& prefix, std::vector<Bound>& bounds) {
  for (const Setting& entry : table.entries()) {
    const bool leads_on = entry.kind() == Setting::Kind::table && !entry.entries().empty() &&
                          entry.find("least") == nullptr && entry.find("most") == nullptr &&
                          !(prefix.empty() && entry.key().find('.') != std::string::npos);
    if (leads_on) {
      read_bounds(entry, prefix + entry.key() + ".", bounds);
    } else {
      bounds.push_back(read_bound(entry, prefix + entry.key()));
    }
  }
}

}  // namespace

Expectations read_expectations(const Setting& table, const std::vector<std::string>& rules) {
  table.allow({"violations", "allow", "figures"});
  Expectations expected;
  if (const Setting* violations = table.find("violations")) {
    for (const Setting& item : violations->items()) {
      rule::expect_known(item.text(), rules, item.origin());
      expected.violations.insert(item.text());
    }
  }
  expected.allowed = expected.violations;
  if (const Setting* allow = table.find("allow")) {
    for (const Setting& item : allow->items()) read_allowed(item, rules, expected.allowed);
  }
  if (const Setting* figures = table.find("figures")) read_bounds(*figures, "", expected.bounds);
  return expected;
}

}  // namespace sensorbus
