//! Routes the search's calls of libc's bulk operations through its counters.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").as_deref() == Ok("linux") {
        println!("cargo::rustc-link-arg-bin=hunt-search=-Wl,--wrap=memcpy,--wrap=memmove,--wrap=memset");
    }
}
