// What validation.cpp calls. Nothing here names simval, so the kernel library can hold it too.

#ifndef BITCOIN_SIMPLICITY_HOOKS_H
#define BITCOIN_SIMPLICITY_HOOKS_H

#include <script/verify_flags.h>

class BlockValidationState;
class CBlock;
class CBlockIndex;
class CBlockUndo;
class CCoinsViewCache;
class ChainstateManager;
class CTransaction;
class TxValidationState;

namespace simplicity {

//! Judges the Simplicity spends of one block, if the rules are active at its height and its scripts are checked.
class BlockHook
{
public:
    BlockHook(const ChainstateManager& chainman, const CBlockIndex& index, script_verify_flags flags, bool checks_scripts);

    //! The flags for Core's own checks of a transaction of the block. They may leave commitments to Check().
    script_verify_flags ScriptFlags(const CTransaction& tx) const;

    //! Must be called once those checks have passed. It leaves the state valid only if every spend is valid.
    void Check(const CBlock& block, const CBlockUndo& undo, bool is_trial, BlockValidationState& state) const;

private:
    const ChainstateManager& m_chainman;
    const script_verify_flags m_flags;
    const bool m_runs;
};

//! Whether the rules are active for the block after `tip`, and the transaction may have a Simplicity spend.
bool ConcernsMempool(const ChainstateManager& chainman, const CBlockIndex* tip, const CTransaction& tx);

//! Judges the Simplicity spends of a transaction that has passed Core's own script checks. It `stands_alone` unless
//! its fee is judged together with those of others.
bool CheckForMempool(const ChainstateManager& chainman, const CTransaction& tx, const CCoinsViewCache& view, bool stands_alone, TxValidationState& state);

} // namespace simplicity

#endif // BITCOIN_SIMPLICITY_HOOKS_H
