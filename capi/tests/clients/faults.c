/* simval when memory or threads run out, and when a node breaks libsimplicity's preconditions. Usage: faults < CASES
 *
 * Every case is valid, and the last is large enough to be shared among threads. The linker sends the allocations and
 * the new threads of libsimval.a through the wrappers below.
 */
#include <errno.h>
#include <malloc.h>
#include <pthread.h>

#include "cases.h"
#include "simval.h"

void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t), __real_free(void *);
int __real_pthread_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

/* Two ways to run out: after some number of allocations, and above some number of bytes in use. */
static _Thread_local int64_t allocations_left = INT64_MAX, bytes_left = INT64_MAX / 2;
static int threads_left = 1000;

static bool grants(size_t size) { return --allocations_left >= 0 && (int64_t)size <= bytes_left; }
static void *counted(void *start) { return bytes_left -= malloc_usable_size(start), start; }

void *__wrap_malloc(size_t size) { return grants(size) ? counted(__real_malloc(size)) : NULL; }
void *__wrap_calloc(size_t count, size_t size) { return grants(count * size) ? counted(__real_calloc(count, size)) : NULL; }
void __wrap_free(void *start) { bytes_left += malloc_usable_size(start), __real_free(start); }

void *__wrap_realloc(void *start, size_t size) {
  if (!grants(size)) return NULL;
  bytes_left += malloc_usable_size(start);
  return counted(__real_realloc(start, size));
}

int __wrap_pthread_create(pthread_t *id, const pthread_attr_t *attributes, void *(*work)(void *), void *argument) {
  return --threads_left < 0 ? EAGAIN : __real_pthread_create(id, attributes, work, argument);
}

static test_case given;
static bitcoinTransaction *transaction;
static bitcoinTapEnv *leaf;

/* Each attempt returns whether it got its answer. If not, it must have said so, and never "invalid". */
static bool copy_transaction(void) {
  int64_t before = bytes_left;
  bitcoinTransaction *copy = simplicity_bitcoin_mallocTransaction(&given.raw);
  bool is_made = copy;
  simplicity_bitcoin_freeTransaction(copy);
  CHECK(bytes_left == before);
  return is_made;
}

static bool copy_leaf(void) {
  bitcoinTapEnv *copy = simplicity_bitcoin_mallocTapEnv(&given.calls->leaf);
  bool is_made = copy;
  simplicity_bitcoin_freeTapEnv(copy);
  return is_made;
}

static bool run(void) {
  simplicity_err error;
  bool is_decided = execute(&error, (unsigned char[32]){0}, transaction, leaf, given.calls);
  CHECK(error == (is_decided ? SIMPLICITY_NO_ERROR : SIMPLICITY_ERR_MALLOC));
  return is_decided;
}

static bool decode(void) {
  simplicity_err error;
  bool is_decided = simplicity_bitcoin_computeCmr(&error, (unsigned char[32]){0}, given.calls->program.buf, given.calls->program.len);
  CHECK(error == (is_decided ? SIMPLICITY_NO_ERROR : SIMPLICITY_ERR_MALLOC));
  return is_decided;
}

static simval_spending spending(void) {
  return (simval_spending){given.transaction.buf, given.transaction.len, given.spent.buf, given.spent.len};
}

static simval_validator *without_workers;

static bool is_valid(int32_t status, const simval_verdict *verdict) {
  CHECK(verdict->kind == SIMVAL_UNDECIDED ? status <= SIMVAL_TRANSIENT : verdict->kind == SIMVAL_VALID && status == SIMVAL_DONE);
  bool is_decided = verdict->kind == SIMVAL_VALID;
  CHECK(simval_last_cause() == (is_decided ? SIMVAL_CAUSE_NONE : SIMVAL_CAUSE_MEMORY));
  CHECK(!strcmp(simval_last_message(), is_decided ? "" : "out of memory"));
  return is_decided;
}

static bool verify_input(void) {
  simval_verdict verdict;
  return is_valid(simval_verify_input(NULL, (simval_spending[]){spending()}, 0, &verdict), &verdict);
}

static bool verify_block(void) {
  simval_block_verdict whole;
  return is_valid(simval_verify_block(without_workers, (simval_spending[]){spending()}, 1, 0, &whole, NULL, 0), &whole.verdict);
}

static bool check_policy(void) {
  simval_verdict verdict;
  simval_policy policy = {.flags = SIMVAL_ALLOW_ANNEX, .max_cost = UINT32_MAX};
  return is_valid(simval_check_policy(without_workers, (simval_spending[]){spending()}, 0, &policy, &verdict), &verdict);
}

typedef struct { bool (*attempt)(void); int64_t allocations, bytes; bool succeeded; } trial;

static void *run_trial(void *argument) {
  trial *self = argument;
  allocations_left = self->allocations, bytes_left = self->bytes;
  self->succeeded = self->attempt();
  allocations_left = INT64_MAX, bytes_left = INT64_MAX / 2;
  /* The same handles serve again once there is memory. */
  CHECK(self->attempt());
  return NULL;
}

/* A new thread has no scratch space left over. */
static bool succeeds(trial within) {
  pthread_t id;
  CHECK(!__real_pthread_create(&id, NULL, run_trial, &within) && !pthread_join(id, NULL));
  return within.succeeded;
}

static void starve(const char *name, bool (*attempt)(void)) {
  int64_t failures = 0;
  for (int64_t bytes = 0; !succeeds((trial){attempt, INT64_MAX, bytes, false}); bytes += 8 + bytes / 8) ++failures;
  for (int64_t count = 0; !succeeds((trial){attempt, count, INT64_MAX / 2, false}); ++count) ++failures;
  CHECK(failures);
  printf("%s, %s: %d failures\n", given.name, name, (int)failures);
}

/* The first call that finds room builds the library's fixed tables. */
static void starve_the_first_call(void) {
  for (int64_t bytes = 0; bytes_left = bytes, !run(); bytes += 8 + bytes / 8) continue;
  bytes_left = INT64_MAX / 2;
}

static void gets_no_verdict(const bitcoinTransaction *handle, const bitcoinTapEnv *tap, call broken) {
  simplicity_err error;
  CHECK(!execute(&error, NULL, handle, tap, &broken) && error == SIMPLICITY_ERR_MALLOC);
}

static void break_preconditions(void) {
  const call good = *given.calls;
  call broken;
  gets_no_verdict(NULL, leaf, good);
  gets_no_verdict(transaction, NULL, good);
  gets_no_verdict(transaction, leaf, (broken = good, broken.min_cost = -1, broken));
  gets_no_verdict(transaction, leaf, (broken = good, broken.min_cost = good.budget + 1, broken));
  gets_no_verdict(transaction, leaf, (broken = good, broken.budget = INT64_MIN, broken));
  gets_no_verdict(transaction, leaf, (broken = good, broken.program.buf = NULL, broken));
  gets_no_verdict(transaction, leaf, (broken = good, broken.witness = (rawBitcoinBuffer){NULL, 1}, broken));
  simplicity_err error;
  CHECK(!execute(NULL, NULL, transaction, leaf, &good));
  CHECK(!simplicity_bitcoin_computeCmr(&error, NULL, good.program.buf, good.program.len) && error == SIMPLICITY_ERR_MALLOC);
#if UINT_FAST32_MAX > UINT32_MAX
  CHECK(!simplicity_bitcoin_execSimplicity(&error, NULL, transaction, (uint_fast32_t)1 << 32, leaf, good.min_cost, good.budget, NULL,
                                           good.program.buf, good.program.len, good.witness.buf, good.witness.len));
#endif
  rawBitcoinTransaction raw;
  CHECK(!simplicity_bitcoin_mallocTransaction((raw = given.raw, raw.txid = NULL, &raw)));
  CHECK(!simplicity_bitcoin_mallocTransaction((raw = given.raw, raw.input = NULL, &raw)));
  CHECK(!simplicity_bitcoin_mallocTapEnv(&(rawBitcoinTapEnv){NULL, good.leaf.scriptCMR, 0}));
  CHECK(!simplicity_bitcoin_mallocTapEnv(&(rawBitcoinTapEnv){good.leaf.controlBlock, NULL, 0}));
}

static void refuse_threads(block **owner) {
  size_t inputs = given.raw.numInputs;
  simval_verdict *verdicts = allocate(owner, inputs * sizeof *verdicts);
  simval_spending large = spending();
  simval_validator *validator;
  threads_left = 2;
  CHECK(simval_validator_new(0, 3, 0, &validator) == SIMVAL_TRANSIENT && !validator);
  CHECK(simval_last_cause() == SIMVAL_CAUSE_THREADS);
  CHECK(simval_verify_transaction(without_workers, &large, verdicts, inputs) == SIMVAL_DONE && verdicts->kind == SIMVAL_VALID);
  /* Without a validator this is a real panic, in rayon. */
  CHECK(simval_verify_transaction(NULL, &large, verdicts, inputs) == SIMVAL_TRANSIENT && verdicts->kind == SIMVAL_UNDECIDED);
  CHECK(simval_last_cause() == SIMVAL_CAUSE_THREADS);
  threads_left = 2;
  CHECK(simval_validator_new(0, 2, 0, &validator) == SIMVAL_DONE);
  CHECK(simval_verify_transaction(validator, &large, verdicts, inputs) == SIMVAL_DONE && verdicts->kind == SIMVAL_VALID);
  simval_validator_free(validator);
}

int main(void) {
  block *owner = NULL;
  for (uint64_t left = read_number(); left; --left) {
    given = read_case(&owner, &owner);
    CHECK(transaction = simplicity_bitcoin_mallocTransaction(&given.raw));
    CHECK(leaf = simplicity_bitcoin_mallocTapEnv(&given.calls->leaf));
    starve_the_first_call();
    starve("mallocTransaction", copy_transaction);
    starve("mallocTapEnv", copy_leaf);
    starve("execSimplicity", run);
    starve("computeCmr", decode);
    starve("simval_verify_input", verify_input);
    /* Only now, since it builds the fixed tables. */
    CHECK(without_workers || simval_validator_new(SIMVAL_NO_WORKERS, 0, 0, &without_workers) == SIMVAL_DONE);
    starve("simval_verify_block", verify_block);
    starve("simval_check_policy", check_policy);
    break_preconditions();
    simplicity_bitcoin_freeTapEnv(leaf);
    simplicity_bitcoin_freeTransaction(transaction);
  }
  refuse_threads(&owner);
  simval_validator_free(without_workers);
  release(&owner);
}
