/* simval's C interface. Link with libsimval.so, or with libsimval.a and -lpthread -ldl -lm.
 *
 * Every function may be called from any thread, and keeps no pointer that it is given. A pointer may be NULL only where
 * its length is 0 or this header says so. Results must not overlap arguments. Transactions, blocks and spent outputs are
 * read in place, and must not change during the call.
 */
#ifndef SIMVAL_H
#define SIMVAL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The version of this header. */
#define SIMVAL_VERSION "0.1.0"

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
/* The bytes are not exactly one block. */
#define SIMVAL_BAD_BLOCK 7

/* The causes of SIMVAL_TRANSIENT and of an undecided input. */
#define SIMVAL_CAUSE_NONE 0
#define SIMVAL_CAUSE_MEMORY 1
/* A worker thread could not be started. */
#define SIMVAL_CAUSE_THREADS 2
/* A bug in simval. */
#define SIMVAL_CAUSE_PANIC 3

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
/* The transaction of such a verdict on a block. */
#define SIMVAL_NO_TRANSACTION SIZE_MAX

/* Flags of a validator. */
/* A choice of consensus rules on Bitcoin: jets see an empty scriptSig for every input. */
#define SIMVAL_EMPTY_SCRIPT_SIGS 1
/* It starts no thread, and does all its work on the calling one. threads must be 0. */
#define SIMVAL_NO_WORKERS 32
/* libsecp256k1 decides every signature and taproot commitment. That is slower, and changes no verdict. */
#define SIMVAL_LIBSECP256K1 64

/* Flags of a policy. */
#define SIMVAL_ALLOW_ANNEX 1
/* Allows a 0xbe leaf whose script is not 32 bytes. */
#define SIMVAL_ALLOW_OTHER_SCRIPTS 2

/* Flags of a call for a block, which a policy may have too. */
/* The caller has checked the taproot commitment of each Simplicity spend, so simval does not. If the caller has not,
 * anyone can spend any taproot output. What such a call puts into the cache answers only calls that also say so. */
#define SIMVAL_COMMITMENTS_HOLD 8
/* The call reads the cache and adds nothing, so that a block does not push out the mempool's entries. */
#define SIMVAL_READ_ONLY_CACHE 16

/* A serialised transaction, and the serialised outputs that its inputs spend, back to back and in order. */
typedef struct simval_spending {
  const unsigned char *transaction;
  size_t transaction_len;
  const unsigned char *spent;
  size_t spent_len;
} simval_spending;

/* A serialised block, and the outputs that its inputs spend, in the same form. The coinbase spends none. */
typedef struct simval_block {
  const unsigned char *block;
  size_t block_len;
  const unsigned char *spent;
  size_t spent_len;
} simval_block;

typedef struct simval_verdict {
  int32_t kind;
  /* The input's index in its transaction, or SIMVAL_NO_INPUT. */
  uint32_t input;
  /* In milli weight units if valid, and otherwise 0. */
  uint64_t cost;
  /* "OK", "NOT_SIMPLICITY", "UNDECIDED", or the name of the error or refusal. A zero ends it. */
  char name[40];
} simval_verdict;

typedef struct simval_block_verdict {
  /* That of the first invalid input, or else of the first undecided one. Otherwise it is SIMVAL_VALID, even if
   * there is no Simplicity spend. Its cost is 0. */
  simval_verdict verdict;
  /* The position of that input's transaction, from 0, or SIMVAL_NO_TRANSACTION. */
  size_t transaction;
  /* The number of Simplicity spends if valid, and otherwise 0. */
  size_t spends;
} simval_block_verdict;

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

/* Worker threads, a cache of valid spends and a choice of rules, which many threads may use at once. A transaction that
 * a call refuses adds nothing to the cache; only simval_verify_input remembers an input by itself.
 *
 * Every call accepts NULL in its place: Bitcoin, no cache, no flags, and one worker for each CPU. Those workers start
 * when first needed, and last as long as the process.
 */
typedef struct simval_validator simval_validator;

/* A validator for Bitcoin. threads of 0 is one for each CPU, and cache_bytes of 0 is no cache. On failure *validator is NULL. */
int32_t simval_validator_new(uint32_t flags, size_t threads, size_t cache_bytes, simval_validator **validator);

/* The same for Liquid or another Elements chain. Every call then takes that chain's transactions, blocks and outputs.
 *
 * genesis_hash is 32 bytes as a block header has them, which is the reverse of how they are printed. Spent outputs come
 * without their witnesses. A library that was built without Liquid answers SIMVAL_BAD_ARGUMENT.
 */
int32_t simval_validator_new_liquid(const unsigned char *genesis_hash, uint32_t flags, size_t threads, size_t cache_bytes,
                                    simval_validator **validator);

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

/* One verdict for the transactions of a block, or any part of them, without the coinbase. It stops at the first invalid
 * input. Accept the block only if the verdict is SIMVAL_VALID.
 *
 * verdicts may be NULL, with a verdict_count of 0. Otherwise it gets a verdict for each input, as in a batch, and those
 * after the first invalid one are undecided.
 */
int32_t simval_verify_block(const simval_validator *validator, const simval_spending *spendings, size_t count,
                            uint32_t flags, simval_block_verdict *verdict, simval_verdict *verdicts, size_t verdict_count);

/* The same for a serialised block, whose coinbase has position 0. It checks neither the header nor the Merkle root. */
int32_t simval_verify_serialised_block(const simval_validator *validator, const simval_block *block, uint32_t flags,
                                       simval_block_verdict *verdict);

/* One verdict for the whole transaction, for a next block at this height. policy may be NULL.
 *
 * SIMVAL_VALID comes with the total cost of the Simplicity spends, which may be none.
 */
int32_t simval_check_policy(const simval_validator *validator, const simval_spending *spending, uint32_t height,
                            const simval_policy *policy, simval_verdict *verdict);

/* The same, with a limit on the cost of all its spends together, in milli weight units; 0 is none. Above it the verdict
 * is SIMVAL_NON_STANDARD, named "TOTAL_COST", with SIMVAL_NO_INPUT, and no program has run.
 *
 * verdicts may be NULL, with a verdict_count of 0. Otherwise it gets a verdict for each input, as for a block. Those of
 * a non-standard transaction are all undecided.
 */
int32_t simval_check_policy_total(const simval_validator *validator, const simval_spending *spending, uint32_t height,
                                  const simval_policy *policy, uint32_t max_total_cost, simval_verdict *verdict,
                                  simval_verdict *verdicts, size_t verdict_count);

/* A sentence, for a log, about this thread's last call that returns a status. It gives the cause of any status but
 * SIMVAL_DONE, or else of the first invalid or non-standard verdict, or else of the first undecided one. Otherwise it is
 * empty. It lasts until the thread's next such call, and its wording may change between versions.
 */
const char *simval_last_message(void);

/* Why that call was SIMVAL_TRANSIENT, or left an input undecided and none invalid. Otherwise SIMVAL_CAUSE_NONE. */
int32_t simval_last_cause(void);

/* The SIMVAL_VERSION of the library that is linked. */
const char *simval_version(void);

#ifdef __cplusplus
}
#endif

#endif
