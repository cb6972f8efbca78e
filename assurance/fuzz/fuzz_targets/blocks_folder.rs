//! A `blocks` folder with forks, copies, gaps and damage, opened and replayed to its end.

#![no_main]

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use bitcoin::consensus::serialize;
use bitcoin::hashes::{Hash, sha256d};
use bitcoin::{Block, Network};
use simval_consensus::Options;
use simval_fuzz::chain::{block_after, genesis};
use simval_fuzz::counts::{count, count_variant, expect};
use simval_fuzz::{mutate_choices, start, within_memory};
use simval_node::folder::{Folder, FolderError};
use simval_testkit::{Case, Choices, Input, Program};
use tempfile::TempDir;

const GROUP: &str = "folders";
const DAMAGES: [&str; 10] = [
    "KeyLength",
    "NoGenesis",
    "Magic",
    "Length",
    "Truncated",
    "ProofOfWork",
    "Content",
    "Checksum",
    "LostParent",
    "LostUndo",
];

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let input = |seed| Input::new(&Program { code: vec![0x24], witness: vec![] }, seed);
    [0..1, 1..2, 1..3, 3..5].map(|seeds| Case::new(seeds.map(input))).into()
});

thread_local! {
    static FOLDER: TempDir = TempDir::new().expect("there is a temporary folder");
}

fn init() {
    start("blocks_folder", []);
    expect(GROUP, DAMAGES.into_iter().chain(["Missing", "replayed without a fault"]));
}

fn record(body: &[u8], checksum: &[u8]) -> Vec<u8> {
    [&Network::Regtest.magic().to_bytes()[..], &(body.len() as u32).to_le_bytes(), body, checksum].concat()
}

/// It may be damaged under its checksum.
fn undo_record(parent: &Block, cases: &[&Case], choices: &mut Choices) -> Vec<u8> {
    let mut body = vec![cases.len() as u8];
    for case in cases {
        body.push(case.spent.len() as u8);
        body.extend(
            case.spent.iter().flat_map(|spent| [&[2, 0, 9, 40], spent.script_pubkey.as_bytes()].concat()),
        );
    }
    if choices.one_in(24) {
        damage(&mut body, choices);
    }
    record(&body, sha256d::Hash::hash(&[&parent.block_hash()[..], &body].concat()).as_ref())
}

fn damage(bytes: &mut Vec<u8>, choices: &mut Choices) {
    let at = choices.below(bytes.len().max(1));
    match choices.below(6) {
        _ if bytes.is_empty() => bytes.push(choices.byte()),
        0 => bytes.truncate(at),
        1 => bytes[at..].fill(0),
        2 => bytes.insert(at, choices.byte()),
        _ => bytes[at] ^= choices.byte(),
    }
}

/// The `blk` and `rev` files of each number. A record may be lost, damaged, stored twice or stored early.
fn files(choices: &mut Choices) -> Vec<[Vec<u8>; 2]> {
    let (mut blocks, mut files) =
        (vec![genesis()], vec![[vec![record(&serialize(&genesis()), &[])], vec![]]]);
    for mark in 0..choices.below(8) {
        let parent = &blocks[if choices.one_in(3) { choices.below(blocks.len()) } else { blocks.len() - 1 }];
        let cases: Vec<_> = (0..choices.below(3)).map(|_| &CASES[choices.below(CASES.len())]).collect();
        let block =
            block_after(parent, mark as u8, cases.iter().map(|case| case.transaction.clone()).collect());
        if choices.one_in(8) {
            files.push(Default::default());
        }
        let records = [record(&serialize(&block), &[]), undo_record(parent, &cases, choices)];
        for (file, mut record) in files.last_mut().expect("there is a file").iter_mut().zip(records) {
            match choices.below(24) {
                1 | 2 => continue,
                3 => damage(&mut record, choices),
                4 => file.push(record.clone()),
                5 => record[4 + choices.below(4)] = choices.byte(),
                _ => {}
            }
            file.insert(file.len() - usize::from(file.len() > 1 && choices.one_in(6)), record);
        }
        blocks.push(block);
    }
    files.into_iter().map(|pair| pair.map(|records| records.concat())).collect()
}

fn write(folder: &Path, choices: &mut Choices) -> std::io::Result<()> {
    fs::read_dir(folder)?.try_for_each(|entry| fs::remove_file(entry?.path()))?;
    let key = if choices.one_in(2) { choices.array() } else { [0; 8] };
    if key != [0; 8] {
        fs::write(folder.join("xor.dat"), &key[usize::from(choices.one_in(64))..])?;
    }
    for (number, pair) in files(choices).into_iter().enumerate() {
        for (kind, mut bytes) in ["blk", "rev"].into_iter().zip(pair) {
            bytes.iter_mut().zip(key.iter().cycle()).for_each(|(byte, mask)| *byte ^= mask);
            bytes.extend(vec![0; choices.pick(&[0, 0, 3, 8, 200])]);
            match choices.below(32) {
                1 => continue,
                2..6 => damage(&mut bytes, choices),
                _ => {}
            }
            fs::write(folder.join(format!("{kind}{number:05}.dat")), bytes)?;
        }
    }
    Ok(())
}

/// The faults found. If there are none, every block of the chosen chain must have been replayed.
fn replay(path: &Path) -> Result<Vec<FolderError>, FolderError> {
    let (folder, options) = (Folder::open(path)?, Options::default());
    let mut replayed = 0;
    for blocks in folder.replay(0..=u32::MAX, &options) {
        replayed += blocks?.len();
    }
    assert_eq!(replayed, folder.tip_height() as usize);
    Ok(folder.faults().cloned().collect())
}

fn check(bytes: &[u8]) {
    let faults = FOLDER.with(|folder| {
        write(folder.path(), &mut Choices::new(bytes)).expect("the folder is writable");
        within_memory(4 << 20, || replay(folder.path())).unwrap_or_else(|fault| vec![fault])
    });
    if faults.is_empty() {
        count(GROUP, "replayed without a fault");
    }
    for fault in faults {
        match fault {
            FolderError::Damaged { damage, .. } => count_variant(GROUP, &DAMAGES, &damage),
            other => count_variant(GROUP, &["Missing", "NoBlockFiles"], &other),
        }
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 96)
});
