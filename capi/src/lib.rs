//! The C interface: our own, declared in `include/simval.h`, and a drop-in for libsimplicity's.
//!
//! Each function is unsafe for one reason: a pointer that is not NULL must be valid as its header says.

#![allow(unsafe_code)]

mod boundary;
mod drop_in;
mod memory;
mod native;

// `secp256k1-sys` defines these in Rust under C names, which a shared library would export as if they were ours.
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
std::arch::global_asm!(
    ".hidden rustsecp256k1_v0_10_0_context_create",
    ".hidden rustsecp256k1_v0_10_0_context_destroy",
    ".hidden rustsecp256k1_v0_10_0_default_error_callback_fn",
    ".hidden rustsecp256k1_v0_10_0_default_illegal_callback_fn",
);
