//! An Elements chain, and the answers of a node that has it and keeps no index of transactions.

use bitcoin::hashes::Hash;
use bitcoin::{BlockHash, Txid};
use serde_json::{Value, json};
use simval_primitives::{Reader, liquid};
use simval_testkit::liquid::{Block, Case, Header, Input, TxIn, TxOut};

use crate::support::mock::{Refusal, amount_json};

/// A block, with its transactions but the coinbase.
#[derive(Clone)]
pub struct Signed {
    pub block: Block,
    pub parent: BlockHash,
    pub height: u32,
    pub cases: Vec<Case>,
}

#[derive(Clone)]
pub struct Elements {
    pub chain: Vec<Signed>,
    pub stale: Vec<Signed>,
    pub mempool: Vec<Case>,
    pub active_from: u32,
    /// Blocks below this height have been pruned.
    pub first_kept: u32,
}

/// A transaction that makes the outputs which `inputs` spend, and those inputs, pointing at it.
pub fn funded<const N: usize>(seed: u64, mut inputs: [Input; N]) -> (Case, [Input; N]) {
    let mut parent = Case::new([Input::ordinary(seed)]);
    parent.transaction.outputs = inputs.iter().map(|input| input.spent.clone()).collect();
    for (input, vout) in inputs.iter_mut().zip(0..) {
        (input.input.txid, input.input.vout) = (parent.transaction.txid().to_byte_array(), vout);
    }
    (parent, inputs)
}

impl Elements {
    /// Blocks 1 to 5 have 1, 2, 2, 1 and no spends, under each kind of header. Those of blocks 1 and 4 are forged.
    /// They spend explicit and blinded outputs, of the genesis block and of their own, beside a pegin and an issuance.
    pub fn example() -> Self {
        let key = Input::pay_to_key;
        let (start, [first, second]) = funded(100, [key(1), key(2).blinded(2).issuing(7)]);
        let (early, [third, fourth]) = funded(101, [key(3).blinded(3), key(4)]);
        let (late, [sixth]) = funded(102, [key(6).blinded(6)]);
        let mut node =
            Self { chain: Vec::new(), stale: Vec::new(), mempool: Vec::new(), active_from: 2, first_kept: 0 };
        node.add(Header::Signed, vec![start]);
        node.add(Header::Signed, vec![forged(node.spend([(first, 1)])), early]);
        node.add(Header::Full, vec![node.spend([(key(5).pegin(), 5), (second, 2)])]);
        node.add(Header::Compact, vec![late, node.spend([(sixth, 6)]), node.spend([(third, 3)])]);
        node.add(Header::Compact, vec![forged(node.spend([(fourth, 4)]))]);
        node.add(Header::Compact, Vec::new());
        node
    }

    /// What replay prints for the example.
    pub fn example_lines(&self) -> Vec<Value> {
        let line = |(signed, spends): (&Signed, u32)| {
            let forgery =
                |case: &Case| json!({"txid": case.transaction.txid(), "input": 0, "result": "EXEC_JET"});
            let invalid = Vec::from_iter([1, 4].contains(&signed.height).then(|| forgery(&signed.cases[0])));
            json!({"height": signed.height, "hash": signed.block.hash, "spends": spends, "invalid": invalid})
        };
        self.chain[1..].iter().zip([1, 2, 2, 1, 0]).map(line).collect()
    }

    pub fn genesis(&self) -> BlockHash {
        self.chain[0].block.hash
    }

    pub fn add(&mut self, header: Header, cases: Vec<Case>) {
        let (parent, height) =
            (self.chain.last().map_or(BlockHash::all_zeros(), |tip| tip.block.hash), self.chain.len() as u32);
        self.chain.push(Signed { block: Block::new(header, parent, height, &cases), parent, height, cases });
    }

    /// Signs inputs of [`Input::pay_to_key`], each given with its seed.
    pub fn spend<const N: usize>(&self, inputs: [(Input, u64); N]) -> Case {
        let mut case =
            Case { genesis: self.genesis(), ..Case::new(inputs.iter().map(|(input, _)| input.clone())) };
        case.sign(inputs.iter().map(|&(_, seed)| seed).enumerate());
        case
    }

    /// A confirmed transaction, with its block.
    fn confirmed(&self, txid: &Value) -> Option<(&Signed, &Case)> {
        let mut all =
            self.chain.iter().flat_map(|signed| signed.cases.iter().map(move |case| (signed, case)));
        all.find(|(_, case)| json!(case.transaction.txid()) == *txid)
    }

    pub fn answer(&mut self, method: &str, parameters: &Value) -> Result<Value, Refusal> {
        let (tip, not_found) = (self.chain.len() as u32 - 1, || (-5, "not found".to_owned()));
        let hash_at = |height: u32| self.chain.get(height as usize).map(|signed| signed.block.hash);
        let named = |at: usize| {
            let mut all = self.chain.iter().chain(&self.stale);
            all.find(|signed| json!(signed.block.hash) == parameters[at]).ok_or_else(not_found)
        };
        let kept = |at| {
            Some(named(at))
                .filter(|found| found.as_ref().map_or(true, |signed| signed.height >= self.first_kept))
                .unwrap_or(Err((-1, "Block not available (pruned data)".into())))
        };
        let among = |cases: &[Case]| {
            let found = cases.iter().find(|case| json!(case.transaction.txid()) == parameters[0]);
            found.map(|case| json!(const_hex::encode(case.transaction.to_bytes()))).ok_or_else(not_found)
        };
        Ok(match method {
            "getblockchaininfo" => {
                json!({"chain": "elementsregtest", "blocks": tip, "initialblockdownload": false})
            }
            "getdeploymentinfo" => {
                let simplicity = match tip + 1 >= self.active_from {
                    true => json!({"type": "bip9", "height": self.active_from, "active": true}),
                    false => json!({"type": "bip9", "active": false}),
                };
                json!({"height": tip, "deployments": {"simplicity": simplicity}})
            }
            "getblockhash" => {
                json!(hash_at(parameters[0].as_u64().unwrap() as u32).ok_or((-8, "out of range".into()))?)
            }
            "getblockheader" => {
                let Signed { block, parent, height, .. } = named(0)?;
                let is_active = hash_at(*height) == Some(block.hash);
                json!({
                    "confirmations": if is_active { 1 } else { -1 },
                    "previousblockhash": parent,
                    "nextblockhash": hash_at(height + 1).filter(|_| is_active),
                })
            }
            "getblock" if parameters[1] == 0 => json!(const_hex::encode(&kept(0)?.block.bytes)),
            "getblock" => {
                let input = |(input, spent): (&TxIn, &TxOut)| {
                    let txid = json!(Txid::from_byte_array(input.txid));
                    let height = self.confirmed(&txid).map_or(0, |(signed, _)| signed.height);
                    let value = output_json(spent).get("value").cloned().unwrap_or(json!("<confidential>"));
                    let script = json!({"hex": const_hex::encode(&spent.script)});
                    let prevout = json!({"height": height, "value": value, "scriptPubKey": script});
                    json!({"txid": txid, "vout": input.vout, "is_pegin": input.is_pegin, "prevout": prevout})
                };
                let inputs = |case: &Case| {
                    Value::from_iter(case.transaction.inputs.iter().zip(&case.spent).map(input))
                };
                let spenders = kept(0)?.cases.iter().map(|case| json!({"vin": inputs(case)}));
                json!({"tx": Value::from_iter([json!({"vin": [{"coinbase": "00"}]})].into_iter().chain(spenders))})
            }
            "invalidateblock" => {
                let height = named(0)?.height as usize;
                self.stale.extend(self.chain.drain(height..));
                Value::Null
            }
            "getrawmempool" => self.mempool.iter().map(|case| json!(case.transaction.txid())).collect(),
            "getmempoolentry" => among(&self.mempool).map(|_| json!({}))?,
            "getrawtransaction" if parameters[2].is_null() => among(&self.mempool)?,
            "getrawtransaction" => among(&kept(2)?.cases)?,
            "gettxout" => self.confirmed(&parameters[0]).map_or(Value::Null, |(_, case)| {
                output_json(&case.transaction.outputs[parameters[1].as_u64().unwrap() as usize])
            }),
            _ => return Err((-32601, "no such method".into())),
        })
    }
}

pub fn forged(mut case: Case) -> Case {
    case.forge(0);
    case
}

/// As a node serves it under `-rpcserialversion=0`: with no witnesses, and no signatures in a federation's header.
pub fn stripped(signed: &Signed) -> Signed {
    let (bytes, hash) = (&signed.block.bytes, signed.block.hash);
    let mut reader = Reader::new(bytes);
    let is_signed = liquid::Header::read(&mut reader).unwrap().version >> 31 == 0;
    let ends_header = |&len: &usize| {
        if is_signed { len == reader.offset() } else { BlockHash::hash(&bytes[..len]) == hash }
    };
    let mut stripped = bytes[..(0..bytes.len()).find(ends_header).unwrap()].to_vec();
    let count = reader.byte().unwrap();
    stripped.push(count);
    for _ in 0..count {
        stripped.extend(liquid::Transaction::read(&mut reader).unwrap().txid_preimage().concat());
    }
    Signed { block: Block { bytes: stripped, ..signed.block.clone() }, ..signed.clone() }
}

fn output_json(output: &TxOut) -> Value {
    let mut json = json!({"scriptPubKey": {"hex": const_hex::encode(&output.script)}});
    match &output.value.0[..] {
        [1, amount @ ..] => json["value"] = amount_json(u64::from_be_bytes(amount.try_into().unwrap())),
        field => json["valuecommitment"] = json!(const_hex::encode(field)),
    }
    match &output.asset.0[..] {
        [1, id @ ..] => json["asset"] = json!(const_hex::encode(Vec::from_iter(id.iter().rev().copied()))),
        field => json["assetcommitment"] = json!(const_hex::encode(field)),
    }
    json
}
