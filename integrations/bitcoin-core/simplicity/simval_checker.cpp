// The checker of bitcoind. No other file includes simval.h.

#include <simplicity/checker.h>

#include <primitives/transaction.h>
#include <serialize.h>
#include <simplicity/spend.h>
#include <streams.h>
#include <tinyformat.h>
#include <util/check.h>
#include <util/log.h>

#include <simval.h>

#include <limits>
#include <stdexcept>

namespace simplicity {
namespace {

//! Spendings as simval takes them.
class Serialised
{
public:
    explicit Serialised(std::span<const Spending> spendings)
    {
        size_t total{0};
        for (const auto& [tx, spent] : spendings) {
            auto& part{m_parts.emplace_back(simval_spending{nullptr, GetSerializeSize(TX_WITH_WITNESS(*tx)), nullptr, 0})};
            for (const CTxOut* output : spent) part.spent_len += GetSerializeSize(*output);
            total += part.transaction_len + part.spent_len;
            m_inputs += spent.size();
        }
        m_bytes.resize(total);
        SpanWriter writer{MakeWritableByteSpan(m_bytes)};
        for (const auto& [tx, spent] : spendings) {
            writer << TX_WITH_WITNESS(*tx);
            for (const CTxOut* output : spent) writer << *output;
        }
        const unsigned char* next{m_bytes.data()};
        for (simval_spending& part : m_parts) {
            part.transaction = next;
            part.spent = part.transaction + part.transaction_len;
            next = part.spent + part.spent_len;
        }
    }

    Serialised(const Serialised&) = delete;

    const std::vector<simval_spending>& Parts() const { return m_parts; }
    size_t Inputs() const { return m_inputs; }

private:
    std::vector<unsigned char> m_bytes;
    std::vector<simval_spending> m_parts;
    size_t m_inputs{0};
};

Answer Undecided(std::string sentence)
{
    return {.kind = Answer::UNDECIDED, .sentence = std::move(sentence)};
}

//! The answer for a verdict of the last call that is not SIMVAL_VALID.
Answer Refusal(const simval_verdict& verdict, const CTransaction* tx)
{
    if (verdict.kind != SIMVAL_INVALID && verdict.kind != SIMVAL_NON_STANDARD) return Undecided(simval_last_message());
    const auto input{verdict.input == SIMVAL_NO_INPUT ? std::nullopt : std::optional{verdict.input}};
    return {verdict.kind == SIMVAL_INVALID ? Answer::INVALID : Answer::NON_STANDARD, tx, input, verdict.name, simval_last_message()};
}

//! Holds simval's verdicts against the node's own choice of inputs, since Core may have skipped those that it picked.
Answer Confirm(std::span<const Spending> spendings, const std::vector<simval_verdict>& verdicts)
{
    auto verdict{verdicts.begin()};
    for (const auto& [tx, spent] : spendings) {
        for (size_t input{0}; input < spent.size(); ++input, ++verdict) {
            if (verdict->kind != (IsSpend(tx->vin[input], *spent[input]) ? SIMVAL_VALID : SIMVAL_NOT_SIMPLICITY)) {
                return Undecided(strprintf("simval and the node disagree on whether input %u of %s is a Simplicity spend", input, tx->GetHash().ToString()));
            }
        }
    }
    return {.kind = Answer::VALID};
}

class SimvalChecker final : public Checker
{
public:
    SimvalChecker(const Settings& settings, int script_workers)
    {
        const uint32_t flags = (settings.empty_script_sigs ? SIMVAL_EMPTY_SCRIPT_SIGS : 0) |
                               (settings.libsecp256k1 ? SIMVAL_LIBSECP256K1 : 0) |
                               (script_workers == 0 ? SIMVAL_NO_WORKERS : 0);
        // Core's calling thread works beside its workers, and simval's sleeps.
        const size_t threads = script_workers == 0 ? 0 : script_workers + 1;
        simval_validator* validator;
        if (simval_validator_new(flags, threads, settings.cache_bytes, &validator) != SIMVAL_DONE) {
            throw std::runtime_error{strprintf("simval could not start: %s", simval_last_message())};
        }
        m_validator.reset(validator);
        LogInfo("Using simval %s with %u worker threads, %u MiB of cache and %s", simval_version(), threads, settings.cache_bytes >> 20,
                settings.libsecp256k1 ? "libsecp256k1" : "its own curve arithmetic");
    }

    Answer Check(std::span<const Spending> spendings, const Request& request) override
    {
        const Serialised serialised{spendings};
        const auto& parts{serialised.Parts()};
        const uint32_t flags = (request.commitments_hold ? SIMVAL_COMMITMENTS_HOLD : 0) | (request.fill_cache ? 0 : SIMVAL_READ_ONLY_CACHE);

        // After a failed call every verdict is undecided.
        std::vector<simval_verdict> verdicts(serialised.Inputs());
        if (request.limits.Any()) {
            Assert(spendings.size() == 1);
            const simval_policy policy{PolicyOf(request.limits, flags)};
            simval_verdict verdict;
            simval_check_policy_total(m_validator.get(), parts.data(), /*height=*/0, &policy, request.limits.total_cost_milliweight, &verdict, verdicts.data(), verdicts.size());
            return verdict.kind == SIMVAL_VALID ? Confirm(spendings, verdicts) : Refusal(verdict, spendings[0].tx);
        }

        simval_block_verdict whole;
        simval_verify_block(m_validator.get(), parts.data(), parts.size(), flags, &whole, verdicts.data(), verdicts.size());
        if (whole.verdict.kind == SIMVAL_VALID) return Confirm(spendings, verdicts);
        return Refusal(whole.verdict, whole.transaction < spendings.size() ? spendings[whole.transaction].tx : nullptr);
    }

private:
    //! Core owns the rules on weight, annexes, other leaves and activation.
    static simval_policy PolicyOf(const Limits& limits, uint32_t flags)
    {
        simval_policy policy{};
        policy.flags = flags | SIMVAL_ALLOW_ANNEX | SIMVAL_ALLOW_OTHER_SCRIPTS;
        policy.max_weight = std::numeric_limits<uint32_t>::max();
        policy.max_cost = limits.cost_milliweight;
        policy.max_cells = limits.cells;
        return policy;
    }

    std::unique_ptr<simval_validator, decltype(&simval_validator_free)> m_validator{nullptr, simval_validator_free};
};

} // namespace

std::unique_ptr<Checker> MakeChecker(const Settings& settings, int script_workers)
{
    return std::make_unique<SimvalChecker>(settings, script_workers);
}

} // namespace simplicity
