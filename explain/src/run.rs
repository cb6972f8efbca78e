//! The evidence for a program that runs, whether to its end or not.

use simval_bitmachine::{Claim, Observer, Run, Scratch, Setting, Stage};
use simval_consensus::{Chain, NodeId, OutOfMemory, RunError, Side, Spend};
use simval_jets::Context;
use simval_language::{Bounded, Failure, Node};
use simval_primitives::InputEnv;

use crate::trace::Tracer;
use crate::watcher::{Call, Watcher};
use crate::{Explainer, Explanation, Request, Topic, cost, locks, output, show};

const UNUSED_BRANCHES_MAX: usize = 20;

/// The jets that see another input's annex, and those that see its scriptSig.
const ANNEX_JETS: [&str; 6] =
    ["input_annex_hash", "input_annexes_hash", "input_hash", "inputs_hash", "sig_all_hash", "tx_hash"];
const SCRIPT_SIG_JETS: [&str; 3] = ["transaction_id", "input_script_sig_hash", "input_script_sigs_hash"];

pub(crate) fn examine(
    found: &mut Explanation,
    explainer: &Explainer,
    index: usize,
    spend: &Spend,
    error: Option<&RunError>,
    request: &Request,
) -> Result<(), OutOfMemory> {
    // A spend that got as far as its run has both.
    let (Ok(leaf), Ok(claim)) = (spend.leaf(), spend.claim()) else { return Ok(()) };
    let env = InputEnv::new(&explainer.env, index as u32, leaf);
    let mut events_to_failure = None;
    process(&claim, &env, |stage| match (stage, error) {
        (Stage::Typed(program), _) => {
            if error.is_none() || request.trace {
                cost::account(found, program)?;
            }
            of_unfinished(found, explainer.chain(), &show::jets(program), &request.unfinished);
            Ok(error.is_none().then_some(()))
        }
        (Stage::Bounded(program, Some(run)), Some(error)) => {
            let watcher = observe(run, program, Watcher::new(program)?)?;
            if !matches!(error, RunError::UnusedBranch { .. }) {
                events_to_failure = Some(watcher.events);
            }
            of_failure(found, explainer, index, program, &watcher, error);
            Ok(Some(()))
        }
        _ => Ok(None),
    })?;
    if !request.trace {
        return Ok(());
    }
    process(&claim, &env, |stage| {
        let Stage::Bounded(program, Some(run)) = stage else { return Ok(None) };
        found.trace = observe(run, program, Tracer::new(program, events_to_failure))?.into_lines();
        Ok(Some(()))
    })
}

/// The verdict already says how this ends.
fn process(
    claim: &Claim,
    env: &InputEnv,
    at_stage: impl FnMut(Stage) -> Result<Option<()>, OutOfMemory>,
) -> Result<(), OutOfMemory> {
    let mut context = Context::new(env)?;
    match Scratch::with(|scratch| scratch.process(claim, Setting::Input(&mut context), at_stage)) {
        Err(Failure::OutOfMemory(error)) => Err(error),
        _ => Ok(()),
    }
}

fn observe<O: Observer>(run: Run, program: &Bounded, mut observer: O) -> Result<O, OutOfMemory> {
    match run.observe(program, &mut observer) {
        Err(Failure::OutOfMemory(error)) => Err(error),
        _ => Ok(observer),
    }
}

fn of_failure(
    found: &mut Explanation,
    explainer: &Explainer,
    index: usize,
    program: &Bounded,
    watcher: &Watcher,
    error: &RunError,
) {
    match (error, &watcher.failed) {
        (&RunError::Jet { jet, .. }, Some(call)) => {
            of_jet(found, program, jet, call);
            locks::examine(found, explainer, index, jet, Some(show::number(&call.input)));
        }
        (RunError::Assertion { pruned, .. }, _) => found.add(Topic::Pruned, pruned.to_string()),
        _ => return of_unused_branches(found, program, &watcher.sides),
    }
    let is_test = matches!(error, RunError::Assertion { .. } | RunError::Jet { jet: "verify", .. });
    if let Some(call) = watcher.source_of_tag().filter(|_| is_test) {
        of_source(found, program, call);
        for origin in call.origins.into_iter().flatten().chain([call.node]) {
            locks::examine(found, explainer, index, show::jet_name(program, origin), None);
        }
    }
    found.add(Topic::Path, watcher.path());
}

fn of_jet(found: &mut Explanation, program: &Bounded, jet: &str, call: &Call) {
    let (cell, source) = (show::cells(&call.input), program.arrow(call.node).source);
    found.add(Topic::Jet, jet);
    found.add(
        Topic::Arguments,
        format!("{} : {}", show::arguments(program, call.node, &cell), program.types().sketch(source)),
    );
    let message_bits = match jet {
        "bip_0340_verify" => 256,
        "check_sig_verify" => 512,
        _ => return,
    };
    let parts = [
        (Topic::Key, 0, 256),
        (Topic::Message, 256, message_bits),
        (Topic::Signature, 256 + message_bits, 512),
    ];
    for (topic, start, len) in parts {
        found.add(topic, show::word(len, |at| cell(start + at)));
    }
    found.advise(
        "Sign this message with this key. The message usually changes with the transaction and its spent outputs; \
         `simval sighash` prints the usual one, `sig_all_hash`.",
    );
}

/// The call whose result was tested, with both values if it is a comparison.
fn of_source(found: &mut Explanation, program: &Bounded, call: &Call) {
    let arguments = show::arguments(program, call.node, show::cells(&call.input));
    found.add(Topic::Source, show::call(program, call.node, &arguments, Some(show::cells(&call.output))));
    let name = show::jet_name(program, call.node);
    if !["eq_", "lt_", "le_"].iter().any(|family| name.starts_with(family)) {
        return;
    }
    let (first, second) = call.input.split_at(call.input.len() / 2);
    let origins = call.origins.map(|origin| origin.map(|node| (node, show::jet_name(program, node))));
    let is_asset = first.len() == 256 && origins.iter().flatten().any(|(_, jet)| output::gives_asset(jet));
    for ((topic, bits), origin) in [(Topic::First, first), (Topic::Second, second)].into_iter().zip(origins) {
        let meaning = match bits.len() {
            8..=64 => format!(" = {}", show::number(bits)),
            _ if is_asset => {
                format!(" = the asset {}", crate::Asset::Explicit(show::bytes(show::cells(bits))))
            }
            _ => String::new(),
        };
        let origin = origin.map(|(node, _)| match program.nodes()[node.index()] {
            Node::Word { .. } => format!(", from {node} (a constant)"),
            _ => format!(", from {}", show::numbered_node(program, node)),
        });
        let word = show::word(bits.len(), show::cells(bits));
        found.add(topic, format!("{word}{meaning}{}", origin.unwrap_or_default()));
    }
    if first.len() == 256 && first != second && first.chunks(8).eq(second.chunks(8).rev()) {
        found.add(Topic::Hint, "The two have the same bytes in reverse order. Jets see ids as they are serialised, and explorers show them reversed.");
    }
}

fn of_unused_branches(found: &mut Explanation, program: &Bounded, sides: &[[bool; 2]]) {
    let mut unused =
        program.nodes().iter().zip(sides).enumerate().rev().filter_map(|(index, entry)| match entry {
            (&Node::Case(_, t), [true, false]) => Some((NodeId(index as u32), Side::Right, t)),
            (&Node::Case(s, _), [false, true]) => Some((NodeId(index as u32), Side::Left, s)),
            _ => None,
        });
    for (case, side, branch) in unused.by_ref().take(UNUSED_BRANCHES_MAX) {
        found.add(
            Topic::Unused,
            format!("the {side} branch of {case}: {}", show::numbered_node(program, branch)),
        );
    }
    if let more @ 1.. = unused.count() {
        found.add(Topic::Unused, format!("… and {more} more branches"));
    }
}

fn of_unfinished(found: &mut Explanation, chain: Chain, jets: &[&str], unfinished: &[usize]) {
    let inputs = match unfinished {
        [] => return,
        [only] => format!("Input {only} is"),
        [first, rest @ ..] => format!("Input {first} and {} more are", rest.len()),
    };
    // On Liquid a scriptSig shows only in the txid.
    let script_sig_jets = if chain == Chain::Bitcoin { &SCRIPT_SIG_JETS[..] } else { &SCRIPT_SIG_JETS[..1] };
    let seen = [("an annex", &ANNEX_JETS[..]), ("a scriptSig", script_sig_jets)].map(|(part, seers)| {
        let used = Vec::from_iter(seers.iter().copied().filter(|jet| jets.contains(jet)));
        (!used.is_empty()).then(|| format!("{part} there, through {}", used.join(", ")))
    });
    let seen = Vec::from_iter(seen.into_iter().flatten());
    found.add(
        Topic::Unfinished,
        if seen.is_empty() {
            format!("{inputs} not final. No jet of this program sees what is still to come.")
        } else {
            format!(
                "{inputs} not final, and the verdict may change: the program would see {}.",
                seen.join(", and ")
            )
        },
    );
}
