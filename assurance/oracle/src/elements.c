/* libsimplicity on Elements. Verdicts come from its own top-level function; the stages add figures and single jets. */
#include <simplicity/elements/exec.h>

#include "elements/primitive.h"
#include "elements/txEnv.h"

static sha256_midstate words(const unsigned char *hash) {
  sha256_midstate result;
  sha256_toMidstate(result.s, hash);
  return result;
}

#define CHAIN(name) LIB(elements_##name)
#define ORACLE(name) oracle_elements_##name
#define RAW_LEAF rawElementsTapEnv
#define ENV(spend, leaf) CHAIN(build_txEnv)((spend)->transaction, leaf, (sha256_midstate[]){words((spend)->genesis)}, (spend)->index)
#include "stages.inc"

int oracle_elements_exec(slice program, slice witness, const spend_view *spend, int64_t budget) {
  simplicity_err error;
  void *leaf = leaf_of(spend);
  CHAIN(execSimplicity)(&error, NULL, spend->transaction, spend->index, leaf, spend->genesis, 0, budget, NULL, program.start, program.len,
                        witness.start, witness.len);
  free(leaf);
  return error;
}
