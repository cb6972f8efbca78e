//! The definitions on small examples. The theorems are tested in `simval-contracts`, which can build random expressions.

mod machine;
mod terms;
