//! `simval replay` on folders written here.

use std::fs;
use std::path::PathBuf;

use bitcoin::CompactTarget;
use serde_json::Value;
use simval_testkit::Case;

use crate::support::chain::{Mined, chain, forged, forgery_in, spend_of, stripped, valid};
use crate::support::run::{Finished, replay, simval, verify, with_closed_pipe};
use crate::support::store::Store;

fn lines<'a>(blocks: impl IntoIterator<Item = &'a Mined>) -> Vec<Value> {
    blocks.into_iter().map(Mined::line).collect()
}

fn run(store: &Store) -> Finished {
    replay(store.write().path(), &[])
}

#[test]
#[ignore = "needs the shared vectors"]
fn shared_regtest_folder_gives_its_expected_lines() {
    let regtest = PathBuf::from(std::env::var_os("SIMVAL_SHARED").unwrap()).join("vectors/regtest");
    let finished = replay(&regtest.join("blocks"), &[]).ended(1, "130 blocks");
    assert_eq!(finished.stdout, fs::read_to_string(regtest.join("expected.jsonl")).unwrap());
}

#[test]
fn blocks_in_any_order_and_file_with_or_without_key_and_zeros() {
    let chain = chain(8);
    let mut store = Store::of(&chain[..1]);
    let file_of = [0, 1, 0, 0, 2, 1, 0, 2, 1];
    for height in [6, 3, 2, 8, 1, 5, 7, 4] {
        store.block(file_of[height], &chain[height]);
    }
    for height in [3, 1, 2, 4, 8, 6, 5, 7] {
        store.undo(file_of[height], &chain[height]);
    }
    for (has_key, zeros, threads) in
        [(true, 0, "1"), (true, 3, "2"), (true, 70_000, "3"), (false, 0, "2"), (false, 99, "1")]
    {
        let finished = replay(store.write_as(has_key, zeros).path(), &["--threads", threads]);
        assert_eq!(finished.ended(0, "8 Simplicity spends").lines(), lines(&chain[1..]));
    }
}

#[test]
fn a_forgery_is_blamed_on_its_block_and_input() {
    let mut chain = chain(2);
    let forgery = forged(valid(7));
    chain.push(chain[2].child(0, &[valid(8), forgery.clone(), spend_of(&valid(8).transaction, 8)]));
    chain.push(chain[3].child(0, &[valid(9)]));
    let mut expected = lines(&chain[1..]);
    expected[2]["invalid"] = forgery_in(&forgery);
    let folder = Store::of(&chain).write();
    assert_eq!(replay(folder.path(), &[]).ended(1, "slowest: block 3").lines(), expected);
    let text = Finished::of(simval(&["replay"]).arg(folder.path())).ended(1, "").stdout;
    assert!(
        text.starts_with(&format!("block 3: {} input 0: EXEC_JET: ", forgery.transaction.compute_txid())),
        "{text}"
    );
}

#[test]
fn the_connected_chain_with_most_work_wins_and_then_the_one_stored_first() {
    let base = chain(1);
    let (first, second) = (base[1].child(1, &[]), base[1].child(2, &[valid(5)]));
    let mut store = Store::of(&base);
    store.block(0, &first);
    store.connected(0, &second);
    assert_eq!(run(&store).ended(0, "").lines(), lines([&base[1], &second]), "the first is not connected");
    store.undo(0, &first);
    assert_eq!(run(&store).ended(0, "").lines(), lines([&base[1], &first]));

    let (longer, refused) = (second.child(0, &[]), first.child(0, &[forged(valid(6))]));
    store.block(0, &refused);
    store.block(0, &refused.child(0, &[]));
    store.connected(0, &longer);
    assert_eq!(run(&store).ended(0, "left out 1 block beyond").lines(), lines([&base[1], &second, &longer]));

    let mut heavy = base[0].child(3, &[]);
    heavy.block.header.bits = CompactTarget::from_consensus(0x2003ffff);
    let heavy = heavy.solved();
    store.connected(1, &heavy);
    assert_eq!(run(&store).ended(0, "").lines(), lines([&heavy]));
}

/// The line and exit status for `ours`, which is connected and has a child, beside a sibling.
fn beside(ours: &[Case], theirs: &[Case], theirs_is_connected: bool) -> (Value, i32) {
    let genesis = Mined::genesis();
    let (ours, theirs) = (genesis.child(1, ours), genesis.child(2, theirs));
    let mut store = Store::of(&[genesis]);
    store.block(0, &theirs);
    if theirs_is_connected {
        store.undo(0, &theirs);
    }
    store.connected(0, &ours);
    store.connected(0, &ours.child(0, &[]));
    let finished = run(&store);
    let line = finished.lines().remove(0);
    assert_eq!((&line["hash"], &line["invalid"]), (&ours.line()["hash"], &ours.line()["invalid"]));
    (line, finished.status)
}

#[test]
fn siblings_are_told_apart_where_they_can_be() {
    let chained = |seed| [valid(seed), spend_of(&valid(seed).transaction, seed)];
    let decidable: [(&[Case], &[Case], bool); 7] = [
        (&[valid(1)], &[valid(2), valid(3)], true),
        (&[valid(1)], &[Case::pay_to_keys(2..4)], true),
        (&chained(1), &chained(2), true),
        // Only the sibling makes an output that it spends, which settles its record and so ours.
        (&[valid(1), valid(3)], &chained(2), true),
        (&chained(1), &[valid(2), valid(3)], true),
        (&[valid(1)], &[valid(1)], true),
        (&[valid(1)], &[valid(2)], false),
    ];
    for (number, (ours, theirs, connected)) in decidable.into_iter().enumerate() {
        let (line, status) = beside(ours, theirs, connected);
        assert_eq!((status, line["spends"].as_u64()), (0, Some(ours.len() as u64)), "{number}: {line}");
    }
}

#[test]
fn what_stays_ambiguous_is_undecided_and_never_invalid() {
    let (line, status) = beside(&[valid(1), valid(2)], &[valid(1), valid(3)], true);
    assert_eq!((status, line["spends"].as_u64()), (2, Some(1)));
    assert_eq!(line["undecided"].as_array().unwrap().len(), 1);
    assert_eq!(line["undecided"][0]["txid"], valid(2).transaction.compute_txid().to_string());

    // At the tip, nothing says which of two look-alikes owns the one record.
    let genesis = Mined::genesis();
    let mut store = Store::of(std::slice::from_ref(&genesis));
    store.block(0, &genesis.child(1, &[valid(1)]));
    store.connected(0, &genesis.child(2, &[valid(2)]));
    run(&store).ended(2, "0 invalid, 1 undecided");
}

#[test]
fn a_lost_or_repeated_record_does_not_lend_a_block_its_siblings_outputs() {
    let genesis = Mined::genesis();
    let (ours, theirs) = (genesis.child(1, &[valid(1)]), genesis.child(2, &[valid(2)]));
    let mut base = Store::of(&[genesis]);
    base.block(0, &ours);
    let sibling = base.block(0, &theirs);
    base.undo(0, &theirs);
    let mut repeated = base.clone();
    repeated.undo(0, &theirs);
    let own = base.undo(0, &ours);
    base.connected(1, &ours.child(0, &[]));
    for store in [
        repeated,
        base.edited("rev00000.dat", |file| file[own] ^= 1),
        base.edited("rev00000.dat", |file| file[own + 7] ^= 0x80),
        base.edited("rev00000.dat", |file| file.truncate(own + 20)),
        base.edited("blk00000.dat", |file| file.truncate(sibling)),
    ] {
        run(&store).ended(2, "0 invalid, 1 undecided");
    }
}

#[test]
fn what_a_reindex_leaves_behind_is_no_fault() {
    let chain = chain(3);
    let mut store = Store::of(&chain[..2]);
    let gap = store.block(0, &chain[2]);
    store.undo(0, &chain[2]);
    store.connected(0, &chain[3]);
    let with_old_end = store.edited("rev00000.dat", |file| file.extend_from_within(30..70));
    assert_eq!(run(&with_old_end).ended(0, "which no block needs").lines(), lines(&chain[1..]));

    // The gap was never written, so it is not XORed.
    let folder = store.write();
    let path = folder.path().join("blk00000.dat");
    let bytes = fs::read(&path).unwrap();
    fs::write(&path, [&bytes[..gap], &[0; 8], &bytes[gap..]].concat()).unwrap();
    assert_eq!(replay(folder.path(), &[]).ended(0, "").lines(), lines(&chain[1..]));
    fs::write(&path, [&bytes[..gap], &[0; 16], &bytes[gap..]].concat()).unwrap();
    replay(folder.path(), &[]).ended(2, &format!("blk00000.dat, offset {gap}: no record starts here"));
}

#[test]
fn a_block_stored_twice_or_before_its_parent_is_no_fault() {
    let chain = chain(5);
    let mut store = Store::of(&chain[..2]);
    store.block(0, &chain[2]);
    store.connected(1, &chain[2]);
    store.connected(1, &chain[3]);
    store.connected(1, &chain[3]);
    store.block(1, &chain[5]);
    assert_eq!(run(&store).ended(0, "").lines(), lines(&chain[1..4]));
}

#[test]
fn a_half_written_last_record_is_no_error() {
    let chain = chain(3);
    let mut store = Store::of(&chain[..3]);
    let block = store.block(0, &chain[3]);
    let stored = store.clone();
    let undo = store.undo(0, &chain[3]);
    for (store, name, start) in [(stored, "blk00000.dat", block), (store, "rev00000.dat", undo)] {
        let len = store.files[name].len() - start;
        for written in [1, 3, 4, 5, 8, 9, 50, len - 20, len - 5, len - 1] {
            for (has_key, zeros) in [(true, 5000), (false, 5000), (true, 0)] {
                let folder =
                    store.edited(name, |file| file.truncate(start + written)).write_as(has_key, zeros);
                let finished = replay(folder.path(), &[]);
                assert_eq!(finished.status, 0, "{name} {written} {has_key} {zeros}: {}", finished.stderr);
                assert_eq!(finished.lines(), lines(&chain[1..3]));
            }
        }
    }
}

#[test]
fn a_cut_undo_record_is_damage_only_if_the_chain_needs_it() {
    let chain = chain(3);
    let cut_last = |store: &mut Store, mined: &Mined| {
        store.block(0, mined);
        let offset = store.undo(0, mined);
        *store = store.edited("rev00000.dat", |file| file.truncate(offset + 20));
        offset
    };
    let mut switching = Store::of(&chain);
    cut_last(&mut switching, &chain[2].child(1, &[valid(8), valid(9)]));
    let mut buried = Store::of(&chain[..2]);
    let offset = cut_last(&mut buried, &chain[2]);
    buried.connected(1, &chain[3]);
    for zeros in [0, 5000] {
        let finished = replay(switching.write_as(true, zeros).path(), &[]);
        assert_eq!(finished.ended(0, "half-written").lines(), lines(&chain[1..]));
        let complaint = format!("rev00000.dat, offset {offset}: the record is truncated");
        replay(buried.write_as(true, zeros).path(), &[]).ended(2, &complaint);
    }
}

#[test]
fn a_cut_that_takes_several_undo_records_is_damage_at_every_byte_of_a_frame() {
    let chain = chain(3);
    let offset = Store::of(&chain[..2]).files["rev00000.dat"].len();
    for kept in 1..=9 {
        let cut = Store::of(&chain).edited("rev00000.dat", |file| file.truncate(offset + kept));
        let finished = replay(cut.write_as(true, 0).path(), &[]);
        let complaint = format!("offset {offset}: the record is truncated");
        assert_eq!(finished.ended(2, &complaint).lines(), lines(&chain[1..2]));
    }
}

#[test]
fn damage_is_named_by_file_and_offset() {
    let chain = chain(5);
    let mut store = Store::of(&chain[..3]);
    let (block, undo) = (store.block(0, &chain[3]), store.undo(0, &chain[3]));
    let (next_block, _) = (store.block(0, &chain[4]), store.undo(0, &chain[4]));
    store.connected(0, &chain[5]);
    let check = |store: Store, zeros, complaint: String| {
        let finished = replay(store.write_as(true, zeros).path(), &[]).ended(2, &complaint);
        assert_eq!(finished.lines(), lines(&chain[1..3]), "{complaint}");
    };
    let flips = [
        ("blk00000.dat", block, block + 1, "no record starts here"),
        ("blk00000.dat", block, block + 7, "the record claims"),
        ("blk00000.dat", block, block + 8 + 75, "the block's header is damaged"),
        ("blk00000.dat", block, next_block - 1, "the record is damaged: its transactions do not match"),
        ("blk00000.dat", block, next_block - 20, "the record is damaged: its witnesses do not match"),
        ("rev00000.dat", undo, undo, "no record starts here"),
        ("rev00000.dat", undo, undo + 20, "the undo record's checksum fits no block"),
    ];
    for (name, record, position, cause) in flips {
        check(
            store.edited(name, |file| file[position] ^= 0x20),
            5000,
            format!("{name}, offset {record}: {cause}"),
        );
    }
    for (name, record) in [("blk00000.dat", block), ("rev00000.dat", undo)] {
        let cut = store.edited(name, |file| file.truncate(record + 30));
        check(cut, 0, format!("{name}, offset {record}: the record is truncated"));
    }
    check(
        store.edited("blk00000.dat", |file| file.truncate(block)),
        0,
        format!("rev00000.dat, offset {undo}"),
    );

    let mut gap = Store::of(&chain[..3]);
    gap.block(0, &chain[3]);
    gap.connected(0, &chain[4]);
    check(gap, 0, format!("offset {block}: the block was connected, but rev00000.dat holds no undo record"));
    let mut gap = Store::of(&chain[..3]);
    gap.connected(0, &chain[4]);
    gap.connected(1, &chain[5]);
    check(gap, 0, format!("offset {block}: the block was connected, but its parent {}", chain[3].hash()));
}

#[test]
fn a_pruned_or_incomplete_folder_is_named() {
    let chain = chain(6);
    let mut store = Store::of(&chain[..1]);
    chain[1..].iter().for_each(|mined| store.connected((mined.height - 1) / 2, mined));
    for name in store.files.keys() {
        run(&store.without(&[name])).ended(2, &format!("{name} is missing"));
    }
    run(&store.without(&["blk00000.dat", "rev00000.dat"])).ended(2, "pruned");
    run(&Store::default()).ended(2, "holds no blk*.dat file");

    let folder = store.write();
    fs::write(folder.path().join("xor.dat"), [1; 7]).unwrap();
    replay(folder.path(), &[]).ended(2, "xor.dat, offset 0: the key has 7 bytes");
    fs::remove_file(folder.path().join("xor.dat")).unwrap();
    replay(folder.path(), &[]).ended(2, "xor.dat is missing");
    assert!(!replay(&folder.path().join("\x1b[2J"), &[]).ended(2, "[2J").stderr.contains('\x1b'));
}

#[test]
fn heights_share_out_a_replay() {
    let chain = chain(5);
    let folder = Store::of(&chain).write();
    let part = |arguments: &[&str]| replay(folder.path(), arguments);
    assert_eq!(part(&["--from", "0", "--to", "2"]).ended(0, "").lines(), lines(&chain[1..3]));
    assert_eq!(part(&["--from", "3", "--to", "9"]).ended(0, "ends at height 5").lines(), lines(&chain[3..]));
    part(&["--from", "6"]).ended(0, "no block was replayed");
    part(&["--from", "7"]).ended(2, "beyond the chain");
    part(&["--from", "3", "--to", "2"]).ended(2, "lies above");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let closed = with_closed_pipe(simval(&["replay", "--json"]).arg(Store::of(&chain(1)).write().path()));
    assert_eq!((closed.status, &closed.stderr[..]), (0, ""));
}

/// Two blocks in each file, from height 1, of which the first two files are pruned.
fn pruned(chain: &[Mined]) -> Store {
    let mut store = Store::default();
    chain[5..].iter().for_each(|mined| store.connected((mined.height - 1) / 2, mined));
    store
}

#[test]
fn a_pruned_folder_is_replayed_with_heights_from_its_coinbases() {
    let chain = chain(20);
    let mut store = pruned(&chain);
    // What pruning leaves of a folder whose blocks came out of order: a stale block, and one without its child.
    store.connected(2, &chain[4].child(1, &[]));
    store.connected(2, &chain[2]);
    store.block(9, &chain[20].child(0, &[]).child(0, &[]));
    let folder = store.write();
    assert_eq!(replay(folder.path(), &["--from", "5"]).ended(0, "").lines(), lines(&chain[5..]));
    assert_eq!(replay(folder.path(), &["--from", "18"]).ended(0, "").lines(), lines(&chain[18..]));
    let too_early = replay(folder.path(), &["--from", "4"]).ended(2, "starts at height 5: give --from 5");
    assert_eq!(too_early.lines(), lines(&chain[5..]));
    fs::remove_file(folder.path().join("xor.dat")).unwrap();
    replay(folder.path(), &["--from", "5"]).ended(2, "xor.dat is missing");
}

#[test]
fn a_pruned_folder_of_another_network_is_known_by_its_magic() {
    let chain = chain(7);
    let mut store = Store { magic: Some(bitcoin::Network::Regtest.magic().to_bytes()), ..Store::default() };
    chain[5..].iter().for_each(|mined| store.connected(2, mined));
    let folder = store.write();
    let on = |network| replay(folder.path(), &["--from", "5", "--network", network]);
    assert_eq!(on("regtest").ended(0, "").lines(), lines(&chain[5..]));
    assert!(on("signet").ended(2, "give --network regtest").stdout.is_empty());
}

#[test]
fn pruning_hides_no_loss_and_no_false_height() {
    let chain = chain(8);
    let mut store = pruned(&chain[..7]);
    store.connected(2, &chain[8]);
    store.connected(3, &chain[5].child(1, &[]));
    replay(store.write().path(), &["--from", "5"]).ended(2, "its parent");

    let misnumbered = Mined { height: 99, ..chain[6].clone() }.child(0, &[]);
    let mut store = pruned(&chain[..7]);
    store.connected(3, &misnumbered);
    assert!(
        replay(store.write().path(), &["--from", "99"]).ended(2, "blk00000.dat is missing").stdout.is_empty()
    );
}

#[test]
fn the_blocks_folder_is_found_in_a_data_folder() {
    let (chain, data) = (chain(2), tempfile::tempdir().unwrap());
    let install = |network: &str, blocks: &[Mined]| {
        fs::create_dir(data.path().join(network)).unwrap();
        fs::rename(Store::of(blocks).write().keep(), data.path().join(network).join("blocks")).unwrap();
    };
    install("regtest", &chain);
    for folder in [data.path().into(), data.path().join("regtest")] {
        assert_eq!(replay(&folder, &[]).ended(0, "replaying").lines(), lines(&chain[1..]));
    }
    install("other", &chain[..2]);
    replay(data.path(), &[]).ended(2, "several chains: give --network");
    assert_eq!(replay(data.path(), &["--network", "regtest"]).ended(0, "").lines(), lines(&chain[1..]));
}

#[test]
fn a_block_without_its_witnesses_is_damaged_unless_it_needs_none() {
    let mut chain = chain(1);
    chain[1].block = stripped(&chain[1].block);
    run(&Store::of(&chain)).ended(2, "without the witnesses");
    // Before segwit, a coinbase could hold what only looks like a commitment.
    chain[1].spent[0][0].script_pubkey = vec![0x51].into();
    run(&Store::of(&chain)).ended(0, "0 Simplicity spends");
}

#[test]
fn timings_add_each_blocks_time_and_cost_and_a_summary() {
    let mut chain = chain(1);
    chain.push(chain[1].child(0, &[valid(1), valid(2)]));
    chain.push(chain[2].child(0, &[]));
    let cost =
        verify(&["--json"], valid(0).record().to_string()).lines()[0]["inputs"][0]["cost"].as_u64().unwrap();
    let mut timed = replay(Store::of(&chain).write().path(), &["--timings"]).ended(0, "").lines();
    let summary = timed.pop().unwrap()["summary"].take();
    let mut seconds = 0.0;
    for (line, spends) in timed.iter_mut().zip([1, 2, 0]) {
        let [time, block_cost] =
            ["seconds", "cost"].map(|key| line.as_object_mut().unwrap().remove(key).unwrap());
        assert_eq!((time.as_f64() > Some(0.0), block_cost), (spends > 0, (spends * cost).into()));
        seconds += time.as_f64().unwrap();
    }
    assert_eq!(timed, lines(&chain[1..]));
    assert_eq!(
        ["blocks", "spends", "invalid", "cost"].map(|key| summary[key].as_u64()),
        [3, 3, 0, 3 * cost].map(Some)
    );
    assert!((summary["validation_seconds"].as_f64().unwrap() - seconds).abs() < 1e-9);
}

#[test]
fn a_closed_pipe_is_no_clean_end_while_blocks_are_left() {
    let mut chain = chain(0);
    while chain.len() < 4200 {
        chain.push(chain[chain.len() - 1].child(0, &[]));
    }
    let closed = with_closed_pipe(simval(&["replay", "--json"]).arg(Store::of(&chain).write().path()));
    assert_eq!((closed.status, &closed.stderr[..]), (2, ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_record_that_does_not_fit_in_memory_is_no_crash() {
    use std::os::unix::fs::FileExt;
    const LEN: u32 = 1 << 28;
    let store =
        Store::of(&chain(1)).edited("rev00000.dat", |file| file[4..8].copy_from_slice(&LEN.to_le_bytes()));
    let folder = store.write_as(false, 0);
    let undo = fs::File::options().write(true).open(folder.path().join("rev00000.dat")).unwrap();
    undo.write_all_at(&[1; 32], 8 + u64::from(LEN)).unwrap();
    let mut limited = crate::support::run::within_memory(250_000, &simval(&["replay", "--threads", "1"]));
    Finished::of(limited.arg(folder.path())).ended(2, "out of memory");
}
