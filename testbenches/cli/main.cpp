#include <sensorbus/program.h>

int main(int argc, char** argv) {
  return sensorbus::run_command_line(argc, argv);
}
