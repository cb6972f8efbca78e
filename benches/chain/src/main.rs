//! Writes seeded regtest chains of Simplicity blocks, and times them inside Bitcoin Core.

mod chain;
mod folder;
mod mix;
mod node;
mod ordinary;
mod race;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bitcoin::consensus::encode::serialize_hex;
use clap::Parser;

use crate::chain::{Chain, Recipe};
use crate::folder::Folder;
use crate::mix::Kind;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Writes seeded regtest chains of Simplicity blocks, and times them inside Bitcoin Core.
#[derive(Parser)]
enum Command {
    /// Write a chain as a `blocks` folder, for `simval replay` or for bitcoind's -loadblock
    Write {
        /// A new or empty folder
        folder: PathBuf,
        #[command(flatten)]
        recipe: Recipe,
    },
    /// Time a chain inside an optimised bitcoind, with simval and with libsimplicity
    Race(Recipe),
    /// Time `simval replay` on full blocks of ordinary transactions, beside SHA-256 over their files
    Ordinary {
        /// The command, built for release
        simval: PathBuf,
        /// The number of blocks
        #[arg(long, default_value_t = 60)]
        blocks: u32,
    },
    /// Write a short chain, with a valid and a forged spend and a block of each to offer a node
    Example {
        /// A new or empty folder
        folder: PathBuf,
    },
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Write { folder, recipe } => write(&folder, &recipe),
        Command::Race(recipe) => race::run(&recipe),
        Command::Ordinary { simval, blocks } => ordinary::run(&simval, blocks),
        Command::Example { folder } => write_example(&folder),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn write(path: &Path, recipe: &Recipe) -> Result<()> {
    let (mut folder, mut spends, mut height) = (Folder::create(path)?, 0, 0);
    for mined in recipe.blocks() {
        folder.append(&mined)?;
        (spends, height) = (spends + mined.spends(), mined.height);
    }
    println!("{}: a chain of height {height}, with {spends} Simplicity spends", path.display());
    Ok(())
}

fn write_example(path: &Path) -> Result<()> {
    let (mut folder, (mut chain, start)) = (Folder::create(path)?, Chain::start(1));
    let (funding, mut cases) = chain.fund(vec![Kind::PayToKey.draft(0)]);
    start.iter().chain([&funding]).try_for_each(|mined| folder.append(mined))?;
    let valid = cases.remove(0);
    let mut forged = valid.clone();
    forged.forge(0);
    for (name, case) in [("valid", valid), ("forged", forged)] {
        fs::write(path.join(name).with_extension("tx"), serialize_hex(&case.transaction) + "\n")?;
        let block = chain.clone().mine(vec![case]).block;
        fs::write(path.join(name).with_extension("block"), serialize_hex(&block) + "\n")?;
    }
    println!("{}: a chain of height {}, and spends to follow it", path.display(), funding.height);
    Ok(())
}

#[cfg(test)]
mod tests;
