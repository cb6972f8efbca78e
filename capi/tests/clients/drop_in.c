/* A node's use of libsimplicity, to be linked with it or with simval. Usage: drop_in THREADS < CASES
 *
 * It prints a line for each call: the errors of execSimplicity and computeCmr, then the IHR and the CMR. Every thread
 * makes every call, on the same handles, and all must get the same.
 */
#include <pthread.h>

#include "cases.h"

typedef struct { simplicity_err run, decoding; unsigned char ihr[32], cmr[32]; } result;

typedef struct {
  pthread_t id;
  const test_case *given;
  const HANDLE(Transaction) *transaction;
  HANDLE(TapEnv) **leaves;
  bool wants_ihr;
  result *results;
} worker;

static void *work(void *argument) {
  worker *self = argument;
  for (size_t i = 0; i < self->given->call_count; ++i) {
    const call *next = &self->given->calls[i];
    result *found = memset(&self->results[i], 0x55, sizeof *found);
    CHECK(execute(&found->run, self->wants_ihr ? found->ihr : NULL, self->transaction, self->leaves[i], next));
    CHECK(CALL(computeCmr)(&found->decoding, found->cmr, next->program.buf, next->program.len));
    /* After an error they may hold anything. On Elements the oracle is the real function, so the IHR is compared even then. */
#ifndef ELEMENTS
    if (found->run) memset(found->ihr, 0, 32);
#endif
    if (found->decoding) memset(found->cmr, 0, 32);
  }
  return NULL;
}

static void print_root(const unsigned char *root) {
  putchar(' ');
  for (int i = 0; i < 32; ++i) printf("%02x", root[i]);
}

static void run_case(size_t threads) {
  block *copied = NULL, *owner = NULL;
  test_case given = read_case(&copied, &owner);
  HANDLE(Transaction) *transaction = CALL(mallocTransaction)(&given.raw);
  CHECK(transaction);
  HANDLE(TapEnv) **leaves = allocate(&owner, given.call_count * sizeof *leaves);
  for (size_t i = 0; i < given.call_count; ++i) CHECK(leaves[i] = CALL(mallocTapEnv)(&given.calls[i].leaf));
  release(&copied);

  worker *workers = allocate(&owner, threads * sizeof *workers);
  for (size_t t = 0; t < threads; ++t) {
    workers[t] = (worker){.given = &given, .transaction = transaction, .leaves = leaves, .wants_ihr = t % 2 == 0,
                          .results = allocate(&owner, given.call_count * sizeof(result))};
    if (t) CHECK(!pthread_create(&workers[t].id, NULL, work, &workers[t]));
  }
  work(&workers[0]);
  for (size_t t = 1; t < threads; ++t) CHECK(!pthread_join(workers[t].id, NULL));

  for (size_t i = 0; i < given.call_count; ++i) {
    const result *first = &workers[0].results[i];
    for (size_t t = 1; t < threads; ++t) {
      result other = workers[t].results[i];
      if (!workers[t].wants_ihr) memcpy(other.ihr, first->ihr, 32);
      CHECK(!memcmp(first, &other, sizeof other));
    }
    printf("%d %d", first->run, first->decoding);
    print_root(first->ihr);
    print_root(first->cmr);
    putchar('\n');
    if (given.calls[i].amr.buf && !first->run) {
      /* One array may bring the AMR in and take the IHR out. */
      simplicity_err error;
      unsigned char *both = (unsigned char *)given.calls[i].amr.buf;
      CHECK(execute(&error, both, transaction, leaves[i], &given.calls[i]) && !error && !memcmp(both, first->ihr, 32));
    }
    CALL(freeTapEnv)(leaves[i]);
  }
  CALL(freeTransaction)(transaction);
  release(&owner);
}

int main(int argc, char **argv) {
  CHECK(argc == 2 && atoi(argv[1]) > 0);
  static const unsigned char zeros[33 + 32 * 129];
  CHECK(!CALL(mallocTransaction)(NULL));
  CHECK(!CALL(mallocTapEnv)(NULL));
  CHECK(!CALL(mallocTapEnv)(&(RAW(TapEnv)){zeros, zeros, 129}));
  CALL(freeTransaction)(NULL);
  CALL(freeTapEnv)(NULL);
  for (uint64_t left = read_number(); left; --left) run_case(atoi(argv[1]));
}
