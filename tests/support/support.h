// What many tests need.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include <sensorbus/tlm/core/output_folder.h>
#include <sensorbus/tlm/core/settings.h>
#include <sensorbus/tlm/core/violation.h>

namespace sensorbus {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

/// Runs `body` in a process of its own, as SystemC elaborates only once. Its assertions count here.
void isolated(const std::function<void()>& body);

/// The message of the InputError that `body` throws, or "no error".
std::string input_error(const std::function<void()>& body);

/// The rules that were broken at that severity, sorted.
std::vector<std::string> broken(const ViolationLog& log, Severity severity = Severity::error);
/// The first message of a rule, or "".
std::string message_of(const ViolationLog& log, const std::string& rule);

/// The first line in which two long texts differ, from both; or "".
std::string first_difference(const std::string& one, const std::string& other);

/// `root` after these --set assignments.
Setting with_assignments(Setting root, const std::vector<std::string>& assignments);

/// A path in the checkout.
std::string source(const std::string& path);
/// A path in the folder of public test data, or "" if SENSORBUS_CORPUS is unset.
std::string corpus(const std::string& path);

class Files : public ScratchFolder {
 public:
  /// Writes a file, and returns its path.
  std::string add(const std::string& name, const std::string& text) const;
};

}  // namespace sensorbus
