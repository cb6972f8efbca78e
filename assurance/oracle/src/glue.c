/* Plain entry points over libsimplicity's stages, since the package has no Bitcoin form of its top-level function. */
#include <stdlib.h>
#include <string.h>

#include "bitcoin/primitive.h"
#include "bitcoin/txEnv.h"
#include "deserialize.h"
#include "eval.h"
#include "glue.h"
#include "limitations.h"

/* The package routes allocation through these. */
void *rust_0_8_malloc(size_t size) { return malloc(size); }
void *rust_0_8_calloc(size_t count, size_t size) { return calloc(count, size); }
void rust_0_8_free(void *block) { free(block); }

static rawBitcoinBuffer buffer(slice bytes) { return (rawBitcoinBuffer){.buf = bytes.start, .len = bytes.len}; }
static rawBitcoinOutput raw_output(output_view view) { return (rawBitcoinOutput){.value = view.value, .scriptPubKey = buffer(view.script)}; }

bitcoinTransaction *oracle_transaction(const unsigned char *txid, uint32_t version, uint32_t lock_time, const input_view *inputs,
                                       uint32_t input_count, const output_view *outputs, uint32_t output_count) {
  rawBitcoinInput *raw_inputs = calloc(input_count + 1, sizeof *raw_inputs);
  rawBitcoinBuffer *annexes = calloc(input_count + 1, sizeof *annexes);
  rawBitcoinOutput *raw_outputs = calloc(output_count + 1, sizeof *raw_outputs);
  if (!raw_inputs || !annexes || !raw_outputs) abort();
  for (uint32_t i = 0; i < input_count; ++i) {
    input_view view = inputs[i];
    annexes[i] = buffer(view.annex);
    raw_inputs[i] = (rawBitcoinInput){.prevTxid = view.txid, .prevIx = view.vout, .sequence = view.sequence, .txo = raw_output(view.spent),
                                      .scriptSig = buffer(view.script_sig), .annex = view.annex.start ? &annexes[i] : NULL};
  }
  for (uint32_t i = 0; i < output_count; ++i) raw_outputs[i] = raw_output(outputs[i]);
  bitcoinTransaction *transaction = LIB(bitcoin_mallocTransaction)(&(rawBitcoinTransaction){
      .txid = txid, .version = version, .lockTime = lock_time,
      .input = raw_inputs, .numInputs = input_count, .output = raw_outputs, .numOutputs = output_count});
  free(raw_inputs);
  free(annexes);
  free(raw_outputs);
  if (!transaction) abort();
  return transaction;
}

static bitcoinTapEnv *leaf_of(const spend_view *spend) {
  bitcoinTapEnv *leaf = LIB(bitcoin_mallocTapEnv)(&(rawBitcoinTapEnv){spend->control_block.start, spend->script, spend->control_block.len / 32 - 1});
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

int oracle_stages(findings *found, slice program, slice witness, const spend_view *spend, uint32_t floor, uint32_t budget, int last, bool report) {
  dag_node *dag = NULL;
  type *types = NULL;
  combinator_counters census;
  sha256_midstate ihr;
  bitstream stream = initializeBitstream(program.start, program.len);
  int result = LIB(decodeMallocDag)(&dag, LIB(bitcoin_decodeJet), &census, &stream);
  if (result < 0) return result;
  size_t len = result;
  sha256_fromMidstate(found->cmr, dag[len - 1].cmr.s);

#define REQUIRE(stage) if ((result = (stage))) goto done
  REQUIRE(LIB(closeBitstream)(&stream));
  if (last == DECODE) goto done;
  REQUIRE(spend && memcmp(found->cmr, spend->script, 32) ? SIMPLICITY_ERR_CMR : 0);
  REQUIRE(LIB(mallocTypeInference)(&types, LIB(bitcoin_mallocBoundVars), dag, len, &census));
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
    bitcoinTapEnv *leaf = leaf_of(spend);
    txEnv env = LIB(bitcoin_build_txEnv)(spend->transaction, leaf, spend->index);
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
bool oracle_jet(UWORD *output, size_t output_bits, UWORD *input, size_t input_bits, slice code, const spend_view *spend) {
  dag_node node;
  bitstream stream = initializeBitstream(code.start, code.len);
  if (LIB(bitcoin_decodeJet)(&node, &stream)) abort();
  bitcoinTapEnv *leaf = leaf_of(spend);
  txEnv env = LIB(bitcoin_build_txEnv)(spend->transaction, leaf, spend->index);
  frameItem frame = initWriteFrame(output_bits, output + ROUND_UWORD(output_bits));
  bool succeeded = node.jet(&frame, initReadFrame(input_bits, input), &env);
  free(leaf);
  return succeeded;
}
