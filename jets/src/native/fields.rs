//! The fields of the transaction and of the leaf.
//!
//! An index out of range gives `None`. A `current_` jet is its indexed twin at the input being spent.

use bitcoin::TxIn;
use bitcoin::hashes::Hash;
use simval_platform::Digest;

use crate::{Context, Halt};

type OutPoint = (Digest, u32);

fn input<'a>(context: &Context<'a>, index: u32) -> Option<&'a TxIn> {
    context.env.shared().transaction().input.get(index as usize)
}

/// A real spend's index is always in range; a caller of the C interface may give any.
fn current<T>(
    context: &mut Context,
    indexed: impl Fn(&mut Context, u32) -> Result<Option<T>, Halt>,
) -> Result<T, Halt> {
    indexed(context, context.env.index())?.ok_or(Halt::Failed)
}

pub(crate) fn version(context: &mut Context, (): ()) -> Result<u32, Halt> {
    Ok(context.env.shared().version())
}

pub(crate) fn lock_time(context: &mut Context, (): ()) -> Result<u32, Halt> {
    Ok(context.env.shared().lock_time())
}

pub(crate) fn transaction_id(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.shared().txid())
}

pub(crate) fn num_inputs(context: &mut Context, (): ()) -> Result<u32, Halt> {
    Ok(context.env.shared().transaction().input.len() as u32)
}

pub(crate) fn num_outputs(context: &mut Context, (): ()) -> Result<u32, Halt> {
    Ok(context.env.shared().transaction().output.len() as u32)
}

pub(crate) fn current_index(context: &mut Context, (): ()) -> Result<u32, Halt> {
    Ok(context.env.index())
}

pub(crate) fn total_input_value(context: &mut Context, (): ()) -> Result<u64, Halt> {
    Ok(context.env.shared().input_digests()?.spent.total_value)
}

pub(crate) fn total_output_value(context: &mut Context, (): ()) -> Result<u64, Halt> {
    Ok(context.env.shared().output_digests()?.total_value)
}

pub(crate) fn fee(context: &mut Context, (): ()) -> Result<u64, Halt> {
    Ok(total_input_value(context, ())?.wrapping_sub(total_output_value(context, ())?))
}

pub(crate) fn script_cmr(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.leaf().script)
}

pub(crate) fn internal_key(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    Ok(context.env.leaf().internal_key)
}

pub(crate) fn tapleaf_version(context: &mut Context, (): ()) -> Result<u8, Halt> {
    Ok(context.env.leaf().version)
}

pub(crate) fn tappath(context: &mut Context, index: u8) -> Result<Option<Digest>, Halt> {
    Ok(context.env.leaf().path.get(usize::from(index)).map(Digest::from_bytes))
}

pub(crate) fn input_prev_outpoint(context: &mut Context, index: u32) -> Result<Option<OutPoint>, Halt> {
    let outpoint = input(context, index).map(|input| &input.previous_output);
    Ok(outpoint.map(|outpoint| (Digest::from_bytes(outpoint.txid.as_byte_array()), outpoint.vout)))
}

pub(crate) fn current_prev_outpoint(context: &mut Context, (): ()) -> Result<OutPoint, Halt> {
    current(context, input_prev_outpoint)
}

pub(crate) fn input_value(context: &mut Context, index: u32) -> Result<Option<u64>, Halt> {
    Ok(context.env.shared().spent().get(index as usize).map(|output| output.value.to_sat()))
}

pub(crate) fn current_value(context: &mut Context, (): ()) -> Result<u64, Halt> {
    current(context, input_value)
}

pub(crate) fn input_script_hash(context: &mut Context, index: u32) -> Result<Option<Digest>, Halt> {
    Ok(context.env.shared().input_digests()?.spent.each_script.get(index as usize).copied())
}

pub(crate) fn current_script_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    current(context, input_script_hash)
}

pub(crate) fn input_sequence(context: &mut Context, index: u32) -> Result<Option<u32>, Halt> {
    Ok(input(context, index).map(|input| input.sequence.0))
}

pub(crate) fn current_sequence(context: &mut Context, (): ()) -> Result<u32, Halt> {
    current(context, input_sequence)
}

pub(crate) fn input_script_sig_hash(context: &mut Context, index: u32) -> Result<Option<Digest>, Halt> {
    Ok(context.env.shared().script_sig_digests()?.each.get(index as usize).copied())
}

pub(crate) fn current_script_sig_hash(context: &mut Context, (): ()) -> Result<Digest, Halt> {
    current(context, input_script_sig_hash)
}

pub(crate) fn input_annex_hash(context: &mut Context, index: u32) -> Result<Option<Option<Digest>>, Halt> {
    Ok(context.env.shared().input_digests()?.each_annex.get(index as usize).copied())
}

pub(crate) fn current_annex_hash(context: &mut Context, (): ()) -> Result<Option<Digest>, Halt> {
    current(context, input_annex_hash)
}

pub(crate) fn output_value(context: &mut Context, index: u32) -> Result<Option<u64>, Halt> {
    Ok(context.env.shared().transaction().output.get(index as usize).map(|output| output.value.to_sat()))
}

pub(crate) fn output_script_hash(context: &mut Context, index: u32) -> Result<Option<Digest>, Halt> {
    Ok(context.env.shared().output_digests()?.each_script.get(index as usize).copied())
}
