//! Prints the public API that a file of rustdoc's JSON describes, one item on each line. `assurance/api/update` calls it.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let json = std::env::args_os().nth(1).ok_or("usage: simval-api RUSTDOC_JSON")?;
    let api =
        public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).omit_auto_trait_impls(true);
    print!("{}", api.build()?);
    Ok(())
}
