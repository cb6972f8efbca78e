/* Usage: verify TRANSACTION_HEX SPENT_OUTPUTS_HEX. Prints the verdict of input 0, and the mempool's. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "simval.h"

static unsigned char *from_hex(const char *hex, size_t *len) {
  *len = strlen(hex) / 2;
  unsigned char *bytes = malloc(*len + 1);
  for (size_t i = 0; bytes && i < *len; ++i) {
    if (sscanf(hex + 2 * i, "%2hhx", &bytes[i]) != 1) exit(2);
  }
  return bytes;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  simval_spending spending;
  unsigned char *transaction = from_hex(argv[1], &spending.transaction_len), *spent = from_hex(argv[2], &spending.spent_len);
  spending.transaction = transaction;
  spending.spent = spent;

  simval_verdict input, mempool;
  simval_policy cheap_only = {.max_cost = 1000};
  int failed = simval_verify_input(&spending, 0, &input) != SIMVAL_DONE || simval_check_policy(&spending, 0, &cheap_only, &mempool) != SIMVAL_DONE;
  if (!failed) printf("input 0: %s, cost %" PRIu64 "; mempool: %s\n", input.name, input.cost, mempool.name);
  free(transaction);
  free(spent);
  return failed ? 2 : input.kind == SIMVAL_INVALID;
}
