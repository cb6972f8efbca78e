//! Spends around programs, and the transactions that hold them.

use bitcoin::BlockHash;
use bitcoin::hashes::Hash;
use bitcoin::hex::DisplayHex;
use simval_consensus::{Chain, MilliWeight};
use simval_oracle::liquid::{Field, Issuance, Judge, Transaction, TxIn, TxOut};
use simval_oracle::{Network, Stage};

use crate::assembler::{Program, pack};
use crate::keys::{public_key, seeded_bytes, signature};
use crate::serialised::Serialised;
use crate::spends::{self, padding_len, seeded_path};
use crate::table::Table;

/// The asset of every explicit output, in serialised order. It reads differently backwards.
pub const ASSET: [u8; 32] = *b"an asset that exists for testing";

/// The first block of `elementsregtest` with no options, which is the chain of a new [`Case`].
pub fn genesis() -> BlockHash {
    "cd179c84c35f51825f20a3b91a18d45f0c53b5ceb744a5b6ef8f0babe809396f".parse().expect("it is a hash")
}

/// An output of [`ASSET`]. With an empty script it is a fee.
pub fn explicit_output(amount: u64, script: &[u8]) -> TxOut {
    TxOut {
        asset: Field::explicit(ASSET),
        value: Field::amount(amount),
        script: script.to_vec(),
        ..TxOut::default()
    }
}

/// An output with three commitments, and filler of the size of a wallet's proofs.
pub fn blinded_output(script: &[u8], seed: u64) -> TxOut {
    TxOut {
        asset: commitment(10, seed),
        value: commitment(8, seed),
        nonce: commitment(2, seed),
        script: script.to_vec(),
        surjection_proof: filler(67, seed),
        range_proof: filler(4174, seed),
    }
}

/// Its x is that of a point, as the `elements` crate demands.
fn commitment(even_prefix: u8, seed: u64) -> Field {
    Field::prefixed(even_prefix | (seed & 1) as u8, &public_key(seed.rotate_left(8) ^ u64::from(even_prefix)))
}

fn filler(len: usize, seed: u64) -> Vec<u8> {
    seeded_bytes("proof", seed).repeat(len.div_ceil(32))[..len].to_vec()
}

/// One input, open to tampering.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Input {
    pub input: TxIn,
    pub spent: TxOut,
}

impl Input {
    /// A spend of a leaf that commits to `program` if that decodes, with the shortest annex that pays for it.
    ///
    /// The seed chooses the internal key, the outpoint and a Merkle path of 0 to 2 hashes.
    pub fn new(program: &Program, seed: u64) -> Self {
        let (_, findings) = Table::Liquid.analyse(&program.code, &program.witness, Stage::Bound, false);
        let mut input = Self::committing_to(&findings.cmr, program, seed);
        input.pad_for(MilliWeight(findings.cost));
        input
    }

    /// Adds the shortest annex that pays for `cost`, if it needs one and a block can hold it.
    pub fn pad_for(&mut self, cost: MilliWeight) {
        if let Some(len) = padding_len(&self.input.stack, cost) {
            self.input.stack.push([vec![0x50], vec![0; len.saturating_sub(1)]].concat());
        }
    }

    /// A spend of a leaf with any script, of any length, and no annex.
    pub fn committing_to(script: &[u8], program: &Program, seed: u64) -> Self {
        let spends::Input { stack, spent, outpoint } =
            spends::Input::on(Network::Liquid, script, program, seed, &seeded_path(seed));
        Self {
            input: TxIn {
                txid: outpoint.txid.to_byte_array(),
                vout: outpoint.vout,
                sequence: 0xffff_fffd,
                stack,
                ..TxIn::default()
            },
            spent: explicit_output(spent.value.to_sat(), spent.script_pubkey.as_bytes()),
        }
    }

    /// A spend of [`Table::pay_to_key`], to be signed by [`Case::sign`] with the same seed.
    pub fn pay_to_key(seed: u64) -> Self {
        Self::new(&Table::Liquid.pay_to_key(public_key(!seed)), seed)
    }

    /// An input that is no Simplicity spend: one by the key path, with filler for a signature.
    pub fn ordinary(seed: u64) -> Self {
        let mut input = Self::committing_to(&[], &Program::default(), seed);
        input.input.stack = vec![filler(64, seed)];
        input
    }

    /// Makes it a pegin of 50,000 of [`ASSET`], whose claim script is the script that it spends.
    #[must_use]
    pub fn pegin(mut self) -> Self {
        let (amount, script) = (50_000u64, self.spent.script);
        self.spent = explicit_output(amount, &script);
        let parent_genesis = seeded_bytes("parent", 0).to_vec();
        self.input.pegin_witness = vec![
            amount.to_le_bytes().to_vec(),
            ASSET.to_vec(),
            parent_genesis,
            script,
            filler(90, 0),
            filler(120, 1),
        ];
        self.input.is_pegin = true;
        self
    }

    /// Adds a new issuance of an explicit amount, and of a blinded amount of tokens with its proof.
    #[must_use]
    pub fn issuing(mut self, amount: u64) -> Self {
        let (entropy, amounts) =
            (seeded_bytes("contract", amount), [Field::amount(amount), commitment(8, amount)]);
        self.input.issuance = Some(Issuance { blinding_nonce: [0; 32], entropy, amounts });
        self.input.issuance_proofs[1] = filler(4174, amount);
        self
    }

    /// Blinds the output that it spends.
    #[must_use]
    pub fn blinded(mut self, seed: u64) -> Self {
        self.spent = blinded_output(&self.spent.script, seed);
        self
    }
}

/// A transaction with the outputs that it spends, on some chain.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Case {
    pub genesis: BlockHash,
    pub transaction: Transaction,
    pub spent: Vec<TxOut>,
}

impl Case {
    /// A transaction of these inputs, one explicit output and a fee, on the chain of [`genesis`].
    pub fn new(inputs: impl IntoIterator<Item = Input>) -> Self {
        let (inputs, spent): (Vec<_>, Vec<_>) =
            inputs.into_iter().map(|Input { input, spent }| (input, spent)).unzip();
        let outputs = vec![explicit_output(90_000, &spent[0].script), explicit_output(10_000, &[])];
        Self {
            genesis: genesis(),
            transaction: Transaction { version: 2, inputs, outputs, lock_time: 0 },
            spent,
        }
    }

    /// One spend of `program`.
    pub fn of(program: &Program) -> Self {
        Self::new([Input::new(program, 0)])
    }

    /// A valid transaction with a signed input for each seed.
    pub fn pay_to_keys(seeds: std::ops::Range<u64>) -> Self {
        let mut case = Self::new(seeds.clone().map(Input::pay_to_key));
        case.sign(seeds.enumerate());
        case
    }

    /// Signs each input made by [`Input::pay_to_key`], given its index and its seed. The oracle supplies the message.
    ///
    /// The signature takes the place of the first 64 bytes of the witness data.
    pub fn sign(&mut self, inputs: impl IntoIterator<Item = (usize, u64)>) {
        let unsigned = self.clone();
        let judge = unsigned.judge();
        for (index, seed) in inputs {
            let signature = signature(digest(&judge, "sig_all_hash", index), !seed);
            self.edit_stack(index, |stack| stack[0][..64].copy_from_slice(&signature));
        }
    }

    /// The digest that the oracle's jet of this name gives, from nothing, at the Simplicity spend at `index`.
    pub fn digest(&self, jet: &str, index: usize) -> [u8; 32] {
        digest(&self.judge(), jet, index)
    }

    /// Breaks the signature of such an input, in a way that only curve arithmetic can tell.
    pub fn forge(&mut self, index: usize) {
        self.edit_stack(index, |stack| stack[0][63] ^= 1);
    }

    /// Changes the script witness of an input.
    pub fn edit_stack(&mut self, index: usize, edit: impl FnOnce(&mut Vec<Vec<u8>>)) {
        edit(&mut self.transaction.inputs[index].stack);
    }

    /// The chain, as the library names it.
    pub fn chain(&self) -> Chain {
        simval_consensus::liquid::with_genesis(self.genesis)
    }

    /// The case in the oracle's hands.
    pub fn judge(&self) -> Judge<'_> {
        Judge::new(self.genesis, &self.transaction, &self.spent)
    }

    /// The case in the bytes that a node holds.
    pub fn serialised(&self) -> Serialised {
        let spent = self.spent.iter().flat_map(TxOut::to_bytes).collect();
        Serialised { chain: self.chain(), transaction: self.transaction.to_bytes(), spent }
    }

    /// The case as the command takes it.
    pub fn record(&self) -> serde_json::Value {
        serde_json::json!({
            "genesis": self.genesis.to_string(),
            "tx": self.transaction.to_bytes().to_lower_hex_string(),
            "prevouts": self.spent.iter().map(|output| output.to_bytes().to_lower_hex_string()).collect::<Vec<_>>(),
        })
    }
}

fn digest(judge: &Judge, jet: &str, index: usize) -> [u8; 32] {
    let code = pack(&Table::Liquid.jet_code(Table::Liquid.jets().find(jet).expect("the jet exists")));
    pack(&judge.run_jet(&code, &[], 256, index).expect("the jet never fails"))
        .try_into()
        .expect("it has 256 bits")
}
