//! Any bytes as an Elements block: its header beside the `elements` crate, and the rest beside the oracle's reader.

#![no_main]

use elements::encode::{deserialize_partial, serialize};
use elements::{BlockExtData, BlockHeader};
use simval_consensus::liquid::mainnet;
use simval_fuzz::counts::{count, expect};
use simval_fuzz::readers::{count_answer, is_list, reads_block};
use simval_fuzz::{start, within_memory};
use simval_primitives::Reader;
use simval_primitives::liquid::Header;
use simval_testkit::liquid::{self, Block, Case, Input, Transaction, explicit_output, genesis};

const BLOCKS: &str = "Liquid's blocks";

fn init() {
    let cases = [Input::ordinary(0), Input::ordinary(1).pegin()].map(|input| Case::new([input]));
    let kinds = [liquid::Header::Signed, liquid::Header::Compact, liquid::Header::Full];
    start(
        "liquid_block",
        kinds
            .into_iter()
            .flat_map(|kind| [0, 2].map(|len| Block::new(kind, genesis(), 1, &cases[..len]).bytes)),
    );
    expect(BLOCKS, ["accepted", "refused"]);
}

fn check(bytes: &[u8]) {
    let mut reader = Reader::new(bytes);
    let ours = within_memory(0, || Header::read(&mut reader));
    count_answer(
        "Liquid's headers",
        &["CutShort", "LengthNotMinimal", "LengthTooLarge", "UnknownPrefix"],
        ours.err().map(|error| error.flaw),
    );
    match (ours, deserialize_partial::<BlockHeader>(bytes)) {
        (Ok(ours), Ok((theirs, len))) => {
            // The crate keeps the top bit of the version apart.
            let version =
                theirs.version | u32::from(matches!(theirs.ext, BlockExtData::Dynafed { .. })) << 31;
            assert_eq!(
                (ours.version, ours.time, ours.height, reader.offset()),
                (version, theirs.time, theirs.height, len)
            );
            let hashes = [
                serialize(&theirs.block_hash()),
                serialize(&theirs.prev_blockhash),
                serialize(&theirs.merkle_root),
            ];
            assert_eq!(hashes, [ours.hash().to_bytes(), *ours.previous, *ours.merkle_root]);
        }
        (Err(_), Err(_)) => {}
        (ours, theirs) => panic!("{ours:?}, but the crate has {theirs:?}"),
    }

    let mut is_spend_possible = false;
    let skip = |bytes: &mut &[u8]| {
        Transaction::read(bytes).is_some_and(|transaction| {
            let mut pegins = transaction.inputs.iter().filter(|input| input.is_pegin);
            is_spend_possible |= pegins.clone().any(|input| input.stack.len() > 1);
            pegins.all(|input| input.pegged_in().is_some())
        })
    };
    let expected = ours.is_ok() && is_list(reader.rest(), skip);
    // A pegin names its own script, and the list of spends takes memory. Those are left to `liquid_reader`.
    if !is_spend_possible {
        assert_eq!(reads_block(mainnet(), bytes, &explicit_output(0, &[]).to_bytes()), expected);
        count(BLOCKS, if expected { "accepted" } else { "refused" });
    }
}

libfuzzer_sys::fuzz_target!(init: init(), |bytes: &[u8]| check(bytes));
