// Which inputs are Simplicity spends. The script interpreter and the hooks both ask here, so they pick the same ones.

#ifndef BITCOIN_SIMPLICITY_SPEND_H
#define BITCOIN_SIMPLICITY_SPEND_H

#include <primitives/transaction.h>
#include <script/interpreter.h>
#include <script/script.h>

#include <cstddef>
#include <cstdint>

namespace simplicity {

inline constexpr uint8_t LEAF_VERSION{0xbe};
inline constexpr size_t SCRIPT_SIZE{32};

//! Whether the last item is an annex, if the witness spends a taproot output.
inline bool HasAnnex(const CScriptWitness& witness)
{
    const auto& stack{witness.stack};
    return stack.size() >= 2 && !stack.back().empty() && stack.back()[0] == ANNEX_TAG;
}

//! Whether the witness reveals a Simplicity leaf, if it spends a taproot output.
inline bool RevealsLeaf(const CScriptWitness& witness)
{
    const size_t items{witness.stack.size() - HasAnnex(witness)};
    if (items < 2) return false;
    const auto& control_block{witness.stack[items - 1]};
    const auto& script{witness.stack[items - 2]};
    return !control_block.empty() && (control_block[0] & TAPROOT_LEAF_MASK) == LEAF_VERSION && script.size() == SCRIPT_SIZE;
}

inline bool IsSpend(const CTxIn& input, const CTxOut& spent)
{
    return spent.scriptPubKey.IsPayToTaproot() && RevealsLeaf(input.scriptWitness);
}

} // namespace simplicity

#endif // BITCOIN_SIMPLICITY_SPEND_H
