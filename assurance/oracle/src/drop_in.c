/* The functions that a node written against libsimplicity calls, under their own names. */
#include <stdlib.h>
#include <string.h>

#include <simplicity/elements/cmr.h>
#include <simplicity/elements/exec.h>
#include <simplicity/errorCodes.h>

#include "glue.h"
#include "limitations.h"

/* What a bitcoinTapEnv handle points to here: the stages make libsimplicity's own from it. */
typedef struct { size_t len; unsigned char script[32], control_block[]; } leaf_copy;

bitcoinTransaction *simplicity_bitcoin_mallocTransaction(const rawBitcoinTransaction *raw) { return LIB(bitcoin_mallocTransaction)(raw); }
void simplicity_bitcoin_freeTransaction(bitcoinTransaction *transaction) { LIB(bitcoin_freeTransaction)(transaction); }

bitcoinTapEnv *simplicity_bitcoin_mallocTapEnv(const rawBitcoinTapEnv *raw) {
  if (!raw) return NULL;
  /* libsimplicity decides which leaves it refuses. */
  bitcoinTapEnv *accepted = LIB(bitcoin_mallocTapEnv)(raw);
  if (!accepted) return NULL;
  LIB(bitcoin_freeTapEnv)(accepted);
  size_t len = 33 + 32 * (size_t)raw->pathLen;
  leaf_copy *leaf = malloc(sizeof *leaf + len);
  if (!leaf) return NULL;
  leaf->len = len;
  memcpy(leaf->script, raw->scriptCMR, sizeof leaf->script);
  memcpy(leaf->control_block, raw->controlBlock, len);
  return (bitcoinTapEnv *)leaf;
}

void simplicity_bitcoin_freeTapEnv(bitcoinTapEnv *leaf) { free(leaf); }

static uint32_t capped(int64_t weight) { return weight > BUDGET_MAX ? BUDGET_MAX : weight; }

bool simplicity_bitcoin_execSimplicity(simplicity_err *error, unsigned char *ihr, const bitcoinTransaction *transaction, uint_fast32_t index,
                                       const bitcoinTapEnv *handle, int64_t min_cost, int64_t budget, const unsigned char *amr,
                                       const unsigned char *program, size_t program_len, const unsigned char *witness, size_t witness_len) {
  const leaf_copy *leaf = (const leaf_copy *)handle;
  spend_view spend = {transaction, index, {leaf->control_block, leaf->len}, leaf->script};
  slice code = {program, program_len}, values = {witness, witness_len};
  findings found;
  /* The AMR is compared after the sharing check and before the bounds. */
  int result = amr ? oracle_bitcoin_stages(&found, code, values, &spend, 0, 0, SHARE, true) : 0;
  if (!result && amr && memcmp(found.amr, amr, sizeof found.amr)) result = SIMPLICITY_ERR_AMR;
  if (!result) result = oracle_bitcoin_stages(&found, code, values, &spend, capped(min_cost), capped(budget), RUN, false);
  if (!result && ihr) memcpy(ihr, found.ihr, sizeof found.ihr);
  *error = result;
  return IS_PERMANENT(*error);
}

bool simplicity_bitcoin_computeCmr(simplicity_err *error, unsigned char *cmr, const unsigned char *program, size_t program_len) {
  findings found;
  *error = oracle_bitcoin_stages(&found, (slice){program, program_len}, (slice){0}, NULL, 0, 0, DECODE, false);
  if (IS_OK(*error)) memcpy(cmr, found.cmr, sizeof found.cmr);
  return IS_PERMANENT(*error);
}

/* The package has all of these for Elements, under another prefix. */
elementsTransaction *simplicity_elements_mallocTransaction(const rawElementsTransaction *raw) { return LIB(elements_mallocTransaction)(raw); }
void simplicity_elements_freeTransaction(elementsTransaction *transaction) { LIB(elements_freeTransaction)(transaction); }
elementsTapEnv *simplicity_elements_mallocTapEnv(const rawElementsTapEnv *raw) { return LIB(elements_mallocTapEnv)(raw); }
void simplicity_elements_freeTapEnv(elementsTapEnv *leaf) { LIB(elements_freeTapEnv)(leaf); }

bool simplicity_elements_execSimplicity(simplicity_err *error, unsigned char *ihr, const elementsTransaction *transaction, uint_fast32_t index,
                                        const elementsTapEnv *leaf, const unsigned char *genesis, int64_t min_cost, int64_t budget,
                                        const unsigned char *amr, const unsigned char *program, size_t program_len,
                                        const unsigned char *witness, size_t witness_len) {
  return LIB(elements_execSimplicity)(error, ihr, transaction, index, leaf, genesis, min_cost, budget, amr, program, program_len, witness, witness_len);
}

bool simplicity_elements_computeCmr(simplicity_err *error, unsigned char *cmr, const unsigned char *program, size_t program_len) {
  return LIB(elements_computeCmr)(error, cmr, program, program_len);
}
