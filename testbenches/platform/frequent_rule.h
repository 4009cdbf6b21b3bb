// A rule that may be broken at each tap in each slot. Its message is made only while the log keeps
// messages, and after that a breach is only counted.
#pragma once

#include <sensorbus/testbenches/scenario/rules.h>

namespace sensorbus {

class FrequentRule {
 public:
  FrequentRule(ViolationLog& log, rule::Rule rule) : log_(log), rule_(rule), name_(rule.name) {}

  template <class Message>
  void report(Time time, const Message& message) {
    if (sated_) return log_.count_more(name_, 1);
    rule::report(log_, rule_, time, message());
    sated_ = log_.sated(name_);
  }

 private:
  ViolationLog& log_;
  rule::Rule rule_;
  std::string name_;
  bool sated_ = false;
};

}  // namespace sensorbus
