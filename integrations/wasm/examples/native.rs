//! What `explain.mjs` does, as a native program. `assurance/other-machines` runs it on other processors.

fn main() -> std::io::Result<()> {
    for record in std::io::stdin().lines() {
        println!("{}", simval_wasm::answer(&record?));
    }
    Ok(())
}
