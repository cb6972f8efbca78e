/* libsimplicity on Bitcoin. The package has no Bitcoin form of its top-level function, so the stages stand in for it. */
#include "bitcoin/primitive.h"
#include "bitcoin/txEnv.h"

#define CHAIN(name) LIB(bitcoin_##name)
#define ORACLE(name) oracle_bitcoin_##name
#define RAW_LEAF rawBitcoinTapEnv
#define ENV(spend, leaf) CHAIN(build_txEnv)((spend)->transaction, leaf, (spend)->index)
#include "stages.inc"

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
