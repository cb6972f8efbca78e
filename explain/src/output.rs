//! Outputs, assets and amounts, as explorers and nodes show them.

use std::fmt;

use bitcoin::hex::DisplayHex;
use simval_consensus::Chain;
use simval_primitives::TransactionEnv;

use crate::show;

/// The id of Liquid's bitcoin on the main network and on the test network, as serialised.
const LIQUID_BITCOIN: [[u64; 4]; 2] = [
    [0x6d521c38_ec1ea157, 0x34ae22b7_c4606441, 0x2829c0d0_579f0a71, 0x3d1c04ed_e979026f],
    [0x499a8185_45f6bae3, 0x9fc03b63_7f2a4e1e, 0x64e590ca_c1bc3a6f, 0x6d71aa44_43654c14],
];

/// An output that an input spends. It displays as its amount and asset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output<'a> {
    /// Its asset. There is none on Bitcoin.
    pub asset: Option<Asset>,
    /// Its amount.
    pub amount: Amount,
    /// Its script.
    pub script: &'a [u8],
}

/// An asset of an Elements chain. It displays in hex as a node shows it: an id reversed, a commitment as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asset {
    /// Its id, as serialised.
    Explicit([u8; 32]),
    /// The commitment that hides it.
    Commitment([u8; 33]),
}

/// An amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    /// In satoshis, or in the smallest unit of another asset.
    Explicit(u64),
    /// The commitment that hides it.
    Commitment([u8; 33]),
}

impl Asset {
    /// The asset that stands for bitcoin on one of Liquid's two public networks. A custom chain chooses its own.
    pub fn bitcoin_on(chain: Chain) -> Option<Self> {
        match chain {
            #[cfg(feature = "liquid")]
            _ if chain == simval_consensus::liquid::mainnet() => Some(Self::liquid_bitcoin()[0]),
            #[cfg(feature = "liquid")]
            _ if chain == simval_consensus::liquid::testnet() => Some(Self::liquid_bitcoin()[1]),
            _ => None,
        }
    }

    fn liquid_bitcoin() -> [Self; 2] {
        LIQUID_BITCOIN.map(|id| Self::Explicit(simval_platform::Digest(id).to_bytes()))
    }
}

const ASSET_PREFIX: u8 = 0x0a;
const AMOUNT_PREFIX: u8 = 0x08;

fn commitment(prefix: u8, low_bit: bool, x: [u8; 32]) -> [u8; 33] {
    std::array::from_fn(|at| if at == 0 { prefix | u8::from(low_bit) } else { x[at - 1] })
}

impl<'a> Output<'a> {
    pub(crate) fn spent_by(env: &TransactionEnv, index: u32, script: &'a [u8]) -> Option<Self> {
        match env {
            TransactionEnv::Bitcoin(env) => {
                Some(Self { asset: None, amount: Amount::Explicit(env.input_value(index)?), script })
            }
            #[cfg(feature = "liquid")]
            TransactionEnv::Liquid(env) => {
                use simval_primitives::liquid::Confidential::{Commitment, Explicit};
                let (asset, amount) = env.input_amount(index)?;
                let asset = match asset {
                    Explicit(id) => Asset::Explicit(id.to_bytes()),
                    Commitment { low_bit, x } => {
                        Asset::Commitment(commitment(ASSET_PREFIX, low_bit, x.to_bytes()))
                    }
                };
                let amount = match amount {
                    Explicit(amount) => Amount::Explicit(amount),
                    Commitment { low_bit, x } => {
                        Amount::Commitment(commitment(AMOUNT_PREFIX, low_bit, x.to_bytes()))
                    }
                };
                Some(Self { asset: Some(asset), amount, script })
            }
            #[allow(unreachable_patterns, reason = "another crate may turn Liquid on in the layers below")]
            _ => None,
        }
    }
}

impl fmt::Display for Asset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Explicit(id) => id.iter().rev().try_for_each(|byte| write!(f, "{byte:02x}")),
            Self::Commitment(bytes) => write!(f, "{}", bytes[..].as_hex()),
        }
    }
}

impl fmt::Display for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_bitcoin = self.asset.is_none_or(|asset| Asset::liquid_bitcoin().contains(&asset));
        match self.amount {
            Amount::Explicit(sats) if is_bitcoin => {
                write!(f, "{}.{:08}", sats / 100_000_000, sats % 100_000_000)
            }
            Amount::Explicit(1) => write!(f, "1 unit of"),
            Amount::Explicit(units) => write!(f, "{units} units of"),
            Amount::Commitment(bytes) => write!(f, "a confidential amount ({}) of", bytes[..].as_hex()),
        }?;
        write!(f, " {}", self.asset.map_or("BTC".into(), name))
    }
}

fn name(asset: Asset) -> String {
    match asset {
        _ if Asset::liquid_bitcoin().contains(&asset) => format!("L-BTC ({asset})"),
        Asset::Explicit(_) => format!("the asset {asset}"),
        Asset::Commitment(_) => format!("a confidential asset ({asset})"),
    }
}

/// Whether 256 bits from this jet are an asset's id.
pub(crate) fn gives_asset(jet: &str) -> bool {
    jet.ends_with("_asset")
        || jet.ends_with("_token")
        || matches!(jet, "current_amount" | "input_amount" | "output_amount")
}

/// What the result of one of Liquid's jets for assets and amounts stands for.
pub(crate) fn of_result(jet: &str, cell: impl Fn(usize) -> bool) -> Option<String> {
    /// A tag, and then a commitment's low bit and 32 bytes, or padding and the explicit value.
    const FIELD: usize = 258;
    let (start, field) = match jet.split_once('_')? {
        ("current", field) => (0, field),
        ("input" | "output", field) if cell(0) => (1, field),
        _ => return None,
    };
    let bytes = |field: usize| show::bytes(|at| cell(field + 2 + at));
    let hidden =
        |prefix, field: usize| (!cell(field)).then(|| commitment(prefix, cell(field + 1), bytes(field)));
    let asset = || hidden(ASSET_PREFIX, start).map_or(Asset::Explicit(bytes(start)), Asset::Commitment);
    let amount = || {
        let explicit = u64::from_be_bytes(show::bytes(|at| cell(start + 2 * FIELD - 64 + at)));
        hidden(AMOUNT_PREFIX, start + FIELD).map_or(Amount::Explicit(explicit), Amount::Commitment)
    };
    match field {
        "asset" => Some(name(asset())),
        "amount" => Some(Output { asset: Some(asset()), amount: amount(), script: &[] }.to_string()),
        _ => None,
    }
}
