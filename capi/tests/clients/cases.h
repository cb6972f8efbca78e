/* What the test clients share: libsimplicity's interface, and the cases that from_c/cases.rs writes. With ELEMENTS
 * defined, they are the interface of that chain and the cases of from_c/elements.rs.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The package's headers declare the functions under a prefix of their own. Those of Bitcoin lack two. */
#ifdef ELEMENTS
#define rustsimplicity_0_8_elements_mallocTransaction simplicity_elements_mallocTransaction
#define rustsimplicity_0_8_elements_freeTransaction simplicity_elements_freeTransaction
#define rustsimplicity_0_8_elements_mallocTapEnv simplicity_elements_mallocTapEnv
#define rustsimplicity_0_8_elements_freeTapEnv simplicity_elements_freeTapEnv
#define rustsimplicity_0_8_elements_execSimplicity simplicity_elements_execSimplicity
#define rustsimplicity_0_8_elements_computeCmr simplicity_elements_computeCmr
#include <simplicity/elements/cmr.h>
#include <simplicity/elements/exec.h>

#define CALL(name) simplicity_elements_##name
#define HANDLE(name) elements##name
#define RAW(name) rawElements##name
#else
#define rustsimplicity_0_8_bitcoin_mallocTransaction simplicity_bitcoin_mallocTransaction
#define rustsimplicity_0_8_bitcoin_freeTransaction simplicity_bitcoin_freeTransaction
#define rustsimplicity_0_8_bitcoin_mallocTapEnv simplicity_bitcoin_mallocTapEnv
#define rustsimplicity_0_8_bitcoin_freeTapEnv simplicity_bitcoin_freeTapEnv
#include <simplicity/bitcoin/env.h>
#include <simplicity/errorCodes.h>

bool simplicity_bitcoin_computeCmr(simplicity_err *, unsigned char *cmr, const unsigned char *program, size_t);
bool simplicity_bitcoin_execSimplicity(simplicity_err *, unsigned char *ihr, const bitcoinTransaction *, uint_fast32_t index,
                                       const bitcoinTapEnv *, int64_t min_cost, int64_t budget, const unsigned char *amr,
                                       const unsigned char *program, size_t, const unsigned char *witness, size_t);

#define CALL(name) simplicity_bitcoin_##name
#define HANDLE(name) bitcoin##name
#define RAW(name) rawBitcoin##name
#endif

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))

typedef struct {
  RAW(TapEnv) leaf;
  uint32_t index;
  int64_t min_cost, budget;
  RAW(Buffer) amr, program, witness;
  const unsigned char *genesis;
} call;

typedef struct {
  const char *name;
  RAW(Buffer) transaction, spent;
  RAW(Transaction) raw;
  size_t call_count;
  call *calls;
} test_case;

/* Blocks that are freed together. Each array has its own, so that valgrind sees a read past its end. */
typedef struct block { struct block *next; void *start; size_t len; } block;

/* NULL if it is empty, which the interfaces allow. */
static inline void *allocate(block **owner, size_t len) {
  if (!len) return NULL;
  block *added = malloc(sizeof *added);
  CHECK(added);
  *added = (block){*owner, malloc(len), len};
  CHECK(added->start);
  *owner = added;
  return added->start;
}

/* Spoils the blocks first, so that a pointer kept into them shows in the results. */
static inline void release(block **owner) {
  for (block *next; *owner; *owner = next) {
    next = (*owner)->next;
    memset((*owner)->start, 0xa5, (*owner)->len);
    free((*owner)->start);
    free(*owner);
  }
}

static inline uint64_t read_number(void) {
  uint64_t number;
  CHECK(fread(&number, sizeof number, 1, stdin) == 1);
  return number;
}

static inline RAW(Buffer) read_bytes(block **owner) {
  size_t len = read_number();
  unsigned char *bytes = allocate(owner, len);
  CHECK(!len || fread(bytes, len, 1, stdin) == 1);
  return (RAW(Buffer)){bytes, len};
}

#ifdef ELEMENTS
/* libsimplicity reads a proof only beside a commitment, so any other is left dangling. */
static inline RAW(Buffer) read_proof(block **owner, const unsigned char *field) {
  RAW(Buffer) proof = read_bytes(owner);
  if (!field || *field == 1) proof.buf = (const unsigned char *)1;
  return proof;
}

static inline void read_output(block **owner, RAW(Output) *output) {
  output->asset = read_bytes(owner).buf;
  output->value = read_bytes(owner).buf;
  output->nonce = read_bytes(owner).buf;
  output->scriptPubKey = read_bytes(owner);
  output->surjectionProof = read_proof(owner, output->asset);
  output->rangeProof = read_proof(owner, output->value);
}

static inline void read_chains_own(block **owner, RAW(Input) *input) {
  RAW(Output) spent;
  read_output(owner, &spent);
  input->txo.asset = spent.asset;
  input->txo.value = spent.value;
  input->txo.scriptPubKey = spent.scriptPubKey;
  input->pegin = read_bytes(owner).buf;
  input->issuance.blindingNonce = read_bytes(owner).buf;
  input->issuance.assetEntropy = read_bytes(owner).buf;
  input->issuance.amount = read_bytes(owner).buf;
  input->issuance.inflationKeys = read_bytes(owner).buf;
  input->issuance.amountRangePrf = read_proof(owner, input->issuance.amount);
  input->issuance.inflationKeysRangePrf = read_proof(owner, input->issuance.inflationKeys);
}
#else
static inline void read_output(block **owner, RAW(Output) *output) {
  output->value = read_number();
  output->scriptPubKey = read_bytes(owner);
}

static inline void read_chains_own(block **owner, RAW(Input) *input) { read_output(owner, &input->txo); }
#endif

static inline void read_input(block **owner, RAW(Input) *input) {
  input->prevTxid = read_bytes(owner).buf;
  input->prevIx = read_number();
  input->sequence = read_number();
  input->scriptSig = read_bytes(owner);
  read_chains_own(owner, input);
  RAW(Buffer) *annex = allocate(owner, read_number() * sizeof *annex);
  if (annex) *annex = read_bytes(owner);
  input->annex = annex;
}

static inline void read_transaction(block **owner, RAW(Transaction) *raw) {
  raw->txid = read_bytes(owner).buf;
  raw->version = read_number();
  raw->lockTime = read_number();
  raw->numInputs = read_number();
  RAW(Input) *inputs = allocate(owner, raw->numInputs * sizeof *inputs);
  for (size_t i = 0; i < raw->numInputs; ++i) read_input(owner, &inputs[i]);
  raw->numOutputs = read_number();
  RAW(Output) *outputs = allocate(owner, raw->numOutputs * sizeof *outputs);
  for (size_t i = 0; i < raw->numOutputs; ++i) read_output(owner, &outputs[i]);
  raw->input = inputs;
  raw->output = outputs;
}

static inline void read_call(block **copied, block **owner, call *made) {
  RAW(Buffer) control_block = read_bytes(copied);
  made->leaf = (RAW(TapEnv)){control_block.buf, read_bytes(copied).buf, control_block.len / 32 - 1};
  made->index = read_number();
  made->min_cost = read_number();
  made->budget = read_number();
  made->amr = read_bytes(owner);
  made->program = read_bytes(owner);
  made->witness = read_bytes(owner);
  made->genesis = read_bytes(owner).buf;
}

/* `copied` gets the blocks that the drop-in's handles are made from, and `owner` the rest. */
static inline test_case read_case(block **copied, block **owner) {
  test_case next = {.name = (const char *)read_bytes(owner).buf};
  next.transaction = read_bytes(owner);
  next.spent = read_bytes(owner);
  read_transaction(copied, &next.raw);
  next.call_count = read_number();
  next.calls = allocate(owner, next.call_count * sizeof *next.calls);
  for (size_t i = 0; i < next.call_count; ++i) read_call(copied, owner, &next.calls[i]);
  return next;
}

static inline bool execute(simplicity_err *error, unsigned char *ihr, const HANDLE(Transaction) *transaction,
                           const HANDLE(TapEnv) *leaf, const call *given) {
  return CALL(execSimplicity)(error, ihr, transaction, given->index, leaf,
#ifdef ELEMENTS
                              given->genesis,
#endif
                              given->min_cost, given->budget, given->amr.buf, given->program.buf, given->program.len,
                              given->witness.buf, given->witness.len);
}
