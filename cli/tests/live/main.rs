//! `simval replay` and `simval follow` from the outside: on folders written here, against a mock node on loopback, and,
//! through `scripts/live-test`, against a real `bitcoind`.

mod bitcoind;
mod chain;
mod command;
mod follow;
mod mock;
mod replay;
mod store;
