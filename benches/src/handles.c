/* Makes and frees the handle of one Elements transaction, over and over. Usage: handles INPUTS OUTPUTS BLINDED TIMES */
#include <stdlib.h>

#define rustsimplicity_0_8_elements_mallocTransaction simplicity_elements_mallocTransaction
#define rustsimplicity_0_8_elements_freeTransaction simplicity_elements_freeTransaction
#include <simplicity/elements/env.h>

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  uint32_t input_count = atoi(argv[1]), output_count = atoi(argv[2]);
  bool is_blinded = atoi(argv[3]);
  static const unsigned char in_the_open[33] = {1}, asset[33] = {10}, value[33] = {8}, nonce[33] = {2}, filler[4174] = {0x51};

  rawElementsBuffer script = {filler, 34};
  rawElementsOutput output = {in_the_open, in_the_open, .scriptPubKey = script};
  if (is_blinded) output = (rawElementsOutput){asset, value, nonce, script, {filler, 67}, {filler, sizeof filler}};
  rawElementsInput *inputs = calloc(input_count, sizeof *inputs);
  rawElementsOutput *outputs = calloc(output_count + 1, sizeof *outputs);
  if (!inputs || !outputs) return 1;
  for (uint32_t i = 0; i < input_count; ++i) inputs[i] = (rawElementsInput){.prevTxid = filler, .txo = {output.asset, output.value, script}};
  for (uint32_t i = 0; i < output_count; ++i) outputs[i] = output;
  /* The fee. */
  outputs[output_count] = (rawElementsOutput){.asset = in_the_open, .value = in_the_open};

  rawElementsTransaction raw = {filler, inputs, outputs, input_count, output_count + 1, 2, 0};
  for (int left = atoi(argv[4]); left > 0; --left) {
    elementsTransaction *handle = simplicity_elements_mallocTransaction(&raw);
    if (!handle) return 1;
    simplicity_elements_freeTransaction(handle);
  }
}
