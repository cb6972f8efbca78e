//! Bitcoin Core with the patch of `integrations/bitcoin-core`, driven over RPC.

mod blocks;
mod failures;
mod mempool;
mod node;
