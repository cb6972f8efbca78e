//! Inputs for jets: random ones, and the edges that random ones never hit.

use bitcoin::hex::FromHex;
use bitcoin::secp256k1::{Message, PublicKey};
use rand::Rng as _;
use rand::seq::IndexedRandom;
use simval_language::{JetId, Type, TypeId, Types};

use crate::Rng;
use crate::assembler::unpack;
use crate::spends::{SECP, keypair};

/// Drops the padding of a value.
pub fn padded_to_compact(types: &Types, ty: TypeId, padded: &[bool]) -> Vec<bool> {
    match types.get(ty) {
        Type::Unit => vec![],
        Type::Sum(a, b) => {
            let payload = &padded[types.payload_offset(ty, padded[0])..];
            [vec![padded[0]], padded_to_compact(types, if padded[0] { b } else { a }, payload)].concat()
        }
        Type::Product(a, b) => [
            padded_to_compact(types, a, padded),
            padded_to_compact(types, b, &padded[types.size(a).bits()..]),
        ]
        .concat(),
    }
}

/// An input for `jet` in the padded layout, with noise in its padding.
pub fn random_jet_input(jet: JetId, rng: &mut Rng) -> Vec<bool> {
    let table = simval_jets::table();
    let (name, source) = (table.spec(jet).name, table.arrow(jet).source);
    let noise = typed(table.types(), source, rng);
    if rng.random_bool(0.3) {
        return noise;
    }
    let number = |value: u8| unpack(&[&[0; 31][..], &[value]].concat());
    let key = keypair(rng.random_range(0..3));
    let coordinates = |point: PublicKey| unpack(&point.serialize_uncompressed()[1..]);
    let compressed = |point: PublicKey| unpack(&point.serialize())[7..].to_vec();
    let affine = |rng: &mut Rng| {
        let point = keypair(rng.random_range(0..2)).public_key();
        coordinates(if rng.random() { point.negate(&SECP) } else { point })
    };
    let jacobian = |rng: &mut Rng| {
        if rng.random_bool(0.9) {
            [affine(rng), number(1)].concat()
        } else {
            [number(1), number(1), number(0)].concat()
        }
    };
    // a·P + g·G for a = 1.
    let offset = keypair(rng.random_range(3..9));
    let (g, sum) = (
        unpack(&offset.secret_bytes()),
        key.public_key().combine(&offset.public_key()).expect("the keys are not opposite"),
    );
    match name {
        "gej_add" | "gej_equiv" => [jacobian(rng), jacobian(rng)].concat(),
        "gej_ge_add" | "gej_ge_add_ex" | "gej_ge_equiv" => [jacobian(rng), affine(rng)].concat(),
        "gej_is_on_curve" | "gej_double" | "gej_normalize" => jacobian(rng),
        "gej_x_equiv" => [affine(rng)[..256].to_vec(), jacobian(rng)].concat(),
        "ge_is_on_curve" => affine(rng),
        "scale" | "linear_combination_1" => [&noise[..256], &jacobian(rng), &noise[1024..]].concat(),
        "linear_verify_1" => [number(1), coordinates(key.public_key()), g, coordinates(sum)].concat(),
        "point_verify_1" => [number(1), compressed(key.public_key()), g, compressed(sum)].concat(),
        "bip_0340_verify" | "check_sig_verify" => {
            let message = &noise[256..noise.len() - 512];
            let bytes = crate::pack(message);
            let digest = bytes[..].try_into().unwrap_or_else(|_| {
                use bitcoin::hashes::{Hash, sha256};
                let tag = sha256::Hash::hash(b"Simplicity\x1fSignature").to_byte_array();
                sha256::Hash::hash(&[&tag[..], &tag, &bytes].concat()).to_byte_array()
            });
            let signature = SECP.sign_schnorr_no_aux_rand(&Message::from_digest(digest), &key);
            [&unpack(&key.x_only_public_key().0.serialize()), message, &unpack(signature.as_ref())].concat()
        }
        // A hashing context: its block count at the limit, or small.
        _ if name.starts_with("sha_256_ctx_8_") && noise.len() >= 830
            || name == "outpoint_hash"
            || name == "annex_hash" =>
        {
            let blocks: u64 =
                if rng.random() { (1 << 55) - rng.random_range(0..10) } else { rng.random_range(0..1000) };
            [&noise[..510], &unpack(&blocks.to_be_bytes()), &noise[574..]].concat()
        }
        _ => noise,
    }
}

fn typed(types: &Types, ty: TypeId, rng: &mut Rng) -> Vec<bool> {
    const FIELD: &str = "fffffffffffffffffffffffffffffffffffffffffffffffffffffffefffffc2f";
    const ORDER: &str = "fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141";
    let size = types.size(ty).bits();
    match (types.get(ty), ty.as_word(), rng.random_range(0..12)) {
        (_, Some(8), 0..2) => {
            let mut bytes =
                Vec::from_hex([FIELD, ORDER].choose(rng).expect("there are two")).expect("it is hex");
            bytes[31] += rng.random_range(0..3);
            bytes[31] -= 1;
            unpack(&bytes)
        }
        (_, Some(5), 0) => unpack(&rng.random_range(499_999_999u32..500_000_002).to_be_bytes()),
        // Near zero, near the maximum, and a single bit.
        (_, Some(..=8), 2..6) => {
            let (fill, free) = (rng.random_bool(0.3), rng.random_range(0..4));
            (0..size).map(|bit| if bit + free >= size { rng.random() } else { fill }).collect()
        }
        (_, Some(..=8), 6) => {
            let place = rng.random_range(0..size);
            (0..size).map(|bit| bit == place).collect()
        }
        (Type::Product(a, b), Some(_), 7) if a == b => typed(types, a, rng).repeat(2),
        (Type::Product(a, b), None | Some(9..), _) | (Type::Product(a, b), _, 8..10) => {
            [typed(types, a, rng), typed(types, b, rng)].concat()
        }
        _ => (0..size).map(|_| rng.random()).collect(),
    }
}
