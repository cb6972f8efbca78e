//! Remakes the files of `test-vectors/`.

fn main() -> std::io::Result<()> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-vectors");
    simval_testkit::vectors::files()
        .into_iter()
        .try_for_each(|(name, text)| std::fs::write(folder.join(name), text))
}
