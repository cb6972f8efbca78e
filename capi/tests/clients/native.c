/* A node's use of simval.h. Usage: native < CASES
 *
 * It prints the name and cost of each input's verdict, checks that every way to ask gives the same, and then tries
 * policies and bad calls on cases that it finds by name.
 */
#include <inttypes.h>
#include <pthread.h>

#include "cases.h"
#include "simval.h"

static test_case *cases;
static simval_spending *spendings;
static size_t count, inputs;
static simval_verdict *expected;

static const simval_spending *named(const char *name) {
  size_t i = 0;
  while (strcmp(cases[i].name, name)) CHECK(++i < count);
  return &spendings[i];
}

static bool is(simval_verdict verdict, int32_t kind, uint32_t input, const char *name) {
  return verdict.kind == kind && verdict.input == input && !strcmp(verdict.name, name) && (kind == SIMVAL_VALID || !verdict.cost);
}

static void *ask_every_way(void *validator) {
  simval_verdict *verdicts = calloc(inputs, sizeof *verdicts), one;
  CHECK(verdicts && simval_verify_batch(validator, spendings, count, verdicts, inputs) == SIMVAL_DONE);
  CHECK(!memcmp(verdicts, expected, inputs * sizeof one));
  for (size_t i = 0, first = 0; i < count; first += cases[i++].raw.numInputs) {
    size_t len = cases[i].raw.numInputs;
    CHECK(simval_verify_transaction(validator, &spendings[i], verdicts, len) == SIMVAL_DONE);
    CHECK(!memcmp(verdicts, &expected[first], len * sizeof one));
    for (size_t index = 0; index < len; ++index) {
      CHECK(simval_verify_input(validator, &spendings[i], index, &one) == SIMVAL_DONE);
      CHECK(one.input == index && !memcmp(&one, &expected[first + index], sizeof one));
    }
  }
  free(verdicts);
  return NULL;
}

static simval_verdict admit(const simval_validator *validator, const char *name, simval_policy policy) {
  simval_verdict verdict;
  CHECK(simval_check_policy(validator, named(name), 100, &policy, &verdict) == SIMVAL_DONE);
  return verdict;
}

#define ADMIT(name, ...) admit(validator, name, (simval_policy){__VA_ARGS__})
#define ACCEPTED(verdict) CHECK(is(verdict, SIMVAL_VALID, SIMVAL_NO_INPUT, "OK"))
#define REFUSED(verdict, input, name) CHECK(is(verdict, SIMVAL_NON_STANDARD, input, name))

static void try_policies(const simval_validator *validator) {
  simval_verdict one, total;
  CHECK(simval_verify_input(validator, named("three-keys"), 0, &one) == SIMVAL_DONE);
  CHECK(simval_check_policy(validator, named("three-keys"), 0, NULL, &total) == SIMVAL_DONE);
  ACCEPTED(total);
  CHECK(one.cost && total.cost == 3 * one.cost);
  CHECK(is(ADMIT("last-of-three-forged", 0), SIMVAL_INVALID, 2, "EXEC_JET"));
  REFUSED(ADMIT("second-has-an-annex", 0), 1, "ANNEX");
  REFUSED(ADMIT("second-has-an-annex", .flags = SIMVAL_ALLOW_OTHER_SCRIPTS), 1, "ANNEX");
  ACCEPTED(ADMIT("second-has-an-annex", .flags = SIMVAL_ALLOW_ANNEX));
  REFUSED(ADMIT("script-of-33-bytes", .flags = SIMVAL_ALLOW_ANNEX), 0, "SCRIPT_LENGTH");
  ACCEPTED(ADMIT("script-of-33-bytes", .flags = SIMVAL_ALLOW_OTHER_SCRIPTS));
  REFUSED(ADMIT("three-keys", .activation_height = 101), 0, "NOT_ACTIVE");
  REFUSED(ADMIT("three-keys", .max_weight = 100), SIMVAL_NO_INPUT, "TX_WEIGHT");
  REFUSED(ADMIT("three-keys", .max_cost = one.cost - 1), 0, "COST");
  REFUSED(ADMIT("three-keys", .max_cells = 1023), 0, "CELLS");
  REFUSED(ADMIT("three-keys", .max_program_bytes = 39), 0, "PROGRAM_SIZE");
  ACCEPTED(ADMIT("three-keys", .activation_height = 100, .max_weight = 2000, .max_cost = one.cost, .max_cells = 1024,
                 .max_program_bytes = 40));

  simval_verdict each[3];
  const simval_spending *three = named("three-keys");
  CHECK(simval_check_policy_total(validator, three, 0, NULL, 3 * one.cost, &total, each, 3) == SIMVAL_DONE);
  ACCEPTED(total);
  CHECK(is(each[0], SIMVAL_VALID, 0, "OK") && is(each[2], SIMVAL_VALID, 2, "OK") && each[2].cost == one.cost);
  CHECK(simval_check_policy_total(validator, three, 0, NULL, 3 * one.cost - 1, &total, each, 3) == SIMVAL_DONE);
  REFUSED(total, SIMVAL_NO_INPUT, "TOTAL_COST");
  CHECK(is(each[0], SIMVAL_UNDECIDED, 0, "UNDECIDED") && is(each[2], SIMVAL_UNDECIDED, 2, "UNDECIDED"));
  CHECK(simval_check_policy_total(validator, named("last-of-three-forged"), 0, NULL, 0, &total, each, 3) == SIMVAL_DONE);
  CHECK(is(total, SIMVAL_INVALID, 2, "EXEC_JET") && is(each[1], SIMVAL_VALID, 1, "OK") && is(each[2], SIMVAL_INVALID, 2, "EXEC_JET"));
  CHECK(simval_check_policy_total(validator, three, 0, NULL, 0, &total, each, 2) == SIMVAL_BAD_VERDICT_COUNT);
  CHECK(total.kind == SIMVAL_UNDECIDED && each[1].kind == SIMVAL_UNDECIDED);
  CHECK(simval_check_policy_total(validator, three, 0, NULL, 0, &total, NULL, 3) == SIMVAL_BAD_ARGUMENT);
}

/* Every call gives this status, and leaves no old verdict standing. */
static void fails(const simval_spending *spending, int32_t status) {
  simval_verdict verdicts[6];
  for (size_t i = 0; i < 6; ++i) verdicts[i] = (simval_verdict){.kind = SIMVAL_VALID};
  CHECK(simval_verify_input(NULL, spending, 0, &verdicts[0]) == status);
  CHECK(simval_check_policy(NULL, spending, 0, NULL, &verdicts[1]) == status);
  CHECK(simval_verify_transaction(NULL, spending, &verdicts[2], 1) == status);
  CHECK(simval_verify_batch(NULL, spending ? (simval_spending[]){*named("unit"), *spending} : NULL, 2, &verdicts[3], 3) == status);
  for (size_t i = 0; i < 6; ++i) CHECK(is(verdicts[i], SIMVAL_UNDECIDED, SIMVAL_NO_INPUT, "UNDECIDED"));
}

static void try_bad_calls(void) {
  const simval_spending good = *named("unit"), three = *named("three-keys");
  fails(NULL, SIMVAL_BAD_ARGUMENT);
  fails(&(simval_spending){NULL, 1, good.spent, good.spent_len}, SIMVAL_BAD_ARGUMENT);
  fails(&(simval_spending){good.transaction, good.transaction_len, NULL, 1}, SIMVAL_BAD_ARGUMENT);
  fails(&(simval_spending){0}, SIMVAL_BAD_TRANSACTION);
  for (size_t len = 0; len < good.transaction_len; ++len) {
    fails(&(simval_spending){good.transaction, len, good.spent, good.spent_len}, SIMVAL_BAD_TRANSACTION);
  }
  unsigned char longer[1000] = {0};
  memcpy(longer, good.transaction, good.transaction_len);
  fails(&(simval_spending){longer, good.transaction_len + 1, good.spent, good.spent_len}, SIMVAL_BAD_TRANSACTION);
  for (size_t len = 0; len <= three.spent_len; ++len) {
    if (len != good.spent_len) fails(&(simval_spending){good.transaction, good.transaction_len, three.spent, len}, SIMVAL_BAD_SPENT_OUTPUTS);
  }

  simval_verdict verdicts[4];
  CHECK(simval_verify_input(NULL, &three, 3, verdicts) == SIMVAL_BAD_INDEX);
  CHECK(simval_verify_input(NULL, &three, SIZE_MAX, verdicts) == SIMVAL_BAD_INDEX);
  CHECK(simval_verify_transaction(NULL, &three, verdicts, 2) == SIMVAL_BAD_VERDICT_COUNT);
  CHECK(simval_verify_transaction(NULL, &three, verdicts, 4) == SIMVAL_BAD_VERDICT_COUNT);
  CHECK(simval_verify_input(NULL, &good, 0, NULL) == SIMVAL_BAD_ARGUMENT);
  CHECK(simval_verify_transaction(NULL, &good, NULL, 1) == SIMVAL_BAD_ARGUMENT);
  CHECK(simval_check_policy(NULL, &good, 0, NULL, NULL) == SIMVAL_BAD_ARGUMENT);
  CHECK(simval_check_policy(NULL, &good, 0, &(simval_policy){.flags = 4}, verdicts) == SIMVAL_BAD_ARGUMENT);
  CHECK(simval_verify_batch(NULL, NULL, 0, NULL, 0) == SIMVAL_DONE);

  simval_validator *validator = (simval_validator *)verdicts;
  CHECK(simval_validator_new(2, 1, 0, &validator) == SIMVAL_BAD_ARGUMENT && !validator);
  CHECK(simval_validator_new(0, 1, SIZE_MAX, &validator) == SIMVAL_TRANSIENT && !validator);
  CHECK(simval_validator_new(0, 1, 0, NULL) == SIMVAL_BAD_ARGUMENT);
  simval_validator_free(NULL);
}

static void try_the_other_reading(void) {
  simval_validator *validator;
  simval_verdict verdict;
  CHECK(simval_validator_new(SIMVAL_EMPTY_SCRIPT_SIGS, 0, 0, &validator) == SIMVAL_DONE);
  CHECK(simval_verify_input(validator, named("sees-a-script-sig"), 0, &verdict) == SIMVAL_DONE);
  CHECK(is(verdict, SIMVAL_INVALID, 0, "EXEC_JET"));
  CHECK(is(ADMIT("sees-a-script-sig", 0), SIMVAL_INVALID, 0, "EXEC_JET"));
  ACCEPTED(admit(NULL, "sees-a-script-sig", (simval_policy){0}));
  simval_validator_free(validator);
}

/* With any argument it leaves out the workers that last as long as the process. */
int main(int argc, char **argv) {
  (void)argv;
  block *owner = NULL;
  count = read_number();
  cases = allocate(&owner, count * sizeof *cases);
  spendings = allocate(&owner, count * sizeof *spendings);
  for (size_t i = 0; i < count; ++i) {
    test_case next = cases[i] = read_case(&owner, &owner);
    spendings[i] = (simval_spending){next.transaction.buf, next.transaction.len, next.spent.buf, next.spent.len};
    inputs += next.raw.numInputs;
  }

  simval_validator *validator;
  CHECK(simval_validator_new(0, 2, 1 << 16, &validator) == SIMVAL_DONE);
  expected = allocate(&owner, inputs * sizeof *expected);
  CHECK(simval_verify_batch(validator, spendings, count, expected, inputs) == SIMVAL_DONE);
  for (size_t i = 0; i < inputs; ++i) {
    const char *name = expected[i].name;
    CHECK(expected[i].kind == (!strcmp(name, "OK") ? SIMVAL_VALID : !strcmp(name, "NOT_SIMPLICITY") ? SIMVAL_NOT_SIMPLICITY : SIMVAL_INVALID));
    printf("%s %" PRIu64 "\n", name, expected[i].cost);
  }

  pthread_t other;
  CHECK(!pthread_create(&other, NULL, ask_every_way, validator));
  ask_every_way(validator);
  CHECK(!pthread_join(other, NULL));
  if (argc == 1) ask_every_way(NULL);
  try_policies(validator);
  try_policies(NULL);
  simval_validator_free(validator);
  try_bad_calls();
  try_the_other_reading();
  release(&owner);
}
