/* A valid transaction that spends 229 MiB of scripts, judged with 1 GiB of address space to spare. Usage: large < CASES
 *
 * The one case has one input. This adds the others: each spends a script of 10,000 bytes.
 */
#define _POSIX_C_SOURCE 200809L
#include <sys/resource.h>
#include <unistd.h>

#include "cases.h"
#include "simval.h"

enum { ADDED = 24000, SCRIPT_LEN = 10000, OUTPUT_LEN = 8 + 3 + SCRIPT_LEN, INPUT_LEN = 41 };

static unsigned char *append(unsigned char *end, const unsigned char *bytes, size_t len) {
  return (unsigned char *)memcpy(end, bytes, len) + len;
}

static unsigned char *append_length(unsigned char *end, uint16_t len) {
  return append(end, (unsigned char[]){0xfd, len & 0xff, len >> 8}, 3);
}

static void leave_address_space(size_t spare) {
  size_t pages;
  FILE *sizes = fopen("/proc/self/statm", "r");
  CHECK(sizes && fscanf(sizes, "%zu", &pages) == 1 && !fclose(sizes));
  rlim_t limit = pages * sysconf(_SC_PAGESIZE) + spare;
  CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}));
}

int main(void) {
  block *owner = NULL;
  CHECK(read_number() == 1);
  test_case given = read_case(&owner, &owner);
  /* The version and the witness flag, the count of inputs, the input, and then the outputs and the witness. */
  const unsigned char *input = given.transaction.buf + 7, *rest = input + INPUT_LEN;
  const unsigned char *lock_time = given.transaction.buf + given.transaction.len - 4;

  unsigned char *transaction = calloc(given.transaction.len + 2 + ADDED * (INPUT_LEN + 1), 1);
  unsigned char *spent = calloc(given.spent.len + ADDED * OUTPUT_LEN, 1);
  simval_verdict *verdicts = calloc(1 + ADDED, sizeof *verdicts);
  CHECK(transaction && spent && verdicts);
  unsigned char *end = append_length(append(transaction, given.transaction.buf, 6), 1 + ADDED);
  unsigned char *spent_end = append(spent, given.spent.buf, given.spent.len);
  end = append(end, input, INPUT_LEN);
  for (uint16_t added = 0; added < ADDED; ++added, end += INPUT_LEN) {
    append_length(end, added);
    spent_end = append_length(spent_end + 8, SCRIPT_LEN) + SCRIPT_LEN;
  }
  end = append(append(end, rest, lock_time - rest) + ADDED, lock_time, 4);
  simval_spending spending = {transaction, end - transaction, spent, spent_end - spent};
  CHECK(spending.spent_len >> 20 == 229);

  leave_address_space((size_t)1 << 30);
  simval_validator *validator;
  simval_block_verdict whole;
  CHECK(simval_validator_new(0, 2, 1 << 20, &validator) == SIMVAL_DONE);
  CHECK(simval_verify_transaction(validator, &spending, verdicts, 1 + ADDED) == SIMVAL_DONE);
  CHECK(simval_verify_block(validator, &spending, 1, 0, &whole, NULL, 0) == SIMVAL_DONE);
  printf("%s, %s, %zu spend\n", verdicts[0].name, verdicts[ADDED].name, whole.spends);
}
