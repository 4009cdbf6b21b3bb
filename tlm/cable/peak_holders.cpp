#include "peak_holders.h"

#include "site.h"

namespace sensorbus::onewire {

std::function<double()> CableLine::PeakHolders::add(Port& port, const PeakHolder& start) {
  members_.push_back({&port, groups_.size()});
  groups_.push_back({&port, start});
  return [this, member = members_.size() - 1] {
    return groups_[members_[member].group].holder.at(now());
  };
}

void CableLine::PeakHolders::regroup() {
  const auto site_of = [](const Port* port) { return port->connected() ? port->site : nullptr; };
  const std::vector<Group> earlier = std::exchange(groups_, {});
  for (Member& member : members_) {
    const PeakHolder& holder = earlier[member.group].holder;
    const auto like = std::ranges::find_if(groups_, [&](const Group& group) {
      return site_of(group.port) == site_of(member.port) && group.holder == holder;
    });
    member.group = static_cast<std::size_t>(like - groups_.begin());
    if (like == groups_.end()) groups_.push_back({member.port, holder});
    if (member.port->site != nullptr) member.port->site->holders.clear();
  }
  for (const Group& group : groups_) {
    if (Site* site = site_of(group.port)) site->holders.push_back(&group.holder);
  }
}

void CableLine::PeakHolders::top_up(Time time) {
  for (Group& group : groups_) group.holder.top_up(group.port->voltage(), time);
}

}  // namespace sensorbus::onewire
