pub mod bitcoind;
pub mod chain;
pub mod elements;
pub mod mock;
pub mod psbt;
pub mod run;
pub mod store;
