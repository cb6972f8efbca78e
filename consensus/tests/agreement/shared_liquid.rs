//! Liquid's shared vectors that are no records. `referee/check` runs the others through the command.

use bitcoin::hashes::Hash;
use bitcoin::hex::FromHex;
use bitcoin::{BlockHash, Txid};
use simval_consensus::{ScriptSigs, Spending, liquid};
use simval_jets::{Context, VALUE_WORDS_MAX};
use simval_language::bits;
use simval_primitives::liquid::{Header, Transaction};
use simval_primitives::{InputEnv, Reader, TapLeaf};
use simval_testkit::padded_to_compact;

use crate::jets::compact_to_padded;
use crate::shared_records;

#[test]
#[ignore = "needs the shared vectors"]
fn shared_liquid_jet_calls_give_their_outputs() {
    // These jets do not look at the transaction, which has no inputs and no outputs.
    let shared = Spending::from_bytes(liquid::mainnet(), &[0; 11], &[])
        .unwrap()
        .environment(ScriptSigs::Empty)
        .unwrap();
    let env = InputEnv::new(&shared, 0, TapLeaf::new(&[0; 33], &[0; 32]).unwrap());
    let (jets, calls) = (simval_jets::liquid::jets(), shared_records("liquid/jet-calls"));
    let parse = |text: &str| text.bytes().map(|digit| digit == b'1').collect::<Vec<_>>();
    assert!(!calls.is_empty());
    for call in &calls {
        let jet = jets.find(call["jet"].as_str().unwrap()).unwrap();
        let (mut input, mut output) = ([u64::MAX; VALUE_WORDS_MAX], [u64::MAX; VALUE_WORDS_MAX]);
        let mut compact = parse(call["input"].as_str().unwrap()).into_iter();
        let padded = compact_to_padded(jets.types(), jets.arrow(jet).source, &mut compact);
        padded.into_iter().enumerate().for_each(|(at, bit)| bits::put(&mut input, at, bit));
        let found = Context::new(&env).unwrap().call(jet, &input, &mut output).ok().map(|()| {
            let padded = Vec::from_iter((0..64 * output.len()).map(|at| bits::get(&output, at)));
            padded_to_compact(jets.types(), jets.arrow(jet).target, &padded)
        });
        assert_eq!(found, call["output"].as_str().map(parse), "{call}");
    }
    println!("{} calls", calls.len());
}

#[test]
#[ignore = "needs the shared vectors"]
fn shared_liquid_headers_and_blocks_give_their_hashes() {
    let blocks = shared_records("liquid/real/blocks");
    assert!(!blocks.is_empty());
    for block in &blocks {
        let bytes = Vec::from_hex(block["block"].as_str().or(block["header"].as_str()).unwrap()).unwrap();
        let mut reader = Reader::new(&bytes);
        let header = Header::read(&mut reader).unwrap();
        assert_eq!(block["hash"], BlockHash::from_byte_array(header.hash().to_bytes()).to_string());
        assert_eq!(block["height"], header.height);
        if let Some(expected) = block["txids"].as_array() {
            let txids = reader.list(Transaction::read).unwrap().iter(Transaction::read).map(|transaction| {
                Txid::from_byte_array(transaction.outline().txid.compute().to_bytes()).to_string()
            });
            assert_eq!(*expected, Vec::from_iter(txids));
        }
        reader.finish().unwrap();
    }
    println!("{} headers", blocks.len());
}
