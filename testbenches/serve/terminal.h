// A pseudo-terminal that serial software takes for a real port.
#pragma once

#include <string>

#include <sensorbus/tlm/core/units.h>

namespace sensorbus::serve {

class Terminal {
 public:
  /// Throws an InputError if something other than a link to a terminal that is gone is at that
  /// path.
  static void check_link(const std::string& link);

  /// `link` points to it for as long as it lives.
  explicit Terminal(const std::string& link);
  ~Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  /// What a client has sent; or "" after `patience`, or at a signal.
  std::string receive(Time patience) const;
  /// Like a UART, it drops what nobody has room for.
  void send(const std::string& bytes) const;
  /// As the client has set it.
  unsigned baud() const;

 private:
  void tidy_after_client() const;
  std::string link_;
  std::string device_;
  int own_end_ = -1;
  int clients_end_ = -1;  ///< held open, so that the terminal outlives each client
  int closings_ = -1;     ///< readable once a client has closed it
};

}  // namespace sensorbus::serve
