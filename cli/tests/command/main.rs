//! The command as a user runs it: on files and folders written here, against a mock node on loopback, and, through
//! `assurance/live-test`, against a real `bitcoind`.

mod elements;
mod explain;
mod follow;
mod forms;
mod inspect;
mod killed;
mod live;
mod patched;
mod psbt;
mod replay;
mod spend;
mod support;
mod unattended;
mod verify;
