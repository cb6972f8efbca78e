//! Trees with hidden branches, held against those of the `bitcoin` crate.

use bitcoin::hashes::Hash;
use bitcoin::secp256k1::Secp256k1;
use bitcoin::taproot::TaprootBuilder;
use bitcoin::{ScriptBuf, TapNodeHash};
use simval_contracts::combinators::*;
use simval_contracts::{Branch, Chain, Error, Leaf, Program, Taproot, Tree, Value};

use crate::spends::key;
use crate::{known, term};

fn script(byte: u8) -> Leaf {
    Leaf::tapscript(ScriptBuf::from(vec![byte; byte.into()]))
}

#[test]
fn a_balanced_branch_is_the_tree_of_its_leaves() {
    for count in 1..8 {
        let leaves = Vec::from_iter((0..count).map(|byte| script(40 * byte)));
        let branch = Branch::balanced(leaves.iter().cloned().map(Branch::leaf).collect()).unwrap();
        let (taproot, tree) =
            (Taproot::new(Chain::Bitcoin, key(1), &branch).unwrap(), Tree::new(key(1), &leaves).unwrap());
        assert_eq!(taproot.script_pubkey(), tree.script_pubkey());
        assert!(leaves.iter().all(|leaf| taproot.control_block(leaf) == tree.control_block(leaf)));
        assert_eq!(taproot.control_block(&script(1)), None);
    }
}

#[test]
fn a_hidden_branch_counts_by_its_hash_and_a_repeated_leaf_by_its_shortest_path() {
    let leaf = Program::new(unit()).unwrap().leaf();
    let add = |builder: TaprootBuilder, depth| {
        builder.add_leaf_with_ver(depth, leaf.script.clone(), leaf.version).unwrap()
    };
    let builder =
        add(TaprootBuilder::new(), 2).add_hidden_node(2, TapNodeHash::from_byte_array([7; 32])).unwrap();
    let expected = add(builder, 1).finalize(&Secp256k1::new(), key(2)).unwrap();
    let own = || Branch::leaf(leaf.clone());
    let branch = Branch::pair(Branch::pair(own(), Branch::hidden([7; 32])), own());
    let taproot = Taproot::new(Chain::Bitcoin, key(2), &branch).unwrap();
    assert_eq!(Some(taproot.merkle_root()), expected.merkle_root().map(TapNodeHash::to_byte_array));
    assert_eq!(taproot.control_block(&leaf), Tree::from(expected).control_block(&leaf));
}

#[test]
fn state_is_hashed_as_a_program_hashes_it() {
    let absorbed = pair(unit() >> known("tapdata_init"), iden()) >> known("sha_256_ctx_8_add_32");
    let hashing = term(&(absorbed >> known("sha_256_ctx_8_finalize")));
    let spend = crate::spends::Spend::new(unit()).unwrap();
    let found = hashing.evaluate(&[9; 32].into(), Some(spend.input().unwrap().environment())).unwrap();
    let root = Taproot::new(Chain::Bitcoin, key(0), &Branch::data(&[9; 32])).unwrap().merkle_root();
    assert_eq!(found, Value::from(root));
}

#[test]
fn a_leaf_may_lie_128_deep_and_no_deeper() {
    let at_depth = |depth| {
        let tree =
            (0..depth).fold(Branch::leaf(script(1)), |tree, _| Branch::pair(tree, Branch::hidden([0; 32])));
        Taproot::new(Chain::Bitcoin, key(0), &tree)
            .map(|taproot| taproot.control_block(&script(1)).unwrap().size())
    };
    assert_eq!([128, 129].map(at_depth), [Ok(33 + 32 * 128), Err(Error::TreeTooDeep)]);
}
