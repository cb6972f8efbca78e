/* Runs `comp witness verify` through the drop-in, and prints each result. */
#include <stddef.h>
#include <stdio.h>

#include <simplicity/bitcoin/env.h>
#include <simplicity/errorCodes.h>

bitcoinTransaction *simplicity_bitcoin_mallocTransaction(const rawBitcoinTransaction *);
void simplicity_bitcoin_freeTransaction(bitcoinTransaction *);
bitcoinTapEnv *simplicity_bitcoin_mallocTapEnv(const rawBitcoinTapEnv *);
void simplicity_bitcoin_freeTapEnv(bitcoinTapEnv *);
bool simplicity_bitcoin_computeCmr(simplicity_err *, unsigned char *, const unsigned char *, size_t);
bool simplicity_bitcoin_execSimplicity(simplicity_err *, unsigned char *, const bitcoinTransaction *, uint_fast32_t, const bitcoinTapEnv *, int64_t,
                                       int64_t, const unsigned char *, const unsigned char *, size_t, const unsigned char *, size_t);

int main(void) {
  const unsigned char program[] = {0xaf, 0x80, 0x40}, zeros[32] = {0}, control_block[33] = {0xbe};
  unsigned char cmr[32], ihr[32];
  simplicity_err error;
  if (!simplicity_bitcoin_computeCmr(&error, cmr, program, sizeof program) || error) return 1;
  bitcoinTransaction *transaction = simplicity_bitcoin_mallocTransaction(
      &(rawBitcoinTransaction){.txid = zeros, .input = &(rawBitcoinInput){.prevTxid = zeros}, .numInputs = 1});
  bitcoinTapEnv *leaf = simplicity_bitcoin_mallocTapEnv(&(rawBitcoinTapEnv){control_block, cmr, 0});
  const struct { unsigned char witness; int64_t min_cost, budget; const unsigned char *amr; } calls[] = {
      {0x80, 0, INT64_MAX, NULL}, {0x00, 0, 1, NULL}, {0x80, 0, 0, NULL}, {0x80, 1, 2, NULL}, {0x80, 0, 0, zeros}, {0xc0, 0, 1, zeros}};
  for (size_t i = 0; i < sizeof calls / sizeof *calls; ++i) {
    if (!simplicity_bitcoin_execSimplicity(&error, ihr, transaction, 0, leaf, calls[i].min_cost, calls[i].budget, calls[i].amr, program,
                                           sizeof program, &calls[i].witness, 1)) return 1;
    if (error) printf(" %d", error); else printf("cmr %02x%02x ihr %02x%02x", cmr[0], cmr[31], ihr[0], ihr[31]);
  }
  simplicity_bitcoin_freeTapEnv(leaf);
  simplicity_bitcoin_freeTransaction(transaction);
}
