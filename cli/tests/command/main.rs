//! The command as a user runs it: on files and folders written here, against a mock node on loopback, and, through
//! `assurance/live-test`, against a real `bitcoind`.

mod compilers;
mod elements;
mod explain;
mod failures;
mod follow;
mod forms;
mod inspect;
mod killed;
mod liquid;
mod live;
mod ordinary_files;
mod patched;
mod psbt;
mod replay;
mod spend;
mod support;
mod trees;
mod unattended;
mod verify;
