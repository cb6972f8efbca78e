//! `simval sighash` and `simval finish`, with libsimplicity as the judge of what they make.

mod bitcoin;
mod liquid;
mod live;

use std::io::Write;

use ::bitcoin::secp256k1::{Keypair, Message, Secp256k1};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;
use simval_contracts::combinators::*;
use simval_contracts::reference::Combinator;
use simval_contracts::{Arrow, Expr, Program, Witnesses};
use simval_testkit::pack;
use tempfile::NamedTempFile;

use crate::support::run::Finished;

fn keypair() -> Keypair {
    let mut secret = [0; 32];
    secret[31] = 1;
    Keypair::from_seckey_slice(&Secp256k1::new(), &secret).unwrap()
}

/// Signs what `simval sighash` printed.
fn sign(sighash: Finished) -> [u8; 64] {
    sign_hex(sighash.ended(0, "").stdout.strip_suffix('\n').unwrap())
}

fn sign_hex(digest: &str) -> [u8; 64] {
    let digest = const_hex::decode_to_array(digest).unwrap();
    Secp256k1::new().sign_schnorr_no_aux_rand(&Message::from_digest(digest), &keypair()).serialize()
}

fn known(name: &str) -> Expr {
    jet(name).unwrap()
}

fn signed() -> Expr {
    let claim = pair(constant(keypair().x_only_public_key().0.serialize()), unit() >> known("sig_all_hash"));
    pair(claim, witness("signature")) >> known("bip_0340_verify")
}

/// `A ⊢ 1`, at a cost of some 400 weight units.
fn busy() -> Expr {
    (0..11).fold(unit(), |half, _| half.clone() >> half)
}

/// One branch takes a signature and needs padding. The other, which alone reads the byte, may end in `fail`.
fn contract() -> Expr {
    let other = take(known("some_8")) >> if_else(iden(), unit(), unit() >> fail());
    pair(witness("is signed"), pair(witness("byte"), unit())) >> case(drop_(other), signed() >> busy())
}

fn values(signature: [u8; 64]) -> Witnesses {
    Witnesses::new().with("is signed", true).with("byte", 0u8).with("signature", signature)
}

/// The witness data of the unpruned program, in hex.
fn witness_data(expr: &Expr, witnesses: &Witnesses) -> String {
    let term = expr.to_term_as(&Arrow::program(), witnesses).unwrap();
    let values = term.nodes().iter().filter_map(|node| match node {
        Combinator::Witness(value) => value.as_ref(),
        _ => None,
    });
    const_hex::encode(pack(&Vec::from_iter(values.flat_map(|value| value.to_bits()))))
}

/// A file as `simc --json` prints it: unpruned, and for Liquid.
struct Compiled {
    file: NamedTempFile,
    expr: Expr,
}

impl Compiled {
    fn new(expr: Expr, witnesses: Option<&Witnesses>) -> Self {
        let program = Program::on(simval_contracts::liquid::mainnet(), expr.clone()).unwrap();
        let witness = witnesses
            .map(|values| BASE64_STANDARD.encode(const_hex::decode(witness_data(&expr, values)).unwrap()));
        let (bytes, cmr) = (BASE64_STANDARD.encode(program.to_bytes()), program.cmr().to_string());
        let mut file = NamedTempFile::new().unwrap();
        write!(file, "{}", json!({"program": bytes, "witness": witness, "cmr": cmr})).unwrap();
        Self { file, expr }
    }

    fn option(&self) -> String {
        format!("--program=@{}", self.file.path().display())
    }

    fn witness_option(&self, witnesses: &Witnesses) -> String {
        format!("--witness={}", witness_data(&self.expr, witnesses))
    }
}

/// The one line of base64 that was printed.
fn printed_psbt(finished: Finished) -> Vec<u8> {
    BASE64_STANDARD.decode(finished.ended(0, "").stdout.strip_suffix('\n').unwrap()).unwrap()
}

#[track_caller]
fn assert_refused(finished: Finished, status: i32, complaint: &str) {
    assert_eq!(finished.ended(status, complaint).stdout, "");
}
