// The whole command line, for a program of your own that registers devices first.
#pragma once

namespace sensorbus {

/// Returns the exit status.
int run_command_line(int argc, char** argv);

}  // namespace sensorbus
