//! The programs of the shared vectors, on both chains.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use bitcoin::hex::FromHex;
use simval_consensus::{Chain, Spending, liquid};
use simval_flat_proof::assert_flat_code_is_right;
use simval_language::Workspace;

use crate::load;

/// The programs of a block of one kind differ in their constants, if at all, so the first few stand for the rest.
const RECORDS_OF_A_BLOCK: usize = 20;

/// Programs with more bytes, or more cells, would take most of the time.
const SIZE_MAX: usize = 1 << 17;

pub(crate) fn check() -> String {
    let Some(shared) = std::env::var_os("SIMVAL_SHARED") else {
        return "SIMVAL_SHARED is not set, so no shared vectors were read".into();
    };
    let (mut workspace, mut seen, mut right, mut too_large) = (Workspace::default(), HashSet::new(), 0, 0);
    for (folder, limit) in [("", usize::MAX), ("blocks", RECORDS_OF_A_BLOCK), ("shapes", RECORDS_OF_A_BLOCK)]
    {
        for (root, chain) in [("vectors", Chain::Bitcoin), ("vectors/liquid", liquid::mainnet())] {
            let jets = chain.jets().unwrap();
            for (transaction, spent) in records(&Path::new(&shared).join(root).join(folder), limit) {
                for (_, spend) in Spending::from_bytes(chain, &transaction, &spent)
                    .iter()
                    .flat_map(Spending::spends)
                    .take(limit)
                {
                    let Some((code, witness)) = spend.program().zip(spend.witness_data()) else { continue };
                    if code.len() > SIZE_MAX {
                        too_large += 1;
                    } else if seen.insert((root, code.to_vec(), witness.to_vec()))
                        && let Some(program) = load(&mut workspace, code, witness, jets)
                    {
                        let is_checked = program.bounds().cells.bits() <= SIZE_MAX
                            && assert_flat_code_is_right(&program, jets);
                        *if is_checked { &mut right } else { &mut too_large } += 1;
                    }
                }
            }
        }
    }
    assert!(right > 100 * too_large.max(1), "{right} programs were checked, and {too_large} left out");
    format!("the code of {right} programs of the shared vectors is right; {too_large} were too large")
}

/// The transaction and the spent outputs of the first `limit` records of each file in `folder`.
fn records(folder: &Path, limit: usize) -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> + use<> {
    let files = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        files.filter(|path| path.to_string_lossy().ends_with(".jsonl.gz")).collect();
    files.sort();
    files.into_iter().flat_map(move |path| {
        let text = std::io::BufReader::new(flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()));
        std::io::BufRead::lines(text).take(limit).map_while(|line| {
            let record: serde_json::Value = serde_json::from_str(&line.unwrap()).unwrap();
            let bytes = |hex: &serde_json::Value| Vec::from_hex(hex.as_str().unwrap()).unwrap();
            Some((bytes(record.get("tx")?), record["prevouts"].as_array()?.iter().flat_map(bytes).collect()))
        })
    })
}
