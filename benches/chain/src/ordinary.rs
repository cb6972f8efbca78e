//! Times `simval replay` on full blocks of ordinary transactions, beside one pass of SHA-256 over their files.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use bitcoin::hashes::Hash;
use bitcoin::{Amount, OutPoint, Sequence, Transaction, TxIn, TxOut, Txid, absolute, transaction};
use rand::Rng as _;
use sha2::{Digest, Sha256};
use simval_testkit::{Rng, regtest, rng};
use tempfile::TempDir;

use crate::Result;
use crate::chain::Mined;
use crate::folder::Folder;

const BLOCK_WEIGHT: u64 = 3_990_000;
const KEY: [u8; 8] = *b"some key";
/// The best of so many runs counts.
const RUNS: usize = 5;

/// A kind of output, and of the input that spends it. Hashes, keys and signatures are filler.
struct Form {
    /// Its share of inputs and outputs, in twentieths.
    parts: usize,
    /// What comes before the filler, its length, and what follows it.
    script: (&'static [u8], usize, &'static [u8]),
    script_sig_len: usize,
    witness_lens: &'static [usize],
}

/// P2WPKH, taproot's key path, P2WPKH in P2SH, P2PKH, and two of three keys in P2WSH.
const FORMS: [Form; 5] = [
    Form { parts: 11, script: (&[0, 20], 20, &[]), script_sig_len: 0, witness_lens: &[72, 33] },
    Form { parts: 4, script: (&[0x51, 32], 32, &[]), script_sig_len: 0, witness_lens: &[64] },
    Form { parts: 2, script: (&[0xa9, 20], 20, &[0x87]), script_sig_len: 23, witness_lens: &[72, 33] },
    Form { parts: 2, script: (&[0x76, 0xa9, 20], 20, &[0x88, 0xac]), script_sig_len: 107, witness_lens: &[] },
    Form { parts: 1, script: (&[0, 32], 32, &[]), script_sig_len: 0, witness_lens: &[0, 72, 72, 105] },
];

pub fn run(simval: &Path, blocks: u32) -> Result<()> {
    let folder = TempDir::new()?;
    write(folder.path(), blocks)?;
    let paths = fs::read_dir(folder.path())?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    let files = paths.iter().map(|path| Ok(fs::read(path)?)).collect::<Result<Vec<_>>>()?;
    let hashing = best_time(|| {
        files.iter().for_each(|file| _ = black_box(Sha256::digest(file)));
        Ok(())
    })?;
    let megabytes = files.iter().map(Vec::len).sum::<usize>() / 1_000_000;
    println!("{blocks} full blocks, {megabytes} MB with their undo data; the best of {RUNS} runs:\n");
    println!("| Work | Time | Ratio |\n|---|--:|--:|");
    let row = |work: &str, time: Duration| {
        println!("| {work} | {} ms | {:.2} |", time.as_millis(), time.div_duration_f64(hashing))
    };
    row("SHA-256 of the files, already in memory", hashing);
    row("`simval replay --threads 1`", best_time(|| replay(simval, folder.path(), blocks))?);

    fs::write(folder.path().join("xor.dat"), KEY)?;
    for (path, mut file) in paths.iter().zip(files) {
        file.iter_mut().zip(KEY.iter().cycle()).for_each(|(byte, mask)| *byte ^= mask);
        fs::write(path, file)?;
    }
    row("The same, with `xor.dat`", best_time(|| replay(simval, folder.path(), blocks))?);
    Ok(())
}

fn best_time(work: impl Fn() -> Result<()>) -> Result<Duration> {
    (0..RUNS).try_fold(Duration::MAX, |best, _| {
        let start = Instant::now();
        work().map(|()| best.min(start.elapsed()))
    })
}

fn replay(simval: &Path, folder: &Path, blocks: u32) -> Result<()> {
    let output = Command::new(simval).args(["replay", "--json", "--threads", "1"]).arg(folder).output();
    let output = output.map_err(|error| format!("{}: {error}", simval.display()))?;
    let lines = output.stdout.iter().filter(|&&byte| byte == b'\n').count();
    if !output.status.success() || lines != blocks as usize {
        return Err(format!("the replay failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(())
}

fn write(path: &Path, blocks: u32) -> Result<()> {
    let (mut folder, mut rng) = (Folder::create(path)?, rng(0));
    let mut tip = Mined { block: regtest::genesis(), height: 0, spent: Vec::new() };
    folder.append(&tip)?;
    for height in 1..=blocks {
        let (payout, mut weight) = (output(&mut rng).1, 0);
        let (transactions, spent): (Vec<_>, _) = std::iter::repeat_with(|| payment(&mut rng))
            .take_while(|(transaction, _)| {
                weight += transaction.weight().to_wu();
                weight <= BLOCK_WEIGHT
            })
            .unzip();
        tip = Mined { block: regtest::child(&tip.block.header, height, payout, transactions), height, spent };
        folder.append(&tip)?;
    }
    Ok(())
}

/// Mostly one input and two outputs, with what it spends.
fn payment(rng: &mut Rng) -> (Transaction, Vec<TxOut>) {
    let counts = [&[1, 1, 1, 1, 1, 1, 2, 2, 3, 6], &[1, 1, 2, 2, 2, 2, 2, 2, 3, 6]];
    let [inputs, outputs] = counts.map(|counts| counts[rng.random_range(0..counts.len())]);
    let spend = |_| {
        let (form, spent) = output(rng);
        let input = TxIn {
            previous_output: OutPoint::new(Txid::from_byte_array(rng.random()), 0),
            script_sig: filler(rng, form.script_sig_len).into(),
            sequence: Sequence::ENABLE_RBF_NO_LOCKTIME,
            witness: Vec::from_iter(form.witness_lens.iter().map(|&len| filler(rng, len))).into(),
        };
        (input, spent)
    };
    let (input, spent) = (0..inputs).map(spend).unzip();
    let (version, lock_time) = (transaction::Version::TWO, absolute::LockTime::ZERO);
    (Transaction { version, lock_time, input, output: (0..outputs).map(|_| output(rng).1).collect() }, spent)
}

fn output(rng: &mut Rng) -> (&'static Form, TxOut) {
    let mut shares = FORMS.iter().flat_map(|form| std::iter::repeat_n(form, form.parts));
    let form = shares.nth(rng.random_range(0..20)).expect("there are 20 parts");
    let (start, len, end) = form.script;
    let script_pubkey = [start, &filler(rng, len), end].concat().into();
    (form, TxOut { value: Amount::from_sat(rng.random_range(1_000..100_000_000)), script_pubkey })
}

fn filler(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng.fill(&mut bytes[..]);
    bytes
}
