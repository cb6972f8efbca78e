//! The built libraries, as C programs use them. The programs are in `clients/` and `examples/`.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod cases;
mod drop_in;
#[cfg(feature = "liquid")]
mod elements;
mod generated;
mod installed;
mod native;
mod symbols;
mod toolchain;
mod valgrind;
