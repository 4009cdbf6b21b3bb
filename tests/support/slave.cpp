#include "slave.h"

#include <filesystem>

#include <sensorbus/tlm/core/input_file.h>
#include <sensorbus/tlm/core/process.h>
#include <sensorbus/tlm/core/text.h>

namespace sensorbus::conformance {

SlaveCopy::SlaveCopy(const std::string& design) : design_(file(design)) {
  std::filesystem::copy(source("rtl/slave"), path());
  patch(design, "50 MHz", "4 MHz");
}

void SlaveCopy::patch(const std::string& name, const std::string& from,
                      const std::string& to) const {
  const std::string text = read_file(file(name));
  ASSERT_THAT(text, HasSubstr(from));
  ASSERT_EQ(text.find(from), text.rfind(from)) << from;
  add(name, replace_all(text, from, to));
}

Validation validate_file(const std::string& design, const std::vector<std::string>& assignments,
                         Options options) {
  const Setting root = with_assignments(Setting::load(design), assignments);
  options.jobs = processor_count();
  return validate(rtl::read_design(root), options);
}

void expect_pass(const Validation& validation) {
  EXPECT_TRUE(validation.passed()) << to_summary(validation);
  EXPECT_EQ(validation.tests.size(), validation.suite_size);
}

}  // namespace sensorbus::conformance
