/* What bitcoin.c and elements.c offer to ffi.rs, which mirrors these definitions, and to drop_in.c. */
#pragma once
#include <stddef.h>

#include <simplicity/bitcoin/env.h>

#define LIB(name) rustsimplicity_0_8_##name

typedef struct { const unsigned char *start; size_t len; } slice;
typedef struct { uint64_t value; slice script; } output_view;
typedef struct { const unsigned char *txid; uint32_t vout, sequence; slice script_sig, annex; output_view spent; } input_view;
typedef struct { const void *transaction; uint32_t index; slice control_block; const unsigned char *script, *genesis; } spend_view;
typedef struct { uint32_t cost, cells; unsigned char cmr[32], ihr[32], amr[32]; } findings;
enum { DECODE, INFER, SHARE, BOUND, RUN };

/* Runs the stages up to `last`; only RUN needs `spend`. `report` adds what a node does not compute. */
int oracle_bitcoin_stages(findings *found, slice program, slice witness, const spend_view *spend, uint32_t floor, uint32_t budget, int last, bool report);
