// The peak holders of a line's taps. Those that have seen the same voltages are one, so a hundred
// parasite-powered parts side by side cost what one does.
#pragma once

#include "port.h"

namespace sensorbus::onewire {

class CableLine::PeakHolders {
 public:
  /// Before the simulation starts.
  std::function<double()> add(Port& port, const PeakHolder& start);
  /// After taps have come or gone, or have new sites. It tells each site of its holders.
  void regroup();
  void top_up(Time time);

 private:
  struct Member {
    Port* port;
    std::size_t group;
  };

  struct Group {
    Port* port;  ///< any of its members'
    PeakHolder holder;
  };

  std::vector<Member> members_;
  std::vector<Group> groups_;
};

}  // namespace sensorbus::onewire
