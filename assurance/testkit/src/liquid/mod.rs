//! Transactions, spends and blocks of Elements chains. [`Table::Liquid`](crate::Table) makes their programs.

mod block;
mod case;
mod chosen;
mod stored;
mod vectors;

pub use simval_oracle::liquid::{Field, Issuance, Transaction, TxIn, TxOut};

pub use self::block::{Block, Header};
pub use self::case::{ASSET, Case, Input, blinded_output, explicit_output, genesis};
pub use self::chosen::chosen_case;
pub(crate) use self::vectors::own_vectors;
