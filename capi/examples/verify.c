/* Judges a transaction as a mempool would, and then each of its inputs as a block would.
 *
 * Usage: verify TRANSACTION_HEX SPENT_OUTPUT_HEX...
 * The exit status is 0 if no input is invalid, 1 if one is, and 2 if there is no verdict.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "simval.h"

/* The bytes of all the arguments, back to back; NULL if one is not hex or memory runs out. */
static unsigned char *from_hex(char **arguments, size_t count, size_t *len) {
  size_t digits = 0;
  for (size_t i = 0; i < count; ++i) {
    size_t more = strlen(arguments[i]);
    if (more % 2 || strspn(arguments[i], "0123456789abcdefABCDEF") != more) return NULL;
    digits += more;
  }
  unsigned char *bytes = malloc(digits / 2 + 1);
  *len = 0;
  for (size_t i = 0; bytes && i < count; ++i) {
    for (const char *pair = arguments[i]; *pair; pair += 2) bytes[(*len)++] = strtoul((char[]){pair[0], pair[1], 0}, NULL, 16);
  }
  return bytes;
}

static int judge(const simval_spending *spending, simval_verdict *verdicts, size_t inputs) {
  /* A node keeps one validator. With its cache, a block does not run again what the mempool accepted. */
  simval_validator *validator;
  int32_t status = simval_validator_new(0, 2, 1 << 20, &validator);

  const uint32_t next_height = 900000;
  const simval_policy policy = {.max_cost = 100000000};
  simval_verdict mempool;
  if (status == SIMVAL_DONE) status = simval_check_policy(validator, spending, next_height, &policy, &mempool);
  if (status == SIMVAL_DONE) status = simval_verify_transaction(validator, spending, verdicts, inputs);
  simval_validator_free(validator);
  if (status != SIMVAL_DONE) {
    fprintf(stderr, "no verdict: status %" PRId32 " of simval.h\n", status);
    return 2;
  }

  printf("mempool: %s\n", mempool.name);
  int invalid = 0, undecided = 0;
  for (size_t i = 0; i < inputs; ++i) {
    printf("input %zu: %s", i, verdicts[i].name);
    if (verdicts[i].kind == SIMVAL_VALID) printf(", cost %" PRIu64, verdicts[i].cost);
    printf("\n");
    invalid |= verdicts[i].kind == SIMVAL_INVALID;
    undecided |= verdicts[i].kind == SIMVAL_UNDECIDED;
  }
  return invalid ? 1 : undecided ? 2 : 0;
}

int main(int argc, char **argv) {
  if (argc < 3) {
    fprintf(stderr, "usage: verify TRANSACTION_HEX SPENT_OUTPUT_HEX...\n");
    return 2;
  }
  size_t inputs = argc - 2, transaction_len, spent_len;
  unsigned char *transaction = from_hex(&argv[1], 1, &transaction_len), *spent = from_hex(&argv[2], inputs, &spent_len);
  simval_verdict *verdicts = calloc(inputs, sizeof *verdicts);
  int exit_status = 2;
  if (transaction && spent && verdicts) {
    exit_status = judge(&(simval_spending){transaction, transaction_len, spent, spent_len}, verdicts, inputs);
  } else {
    fprintf(stderr, "an argument is not hex, or memory ran out\n");
  }
  free(verdicts);
  free(spent);
  free(transaction);
  return exit_status;
}
