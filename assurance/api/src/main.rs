//! Prints the public API that a file of rustdoc's JSON describes, one item on each line. `assurance/api/update` calls it.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let json = std::env::args_os().nth(1).ok_or("usage: simval-api RUSTDOC_JSON")?;
    let api = || public_api::Builder::from_rustdoc_json(&json).omit_blanket_impls(true);
    print!("{}", api().omit_auto_trait_impls(true).build()?);
    // A type that stops being `Send` breaks its users too. Most types have all such traits, so only the gaps are listed.
    let all = api().build()?.to_string();
    let gaps = all.lines().filter(|line| line.contains(" !core::") && !line.contains("::Freeze "));
    gaps.for_each(|line| println!("{line}"));
    Ok(())
}
