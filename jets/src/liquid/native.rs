//! The Elements jets that are more than a field of the environment, and the layout of confidential fields.

use simval_platform::Digest;
use simval_primitives::TransactionEnv;
use simval_primitives::liquid::{Asset, Confidential, Encoded, Env, Nonce, NullDatum, Value, issuance};

use crate::context::{Context, Halt, Part};
use crate::layout::{Read, Reader, Word, Write, Writer};
use crate::native::sha256::{self, Ctx8};

impl<'a> Part<'a> for Env<'a> {
    #[inline(always)]
    fn of(context: &Context<'a>) -> Result<&'a Self, Halt> {
        match context.env.shared() {
            TransactionEnv::Liquid(env) => Ok(env),
            _ => Err(Halt::OTHER_CHAIN),
        }
    }
}

/// A bit and 256 more.
const COMMITMENT_BITS: usize = 257;

impl<T: Read + Write, const PREFIX: u8> Read for Confidential<T, PREFIX> {
    #[inline(always)]
    fn read(reader: &mut Reader) -> Self {
        if reader.read() {
            reader.skip(COMMITMENT_BITS - T::BITS);
            Self::Explicit(reader.read())
        } else {
            Self::Commitment { low_bit: reader.read(), x: reader.read() }
        }
    }
}

impl<T: Write, const PREFIX: u8> Write for Confidential<T, PREFIX> {
    const BITS: usize = 1 + COMMITMENT_BITS;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        match self {
            Self::Commitment { low_bit, x } => writer.write((false, low_bit, x)),
            Self::Explicit(value) => {
                writer.write(true);
                writer.skip(COMMITMENT_BITS - T::BITS);
                writer.write(value);
            }
        }
    }
}

/// (2^2 × 2^256) + (2 + 2^4).
impl Write for NullDatum {
    const BITS: usize = 1 + 2 + 256;

    #[inline(always)]
    fn write(self, writer: &mut Writer) {
        let (is_small, opcode) = match self {
            Self::Push { form, hash } => return writer.write((false, Word::<2>(form.into()), hash)),
            Self::MinusOne => (false, 0),
            Self::Reserved => (false, 1),
            Self::Small(number) => (true, number),
        };
        writer.write(true);
        writer.skip(Self::BITS - 1 - 5);
        writer.write((is_small, Word::<4>(opcode.into())));
    }
}

pub(super) fn output_null_datum(
    context: &mut Context,
    (index, position): (u32, u32),
) -> Result<Option<Option<NullDatum>>, Halt> {
    Ok(context.part::<Env>()?.output_null_datum(index, position)?)
}

pub(super) fn total_fee(context: &mut Context, asset: Digest) -> Result<u64, Halt> {
    Ok(context.part::<Env>()?.total_fee(asset)?)
}

/// The bitcoin of Liquid's main network, on every chain.
pub(super) fn lbtc_asset((): ()) -> Digest {
    Digest([0x6d521c38_ec1ea157, 0x34ae22b7_c4606441, 0x2829c0d0_579f0a71, 0x3d1c04ed_e979026f])
}

pub(super) fn calculate_issuance_entropy((txid, index, contract): (Digest, u32, Digest)) -> Digest {
    issuance::entropy(txid, index, contract)
}

pub(super) fn outpoint_hash(
    (context, pegin, txid, index): (Ctx8, Option<Digest>, [u64; 4], u32),
) -> Option<Ctx8> {
    // A pegin is written as an annex is.
    sha256::outpoint_hash((sha256::annex_hash((context, pegin))?, txid, index))
}

pub(super) fn asset_amount_hash((context, asset, value): (Ctx8, Asset, Value)) -> Option<Ctx8> {
    absorb(absorb(context, asset.into())?, value.into())
}

pub(super) fn nonce_hash((context, nonce): (Ctx8, Option<Nonce>)) -> Option<Ctx8> {
    absorb(context, nonce.into())
}

fn absorb(context: Ctx8, Encoded { first, rest, rest_len }: Encoded) -> Option<Ctx8> {
    context.absorb(&[u64::from(first) << 56], 1)?.absorb(&rest, rest_len)
}
