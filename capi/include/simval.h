/* simval's C interface. Link with libsimval.so, or with libsimval.a and -lpthread -ldl -lm.
 *
 * Every function may be called from any thread, and keeps no pointer that it is given. A pointer may be NULL only where
 * its length is 0 or this header says so. A call that returns anything but SIMVAL_DONE leaves no usable result.
 */
#ifndef SIMVAL_H
#define SIMVAL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. */
#define SIMVAL_DONE 0
/* Bytes that do not parse, a wrong number of spent outputs or verdicts, or an index out of range. */
#define SIMVAL_BAD_CALL 1
/* A failure of simval's own. It says nothing about the transaction. */
#define SIMVAL_TRANSIENT 2

/* The kinds of verdict. Only SIMVAL_INVALID may condemn a block. */
#define SIMVAL_VALID 0
#define SIMVAL_NOT_SIMPLICITY 1
#define SIMVAL_INVALID 2
#define SIMVAL_UNDECIDED 3
#define SIMVAL_NON_STANDARD 4

/* A serialised transaction, and the serialised outputs that its inputs spend, back to back and in order. */
typedef struct simval_spending {
  const unsigned char *transaction;
  size_t transaction_len;
  const unsigned char *spent;
  size_t spent_len;
} simval_spending;

typedef struct simval_verdict {
  int32_t kind;
  /* In milli weight units, if valid. */
  uint64_t cost;
  /* "OK", "NOT_SIMPLICITY", "UNDECIDED", or the name of the error or refusal. */
  char name[40];
} simval_verdict;

/* A limit of 0 is the default: 400,000 units of weight, and only consensus for the others. */
typedef struct simval_policy {
  uint32_t activation_height;
  uint32_t max_weight;
  uint32_t max_cost;
  uint32_t max_cells;
  uint32_t max_program_bytes;
} simval_policy;

/* Judges one input, on the calling thread. */
int32_t simval_verify_input(const simval_spending *spending, size_t index, simval_verdict *verdict);

/* Judges every input, in parallel. verdict_count must be the number of inputs. */
int32_t simval_verify_transaction(const simval_spending *spending, simval_verdict *verdicts, size_t verdict_count);

/* The same for many transactions, whose verdicts follow one another. */
int32_t simval_verify_batch(const simval_spending *spendings, size_t count, simval_verdict *verdicts, size_t verdict_count);

/* One verdict for the whole transaction, for a next block at this height, with its total cost. policy may be NULL. */
int32_t simval_check_policy(const simval_spending *spending, uint32_t height, const simval_policy *policy, simval_verdict *verdict);

#ifdef __cplusplus
}
#endif

#endif
