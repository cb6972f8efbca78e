//! A `blocks` folder of Bitcoin or Elements with forks, copies, gaps, pruning and damage, opened and replayed to its end.

#![no_main]

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use bitcoin::consensus::{deserialize, serialize};
use bitcoin::hashes::{Hash, sha256d};
use bitcoin::{BlockHash, Network, TxOut};
use simval_consensus::Options;
use simval_fuzz::counts::{count, count_variant, expect};
use simval_fuzz::{mutate_choices, start, within_memory};
use simval_node::folder::{Folder, FolderError};
use simval_node::{ChainId, ChainKind};
use simval_testkit::liquid::{self, Header};
use simval_testkit::{Case, Choices, Input, Program, regtest};
use tempfile::TempDir;

const GROUP: &str = "folders";
const DAMAGES: [&str; 12] = [
    "KeyLength",
    "NoGenesis",
    "NoBlock",
    "Header",
    "Magic",
    "Length",
    "Truncated",
    "ProofOfWork",
    "Content",
    "Checksum",
    "LostParent",
    "LostUndo",
];

const OTHER_FAULTS: [&str; 4] = ["Missing", "NoBlockFiles", "OtherChain", "UnknownGenesis"];

/// The same few transactions for each chain.
static CASES: LazyLock<[(Case, liquid::Case); 4]> = LazyLock::new(|| {
    let program = Program { code: vec![0x24], witness: vec![] };
    let elements_input = |seed| match (liquid::Input::new(&program, seed), seed) {
        (input, 2) => input.pegin(),
        (input, 3) => input.blinded(seed),
        (input, _) => input,
    };
    [0..1, 1..2, 1..3, 3..5].map(|seeds| {
        (
            Case::new(seeds.clone().map(|seed| Input::new(&program, seed))),
            liquid::Case::new(seeds.map(elements_input)),
        )
    })
});

struct Stored {
    hash: BlockHash,
    height: u32,
    block: Vec<u8>,
    undo: Vec<u8>,
}

impl Stored {
    fn genesis(kind: ChainKind) -> Self {
        match kind {
            ChainKind::Bitcoin => Self::mined(&regtest::genesis(), 0, Vec::new()),
            _ => Self::signed(Header::Signed, BlockHash::all_zeros(), 0, &[]),
        }
    }

    fn mined(block: &bitcoin::Block, height: u32, undo: Vec<u8>) -> Self {
        Self { hash: block.block_hash(), height, block: serialize(block), undo }
    }

    fn signed(header: Header, parent: BlockHash, height: u32, cases: &[liquid::Case]) -> Self {
        let liquid::Block { hash, bytes, undo, .. } = liquid::Block::new(header, parent, height, cases);
        Self { hash, height, block: bytes, undo }
    }

    /// Siblings with the same transactions differ by `mark`, on Elements only modulo 3.
    fn child(&self, kind: ChainKind, mark: usize, choices: &mut Choices) -> Self {
        let (mined, signed): (Vec<_>, Vec<_>) = (0..choices.below(3)).map(|_| choices.pick(&*CASES)).unzip();
        if kind != ChainKind::Bitcoin {
            let header = [Header::Signed, Header::Compact, Header::Full][mark % 3];
            return Self::signed(header, self.hash, self.height + 1, &signed);
        }
        let (transactions, spent): (Vec<_>, Vec<_>) =
            mined.into_iter().map(|case| (case.transaction, case.spent)).unzip();
        let parent = deserialize(&self.block[..80]).expect("it starts with a header");
        let payout = TxOut { script_pubkey: vec![mark as u8].into(), ..TxOut::NULL };
        let block = regtest::child(&parent, self.height + 1, payout, transactions);
        Self::mined(&block, self.height + 1, regtest::undo_record(self.hash, &spent).0)
    }
}

thread_local! {
    static FOLDER: TempDir = TempDir::new().expect("there is a temporary folder");
}

fn init() {
    start("blocks_folder", []);
    expect(GROUP, DAMAGES.into_iter().chain(OTHER_FAULTS).chain(["replayed without a fault"]));
}

fn record(body: &[u8], checksum: &[u8]) -> Vec<u8> {
    [&Network::Regtest.magic().to_bytes()[..], &(body.len() as u32).to_le_bytes(), body, checksum].concat()
}

/// It may be damaged under its checksum.
fn undo_record(parent: &Stored, mut body: Vec<u8>, choices: &mut Choices) -> Vec<u8> {
    if choices.one_in(24) {
        damage(&mut body, choices);
    }
    record(&body, sha256d::Hash::hash(&[&parent.hash[..], &body].concat()).as_ref())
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
fn files(kind: ChainKind, choices: &mut Choices) -> Vec<[Vec<u8>; 2]> {
    let mut blocks = vec![Stored::genesis(kind)];
    let mut files = vec![[vec![record(&blocks[0].block, &[])], vec![]]];
    for mark in 0..choices.below(8) {
        let parent = &blocks[if choices.one_in(3) { choices.below(blocks.len()) } else { blocks.len() - 1 }];
        let block = parent.child(kind, mark, choices);
        if choices.one_in(8) {
            files.push(Default::default());
        }
        let records = [record(&block.block, &[]), undo_record(parent, block.undo.clone(), choices)];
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

fn write(folder: &Path, kind: ChainKind, choices: &mut Choices) -> std::io::Result<()> {
    fs::read_dir(folder)?.try_for_each(|entry| fs::remove_file(entry?.path()))?;
    let key = if choices.one_in(2) { choices.array() } else { [0; 8] };
    if key != [0; 8] {
        fs::write(folder.join("xor.dat"), &key[usize::from(choices.one_in(64))..])?;
    }
    let pruned = usize::from(choices.one_in(6));
    for (number, pair) in files(kind, choices).into_iter().enumerate().skip(pruned) {
        for (prefix, mut bytes) in ["blk", "rev"].into_iter().zip(pair) {
            bytes.iter_mut().zip(key.iter().cycle()).for_each(|(byte, mask)| *byte ^= mask);
            bytes.extend(vec![0; choices.pick(&[0, 0, 3, 8, 200])]);
            match choices.below(32) {
                1 => continue,
                2..6 => damage(&mut bytes, choices),
                _ => {}
            }
            fs::write(folder.join(format!("{prefix}{number:05}.dat")), bytes)?;
        }
    }
    Ok(())
}

/// The faults found. If there are none, every block of the chosen chain must have been replayed.
fn replay(path: &Path, chain: ChainId) -> Result<Vec<FolderError>, FolderError> {
    let (folder, options) = (Folder::open_as(path, chain)?, Options::default());
    let mut replayed = 0;
    for blocks in folder.replay(folder.first_height()..=u32::MAX, &options) {
        replayed += blocks?.len();
    }
    assert_eq!(replayed, (folder.tip_height() + 1 - folder.first_height()) as usize);
    Ok(folder.faults().cloned().collect())
}

fn check(bytes: &[u8]) {
    let choices = &mut Choices::new(bytes);
    let kind = choices.pick(&[ChainKind::Bitcoin, ChainKind::Elements]);
    let chain = ChainId::new(kind, choices.one_in(2).then(|| Stored::genesis(kind).hash));
    let faults = FOLDER.with(|folder| {
        write(folder.path(), kind, choices).expect("the folder is writable");
        within_memory(4 << 20, || replay(folder.path(), chain)).unwrap_or_else(|fault| vec![fault])
    });
    if faults.is_empty() {
        count(GROUP, "replayed without a fault");
    }
    for fault in faults {
        match fault {
            FolderError::Damaged { damage, .. } => count_variant(GROUP, &DAMAGES, &damage),
            other => count_variant(GROUP, &OTHER_FAULTS, &other),
        }
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], len: usize, max: usize, seed: u32| {
    mutate_choices(data, len, max, seed, 96)
});
