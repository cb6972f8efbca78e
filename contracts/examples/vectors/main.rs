//! Prints `test-vectors/contracts.jsonl`.

mod spends;

fn main() -> Result<(), simval_contracts::Error> {
    print!("{}", spends::records()?);
    Ok(())
}
