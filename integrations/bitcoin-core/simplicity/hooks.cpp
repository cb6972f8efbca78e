#include <simplicity/hooks.h>

#include <coins.h>
#include <consensus/validation.h>
#include <deploymentstatus.h>
#include <primitives/block.h>
#include <simplicity/checker.h>
#include <simplicity/spend.h>
#include <tinyformat.h>
#include <undo.h>
#include <util/check.h>
#include <util/translation.h>
#include <validation.h>

#include <algorithm>
#include <utility>

namespace simplicity {
namespace {

//! Start-up makes one whenever the deployment has a height.
const Plugin& PluginOf(const ChainstateManager& chainman)
{
    return *Assert(chainman.m_options.simplicity);
}

//! True of every transaction that has a Simplicity spend, and known without its spent outputs.
bool RevealsAnyLeaf(const CTransaction& tx)
{
    return std::ranges::any_of(tx.vin, [](const CTxIn& input) { return RevealsLeaf(input.scriptWitness); });
}

//! A call that lacked the memory for a whole block may have enough for one transaction.
Answer CheckOneByOne(Checker& checker, std::span<const Spending> spendings, const Request& request)
{
    Answer outcome{.kind = Answer::VALID};
    for (const Spending& spending : spendings) {
        Answer answer{checker.Check({&spending, 1}, request)};
        if (answer.kind == Answer::INVALID) return answer;
        if (answer.kind != Answer::VALID) outcome = std::move(answer);
    }
    return outcome;
}

std::string Blame(const Answer& answer)
{
    const std::string place{answer.input ? strprintf("input %u of", *answer.input) : "transaction"};
    return strprintf("%s %s (wtxid %s): %s", place, answer.tx->GetHash().ToString(), answer.tx->GetWitnessHash().ToString(), answer.sentence);
}

std::string InvalidReason(const Answer& answer)
{
    return strprintf("simplicity-invalid (%s)", answer.name);
}

const std::string UNDECIDED_REASON{"simplicity-undecided"};

} // namespace

BlockHook::BlockHook(const ChainstateManager& chainman, const CBlockIndex& index, script_verify_flags flags, bool checks_scripts)
    : m_chainman{chainman},
      m_flags{flags},
      m_runs{checks_scripts && (flags & SCRIPT_VERIFY_TAPROOT) && DeploymentActiveAt(index, chainman, Consensus::DEPLOYMENT_SIMPLICITY)}
{
}

script_verify_flags BlockHook::ScriptFlags(const CTransaction& tx) const
{
    // The flags are part of the key of Core's script cache. So a pass under hand-over never answers for a full check,
    // and other transactions still find the entries that the mempool made for them.
    const bool hands_over{m_runs && PluginOf(m_chainman).settings.hand_over && RevealsAnyLeaf(tx)};
    return hands_over ? m_flags | SCRIPT_VERIFY_SIMPLICITY_HANDED_OVER : m_flags;
}

void BlockHook::Check(const CBlock& block, const CBlockUndo& undo, bool is_trial, BlockValidationState& state) const
{
    if (!m_runs) return;
    std::vector<Spending> spendings;
    for (size_t position{1}; position < block.vtx.size(); ++position) {
        if (!RevealsAnyLeaf(*block.vtx[position])) continue;
        auto& spent{spendings.emplace_back(Spending{block.vtx[position].get(), {}}).spent};
        for (const Coin& coin : undo.vtxundo.at(position - 1).vprevout) spent.push_back(&coin.out);
    }
    if (spendings.empty()) return;

    const Plugin& plugin{PluginOf(m_chainman)};
    // A connected block is seldom seen again, and its spends would push the mempool's out of the cache.
    const Request request{.commitments_hold = !plugin.settings.hand_over, .fill_cache = is_trial};
    Answer answer{plugin.checker->Check(spendings, request)};
    if (answer.kind == Answer::UNDECIDED) {
        LogWarning("The Simplicity spends of block %s are undecided (%s). Trying one transaction at a time.", block.GetHash().ToString(), answer.sentence);
        answer = CheckOneByOne(*plugin.checker, spendings, request);
    }

    if (answer.kind == Answer::VALID) return;
    if (answer.kind == Answer::INVALID) {
        state.Invalid(BlockValidationResult::BLOCK_CONSENSUS, InvalidReason(answer), Blame(answer));
        return;
    }
    // An error state marks no block and blames no peer.
    const std::string message{strprintf("%s: block %s: %s", UNDECIDED_REASON, block.GetHash().ToString(), answer.sentence)};
    if (is_trial) {
        state.Error(message);
    } else {
        FatalError(m_chainman.GetNotifications(), state, Untranslated(message + ". The node will try this block again when it is started."));
    }
}

bool ConcernsMempool(const ChainstateManager& chainman, const CBlockIndex* tip, const CTransaction& tx)
{
    return DeploymentActiveAfter(tip, chainman, Consensus::DEPLOYMENT_SIMPLICITY) && RevealsAnyLeaf(tx);
}

bool CheckForMempool(const ChainstateManager& chainman, const CTransaction& tx, const CCoinsViewCache& view, bool stands_alone, TxValidationState& state)
{
    Spending spending{&tx, {}};
    for (const CTxIn& input : tx.vin) spending.spent.push_back(&view.AccessCoin(input.prevout).out);

    const Plugin& plugin{PluginOf(chainman)};
    // Core has checked the commitments here in either mode. Under hand-over, though, a block can use only those entries
    // of the cache whose commitment simval checked itself.
    // A parent that pays no fee can be refused with its child after this, and must not have filled the cache for free.
    const Request request{.commitments_hold = !plugin.settings.hand_over, .fill_cache = stands_alone, .limits = plugin.settings.limits};
    const Answer answer{plugin.checker->Check({&spending, 1}, request)};
    switch (answer.kind) {
    case Answer::VALID:
        return true;
    case Answer::INVALID:
        return state.Invalid(TxValidationResult::TX_CONSENSUS, InvalidReason(answer), Blame(answer));
    case Answer::NON_STANDARD:
        return state.Invalid(TxValidationResult::TX_NOT_STANDARD, strprintf("simplicity-nonstandard (%s)", answer.name), Blame(answer));
    case Answer::UNDECIDED:
        break;
    }
    // The relay code takes every failure for a refusal. This kind blames nobody, and is forgotten at the next block.
    return state.Invalid(TxValidationResult::TX_MEMPOOL_POLICY, UNDECIDED_REASON, answer.sentence);
}

} // namespace simplicity
