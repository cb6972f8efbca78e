/* simval's C interface. Link with libsimval.so, or with libsimval.a and -lpthread -ldl -lm.
 *
 * Every function may be called from any thread, and keeps no pointer that it is given. A pointer may be NULL only where
 * its length is 0 or this header says so. Results must not overlap arguments.
 */
#ifndef SIMVAL_H
#define SIMVAL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. After anything but SIMVAL_DONE, each of its verdicts is SIMVAL_UNDECIDED. */
#define SIMVAL_DONE 0
/* A failure of simval's own, such as a lack of memory. It says nothing about the transaction. */
#define SIMVAL_TRANSIENT 1
/* A pointer that is needed is NULL, or a flag is unknown. */
#define SIMVAL_BAD_ARGUMENT 2
/* The bytes are not exactly one transaction. */
#define SIMVAL_BAD_TRANSACTION 3
/* The bytes are not exactly one output for each input. */
#define SIMVAL_BAD_SPENT_OUTPUTS 4
/* The transaction has no input at this index. */
#define SIMVAL_BAD_INDEX 5
/* verdict_count is not the number of inputs. */
#define SIMVAL_BAD_VERDICT_COUNT 6

/* The kinds of verdict. */
/* Nothing is known, and the call may be tried again. */
#define SIMVAL_UNDECIDED 0
#define SIMVAL_VALID 1
/* The input stays with the node's own script rules. */
#define SIMVAL_NOT_SIMPLICITY 2
/* The only kind that may condemn a block. */
#define SIMVAL_INVALID 3
/* Refused by mempool policy. A block may still hold it. */
#define SIMVAL_NON_STANDARD 4

/* The input of a verdict that is about none in particular. */
#define SIMVAL_NO_INPUT UINT32_MAX

/* A flag of a validator, and a choice of consensus rules: jets see an empty scriptSig for every input. */
#define SIMVAL_EMPTY_SCRIPT_SIGS 1

/* Flags of a policy. */
#define SIMVAL_ALLOW_ANNEX 1
/* Allows a 0xbe leaf whose script is not 32 bytes. */
#define SIMVAL_ALLOW_OTHER_SCRIPTS 2

/* A serialised transaction, and the serialised outputs that its inputs spend, back to back and in order. */
typedef struct simval_spending {
  const unsigned char *transaction;
  size_t transaction_len;
  const unsigned char *spent;
  size_t spent_len;
} simval_spending;

typedef struct simval_verdict {
  int32_t kind;
  /* The input's index in its transaction, or SIMVAL_NO_INPUT. */
  uint32_t input;
  /* In milli weight units if valid, and otherwise 0. */
  uint64_t cost;
  /* "OK", "NOT_SIMPLICITY", "UNDECIDED", or the name of the error or refusal. A zero ends it. */
  char name[40];
} simval_verdict;

/* All zeros is the default policy. */
typedef struct simval_policy {
  uint32_t flags;
  /* Simplicity spends are refused for blocks below this height. */
  uint32_t activation_height;
  /* Of the transaction, in weight units; 0 is 400,000. */
  uint32_t max_weight;
  /* These three are of one spend, and 0 leaves only the limit of consensus. The cost is in milli weight units. */
  uint32_t max_cost;
  uint32_t max_cells;
  uint32_t max_program_bytes;
} simval_policy;

/* Worker threads, a cache of valid spends and a choice of rules, which many threads may use at once.
 *
 * Every call accepts NULL in its place: no cache, no flags, and one worker for each CPU. Those workers start when first
 * needed, and last as long as the process.
 */
typedef struct simval_validator simval_validator;

/* threads of 0 is one for each CPU, and cache_bytes of 0 is no cache. On failure *validator is NULL. */
int32_t simval_validator_new(uint32_t flags, size_t threads, size_t cache_bytes, simval_validator **validator);

/* Returns once its threads have ended. No call may still be using it. */
void simval_validator_free(simval_validator *validator);

/* Judges one input, on the calling thread. It parses and hashes the whole transaction each time. */
int32_t simval_verify_input(const simval_validator *validator, const simval_spending *spending, size_t index,
                            simval_verdict *verdict);

/* Judges every input, in parallel. verdict_count must be the number of inputs. */
int32_t simval_verify_transaction(const simval_validator *validator, const simval_spending *spending,
                                  simval_verdict *verdicts, size_t verdict_count);

/* The same for many transactions, such as those of a block. Their verdicts follow one another. */
int32_t simval_verify_batch(const simval_validator *validator, const simval_spending *spendings, size_t count,
                            simval_verdict *verdicts, size_t verdict_count);

/* One verdict for the whole transaction, for a next block at this height. policy may be NULL.
 *
 * SIMVAL_VALID comes with the total cost of the Simplicity spends, which may be none.
 */
int32_t simval_check_policy(const simval_validator *validator, const simval_spending *spending, uint32_t height,
                            const simval_policy *policy, simval_verdict *verdict);

#ifdef __cplusplus
}
#endif

#endif
