/* Plain entry points over libsimplicity's stages, for the chain of the file that includes this one. */
#include <stdlib.h>
#include <string.h>

#include "deserialize.h"
#include "eval.h"
#include "glue.h"
#include "limitations.h"

static void *leaf_of(const spend_view *spend) {
  void *leaf = CHAIN(mallocTapEnv)(&(RAW_LEAF){spend->control_block.start, spend->script, spend->control_block.len / 32 - 1});
  if (!leaf) abort();
  return leaf;
}

static void add_bounds(findings *found, const dag_node *dag, type *types, size_t len) {
  ubounded cells, words, frames, cost;
  LIB(analyseBounds)(&cells, &words, &frames, &cost, UBOUNDED_MAX, 0, UBOUNDED_MAX, dag, types, len);
  found->cost = cost;
  found->cells = cells;
}

static void add_amr(findings *found, const dag_node *dag, type *types, size_t len) {
  analyses *annotated = malloc(len * sizeof *annotated);
  if (!annotated) abort();
  LIB(computeAnnotatedMerkleRoot)(annotated, dag, types, len);
  sha256_fromMidstate(found->amr, annotated[len - 1].annotatedMerkleRoot.s);
  free(annotated);
}

int ORACLE(stages)(findings *found, slice program, slice witness, const spend_view *spend, uint32_t floor, uint32_t budget, int last, bool report) {
  dag_node *dag = NULL;
  type *types = NULL;
  combinator_counters census;
  sha256_midstate ihr;
  bitstream stream = initializeBitstream(program.start, program.len);
  int result = LIB(decodeMallocDag)(&dag, CHAIN(decodeJet), &census, &stream);
  if (result < 0) return result;
  size_t len = result;
  sha256_fromMidstate(found->cmr, dag[len - 1].cmr.s);

#define REQUIRE(stage) if ((result = (stage))) goto done
  REQUIRE(LIB(closeBitstream)(&stream));
  if (last == DECODE) goto done;
  REQUIRE(spend && memcmp(found->cmr, spend->script, 32) ? SIMPLICITY_ERR_CMR : 0);
  REQUIRE(LIB(mallocTypeInference)(&types, CHAIN(mallocBoundVars), dag, len, &census));
  if (last == INFER) goto done;
  REQUIRE(dag[len - 1].sourceType || dag[len - 1].targetType ? SIMPLICITY_ERR_TYPE_INFERENCE_NOT_PROGRAM : 0);
  stream = initializeBitstream(witness.start, witness.len);
  REQUIRE(LIB(fillWitnessData)(dag, types, len, &stream));
  switch (LIB(closeBitstream)(&stream)) {
    case SIMPLICITY_NO_ERROR: break;
    case SIMPLICITY_ERR_BITSTREAM_TRAILING_BYTES: result = SIMPLICITY_ERR_WITNESS_TRAILING_BYTES; goto done;
    default: result = SIMPLICITY_ERR_WITNESS_ILLEGAL_PADDING; goto done;
  }
  REQUIRE(LIB(verifyNoDuplicateIdentityHashes)(&ihr, dag, types, len));
  sha256_fromMidstate(found->ihr, ihr.s);
  if (report) add_amr(found, dag, types, len);
  if (report || last == BOUND) add_bounds(found, dag, types, len);
  if (last == RUN) {
    void *leaf = leaf_of(spend);
    txEnv env = ENV(spend, leaf);
    ubounded ceiling = budget;
    result = evalTCOProgram(dag, types, len, floor, &ceiling, &env);
    free(leaf);
  }
done:
  free(types);
  free(dag);
  return result;
}

/* Both values are little-endian integers of whole words. */
bool ORACLE(jet)(UWORD *output, size_t output_bits, UWORD *input, size_t input_bits, slice code, const spend_view *spend) {
  dag_node node;
  bitstream stream = initializeBitstream(code.start, code.len);
  if (CHAIN(decodeJet)(&node, &stream)) abort();
  void *leaf = leaf_of(spend);
  txEnv env = ENV(spend, leaf);
  frameItem frame = initWriteFrame(output_bits, output + ROUND_UWORD(output_bits));
  bool succeeded = node.jet(&frame, initReadFrame(input_bits, input), &env);
  free(leaf);
  return succeeded;
}
