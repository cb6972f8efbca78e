// A C++ program that knows simval only as it is installed.
#include <cstdio>

#include <simval.h>

int main() {
  const unsigned char nothing[1] = {0};
  const simval_block block{nothing, sizeof nothing, nullptr, 0};
  simval_block_verdict whole;
  const bool is_refused = simval_verify_serialised_block(nullptr, &block, 0, &whole) == SIMVAL_BAD_BLOCK;
  std::printf("%s %s %s\n", SIMVAL_VERSION, simval_version(), whole.verdict.name);
  return !is_refused;
}
